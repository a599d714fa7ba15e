//! Tracks, bases, territories, and registers on a network.

use fettler::jobs;

use crate::support::{Desk, HEADER, STARTER, assert_exact, assert_says, parse, run, simulate};

/// A triangle whose long side is no short cut, and a branch. Faults are so short and rare that no call waits.
const NETWORK: &str = "
    simulation.horizon = '5 years'
    tracks = [
        { from = 'a', to = 'b', km = 10 }, { from = 'b', to = 'c', km = 5 },
        { from = 'a', to = 'c', km = 40 }, { from = 'c', to = 'd', km = 15 },
    ]
    elements.switch = { per_sector = 1, shock_failure = '1 year', corrective_repair = '1 h' }
    teams.west = { role = 'corrective', base = 'a', speed_kmh = 60, count = 9 }
";

fn checked(overrides: &[&str]) -> String {
    match jobs::check(&parse(&format!("{HEADER}{NETWORK}"), overrides)) {
        Ok(text) => {
            Vec::from_iter(text.to_string().split(' ').filter(|word| !word.is_empty())).join(" ")
        }
        Err(error) => error.to_string(),
    }
}

fn on_disk(files: &[(&str, &str)], scenario: &str) -> Desk {
    let desk = Desk::with(&format!("{HEADER}{scenario}"));
    files.iter().for_each(|(name, text)| desk.write(name, text));
    desk
}

#[test]
fn a_crew_drives_the_shortest_way() {
    let results = simulate(NETWORK, &[], 2);
    for (sector, minutes) in [("a", 0.0), ("b", 10.0), ("c", 15.0), ("d", 30.0)] {
        assert_exact(
            &results,
            &format!("sector/{sector}/mft_h"),
            1.0 + minutes / 60.0,
        );
    }
}

#[test]
fn a_line_gives_the_results_of_the_same_network() {
    let network = [
        "tracks=[{ from = 'north', to = 'middle', km = 20 }, { from = 'middle', to = 'south', km = 20 }]",
        "teams={ day.base = 'middle', standby.base = 'middle' }",
        "sectors.middle={}",
    ];
    assert_eq!(
        run(STARTER, &network, 10).metrics(),
        run(STARTER, &["sectors.middle.km=20"], 10).metrics()
    );
}

#[test]
fn counts_follow_the_tracks_unless_they_are_written() {
    // Half of each sector's tracks is 25, 7.5, 30 and 7.5 km, and 0.14 of 25 is a half exactly.
    let text = checked(&["elements.switch.per_km=0.14", "sectors.d.switch=0"]);
    assert_says(&text, &["\n a 5\n b 2\n c 5\n d 0\n"]);
}

#[test]
fn teams_share_the_sectors_that_are_equally_near() {
    let text = checked(&[
        "teams.west.sectors=nearest",
        "teams.east={ role = 'corrective', base = 'd', speed_kmh = 60, sectors = 'nearest' }",
        "teams.idle={ role = 'corrective', base = 'b', speed_kmh = 60, count = 0 }",
        "teams.night={ role = 'on-call', base = 'b', speed_kmh = 900, sectors = 'nearest' }",
        "teams.one={ role = 'preventive', base = 'a', sectors = 'nearest' }",
        "teams.two={ role = 'preventive', base = 'b', sectors = 'nearest' }",
    ]);
    assert_says(
        &text,
        &[
            "sectors a, b, c\n",
            "sectors c, d\n",
            "sectors all\n",
            "sectors a\n",
            "sectors b, c, d\n",
        ],
    );
}

