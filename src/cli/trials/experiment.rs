//! The trials of one election at one n: what counts as an error, and when a run is stopped.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use beepc_compiler::judge::{Judge, Standard};
use beepc_grammar::diagnostic::Diagnostic;
use beepc_runtime::engine::Simulator;
use beepc_runtime::protocol::Ending;
use beepc_runtime::trials::{Limits, Seeds, Tally, Trials};

use super::Part;
use crate::cli::args::EngineChoice;
use crate::cli::failure::Result;
use crate::cli::figures::grouped;
use crate::cli::load::Job;
use crate::cli::{progress, render, sweep};

/// The default limit on a protocol's trial.
const PROTOCOL_ROUNDS: u64 = 10_000_000;

/// The default limit on a machine's reference run, which has faultless elections.
const REFERENCE_ROUNDS: u64 = 100_000_000;

/// The default limit on a machine's trial. Without a fault it does what the reference did, so this
/// is far out of its reach.
const MACHINE_ROUNDS: u64 = 100 * REFERENCE_ROUNDS;

/// Once an election has failed, a machine gets this many times the reference's rounds, and
/// [`SPARE_ROUNDS`] more.
const PATIENCE: u64 = 16;
const SPARE_ROUNDS: u64 = 10_000;

pub struct Experiment<'a> {
    pub job: &'a Job,
    pub simulator: Simulator<'a>,
    judge: Judge<'a>,
    limits: Limits,
}

impl<'a> Experiment<'a> {
    pub fn new(
        job: &'a Job,
        engine: EngineChoice,
        max_rounds: Option<u64>,
    ) -> Result<Experiment<'a>> {
        let (program, nodes) = (&job.compiled.program, grouped(job.start.nodes));
        let simulator = job.simulator(engine)?;
        let allowed = max_rounds.unwrap_or(REFERENCE_ROUNDS);
        let _spinner =
            progress::ticking(0, &format!("{{spinner}} finding the right result at n = {nodes}"));
        let judge = program.judge(&job.start, &job.inputs, allowed)?;
        let (default, rounds_after_fault) = match judge.standard {
            Standard::Unstated | Standard::Claim(_) => (PROTOCOL_ROUNDS, None),
            Standard::Faultless { rounds, .. } => {
                (MACHINE_ROUNDS, Some(PATIENCE * rounds + SPARE_ROUNDS))
            }
            Standard::Unfinished => {
                return Err(sweep::no_reference(job.start.nodes, allowed).into());
            }
        };
        let limits = Limits { rounds: max_rounds.unwrap_or(default), rounds_after_fault };
        job.long_wait(limits.rounds).into_iter().for_each(render::warn);
        Ok(Experiment { job, simulator, judge, limits })
    }

    /// Why few errors may mean less than they seem to.
    pub fn caveat(&self) -> Option<Diagnostic> {
        sweep::caveat(self.job, &self.judge)
    }

    /// Runs these trials on the current rayon pool. `row` labels the progress bar.
    pub fn run(&self, seed: u64, indices: Range<u64>, row: Part) -> Tally {
        let nodes = self.job.start.nodes;
        let label = format!("[{row}] n = {}", grouped(nodes));
        let template = label + " {wide_bar} {human_pos}/{human_len}, {eta} left{msg}";
        let (bar, stopped) =
            (progress::ticking(indices.end - indices.start, &template), AtomicU64::new(0));
        let observe = |batch: &Tally| {
            bar.inc(batch.trials);
            if batch.stopped > 0 {
                let all = batch.stopped + stopped.fetch_add(batch.stopped, Ordering::Relaxed);
                bar.set_message(format!(", {} stopped at a limit", grouped(all)));
            }
        };
        let trials = Trials {
            simulator: &self.simulator,
            is_correct: &|ending: &Ending| self.judge.is_correct(ending),
            seeds: Seeds::new(seed, nodes),
            limits: self.limits,
        };
        trials.run(indices, observe)
    }
}
