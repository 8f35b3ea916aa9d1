//! The life of an application's main thread.

use atoll_memory_areas::{Area, Ref};

use crate::class::{ClassRef, MethodRef};
use crate::isolate::Barriers;
use crate::library::Jar;
use crate::thread::{Result, Status, Thread};
use crate::{Clock, Counting, ExitReason, Main, Phase, Task};

const LAUNCHER: &str = "sun/launcher/LauncherHelper";

impl Thread {
    pub(super) fn run_application(&mut self) {
        if let Ok((exit_code, reason)) = self.boot().and_then(|()| self.run_main()) {
            self.end_isolate(exit_code, reason);
        }
        // A failure has nearly always ended the isolate already.
        self.end_isolate(1, ExitReason::UncaughtException);
    }

    fn run_main(&mut self) -> Result<(i32, ExitReason)> {
        if self.isolate.app.pre_touch {
            self.state.memory.pre_touch();
        }
        let outcome = self.briefly(Self::do_task);
        let ended_normally = self.exit(outcome)?;
        self.stack.object.set(Ref::NULL);
        self.wait_until(Status::Waiting, None, |thread| thread.state.threads.non_daemons == 1)?;
        self.isolate.life.advance(Phase::Exiting, None);
        // The shutdown hooks need a thread to start and join them. Without memory for it, they cannot run.
        let hooks = self.attach(self.state.main_group, "DestroyJavaVM");
        let hooks = hooks.and_then(|()| self.call_static::<()>("java/lang/Shutdown", "shutdown()V", ()));
        self.catch(hooks)?.ok();
        Ok(if ended_normally { (0, ExitReason::ImplicitExit) } else { (1, ExitReason::UncaughtException) })
    }

    /// The body of a new thread that runs the shutdown hooks and exits, since another isolate or the host has asked.
    pub(super) fn exit_for_another(&mut self, status: i32) {
        self.state.exiting_for_another.push(self.index);
        let attached = self.attach(self.state.main_group, "Isolate Exit");
        // It returns only if it fails.
        attached.and_then(|()| self.call_static::<()>("java/lang/Shutdown", "exit(I)V", (status,))).ok();
        self.end_isolate(status, ExitReason::OtherExit);
    }

    fn do_task(&mut self) -> Result<()> {
        if let Some(option) = self.isolate.app.flags.show_settings.clone() {
            self.show_settings(&option)?;
        }
        match self.isolate.app.flags.task.clone() {
            Task::Run => self.call_main(),
            Task::DryRun => {
                self.lastingly(Self::load_main_class)?;
                Ok(())
            }
            Task::ListModules => self.call_static(LAUNCHER, "listModules()V", ()),
            Task::DescribeModule(name) => {
                let name = self.new_string(&name)?;
                self.call_static(LAUNCHER, "describeModule(Ljava/lang/String;)V", (name,))
            }
            Task::Exit => Ok(()),
        }
    }

    fn show_settings(&mut self, option: &str) -> Result<()> {
        let option = self.new_string(option)?;
        let heap = self.state.memory.usage(Area::Heap);
        let arguments = (true, option, heap.size, heap.limit, self.isolate.app.stack);
        self.call_static(LAUNCHER, "showSettings(ZLjava/lang/String;JJJ)V", arguments)
    }

    fn call_main(&mut self) -> Result<()> {
        let main = self.lastingly(Self::find_main)?;
        let arguments = self.lastingly(|thread| thread.new_string_array(thread.isolate.app.args.clone()))?;
        self.isolate.enter_main();
        self.call(main, None, (arguments,))
    }

    /// The library's launcher loads and checks the main class. It reports a problem itself, and exits.
    fn load_main_class(&mut self) -> Result<ClassRef> {
        let (mode, name) = match self.isolate.app.main.clone() {
            Main::Class(name) => (1, name),
            Main::Jar(path) => {
                if let Err(problem) = Jar::check(&path) {
                    self.report(&format!("Error: {problem}"));
                    return Err(self.end_isolate(1, ExitReason::SelfExit));
                }
                (2, path.to_string_lossy().into_owned())
            }
            Main::Module(name) => (3, name),
        };
        self.check_and_load_main(mode, &name)
    }

    fn find_main(&mut self) -> Result<MethodRef> {
        let class = self.load_main_class()?;
        self.state.compiles = !self.will_be_counted() && self.start_compiler(self.state.compiler_pace);
        if self.isolate.app.preload {
            self.preload(class)?;
        }
        self.begin_counting();
        self.initialize(class)?;
        self.method(class, "main([Ljava/lang/String;)V")
    }

    /// `mode` is the launcher's number for a class, a jar or a module.
    pub(super) fn check_and_load_main(&mut self, mode: i32, name: &str) -> Result<ClassRef> {
        let name = self.new_string(name)?;
        let signature = "checkAndLoadMain(ZILjava/lang/String;)Ljava/lang/Class;";
        let mirror = self.call_static(LAUNCHER, signature, (true, mode, name))?;
        self.class_in(mirror)
    }

    fn will_be_counted(&self) -> bool {
        self.vm.counting != Counting::Refusals || self.isolate.app.clock == Clock::Virtual
    }

    /// What has run so far was the library's doing, and none of the application's.
    fn begin_counting(&mut self) {
        self.state.barriers = Barriers::new(&self.vm);
        (self.state.accesses, self.state.memory.meter) = Default::default();
        self.state.tracker = self.isolate.app.check.then(Box::default);
        self.state.is_counted = self.will_be_counted();
        self.start_virtual_clock();
        self.scope_stack_changed();
        self.record_heap();
    }
}
