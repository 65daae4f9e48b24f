//! `beepc examples`, and the programs that `@name` stands for.

use beepc_compiler::library;
use beepc_grammar::diagnostic::{Diagnostic, clip};
use beepc_grammar::import::Format;
use serde::Serialize;

use super::failure::{Result, Status};
use super::output;

macro_rules! bundle {
    ($($format:ident $extension:literal: $($name:literal)*;)*) => {
        &[$($(Example {
            name: $name,
            format: Format::$format,
            text: include_str!(concat!("../../examples/", $name, ".", $extension)),
        },)*)*]
    };
}

const EXAMPLES: &[Example] = bundle! {
    Cm "cm": "parity" "greater" "divides" "majority" "gcd" "square" "prime";
    Tm "tm": "sixes" "power-of-two" "binary-length" "beaver-2" "beaver-3" "beaver-2x3" "beaver-4";
    Beep "beep": "election" "loneliness" "size-estimate" "roll-call";
};

pub struct Example {
    name: &'static str,
    pub format: Format,
    pub text: &'static str,
}

/// List the bundled programs, or print one
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  beepc examples
  beepc examples prime > mine.cm
  beepc examples fixed_error")]
pub struct Args {
    /// An example, or a file of the `.beep` library
    name: Option<String>,

    /// Print each as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Entry {
    name: &'static str,
    format: &'static str,
    summary: &'static str,
    text: &'static str,
}

pub fn find(name: &str) -> Result<&'static Example> {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    EXAMPLES.iter().find(|example| example.name == stem).ok_or_else(|| {
        let error = Diagnostic::error(format!("there is no example `{}`", clip(name)))
            .help("`beepc examples` lists them");
        error.suggest(name, EXAMPLES.iter().map(|example| example.name)).into()
    })
}

impl Args {
    pub fn execute(self) -> Result<Status> {
        let entries: Vec<Entry> =
            match self.name.as_deref().map(|name| name.trim_start_matches('@')) {
                None => EXAMPLES.iter().map(Entry::of).collect(),
                Some(wanted) => {
                    match library::FILES.iter().find(|(name, _)| *name == wanted.replace('-', "_"))
                    {
                        Some(&(name, text)) => {
                            vec![Entry::of(&Example { name, format: Format::Beep, text })]
                        }
                        None => vec![Entry::of(find(wanted)?)],
                    }
                }
            };
        if self.json {
            entries.iter().try_for_each(output::print_json)?;
        } else if self.name.is_some() {
            output::print(entries[0].text)?;
        } else {
            let lines = entries
                .iter()
                .map(|it| format!("@{:14} .{:5} {}\n", it.name, it.format, it.summary));
            let library = library::FILES.map(|(name, _)| name).join(", ");
            output::print(format!(
                "{}\n`beepc examples NAME` prints one, or a file of the library:\n{library}\n",
                lines.collect::<String>()
            ))?;
        }
        Ok(Status::Done)
    }
}

impl Entry {
    fn of(&Example { name, format, text }: &Example) -> Entry {
        let summary = text.lines().next().unwrap_or_default().trim_start_matches("# ");
        Entry { name, format: format.name(), summary, text }
    }
}
