//! The JVM's string encoding: each UTF-16 unit on its own in one to three bytes, and never a zero byte.

/// Whether the bytes mean the same in ASCII.
pub(crate) fn is_plain(bytes: &[u8]) -> bool {
    // No early exit, so that the loop is vectorised.
    bytes.iter().fold(true, |plain, &byte| plain & (byte as i8 > 0))
}

/// Decodes to UTF-16. Only classes older than Java 1.4 may spend more bytes on a unit than it needs.
pub(crate) fn decode(mut bytes: &[u8], allow_overlong: bool) -> Option<Vec<u16>> {
    let low = |byte: u8| u16::from(byte & 0x3f);
    let mut units = Vec::with_capacity(bytes.len());
    loop {
        let (unit, length) = match *bytes {
            [] => return Some(units),
            [a @ 0x01..=0x7f, ..] => (u16::from(a), 1),
            [a @ 0xc0..=0xdf, b @ 0x80..=0xbf, ..] => (u16::from(a & 0x1f) << 6 | low(b), 2),
            [a @ 0xe0..=0xef, b @ 0x80..=0xbf, c @ 0x80..=0xbf, ..] => {
                (u16::from(a & 0x0f) << 12 | low(b) << 6 | low(c), 3)
            }
            _ => return None,
        };
        if length != encoded_length(unit) && !allow_overlong {
            return None;
        }
        units.push(unit);
        bytes = &bytes[length..];
    }
}

pub(crate) fn encode(units: impl Iterator<Item = u16>) -> Vec<u8> {
    let low = |bits: u16| 0x80 | (bits & 0x3f) as u8;
    let mut bytes = Vec::new();
    for unit in units {
        match encoded_length(unit) {
            1 => bytes.push(unit as u8),
            2 => bytes.extend([0xc0 | (unit >> 6) as u8, low(unit)]),
            _ => bytes.extend([0xe0 | (unit >> 12) as u8, low(unit >> 6), low(unit)]),
        }
    }
    bytes
}

fn encoded_length(unit: u16) -> usize {
    match unit {
        0x01..=0x7f => 1,
        0 | 0x80..=0x7ff => 2,
        _ => 3,
    }
}
