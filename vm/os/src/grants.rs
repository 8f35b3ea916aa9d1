//! What an application with limited rights may reach.

use std::path::{Component, Path, PathBuf};

use super::paths::absolute;

/// What an application may reach outside the VM, beside the JDK and its class path. The default is nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rights {
    /// Files, and folders with all that is under them, that it may read.
    pub read: Vec<PathBuf>,
    /// Those that it may also make, change and remove.
    pub write: Vec<PathBuf>,
    /// Folders of its class path in which it may read nothing but class files.
    pub only_classes_in: Vec<PathBuf>,
    /// Whether it may make sockets and look names up.
    pub network: bool,
    /// Whether it may start and signal processes. A process has all the user's rights.
    pub spawn: bool,
}

/// The devices that every application may read.
const DEVICES: [&str; 3] = ["/dev/random", "/dev/urandom", "/dev/zero"];

/// What a path is wanted for.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    /// Asks whether it exists, or for its attributes.
    Inspect,
    /// Reads a file or lists a folder.
    Read,
    /// Changes, makes or removes it.
    Write,
    /// Makes it a link, or renames something to it.
    Place,
}

/// [`Rights`] with their paths resolved.
pub struct Grants {
    pub network: bool,
    pub spawn: bool,
    jdk: PathBuf,
    read: Vec<PathBuf>,
    write: Vec<PathBuf>,
    class_folders: Vec<PathBuf>,
}

impl Grants {
    pub fn new<'a>(rights: &Rights, jdk: &Path, code: impl Iterator<Item = &'a Path>) -> Self {
        let resolved = |paths: &[PathBuf]| paths.iter().map(|path| absolute(path)).collect::<Vec<_>>();
        let class_folders = resolved(&rights.only_classes_in);

        // Some paths are readable without a right: the application's code, the JDK and a few devices.
        // Debian keeps the JDK's settings elsewhere, behind links that the library resolves.
        let settings = absolute(&jdk.join("conf/net.properties")).parent().map(Path::to_owned);
        // A home that `atoll java-home` made is all links to the real one.
        let real_home = absolute(&jdk.join("lib")).parent().map(Path::to_owned);
        let code = code.map(absolute).filter(|path| !class_folders.contains(path));
        let implied = code.chain(settings).chain(real_home).chain([absolute(jdk)]).chain(DEVICES.map(PathBuf::from));

        Self {
            network: rights.network,
            spawn: rights.spawn,
            jdk: jdk.to_owned(),
            read: resolved(&rights.read).into_iter().chain(implied).collect(),
            write: resolved(&rights.write).into_iter().chain(["/dev/null".into()]).collect(),
            class_folders,
        }
    }

    /// Whether `name` may be used without resolving it. The links in the JDK are the JDK's own.
    pub fn is_in_jdk(&self, name: &Path, access: Access) -> bool {
        matches!(access, Access::Inspect | Access::Read)
            && name.starts_with(&self.jdk)
            && name.components().all(|component| component != Component::ParentDir)
    }

    /// Whether the rights cover `access` to `real`, a path whose links are resolved.
    pub fn allows(&self, real: &Path, access: Access) -> bool {
        if !real.is_absolute() || exposes_a_process(real) {
            return false;
        }

        let within = |roots: &[PathBuf]| roots.iter().any(|root| real.starts_with(root));
        let is_class = || real.extension().is_some_and(|extension| extension == "class") && within(&self.class_folders);
        let is_readable = || within(&self.read) || within(&self.write) || is_class();
        // Whether it is a granted path, or a folder above one.
        let leads_to_root =
            [&self.read, &self.write, &self.class_folders].into_iter().flatten().any(|root| root.starts_with(real));

        match access {
            Access::Inspect => leads_to_root || is_readable(),
            Access::Read => is_readable(),
            Access::Write => within(&self.write),
            // A link on the way to a granted path would redirect that right when the application next starts.
            Access::Place => within(&self.write) && !leads_to_root,
        }
    }
}

/// Whether it is a memory file, or lies in a process's folder in `/proc`. No right covers these, since they show the
/// memory of every isolate.
fn exposes_a_process(real: &Path) -> bool {
    let text = real.as_os_str().as_encoded_bytes();
    match text.strip_prefix(b"/proc/") {
        Some(rest) => rest.first().is_some_and(u8::is_ascii_digit),
        None => text.starts_with(b"/memfd:"),
    }
}
