//! One line of a certificate. `T` is a [`Term`] in memory, and a [`crate::Syntax`] in a file.

use farkas_problem::{Rational, Term};
use serde::{Deserialize, Serialize};

use crate::{Constraint, Covering, Model, Moving, Named, Product};

/// The name of a fact. Within one section and those that resume it, ids increase from step to step.
pub type Id = u64;

/// A step that has an `id` concludes a fact: the disjunction of its `clause` and, if it has one, its `row`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[serde(bound(deserialize = "T: Deserialize<'de>"))]
pub enum Step<T = Term> {
    /// Gives a term a number, for the rest of the file. Steps in memory need no definitions.
    Define(u64, T),
    Input(Box<Input>),
    /// The clause holds every literal of defining clause number `case` of the term.
    Unfold {
        id: Id,
        term: T,
        case: usize,
        clause: Vec<T>,
    },
    /// With the conclusion false, each hint in turn has at most one literal that is not false, and one has none.
    Resolve {
        id: Id,
        clause: Vec<T>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        row: Option<Box<Constraint<T>>>,
        hints: Vec<Id>,
    },
    Rat(Box<Rat<T>>),
    /// The sum is a contradiction, or implies the row.
    Farkas(Box<Combination<T>>),
    /// Chvátal-Gomory: the sum implies the row once its constant is rounded.
    Round(Box<Combination<T>>),
    /// The sum is a row of a tableau, and the step's row is the Gomory cut from it, with every slack read as real.
    Gomory(Box<Combination<T>>),
    /// The same, with integer slacks read as integers: Gomory's mixed-integer cut.
    Gmi(Box<Combination<T>>),
    /// `t <= k or t >= k + 1`, for an integer form t.
    Split {
        id: Id,
        clause: [T; 2],
    },
    Branch(Box<Branch<T>>),
    Bounded(Box<Bounded<T>>),
    /// With the clause false, the two terms of each pair in turn have equal arguments, and a contradiction follows.
    Congruence {
        id: Id,
        clause: Vec<T>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pairs: Vec<[T; 2]>,
    },
    Product(Box<Product<T>>),
    Covering(Box<Covering<T>>),
    Renaming(Box<Renaming>),
    Symmetry(Box<Symmetry<T>>),
    /// Starts a section with the facts that the last one left.
    Resume {},
    Delete(Vec<Id>),
    /// Ends a section.
    Claim(Box<Claim>),
}

/// Cites an assertion by position, or by name and part; or the optimum of an earlier objective. Positions start at 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Input {
    pub id: Id,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assertion: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<usize>,
}

/// A clause that keeps the facts satisfiable: each resolvent on its first literal follows by unit propagation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rat<T = Term> {
    pub id: Id,
    pub clause: Vec<T>,
    /// The propagation that all cases share.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hints: Vec<Id>,
    /// Facts with the negated first literal, each with the hints for its resolvent. One that needs none may be left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<(Id, Vec<Id>)>,
}

/// A weighted sum of constraints that are true while the clause is false, each read as `form <= 0`, `< 0` or `= 0`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "T: Deserialize<'de>"))]
pub struct Combination<T = Term> {
    pub id: Id,
    pub clause: Vec<T>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub row: Option<Constraint<T>>,
    /// The multipliers of the negated literals of the clause, in its order. Those left out at the end are zero.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weights: Vec<Rational>,
    /// The multipliers of facts, of each of which one constraint is left while the clause is false.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sum: Vec<(Rational, Id)>,
    /// Each inequality over integers alone first has its constant rounded, as in `2x < 5` to `2x <= 4`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub tighten: bool,
    /// If present, what does not cancel is paid for with the best bound on each unknown: among these facts, the negated
    /// literals of the clause, and all earlier facts of the section that are a bound and nothing else.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bounds: Option<Vec<Id>>,
}

impl<T> Default for Combination<T> {
    fn default() -> Self {
        Combination { id: 0, clause: vec![], row: None, weights: vec![], sum: vec![], tighten: false, bounds: None }
    }
}

