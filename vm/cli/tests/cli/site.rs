//! A scratch folder to run the binary in, with a cache of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use atoll_vm::Jdk;
use tempfile::TempDir;

pub const ATOLL: &str = env!("CARGO_BIN_EXE_atoll");

pub struct Site(TempDir);

#[derive(Debug)]
pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Site {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    /// Writes a source file whose `main` has this body.
    pub fn program(&self, file: &str, body: &str) {
        let class = Path::new(file).file_stem().unwrap().display();
        let main = format!("public static void main(String[] args) throws Exception {{ {body} }}");
        self.write(file, format!("public class {class} {{ {main} }}"));
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A command whose arguments are the words of `line`.
    pub fn command(&self, program: impl AsRef<Path>, line: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(line.split_whitespace()).current_dir(&self.0).stdin(Stdio::null());
        command.env("XDG_CACHE_HOME", self.path("cache"));
        for variable in ["CLASSPATH", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn atoll(&self, line: &str) -> Finished {
        finish(&mut self.command(ATOLL, line))
    }

    /// Runs one of the JDK's tools, which must succeed.
    pub fn jdk_tool(&self, name: &str, line: &str) {
        finish(&mut self.command(Jdk::find(None).unwrap().home().join("bin").join(name), line)).expect(0);
    }
}

pub fn finish(command: &mut Command) -> Finished {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = output.status.code().unwrap_or_else(|| panic!("{output:?}"));
    Finished { status, stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

impl Finished {
    #[track_caller]
    pub fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn says(self, message: &str) -> Self {
        assert!(self.stderr.contains(message), "no `{message}` in {self:#?}");
        self
    }
}
