//! Stack maps: which registers hold references at each instruction, packed so that one is found in
//! constant time.
//!
//! A method has few distinct maps. So each instruction has an index of just enough bits into a pool of
//! patterns, and the patterns leave out the registers at either end that never hold a reference. This
//! is the *reduced indexed* packing of JOP's exact root scan; a test of the `jdk` crate measures the others.

use foldhash::HashMap;

/// The most bits that one read takes: what is left of a word after any shift within a byte.
const READ_BITS: usize = 56;

/// The instructions' indices, and then the patterns, as one string of bits.
#[derive(Default)]
pub struct StackMaps {
    bits: Box<[u8]>,
    /// The bit at which the patterns start.
    patterns_start: u32,
    /// The lowest register that a pattern covers.
    first: u16,
    /// How many registers it covers, which is its size in bits.
    width: u16,
    /// The size of an instruction's index.
    index_bits: u8,
}

#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    length: usize,
}

impl BitWriter {
    /// Appends the `count` bits of `value`, which are at most [`READ_BITS`].
    fn push(&mut self, value: u64, count: usize) {
        self.bytes.resize((self.length + count).div_ceil(8), 0);
        let shifted = (value << (self.length % 8)).to_le_bytes();
        for (byte, bits) in self.bytes[self.length / 8..].iter_mut().zip(shifted) {
            *byte |= bits;
        }
        self.length += count;
    }
}

fn has(map: &[u64], register: usize) -> bool {
    map[register / 64] >> (register % 64) & 1 != 0
}

/// The distinct maps, and for each of `maps` its index among them.
fn deduplicate<'a>(maps: impl Iterator<Item = &'a [u64]>) -> (Vec<&'a [u64]>, Vec<usize>) {
    let mut patterns = Vec::new();
    let mut indices: Vec<usize> = Vec::with_capacity(maps.size_hint().0);
    let mut known = HashMap::default();
    for map in maps {
        let index = match indices.last() {
            // Most instructions have the map of the one before.
            Some(&previous) if patterns[previous] == map => previous,
            _ => *known.entry(map).or_insert_with(|| {
                patterns.push(map);
                patterns.len() - 1
            }),
        };
        indices.push(index);
    }
    (patterns, indices)
}

impl StackMaps {
    /// Packs one map, of one bit per register, for each instruction.
    pub fn pack<'a>(maps: impl Iterator<Item = &'a [u64]>, registers: usize) -> Self {
        let (patterns, indices) = deduplicate(maps);

        // The first and the last register that ever hold a reference.
        let mut used = vec![0; registers.div_ceil(64)];
        for &pattern in &patterns {
            for (used, word) in used.iter_mut().zip(pattern) {
                *used |= word;
            }
        }
        let is_used = |&register: &usize| has(&used, register);
        let Some(first) = (0..registers).find(is_used) else { return Self::default() };
        let last = (0..registers).rfind(is_used).unwrap_or(first);

        let mut out = BitWriter::default();
        let index_bits = Self::index_bits(patterns.len());
        for index in indices {
            out.push(index as u64, index_bits);
        }

        let patterns_start = out.length as u32;
        for pattern in patterns {
            for start in (first..=last).step_by(READ_BITS) {
                let count = READ_BITS.min(last + 1 - start);
                let mut bits = 0;
                for bit in 0..count {
                    bits |= u64::from(has(pattern, start + bit)) << bit;
                }
                out.push(bits, count);
            }
        }

        Self {
            bits: out.bytes.into(),
            patterns_start,
            first: first as u16,
            width: (last + 1 - first) as u16,
            index_bits: index_bits as u8,
        }
    }

    /// The bits of an index into this many patterns.
    pub fn index_bits(patterns: usize) -> usize {
        patterns.next_power_of_two().trailing_zeros() as usize
    }

    /// The memory that the maps take.
    pub fn bytes(&self) -> usize {
        self.bits.len()
    }

    /// One more than the highest register that ever holds a reference.
    pub fn registers(&self) -> usize {
        usize::from(self.first) + usize::from(self.width)
    }

    /// The `count` bits from bit `position` on.
    #[inline]
    fn read(&self, position: usize, count: usize) -> u64 {
        let rest = &self.bits[position / 8..];
        let word = match rest.first_chunk() {
            Some(&bytes) => u64::from_le_bytes(bytes),
            // Less than a word is left.
            None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        (word >> (position % 8)) & ((1 << count) - 1)
    }

    /// Where the pattern of `instruction` starts.
    #[inline]
    fn pattern(&self, instruction: usize) -> usize {
        let index_bits = usize::from(self.index_bits);
        let index = self.read(instruction * index_bits, index_bits) as usize;
        self.patterns_start as usize + index * usize::from(self.width)
    }

    #[inline]
    pub fn holds_reference(&self, instruction: usize, register: u16) -> bool {
        let Some(bit) = register.checked_sub(self.first) else { return false };
        bit < self.width && self.read(self.pattern(instruction) + usize::from(bit), 1) != 0
    }

    /// The registers that hold references when `instruction` is about to run, from the lowest.
    pub fn references(&self, instruction: usize) -> impl Iterator<Item = usize> {
        let width = usize::from(self.width);
        let pattern = self.pattern(instruction);
        (0..width).step_by(READ_BITS).flat_map(move |start| {
            let bits = self.read(pattern + start, READ_BITS.min(width - start));
            // Each step clears the lowest bit that is set.
            let remaining = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            remaining
                .take_while(|&bits| bits != 0)
                .map(move |bits| usize::from(self.first) + start + bits.trailing_zeros() as usize)
        })
    }
}

#[cfg(test)]
mod tests {

    use super::*;

    #[test]
    fn wide_maps_come_back_as_they_went_in() {
        let maps = [[0, 1 << 63, 0], [1 << 5, 0, 1 << 7], [0; 3], [0, 1 << 63, 0], [1 << 60 | 1 << 61, 1, 0]];
        let packed = StackMaps::pack(maps.iter().map(|map| &map[..]), 150);
        let read: Vec<Vec<_>> = (0..maps.len()).map(|instruction| packed.references(instruction).collect()).collect();
        assert_eq!(read, [&[127][..], &[5, 135], &[], &[127], &[60, 61, 64]]);
    }
}
