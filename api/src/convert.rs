//! Evidence in another format. It is checked as it is translated, so the output is of use only if the verdict is `valid`.

use std::io::Write;

use farkas_certificates::Step;
use farkas_check::Status;
use farkas_importers::Export;

use crate::check::{CheckOptions, Evidence, Judgement, observe};
use crate::control::Control;
use crate::error::Error;
use crate::problem::Problem;
use crate::writer::Writer;

/// What to write, and where.
pub enum Conversion<'a> {
    Certificate(&'a mut dyn Write),
    Vipr(&'a mut dyn Write),
}

pub fn convert(
    problem: Problem,
    evidence: Evidence,
    conversion: Conversion,
    options: &CheckOptions,
    control: &Control,
) -> Result<Judgement, Error> {
    control.run(|| match conversion {
        Conversion::Certificate(output) => certificate(problem, evidence, output, options, control),
        Conversion::Vipr(output) => vipr(problem, evidence, output, options, control),
    })
}

fn certificate(
    mut problem: Problem,
    evidence: Evidence,
    output: &mut dyn Write,
    options: &CheckOptions,
    control: &Control,
) -> Result<Judgement, Error> {
    let (mut writer, mut written) = (Writer::new(output, &problem.parsed, Some(problem.hash()))?, Ok(()));
    let mut write = |step: Step, problem: &farkas_problem::Problem| {
        if written.is_ok() {
            written = writer.step(step, problem);
        }
    };
    let judgement = observe(&mut problem, evidence, options, control, Some(&mut write))?;
    written.and_then(|()| writer.finish())?;
    Ok(judgement)
}

fn vipr(
    mut problem: Problem,
    evidence: Evidence,
    output: &mut dyn Write,
    options: &CheckOptions,
    control: &Control,
) -> Result<Judgement, Error> {
    let (mut export, origin) = (Export::new(&problem.parsed), evidence.origin.clone());
    let mut translate = |step: Step, problem: &farkas_problem::Problem| {
        if let Some(failure) = export.as_mut().ok().and_then(|export| export.step(step, problem).err()) {
            export = Err(failure);
        }
    };
    let mut judgement = observe(&mut problem, evidence, options, control, Some(&mut translate))?;
    let report = &mut judgement.report;
    match export {
        _ if report.status() != Status::Valid => {}
        Ok(export) => {
            export.write(&problem.parsed.terms, output)?;
            report.details.extend(export.notes);
        }
        Err(failure) => {
            let claims = report.claims();
            *report = origin.refused(&failure)?.about(&problem.parsed);
            report.details.push(format!("the evidence itself is valid, and proves {claims}"));
        }
    }
    Ok(judgement)
}
