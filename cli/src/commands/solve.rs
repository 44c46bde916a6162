//! `farkas solve`.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use farkas_certificates::{Claim, Value};
use farkas_check::{Answer, Report, Verdict};
use farkas_problem::{Format, Source, printable, source};
use farkas_solver::{Budget, Method};
use serde_json::json;

use super::Failure;
use super::watchdog::Watchdog;
use crate::certify::{Certifier, Checked};
use crate::output::{OutputFile, note, say};
use crate::program::{self, Conflict};
use crate::progress::Activity;
use crate::script::{self, Session};
use crate::signals;
use crate::writer::Writer;

/// Solve a problem, check the certificate, and only then print the answer
#[derive(clap::Args)]
#[command(after_help = "Example:\n  farkas solve problem.smt2 -o answer.cert --timeout 60")]
pub(super) struct Arguments {
    /// The problem, gzipped or not; - for standard input
    problem: PathBuf,
    /// Store the certificate here, gzipped if the name ends in .gz
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    /// The search method
    #[arg(long, default_value = "auto", value_parser = methods())]
    method: Method,
    /// Give up after this many seconds; for a script on standard input, for each check-sat
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Fail if another claim is proved, such as `unsat` or `optimal 21/2`
    #[arg(long, value_name = "CLAIM")]
    expect: Option<String>,
    /// Store the exact values of the best point here, as lines of a name and a value
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// If there is no solution, list an irreducible set of rows and bounds that conflict
    #[arg(long)]
    iis: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.map(|entry| entry.0)).map(|name| Method::from_name(&name).unwrap_or_default())
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds".to_owned())
}

pub(super) fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let budget = Budget::stopping_when(crate::clock::past(
        arguments.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
    ));
    let output = arguments.output.as_deref().map(|path| OutputFile::create(path, &[&arguments.problem])).transpose()?;
    let watchdog = || arguments.timeout.map(|timeout| Watchdog::start(timeout, arguments.json));
    if arguments.problem != Path::new("-") {
        let watchdog = watchdog();
        return solve_source(arguments, &Source::load(&arguments.problem)?, output, budget, watchdog);
    }
    let mut input = source::open(&arguments.problem)?;
    let start = script::read_start(&mut input)?;
    if !script::is_interactive(&start) {
        let watchdog = watchdog();
        return solve_source(arguments, &Source::from_reader("-", start.chain(input))?, output, budget, watchdog);
    }
    refuse_program_options(arguments)?;
    let mut session = Session::new(arguments.method, output, None, arguments.json)?;
    let deadline = || arguments.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let budget = || signals::wind_down(Budget::stopping_when(crate::clock::past(deadline())), arguments.json);
    session.run_pipe(start.chain(input), &budget)?;
    finish_script(arguments, session)
}

fn solve_source(
    arguments: &Arguments,
    source: &Source,
    output: Option<OutputFile>,
    budget: Budget,
    watchdog: Option<Watchdog>,
) -> Result<u8, Failure> {
    let _shown = Activity::start("reading");
    let budget = || signals::wind_down(budget.clone(), arguments.json);
    let hash = output.is_some().then(|| source.sha256());
    if matches!(source.format(), Format::SmtLib | Format::Dimacs) {
        refuse_program_options(arguments)?;
    }
    if source.format() == Format::SmtLib {
        let mut session = Session::new(arguments.method, output, hash, arguments.json)?;
        session.run_source(source, &budget)?;
        drop(watchdog);
        return finish_script(arguments, session);
    }
    let mut problem = source.read()?;
    problem.notes.iter().for_each(note);
    let solution = arguments.solution.as_deref().map(|path| solution_file(arguments, path)).transpose()?;
    let writer = output.map(|output| Writer::new(output, &problem, hash)).transpose()?;
    let mut certifier = Certifier::new(arguments.method, writer);
    let budget = budget();
    let answers = certifier.answer(&mut problem, &budget)?;
    let last = answers.last().ok_or(Failure("the problem has no query".to_owned()))?;
    let conflict = arguments.iis.then(|| Conflict::find(&problem, last, &budget)).transpose()?.flatten();
    drop(watchdog);
    signals::answered();
    let verdicts: Vec<Verdict> = answers.iter().map(|checked| checked.verdict.clone()).collect();
    store(certifier.into_output(), &verdicts)?;
    solution.map_or(Ok(()), |file| program::write_solution(file, &problem, last))?;
    for checked in &answers {
        let details = program::Details { problem: &problem, checked, conflict: conflict.as_ref() };
        say(if arguments.json { details.add_to(as_json(checked)).to_string() } else { as_text(&details) });
        checked.reason.iter().for_each(note);
    }
    let irreducible = conflict.is_none_or(|conflict| conflict.irreducible);
    Ok(status(arguments, &verdicts, irreducible && answers.iter().all(Checked::is_complete)))
}

