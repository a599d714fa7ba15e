//! What any table may hold: merged cells, times, legacy code pages, and many rows.

use std::io::{Cursor, Write};

use serde_json::json;

use crate::fitting::Fitted;
use crate::registers::{desk, refusal, sectors};
use crate::support::{Desk, assert_says};

const PLAIN: &str = "sectors = 'a.csv'";

/// A workbook of one sheet, from rows with commas. A number after `@` is shown as h:mm.
fn workbook(rows: &str, merged: &[&str]) -> Vec<u8> {
    book(&[sheet(rows, merged)])
}

fn sheet(rows: &str, merged: &[&str]) -> String {
    let row = |(line, row): (usize, &str)| {
        let cell = |(column, text): (char, &str)| match text.strip_prefix('@') {
            _ if text.is_empty() => String::new(),
            Some(days) => format!("<c r='{column}{line}' s='1'><v>{days}</v></c>"),
            None if text.parse::<f64>().is_ok() => {
                format!("<c r='{column}{line}'><v>{text}</v></c>")
            }
            None => format!("<c r='{column}{line}' t='inlineStr'><is><t>{text}</t></is></c>"),
        };
        format!(
            "<row r='{line}'>{}</row>",
            String::from_iter(('A'..).zip(row.split(',')).map(cell))
        )
    };
    let rows = String::from_iter((1..).zip(rows.lines()).map(row));
    let merged = String::from_iter(
        merged
            .iter()
            .map(|cells| format!("<mergeCell ref='{cells}'/>")),
    );
    format!("<worksheet><sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells></worksheet>")
}

