//! The `fettler` command.

fn main() -> std::process::ExitCode {
    fettler::cli_main()
}
