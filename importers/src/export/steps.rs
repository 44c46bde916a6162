//! Each of our rules for linear arithmetic, as VIPR steps.

use farkas_certificates::{Combination, Constraint, Id, Step};
use farkas_problem::{Linear, Op, Rational, Relation, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lines::{Closed, Line, absurdity, closed, scaled, whole};
use super::{Export, Fact, no_form};
use crate::Result;

#[derive(Default)]
pub(super) struct Bounds {
    best: FxHashMap<(Term, bool), (Rational, Line)>,
    /// The line of a bound may say more than its fact does, and be absurd.
    absurd: Option<Line>,
}

impl Bounds {
    pub fn learn(&mut self, line: &Line) {
        if line.is_absurd() {
            self.absurd = Some(line.clone());
        }
        let [(coefficient, variable)] = &line.form.parts[..] else { return };
        let value = -&line.form.constant / coefficient;
        for upper in [false, true].into_iter().filter(|&upper| line.equation || upper == coefficient.is_positive()) {
            if self.best.get(&(*variable, upper)).is_none_or(|known| known.0 != value && (value < known.0) == upper) {
                self.best.insert((*variable, upper), (value.clone(), line.clone()));
            }
        }
    }
}

/// A multiplier, the constraint as the checker reads it, and a line that implies that constraint.
struct Premise {
    weight: Rational,
    form: Linear,
    equation: bool,
    line: Line,
}

impl Premise {
    fn times(&self, weight: &Rational) -> (Rational, Line) {
        (weight * self.line.ratio(&self.form), self.line.clone())
    }
}

fn add_up<'a>(terms: &Terms, sum: impl Iterator<Item = (&'a Rational, &'a Linear)> + Clone) -> Linear {
    let mut total = terms.linear(
        sum.clone().flat_map(|(weight, form)| form.parts.iter().map(move |(c, variable)| (c * weight, *variable))),
    );
    total.constant = Rational::dot(sum.map(|(weight, form)| (weight, &form.constant)));
    total
}

/// The other side of the split that has this integer inequality as one side.
fn opposite(form: &Linear) -> Linear {
    let mut form = scaled(form, &-Rational::ONE);
    form.constant += Rational::ONE;
    form
}

impl Export {
    pub(super) fn derive(&mut self, step: Step, terms: &Terms) -> Result<Fact> {
        let mixed = matches!(step, Step::Gmi(_));
        match step {
            Step::Farkas(sum) | Step::Round(sum) => self.farkas(*sum, terms),
            Step::Gomory(sum) | Step::Gmi(sum) => self.gomory(*sum, mixed, terms),
            Step::Split { clause, .. } => self.split(clause, terms),
            Step::Resolve { clause, row, hints, .. } => {
                let hints = hints.iter().map(|id| self.facts[id].clone()).collect();
                self.resolve(clause, row.as_deref(), hints, terms)
            }
            Step::Branch(branch) => self.branch(branch.clause, branch.row.as_ref(), branch.split, branch.facts, terms),
            Step::Unfold { term, case: case @ (0 | 1), clause, .. }
                if *terms.op(term) == Op::Eq && terms.sort(terms.args(term)[0]).is_number() =>
            {
                let sides = [terms.args(term)[case], terms.args(term)[1 - case]];
                let stated = clause.iter().copied().find(|&literal| {
                    !literal.is_negated() && *terms.op(literal) == Op::Le && terms.args(literal) == sides
                });
                let (equation, (form, _)) =
                    (self.truth(term.atom(), terms)?, self.reading(stated.unwrap_or(term), terms)?);
                let line = self.lines.combine("lin", &[(equation.ratio(&form), equation)], form, false, None);
                self.known
                    .extend(stated.filter(|_| line.assumptions.is_empty()).map(|literal| (literal, line.clone())));
                Ok(Fact { line, clause: clause.into(), row: None, stated })
            }
            _ => Err(no_form("this rule")),
        }
    }

