//! Standard output and standard error: results, messages, the progress bar and the summary.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use html2x::archive::Input;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::batch::printable;

/// A shorter run shows no bar, and pays nothing for one.
const PATIENCE: Duration = Duration::from_millis(400);
const WITH_TOTAL: &str = "{prefix} [{wide_bar}] {bytes}/{total_bytes}  {bytes_per_sec}  {eta} left";
const WITHOUT_TOTAL: &str = "{prefix} {bytes}  {bytes_per_sec}  {elapsed}";

pub(super) fn print(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).context("cannot write standard output")
}

/// A message that cannot be written has nowhere else to go, and is no reason to stop.
pub(super) fn tell(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

/// A warning about a path that the user named.
pub(super) fn warn(path: &Path, warning: &str) {
    tell(&(printable(&format!("html2x: {}: warning: {warning}", path.display())) + "\n"));
}

pub(super) fn has_colour() -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
    io::stderr().is_terminal() && !is_refused
}

/// `3 pages`, or `1 page`.
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Follows one pass over the inputs.
pub(super) struct Progress<'a> {
    verb: &'static str,
    inputs: &'a [Input],
    position: Arc<AtomicU64>,
    /// When the bar is to appear, if it ever is.
    due: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl<'a> Progress<'a> {
    pub(super) fn new(verb: &'static str, inputs: &'a [Input], position: Arc<AtomicU64>, is_wanted: bool) -> Self {
        let due = (is_wanted && io::stderr().is_terminal()).then(|| Instant::now() + PATIENCE);
        Self { verb, inputs, position, due, bar: None }
    }

    pub(super) fn update(&mut self) {
        if self.due.take_if(|due| Instant::now() >= *due).is_some() {
            let total: Option<u64> = self.inputs.iter().map(Input::total_size).sum();
            let style = ProgressStyle::with_template(if total.is_some() { WITH_TOTAL } else { WITHOUT_TOTAL });
            self.bar = style.ok().map(|style| {
                let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
                    .with_prefix(self.verb)
                    .with_style(style.progress_chars("=> "))
                    .with_position(self.position.load(Ordering::Relaxed));
                // What was read before the bar appeared must not count towards the rate.
                bar.tick();
                bar.reset_eta();
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar
            });
        } else if let Some(bar) = &self.bar {
            bar.set_position(self.position.load(Ordering::Relaxed));
        }
    }

    /// Shows messages above the bar, and moves the bar on.
    pub(super) fn tell(&mut self, messages: &str) {
        match &self.bar {
            _ if messages.is_empty() => {}
            Some(bar) => bar.suspend(|| tell(messages)),
            None => tell(messages),
        }
        self.update();
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
