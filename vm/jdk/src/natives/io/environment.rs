//! What the library asks about its surroundings: variables, the user, the time zone and the JDK's image.

use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::sync::Arc;

use atoll_classfile::descriptor::BasicType;
use atoll_core::object::classes;
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;
use atoll_os::system;
use rustix::process::{getegid, geteuid, getgid, getuid};

use crate::classes::JdkClasses;
use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    registry.class("java/lang/ProcessEnvironment").add("environ", variables);
    registry
        .class("jdk/internal/misc/VM")
        .add("getuid", |_: &mut Thread| Ok(i64::from(getuid().as_raw())))
        .add("geteuid", |_: &mut Thread| Ok(i64::from(geteuid().as_raw())))
        .add("getgid", |_: &mut Thread| Ok(i64::from(getgid().as_raw())))
        .add("getegid", |_: &mut Thread| Ok(i64::from(getegid().as_raw())));
    registry.class("java/util/TimeZone").add("getSystemTimeZoneID", zone).add("getSystemGMTOffsetID", offset_zone);
    registry.class("jdk/internal/jimage/NativeImageBuffer").add("getNativeMap", image);
}

/// Names and values in turn.
fn variables(thread: &mut Thread) -> Result<Ref> {
    let bytes = classes::array_class(thread, thread.vm.known.primitive(BasicType::Byte).class)?;
    let texts = std::env::vars_os().flat_map(|(name, value)| [name, value]);
    thread.array_from(bytes, texts, |thread, text| thread.new_byte_array(&text.into_vec()))
}

/// The zone that the machine is set to.
fn machine_zone() -> Option<String> {
    if let Ok(text) = std::fs::read_to_string("/etc/timezone")
        && let Some(name) = text.lines().next()
        && !name.is_empty()
    {
        return Some(name.to_owned());
    }
    let file = std::fs::read_link("/etc/localtime").ok()?;
    let (_, name) = file.to_str()?.split_once("zoneinfo/")?;
    Some(name.to_owned())
}

fn zone(thread: &mut Thread, _java_home: Option<Ref>) -> Result<Option<Ref>> {
    let name = match std::env::var("TZ") {
        Ok(name) if !name.is_empty() => Some(name),
        _ => machine_zone(),
    };
    let Some(name) = name else { return Ok(None) };
    let name = name.strip_prefix(':').unwrap_or(&name);
    let name = name.strip_prefix("posix/").unwrap_or(name);
    Ok(Some(thread.new_string(name)?))
}

/// The name of a zone with the present offset from UTC, such as `GMT+05:30`.
fn offset_zone(thread: &mut Thread) -> Result<Ref> {
    let minutes = system::utc_offset().unwrap_or(0) / 60;
    if minutes == 0 {
        return thread.new_string("GMT");
    }
    let sign = if minutes < 0 { '-' } else { '+' };
    let minutes = minutes.abs();
    thread.new_string(&format!("GMT{sign}{:02}:{:02}", minutes / 60, minutes % 60))
}

/// A buffer over the image that the VM has mapped; null for any other image.
fn image(thread: &mut Thread, path: Ref) -> Result<Option<Ref>> {
    if Path::new(&thread.text(path)) != JdkClasses::of(&thread.vm).jdk.home().join("lib/modules") {
        return Ok(None);
    }
    let image = Arc::clone(&JdkClasses::of(&thread.vm).image_bytes);
    let Ok(size) = i32::try_from(image.len()) else { return Ok(None) };
    let Some(address) = thread.state.os_mut().memory.add_image(image) else { return Ok(None) };
    Ok(Some(thread.construct(java::DirectByteBuffer::new, (address, size))?))
}
