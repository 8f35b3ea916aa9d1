//! `atoll java-home`: a folder that tools take for a JDK, and whose `java` is Atoll.
//!
//! Build tools start further VMs as `${java.home}/bin/java`. So the folder is made of links to the real JDK, and the
//! binary in it uses the folder as its JDK. That binary is no symbolic link, since scripts resolve those to find the
//! home.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use atoll_vm::Jdk;

/// Tells such a folder from any other, which is never changed.
const MARKER: &str = "ATOLL";
const MARKER_TEXT: &str =
    "`atoll java-home` made this folder. Run it again after Atoll or the JDK has been replaced.\n";

/// The folder that the running binary is the `bin/java` of, if [`make`] made that.
pub fn own() -> Option<PathBuf> {
    let binary = env::current_exe().ok()?;
    let home = binary.parent()?.parent()?;
    if binary.ends_with("bin/java") && has_marker(home) { Some(home.to_owned()) } else { None }
}

fn has_marker(folder: &Path) -> bool {
    folder.join(MARKER).is_file()
}

/// Makes `folder` a home over `jdk`, or brings one up to date.
pub fn make(folder: &Path, jdk: &Jdk) -> io::Result<()> {
    // `JAVA_HOME` may well be the very folder that is being made again. Its link `lib` then leads to the real JDK.
    let real_home = if has_marker(jdk.home()) {
        fs::read_link(jdk.home().join("lib"))?.with_file_name("")
    } else {
        jdk.home().to_owned()
    };

    fs::create_dir_all(folder)?;
    if !has_marker(folder) && folder.read_dir()?.next().is_some() {
        return Err(io::Error::other("it is not empty, and not one that this command made"));
    }
    fs::write(folder.join(MARKER), MARKER_TEXT)?;

    let bin = folder.join("bin");
    fs::create_dir_all(&bin)?;
    link_entries(&real_home, folder, "bin")?;
    link_entries(&real_home.join("bin"), &bin, "java")?;
    install_binary(&bin)
}

/// Gives `to` a link to each entry of `from` but one, in place of the links that it had.
fn link_entries(from: &Path, to: &Path, except: &str) -> io::Result<()> {
    for entry in to.read_dir()? {
        let path = entry?.path();
        if path.is_symlink() {
            fs::remove_file(path)?;
        }
    }
    for entry in from.read_dir()? {
        let entry = entry?;
        if entry.file_name() != except {
            symlink(entry.path(), to.join(entry.file_name()))?;
        }
    }
    Ok(())
}

/// An earlier `java` may be running, so the new one is made beside it and then renamed.
fn install_binary(bin: &Path) -> io::Result<()> {
    let own = env::current_exe()?;
    let scratch = tempfile::tempdir_in(bin)?;
    let new = scratch.path().join("java");
    if fs::hard_link(&own, &new).is_err() {
        fs::copy(&own, &new)?;
    }
    fs::rename(new, bin.join("java"))
}