#[test]
fn roads_replace_the_tracks_for_their_own_pairs_alone() {
    let roads = "from;to;minutes\nc;a;6\na;island;48\na;b;3\nb;a;90\n";
    let sectors = "sectors = { a = {}, b = {}, c = {}, d = {}, island = {} }";
    let desk = on_disk(&[("roads.csv", roads)], &format!("{sectors}{NETWORK}"));
    assert_says(
        &desk.fails(2, "check line.toml"),
        &["`island`", "no track leads there"],
    );
    desk.succeeds("run line.toml --set teams.west.travel=roads.csv --replications 2 --out out");
    let rows = [
        "b,mft_h,1.05,",
        "c,mft_h,1.1,",
        "d,mft_h,1.5,",
        "island,mft_h,1.8,",
    ];
    assert_says(&desk.read("out/metrics.csv"), &rows);
    desk.write("roads.csv", format!("{roads}a;e;1\n"));
    assert_says(
        &desk.fails(2, "check line.toml --set teams.west.travel=roads.csv"),
        &["roads.csv:6", "`e`"],
    );
}

#[test]
fn a_faulty_track_is_refused_at_its_row() {
    for (row, said) in [
        ("north,sout,40", "`south`"),
        ("north,north,1", "to itself"),
        ("south,north,41", "different lengths"),
        ("north,south,-4", "out of range"),
        ("north,south,", "has no `km`"),
    ] {
        let desk = Desk::with(STARTER);
        desk.write(
            "tracks.csv",
            format!("from,to,km\nnorth,south,40\nsouth,north,40\n{row}\n"),
        );
        assert_says(
            &desk.fails(2, "check line.toml --set tracks=tracks.csv"),
            &["tracks.csv:4", said],
        );
    }
}

#[test]
fn what_a_network_cannot_place_is_refused() {
    let unreached = "timetable.services.x={ calls = ['a', 'e'], speed_kmh = 9, every = '1 h' }";
    let apart = "tracks=[{ from = 'a', to = 'b', km = 1 }, { from = 'e', to = 'f', km = 1 }]";
    for (overrides, said) in [
        (&["teams.west.base_km=3"][..], "base = \"a\""),
        (&["teams.west.base=e"], "unknown sector `e`"),
        (&["sectors.e.switch=1"], "unknown sector `e`"),
        (
            &["teams.one={ role = 'preventive', sectors = 'nearest' }"],
            "has no `base`",
        ),
        (&[apart, unreached], "no track reaches it"),
        (&["timetable={}"], "has no trains"),
        (&["timetable.week=2025-03-17"], "only to a feed"),
    ] {
        assert_says(&checked(overrides), &[said]);
    }
}

#[test]
fn tracks_join_the_lines_of_a_register() {
    let scenario = "inventory.file = 'assets.csv'
        simulation.horizon = '1 year'
        elements.switch = {}
        tracks = [{ from = 'Quay', to = 'Cross (Coast)', km = 4 }, { from = 'Cross (Coast)', to = 'Cross \
        (Hill)', km = 1 }]";
    let assets =
        "sector,line,type,count\nQuay,Coast,switch,1\nCross,Coast,switch,2\nCross,Hill,switch,3\n";
    let text = on_disk(&[("assets.csv", assets)], scenario)
        .succeeds("check line.toml")
        .out;
    assert_says(
        &text,
        &["Cross (Coast)  2", "Cross (Hill)   3", "Sectors: 3, with 6"],
    );
}

#[test]
fn assets_go_to_the_nearest_sector_unless_it_is_too_far() {
    let scenario = "inventory = { file = 'assets.csv', type = 'switch' }
        simulation.horizon = '1 year'
        elements.switch = {}
        sectors = { west = { lat = 60, lon = 10 }, east = { lat = 60.1, lon = 10.3 } }
        tracks = [{ from = 'west', to = 'east', km = 21 }]";
    // The second is nearer the east in degrees, but a degree of longitude is only half as long there.
    let assets = "Latitude;Longitude\n60,09;10,25\n60;10,18\n60;10\n61;10\n;\n";
    let desk = on_disk(&[("assets.csv", assets)], scenario);
    let printed = desk.succeeds("check line.toml");
    assert_says(
        &printed.out,
        &["60.0000, 10.0000  2", "60.1000, 10.3000  1"],
    );
    assert_says(&printed.err, &["assets.csv:5", "within 25 km"]);
    assert_says(
        &desk
            .succeeds("check line.toml --set inventory.within_km=200")
            .out,
        &["with 4 elements"],
    );
}
