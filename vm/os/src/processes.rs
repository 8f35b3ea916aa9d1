//! What `/proc` says of the machine's processes. One that has gone is simply not found.

use std::fs;
use std::os::unix::fs::MetadataExt;

use rustix::param::clock_ticks_per_second;

pub struct Status {
    pub parent: i64,
    /// In milliseconds since 1970. With the id, it names a process for good.
    pub start: i64,
    pub processor_nanos: i64,
}

pub struct Identity {
    pub user: u32,
    pub program: Option<String>,
    /// With the name that it was started under first.
    pub arguments: Vec<String>,
}

pub struct Processes {
    boot_millis: i64,
}

impl Default for Processes {
    fn default() -> Self {
        Self::new()
    }
}

impl Processes {
    pub fn new() -> Self {
        let text = fs::read_to_string("/proc/stat").unwrap_or_default();
        let seconds = text.lines().find_map(|line| line.strip_prefix("btime ")?.parse::<i64>().ok());
        Self { boot_millis: seconds.unwrap_or(0) * 1000 }
    }

    pub fn status(&self, id: i64) -> Option<Status> {
        // The fields' numbers in proc(5).
        const FIRST_AFTER_NAME: usize = 3;
        const PARENT: usize = 4;
        const USER_TICKS: usize = 14;
        const SYSTEM_TICKS: usize = 15;
        const START_TICKS: usize = 22;

        let bytes = fs::read(format!("/proc/{id}/stat")).ok()?;
        let text = String::from_utf8_lossy(&bytes);
        // The second field is a name in brackets, which may hold anything.
        let fields: Vec<_> = text.rsplit_once(')')?.1.split_whitespace().collect();
        let field = |number: usize| fields.get(number - FIRST_AFTER_NAME)?.parse::<i64>().ok();
        let ticks_per_second = clock_ticks_per_second() as i64;

        Some(Status {
            parent: field(PARENT)?,
            start: self.boot_millis + field(START_TICKS)? * 1000 / ticks_per_second,
            processor_nanos: (field(USER_TICKS)? + field(SYSTEM_TICKS)?) * (1_000_000_000 / ticks_per_second),
        })
    }

    pub fn all(&self) -> impl Iterator<Item = (i64, Status)> {
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        ids.filter_map(|id| Some((id, self.status(id)?)))
    }
}

pub fn identity(id: i64) -> Option<Identity> {
    let line = fs::read(format!("/proc/{id}/cmdline")).ok()?;
    Some(Identity {
        user: fs::metadata(format!("/proc/{id}")).ok()?.uid(),
        program: fs::read_link(format!("/proc/{id}/exe")).ok().map(|path| path.to_string_lossy().into_owned()),
        arguments: String::from_utf8_lossy(&line).split_terminator('\0').map(String::from).collect(),
    })
}
