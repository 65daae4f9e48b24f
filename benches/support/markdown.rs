//! Tables of figures, and their places in a page.

use std::fmt;

pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new(headings: &[&str]) -> Table {
        let rule = vec!["---".into(); headings.len()];
        Table(vec![headings.iter().map(|&heading| heading.into()).collect(), rule])
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.0.push(cells.into_iter().collect());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|row| writeln!(out, "| {} |", row.join(" | ")))
    }
}

/// Puts a table between the page's `<!-- table: NAME -->` and the next `<!-- end -->`.
pub fn replace(page: &mut String, name: &str, table: &Table) {
    let marker = format!("<!-- table: {name} -->");
    let start = page.find(&marker).expect("the page has a place for each table") + marker.len();
    let end = start + page[start..].find("<!-- end -->").expect("each place has an end");
    page.replace_range(start..end, &format!("\n\n{table}\n"));
}

/// A number of at least 0.01, to three significant digits.
pub fn figure(value: f64) -> String {
    match value.log10().floor() as i32 {
        ..=0 => format!("{value:.2}"),
        1 => format!("{value:.1}"),
        power => {
            let unit = 10u64.pow(power as u32 - 2);
            grouped((value / unit as f64).round() as u64 * unit)
        }
    }
}

pub fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