    fn reading(&self, literal: Term, terms: &Terms) -> Result<(Linear, Relation)> {
        let reading = terms
            .constraint(literal)
            .filter(|(form, _)| form.parts.iter().all(|part| self.lines.columns.contains_key(&part.1)));
        reading.ok_or_else(|| no_form(format_args!("{}, which is no linear constraint", terms.show(literal))))
    }

    /// A line that says the literal: a known one, or else an assumption.
    fn truth(&mut self, literal: Term, terms: &Terms) -> Result<Line> {
        if let Some(line) = self.known.get(&literal) {
            return Ok(line.clone());
        }
        let (form, _) = self.reading(literal, terms)?;
        match closed(terms, literal) {
            Some((form, equation)) => Ok(self.lines.assume(form, equation)),
            None => self.cutoff(&form).ok_or_else(|| no_form(format_args!("{}, which is strict", terms.show(literal)))),
        }
    }

    /// The line that assumes `form <= 0`, if that bounds the cost from above.
    fn cutoff(&mut self, form: &Linear) -> Option<Line> {
        let factor = &self.cost.parts.first()?.0 / &form.parts.first()?.0;
        let form = Some(scaled(form, &factor)).filter(|form| factor.is_positive() && form.parts == self.cost.parts)?;
        if !self.cutoffs.iter().any(|cutoff| cutoff.form == form) {
            let index = self.lines.text.len();
            self.cutoffs.push(self.lines.add_as(form.clone(), false, false, " { asm }", vec![index]));
        }
        self.cutoffs.iter().find(|cutoff| cutoff.form == form).cloned()
    }

    /// A line that says one literal of a fact, assuming that the others are false.
    pub(super) fn literal_of(&mut self, fact: &Fact, literal: Term, terms: &Terms) -> Result<Line> {
        if fact.stated == Some(literal) {
            return Ok(fact.line.clone());
        }
        let (form, relation) = self.reading(literal, terms)?;
        let form = whole(terms, &form, relation == Relation::Lt).filter(|_| relation != Relation::Eq);
        let form = form.ok_or_else(|| no_form(format_args!("a case split on {}", terms.show(literal))))?;
        let refutation = self.refutation(fact, None, terms)?;
        let (holds, fails) = (self.lines.assume(form.clone(), false), self.lines.assume(opposite(&form), false));
        Ok(self.lines.unsplit([(holds.clone(), holds), (refutation, fails)], &form))
    }

    /// The fact's line once its literals are assumed false, but for one that may stay stated.
    fn refutation(&mut self, fact: &Fact, kept: Option<Term>, terms: &Terms) -> Result<Line> {
        let Some(literal) = fact.stated.filter(|&literal| Some(literal) != kept && !fact.line.is_absurd()) else {
            return Ok(fact.line.clone());
        };
        // A bound from an earlier cutoff says more than the one that may stay.
        if let Some((form, _)) = kept.and_then(|kept| terms.constraint(kept)) {
            let (ratio, own) = (fact.line.ratio(&form), scaled(&fact.line.form, &fact.line.ratio(&form)));
            if ratio.is_positive() && own.parts == form.parts && own.constant >= form.constant {
                return Ok(fact.line.clone());
            }
        }
        let negation = self.truth(!literal, terms)?;
        let sum = [(-fact.line.ratio(&negation.form), fact.line.clone()), (Rational::ONE, negation)];
        self.sum(sum.into(), None, None, terms)
    }

    /// The constraint that is left of a fact while the clause is false.
    fn left_of(&mut self, id: Id, clause: &FxHashSet<Term>, terms: &Terms) -> Result<(Linear, Relation, Line)> {
        let fact = self.facts[&id].clone();
        if let Some((form, relation)) = fact.row {
            return Ok((form, relation, fact.line));
        }
        let literal = fact
            .clause
            .iter()
            .copied()
            .find(|literal| *literal != Term::FALSE && !clause.contains(literal))
            .unwrap_or(Term::TRUE);
        let (form, relation) = self.reading(literal, terms)?;
        let line = if let Some(line) = self.known.get(&literal) {
            line.clone()
        } else {
            self.literal_of(&fact, literal, terms)?
        };
        Ok((form, relation, line))
    }

