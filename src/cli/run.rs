//! `beepc run`.

use std::time::Duration;

use beepc_compiler::inputs::DEFAULT_NODES;
use beepc_compiler::options::Options;
use beepc_compiler::program::Reading;
use beepc_compiler::source::Source;
use beepc_grammar::diagnostic::{Diagnostic, Severity};
use beepc_runtime::engine::{Elections, Network};
use beepc_runtime::protocol::Ending;
use serde::Serialize;

use super::args::{CompileArgs, ProgramArgs, RunLimits, SimulationArgs};
use super::failure::{Result, Status};
use super::figures::{counted, grouped};
use super::load::{Job, Loaded, Measured, describe_bound};
use super::output::{self, Named};
use super::progress::RoundSpinner;
use super::{render, values};

/// Compile a program, run it on simulated nodes, and print the decision
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  beepc run -e '2 * yes > n' yes=51 -n 100
  beepc run @parity x=1001 -n 1e12 --election lean
  beepc run machine.jff --word abba --json
  beepc run 1RB1LB_1LA1RZ")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Nodes, up to 1e12 [default: 16, or the fewest that hold the inputs]
    #[arg(short, value_name = "N", allow_negative_numbers = true, value_parser = values::nodes)]
    n: Option<u64>,

    /// Print the result as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    compile: CompileArgs,

    #[command(flatten)]
    simulation: SimulationArgs,

    #[command(flatten)]
    limits: RunLimits,
}

#[derive(Serialize)]
struct Report {
    outcome: String,
    n: u64,
    rounds: u64,
    seed: u64,
    /// `None` if no round was played.
    engine: Option<&'static str>,
    outputs: Named<u64>,
    error_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counters: Option<Named<u128>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tape: Option<Option<String>>,
}

impl Args {
    pub fn execute(self) -> Result<Status> {
        let options = self.compile.options()?;
        let mut loaded = self.program.load()?;
        let seed = self.simulation.seed();
        let nodes = self.n.unwrap_or(DEFAULT_NODES);
        if let Some(why) = self.hopeless(&mut loaded, &options, nodes)? {
            return self.give_up("limit", why, nodes, seed);
        }
        let compiled = loaded.compile(&options)?;
        let (inputs, nodes) = loaded.network(&compiled, self.n)?;
        if let Err(why) = compiled.program.word(nodes) {
            return self.give_up("overflow", why, nodes, seed);
        }
        let job = Job::new(compiled, inputs, nodes)?;
        let program = &job.compiled.program;
        let simulator = job.simulator(self.simulation.engine)?;
        job.long_wait(self.limits.max_rounds).into_iter().for_each(render::warn);
        let mut network = simulator.start(seed, Elections::Real);
        run_with_progress(&mut *network, self.limits.max_rounds);

        let reading = program.read(nodes, &Ending::read(&program.protocol, &*network));
        let is_decided = reading.is_decided();
        let Reading { outcome, outputs, counters, tape } = reading;
        let status = Status::of_outcome(&outcome);
        let report = Report {
            n: nodes,
            rounds: network.rounds(),
            seed,
            engine: Some(simulator.engine().name()),
            outputs: Named(outputs),
            error_bound: program.error_bound(nodes),
            counters: counters.map(Named),
            tape: tape.map(|tape| is_decided.then_some(tape)),
            outcome,
        };
        self.print(&report, describe_bound(&job.compiled, nodes))?;
        advice(&report, network.faults()).into_iter().for_each(render::warn);
        Ok(status)
    }

    /// Measures an imported machine, and gives the reason if it cannot finish.
    fn hopeless(
        &self,
        loaded: &mut Loaded,
        options: &Options,
        nodes: u64,
    ) -> Result<Option<Diagnostic>> {
        Ok(match (loaded.measure(Some(nodes))?, &loaded.source) {
            (Measured::Endless, _) => {
                let why = format!("the machine does not halt within {}", counted(loaded.max_steps, "step"));
                Some(Diagnostic::warning(why).help("if it halts later, raise `--max-steps`"))
            }
            (Measured::Halts(room), Source::Turing(machine)) => machine.forecast(&room, options, nodes, self.limits.max_rounds).map(|rounds| {
                let (steps, allowed) = (counted(room.steps, "step"), grouped(self.limits.max_rounds));
                let why = format!("the machine's {steps} would take {rounds:.0e} rounds or more, and `--max-rounds` allows {allowed}");
                Diagnostic::warning(why).help("`beepc eval` runs it directly")
            }),
            _ => None,
        })
    }

    /// Ends a Turing machine's run before any round is played.
    fn give_up(&self, outcome: &str, why: Diagnostic, n: u64, seed: u64) -> Result<Status> {
        render::warn(Diagnostic { severity: Severity::Warning, ..why });
        let (engine, outputs) = (None, Named::default());
        let report = Report {
            outcome: outcome.into(),
            n,
            rounds: 0,
            seed,
            engine,
            outputs,
            error_bound: None,
            counters: None,
            tape: Some(None),
        };
        if self.json { output::print_json(&report) } else { output::print_facts(outcome, &[]) }?;
        Ok(Status::NoDecision)
    }

    fn print(&self, report: &Report, bound: String) -> Result<()> {
        if self.json {
            return output::print_json(report);
        }
        let mut facts = vec![("nodes", grouped(report.n))];
        facts.extend((report.outputs.0.len() > 1).then(|| ("outputs", report.outputs.to_string())));
        facts.extend(
            report
                .counters
                .iter()
                .filter(|it| !it.0.is_empty())
                .map(|counters| ("counters", counters.to_string())),
        );
        facts.extend(
            report
                .tape
                .iter()
                .flatten()
                .filter(|it| !it.is_empty())
                .map(|tape| ("tape", tape.clone())),
        );
        facts.extend([
            ("rounds", grouped(report.rounds)),
            ("error", bound),
            ("seed", format!("{} ({} engine)", report.seed, report.engine.unwrap_or("no"))),
        ]);
        output::print_facts(&report.outcome, &facts)
    }
}

fn advice(report: &Report, faults: u64) -> Option<Diagnostic> {
    let (warning, help) = match report.outcome.as_str() {
        _ if faults > 0 => (
            format!(
                "{} had more than one winner, so this result may be wrong",
                counted(faults, "election")
            ),
            "the nodes cannot see that; `beepc trace` with the same seed shows where",
        ),
        "limit" => (
            format!("stopped after {}", counted(report.rounds, "round")),
            "raise the limit with `--max-rounds`",
        ),
        "overflow" if report.tape.is_some() => (
            "the machine ran out of room".into(),
            "compile the Turing machine with more `--space`, or use more nodes",
        ),
        "overflow" => (
            "a counter ran out of room".into(),
            "use more nodes, or declare it with a larger `max`",
        ),
        _ => return None,
    };
    Some(Diagnostic::warning(warning).help(help))
}

/// Plays in strides that grow until one takes a slice of time, with a spinner between them.
fn run_with_progress(network: &mut dyn Network, max_rounds: u64) {
    const SLICE: Duration = Duration::from_millis(50);
    let spinner = RoundSpinner::new(Duration::from_millis(500), "");
    let mut stride = 1u64;
    while !network.is_finished() && network.rounds() < max_rounds {
        let before = spinner.elapsed();
        network.run_until(network.rounds().saturating_add(stride).min(max_rounds));
        if spinner.elapsed() - before < SLICE {
            stride = stride.saturating_mul(2);
        }
        spinner.show(network.rounds());
    }
}
