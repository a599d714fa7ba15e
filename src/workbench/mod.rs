//! The local web page on which a scenario is edited and run.
//!
//! The server holds the one working copy, so a request can change a value but can never name a file.

mod curve;
mod edit;
mod guard;
mod runner;
mod working_copy;

use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use maud::{DOCTYPE, html};
use serde::Deserialize;
use serde_json::{Value, json};

use self::guard::Guard;
use self::runner::Runner;
use self::working_copy::WorkingCopy;
use crate::error::{Error, Result};
use crate::report::html::STYLE;

const MOST_BYTES: usize = 64 << 10;
const SCRIPTS: [&str; 3] = [
    include_str!("page/fields.js"),
    include_str!("page/forms.js"),
    include_str!("page/main.js"),
];

struct Bench {
    guard: Guard,
    working_copy: Mutex<WorkingCopy>,
    runner: Runner,
}

type Shared = State<Arc<Bench>>;

/// Serves until the process ends. `announce` is told the address, which holds the token.
pub(crate) fn serve(
    file: &Path,
    out: PathBuf,
    port: u16,
    threads: usize,
    announce: impl FnOnce(&str) -> Result<()>,
) -> Result<()> {
    let working_copy = WorkingCopy::open(file)?;
    let failed = |cause| {
        Error::system(format!("cannot serve on port {port}: {cause}"))
            .remedy("choose another with --port, or leave that out")
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
    listener.set_nonblocking(true).map_err(failed)?;
    let bench = Arc::new(Bench {
        guard: Guard::new(listener.local_addr().map_err(failed)?.port())?,
        working_copy: Mutex::new(working_copy),
        runner: Runner::new(out, threads),
    });
    announce(&bench.guard.address())?;
    let routes = Router::new()
        .route("/", get(page))
        .route(
            "/style.css",
            get(async || {
                typed(
                    "text/css",
                    [STYLE, include_str!("page/workbench.css")].concat(),
                )
            }),
        )
        .route(
            "/fields.js",
            get(async || typed("text/javascript", SCRIPTS[0].into())),
        )
        .route(
            "/forms.js",
            get(async || typed("text/javascript", SCRIPTS[1].into())),
        )
        .route(
            "/main.js",
            get(async || typed("text/javascript", SCRIPTS[2].into())),
        )
        .route(
            "/scenario",
            get(async |State(bench): Shared| Json(bench.working_copy().state())),
        )
        .route(
            "/edit",
            post(async |State(bench): Shared, Json(edit): Json<edit::Edit>| {
                bench.change(|working_copy| working_copy.edit(&edit))
            }),
        )
        .route(
            "/save",
            post(async |State(bench): Shared| bench.change(WorkingCopy::save)),
        )
        .route(
            "/reload",
            post(async |State(bench): Shared| bench.change(WorkingCopy::reload)),
        )
        .route("/curve", get(curve))
        .route(
            "/run",
            post(run).get(async |State(bench): Shared| Json(bench.runner.summary())),
        )
        .route(
            "/cancel",
            post(async |State(bench): Shared| Json(bench.runner.cancel())),
        )
        .route(
            "/report",
            get(async |State(bench): Shared| {
                bench
                    .runner
                    .report()
                    .map_or(StatusCode::NOT_FOUND.into_response(), |page| {
                        typed("text/html", page)
                    })
            }),
        )
        .layer(DefaultBodyLimit::max(MOST_BYTES))
        .layer(middleware::from_fn_with_state(
            bench.guard.clone(),
            guard::admit,
        ))
        .with_state(bench);
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(failed)?;
    runtime
        .block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await })
        .map_err(failed)
}

impl Bench {
    fn working_copy(&self) -> MutexGuard<'_, WorkingCopy> {
        self.working_copy
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the working copy as it then stands. A refusal is part of the answer, for the page to show.
    fn change(&self, change: impl FnOnce(&mut WorkingCopy) -> Result<()>) -> Json<Value> {
        let mut working_copy = self.working_copy();
        let refusal = change(&mut working_copy).err();
        let mut state = working_copy.state();
        state["refusal"] = json!(refusal.map(|error| error.in_a_line()));
        Json(state)
    }
}

fn typed(media: &str, text: String) -> Response {
    (
        [(header::CONTENT_TYPE, format!("{media}; charset=utf-8"))],
        text,
    )
        .into_response()
}

async fn run(State(bench): Shared) -> Json<Value> {
    Json(bench.runner.start(bench.working_copy().scenario()))
}

#[derive(Deserialize)]
struct CurveQuery {
    /// The keys that lead to a law, as a JSON array.
    path: String,
}

async fn curve(State(bench): Shared, Query(query): Query<CurveQuery>) -> Response {
    let path: Vec<String> = serde_json::from_str(&query.path).unwrap_or_default();
    typed(
        "image/svg+xml",
        curve::of(bench.working_copy().scenario().ok(), &path),
    )
}

/// A module's imports carry no query of their own, so a map adds the token to each.
async fn page(State(bench): Shared) -> Response {
    let link = |file: &str| format!("/{file}?token={}", bench.guard.token);
    let imports =
        json!({ "imports": { "/fields.js": link("fields.js"), "/forms.js": link("forms.js") } });
    let name = bench.working_copy().name();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                link rel="stylesheet" href=(link("style.css"));
                title { (name) " - fettler" }
                script type="importmap" { (maud::PreEscaped(imports.to_string())) }
                script type="module" src=(link("main.js")) {}
            }
            body {
                header {
                    h1 { (name) }
                    div.controls {
                        @for (id, label) in [("run", "Run"), ("cancel", "Cancel"), ("save", "Save"), ("reload", "Revert to the file")] { button #(id) type="button" { (label) } }
                        progress #progress hidden aria-label="Replications done" {}
                        span #status role="status" {}
                    }
                    p #problem .problem role="alert" hidden {}
                }
                main {
                    details #results hidden { summary { "Results" } iframe #report title="Results and replay" {} }
                    div #forms {}
                }
            }
        }
    };
    typed("text/html", page.into_string())
}
