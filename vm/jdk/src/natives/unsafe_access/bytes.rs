//! Bytes without a type, in native memory or in an array of scalars.

use atoll_core::object::{STEP_BYTES, scalar_span};
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;

use super::throw_unsafe;
use crate::natives::registry::ClassNatives;

pub fn register(natives: &mut ClassNatives) {
    natives
        .add("allocateMemory0", |thread: &mut Thread, _: Ref, size: u64| Ok(allocate(thread, size).unwrap_or(0)))
        .add("reallocateMemory0", reallocate)
        .add("freeMemory0", free)
        .add("setMemory0", set_memory)
        .add("copyMemory0", copy_memory)
        .add("copySwapMemory0", copy_swap_memory);
}

/// Zeroed bytes; `None` if a limit or the system has no room.
fn zeroed(thread: &mut Thread, size: u64) -> Option<Vec<u8>> {
    thread.in_bulk(size as usize, || atoll_os::zeroed(size))
}

pub fn allocate(thread: &mut Thread, size: u64) -> Option<i64> {
    let bytes = zeroed(thread, size)?;
    thread.state.os_mut().memory.adopt(bytes)
}

fn take(thread: &mut Thread, address: i64) -> Result<Vec<u8>> {
    thread.state.os_mut().memory.take(address).map_err(|error| throw_unsafe(thread, error))
}

/// Returns 0 if there is no room, and then leaves the allocation as it was.
fn reallocate(thread: &mut Thread, _: Ref, address: i64, size: u64) -> Result<i64> {
    if address == 0 {
        return Ok(allocate(thread, size).unwrap_or(0));
    }
    let Some(mut bytes) = zeroed(thread, size) else { return Ok(0) };

    let old_size = thread.state.os_mut().memory.size_of(address).map_err(|error| throw_unsafe(thread, error))?;
    let kept = old_size.min(bytes.len());
    for (at, piece) in (0..).step_by(STEP_BYTES).zip(bytes[..kept].chunks_mut(STEP_BYTES)) {
        read_native(thread, address + at, piece)?;
        thread.poll()?;
    }

    let (is_replaced, spare) = thread.state.os_mut().memory.replace(address, bytes);
    thread.in_bulk(spare.len(), || drop(spare));
    Ok(if is_replaced { address } else { 0 })
}

fn free(thread: &mut Thread, _: Ref, address: i64) -> Result<()> {
    if address != 0 {
        let bytes = take(thread, address)?;
        thread.in_bulk(bytes.len(), || drop(bytes));
    }
    Ok(())
}

pub fn read_native(thread: &mut Thread, address: i64, bytes: &mut [u8]) -> Result<()> {
    thread.state.os_mut().memory.read(address, bytes).map_err(|error| throw_unsafe(thread, error))
}

pub(super) fn checked_scalar_span(thread: &mut Thread, array: Ref, offset: i64, length: usize) -> Result<u64> {
    let class = thread.class_of(array);
    scalar_span(&thread.range, class, array, offset, length).ok_or_else(|| {
        throw_unsafe(thread, format_args!("{class} has no {length} bytes of scalars at offset {offset}"))
    })
}

pub(super) fn read_raw(thread: &mut Thread, base: Option<Ref>, offset: i64, bytes: &mut [u8]) -> Result<()> {
    let Some(array) = base else { return read_native(thread, offset, bytes) };
    let start = checked_scalar_span(thread, array, offset, bytes.len())?;
    thread.range.read_bytes(array, start, bytes);
    Ok(())
}

pub(super) fn write_raw(thread: &mut Thread, base: Option<Ref>, offset: i64, bytes: &[u8]) -> Result<()> {
    let Some(array) = base else {
        return thread.state.os_mut().memory.write(offset, bytes).map_err(|error| throw_unsafe(thread, error));
    };
    let start = checked_scalar_span(thread, array, offset, bytes.len())?;
    thread.range.write_bytes(array, start, bytes);
    Ok(())
}

/// Cuts `length` bytes into pieces of one bounded step each, as offset and size, from the first or from the last.
fn pieces(length: i64, is_backward: bool) -> impl Iterator<Item = (i64, usize)> {
    (0..length).step_by(STEP_BYTES).map(move |done| {
        let size = (length - done).min(STEP_BYTES as i64);
        let offset = if is_backward { length - done - size } else { done };
        (offset, size as usize)
    })
}

fn set_memory(thread: &mut Thread, _: Ref, base: Option<Ref>, offset: i64, length: i64, value: i8) -> Result<()> {
    let bytes = vec![value as u8; length.clamp(0, STEP_BYTES as i64) as usize];
    for (at, size) in pieces(length, false) {
        write_raw(thread, base, offset.wrapping_add(at), &bytes[..size])?;
        thread.poll()?;
    }
    Ok(())
}

fn copy_memory(
    thread: &mut Thread,
    this: Ref,
    from: Option<Ref>,
    from_offset: i64,
    to: Option<Ref>,
    to_offset: i64,
    length: i64,
) -> Result<()> {
    copy_swap_memory(thread, this, from, from_offset, to, to_offset, length, 1)
}

/// Copies, reversing the bytes of each `unit`.
#[expect(clippy::too_many_arguments, reason = "they are the Java method's")]
fn copy_swap_memory(
    thread: &mut Thread,
    _: Ref,
    from: Option<Ref>,
    from_offset: i64,
    to: Option<Ref>,
    to_offset: i64,
    length: i64,
    unit: i64,
) -> Result<()> {
    let mut buffer = vec![0; length.clamp(0, STEP_BYTES as i64) as usize];
    // If the two ranges overlap, each piece must be read before another is written over it.
    let is_backward = to_offset > from_offset;
    for (at, size) in pieces(length, is_backward) {
        read_raw(thread, from, from_offset.wrapping_add(at), &mut buffer[..size])?;
        if unit > 1 {
            for element in buffer[..size].chunks_mut(unit as usize) {
                element.reverse();
            }
        }
        write_raw(thread, to, to_offset.wrapping_add(at), &buffer[..size])?;
        thread.poll()?;
    }
    Ok(())
}
