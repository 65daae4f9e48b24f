//! The spinner of a pass over the run, which is told of every round and so must be cheap.

use std::time::Duration;

use crate::cli::progress::RoundSpinner;

/// The rounds between two looks at the clock.
const STRIDE: u64 = 1 << 12;

pub struct Progress {
    spinner: RoundSpinner,
    next_look: u64,
}

impl Progress {
    pub fn new() -> Progress {
        let spinner = RoundSpinner::new(Duration::from_secs(1), " (`--max-rounds` stops sooner)");
        Progress { spinner, next_look: STRIDE }
    }

    pub fn reach(&mut self, rounds: u64) {
        if rounds >= self.next_look {
            self.next_look = rounds + STRIDE;
            self.spinner.show(rounds);
        }
    }
}
