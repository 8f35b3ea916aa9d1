//! A report that an option sends to a file.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::supervisor::Run;

type Render = dyn Fn(&[Run]) -> String;

/// The file is opened before the run, so that a wrong path does not cost a whole run. It is emptied only afterwards,
/// so that a launch that fails does not cost the earlier report.
pub struct ReportFile {
    path: PathBuf,
    file: File,
    render: Box<Render>,
}

impl ReportFile {
    pub fn open(option: &str, path: &Path, render: impl Fn(&[Run]) -> String + 'static) -> Result<Self, String> {
        let file = File::options().append(true).create(true).open(path);
        let file = file.map_err(|error| format!("{option}: cannot write {}: {error}", path.display()))?;
        Ok(Self { path: path.to_owned(), file, render: Box::new(render) })
    }

    pub fn write(mut self, runs: &[Run]) -> Result<(), String> {
        let written = self.replace_contents(&(self.render)(runs));
        written.map_err(|error| format!("cannot write {}: {error}", self.path.display()))
    }

    fn replace_contents(&mut self, report: &str) -> io::Result<()> {
        // A pipe has no length to set, and a standard stream may be a file that holds the program's output.
        let metadata = self.file.metadata()?;
        if metadata.is_file() && !is_standard_stream(&metadata) {
            self.file.set_len(0)?;
        }
        self.file.write_all(report.as_bytes())
    }
}

fn is_standard_stream(file: &Metadata) -> bool {
    let streams = ["/dev/stdout", "/dev/stderr"].into_iter().filter_map(|path| std::fs::metadata(path).ok());
    streams.map(|stream| (stream.dev(), stream.ino())).any(|stream| stream == (file.dev(), file.ino()))
}
