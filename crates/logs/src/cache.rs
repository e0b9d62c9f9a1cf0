//! Keeps what was used last, so that a sweep neither repeats work nor fills memory.

use std::collections::VecDeque;

/// How many values to keep, beyond those last used: 256 MB of them.
const KEPT_VALUES: usize = 32 << 20;
const MOST_ENTRIES: usize = 256;
/// Kept whatever their weight, since one case may use several large files.
const LEAST_ENTRIES: usize = 4;

/// Entries with their weights, the last used first.
#[derive(Debug)]
pub(crate) struct Cache<K, V>(VecDeque<(K, V, usize)>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<K: PartialEq, V: Clone> Cache<K, V> {
    pub fn get(&mut self, key: &K) -> Option<V> {
        let entry = self.0.remove(self.0.iter().position(|(known, ..)| known == key)?)?;
        let value = entry.1.clone();
        self.0.push_front(entry);
        Some(value)
    }

    /// `make` gives the value and its weight.
    pub fn get_or_make(&mut self, key: K, make: impl FnOnce(&K) -> (V, usize)) -> V {
        if let Some(value) = self.get(&key) {
            return value;
        }
        let (value, weight) = make(&key);
        self.0.push_front((key, value.clone(), weight));
        self.0.truncate(MOST_ENTRIES);
        while self.0.len() > LEAST_ENTRIES && self.0.iter().map(|entry| entry.2).sum::<usize>() > KEPT_VALUES
        {
            self.0.pop_back();
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heavy_entries_push_out_those_used_longest_ago() {
        let mut cache = Cache::default();
        for key in 0..10 {
            cache.get_or_make(key, |&key| (key, KEPT_VALUES));
            assert_eq!(cache.get(&0), Some(0));
        }
        assert_eq!(cache.0.iter().map(|entry| entry.0).collect::<Vec<_>>(), [0, 9, 8, 7]);
    }
}
