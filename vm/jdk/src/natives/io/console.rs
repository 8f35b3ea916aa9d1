//! `java.io.Console`.

use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use rustix::termios::{LocalModes, OptionalActions, isatty, tcgetattr, tcsetattr};

use super::failure::{Natives, Outcome, io_exception};
use super::handles;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "java/io/Console", io_exception)
        // A terminal has no encoding of its own here, so the library takes the default.
        .constant("encoding", None::<Ref>)
        .add("istty", is_interactive)
        .add("ttyStatus", terminal_streams)
        .add("echo", set_echo);
}

fn is_terminal(thread: &mut Thread, number: i32) -> bool {
    handles::by_number(thread, number).is_ok_and(|stream| stream.fd().is_ok_and(isatty))
}

/// What the earlier updates of JDK 17 ask.
fn is_interactive(thread: &mut Thread) -> Outcome<bool> {
    Ok(is_terminal(thread, 0) && is_terminal(thread, 1))
}

/// What the later ones ask: a mask with bit `n` set if the standard stream `n` is a terminal.
fn terminal_streams(thread: &mut Thread) -> Outcome<i32> {
    let mut mask = 0;
    for number in 0..3 {
        if is_terminal(thread, number) {
            mask |= 1 << number;
        }
    }
    Ok(mask)
}

/// Returns whether typing was echoed before.
fn set_echo(thread: &mut Thread, is_on: bool) -> Outcome<bool> {
    let input = handles::by_number(thread, 0)?;
    let mut settings = tcgetattr(input.fd()?)?;
    let was_on = settings.local_modes.contains(LocalModes::ECHO);
    settings.local_modes.set(LocalModes::ECHO, is_on);
    tcsetattr(input.fd()?, OptionalActions::Now, &settings)?;
    Ok(was_on)
}
