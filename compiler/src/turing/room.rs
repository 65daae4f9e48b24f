//! Measures a machine that declares no space, and foresees how long it would take on the network.

use std::ops::ControlFlow;

use beepc_grammar::diagnostic::Diagnostic;
use beepc_grammar::tm::{Direction, Space};

use super::Machine;
use super::minsky::Paging;
use crate::budget::{Budget, ElectionCount, Options};
use crate::tape::Word;

/// What a direct evaluation found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Room {
    pub steps: u64,
    /// For each work tape.
    pub cells: Vec<usize>,
}

impl Machine {
    /// Gives each tape the smallest `A log n` that holds the machine's run at this n. `None`, and
    /// no change, if it does not halt in time. The machine has no inputs.
    pub fn measure_space(
        &mut self,
        nodes: u64,
        max_steps: u64,
    ) -> Result<Option<Room>, Diagnostic> {
        let run = self.run(&[], max_steps, |_, _, _| ControlFlow::Continue(()))?;
        if run.verdict.is_none() {
            return Ok(None);
        }
        let cells: Vec<usize> = run.tapes.iter().map(|tape| tape.used.clone().count()).collect();
        let log = Space { factor: 1, extra: 0 }.cells(nodes.into());
        for (tape, &cells) in self.source.tapes.iter_mut().zip(&cells) {
            tape.space = Some(Space { factor: (cells as u64).div_ceil(log) as u32, extra: 0 });
        }
        Ok(Some(Room { steps: run.steps, cells }))
    }

    /// If the compiled machine cannot finish within `max_rounds`, a low estimate of its rounds.
    ///
    /// It counts only the elections that take the top pages apart and put them together, each at
    /// the length of the shortest election.
    pub fn forecast(
        &self,
        room: &Room,
        options: &Options,
        nodes: u64,
        max_rounds: u64,
    ) -> Option<f64> {
        let Paging { share, pages } = Paging::of(self, options.optimize);
        let moves = |tape| {
            self.states
                .iter()
                .flat_map(|state| &state.rules)
                .any(|rule| rule.moves.iter().any(|it| it.0 == tape))
        };
        let degree: usize =
            (0..self.work_tapes()).filter(|&tape| moves(tape)).map(|tape| pages[tape]).sum();
        let count =
            ElectionCount { twos: degree as f64 * f64::from(share).log2(), degree: degree as u32 };
        let election = Budget::machine(options, count).shortest_election(nodes);

        let blank = Word { cells: vec![0], head: 0 };
        let stacks = |tape| {
            if tape == 0 { &self.word } else { &blank }
                .stacks(self.base(tape).into(), u128::from(share) * u128::from(nodes))
        };
        let mut stacks: Vec<_> = (0..self.work_tapes()).map(stacks).collect();
        let units_per_election = if options.optimize { share.into() } else { 1 };
        let mut rounds = 0.0;
        let run = self.run(&[], room.steps, |tape, direction, symbol| {
            let [left, right] = &mut stacks[tape];
            let (behind, ahead) =
                if direction == Direction::Right { (left, right) } else { (right, left) };
            behind.push(symbol);
            rounds += election
                * (behind.top().div_ceil(units_per_election) + ahead.top() / units_per_election)
                    as f64;
            ahead.pop();
            if rounds > max_rounds as f64 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        (rounds > max_rounds as f64).then_some(rounds * room.steps as f64 / run.ok()?.steps as f64)
    }
}
