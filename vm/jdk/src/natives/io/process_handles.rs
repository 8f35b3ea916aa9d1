//! `java.lang.ProcessHandleImpl`. A start time goes with each id, since ids are used again; 0 matches any.

use atoll_core::binding::Field;
use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os::processes::{self, Processes, Status};
use atoll_os::users;
use rustix::process::{Signal, kill_process};

use super::failure::{Natives, Outcome, caught, internal_error};
use super::{buffer, gate};
use crate::java;
use crate::natives::Registry;

const NOT_FOUND: i64 = -1;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "java/lang/ProcessHandleImpl", internal_error)
        .nothing(&["initNative"])
        .add("getCurrentPid0", |_: &mut Thread| Ok(i64::from(std::process::id())))
        .add("isAlive0", |thread: &mut Thread, id: i64| {
            Ok(status(thread, id, 0)?.map_or(NOT_FOUND, |status| status.start))
        })
        .add("parent0", |thread: &mut Thread, id: i64, start: i64| {
            Ok(status(thread, id, start)?.map_or(NOT_FOUND, |status| status.parent))
        })
        .add("getProcessPids0", list)
        .add("destroy0", destroy);
    Natives::of(registry, "java/lang/ProcessHandleImpl$Info", internal_error)
        .nothing(&["initIDs"])
        .add("info0", describe);
}

fn status(thread: &mut Thread, id: i64, start: i64) -> Outcome<Option<Status>> {
    let status = thread.blocking(|| Processes::new().status(id))?;
    Ok(status.filter(|status| start == 0 || start == status.start))
}

/// Lists the children of `parent`, or all processes for 0. Returns their count, even if not all fit.
fn list(thread: &mut Thread, parent: i64, ids: Ref, parents: Option<Ref>, starts: Option<Ref>) -> Outcome<i32> {
    let all = thread.blocking(|| Processes::new().all().collect::<Vec<_>>())?;
    let found = all.iter().filter(|(_, status)| parent == 0 || status.parent == parent);
    let rows: Vec<_> = found.map(|(id, status)| [*id, status.parent, status.start]).collect();
    let room = thread.range.length(ids) as usize;
    for (column, array) in [Some(ids), parents, starts].into_iter().enumerate() {
        if let Some(array) = array {
            buffer::fill(thread, array, rows.iter().take(room).map(|row| row[column]))?;
        }
    }
    Ok(rows.len() as i32)
}

fn destroy(thread: &mut Thread, id: i64, start: i64, forcibly: bool) -> Outcome<bool> {
    let Ok(process) = caught(gate::process(thread, id))? else { return Ok(false) };
    let signal = if forcibly { Signal::KILL } else { Signal::TERM };
    Ok(status(thread, id, start)?.is_some() && kill_process(process, signal).is_ok())
}

fn set_text(thread: &mut Thread, info: Ref, field: Field<Ref>, text: Option<&str>) -> Outcome<()> {
    let string = match text {
        Some(text) => Some(thread.new_string(text)?),
        None => None,
    };
    Ok(thread.set_field(info, field, string)?)
}

fn describe(thread: &mut Thread, this: Ref, id: i64) -> Outcome<()> {
    let Some(status) = status(thread, id, 0)? else { return Ok(()) };
    thread.set_field(this, java::ProcessInfo::startTime, status.start)?;
    thread.set_field(this, java::ProcessInfo::totalTime, status.processor_nanos)?;

    let Some(identity) = thread.blocking(|| processes::identity(id))? else { return Ok(()) };
    let user = thread.blocking(|| users::user_by_id(identity.user))?.ok().flatten();
    let user_name = user.as_ref().map(|user| String::from_utf8_lossy(&user.name));
    set_text(thread, this, java::ProcessInfo::user, user_name.as_deref())?;
    set_text(thread, this, java::ProcessInfo::command, identity.program.as_deref())?;

    // The command line starts with the program's real path, not the name that it was started under.
    let mut words = identity.arguments;
    if let Some(first) = words.first_mut()
        && let Some(program) = identity.program
    {
        *first = program;
    }
    let command_line = if words.is_empty() { None } else { Some(words.join(" ")) };
    set_text(thread, this, java::ProcessInfo::commandLine, command_line.as_deref())?;
    if words.len() > 1 {
        let arguments = thread.new_string_array(&words[1..])?;
        thread.set_field(this, java::ProcessInfo::arguments, arguments)?;
    }
    Ok(())
}
