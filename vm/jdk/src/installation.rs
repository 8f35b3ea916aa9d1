//! Finds an installed JDK 17. The build script shares this file, to find `javac`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use super::Error;

const SUPPORTED: &str = "17";
const USUAL_FOLDERS: [&str; 4] = ["/usr/lib/jvm", "/usr/lib64/jvm", "/usr/java", "/opt"];
const ADVICE: &str = "Atoll needs a JDK 17: install one (on Debian or Ubuntu, `apt install openjdk-17-jdk-headless`), \
                      or point JAVA_HOME at one";

/// An installed JDK 17, whose class library the VM runs on.
#[derive(Clone, Debug)]
pub struct Jdk {
    home: PathBuf,
    version: String,
}

impl Jdk {
    /// The JDK in the `explicit` folder. Without one, the first JDK 17 among `JAVA_HOME`, `java` on
    /// `PATH`, and the usual folders.
    pub fn find(explicit: Option<&Path>) -> Result<Self, Error> {
        let homes = match explicit {
            Some(home) => vec![home.to_owned()],
            None => candidates(),
        };
        let mut others = Vec::new();
        for home in homes {
            match Self::at(&home) {
                Some(jdk) if jdk.version.split(['.', '-', '+']).next() == Some(SUPPORTED) => return Ok(jdk),
                Some(jdk) => others.push(format!("{} is version {}", home.display(), jdk.version)),
                None if explicit.is_some() => others.push(format!("{} is not a JDK", home.display())),
                None => {}
            }
        }

        others.sort();
        others.dedup();
        let found = if others.is_empty() { "no JDK was found".to_owned() } else { others.join(", ") };
        Err(Error::Jdk(format!("{found}. {ADVICE}")))
    }

    /// The JDK of any version in `home`. One of the supported version counts only if it has its image of classes.
    fn at(home: &Path) -> Option<Self> {
        let release = fs::read_to_string(home.join("release")).ok()?;
        let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?.trim_matches('"');
        let has_image = home.join("lib/modules").is_file();
        let home = home.canonicalize().ok()?;
        if version.starts_with(SUPPORTED) && !has_image {
            return None;
        }
        Some(Self { home, version: version.to_owned() })
    }

    /// The folder that it is installed in.
    pub fn home(&self) -> &Path {
        &self.home
    }

    /// Its version, such as `17.0.15`.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// Its compiler, which a mere runtime lacks.
    pub fn javac(&self) -> Result<PathBuf, Error> {
        let javac = self.home().join("bin/javac");
        if !javac.is_file() {
            let home = self.home.display();
            return Err(Error::Jdk(format!("Java {} in {home} has no javac. {ADVICE}", self.version())));
        }
        Ok(javac)
    }
}

/// The folders that may hold a JDK, in the order that they are tried.
fn candidates() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let launchers = env::split_paths(&path).filter_map(|folder| folder.join("java").canonicalize().ok());
    let on_path = launchers.filter_map(|java| Some(java.parent()?.parent()?.to_owned()));

    let entries = USUAL_FOLDERS.iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten();
    let mut installed: Vec<_> = entries.filter_map(|entry| Some(entry.ok()?.path())).collect();
    installed.sort();

    env::var_os("JAVA_HOME").map(PathBuf::from).into_iter().chain(on_path).chain(installed).collect()
}
