//! `beepc completions` and `beepc man`, which are both made from the commands' own help.

use clap::CommandFactory;
use clap_complete::Shell;

use super::failure::{Result, Status};
use super::{Cli, output};

/// Print a script that completes beepc's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  beepc completions bash > ~/.local/share/bash-completion/completions/beepc
  beepc completions fish > ~/.config/fish/completions/beepc.fish")]
pub struct Completions {
    shell: Shell,
}

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  beepc man > ~/.local/share/man/man1/beepc.1
  beepc man | man -l -")]
pub struct Man {}

impl Completions {
    pub fn execute(self) -> Result<Status> {
        // The generator panics if its writer fails, so it does not get stdout.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "beepc", &mut script);
        output::write(None, |out| out.write_all(&script))?;
        Ok(Status::Done)
    }
}

impl Man {
    /// One page, with a section for each command.
    pub fn execute(self) -> Result<Status> {
        let mut cli = Cli::command().disable_help_subcommand(true);
        cli.build();
        output::write(None, |out| {
            let page = clap_mangen::Man::new(cli.clone());
            page.render_title(out)?;
            page.render_name_section(out)?;
            page.render_synopsis_section(out)?;
            page.render_description_section(out)?;
            write_verbatim(
                out,
                &cli.get_after_help().map(ToString::to_string).unwrap_or_default(),
            )?;
            for command in cli.get_subcommands_mut() {
                writeln!(out, ".SH \"BEEPC {}\"", command.get_name().to_uppercase())?;
                write_verbatim(out, &command.clone().term_width(72).render_help().to_string())?;
            }
            Ok(())
        })?;
        Ok(Status::Done)
    }
}

fn write_verbatim(out: &mut dyn std::io::Write, text: &str) -> std::io::Result<()> {
    writeln!(out, ".PP\n.nf")?;
    for line in text.lines() {
        writeln!(
            out,
            "\\&{}",
            line.replace('\\', "\\e")
                .replace('-', "\\-")
                .replace('\'', "\\(aq")
                .replace('`', "\\(ga")
        )?;
    }
    writeln!(out, ".fi")
}
