//! Subroutines, which keep a large machine's code in proportion to its rules.
//!
//! A caller writes its number into flags, by zero and fill, and the routine ends by testing them.
//! Neither takes an election.

use std::collections::BTreeMap;

use beepc_grammar::cm::Role;
use beepc_grammar::common::Capacity;

use crate::counter::{Assembler, Id, Label, Op, Origin};

pub(super) struct Call {
    /// A reserved label.
    pub site: Label,
    pub next: Label,
    pub origin: Origin,
}

/// Defines the calls' sites. `body` writes a routine that goes on at the label that it is given.
pub(super) fn link<Routine>(
    code: &mut Assembler,
    calls: BTreeMap<Routine, Vec<Call>>,
    mut body: impl FnMut(&mut Assembler, Routine, Label) -> Label,
) {
    let bits = |calls: &[Call]| calls.len().next_power_of_two().ilog2() as usize;
    let most = calls.values().map(|calls| bits(calls)).max().unwrap_or(0);
    let flags: Vec<Id> =
        (0..most).map(|_| code.counter("caller", Role::Temporary, Capacity::N)).collect();
    for (routine, calls) in calls {
        code.origin = Origin::default();
        let flags = &flags[..bits(&calls)];
        let way_back = way_back(code, flags, &calls);
        let start = body(code, routine, way_back);
        for (number, call) in calls.iter().enumerate() {
            code.origin = call.origin;
            let set = flags.iter().enumerate().filter(|(bit, _)| number >> bit & 1 == 1);
            let first = code.steps(set.map(|(_, &flag)| Op::Fill(flag)), start);
            code.alias(call.site, first);
        }
    }
}

/// Clears the flags as it reads them, the highest first.
fn way_back(code: &mut Assembler, flags: &[Id], calls: &[Call]) -> Label {
    let Some((&highest, lower)) = flags.split_last() else { return calls[0].next };
    let (low, high) = calls.split_at(calls.len().min(1 << lower.len()));
    let low = way_back(code, lower, low);
    if high.is_empty() {
        return low;
    }
    let high = way_back(code, lower, high);
    let clear = code.step(Op::Zero(highest), high);
    code.branch(Op::NonZero(highest), clear, low)
}
