//! Reads class files from a jar, for the boot loader. The library reads all other jars itself.
//!
//! A fuzz target and a mutation test include this file, so it uses nothing else of the crate.

use std::borrow::Cow;

use foldhash::HashMap;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

/// The largest class file that is read.
const MAX_CLASS_BYTES: u64 = 256 << 20;

pub struct Jar {
    archive: ZipSliceArchive<Cow<'static, [u8]>>,
    entries: HashMap<Box<[u8]>, (ZipArchiveEntryWayfinder, CompressionMethod)>,
}

impl Jar {
    pub fn parse(bytes: Cow<'static, [u8]>) -> Result<Self, String> {
        let archive = ZipArchive::from_slice(bytes).map_err(|error| error.to_string())?;
        let mut entries = HashMap::default();
        for entry in archive.entries() {
            let entry = entry.map_err(|error| error.to_string())?;
            entries.insert(entry.file_path().as_ref().into(), (entry.wayfinder(), entry.compression_method()));
        }
        Ok(Self { archive, entries })
    }

    /// An attribute of the manifest's main section.
    pub fn attribute(&self, name: &str) -> Option<String> {
        let Ok(Some(manifest)) = self.read("META-INF/MANIFEST.MF") else { return None };

        // A long line is continued on the next, after one space, and may be cut in the middle of a character.
        let mut lines: Vec<Vec<u8>> = Vec::new();
        for line in manifest.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line)) {
            match (line, lines.last_mut()) {
                // An empty line ends the main section.
                ([], _) => break,
                ([b' ', rest @ ..], Some(last)) => last.extend(rest),
                _ => lines.push(line.to_vec()),
            }
        }

        // Of two lines with one name, the last counts.
        lines.iter().rev().find_map(|line| {
            let (key, value) = str::from_utf8(line).ok()?.split_once(": ")?;
            key.eq_ignore_ascii_case(name).then(|| value.to_owned())
        })
    }

    pub fn read(&self, path: &str) -> Result<Option<Vec<u8>>, String> {
        let Some(&(wayfinder, method)) = self.entries.get(path.as_bytes()) else { return Ok(None) };
        let entry = self.archive.get_entry(wayfinder).map_err(|error| error.to_string())?;
        let size = wayfinder.uncompressed_size_hint();
        if size > MAX_CLASS_BYTES {
            return Err(format!("{path} is larger than {MAX_CLASS_BYTES} bytes"));
        }

        let bytes = match method {
            CompressionMethod::STORE => entry.data().to_vec(),
            CompressionMethod::DEFLATE => inflate(entry.data(), size as usize),
            _ => return Err(format!("{path} is compressed with {method:?}, which jars do not use")),
        };

        let is_intact = bytes.len() as u64 == size && zlib_rs::crc32::crc32(0, &bytes) == entry.claim_verifier().crc;
        if is_intact { Ok(Some(bytes)) } else { Err(format!("{path} is damaged")) }
    }
}

/// Decompresses `data` to at most `size` bytes. Damaged data gives fewer, or wrong ones, and no error.
fn inflate(data: &[u8], size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size];
    // Negative window bits say that the data has no zlib header.
    let (written, _) = zlib_rs::decompress_slice(&mut bytes, data, zlib_rs::InflateConfig { window_bits: -15 });
    let length = written.len();
    bytes.truncate(length);
    bytes
}
