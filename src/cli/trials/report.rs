//! Sends rows where the options say.

use super::record::Record;
use super::{Row, csv, summary};
use crate::cli::failure::{Result, Status};
use crate::cli::figures::counted;
use crate::cli::output;
use crate::cli::plot::{Plot, PlotArgs, Point};
use crate::cli::sweep;

#[derive(clap::Args)]
pub struct ReportArgs {
    /// Print one JSON object for each n and election
    #[arg(long)]
    json: bool,

    /// Print one line of CSV for each n and election
    #[arg(long, conflicts_with = "json")]
    csv: bool,

    #[command(flatten)]
    plot: PlotArgs,
}

pub struct Report<'a> {
    args: &'a ReportArgs,
    rows: Vec<Row>,
}

impl ReportArgs {
    pub fn start(&self) -> Result<Report<'_>> {
        self.plot.check()?;
        Ok(Report { args: self, rows: Vec::new() })
    }
}

impl Report<'_> {
    /// JSON and CSV are printed at once, so that a sweep that is cut short keeps its finished rows.
    pub fn add(&mut self, row: Row) -> Result<()> {
        let [at_least, _] = row.error_interval();
        if row.tally.stopped == 0 && row.error_bound.is_some_and(|bound| bound < at_least) {
            sweep::warn_of_broken_promise(row.nodes);
        }
        if self.args.json {
            output::print_json(&Record::of(&row))?;
        } else if self.args.csv {
            output::write(None, |out| csv::write(&row, self.rows.is_empty(), out))?;
        }
        self.rows.push(row);
        Ok(())
    }

    pub fn finish(self) -> Result<Status> {
        // Neither a full disk nor a reader that has left should cost the other result.
        let saved = self.args.plot.save(|| plot(&self.rows));
        let printed =
            if self.args.json || self.args.csv { Ok(()) } else { summary::print(&self.rows) };
        saved.and(printed).map(|()| Status::Done)
    }
}

fn plot(rows: &[Row]) -> Plot {
    let mut method = format!("{} for each point", counted(rows[0].setup.trials, "trial"));
    if rows.iter().any(|row| row.tally.stopped > 0) {
        method += "; runs stopped at a limit count as errors, and with the rounds that they played";
    }
    // Where most runs were stopped, the figures say more about the limit than about the protocol.
    let is_telling = |row: &&Row| 2 * row.tally.stopped <= row.tally.trials;
    if !rows.iter().all(|row| is_telling(&row)) {
        method += "; points where most were stopped are left out";
    }
    let mut plot = Plot::new(rows[0].title(), method);
    for row in rows.iter().filter(is_telling) {
        let (Some(rounds), Some(error)) = (row.tally.rounds.summary(), row.error_rate()) else {
            continue;
        };
        let point = Point {
            nodes: row.nodes,
            rounds: Some(rounds.mean),
            rounds_range: Some([rounds.min as f64, rounds.p99 as f64]),
            error,
            error_interval: Some(row.error_interval()),
            bound: row.error_bound,
        };
        plot.add(row.election.as_deref().unwrap_or_default(), point);
    }
    plot
}
