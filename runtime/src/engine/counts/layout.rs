//! A node's registers as a row of words.

use fixedbitset::FixedBitSet;

use crate::engine::width;
use crate::protocol::{Protocol, Register, Value};

/// Where a register is in a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub word: usize,
    pub shift: u32,
    /// Ones in the register's own bits of the word.
    pub mask: u64,
}

impl Field {
    #[inline(always)]
    pub fn get(self, word: u64) -> Value {
        ((word & self.mask) >> self.shift) as Value
    }

    #[inline(always)]
    pub fn set(self, word: &mut u64, value: Value) {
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
        Layout { fields, words: word + 1 }
    }

    #[inline(always)]
    pub fn field(&self, register: Register) -> Field {
        self.fields[register.index()]
    }

    pub fn pack(&self, registers: &[Value]) -> Vec<u64> {
        let mut row = vec![0; self.words];
        for (field, &value) in self.fields.iter().zip(registers) {
            field.set(&mut row[field.word], value);
        }
        row
    }

    /// A row with ones in the bits of these registers.
    pub fn mask(&self, registers: &FixedBitSet) -> Vec<u64> {
        let mut row = vec![0; self.words];
        for field in registers.ones().map(|index| self.fields[index]) {
            row[field.word] |= field.mask;
        }
        row
    }
}
