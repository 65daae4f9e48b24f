//! How a compiled machine's protocol stands to its source, for whoever watches a run.

use beepc_runtime::protocol::Register;

use crate::counter::Origin;
use crate::program::Quantity;

#[derive(Clone, Debug)]
pub struct Listing {
    pub instructions: usize,
    /// With the temporaries.
    pub counters: Vec<Quantity>,
    pub coordinator: Register,
    pub position: Register,
    pub(crate) places: Vec<(usize, Origin)>,
    pub(crate) operations: Vec<String>,
    pub(crate) states: Vec<String>,
}

/// Where a machine stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place<'a> {
    /// What the nodes do here, such as `dec x`.
    pub operation: &'a str,
    /// Of the statement or the rule, in the user's text. `None` in code that several rules share.
    pub offset: Option<usize>,
    /// The Turing machine's state. `None` while its heads move.
    pub state: Option<&'a str>,
    /// Whether a Turing step starts here. The counters then spell whole tapes, at the first round
    /// of the operation itself, after any announcement.
    pub settled: bool,
}

impl Listing {
    /// What a value of the coordinator's `position` stands for.
    pub fn place(&self, position: u32) -> Place<'_> {
        let (code, Origin { offset, state, settled }) = self.places[position as usize];
        let state = state.map(|state| self.states[state as usize].as_str());
        Place { operation: &self.operations[code], offset, state, settled }
    }
}
