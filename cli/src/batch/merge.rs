//! The records of a whole batch, from the reports of its shards. A shard that was lost must never pass for a green one,
//! so each case has to occur exactly once.

use std::collections::BTreeMap;
use std::path::Path;

use farkas_api::{Control, Error, ReadError, excerpt};

use super::record::Record;

pub fn read(reports: &[&Path], control: &Control) -> Result<Vec<Record>, Error> {
    let mut records = BTreeMap::new();
    for path in reports {
        let source = control.load(path)?;
        for (number, line) in (1..).zip(source.text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
            add(line, &mut records)
                .map_err(|cause| ReadError::new(number, 0, cause).in_file(&source.name, &source.text))?;
        }
    }
    match records.values().next().map(|record| record.total) {
        None => Err(Error::Usage("the reports hold no records".into())),
        Some(total) if total > records.len() => {
            Err(Error::Usage(format!("the reports cover {} of {total} files; is a shard missing?", records.len())))
        }
        Some(_) => Ok(records.into_values().collect()),
    }
}

fn add(line: &str, records: &mut BTreeMap<usize, Record>) -> Result<(), String> {
    let record: Record = serde_json::from_str(line)
        .map_err(|error| format!("expected a record from `farkas batch --jsonl`: {}", excerpt(&error.to_string())))?;
    let (number, total) = (record.number, records.values().next().unwrap_or(&record).total);
    if record.total != total || !(1..=total).contains(&number) {
        return Err(format!(
            "this is file {number} of {}, but the batch has {total}; is it another batch?",
            record.total
        ));
    }
    match records.insert(number, record) {
        Some(earlier) => Err(format!("file {number}, {}, is reported twice", excerpt(earlier.name()))),
        None => Ok(()),
    }
}
