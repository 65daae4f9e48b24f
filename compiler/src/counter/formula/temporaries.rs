//! Lends out temporaries. Each counter multiplies a node's states, so they are used again.

use beepc_grammar::cm::Role;
use beepc_grammar::common::Capacity;
use rustc_hash::FxHashSet;

use crate::counter::{Assembler, Id};

#[derive(Default)]
pub(super) struct Temporaries {
    free: Vec<Id>,
    /// Those that have been copied from, and so must keep their size.
    pinned: FxHashSet<Id>,
}

impl Temporaries {
    /// A temporary with any value, into which a counter of this size can be copied.
    pub(super) fn take(&mut self, wanted: Capacity, code: &mut Assembler) -> Id {
        let misfit = |id: Id| {
            let max = code.counters[id].max;
            let may_grow = max.degree == 1 && !self.pinned.contains(&id);
            let is_enough =
                max.factor == wanted.factor || max.degree == 1 && max.factor > wanted.factor;
            (max.degree == wanted.degree && (is_enough || may_grow))
                .then(|| (!is_enough, max.factor.abs_diff(wanted.factor)))
        };
        let nearest =
            self.free.iter().enumerate().filter_map(|(at, &id)| Some((misfit(id)?, at))).min();
        let Some((_, at)) = nearest else { return code.counter("temp", Role::Temporary, wanted) };
        let id = self.free.remove(at);
        let factor = &mut code.counters[id].max.factor;
        *factor = wanted.factor.max(*factor);
        id
    }

    pub(super) fn give_back(&mut self, id: Id) {
        self.free.push(id);
    }

    pub(super) fn pin(&mut self, id: Id) {
        self.pinned.insert(id);
    }
}
