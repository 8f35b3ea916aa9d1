//! The options that Atoll takes from `java`.

use std::path::PathBuf;

use atoll_vm::{Execution, Task};

use super::Options;
use super::hotspot::size_or_default;
use super::log::GcLog;
use crate::{class_path, units};

/// The options that take a value, and reach the library as a system property. One whose property ends in a dot can
/// repeat, and is numbered from 0. The last column says whether `javac` needs it too.
const MODULE_OPTIONS: [(&str, &str, bool); 9] = [
    ("--add-exports", "jdk.module.addexports.", true),
    ("--add-modules", "jdk.module.addmods.", true),
    ("--add-opens", "jdk.module.addopens.", false),
    ("--add-reads", "jdk.module.addreads.", true),
    ("--enable-native-access", "jdk.module.enable.native.access.", false),
    ("--limit-modules", "jdk.module.limitmods", true),
    ("--module-path", "jdk.module.path", true),
    ("--patch-module", "jdk.module.patch.", false),
    ("--upgrade-module-path", "jdk.module.upgrade.path", true),
];

/// These choose among HotSpot's ways to execute and check, and launch scripts often carry them. Atoll verifies
/// whatever they say, since its containment rests on that.
#[rustfmt::skip]
const WITHOUT_EFFECT: &[&str] = &[
    "-noverify", "-Xbatch", "-Xcheck:jni", "-Xdebug", "-Xdiag", "-Xfuture", "-Xnoagent", "-Xnoclassgc", "-Xshare:auto",
    "-Xshare:off", "-Xshare:on", "-Xverify", "-Xverify:all", "-Xverify:none", "-Xverify:remote", "-verbose:jni",
    "-verify", "-verifyremote",
];

/// The beginnings of the properties that HotSpot itself acts on: it starts its management agent for the first, and
/// refuses the others, which Java 9 dropped.
const IGNORED_PROPERTIES: [&str; 3] = ["-Dcom.sun.management.jmxremote", "-Djava.endorsed.dirs", "-Djava.ext.dirs"];

/// Whether `name` is an option of `java` that is followed by a value.
pub fn takes_value(name: &str) -> bool {
    matches!(name, "-cp" | "-classpath" | "--class-path" | "-p" | "--source" | "--illegal-access")
        || MODULE_OPTIONS.iter().any(|(option, ..)| *option == name)
}

impl Options {
    /// Applies an option that [takes a value](takes_value).
    pub(super) fn java_option(&mut self, name: &str, value: &str) -> Result<(), String> {
        match name {
            "-cp" | "-classpath" | "--class-path" => self.settings.class_path = Some(class_path::parse(value)),
            "--source" => self.source_release = Some(value.to_owned()),
            "-p" => self.module_option("--module-path", value)?,
            // JDK 17 has dropped it.
            "--illegal-access" => self.ignored.push(format!("{name}={value}")),
            _ => self.module_option(name, value)?,
        }
        Ok(())
    }

    fn module_option(&mut self, name: &str, value: &str) -> Result<(), String> {
        if name == "--patch-module" {
            let (module, paths) =
                value.split_once('=').ok_or_else(|| format!("{name}: `{value}` is not MODULE=PATH"))?;
            self.patched_modules.extend(existing(paths).map(|path| (module.to_owned(), path)));
        }
        self.input_arguments.push(format!("{name}={value}"));

        let settings = &mut self.settings;
        for (_, property, is_for_javac) in MODULE_OPTIONS.into_iter().filter(|(option, ..)| *option == name) {
            let earlier = settings.properties.iter().filter(|(other, _)| other.starts_with(property)).count();
            let property = if property.ends_with('.') { format!("{property}{earlier}") } else { property.to_owned() };
            settings.properties.push((property, value.to_owned()));
            if is_for_javac {
                settings.javac_options.extend([name.to_owned(), value.to_owned()]);
            }
        }
        Ok(())
    }

