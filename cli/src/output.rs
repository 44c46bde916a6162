//! Output that cannot do harm: files appear whole or not at all, and a closed pipe is no crash.

mod draft;
mod kept;

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use farkas_api::printable;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;

use crate::progress;
use draft::Draft;
pub use draft::discard_all;
pub use kept::Kept;

/// Why a line was lost from standard output.
static UNSAID: OnceLock<String> = OnceLock::new();

/// The notes that have been printed.
static NOTES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Prints a line on standard output. The exit status carries the answer even if nobody reads it.
pub fn say(line: impl Display) {
    match progress::aside(|| writeln!(io::stdout(), "{line}")) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => drop(UNSAID.set(error.to_string())),
        _ => {}
    }
}

/// Fails if standard output has a reader, but could not take everything.
pub fn all_said() -> io::Result<()> {
    UNSAID.get().map_or(Ok(()), |cause| Err(io::Error::other(format!("cannot write to standard output: {cause}"))))
}

/// The answer of a search that did not stop by itself.
pub fn say_unknown(json: bool, reason: &str) {
    progress::clear();
    note(reason);
    say(if json { with_notes(json!({ "answer": "unknown", "claims": ["unknown"] })) } else { "unknown".to_owned() });
}

/// Prints a remark on standard error.
pub fn note(line: impl Display) {
    let line = line.to_string();
    let _ = progress::aside(|| writeln!(io::stderr(), "note: {}", printable(&line)));
    NOTES.lock().unwrap_or_else(PoisonError::into_inner).push(line);
}

/// A JSON object as a line, with every note so far as its `notes`.
pub fn with_notes(mut object: serde_json::Value) -> String {
    let notes = NOTES.lock().unwrap_or_else(PoisonError::into_inner);
    if !notes.is_empty() {
        object["notes"] = json!(*notes);
    }
    object.to_string()
}

/// Ends the process at once, leaving no half-written file.
pub fn abandon(status: u8) -> ! {
    let _no_more = discard_all();
    std::process::exit(status.into())
}

enum Sink {
    Plain(File),
    Packed(Box<GzEncoder<File>>),
}

/// A file that takes its name only in [`OutputFile::finish`]. It is gzipped if its name ends in `.gz`. A device or a
/// pipe is written directly.
pub struct OutputFile {
    sink: BufWriter<Sink>,
    draft: Option<Draft>,
    path: PathBuf,
}

impl OutputFile {
    /// Refuses a path that is one of the inputs.
    pub fn create(path: &Path, inputs: &[&Path]) -> io::Result<OutputFile> {
        OutputFile::open(path, inputs).map_err(|error| about(path, &error))
    }

    /// The same, after making the folders that are missing.
    pub fn create_with_folder(path: &Path, inputs: &[&Path]) -> io::Result<OutputFile> {
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| about(path, &error))?;
        OutputFile::create(path, inputs)
    }

    fn open(given: &Path, inputs: &[&Path]) -> io::Result<OutputFile> {
        if given == Path::new("-") {
            return Err(io::Error::other("name a file, or /dev/stdout"));
        }
        let path = fs::canonicalize(given).unwrap_or_else(|_| given.to_owned());
        let existing = fs::metadata(&path).ok();
        if existing.as_ref().is_some_and(|old| old.is_file() && inputs.iter().any(|input| is(input, &path, old.len())))
        {
            return Err(io::Error::other("it is an input, and will not be overwritten"));
        }
        let stream = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|stream| given.starts_with(stream));
        let (file, draft) = if stream || existing.is_some_and(|old| !old.is_file()) {
            (File::options().append(true).open(given)?, None)
        } else {
            Draft::beside(&path).map(|(file, draft)| (file, Some(draft)))?
        };
        let packed = given.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let sink =
            if packed { Sink::Packed(Box::new(GzEncoder::new(file, Compression::fast()))) } else { Sink::Plain(file) };
        Ok(OutputFile { sink: BufWriter::with_capacity(1 << 16, sink), draft, path })
    }

    pub fn finish(self) -> io::Result<()> {
        let OutputFile { sink, draft, path } = self;
        let complete = || {
            let file = match sink.into_inner()? {
                Sink::Plain(file) => file,
                Sink::Packed(encoder) => encoder.finish()?,
            };
            draft.map_or(Ok(()), |draft| draft.publish(&file, &path))
        };
        complete().map_err(|error| about(&path, &error))
    }
}

/// Whether an input is the file with this canonical path and length.
fn is(input: &Path, path: &Path, length: u64) -> bool {
    let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    fs::metadata(input).is_ok_and(|input| input.len() == length)
        && fs::canonicalize(input).is_ok_and(|input| input == path)
}

fn about(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", printable(&path.to_string_lossy())))
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Sink::Plain(file) => file.write(bytes),
            Sink::Packed(encoder) => encoder.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Write for OutputFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.sink.write_all(bytes).map_err(|error| about(&self.path, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
