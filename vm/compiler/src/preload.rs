//! Loading, linking and compiling an application before its `main`, so that no release has to.
//!
//! No static initialiser is run, since Java says when each must. What cannot be loaded or linked is left to
//! fail when it is reached.

use std::collections::VecDeque;

use atoll_core::class::code::{Code, Op, Pace, Variant};
use atoll_core::class::{ClassRef, Method, MethodRef};
use atoll_core::interpreter;
use atoll_core::thread::{Result, Thread};
use foldhash::HashSet;

use super::Jit;
use super::flow::is_compilable;
use super::serve::Request;

/// How many calls deep the library is prepared. A whole closure would be most of it.
const LIBRARY_DEPTH: u32 = 2;

#[derive(Default)]
struct Work {
    /// Each method with the number of library calls that lead to it.
    waiting: VecDeque<(MethodRef, u32)>,
    seen: HashSet<*const Method>,
    has_no_heap_threads: bool,
}

impl Work {
    fn add_method(&mut self, method: MethodRef, depth: u32) {
        if depth <= LIBRARY_DEPTH && method.polymorphic.is_none() && self.seen.insert(method) {
            self.waiting.push_back((method, depth));
        }
    }

    fn add_class(&mut self, class: ClassRef) {
        for class in class.element().lineage().chain(class.itables.iter().map(|itable| itable.interface)) {
            self.has_no_heap_threads |= class.conventions().is_no_heap_thread(class);
            class.methods.iter().filter(|_| !class.is_from_library()).for_each(|method| self.add_method(method, 0));
        }
    }
}

/// Prepares every class of the application that the code of `main` leads to.
pub fn preload(jit: &Jit, thread: &mut Thread, main: ClassRef) -> Result<()> {
    let (mut work, mut prepared) = (Work::default(), Vec::new());
    work.add_class(main);
    while let Some((method, depth)) = work.waiting.pop_front() {
        let code = thread.with_handle_scope(|thread| link_method(thread, method, depth, &mut work));
        prepared.extend(thread.with_handle_scope(|thread| thread.catch(code))?);
    }
    prepared.retain(|&code| thread.state.compiler_pace().is_some() && is_compilable(code));
    for code in prepared {
        thread.poll()?;
        for is_no_heap in [false, true].into_iter().filter(|&is_no_heap| !is_no_heap || work.has_no_heap_threads) {
            let target = code.profile.targets.find_or_add(code, Variant { loop_start: None, is_no_heap });
            // A method that cannot be compiled is interpreted, as at any other time.
            target
                .filter(|it| it.address().is_none())
                .and_then(|it| jit.claim(thread, it, Pace::Usual))
                .map(Request::serve);
        }
    }
    Ok(())
}

fn link_method(thread: &mut Thread, method: MethodRef, depth: u32, work: &mut Work) -> Result<&'static Code> {
    let code = interpreter::code_of(thread, method)?;
    for (position, it) in code.instructions.iter().enumerate().filter(|_| code.native.is_none()) {
        let linked = thread.with_handle_scope(|thread| interpreter::link_ahead(thread, code, position));
        if let Ok(Some(callee)) = thread.with_handle_scope(|thread| thread.catch(linked))? {
            work.add_class(callee.class());
            work.add_method(callee, depth + u32::from(callee.class().is_from_library()));
        }
        match it.op() {
            Op::New | Op::CheckCast | Op::InstanceOf => work.add_class(it.class()),
            Op::GetMirror
            | Op::GetStaticScalar
            | Op::GetStaticReference
            | Op::PutStaticScalar
            | Op::PutStaticReference => {
                thread.present_class(it.slot().0).inspect(|class| work.add_class(class));
            }
            _ => {}
        }
    }
    Ok(code)
}
