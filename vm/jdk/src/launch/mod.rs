//! Starting an isolate, booting it or copying an image, running its `main`, and asking it to exit.

mod boot;
mod image;
mod main_thread;
mod signals;

use std::any::Any;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use atoll_core::isolate::links::Link;
use atoll_core::isolate::{Family, HOST_PRIORITY, Image, Lifecycle, Shared, State};
use atoll_core::thread::Thread;
use atoll_core::thread::spawn::spawn_new;
use atoll_core::vm::Core;
use atoll_core::{Error, ExitReason};
use atoll_isolates::{RunToken, SpaceError};
use atoll_os::{ISOLATE_MAPPINGS, Resources, Streams, system};

pub use self::image::{Images, image_for};
use self::main_thread::{exit_for_another, run_application};
pub use self::signals::{handle_signal, listen, raise_signal, send_signal};
use crate::program::Program;

/// All that an isolate is started with.
pub struct Start {
    pub program: Program,
    pub life: Arc<Lifecycle>,
    pub family: Arc<Family>,
    pub images: Arc<Images>,
    pub streams: Streams,
    pub links: Vec<Arc<Link>>,
}

/// What an isolate keeps of its start.
pub struct Launched {
    pub program: Program,
    /// The VM's images, which its children start from.
    pub images: Arc<Images>,
    /// What it is a copy of, unless it boots the library itself.
    image: Option<Arc<Image>>,
}

impl Launched {
    pub fn of(isolate: &Shared) -> &Self {
        let launched: &dyn Any = &*isolate.launched;
        launched.downcast_ref().expect("this module has started the isolate")
    }
}

impl Start {
    /// Starts the program, and returns without waiting for it.
    pub fn launch(self, vm: &Arc<Core>) -> Result<(), Error> {
        let requested_at = Instant::now();
        let image = if self.program.boots_itself { None } else { image_for(vm, &self.images, &self.program) };
        self.run(vm, image, requested_at, run_application)
    }

    /// Makes the isolate, and runs `main` as its first thread.
    fn run(
        self,
        vm: &Arc<Core>,
        image: Option<Arc<Image>>,
        requested_at: Instant,
        main: impl FnOnce(&mut Thread) + Send + 'static,
    ) -> Result<(), Error> {
        let Self { program, life, family, images, streams, links } = self;
        let settings = program.settings.clone();
        let budget = family.budget_for(vm, &settings);
        let mappings = budget.mappings.charge(ISOLATE_MAPPINGS).map_err(|error| Error::Resources(error.to_string()))?;
        let (space, memory) =
            vm.common.protected(budget.memory.clone(), settings.memory).map_err(|error| explain_no_space(vm, error))?;

        let resources = Resources::new(streams, &budget.native_memory, &budget.open_files, &budget.mappings);
        let mut state = State::new(vm, &settings, program.domain_key(), &budget, space, memory, resources)?;
        if let Some(image) = &image {
            state.restore(image).map_err(|error| Error::Resources(format!("cannot map the library: {error}")))?;
        }

        let token = RunToken::with_clock(state, settings.clock);
        let shared = Arc::new(Shared {
            vm: Arc::clone(vm),
            settings,
            launched: Box::new(Launched { program, images, image }),
            life,
            family,
            budget,
            links,
            requested_at,
            start_time: OnceLock::new(),
            _mappings: mappings,
        });

        let mut state = token.enlist(HOST_PRIORITY).acquire();
        shared.family.join(&shared.life, || {
            let started = spawn_new(&shared, &mut state, false, main);
            started.map_err(|error| Error::Resources(format!("cannot start the main thread: {error}")))?;
            shared.life.begin(&shared, &token);
            Ok(())
        })
    }
}

/// Says why an isolate cannot have a protected space, and what the user can do about it.
fn explain_no_space(vm: &Core, error: SpaceError) -> Error {
    let message = match error {
        SpaceError::TooMany(most) => format!(
            "the {} barrier has cars for {most} applications at once; use the stack barrier for more",
            vm.barrier
        ),
        error => match system::address_space_limit() {
            Some(limit) => format!(
                "{error}. `ulimit -v` allows {} MiB: raise it to 34 GiB an application, and limit memory with \
                 -Xmx or a control group",
                limit >> 20
            ),
            None => error.to_string(),
        },
    };
    Error::Resources(message)
}

/// Ends the isolate as `System.exit` would, or else at once.
pub fn request_exit(life: &Lifecycle, status: i32) {
    life.control(|isolate, state| {
        let exit = move |thread: &mut Thread| exit_for_another(thread, status);
        if !state.has_booted() || spawn_new(isolate, state, true, exit).is_err() {
            isolate.end(state, status, ExitReason::OtherExit);
        }
    });
}
