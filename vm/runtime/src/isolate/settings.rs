//! An application's settings in the form that the VM and the library use.

use std::collections::BTreeMap;
use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use atoll_memory_areas::{
    Collector, Limits, SelfChecks, {self as areas},
};
use atoll_os::system;

use crate::vm::Core;
use crate::{App, Clock, Error, Execution, JavaFlags, Main, Task};

/// Below this, the library cannot even report that it is out of memory.
pub const LEAST_HEAP: u64 = 1 << 20;

/// A file that stands for a region of physical memory.
pub struct Region {
    pub name: String,
    pub file: File,
    pub size: u64,
}

impl Region {
    /// One file may not have two names, or raw access could reach the objects of an area.
    fn open_all(named: Vec<(String, PathBuf)>) -> Result<Vec<Self>, Error> {
        let regions = named.into_iter().map(Self::open).collect::<Result<Vec<_>, _>>()?;
        let identity = |region: &Self| region.file.metadata().ok().map(|file| (file.dev(), file.ino()));
        let mut pairs = regions.iter().flat_map(|one| regions.iter().map(move |other| (one, other)));
        match pairs.find(|(one, other)| one.name != other.name && identity(one) == identity(other)) {
            Some((one, other)) => {
                Err(Error::Setting(format!("the physical regions `{}` and `{}` are one file", one.name, other.name)))
            }
            None => Ok(regions),
        }
    }

