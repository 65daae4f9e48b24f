//! The commands, one to a module, and what they share.

mod args;
mod bound;
mod check;
mod compile;
mod eval;
mod examples;
mod failure;
mod figures;
mod load;
mod manual;
mod merge;
mod output;
mod plot;
mod progress;
mod render;
mod run;
mod sweep;
mod text;
mod trace;
mod trials;
mod values;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::{Result, Status};

const EXAMPLES: &str = "\
Examples:
  beepc run -e 'x * y == n' x=7 y=13 -n 91      Decide a formula on 91 nodes
  beepc run @power-of-two x=32                  Run a bundled Turing machine
  beepc run machine.jff --word abba             Run a machine from JFLAP
  beepc trace @parity x=3 -o report.html        Watch a run in a browser
  beepc trials @election -n 2,16 --trials 1e4   Measure a protocol
  beepc verify @election -n 4                   Find its exact error

Exit status: 0 done (a `reject` too), 1 bad program or input, 2 bad usage, 3 no decision.";

/// Compiles Turing machines and counter machines to beeping-model protocols, and runs them on
/// simulated nodes.
#[derive(Parser)]
#[command(name = "beepc", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Eval(eval::Args),
    Compile(compile::Args),
    Check(check::Args),
    Trace(trace::Args),
    Trials(trials::Args),
    Merge(merge::Args),
    Verify(verify::Args),
    Bound(bound::Args),
    Examples(examples::Args),
    Completions(manual::Completions),
    Man(manual::Man),
}

pub fn main() -> ExitCode {
    let result: Result<Status> = match Cli::parse().command {
        Command::Run(args) => args.execute(),
        Command::Eval(args) => args.execute(),
        Command::Compile(args) => args.execute(),
        Command::Check(args) => args.execute(),
        Command::Trace(args) => args.execute(),
        Command::Trials(args) => args.execute(),
        Command::Merge(args) => args.execute(),
        Command::Verify(args) => args.execute(),
        Command::Bound(args) => args.execute(),
        Command::Examples(args) => args.execute(),
        Command::Completions(args) => args.execute(),
        Command::Man(args) => args.execute(),
    };
    ExitCode::from(result.unwrap_or_else(failure::Failure::report) as u8)
}
