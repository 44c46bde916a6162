//! `farkas completions` and `farkas man`. Both are made from the definitions of the arguments, so they cannot go stale.

use clap_mangen::roff::{Roff, roman};
use farkas_api::Error;

use crate::output::say;

/// Print the script that completes commands and options in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  farkas completions bash > ~/.local/share/bash-completion/completions/farkas")]
pub(super) struct Completions {
    /// The shell to write for
    shell: clap_complete::Shell,
}

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  farkas man | man -l -")]
pub(super) struct Man {}

pub(super) fn completions(arguments: &Completions, mut farkas: clap::Command) -> Result<u8, Error> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut farkas, "farkas", &mut script);
    say(String::from_utf8_lossy(&script).trim_end());
    Ok(0)
}

/// One page, with a section for each command.
pub(super) fn man(farkas: clap::Command) -> Result<u8, Error> {
    let mut farkas = farkas.disable_help_subcommand(true);
    farkas.build();
    let (whole, mut page) = (clap_mangen::Man::new(farkas.clone()), Vec::new());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    verbatim(&farkas).to_writer(&mut page)?;
    for command in farkas.get_subcommands() {
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        let title = format!("FARKAS {}", command.get_name().to_uppercase());
        Roff::new().control("SH", [title.as_str()]).text([roman(about)]).to_writer(&mut page)?;
        let (part, mut sections) = (clap_mangen::Man::new(command.clone()), Vec::new());
        part.render_synopsis_section(&mut sections)?;
        part.render_options_section(&mut sections)?;
        page.extend(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").bytes());
        verbatim(command).to_writer(&mut page)?;
    }
    say(String::from_utf8_lossy(&page).trim_end());
    Ok(0)
}

/// What `--help` prints after the options, with its lines kept as they are.
fn verbatim(command: &clap::Command) -> Roff {
    let mut roff = Roff::new();
    roff.control("PP", []).control("nf", []);
    for line in command.get_after_help().map(ToString::to_string).unwrap_or_default().lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []);
    roff
}