/// A node of a branching tree: each fact gives the conclusion on its side of the split.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "T: Deserialize<'de>"))]
pub struct Branch<T = Term> {
    pub id: Id,
    pub clause: Vec<T>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub row: Option<Constraint<T>>,
    pub split: [T; 2],
    pub facts: [Id; 2],
}

/// The fact, proved by linear arithmetic alone, is the clause but for literals that say an unknown is beyond the bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bounded<T = Term> {
    pub id: Id,
    pub clause: Vec<T>,
    pub fact: Id,
    pub unknowns: Vec<T>,
    pub method: BoundMethod,
    pub bound: Rational,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BoundMethod {
    Hadamard,
    Generators,
}

/// Symbols with their images, under which the assertions in force are mapped to themselves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Renaming {
    pub id: Id,
    pub names: Named<String>,
}

/// The conclusion is the fact under each of the renamings in turn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "T: Deserialize<'de>"))]
pub struct Symmetry<T = Term> {
    pub id: Id,
    pub clause: Vec<T>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub row: Option<Constraint<T>>,
    pub fact: Id,
    pub by: Vec<Id>,
}

/// The answer to one query, or to one of its objectives, with its evidence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Claim {
    Sat {
        model: Model,
    },
    /// `Sat`, for the model of the last such claim with these entries put in.
    SatAfter {
        changes: Model,
    },
    /// The fact is the empty clause.
    Unsat {
        fact: Id,
    },
    /// The model has the value, and the fact is a constraint which implies that no point is better.
    Optimal {
        value: Rational,
        model: Model,
        fact: Id,
    },
    /// The optimum, if there is one, lies between these; one left out is infinite. The model reaches the near side, and
    /// the fact implies the far side.
    Bounds {
        #[serde(skip_serializing_if = "Option::is_none")]
        lower: Option<Rational>,
        #[serde(skip_serializing_if = "Option::is_none")]
        upper: Option<Rational>,
        #[serde(skip_serializing_if = "Option::is_none")]
        model: Option<Model>,
        #[serde(skip_serializing_if = "Option::is_none")]
        fact: Option<Id>,
    },
    /// Far enough along the ray from the model, each whole step is a solution and improves the objective.
    Unbounded {
        model: Model,
        ray: Named<Rational>,
    },
    /// The model is a solution. So is the curve at each large integer t, and its objective improves without limit.
    UnboundedAlong {
        model: Model,
        curve: Model<Moving>,
    },
    Unknown {},
}

impl From<Claim> for Step {
    fn from(claim: Claim) -> Step {
        Step::Claim(Box::new(claim))
    }
}

/// Converts one term.
pub(crate) type Convert<'a, T, U, E> = &'a mut dyn FnMut(T) -> Result<U, E>;

pub(crate) fn list<T, U, E>(terms: Vec<T>, convert: Convert<T, U, E>) -> Result<Vec<U>, E> {
    terms.into_iter().map(convert).collect()
}

fn pair<T, U, E>([a, b]: [T; 2], convert: Convert<T, U, E>) -> Result<[U; 2], E> {
    Ok([convert(a)?, convert(b)?])
}

impl<T> Combination<T> {
    fn map<U, E>(self, f: Convert<T, U, E>) -> Result<Box<Combination<U>>, E> {
        let Combination { id, clause, row, weights, sum, tighten, bounds } = self;
        let (clause, row) = (list(clause, f)?, row.map(|row| row.map(f)).transpose()?);
        Ok(Box::new(Combination { id, clause, row, weights, sum, tighten, bounds }))
    }
}

