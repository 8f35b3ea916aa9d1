//! `sun.nio.fs.LinuxNativeDispatcher`, which reads the table of mounted file systems.

use atoll_core::object::limits;
use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os::Errno;

use super::failure::{Natives, Outcome, unix_exception};
use super::unix_files::DISPATCHER;
use crate::java;
use crate::natives::Registry;

const END: i32 = -1;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "sun/nio/fs/LinuxNativeDispatcher", unix_exception)
        .nothing(&["init"])
        .add("setmntent0", open)
        .add("getmntent0", next_entry)
        .add("endmntent", close);
    Natives::of(registry, DISPATCHER, unix_exception).add("getlinelen", next_length).add("rewind", rewind);
}

fn open(thread: &mut Thread, path: i64, _mode: i64) -> Outcome<i64> {
    // The library asks for nothing else, and any other file would have to pass the gate.
    let path = thread.state.os().memory.c_string(path)?;
    let path = ["/etc/mtab", "/proc/mounts"].into_iter().find(|known| known.as_bytes() == path).ok_or(Errno::ACCESS)?;

    let text = thread.blocking(|| std::fs::read(path))??;
    let charge = limits::reserve_native(thread, text.len() as u64, "the table of mounts")?;
    let is_entry = |line: &&[u8]| !line.is_empty() && !line.starts_with(b"#");
    let lines = text.split(|&byte| byte == b'\n').filter(is_entry).map(Vec::from).collect();
    Ok(thread.state.os_mut().mount_tables.insert((lines, 0, charge)))
}

fn close(thread: &mut Thread, handle: i64) -> Outcome<()> {
    thread.state.os_mut().mount_tables.remove(handle).ok_or(Errno::BADF)?;
    Ok(())
}

fn rewind(thread: &mut Thread, handle: i64) -> Outcome<()> {
    let (_, lines_read, _) = thread.state.os_mut().mount_tables.get_mut(handle).ok_or(Errno::BADF)?;
    *lines_read = 0;
    Ok(())
}

fn next_line(thread: &mut Thread, handle: i64) -> Outcome<Option<Vec<u8>>> {
    let (lines, lines_read, _) = thread.state.os_mut().mount_tables.get_mut(handle).ok_or(Errno::BADF)?;
    let Some(line) = lines.get(*lines_read) else { return Ok(None) };
    *lines_read += 1;
    Ok(Some(line.clone()))
}

/// Skips a line, and returns its length with the line feed.
fn next_length(thread: &mut Thread, handle: i64) -> Outcome<i32> {
    Ok(next_line(thread, handle)?.map_or(END, |line| line.len() as i32 + 1))
}

/// Undoes the octal escapes that stand for spaces and the like.
fn unescape(mut field: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    loop {
        let (byte, rest) = match field {
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', rest @ ..] => {
                ((high & 7) << 6 | (middle & 7) << 3 | low & 7, rest)
            }
            [byte, rest @ ..] => (*byte, rest),
            [] => return bytes,
        };
        bytes.push(byte);
        field = rest;
    }
}

fn next_entry(thread: &mut Thread, handle: i64, entry: Ref, _scratch: i64, _scratch_length: i32) -> Outcome<i32> {
    let Some(line) = next_line(thread, handle)? else { return Ok(END) };
    let mut fields = line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty());
    for name in [
        java::UnixMountEntry::name,
        java::UnixMountEntry::dir,
        java::UnixMountEntry::fstype,
        java::UnixMountEntry::opts,
    ] {
        let value = thread.new_byte_array(&unescape(fields.next().unwrap_or_default()))?;
        thread.set_field(entry, name, value)?;
    }
    Ok(0)
}