fn book(sheets: &[String]) -> Vec<u8> {
    let link = |id: usize, kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!("<Relationship Id='r{id}' Type='{kind}' Target='{target}'/>")
    };
    let each = |part: &dyn Fn(usize) -> String| String::from_iter((0..sheets.len()).map(part));
    let links = each(&|id| link(id, "worksheet", &format!("worksheets/{id}.xml")));
    let names = each(&|id| format!("<sheet name='Sheet{id}' r:id='r{id}'/>"));
    let root = link(0, "officeDocument", "xl/workbook.xml");
    let frame = [
        (
            "_rels/.rels",
            format!("<Relationships>{root}</Relationships>"),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            format!("<Relationships>{links}</Relationships>"),
        ),
        (
            "xl/workbook.xml",
            format!("<workbook><sheets>{names}</sheets></workbook>"),
        ),
        (
            "xl/styles.xml",
            "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='20'/></cellXfs></styleSheet>"
                .into(),
        ),
    ];
    let frame = frame.map(|(name, xml)| (name.to_owned(), xml));
    let sheets = (sheets.iter().enumerate())
        .map(|(id, xml)| (format!("xl/worksheets/{id}.xml"), xml.clone()));
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in frame.into_iter().chain(sheets) {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive
            .write_all(xml.replace('\'', "\"").as_bytes())
            .unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_merged_cell_holds_for_each_of_its_rows() {
    let rows = "Assets in 2026\nsector,km,type,age (years)\n,,,as of today\n\
        A,4,switch,30\n,,crossing,\nB,9,switch,\nC,12,switch,\n";
    let merged = [
        "A1:D1", "A2:A3", "B2:B3", "C2:C3", "A4:A5", "B4:B5", "D4:D6", "A7:A8", "B7:B8", "C7:C8",
    ];
    let old = json!([{ "count": 1, "age": "30 years" }]);
    assert_eq!(
        sectors(&desk(PLAIN, workbook(rows, &merged)), "").0,
        json!({
            "A": { "km": 4.0, "switch": old, "crossing": old },
            "B": { "km": 9.0, "switch": old },
            "C": { "km": 12.0, "switch": 1 },
        })
    );
    let lives = workbook("Depot,duration (h)\nNorth,10\n,30\nEast,90", &["A2:A3"]);
    assert_eq!(
        Fitted::new(lives, "--where Depot=North").row("exponential", "mean")[0],
        20.0
    );
}

#[test]
fn a_merged_count_is_refused() {
    for (rows, merged) in [
        ("sector,km,switch\nA,0,8\nB,4,", "C2:C3"),
        ("sector,km,type,count\nA,0,switch,8\nB,4,switch,", "D2:D3"),
        ("sector,km,switch,crossing\nA,0,8,", "C2:D2"),
    ] {
        assert_says(
            &refusal(PLAIN, workbook(rows, &[merged])),
            &["a.csv:2", "is merged"],
        );
    }
}

#[test]
fn a_time_cell_is_hours_and_minutes() {
    let fitted = Fitted::new(workbook("duration\n@0.0625\n@1.0625", &[]), "--unit h");
    assert_eq!(fitted.row("exponential", "mean")[0], 13.5);
    let whole_days = Fitted::new(workbook("duration\n@1\n@2", &[]), "--unit h");
    assert_eq!(whole_days.row("exponential", "mean")[0], 36.0);
    let (found, _) = sectors(
        &desk(PLAIN, "sector,km,type,age (h:mm)\nA,0,switch,100:30"),
        "",
    );
    assert_eq!(found["A"]["switch"][0]["age"], "361800 s");
}

#[test]
fn a_legacy_code_page_is_read_or_named() {
    let (found, warnings) = sectors(
        &desk(PLAIN, b"sector;km;switch\nM\x81hlbach;0;1\nK\x94ln;9;1"),
        "",
    );
    assert_eq!(
        found.as_object().unwrap().keys().collect::<Vec<_>>(),
        ["Mühlbach", "Köln"]
    );
    assert_says(&warnings, &["not UTF-8", "850"]);
    assert_says(
        &refusal(PLAIN, b"sector;km;switch\nM\x81hlbach;x;1"),
        &["not a number", "not UTF-8"],
    );

    // One name is too little to tell the code page by, which matters only if it is read.
    let doubtful = b"Town;sector;km;switch\nK\x94ln;A;0;1\nBonn;B;9;2";
    assert_eq!(sectors(&desk(PLAIN, doubtful), "").0["A"]["switch"], 1);
    for keys in ["columns.sector = 'Town'", "where.Town = ['Köln', 'Bonn']"] {
        let said = refusal(&format!("[inventory]\nfile = 'a.csv'\n{keys}"), doubtful);
        assert_says(&said, &["a.csv:2", "save the file as UTF-8"]);
    }
}

#[test]
#[ignore = "slow"]
fn a_table_that_is_too_large_to_hold_is_read_to_its_last_row() {
    let row = format!("A;1;switch;\"{}\"\r\n", "é".repeat(1000));
    let table = format!("sector;km;type;Notes\r\n{}", row.repeat(9000));
    assert!(table.len() > 17 << 20);
    assert_eq!(sectors(&desk(PLAIN, &table), "").0["A"]["switch"], 9000);
    assert_says(
        &refusal(PLAIN, format!("{table}\r\nB;2;signal;")),
        &["a.csv:9003", "B;2;signal"],
    );

    let endless = format!(
        "sector;km;type;Notes\nA;1;switch;\"open\n{}",
        table.replace('"', "")
    );
    assert_says(&refusal(PLAIN, endless), &["line 2", "never closed"]);
    let desk = desk(PLAIN, "");
    let file = std::fs::File::create(desk.path("a.csv")).unwrap();
    file.set_len(501 << 20).unwrap();
    assert_says(&desk.fails(2, "check line.toml"), &["larger than 500 MB"]);
}

#[test]
fn a_grids_tables_are_mapped_as_any_other() {
    let grid = |buses: &str| {
        format!(
            "format = 1\nkind = 'vulnerability'\nsimulation.replications = 20
            grid = {{ buses = {buses}, generators = 'generators', branches = 'branches' }}
            railway = {{ stations = 'stations', tracks = 'tracks' }}"
        )
    };
    let desk = Desk::with(&grid("'buses'"));
    desk.write("buses", "bus,demand_mw\nA,10\nB,30");
    desk.write("generators", "bus,capacity_mw\nA,50");
    desk.write("branches", "from,to,reactance_pu,rating_mw\nA,B,0.1,");
    desk.write("stations", "station,bus\nUp,A\nDown,B");
    desk.write("tracks", "from,to\nUp,Down");
    desk.succeeds("run line.toml --out plain");

    let keys =
        "file = 'postes', columns = { bus = 'Poste', demand_mw = 'Charge' }, where.An = 2026";
    desk.write("line.toml", grid(&format!("{{ {keys} }}")));
    desk.write("postes", "An;Poste;Charge\n2025;A;7\n2026;A;10\n2026;B;30");
    assert!(
        !desk
            .succeeds("run line.toml --out mapped")
            .err
            .contains("ignored")
    );
    assert_eq!(desk.tables("mapped"), desk.tables("plain"));
    desk.write(
        "postes",
        workbook("An,Poste,Charge\n2026,A,40\n2026,B,", &["C2:C3"]),
    );
    assert_says(&desk.fails(2, "check line.toml"), &["`Charge` is merged"]);
}

#[test]
fn a_sheet_of_notes_gives_way_to_the_table() {
    let [notes, table] =
        ["Line,Name\nCoast,draft", "sector,km,switch\nA,0,8"].map(|rows| sheet(rows, &[]));
    let (found, warnings) = sectors(
        &desk(PLAIN, book(&[notes.clone(), notes, table.clone()])),
        "",
    );
    assert_eq!(found["A"]["switch"], 8);
    assert_says(&warnings, &["only `Sheet2`"]);
    assert_says(
        &refusal(PLAIN, book(&[table.clone(), table])),
        &["several sheets"],
    );
}
