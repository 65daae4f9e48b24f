//! `beepc trials`, and the results that `beepc merge` reads back.

mod command;
mod csv;
mod part;
mod record;
mod report;
mod row;
mod summary;

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use beepc_compiler::program::{Judge, Standard};
use beepc_grammar::diagnostic::Diagnostic;
use beepc_runtime::engine::Simulator;
use beepc_runtime::protocol::Ending;
use beepc_runtime::trials::{Limits, MAX_TRIALS, Seeds, Tally, Trials};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rayon::{ThreadPool, ThreadPoolBuilder};
use xxhash_rust::xxh3::xxh3_64;

pub use command::title;
pub use part::Part;
pub use record::read;
pub use report::ReportArgs;
pub use row::Row;

use super::args::{CompileArgs, ProgramArgs, SimulationArgs};
use super::failure::{Failure, Result, Status};
use super::load::{Job, Loaded};
use super::output::{counted, grouped};
use super::{render, values};
use row::Setup;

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

/// The trials of one election at one n, ready to run.
struct Experiment<'a> {
    election: &'a str,
    job: &'a Job,
    simulator: Simulator<'a>,
    judge: Judge<'a>,
    limits: Limits,
}

impl Args {
    pub fn execute(self) -> Result<Status> {
        if self.shard.is_some() && self.simulation.seed.is_none() {
            return Err(Failure::usage("`--shard` needs `--seed`, the same in every shard"));
        }
        let mut report = self.report.start()?;
        let mut loaded = self.program.load()?;

        // Whatever can be refused is refused before the first trial.
        let jobs = self.jobs(&mut loaded)?;
        let experiments = jobs.iter().map(|(election, job)| self.experiment(election, job));
        let experiments = experiments.collect::<Result<Vec<_>>>()?;
        experiments.iter().find_map(Experiment::caveat).into_iter().for_each(render::warn);
        let threads = self.threads.map_or(0, usize::from);
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().map_err(|cause| {
            Diagnostic::error(format!("cannot start the threads: {cause}"))
                .help("try `--threads 1`")
        })?;

        let (seed, shard) = (self.simulation.seed(), self.shard.unwrap_or(Part::WHOLE));
        for (index, experiment) in (1..).zip(&experiments) {
            let (compiled, nodes) = (&experiment.job.compiled, experiment.job.start.nodes);
            let setup = Setup {
                beepc: env!("CARGO_PKG_VERSION").into(),
                program: command::program(&self.program),
                arguments: command::arguments(&self.program, &self.compile, &experiment.job.inputs),
                fingerprint: format!("{:016x}", xxh3_64(compiled.beep.to_string().as_bytes())),
                outputs: compiled.program.protocol.outputs.clone(),
                trials: self.trials,
                max_rounds: self.max_rounds,
                row: Part { index, of: experiments.len() as u64 },
            };
            report.add(Row {
                nodes,
                election: compiled.budget.is_some().then(|| experiment.election.to_owned()),
                seed,
                engine: experiment.simulator.engine().name().into(),
                error_bound: compiled.program.error_bound(nodes),
                shard,
                tally: experiment.run(&pool, seed, shard.share(self.trials), setup.row),
                setup,
            })?;
        }
        report.finish()
    }

    fn jobs(&self, loaded: &mut Loaded) -> Result<Vec<(String, Job)>> {
        let sizes = self.n.iter().copied().map(Some).chain(self.n.is_empty().then_some(None));
        let mut jobs: Vec<(String, Job)> = Vec::new();
        for (election, options) in self.compile.options_by_election()? {
            for nodes in sizes.clone() {
                let job = match jobs.last() {
                    Some((last, job)) if *last == election && !loaded.needs_measuring => {
                        loaded.job(job.compiled.clone(), nodes)?
                    }
                    _ => loaded.prepare(&options, nodes)?,
                };
                jobs.push((election.clone(), job));
            }
        }
        Ok(jobs)
    }

    fn experiment<'a>(&self, election: &'a str, job: &'a Job) -> Result<Experiment<'a>> {
        let (program, nodes) = (&job.compiled.program, job.start.nodes);
        let engine = self.simulation.engine(&program.protocol, nodes);
        let simulator = Simulator::new(&program.protocol, &job.start, engine)?;
        let allowed = self.max_rounds.unwrap_or(REFERENCE_ROUNDS);
        let judge = program.judge(&job.start, &job.inputs, allowed);
        let (default, rounds_after_fault) = match judge.standard {
            Standard::Unstated | Standard::Claim(_) => (PROTOCOL_ROUNDS, None),
            Standard::Faultless { rounds, .. } => {
                (MACHINE_ROUNDS, Some(PATIENCE * rounds + SPARE_ROUNDS))
            }
            Standard::Unfinished => {
                let error = Diagnostic::error(format!(
                    "at n = {}, even a run with faultless elections does not finish within {}, so there is no right result to judge trials by",
                    grouped(nodes),
                    counted(allowed, "round")
                ));
                return Err(error.help("`beepc eval` tells whether the machine halts; if it does, raise `--max-rounds`").into());
            }
        };
        let limits = Limits { rounds: self.max_rounds.unwrap_or(default), rounds_after_fault };
        Ok(Experiment { election, job, simulator, judge, limits })
    }
}

impl Experiment<'_> {
    /// Why few errors may mean less than they seem to.
    fn caveat(&self) -> Option<Diagnostic> {
        let (program, nodes) = (&self.job.compiled.program, self.job.start.nodes);
        let (warning, help) = match &self.judge.standard {
            Standard::Unstated => (
                "the protocol does not say what is correct, so only a run that is stopped is an error".into(),
                "say it in a line `correct …`",
            ),
            Standard::Faultless { ending, .. } if program.read(nodes, ending).outcome == "overflow" => (
                format!("at n = {}, the machine runs out of room, so `overflow` counts as correct", grouped(nodes)),
                "give it more nodes, a larger `max` or more `--space`",
            ),
            _ => return None,
        };
        Some(Diagnostic::warning(warning).help(help))
    }

    /// Shows a progress bar meanwhile, if stderr is a terminal.
    fn run(&self, pool: &ThreadPool, seed: u64, indices: std::ops::Range<u64>, row: Part) -> Tally {
        let nodes = self.job.start.nodes;
        let template = "{prefix} {wide_bar} {human_pos}/{human_len}, {eta} left{msg}";
        let bar = ProgressBar::new(indices.end - indices.start)
            .with_style(ProgressStyle::with_template(template).expect("the template is sound"))
            .with_prefix(format!("[{row}] n = {}", grouped(nodes)))
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        let stopped = AtomicU64::new(0);
        let observe = |done: &Tally| {
            if !bar.is_hidden() {
                bar.inc(done.trials);
                if done.stopped > 0 {
                    let all = done.stopped + stopped.fetch_add(done.stopped, Ordering::Relaxed);
                    bar.set_message(format!(", {} stopped at a limit", grouped(all)));
                }
            }
        };
        let trials = Trials {
            simulator: &self.simulator,
            is_correct: &|ending: &Ending| self.judge.is_correct(ending),
            seeds: Seeds::new(seed, nodes),
            limits: self.limits,
        };
        pool.install(|| trials.run(indices, observe))
    }
}
