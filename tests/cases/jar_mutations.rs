//! Damaged jars, from a fixed seed. The boot loader reads jars in Rust, and all other loaders in the library.

#[path = "../../vm/jdk/src/classes/jar.rs"]
mod jar;

use std::fs;

use atoll_tests::{atoll, classes, jdk_tool};
use fastrand::Rng;
use jar::Jar;

const ENTRY: &str = "Hello.class";

/// A deflated and a stored jar of one class. The date is fixed, so that their bytes are.
fn sound_jars() -> [Vec<u8>; 2] {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sound.jar");
    [&[][..], &["--no-compress"]].map(|options| {
        let jar = jdk_tool("jar").args(["--create", "--no-manifest", "--date=2020-01-01T00:00:00Z"]).args(options);
        jar.arg("--file").arg(&path).arg("-C").arg(classes("workloads")).arg(ENTRY).succeed();
        fs::read(&path).unwrap()
    })
}

fn mutate(sound: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    for _ in 0..rng.usize(1..=3) {
        // The headers are at the two ends.
        let at = [rng.usize(..bytes.len()), rng.usize(..50), bytes.len() - 1 - rng.usize(..90)][rng.usize(..3)];
        let end = (at + rng.usize(1..=4)).min(bytes.len());
        match rng.u8(..8) {
            0 => drop(bytes.drain(at..end)),
            1 => bytes.insert(at, rng.u8(..)),
            2 => bytes[at..end].fill(0),
            3 => bytes[at..end].fill(0xff),
            _ => bytes[at] ^= 1 << rng.u8(..8),
        }
    }
    bytes
}

#[test]
fn the_boot_loader_reads_the_true_bytes_or_none() {
    let (class, mut rng) = (fs::read(classes("workloads").join(ENTRY)).unwrap(), Rng::with_seed(1));
    let read = |bytes: Vec<u8>| Jar::parse(bytes.into()).and_then(|jar| jar.read(ENTRY)).ok().flatten();
    for sound in sound_jars() {
        assert_eq!(read(sound.clone()).as_ref(), Some(&class));
        assert!((0..sound.len()).all(|length| read(sound[..length].to_vec()).is_none()), "a truncated jar was read");
        let survivors: Vec<_> = (0..20_000).filter_map(|_| read(mutate(&sound, &mut rng))).collect();
        assert!(survivors.iter().all(|bytes| *bytes == class), "damage went unnoticed");
        assert!((1..20_000).contains(&survivors.len()), "some damage is harmless, and some is not");
    }
}

#[test]
fn an_attribute_is_read_across_lines_and_from_the_main_section_alone() {
    let folder = tempfile::tempdir().unwrap();
    let long = "é.jar ".repeat(40);
    fs::write(folder.path().join("manifest"), format!("class-path: {long}\n\nName: a/\nSealed: true\n")).unwrap();
    jdk_tool("jar").current_dir(folder.path()).args(["cfm", "a.jar", "manifest"]).succeed();
    let jar = Jar::parse(fs::read(folder.path().join("a.jar")).unwrap().into()).unwrap();
    assert_eq!((jar.attribute("Class-Path"), jar.attribute("Sealed")), (Some(long), None));
}

#[test]
fn a_damaged_class_path_runs_or_fails_as_on_hotspot() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(2));
    let path = folder.path().join("damaged.jar");
    for sound in sound_jars() {
        for _ in 0..20 {
            fs::write(&path, mutate(&sound, &mut rng)).unwrap();
            let expected = jdk_tool("java").arg("-Xint").program(&path, "Hello").finish();
            let run = atoll().arg("run").program(&path, "Hello").finish();
            run.exited_with(expected.code()).assert_stdout(&expected.stdout);
        }
    }
}
