//! Numbers distinct slices in order of arrival, and stores them end to end.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Many short lists in one allocation.
pub(super) struct Lists<T> {
    items: Vec<T>,
    bounds: Vec<usize>,
}

impl<T> Lists<T> {
    pub(super) fn new() -> Self {
        Lists { items: Vec::new(), bounds: vec![0] }
    }

    pub(super) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn get(&self, id: u32) -> &[T] {
        &self.items[self.bounds[id as usize]..self.bounds[id as usize + 1]]
    }

    pub(super) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.bounds.push(self.items.len());
    }
}

pub(super) struct Interner<T> {
    lists: Lists<T>,
    /// Each id with its hash, so that growing the table does not read the lists again.
    ids: HashTable<(u32, u32)>,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub(super) fn new() -> Self {
        Interner { lists: Lists::new(), ids: HashTable::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.lists.len()
    }

    pub(super) fn get(&self, id: u32) -> &[T] {
        self.lists.get(id)
    }

    /// The list's id, and whether it is new.
    pub(super) fn intern(&mut self, list: &[T]) -> (u32, bool) {
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = FxBuildHasher.hash_one(list) as u32;
        let is_equal = |&(id, other): &(u32, u32)| other == hash && self.lists.get(id) == list;
        if let Some(&(id, _)) = self.ids.find(widen(hash), is_equal) {
            return (id, false);
        }
        let id = self.len() as u32;
        self.lists.push(list.iter().copied());
        self.ids.insert_unique(widen(hash), (id, hash), |&(_, hash)| widen(hash));
        (id, true)
    }
}
