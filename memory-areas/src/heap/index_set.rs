//! A set of small integers that finds its next member in bounded time.

/// A bitmap under a tree of summaries, 64 to 1. Each operation visits each level at most twice,
/// and the largest set in this crate has five.
pub(crate) struct IndexSet {
    /// The members first, the one-word summary last.
    levels: Vec<Box<[u64]>>,
}

impl IndexSet {
    /// An empty set for the members `0..bound`.
    pub fn new(bound: u32) -> Self {
        let words =
            std::iter::successors(Some(bound as usize / 64 + 1), |&words| (words > 1).then(|| words.div_ceil(64)));
        Self { levels: words.map(|words| vec![0; words].into_boxed_slice()).collect() }
    }

    pub fn bytes(&self) -> u64 {
        self.levels.iter().map(|level| size_of_val(&**level) as u64).sum()
    }

    pub fn contains(&self, index: u32) -> bool {
        self.word(index / 64) >> (index % 64) & 1 != 0
    }

    fn word(&self, word: u32) -> u64 {
        self.levels[0].get(word as usize).copied().unwrap_or(0)
    }

    pub fn insert(&mut self, index: u32) {
        let mut index = index as usize;
        for level in &mut self.levels {
            let was = level[index / 64];
            level[index / 64] = was | 1 << (index % 64);
            if was != 0 {
                break;
            }
            index /= 64;
        }
    }

    pub fn remove(&mut self, index: u32) {
        self.remove_bits(index / 64, 1 << (index % 64));
    }

    /// Removes those of the members `word * 64..` that `bits` selects.
    pub fn remove_bits(&mut self, word: u32, bits: u64) {
        let (mut word, mut bits) = (word as usize, bits);
        for level in &mut self.levels {
            level[word] &= !bits;
            if level[word] != 0 {
                break;
            }
            (word, bits) = (word / 64, 1 << (word % 64));
        }
    }

    /// The least member that is `from` or more.
    pub fn next(&self, from: u32) -> Option<u32> {
        let mut index = from as usize;
        for (height, level) in self.levels.iter().enumerate() {
            let rest = level.get(index / 64)? >> (index % 64);
            if rest != 0 {
                let lower = self.levels[..height].iter().rev();
                let found = index + rest.trailing_zeros() as usize;
                return Some(lower.fold(found, |word, level| word * 64 + level[word].trailing_zeros() as usize) as u32);
            }
            index = index / 64 + 1;
        }
        None
    }

    /// How many members follow one another from `from` on, counting no further than `most`.
    pub fn run(&self, from: u32, most: u32) -> u32 {
        let mut end = from;
        while end - from < most {
            let members = (self.word(end / 64) >> (end % 64)).trailing_ones();
            end += members;
            if members == 0 || !end.is_multiple_of(64) {
                break;
            }
        }
        (end - from).min(most)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn next_finds_members_across_every_level() {
        let mut set = IndexSet::new(1 << 20);
        for index in [3, 64, 5000, 700_000] {
            set.insert(index);
        }
        set.remove(64);
        let found = [0, 3, 4, 5001, 700_001, u32::MAX].map(|from| set.next(from));
        assert_eq!(found, [Some(3), Some(3), Some(5000), Some(700_000), None, None]);
    }

    #[test]
    fn a_run_crosses_words_and_stops_at_a_gap() {
        let mut set = IndexSet::new(1000);
        for index in 60..200 {
            set.insert(index);
        }
        assert_eq!([set.run(60, 500), set.run(60, 10), set.run(59, 10), set.run(128, 500)], [140, 10, 0, 72]);
    }
}
