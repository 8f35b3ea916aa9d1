//! The leaf helpers, which need no frames since they never throw, collect or lose the token. Those that can fail
//! return zero if they do.

use atoll_memory_areas::{Ref, layout};

use super::{Env, memory_view};
use crate::class::code::Code;
use crate::class::{ClassRef, MethodRef};
use crate::concurrency::scopes;
use crate::interpreter::handles::find_linked_method;
use crate::interpreter::shortcut::{Call, Steps};
use crate::library::CacheArea;
use crate::thread::{Thread, areas};

/// Stores a reference that needs a check or the collector's barrier.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn store_reference(env: *mut Env, holder: u64, address: u64, value: u64) -> u64 {
    // SAFETY: the caller's promise.
    let thread = unsafe { Env::thread(env) };
    let place = layout::place(address - layout::base(&thread.range) as u64);
    thread.state.try_store(&thread.scopes, Ref::from_bits(holder as u32), place, Ref::from_bits(value as u32)).into()
}

/// The same for code that has no test for scoped values. It makes no store in an isolate that has scopes.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn store_without_scopes(env: *mut Env, holder: u64, address: u64, value: u64) -> u64 {
    // SAFETY: the caller's promise.
    unsafe {
        if layout::has_scopes(Env::thread(env).state.memory()) {
            0
        } else {
            write_reference(env, holder, address, value)
        }
    }
}

/// Stores a reference that the rules are known to allow, behind the collector's barrier.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn write_reference(env: *mut Env, _holder: u64, address: u64, value: u64) -> u64 {
    // SAFETY: the caller's promise.
    let thread = unsafe { Env::thread(env) };
    let place = layout::place(address - layout::base(&thread.range) as u64);
    thread.state.memory_mut().write_reference(place, Ref::from_bits(value as u32));
    1
}

/// Counts reference stores and their checks.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn tally(env: *mut Env, stores: u64, checks: u64) -> u64 {
    // SAFETY: the caller's promise.
    unsafe { Env::thread(env) }.state.count_compiled(stores, checks);
    0
}

/// The address of an element of `bytes` bytes, in an array that may be a tree.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn find_element(env: *mut Env, array: u64, index: u64, bytes: u64) -> u64 {
    // SAFETY: the caller's promise.
    let range = &unsafe { Env::thread(env) }.range;
    let array = Ref::from_bits(array as u32);
    if index >= range.length(array).into() {
        return 0;
    }
    let place = range.place_at_byte::<u8>(array, index * bytes);
    layout::base(range) as u64 + layout::offset(place)
}

/// The collector's read barrier for the referent of a `Reference`.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn read_weak(env: *mut Env, object: u64) -> u64 {
    // SAFETY: the caller's promise.
    unsafe { Env::thread(env) }.state.memory().read_weak(Ref::from_bits(object as u32)).bits().into()
}

/// A small array in the thread's fast area, if that has blocks ready.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn allocate_array(env: *mut Env, class: ClassRef, length: u64) -> u64 {
    // SAFETY: the caller's promise.
    let (thread, fast_area) = unsafe { (Env::thread(env), (*env).memory.fast_area) };
    let array = thread.state.try_new_array(fast_area, class, length as u32);
    array.unwrap_or_default().bits().into()
}

/// Enters the `CacheArea` with this number, or with any other leaves the last.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn switch_cache_area(env: *mut Env, area: usize, receiver: u64) -> u64 {
    // SAFETY: the caller's promise.
    let thread = unsafe { Env::thread(env) };
    thread.close_fast_area();
    match CacheArea::ALL.get(area) {
        Some(&area) => areas::enter_cache_area(thread, area, Ref::from_bits(receiver as u32)),
        None => thread.leave_area(),
    }
    // SAFETY: the same.
    unsafe { (*env).memory = memory_view(thread) };
    1
}

/// Enters the scope of a `ScopedMemory`, or for null leaves the current one.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn switch_scope(env: *mut Env, object: u64) -> u64 {
    // SAFETY: the caller's promise.
    let thread = unsafe { Env::thread(env) };
    thread.close_fast_area();
    let has_switched = match Ref::from_bits(object as u32).non_null() {
        Some(object) => scopes::try_push_area(thread, scopes::scope_of(thread, object)),
        None => scopes::try_pop_area(thread),
    };
    // SAFETY: the same.
    unsafe { (*env).memory = memory_view(thread) };
    has_switched.into()
}

/// How a shortcut has ended.
#[derive(Clone, Copy)]
#[repr(u64)]
pub enum Served {
    Yes,
    No,
    /// Only the interpreter can give it its steps.
    InSteps,
}

/// Tries the shortcut of `code`, which leaves its result in place of the arguments.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn take_shortcut(env: *mut Env, code: &Code, registers: *mut u64) -> Served {
    // SAFETY: the caller's promise. The arguments have been saved in their registers.
    unsafe {
        let fast_area = (*env).memory.fast_area;
        let Thread { range, state, scopes, stack, vm, .. } = Env::thread(env);
        let arguments = std::slice::from_raw_parts(registers, code.method.argument_slots.into());
        let mut call = Call { range, state, scopes, stack, vm, fast_area, arguments, steps: Steps::One };

        match code.shortcut.and_then(|shortcut| shortcut(&mut call)) {
            Some(result) => {
                registers.write(result);
                Served::Yes
            }
            None if call.steps == Steps::TooMany => Served::InSteps,
            None => Served::No,
        }
    }
}

/// The method that a handle's call runs, if that is plain to see. The call's arguments are in `registers`.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`.
pub unsafe extern "C" fn find_handle_target(
    env: *mut Env,
    code: &'static Code,
    position: usize,
    registers: *mut u64,
) -> Option<MethodRef> {
    // SAFETY: the caller's promise. A frame has a spare register, so there is one after the arguments.
    let (thread, registers) = unsafe {
        let count = usize::from(code.instructions[position].b) + 1;
        (Env::thread(env), std::slice::from_raw_parts_mut(registers, count))
    };
    find_linked_method(&thread.vm, &thread.range, (code, position), registers)
}

/// # Safety
/// Both addresses have that many bytes, of arrays of scalars.
pub unsafe extern "C" fn copy_bytes(to: *mut u8, from: *const u8, bytes: usize) -> u64 {
    // SAFETY: the caller's promise. No slice ever points into an array.
    unsafe { from.copy_to(to, bytes) };
    0
}

pub extern "C" fn is_subtype(_: *mut Env, class: ClassRef, target: ClassRef, _: u64) -> u64 {
    class.is_subtype_of(target).into()
}

/// Whether an array of class `array` can hold an instance of `element`.
pub extern "C" fn can_store_element(_: *mut Env, array: ClassRef, element: ClassRef, _: u64) -> u64 {
    array.takes_element(Some(element)).into()
}

/// The method that an interface call of `resolved` runs on an instance of `class`.
pub extern "C" fn select_interface_method(
    _: *mut Env,
    class: ClassRef,
    resolved: MethodRef,
    _: u64,
) -> Option<MethodRef> {
    class.select(resolved).ok()
}
