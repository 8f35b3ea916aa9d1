//! Reading text files as editors save them: UTF-8 or UTF-16, with or without a byte-order mark, with any
//! line ending. A legacy code page cannot be told from another, so none is guessed.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::console;

/// The most that a manifest, a cost table, an argument file or a source may hold.
const MAX_MIB: u64 = 32;

/// The text of a file, with `\n` between lines. An error names the file.
pub fn read(path: &Path) -> Result<String, String> {
    decode(&read_bytes(path)?).map_err(|line| not_utf8(path, line))
}

/// As [`read`], for the files that `java` takes in any encoding: sources and argument files. What is not UTF-8 is read
/// as U+FFFD, as it is there, and a warning says so.
pub fn read_leniently(path: &Path) -> Result<String, String> {
    let bytes = read_bytes(path)?;
    match decode(&bytes) {
        Ok(text) => Ok(text),
        // No code page has zero bytes, so this is broken UTF-16, or no text at all.
        Err(line) if bytes.contains(&0) => Err(not_utf8(path, line)),
        Err(line) => {
            console::tell(&format!("atoll: warning: {}\n", not_utf8(path, line)));
            Ok(normalize(&String::from_utf8_lossy(&bytes)))
        }
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let max_bytes = MAX_MIB << 20;
    let cannot_read = |error| format!("cannot read {}: {error}", path.display());

    let file = File::open(path).map_err(cannot_read)?;
    let mut bytes = Vec::new();
    // One byte more shows that the file is too large, even if it has no end.
    file.take(max_bytes + 1).read_to_end(&mut bytes).map_err(cannot_read)?;
    if bytes.len() as u64 > max_bytes {
        return Err(format!("{} is larger than {MAX_MIB} MiB, the limit for a text file", path.display()));
    }
    Ok(bytes)
}

fn not_utf8(path: &Path, line: usize) -> String {
    format!("{}: line {line} is not UTF-8 text; save the file as UTF-8", path.display())
}

/// The number of the line that follows `before`.
pub fn line_after(before: &[u8]) -> usize {
    1 + before.iter().filter(|&&byte| byte == b'\n').count()
}

/// An error is the number of the first line that does not decode.
fn decode(bytes: &[u8]) -> Result<String, usize> {
    // UTF-16 shows in its byte-order mark, or in the zero byte of a first character that is ASCII.
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(bytes, u16::from_be_bytes)?,
        _ => str::from_utf8(bytes).map_err(|error| line_after(&bytes[..error.valid_up_to()]))?.to_owned(),
    };
    Ok(normalize(&text))
}

fn normalize(text: &str) -> String {
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, usize> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::new();
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            // A zero unit means UTF-32, or no text at all.
            Ok('\0') | Err(_) => return Err(line_after(text.as_bytes())),
            Ok(character) => text.push(character),
        }
    }
    if odd_byte.is_empty() { Ok(text) } else { Err(line_after(text.as_bytes())) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unicode_form_and_line_ending_gives_the_same_text() {
        for saved in ["a = é𝄞\nb\n", "\u{feff}a = é𝄞\r\nb\r\n", "a = é𝄞\rb\r"] {
            let utf16 = |bytes: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(bytes).collect();
            for bytes in [saved.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                assert_eq!(decode(&bytes).as_deref(), Ok("a = é𝄞\nb\n"));
            }
        }
    }

    #[test]
    fn other_encodings_are_refused_with_their_line() {
        assert_eq!(decode(b"one\ncaf\xe9\n"), Err(2));
        assert_eq!(decode(b"\xff\xfe\0\0a\0\0\0"), Err(1));
        assert_eq!(decode(b"\xff\xfe\n\0a"), Err(2));
    }
}