impl<T> Step<T> {
    /// The same step, with each of its terms converted.
    pub fn map<U, E>(self, f: Convert<T, U, E>) -> Result<Step<U>, E> {
        Ok(match self {
            Step::Define(number, term) => Step::Define(number, f(term)?),
            Step::Input(input) => Step::Input(input),
            Step::Unfold { id, term, case, clause } => {
                Step::Unfold { id, term: f(term)?, case, clause: list(clause, f)? }
            }
            Step::Resolve { id, clause, row, hints } => Step::Resolve {
                id,
                clause: list(clause, f)?,
                row: row.map(|row| row.map(f).map(Box::new)).transpose()?,
                hints,
            },
            Step::Rat(step) => {
                let Rat { id, clause, hints, cases } = *step;
                Step::Rat(Box::new(Rat { id, clause: list(clause, f)?, hints, cases }))
            }
            Step::Farkas(step) => Step::Farkas(step.map(f)?),
            Step::Round(step) => Step::Round(step.map(f)?),
            Step::Gomory(step) => Step::Gomory(step.map(f)?),
            Step::Gmi(step) => Step::Gmi(step.map(f)?),
            Step::Split { id, clause } => Step::Split { id, clause: pair(clause, f)? },
            Step::Branch(step) => {
                let Branch { id, clause, row, split, facts } = *step;
                let (clause, row) = (list(clause, f)?, row.map(|row| row.map(f)).transpose()?);
                Step::Branch(Box::new(Branch { id, clause, row, split: pair(split, f)?, facts }))
            }
            Step::Bounded(step) => {
                let Bounded { id, clause, fact, unknowns, method, bound } = *step;
                Step::Bounded(Box::new(Bounded {
                    id,
                    clause: list(clause, f)?,
                    fact,
                    unknowns: list(unknowns, f)?,
                    method,
                    bound,
                }))
            }
            Step::Congruence { id, clause, pairs } => {
                let clause = list(clause, f)?;
                Step::Congruence {
                    id,
                    clause,
                    pairs: pairs.into_iter().map(|terms| pair(terms, f)).collect::<Result<_, _>>()?,
                }
            }
            Step::Product(step) => Step::Product(step.map(f)?),
            Step::Covering(step) => Step::Covering(step.map(f)?),
            Step::Renaming(step) => Step::Renaming(step),
            Step::Symmetry(step) => {
                let Symmetry { id, clause, row, fact, by } = *step;
                let (clause, row) = (list(clause, f)?, row.map(|row| row.map(f)).transpose()?);
                Step::Symmetry(Box::new(Symmetry { id, clause, row, fact, by }))
            }
            Step::Resume {} => Step::Resume {},
            Step::Delete(ids) => Step::Delete(ids),
            Step::Claim(claim) => Step::Claim(claim),
        })
    }

    /// The lowest version of the format that has this step.
    pub fn version(&self) -> u64 {
        match self {
            Step::Renaming(_) | Step::Symmetry(_) | Step::Resume {} => 2,
            Step::Claim(claim) if matches!(**claim, Claim::SatAfter { .. } | Claim::UnboundedAlong { .. }) => 2,
            _ => 1,
        }
    }

    /// The name of the rule, and the id of the fact that the step concludes.
    pub fn heading(&self) -> (&'static str, Option<Id>) {
        match self {
            Step::Define(..) => ("define", None),
            Step::Input(step) => ("input", Some(step.id)),
            Step::Unfold { id, .. } => ("unfold", Some(*id)),
            Step::Resolve { id, .. } => ("resolve", Some(*id)),
            Step::Rat(step) => ("rat", Some(step.id)),
            Step::Farkas(step) => ("farkas", Some(step.id)),
            Step::Round(step) => ("round", Some(step.id)),
            Step::Gomory(step) => ("gomory", Some(step.id)),
            Step::Gmi(step) => ("gmi", Some(step.id)),
            Step::Split { id, .. } => ("split", Some(*id)),
            Step::Branch(step) => ("branch", Some(step.id)),
            Step::Bounded(step) => ("bounded", Some(step.id)),
            Step::Congruence { id, .. } => ("congruence", Some(*id)),
            Step::Product(step) => ("product", Some(step.id)),
            Step::Covering(step) => ("covering", Some(step.id)),
            Step::Renaming(step) => ("renaming", Some(step.id)),
            Step::Symmetry(step) => ("symmetry", Some(step.id)),
            Step::Resume {} => ("resume", None),
            Step::Delete(_) => ("delete", None),
            Step::Claim(_) => ("claim", None),
        }
    }
}
