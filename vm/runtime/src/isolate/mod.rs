//! An isolate: one running program, with its own space, threads and view of the classes.

mod app;
mod boot;
mod family;
mod handles;
mod image;
mod launch;
mod life;
pub mod links;
mod settings;
mod signals;
mod state;

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use atoll_isolates::{Holder, Priority, RunToken, SpaceError};

pub use self::app::App;
pub use self::family::{Budget, Family};
pub use self::handles::Handle;
use self::image::Image;
pub use self::image::Images;
pub use self::life::{Life, Phase, Status};
use self::links::Link;
pub use self::settings::{Region, Settings};
pub use self::state::State;
use crate::Error;
use crate::os::{Resources, Streams, system};
use crate::thread::{Thread, spawn_new};
use crate::vm::Core;

/// Requests from outside come before all of the isolate's threads.
const HOST_PRIORITY: Priority = Priority(u8::MAX);

/// What can be known of an isolate without its run token.
pub struct Shared {
    pub vm: Arc<Core>,
    pub app: Settings,
    pub life: Arc<Life>,
    pub family: Arc<Family>,
    pub budget: Budget,
    /// What it was started with.
    pub links: Vec<Arc<Link>>,
    pub requested_at: Instant,
    /// How long it took to reach `main`.
    start_time: OnceLock<Duration>,
    /// What it is a copy of, unless it boots the library itself.
    image: Option<Arc<Image>>,
}

/// All that an isolate is started with.
pub struct Start {
    pub app: Settings,
    pub life: Arc<Life>,
    pub family: Arc<Family>,
    pub streams: Streams,
    pub links: Vec<Arc<Link>>,
}

impl Start {
    /// Starts the program, and returns without waiting for it.
    pub fn launch(self, vm: &Arc<Core>) -> Result<(), Error> {
        let requested_at = Instant::now();
        let image = if self.app.boots_itself { None } else { vm.images.get(vm, &self.app) };
        self.run(vm, image, requested_at, Thread::run_application)
    }

    /// Makes the isolate, and runs `main` as its first thread.
    fn run(
        self,
        vm: &Arc<Core>,
        image: Option<Arc<Image>>,
        requested_at: Instant,
        main: impl FnOnce(&mut Thread) + Send + 'static,
    ) -> Result<(), Error> {
        let Self { app, life, family, streams, links } = self;
        let budget = family.budget_for(&app);
        let (space, memory) = vm.common.protected(budget.memory.clone(), app.memory).map_err(|error| match error {
            SpaceError::TooMany(most) => Error::Resources(format!(
                "the {} barrier has cars for {most} applications at once; use the stack barrier for more",
                vm.barrier
            )),
            error => Error::Resources(match system::address_space_limit() {
                Some(limit) => format!(
                    "{error}. `ulimit -v` allows {} MiB: raise it to 34 GiB an application, and limit memory with \
                     -Xmx or a control group",
                    limit >> 20
                ),
                None => error.to_string(),
            }),
        })?;
        let resources = Resources::new(streams, &budget.native_memory, &budget.open_files);
        let mut state = State::new(vm, &app, &budget, space, memory, resources)?;
        if let Some(image) = &image {
            state.restore(vm, image).map_err(|error| Error::Resources(format!("cannot map the library: {error}")))?;
        }
        let token = RunToken::with_clock(state, app.clock);
        let (vm, start_time) = (Arc::clone(vm), OnceLock::new());
        let shared = Arc::new(Shared { vm, app, life, family, budget, links, requested_at, start_time, image });
        let mut state = token.enlist(HOST_PRIORITY).acquire();
        shared.family.join(&shared.life, || {
            let started = spawn_new(&shared, &mut state, false, main);
            started.map_err(|error| Error::Resources(format!("cannot start the main thread: {error}")))?;
            shared.life.begin(&shared, &token);
            Ok(())
        })
    }
}

impl Shared {
    /// Ends the isolate as `System.exit` would, or else at once.
    fn exit(self: &Arc<Self>, state: &mut Holder<State>, status: i32) {
        let exit = move |thread: &mut Thread| thread.exit_for_another(status);
        if !state.has_booted || spawn_new(self, state, true, exit).is_err() {
            self.end(state, status, crate::ExitReason::OtherExit);
        }
    }
}
