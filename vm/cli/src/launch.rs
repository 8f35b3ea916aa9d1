//! The commands that run applications: `run`, `host`, `check` and `compare`.
//!
//! Each opens its report files, compiles any sources, boots one VM, runs the applications to their ends and reports.

use std::env;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use atoll_vm::{App, Clock, Costs, Counting, Execution, Jdk, Main, Output, Task, Vm, VmConfig};

use crate::application::{Application, Entry, Program};
use crate::console::{self, Console};
use crate::failure::Failure;
use crate::manifest::{self, Manifest};
use crate::measure::{Experiment, Measurement, Rerun};
use crate::options::{self, Command, Environment, Options, Subject};
use crate::process::{self, Inherited};
use crate::report::{self, Check, Comparison, ReportFile};
use crate::signals::Relay;
use crate::source::{Compiler, Siblings};
use crate::streams::Streams;
use crate::supervisor::{self, Hosted, Run};
use crate::{VERSION, class_path, commands, costs, java_home, sweep};

/// Does what the arguments of `command` ask for, and returns the exit status.
pub fn launch(command: Command, args: Vec<String>) -> Result<i32, Failure> {
    let inherited = process::prepare();
    let environment = Environment::read().map_err(Failure::Usage)?;
    let (mut options, subject) = options::parse(command, args, environment).map_err(Failure::Usage)?;

    if !options.ignored.is_empty() {
        console::tell(&format!("atoll: warning: ignoring {}\n", options.ignored.join(" ")));
    }
    if let Some(log) = &options.gc_log {
        let file = log.open().map_err(Failure::Usage)?;
        options.settings.flags.gc_log = Some(Arc::new(file));
    }
    let costs = match &options.costs {
        Some(path) => costs::read(path).map_err(Failure::Usage)?,
        None => Costs::default(),
    };

    let launch = Launch { command, options, costs, inherited };
    match subject {
        Subject::Program { name, program, args } => {
            launch.program(Application::new(name, program, args, launch.options.settings.clone()))
        }
        Subject::Manifest(path) => launch.manifest(&path),
        Subject::Sweep => launch.sweep(),
        Subject::Query(task) => launch.query(task),
        Subject::Help => commands::help(),
        Subject::Version { to_stdout } => launch.version(to_stdout),
    }
}

/// The first line has the form that launch scripts look for in `java -version`.
fn version_text(jdk: &Jdk) -> String {
    format!(
        "openjdk version \"{}\"\nAtoll {VERSION}, with the class library of {}\n",
        jdk.version(),
        jdk.home().display()
    )
}

/// The class path that `java` would use: the one `given` by an option, or else `CLASSPATH`, or else the current folder.
/// A jar brings its own, and a module has no default.
fn effective_class_path(program: &Program, given: Option<Vec<PathBuf>>) -> Option<Vec<PathBuf>> {
    let given = given.or_else(|| env::var("CLASSPATH").ok().map(|path| class_path::parse(&path)));
    match program {
        Program::Compiled(Main::Jar(_)) => None,
        Program::Compiled(Main::Module(_)) => given,
        _ => given.or_else(|| Some(vec![".".into()])),
    }
}

type Measured = Result<Option<Measurement>, Failure>;

