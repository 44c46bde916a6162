//! The second opinion of the verified checker, if `FARKAS_VERIFIED` is the path of its program.

use std::fs;
use std::process::Command;

use farkas_api::{Control, Problem, Source, Status, normal_form};
use tempfile::TempDir;

use crate::Tally;

pub struct Verified {
    program: std::ffi::OsString,
    folder: TempDir,
}

impl Verified {
    pub fn for_problem(source: &Source) -> Option<Verified> {
        let (program, folder) = (std::env::var_os("FARKAS_VERIFIED")?, TempDir::new().unwrap());
        let problem = Problem::read(source.clone(), &Control::default()).unwrap();
        fs::write(folder.path().join("normal"), normal_form(&problem)).unwrap();
        Some(Verified { program, folder })
    }

    /// Fails unless both checkers accept the same lines after the header. Once only one of them has gone past a line
    /// that the other calls incomplete, they hold different facts, and the rest is not compared.
    pub fn agrees(&self, text: &str, ours: &[Status], tally: &mut Tally) -> Result<(), String> {
        let (normal, certificate) = (self.folder.path().join("normal"), self.folder.path().join("certificate"));
        fs::write(&certificate, text).unwrap();
        let output = Command::new(&self.program).arg("--each-line").args([normal, certificate]).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        if printed.lines().count() < ours.len() + 2 || !output.stderr.is_empty() {
            return Err(format!("farkas-verified stopped early: {output:?}"));
        }
        // farkas-check changes its model in place, so a refused claim can leave it with none for `sat_after`.
        let mut refused_claim = false;
        for ((number, &ours), (theirs, line)) in (2..).zip(ours).zip(printed.lines().zip(text.lines()).skip(1)) {
            let (accepted, lost_model) = (theirs == "accepted", refused_claim && line.contains("sat_after"));
            if accepted == (ours == Status::Valid) {
                tally.count("by both checkers".to_owned(), accepted);
                refused_claim |= !accepted && line.starts_with("{\"claim\"");
            } else if ours == Status::Incomplete || theirs.starts_with("incomplete") || (accepted && lost_model) {
                break;
            } else {
                return Err(format!("line {number} is {ours} for farkas-check, but farkas-verified says {theirs}"));
            }
        }
        Ok(())
    }
}
