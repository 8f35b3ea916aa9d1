//! The manifest: a TOML file that lists the applications of one VM.

#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use atoll_vm::{Collector, Limits, Main, Rights, VmConfig};

use crate::application::{Application, Program, Redirects, Settings};
use crate::document::{self, Field, Mistake, Table};
use crate::options::choices;
use crate::{class_path, text, units};

const TOP_KEYS: &[&str] = &["app", "host"];
const HOST_KEYS: &[&str] = &["common", "common-classpath", "barrier"];
#[rustfmt::skip]
const APP_KEYS: &[&str] = &[
    "name", "main", "jar", "source", "classpath", "args", "properties",
    "heap", "immortal", "scopes", "common", "gc", "live-share", "physical",
    "threads", "stack", "open-files", "native-memory", "classes", "isolates", "mappings",
    "copies", "preload", "max-priority", "timeout", "restart", "max-restarts",
    "stdin", "stdout", "stderr", "allow",
];

const ALLOW_KEYS: &[&str] = &["read", "write", "network", "spawn"];

/// These keep an application that has no limits of its own from using up what the whole process has.
const DEFAULT_THREADS: u32 = 4096;
const DEFAULT_OPEN_FILES: u32 = 4096;
const DEFAULT_CLASSES: u32 = 100_000;
const DEFAULT_ISOLATES: u32 = 1024;
const DEFAULT_STACK_LIMIT: u64 = 64 << 20;
const MIN_NATIVE_MEMORY: u64 = 256 << 20;
const DEFAULT_RESTARTS: u32 = 3;
/// About as many isolates as one process has address space for.
const MAX_COPIES: u32 = 4096;

#[derive(Debug)]
pub struct Manifest {
    pub vm: VmConfig,
    pub applications: Vec<Application>,
}

/// Reads a manifest, whose applications take from `defaults` what they do not set.
pub fn read(path: &Path, defaults: &Settings) -> Result<Manifest, String> {
    parse(&text::read(path)?, path, defaults)
}

fn parse(text: &str, path: &Path, defaults: &Settings) -> Result<Manifest, String> {
    let reader = Reader { folder: path.parent().unwrap_or(Path::new("")), defaults };
    document::parse(text, path, TOP_KEYS, |root| reader.manifest(root))
}

struct Reader<'a> {
    /// What paths are relative to.
    folder: &'a Path,
    defaults: &'a Settings,
}

