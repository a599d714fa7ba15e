//! GTFS feeds, as operators publish them.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::{Desk, HEADER, assert_says};

type Feed = Vec<(&'static str, String)>;

const SCENARIO: &str =
    "simulation.horizon = '1 year'\ntimetable.gtfs = 'feed'\nelements.switch = {}\n";

/// Ash, Birch and Cedar lie on a meridian. Birch has two stations, and Cedar a namesake far away.
fn feed() -> Feed {
    let files = [
        (
            "stops.txt",
            "stop_id,stop_name,stop_lat,stop_lon,parent_station,stop_code,stop_desc
            a,Ash,50,4,,ASH,x
            a1,Ash platform 1,50,4,a,,x
            b2,Birch,50.101,4,,,x
            b1,Birch,50.1,4,,,x
            c,Cedar,50.3,4,,,x
            d,Cedar,50.3,4.5,,,x
            e,Bus stop,51,4,,,x",
        ),
        ("routes.txt", "route_id,route_type,route_short_name\nrail,109,R1\nbus,3,B1"),
        (
            "trips.txt",
            "trip_id,route_id,service_id,trip_headsign
            slow,rail,monday,x
            twin,rail,monday,x
            fast,rail,sunday,x
            shuttle,rail,once,x
            stub,rail,monday,x
            coach,bus,monday,x",
        ),
        (
            "stop_times.txt",
            "trip_id,stop_sequence,stop_id,arrival_time,departure_time,stop_headsign
            slow,10,c,8:30:00,,x
            slow,1,a1,07:59:00,08:00:00,x
            slow,2,b1,08:10:00,08:10:30,x
            slow,3,b2,08:09:00,08:12:00,x
            twin,1,a,08:00:00,08:00:00,x
            twin,2,b2,08:11:00,08:12:00,x
            twin,3,c,08:30:00,08:40:00,x
            fast,1,a,24:10:00,24:10:00,x
            fast,2,b1,,,x
            fast,3,c,24:25:00,24:25:00,x
            shuttle,1,c,00:00:00,00:00:00,x
            shuttle,2,d,00:20:00,00:20:00,x
            stub,1,a,09:00:00,09:00:00,x
            coach,1,e,never,,x
            coach,2,nowhere,09:00:00,,x",
        ),
        (
            "calendar.txt",
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
            monday,1,0,0,0,0,0,0,20250101,99991231
            sunday,0,0,0,0,0,0,1,20250101,20251231",
        ),
        ("calendar_dates.txt", "service_id,date,exception_type\nonce,20250318,1\nmonday,20250324,2"),
        ("frequencies.txt", "trip_id,start_time,end_time,headway_secs\nshuttle,06:00:00,07:00:00,1800"),
    ];
    let unindented =
        |text: &str| String::from_iter(text.lines().flat_map(|line| [line.trim(), "\n"]));
    Vec::from_iter(files.map(|(name, text)| (name, unindented(text))))
}

fn changed(from: &str, to: &str) -> Feed {
    Vec::from_iter(
        feed()
            .into_iter()
            .map(|(name, text)| (name, text.replace(from, to))),
    )
}

fn desk_with(feed: &Feed) -> Desk {
    let desk = Desk::with(&format!("{HEADER}{SCENARIO}"));
    for (name, text) in feed {
        desk.write(&format!("feed/{name}"), text);
    }
    desk
}

fn passes(desk: &Desk, options: &str) -> String {
    desk.succeeds(&format!("export line.toml --to passes {options}"))
        .out
}

fn zipped(feed: &Feed, folder: &str) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in feed {
        zip.start_file(format!("{folder}{name}"), SimpleFileOptions::default())
            .unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn the_week_has_the_trains_that_the_rules_give() {
    let desk = desk_with(&feed());
    // Sunday's train runs into Monday, and passes Birch a third of the way along.
    let expected = [
        "1,fast,Ash,600,",
        "1,fast,Birch,900,",
        "1,fast,Cedar (c),1500,",
        "2,slow,Ash,28800,",
        "2,slow,Birch,29520,",
        "2,slow,Cedar (c),30600,",
        "3,shuttle,Cedar (c),108000,",
        "3,shuttle,Cedar (d),109200,",
        "4,shuttle,Cedar (c),109800,",
        "4,shuttle,Cedar (d),111000,",
    ];
    desk.write("tracks.csv", "from,to,km\nASH,b2,10\nbirch,c,20\nc,d,30\n");
    assert_eq!(
        Vec::from_iter(passes(&desk, "--set tracks=tracks.csv").lines().skip(1)),
        expected
    );

    let printed = desk.succeeds("check line.toml");
    let left_out = [
        "other routes: 1",
        "under two calls: 1",
        "without times: 1",
        "twins: 1",
    ];
    assert_says(
        &printed.out,
        &[&["Monday 2025-03-17", "inferred"], &left_out[..]].concat(),
    );
    assert_says(&printed.err, &["stop_times.txt:5", "raised"]);
    assert_eq!(
        passes(&desk, "--set timetable.week=2025-03-30")
            .lines()
            .count(),
        1 + 3
    );
}

#[test]
fn inferred_tracks_can_be_written_and_read_back() {
    let desk = desk_with(&changed("Birch", "=Birch & <b>"));
    desk.succeeds("export line.toml --to tracks --out tracks.csv");
    let rows = [
        "Ash,'=Birch & <b>,11.119",
        "'=Birch & <b>,Cedar (c),22.239",
        "Cedar (c),Cedar (d),35.514",
    ];
    assert_eq!(
        Vec::from_iter(desk.read("tracks.csv").lines().skip(1)),
        rows
    );
    assert_eq!(passes(&desk, "--set tracks=tracks.csv"), passes(&desk, ""));
    desk.succeeds(
        "incident line.toml --at b1 --element switch --from 'Mon 08:00' --for 20min --out out",
    );
    assert_says(&desk.read("out/trains.csv"), &[",'=Birch & <b>,"]);
    assert!(!desk.read("out/report.html").contains("<b>"));
}

#[test]
fn a_fast_train_that_is_too_fast_for_the_way_has_its_own_track() {
    let desk = desk_with(&changed("24:25:00", "24:23:59"));
    assert_says(
        &desk.succeeds("export line.toml --to tracks").out,
        &["Ash,Cedar (c),33.358"],
    );
}

#[test]
fn quirks_change_no_train() {
    let clean = passes(&desk_with(&feed()), "");
    for (from, to) in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "   \n\n"),
        (",", " , "),
        (",", ";"),
        (",x\n", "\n"),
        (",x\n", ",x,y,z\n"),
        (",x\n", ",\"never closed\n"),
        (",x\n", ",\"two\nlines, \"\"quoted\"\"\"\n"),
        ("trip_id,", "TRIP_ID,"),
        ("stop_id,stop_name", "\u{feff}\"stop_id\",stop_name"),
    ] {
        assert_eq!(passes(&desk_with(&changed(from, to)), ""), clean, "{to:?}");
    }
    let desk = desk_with(&feed());
    let stops = &feed()[0].1;
    let utf_16 = Vec::from_iter(
        format!("\u{feff}{stops}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    let bad_bytes = Vec::from_iter(
        stops
            .bytes()
            .map(|byte| if byte == b'x' { 0xe9 } else { byte }),
    );
    for bytes in [utf_16, bad_bytes] {
        desk.write("feed/stops.txt", bytes);
        assert_eq!(passes(&desk, ""), clean);
    }
    for folder in ["", "rail 2025/"] {
        desk.write("feed.zip", zipped(&feed(), folder));
        assert_eq!(passes(&desk, "--set timetable.gtfs=feed.zip"), clean);
    }
}

#[test]
fn other_routes_can_be_chosen() {
    let desk = desk_with(&changed("109", "0"));
    assert_says(
        &desk.fails(2, "check line.toml"),
        &["no rail trips", "routes.txt", "`0`", "route_types"],
    );
    let clean = passes(&desk_with(&feed()), "");
    for choice in ["route_types=0", "routes=R1", "routes=rail"] {
        assert_eq!(passes(&desk, &format!("--set timetable.{choice}")), clean);
    }
    assert_says(
        &desk.fails(2, "check line.toml --set timetable.routes=R2"),
        &["no route `R2`"],
    );
}

#[test]
fn a_fault_in_what_is_needed_is_refused_at_its_row() {
    for (from, to, place, said) in [
        ("8:30:00,,", "8h30,,", "stop_times.txt:2", "no time"),
        (
            "slow,2,b1",
            "slow,2,b9",
            "stop_times.txt:4",
            "not in stops.txt",
        ),
        ("slow,2,", "slow,two,", "stop_times.txt:4", "no number"),
        ("20250318", "20250230", "calendar_dates.txt:2", "no date"),
        (",1800", ",0", "frequencies.txt:2", "no interval"),
        (
            "route_type",
            "mode",
            "routes.txt:1",
            "no `route_type` column",
        ),
        ("50.3,4.5", ",", "Cedar (d)", "`lat` and `lon`"),
    ] {
        assert_says(
            &desk_with(&changed(from, to)).fails(2, "check line.toml"),
            &[place, said],
        );
    }
    let desk = desk_with(&feed());
    let empty_week = desk.fails(2, "check line.toml --set timetable.week=2024-06-01");
    assert_says(&empty_week, &["no trains", "2024-12-30", "2025-03-17"]);
    desk.write("tracks.csv", "from,to,km\na,b1,10\nb1,c,20\n");
    let unreached = desk.fails(2, "check line.toml --set tracks=tracks.csv");
    assert_says(&unreached, &["no track reaches", "stop_times.txt:13"]);
    assert_says(
        &desk.fails(2, "check line.toml --set timetable.gtfs=tracks.csv"),
        &["cannot unpack"],
    );
    assert_says(
        &desk.fails(2, "check line.toml --set timetable.gtfs=."),
        &["has no routes.txt"],
    );
}

#[test]
fn a_zip_that_would_unpack_past_the_limit_is_refused() {
    let mut zip = zipped(&feed(), "");
    // The first entry of the central directory declares its unpacked size 24 bytes in.
    let entry = zip
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    zip[entry + 24..entry + 28].copy_from_slice(&(3_u32 << 30).to_le_bytes());
    let desk = desk_with(&Vec::new());
    desk.write("feed.zip", zip);
    let said = desk.fails_within_2_gb("check line.toml --set timetable.gtfs=feed.zip");
    assert_says(&said, &["stops.txt unpacks to more than 1000 MB"]);
}
