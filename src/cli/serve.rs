//! `fettler serve`.

use std::path::PathBuf;

use clap::Args;

use super::{console, out_of};
use crate::error::Result;
use crate::study::RunOptions;
use crate::workbench;

#[derive(Args)]
#[command(after_help = "Example:\n  fettler serve line.toml")]
pub(super) struct Arguments {
    /// The scenario, a TOML file
    file: PathBuf,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    port: u16,
    /// The folder for the results [default: output/<file stem>/serve]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
}

pub(super) fn serve(arguments: &Arguments) -> Result<()> {
    let out = out_of("serve", &arguments.file, arguments.out.as_ref());
    let threads = RunOptions {
        threads: arguments.threads,
        ..RunOptions::new()
    }
    .thread_count()?;
    workbench::serve(&arguments.file, out, arguments.port, threads, |address| {
        console::print(&format!(
            "Open this address in your browser. Ctrl-C stops the workbench, and drops what is not saved.\n{address}\n"
        ))
    })
}
