//! `fettler serve`, through its routes and in a browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::keys;
use crate::support::{CASE_STUDY, Desk, Printed, STARTER, assert_says, project};

struct Server {
    process: Child,
    address: String,
    host: String,
    token: String,
}

impl Server {
    fn start(desk: &Desk) -> Self {
        let mut process = desk
            .command("serve line.toml --out out")
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let address = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .nth(1)
            .unwrap()
            .unwrap();
        let (host, token) = address
            .strip_prefix("http://")
            .unwrap()
            .split_once("/?token=")
            .unwrap();
        Self {
            process,
            host: host.into(),
            token: token.into(),
            address,
        }
    }

    /// Gives the status and the body.
    fn send(&self, request: &str, headers: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let head = format!(
            "{request} HTTP/1.1\r\n{headers}\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: {}\r\n\r\n",
            body.len()
        );
        // A refusal may close the connection before all is sent.
        let mut answer = String::new();
        let _ = (
            stream.write_all((head + body).as_bytes()),
            stream.read_to_string(&mut answer),
        );
        (
            answer[9..12].parse().unwrap(),
            answer.split_once("\r\n\r\n").unwrap().1.into(),
        )
    }

    fn ask(&self, route: &str, body: &Value) -> Value {
        let (status, body) = self.send(
            &format!("{route}?token={}", self.token),
            &format!("Host: {}", self.host),
            &body.to_string(),
        );
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }

    fn edit(&self, path: &str, value: Value) -> Value {
        self.ask(
            "POST /edit",
            &json!({ "path": Vec::from_iter(path.split('.')), "value": value }),
        )
    }

    fn save(&self) -> Value {
        self.ask("POST /save", &Value::Null)["refusal"].clone()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = (self.process.kill(), self.process.wait());
    }
}

#[test]
fn only_its_own_page_with_the_token_is_served() {
    let desk = Desk::with(STARTER);
    let server = Server::start(&desk);
    let host = format!("Host: {}", server.host);
    let token = format!("?token={}", server.token);
    assert!(server.host.starts_with("127.0.0.1:") && server.token != Server::start(&desk).token);
    for route in ["GET /", "GET /scenario", "GET /main.js", "POST /save"] {
        let status =
            |query: &str, headers: &str| server.send(&format!("{route}{query}"), headers, "").0;
        assert_eq!(
            status(&token, &format!("{host}\r\nOrigin: http://{}", server.host)),
            200
        );
        let strangers = [
            status("", &host),
            status("?token=", &host),
            status(&format!("{token}0"), &host),
            status(&token, "Host: elsewhere.invalid"),
        ];
        let origins = ["null", "http://elsewhere.invalid", "http://127.0.0.1:1"]
            .map(|origin| status(&token, &format!("{host}\r\nOrigin: {origin}")));
        assert_eq!((strangers, origins), ([403; 4], [403; 3]), "{route}");
    }
    assert_eq!(
        server
            .send(&format!("GET /../line.toml{token}"), &host, "")
            .0,
        404
    );
    assert_eq!(
        server
            .send(&format!("POST /edit{token}"), &host, &" ".repeat(70_000))
            .0,
        413
    );
}

#[test]
fn no_edit_can_name_a_feed_or_a_table_of_a_network() {
    let desk = Desk::new();
    desk.succeeds("example regional-network");
    desk.write("line.toml", desk.read("regional-network.toml"));
    let server = Server::start(&desk);
    for (key, value) in [
        ("timetable.gtfs", json!("other.zip")),
        ("teams.west.travel", json!("other.csv")),
        ("teams.west.travel.file", json!("other.csv")),
        ("strategies.evening_peak.tracks", json!("other.csv")),
        (
            "strategies.other",
            json!({ "timetable": { "gtfs": "other.zip" } }),
        ),
    ] {
        assert_says(
            server.edit(key, value)["refusal"].as_str().unwrap(),
            &["cannot name a file"],
        );
    }
    assert_eq!(
        server.edit("timetable.headway", json!("4 min"))["refusal"],
        Value::Null
    );
}

#[test]
fn no_edit_can_name_a_file() {
    let desk = Desk::new();
    desk.succeeds("example rail-power");
    desk.write("line.toml", desk.read("rail-power.toml"));
    let server = Server::start(&desk);
    for key in ["grid.buses", "strategies.other.grid.buses", "kind"] {
        assert_says(
            server.edit(key, json!("other.csv"))["refusal"]
                .as_str()
                .unwrap(),
            &["cannot change this key"],
        );
    }
}

