//! Takes every class of the given jars through the parser, the format checks, the verifier and flow analysis.
//!
//! `cargo run -p atoll-classfile --example verify -- JAR...` lists each refusal, and fails if there is one.
//! The verifier's assumptions about other classes are not checked, as they depend on a class path.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use atoll_classfile::{ClassError, ClassFile, flow, verify};
use rawzip::{CompressionMethod, ZipArchive};

#[derive(Default)]
struct Tally {
    accepted: usize,
    refused: usize,
}

fn main() -> ExitCode {
    let jars: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if jars.is_empty() {
        eprintln!("usage: verify JAR...");
        return ExitCode::from(2);
    }
    let mut tally = Tally::default();
    for jar in &jars {
        if let Err(error) = check_jar(jar, &mut tally) {
            eprintln!("cannot read {}: {error}", jar.display());
            return ExitCode::from(2);
        }
    }
    println!("{} classes accepted, {} refused", tally.accepted, tally.refused);
    if tally.refused == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn check_jar(jar: &Path, tally: &mut Tally) -> Result<(), Box<dyn Error>> {
    let archive = ZipArchive::from_slice(std::fs::read(jar)?)?;
    for entry in archive.entries() {
        let entry = entry?;
        let name = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
        // A module's descriptor is no class, and every VM refuses to load it as one.
        if !name.ends_with(".class") || name.rsplit('/').next() == Some("module-info.class") {
            continue;
        }
        let stored = archive.get_entry(entry.wayfinder())?;
        let bytes = unpack(stored.data(), entry.compression_method(), entry.uncompressed_size_hint())
            .map_err(|problem| format!("{name} {problem}"))?;
        match check_class(bytes) {
            Ok(()) => tally.accepted += 1,
            Err(error) => {
                println!("{}: {name}: {error}", jar.display());
                tally.refused += 1;
            }
        }
    }
    Ok(())
}

fn unpack(data: &[u8], method: CompressionMethod, size: u64) -> Result<Vec<u8>, &'static str> {
    const MAX_CLASS_BYTES: u64 = 256 << 20;
    match method {
        CompressionMethod::STORE => Ok(data.to_vec()),
        CompressionMethod::DEFLATE if size > MAX_CLASS_BYTES => Err("is too large for a class"),
        CompressionMethod::DEFLATE => {
            let mut bytes = vec![0; size as usize];
            let (written, _) = zlib_rs::decompress_slice(&mut bytes, data, zlib_rs::InflateConfig { window_bits: -15 });
            if written.len() as u64 == size { Ok(bytes) } else { Err("is damaged") }
        }
        _ => Err("is neither stored nor deflated"),
    }
}

fn check_class(bytes: Vec<u8>) -> Result<(), ClassError> {
    let class = ClassFile::parse(bytes.into())?;
    // This begins with `check_format`.
    verify(&class)?;
    class.methods().filter(|method| method.code().is_some()).try_for_each(|method| flow::blocks(method).map(drop))
}
