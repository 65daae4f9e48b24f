//! Spells the command lines that repeat a row or replay a trial.

use beepc_compiler::inputs::Input;
use beepc_compiler::options::Options;

use super::{Part, Row};
use crate::cli::args::{CompileArgs, DEFAULT_MAX_STEPS, ProgramArgs};
use crate::cli::values;

/// The program as it was named.
pub fn program(args: &ProgramArgs) -> String {
    match (&args.formula, &args.program) {
        (Some(formula), _) => format!("-e {}", quoted(formula)),
        (None, path) => quoted(&path.clone().unwrap_or_default().to_string_lossy()),
    }
}

/// The inputs and the options but `--election`, in one order and spelling however they were typed.
pub fn arguments(program: &ProgramArgs, compile: &CompileArgs, inputs: &[Input]) -> String {
    fn flag(name: &str, value: Option<impl ToString>) -> Option<String> {
        Some(format!("--{name} {}", quoted(&value?.to_string())))
    }
    let default = Options::default();
    let options = [
        flag("format", program.format.map(|format| format.name())),
        flag("word", program.word.as_ref()),
        flag("space", program.space),
        flag("start", program.start.as_ref()),
        flag(
            "max-steps",
            Some(program.max_steps).filter(|&it| Ok(it) != values::positive(DEFAULT_MAX_STEPS)),
        ),
        flag(
            "epsilon",
            compile.epsilon.filter(|&it| it != default.epsilon).map(|it| format!("{it:?}")),
        ),
        flag("laps", compile.laps),
        flag("precision", compile.precision.filter(|&it| it != default.precision)),
        flag("min-nodes", compile.min_nodes.filter(|&it| it != default.min_nodes)),
        compile.no_optimize.then(|| "--no-optimize".into()),
    ];
    let inputs = inputs.iter().map(|input| quoted(&format!("{}={}", input.name, input.value)));
    inputs.chain(options.into_iter().flatten()).collect::<Vec<_>>().join(" ")
}

/// The program with its inputs and options, as a plot is headed.
pub fn title(args: &ProgramArgs, compile: &CompileArgs, inputs: &[Input]) -> String {
    format!("{} {}", program(args), arguments(args, compile, inputs)).trim_end().to_owned()
}

/// Quotes only what a shell would change, so that `@parity x=3` stays as users write it.
fn quoted(word: &str) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || "@=+-_.,/:".contains(it);
    match !word.is_empty() && !word.starts_with('=') && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

impl Row {
    /// What the rows of a sweep have in common.
    pub fn title(&self) -> String {
        format!("{} {}", self.setup.program, self.setup.arguments).trim_end().to_owned()
    }

    /// The `run` or `trace` that plays the first failing trial again.
    pub fn replay(&self, subcommand: &str) -> Option<String> {
        let failure = self.tally.first_failure?;
        Some(self.command(subcommand, failure.seed, failure.stopped_at))
    }

    /// The `trials` that gives this row alone.
    pub fn repeat(&self) -> String {
        let command = self.command("trials", self.seed, self.setup.max_rounds);
        let shard = if self.shard == Part::WHOLE {
            String::new()
        } else {
            format!(" --shard {}", self.shard)
        };
        format!("{command} --trials {}{shard}", self.setup.trials)
    }

    fn command(&self, subcommand: &str, seed: u64, max_rounds: Option<u64>) -> String {
        let usual = Options::default().election.name();
        let election = self.election.as_ref().filter(|&name| name != usual);
        let parts = [
            Some(format!("beepc {subcommand} {}", self.title())),
            election.map(|name| format!("--election {}", quoted(name))),
            Some(format!("-n {} --engine {} --seed {seed}", self.nodes, self.engine)),
            max_rounds.map(|rounds| format!("--max-rounds {rounds}")),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
