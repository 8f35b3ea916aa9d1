//! All that looks at the stack: traces, callers, `StackWalker` and access-control contexts.

use atoll_core::class::{ClassRef, MethodRef, Origin};
use atoll_core::link;
use atoll_core::loaders::LoaderId;
use atoll_core::object::backtrace;
use atoll_core::stack::{Frame, Location};
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::{Ref, Work};

use super::trace_elements::describe_location;
use crate::conventions::is_call_plumbing;
use crate::java;
use crate::natives::Registry;
use crate::natives::invoke::bind_method;

/// The bits of a walk's mode.
const CLASSES_ONLY: i64 = 0x02;
const GET_CALLER_CLASS: i64 = 0x04;
const SHOW_HIDDEN: i64 = 0x20;

pub fn register(registry: &mut Registry) {
    registry.class("java/lang/Throwable").add("fillInStackTrace", |thread: &mut Thread, this: Ref, _: i32| {
        backtrace::fill_in_stack_trace(thread, this)?;
        Ok(this)
    });
    registry.class("java/lang/NullPointerException").add("getExtendedNPEMessage", null_pointer_message);
    registry
        .class("java/lang/StackTraceElement")
        .add("initStackTraceElements", describe_trace)
        .add("initStackTraceElement", describe_frame);

    registry.class("java/lang/StackStreamFactory").add("checkStackWalkModes", |thread: &mut Thread| {
        let classes_only = thread.static_field(java::StackStreamFactory::FILL_CLASS_REFS_ONLY)?;
        let show_hidden = thread.static_field(java::StackStreamFactory::SHOW_HIDDEN_FRAMES)?;
        Ok(i64::from(classes_only) == CLASSES_ONLY && i64::from(show_hidden) == SHOW_HIDDEN)
    });
    registry
        .class("java/lang/StackStreamFactory$AbstractStackWalker")
        .add("callStackWalk", begin_walk)
        .add("fetchStackFrames", fetch_frames);

    registry.class("jdk/internal/reflect/Reflection").add("getCallerClass", caller_class);
    registry.class("java/lang/SecurityManager").add("getClassContext", |thread: &mut Thread, _: Ref| {
        let classes: Vec<_> = callers(thread, 1).map(|method| method.class()).collect();
        link::new_class_array(thread, classes)
    });
    registry.class("jdk/internal/misc/VM").add("latestUserDefinedLoader0", latest_user_loader);
    registry
        .class("java/security/AccessController")
        .nothing(&["ensureMaterializedForStackWalk"])
        .add("getProtectionDomain", |thread: &mut Thread, class: Ref| {
            thread.field(class, java::Class::vmProtectionDomain)
        })
        .add("getInheritedAccessControlContext", |thread: &mut Thread| {
            thread.field(thread.object(), java::Thread::inheritedAccessControlContext)
        })
        .add("getStackAccessControlContext", access_control_context);
}

/// The methods on the stack under the top `skipped`, but for those that only pass a call on.
fn callers(thread: &Thread, skipped: usize) -> impl Iterator<Item = MethodRef> {
    thread.stack.java_frames().skip(skipped).map(|frame| frame.method()).filter(|method| !is_call_plumbing(method))
}

/// The top two frames are `getCallerClass` itself and the method that asks for its caller.
fn caller_class(thread: &mut Thread) -> Result<Option<Ref>> {
    let Some(caller) = callers(thread, 2).next() else { return Ok(None) };
    link::mirror_of(thread, caller.class()).map(Some)
}

/// The loader of the topmost class on the stack that is a user's, or else the boot loader, which is null.
fn latest_user_loader(thread: &mut Thread) -> Result<Ref> {
    let is_users = |class: &ClassRef| {
        if std::ptr::eq(class.namespace, &*thread.vm.boot.domain) {
            return false;
        }
        let is_platform = std::ptr::eq(class.namespace, &*thread.vm.platform);
        !class.is_trusted() || !(is_platform || class.origin == Origin::Generated)
    };
    let latest = callers(thread, 0).map(|method| method.class()).find(is_users);
    let loader = match latest {
        Some(class) => link::loader_of(thread, class)?,
        None => LoaderId::BOOT,
    };
    Ok(thread.state.loaders()[loader].object)
}

/// The protection domains on the stack, down to the caller of the nearest `doPrivileged`. If there is such a call, the
/// context that it was given comes with them, and may be null.
fn domains_on_stack(thread: &mut Thread) -> Result<(Vec<Ref>, Option<Ref>)> {
    let mut domains = Vec::new();
    let mut privileged_context = None;
    for index in (0..thread.stack.depth()).rev() {
        let Some(method) = thread.stack.frame(index).map(|frame| frame.method()) else { continue };
        let mut mirror = link::mirror_of(thread, method.class())?;
        if method.is(java::AccessController::executePrivileged)
            || method.is(java::AccessController::executePrivilegedThrowing)
        {
            // Its arguments are the action, the context and the caller.
            let argument = |register| thread.hold(thread.stack.reference_in(index, register));
            privileged_context = Some(argument(1));
            mirror = argument(2);
        }

        if !mirror.is_null() {
            let domain = thread.field(mirror, java::Class::vmProtectionDomain)?;
            if !domain.is_null() && !domains.contains(&domain) {
                domains.push(domain);
            }
        }
        if privileged_context.is_some() {
            break;
        }
    }
    Ok((domains, privileged_context))
}

