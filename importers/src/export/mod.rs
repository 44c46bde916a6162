//! Our certificates of linear and mixed-integer programs, written as VIPR. The steps must have been checked already.
//!
//! A fact becomes a constraint under assumptions, which are the negations of its literals. VIPR has no strict
//! inequalities, and discharges an assumption only by a split on integers; a step that needs more has no VIPR form.
//!
//! The one strict assumption that can be done without is the cutoff, "the objective is better than v". A contradiction
//! that needs its strictness becomes a bound on the objective. Elsewhere it is weakened to what a `sol` step gives.

mod lines;
mod steps;

use std::io::{self, Write};

use farkas_certificates::{Claim, Id, Input, Model, Step, Value};
use farkas_problem::{Label, Linear, Problem, Rational, Relation, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use crate::linear::LinearProblem;
use crate::{Failure, Result};
use lines::{Line, Lines, closed, scaled};

/// A fact as VIPR has it.
#[derive(Clone)]
struct Fact {
    line: Line,
    clause: Box<[Term]>,
    row: Option<(Linear, Relation)>,
    /// The literal that the line states, rather than assumes to be false.
    stated: Option<Term>,
}

pub struct Export {
    problem: LinearProblem,
    labels: FxHashMap<Label, usize>,
    lines: Lines,
    facts: FxHashMap<Id, Fact>,
    /// The literals that hold without assumptions.
    known: FxHashMap<Term, Line>,
    /// The best bound without assumptions on each variable, from below and from above.
    bounds: steps::Bounds,
    /// The objective, negated if it is maximised; and the lines that assume it to be at most some value.
    cost: Linear,
    cutoffs: Vec<Line>,
    /// Rows over integers that are assumed in place of a cutoff, each with the bound on the other side of its split.
    postponed: Vec<(Line, (Line, Line))>,
    /// The file maximises. viprchk takes a `sol` step only in a minimisation, so one with such a step never does.
    maximize: bool,
    /// The `RTP` and `SOL` sections.
    claim: String,
    pub notes: Vec<String>,
}

fn no_form(why: impl std::fmt::Display) -> Failure {
    Failure::incomplete(format!("there is no VIPR form for {why}"))
}

fn sign(negative: bool) -> Rational {
    Rational::from(if negative { -1 } else { 1 })
}

impl Export {
    pub fn new(problem: &Problem) -> Result<Export> {
        let (linear, terms) = (LinearProblem::of(problem, "VIPR")?, &problem.terms);
        let labels = problem
            .assertions
            .iter()
            .zip(0..)
            .filter_map(|(assertion, index)| Some((*assertion.label.clone()?, index)));
        let mut lines = Lines::default();
        lines.columns = linear.variables.iter().copied().zip(0..).collect();
        let (maximize, objective) =
            linear.objective.as_ref().map_or((false, Linear::default()), |(goal, form)| (goal.maximize, form.clone()));
        let mut export = Export {
            cost: scaled(&objective, &sign(maximize)),
            cutoffs: Vec::new(),
            postponed: Vec::new(),
            maximize,
            problem: linear,
            labels: labels.collect(),
            lines,
            facts: FxHashMap::default(),
            known: FxHashMap::default(),
            bounds: steps::Bounds::default(),
            claim: String::new(),
            notes: Vec::new(),
        };
        for (index, (form, relation)) in export.problem.rows.iter().enumerate() {
            let literal = problem.assertions[index].clause[0];
            let row = if *relation == Relation::Lt {
                closed(terms, literal)
            } else {
                Some((form.clone(), *relation == Relation::Eq))
            };
            let (form, equation) =
                row.ok_or_else(|| no_form(format_args!("{}, which is strict", problem.describe(index))))?;
            let line = export.lines.add(form, equation, "", Vec::new());
            export.bounds.learn(&line);
            export.known.insert(literal, line);
        }
        Ok(export)
    }

    pub fn step(&mut self, step: Step, problem: &Problem) -> Result<()> {
        let ((rule, id), terms) = (step.heading(), &problem.terms);
        let fact = match step {
            Step::Define(..) => return Ok(()),
            Step::Delete(ids) => {
                ids.iter().for_each(|id| drop(self.facts.remove(id)));
                return Ok(());
            }
            Step::Claim(claim) => return self.conclude(*claim, terms).map_err(|failure| failure.because("claim")),
            Step::Input(input) => self.input(*input, problem),
            other => self.derive(other, terms),
        };
        let id = id.unwrap_or_default();
        let fact = fact.map_err(|failure| failure.because(format_args!("step {id} ({rule})")))?;
        if let (&[literal], None) = (&*fact.clause, &fact.row) {
            if let Some(line) = self.literal_of(&fact, literal, terms).ok().filter(|line| line.assumptions.is_empty()) {
                self.bounds.learn(&line);
                self.known.entry(literal).or_insert(line);
            }
        } else if fact.clause.is_empty() {
            self.bounds.learn(&fact.line);
        }
        self.facts.insert(id, fact);
        Ok(())
    }

    fn input(&mut self, input: Input, problem: &Problem) -> Result<Fact> {
        let labelled = input.name.and_then(|name| self.labels.get(&Label { name, part: input.part }).copied());
        let index =
            input.assertion.map(|position| position - 1).or(labelled).ok_or_else(|| no_form("an earlier optimum"))?;
        let clause = problem.assertions[index].clause.clone();
        Ok(Fact { line: self.known[&clause[0]].clone(), stated: Some(clause[0]), clause, row: None })
    }

    /// The last line is what the file proves.
    fn conclude(&mut self, claim: Claim, terms: &Terms) -> Result<()> {
        let (lower, upper, model, fact) = match claim {
            Claim::Unsat { fact } => {
                let line = self.proved(fact, None, terms)?;
                self.restate(line, lines::absurdity(), None);
                self.claim = "RTP infeas\nSOL 0".to_owned();
                return Ok(());
            }
            Claim::Sat { model } => (None, None, Some(model), None),
            Claim::Optimal { value, model, fact } => (Some(value.clone()), Some(value), Some(model), Some(fact)),
            Claim::Bounds { lower, upper, model, fact } => (lower, upper, model, fact),
            _ => return Err(no_form("a claim other than a solution, infeasibility, an optimum or bounds")),
        };
        let cost = |value: Option<Rational>| value.map(|value| value * sign(self.maximize) - &self.cost.constant);
        let (far, near) = if self.maximize { (cost(upper), cost(lower)) } else { (cost(lower), cost(upper)) };
        if let (Some(fact), Some(far)) = (fact, &far) {
            let bound = Linear { parts: scaled(&self.cost, &sign(true)).parts, constant: far.clone() };
            if bound.parts.is_empty() && !far.is_positive() {
                self.lines.combine("lin", &[], bound, false, Some(!self.maximize));
            } else {
                let line = self.proved(fact, near.as_ref(), terms)?;
                self.restate(line, bound, Some(!self.maximize));
            }
            // viprchk knows a bound on the objective only by the word `OBJ`.
            let spelled = format!(" {} {{", self.lines.vector(self.cost.parts.iter(), self.maximize));
            self.lines.text.last_mut().into_iter().for_each(|last| last.0 = last.0.replacen(&spelled, " OBJ {", 1));
        }
        if !self.cost.constant.is_zero() {
            self.notes.push("VIPR has no objective constant, so its values lack the problem's".to_owned());
        }
        let end = |cost: Option<Rational>, infinity: &str| {
            cost.map_or(infinity.to_owned(), |cost| (cost * sign(self.maximize)).to_string())
        };
        let (lower, upper) = if self.maximize { (near, far) } else { (far, near) };
        let solutions = model.map_or("0".to_owned(), |model| format!("1\nbest {}", self.solution(&model, terms)));
        self.claim = format!("RTP range {} {}\nSOL {solutions}", end(lower, "-inf"), end(upper, "inf"));
        Ok(())
    }

    /// The line of the claim's fact. The cutoffs that it rests on become `sol` steps, given a solution of this cost.
    fn proved(&mut self, fact: Id, reached: Option<&Rational>, terms: &Terms) -> Result<Line> {
        let fact = self.facts[&fact].clone();
        let mut line = match (&*fact.clause, &fact.row) {
            (&[literal], None) if literal != Term::FALSE && !fact.line.is_absurd() => {
                self.literal_of(&fact, literal, terms)?
            }
            (&[literal], None) if closed(terms, !literal).is_some() => self.literal_of(&fact, literal, terms)?,
            _ => fact.line,
        };
        while let Some((holds, other)) = self.postponed.pop() {
            let own = (!line.is_absurd()).then(|| scaled(&line.form, &line.ratio(&other.0.form)));
            let weaker = own.filter(|own| own.constant < other.0.form.constant).unwrap_or(other.0.form.clone());
            line = self.lines.unsplit([(line, holds), other], &weaker);
        }
        for &index in &line.assumptions {
            let cutoff = self.cutoffs.iter().find(|cutoff| cutoff.index == index).map(|cutoff| -&cutoff.form.constant);
            let cutoff = cutoff.ok_or_else(|| no_form("a proof that discharges an assumption about reals"))?;
            if reached.is_none_or(|reached| cutoff < *reached) {
                return Err(no_form("a proof that cuts off at a value which no solution reaches"));
            }
            self.lines.text[index].0 = format!("C{index} L {cutoff} OBJ {{ sol }}");
            if std::mem::take(&mut self.maximize) {
                self.notes.push("the VIPR file minimises the negated objective".to_owned());
            }
        }
        Ok(line)
    }

    fn restate(&mut self, line: Line, form: Linear, flipped: Option<bool>) {
        let weight = if line.is_absurd() { sign(line.form.constant.is_negative()) } else { line.ratio(&form) };
        self.lines.combine("lin", &[(weight, line)], form, false, flipped);
    }

    fn solution(&self, model: &Model, terms: &Terms) -> String {
        let values: FxHashMap<&str, &Value> =
            model.values.0.iter().map(|(name, value)| (name.as_str(), value)).collect();
        let entry = |&variable: &Term| match values.get(terms.variable_name(variable)?)? {
            Value::Number(number) if !number.is_zero() => Some((number.clone(), variable)),
            _ => None,
        };
        self.lines.vector(self.problem.variables.iter().filter_map(entry).collect::<Vec<_>>().iter(), false)
    }

    pub fn write(&self, terms: &Terms, mut output: impl Write) -> io::Result<()> {
        let (variables, rows) = (&self.problem.variables, self.problem.rows.len());
        writeln!(output, "VER 1.0\nVAR {}", variables.len())?;
        for (index, &variable) in variables.iter().enumerate() {
            match terms.variable_name(variable).unwrap_or_default() {
                name if name.is_empty() || name.starts_with('%') || name.contains(char::is_whitespace) => {
                    writeln!(output, "|{index}|{}", name.replace(char::is_whitespace, "_"))?;
                }
                name => writeln!(output, "{name}")?,
            }
        }
        let integers: Vec<String> = (0..variables.len())
            .filter(|&index| terms.sort(variables[index]) == Sort::Int)
            .map(|index| index.to_string())
            .collect();
        writeln!(output, "INT {}\n{}", integers.len(), integers.join(" "))?;
        let sense = if self.maximize { "max" } else { "min" };
        writeln!(output, "OBJ {sense}\n{}", self.lines.vector(self.cost.parts.iter(), self.maximize))?;
        writeln!(output, "CON {rows} 0")?;
        self.lines.text[..rows].iter().try_for_each(|(text, _)| writeln!(output, "{text}"))?;
        writeln!(output, "{}\nDER {}", self.claim, self.lines.text.len() - rows)?;
        self.lines.text[rows..].iter().try_for_each(|(text, last)| match last {
            Some(last) => writeln!(output, "{text} {last}"),
            None => writeln!(output, "{text} -1"),
        })
    }
}
