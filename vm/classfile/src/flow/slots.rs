//! A bit set over a frame's slots.

use smallvec::SmallVec;

/// A set of frame slots. Local `n` is slot `n`, and operand stack position `n` is slot `max_locals + n`.
#[derive(Clone, Default)]
pub struct SlotSet(SmallVec<[u64; 2]>);

impl SlotSet {
    /// Whether `slot` is in the set.
    pub fn contains(&self, slot: usize) -> bool {
        self.0.get(slot / 64).is_some_and(|word| word >> (slot % 64) & 1 != 0)
    }

    /// Puts `slot` in the set or takes it out.
    pub fn set(&mut self, slot: usize, present: bool) {
        let word = slot / 64;
        let bit = 1 << (slot % 64);
        if present {
            if word >= self.0.len() {
                self.0.resize(word + 1, 0);
            }
            self.0[word] |= bit;
        } else if let Some(word) = self.0.get_mut(word) {
            *word &= !bit;
        }
    }

    /// The slots in the set, from the lowest.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(position, &word)| {
            // Each step clears the lowest bit that is set.
            std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| position * 64 + rest.trailing_zeros() as usize)
        })
    }

    pub(super) fn word_count(&self) -> usize {
        self.0.len()
    }

    /// Drops unused words, so that copies do not pay for a high slot that was in the set once.
    pub(super) fn trim(&mut self) {
        let used_words = self.0.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        self.0.truncate(used_words);
    }

    /// Removes `slot` and every slot above it.
    pub(super) fn truncate(&mut self, slot: usize) {
        self.0.truncate(slot / 64 + 1);
        if let Some(word) = self.0.get_mut(slot / 64) {
            *word &= (1 << (slot % 64)) - 1;
        }
    }

    /// Keeps what `other` has too, and tells whether that removed anything.
    pub(super) fn intersect(&mut self, other: &Self) -> bool {
        let mut removed = 0;
        for (position, word) in self.0.iter_mut().enumerate() {
            let kept = other.0.get(position).copied().unwrap_or(0);
            removed |= *word & !kept;
            *word &= kept;
        }
        removed != 0
    }
}

impl std::fmt::Debug for SlotSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
