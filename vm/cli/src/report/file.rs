//! A report that an option sends to a file.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::supervisor::Run;

type Render = dyn Fn(&[Run]) -> String;

/// The file is created before the run, so that a wrong path does not cost a whole run.
pub struct ReportFile {
    path: PathBuf,
    file: File,
    render: Box<Render>,
}

impl ReportFile {
    pub fn create(option: &str, path: &Path, render: impl Fn(&[Run]) -> String + 'static) -> Result<Self, String> {
        let file = File::create(path).map_err(|error| format!("{option}: cannot write {}: {error}", path.display()))?;
        Ok(Self { path: path.to_owned(), file, render: Box::new(render) })
    }

    pub fn write(mut self, runs: &[Run]) -> Result<(), String> {
        let written = self.file.write_all((self.render)(runs).as_bytes());
        written.map_err(|error| format!("cannot write {}: {error}", self.path.display()))
    }
}
