//! A program's system properties.

use std::collections::BTreeMap;
use std::path::PathBuf;

use atoll_core::Execution;
use atoll_core::vm::Core;

use super::Program;
use crate::classes::JdkClasses;

/// The beginnings of the names of the properties that the boot may read.
const LIBRARY_PREFIXES: [&str; 10] =
    ["java.", "jdk.", "sun.", "com.sun.", "file.", "line.", "path.", "user.", "os.", "native."];
pub(super) const CLASS_PATH: &str = "java.class.path";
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

pub(super) type Properties = Vec<(String, String)>;

pub fn join_paths<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> String {
    paths.into_iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>().join(":")
}

pub(super) fn is_read_by_boot(name: &str) -> bool {
    LIBRARY_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

impl Program {
    /// Adds `properties`, each in place of an earlier one of its name.
    pub fn set_properties(&mut self, properties: impl IntoIterator<Item = (String, String)>) {
        let mut all: BTreeMap<_, _> = self.properties.drain(..).chain(properties).collect();
        if let Some(class_path) = all.remove(CLASS_PATH) {
            self.class_path = class_path;
        }
        all.retain(|name, _| !FIXED_PROPERTIES.contains(&name.as_str()));
        self.properties.extend(all);
    }

    pub fn property(&self, name: &str) -> Option<&str> {
        self.properties.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }

    pub(super) fn boot_properties(&self) -> impl Iterator<Item = (String, String)> {
        self.properties.iter().filter(|(name, _)| is_read_by_boot(name)).cloned()
    }

    /// The properties that an image lacks.
    pub fn late_properties(&self) -> Properties {
        let mut late =
            vec![(CLASS_PATH.to_owned(), self.class_path.clone()), ("sun.java.command".to_owned(), self.command())];
        late.extend(self.properties.iter().filter(|(name, _)| !is_read_by_boot(name)).cloned());
        late
    }

    /// The VM's system properties, and then the application's.
    pub fn all_properties(&self, vm: &Core) -> Properties {
        let classes = JdkClasses::of(vm);
        let home = classes.jdk.home().to_string_lossy();
        let library_path = std::env::var("LD_LIBRARY_PATH").map_or(String::new(), |path| path + ":");
        let mode = match vm.execution {
            Execution::Interpreted => "interpreted mode",
            Execution::Compiled => "compiled mode",
            _ => "mixed mode",
        };
        let own = [
            ("java.home", home.to_string()),
            ("java.library.path", library_path + "/usr/java/packages/lib:/usr/lib64:/lib64:/lib:/usr/lib"),
            ("sun.boot.library.path", format!("{home}/lib")),
            ("jdk.boot.class.path.append", join_paths(classes.common_class_path())),
            ("sun.java.launcher", "SUN_STANDARD".to_owned()),
            ("java.vm.specification.name", "Java Virtual Machine Specification".to_owned()),
            ("java.vm.specification.vendor", "Oracle Corporation".to_owned()),
            ("java.vm.specification.version", "17".to_owned()),
            ("java.vm.name", "Atoll".to_owned()),
            ("java.vm.vendor", "The Atoll developers".to_owned()),
            ("java.vm.version", env!("CARGO_PKG_VERSION").to_owned()),
            ("java.vm.info", mode.to_owned()),
            ("jdk.debug", "release".to_owned()),
        ];

        let mut all = Properties::from(own.map(|(name, value)| (name.to_owned(), value)));
        // The bean of the compiler exists only where this names one.
        if vm.execution != Execution::Interpreted {
            all.push(("sun.management.compiler".to_owned(), "Atoll".to_owned()));
        }
        all.extend(self.late_properties());
        all.extend(self.boot_properties());
        all
    }
}
