//! The result of the trials of one election at one n.

use beepc_runtime::trials::{Tally, error_interval};
use serde::{Deserialize, Serialize};

use super::Part;
use crate::cli::output::Named;

#[derive(Clone, Debug)]
pub struct Row {
    pub nodes: u64,
    /// As `--election` takes it, or `None` if the program takes no election from the options.
    pub election: Option<String>,
    pub seed: u64,
    pub engine: String,
    pub error_bound: Option<f64>,
    pub shard: Part,
    pub setup: Setup,
    pub tally: Tally,
}

/// The rest of what the shards of a row must share. It is stored as it stands.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Setup {
    /// The version that ran the trials.
    pub beepc: String,
    /// This and `arguments` are quoted for a shell.
    pub program: String,
    pub arguments: String,
    /// A hash of the compiled protocol.
    pub fingerprint: String,
    pub outputs: Vec<String>,
    /// In all the shards together.
    pub trials: u64,
    pub max_rounds: Option<u64>,
    /// Its place in the sweep over elections and sizes.
    pub row: Part,
}

impl Row {
    /// `None` in a shard with no trials.
    pub fn error_rate(&self) -> Option<f64> {
        (self.tally.trials > 0).then(|| self.tally.errors as f64 / self.tally.trials as f64)
    }

    pub fn error_interval(&self) -> [f64; 2] {
        error_interval(self.tally.errors, self.tally.trials)
    }

    /// The nodes for each output that some node gave, and the trials that ended so.
    pub fn outcomes(&self) -> impl Iterator<Item = (Named<u64>, u64)> {
        self.tally.outcomes.by_frequency().into_iter().map(|(outputs, trials)| {
            let named = self.setup.outputs.iter().cloned().zip(outputs.iter().copied());
            (Named(named.filter(|&(_, nodes)| nodes > 0).collect()), trials)
        })
    }
}
