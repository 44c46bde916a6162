//! An answer with no usable evidence. It is not wrong, so it is `incomplete`, unless the solver is asked to prove it.

use farkas_certificates::{Claim, Model, Value};
use farkas_problem::{Format, Problem, Rational, excerpt};
use farkas_solver::{Method, Outcome, Steering};

use crate::linear::with_decimal;
use crate::{Failure, Kind, Options, Result, Target};

pub(crate) const NO_EVIDENCE: &str = "this answer comes with no evidence";

/// What a solver says about a problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stated {
    Optimal,
    Feasible,
    Infeasible,
    Unbounded,
    InfeasibleOrUnbounded,
    /// Nothing, as after a time limit. There may be a point all the same.
    #[default]
    Unknown,
}

impl Stated {
    /// Reads a status in any solver's words.
    pub(crate) fn of(words: &str) -> Stated {
        let words = words.trim().to_ascii_lowercase().replace('_', " ");
        let has = |part: &str| words.contains(part);
        if has("intermediate") || has("undefined") || has("relax") {
            Stated::Unknown
        } else if has("dual infeasible") || (has("infeasible") && has("unbounded")) {
            Stated::InfeasibleOrUnbounded
        } else if has("non-optimal") || has("suboptimal") || ["sat", "feasible"].contains(&&*words) {
            Stated::Feasible
        } else if has("optimal") {
            Stated::Optimal
        } else if has("infeasible") || has("integer empty") || words == "unsat" {
            Stated::Infeasible
        } else if has("unbounded") {
            Stated::Unbounded
        } else {
            Stated::Unknown
        }
    }

    fn text(self) -> &'static str {
        match self {
            Stated::Optimal => "there is an optimum",
            Stated::Feasible => "there is a solution",
            Stated::Infeasible => "there is no solution",
            Stated::Unbounded => "the problem is unbounded",
            Stated::InfeasibleOrUnbounded => "the problem is infeasible or unbounded",
            Stated::Unknown => "nothing",
        }
    }
}

/// The answer to the query in hand.
pub(crate) struct Bare {
    pub stated: Stated,
    /// The optimum is said to lie between these. One that is left out is infinite.
    pub range: [Option<Rational>; 2],
}

impl From<Stated> for Bare {
    fn from(stated: Stated) -> Bare {
        Bare { stated, range: [None, None] }
    }
}

impl Bare {
    /// Goes on after an attempt to use the file's evidence. What is wrong stays so.
    pub fn instead(&self, failure: Failure, options: &Options, target: &mut Target) -> Result<()> {
        if failure.kind != Kind::Incomplete || target.budget.look().is_err() {
            return Err(failure);
        }
        self.settle(failure, options, target)
    }

    /// `lack` says why the file does not prove its answer.
    pub fn settle(&self, lack: Failure, options: &Options, target: &mut Target) -> Result<()> {
        if self.stated == Stated::Unknown {
            return Err(lack);
        } else if !options.prove {
            return Err(lack.advising("with --prove, farkas proves the answer itself"));
        }
        target.budget.look()?;
        self.prove(options, target).map_err(|failure| failure.at(lack.line))?;
        target.note_once(format!("proved by farkas, and not by the file: {}", lack.cause));
        Ok(())
    }

