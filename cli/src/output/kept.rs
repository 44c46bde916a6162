//! The evidence folder: where a run that a tool has started leaves its script and its certificate, for `farkas batch`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::SystemTime;

use super::about;

const VARIABLE: &str = "FARKAS_EVIDENCE";

/// A file that grows only when it is flushed, so that a run which is killed in a query leaves the earlier ones whole.
pub struct Kept {
    path: PathBuf,
    file: Option<File>,
    pending: Vec<u8>,
}

impl Kept {
    /// The script and the certificate, if the environment names a folder. Neither exists before its first flush.
    pub fn pair() -> io::Result<Option<[Kept; 2]>> {
        let Some(folder) = std::env::var_os(VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from) else {
            return Ok(None);
        };
        fs::create_dir_all(&folder).map_err(|error| about(&folder, &error))?;
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        let path = |extension| folder.join(format!("{now}-{}.{extension}", std::process::id()));
        Ok(Some(["smt2", "cert"].map(|extension| Kept { path: path(extension), file: None, pending: Vec::new() })))
    }

    fn append(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(|| File::create_new(&self.path), Ok)?;
        self.file.insert(file).write_all(&std::mem::take(&mut self.pending))
    }
}

impl Write for Kept {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.append().map_err(|error| about(&self.path, &error))
    }
}
