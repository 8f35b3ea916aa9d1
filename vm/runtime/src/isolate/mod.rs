//! An isolate: one application, with its own space, threads and view of the classes.

mod boot;
mod launch;
mod settings;
mod signals;
mod state;

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use atoll_isolates::{Priority, RunToken, SpaceError};
use parking_lot::{Condvar, Mutex};

pub use self::settings::Region;
use self::settings::Settings;
pub use self::state::State;
use crate::os::{Resources, realtime};
use crate::thread::{Thread, spawn_new};
use crate::vm::Core;
use crate::{App, Error, ExitReason, Input, Outcome, Output};

/// The host's requests come before all of the application's threads.
const HOST_PRIORITY: Priority = Priority(u8::MAX);

/// A running application, or one that has ended. Dropping this does not stop it.
pub struct Isolate {
    shared: Arc<Shared>,
    /// The threads own the state, so it is all freed when the last one ends.
    token: Weak<RunToken<State>>,
}

#[derive(Default)]
struct Progress {
    start_time: Option<Duration>,
    outcome: Option<Outcome>,
}

/// What can be known of an isolate without its run token.
pub struct Shared {
    pub vm: Arc<Core>,
    pub app: Settings,
    pub requested_at: Instant,
    progress: Mutex<Progress>,
    changed: Condvar,
}

impl Isolate {
    pub(crate) fn start(vm: &Arc<Core>, mut app: App) -> Result<Self, Error> {
        let requested_at = Instant::now();
        if app.linux_realtime {
            realtime::prepare().map_err(Error::Resources)?;
        }
        let (space, memory) = vm.common.protected(settings::memory(&app)?).map_err(|error| match error {
            SpaceError::TooMany(most) => Error::Resources(format!(
                "the {} barrier has cars for {most} applications at once; use the stack barrier for more",
                vm.barrier
            )),
            error => Error::Resources(error.to_string()),
        })?;
        let os = Resources::new(
            std::mem::replace(&mut app.stdin, Input::Empty),
            std::mem::replace(&mut app.stdout, Output::Inherit),
            std::mem::replace(&mut app.stderr, Output::Inherit),
        );
        let os = os.map_err(|error| Error::Resources(format!("cannot open the standard streams: {error}")))?;
        let app = Settings::new(vm, app)?;
        let token = RunToken::with_clock(State::new(vm, &app, space, memory, os), app.clock);
        let (progress, changed) = (Mutex::default(), Condvar::new());
        let shared = Arc::new(Shared { vm: Arc::clone(vm), app, requested_at, progress, changed });
        let started = spawn_new(&shared, &mut token.enlist(HOST_PRIORITY).acquire(), false, Thread::run_application);
        started.map_err(|error| Error::Resources(format!("cannot start the main thread: {error}")))?;
        Ok(Self { shared, token: Arc::downgrade(&token) })
    }

    /// Waits until `main` has been entered, or the application has ended.
    pub fn wait_until_running(&self) {
        let is_starting = |progress: &mut Progress| progress.start_time.is_none() && progress.outcome.is_none();
        self.shared.changed.wait_while(&mut self.shared.progress.lock(), is_starting);
    }

    /// Waits until the application has ended.
    pub fn wait(&self) -> Outcome {
        let mut progress = self.shared.progress.lock();
        loop {
            match &progress.outcome {
                Some(outcome) => return outcome.clone(),
                None => self.shared.changed.wait(&mut progress),
            }
        }
    }

    /// As [`Self::wait`], but gives up after `timeout`.
    pub fn wait_timeout(&self, timeout: Duration) -> Option<Outcome> {
        let mut progress = self.shared.progress.lock();
        self.shared.changed.wait_while_for(&mut progress, |progress| progress.outcome.is_none(), timeout);
        progress.outcome.clone()
    }

    /// Ends the application at once, without its shutdown hooks, unless it has ended already.
    pub fn halt(&self, exit_code: i32) {
        if let Some(token) = self.token.upgrade() {
            self.shared.end(&mut token.enlist(HOST_PRIORITY).acquire(), exit_code, ExitReason::OtherHalt);
        }
    }

    /// Gives the application a POSIX signal, as if it were a process. The library answers `SIGHUP`,
    /// `SIGINT` and `SIGTERM` by running the shutdown hooks and exiting, and `SIGQUIT` prints every
    /// thread's stack. The application may bind any other to an event, which the host learns of through
    /// [`Vm::on_signal_wanted`](crate::Vm::on_signal_wanted); otherwise it has no effect.
    pub fn signal(&self, number: i32) {
        if let Some(token) = self.token.upgrade() {
            self.shared.signal(&mut token.enlist(HOST_PRIORITY).acquire(), number);
        }
    }
}
