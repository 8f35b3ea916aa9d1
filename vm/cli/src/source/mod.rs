//! Turns applications given as `.java` files into classes, through a cache.

mod cache;
mod javac;
mod outline;

use std::error::Error;
use std::ffi::OsString;
use std::os::unix::fs::MetadataExt;
use std::path::{self, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::SystemTime;
use std::{fs, panic, thread};

use atoll_vm::{Jdk, Main};
use indicatif::ProgressBar;

use crate::application::{Application, Entry, Program};
use crate::failure::Failure;
use crate::{VERSION, console, text};
use cache::{Cache, Key, Workspace};
use javac::Compilation;
use outline::Outline;

/// Whether a source file may use the other sources under its root. `java Foo.java` may not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Siblings {
    Hidden,
    Visible,
}

/// Compiles sources. It must outlive their applications, as it owns the classes that were not cached.
pub struct Compiler {
    jdk: Jdk,
    common_class_path: Vec<PathBuf>,
    siblings: Siblings,
    uncached: Mutex<Vec<Workspace>>,
    progress: Mutex<Weak<ProgressBar>>,
}

/// One source file, and all that it is compiled with.
struct Unit {
    /// As the user wrote it.
    path: PathBuf,
    /// The name that `javac` will accept.
    file_name: OsString,
    text: String,
    main_class: Option<String>,
    /// Where its siblings are, if it may use them.
    source_root: Option<PathBuf>,
    class_path: Vec<PathBuf>,
    options: Vec<String>,
}

impl Compiler {
    pub fn new(jdk: Jdk, common_class_path: Vec<PathBuf>, siblings: Siblings) -> Self {
        Self { jdk, common_class_path, siblings, uncached: Mutex::default(), progress: Mutex::default() }
    }

    /// The entry of each application. Copies share one compilation, and the others use every core.
    pub fn entries(&self, applications: &[Application]) -> Result<Vec<Entry>, Failure> {
        let groups = Vec::from_iter(applications.chunk_by(have_same_classes));
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let batch_size = groups.len().div_ceil(cores).max(1);

        thread::scope(|scope| {
            let mut workers = Vec::new();
            for batch in groups.chunks(batch_size) {
                let worker = thread::Builder::new().spawn_scoped(scope, || self.entries_of_groups(batch));
                workers.push((batch, worker));
            }

            let mut entries = Vec::new();
            for (batch, worker) in workers {
                let result = match worker {
                    Ok(worker) => worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
                    // The process may have no more threads.
                    Err(_) => self.entries_of_groups(batch),
                };
                entries.extend(result?);
            }
            Ok(entries)
        })
    }

    /// Compiles the first application of each group, and gives its entry to all in the group.
    fn entries_of_groups(&self, groups: &[&[Application]]) -> Result<Vec<Entry>, Failure> {
        let mut entries = Vec::new();
        for group in groups {
            let entry = self.entry(&group[0])?;
            entries.extend(vec![entry; group.len()]);
        }
        Ok(entries)
    }

    /// Where an application's `main` is, after compiling it if it is a source file.
    pub fn entry(&self, application: &Application) -> Result<Entry, Failure> {
        let path = match &application.program {
            Program::Compiled(main) => return Ok(Entry { main: main.clone(), classes: None }),
            Program::Source(path) => path,
        };
        let mut text = text::read_leniently(path).map_err(Failure::Launch)?;
        if text.starts_with("#!") {
            // The first line of a script is for the kernel.
            text.replace_range(.."#!".len(), "//");
        }
        self.compile(path, text, application)
            .map_err(|error| Failure::Launch(format!("cannot compile {}: {error}", path.display())))
    }

    fn compile(&self, path: &Path, text: String, application: &Application) -> Result<Entry, Box<dyn Error>> {
        let unit = self.unit(path, text, application)?;
        let classes = self.classes(&unit)?;
        let main_class = unit.main_class.ok_or("it declares no class")?;
        Ok(Entry { main: Main::Class(main_class), classes: Some(classes) })
    }

    fn unit(&self, path: &Path, text: String, application: &Application) -> Result<Unit, Box<dyn Error>> {
        let outline = Outline::of(&text);
        let file_name = match outline.public_type {
            Some(name) => format!("{name}.java").into(),
            None => Path::new(path.file_name().unwrap_or_default()).with_extension("java").into(),
        };
        let class_path = self.common_class_path.iter().chain(application.settings.class_path.iter().flatten());
        Ok(Unit {
            path: path.to_owned(),
            file_name,
            main_class: outline.main_class(),
            source_root: match self.siblings {
                Siblings::Visible => Some(source_root(&path.canonicalize()?, &outline.package)),
                Siblings::Hidden => None,
            },
            class_path: class_path.map(path::absolute).collect::<Result<_, _>>()?,
            options: application.settings.javac_options.clone(),
            text,
        })
    }