    /// All but the literal that is stated.
    fn premises(&mut self, sum: &Combination, stated: Option<Term>, terms: &Terms) -> Result<Vec<Premise>> {
        let (clause, mut found) = (sum.clause.iter().copied().collect(), Vec::new());
        for (weight, &literal) in
            sum.weights.iter().zip(&sum.clause).filter(|part| !part.0.is_zero() && Some(*part.1) != stated)
        {
            let (form, relation) = self.reading(!literal, terms)?;
            found.push((weight, (form, relation, self.truth(!literal, terms)?)));
        }
        for (weight, id) in sum.sum.iter().filter(|part| !part.0.is_zero()) {
            found.push((weight, self.left_of(*id, &clause, terms)?));
        }
        let premise = |(weight, (mut form, relation, mut line)): (&Rational, (Linear, Relation, Line))| {
            if let Some(rounded) =
                whole(terms, &form, relation == Relation::Lt).filter(|_| sum.tighten && relation != Relation::Eq)
            {
                form.constant = rounded.constant * &form.parts[0].0 / &rounded.parts[0].0;
            }
            if sum.tighten {
                line = self.lines.tighten(terms, line);
            }
            Premise { weight: weight.clone(), form, equation: relation == Relation::Eq, line }
        };
        Ok(found.into_iter().map(premise).collect())
    }

    fn local_bounds(&mut self, sum: &Combination, terms: &Terms) -> Result<Option<Bounds>> {
        let Some(ids) = &sum.bounds else { return Ok(None) };
        let (clause, mut bounds) = (sum.clause.iter().copied().collect(), Bounds::default());
        for &literal in
            sum.clause.iter().filter(|&&literal| closed(terms, !literal).is_some_and(|row| row.0.parts.len() == 1))
        {
            bounds.learn(&self.truth(!literal, terms)?);
        }
        for &id in ids {
            let line = self.left_of(id, &clause, terms)?.2;
            bounds.learn(&if sum.tighten { self.lines.tighten(terms, line) } else { line });
        }
        Ok(Some(bounds))
    }

    /// Adds up lines to a goal, or to an absurdity, paying with bounds for what differs. Over integers, rounds if need be.
    fn sum(
        &mut self,
        mut sum: Vec<(Rational, Line)>,
        goal: Option<Closed>,
        bounds: Option<&Bounds>,
        terms: &Terms,
    ) -> Result<Line> {
        let absurd = sum.iter().find(|(weight, line)| line.is_absurd() && !weight.is_zero()).map(|part| &part.1);
        if let Some(line) = absurd.or(bounds.and_then(|local| local.absurd.as_ref())) {
            return Ok(line.clone());
        }
        let (wanted, equation) = goal.clone().unwrap_or_default();
        let minus = -Rational::ONE;
        let mut excess =
            add_up(terms, sum.iter().map(|(weight, line)| (weight, &line.form)).chain([(&minus, &wanted)]));
        for (coefficient, variable) in std::mem::take(&mut excess.parts) {
            let upper = coefficient.is_negative();
            let known = bounds
                .into_iter()
                .flat_map(|local| [&self.bounds, local])
                .filter_map(|bounds| bounds.best.get(&(variable, upper)));
            let best = known.reduce(|a, b| if a.0 == b.0 || (a.0 < b.0) == upper { a } else { b });
            let (value, line) =
                best.ok_or_else(|| no_form(format_args!("the strict bound on {}", terms.show(variable))))?;
            excess.constant += &coefficient * value;
            sum.push((-coefficient / &line.form.parts[0].0, line.clone()));
        }
        let only_equations = sum.iter().all(|(weight, line)| line.equation || weight.is_zero());
        match (goal, excess.constant.sign() as i8) {
            (None, 1) => Ok(self.lines.combine("lin", &sum, absurdity(), false, None)),
            (None, -1) if only_equations => Ok(self.lines.combine("lin", &sum, excess, true, None)),
            (Some(_), 0 | 1) if !equation || (only_equations && excess.constant.is_zero()) => {
                Ok(self.lines.combine("lin", &sum, wanted, equation, None))
            }
            (Some(_), _) if !equation => {
                let reached = Linear { parts: wanted.parts.clone(), constant: excess.constant + &wanted.constant };
                let rounded = whole(terms, &reached, false).ok_or_else(|| no_form("a sum that needs strictness"))?;
                let factor = &rounded.parts[0].0 / &wanted.parts[0].0;
                if rounded.constant < &factor * wanted.constant {
                    return Err(no_form("a sum that needs strictness"));
                }
                sum.iter_mut().for_each(|part| part.0 *= &factor);
                if only_equations {
                    // viprchk does not round an equation, so it is weakened first.
                    sum =
                        vec![(Rational::ONE, self.lines.combine("lin", &sum, scaled(&reached, &factor), false, None))];
                }
                Ok(self.lines.combine("rnd", &sum, rounded, false, None))
            }
            _ => Err(no_form("a sum that needs strictness, or an equation that rests on inequalities")),
        }
    }

