//! Loading, linking and compiling an application before its `main`, so that no release has to.
//!
//! It is a breadth-first walk from the main class. Each method is translated and all its instructions are resolved,
//! which adds the classes and methods that they name. Then all that was reached is compiled, on the calling thread.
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
use super::job::Tier;

/// How many calls deep the library is prepared. A whole closure would be most of it.
const LIBRARY_DEPTH: u32 = 2;

#[derive(Default)]
struct Worklist {
    /// Each method with the number of library calls that lead to it.
    waiting: VecDeque<(MethodRef, u32)>,
    seen: HashSet<*const Method>,
    has_no_heap_threads: bool,
}

impl Worklist {
    fn add_method(&mut self, method: MethodRef, depth: u32) {
        if depth <= LIBRARY_DEPTH && method.polymorphic.is_none() && self.seen.insert(method) {
            self.waiting.push_back((method, depth));
        }
    }

    /// Adds all methods of `class` and its supertypes, but for the library's, which are added only where they are
    /// called.
    fn add_class(&mut self, class: ClassRef) {
        for class in class.element().lineage().chain(class.itables.iter().map(|itable| itable.interface)) {
            self.has_no_heap_threads |= class.conventions().is_no_heap_thread(class);
            if !class.is_from_library() {
                for method in class.methods.iter() {
                    self.add_method(method, 0);
                }
            }
        }
    }
}

/// Prepares every class of the application that the code of `main` leads to.
pub fn preload(jit: &Jit, thread: &mut Thread, main: ClassRef) -> Result<()> {
    let mut work = Worklist::default();
    let mut prepared = Vec::new();
    work.add_class(main);
    while let Some((method, depth)) = work.waiting.pop_front() {
        let linked = thread.with_handle_scope(|thread| link_method(thread, method, depth, &mut work));
        if let Ok(code) = thread.with_handle_scope(|thread| thread.catch(linked))? {
            prepared.push(code);
        }
    }

    prepared.retain(|&code| thread.state.compiler_pace().is_some() && is_compilable(code));
    for code in prepared {
        thread.poll()?;
        compile_now(jit, thread, code, Variant { loop_start: None, is_no_heap: false });
        if work.has_no_heap_threads {
            compile_now(jit, thread, code, Variant { loop_start: None, is_no_heap: true });
        }
    }
    Ok(())
}

/// Compiles on the calling thread, unless that is done or under way.
fn compile_now(jit: &Jit, thread: &Thread, code: &'static Code, variant: Variant) {
    if let Some(target) = code.profile.targets.find_or_add(code, variant)
        && target.address().is_none()
        && let Some((mut request, _claim)) = jit.claim(thread, target, Pace::Usual)
    {
        // Where the code will allocate is not known yet, and a wrong guess would cost a release its compiled code.
        request.is_on_heap = false;
        request.has_scopes = true;
        // A method that cannot be compiled is interpreted, as at any other time.
        let _ = request.serve(Tier::Full);
    }
}

/// Translates `method`, resolves its instructions, and adds what they name to `work`.
fn link_method(thread: &mut Thread, method: MethodRef, depth: u32, work: &mut Worklist) -> Result<&'static Code> {
    let code = interpreter::code_of(thread, method)?;
    if code.native.is_some() {
        return Ok(code);
    }

    for (position, instruction) in code.instructions.iter().enumerate() {
        let linked = thread.with_handle_scope(|thread| interpreter::link_ahead(thread, code, position));
        if let Ok(Some(callee)) = thread.with_handle_scope(|thread| thread.catch(linked))? {
            work.add_class(callee.class());
            work.add_method(callee, depth + u32::from(callee.class().is_from_library()));
        }

        match instruction.op() {
            Op::New | Op::CheckCast | Op::InstanceOf => work.add_class(instruction.class()),
            Op::GetMirror
            | Op::GetStaticScalar
            | Op::GetStaticReference
            | Op::PutStaticScalar
            | Op::PutStaticReference => {
                if let Some(class) = thread.present_class(instruction.slot().0) {
                    work.add_class(class);
                }
            }
            _ => {}
        }
    }
    Ok(code)
}
