//! `javax.realtime`'s physical memory: areas and raw access over the regions that the host has named.

use std::os::unix::fs::FileExt;

use atoll_core::loaders::LoaderId;
use atoll_core::object::{classes, refusal};
use atoll_core::thread::{Result, Thread, Thrown, encode_area};
use atoll_memory_areas::{PhysicalError, Ref};

use crate::java;
use crate::natives::Registry;
use crate::program::{Program, Region};

pub fn register(registry: &mut Registry) {
    registry
        .class("javax/realtime/Vm")
        .add("regionSize", |thread: &mut Thread, name: Ref| {
            Ok(find_region(thread, name).map_or(-1, |region| region.size as i64))
        })
        .add("createPhysicalScope", create_scope)
        .add("createPhysicalImmortal", create_immortal)
        .add("readRaw", read_raw)
        .add("writeRaw", write_raw);
}

/// Reads a little-endian number of `count` bytes.
fn read_raw(thread: &mut Thread, name: Ref, offset: u64, count: i32) -> Result<u64> {
    let mut bytes = [0; 8];
    let part = &mut bytes[..count.clamp(0, 8) as usize];
    access(thread, name, offset, part.len() as u64, |region| region.file.read_exact_at(part, offset))?;
    Ok(u64::from_le_bytes(bytes))
}

fn write_raw(thread: &mut Thread, name: Ref, offset: u64, count: i32, value: u64) -> Result<()> {
    let part = &value.to_le_bytes()[..count.clamp(0, 8) as usize];
    access(thread, name, offset, part.len() as u64, |region| region.file.write_all_at(part, offset))
}

fn find_region(thread: &Thread, name: Ref) -> Option<&Region> {
    let name = thread.text(name);
    Program::of(thread).regions.iter().rfind(|region| region.name == name)
}

/// Runs `operation` on a region that has `length` bytes from `offset` on.
fn access<T>(
    thread: &mut Thread,
    name: Ref,
    offset: u64,
    length: u64,
    operation: impl FnOnce(&Region) -> std::io::Result<T>,
) -> Result<T> {
    let has_room = |region: &&Region| offset.checked_add(length).is_some_and(|end| end <= region.size);
    let Some(region) = find_region(thread, name).filter(has_room) else {
        let message = format!("the region {} has no {length} bytes at offset {offset}", thread.text(name));
        return Err(thread.throw(java::IndexOutOfBoundsException, message));
    };
    let result = operation(region);
    result.map_err(|error| thread.throw(java::InternalError, format!("cannot access the region: {error}")))
}

fn throw_physical(thread: &mut Thread, error: &PhysicalError) -> Thrown {
    match error {
        PhysicalError::Unaligned => thread.throw(java::IllegalArgumentException, error.to_string()),
        _ => thread.throw_out_of_memory(&error.to_string()),
    }
}

fn create_scope(thread: &mut Thread, object: Ref, name: Ref, offset: u64, size: u64) -> Result<()> {
    let file = access(thread, name, offset, size, |region| region.file.try_clone())?;
    let scope = super::areas::create_scope_with(thread, object, |memory| {
        memory.create_physical_scope(object, &file, offset, size)
    })?;
    scope.map_err(|error| throw_physical(thread, &error))
}

fn create_immortal(thread: &mut Thread, object: Ref, name: Ref, offset: u64, size: u64) -> Result<()> {
    refusal::require_unscoped(thread, object, "an immortal area")?;
    let file = access(thread, name, offset, size, |region| region.file.try_clone())?;
    classes::keep_with(thread, LoaderId::BOOT, object)?;
    let area = thread.state.memory_mut().create_physical_immortal(object, &file, offset, size);
    let area = area.map_err(|error| throw_physical(thread, &error))?;
    thread.set_field(object, java::MemoryArea::vmArea, encode_area(area))
}