fn refuse_program_options(arguments: &Arguments) -> Result<(), Failure> {
    if arguments.iis || arguments.solution.is_some() {
        return Err(Failure("--iis and --solution are for MPS, LP and .ineq files".to_owned()));
    }
    Ok(())
}

fn solution_file(arguments: &Arguments, path: &Path) -> Result<OutputFile, Failure> {
    if arguments.output.as_deref().map(std::path::absolute).transpose()? == Some(std::path::absolute(path)?) {
        return Err(Failure("the solution and the certificate need a file each".to_owned()));
    }
    Ok(OutputFile::create(path, &[&arguments.problem])?)
}

fn finish_script(arguments: &Arguments, session: Session) -> Result<u8, Failure> {
    signals::answered();
    let script::Summary { output, verdicts, complete, contradicted, responses } = session.finish();
    store(output, &verdicts)?;
    if arguments.json {
        let claims: Vec<String> = verdicts.iter().map(|verdict| verdict.answer().to_string()).collect();
        say(json!({ "answer": claims.join(", "), "claims": claims, "responses": responses }));
    }
    Ok(if contradicted { 1 } else { status(arguments, &verdicts, complete) })
}

/// A certificate that claims nothing is not stored, so it replaces no earlier one.
fn store(output: Option<OutputFile>, verdicts: &[Verdict]) -> Result<(), Failure> {
    let claims = verdicts.iter().any(|verdict| *verdict.answer() != Answer::Unknown);
    Ok(output.filter(|_| claims).map_or(Ok(()), OutputFile::finish)?)
}

fn status(arguments: &Arguments, verdicts: &[Verdict], complete: bool) -> u8 {
    if !complete {
        return 3;
    }
    if verdicts.is_empty() && arguments.expect.is_none() {
        return 0;
    }
    let report = Report::of(verdicts).expecting(arguments.expect.as_deref());
    report.details.iter().for_each(note);
    report.exit_code()
}

fn first_line(checked: &Checked) -> String {
    if checked.is_complete() { checked.verdict.answer() } else { &Answer::Unknown }.to_string()
}

fn as_text(details: &program::Details) -> String {
    let (problem, checked) = (details.problem, details.checked);
    let mut lines = vec![first_line(checked)];
    if let bounds @ Answer::Bounds(..) = checked.verdict.answer() {
        lines.push(bounds.to_string());
    }
    lines.extend(details.decimal_line());
    let values = checked.model().iter().flat_map(|model| &model.values.0).collect::<Vec<_>>();
    if problem.format == Format::Dimacs && checked.model().is_some() {
        let literals =
            values.iter().map(|(name, value)| format!("{}{name} ", if *value == Value::Bool(true) { "" } else { "-" }));
        lines.push(format!("v {}0", literals.collect::<String>()));
    } else {
        lines.extend(values.iter().map(|(name, value)| format!("{name} = {}", details.show(value))));
    }
    if let Claim::Unbounded { ray, .. } = &checked.claim {
        lines.extend(ray.0.iter().map(|(name, slope)| format!("ray {name} = {slope}")));
    }
    lines.extend(details.closing_lines());
    lines.iter().map(|line| printable(line)).collect::<Vec<String>>().join("\n")
}

fn as_json(checked: &Checked) -> serde_json::Value {
    let mut object = json!({ "answer": first_line(checked), "claims": [checked.verdict.answer().to_string()] });
    if let Some(model) = checked.model() {
        object["model"] = json!(model.values);
    }
    if let Claim::Unbounded { ray, .. } = &checked.claim {
        object["ray"] = json!(ray);
    }
    if let Some(reason) = &checked.reason {
        object["reason"] = json!(reason);
    }
    object
}