    /// What a conclusion states: its row, or else a literal whose negation cannot be assumed.
    fn goal(&self, clause: &[Term], row: Option<&Constraint>, terms: &Terms) -> Result<(Option<Term>, Option<Closed>)> {
        if let Some(row) = row {
            let (form, relation) = row.form(terms);
            if form.parts.iter().any(|part| !self.lines.columns.contains_key(&part.1)) {
                return Err(no_form("a row that is not linear"));
            }
            let closed = match relation {
                Relation::Lt => whole(terms, &form, true).unwrap_or(form),
                _ => form,
            };
            return Ok((None, Some((closed, relation == Relation::Eq))));
        }
        let must_state = |&literal: &Term| {
            terms.constraint(literal).is_some()
                && closed(terms, !literal).is_none()
                && !self.known.contains_key(&!literal)
        };
        let stated = clause.iter().copied().find(must_state);
        Ok((
            stated,
            stated
                .map(|literal| self.reading(literal, terms))
                .transpose()?
                .map(|(form, relation)| (form, relation == Relation::Eq)),
        ))
    }

    fn farkas(&mut self, sum: Combination, terms: &Terms) -> Result<Fact> {
        let says_more = |fact: &&Fact| fact.row.is_none() && fact.clause.iter().all(|own| sum.clause.contains(own));
        if let Some(fact) =
            sum.sum.iter().map(|part| &self.facts[&part.1]).find(says_more).filter(|_| sum.row.is_none())
        {
            return Ok(Fact { clause: sum.clause.into(), ..fact.clone() });
        }
        let weighted = sum.clause.iter().zip(&sum.weights).filter(|part| !part.1.is_zero());
        let (mut stated, mut goal) =
            self.goal(&weighted.clone().map(|part| *part.0).collect::<Vec<Term>>(), sum.row.as_ref(), terms)?;
        let mut own = weighted.filter(|part| Some(*part.0) == stated).fold(Rational::ZERO, |all, part| all + part.1);
        let mut lines: Vec<_> =
            self.premises(&sum, stated, terms)?.iter().map(|premise| premise.times(&premise.weight)).collect();
        let cutoff = self.cutoffs.iter().find(|cutoff| lines.iter().any(|part| part.1.index == cutoff.index)).cloned();
        let bounds = self.local_bounds(&sum, terms)?;
        if let Some(cutoff) = cutoff.as_ref().filter(|_| own.is_zero())
            && let Some(line) = self.under_cutoff(&lines, &goal, cutoff, bounds.as_ref(), terms)
        {
            return Ok(Fact { line, clause: sum.clause.into(), row: sum.row.map(|row| row.form(terms)), stated: None });
        }
        if let (Some(cutoff), None) = (cutoff, &goal) {
            own = lines
                .extract_if(.., |part| part.1.index == cutoff.index)
                .fold(Rational::ZERO, |all, part| all + part.0);
            stated = self.goal(&sum.clause, None, terms)?.0;
            goal = Some((scaled(&cutoff.form, &-Rational::ONE), false));
        }
        if !own.is_zero() {
            lines.iter_mut().for_each(|part| part.0 = &part.0 / &own);
        }
        let line = match (&lines[..], &goal) {
            ([(weight, only)], Some((form, false))) if !only.equation && scaled(&only.form, weight) == *form => {
                only.clone()
            }
            _ => self.sum(lines, goal, bounds.as_ref(), terms)?,
        };
        Ok(Fact { line, clause: sum.clause.into(), row: sum.row.map(|row| row.form(terms)), stated })
    }

