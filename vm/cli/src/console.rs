//! The command's own output. `println!` would panic on a closed pipe.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::failure::Failure;

/// One of the process's two output streams.
#[derive(Clone, Copy, Debug)]
pub enum Console {
    Stdout,
    Stderr,
}

impl Write for Console {
    /// Writes all of `bytes` with nothing in between, even if both streams lead to one pipe.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut stdout = io::stdout().lock();
        let mut stderr = io::stderr().lock();
        match self {
            Self::Stdout => {
                stdout.write_all(bytes)?;
                stdout.flush()?;
            }
            Self::Stderr => stderr.write_all(bytes)?,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a result to standard output. A reader that has gone, like `head`, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    match Console::Stdout.write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Launch(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a message to standard error. If that fails, there is nowhere left to say so.
pub fn tell(text: &str) {
    let _ = Console::Stderr.write_all(text.as_bytes());
}

/// Whether standard output is a terminal whose user has nothing against colour.
pub fn takes_colour() -> bool {
    let is_declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    io::stdout().is_terminal() && !is_declined && std::env::var_os("TERM").is_some_and(|kind| kind != "dumb")
}

/// A line on standard error that says what is going on, and how many of its `steps` are done. It shows only on
/// a terminal, has no colour, and goes when it is dropped.
pub fn progress(doing: String, steps: Option<usize>) -> ProgressBar {
    let layout = if steps.is_some() { "{msg} [{bar:20}] {pos}/{len}" } else { "{msg} {elapsed}" };
    let style = ProgressStyle::with_template(layout).expect("both layouts are valid").progress_chars("=> ");
    let line = ProgressBar::new(steps.unwrap_or(0) as u64).with_style(style).with_message(doing);
    if !line.is_hidden() {
        line.enable_steady_tick(Duration::from_millis(200));
    }
    line.with_finish(ProgressFinish::AndClear)
}
