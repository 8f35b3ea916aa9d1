//! What each command does, from its arguments to its exit status.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use atoll_vm::{Costs, Counting, Jdk, Main, Output, Task, Vm, VmConfig};

use crate::application::{Application, Program};
use crate::console::{self, Console};
use crate::failure::Failure;
use crate::manifest::{self, Manifest};
use crate::options::{self, Command, Environment, Options, Subject};
use crate::process::{self, Inherited};
use crate::report::{self, Check, Comparison, ReportFile};
use crate::signals::Relay;
use crate::source::{Compiler, Siblings};
use crate::streams::Streams;
use crate::supervisor::{self, Hosted, Run};
use crate::{HELP, VERSION, class_path, completions, costs, doctor, java_home, sweep};

/// `atoll api-jar [--sources] FILE`
pub fn api_jar(args: &[String]) -> Result<i32, Failure> {
    let (file, jar) = match Vec::from_iter(args.iter().map(String::as_str))[..] {
        ["--help" | "-h"] => return console::print(HELP).map(|()| 0),
        [file] if !file.starts_with('-') => (file, atoll_vm::API_JAR),
        ["--sources", file] | [file, "--sources"] => (file, atoll_vm::API_SOURCES_JAR),
        _ => return Err(Failure::Usage("api-jar takes the file to write, and maybe --sources".to_owned())),
    };
    fs::write(file, jar).map(|()| 0).map_err(|error| Failure::Launch(format!("cannot write {file}: {error}")))
}

/// `atoll completions SHELL`
pub fn completions(args: &[String]) -> Result<i32, Failure> {
    match args {
        [help] if help == "--help" || help == "-h" => console::print(HELP),
        [shell] => console::print(&completions::script(shell).map_err(Failure::Usage)?),
        _ => Err(Failure::Usage("completions takes one argument: bash, zsh or fish".to_owned())),
    }
    .map(|()| 0)
}

/// `atoll doctor [--jdk DIR]`
pub fn doctor(args: &[String]) -> Result<i32, Failure> {
    let (jdk, words) = take_jdk_option(args);
    match words[..] {
        ["--help" | "-h"] => console::print(HELP).map(|()| 0),
        [] => {
            process::prepare();
            let diagnosis = doctor::diagnose(jdk);
            console::print(&diagnosis.text)?;
            Ok(diagnosis.is_fatal.into())
        }
        _ => Err(Failure::Usage("doctor takes nothing but --jdk DIR".to_owned())),
    }
}

/// `atoll java-home [--jdk DIR] DIR`
pub fn java_home(args: &[String]) -> Result<i32, Failure> {
    let (jdk, words) = take_jdk_option(args);
    match words[..] {
        ["--help" | "-h"] => console::print(HELP).map(|()| 0),
        [folder] if !folder.is_empty() && !folder.starts_with('-') => {
            let made = java_home::make(Path::new(folder), &Jdk::find(jdk)?);
            made.map(|()| 0).map_err(|error| Failure::Launch(format!("cannot make a home in {folder}: {error}")))
        }
        _ => Err(Failure::Usage("java-home takes the folder to make, and maybe --jdk DIR".to_owned())),
    }
}

/// The value of `--jdk`, and all other words.
fn take_jdk_option(args: &[String]) -> (Option<&Path>, Vec<&str>) {
    let mut jdk = None;
    let mut others = Vec::new();
    let mut words = args.iter();
    while let Some(word) = words.next() {
        let value = if word == "--jdk" { words.next().map(String::as_str) } else { word.strip_prefix("--jdk=") };
        match value {
            Some(folder) => jdk = Some(Path::new(folder)),
            None => others.push(word.as_str()),
        }
    }
    (jdk, others)
}

