//! What the coursework commands share: the way in which a page is written.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use farkas_api::Error;
use farkas_api::course::{Page, Style, Trouble, markup};

use super::values::seconds;
use crate::output::{OutputFile, say, say_unknown};
use crate::progress;

/// A page is headed by its file's name, without the folders.
pub(super) fn title(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The exit status of a command that has no result.
pub(super) fn fail(trouble: Trouble, json: bool) -> Result<u8, Error> {
    match trouble {
        Trouble::Unusable(cause) => Err(Error::Usage(markup::plain(&cause))),
        Trouble::Wrong(cause) | Trouble::Undecided(cause) => {
            say_unknown(json, &markup::plain(&cause));
            Ok(3)
        }
    }
}

/// Writes to the file, or else to standard output.
pub(super) fn deliver(text: &str, output: Option<OutputFile>) -> Result<(), Error> {
    progress::clear();
    let Some(mut file) = output else {
        say(text.strip_suffix('\n').unwrap_or(text));
        return Ok(());
    };
    file.write_all(text.as_bytes())?;
    Ok(file.finish()?)
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Markdown,
    Latex,
    /// One self-contained page
    Html,
    /// The pictures alone
    Svg,
    /// For `polyhedron`: the constraints, as lrs reads them
    Ine,
    /// For `polyhedron`: the generators, as lrs reads them
    Ext,
}

#[derive(clap::Args)]
pub(super) struct Destination {
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// By default, what the name of the file ends in, or else text
    #[arg(long)]
    format: Option<Format>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Give up after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

impl Destination {
    pub fn format(&self) -> Format {
        let ending = self.output.as_ref().and_then(|path| path.extension()?.to_str()).map(str::to_ascii_lowercase);
        self.format.unwrap_or(match ending.as_deref() {
            Some("md") => Format::Markdown,
            Some("tex") => Format::Latex,
            Some("html" | "htm") => Format::Html,
            Some("svg") => Format::Svg,
            Some("ine") => Format::Ine,
            Some("ext") => Format::Ext,
            _ => Format::Text,
        })
    }

    pub fn open(&self, inputs: &[&Path]) -> io::Result<Option<OutputFile>> {
        self.output.as_deref().map(|path| OutputFile::create(path, inputs)).transpose()
    }

    pub fn render(&self, page: &Page) -> Result<String, Error> {
        let style = match self.format() {
            Format::Text => Style::Text,
            Format::Markdown => Style::Markdown,
            Format::Latex => Style::Latex,
            Format::Html => Style::Html,
            Format::Svg => Style::Svg,
            Format::Ine | Format::Ext => {
                return Err(Error::Usage("only `farkas polyhedron` writes .ine and .ext files".into()));
            }
        };
        page.render(style).ok_or_else(|| {
            Error::Usage("there is no picture: one needs a conjunction in two variables, or a branching tree".into())
        })
    }
}