    fn open((name, path): (String, PathBuf)) -> Result<Self, Error> {
        let opened =
            File::options().read(true).write(true).open(&path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(|error| {
            Error::Setting(format!("the physical region `{name}`: cannot open {}: {error}", path.display()))
        })?;
        Ok(Self { name, file, size })
    }
}

/// The beginnings of the names of the properties that the boot may read.
const LIBRARY_PREFIXES: [&str; 10] =
    ["java.", "jdk.", "sun.", "com.sun.", "file.", "line.", "path.", "user.", "os.", "native."];
const CLASS_PATH: &str = "java.class.path";
/// These say which VM this is, so a `-D` option does not change them.
const FIXED_PROPERTIES: [&str; 10] = [
    "java.vm.info",
    "java.vm.name",
    "java.vm.vendor",
    "java.vm.version",
    "java.vm.specification.name",
    "java.vm.specification.vendor",
    "java.vm.specification.version",
    "jdk.boot.class.path.append",
    "jdk.debug",
    "sun.management.compiler",
];
/// A child's heap starts this small if its family shares one limit.
const CHILD_HEAP: u64 = LEAST_HEAP;

type Properties = Vec<(String, String)>;

/// What the boot depends on.
#[derive(Clone, PartialEq)]
pub struct BootSettings {
    properties: Properties,
    assertions: Vec<(String, bool)>,
    system_assertions: bool,
    /// An image that is made on the virtual clock is the same each time.
    clock: Clock,
}

#[derive(Clone)]
pub struct Settings {
    pub main: Main,
    pub args: Vec<String>,
    pub class_path: String,
    /// The application's own, but for the class path. No name comes twice.
    properties: Properties,
    pub assertions: Vec<(String, bool)>,
    pub system_assertions: bool,
    pub memory: areas::Settings,
    pub limits: crate::Limits,
    pub flags: JavaFlags,
    pub pre_touch: bool,
    pub preload: bool,
    pub stack: u64,
    pub verbose_class: bool,
    pub verbose_gc: bool,
    pub trace: bool,
    pub time_releases: bool,
    pub report_children: bool,
    pub clock: Clock,
    pub linux_realtime: bool,
    pub check: bool,
    pub boots_itself: bool,
    pub is_child: bool,
    pub regions: Arc<[Region]>,
}

fn memory(app: &App) -> Result<areas::Settings, Error> {
    let default = (system::usable_memory() / 4).max(app.initial_heap.unwrap_or(0)).min(Limits::MAX_BYTES);
    let heap = app.limits.heap.unwrap_or(default);
    let initial_heap = app.initial_heap.unwrap_or(heap);
    let areas = [("heap", heap), ("immortal area", app.limits.immortal), ("scopes' backing store", app.limits.scopes)];
    if let Some((area, bytes)) = areas.into_iter().find(|&(_, bytes)| bytes > Limits::MAX_BYTES) {
        return Err(Error::Setting(format!("the {area} can be at most 8 GiB, not {bytes} bytes")));
    }
    if heap < LEAST_HEAP {
        return Err(Error::Setting(format!("the heap must be at least 1 MiB, not {heap} bytes")));
    }
    if initial_heap > heap {
        return Err(Error::Setting(format!(
            "the initial heap of {initial_heap} bytes is larger than the maximum of {heap}"
        )));
    }
    if let Collector::Fixed { live_share } = app.collector
        && !(live_share > 0.0 && live_share < 1.0)
    {
        return Err(Error::Setting(format!("the live share must be above 0 and below 1, not {live_share}")));
    }
    let initial_heap = initial_heap.max(LEAST_HEAP);
    let common = app.limits.common.unwrap_or(u64::MAX);
    let crate::SelfChecks { check_heap, stress, tree_arrays } = app.self_checks;
    let limits = Limits { initial_heap, heap, immortal: app.limits.immortal, scopes: app.limits.scopes, common };
    Ok(areas::Settings { limits, collector: app.collector, checks: SelfChecks { check_heap, stress, tree_arrays } })
}

fn join<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> String {
    paths.into_iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>().join(":")
}

fn is_read_by_boot(name: &str) -> bool {
    LIBRARY_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

impl Settings {
    pub fn new(app: &App) -> Result<Self, Error> {
        let jar = if let Main::Jar(jar) = &app.main { Some(jar) } else { None };
        let mut settings = Self {
            regions: Region::open_all(app.physical.clone())?.into(),
            memory: memory(app)?,
            main: app.main.clone(),
            args: app.args.clone(),
            class_path: join(jar.into_iter().chain(&app.class_path)),
            properties: Vec::new(),
            assertions: app.assertions.clone(),
            system_assertions: app.system_assertions,
            limits: app.limits,
            flags: app.flags.clone(),
            pre_touch: app.pre_touch,
            preload: app.preload,
            stack: app.stack.min(app.limits.stack.unwrap_or(u64::MAX)),
            verbose_class: app.verbose_class,
            verbose_gc: app.verbose_gc,
            trace: app.trace,
            time_releases: app.time_releases,
            report_children: app.report_children,
            clock: app.clock,
            linux_realtime: app.linux_realtime,
            check: app.check,
            boots_itself: app.boots_itself,
            is_child: false,
        };
        if let Main::Module(name) = &app.main {
            settings.overlay([("jdk.module.main".to_owned(), name.split('/').next().unwrap_or(name).to_owned())]);
        }
        settings.overlay(app.properties.iter().cloned());
        Ok(settings)
    }

    fn overlay(&mut self, properties: impl IntoIterator<Item = (String, String)>) {
        let mut all: BTreeMap<_, _> = self.properties.drain(..).chain(properties).collect();
        if let Some(class_path) = all.remove(CLASS_PATH) {
            self.class_path = class_path;
        }
        all.retain(|name, _| !FIXED_PROPERTIES.contains(&name.as_str()));
        self.properties.extend(all);
    }

    /// A child's settings. Of its creator's `present` properties, the library's own are as they were at the start.
    pub fn for_child(&self, main_class: String, args: Vec<String>, present: Properties, given: Properties) -> Self {
        let main = Main::Class(main_class);
        let mut child = Self { main, args, boots_itself: false, is_child: true, pre_touch: false, ..self.clone() };
        child.flags = JavaFlags { show_settings: None, task: Task::Run, ..child.flags };
        child.properties.retain(|(name, _)| is_read_by_boot(name));
        child.overlay(present.into_iter().filter(|(name, _)| !is_read_by_boot(name)).chain(given));
        if self.shares_heap() {
            child.memory.limits.initial_heap = CHILD_HEAP;
        }
        child
    }

    /// `None` if no image can serve: the boot would read the application's files, or has to be seen.
    pub fn boot_settings(&self) -> Option<BootSettings> {
        let names_files =
            |name: &str| name.starts_with("jdk.module.") && (name.ends_with(".path") || name.contains(".patch."));
        if self.verbose_class || self.properties.iter().any(|(name, _)| names_files(name)) {
            return None;
        }
        Some(BootSettings {
            properties: self.boot_properties().collect(),
            // A switch without a target leaves the library alone.
            assertions: self.assertions.iter().filter(|(target, _)| !target.is_empty()).cloned().collect(),
            system_assertions: self.system_assertions,
            clock: self.clock,
        })
    }

    pub fn for_image(BootSettings { properties, assertions, system_assertions, clock }: BootSettings) -> Option<Self> {
        let plain = Self::new(&App::new("image", Main::Class(String::new()))).ok()?;
        Some(Self { properties, assertions, system_assertions, clock, ..plain })
    }

    /// Whether the heaps of its family's isolates draw on one limit.
    pub fn shares_heap(&self) -> bool {
        self.limits.cover_children && self.limits.heap.is_some()
    }

    pub fn property(&self, name: &str) -> Option<&str> {
        self.properties.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }

    /// The options that it was started with, or else those that `java` would have been given for the properties.
    pub fn options(&self) -> Vec<String> {
        match &self.flags.input_arguments {
            Some(given) => given.clone(),
            None => self.properties.iter().map(|(name, value)| format!("-D{name}={value}")).collect(),
        }
    }

    pub fn processors(&self) -> i32 {
        self.flags.processors.map_or_else(system::processors, |count| count.clamp(1, i32::MAX as u32) as i32)
    }

    fn boot_properties(&self) -> impl Iterator<Item = (String, String)> {
        self.properties.iter().filter(|(name, _)| is_read_by_boot(name)).cloned()
    }

    /// The program and its arguments.
    pub fn command(&self) -> String {
        [self.main.to_string()].into_iter().chain(self.args.iter().cloned()).collect::<Vec<_>>().join(" ")
    }

    /// The properties that an image lacks.
    pub fn late_properties(&self) -> Properties {
        let own = [(CLASS_PATH.to_owned(), self.class_path.clone()), ("sun.java.command".to_owned(), self.command())];
        own.into_iter().chain(self.properties.iter().filter(|(name, _)| !is_read_by_boot(name)).cloned()).collect()
    }

    /// The VM's system properties, and then the application's.
    pub fn all_properties(&self, vm: &Core) -> Properties {
        let home = vm.jdk.home().to_string_lossy();
        let library_path = std::env::var("LD_LIBRARY_PATH").map_or(String::new(), |path| path + ":");
        let own = [
            ("java.home", home.to_string()),
            ("java.library.path", library_path + "/usr/java/packages/lib:/usr/lib64:/lib64:/lib:/usr/lib"),
            ("sun.boot.library.path", format!("{home}/lib")),
            ("jdk.boot.class.path.append", join(vm.boot.common_class_path())),
            ("sun.java.launcher", "SUN_STANDARD".to_owned()),
            ("java.vm.specification.name", "Java Virtual Machine Specification".to_owned()),
            ("java.vm.specification.vendor", "Oracle Corporation".to_owned()),
            ("java.vm.specification.version", "17".to_owned()),
            ("java.vm.name", "Atoll".to_owned()),
            ("java.vm.vendor", "The Atoll developers".to_owned()),
            ("java.vm.version", env!("CARGO_PKG_VERSION").to_owned()),
            ("java.vm.info", vm.compiler.description().to_owned()),
            ("jdk.debug", "release".to_owned()),
        ];
        // The bean of the compiler exists only where this names one.
        let compiler =
            (vm.compiler.execution != Execution::Interpreted).then(|| ("sun.management.compiler", "Atoll".to_owned()));
        let own = own.into_iter().chain(compiler).map(|(name, value)| (name.to_owned(), value));
        own.chain(self.late_properties()).chain(self.boot_properties()).collect()
    }

    /// The folders and jars that its classes come from.
    pub fn code_paths(&self) -> impl Iterator<Item = &Path> {
        let module_paths =
            ["jdk.module.path", "jdk.module.upgrade.path"].into_iter().filter_map(|it| self.property(it));
        let patches = self.properties.iter().filter(|(name, _)| name.starts_with("jdk.module.patch."));
        let patch_paths = patches.filter_map(|(_, patch)| Some(patch.split_once('=')?.1));
        let lists = [self.class_path.as_str()].into_iter().chain(module_paths).chain(patch_paths);
        lists.flat_map(|list| list.split(':')).filter(|path| !path.is_empty()).map(Path::new)
    }

    /// What must be equal for two applications to share their classes: the class path, and all that
    /// bears on which class a name means or may access.
    pub fn domain_key(&self) -> Vec<String> {
        let canonical =
            |path: &str| Path::new(path).canonicalize().map_or(path.to_owned(), |it| it.to_string_lossy().into_owned());
        let options = self.properties.iter().filter(|(name, _)| name.starts_with("jdk.module."));
        let relevant = options.map(|(name, value)| (name.as_str(), value)).chain([(CLASS_PATH, &self.class_path)]);
        relevant
            .flat_map(|(name, value)| [name.to_owned()].into_iter().chain(value.split(':').map(canonical)))
            .collect()
    }
}
