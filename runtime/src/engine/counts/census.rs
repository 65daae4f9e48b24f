//! The network as classes of nodes whose registers are all equal.

use std::hash::BuildHasher;

use fixedbitset::FixedBitSet;
use rustc_hash::FxBuildHasher;

use crate::engine::evaluate::width;
use crate::protocol::{Protocol, Register, Value};

/// Where a register is in a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub word: u32,
    pub shift: u32,
    /// Ones in the register's own bits of the word.
    pub mask: u64,
}

impl Field {
    #[inline(always)]
    pub fn get(self, row: &[u64]) -> Value {
        ((row[self.word as usize] & self.mask) >> self.shift) as Value
    }

    #[inline(always)]
    pub fn set(self, row: &mut [u64], value: Value) {
        let word = &mut row[self.word as usize];
        *word = *word & !self.mask | u64::from(value) << self.shift;
    }
}

/// How a node's registers are packed into a row of words.
pub(super) struct Layout {
    fields: Vec<Field>,
    pub words: usize,
}

impl Layout {
    pub fn new(protocol: &Protocol) -> Layout {
        let (mut word, mut shift) = (0, 0);
        let mut fields = Vec::new();
        for register in &protocol.registers {
            let width = width(register.max);
            if shift + width.max(1) > u64::BITS {
                (word, shift) = (word + 1, 0);
            }
            fields.push(Field { word, shift, mask: ((1 << width) - 1) << shift });
            shift += width;
        }
        Layout { fields, words: word as usize + 1 }
    }

    #[inline(always)]
    pub fn field(&self, register: Register) -> Field {
        self.fields[register.index()]
    }

    pub fn pack(&self, registers: &[Value]) -> Vec<u64> {
        let mut row = vec![0; self.words];
        self.fields.iter().zip(registers).for_each(|(field, &value)| field.set(&mut row, value));
        row
    }

    /// A row with ones in the bits of these registers.
    pub fn mask(&self, registers: &FixedBitSet) -> Vec<u64> {
        let mut row = vec![0; self.words];
        for field in registers.ones().map(|index| self.fields[index]) {
            row[field.word as usize] |= field.mask;
        }
        row
    }
}

/// No class is empty. Two may have equal rows, until they are merged.
#[derive(Clone)]
pub(super) struct Census {
    rows: Vec<u64>,
    pub counts: Vec<u64>,
    words: usize,
    /// The hash table of `merge`, kept for its allocation.
    slots: Vec<u32>,
}

impl Census {
    pub fn new(words: usize) -> Census {
        Census { rows: Vec::new(), counts: Vec::new(), words, slots: Vec::new() }
    }

    pub fn push(&mut self, row: &[u64], count: u64) {
        self.rows.extend(row);
        self.counts.push(count);
    }

    pub fn len(&self) -> usize {
        self.counts.len()
    }

    #[inline(always)]
    pub fn row(&self, class: usize) -> &[u64] {
        &self.rows[class * self.words..][..self.words]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, class: usize) -> &mut [u64] {
        &mut self.rows[class * self.words..][..self.words]
    }

    #[inline(always)]
    pub fn classes(&self) -> impl Iterator<Item = (&[u64], u64)> {
        (0..self.len()).map(|class| (self.row(class), self.counts[class]))
    }

    /// Gives the row of a class of just `count` of this class's nodes, for the caller to change.
    #[inline]
    pub fn split(&mut self, class: usize, count: u64) -> &mut [u64] {
        if count == self.counts[class] {
            return self.row_mut(class);
        }
        self.counts[class] -= count;
        self.rows.extend_from_within(class * self.words..(class + 1) * self.words);
        self.counts.push(count);
        self.row_mut(self.len() - 1)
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
            for (word, live) in live.iter().enumerate() {
                self.rows[kept * self.words + word] = self.rows[class * self.words + word] & live;
            }
            let mut slot = FxBuildHasher.hash_one(self.row(kept)) as usize;
            loop {
                slot &= size - 1;
                match self.slots[slot] {
                    VACANT => {
                        self.slots[slot] = kept as u32;
                        self.counts[kept] = self.counts[class];
                        kept += 1;
                    }
                    twin if self.row(twin as usize).iter().eq(self.row(kept)) => {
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
        self.rows.truncate(kept * self.words);
        self.counts.truncate(kept);
    }
}
