//! `farkas batch` and `farkas merge`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::Duration;

use farkas_api::{Error, Report};

use super::check::Standard;
use super::setup::Setup;
use super::values::seconds;
use crate::batch::report::Reports;
use crate::batch::worker::Settings;
use crate::batch::{Choices, Shard, files, manifest, merge, pairing, pool};

/// Check many pieces of evidence on all cores, and write reports
#[derive(clap::Args)]
#[command(after_help = "Evidence goes with the problem of the same name: a.cert, a.smt2.cert and a.cvc5.alethe with \
a.smt2.\nThe exit status is 0 only if everything is valid and as expected.\n\n\
Examples:\n  farkas batch proofs --expect unsat --junit report.xml\n  \
farkas batch --manifest cases.csv --shard 2/8 --jsonl shard-2.jsonl")]
pub(super) struct Arguments {
    /// Folders, files, or patterns such as 'proofs/**/*.cert'
    #[arg(value_name = "PATH", required_unless_present = "manifest", conflicts_with = "manifest")]
    paths: Vec<PathBuf>,
    /// A CSV or TSV file with the columns problem, evidence and expected, and perhaps loosen, gap, prove, sense and dialect
    #[arg(long, value_name = "FILE")]
    manifest: Option<PathBuf>,
    /// The claim that each file must prove, unless the manifest gives another
    #[arg(long, value_name = "CLAIM", value_parser = Report::expectation)]
    expect: Option<String>,
    #[command(flatten)]
    standard: Standard,
    /// The time limit for each file
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    timeout: Duration,
    /// The memory limit for each file
    #[arg(long, value_name = "MIB", default_value = "4096")]
    memory: NonZeroU32,
    /// How many files to check at once [default: the number of cores]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Check only part K of N, counting from 1
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    outputs: Outputs,
}

/// Join the reports of a batch's shards, and fail if any file is missing from them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  farkas merge shard-*.jsonl --junit report.xml")]
pub(super) struct Merge {
    /// What each shard wrote with --jsonl
    #[arg(value_name = "REPORT", required = true)]
    reports: Vec<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
struct Outputs {
    /// Write a record for each file here, as JSON Lines
    #[arg(long, value_name = "FILE")]
    jsonl: Option<PathBuf>,
    /// Write a test case for each file here, as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Outputs {
    fn open(&self, inputs: &[&Path]) -> Result<Reports, Error> {
        let [jsonl, junit] = [&self.jsonl, &self.junit].map(|path| std::path::absolute(path.as_ref()?).ok());
        if jsonl.is_some() && jsonl == junit {
            return Err(Error::Usage("--jsonl and --junit name the same file".into()));
        }
        Ok(Reports::create(self.jsonl.as_deref(), self.junit.as_deref(), self.json, inputs)?)
    }
}

pub(super) fn run(arguments: &Arguments, setup: &Setup) -> Result<u8, Error> {
    let mut cases = match &arguments.manifest {
        Some(path) => manifest::read(path, &setup.control)?,
        None => pairing::pair(&files::find(&arguments.paths)?),
    };
    cases.sort_by(|a, b| a.key().cmp(b.key()));
    let inputs = cases.iter().flat_map(|case| [&case.problem, &case.evidence]).chain([&arguments.manifest]);
    let mut reports = arguments.outputs.open(&inputs.filter_map(Option::as_deref).collect::<Vec<&Path>>())?;
    let Standard { tolerance, loosen, optimal, gap, prove } = &arguments.standard;
    let reading = setup.with(loosen).reading.settings();
    let settings = Settings {
        expected: arguments.expect.clone(),
        tolerance: tolerance.clone(),
        optimal: *optimal,
        choices: Choices {
            reading: reading.into_iter().map(|(option, value)| (option.to_owned(), value)).collect(),
            gap: gap.clone(),
            prove: Some(*prove),
        },
        timeout: arguments.timeout,
        memory: arguments.memory.get(),
        limits: setup.limits,
    };
    let jobs = arguments.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    pool::check(&cases, arguments.shard, &settings, jobs, &mut reports)?;
    Ok(reports.finish()?)
}

pub(super) fn merge(arguments: &Merge, setup: &Setup) -> Result<u8, Error> {
    let inputs: Vec<&Path> = arguments.reports.iter().map(PathBuf::as_path).collect();
    let mut reports = arguments.outputs.open(&inputs)?;
    merge::read(&inputs, &setup.control)?.iter().try_for_each(|record| reports.add(record))?;
    Ok(reports.finish()?)
}