/// One command, with all that holds for each of its applications.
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
        let text = version_text(&self.jdk()?);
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
        let no_program = Program::Compiled(Main::Class(String::new()));
        self.program(Application::new("java".to_owned(), no_program, vec![], settings))
    }

    /// Runs one application as `java` would, with the process to itself.
    fn program(&self, mut application: Application) -> Result<i32, Failure> {
        let given = application.settings.class_path.take();
        application.settings.class_path = effective_class_path(&application.program, given);
        let files = self.report_files()?;
        let jdk = self.announced_jdk()?;
        let compiler = Compiler::new(jdk.clone(), self.options.boot_class_path.clone(), Siblings::Hidden);

        let entry = compiler.entry(&application)?;
        let mut app = self.sole_request(&application, &entry);
        if self.options.json {
            // Standard output is kept for the JSON.
            app.stdout = Output::Writer(Box::new(Console::Stderr));
        }

        let config = self.configure(VmConfig::default());
        let vm = self.boot(&jdk, &config)?;
        let relay = self.relay_signals(&vm)?;
        let run = |vm: &Vm, app| Ok(vec![Run::new(&application.name, Some(relay.adopt(vm.start(app)?).wait()))]);
        let runs = run(&vm, app)?;

        let measured = self.measure(jdk, config, &relay, &runs, &|vm| {
            let mut app = self.sole_request(&application, &entry);
            Streams::muted(&application).connect(&mut app).map_err(Failure::Launch)?;
            run(vm, app)
        });
        let status = runs[0].exit_code();
        self.report(runs, measured, files, application.source_roots(), status)
    }

    /// A request for a run of the only application.
    fn sole_request(&self, application: &Application, entry: &Entry) -> App {
        let mut app = application.request(entry);
        app.boots_itself = !application.settings.from_image;
        app.limits.cover_children = false;
        // Closing a stream may close it for the whole process only under `run`: `check` and `compare` still report.
        app.flags.owns_streams = self.command == Command::Run;
        // By default, half of the process's memory mappings would be left for other applications. There are none.
        app.limits.mappings = Some(u32::MAX);
        app
    }

    /// Runs the applications of a manifest side by side. The status is 1 if the last run of any has failed.
    fn manifest(&self, path: &Path) -> Result<i32, Failure> {
        let Manifest { vm: config, applications } =
            manifest::read(path, &self.options.settings).map_err(Failure::Usage)?;
        let files = self.report_files()?;
        let jdk = self.announced_jdk()?;

        let common_class_path = [&config.common_class_path[..], &self.options.boot_class_path].concat();
        let compiler = Compiler::new(jdk.clone(), common_class_path, Siblings::Visible);
        let entries = compiler.entries(&applications)?;

        let console = if self.options.json { Console::Stderr } else { Console::Stdout };
        let mut hosted = Vec::new();
        for (application, entry) in applications.into_iter().zip(entries) {
            let streams = Streams::open(&application, console).map_err(Failure::Usage)?;
            hosted.push(Hosted { application, entry, streams });
        }

        let config = self.configure(config);
        let vm = self.boot(&jdk, &config)?;
        let relay = self.relay_signals(&vm)?;
        let runs = supervisor::run_all(&vm, &relay, &hosted);
        console::tell(&report::outcomes(&runs));

        for Hosted { application, streams, .. } in &mut hosted {
            *streams = Streams::muted(application);
        }
        let measured = self.measure(jdk, config, &relay, &runs, &|vm| Ok(supervisor::run_all(vm, &relay, &hosted)));

        let has_failed = runs.iter().any(|run| !run.superseded && run.exit_code() != 0);
        let source_roots = hosted.iter().flat_map(|hosted| hosted.application.source_roots()).collect();
        self.report(runs, measured, files, source_roots, i32::from(has_failed))
    }

    /// Runs the built-in workload at each point of the sweep, one run at a time so that no barrier runs out of cars.
    fn sweep(&self) -> Result<i32, Failure> {
        let files = self.report_files()?;
        let jdk = self.announced_jdk()?;
        let compiler = Compiler::new(jdk.clone(), Vec::new(), Siblings::Hidden);
        let vm = self.boot(&jdk, &self.configure(VmConfig::default()))?;

        let progress = console::progress("Sweeping".to_owned(), Some(sweep::points().count()));
        let mut runs = Vec::new();
        for application in sweep::applications(&self.options.settings) {
            let entry = compiler.entry(&application)?;
            let outcome = vm.start(application.request(&entry))?.wait();
            progress.inc(1);
            runs.push(Run::new(&application.name, Some(outcome)));
        }
        progress.finish_and_clear();

        let has_failed = runs.iter().any(|run| run.exit_code() != 0);
        self.report(runs, Ok(None), files, Vec::new(), i32::from(has_failed))
    }

    /// Does what `--measure` asks for, if it is given.
    fn measure(&self, jdk: Jdk, config: VmConfig, relay: &Relay, counted: &[Run], rerun: Rerun) -> Measured {
        let rerun: Rerun = &|vm| {
            let runs = rerun(vm)?;
            if relay.is_ending() { Err(Failure::Launch("--measure: ended by a signal".to_owned())) } else { Ok(runs) }
        };
        self.options.measure.then(|| Experiment { jdk, config, rerun, counted }.measure()).transpose()
    }

    fn jdk(&self) -> Result<Jdk, Failure> {
        let home = self.options.jdk.clone().or_else(java_home::own);
        Ok(Jdk::find(home.as_deref())?)
    }

    fn relay_signals(&self, vm: &Vm) -> Result<Arc<Relay>, Failure> {
        let relay = Relay::start(vm, self.options.settings.flags.reduce_signals);
        relay.map_err(|error| Failure::Launch(format!("cannot handle signals: {error}")))
    }

    /// Finds the JDK, and prints its version if `-showversion` asks for that.
    fn announced_jdk(&self) -> Result<Jdk, Failure> {
        let jdk = self.jdk()?;
        if self.options.show_version {
            console::tell(&version_text(&jdk));
        }
        Ok(jdk)
    }

    /// Opens the file of each report that an option asks for. All are tried before the first error is returned.
    fn report_files(&self) -> Result<Vec<ReportFile>, Failure> {
        let costs = self.costs;
        let is_sweep = self.options.sweep;
        let page =
            move |runs: &[Run], measured: Option<&Measurement>| Comparison::of(runs, measured, costs, is_sweep).page();

        let mut files = Vec::new();
        if let Some(path) = &self.options.stats {
            files.push(ReportFile::open("--stats", path, |runs, _| report::stats(runs)));
        }
        if let Some(path) = &self.options.trace {
            files.push(ReportFile::open("--trace", path, |runs, _| report::trace(runs)));
        }
        if let Some(path) = &self.options.html {
            files.push(ReportFile::open("--html", path, page));
        }
        files.into_iter().collect::<Result<_, _>>().map_err(Failure::Usage)
    }

    /// Adds what the options say about the VM.
    fn configure(&self, mut config: VmConfig) -> VmConfig {
        config.common_class_path.extend(self.options.boot_class_path.clone());
        config.patched_modules = self.options.patched_modules.clone();
        config.barrier = self.options.barrier.unwrap_or(config.barrier);
        config.car_shift = self.options.car_shift;
        config.costs = self.costs;
        config.execution = self.options.execution;
        config.verbose_jit = self.options.verbose_jit;
        config.jit_debug.clone_from(&self.options.jit_debug);
        config
    }

    /// Boots a VM that counts what the reports need. It is never dropped: the process ends with it, and the system
    /// frees its memory sooner.
    fn boot(&self, jdk: &Jdk, config: &VmConfig) -> Result<ManuallyDrop<Vm>, Failure> {
        let mut config = config.clone();
        if self.command == Command::Compare {
            config.counting = Counting::AllBarriers;
        } else if self.options.stats.is_some() && !self.options.no_counts {
            config.counting = Counting::Stores;
            // The times that it reports are then those of the interpreter.
            if config.execution != Execution::Interpreted && self.options.settings.clock != Clock::Virtual {
                console::tell("atoll: --stats counts bytecodes, so the compiler is off; --no-counts keeps it on\n");
            }
        }
        Ok(ManuallyDrop::new(Vm::new(jdk.clone(), config)?))
    }

    /// Prints the command's report and writes the report files. Returns the applications' `status`, or 1 if `check`
    /// has found a refused store. A measurement that has failed does not cost the rest of the report.
    fn report(
        &self,
        runs: Vec<Run>,
        measured: Measured,
        files: Vec<ReportFile>,
        source_roots: Vec<PathBuf>,
        mut status: i32,
    ) -> Result<i32, Failure> {
        let runs = &runs.into_iter().flat_map(Run::with_children).collect::<Vec<_>>();
        let measurement = measured.as_ref().ok().and_then(Option::as_ref);
        if self.command == Command::Compare {
            let comparison = Comparison::of(runs, measurement, self.costs, self.options.sweep);
            let text = if self.options.json { report::json(&comparison) } else { comparison.text() };
            console::print(&text)?;
        } else if self.command == Command::Check {
            let roots = [self.options.source_path.clone(), source_roots].concat();
            let check = Check::of(runs, &roots);
            let text = if self.options.json { report::json(&check.json()) } else { check.text() };
            console::print(&text)?;
            if check.refused_stores() > 0 {
                status = 1;
            }
        }

        for file in files {
            file.write(runs, measurement, &self.inherited).map_err(Failure::Launch)?;
        }
        measured.map(|_| status)
    }
}
