//! The command line of `run`, `host`, `check` and `compare`.
//!
//! It is parsed by hand because it is `java`'s: long names after one dash, values glued to names, argument
//! files, and everything after the program left to the program.
//!
//! This file has the parser and Atoll's own options. Those of `java` are in [`java`], with its `-XX:` flags in
//! [`hotspot`] and `-Xlog` in [`log`].

mod arguments;
pub mod choices;
mod environment;
mod hotspot;
mod java;
mod log;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use atoll_vm::{Barrier, CarShift, Clock, Collector, Execution, Main, Task};

use crate::application::{Program, Settings};
use crate::{class_path, spelling, units};
use arguments::Arguments;
pub use environment::Environment;
use environment::Variable;
use hotspot::HeapShares;
use log::GcLog;

pub const COMMANDS: [&str; 9] =
    ["run", "host", "check", "compare", "doctor", "java-home", "api-jar", "completions", "help"];

/// The options to complete, and to suggest for a misspelt one.
pub const SPELLINGS: &str = "--add-exports --add-modules --add-opens --add-reads --barrier --car-shift --check-heap \
    --class-path --clock --costs --describe-module --dry-run --enable-preview --from-image --gc --gc-stress --help \
    --html --immortal --jdk --jit-debug --json --limit-modules --linux-realtime --list-modules --live-share \
    --max-priority --measure --module --module-path --no-counts --patch-module --physical --preload --scopes --source \
    --source-path --stats --sweep --trace --tree-arrays --upgrade-module-path -classpath -cp -jar -showversion \
    -verbose:class -verbose:gc -verbose:jit -version -Xcomp -Xint -Xmixed -Xrs -XshowSettings";

/// A command that runs applications.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Run,
    Host,
    Check,
    Compare,
}

impl Command {
    /// Whether it runs a program or a manifest, and then prints a report.
    fn reports(self) -> bool {
        matches!(self, Self::Check | Self::Compare)
    }
}

/// What a command line asks for.
#[derive(Debug)]
pub enum Subject {
    Program {
        name: String,
        program: Program,
        args: Vec<String>,
    },
    Manifest(PathBuf),
    /// The built-in workload of `compare`.
    Sweep,
    /// A question that the library answers, in place of a program.
    Query(Task),
    Help,
    /// `-version` writes to standard error, and `--version` to standard output.
    Version {
        to_stdout: bool,
    },
}

/// All that the options set.
#[derive(Debug, Default)]
pub struct Options {
    pub settings: Settings,
    pub barrier: Option<Barrier>,
    pub car_shift: CarShift,
    pub costs: Option<PathBuf>,
    pub html: Option<PathBuf>,
    pub sweep: bool,
    pub measure: bool,
    pub execution: Execution,
    pub verbose_jit: bool,
    pub jit_debug: Vec<String>,
    pub no_counts: bool,
    pub jdk: Option<PathBuf>,
    pub stats: Option<PathBuf>,
    pub trace: Option<PathBuf>,
    pub source_path: Vec<PathBuf>,
    pub json: bool,
    pub show_version: bool,
    pub boot_class_path: Vec<PathBuf>,
    pub patched_modules: Vec<(String, PathBuf)>,
    pub gc_log: Option<GcLog>,
    /// Options of `java` that mean nothing here, although their user may expect them to.
    pub ignored: Vec<String>,
    /// The options of `java` that were given, in the form that it reports them to programs.
    input_arguments: Vec<String>,
    /// What `--source` names. The program is then a source file, whatever its name.
    source_release: Option<String>,
    heap_shares: HeapShares,
    on_out_of_memory: hotspot::OnOutOfMemory,
    /// Whether `-XX:+PrintGC` asks for the lines that `-Xloggc` would send to a file.
    prints_gc: bool,
}

/// Reads the options of the environment and of the command line, and what they are to be applied to.
pub fn parse(command: Command, words: Vec<String>, environment: Environment) -> Result<(Options, Subject), String> {
    let mut options = Options::default();
    for variable in environment.before {
        read_variable(command, variable, &mut options)?;
    }

    let mut parser = Parser { command, arguments: Arguments::new(words), options: &mut options };
    let mut subject = parser.read_to_subject()?;
    if let Subject::Program { args, .. } = &mut subject {
        *args = parser.arguments.rest();
    }

    if let Some(variable) = environment.after {
        read_variable(command, variable, &mut options)?;
    }

    options.finish(command);
    options.check_conflicts(&subject)?;
    Ok((options, subject))
}

/// Applies the words of an environment variable, which must all be options.
fn read_variable(command: Command, variable: Variable, options: &mut Options) -> Result<(), String> {
    let mut parser = Parser { command, arguments: Arguments::new(variable.words), options };
    parser.read_options().map_err(|problem| format!("{}: {problem}", variable.name))
}

/// The name of an option, and the value that follows `=` if it has two dashes.
fn split_option(word: &str) -> (&str, Option<&str>) {
    match word.split_once('=') {
        Some((name, value)) if word.starts_with("--") => (name, Some(value)),
        _ => (word, None),
    }
}

