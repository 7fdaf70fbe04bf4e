//! The command: arguments in, messages and an exit status out.

mod args;
mod book;
mod check;
mod console;
mod convert;
mod diagnostics;
mod inputs;
mod options;
mod overwriting;
mod request;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use html2x::Dtd;

use crate::batch::printable;
use args::{Arguments, BuiltInDtd, Command};

/// A mistake in the command line, which gives exit status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

fn usage<T>(message: impl Into<String>) -> Result<T> {
    Err(Usage(message.into()).into())
}

pub(crate) fn run() -> ExitCode {
    match dispatch(Arguments::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            let lines: Vec<_> = format!("{error:#}").lines().map(printable).collect();
            _ = writeln!(io::stderr(), "html2x: {}", lines.join("\n"));
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
    }
}

/// Tells whether every input went well.
fn dispatch(Arguments { command, convert }: Arguments) -> Result<bool> {
    let (name, has_input) = match &command {
        None => (None, !convert.inputs.is_empty()),
        Some(Command::Check(check)) => (Some("check"), !check.inputs.is_empty()),
        Some(Command::Request(request)) => (Some("request"), request.input.is_some()),
        Some(_) => (None, true),
    };
    if !has_input && io::stdin().is_terminal() {
        let mut whole = Arguments::command();
        whole.build();
        let help = name.and_then(|name| whole.find_subcommand(name)).unwrap_or(&whole).clone().render_help();
        writeln!(io::stderr(), "{help}")?;
        return usage("name an input, or pipe a page in");
    }
    let mut text = Vec::new();
    match command {
        None => return convert::run(&convert),
        Some(Command::Check(arguments)) => return check::run(&arguments),
        Some(Command::Request(arguments)) => writeln!(text, "{}", request::compute(&arguments)?)?,
        Some(Command::Dtd { name: BuiltInDtd::Html }) => text = Dtd::html_text().into_bytes(),
        Some(Command::Dtd { name: BuiltInDtd::Icadd }) => text = Dtd::icadd_text().into_bytes(),
        Some(Command::Completions { shell }) => {
            clap_complete::generate(shell, &mut Arguments::command(), "html2x", &mut text);
        }
        Some(Command::Man) => man_page(&mut text)?,
    }
    console::print(&text).map(|()| true)
}

/// One page for the whole command, with a section for each subcommand that has options.
fn man_page(out: &mut Vec<u8>) -> io::Result<()> {
    // An option that -h hides would lose its text here, unless it has a second paragraph.
    let whole = Arguments::command().mut_args(|option| option.hide_short_help(false));
    let man = clap_mangen::Man::new(whole.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    man.render_options_section(out)?;
    for command in whole.get_subcommands() {
        let mut options = Vec::new();
        clap_mangen::Man::new(command.clone().disable_help_flag(true)).render_options_section(&mut options)?;
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        writeln!(out, ".SH \"HTML2X {}\"\n{about}.", command.get_name().to_uppercase())?;
        for line in String::from_utf8_lossy(&options).lines().filter(|line| !line.starts_with(".SH")) {
            writeln!(out, "{line}")?;
        }
    }
    writeln!(
        out,
        ".SH NOTES\n.nf\n{}\n.fi",
        whole.get_after_long_help().unwrap_or_default().to_string().replace('-', "\\-")
    )
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
