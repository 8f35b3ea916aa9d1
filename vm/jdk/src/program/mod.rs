//! The program that an isolate runs, with its options, in the form that the library takes them.

mod options;
mod properties;
mod region;

use std::path::Path;
use std::sync::Arc;

use atoll_core::isolate::Settings;
use atoll_core::thread::Thread;
use atoll_core::{Clock, Collector, Limits, SelfChecks};
use atoll_os::system;

pub use self::options::{JavaFlags, Main, Task};
pub use self::properties::join_paths;
use self::properties::{CLASS_PATH, Properties, is_read_by_boot};
pub use self::region::Region;
use crate::launch::Launched;

/// What the boot depends on.
#[derive(Clone, PartialEq)]
pub struct BootSettings {
    properties: Properties,
    assertions: Vec<(String, bool)>,
    system_assertions: bool,
    /// An image that is made on the virtual clock is the same each time.
    clock: Clock,
}

/// A main class with all its options, as a host or a parent isolate has asked for it.
#[derive(Clone)]
pub struct Program {
    pub settings: Settings,
    pub main: Main,
    pub args: Vec<String>,
    pub class_path: String,
    /// The application's own, but for the class path. No name comes twice.
    properties: Properties,
    /// Switches that turn assertions on or off, of which a later one wins. A target is a class, a package followed by
    /// `...`, or empty for the default.
    pub assertions: Vec<(String, bool)>,
    pub system_assertions: bool,
    pub flags: JavaFlags,
    pub pre_touch: bool,
    pub preload: bool,
    pub check: bool,
    /// Whether it boots the library even if it could start from an image.
    pub boots_itself: bool,
    pub regions: Arc<[Region]>,
}

impl Program {
    /// A program without arguments or options.
    pub fn new(main: Main, class_path: String, settings: Settings) -> Self {
        let mut properties = Properties::new();
        if let Main::Module(name) = &main {
            let module = name.split('/').next().unwrap_or(name);
            properties.push(("jdk.module.main".to_owned(), module.to_owned()));
        }
        Self {
            settings,
            main,
            args: Vec::new(),
            class_path,
            properties,
            assertions: Vec::new(),
            system_assertions: false,
            flags: JavaFlags::default(),
            pre_touch: false,
            preload: false,
            check: false,
            boots_itself: false,
            regions: Arc::default(),
        }
    }

    /// The one that `thread`'s isolate runs.
    pub fn of(thread: &Thread) -> &Self {
        &Launched::of(&thread.isolate).program
    }

    /// The program of a child isolate. It inherits its creator's `present` properties, except that those which the boot
    /// reads keep the values that the creator started with. The `given` ones override all of these.
    pub fn for_child(&self, main_class: String, args: Vec<String>, present: Properties, given: Properties) -> Self {
        let mut child = Self {
            settings: self.settings.for_child(),
            main: Main::Class(main_class),
            args,
            flags: JavaFlags { show_settings: None, task: Task::Run, ..self.flags.clone() },
            boots_itself: false,
            pre_touch: false,
            ..self.clone()
        };
        child.properties.retain(|(name, _)| is_read_by_boot(name));
        child.set_properties(present.into_iter().filter(|(name, _)| !is_read_by_boot(name)).chain(given));
        child
    }

    /// `None` if no image can serve: the boot would read the application's files, or has to log the classes it loads.
    pub fn boot_settings(&self) -> Option<BootSettings> {
        let names_files =
            |name: &str| name.starts_with("jdk.module.") && (name.ends_with(".path") || name.contains(".patch."));
        if self.settings.verbose_class || self.properties.iter().any(|(name, _)| names_files(name)) {
            return None;
        }
        Some(BootSettings {
            properties: self.boot_properties().collect(),
            // A switch without a target leaves the library alone.
            assertions: self.assertions.iter().filter(|(target, _)| !target.is_empty()).cloned().collect(),
            system_assertions: self.system_assertions,
            clock: self.settings.clock,
        })
    }

    /// The empty program of an isolate that boots the library to become an image.
    pub fn for_image(boot: BootSettings) -> Option<Self> {
        let BootSettings { properties, assertions, system_assertions, clock } = boot;
        let mut settings = Settings::new(Limits::default(), None, Collector::Paced, SelfChecks::default()).ok()?;
        settings.clock = clock;
        let plain = Self::new(Main::Class(String::new()), String::new(), settings);
        Some(Self { properties, assertions, system_assertions, ..plain })
    }

    /// The options that it was started with, or else those that `java` would have been given for the properties.
    pub fn options(&self) -> Vec<String> {
        match &self.flags.input_arguments {
            Some(given) => given.clone(),
            None => self.properties.iter().map(|(name, value)| format!("-D{name}={value}")).collect(),
        }
    }

    pub fn processors(&self) -> i32 {
        match self.flags.processors {
            Some(count) => count.clamp(1, i32::MAX as u32) as i32,
            None => system::processors(),
        }
    }

    /// The program and its arguments.
    pub fn command(&self) -> String {
        let mut words = vec![self.main.to_string()];
        words.extend_from_slice(&self.args);
        words.join(" ")
    }

    /// The folders and jars that its classes come from.
    pub fn code_paths(&self) -> impl Iterator<Item = &Path> {
        let module_paths =
            ["jdk.module.path", "jdk.module.upgrade.path"].into_iter().filter_map(|name| self.property(name));
        // A patch is written `module=paths`.
        let patches = self.properties.iter().filter(|(name, _)| name.starts_with("jdk.module.patch."));
        let patch_paths = patches.filter_map(|(_, patch)| Some(patch.split_once('=')?.1));
        let lists = [self.class_path.as_str()].into_iter().chain(module_paths).chain(patch_paths);
        lists.flat_map(|list| list.split(':')).filter(|path| !path.is_empty()).map(Path::new)
    }

    /// What must be equal for two applications to share their classes: the class path, and all that
    /// bears on which class a name means or may access.
    pub fn domain_key(&self) -> Vec<String> {
        let module_options = self.properties.iter().filter(|(name, _)| name.starts_with("jdk.module."));
        let module_options = module_options.map(|(name, value)| (name.as_str(), value));

        let mut key = Vec::new();
        for (name, value) in module_options.chain([(CLASS_PATH, &self.class_path)]) {
            key.push(name.to_owned());
            key.extend(value.split(':').map(canonical_or_same));
        }
        key
    }
}

/// The canonical form of `path`, or `path` itself if it names no file.
fn canonical_or_same(path: &str) -> String {
    match Path::new(path).canonicalize() {
        Ok(canonical) => canonical.to_string_lossy().into_owned(),
        Err(_) => path.to_owned(),
    }
}
