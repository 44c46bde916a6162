//! Keeps a worker busy on each core, replaces one that dies, and puts the records back in order.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use farkas_api::printable;
use sha2::{Digest, Sha256};

use super::record::{Finding, Hashes, Outcome, Record};
use super::report::Reports;
use super::worker::{self, Settings, Task};
use super::{Case, Shard};
use crate::progress;

/// Small files go to a worker together, since waking it takes as long as checking one: at most so many, and no more once
/// they have so many bytes.
const GROUP: usize = 32;
const GROUP_BYTES: u64 = 1 << 16;

const CHECKER: &str = concat!("farkas-check ", env!("CARGO_PKG_VERSION"));

struct Pool<'a> {
    cases: &'a [Case],
    /// The indices of the shard's cases, and how many of them have been taken.
    queue: Vec<usize>,
    taken: AtomicUsize,
    jobs: usize,
    settings: &'a Settings,
    sequence: Mutex<Sequence<'a>>,
}

struct Sequence<'a> {
    reports: &'a mut Reports,
    /// Records that wait for an earlier one, by their turn in the queue.
    early: BTreeMap<usize, Record>,
    reported: usize,
    failed: usize,
}

/// A case that has been taken from the queue.
struct Turn {
    turn: usize,
    sha256: Hashes,
    task: Task,
}

