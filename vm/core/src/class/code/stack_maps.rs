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
    patterns_start: u32,
    /// The registers that a pattern covers.
    first: u16,
    width: u16,
    index_bits: u8,
}

#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    length: usize,
}

impl BitWriter {
    fn push(&mut self, value: u64, count: usize) {
        self.bytes.resize((self.length + count).div_ceil(8), 0);
        let shifted = (value << (self.length % 8)).to_le_bytes();
        self.bytes[self.length / 8..].iter_mut().zip(shifted).for_each(|(byte, bits)| *byte |= bits);
        self.length += count;
    }
}

fn has(map: &[u64], register: usize) -> bool {
    map[register / 64] >> (register % 64) & 1 != 0
}

impl StackMaps {
    /// Packs one map, of one bit per register, for each instruction.
    pub fn pack<'a>(maps: impl Iterator<Item = &'a [u64]>, registers: usize) -> Self {
        let (mut patterns, mut known) = (Vec::<&[u64]>::new(), HashMap::default());
        let (mut used, mut last) = (vec![0; registers.div_ceil(64)], None);
        let mut index_of = |map: &'a [u64]| {
            // Most instructions have the map of the one before.
            let index = last.filter(|&index: &usize| patterns[index] == map).unwrap_or_else(|| {
                *known.entry(map).or_insert_with(|| {
                    used.iter_mut().zip(map).for_each(|(used, word)| *used |= word);
                    patterns.push(map);
                    patterns.len() - 1
                })
            });
            *last.insert(index)
        };
        let indices: Vec<_> = maps.map(&mut index_of).collect();
        let is_used = |&register: &usize| has(&used, register);
        let Some((first, last)) = (0..registers).find(is_used).zip((0..registers).rfind(is_used)) else {
            return Self::default();
        };
        let mut out = BitWriter::default();
        let index_bits = Self::index_bits(patterns.len());
        indices.into_iter().for_each(|index| out.push(index as u64, index_bits));
        let patterns_start = out.length as u32;
        for pattern in patterns {
            for start in (first..=last).step_by(READ_BITS) {
                let count = READ_BITS.min(last + 1 - start);
                out.push((0..count).fold(0, |bits, bit| bits | u64::from(has(pattern, start + bit)) << bit), count);
            }
        }
        let (first, width) = (first as u16, (last + 1 - first) as u16);
        Self { bits: out.bytes.into(), patterns_start, first, width, index_bits: index_bits as u8 }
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

    #[inline]
    fn read(&self, position: usize, count: usize) -> u64 {
        let rest = &self.bits[position / 8..];
        let word = rest.first_chunk().map_or_else(
            || rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
            |&bytes| u64::from_le_bytes(bytes),
        );
        word >> (position % 8) & ((1 << count) - 1)
    }

    /// Where the pattern of `instruction` starts.
    #[inline]
    fn pattern(&self, instruction: usize) -> usize {
        let index_bits = usize::from(self.index_bits);
        self.patterns_start as usize
            + self.read(instruction * index_bits, index_bits) as usize * usize::from(self.width)
    }

    #[inline]
    pub fn holds_reference(&self, instruction: usize, register: u16) -> bool {
        let bit = register.checked_sub(self.first).filter(|&bit| bit < self.width);
        bit.is_some_and(|bit| self.read(self.pattern(instruction) + usize::from(bit), 1) != 0)
    }

    /// The registers that hold references when `instruction` is about to run, from the lowest.
    pub fn references(&self, instruction: usize) -> impl Iterator<Item = usize> {
        let (width, pattern) = (usize::from(self.width), self.pattern(instruction));
        (0..width).step_by(READ_BITS).flat_map(move |start| {
            let bits = self.read(pattern + start, READ_BITS.min(width - start));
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
