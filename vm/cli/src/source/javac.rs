//! Runs the JDK's `javac` on one source file, and learns which other files it read.
//!
//! `javac` is given a copy of the text: it takes no byte-order mark, and it wants a public class in a file
//! of the same name, which `java Foo.java` does not.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use super::{Unit, is_java_source};
use crate::text;

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    // A short run is quickest with the simplest compiler and collector.
    "-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-J-Xshare:auto", "-J-XX:-UsePerfData",
    // The files read are taken from these messages.
    "-verbose", "-J-Duser.language=en", "-J-Dfile.encoding=UTF-8",
    "-encoding", "UTF-8", "-proc:none", "-Xprefer:source", "-Xdiags:verbose", "-nowarn",
];

/// What a successful compilation made and read.
pub struct Compilation {
    pub classes: PathBuf,
    /// The other sources and loose class files that it depends on.
    pub inputs: Vec<PathBuf>,
}

/// Compiles `unit` in the empty folder `workspace`.
pub fn compile(javac: &Path, unit: &Unit, workspace: &Path) -> Result<Compilation, Box<dyn Error>> {
    let classes = workspace.join("classes");
    let api = workspace.join("atoll-api.jar");
    let copy = workspace.join("main").join(&unit.file_name);
    // Comes first on the source path, and holds the siblings that had to be rewritten.
    let overlay = workspace.join("siblings");
    fs::create_dir(&classes)?;
    fs::write(&api, atoll_vm::API_JAR)?;
    write_with_folders(&copy, &unit.text)?;

    let mut command = Command::new(javac);
    command.args(OPTIONS).args(&unit.options).arg("-d").arg(&classes);
    command.arg("-classpath").arg(env::join_paths([&api].into_iter().chain(&unit.class_path))?);
    command.arg("-sourcepath").arg(env::join_paths([&overlay].into_iter().chain(&unit.source_root))?);
    command.arg(&copy).stdin(Stdio::null());
    // These are meant for the program, and may name a collector or a heap that this `javac` cannot run with.
    for variable in ["JDK_JAVAC_OPTIONS", "JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"] {
        command.env_remove(variable);
    }

    // Which siblings are needed shows only as `javac` reads them. So after a failure, those that it may have been
    // unable to decode are rewritten, and it runs again. The failure stands once there is none left to rewrite.
    let mut rewritten = Vec::new();
    loop {
        let output = command.output().map_err(|error| format!("cannot run {}: {error}", javac.display()))?;
        let log = String::from_utf8_lossy(&output.stderr);
        let mut inputs = Vec::from_iter(log.lines().filter_map(file_read).filter(|file| !file.starts_with(workspace)));
        if output.status.success() {
            inputs.append(&mut rewritten);
            return Ok(Compilation { classes, inputs });
        }

        let count_before = rewritten.len();
        rewrite_siblings(unit, inputs, &overlay, &mut rewritten)?;
        if rewritten.len() == count_before {
            let messages = diagnostics(&log, unit, &copy, &overlay);
            return Err(format!("javac failed ({})\n{messages}", output.status).into());
        }
    }
}

/// Copies each sibling among `inputs` that is not plain UTF-8 into `overlay` as such, and adds it to `rewritten`.
fn rewrite_siblings(
    unit: &Unit,
    inputs: Vec<PathBuf>,
    overlay: &Path,
    rewritten: &mut Vec<PathBuf>,
) -> Result<(), Box<dyn Error>> {
    let Some(root) = &unit.source_root else { return Ok(()) };
    for sibling in inputs.into_iter().filter(|input| is_java_source(input)) {
        let Ok(relative) = sibling.strip_prefix(root) else { continue };
        if !rewritten.contains(&sibling) && !is_plain_utf8(&fs::read(&sibling)?) {
            write_with_folders(&overlay.join(relative), &text::read_leniently(&sibling)?)?;
            rewritten.push(sibling);
        }
    }
    Ok(())
}

/// The messages in `javac`'s log, with the user's own files named in place of their copies.
fn diagnostics(log: &str, unit: &Unit, copy: &Path, overlay: &Path) -> String {
    let messages = Vec::from_iter(log.lines().filter(|line| !is_progress(line))).join("\n");
    let source_root = unit.source_root.clone().unwrap_or_default();
    messages
        .replace(&*copy.to_string_lossy(), &unit.path.to_string_lossy())
        .replace(&*overlay.to_string_lossy(), &source_root.to_string_lossy())
}

fn is_progress(line: &str) -> bool {
    line.starts_with('[') && line.ends_with(']')
}

/// The file of a line `[loading FILE]`, unless it is in the JDK's image or, as `a.jar(/B.class)`, in a jar.
fn file_read(line: &str) -> Option<PathBuf> {
    let file = line.strip_prefix("[loading ")?.strip_suffix(']')?;
    let in_image = file.starts_with("/modules/") && !Path::new(file).exists();
    let in_jar = file.ends_with(')');
    if in_image || in_jar { None } else { Some(file.into()) }
}

fn is_plain_utf8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok_and(|text| !text.starts_with('\u{feff}') && !text.contains('\0'))
}

fn write_with_folders(path: &Path, text: &str) -> std::io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    fs::write(path, text)
}