    /// The folder of a unit's classes. It is in the cache, or else in a workspace that this compiler keeps.
    fn classes(&self, unit: &Unit) -> Result<PathBuf, Box<dyn Error>> {
        let key = self.key(unit);
        let cache = Cache::open();
        if let Some(classes) = cache.as_ref().and_then(|cache| cache.find(&key)) {
            return Ok(classes);
        }

        let workspace = match cache.as_ref().map(Cache::workspace) {
            Some(Ok(workspace)) => workspace,
            _ => Workspace::temporary()?,
        };
        let _progress = self.progress_line();
        let started = SystemTime::now();
        let Compilation { classes, inputs } = javac::compile(&self.jdk.javac()?, unit, workspace.path())?;

        // An input that was saved while `javac` ran may not be what it read.
        let changed = |input: &PathBuf| {
            let modified = input.metadata().and_then(|metadata| metadata.modified());
            modified.is_ok_and(|time| (started..=SystemTime::now()).contains(&time))
        };
        if let Some(cache) = cache
            && let Ok(place) = cache.place(&key, &inputs)
            && !inputs.iter().any(changed)
            && cache.keep(&key, &inputs, &classes, &place).is_ok()
        {
            return Ok(place);
        }
        self.uncached.lock().unwrap_or_else(PoisonError::into_inner).push(workspace);
        Ok(classes)
    }

    /// One line stands for all compilations that are under way.
    fn progress_line(&self) -> Arc<ProgressBar> {
        let mut shown = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        let line = shown.upgrade().unwrap_or_else(|| Arc::new(console::progress("Compiling".to_owned(), None)));
        *shown = Arc::downgrade(&line);
        line
    }

    /// A digest of all that is known to matter before compiling.
    fn key(&self, unit: &Unit) -> Key {
        let mut key = Key::default();
        key.add(VERSION);
        key.add(atoll_vm::API_JAR);
        key.add(self.jdk.version());
        key.add(unit.file_name.as_encoded_bytes());
        key.add(&unit.text);
        key.add(unit.options.join("\0"));

        for entry in unit.class_path.iter().chain(&unit.module_path()) {
            key.add_path(entry);
            // A jar may be large, so its size, inode and time of change stand for its contents.
            let jar = entry.metadata().ok().filter(fs::Metadata::is_file);
            let stamp = jar.map(|jar| (jar.len(), jar.ino(), jar.ctime(), jar.ctime_nsec()));
            key.add(format!("{stamp:?}"));
        }

        if let Some(root) = &unit.source_root {
            key.add_path(root);
            // A new source in the package hides an imported class of its name, though no file that was read changes.
            let folder = Path::new(".").join(&unit.path).with_file_name("");
            for file in files_in(&folder) {
                if is_java_source(&file)
                    && let Some(name) = file.file_name()
                {
                    key.add(name.as_encoded_bytes());
                }
            }
        }
        key
    }
}

impl Unit {
    /// The entries of the module path, and what is in those that are folders.
    fn module_path(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for pair in self.options.windows(2) {
            if !matches!(pair[0].as_str(), "--module-path" | "--upgrade-module-path") {
                continue;
            }
            for entry in pair[1].split(':').filter_map(|entry| path::absolute(entry).ok()) {
                files.extend(files_in(&entry));
                files.push(entry);
            }
        }
        files
    }
}

/// Whether two applications are the same source on the same class path, as the copies of a manifest's entry are.
fn have_same_classes(first: &Application, second: &Application) -> bool {
    match (&first.program, &second.program) {
        (Program::Source(one), Program::Source(other)) => {
            one == other && first.settings.class_path == second.settings.class_path
        }
        _ => false,
    }
}

fn is_java_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "java")
}

/// The folder above the file's package folders, or the file's own if the folders are named otherwise.
fn source_root(file: &Path, package: &[&str]) -> PathBuf {
    let folder = file.parent().unwrap_or(file);
    let depth = if folder.ends_with(PathBuf::from_iter(package)) { package.len() } else { 0 };
    folder.ancestors().nth(depth).unwrap_or(folder).to_owned()
}

/// The entries of a folder, sorted; none if it cannot be read.
fn files_in(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else { return Vec::new() };
    let mut files = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    files.sort();
    files
}
