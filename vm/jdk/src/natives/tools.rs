//! What RMI and the JDK's monitoring tools ask of a VM.

use std::time::Duration;

use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;

use super::Registry;
use crate::java;
use crate::program::Program;

pub fn register(registry: &mut Registry) {
    registry.class("sun/rmi/transport/GC").add("maxObjectInspectionAge", millis_since_collection);
    // No tool reads the counters from outside, so each is an ordinary buffer.
    registry
        .class("jdk/internal/perf/Perf")
        .nothing(&["registerNatives"])
        .add("createLong", create_long)
        .add("createByteArray", create_bytes)
        .add("highResCounter", |thread: &mut Thread, _: Ref| Ok(thread.uptime().as_nanos() as i64))
        .constant("highResFrequency", Duration::from_secs(1).as_nanos() as i64);
    registry
        .class("jdk/internal/vm/VMSupport")
        .add("initAgentProperties", describe_command)
        // Tools look here whatever `java.io.tmpdir` says.
        .add("getVMTemporaryDirectory", |thread: &mut Thread| thread.new_string("/tmp"));
}

/// RMI asks for a collection if there has been none for long, so that it learns of unused remote references.
fn millis_since_collection(thread: &mut Thread) -> Result<i64> {
    let age = thread.state.references().last_published.map_or(Duration::MAX, |time| time.elapsed());
    Ok(age.min(thread.uptime()).as_millis() as i64)
}

fn create_long(thread: &mut Thread, _: Ref, _name: Ref, _variability: i32, _units: i32, value: i64) -> Result<Ref> {
    thread.in_lasting_area(|thread| {
        let array = thread.new_byte_array(&value.to_ne_bytes())?;
        wrap(thread, array)
    })
}

fn create_bytes(
    thread: &mut Thread,
    _: Ref,
    _name: Ref,
    _variability: i32,
    _units: i32,
    value: Ref,
    length: i32,
) -> Result<Ref> {
    thread.in_lasting_area(|thread| {
        let array: Ref = thread.call_static(java::Arrays::copyOf, (value, length))?;
        wrap(thread, array)
    })
}

fn wrap(thread: &mut Thread, array: Ref) -> Result<Ref> {
    thread.call_static(java::ByteBuffer::wrap, (array,))
}

/// Puts the command line into `properties`. No flags come from a settings file.
fn describe_command(thread: &mut Thread, properties: Ref) -> Result<Ref> {
    let program = Program::of(thread);
    let entries = [
        ("sun.java.command", program.command()),
        ("sun.jvm.args", program.options().join(" ")),
        ("sun.jvm.flags", String::new()),
    ];
    for (key, value) in entries {
        let key = thread.new_string(key)?;
        let value = thread.new_string(&value)?;
        thread.call_virtual(properties, java::Properties::put, (key, value))?;
    }
    Ok(properties)
}
