//! The standard streams of hosted applications: their own files, or the console with a name on each line.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use atoll_vm::{App, Input, Output};

use crate::application::Application;
use crate::console::Console;

/// A longer line is broken, so that an application cannot fill the host's memory with one.
const LONGEST_LINE: usize = 64 << 10;

/// One application's streams, for all its runs.
pub struct Streams {
    stdin: Option<PathBuf>,
    stdout: Sink,
    stderr: Sink,
}

enum Sink {
    Console(Console),
    File(File),
    Nowhere,
}

impl Streams {
    /// Creates or empties the application's output files. Without one, its standard output goes to `console`.
    pub fn open(application: &Application, console: Console) -> Result<Self, String> {
        let sink = |path: &Option<PathBuf>, console| match path {
            None => Ok(Sink::Console(console)),
            Some(path) => open_log(path).map(Sink::File).map_err(|error| {
                format!("cannot write the output of `{}` to {}: {error}", application.name, path.display())
            }),
        };
        let redirects = &application.redirects;
        let stdout = sink(&redirects.stdout, console)?;
        let stderr = sink(&redirects.stderr, Console::Stderr)?;
        Ok(Self { stdin: redirects.stdin.clone(), stdout, stderr })
    }

    /// The application's input file, if it has one, and no output.
    pub fn muted(application: &Application) -> Self {
        Self { stdin: application.redirects.stdin.clone(), stdout: Sink::Nowhere, stderr: Sink::Nowhere }
    }

    /// Gives one run its streams. Each run reads its input from the start.
    pub fn connect(&self, app: &mut App) -> Result<(), String> {
        let output = |sink: &Sink| match sink {
            Sink::Console(console) => Ok(Output::Writer(Box::new(NamedLines::new(&app.name, *console)))),
            Sink::File(file) => {
                file.try_clone().map(Output::File).map_err(|error| format!("cannot open its output: {error}"))
            }
            Sink::Nowhere => Ok(Output::Writer(Box::new(io::sink()))),
        };
        let stdout = output(&self.stdout)?;
        let stderr = output(&self.stderr)?;
        app.stdout = stdout;
        app.stderr = stderr;

        app.stdin = match &self.stdin {
            None => Input::Empty,
            Some(path) => {
                let file = File::open(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
                Input::File(file)
            }
        };
        Ok(())
    }
}

/// Opens a file for appending, so that streams, copies and restarts that share it overwrite nothing.
fn open_log(path: &Path) -> io::Result<File> {
    let file = File::options().create(true).append(true).open(path)?;
    if file.metadata()?.is_file() {
        file.set_len(0)?;
    }
    Ok(file)
}

/// Passes on whole lines only, each in one write and after `[name] `.
struct NamedLines<W: Write> {
    sink: W,
    /// The prefix, then the line so far.
    line: Vec<u8>,
    prefix_length: usize,
}

impl<W: Write> NamedLines<W> {
    fn new(name: &str, sink: W) -> Self {
        let line = format!("[{name}] ").into_bytes();
        Self { sink, prefix_length: line.len(), line }
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.line.push(b'\n');
        let written = self.sink.write_all(&self.line);
        self.line.truncate(self.prefix_length);
        written
    }

    /// Adds `text`, which has no line feed, and breaks it where the line is full.
    fn extend_line(&mut self, text: &[u8]) -> io::Result<()> {
        let length = self.line.len() - self.prefix_length;
        if length + text.len() <= LONGEST_LINE {
            self.line.extend_from_slice(text);
            return Ok(());
        }

        for &byte in text {
            if self.is_full_before(byte) {
                self.end_line()?;
            }
            self.line.push(byte);
        }
        Ok(())
    }

    /// Whether the line must end before `byte`. It may run three bytes over to finish a UTF-8 character.
    fn is_full_before(&self, byte: u8) -> bool {
        let continues_character = byte & 0xc0 == 0x80;
        let limit = if continues_character { LONGEST_LINE + 3 } else { LONGEST_LINE };
        self.line.len() - self.prefix_length >= limit
    }
}

impl<W: Write> Write for NamedLines<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            match piece.strip_suffix(b"\n") {
                Some(text) => {
                    self.extend_line(text)?;
                    self.end_line()?;
                }
                None => self.extend_line(piece)?,
            }
        }
        Ok(bytes.len())
    }

    /// Keeps an unfinished line back: another application's output would run into it.
    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

impl<W: Write> Drop for NamedLines<W> {
    fn drop(&mut self) {
        if self.line.len() > self.prefix_length {
            // The application has ended, so nobody is left to hear of an error.
            let _ = self.end_line();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(pieces: &[&str]) -> String {
        let mut output = Vec::new();
        let mut lines = NamedLines::new("a", &mut output);
        for piece in pieces {
            lines.write_all(piece.as_bytes()).unwrap();
            lines.flush().unwrap();
        }
        drop(lines);
        String::from_utf8(output).unwrap()
    }

    #[test]
    fn pieces_are_joined_into_lines_and_the_last_is_finished() {
        assert_eq!(named(&["o", "ne\n\ntw", "o\nlast"]), "[a] one\n[a] \n[a] two\n[a] last\n");
        assert_eq!(named(&["done\n"]), "[a] done\n");
    }

    #[test]
    fn an_endless_line_is_broken_between_characters() {
        let endless = "€".repeat(LONGEST_LINE);
        let output = named(&[&endless]);
        let lines = Vec::from_iter(output.lines().map(|line| line.strip_prefix("[a] ").unwrap()));
        assert!(lines.iter().all(|line| line.len() <= LONGEST_LINE + 3));
        assert_eq!(lines.concat(), endless);
    }
}