/// `atoll run`, `atoll host`, `atoll check` and `atoll compare`
pub fn launch(command: Command, args: Vec<String>) -> Result<i32, Failure> {
    let inherited = process::prepare();
    let environment = Environment::read().map_err(Failure::Usage)?;
    let (mut options, target) = options::parse(command, args, environment).map_err(Failure::Usage)?;
    if !options.ignored.is_empty() {
        console::tell(&format!("atoll: warning: ignoring {}\n", options.ignored.join(" ")));
    }
    if let Some(log) = &options.gc_log {
        options.settings.flags.gc_log = Some(Arc::new(log.open().map_err(Failure::Usage)?));
    }
    let costs = options.costs.as_deref().map(costs::read).transpose().map_err(Failure::Usage)?.unwrap_or_default();

    let launch = Launch { command, options, costs, inherited };
    match target {
        Subject::Program { name, program, args } => {
            launch.program(Application::new(name, program, args, launch.options.settings.clone()))
        }
        Subject::Manifest(path) => launch.manifest(&path),
        Subject::Sweep => launch.sweep(),
        Subject::Query(task) => launch.query(task),
        Subject::Help => console::print(HELP).map(|()| 0),
        Subject::Version { to_stdout } => launch.version(to_stdout),
    }
}

/// The first line has the form that launch scripts look for in `java -version`.
fn version(jdk: &Jdk) -> String {
    format!(
        "openjdk version \"{}\"\nAtoll {VERSION}, with the class library of {}\n",
        jdk.version(),
        jdk.home().display()
    )
}

struct Launch {
    command: Command,
    options: Options,
    costs: Costs,
    inherited: Inherited,
}

impl Launch {
    fn version(&self, to_stdout: bool) -> Result<i32, Failure> {
        // Build tools learn about a JDK from `-XshowSettings:properties -version`.
        let status = if self.options.settings.flags.show_settings.is_some() { self.query(Task::Exit)? } else { 0 };
        let text = version(&self.jdk()?);
        if to_stdout {
            console::print(&text)?;
        } else {
            console::tell(&text);
        }
        Ok(status)
    }

    /// Boots the library for a `task` that needs no program.
    fn query(&self, task: Task) -> Result<i32, Failure> {
        let mut settings = self.options.settings.clone();
        settings.flags.task = task;
        self.program(Application::new(
            "java".to_owned(),
            Program::Compiled(Main::Class(String::new())),
            vec![],
            settings,
        ))
    }

    fn program(&self, mut application: Application) -> Result<i32, Failure> {
        let given = application.settings.class_path.take();
        let given = given.or_else(|| env::var("CLASSPATH").ok().map(|path| class_path::parse(&path)));
        application.settings.class_path = match application.program {
            Program::Compiled(Main::Jar(_)) => None,
            Program::Compiled(Main::Module(_)) => given,
            _ => given.or_else(|| Some(vec![".".into()])),
        };
        let files = self.report_files()?;
        let jdk = self.announced_jdk()?;
        let compiler = Compiler::new(jdk.clone(), self.options.boot_class_path.clone(), Siblings::Hidden);
        let mut app = application.request(&compiler.entry(&application)?);
        app.boots_itself = !application.settings.from_image;
        app.limits.cover_children = false;
        // The other commands print a report after it.
        app.flags.owns_streams = self.command == Command::Run;
        // It has no neighbour to leave any for.
        app.limits.mappings = Some(u32::MAX);
        if self.options.json {
            app.stdout = Output::Writer(Box::new(Console::Stderr));
        }

        let vm = self.boot(jdk, VmConfig::default())?;
        let run = Run::new(&application.name, Some(self.relay_signals(&vm)?.adopt(vm.start(app)?).wait()));
        let status = run.exit_code();
        self.report(vec![run], files, application.source_roots(), status)
    }

    fn manifest(&self, path: &Path) -> Result<i32, Failure> {
        let Manifest { vm, applications } = manifest::read(path, &self.options.settings).map_err(Failure::Usage)?;
        let files = self.report_files()?;
        let jdk = self.announced_jdk()?;
        let common = [&vm.common_class_path[..], &self.options.boot_class_path].concat();
        let compiler = Compiler::new(jdk.clone(), common, Siblings::Visible);
        let entries = compiler.entries(&applications)?;
        let console = if self.options.json { Console::Stderr } else { Console::Stdout };
        let mut hosted = Vec::new();
        for (application, entry) in applications.into_iter().zip(entries) {
            let streams = Streams::open(&application, console).map_err(Failure::Usage)?;
            hosted.push(Hosted { application, entry, streams });
        }

        let vm = self.boot(jdk, vm)?;
        let runs = supervisor::run_all(&vm, &*self.relay_signals(&vm)?, &hosted);
        console::tell(&report::outcomes(&runs));
        let status = i32::from(runs.iter().any(|run| !run.superseded && run.exit_code() != 0));
        self.report(runs, files, hosted.iter().flat_map(|it| it.application.source_roots()).collect(), status)
    }

