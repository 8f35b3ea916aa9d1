//! An application's settings in the form that the VM and the library use.

use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use atoll_memory_areas::{self as areas, Collector, Limits, SelfChecks};

use crate::os::system;
use crate::vm::Core;
use crate::{App, Clock, Error, Main};

/// Below this, the library cannot even report that it is out of memory.
const LEAST_HEAP: u64 = 1 << 20;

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

pub struct Settings {
    pub main: Main,
    pub args: Vec<String>,
    /// The VM's system properties, and then the application's.
    pub properties: Vec<(String, String)>,
    /// The options that `java` would have been given for the properties.
    pub options: Vec<String>,
    pub assertions: Vec<(String, bool)>,
    pub system_assertions: bool,
    pub pre_touch: bool,
    pub stack: u64,
    pub threads: Option<u32>,
    pub verbose_class: bool,
    pub verbose_gc: bool,
    pub trace: bool,
    pub time_releases: bool,
    pub clock: Clock,
    pub linux_realtime: bool,
    pub check: bool,
    pub regions: Vec<Region>,
}

pub fn memory(app: &App) -> Result<areas::Settings, Error> {
    let default = (system::physical_memory() / 4).max(app.initial_heap.unwrap_or(0)).min(Limits::MAX_BYTES);
    let heap = app.heap.unwrap_or(default);
    let initial_heap = app.initial_heap.unwrap_or(heap);
    let areas = [("heap", heap), ("immortal area", app.immortal), ("scopes' backing store", app.scopes)];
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
    let common = app.common.unwrap_or(u64::MAX);
    let crate::SelfChecks { check_heap, stress, tree_arrays } = app.self_checks;
    let limits = Limits { initial_heap, heap, immortal: app.immortal, scopes: app.scopes, common };
    Ok(areas::Settings { limits, collector: app.collector, checks: SelfChecks { check_heap, stress, tree_arrays } })
}

fn join<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> String {
    paths.into_iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>().join(":")
}

impl Settings {
    pub fn new(vm: &Core, app: App) -> Result<Self, Error> {
        let (jar, main_name) = match &app.main {
            Main::Jar(jar) => (Some(jar), jar.to_string_lossy().into_owned()),
            Main::Class(name) | Main::Module(name) => (None, name.clone()),
        };
        let home = vm.jdk.home().to_string_lossy();
        let library_path = std::env::var("LD_LIBRARY_PATH").map_or(String::new(), |path| path + ":");
        let own = [
            ("java.home", home.to_string()),
            ("java.class.path", join(jar.into_iter().chain(&app.class_path))),
            ("java.library.path", library_path + "/usr/java/packages/lib:/usr/lib64:/lib64:/lib:/usr/lib"),
            ("sun.boot.library.path", format!("{home}/lib")),
            ("jdk.boot.class.path.append", join(vm.boot.common_class_path())),
            ("sun.java.command", [&main_name].into_iter().chain(&app.args).cloned().collect::<Vec<_>>().join(" ")),
            ("sun.java.launcher", "SUN_STANDARD".to_owned()),
            ("java.vm.specification.name", "Java Virtual Machine Specification".to_owned()),
            ("java.vm.specification.vendor", "Oracle Corporation".to_owned()),
            ("java.vm.specification.version", "17".to_owned()),
            ("java.vm.name", "Atoll".to_owned()),
            ("java.vm.vendor", "The Atoll developers".to_owned()),
            ("java.vm.version", env!("CARGO_PKG_VERSION").to_owned()),
            ("java.vm.info", "interpreted mode".to_owned()),
            ("jdk.debug", "release".to_owned()),
        ];
        let mut properties: Vec<_> = own.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        if let Main::Module(name) = &app.main {
            properties.push(("jdk.module.main".to_owned(), name.split('/').next().unwrap_or(name).to_owned()));
        }
        let options = app.properties.iter().map(|(name, value)| format!("-D{name}={value}")).collect();
        properties.extend(app.properties);
        Ok(Self {
            regions: Region::open_all(app.physical)?,
            main: app.main,
            args: app.args,
            properties,
            options,
            assertions: app.assertions,
            system_assertions: app.system_assertions,
            pre_touch: app.pre_touch,
            stack: app.stack,
            threads: app.threads,
            verbose_class: app.verbose_class,
            verbose_gc: app.verbose_gc,
            trace: app.trace,
            time_releases: app.time_releases,
            clock: app.clock,
            linux_realtime: app.linux_realtime,
            check: app.check,
        })
    }

    /// What must be equal for two applications to share their classes: the class path, and all that
    /// bears on which class a name means or may access.
    pub fn domain_key(&self) -> Vec<String> {
        let canonical =
            |path: &str| Path::new(path).canonicalize().map_or(path.to_owned(), |it| it.to_string_lossy().into_owned());
        let relevant =
            self.properties.iter().filter(|(name, _)| name == "java.class.path" || name.starts_with("jdk.module."));
        relevant.flat_map(|(name, value)| [name.clone()].into_iter().chain(value.split(':').map(canonical))).collect()
    }
}
