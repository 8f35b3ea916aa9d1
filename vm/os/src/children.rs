//! Starting child processes, and which of the host's children are an isolate's.

use std::ffi::OsString;
use std::fs::File;
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use foldhash::HashMap;
use rustix::fs::{Access, FileType, access};
use rustix::io::{fcntl_dupfd_cloexec, retry_on_intr};
use rustix::pipe::{PipeFlags, pipe_with};
use rustix::process::{Pid, WaitId, WaitIdOptions, WaitOptions, waitid, waitpid};

use super::{Descriptor, Errno, Result, errno_of, threads};

/// A program to start, and what it starts with.
pub struct Launch {
    pub program: OsString,
    pub arguments: Vec<OsString>,
    /// `None` for the host's own.
    pub environment: Option<Vec<(OsString, OsString)>>,
    pub folder: Option<PathBuf>,
    /// Standard input, output and error; `None` for a new pipe.
    pub streams: [Option<Arc<Descriptor>>; 3],
    /// Whether standard error goes where standard output does.
    pub merges_errors: bool,
}

/// Carries a child's output to a stream that is no kernel descriptor. The thread that waits for the
/// child does the copying, so the output has arrived when the child is seen to end.
pub struct Relay {
    pub from: Descriptor,
    pub to: Arc<Descriptor>,
}

/// A process that no isolate has adopted yet.
pub struct Child {
    id: Unreaped,
    relays: Vec<Relay>,
}

impl Launch {
    /// Starts the program, and returns our end of each new pipe.
    pub fn start(mut self) -> Result<(Child, [Option<Descriptor>; 3])> {
        let mut ours = [None, None, None];
        let mut theirs = Vec::<OwnedFd>::new();
        let mut relays = Vec::new();
        for (number, stream) in std::mem::take(&mut self.streams).into_iter().enumerate() {
            let end = match stream {
                Some(stream) if stream.is_writer() => {
                    let (from, end) = pipe(number)?;
                    relays.push(Relay { from, to: stream });
                    end
                }
                Some(stream) => match stream.fd() {
                    Ok(fd) => fcntl_dupfd_cloexec(fd, 0)?,
                    // The stream is empty or closed, and has no kernel descriptor.
                    Err(_) => File::options().read(true).write(true).open("/dev/null").map_err(errno_of)?.into(),
                },
                None => {
                    let (our_end, end) = pipe(number)?;
                    ours[number] = Some(our_end);
                    end
                }
            };
            if number == 2 && self.merges_errors {
                theirs.push(fcntl_dupfd_cloexec(&theirs[1], 0)?);
            } else {
                theirs.push(end);
            }
        }

        let program = self.find_program()?;
        let id = match self.spawn(Command::new(&program).arg0(&self.program), &theirs) {
            // A script need not name its interpreter.
            Err(Errno::NOEXEC) => self.spawn(Command::new("/bin/sh").arg(&program), &theirs)?,
            result => result?,
        };
        Ok((Child { id: Unreaped(Some(id)), relays }, ours))
    }

    /// Searches the host's `PATH`, as the JDK does, and not the one that the child will get.
    fn find_program(&self) -> Result<PathBuf> {
        if self.program.as_encoded_bytes().contains(&b'/') {
            return Ok(self.program.clone().into());
        }

        let search_path = std::env::var_os("PATH").unwrap_or_else(|| ":/bin:/usr/bin".into());
        let mut failure = Errno::NOENT;
        for folder in std::env::split_paths(&search_path) {
            let candidate = Path::new(".").join(folder).join(&self.program);
            // A relative candidate starts from the child's working folder.
            let seen_from_here = self.folder.clone().unwrap_or_default().join(&candidate);
            if seen_from_here.is_file() && access(&seen_from_here, Access::EXEC_OK).is_ok() {
                return Ok(candidate);
            } else if seen_from_here.exists() {
                failure = Errno::ACCESS;
            }
        }
        Err(failure)
    }

    fn spawn(&self, command: &mut Command, streams: &[OwnedFd]) -> Result<Pid> {
        let stream = |number: usize| fcntl_dupfd_cloexec(&streams[number], 0);
        command.args(&self.arguments).stdin(stream(0)?).stdout(stream(1)?).stderr(stream(2)?);
        if let Some(environment) = &self.environment {
            command.env_clear().envs(environment.iter().cloned());
        }
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        let child = command.spawn().map_err(errno_of)?;
        Ok(Pid::from_child(&child))
    }
}

/// Our end and the child's of a pipe for its stream `number`.
fn pipe(number: usize) -> Result<(Descriptor, OwnedFd)> {
    let (reader, writer) = pipe_with(PipeFlags::CLOEXEC)?;
    let (ours, theirs) = if number == 0 { (writer, reader) } else { (reader, writer) };
    Ok((Descriptor::of_file(ours, FileType::Fifo), theirs))
}

/// A child whose exit status has not been collected.
struct Unreaped(Option<Pid>);

impl Drop for Unreaped {
    /// A child outlives its isolate as it would a JVM, but must not stay a zombie for the host's life.
    fn drop(&mut self) {
        if let Some(id) = self.0
            && matches!(waitpid(Some(id), WaitOptions::NOHANG), Ok(None))
        {
            // Without a thread for it, the zombie stays.
            let _ = threads::spawn(c"orphan reaper", 64 << 10, move || {
                let _ = retry_on_intr(|| waitpid(Some(id), WaitOptions::empty()));
            });
        }
    }
}

/// An isolate's child processes, by process id.
#[derive(Default)]
pub struct Children(HashMap<i64, Child>);

impl Children {
    /// Returns the process id.
    pub fn adopt(&mut self, child: Child) -> i32 {
        let id = Pid::as_raw(child.id.0);
        self.0.insert(id.into(), child);
        id
    }

    /// The kernel's id and the relays of a child of this isolate. The relays are given out once.
    pub fn watch(&mut self, id: i64) -> Option<(Pid, Vec<Relay>)> {
        let child = self.0.get_mut(&id)?;
        let process = child.id.0?;
        Some((process, std::mem::take(&mut child.relays)))
    }

    /// A child's exit status as a shell gives it; `None` while it runs. If `reaps`, its id is then free.
    pub fn exit_status(&mut self, id: i64, reaps: bool) -> Result<Option<i32>> {
        const SIGNALLED: i32 = 0x80;
        let child = self.0.get_mut(&id).ok_or(Errno::CHILD)?;
        let process = child.id.0.ok_or(Errno::CHILD)?;
        let mut options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG;
        if !reaps {
            options |= WaitIdOptions::NOWAIT;
        }
        let Some(status) = waitid(WaitId::Pid(process), options)? else { return Ok(None) };

        if reaps {
            // The id may now go to another process, so dropping the child must not wait for it.
            child.id.0 = None;
            self.0.remove(&id);
        }
        match status.terminating_signal() {
            Some(signal) => Ok(Some(SIGNALLED + signal)),
            None => Ok(status.exit_status()),
        }
    }
}
