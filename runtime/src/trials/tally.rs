//! What is kept of a set of trials.

use super::{Outcomes, Rounds};

/// A trial that was an error. Failures sort by their index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Failure {
    pub trial: u64,
    pub seed: u64,
    /// The rounds that it had played, if it did not finish.
    pub stopped_at: Option<u64>,
}

/// The figures of a set of trials, in a size that is bounded however many they are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub trials: u64,
    pub errors: u64,
    /// The errors that are runs stopped at a limit.
    pub stopped: u64,
    pub first_failure: Option<Failure>,
    pub rounds: Rounds,
    pub outcomes: Outcomes,
}

impl Tally {
    pub fn add(&mut self, rounds: u64, outputs: Vec<u64>, failure: Option<Failure>) {
        self.trials += 1;
        if let Some(failure) = failure {
            self.errors += 1;
            self.stopped += u64::from(failure.stopped_at.is_some());
            self.first_failure = self.first_failure.into_iter().chain([failure]).min();
        }
        self.rounds.add(rounds);
        self.outcomes.add(outputs, 1);
    }

    /// The tally of both sets together.
    pub fn join(self, other: Tally) -> Tally {
        Tally {
            trials: self.trials + other.trials,
            errors: self.errors + other.errors,
            stopped: self.stopped + other.stopped,
            first_failure: self.first_failure.into_iter().chain(other.first_failure).min(),
            rounds: self.rounds.join(other.rounds),
            outcomes: self.outcomes.join(other.outcomes),
        }
    }
}
