//! The installed JDK, whose classes are the tests' supply of valid input.

use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;
use std::{env, fs};

use atoll_classfile::ClassFile;
use atoll_classfile::image::Image;

/// `JAVA_HOME`, or else the home of the `java` on `PATH`.
pub fn home() -> PathBuf {
    let on_path = || {
        let java =
            env::split_paths(&env::var_os("PATH")?).find_map(|folder| folder.join("java").canonicalize().ok())?;
        Some(java.parent()?.parent()?.to_owned())
    };
    env::var_os("JAVA_HOME").map(PathBuf::from).or_else(on_path).expect("set JAVA_HOME or put java on PATH")
}

pub struct Jdk(Vec<u8>);

impl Jdk {
    /// The image is over 100 MB, so the tests share one copy.
    pub fn get() -> &'static Self {
        static JDK: OnceLock<Jdk> = OnceLock::new();
        JDK.get_or_init(|| Self(fs::read(home().join("lib/modules")).expect("the JDK has a module image")))
    }

    pub fn image(&self) -> Image<'_> {
        Image::new(&self.0).unwrap()
    }

    pub fn class(&self, name: &str) -> Option<ClassFile> {
        let module = self.image().module_of_package(name.rsplit_once('/')?.0).unwrap()?;
        let bytes = self.image().resource(module, &format!("{name}.class")).unwrap()?;
        Some(ClassFile::parse(bytes.into()).unwrap())
    }

    pub fn classes(&self) -> impl Iterator<Item = ClassFile> {
        let image = self.image();
        let is_class = |path: &str| path.ends_with(".class") && path != "module-info.class";
        image.resources().map(Result::unwrap).filter(move |(_, path)| is_class(path)).map(move |(module, path)| {
            let class = ClassFile::parse(image.resource(module, &path).unwrap().unwrap().into()).unwrap();
            assert_eq!(Some(class.name()), path.strip_suffix(".class"));
            class
        })
    }
}

/// Compiles one source file of the unnamed package and parses the classes asked for.
pub fn compile<const N: usize>(source: &str, classes: [&str; N]) -> [ClassFile; N] {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Source.java"), source).unwrap();
    let mut javac = Command::new(home().join("bin/javac"));
    javac.args(["--release", "17", "-g", "-parameters", "-encoding", "UTF-8", "Source.java"]).current_dir(&folder);
    assert!(javac.status().unwrap().success());
    classes.map(|name| ClassFile::parse(fs::read(folder.path().join(format!("{name}.class"))).unwrap().into()).unwrap())
}