pub fn check(
    cases: &[Case],
    shard: Option<Shard>,
    settings: &Settings,
    jobs: usize,
    reports: &mut Reports,
) -> io::Result<()> {
    let queue: Vec<usize> = (0..cases.len()).filter(|&n| shard.is_none_or(|shard| shard.holds(&cases[n]))).collect();
    progress::count(0, queue.len(), 0);
    let sequence = Mutex::new(Sequence { reports, early: BTreeMap::new(), reported: 0, failed: 0 });
    let pool = Pool { cases, jobs: jobs.min(queue.len()), queue, taken: AtomicUsize::new(0), settings, sequence };
    std::thread::scope(|scope| {
        let drive = || pool.drive().inspect_err(|_| pool.taken.store(pool.queue.len(), Relaxed));
        let threads = (0..pool.jobs).map(|_| std::thread::Builder::new().spawn_scoped(scope, drive));
        let threads: Vec<_> = threads.collect::<io::Result<_>>()?;
        threads
            .into_iter()
            .try_for_each(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

impl Pool<'_> {
    fn drive(&self) -> io::Result<()> {
        let mut idle: Option<Worker> = None;
        let mut group = Vec::new();
        while self.fill(&mut group)? {
            let mut worker = idle.take().map_or_else(|| Worker::start(self.settings), Ok)?;
            worker.send(&group.iter().map(|turn| &turn.task).collect::<Vec<&Task>>());
            while let Some(finding) = (!group.is_empty()).then(|| worker.receive()).flatten() {
                self.finish(group.remove(0), finding)?;
            }
            if group.is_empty() {
                idle = Some(worker);
            } else if let Some(finding) = worker.cause_of_death(self.settings)? {
                self.finish(group.remove(0), finding)?;
            }
        }
        idle.map_or(Ok(()), Worker::dismiss)
    }

    /// Takes cases for an empty group; fewer towards the end, so that the workers finish together. Returns whether the
    /// group has any.
    fn fill(&self, group: &mut Vec<Turn>) -> io::Result<bool> {
        let left = self.queue.len().saturating_sub(self.taken.load(Relaxed));
        let (room, mut bytes) = (if group.is_empty() { (left / self.jobs / GROUP).clamp(1, GROUP) } else { 0 }, 0);
        while group.is_empty() || (group.len() < room && bytes < GROUP_BYTES) {
            let turn = self.taken.fetch_add(1, Relaxed);
            let Some(case) = self.queue.get(turn).map(|&index| &self.cases[index]) else { break };
            let mut fault = case.fault.clone();
            let [problem, evidence] = [&case.problem, &case.evidence].map(|path| {
                let path = path.as_deref()?;
                let blame = |error| _ = fault.get_or_insert(format!("{}: {error}", path.display()));
                sha256(path).map_err(blame).ok().inspect(|hashed| bytes += hashed.1).map(|hashed| hashed.0)
            });
            let sha256 = Hashes { problem, evidence };
            let task = Task {
                problem: case.problem.clone().map(Into::into),
                evidence: case.name().into(),
                expected: case.expected.clone().or_else(|| self.settings.expected.clone()),
                choices: case.choices.over(&self.settings.choices),
            };
            match (fault, Turn { turn, sha256, task }) {
                (Some(cause), turn) => self.finish(turn, Finding::failed(Outcome::Error, &printable(&cause)))?,
                (None, turn) => group.push(turn),
            }
        }
        Ok(!group.is_empty())
    }

    fn finish(&self, Turn { turn, sha256, task }: Turn, finding: Finding) -> io::Result<()> {
        let index = self.queue[turn];
        let Case { problem, evidence, .. } = &self.cases[index];
        let [problem, evidence] = [problem, evidence].map(|path| Some(path.as_ref()?.display().to_string()));
        let (number, total, checker) = (index + 1, self.cases.len(), CHECKER.to_owned());
        let record = Record { number, total, problem, evidence, expected: task.expected, finding, sha256, checker };
        let mut sequence = self.sequence.lock().unwrap_or_else(PoisonError::into_inner);
        let Sequence { reports, early, reported, failed } = &mut *sequence;
        *failed += usize::from(record.finding.result != Outcome::Valid);
        early.insert(turn, record);
        while let Some(record) = early.remove(reported) {
            reports.add(&record)?;
            *reported += 1;
        }
        progress::count(*reported + early.len(), self.queue.len(), *failed);
        Ok(())
    }
}

/// With the file's length. A pipe or a device could not be read a second time, and might never end.
fn sha256(path: &Path) -> io::Result<(String, u64)> {
    if path == Path::new("-") || !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("this is not a regular file"));
    }
    let mut hasher = Sha256::new();
    let length = io::copy(&mut File::open(path)?, &mut hasher)?;
    Ok((format!("{:x}", hasher.finalize()), length))
}

struct Worker {
    child: Child,
    tasks: ChildStdin,
    findings: BufReader<ChildStdout>,
    used: bool,
}

impl Worker {
    fn start(settings: &Settings) -> io::Result<Worker> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args([worker::FLAG, &serde_json::to_string(settings)?]).env_remove("RUST_BACKTRACE");
        // Ctrl-C is for the batch alone, which would otherwise record its workers' deaths. They end when it is gone.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = started.map_err(|error| io::Error::other(format!("cannot start a worker: {error}")))?;
        let (tasks, findings) = child.stdin.take().zip(child.stdout.take()).expect("both were piped");
        Ok(Worker { child, tasks, findings: BufReader::new(findings), used: false })
    }

    /// If the worker is dead, the missing answer shows it.
    fn send(&mut self, tasks: &[&Task]) {
        let line = serde_json::to_string(tasks).expect("tasks are plain data") + "\n";
        let _ = self.tasks.write_all(line.as_bytes());
    }

    fn receive(&mut self) -> Option<Finding> {
        let mut line = String::new();
        self.findings.read_line(&mut line).ok()?;
        serde_json::from_str(&line).ok().inspect(|_| self.used = true)
    }

    fn dismiss(mut self) -> io::Result<()> {
        drop(self.tasks);
        self.child.wait().map(drop)
    }

    /// None if earlier tasks may share the blame, so that the task deserves a fresh worker.
    fn cause_of_death(self, settings: &Settings) -> io::Result<Option<Finding>> {
        drop((self.tasks, self.findings));
        let output = self.child.wait_with_output()?;
        let (status, last_words) = (output.status, String::from_utf8_lossy(&output.stderr));
        let past = |limit: String| Finding::failed(Outcome::Incomplete, &format!("past the limit of {limit}"));
        Ok(if status.code() == Some(worker::OUT_OF_TIME) {
            Some(past(format!("{} seconds (raise it with --timeout)", settings.timeout.as_secs_f64())))
        } else if self.used {
            None
        } else if status.code() == Some(worker::OUT_OF_MEMORY) || last_words.contains("memory allocation of") {
            Some(past(format!("{} MiB of memory (raise it with --memory)", settings.memory)))
        } else {
            Some(Finding::failed(Outcome::Error, &format!("the check ended with {status}\n{}", last_words.trim())))
        })
    }
}
