//! `-Xlog:selection:output`. Atoll has lines for the tags `gc` and `class+load`, and one level of detail.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::time::SystemTime;

use super::Options;

/// Where the collector's lines go, other than to standard output.
#[derive(Debug, PartialEq)]
pub enum GcLog {
    Stderr,
    File(PathBuf),
}

impl GcLog {
    /// `%p` in the name stands for the process's id, and `%t` for the time.
    pub(super) fn file(name: &str) -> Self {
        let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        let time = now.trim_end_matches('Z').replace('T', "_").replace(':', "-");
        Self::File(name.replace("%p", &std::process::id().to_string()).replace("%t", &time).into())
    }

    /// A file is never emptied: a run adds to it, beginning with a line that says so.
    pub fn open(&self) -> Result<File, String> {
        self.open_and_announce().map_err(|error| match self {
            Self::Stderr => format!("-Xlog: cannot write to standard error: {error}"),
            Self::File(path) => format!("-Xlog: cannot write {}: {error}", path.display()),
        })
    }

    fn open_and_announce(&self) -> io::Result<File> {
        let mut file = match self {
            Self::Stderr => File::from(io::stderr().as_fd().try_clone_to_owned()?),
            Self::File(path) => File::options().append(true).create(true).open(path)?,
        };
        file.write_all(b"[0.000s][gc] Using Atoll\n")?;
        Ok(file)
    }
}

/// The output that `text` starts with. It ends at a colon, unless it is in quotes.
fn output_name(text: &str) -> &str {
    let text = text.strip_prefix("file=").unwrap_or(text);
    let name = match text.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next(),
        None => text.split(':').next(),
    };
    name.unwrap_or_default()
}

impl Options {
    /// Applies `-Xlog:setting`. The decorations and the rotation that may follow the output are not read.
    pub(super) fn log_setting(&mut self, setting: &str) {
        let (selection, rest) = setting.split_once(':').unwrap_or((setting, ""));
        if selection == "disable" {
            self.settings.verbose_gc = false;
            self.settings.verbose_class = false;
            self.gc_log = None;
            return;
        }

        let output = output_name(rest);
        let mut is_honoured = true;
        for selector in selection.split(',') {
            let (tags, level) = selector.split_once('=').unwrap_or((selector, "info"));
            match (tags.trim_end_matches('*'), output) {
                // Atoll has nothing to say at these levels.
                _ if matches!(level, "off" | "error" | "warning") => {}
                ("gc" | "all" | "", "" | "stdout") => self.settings.verbose_gc = true,
                ("gc" | "all" | "", "stderr") => self.gc_log = Some(GcLog::Stderr),
                ("gc" | "all" | "", file) => self.gc_log = Some(GcLog::file(file)),
                ("class+load", "" | "stdout") => self.settings.verbose_class = true,
                // The details of HotSpot's own collectors, and its queue for the log.
                (tags, _) if tags.starts_with("gc+") || tags == "async" => {}
                _ => is_honoured = false,
            }
        }
        if !is_honoured {
            self.ignored.push(format!("-Xlog:{setting}"));
        }
    }
}
