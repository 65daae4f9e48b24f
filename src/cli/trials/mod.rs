//! `beepc trials`, and the results that `beepc merge` reads back.

mod command;
mod csv;
mod experiment;
mod part;
mod record;
mod report;
mod row;
mod summary;

use beepc_grammar::diagnostic::Diagnostic;
use beepc_runtime::trials::MAX_TRIALS;
use rayon::ThreadPoolBuilder;
use xxhash_rust::xxh3::xxh3_64;

pub use command::title;
pub use part::Part;
pub use record::read;
pub use report::ReportArgs;
pub use row::Row;

use super::args::{CompileArgs, ProgramArgs, SimulationArgs};
use super::failure::{Failure, Result, Status};
use super::load::Job;
use super::{render, sweep, values};
use experiment::Experiment;
use row::Setup;

const MAX_THREADS: u16 = 1024;

/// Run a program many times, and measure its error and rounds
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  beepc trials @election -n 100 --epsilon 0.01 --trials 1e6
  beepc trials @election -n 2,16,1e6 --election lean,double-safe --plot elections.svg
  beepc trials @parity x=3 --trials 1e8 --seed 1 --shard 2/8 --json > shard-2.json")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Nodes, or a list such as 2,3,16 [default: 16, or the fewest that hold the inputs]
    #[arg(short, value_name = "N", value_delimiter = ',', allow_negative_numbers = true, value_parser = values::nodes)]
    n: Vec<u64>,

    /// Runs for each n and election
    #[arg(long, value_name = "T", default_value = "1000", allow_negative_numbers = true, value_parser = values::within(1..=MAX_TRIALS))]
    trials: u64,

    #[command(flatten)]
    report: ReportArgs,

    #[command(flatten)]
    compile: CompileArgs,

    #[command(flatten)]
    simulation: SimulationArgs,

    /// Stop a run after this many rounds, as an error [default: 1e7; for a machine, set by a run
    /// with faultless elections]
    #[arg(long, value_name = "R", value_parser = values::positive)]
    max_rounds: Option<u64>,

    /// Results do not depend on it [default: one for each core]
    #[arg(long, value_name = "J", value_parser = values::within(1..=MAX_THREADS))]
    threads: Option<u16>,

    /// Run only the I-th of K parts of the trials, for `beepc merge`. It needs --seed
    #[arg(long, value_name = "I/K", conflicts_with = "plot", value_parser = Part::parse)]
    shard: Option<Part>,
}

impl Args {
    pub fn execute(self) -> Result<Status> {
        if self.shard.is_some() && self.simulation.seed.is_none() {
            return Err(Failure::usage("`--shard` needs `--seed`, the same in every shard"));
        }
        // Whatever can be refused is refused before the first trial.
        let mut report = self.report.start()?;
        let jobs = sweep::jobs(&self.program, &self.compile, &self.n)?;
        let experiments = jobs
            .iter()
            .map(|(_, job)| Experiment::new(job, self.simulation.engine, self.max_rounds));
        let experiments = experiments.collect::<Result<Vec<_>>>()?;
        experiments.iter().find_map(Experiment::caveat).into_iter().for_each(render::warn);
        let pool =
            ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).build();
        let pool = pool.map_err(|cause| {
            Diagnostic::error(format!("cannot start the threads: {cause}"))
                .help("try `--threads 1`")
        })?;

        let (seed, shard) = (self.simulation.seed(), self.shard.unwrap_or(Part::WHOLE));
        for (index, ((election, job), experiment)) in (1..).zip(jobs.iter().zip(&experiments)) {
            let row = Part { index, of: jobs.len() as u64 };
            report.add(Row {
                nodes: job.start.nodes,
                election: election.clone(),
                seed,
                engine: experiment.simulator.engine().name().into(),
                error_bound: job.compiled.program.error_bound(job.start.nodes),
                shard,
                setup: self.setup(job, row),
                tally: pool.install(|| experiment.run(seed, shard.share(self.trials), row)),
            })?;
        }
        report.finish()
    }

    fn setup(&self, job: &Job, row: Part) -> Setup {
        Setup {
            beepc: env!("CARGO_PKG_VERSION").into(),
            program: command::program(&self.program),
            arguments: command::arguments(&self.program, &self.compile, &job.inputs),
            fingerprint: format!("{:016x}", xxh3_64(job.compiled.beep.to_string().as_bytes())),
            outputs: job.compiled.program.protocol.outputs.clone(),
            trials: self.trials,
            max_rounds: self.max_rounds,
            row,
        }
    }
}
