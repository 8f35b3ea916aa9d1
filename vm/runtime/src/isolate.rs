//! What a host holds of the applications that it starts.

use std::sync::Arc;
use std::time::Duration;

use atoll_core::isolate::Family;
use atoll_jdk::classes::JdkClasses;
use atoll_jdk::launch;
use atoll_jdk::launch::Start;
use atoll_os as os;
use atoll_os::{Grants, realtime};

use crate::{App, Error, Outcome, Phase, Vm};

/// An application that has been started: its first isolate, and any that descend from that. Dropping this
/// does not stop it.
pub struct Isolate(Arc<Family>);

impl Isolate {
    pub(crate) fn start(vm: &Vm, app: App) -> Result<Self, Error> {
        let life = Arc::clone(&app.life);
        let result = Self::try_start(vm, app);
        if result.is_err() {
            // The host may hold links to the application, and must not wait on them for ever.
            life.ends.end();
        }
        result
    }

    fn try_start(vm: &Vm, app: App) -> Result<Self, Error> {
        let program = app.program()?;
        if app.linux_realtime {
            realtime::prepare(program.settings.priorities.highest_linux_priority()).map_err(Error::Resources)?;
        }
        let App { life, links, rights, stdin, stdout, stderr, .. } = app;
        life.set_main_class(program.main.to_string());

        let streams = os::streams(stdin, stdout, stderr)
            .map_err(|error| Error::Resources(format!("cannot open the standard streams: {error}")))?;
        let classes = JdkClasses::of(&vm.core);
        let code_paths = program.code_paths().chain(classes.common_class_path().map(AsRef::as_ref));
        let grants = rights.map(|rights| Grants::new(&rights, classes.jdk.home(), code_paths));
        let family = Family::new(&vm.core, &program.settings, &life, grants, &streams);

        let images = Arc::clone(&vm.images);
        let start = Start { program, life, family: Arc::clone(&family), images, streams, links };
        start.launch(&vm.core)?;
        Ok(Self(family))
    }

    /// How far its first isolate has come.
    pub fn phase(&self) -> Phase {
        self.0.first().status().map_or(Phase::Starting, |status| status.phase)
    }

    /// Waits until `main` has been entered or the first isolate has ended, but no longer than `timeout`.
    pub fn wait_until_running(&self, timeout: Duration) {
        self.0.first().wait_for(Phase::Started, timeout);
    }

    /// Waits until all its isolates have ended.
    pub fn wait(&self) -> Outcome {
        self.0.wait(None).expect("the first isolate is among those that have ended")
    }

    /// As [`Self::wait`], but gives up after `timeout`.
    pub fn wait_timeout(&self, timeout: Duration) -> Option<Outcome> {
        self.0.wait(Some(timeout))
    }

    /// Makes each of its isolates run its shutdown hooks and exit, and returns without waiting for that.
    pub fn exit(&self, exit_code: i32) {
        for life in &self.0.close() {
            launch::request_exit(life, exit_code);
        }
    }

    /// Ends all its isolates at once, without their shutdown hooks.
    pub fn halt(&self, exit_code: i32) {
        for life in &self.0.close() {
            life.halt(exit_code);
        }
    }

    /// Gives each of its isolates a POSIX signal, as if it were a process. The library answers `SIGHUP`,
    /// `SIGINT` and `SIGTERM` by running the shutdown hooks and exiting, and `SIGQUIT` prints every
    /// thread's stack. The application may bind any other to an event, which the host learns of through
    /// [`Vm::on_signal_wanted`](crate::Vm::on_signal_wanted); otherwise it has no effect.
    pub fn signal(&self, number: i32) {
        for life in &self.0.running() {
            launch::send_signal(life, number);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Jdk, Main, VmConfig, *};

    #[test]
    fn an_isolate_is_named_after_the_main_class_that_it_starts_with() {
        let mut app = App::new("renamed", Main::Class("Before".to_owned()));
        app.main = Main::Class("After".to_owned());
        let isolate = Vm::new(Jdk::find(None).unwrap(), VmConfig::default()).unwrap().start(app).unwrap();
        isolate.halt(0);
        assert_eq!(isolate.0.first().main_class(), "After");
    }
}
