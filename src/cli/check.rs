//! `beepc check`.

use beepc_compiler::budget::Budget;
use beepc_compiler::inputs;
use beepc_compiler::options::Election;
use beepc_runtime::exact::Size;
use serde::Serialize;

use super::args::{CompileArgs, ProgramArgs};
use super::failure::{Result, Status};
use super::figures::{counted, grouped};
use super::load::describe_bound;
use super::output;
use super::values;

/// Diagnose a program, and print its size and its proved error bound
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  beepc check machine.tm
  beepc check @parity --election constant-state -n 1000")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Give the error bound at this n [default: the bound for every n]
    #[arg(short, value_name = "N", allow_negative_numbers = true, value_parser = values::nodes)]
    n: Option<u64>,

    /// Print the result as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    compile: CompileArgs,
}

#[derive(Serialize)]
struct Report {
    error_bound: Option<f64>,
    node_bits: f64,
    node_states: Option<usize>,
    instructions: Option<usize>,
    counters: Option<usize>,
}

impl Args {
    pub fn execute(self) -> Result<Status> {
        let options = self.compile.options()?;
        let mut loaded = self.program.load()?;
        loaded.fit(self.n)?;
        let compiled = loaded.compile(&options)?;
        if !loaded.given.is_empty() {
            let inputs = inputs::bind(compiled.program.declared_inputs(), &loaded.given)?;
            self.n.map_or(Ok(()), |nodes| inputs::check_room(&inputs, nodes))?;
        }
        // Every bound falls as n grows, so the first n that it covers is the worst.
        let first_covered = compiled.program.promise.map_or(1, |promise| promise.from_nodes.max(1));
        let nodes = self.n.unwrap_or(first_covered);
        let size = Size::of(&compiled.program.protocol);
        let report = Report {
            error_bound: compiled.program.error_bound(nodes),
            node_bits: size.bits,
            node_states: size.states,
            instructions: compiled.listing.as_ref().map(|listing| listing.instructions),
            counters: compiled.listing.as_ref().map(|listing| listing.counters.len()),
        };
        if self.json {
            output::print_json(&report)?;
            return Ok(Status::Done);
        }

        let mut facts = Vec::new();
        facts.extend(report.instructions.map(|count| ("instructions", grouped(count as u64))));
        facts.extend(report.counters.map(|count| ("counters", grouped(count as u64))));
        facts.push((
            "node states",
            match size.states.zip(size.precision) {
                Some((states, precision)) => format!(
                    "{} ({:.1} bits), precision {precision}",
                    grouped(states as u64),
                    size.bits
                ),
                None => format!("at most 2^{}", size.bits.ceil()),
            },
        ));
        facts
            .extend(compiled.budget.as_ref().map(|budget| ("election", describe_election(budget))));
        let scope = match (report.error_bound, self.n) {
            (None, _) => String::new(),
            (_, Some(nodes)) => format!(", at n = {}", grouped(nodes)),
            (_, None) => format!(", for every n ≥ {}", grouped(nodes)),
        };
        facts.push(("error", describe_bound(&compiled, nodes) + &scope));
        output::print_facts(&format!("{} has no errors", loaded.text.name), &facts)?;
        Ok(Status::Done)
    }
}

fn describe_election(budget: &Budget) -> String {
    let (checks, laps) = (counted(budget.checks, "check"), counted(budget.laps, "lap"));
    let parameters = match budget.election {
        Election::FixedError => checks,
        Election::ConstantState => laps,
        Election::StateOptimal => format!("{} in a row", counted(budget.silences, "silence")),
        Election::Own(_) => return "your own".into(),
        Election::DoubleSafe | Election::Lean => format!("{checks} and {laps}"),
    };
    format!("{}, with {parameters}", budget.election.name())
}