fn access_control_context(thread: &mut Thread) -> Result<Ref> {
    let (domains, privileged_context) = domains_on_stack(thread)?;
    // The library takes null for privileged code that is all its own.
    if domains.is_empty() && privileged_context == Some(Ref::NULL) {
        return Ok(Ref::NULL);
    }

    let class = thread.initialized(java::AccessControlContext)?;
    let element = link::library_class(thread, java::ProtectionDomain)?;
    let array =
        if domains.is_empty() { None } else { Some(thread.array_from(element, domains, |_, domain| Ok(domain))?) };

    let context = thread.allocate(class)?;
    thread.set_field(context, java::AccessControlContext::context, array)?;
    thread.set_field(context, java::AccessControlContext::privilegedContext, privileged_context)?;
    thread.set_field(context, java::AccessControlContext::isPrivileged, privileged_context.is_some())?;
    thread.set_field(context, java::AccessControlContext::isAuthorized, true)?;
    Ok(context)
}

/// The exception keeps the message, which is therefore made in the exception's area.
fn null_pointer_message(thread: &mut Thread, this: Ref) -> Result<Option<Ref>> {
    let Some(Location { method, bci }) = backtrace::birthplace(thread, this) else { return Ok(None) };
    let Some(message) = atoll_classfile::explain_null_pointer(method.info(), bci) else { return Ok(None) };
    thread.in_area(thread.area_for(this), |thread| thread.new_string(&message)).map(Some)
}

fn describe_trace(thread: &mut Thread, elements: Ref, throwable: Ref) -> Result<()> {
    for (index, location) in (0..).zip(backtrace::locations(thread, throwable)) {
        thread.with_handle_scope(|thread| {
            let element = thread.get_element(elements, index)?;
            describe_location(thread, element, location)
        })?;
    }
    Ok(())
}

fn describe_frame(thread: &mut Thread, element: Ref, frame: Ref) -> Result<()> {
    let member = thread.field(frame, java::StackFrameInfo::memberName)?;
    let method = link::method_of_member(thread, member)?;
    let bci = thread.field(frame, java::StackFrameInfo::bci)? as u32;
    describe_location(thread, element, Location { method, bci })
}

/// Runs one walk of a `StackWalker`, which begins under the walker's own frames and `skipped` more.
///
/// Walks may nest. Each has an entry in `stack_walks`, which counts the frames that it has yet to see. The library gets
/// that entry's position, counted from 1, as an anchor, and passes it back to [`fetch_frames`] for each later batch.
fn begin_walk(
    thread: &mut Thread,
    this: Ref,
    mode: i64,
    skipped: i32,
    batch: i32,
    start: i32,
    frames: Ref,
) -> Result<Ref> {
    let is_walker = |frame: &Frame| {
        frame.method().class().lineage().any(|class| class.is(java::StackWalker) || class.is(java::AbstractStackWalker))
    };
    let mut left = thread.stack.depth() - thread.stack.frames().take_while(is_walker).count();
    for _ in 0..skipped {
        if next_shown(thread, mode, &mut left).is_none() {
            break;
        }
    }

    thread.stack_walks.push(left);
    let anchor = thread.stack_walks.len() as i64;
    let result = match fetch_frames(thread, this, mode, anchor, batch, start, frames) {
        Ok(end) => {
            thread.call_virtual(this, java::AbstractStackWalker::doStackWalk, (anchor, skipped, batch, start, end))
        }
        Err(thrown) => Err(thrown),
    };
    thread.stack_walks.pop();
    result
}

/// The next frame that a walk shows, among the lowest `left`.
fn next_shown(thread: &Thread, mode: i64, left: &mut usize) -> Option<Location> {
    let shows_hidden = mode & SHOW_HIDDEN != 0 && mode & GET_CALLER_CLASS == 0;
    loop {
        *left = left.checked_sub(1)?;
        let frame = thread.stack.frame(*left)?;
        thread.state.memory().meter.count(Work::Walking, 1);
        if (shows_hidden || !frame.code().is_hidden) && !thread.stack.is_wrapper(*left) {
            return Some(frame.into());
        }
    }
}

/// Fills `frames` from `start` on, and returns where it stopped.
fn fetch_frames(
    thread: &mut Thread,
    _: Ref,
    mode: i64,
    anchor: i64,
    batch: i32,
    start: i32,
    frames: Ref,
) -> Result<i32> {
    let walk = (anchor as usize).wrapping_sub(1);
    let end = start.saturating_add(batch);
    for index in start..end {
        let mut left = thread.stack_walks.get(walk).copied().unwrap_or(0);
        let Some(Location { method, bci }) = next_shown(thread, mode, &mut left) else { return Ok(index) };
        thread.stack_walks[walk] = left;
        thread.poll()?;

        if mode & CLASSES_ONLY != 0 {
            let mirror = link::mirror_of(thread, method.class())?;
            thread.set_element(frames, index, mirror)?;
        } else {
            let frame = thread.get_element(frames, index)?;
            thread.set_field(frame, java::StackFrameInfo::bci, bci)?;
            let member = thread.field(frame, java::StackFrameInfo::memberName)?;
            bind_method(thread, member, method, false)?;
        }
    }
    Ok(end)
}
