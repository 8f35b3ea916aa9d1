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

/// What the name that the library's launcher gets stands for, with the launcher's own numbers.
#[derive(Clone, Copy)]
pub(super) enum LaunchMode {
    Class = 1,
    Jar = 2,
    Module = 3,
}

pub(super) fn run_application(thread: &mut Thread) {
    if boot_isolate(thread).is_ok()
        && let Ok((exit_code, reason)) = run_main(thread)
    {
        thread.end_isolate(exit_code, reason);
    }
    // A failure has nearly always ended the isolate already.
    thread.end_isolate(1, ExitReason::UncaughtException);
}

/// Does the task, waits for the other threads and runs the shutdown hooks. Returns how the isolate is to end.
fn run_main(thread: &mut Thread) -> Result<(i32, ExitReason)> {
    if Program::of(thread).pre_touch {
        thread.state.memory().pre_touch();
    }
    let outcome = thread.with_handle_scope(do_task);
    let ended_normally = exit::end_thread(thread, outcome)?;

    // The application goes on until this is the last thread that is no daemon.
    thread.stack.object.set(Ref::NULL);
    thread.wait_until(Status::Waiting, None, |thread| thread.state.threads().non_daemons == 1)?;

    thread.isolate.life.advance(Phase::Exiting, None);
    let hooks = run_shutdown_hooks(thread);
    // An exception there does not change how the application ends. A halt does.
    thread.catch(hooks)?.ok();
    Ok(if ended_normally { (0, ExitReason::ImplicitExit) } else { (1, ExitReason::UncaughtException) })
}

/// The hooks need a `java.lang.Thread` to start and join them. Without memory for it, they cannot run.
fn run_shutdown_hooks(thread: &mut Thread) -> Result<()> {
    threads::attach(thread, thread.state.main_group(), "DestroyJavaVM")?;
    thread.call_static(java::Shutdown::shutdown, ())
}

/// The body of a new thread that runs the shutdown hooks and exits, since another isolate or the host has asked.
pub(super) fn exit_for_another(thread: &mut Thread, status: i32) {
    thread.own_record().exits_for_another = true;
    if threads::attach(thread, thread.state.main_group(), "Isolate Exit").is_ok() {
        // `Shutdown.exit` returns only if it fails.
        thread.call_static(java::Shutdown::exit, (status,)).ok();
    }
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
        Main::Class(name) => (LaunchMode::Class, name),
        Main::Jar(path) => {
            if let Err(problem) = Jar::check(&path) {
                thread.report(&format!("Error: {problem}"));
                return Err(thread.end_isolate(1, ExitReason::SelfExit));
            }
            (LaunchMode::Jar, path.to_string_lossy().into_owned())
        }
        Main::Module(name) => (LaunchMode::Module, name),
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

pub(super) fn check_and_load_main(thread: &mut Thread, mode: LaunchMode, name: &str) -> Result<ClassRef> {
    let name = thread.new_string(name)?;
    let mirror = thread.call_static(java::LauncherHelper::checkAndLoadMain, (true, mode as i32, name))?;
    link::class_in(thread, mirror)
}

fn will_be_counted(thread: &Thread) -> bool {
    thread.vm.counting != Counting::Refusals || thread.isolate.settings.clock == Clock::Virtual
}

/// Counting and the virtual clock begin here, since all that has run so far was the library's doing.
fn begin_counting(thread: &mut Thread) {
    let is_counted = will_be_counted(thread);
    let is_checked = Program::of(thread).check;
    thread.state.begin_counting(is_counted, is_checked);
    clock::start_virtual_clock(thread);
    thread.scope_stack_changed();
    timeline::record_heap(thread);
}
