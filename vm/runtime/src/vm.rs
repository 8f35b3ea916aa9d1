//! The VM as a host holds it.

use std::sync::Arc;

use atoll_compiler::Jit;
use atoll_core::vm::Core;
use atoll_jdk::launch::{Images, image_for};
use atoll_jdk::new_vm;

use crate::{App, Error, Isolate, Jdk, VmConfig};

/// A Java virtual machine. Its applications keep running if it is dropped.
pub struct Vm {
    /// The images refer to the core's classes, so they are declared, and dropped, first.
    pub(crate) images: Arc<Images>,
    pub(crate) core: Arc<Core>,
}

impl Vm {
    /// Makes a VM on `jdk`'s class library.
    pub fn new(jdk: Jdk, config: VmConfig) -> Result<Self, Error> {
        let compiler = Arc::new(Jit::new(&config)?);
        let core = new_vm(jdk, config, Some(compiler))?;
        Ok(Self { images: Arc::default(), core: Arc::new(core) })
    }

    /// Boots the library now as `app` needs it, so that [`Self::start`] does not have to.
    pub fn prepare(&self, app: &App) {
        if let Ok(program) = app.program()
            && !program.boots_itself
        {
            image_for(&self.core, &self.images, &program);
        }
    }

    /// Starts an application, and returns without waiting for it. What goes wrong from there on, such as a missing
    /// main class, is reported on the application's standard error and in its exit code.
    pub fn start(&self, app: App) -> Result<Isolate, Error> {
        Isolate::start(self, app)
    }

    /// Calls `hook` whenever an application asks for a POSIX signal, so that the host can catch it and
    /// [pass it on](Isolate::signal). Only the first hook counts.
    pub fn on_signal_wanted(&self, hook: impl Fn(i32) + Send + Sync + 'static) {
        self.core.signal_hook.get_or_init(|| Box::new(hook));
    }
}
