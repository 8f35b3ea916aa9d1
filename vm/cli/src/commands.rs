//! The commands that run no application, each from its arguments to its exit status.

use std::fs;
use std::path::Path;

use atoll_vm::Jdk;

use crate::failure::Failure;
use crate::{HELP, VERSION, completions, console, doctor, java_home, process};

/// `atoll help`, and `--help` after any command.
pub fn help() -> Result<i32, Failure> {
    console::print(HELP)?;
    Ok(0)
}

/// `atoll --version`
pub fn version() -> Result<i32, Failure> {
    console::print(&format!("atoll {VERSION}\n"))?;
    Ok(0)
}

/// `atoll api-jar [--sources] FILE`
pub fn api_jar(args: &[String]) -> Result<i32, Failure> {
    let words = Vec::from_iter(args.iter().map(String::as_str));
    let (file, jar) = match words[..] {
        ["--help" | "-h"] => return help(),
        [file] if !file.starts_with('-') => (file, atoll_vm::API_JAR),
        ["--sources", file] | [file, "--sources"] => (file, atoll_vm::API_SOURCES_JAR),
        _ => return Err(Failure::Usage("api-jar takes the file to write, and maybe --sources".to_owned())),
    };
    fs::write(file, jar).map_err(|error| Failure::Launch(format!("cannot write {file}: {error}")))?;
    Ok(0)
}

/// `atoll completions SHELL`
pub fn completions(args: &[String]) -> Result<i32, Failure> {
    match args {
        [option] if option == "--help" || option == "-h" => help(),
        [shell] => {
            let script = completions::script(shell).map_err(Failure::Usage)?;
            console::print(&script)?;
            Ok(0)
        }
        _ => Err(Failure::Usage("completions takes one argument: bash, zsh or fish".to_owned())),
    }
}

/// `atoll doctor [--jdk DIR]`
pub fn doctor(args: &[String]) -> Result<i32, Failure> {
    let (jdk, words) = take_jdk_option(args);
    match words[..] {
        ["--help" | "-h"] => help(),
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
        ["--help" | "-h"] => help(),
        [folder] if !folder.is_empty() && !folder.starts_with('-') => {
            java_home::make(Path::new(folder), &Jdk::find(jdk)?)
                .map_err(|error| Failure::Launch(format!("cannot make a home in {folder}: {error}")))?;
            Ok(0)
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
