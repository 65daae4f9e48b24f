//! Lays a protocol's blocks out as flat code.

use crate::protocol::Protocol;

/// A label while code is assembled, and then the index of an instruction.
pub(super) type Address = u32;

/// An engine's instruction, as the assembler sees it.
pub(super) trait Instruction {
    /// Where it goes, if it does nothing else.
    fn as_jump(&self) -> Option<Address>;

    fn targets_mut(&mut self) -> Vec<&mut Address>;
}

/// Lays instructions out in a row. Each block's id is its label.
pub(super) struct Assembler<I> {
    code: Vec<I>,
    addresses: Vec<Address>,
}

impl<I: Instruction> Assembler<I> {
    pub fn new(protocol: &Protocol) -> Self {
        Assembler { code: Vec::new(), addresses: vec![0; protocol.blocks.len()] }
    }

    pub fn new_label(&mut self) -> Address {
        self.addresses.push(0);
        self.addresses.len() as Address - 1
    }

    /// Gives the label to the next instruction.
    pub fn place(&mut self, label: Address) {
        self.code.pop_if(|last| last.as_jump() == Some(label));
        self.addresses[label as usize] = self.code.len() as Address;
    }

    pub fn push(&mut self, instruction: I) {
        self.code.push(instruction);
    }

    /// Turns labels into addresses.
    pub fn finish(mut self) -> Vec<I> {
        for target in self.code.iter_mut().flat_map(I::targets_mut) {
            *target = self.addresses[*target as usize];
        }
        self.code
    }
}
