//! The life of an application's main thread.

use atoll_core::class::{ClassRef, MethodRef};
use atoll_core::concurrency::exit;
use atoll_core::thread::{Result, Status, Thread, clock, timeline};
use atoll_core::vm::tiering;
use atoll_core::{Clock, Counting, ExitReason, Phase, link};
use atoll_memory_areas::{Area, Ref};

use super::boot::boot_isolate;
use crate::classes::Jar;
use crate::program::{Main, Program, Task};
use crate::{java, threads};

pub(super) fn run_application(thread: &mut Thread) {
    if let Ok((exit_code, reason)) = boot_isolate(thread).and_then(|()| run_main(thread)) {
        thread.end_isolate(exit_code, reason);
    }
    // A failure has nearly always ended the isolate already.
    thread.end_isolate(1, ExitReason::UncaughtException);
}

fn run_main(thread: &mut Thread) -> Result<(i32, ExitReason)> {
    if Program::of(thread).pre_touch {
        thread.state.memory().pre_touch();
    }
    let outcome = thread.with_handle_scope(do_task);
    let ended_normally = exit::end_thread(thread, outcome)?;
    thread.stack.object.set(Ref::NULL);
    thread.wait_until(Status::Waiting, None, |thread| thread.state.threads().non_daemons == 1)?;
    thread.isolate.life.advance(Phase::Exiting, None);
    // The shutdown hooks need a thread to start and join them. Without memory for it, they cannot run.
    let hooks = threads::attach(thread, thread.state.main_group(), "DestroyJavaVM");
    let hooks = hooks.and_then(|()| thread.call_static(java::Shutdown::shutdown, ()));
    thread.catch(hooks)?.ok();
    Ok(if ended_normally { (0, ExitReason::ImplicitExit) } else { (1, ExitReason::UncaughtException) })
}

/// The body of a new thread that runs the shutdown hooks and exits, since another isolate or the host has asked.
pub(super) fn exit_for_another(thread: &mut Thread, status: i32) {
    thread.own_record().exits_for_another = true;
    let attached = threads::attach(thread, thread.state.main_group(), "Isolate Exit");
    // It returns only if it fails.
    attached.and_then(|()| thread.call_static(java::Shutdown::exit, (status,))).ok();
    thread.end_isolate(status, ExitReason::OtherExit);
}

fn do_task(thread: &mut Thread) -> Result<()> {
    if let Some(option) = Program::of(thread).flags.show_settings.clone() {
        show_settings(thread, &option)?;
    }
    match Program::of(thread).flags.task.clone() {
        Task::Run => call_main(thread),
        Task::DryRun => {
            thread.in_lasting_area(load_main_class)?;
            Ok(())
        }
        Task::ListModules => thread.call_static(java::LauncherHelper::listModules, ()),
        Task::DescribeModule(name) => {
            let name = thread.new_string(&name)?;
            thread.call_static(java::LauncherHelper::describeModule, (name,))
        }
        Task::Exit => Ok(()),
    }
}

fn show_settings(thread: &mut Thread, option: &str) -> Result<()> {
    let option = thread.new_string(option)?;
    let heap = thread.state.memory().usage(Area::Heap);
    let arguments = (true, option, heap.size, heap.limit, thread.isolate.settings.stack);
    thread.call_static(java::LauncherHelper::showSettings, arguments)
}

fn call_main(thread: &mut Thread) -> Result<()> {
    let main = thread.in_lasting_area(find_main)?;
    let arguments = thread.in_lasting_area(|thread| thread.new_string_array(Program::of(thread).args.clone()))?;
    thread.isolate.enter_main();
    thread.call(main, None, (arguments,))
}

/// The library's launcher loads and checks the main class. It reports a problem itself, and exits.
fn load_main_class(thread: &mut Thread) -> Result<ClassRef> {
    let (mode, name) = match Program::of(thread).main.clone() {
        Main::Class(name) => (1, name),
        Main::Jar(path) => {
            if let Err(problem) = Jar::check(&path) {
                thread.report(&format!("Error: {problem}"));
                return Err(thread.end_isolate(1, ExitReason::SelfExit));
            }
            (2, path.to_string_lossy().into_owned())
        }
        Main::Module(name) => (3, name),
    };
    check_and_load_main(thread, mode, &name)
}

fn find_main(thread: &mut Thread) -> Result<MethodRef> {
    let class = load_main_class(thread)?;
    if !will_be_counted(thread) {
        tiering::start_compiling(thread);
    }
    if Program::of(thread).preload {
        tiering::preload(thread, class)?;
    }
    begin_counting(thread);
    link::initialize(thread, class)?;
    link::find_method(thread, class, "main", "([Ljava/lang/String;)V")
}

/// `mode` is the launcher's number for a class, a jar or a module.
pub(super) fn check_and_load_main(thread: &mut Thread, mode: i32, name: &str) -> Result<ClassRef> {
    let name = thread.new_string(name)?;
    let mirror = thread.call_static(java::LauncherHelper::checkAndLoadMain, (true, mode, name))?;
    link::class_in(thread, mirror)
}

fn will_be_counted(thread: &Thread) -> bool {
    thread.vm.counting != Counting::Refusals || thread.isolate.settings.clock == Clock::Virtual
}

/// What has run so far was the library's doing, and none of the application's.
fn begin_counting(thread: &mut Thread) {
    let (is_counted, is_checked) = (will_be_counted(thread), Program::of(thread).check);
    thread.state.begin_counting(is_counted, is_checked);
    clock::start_virtual_clock(thread);
    thread.scope_stack_changed();
    timeline::record_heap(thread);
}
