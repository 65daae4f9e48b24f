//! `beepc trace`: one run in detail.

mod events;
mod jsonl;
mod progress;
mod range;
mod report;
mod sites;
mod source;
mod subject;
mod terminal;
mod text;
mod tracer;
mod turing;
mod verdict;
mod watch;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use beepc_grammar::diagnostic::Diagnostic;
use serde_json::json;

use self::events::Finish;
use self::range::Rounds;
use self::subject::Subject;
use self::terminal::Screen;
use self::verdict::Verdict;
use super::args::{CompileArgs, ProgramArgs, RunLimits, SimulationArgs};
use super::failure::{Failure, Result, Status};
use super::figures::counted;
use super::load::Loaded;
use super::output;
use super::{render, values};

/// Rounds past the last one shown, from which its operation may take its name.
const LOOKAHEAD: u64 = 100;
/// How far an imported machine is followed once it is known not to halt.
const ENDLESS_ROUNDS: u64 = 1_000_000;

/// Show one run in detail: in the terminal, as an interactive report, or as JSON lines
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  beepc trace @election -n 8
  beepc trace @greater x=3 y=2 --summary
  beepc trace @parity x=3 --seed 7 --rounds 300..500
  beepc trace @beaver-3 -n 12 -o report.html")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Nodes, up to 1e12 [default: 16, or the fewest that hold the inputs]
    #[arg(short, value_name = "N", allow_negative_numbers = true, value_parser = values::nodes)]
    n: Option<u64>,

    /// Write FILE.html, a report for a browser, or FILE.jsonl, with one object for each round
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Show these rounds, such as `100..300` or `5000..`; a report keeps them in full detail
    #[arg(long, value_name = "FIRST..LAST")]
    rounds: Option<Rounds>,

    /// Print one line for each operation
    #[arg(long, conflicts_with_all = ["output", "json"])]
    summary: bool,

    /// Print one JSON object for each round or, with -o, one for the result
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    compile: CompileArgs,

    #[command(flatten)]
    simulation: SimulationArgs,

    #[command(flatten)]
    limits: RunLimits,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Raster,
    Summary,
    Lines,
    Report,
}

impl Args {
    pub fn execute(self) -> Result<Status> {
        let (form, options) = (self.form()?, self.compile.options()?);
        let mut loaded = self.program.load()?;
        loaded.fit(self.n)?;
        if form == Form::Report {
            loaded.make_readable();
        }
        let compiled = loaded.compile(&options)?;
        let job = loaded.job(compiled, self.n)?;
        let title = self.title(&loaded);
        let subject = Subject::new(title, &loaded, &job, &self, self.max_rounds(form, &loaded))?;
        job.long_wait(subject.max_rounds).into_iter().for_each(render::warn);

        let (finish, verdict) = write(self.file(), |out| self.trace(form, &subject, out))?;
        if self.rounds.is_some_and(|asked| asked.first > finish.rounds) {
            let length = counted(finish.rounds, "round");
            render::warn(Diagnostic::warning(format!(
                "`--rounds` starts after the run, which has {length}"
            )));
        }
        match (self.file(), form) {
            (None, Form::Lines) => Ok(()),
            (Some(_), _) if self.json => output::print_json(&json!({
                "outcome": verdict.outcome,
                "n": subject.nodes,
                "rounds": finish.rounds,
                "seed": subject.seed,
                "engine": subject.simulator.engine().name(),
            })),
            _ => output::write(None, |out| {
                terminal::conclude(&subject, &finish, &verdict, &mut Screen::new(out))
            }),
        }?;
        Ok(Status::Done)
    }

    fn trace(
        &self,
        form: Form,
        subject: &Subject,
        out: &mut dyn Write,
    ) -> io::Result<(Finish, Verdict)> {
        let finish = match form {
            Form::Raster => terminal::raster::show(subject, self.rounds, &mut Screen::new(out))?,
            Form::Summary => terminal::summary::show(subject, self.rounds, &mut Screen::new(out))?,
            Form::Lines => jsonl::write(subject, self.rounds.unwrap_or(Rounds::ALL), out)?,
            Form::Report => {
                let report = report::make(subject, self.rounds);
                out.write_all(report.html.as_bytes())?;
                report.omissions.iter().for_each(|omission| render::note(omission));
                return Ok((report.finish, report.verdict));
            }
        };
        let verdict = Verdict::of(subject, &finish);
        Ok((finish, verdict))
    }

    /// A trace plays no further than it has a use for.
    fn max_rounds(&self, form: Form, loaded: &Loaded) -> u64 {
        // A range with no end overflows here, and so sets no limit.
        let asked = self.rounds.and_then(|rounds| rounds.last.checked_add(LOOKAHEAD));
        let useful = match (form, self.file(), asked) {
            // No result is printed after these lines.
            (Form::Lines, None, Some(asked)) => asked,
            _ if loaded.is_endless => asked.unwrap_or(0).max(ENDLESS_ROUNDS),
            _ => u64::MAX,
        };
        useful.min(self.limits.max_rounds)
    }

    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != Path::new("-"))
    }

    fn form(&self) -> Result<Form> {
        let Some(path) = self.file() else {
            return Ok(match self {
                _ if self.json || self.output.is_some() => Form::Lines,
                _ if self.summary => Form::Summary,
                _ => Form::Raster,
            });
        };
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("html" | "htm") => Ok(Form::Report),
            Some("jsonl") => Ok(Form::Lines),
            _ => Err(Failure::usage(format!(
                "the name after `-o` must end in .html or .jsonl, and is {}",
                path.display()
            ))),
        }
    }

    /// The program with its inputs. A report may be passed on, so a file's folder is left out.
    fn title(&self, loaded: &Loaded) -> String {
        let argument = self.program.program.as_ref().filter(|&it| it != "-");
        let file = argument.and_then(|it| Path::new(it).file_name());
        let file = file.map_or((&loaded.text.name).into(), |it| it.to_string_lossy());
        let mut parts = vec![self.program.formula.clone().unwrap_or_else(|| file.into())];
        parts.extend(loaded.given.iter().map(|(name, value)| format!("{name}={value}")));
        parts.extend(self.program.word.iter().map(|word| format!("--word {word}")));
        parts.join("  ")
    }
}

/// [`output::write`], for a writer that has a result.
fn write<T>(path: Option<&Path>, fill: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
    let mut result = None;
    output::write(path, |out| fill(out).map(|it| result = Some(it)))?;
    Ok(result.expect("the output was filled"))
}
