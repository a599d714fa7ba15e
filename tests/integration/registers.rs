//! A railway's own asset register gives the sectors that one would have written by hand.

use serde_json::{Value, json};

use crate::support::{Desk, HEADER, assert_says};

const LINE: &str = "simulation = { horizon = '1 year', replications = 2 }
teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
elements.switch = { shock_failure = { law = 'exponential', mean = '2 years' }, corrective_repair = '2 h' }
elements.crossing = {}
";
const REGISTER: &str = "Name;Route;Class;PK;State;Laid
P1;100;Turnout;25+300;In use;1998-04-23
P2;100;Diamond;0-250;In use;2004
P3;100;Turnout;20+000;Lifted;
P4;100.0;turnout;29+999;In use;
X1;100;Crossing;20-100;In use;2099-12-31
X2;100;Crossing;;In use;
B1;100;Buffer;unknown;In use;
P9;200;Turnout;3+000;In use;
";
const STRETCHES: &str = "[inventory]
file = 'a.csv'
columns = { line = 'Route', km = 'PK', type = 'Class' }
types = { Turnout = 'switch', Diamond = 'switch', Crossing = 'crossing' }
sector_km = 10
";
const ONE_LINE: &str = "where = { Route = 100, State = ['In use', 'Planned'] }\n";

pub(crate) fn desk(keys: &str, table: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::with(&format!("{HEADER}{LINE}{keys}"));
    desk.write("a.csv", table);
    desk
}

/// As the run's record has them, and its warnings.
#[track_caller]
pub(crate) fn sectors(desk: &Desk, options: &str) -> (Value, String) {
    let printed = desk.succeeds(&format!("run line.toml --out out --force {options}"));
    (
        desk.json("out/run.json")["scenario"]["sectors"].take(),
        printed.err,
    )
}

#[track_caller]
pub(crate) fn refusal(keys: &str, table: impl AsRef<[u8]>) -> String {
    desk(keys, table).fails(2, "check line.toml")
}

#[test]
fn one_line_of_a_register_becomes_stretches_in_order_of_km() {
    let desk = desk(&format!("{STRETCHES}{ONE_LINE}"), REGISTER);
    let (found, warnings) = sectors(&desk, "");
    let expected = json!({
        "minus 10-0": { "km": -5.0, "switch": 1 },
        "10-20": { "km": 15.0, "crossing": 1 },
        "20-30": { "km": 25.0, "switch": 2 },
    });
    assert_eq!(found.to_string(), expected.to_string());
    assert_says(
        &warnings,
        &[
            "in 1 row, at a.csv:7, there is no position",
            "`Planned` under `State`",
        ],
    );
    assert!(!warnings.contains("ignored"), "{warnings}");
    assert_says(
        &desk.succeeds("check line.toml").out,
        &[
            "rows read  8",
            "kept       4",
            "left out   4: 2 by `where`, 1 of other types (`Buffer`), 1 with no position",
        ],
    );
}

#[test]
fn overrides_reach_the_inventory_and_the_sectors_that_it_gives() {
    let keys = format!(
        "sectors.depot = {{ km = 40, switch = 3 }}\nsectors.20-30.crossing = 7\n{STRETCHES}{ONE_LINE}"
    );
    let (found, _) = sectors(
        &desk(&keys, REGISTER),
        "--set sectors.depot.km=41 --set 'inventory.where.State=Lifted'",
    );
    let expected = json!({ "20-30": { "km": 25.0, "switch": 1, "crossing": 7 }, "depot": { "km": 41, "switch": 3 } });
    assert_eq!(found, expected);
    let said = desk(&keys, REGISTER).fails(
        2,
        "check line.toml --set strategies.finer.inventory.sector_km=5",
    );
    assert_says(&said, &["cannot differ between strategies"]);
}

