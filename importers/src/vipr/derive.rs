//! The `DER` section. A constraint under the assumptions a1, ..., ak is the fact "not a1, ..., not ak, or the row".

use std::collections::BTreeMap;
use std::io::BufRead;
use std::path::Path;
use std::rc::Rc;

use farkas_certificates::{Branch, Combination, Constraint, Id, Step};
use farkas_problem::vipr::{Program, Row, Sense, Words};
use farkas_problem::{Linear, Rational, Relation, Sort, Term, Terms};

use super::store::{Entry, Life, Origin, Store};
use super::{comparison, constraint};
use crate::search::{self, Outcome};
use crate::{Failure, Result, Target, counted};

/// A `sol` step holds only at points better than the best solution. That is one more assumption, which VIPR leaves
/// unsaid, and which is discharged at the end.
pub(super) struct Cutoff {
    no_better: Term,
    value: Rational,
    /// The objective takes whole values only, so a better point is better by one.
    integral: bool,
}

impl Cutoff {
    pub fn new(program: &Program, variables: &[Term], value: &Rational, terms: &mut Terms) -> Cutoff {
        let sense = if program.maximize { Sense::AtMost } else { Sense::AtLeast };
        let row = constraint(&program.objective, sense, value.clone(), variables);
        let integral =
            program.objective.iter().all(|(c, index)| c.is_integer() && program.variables[*index].1 == Sort::Int);
        Cutoff { no_better: row.literal(terms), value: value.clone(), integral }
    }
}

pub(super) struct Derivation<'a> {
    program: &'a Program,
    variables: &'a [Term],
    pub cutoff: Option<Cutoff>,
    store: Store<'a>,
    /// The best bounds, by variable and side, that rest on the cutoff alone. The checker knows those that rest on nothing.
    cutoff_bounds: BTreeMap<(usize, bool), (Rational, Id)>,
    /// The clause being collected, and for each term index its place in there plus one.
    clause: Vec<Term>,
    places: Vec<u32>,
    empty: Rc<[Term]>,
}

