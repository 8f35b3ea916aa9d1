//! Compiles the Java API into the jars that the library embeds.

#[path = "src/installation.rs"]
mod installation;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

/// The one case of the core's error that `installation` raises.
#[derive(Debug, thiserror::Error)]
enum Error {
    #[error("{0}")]
    Jdk(String),
}

fn sources(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            sources(&path, found)?;
        } else if path.extension().is_some_and(|extension| extension == "java") {
            found.push(path);
        }
    }
    Ok(())
}

fn run(command: &mut Command) -> Result<(), Box<dyn std::error::Error>> {
    let tool = Path::new(command.get_program()).display().to_string();
    let status = command.status().map_err(|error| format!("cannot run {tool}: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("{tool} failed").into()) }
}

fn build() -> Result<(), Box<dyn std::error::Error>> {
    let javac = installation::Jdk::find(None)?.javac()?;
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo did not set OUT_DIR")?);
    let (classes, mut files) = (out.join("classes"), Vec::new());
    if classes.exists() {
        fs::remove_dir_all(&classes)?;
    }
    sources(Path::new("java"), &mut files)?;
    run(Command::new(&javac).args(["-encoding", "UTF-8", "-g", "-parameters", "-d"]).arg(&classes).args(files))?;
    let jar = |name: &str, options: &[&str], folder: &Path| {
        let mut jar = Command::new(javac.with_file_name("jar"));
        run(jar.arg("--create").args(options).arg("--file").arg(out.join(name)).arg("-C").arg(folder).arg("."))
    };
    jar("api.jar", &["--no-compress"], &classes)?;
    jar("api-sources.jar", &[], Path::new("java"))
}

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=java");
    build().map_or_else(
        |error| {
            println!("cargo::error={error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
