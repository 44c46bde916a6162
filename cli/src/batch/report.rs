//! Where records go as they arrive: failures and a summary to standard output, and all of them to the report files.

use std::io::{self, Write};
use std::path::Path;

use farkas_api::printable;
use serde_json::{Value, json};

use super::junit::Junit;
use super::record::{Outcome, Record};
use crate::output::{OutputFile, say};
use crate::progress;

pub struct Reports {
    jsonl: Option<OutputFile>,
    junit: Option<Junit>,
    /// If the summary is one JSON object, the records that are not valid, which wait for it.
    failures: Option<Vec<Value>>,
    /// Those of all records, for the same object.
    notes: Vec<String>,
    counts: [usize; Outcome::ALL.len()],
}

impl Reports {
    pub fn create(jsonl: Option<&Path>, junit: Option<&Path>, json: bool, inputs: &[&Path]) -> io::Result<Reports> {
        let create = |path: Option<&Path>| path.map(|path| OutputFile::create_with_folder(path, inputs)).transpose();
        Ok(Reports {
            jsonl: create(jsonl)?,
            junit: create(junit)?.map(Junit::new).transpose()?,
            failures: json.then(Vec::new),
            notes: Vec::new(),
            counts: [0; 5],
        })
    }

    pub fn add(&mut self, record: &Record) -> io::Result<()> {
        let result = record.finding.result;
        self.counts[result as usize] += 1;
        if let Some(failures) = &mut self.failures {
            failures.extend((result != Outcome::Valid).then(|| json!(record)));
            self.notes.extend(record.finding.notes.iter().map(|note| format!("{}: {note}", record.name())));
        } else if result != Outcome::Valid {
            say(format_args!("{:12}{}", result.name(), printable(record.name())));
            record.finding.details.iter().for_each(|detail| say(format_args!("{:12}{}", "", printable(detail))));
        }
        if let Some(file) = &mut self.jsonl {
            serde_json::to_writer(&mut *file, record)?;
            file.write_all(b"\n")?;
        }
        self.junit.iter_mut().try_for_each(|junit| junit.add(record))
    }

    /// Completes the files, prints the summary, and returns the exit status.
    pub fn finish(self) -> io::Result<u8> {
        progress::clear();
        let total: usize = self.counts.iter().sum();
        self.junit.map_or(Ok(()), Junit::finish)?;
        self.jsonl.map_or(Ok(()), OutputFile::finish)?;
        let rows = || Outcome::ALL.iter().zip(self.counts);
        let counts = rows().map(|(outcome, count)| (outcome.1, count)).chain([("total", total)]);
        if let Some(failures) = self.failures {
            let mut summary = json!({ "counts": counts.collect::<Value>(), "failures": failures });
            if !self.notes.is_empty() {
                summary["notes"] = json!(self.notes);
            }
            say(summary);
        } else {
            if total > self.counts[Outcome::Valid as usize] {
                say("");
            }
            counts.for_each(|(name, count)| say(format_args!("{name:12}{count:7}")));
        }
        Ok(rows().filter(|row| row.1 > 0).map(|(outcome, _)| outcome.2).find(|&status| status != 0).unwrap_or(0))
    }
}
