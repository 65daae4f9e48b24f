//! Finds the regions: the outermost loops that toss coins and are small automata.

use super::automaton::Automaton;
use crate::protocol::{BlockId, Liveness, Protocol, Step, outermost_loops};

pub(super) fn regions(protocol: &Protocol, liveness: &Liveness) -> Vec<Automaton> {
    let tosses = |&id: &BlockId| {
        protocol.block(id).steps.iter().any(|step| matches!(step, Step::Toss { .. }))
    };
    outermost_loops(protocol, |blocks, entries| {
        blocks.iter().any(tosses).then(|| Automaton::of(protocol, liveness, blocks, entries))?
    })
}
