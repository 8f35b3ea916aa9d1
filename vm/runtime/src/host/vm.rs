//! The VM as a host holds it.

use std::sync::Arc;

use super::Isolate;
use crate::isolate::Settings;
use crate::vm::Core;
use crate::{App, Error, Jdk, VmConfig};

/// A Java virtual machine. Its applications keep running if it is dropped.
pub struct Vm(Arc<Core>);

impl Vm {
    /// Makes a VM on `jdk`'s class library.
    pub fn new(jdk: Jdk, config: VmConfig) -> Result<Self, Error> {
        Core::new(jdk, config).map(|core| Self(Arc::new(core)))
    }

    /// Boots the library now as `app` needs it, so that [`Self::start`] does not have to.
    pub fn prepare(&self, app: &App) {
        if let Some(settings) = Settings::new(app).ok().filter(|settings| !settings.boots_itself) {
            self.0.images.get(&self.0, &settings);
        }
    }

    /// Starts an application, and returns without waiting for it. What goes wrong from there on, such as a missing
    /// main class, is reported on the application's standard error and in its exit code.
    pub fn start(&self, app: App) -> Result<Isolate, Error> {
        Isolate::start(&self.0, app)
    }

    /// Calls `hook` whenever an application asks for a POSIX signal, so that the host can catch it and
    /// [pass it on](Isolate::signal). Only the first hook counts.
    pub fn on_signal_wanted(&self, hook: impl Fn(i32) + Send + Sync + 'static) {
        self.0.signal_hook.get_or_init(|| Box::new(hook));
    }
}
