//! Draws diagnostics. miette stands behind this module alone.

use std::io::{IsTerminal, Write};
use std::ops::Range;

use beepc_grammar::diagnostic::Diagnostic;
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource, Report,
    Severity,
};

use super::text::{Text, printable};

/// A line with more characters than this is shown only around its labels.
const LONG_LINE: usize = 120;
/// The characters that are then kept on either side of a label's start.
const MARGIN: usize = 40;

/// Prints a warning that is about no place in a file.
pub fn warn(warning: Diagnostic) {
    to_stderr(&render(None, &[warning]));
}

pub fn note(message: &str) {
    to_stderr(&format!("note: {}\n", printable(message)));
}

pub fn to_stderr(text: &str) {
    // With stderr gone, there is nowhere left to complain.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

pub fn render(text: Option<&Text>, diagnostics: &[Diagnostic]) -> String {
    let is_terminal = std::io::stderr().is_terminal();
    let has_colour =
        is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let mut theme =
        if has_colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    (theme.characters.error, theme.characters.warning) = ("error:".into(), "warning:".into());
    let handler =
        GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_links(false);
    let mut out = String::new();
    for diagnostic in diagnostics {
        let mut drawn = String::new();
        handler
            .render_report(&mut drawn, &*report(text, diagnostic))
            .expect("labels lie within the excerpt");
        out.push_str(drawn.trim_start());
    }
    out
}

fn report(text: Option<&Text>, diagnostic: &Diagnostic) -> Report {
    let content = text.map_or("", |text| &text.content);
    let placed = |(span, label): &(beepc_grammar::diagnostic::Span, String)| {
        span.range()
            .filter(|range| text.is_some() && content.get(range.clone()).is_some())
            .map(|range| (range, printable(label)))
    };
    let labels: Vec<(Range<usize>, String)> = diagnostic.labels.iter().filter_map(placed).collect();
    let message = match text {
        Some(text) if labels.is_empty() => format!("{}: {}", text.name, diagnostic.message),
        _ => diagnostic.message.clone(),
    };
    let (excerpt, labels) = excerpt(content, &labels);
    let mut report = MietteDiagnostic::new(printable(&message)).with_labels(labels);
    report.severity = Some(if diagnostic.is_error() { Severity::Error } else { Severity::Warning });
    report.help = diagnostic.help.as_deref().map(printable);
    Report::new(report).with_source_code(NamedSource::new(
        text.map_or(String::new(), |text| printable(&text.name)),
        excerpt,
    ))
}

/// A text with the same line numbers, in which no line is long, and the labels moved to match.
/// A label keeps to its first line.
fn excerpt(content: &str, labels: &[(Range<usize>, String)]) -> (String, Vec<LabeledSpan>) {
    let line_of =
        |offset: usize| content.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count();
    let label_lines: Vec<usize> = labels.iter().map(|(range, _)| line_of(range.start)).collect();
    let mut moved: Vec<Option<LabeledSpan>> = vec![None; labels.len()];
    let (mut excerpt, mut line_start) = (String::new(), 0);
    let shown = label_lines.iter().max().map_or(0, |last| last + 2);
    for (number, line) in content.split('\n').take(shown).enumerate() {
        if label_lines.iter().any(|line| line.abs_diff(number) <= 1) {
            let here: Vec<usize> =
                (0..labels.len()).filter(|&index| label_lines[index] == number).collect();
            let column =
                |offset: usize| line[..(offset - line_start).min(line.len())].chars().count();
            let starts: Vec<usize> =
                here.iter().map(|&index| column(labels[index].0.start)).collect();
            let clipped = ClippedLine::new(line, &starts);
            for (&index, &start) in here.iter().zip(&starts) {
                let (range, label) = &labels[index];
                let label = match clipped.is_cut_before(start) {
                    true => format!("{label} (column {})", start + 1).trim_start().to_owned(),
                    false => label.clone(),
                };
                let span = excerpt.len() + clipped.offset(start)
                    ..excerpt.len() + clipped.offset(column(range.end));
                let mark = if index == 0 {
                    LabeledSpan::new_primary_with_span
                } else {
                    LabeledSpan::new_with_span
                };
                moved[index] = Some(mark(Some(label).filter(|label| !label.is_empty()), span));
            }
            excerpt.push_str(&clipped.text);
        }
        excerpt.push('\n');
        line_start += line.len() + 1;
    }
    (excerpt, moved.into_iter().flatten().collect())
}

struct ClippedLine {
    text: String,
    /// For each character that is kept, its column in the whole line and its offset in `text`.
    kept: Vec<(usize, usize)>,
}

impl ClippedLine {
    fn new(line: &str, anchors: &[usize]) -> ClippedLine {
        let is_long = line.chars().nth(LONG_LINE).is_some();
        let anchors = if anchors.is_empty() { &[MARGIN] } else { anchors };
        let mut clipped = ClippedLine { text: String::new(), kept: Vec::new() };
        for (column, character) in line.chars().enumerate() {
            if !is_long || anchors.iter().any(|anchor| anchor.abs_diff(column) <= MARGIN) {
                clipped.kept.push((column, clipped.text.len()));
                clipped.text.push_str(&printable(character.encode_utf8(&mut [0; 4])));
            } else if column == 0 || clipped.kept.last().is_some_and(|(last, _)| last + 1 == column)
            {
                clipped.text.push('…');
            }
        }
        clipped
    }

    fn index(&self, column: usize) -> usize {
        self.kept.partition_point(|(kept, _)| *kept < column)
    }

    fn offset(&self, column: usize) -> usize {
        self.kept.get(self.index(column)).map_or(self.text.len(), |(_, offset)| *offset)
    }

    fn is_cut_before(&self, column: usize) -> bool {
        self.index(column) < column
    }
}
