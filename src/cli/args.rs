//! The groups of arguments that several commands take.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use beepc_compiler::options::{Election, MAX_LAPS, Options};
use beepc_compiler::own_election;
use beepc_grammar::diagnostic::{Diagnostic, nearest};
use beepc_grammar::import::Format;
use beepc_grammar::tm::Space;
use beepc_runtime::engine::Engine;
use beepc_runtime::trials::Seeds;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::failure::{Failure, Result};
use super::text::Text;
use super::{render, values};

pub const DEFAULT_MAX_STEPS: &str = "1e8";

/// For exact analysis, the most rounds of the run with faultless elections that tells what is right.
pub const EXACT_REFERENCE_ROUNDS: u64 = 10_000_000;

/// Which program, on which inputs.
#[derive(clap::Args, Clone, Debug)]
pub struct ProgramArgs {
    /// A file, `-` for standard input, `@name` for a bundled example, or a bbchallenge line
    #[arg(required_unless_present = "formula")]
    pub program: Option<OsString>,

    /// The program's inputs
    #[arg(value_name = "NAME=VALUE")]
    pub inputs: Vec<String>,

    /// In place of PROGRAM: accept when this formula holds
    #[arg(short = 'e', value_name = "FORMULA", allow_hyphen_values = true)]
    pub formula: Option<String>,

    /// The file's format [default: told from its content]
    #[arg(long, conflicts_with = "formula", ignore_case = true, value_parser = one_of(Format::ALL, Format::name))]
    pub format: Option<Format>,

    /// What the first work tape holds at the start
    #[arg(long, value_name = "W", allow_hyphen_values = true, help_heading = "Turing machines")]
    pub word: Option<String>,

    /// The room on each tape, such as `40` or `3 log n + 2`
    #[arg(long, value_name = "S", value_parser = values::space, help_heading = "Turing machines")]
    pub space: Option<Space>,

    /// The initial state
    #[arg(long, value_name = "STATE", help_heading = "Turing machines")]
    pub start: Option<String>,

    /// The most steps of a direct evaluation
    #[arg(long, value_name = "S", default_value = DEFAULT_MAX_STEPS, value_parser = values::positive, help_heading = "Turing machines")]
    pub max_steps: u64,
}

/// How to compile it.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Compiling")]
pub struct CompileArgs {
    /// The bound on the error of a whole run, above 0 and at most 1/2 [default: 1e-6]
    #[arg(long, value_name = "E", allow_negative_numbers = true, value_parser = values::epsilon)]
    pub epsilon: Option<f64>,

    /// double-safe (the default), fixed-error, constant-state, state-optimal, lean, or FILE.beep
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = ElectionChoice::parse)]
    pub election: Vec<ElectionChoice>,

    /// Laps of the timer [default: what the proof needs; 2 for a protocol]
    #[arg(long, value_name = "L", value_parser = values::within(1..=MAX_LAPS))]
    pub laps: Option<u32>,

    /// For state-optimal, the paper's q [default: 2]
    #[arg(long, value_name = "Q", value_parser = values::within(2..=u32::MAX))]
    pub precision: Option<u32>,

    /// For state-optimal, the fewest nodes that the network may have [default: 1]
    #[arg(long, value_name = "M", value_parser = values::within(1..=u32::MAX))]
    pub min_nodes: Option<u32>,

    /// Use the paper's plain construction
    #[arg(long)]
    pub no_optimize: bool,
}

#[derive(Clone, Debug)]
pub enum ElectionChoice {
    Library(Election),
    File(PathBuf),
}