#[test]
fn ages_count_from_installation_to_the_nearest_month() {
    let table = "sector,km,type,installed,age\nA,0,switch,2016-01-10,\nA,0,switch,2015-12-25,\nB,1,switch,2004,
C,2,switch,2004,3 years\nD,3,switch,9999-12-31,\nE,4,switch,2026-03-01,\nF,5,switch,1863,NULL\n";
    let (found, warnings) = sectors(
        &desk("inventory = { file = 'a.csv', as_of = 2026-01-01 }", table),
        "",
    );
    let aged = |count, age| json!([{ "count": count, "age": age }]);
    let switches = ["A", "B", "C", "D", "E", "F"].map(|name| found[name]["switch"].clone());
    assert_eq!(
        switches,
        [
            aged(2, "120 months"),
            aged(1, "258 months"),
            aged(1, "3 years"),
            json!(1),
            aged(1, "0 months"),
            aged(1, "1950 months")
        ]
    );
    assert_says(
        &warnings,
        &[
            "a.csv:6, `installed` is a placeholder",
            "a.csv:7, `installed` is after as_of",
        ],
    );

    let (found, warnings) = sectors(
        &desk("inventory.file = 'a.csv'", table.replace("NULL", "")),
        "",
    );
    assert_eq!(found["A"]["switch"], 2);
    assert_says(&warnings, &["ignored: `installed`"]);
}

#[test]
fn several_registers_fill_the_same_sectors() {
    let keys = "[[inventory]]\nfile = 'a.csv'\ntype = 'switch'\n\
        columns = { sector = 'Site', km = 'Chainage' }\nkm_unit = 'm'
[[inventory]]\nfile = 'b.csv'\ntype = 'crossing'\ncolumns = { sector = 'Place', count = 'n' }";
    let desk = desk(
        keys,
        "Site,Chainage,Switch\nMill Lane,4800,left\nMill Lane,,right\n,9,left\n",
    );
    desk.write("b.csv", "Place;n\nMILL LANE;3\nNowhere;5\n");
    let (found, warnings) = sectors(&desk, "");
    assert_eq!(
        found,
        json!({ "Mill Lane": { "km": 4.8, "switch": 2, "crossing": 3 } })
    );
    assert_says(
        &warnings,
        &[
            "a.csv:4, there is no sector",
            "no position for `Nowhere`",
            "b.csv:2, a sector's name",
        ],
    );
}

#[test]
fn the_km_of_two_lines_are_not_compared() {
    assert_says(
        &refusal(STRETCHES, REGISTER),
        &[
            "a.csv:9",
            "`200`",
            "where = { \"Route\" = \"100\" }",
            "`tracks`",
        ],
    );
    let table = |km| format!("sector,line,km,switch\nHarbour,Up,4,2\nHarbour,Down,{km},3\n");
    let (found, _) = sectors(&desk("sectors = 'a.csv'", table(5.0)), "");
    assert_eq!(found, json!({ "Harbour": { "km": 4.5, "switch": 5 } }));
    assert_says(
        &refusal("sectors = 'a.csv'", table(5.1)),
        &["`Harbour`", "where", "`tracks`"],
    );
    assert_says(
        &refusal("inventory.file = 'a.csv'", table(4.0)),
        &["where", "`tracks`"],
    );
}

#[test]
fn an_element_type_may_have_the_name_of_a_role() {
    let desk = desk(
        "sectors = 'a.csv'\nelements.line = {}",
        "sector,km,switch,line\nA,0,1,4\nB,9,1,5\n",
    );
    assert_eq!(
        sectors(&desk, "").0["B"],
        json!({ "km": 9.0, "switch": 1, "line": 5 })
    );
}

#[test]
fn what_a_register_leaves_open_is_refused_with_the_key_that_settles_it() {
    let with = |keys: &str| format!("[inventory]\nfile = 'a.csv'\n{keys}");
    let assets = "sector,km,type\nA,1,switch";
    for (keys, table, says) in [
        (
            with(""),
            "sector,km,type,n\nA,1,switch,6",
            "columns = { count = \"n\" }",
        ),
        (
            with("type = 'switch'"),
            "Site,Position\nA,1",
            "`Site`, `Position`",
        ),
        (with("type = 'switch'"), "Site,km\nA,1", "sector_km = 10"),
        (
            with(""),
            "sector,km,type\nA,1,Turnout",
            "types = { \"Turnout\"",
        ),
        (
            with("types.Turnout = 'switch'"),
            assets,
            "1 of other types (`switch`)",
        ),
        (with("type = 'swich'"), assets, "did you mean `switch`"),
        (
            with("type = 'switch'\ntypes.a = 'switch'"),
            assets,
            "cannot be given with `types`",
        ),
        (
            with("sector_km = 5\ncolumns.sector = 'sector'"),
            assets,
            "cannot be given with a `sector`",
        ),
        (with("sector_km = 1e-9"), assets, "out of range"),
        (with("columns.installed = 'km'"), assets, "as_of"),
        (
            with("as_of = '2026-01-01'"),
            assets,
            "no `installed` column",
        ),
        (
            with("as_of = '2026-01-01'"),
            "sector,km,type,installed\nA,1,switch,03/04/2020",
            "date_order = \"dmy\"",
        ),
        (
            with("columns.km = 'Mileage'"),
            "sector,Mileage,type\nA,1.5,switch",
            "km_unit",
        ),
        (with("columns.kms = 'km'"), assets, "did you mean `km`"),
        (with("where.type = []"), assets, "keeps no row"),
        (
            with("where.type = 'signal'"),
            assets,
            "`signal` under `type`",
        ),
        (
            format!("sectors = 'a.csv'\n{}", with("")),
            assets,
            "its long form",
        ),
        (
            "inventory = [{ file = 'a.csv', sector_km = 1 }, { file = 'a.csv', sector_km = 2 }]"
                .into(),
            assets,
            "would overlap",
        ),
    ] {
        assert_says(&refusal(&keys, table), &[says]);
    }
    let (found, warnings) = sectors(
        &desk(
            &with("ignore = 'n'"),
            "sector,km,type,n,Line name\nA,1,switch,6,Coast",
        ),
        "",
    );
    assert_eq!(found["A"]["switch"], 1);
    assert_says(&warnings, &["ignored: `Line name`."]);
}

