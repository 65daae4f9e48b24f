//! Writes results: to a file or to stdout, as JSON or laid out for people.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use beepc_grammar::diagnostic::Diagnostic;
use serde::{Serialize, Serializer};

use super::failure::{Failure, Result};
use super::text::printable;

/// Writes to the file, or with none or `-` to stdout. A failure leaves an existing file as it was.
pub fn write(
    path: Option<&Path>,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let path = path.filter(|&path| path != Path::new("-"));
    let buffered = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        fill(&mut out).and_then(|()| out.flush())
    };
    let written = match path {
        None => buffered(&mut io::stdout().lock()),
        Some(path) => replace(path, buffered),
    };
    written.map_err(|cause| match (cause.kind(), path) {
        (io::ErrorKind::BrokenPipe, _) => Failure::reader_left(),
        (_, None) => Diagnostic::error(format!("cannot write the output: {cause}")).into(),
        (_, Some(path)) => {
            Diagnostic::error(format!("cannot write {}: {cause}", path.display())).into()
        }
    })
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, and has no content to keep.
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        return fill(&mut File::create(path)?);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // An interrupted command leaves the draft behind, so its name says what it is.
    let name = format!(
        "{}.",
        target
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .chars()
            .take(50)
            .collect::<String>()
    );
    let mut draft = tempfile::Builder::new()
        .prefix(&name)
        .suffix(".partial")
        .make_in(folder, |name| File::create_new(name))?;
    fill(draft.as_file_mut())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}

pub fn print(text: impl Display) -> Result<()> {
    write(None, |out| write!(out, "{text}"))
}

/// One object, on one line.
pub fn print_json(object: &impl Serialize) -> Result<()> {
    write(None, |out| {
        serde_json::to_writer(&mut *out, object)?;
        writeln!(out)
    })
}

/// A headline, and under it a label and a value on each line.
pub fn print_facts(headline: &str, facts: &[(&str, String)]) -> Result<()> {
    let width = facts.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    write(None, |out| {
        writeln!(out, "{}", printable(headline))?;
        facts
            .iter()
            .try_for_each(|(label, value)| writeln!(out, "  {label:width$}  {}", printable(value)))
    })
}

pub fn print_lines(lines: &[String]) -> Result<()> {
    write(None, |out| lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line))))
}

/// A heading, and what a row has to show under it.
pub type Column<Row> = (&'static str, fn(&Row) -> Option<String>);

/// The lines of a table, without the columns in which no row has anything.
pub fn table<Row>(columns: &[Column<Row>], rows: &[Row]) -> Vec<String> {
    let used = columns.iter().filter(|(_, cell)| rows.iter().any(|row| cell(row).is_some()));
    let used: Vec<_> = used.collect();
    let cells = |row| used.iter().map(|(_, cell)| cell(row).unwrap_or("-".into())).collect();
    let mut table = vec![used.iter().map(|(heading, _)| heading.to_string()).collect()];
    table.extend(rows.iter().map(cells));
    aligned(&table)
}

/// Aligns each column to the right.
pub fn aligned(table: &[Vec<String>]) -> Vec<String> {
    let width =
        |column: usize| table.iter().map(|cells| cells[column].chars().count()).fold(0, usize::max);
    let widths: Vec<usize> = (0..table[0].len()).map(width).collect();
    let line = |cells: &Vec<String>| {
        let padded = cells.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}"));
        padded.collect::<Vec<_>>().join("  ")
    };
    table.iter().map(line).collect()
}

/// Names with values, which JSON shows as an object in the same order.
#[derive(Clone, Debug, Default)]
pub struct Named<T>(pub Vec<(String, T)>);

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<T: Display> Display for Named<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let pairs: Vec<String> =
            self.0.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        f.write_str(&if pairs.is_empty() { "none".into() } else { pairs.join(", ") })
    }
}
