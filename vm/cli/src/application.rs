//! An application as the user described it, which can be started any number of times.

use std::path::{self, Path, PathBuf};
use std::time::Duration;

use atoll_vm::{App, Clock, Collector, JavaFlags, Limits, Main, Rights, SelfChecks};

/// What holds an application's `main` method.
#[derive(Clone, Debug)]
pub enum Program {
    Compiled(Main),
    Source(PathBuf),
}

/// What both options and manifests can set. `None` leaves the VM's default.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub class_path: Option<Vec<PathBuf>>,
    pub properties: Vec<(String, String)>,
    pub assertions: Vec<(String, bool)>,
    pub system_assertions: bool,
    pub limits: Limits,
    pub rights: Option<Rights>,
    pub initial_heap: Option<u64>,
    pub pre_touch: bool,
    pub preload: bool,
    pub collector: Collector,
    pub live_share: Option<f64>,
    pub stack: Option<u64>,
    /// Whether even the only application starts from the image.
    pub from_image: bool,
    pub report_children: bool,
    pub verbose_class: bool,
    pub verbose_gc: bool,
    pub physical: Vec<(String, PathBuf)>,
    pub trace: bool,
    pub time_releases: bool,
    pub clock: Clock,
    pub max_priority: Option<u32>,
    pub linux_realtime: bool,
    pub check: bool,
    pub self_checks: SelfChecks,
    pub flags: JavaFlags,
    /// The options that a source file needs when it is compiled.
    pub javac_options: Vec<String>,
}

/// The files that stand in for an application's standard streams.
#[derive(Clone, Debug, Default)]
pub struct Redirects {
    pub stdin: Option<PathBuf>,
    pub stdout: Option<PathBuf>,
    pub stderr: Option<PathBuf>,
}

/// One application. Each copy of a manifest's entry is one of these.
#[derive(Clone, Debug)]
pub struct Application {
    pub name: String,
    pub program: Program,
    pub args: Vec<String>,
    pub settings: Settings,
    pub redirects: Redirects,
    /// How long each run may last.
    pub timeout: Option<Duration>,
    /// How often it is started again after a failure.
    pub restarts: u32,
}

/// Where the VM finds an application's `main`, once any source is compiled.
#[derive(Clone, Debug)]
pub struct Entry {
    pub main: Main,
    /// The compiled source, which goes before the class path.
    pub classes: Option<PathBuf>,
}

impl Application {
    /// An application that runs once, for as long as it likes.
    pub fn new(name: String, program: Program, args: Vec<String>, settings: Settings) -> Self {
        Self { name, program, args, settings, redirects: Redirects::default(), timeout: None, restarts: 0 }
    }

    /// The folders in which its sources are likely to be: its file, each entry of its class path, three levels above
    /// each of those and the current folder, all with the usual source folders in them.
    pub fn source_roots(&self) -> Vec<PathBuf> {
        let own_file = match &self.program {
            Program::Source(file) | Program::Compiled(Main::Jar(file)) => Some(file),
            Program::Compiled(_) => None,
        };
        let entries = own_file.into_iter().chain(self.settings.class_path.iter().flatten());
        let folders = entries.flat_map(|entry| entry.ancestors().take(4)).chain([Path::new("")]);
        folders.flat_map(|folder| ["", "src", "src/main/java"].map(|inner| folder.join(inner))).collect()
    }

    /// The library reads a class path from the application's `user.dir`, but a manifest's paths start from the
    /// manifest. So if the two may differ, this makes them absolute.
    pub fn anchor_code_paths(&mut self) {
        if !self.settings.properties.iter().any(|(name, _)| name == "user.dir") {
            return;
        }
        let jar = if let Program::Compiled(Main::Jar(jar)) = &mut self.program { Some(jar) } else { None };
        for path in self.settings.class_path.iter_mut().flatten().chain(jar) {
            if let Ok(absolute) = path::absolute(&path) {
                *path = absolute;
            }
        }
    }

    /// A request for one run, with the host's streams.
    pub fn request(&self, entry: &Entry) -> App {
        let settings = self.settings.clone();
        let mut app = App::new(&self.name, entry.main.clone());
        app.class_path = entry.classes.iter().cloned().chain(settings.class_path.unwrap_or_default()).collect();
        app.args = self.args.clone();
        app.properties = settings.properties;
        app.assertions = settings.assertions;
        app.system_assertions = settings.system_assertions;
        app.limits = settings.limits;
        app.rights = settings.rights;

        // A manifest may give one application less than the `-Xms` meant for all.
        app.initial_heap = settings.initial_heap.map(|initial| initial.min(settings.limits.heap.unwrap_or(initial)));
        app.pre_touch = settings.pre_touch;
        app.preload = settings.preload;
        // The collector and its live share are set apart, by options or a manifest, so they are joined only here.
        app.collector = match (settings.collector, settings.live_share) {
            (Collector::Fixed { .. }, Some(live_share)) => Collector::Fixed { live_share },
            (collector, _) => collector,
        };

        app.physical = settings.physical;
        app.check = settings.check;
        app.trace = settings.trace;
        app.time_releases = settings.time_releases;
        app.clock = settings.clock;
        app.max_priority = settings.max_priority.unwrap_or(app.max_priority);
        app.linux_realtime = settings.linux_realtime;
        app.stack = settings.stack.unwrap_or(app.stack);
        app.report_children = settings.report_children;
        app.verbose_class = settings.verbose_class;
        app.verbose_gc = settings.verbose_gc;
        app.flags = settings.flags;
        app.self_checks = settings.self_checks;
        app
    }
}
