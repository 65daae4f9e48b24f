use std::fmt;

use beepc_grammar::diagnostic::Diagnostic;

/// What is wrong with a program, an option or an input. It displays one fault to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(super) fn new(message: impl Into<String>) -> Error {
        Error(message.into())
    }

    /// Gives each fault its line and column in the text.
    pub(super) fn within(text: &str, faults: &[Diagnostic]) -> Error {
        let describe = |fault: &Diagnostic| {
            let before = fault.labels.first().and_then(|(span, _)| text.get(..span.start()?));
            let place = before.map(|before| {
                let column =
                    before.chars().rev().take_while(|&character| character != '\n').count();
                format!("{}:{}: ", before.matches('\n').count() + 1, column + 1)
            });
            let help = fault.help.as_ref().map(|help| format!(" ({help})"));
            format!("{}{}{}", place.unwrap_or_default(), fault.message, help.unwrap_or_default())
        };
        Error(faults.iter().map(describe).collect::<Vec<_>>().join("\n"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
