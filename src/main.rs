//! The `html2x` command. It uses the library's public API and nothing else.

#![forbid(unsafe_code)]

mod batch;
mod cli;

fn main() -> std::process::ExitCode {
    cli::run()
}
