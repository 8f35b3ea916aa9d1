//! Things that Java code refers to by number.

/// Numbers start at 1, since the library takes 0 for "none", and are used again once free.
pub struct Table<T> {
    entries: Vec<Option<T>>,
    free: Vec<usize>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), free: Vec::new() }
    }
}

/// For 0 or a negative number, the index is past the end of any table.
fn index(number: i64) -> usize {
    (number as usize).wrapping_sub(1)
}

impl<T> Table<T> {
    pub fn insert(&mut self, value: T) -> i64 {
        let index = match self.free.pop() {
            Some(index) => index,
            None => {
                self.entries.push(None);
                self.entries.len() - 1
            }
        };
        self.entries[index] = Some(value);
        index as i64 + 1
    }

    #[inline]
    pub fn get(&self, number: i64) -> Option<&T> {
        self.entries.get(index(number))?.as_ref()
    }

    #[inline]
    pub fn get_mut(&mut self, number: i64) -> Option<&mut T> {
        self.entries.get_mut(index(number))?.as_mut()
    }

    pub fn remove(&mut self, number: i64) -> Option<T> {
        let value = self.entries.get_mut(index(number))?.take()?;
        self.free.push(index(number));
        Some(value)
    }

    /// A table with the same numbers, if each entry can be copied.
    pub fn try_map<U>(&self, copy: impl Fn(&T) -> Option<U>) -> Option<Table<U>> {
        let mut entries = Vec::new();
        for entry in &self.entries {
            match entry {
                Some(value) => entries.push(Some(copy(value)?)),
                None => entries.push(None),
            }
        }
        Some(Table { entries, free: self.free.clone() })
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.entries.iter().flatten()
    }

    /// All numbers that have been in use.
    pub fn numbers(&self) -> std::ops::RangeInclusive<i64> {
        1..=self.entries.len() as i64
    }

    pub fn count(&self) -> usize {
        self.entries.len() - self.free.len()
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }
}