#[test]
fn a_county_called_somme_is_no_sum() {
    let keys =
        "inventory = { file = 'a.csv', type = 'switch', columns = { sector = 'Gare', km = 'PK' } }";
    let table = "County;Gare;PK\nSomme;Amiens;130+600\n";
    assert_eq!(sectors(&desk(keys, table), "").0["Amiens"]["km"], 130.6);
    assert_says(
        &refusal(keys, format!("{table}Somme;1;")),
        &["a.csv:3", "summary"],
    );
}

/// A pipe gives its rows once, and is empty to a second reader.
#[test]
#[cfg(target_os = "linux")]
fn a_sweep_reads_its_register_once() {
    use std::io::Write;
    use std::process::Stdio;

    let sweep = "sweep line.toml --vary inventory.sector_km=50%,100% --vary teams.day.count=1,2";
    let desk = desk(&format!("{STRETCHES}{ONE_LINE}"), REGISTER);
    let said = desk.succeeds(&format!("{sweep} --out file")).err;
    assert_eq!(said.matches("no position").count(), 1, "{said}");
    let mut piped = desk.command(&format!(
        "{sweep} --out pipe --quiet --set inventory.file=/dev/stdin"
    ));
    let mut piped = piped
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    piped
        .stdin
        .take()
        .unwrap()
        .write_all(REGISTER.as_bytes())
        .unwrap();
    assert!(piped.wait().unwrap().success());
    assert_eq!(desk.read("pipe/sweep.csv"), desk.read("file/sweep.csv"));
    assert_says(
        &desk.read("file/sweep.csv"),
        &["sector,25-30,", "sector,20-30,"],
    );
}

#[test]
fn a_position_that_may_be_in_metres_needs_its_unit() {
    let keys = "inventory = { file = 'a.csv', type = 'switch', sector_km = 10 }";
    let table = "km\n300\n12300";
    assert_says(&refusal(keys, table), &["a.csv:3", "km_unit"]);
    let (found, _) = sectors(&desk(keys, table), "--set inventory.km_unit=m");
    assert_eq!(found["10-20"]["switch"], 1);
}

#[test]
fn rows_that_are_left_out_for_their_spacing_are_named() {
    let table =
        format!("{REGISTER}P5;100;Turn out;21+000;In use;\nP6;100;Turnout;22+000;In  use;\n");
    let (found, warnings) = sectors(&desk(&format!("{STRETCHES}{ONE_LINE}"), table), "");
    assert_eq!(found["20-30"]["switch"], 2);
    assert_says(
        &warnings,
        &["`Turn out` are left out", "`In  use` under `State`"],
    );
}

#[test]
fn the_scenario_can_give_the_unit_of_ages() {
    let keys = "inventory = { file = 'a.csv', type = 'switch', columns.age = 'Alter (Jahre)', age_unit = 'years' }";
    let (found, _) = sectors(&desk(keys, "sector,km,Alter (Jahre)\nA,0,12"), "");
    assert_eq!(found["A"]["switch"][0]["age"], "12 years");
    assert_says(
        &refusal(&keys.replace("'years'", "'km'"), ""),
        &["not a unit of time"],
    );
}