impl Reader<'_> {
    fn manifest(&self, root: &Table) -> Result<Manifest, Mistake> {
        let vm = match root.field("host") {
            Some(host) => self.host(&host.table(HOST_KEYS, "[host]")?)?,
            None => VmConfig::default(),
        };
        let entries = root.get("app", |apps| apps.items("tables headed [[app]]"))?.unwrap_or_default();

        let mut applications = Vec::new();
        let mut names = HashSet::new();
        for entry in entries {
            let table = entry.table(APP_KEYS, "[[app]]")?;
            for copy in self.copies(&table)? {
                if !names.insert(copy.name.clone()) {
                    return Err(table.mistake(format!("two applications are named `{}`", copy.name)));
                }
                applications.push(copy);
            }
        }
        if applications.is_empty() {
            return Err(root.mistake("there is no [[app]] to run".to_owned()));
        }
        Ok(Manifest { vm, applications })
    }

    fn host(&self, table: &Table) -> Result<VmConfig, Mistake> {
        let mut vm = VmConfig::default();
        vm.common = table.parsed("common", units::positive_size)?.unwrap_or(vm.common);
        vm.common_class_path = table.get("common-classpath", |field| self.class_path(field))?.unwrap_or_default();
        vm.barrier = table.parsed("barrier", choices::barrier)?.unwrap_or(vm.barrier);
        Ok(vm)
    }

    /// The applications of one `[[app]]`. If there are several, they are named `name.0`, `name.1` and so on.
    fn copies(&self, table: &Table) -> Result<Vec<Application>, Mistake> {
        let mut application = self.application(table)?;
        application.anchor_code_paths();

        let copies = table.get("copies", |field| field.count(1, MAX_COPIES))?.unwrap_or(1);
        if copies == 1 {
            return Ok(vec![application]);
        }
        let numbered = |copy| Application { name: format!("{}.{copy}", application.name), ..application.clone() };
        Ok((0..copies).map(numbered).collect())
    }

    fn application(&self, table: &Table) -> Result<Application, Mistake> {
        let name = table.get("name", name)?.ok_or_else(|| table.mistake("this [[app]] needs a `name`".to_owned()))?;
        let program = self.program(table, &name)?;
        let mut settings = self.settings(table)?;
        if let Program::Compiled(Main::Class(_)) = program {
            settings.class_path.get_or_insert_with(|| vec![self.folder.join(".")]);
        }

        let args =
            table.get("args", |args| args.items("a list like [\"a\", \"b\"]")?.iter().map(Field::scalar).collect())?;
        Ok(Application {
            name,
            program,
            args: args.unwrap_or_default(),
            settings,
            redirects: Redirects {
                stdin: table.get("stdin", |field| self.existing_file(field))?,
                stdout: table.get("stdout", |field| self.path(field))?,
                stderr: table.get("stderr", |field| self.path(field))?,
            },
            timeout: table.parsed("timeout", units::duration)?,
            restarts: restarts(table)?,
        })
    }

    fn program(&self, table: &Table, name: &str) -> Result<Program, Mistake> {
        match ["main", "jar", "source"].map(|key| table.field(key)) {
            [Some(main), None, None] => Ok(Program::Compiled(Main::Class(main.name()?.trim().to_owned()))),
            [None, Some(jar), None] => Ok(Program::Compiled(Main::Jar(self.path(&jar)?))),
            [None, None, Some(source)] => Ok(Program::Source(self.existing_file(&source)?)),
            _ => {
                Err(table.mistake(format!("the application `{name}` needs exactly one of `main`, `jar` and `source`")))
            }
        }
    }

    fn settings(&self, table: &Table) -> Result<Settings, Mistake> {
        let mut defaults = self.defaults.clone();

        // `properties` and `physical` add to the options, whereas every other key replaces its option.
        for (name, value) in table.get("properties", Field::dotted_pairs)?.unwrap_or_default() {
            defaults.flags.input_arguments.get_or_insert_default().push(format!("-D{name}={value}"));
            defaults.properties.push((name, value));
        }
        let regions = table.get("physical", Field::dotted_pairs)?.unwrap_or_default();
        defaults.physical.extend(regions.into_iter().map(|(name, file)| (name, self.folder.join(file))));

        let collector = table.parsed("gc", choices::collector)?.unwrap_or(defaults.collector);
        let live_share = table.parsed("live-share", units::share)?;
        if let Some(field) = table.field("live-share")
            && !matches!(collector, Collector::Fixed { .. })
        {
            return Err(field.mistake("has no effect without `gc = \"fixed\"`"));
        }

        Ok(Settings {
            limits: limits(table, &defaults)?,
            class_path: table.get("classpath", |field| self.class_path(field))?.or(defaults.class_path),
            collector,
            live_share: live_share.or(defaults.live_share),
            stack: table.parsed("stack", units::positive_size)?.or(defaults.stack),
            preload: table.get("preload", Field::flag)?.unwrap_or(defaults.preload),
            max_priority: table.parsed("max-priority", units::max_priority)?.or(defaults.max_priority),
            rights: table.get("allow", |allow| self.rights(&allow.table(ALLOW_KEYS, "`allow`")?))?,
            ..defaults
        })
    }

    fn rights(&self, table: &Table) -> Result<Rights, Mistake> {
        let paths =
            |field: &Field| field.items("a list like [\"media\"]")?.iter().map(|item| self.path(item)).collect();
        let mut rights = Rights::default();
        rights.read = table.get("read", paths)?.unwrap_or_default();
        rights.write = table.get("write", paths)?.unwrap_or_default();
        rights.network = table.get("network", Field::flag)?.unwrap_or(false);
        rights.spawn = table.get("spawn", Field::flag)?.unwrap_or(false);
        // The manifest's folder is the default class path, but holds much that is not the application's.
        rights.only_classes_in = vec![self.folder.join(".")];
        Ok(rights)
    }

    fn class_path(&self, field: &Field) -> Result<Vec<PathBuf>, Mistake> {
        let mut entries = Vec::new();
        for entry in field.items("a list like [\"classes\", \"lib/*\"]")? {
            entries.extend(class_path::expand(&self.path(&entry)?));
        }
        Ok(entries)
    }

    fn path(&self, field: &Field) -> Result<PathBuf, Mistake> {
        Ok(self.folder.join(field.name()?))
    }

    fn existing_file(&self, field: &Field) -> Result<PathBuf, Mistake> {
        let path = self.path(field)?;
        match path.metadata() {
            Ok(metadata) if metadata.is_dir() => Err(field.mistake(&format!("{} is a folder", path.display()))),
            Ok(_) => Ok(path),
            Err(error) => Err(field.mistake(&format!("cannot read {}: {error}", path.display()))),
        }
    }
}

fn limits(table: &Table, defaults: &Settings) -> Result<Limits, Mistake> {
    let mut limits = defaults.limits;
    limits.heap = table.parsed("heap", units::positive_size)?.or(limits.heap);
    limits.immortal = table.parsed("immortal", units::size)?.unwrap_or(limits.immortal);
    limits.scopes = table.parsed("scopes", units::size)?.unwrap_or(limits.scopes);
    limits.common = table.parsed("common", units::size)?;

    let default_stack = defaults.stack.unwrap_or(0).max(DEFAULT_STACK_LIMIT);
    limits.stack = Some(table.parsed("stack", units::positive_size)?.unwrap_or(default_stack));
    // By default, native memory is limited only if the heap is: to the heap's size, but not below a minimum.
    let default_native_memory = limits.heap.map(|heap| heap.max(MIN_NATIVE_MEMORY));
    limits.native_memory = table.parsed("native-memory", units::positive_size)?.or(default_native_memory);

    let count = |key| table.get(key, |field| field.count(1, u32::MAX));
    limits.threads = Some(count("threads")?.unwrap_or(DEFAULT_THREADS));
    limits.open_files = Some(count("open-files")?.unwrap_or(DEFAULT_OPEN_FILES));
    limits.classes = Some(count("classes")?.unwrap_or(DEFAULT_CLASSES));
    limits.isolates = Some(count("isolates")?.unwrap_or(DEFAULT_ISOLATES));
    limits.mappings = count("mappings")?;
    Ok(limits)
}

/// A name starts lines of output, so it cannot hold a line break.
fn name(field: &Field) -> Result<String, Mistake> {
    match field.name()? {
        name if name.contains(char::is_control) => Err(field.mistake("must not hold control characters")),
        name => Ok(name.to_owned()),
    }
}

/// How often the application is started again after a failure.
fn restarts(table: &Table) -> Result<u32, Mistake> {
    let max_restarts = table.get("max-restarts", |field| field.count(0, u32::MAX))?;
    match (table.parsed("restart", choices::restart)?, table.field("max-restarts")) {
        (Some(true), _) => Ok(max_restarts.unwrap_or(DEFAULT_RESTARTS)),
        (None, Some(field)) => Err(field.mistake("has no effect without restart = \"on-failure\"")),
        _ => Ok(0),
    }
}