    /// Applies an option that is a single word, and returns whether it is one of `java`'s.
    pub(super) fn java_switch(&mut self, word: &str) -> Result<bool, String> {
        let settings = &mut self.settings;
        // These are for the launcher alone, so a program does not find them among its VM's arguments.
        match word {
            "-server" | "-client" => {}
            "-showversion" | "--show-version" => self.show_version = true,
            "--dry-run" => settings.flags.task = Task::DryRun,
            "--show-module-resolution" => {
                settings.properties.push(("jdk.module.showModuleResolution".to_owned(), "true".to_owned()));
            }
            _ if word.split(':').next() == Some("-XshowSettings") => {
                settings.flags.show_settings = Some(word.to_owned())
            }
            // The spellings of `-Xms`, `-Xmx` and `-Xss` from before there was an `-X`.
            _ if ["-ms", "-mx", "-ss"].iter().any(|old| is_followed_by_digit(word, old)) => {
                return self.java_switch(&format!("-X{}", &word[1..]));
            }
            _ if self.vm_switch(word)? => self.input_arguments.push(word.to_owned()),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// As [`Self::java_switch`], for the options that a program finds among its VM's arguments.
    fn vm_switch(&mut self, word: &str) -> Result<bool, String> {
        let settings = &mut self.settings;
        let named = |problem: String| format!("{word}: {problem}");
        let (head, tail) = word.split_once(':').unwrap_or((word, ""));
        // `-Xmx`, `-Xms`, `-Xss` and `-Xmn` have the same length.
        let size = word.get("-Xmx".len()..).unwrap_or_default();
        match word {
            "-Xint" => self.execution = Execution::Interpreted,
            "-Xmixed" => self.execution = Execution::Mixed,
            "-Xcomp" => self.execution = Execution::Compiled,
            "-Xrs" => settings.flags.reduce_signals = true,
            "--enable-preview" => settings.flags.enable_preview = true,
            "-verbose" | "-verbose:class" => settings.verbose_class = true,
            "-verbose:gc" => settings.verbose_gc = true,
            "-esa" | "-enablesystemassertions" => settings.system_assertions = true,
            "-dsa" | "-disablesystemassertions" => settings.system_assertions = false,
            _ if WITHOUT_EFFECT.contains(&word) => {}

            _ if head == "-XX" => self.hotspot_flag(tail)?,
            _ if head == "-Xlog" => self.log_setting(tail),
            _ if head == "-Xloggc" => self.gc_log = Some(GcLog::file(tail)),
            _ if head == "-Xbootclasspath/a" => self.boot_class_path.extend(existing(tail)),
            _ if matches!(head, "-ea" | "-enableassertions") => settings.assertions.push((tail.to_owned(), true)),
            _ if matches!(head, "-da" | "-disableassertions") => settings.assertions.push((tail.to_owned(), false)),

            _ if word.starts_with("-Xmx") => settings.limits.heap = Some(units::positive_size(size).map_err(named)?),
            _ if word.starts_with("-Xms") => settings.initial_heap = size_or_default(size).map_err(named)?,
            _ if word.starts_with("-Xss") => settings.stack = size_or_default(size).map_err(named)?,
            // The heap has no young generation, so the size is only checked.
            _ if word.starts_with("-Xmn") => {
                units::size(size).map_err(named)?;
            }

            _ if word.starts_with("-D") => self.define_property(word)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Applies `-Dname=value`.
    fn define_property(&mut self, word: &str) -> Result<(), String> {
        // HotSpot drops this property, which is the library's form of a flag. Only a plain number is of use.
        if let Some(size) = word.strip_prefix("-Dsun.nio.MaxDirectMemorySize=")
            && size.parse::<i64>().is_err()
        {
            self.ignored.push(word.to_owned());
            return Ok(());
        }

        self.settings.properties.push(property(word)?);
        // The warning has only the name, since a value may be a password.
        if let Some(name) = IGNORED_PROPERTIES.into_iter().find(|name| word.starts_with(name))
            && !self.ignored.iter().any(|option| option == name)
        {
            self.ignored.push(name.to_owned());
        }
        Ok(())
    }

    /// Settles what depends on several options.
    pub(super) fn finish_java_options(&mut self) {
        self.size_heap_by_shares();
        let settings = &mut self.settings;
        if self.prints_gc && self.gc_log.is_none() {
            settings.verbose_gc = true;
        }
        settings.flags.input_arguments = Some(self.input_arguments.clone());

        let mut release = self.source_release.as_deref();
        if settings.flags.enable_preview {
            settings.javac_options.push("--enable-preview".to_owned());
            // `javac` allows previews only of a release that is named.
            release = release.or(Some("17"));
        }
        if let Some(release) = release {
            settings.javac_options.extend(["--release".to_owned(), release.to_owned()]);
        }
    }
}

fn is_followed_by_digit(word: &str, start: &str) -> bool {
    word.strip_prefix(start).is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
}

/// The entries of a colon-separated path that are there. `java` passes over the others in silence.
fn existing(paths: &str) -> impl Iterator<Item = PathBuf> {
    paths.split(':').map(PathBuf::from).filter(|path| path.exists())
}

fn property(word: &str) -> Result<(String, String), String> {
    let definition = &word["-D".len()..];
    match definition.split_once('=').unwrap_or((definition, "")) {
        ("", _) => Err(format!("`{word}` names no property: write -Dname=value")),
        (name, value) => Ok((name.to_owned(), value.to_owned())),
    }
}
