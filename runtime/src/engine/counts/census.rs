//! The network as classes of nodes whose registers are all equal.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::layout::Field;
use crate::protocol::Value;

/// No class is empty. Two may have equal rows, until they are merged.
#[derive(Clone)]
pub(super) struct Census {
    /// For each word of a row, that word in every class. Work on one register is then a loop over
    /// one slice, which the compiler turns into vector instructions.
    words: Vec<Vec<u64>>,
    pub counts: Vec<u64>,
    /// The hash table of `merge`, kept for its allocation.
    slots: Vec<u32>,
}

impl Census {
    pub fn new(words: usize) -> Census {
        Census { words: vec![Vec::new(); words], counts: Vec::new(), slots: Vec::new() }
    }

    pub fn push(&mut self, row: &[u64], count: u64) {
        self.words.iter_mut().zip(row).for_each(|(words, &word)| words.push(word));
        self.counts.push(count);
    }

    pub fn len(&self) -> usize {
        self.counts.len()
    }

    /// The word that holds a field, in every class.
    #[inline(always)]
    pub fn words(&self, field: Field) -> &[u64] {
        &self.words[field.word]
    }

    #[inline(always)]
    pub fn words_mut(&mut self, field: Field) -> &mut [u64] {
        &mut self.words[field.word]
    }

    #[inline(always)]
    pub fn get(&self, field: Field, class: usize) -> Value {
        field.get(self.words(field)[class])
    }

    #[inline(always)]
    pub fn set(&mut self, field: Field, class: usize, value: Value) {
        field.set(&mut self.words_mut(field)[class], value);
    }

    /// Each class's value of a field, and its size.
    #[inline(always)]
    pub fn values(&self, field: Field) -> impl Iterator<Item = (Value, u64)> {
        let classes = self.words(field).iter().zip(&self.counts);
        classes.map(move |(&word, &count)| (field.get(word), count))
    }

    #[inline(always)]
    pub fn fill(&mut self, target: Field, value: Value) {
        for word in self.words_mut(target) {
            target.set(word, value);
        }
    }

    #[inline(always)]
    pub fn copy(&mut self, target: Field, source: Field) {
        if let Ok([targets, sources]) = self.words.get_disjoint_mut([target.word, source.word]) {
            for (word, &other) in targets.iter_mut().zip(&*sources) {
                target.set(word, source.get(other));
            }
        } else {
            for word in self.words_mut(target) {
                target.set(word, source.get(*word));
            }
        }
    }

    /// Gives a class of just `count` of this class's nodes, for the caller to change.
    #[inline]
    pub fn split(&mut self, class: usize, count: u64) -> usize {
        if count == self.counts[class] {
            return class;
        }
        self.counts[class] -= count;
        self.words.iter_mut().for_each(|words| words.push(words[class]));
        self.counts.push(count);
        self.len() - 1
    }

    /// Clears the bits outside `live`, and joins the classes that are then equal. They keep their
    /// order, so a run does not depend on the hash function.
    pub fn merge(&mut self, live: &[u64]) {
        const VACANT: u32 = u32::MAX;
        let size = (2 * self.len()).next_power_of_two();
        self.slots.clear();
        self.slots.resize(size, VACANT);
        let mut kept = 0;
        for class in 0..self.len() {
            let mut hasher = FxHasher::default();
            for (words, live) in self.words.iter_mut().zip(live) {
                words[kept] = words[class] & live;
                hasher.write_u64(words[kept]);
            }
            let mut slot = hasher.finish() as usize;
            loop {
                slot &= size - 1;
                match self.slots[slot] {
                    VACANT => {
                        self.slots[slot] = kept as u32;
                        self.counts[kept] = self.counts[class];
                        kept += 1;
                    }
                    twin if self.words.iter().all(|words| words[twin as usize] == words[kept]) => {
                        self.counts[twin as usize] += self.counts[class];
                    }
                    _ => {
                        slot += 1;
                        continue;
                    }
                }
                break;
            }
        }
        self.words.iter_mut().for_each(|words| words.truncate(kept));
        self.counts.truncate(kept);
    }
}
