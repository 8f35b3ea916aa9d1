//! Runs a command to its end, and explains a result that is not the expected one.

use std::ffi::OsStr;
use std::fmt;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use similar::TextDiff;
use wait_timeout::ChildExt;

/// Only there to end a hang: no test may depend on how fast the machine is.
const TIMEOUT: Duration = Duration::from_secs(300);
/// How much of a stream or a diff a failure shows.
const SHOWN_LINES: usize = 60;

/// A command that has not started yet.
#[must_use]
pub struct Run {
    command: Command,
    stdin: Stdio,
    /// An option that follows the first argument, if that is a command which runs Java code.
    pub(crate) mode: Option<String>,
}

/// What a command did.
pub struct Finished {
    command: String,
    /// `None` if it was killed for taking too long.
    status: Option<ExitStatus>,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
    /// From its start to its end.
    pub elapsed: Duration,
}

impl Run {
    /// A run of any program.
    pub fn new(program: &Path) -> Self {
        let mut command = Command::new(program);
        for setting in ["CLASSPATH", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"] {
            command.env_remove(setting);
        }
        Self { command, stdin: Stdio::null(), mode: None }
    }

    /// The program that it runs.
    pub fn program_path(&self) -> &Path {
        self.command.get_program().as_ref()
    }

    /// Adds an argument.
    pub fn arg(mut self, arg: impl AsRef<OsStr>) -> Self {
        let is_launch = ["run", "host", "check"].iter().any(|&command| arg.as_ref() == command);
        self.command.arg(arg);
        if let Some(mode) = self.mode.take()
            && is_launch
        {
            self.command.arg(mode);
        }
        self
    }

    /// Adds arguments.
    pub fn args(self, args: impl IntoIterator<Item: AsRef<OsStr>>) -> Self {
        args.into_iter().fold(self, Self::arg)
    }

    /// Adds a class path and a main class.
    pub fn program(self, class_path: &Path, main: &str) -> Self {
        self.arg("-cp").arg(class_path).arg(main)
    }

    /// Has `bash` start the command, after a `prelude` such as `ulimit -f 1; exec`. This comes before any argument.
    pub fn after_shell(self, prelude: &str) -> Self {
        let script = format!("{prelude} \"$0\" \"$@\"");
        let shell = Self::new("bash".as_ref()).arg("-c").arg(script).arg(self.command.get_program());
        Self { mode: self.mode, ..shell }
    }

    /// Sets an environment variable.
    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    /// Sets the working folder.
    pub fn current_dir(mut self, folder: &Path) -> Self {
        self.command.current_dir(folder);
        self
    }

    /// Sets all of standard input, which is otherwise empty.
    pub fn stdin(self, bytes: &[u8]) -> Self {
        let mut file = tempfile::tempfile().expect("a temporary file");
        file.write_all(bytes).and_then(|()| file.rewind()).expect("a writable temporary file");
        Self { stdin: file.into(), ..self }
    }

    /// Starts the command with a pipe for its standard output, and leaves it to the caller.
    pub fn spawn(mut self) -> Child {
        self.command.stdin(self.stdin).stdout(Stdio::piped()).stderr(Stdio::null());
        self.command.spawn().unwrap_or_else(|error| panic!("cannot start {:?}: {error}", self.command))
    }

    /// Runs the command, which must exit with 0.
    #[track_caller]
    pub fn succeed(self) -> Finished {
        self.finish().exited_with(0)
    }

    /// Runs the command, which must exit by itself and without a Rust panic.
    #[track_caller]
    pub fn finish(mut self) -> Finished {
        let words: Vec<_> = [self.command.get_program()].into_iter().chain(self.command.get_args()).collect();
        let command = words.join(" ".as_ref()).to_string_lossy().into_owned();
        // Unlike pipes, files never fill up, so nothing has to read them meanwhile.
        let [stdout, stderr] = [(); 2].map(|()| tempfile::tempfile().expect("a temporary file"));
        let share = |file: &File| file.try_clone().expect("a spare file descriptor");
        self.command.stdin(self.stdin).stdout(share(&stdout)).stderr(share(&stderr));

        let start = Instant::now();
        let mut child = self.command.spawn().unwrap_or_else(|error| panic!("cannot start {command}: {error}"));
        let status = child.wait_timeout(TIMEOUT).expect("a child to wait for");
        let elapsed = start.elapsed();
        if status.is_none() {
            child.kill().and_then(|()| child.wait()).expect("a child to kill");
        }
        let finished = Finished { command, status, stdout: contents(stdout), stderr: contents(stderr), elapsed };
        assert!(!finished.stderr.contains("panicked at"), "a Rust panic\n{finished}");
        assert!(status.is_some_and(|status| status.code().is_some()), "no exit\n{finished}");
        finished
    }
}

impl Finished {
    /// Its exit status.
    pub fn code(&self) -> i32 {
        self.status.and_then(|status| status.code()).expect("`finish` returns only after an exit")
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn exited_with(self, code: i32) -> Self {
        assert!(self.code() == code, "expected exit status {code}\n{self}");
        self
    }

    /// Asserts all of standard output.
    #[track_caller]
    pub fn assert_stdout(&self, expected: &str) {
        assert!(self.stdout == expected, "{}\n{}", diff(expected, &self.stdout), self.summary());
    }

    fn summary(&self) -> String {
        let status = self.status.map_or_else(|| format!("killed after {TIMEOUT:?}"), |status| status.to_string());
        format!("$ {}\n{status}\n--- start of standard error\n{}", self.command, head(&self.stderr))
    }
}

impl fmt::Display for Finished {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<_> = self.stdout.lines().collect();
        let tail = lines[lines.len().saturating_sub(SHOWN_LINES)..].join("\n");
        write!(f, "{}\n--- end of standard output\n{tail}", self.summary())
    }
}

/// Asserts that two texts are equal, and shows a diff if they are not.
#[track_caller]
pub fn assert_same_text(expected: &str, actual: &str) {
    assert!(expected == actual, "{}", diff(expected, actual));
}

fn diff(expected: &str, actual: &str) -> String {
    head(&TextDiff::from_lines(expected, actual).unified_diff().header("expected", "actual").to_string())
}

fn head(text: &str) -> String {
    text.lines().take(SHOWN_LINES).collect::<Vec<_>>().join("\n")
}

fn contents(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).expect("a readable temporary file");
    String::from_utf8_lossy(&bytes).into_owned()
}
