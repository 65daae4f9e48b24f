//! Traces as text.

pub mod raster;
pub mod summary;

use std::io::{self, IsTerminal, Write};

use unicode_width::UnicodeWidthStr;

use super::events::Finish;
use super::range::Rounds;
use super::subject::Subject;
use super::text::clip;
use super::verdict::Verdict;
use crate::cli::figures::{counted, grouped};

const USUAL_WIDTH: usize = 80;
const WIDTHS: (usize, usize) = (30, 1000);

/// The last lines of every trace: the result, the failed elections, and the seed.
pub fn conclude(
    subject: &Subject,
    finish: &Finish,
    verdict: &Verdict,
    screen: &mut Screen,
) -> io::Result<()> {
    let Verdict { outcome, details, mistake } = verdict;
    screen.say(&if details.is_empty() {
        outcome.clone()
    } else {
        format!("{outcome}: {details}")
    })?;
    if let Some(first) = finish.faults.first() {
        screen.say(&format!(
            "! {} failed. {} ended in round {} with {} winners: see `--rounds={}`.",
            counted(finish.fault_count, "election"),
            if finish.fault_count == 1 { "It" } else { "The first" },
            first.round,
            grouped(first.winners),
            Rounds::around(first.round, 60, 10),
        ))?;
    }
    mistake.iter().try_for_each(|mistake| screen.say(&format!("! {mistake}")))?;
    screen.say(&format!(
        "{}, {}, seed {} ({} engine)",
        counted(subject.nodes, "node"),
        counted(finish.rounds, "round"),
        subject.seed,
        subject.simulator.engine().name(),
    ))
}

/// Standard output, kept within its width.
pub struct Screen<'o> {
    out: &'o mut dyn Write,
    width: usize,
    is_terminal: bool,
}

impl<'o> Screen<'o> {
    pub fn new(out: &'o mut dyn Write) -> Self {
        let stated = std::env::var("COLUMNS").ok().and_then(|it| it.parse().ok());
        let measured = || terminal_size::terminal_size().map(|(width, _)| width.0.into());
        let width = stated.or_else(measured).unwrap_or(USUAL_WIDTH).clamp(WIDTHS.0, WIDTHS.1);
        Screen { out, width, is_terminal: io::stdout().is_terminal() }
    }

    fn blank(&mut self) -> io::Result<()> {
        writeln!(self.out)
    }

    /// One line, cut off at the edge.
    fn row(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{}", clip(text.trim_end(), self.width))
    }

    /// A paragraph.
    fn say(&mut self, text: &str) -> io::Result<()> {
        self.wrap(text.split(' '), " ")
    }

    fn list(&mut self, entries: impl IntoIterator<Item = String>) -> io::Result<()> {
        self.wrap(entries, "   ")
    }

    fn wrap(&mut self, parts: impl IntoIterator<Item: AsRef<str>>, gap: &str) -> io::Result<()> {
        let mut line = String::new();
        for part in parts {
            if !line.is_empty() && line.width() + part.as_ref().width() > self.width {
                self.row(&std::mem::take(&mut line))?;
            }
            line = line + part.as_ref() + gap;
        }
        self.row(&line)
    }
}
