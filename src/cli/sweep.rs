//! What `trials` and `verify` share: both judge a program for each election and n.

use beepc_compiler::judge::{Judge, Standard};
use beepc_grammar::diagnostic::Diagnostic;

use super::args::{CompileArgs, ProgramArgs};
use super::failure::Result;
use super::figures::{counted, grouped};
use super::load::Job;
use super::render;

/// A job for each election and n, with the election's name if the program holds one.
pub fn jobs(
    program: &ProgramArgs,
    compile: &CompileArgs,
    sizes: &[u64],
) -> Result<Vec<(Option<String>, Job)>> {
    let mut loaded = program.load()?;
    let sizes = sizes.iter().copied().map(Some).chain(sizes.is_empty().then_some(None));
    let mut jobs = Vec::new();
    for (election, options) in compile.options_by_election()? {
        let mut at_sizes: Vec<Job> = Vec::new();
        for nodes in sizes.clone() {
            at_sizes.push(match at_sizes.last().filter(|_| !loaded.needs_measuring) {
                Some(last) => loaded.job(last.compiled.clone(), nodes)?,
                None => loaded.prepare(&options, nodes)?,
            });
        }
        let budget = at_sizes[0].compiled.budget.as_ref();
        if let Some(Err(reason)) = budget.map(|budget| &budget.promise) {
            render::note(&format!("no proved bound with {election}: {reason}"));
        }
        if budget.is_none() && at_sizes[0].compiled.program.promise.is_some() {
            render::note(
                "the bound shown as proved is the file's own `error` line, taken on trust",
            );
        }
        let name = budget.is_some().then_some(election);
        jobs.extend(at_sizes.into_iter().map(|job| (name.clone(), job)));
    }
    Ok(jobs)
}

pub fn warn_of_broken_promise(nodes: u64) {
    render::warn(Diagnostic::warning(format!(
        "at n = {}, the error found is above the bound that the protocol states",
        grouped(nodes)
    )));
}

/// The refusal to judge a machine whose right result was not found.
pub fn no_reference(nodes: u64, allowed: u64) -> Diagnostic {
    let error = Diagnostic::error(format!(
        "at n = {}, even a run with faultless elections does not finish within {}, so there is \
         no right result to judge by",
        grouped(nodes),
        counted(allowed, "round")
    ));
    error.help("`beepc eval` tells whether the machine halts; if it does, raise `--max-rounds`")
}

/// Why an error may mean less than it seems to.
pub fn caveat(job: &Job, judge: &Judge) -> Option<Diagnostic> {
    let (program, nodes) = (&job.compiled.program, job.start.nodes);
    let overflows = |ending| program.read(nodes, ending).outcome == "overflow";
    let (warning, help) = match &judge.standard {
        Standard::Unstated => (
            "the protocol does not say what is correct, so only an unfinished run is an error"
                .into(),
            "say it in a line `correct when …`",
        ),
        Standard::Faultless { ending, .. } if overflows(ending) => (
            format!("at n = {} the machine overflows, so that counts as correct", grouped(nodes)),
            "give it more nodes, `max` or `--space`",
        ),
        Standard::Unfinished => (
            format!("at n = {} the machine does not halt, so no run is correct", grouped(nodes)),
            "`beepc eval` runs it directly",
        ),
        _ => return None,
    };
    Some(Diagnostic::warning(warning).help(help))
}
