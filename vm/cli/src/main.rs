//! The `atoll` command.
//!
//! A command line or a manifest becomes a list of [`application::Application`]s, [`launch`] runs them in
//! one VM, and [`report`] says how it went. The commands that run no application are in [`commands`].

mod application;
mod class_path;
mod commands;
mod completions;
mod console;
mod costs;
mod doctor;
mod document;
mod failure;
mod java_home;
mod launch;
mod manifest;
mod measure;
mod options;
mod process;
mod report;
mod signals;
mod source;
mod spelling;
mod streams;
mod supervisor;
mod sweep;
mod text;
mod units;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use failure::Failure;
use options::Command;

const HELP: &str = include_str!("help.txt");
const VERSION: &str = env!("CARGO_PKG_VERSION");

fn main() -> ExitCode {
    let mut args = env::args_os().map(|arg| arg.to_string_lossy().into_owned());
    let called_as_java =
        args.next().is_some_and(|name| Path::new(&name).ends_with("java")) || java_home::own().is_some();
    let result = if called_as_java { launch::launch(Command::Run, args.collect()) } else { dispatch(args) };

    match result {
        // The system keeps the low byte of a status, as it does for `java`.
        Ok(status) => ExitCode::from(status as u8),
        Err(failure) => {
            console::tell(&format!("atoll: {failure}\n"));
            ExitCode::from(failure.status())
        }
    }
}

fn dispatch(mut args: impl Iterator<Item = String>) -> Result<i32, Failure> {
    let Some(command) = args.next() else {
        return Err(Failure::Usage(format!("a command is needed\n\n{}", HELP.trim_end())));
    };
    match command.as_str() {
        "run" => launch::launch(Command::Run, args.collect()),
        "host" => launch::launch(Command::Host, args.collect()),
        "check" => launch::launch(Command::Check, args.collect()),
        "compare" => launch::launch(Command::Compare, args.collect()),
        "doctor" => commands::doctor(&Vec::from_iter(args)),
        "java-home" => commands::java_home(&Vec::from_iter(args)),
        "api-jar" => commands::api_jar(&Vec::from_iter(args)),
        "completions" => commands::completions(&Vec::from_iter(args)),
        "help" | "--help" | "-help" | "-h" => commands::help(),
        "--version" | "-version" | "-V" => commands::version(),
        _ => {
            let hint = spelling::hint(&command, &options::COMMANDS);
            Err(Failure::Usage(format!("unknown command `{command}`{hint}; see `atoll --help`")))
        }
    }
}