struct Parser<'a> {
    command: Command,
    arguments: Arguments,
    options: &'a mut Options,
}

impl Parser<'_> {
    fn read_options(&mut self) -> Result<(), String> {
        while let Some(word) = self.arguments.next()? {
            let (name, attached) = split_option(&word);
            self.option(name, attached)?;
        }
        Ok(())
    }

    /// Reads up to a program, or else to the end: a manifest takes no arguments, so options may follow it.
    fn read_to_subject(&mut self) -> Result<Subject, String> {
        // `-jar` takes no value: it makes a jar of the next word that is no option.
        let mut expects_jar = false;
        let mut manifest = None;
        while let Some(word) = self.arguments.next()? {
            let (name, attached) = split_option(&word);
            match name {
                "--help" | "-help" | "-h" | "-?" => return Ok(Subject::Help),
                "-version" | "--version" => return Ok(Subject::Version { to_stdout: name == "--version" }),
                "--list-modules" => return Ok(Subject::Query(Task::ListModules)),
                "-d" | "--describe-module" => {
                    return Ok(Subject::Query(Task::DescribeModule(self.value(name, attached)?)));
                }
                "-jar" | "-m" | "--module" if self.command == Command::Host || manifest.is_some() => {
                    return Err(format!("{name} cannot be used with a manifest, which names its own programs"));
                }
                "-jar" => expects_jar = true,
                "-m" | "--module" => {
                    let module = self.value(name, attached)?;
                    return Ok(program(module.clone(), Program::Compiled(Main::Module(module))));
                }
                _ if name.starts_with('-') => self.option(name, attached)?,

                // The word is no option, so it names what is to run.
                _ if manifest.is_some() => return Err(format!("unexpected `{word}` after the manifest")),
                _ if expects_jar => return Ok(program(stem(&word), Program::Compiled(Main::Jar(word.into())))),
                _ if self.command == Command::Host => manifest = Some(word.into()),
                _ if word.ends_with(".toml") && self.command.reports() => manifest = Some(word.into()),
                _ if word.ends_with(".toml") && Path::new(&word).is_file() => {
                    return Err(format!("{word} is a manifest: run it with `atoll host {word}`"));
                }
                _ if word.ends_with(".java") || self.options.source_release.is_some() => {
                    return Ok(program(stem(&word), Program::Source(word.into())));
                }
                _ => return Ok(program(word.clone(), Program::Compiled(Main::Class(word)))),
            }
        }

        if let Some(manifest) = manifest {
            return Ok(Subject::Manifest(manifest));
        }
        if self.options.sweep && !expects_jar {
            return Ok(Subject::Sweep);
        }
        let missing = match self.command {
            _ if expects_jar => "-jar needs a jar file",
            Command::Run => "nothing to run: give a class, -jar FILE, -m MODULE or a .java file",
            Command::Host => "nothing to host: give a manifest, such as apps.toml",
            Command::Check => "nothing to check: give a program as for `atoll run`, or a .toml manifest",
            Command::Compare => "nothing to compare: give a program as for `atoll run`, a .toml manifest, or --sweep",
        };
        Err(format!("{missing}; see `atoll --help`"))
    }

    /// Applies one option, and reads its value if it takes one.
    fn option(&mut self, name: &str, attached: Option<&str>) -> Result<(), String> {
        match name {
            "--barrier" => self.options.barrier = Some(self.parsed(name, attached, choices::barrier)?),
            "--gc" => self.options.settings.collector = self.parsed(name, attached, choices::collector)?,
            "--live-share" => self.options.settings.live_share = Some(self.parsed(name, attached, units::share)?),
            "--jit-debug" => {
                let words = self.value(name, attached)?;
                self.options.jit_debug.extend(words.split(',').map(str::to_owned));
            }
            "--trace" => self.options.trace = Some(self.value(name, attached)?.into()),
            "--clock" => self.options.settings.clock = self.parsed(name, attached, choices::clock)?,
            "--max-priority" => {
                self.options.settings.max_priority = Some(self.parsed(name, attached, units::max_priority)?);
            }
            "--immortal" => self.options.settings.limits.immortal = self.parsed(name, attached, units::size)?,
            "--scopes" => self.options.settings.limits.scopes = self.parsed(name, attached, units::size)?,
            "--stats" => self.options.stats = Some(self.value(name, attached)?.into()),
            "--jdk" => self.options.jdk = Some(self.value(name, attached)?.into()),
            "--gc-stress" => self.options.settings.self_checks.stress = Some(stress_blocks(attached)?),
            _ if java::takes_value(name) => {
                let value = self.value(name, attached)?;
                self.options.java_option(name, &value)?;
            }

            "--html" | "--costs" | "--sweep" | "--measure" if self.command != Command::Compare => {
                return Err(format!("{name} is an option of `compare`"));
            }
            "--html" => self.options.html = Some(self.value(name, attached)?.into()),
            "--costs" => self.options.costs = Some(self.value(name, attached)?.into()),
            "--car-shift" => self.options.car_shift = self.parsed(name, attached, choices::car_shift)?,
            "--json" if !self.command.reports() => {
                return Err("--json is an option of `compare` and `check`".to_owned());
            }
            "--source-path" if self.command != Command::Check => {
                return Err("--source-path is an option of `check`".to_owned());
            }
            "--source-path" => self.options.source_path = class_path::parse(&self.value(name, attached)?),

            "--physical" => {
                let region = self.parsed(name, attached, region)?;
                self.options.settings.physical.push(region);
            }
            _ => {
                self.options.switch(name)?;
                if attached.is_some() {
                    return Err(format!("{name} takes no value"));
                }
            }
        }
        Ok(())
    }

    /// An option's value: the one `attached` by `=`, or else the next word, unless that looks like a long option.
    fn value(&mut self, name: &str, attached: Option<&str>) -> Result<String, String> {
        let missing = || format!("{name} needs a value");
        match attached {
            Some("") => Err(missing()),
            Some(value) => Ok(value.to_owned()),
            None => match self.arguments.next()? {
                Some(word) if !word.starts_with("--") => Ok(word),
                _ => Err(missing()),
            },
        }
    }

    /// An option's value, as `parse` understands it.
    fn parsed<T>(
        &mut self,
        name: &str,
        attached: Option<&str>,
        parse: fn(&str) -> Result<T, String>,
    ) -> Result<T, String> {
        parse(&self.value(name, attached)?).map_err(|problem| format!("{name}: {problem}"))
    }
}

