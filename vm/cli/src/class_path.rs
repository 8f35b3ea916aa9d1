//! Class paths as `java` reads them.

use std::fs;
use std::path::{Path, PathBuf};

/// The entries of a colon-separated path. An empty one is the current folder.
pub fn parse(path: &str) -> Vec<PathBuf> {
    path.split(':').flat_map(|entry| expand(Path::new(if entry.is_empty() { "." } else { entry }))).collect()
}

/// The entry itself, or for `dir/*` the jars in that folder, sorted so that runs repeat.
pub fn expand(entry: &Path) -> Vec<PathBuf> {
    let folder = match entry.parent() {
        Some(folder) if entry.ends_with("*") => folder,
        _ => return vec![entry.to_owned()],
    };

    // Like any other entry that is missing, a missing folder adds no classes.
    let Ok(files) = fs::read_dir(Path::new(".").join(folder)) else { return Vec::new() };
    let mut jars: Vec<PathBuf> = files
        .flatten()
        .map(|file| folder.join(file.file_name()))
        .filter(|path| path.extension().is_some_and(|extension| extension == "jar" || extension == "JAR"))
        .collect();
    jars.sort();
    jars
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_stands_for_the_jars_of_one_folder() {
        let lib = tempfile::tempdir().unwrap();
        for name in ["b.jar", "a.JAR", "notes.txt"] {
            fs::write(lib.path().join(name), "").unwrap();
        }
        let entries = parse(&format!("classes::{0}/*:{0}/missing/*", lib.path().display()));
        assert_eq!(entries, ["classes".into(), ".".into(), lib.path().join("a.JAR"), lib.path().join("b.jar")]);
    }
}
