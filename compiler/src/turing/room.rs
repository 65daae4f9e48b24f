//! Measures a machine that declares no space.

use std::ops::ControlFlow;

use beepc_grammar::diagnostic::Diagnostic;
use beepc_grammar::tm::Space;

use super::Machine;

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
}
