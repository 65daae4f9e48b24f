//! The `--plot` option.

use std::path::{Path, PathBuf};

use beepc_grammar::diagnostic::Diagnostic;

use super::Plot;
use crate::cli::failure::Result;
use crate::cli::output;

#[derive(clap::Args)]
pub struct PlotArgs {
    /// Draw rounds and error against n
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
}

impl PlotArgs {
    /// Finds a mistyped folder before the work, which may take hours.
    pub fn check(&self) -> Result<()> {
        let folder = self.plot.as_deref().and_then(Path::parent);
        match folder.filter(|it| !it.as_os_str().is_empty() && !it.is_dir()) {
            Some(folder) => Err(Diagnostic::error(format!(
                "cannot write the plot: there is no folder {}",
                folder.display()
            ))
            .into()),
            None => Ok(()),
        }
    }

    /// Draws and writes the plot, if one was asked for.
    pub fn save(&self, plot: impl FnOnce() -> Plot) -> Result<()> {
        let write = |path| output::write(Some(path), |out| out.write_all(plot().svg().as_bytes()));
        self.plot.as_deref().map_or(Ok(()), write)
    }
}

fn svg_path(text: &str) -> std::result::Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    match path.extension().is_some_and(|it| it.eq_ignore_ascii_case("svg")) {
        true => Ok(path),
        false => Err(
            "a plot is SVG, so its name must end in `.svg`; `rsvg-convert` turns that into PDF or PNG",
        ),
    }
}
