//! A report that an option sends to a file.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::measure::Measurement;
use crate::process::Inherited;
use crate::supervisor::Run;

type Render = dyn Fn(&[Run], Option<&Measurement>) -> String;

/// The file is opened before the run, so that a wrong path does not cost a whole run. It is emptied only afterwards,
/// so that a launch that fails does not cost the earlier report.
pub struct ReportFile {
    path: PathBuf,
    file: File,
    render: Box<Render>,
}

impl ReportFile {
    pub fn open(
        option: &str,
        path: &Path,
        render: impl Fn(&[Run], Option<&Measurement>) -> String + 'static,
    ) -> Result<Self, String> {
        let file = File::options().append(true).create(true).open(path);
        let file = file.map_err(|error| format!("{option}: cannot write {}: {error}", path.display()))?;
        Ok(Self { path: path.to_owned(), file, render: Box::new(render) })
    }

    pub fn write(mut self, runs: &[Run], measured: Option<&Measurement>, inherited: &Inherited) -> Result<(), String> {
        let report = (self.render)(runs, measured);
        self.replace_contents(&report, inherited)
            .map_err(|error| format!("cannot write {}: {error}", self.path.display()))
    }

    fn replace_contents(&mut self, report: &str, inherited: &Inherited) -> io::Result<()> {
        // A pipe has no length to set, and a file that the shell has opened may hold the program's output, or a log.
        let metadata = self.file.metadata()?;
        if metadata.is_file() && !inherited.contains(&metadata) {
            self.file.set_len(0)?;
        }
        self.file.write_all(report.as_bytes())
    }
}
