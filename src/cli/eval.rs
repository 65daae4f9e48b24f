//! `beepc eval`.

use beepc_compiler::source::Evaluation;
use beepc_grammar::diagnostic::Diagnostic;
use serde::Serialize;

use super::args::ProgramArgs;
use super::failure::{Result, Status};
use super::figures::{counted, grouped};
use super::output::{self, Named};
use super::{render, values};

/// Run a machine directly, with no network
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  beepc eval @gcd x=12 y=18
  beepc eval 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Limit the counters as this many nodes would [default: no limit, unless the program uses n]
    #[arg(short, value_name = "N", allow_negative_numbers = true, value_parser = values::nodes)]
    n: Option<u64>,

    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    outcome: &'static str,
    steps: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    counters: Option<Named<u128>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tape: Option<Option<String>>,
}

impl Args {
    pub fn execute(self) -> Result<Status> {
        let loaded = self.program.load()?;
        let evaluation = loaded.source.eval(&loaded.given, self.n, loaded.max_steps);
        let Evaluation { outcome, steps, nodes, counters, tape } =
            evaluation.map_err(|errors| loaded.failure(&errors))?;
        let report = Report { outcome, steps, counters: counters.map(Named), tape };
        if self.json {
            output::print_json(&report)?;
        } else {
            let mut facts: Vec<_> =
                nodes.map(|nodes| ("nodes", grouped(nodes))).into_iter().collect();
            facts.extend(
                report
                    .counters
                    .filter(|it| !it.0.is_empty())
                    .map(|counters| ("counters", counters.to_string())),
            );
            for tape in report.tape.into_iter().flatten().filter(|tape| !tape.is_empty()) {
                let marks = tape.chars().filter(|&symbol| symbol != '_').count();
                facts.extend([("tape", tape), ("marks", grouped(marks as u64))]);
            }
            facts.push(("steps", grouped(steps)));
            output::print_facts(outcome, &facts)?;
        }
        if outcome == "limit" {
            render::warn(
                Diagnostic::warning(format!("stopped after {}", counted(steps, "step")))
                    .help("raise the limit with `--max-steps`"),
            );
        }
        Ok(Status::of_outcome(outcome))
    }
}
