//! What goes into the nodes before a run, and what is read out of them after it.

use super::{Protocol, Register, Value};

/// The size of the network, and the number of units to deal into each loaded register.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub nodes: u64,
    /// Each total is at most `nodes` times its register's `max`.
    pub totals: Vec<(Register, u128)>,
}

/// Some nodes whose registers are all equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub count: u64,
    pub registers: Vec<Value>,
}

impl Start {
    pub fn blank(nodes: u64) -> Start {
        Start { nodes, totals: Vec::new() }
    }

    /// The nodes in order, with each total dealt evenly, like cards, from the first node on.
    pub fn groups(&self, protocol: &Protocol) -> Vec<Group> {
        let nodes = u128::from(self.nodes);
        let mut cuts: Vec<u128> = self.totals.iter().map(|(_, total)| total % nodes).collect();
        cuts.extend([0, nodes]);
        cuts.sort_unstable();
        cuts.dedup();
        let group = |cut: &[u128]| {
            let mut registers = vec![0; protocol.registers.len()];
            for &(register, total) in &self.totals {
                let share = total / nodes + u128::from(cut[0] < total % nodes);
                assert!(share <= protocol.register(register).max.into(), "the total does not fit");
                registers[register.index()] = share as Value;
            }
            Group { count: (cut[1] - cut[0]) as u64, registers }
        };
        cuts.windows(2).map(group).collect()
    }
}

/// The result that the nodes hold.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ending {
    /// How many nodes gave each of the protocol's `outputs`.
    pub outputs: Vec<u64>,
    /// The sum over the nodes of each of the protocol's `reported` registers.
    pub totals: Vec<u128>,
}