impl ElectionChoice {
    fn parse(text: &str) -> std::result::Result<ElectionChoice, String> {
        let names = Election::LIBRARY.map(|election| election.name());
        match Election::LIBRARY.into_iter().find(|election| election.name() == text) {
            Some(election) => Ok(ElectionChoice::Library(election)),
            None if text.contains(['.', '/']) || Path::new(text).is_file() => {
                Ok(ElectionChoice::File(text.into()))
            }
            None => Err(match nearest(text, names) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("the elections are {}, or a `.beep` file", names.join(", ")),
            }),
        }
    }

    /// As `--election` takes it.
    pub fn name(&self) -> String {
        match self {
            ElectionChoice::Library(election) => election.name().into(),
            ElectionChoice::File(path) => path.display().to_string(),
        }
    }

    fn load(&self) -> Result<Election> {
        match self {
            ElectionChoice::Library(election) => Ok(election.clone()),
            ElectionChoice::File(path) => {
                let text = Text::read(path)?;
                own_election::read(&text.content).map_err(|errors| Failure::within(&text, &errors))
            }
        }
    }
}

impl CompileArgs {
    /// The options, for a command that takes one election.
    pub fn options(&self) -> Result<Options> {
        match &self.options_by_election()?[..] {
            [(_, options)] => Ok(options.clone()),
            _ => Err(Failure::usage(
                "this command takes one election; `trials` and `verify` compare several",
            )),
        }
    }

    /// The options for each election that was named, with its name.
    pub fn options_by_election(&self) -> Result<Vec<(String, Options)>> {
        let default = Options::default();
        let usual = [ElectionChoice::Library(default.election.clone())];
        let with = |choice: &ElectionChoice| {
            let options = Options {
                epsilon: self.epsilon.unwrap_or(default.epsilon),
                election: choice.load()?,
                laps: self.laps,
                precision: self.precision.unwrap_or(default.precision),
                min_nodes: self.min_nodes.unwrap_or(default.min_nodes),
                optimize: !self.no_optimize,
            };
            Ok((choice.name(), options))
        };
        let chosen = if self.election.is_empty() { &usual[..] } else { &self.election };
        let all: Vec<(String, Options)> = chosen.iter().map(with).collect::<Result<_>>()?;
        let reads_them = all
            .iter()
            .any(|(_, it)| matches!(it.election, Election::StateOptimal | Election::Own(_)));
        if (self.precision.is_some() || self.min_nodes.is_some()) && !reads_them {
            render::warn(Diagnostic::warning(
                "`--precision` and `--min-nodes` are for `--election state-optimal`",
            ));
        }
        Ok(all)
    }
}

/// How to simulate it.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Simulating")]
pub struct SimulationArgs {
    /// The same seed gives the same run [default: random]
    #[arg(long, value_name = "S", value_parser = values::within(0..=u64::MAX))]
    pub seed: Option<u64>,

    /// How the nodes are simulated
    #[arg(long, value_name = "E", default_value = "auto", value_parser = one_of(EngineChoice::ALL, EngineChoice::name))]
    pub engine: EngineChoice,
}

impl SimulationArgs {
    /// The seed that was given, or else a new random one at each call.
    pub fn seed(&self) -> u64 {
        self.seed.unwrap_or_else(|| rand::random_range(0..Seeds::LIMIT))
    }
}

/// What a single run may take.
#[derive(clap::Args, Clone, Debug)]
pub struct RunLimits {
    /// Stop after this many rounds
    #[arg(long, value_name = "R", default_value = "1e10", value_parser = values::positive)]
    pub max_rounds: u64,

    /// A run takes one thread, which keeps within any limit.
    #[arg(long, hide = true, value_parser = values::positive)]
    threads: Option<u64>,
}

/// `None` for `auto`.
#[derive(Clone, Copy, Debug)]
pub struct EngineChoice(pub Option<Engine>);

impl EngineChoice {
    const ALL: [EngineChoice; 4] = [
        Self(None),
        Self(Some(Engine::Nodes)),
        Self(Some(Engine::Bits)),
        Self(Some(Engine::Counts)),
    ];

    pub fn name(self) -> &'static str {
        self.0.map_or("auto", Engine::name)
    }
}

fn one_of<T, const N: usize>(
    all: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    let named = move |text: String| {
        all.into_iter()
            .find(|&it| name(it).eq_ignore_ascii_case(&text))
            .expect("clap lets only these through")
    };
    PossibleValuesParser::new(all.map(name)).map(named)
}
