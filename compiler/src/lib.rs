//! The compiler inside [beepc](https://docs.rs/beepc). Each stage is a module:
//!
//! ```text
//! turing ──minsky──▶ counter ──coordinator──▶ node (.beep) ──lower──▶ Program
//! ```
//!
//! Nothing on that path sees n.
//!
//! This crate is a part of beepc's implementation and has no public interface. Use `beepc`.

#![doc(hidden)]

pub mod budget;
mod coordinator;
pub mod counter;
pub mod inputs;
pub mod library;
pub mod listing;
mod names;
mod node;
pub mod options;
pub mod own_election;
pub mod pipeline;
pub mod program;
pub mod source;
pub mod tape;
pub mod turing;

use beepc_grammar::diagnostic::Diagnostic;
use beepc_grammar::limits;

/// The result of a check: a value with its warnings, or the errors and warnings together.
pub type Checked<T> = Result<(T, Vec<Diagnostic>), Vec<Diagnostic>>;

/// Collects a check's findings, each once and up to a limit.
#[derive(Default)]
struct Findings {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Findings {
    fn add(&mut self, finding: Diagnostic) {
        let list = if finding.is_error() { &mut self.errors } else { &mut self.warnings };
        let repeats =
            |old: &Diagnostic| old.message == finding.message && place(old) == place(&finding);
        if list.len() < limits::ERRORS && !list.iter().any(repeats) {
            list.push(finding);
        }
    }

    /// Whether more errors would be dropped, and so are not worth the search for a suggestion.
    fn is_full(&self) -> bool {
        self.errors.len() == limits::ERRORS
    }

    fn has_room_for(&self, finding: &Diagnostic) -> bool {
        if finding.is_error() { &self.errors } else { &self.warnings }.len() < limits::ERRORS
    }

    fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Drops the warnings if there are errors, which often cause them.
    fn finish<T>(mut self, value: T) -> Checked<T> {
        self.errors.sort_by_key(place);
        self.warnings.sort_by_key(place);
        if self.has_errors() { Err(self.errors) } else { Ok((value, self.warnings)) }
    }
}

fn place(diagnostic: &Diagnostic) -> Option<usize> {
    diagnostic.labels.first().and_then(|(span, _)| span.start())
}
