//! Messages and the progress bar, both on standard error.

use std::io::{self, ErrorKind, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use hxlab_pipeline::{Monitor, Options};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// Writes a line to standard error. It may quote a user's file, so nothing in it is left for the terminal to obey.
pub(crate) fn say(text: &str) {
    // There is nowhere to report a failure to report.
    let _ = writeln!(io::stderr(), "{}", text.replace(char::is_control, " "));
}

/// Writes to standard output. A closed pipe is not an error.
pub(crate) fn print(bytes: &[u8]) -> Result<()> {
    match io::stdout().write_all(bytes) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}

/// The options that suit this terminal.
pub(crate) fn options() -> Options {
    let mut options = Options::default();
    options.width = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
    options
}

pub(crate) struct Progress {
    bar: ProgressBar,
    started: Instant,
    shown: OnceLock<()>,
}

impl Progress {
    pub(crate) fn new() -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {human_pos}/{human_len} rows, {eta} left");
        Self {
            bar: ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
            started: Instant::now(),
            shown: OnceLock::new(),
        }
    }
}

impl Monitor for Progress {
    fn begin(&self, label: &str, rows: u64) {
        self.bar.reset();
        self.bar.set_length(rows);
        self.bar.set_message(label.replace(char::is_control, " "));
    }

    fn advance(&self, rows: u64) {
        if self.started.elapsed() > PATIENCE {
            // This target draws nothing unless standard error is a terminal.
            self.shown.get_or_init(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.bar.inc(rows);
    }

    fn end(&self) {
        self.bar.finish_and_clear();
    }

    fn message(&self, text: &str) {
        say(text);
    }
}