impl<'a> Derivation<'a> {
    pub fn new(program: &'a Program, variables: &'a [Term], path: Option<&'a Path>) -> Derivation<'a> {
        Derivation {
            program,
            variables,
            cutoff: None,
            store: Store::new(path),
            cutoff_bounds: BTreeMap::new(),
            clause: Vec::new(),
            places: Vec::new(),
            empty: Rc::new([]),
        }
    }

    /// Adds a row of the `CON` section.
    pub fn given(&mut self, row: &Row, origin: Origin, target: &mut Target) -> Result<()> {
        self.store.push(Entry { origin, sense: row.sense, clause: self.empty.clone() }, Life::Always, target)
    }

    /// Checks every step. Returns the fact of the first constraint that is `enough` and has no assumption of the file's,
    /// and the literal that the cutoff adds to it.
    pub fn read(
        &mut self,
        words: &mut Words<impl BufRead>,
        enough: impl Fn(&Row) -> bool,
        target: &mut Target,
    ) -> Result<Option<(Id, Option<Term>)>> {
        let mut proved = None;
        if let Some(index) = self.program.rows.iter().position(&enough) {
            proved = Some((self.fact(self.store.get(index)?.origin, target)?, None));
        }
        words.choice(&["DER"])?;
        let mut reproved = 0;
        for _ in 0..words.count()? {
            let mut row = self.program.row(words)?;
            let (name, line, length) = (std::mem::take(&mut row.name), row.line, row.vector.len());
            let suffices = proved.is_none() && enough(&row);
            let (entry, pinned) =
                self.step(row, words, &mut reproved, target).map_err(|f| f.at(line).in_step(&name))?;
            let cutoff = self.cutoff.as_ref().map(|cutoff| cutoff.no_better);
            let proves = suffices && entry.clause.iter().all(|&literal| Some(literal) == cutoff);
            if proves {
                proved = Some((self.fact(entry.origin, target)?, entry.clause.first().copied()));
            }
            let declared =
                if words.accept("-1")? { Ok(Life::Undeclared(length)) } else { words.count().map(Life::Until) };
            let declared = declared.map_err(|error| Failure::from(error).in_step(&name))?;
            words.accept_on_line("global")?;
            self.store.push(entry, if proves || pinned { Life::Always } else { declared }, target)?;
        }
        if !words.at_end()? {
            return Err(words.error("the file goes on after the number of steps that `DER` announces").into());
        }
        if reproved > 0 {
            target.note(format!("re-proved {}", counted(reproved, "weak or incomplete step")));
        }
        Ok(proved)
    }

    /// Adds a literal to the clause being collected, and returns its place.
    #[inline]
    fn collect(&mut self, literal: Term) -> usize {
        if literal.code() >= self.places.len() {
            self.places.resize(2 * literal.code() + 2, 0);
        }
        if self.places[literal.code()] == 0 {
            self.clause.push(literal);
            self.places[literal.code()] = self.clause.len() as u32;
        }
        self.places[literal.code()] as usize - 1
    }

    /// Looks up a constraint, and collects its assumptions but for one.
    #[inline]
    fn cite(&mut self, index: usize, except: Option<Term>) -> Result<(Origin, Sense)> {
        let Entry { origin, sense, ref clause } = *self.store.get(index)?;
        if !clause.is_empty() {
            for &literal in clause.clone().iter().filter(|&&literal| Some(!literal) != except) {
                self.collect(literal);
            }
        }
        Ok((origin, sense))
    }

    /// Reads a reason, and checks it. Also says whether the fact must stay, since weak steps use it without citing it.
    fn step(
        &mut self,
        row: Row,
        words: &mut Words<impl BufRead>,
        reproved: &mut usize,
        target: &mut Target,
    ) -> Result<(Entry, bool)> {
        self.clause.drain(..).for_each(|literal| self.places[literal.code()] = 0);
        let sense = row.sense;
        let bound =
            if let [(c, index)] = &row.vector[..] { Some((c.clone(), *index, row.bound.clone())) } else { None };
        let sum = row.vector.into_iter().map(|(coefficient, index)| (coefficient, self.variables[index])).collect();
        let row = Constraint { sum, comparison: comparison(sense), bound: row.bound };
        words.choice(&["{"])?;
        let origin = match words.choice(&["lin", "rnd", "uns", "sol", "asm"])? {
            0 if words.accept("weak")? => {
                *reproved += 1;
                let bounds = self.bounds(words)?;
                Origin::Row(self.combine(row, sense, Some(bounds), Target::farkas, words, target)?)
            }
            0 if words.accept("incomplete")? => {
                *reproved += 1;
                Origin::Row(self.complete(row, words, target)?)
            }
            0 => Origin::Row(self.combine(row, sense, None, Target::farkas, words, target)?),
            1 if row.sum.iter().any(|part| !part.0.is_integer()) => {
                return Err("a rounded row needs whole coefficients".into());
            }
            1 => Origin::Row(self.combine(row, sense, None, Target::round, words, target)?),
            2 => Origin::Row(self.unsplit(row, words, target)?),
            3 => Origin::Row(self.cut_off(row, sense, words, target)?),
            _ => {
                words.choice(&["}"])?;
                let literal = row.literal(target.terms());
                self.collect(!literal);
                Origin::Assumption(literal)
            }
        };
        let pinned = match (origin, bound, &self.cutoff) {
            (Origin::Row(id), Some(bound), Some(cutoff)) if self.clause == [cutoff.no_better] => {
                self.learn(bound, sense, id)
            }
            _ => false,
        };
        let clause = if self.clause.is_empty() { self.empty.clone() } else { self.clause.as_slice().into() };
        Ok((Entry { origin, sense, clause }, pinned))
    }

    /// Records a bound that rests on the cutoff alone, if it is the best so far.
    fn learn(&mut self, (coefficient, variable, bound): (Rational, usize, Rational), sense: Sense, id: Id) -> bool {
        let (value, mut best) = (bound / &coefficient, false);
        for upper in [false, true] {
            let applies = sense == Sense::Equal || upper == ((sense == Sense::AtMost) == coefficient.is_positive());
            let known = self.cutoff_bounds.get(&(variable, upper));
            if applies && known.is_none_or(|known| known.0 != value && (value < known.0) == upper) {
                self.cutoff_bounds.insert((variable, upper), (value.clone(), id));
                best = true;
            }
        }
        best
    }

    /// The bounds with which a weak step may pay, beside those that the checker knows.
    fn bounds(&mut self, words: &mut Words<impl BufRead>) -> Result<Vec<Id>> {
        let mut ids: Vec<Id> = self.cutoff_bounds.values().map(|bound| bound.1).collect();
        if let Some(cutoff) = self.cutoff.as_ref().filter(|_| !ids.is_empty()) {
            self.collect(cutoff.no_better);
        }
        words.choice(&["{"])?;
        for _ in 0..words.count()? {
            words.choice(&["L", "U"])?;
            self.program.variable(words)?;
            if let (Origin::Row(id) | Origin::Literal(id, _), _) = self.cite(words.count()?, None)? {
                ids.push(id);
            }
            words.number()?;
        }
        words.choice(&["}"])?;
        Ok(ids)
    }

    /// VIPR's multipliers are all of one direction. Ours read each constraint as `<= 0`, and are not negative.
    fn combine<'t>(
        &mut self,
        row: Constraint,
        sense: Sense,
        bounds: Option<Vec<Id>>,
        rule: fn(&mut Target<'t>, Combination) -> Result<Id>,
        words: &mut Words<impl BufRead>,
        target: &mut Target<'t>,
    ) -> Result<Id> {
        let count = words.count()?;
        let (mut weights, mut sum) = (Vec::new(), Vec::with_capacity(count.min(self.store.len())));
        // Whether the sum has the other direction than the row, once an inequality has shown that.
        let mut reversed = None;
        for _ in 0..count {
            let (index, multiplier) = (words.count()?, words.number()?);
            if multiplier.is_zero() {
                self.store.get(index)?;
                continue;
            }
            let (origin, cited) = self.cite(index, None)?;
            let weight = if (cited == Sense::AtLeast) != (sense == Sense::AtLeast) { -multiplier } else { multiplier };
            if cited != Sense::Equal && *reversed.get_or_insert(weight.is_negative()) != weight.is_negative() {
                return Err(format!("the multiplier of constraint {index} has the wrong sign for the others").into());
            }
            match origin {
                Origin::Row(id) | Origin::Literal(id, _) => sum.push((weight, id)),
                Origin::Assumption(literal) => {
                    let place = self.collect(!literal);
                    weights.resize(weights.len().max(place + 1), Rational::ZERO);
                    weights[place] += weight;
                }
            }
        }
        words.choice(&["}"])?;
        if reversed == Some(true) {
            weights.iter_mut().chain(sum.iter_mut().map(|part| &mut part.0)).for_each(|weight| *weight = -&*weight);
        }
        let sum = Combination { clause: self.clause.clone(), weights, sum, bounds, ..Combination::default() };
        let same_sense = reversed.is_none_or(|reversed| !reversed && sense != Sense::Equal);
        if same_sense && !super::is_absurd(row.sum.is_empty(), sense, &row.bound) {
            return rule(target, Combination { row: Some(row), ..sum });
        }
        let absurd =
            target.farkas(sum).map_err(|failure| failure.because("only an absurd sum gives this constraint"))?;
        let fact = target.resolve_row(self.clause.clone(), row, vec![absurd])?;
        target.delete(vec![absurd]).map(|()| fact)
    }

    /// The constraint as `form relation 0`.
    fn form(&self, origin: Origin, target: &Target) -> Result<(Linear, Relation)> {
        let form = match origin {
            Origin::Assumption(literal) | Origin::Literal(_, literal) => target.problem().terms.constraint(literal),
            Origin::Row(id) => target.sink.row(id),
        };
        Ok(form.ok_or("a cited constraint is gone")?)
    }

    /// A fact that has the constraint as its row.
    fn fact(&self, origin: Origin, target: &mut Target) -> Result<Id> {
        let mut sum = Combination::default();
        match origin {
            Origin::Row(id) => return Ok(id),
            Origin::Literal(id, _) => sum.sum.push((Rational::ONE, id)),
            Origin::Assumption(literal) => (sum.clause, sum.weights) = (vec![!literal], vec![Rational::ONE]),
        }
        let (form, relation) = self.form(origin, target)?;
        target.farkas(Combination { row: Some(Constraint::from_form(form, relation)), ..sum })
    }

    fn unsplit(&mut self, row: Constraint, words: &mut Words<impl BufRead>, target: &mut Target) -> Result<Id> {
        let (mut split, mut facts) = ([Term::TRUE; 2], [0; 2]);
        for side in 0..2 {
            let (child, branch) = (words.count()?, words.count()?);
            split[side] = match self.store.get(branch)?.origin {
                Origin::Assumption(literal) | Origin::Literal(_, literal) => literal,
                derived => {
                    let (form, relation) = self.form(derived, target)?;
                    Constraint::from_form(form, relation).literal(target.terms())
                }
            };
            let (origin, _) = self.cite(child, Some(split[side]))?;
            facts[side] = self.fact(origin, target)?;
        }
        words.choice(&["}"])?;
        let clause = self.clause.clone();
        target.conclude(|id| Step::Branch(Box::new(Branch { id, clause, row: Some(row), split, facts })))
    }

    fn cut_off(
        &mut self,
        row: Constraint,
        sense: Sense,
        words: &mut Words<impl BufRead>,
        target: &mut Target,
    ) -> Result<Id> {
        words.choice(&["}"])?;
        let Cutoff { no_better, value, integral } =
            self.cutoff.as_ref().ok_or("a cutoff needs a solution, and none is listed")?;
        let (wanted, gain) = if self.program.maximize { (Sense::AtLeast, 1) } else { (Sense::AtMost, -1) };
        if sense != wanted || row.sum != constraint(&self.program.objective, sense, Rational::ZERO, self.variables).sum
        {
            return Err("a cutoff must bound the objective from the side of the worse solutions".into());
        }
        let limit = value + Rational::from(if *integral { gain } else { 0 });
        if super::is_better(&row.bound, &limit, self.program.maximize) {
            return Err(format!(
                "the best solution has the value {value}, which justifies a cutoff at {limit} at best"
            )
            .into());
        }
        let (no_better, tighten) = (*no_better, *integral);
        self.collect(no_better);
        let (clause, weights) = (vec![no_better], vec![Rational::ONE]);
        target.farkas(Combination { clause, row: Some(row), weights, tighten, ..Combination::default() })
    }

    /// An `incomplete` step: the solver gets the problem's rows and the listed constraints, as literals.
    fn complete(&mut self, row: Constraint, words: &mut Words<impl BufRead>, target: &mut Target) -> Result<Id> {
        let mut cited: Vec<usize> = (0..self.program.rows.len()).collect();
        while !words.accept("}")? {
            cited.push(words.count()?);
        }
        let (mut given, first) = (Vec::new(), target.last + 1);
        for index in cited {
            match self.cite(index, None)?.0 {
                Origin::Assumption(_) => {}
                Origin::Literal(id, literal) => given.push((Box::from([literal]), id)),
                origin @ Origin::Row(id) => {
                    let (form, relation) = self.form(origin, target)?;
                    for &sign in if relation == Relation::Eq { &[1, -1][..] } else { &[1] } {
                        let sign = Rational::from(sign);
                        let parts = form.parts.iter().map(|(c, variable)| (c * &sign, *variable)).collect();
                        let side =
                            Constraint::from_form(Linear { parts, constant: &form.constant * &sign }, Relation::Le);
                        let clause = [&[side.literal(target.terms())], &*self.store.get(index)?.clause].concat();
                        let sum = Combination {
                            clause: clause.clone(),
                            weights: vec![Rational::ONE],
                            sum: vec![(sign, id)],
                            ..Combination::default()
                        };
                        given.push((clause.into(), target.farkas(sum)?));
                    }
                }
            }
        }
        let mut scratch: Vec<Id> = (first..=target.last).collect();
        let literal = row.clone().literal(target.terms());
        let goal = [&self.clause[..], &[literal]].concat();
        let fact = match search::prove(&given, &goal, target)? {
            Outcome::Proved(fact) => fact,
            Outcome::Refuted(point) => {
                return Err(format!("the constraint does not follow from those listed: {point}").into());
            }
            Outcome::Unknown => {
                return Err(Failure::incomplete(
                    "the step could be neither completed nor refuted within the work limit",
                ));
            }
        };
        scratch.push(fact);
        let sum = Combination {
            clause: self.clause.clone(),
            row: Some(row),
            sum: vec![(Rational::ONE, fact)],
            ..Combination::default()
        };
        let fact = target.farkas(sum)?;
        target.delete(scratch).map(|()| fact)
    }
}