    /// The runs come one after another, so that no barrier runs out of cars.
    fn sweep(&self) -> Result<i32, Failure> {
        let (files, jdk) = (self.report_files()?, self.announced_jdk()?);
        let compiler = Compiler::new(jdk.clone(), Vec::new(), Siblings::Hidden);
        let vm = self.boot(jdk, VmConfig::default())?;
        let progress = console::progress("Sweeping".to_owned(), Some(sweep::points().count()));
        let run = |application: Application| {
            let outcome = vm.start(application.request(&compiler.entry(&application)?))?.wait();
            progress.inc(1);
            Ok(Run::new(&application.name, Some(outcome)))
        };
        let runs = sweep::applications(&self.options.settings).map(run).collect::<Result<Vec<_>, Failure>>()?;
        progress.finish_and_clear();
        let status = i32::from(runs.iter().any(|run| run.exit_code() != 0));
        self.report(runs, files, Vec::new(), status)
    }

    fn jdk(&self) -> Result<Jdk, Failure> {
        Ok(Jdk::find(self.options.jdk.clone().or_else(java_home::own).as_deref())?)
    }

    fn relay_signals(&self, vm: &Vm) -> Result<Arc<Relay>, Failure> {
        let relay = Relay::start(vm, self.options.settings.flags.reduce_signals);
        relay.map_err(|error| Failure::Launch(format!("cannot handle signals: {error}")))
    }

    fn announced_jdk(&self) -> Result<Jdk, Failure> {
        let jdk = self.jdk()?;
        if self.options.show_version {
            console::tell(&version(&jdk));
        }
        Ok(jdk)
    }

    fn report_files(&self) -> Result<Vec<ReportFile>, Failure> {
        let stats = self.options.stats.as_deref().map(|path| ReportFile::open("--stats", path, report::stats));
        let trace = self.options.trace.as_deref().map(|path| ReportFile::open("--trace", path, report::trace));
        let (costs, is_sweep) = (self.costs, self.options.sweep);
        let page = move |runs: &[Run]| Comparison::of(runs, costs, is_sweep).page();
        let html = self.options.html.as_deref().map(|path| ReportFile::open("--html", path, page));
        stats.into_iter().chain(trace).chain(html).collect::<Result<_, _>>().map_err(Failure::Usage)
    }

    /// The VM is never dropped: the process ends with it, and the system frees its memory sooner.
    fn boot(&self, jdk: Jdk, mut config: VmConfig) -> Result<ManuallyDrop<Vm>, Failure> {
        config.common_class_path.extend(self.options.boot_class_path.clone());
        config.patched_modules = self.options.patched_modules.clone();
        config.barrier = self.options.barrier.unwrap_or(config.barrier);
        (config.car_shift, config.costs) = (self.options.car_shift, self.costs);
        (config.execution, config.verbose_jit) = (self.options.execution, self.options.verbose_jit);
        if self.command == Command::Compare {
            config.counting = Counting::AllBarriers;
        } else if self.options.stats.is_some() && !self.options.no_counts {
            config.counting = Counting::Stores;
        }
        Ok(ManuallyDrop::new(Vm::new(jdk, config)?))
    }

    /// Returns the command's exit status, given the applications'.
    fn report(
        &self,
        runs: Vec<Run>,
        files: Vec<ReportFile>,
        source_roots: Vec<PathBuf>,
        mut status: i32,
    ) -> Result<i32, Failure> {
        let runs = &runs.into_iter().flat_map(Run::with_children).collect::<Vec<_>>();
        if self.command == Command::Compare {
            let comparison = Comparison::of(runs, self.costs, self.options.sweep);
            console::print(&if self.options.json { report::json(&comparison) } else { comparison.text() })?;
        } else if self.command == Command::Check {
            let roots = [self.options.source_path.clone(), source_roots].concat();
            let check = Check::of(runs, &roots);
            console::print(&if self.options.json { report::json(&check.json()) } else { check.text() })?;
            status = if check.refused_stores() > 0 { 1 } else { status };
        }
        files
            .into_iter()
            .try_for_each(|file| file.write(runs, &self.inherited))
            .map(|()| status)
            .map_err(Failure::Launch)
    }
}