    /// A contradiction that does not need the cutoff to be strict stays one, so that a bound may rest on it. A row over
    /// integers that does need it is assumed: on the other side of its split, the cost is no better than the cutoff.
    fn under_cutoff(
        &mut self,
        lines: &[(Rational, Line)],
        goal: &Option<Closed>,
        cutoff: &Line,
        bounds: Option<&Bounds>,
        terms: &Terms,
    ) -> Option<Line> {
        let Some((form, _)) = goal else { return self.sum(lines.to_vec(), None, bounds, terms).ok() };
        whole(terms, form, false).filter(|own| own == form && bounds.is_none())?;
        self.sum(lines.to_vec(), goal.clone(), None, terms).ok().or_else(|| {
            let (own, others): (Vec<_>, Vec<_>) = lines.iter().cloned().partition(|part| part.1.index == cutoff.index);
            let (holds, fails) = (self.lines.assume(form.clone(), false), self.lines.assume(opposite(form), false));
            let parts = others.into_iter().chain([(Rational::ONE, fails.clone())]);
            let parts = parts.map(|(weight, line)| (weight / &own[0].0, line)).collect();
            let bound = self.sum(parts, Some((scaled(&cutoff.form, &-Rational::ONE), false)), None, terms).ok()?;
            self.postponed.push((holds.clone(), (bound, fails)));
            Some(holds)
        })
    }

    /// A split cut: one sum on each side of the split of the basic variable. `spec/rules.md` derives the multipliers.
    fn gomory(&mut self, sum: Combination, mixed: bool, terms: &Terms) -> Result<Fact> {
        let mut premises = self.premises(&sum, None, terms)?;
        let total =
            |premises: &[Premise]| add_up(terms, premises.iter().map(|premise| (&premise.weight, &premise.form)));
        let below = (-total(&premises).constant).fraction();
        let is_whole = |form: &Linear| {
            form.constant.is_integer() && form.parts.iter().all(|(c, x)| c.is_integer() && terms.sort(*x) == Sort::Int)
        };
        for premise in premises.iter_mut().filter(|premise| mixed && is_whole(&premise.form)) {
            let fraction = premise.weight.fraction();
            premise.weight = if fraction > below { fraction - Rational::ONE } else { fraction };
        }
        let mut low = total(&premises);
        low.constant = low.constant.ceil().into();
        let factors = [below.inverse(), (below - Rational::ONE).inverse()];
        let coefficient = |premise: &Premise| {
            if premise.equation {
                Rational::ZERO
            } else {
                (&premise.weight * &factors[0]).max(&premise.weight * &factors[1])
            }
        };
        let coefficients: Vec<Rational> = premises.iter().map(coefficient).collect();
        let mut cut = add_up(terms, coefficients.iter().zip(premises.iter().map(|premise| &premise.form)));
        cut.constant += Rational::ONE;
        let mut cases = Vec::new();
        for (side, factor) in [low.clone(), opposite(&low)].into_iter().zip(&factors) {
            let side = self.lines.assume(side, false);
            let rest =
                premises.iter().zip(&coefficients).map(|(premise, c)| premise.times(&(c - &premise.weight * factor)));
            let parts = rest.chain([(factor.abs(), side.clone())]).collect();
            cases.push((self.sum(parts, Some((cut.clone(), false)), None, terms)?, side));
        }
        let line = self.lines.unsplit([cases[0].clone(), cases[1].clone()], &cut);
        Ok(Fact { line, clause: sum.clause.into(), row: sum.row.map(|row| row.form(terms)), stated: None })
    }