#[test]
fn a_bad_value_gets_the_command_lines_error_and_is_not_saved() {
    let desk = Desk::with(STARTER);
    let server = Server::start(&desk);
    let problem = &server.edit("simulation.horizon", json!("5 parsecs"))["problem"];
    assert_eq!(problem["path"], json!(["simulation", "horizon"]));
    let said = desk.fails(2, "check line.toml --set 'simulation.horizon=5 parsecs'");
    assert_says(
        problem["text"].as_str().unwrap(),
        &[said.lines().next().unwrap().trim_start_matches("error: ")],
    );
    assert!(server.save().is_string());
    assert_eq!(desk.read("line.toml"), STARTER);
}

#[test]
fn saving_keeps_the_encoding_and_spares_a_file_that_changed() {
    let utf16 = |text: &str| {
        Vec::from_iter(
            format!("\u{feff}# é\r\n{}", text.replace('\n', "\r\n"))
                .encode_utf16()
                .flat_map(u16::to_le_bytes),
        )
    };
    let desk = Desk::new();
    desk.write("line.toml", utf16(CASE_STUDY));
    let server = Server::start(&desk);
    server.edit("simulation.horizon", json!("7 years"));
    assert!(server.save().is_null());
    assert!(
        std::fs::read(desk.path("line.toml")).unwrap()
            == utf16(&CASE_STUDY.replacen("\"50 years\"", "\"7 years\"", 1))
    );

    server.edit("simulation.horizon", json!("8 years"));
    desk.write("line.toml", STARTER);
    assert_says(server.save().as_str().unwrap(), &["changed on disk"]);
    assert_eq!(
        (desk.read("line.toml"), desk.list("")),
        (STARTER.into(), vec!["line.toml".into()])
    );
}

#[test]
fn a_cancelled_run_writes_no_results() {
    let desk = Desk::with(STARTER);
    let server = Server::start(&desk);
    server.edit("simulation.replications", json!(1_000_000_000));
    assert_eq!(server.ask("POST /run", &Value::Null)["running"], true);
    let mut progress = server.ask("POST /cancel", &Value::Null);
    while progress["running"] == true {
        std::thread::sleep(std::time::Duration::from_millis(20));
        progress = server.ask("GET /run", &Value::Null);
    }
    assert!(
        progress["cancelled"] == true
            && progress["reports"] == 0
            && !desk.path("out/metrics.csv").exists()
    );
}

#[test]
#[ignore = "needs Chromium, Node and the packages of package.json"]
fn an_engineer_edits_runs_watches_and_saves_in_a_browser() {
    let scenario = format!("{CASE_STUDY}\n[sectors.\"<script>\"]\nkm = 400\n");
    let desk = Desk::with(&scenario);
    let server = Server::start(&desk);
    let journey = Command::new("node")
        .arg(project().join("tests/browser/journey.js"))
        .arg(&server.address)
        .status();
    assert!(journey.unwrap().success());
    let saved = desk.read("line.toml");
    let changed = Vec::from_iter(
        scenario
            .split('\n')
            .zip(saved.split('\n'))
            .filter(|(before, after)| before != after),
    );
    assert_eq!(
        (changed.len(), saved.lines().count()),
        (1, scenario.lines().count()),
        "{changed:?}"
    );
    assert_eq!(changed[0].1, changed[0].0.replacen("45 min", "0 min", 1));
}

#[test]
#[ignore = "needs Chromium, Node and the packages of package.json"]
fn each_key_has_its_field() {
    for (file, table) in keys::samples() {
        // The page has its forms although the files that it names are not there.
        let desk = Desk::with(&std::fs::read_to_string(file).unwrap());
        let server = Server::start(&desk);
        let script = project().join("tests/browser/fields.js");
        let output = Command::new("node")
            .arg(script)
            .arg(&server.address)
            .output();
        let fields = Printed::expecting(0, output.unwrap()).out;
        // The keys outside any table say what the file is, and are edited there.
        for path in keys::leaves(&table).iter().filter(|path| path.len() > 1) {
            let name = serde_json::to_string(path).unwrap();
            assert!(
                fields.lines().any(|field| field == name),
                "{name} has no field"
            );
        }
    }
}
