//! How a command ends.

use beepc_compiler::program::is_decision;
use beepc_grammar::diagnostic::Diagnostic;

use super::render;
use super::text::Text;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    BadInput = 1,
    BadUsage = 2,
    NoDecision = 3,
}

impl Status {
    pub fn of_outcome(outcome: &str) -> Status {
        if is_decision(outcome) { Status::Done } else { Status::NoDecision }
    }
}

/// A message that is ready to print, and the exit status that goes with it.
#[derive(Debug)]
pub struct Failure {
    message: String,
    status: Status,
}

impl Failure {
    /// Errors that point into a text, or are about it as a whole.
    pub fn within(text: &Text, errors: &[Diagnostic]) -> Failure {
        Failure { message: render::render(Some(text), errors), status: Status::BadInput }
    }

    pub fn usage(message: impl Into<String>) -> Failure {
        Failure { status: Status::BadUsage, ..Diagnostic::error(message).into() }
    }

    /// Whoever was reading the output has left, as `head` does.
    pub fn reader_left() -> Failure {
        Failure { message: String::new(), status: Status::Done }
    }

    pub fn report(self) -> Status {
        render::to_stderr(&self.message);
        self.status
    }
}

impl From<Vec<Diagnostic>> for Failure {
    fn from(errors: Vec<Diagnostic>) -> Failure {
        Failure { message: render::render(None, &errors), status: Status::BadInput }
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Failure {
        vec![error].into()
    }
}

impl From<beepc_runtime::engine::TooManyNodes> for Failure {
    fn from(refusal: beepc_runtime::engine::TooManyNodes) -> Failure {
        Diagnostic::error(refusal.to_string())
            .help("use fewer nodes; `--engine auto` picks the engine that holds the most")
            .into()
    }
}