    fn split(&mut self, sides: [Term; 2], terms: &Terms) -> Result<Fact> {
        let [a, b] =
            [self.truth(!sides[0], terms)?, self.truth(!sides[1], terms)?].map(|line| self.lines.tighten(terms, line));
        let line = self.sum(vec![(-a.ratio(&b.form), a), (Rational::ONE, b)], None, None, terms)?;
        Ok(Fact { line, clause: sides.into(), row: None, stated: None })
    }

    fn branch(
        &mut self,
        clause: Vec<Term>,
        row: Option<&Constraint>,
        split: [Term; 2],
        facts: [Id; 2],
        terms: &Terms,
    ) -> Result<Fact> {
        let facts = facts.map(|id| self.facts[&id].clone());
        let (stated, goal) = self.goal(&clause, row, terms)?;
        let open = |fact: &Fact| fact.clause.iter().copied().find(|literal| !clause.contains(literal));
        let sides = facts.each_ref().map(|fact| open(fact).and_then(|literal| Some(closed(terms, !literal)?.0)));
        match sides {
            [Some(a), Some(b)] if opposite(&a) == b && whole(terms, &a, false).as_ref() == Some(&a) => {
                let (a, b) = (self.lines.assume(a, false), self.lines.assume(b, false));
                let cases =
                    [(self.refutation(&facts[0], stated, terms)?, a), (self.refutation(&facts[1], stated, terms)?, b)];
                let line = self.join(cases, goal.as_ref())?;
                Ok(Fact { line, clause: clause.into(), row: row.map(|row| row.form(terms)), stated })
            }
            _ => {
                let cover = self.split(split, terms)?;
                self.resolve(clause, row, facts.into_iter().chain([cover]).collect(), terms)
            }
        }
    }

    fn join(&mut self, cases: [(Line, Line); 2], goal: Option<&Closed>) -> Result<Line> {
        match goal {
            Some((_, true)) => Err(no_form("an equation that is proved by cases")),
            _ => Ok(self.lines.unsplit(cases, &goal.map_or_else(absurdity, |goal| goal.0.clone()))),
        }
    }

    /// From the conflict backwards, each unit that the line assumes is discharged by a split on it.
    fn resolve(
        &mut self,
        clause: Vec<Term>,
        row: Option<&Constraint>,
        hints: Vec<Fact>,
        terms: &Terms,
    ) -> Result<Fact> {
        let (stated, goal) = self.goal(&clause, row, terms)?;
        let mut falsified: FxHashSet<Term> = clause.iter().copied().chain([Term::FALSE]).collect();
        let (mut units, mut conflict) = (Vec::new(), None);
        for hint in hints {
            match hint.clause.iter().copied().find(|literal| !falsified.contains(literal)) {
                Some(literal) => units.extend(falsified.insert(!literal).then_some((literal, hint))),
                None => {
                    conflict = Some(hint);
                    break;
                }
            }
        }
        let mut line = self.refutation(&conflict.ok_or_else(|| no_form("a tautology"))?, stated, terms)?;
        for (literal, hint) in units.iter().rev() {
            let assumed = closed(terms, *literal).filter(|row| !row.1).and_then(|row| self.lines.assumption(row.0));
            let Some(holds) = assumed.filter(|assumed| line.rests_on(assumed)) else { continue };
            if whole(terms, &holds.form, false).is_none() {
                return Err(no_form(format_args!("a case split on {}", terms.show(*literal))));
            }
            let (fails, other) =
                (self.lines.assume(opposite(&holds.form), false), self.refutation(hint, stated, terms)?);
            line = self.join([(line, holds), (other, fails)], goal.as_ref())?;
        }
        Ok(Fact { line, clause: clause.into(), row: row.map(|row| row.form(terms)), stated })
    }
}
