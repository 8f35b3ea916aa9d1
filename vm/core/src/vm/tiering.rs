//! When a method goes from the interpreter to compiled code, and what the core asks of a compiler.

use crate::Execution;
use crate::class::ClassRef;
use crate::class::code::{Code, Guard, Pace, Target, Variant};
use crate::thread::{Result, Thread};

/// After how many calls, or turns of loops, a method is hot.
#[derive(Clone, Copy)]
pub struct Thresholds {
    pub calls: i32,
    pub loops: i32,
    /// How many more of either pass before the interpreter looks again for code that it has asked for.
    pub retry: i32,
    /// After how many deoptimisations code is compiled again. That doubles with each version of it.
    pub exits: u32,
    /// After how many failures of one guard its speculation is given up. A few do not make a case usual.
    pub guard_failures: u32,
}

impl Thresholds {
    pub fn of(execution: Execution) -> Self {
        match execution {
            Execution::Compiled => Self { calls: 0, loops: 0, retry: 20, exits: 2, guard_failures: 1 },
            _ => Self { calls: 1000, loops: 4000, retry: 200, exits: 40, guard_failures: 5 },
        }
    }
}

/// Turns register code into machine code, which it [installs](Target::install).
pub trait Compiler: Send + Sync {
    /// Gets ready for requests at `pace`, and says whether there will be compiled code.
    fn start(&self, pace: Pace) -> bool;

    /// Asks for the hot `code` to be compiled, and returns its address if it is by then.
    fn compile_hot(&self, thread: &mut Thread, code: &'static Code, variant: Variant) -> Result<Option<usize>>;

    /// Asks for `target` to be compiled again, since its guards fail too often or it has been promoted.
    fn recompile(&self, thread: &mut Thread, target: &'static Target) -> Result<()>;

    /// Loads, links and compiles all that the code of `main` leads to, and initialises none of it.
    fn preload(&self, thread: &mut Thread, main: ClassRef) -> Result<()>;
}

/// Makes the isolate run compiled code from now on, if the VM has any.
pub fn start_compiling(thread: &mut Thread) {
    compile_at(thread, Pace::Usual);
}

/// From now on, the isolate's methods are compiled only on processors that have nothing else to do.
pub fn compile_in_idle_time(thread: &mut Thread) {
    if thread.state.compiler_pace().is_some() {
        compile_at(thread, Pace::Idle);
    }
}

/// Nothing changes if the compiler cannot work at `pace`.
fn compile_at(thread: &mut Thread, pace: Pace) {
    if thread.vm.compiler.as_ref().is_some_and(|compiler| compiler.start(pace)) {
        thread.state.set_compiler_pace(pace);
    }
}

#[cold]
pub fn compile_hot(thread: &mut Thread, code: &'static Code, variant: Variant) -> Result<Option<usize>> {
    match thread.vm.compiler.clone() {
        Some(compiler) => compiler.compile_hot(thread, code, variant),
        None => Ok(None),
    }
}

/// Records that compiled code has been left at a guard, and has it compiled again if that happens too often.
pub fn count_deoptimization(thread: &mut Thread, target: &'static Target, guard: &Guard) -> Result<()> {
    guard.note_failure(thread.vm.thresholds.guard_failures);
    if target.note_exit(thread.vm.thresholds.exits)
        && let Some(compiler) = thread.vm.compiler.clone()
    {
        compiler.recompile(thread, target)?;
    }
    Ok(())
}

/// Has code of the quick tier replaced, since it has run for long.
pub fn promote(thread: &mut Thread, target: &'static Target) -> Result<()> {
    target.promote();
    match thread.vm.compiler.clone() {
        Some(compiler) => compiler.recompile(thread, target),
        None => Ok(()),
    }
}

pub fn preload(thread: &mut Thread, main: ClassRef) -> Result<()> {
    match thread.vm.compiler.clone() {
        Some(compiler) => compiler.preload(thread, main),
        None => Ok(()),
    }
}