impl Options {
    /// Derives the settings that depend on the command, or on several options.
    fn finish(&mut self, command: Command) {
        self.finish_java_options();
        self.settings.trace = self.trace.is_some();
        self.settings.time_releases = self.stats.is_some() || self.trace.is_some();
        self.settings.report_children = command.reports() || self.stats.is_some() || self.trace.is_some();
        self.settings.check = command == Command::Check;
    }

    /// Refuses options that do not fit each other, or the `subject`.
    fn check_conflicts(&self, subject: &Subject) -> Result<(), String> {
        if self.sweep && matches!(subject, Subject::Program { .. } | Subject::Manifest(_)) {
            return Err("--sweep runs a workload of its own, and takes no program".to_owned());
        }

        if self.measure && self.sweep {
            return Err("--measure times a program or a manifest, and not --sweep".to_owned());
        }
        if self.measure && (self.execution == Execution::Interpreted || self.settings.clock == Clock::Virtual) {
            return Err("--measure times compiled code, which -Xint and `--clock virtual` turn off".to_owned());
        }

        // With a manifest there is no conflict, since it may choose the collector for each application.
        let is_collector_final = matches!(subject, Subject::Program { .. } | Subject::Sweep);
        let is_fixed = matches!(self.settings.collector, Collector::Fixed { .. });
        if self.settings.live_share.is_some() && is_collector_final && !is_fixed {
            return Err("--live-share is for `--gc fixed`".to_owned());
        }

        if let (Some(initial), Some(max)) = (self.settings.initial_heap, self.settings.limits.heap)
            && initial > max
        {
            return Err("-Xms is larger than -Xmx".to_owned());
        }
        Ok(())
    }

    /// Applies an option that is a single word.
    fn switch(&mut self, word: &str) -> Result<(), String> {
        let settings = &mut self.settings;
        match word {
            "--json" => self.json = true,
            "--sweep" => self.sweep = true,
            "--measure" => self.measure = true,
            "--linux-realtime" => settings.linux_realtime = true,
            "--check-heap" => settings.self_checks.check_heap = true,
            "--from-image" => settings.from_image = true,
            "--tree-arrays" => settings.self_checks.tree_arrays = true,
            "--preload" => settings.preload = true,
            "--no-counts" => self.no_counts = true,
            "-verbose:jit" => self.verbose_jit = true,
            _ => {
                let is_known = self.java_switch(word)?;
                if !is_known {
                    let hint = spelling::hint(word, &Vec::from_iter(SPELLINGS.split(' ')));
                    return Err(format!("unknown option `{word}`{hint}; see `atoll --help`"));
                }
            }
        }
        Ok(())
    }
}

fn program(name: String, program: Program) -> Subject {
    Subject::Program { name, program, args: Vec::new() }
}

fn stem(path: &str) -> String {
    Path::new(path).file_stem().map_or(path.into(), |stem| stem.to_string_lossy()).into_owned()
}

fn region(text: &str) -> Result<(String, PathBuf), String> {
    match text.split_once('=') {
        Some((name, file)) if !name.is_empty() && !file.is_empty() => Ok((name.to_owned(), file.into())),
        _ => Err(format!("`{text}` is not NAME=FILE")),
    }
}

fn stress_blocks(attached: Option<&str>) -> Result<u32, String> {
    let Some(text) = attached else { return Ok(u32::MAX) };
    match text.parse() {
        Ok(blocks) if blocks > 0 => Ok(blocks),
        _ => Err(format!("--gc-stress: `{text}` is not a number of blocks from 1 to {}", u32::MAX)),
    }
}