    pub fn prove(&self, options: &Options, target: &mut Target) -> Result<()> {
        let query = target.query;
        let ask = |problem: &mut Problem| {
            let wanted = usize::from(self.stated != Stated::Feasible && problem.format != Format::SmtLib);
            problem.queries[query].objectives.truncate(wanted);
        };
        let Outcome { proof, claim, reason } =
            target.solve(ask, Steering { gap: options.gap.clone(), ..Steering::default() });
        let contrary = match self.contradiction(&claim, options) {
            Some(Some(contrary)) => contrary,
            Some(None) => return target.adopt(proof, claim),
            None => {
                let reason = reason.unwrap_or_default();
                return Err(Failure::incomplete(format!("the answer was neither proved nor refuted: {reason}")));
            }
        };
        target.confirm(proof, claim.clone())?;
        let cause = format!("the file says that {}, but {contrary}", self.text());
        if let Some(mut exact) = target.unloosened() {
            let claim = farkas_solver::solve(&mut exact, query, &[], Method::Auto, target.budget).claim;
            if !matches!(self.contradiction(&claim, options), Some(Some(_))) {
                let advice = "that comes from the loosening, so check it with less of it, or without --loosen";
                return Err(Failure::incomplete(cause).advising(advice));
            }
        }
        model(&claim).into_iter().for_each(|model| target.note(format!("a solution has {}", show(model))));
        Err(cause.into())
    }

    fn text(&self) -> String {
        match &self.range {
            [Some(low), Some(high)] => format!("the optimum is {}", with_decimal(&((low + high) / Rational::from(2)))),
            _ => self.stated.text().to_owned(),
        }
    }

    /// What the solver's claim says against the answer. The outer `None` is for a claim that leaves the matter open.
    fn contradiction(&self, claim: &Claim, options: &Options) -> Option<Option<String>> {
        use Stated::*;
        let ends = match claim {
            Claim::Optimal { value, .. } => Some([value, value]),
            Claim::Bounds { lower: Some(lower), upper: Some(upper), .. } => Some([lower, upper]),
            _ => None,
        };
        Some(match (self.stated, claim, ends) {
            (Infeasible | InfeasibleOrUnbounded, Claim::Unsat { .. }, _) => None,
            (_, Claim::Unsat { .. }, _) => Some(Infeasible.text().to_owned()),
            (Infeasible, ..) => model(claim).map(|_| Some("there is one".to_owned()))?,
            (Feasible, ..) => model(claim).map(|_| None)?,
            (Unbounded | InfeasibleOrUnbounded, Claim::Unbounded { .. } | Claim::UnboundedAlong { .. }, _)
            | (Optimal, Claim::Sat { .. }, _) => None,
            (_, Claim::Unbounded { .. } | Claim::UnboundedAlong { .. }, _) => Some(Unbounded.text().to_owned()),
            (_, Claim::Sat { .. }, _) => Some("it has a solution, and no objective".to_owned()),
            (stated, _, Some([lower, upper])) => {
                let [low, high] = &self.range;
                let is_apart = low.as_ref().is_some_and(|low| &(upper + options.slack(low)) < low)
                    || high.as_ref().is_some_and(|high| &(lower - options.slack(high)) > high);
                if stated != Optimal || is_apart {
                    let ends = [lower, upper].map(with_decimal);
                    let place = if lower == upper { ends[0].clone() } else { format!("from {}", ends.join(" to ")) };
                    Some(format!("the optimum is {place}"))
                } else if upper - lower <= options.slack(lower).max(options.slack(upper)) {
                    None
                } else {
                    return None;
                }
            }
            _ => return None,
        })
    }
}

pub(crate) fn model(claim: &Claim) -> Option<&Model> {
    match claim {
        Claim::Sat { model } | Claim::Optimal { model, .. } | Claim::Unbounded { model, .. } => Some(model),
        Claim::UnboundedAlong { model, .. } => Some(model),
        Claim::Bounds { model, .. } => model.as_ref(),
        _ => None,
    }
}

/// The start of a model, for a message.
pub(crate) fn show(model: &Model) -> String {
    let entry = |(name, value): &(String, Value)| match value {
        Value::Bool(truth) => format!("{name} = {truth}"),
        Value::Number(number) => format!("{name} = {number}"),
        Value::Algebraic(number) => format!("{name} = {}", farkas_solver::show_algebraic(number)[1]),
    };
    let entries: Vec<String> = model.values.0.iter().take(50).map(entry).collect();
    if entries.is_empty() { "any values".to_owned() } else { excerpt(&entries.join(", ")) }
}
