//! A curve of solutions along which an objective grows without limit.
//!
//! Each unknown leaves its value in a solution as a polynomial in t, with coefficients to be found. That a constraint
//! holds for all large t is a formula about those coefficients, so the solver itself finds them.

use std::collections::BTreeMap;

use farkas_certificates::{ByZero, Function, Model, Moving, Named, Value};
use farkas_problem::{Int, Objective, Op, Rational, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::Reader;
use super::scratch::Scratch;
use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::Sparse;
use crate::base::premise::{Point, value_at};
use crate::base::question::Solution;
use crate::base::{Budget, Context, Spent};

/// For each unknown that moves, the coefficients of t, t^2, and so on.
pub type Motion = BTreeMap<Term, Vec<Rational>>;

/// A rational solution, within a problem that has these nodes.
pub struct Start<'a> {
    pub solution: &'a Solution,
    pub nodes: &'a [Term],
}

/// What a polynomial must do for large t. It satisfies its constraint at the start.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    Stay,
    NotFall,
    Grow,
}

/// An application whose point in its function's table moves with it, and that point at the start.
type Entry = (Term, Vec<Value>);

impl Start<'_> {
    /// A motion of this degree, if one is found.
    pub fn find(&self, cx: &Context, objective: Objective, degree: u32) -> Spent<Option<Motion>> {
        let Some(needs) = self.needs(cx, objective)? else { return Ok(None) };
        let mut scratch = Scratch::default();
        let time = scratch.fresh(Sort::Real);
        let (mut rates, mut paths) = (BTreeMap::new(), BTreeMap::new());
        for x in needs.iter().flat_map(|need| need.0.unknowns()) {
            let own: &Vec<Term> =
                rates.entry(x).or_insert_with(|| (0..degree).map(|_| scratch.wanted(Sort::Real)).collect());
            let moving = own.iter().zip(1..).map(|(&rate, power)| (vec![(time, power), (rate, 1)], Rational::ONE));
            paths.insert(x, moving.chain([(Vec::new(), self.at(x))]).collect());
        }
        let mut expanded = Vec::new();
        for (poly, need) in &needs {
            let powers = compose(poly, &paths, cx.budget)?.powers(time).split_off(1);
            let mut holds = if *need == Need::Grow { Term::FALSE } else { Term::TRUE };
            for coefficient in powers.iter().filter(|coefficient| coefficient.size() > 0) {
                let sum = vec![(Rational::ONE, coefficient.term(&mut scratch.terms))];
                let [zero, positive] =
                    [Sign::Zero, Sign::Positive].map(|sign| scratch.condition(sum.clone(), &Rational::ZERO, sign));
                holds = scratch.terms.and(&[zero, holds]);
                holds = if *need == Need::Stay { holds } else { scratch.terms.or(&[positive, holds]) };
            }
            scratch.assertions.push(holds);
            expanded.push((powers, *need));
        }
        let Some(found) = scratch.solve(cx)? else { return Ok(None) };
        // An irrational coefficient comes back as zero, and then the curve may fail.
        for (powers, need) in expanded {
            let values =
                powers.iter().map(|coefficient| coefficient.at(&found, cx.budget)).collect::<Spent<Vec<_>>>()?;
            let leading = values.iter().rfind(|value| !value.is_zero());
            if !leading.map_or(need != Need::Grow, |leading| leading.is_positive() && need != Need::Stay) {
                return Ok(None);
            }
        }
        Ok(Some(rates.into_iter().map(|(x, own)| (x, own.iter().map(|rate| found[rate].clone()).collect())).collect()))
    }

    fn at(&self, unknown: Term) -> Rational {
        self.solution.point.get(&unknown).cloned().unwrap_or_default()
    }

    /// None if something cannot be multiplied out.
    fn needs(&self, cx: &Context, objective: Objective) -> Spent<Option<Vec<(Sparse, Need)>>> {
        let (terms, mut reader, mut needs) = (&*cx.terms, Reader::default(), Vec::new());
        for &literal in &self.solution.literals {
            let Some(constraint) = reader.literal(literal, terms, cx.budget)? else { return Ok(None) };
            let need = if constraint.sign == Sign::Zero { Need::Stay } else { Need::NotFall };
            needs.extend((constraint.sign != Sign::NotZero).then(|| (constraint.poly.clone(), need)));
        }
        let (entries, mut still) = self.entries(terms);
        for &node in self.nodes.iter().filter(|&&node| matches!(terms.op(node), Op::Divide | Op::Div | Op::Mod)) {
            let (numerator, divisor) = (terms.args(node)[0], terms.args(node)[1]);
            still.push(divisor);
            if number_at(terms, divisor, &self.solution.point).is_zero() {
                still.extend([numerator, node]);
            }
        }
        // Applications that start at one point stay together. Those that start apart are different polynomials.
        let (mut first, mut pairs) = (FxHashMap::default(), Vec::new());
        for (term, args) in &entries {
            let other = *first.entry((terms.op(*term), args)).or_insert(*term);
            let both = terms.args(*term).iter().zip(terms.args(other)).chain([(term, &other)]);
            pairs.extend(
                both.filter(|(a, b)| a != b && terms.sort(**a).is_number()).map(|(&a, &b)| (a, Some(b), Need::Stay)),
            );
        }
        pairs.extend(still.into_iter().map(|term| (term, None, Need::Stay)).chain([(
            objective.term,
            None,
            Need::Grow,
        )]));
        for (a, b, need) in pairs {
            let b = b.map_or(Ok(Some(Default::default())), |b| reader.term(b, terms, cx.budget))?;
            let Some((a, b)) = reader.term(a, terms, cx.budget)?.zip(b) else { return Ok(None) };
            let falls = need == Need::Grow && !objective.maximize;
            needs.push((if falls { a.negated() } else { Sparse::clone(&a).minus(&b) }, need));
        }
        Ok(Some(needs))
    }

    /// The applications that may move; and the numbers that may not, because their function's table cannot follow.
    fn entries(&self, terms: &Terms) -> (Vec<Entry>, Vec<Term>) {
        let pinned: FxHashSet<Term> = self.solution.pinned.iter().copied().collect();
        let numbers =
            |term: Term| terms.args(term).iter().copied().chain([term]).filter(|&part| terms.sort(part).is_number());
        let is_met = |&term: &Term| {
            matches!(terms.op(term), Op::Apply(_))
                && !terms.args(term).is_empty()
                && numbers(term).all(|part| pinned.contains(&part))
        };
        let applications: Vec<(Term, Option<Vec<Value>>)> =
            self.nodes.iter().copied().filter(is_met).map(|term| (term, self.arguments(terms, term))).collect();
        let stuck: FxHashSet<&Op> =
            applications.iter().filter(|entry| entry.1.is_none()).map(|entry| terms.op(entry.0)).collect();
        let (still, free): (Vec<_>, Vec<_>) =
            applications.into_iter().partition(|entry| stuck.contains(terms.op(entry.0)));
        (
            free.into_iter().filter_map(|(term, args)| Some((term, args?))).collect(),
            still.iter().flat_map(|entry| numbers(entry.0)).collect(),
        )
    }

    fn arguments(&self, terms: &Terms, application: Term) -> Option<Vec<Value>> {
        terms.args(application).iter().map(|&arg| self.value(terms, arg)).collect()
    }

    /// The value at the start of a number, or of a symbol.
    fn value(&self, terms: &Terms, term: Term) -> Option<Value> {
        let model = &self.solution.model;
        match terms.op(term) {
            _ if terms.sort(term).is_number() => Some(Value::Number(number_at(terms, term, &self.solution.point))),
            Op::Apply(symbol) if !term.is_negated() => {
                let (name, args) = (terms.name(*symbol), self.arguments(terms, term)?);
                let Some(function) = model.functions.iter().find(|function| function.name == name) else {
                    return model.values.0.iter().find(|entry| entry.0 == name).map(|entry| entry.1.clone());
                };
                Some(
                    function
                        .points
                        .iter()
                        .find(|point| point.0 == args)
                        .map_or(&function.otherwise, |point| &point.1)
                        .clone(),
                )
            }
            _ => None,
        }
    }

    /// The curve of a motion, with time so much faster that every integer, and every floor, moves in whole steps.
    pub fn curve(&self, cx: &mut Context, motion: &Motion) -> Spent<Model<Moving>> {
        let (terms, model) = (&*cx.terms, &self.solution.model);
        let (speed, mut reader) = (self.speed(terms, motion), Reader::default());
        // Any term can stand for t, since nothing else is left in the polynomials.
        let path = |x: Term| {
            let rates = motion.get(&x).into_iter().flatten().zip(1..);
            let moving =
                rates.map(|(rate, power)| (vec![(Term::TRUE, power)], rate * Rational::from(speed.pow(power))));
            (x, moving.chain([(Vec::new(), self.at(x))]).collect())
        };
        let mut along = |term: Term, start: Value| -> Spent<Moving> {
            let poly = if terms.sort(term).is_number() { reader.term(term, terms, cx.budget)? } else { None };
            let Some(poly) = poly else { return Ok(start.into()) };
            let powers =
                compose(&poly, &poly.unknowns().into_iter().map(path).collect(), cx.budget)?.powers(Term::TRUE);
            Ok(if powers.len() == 1 {
                start.into()
            } else {
                Moving::Along(powers.iter().map(Sparse::offset).collect())
            })
        };
        let fixed = |value: &Value| Moving::Fixed(value.clone());
        let mut values: BTreeMap<String, Moving> =
            model.values.0.iter().map(|(name, value)| (name.clone(), fixed(value))).collect();
        for (x, name) in motion.keys().filter_map(|&x| Some((x, terms.variable_name(x)?))) {
            values.insert(name.to_owned(), along(x, Value::Number(self.at(x)))?);
        }
        let (entries, mut functions) = (self.entries(terms).0, Vec::new());
        for Function { name, points: old, otherwise } in &model.functions {
            let mut points = Vec::new();
            for (term, args) in
                entries.iter().filter(|entry| matches!(terms.op(entry.0), Op::Apply(f) if terms.name(*f) == name))
            {
                let point = terms
                    .args(*term)
                    .iter()
                    .zip(args)
                    .map(|(&arg, start)| along(arg, start.clone()))
                    .collect::<Spent<Vec<_>>>()?;
                points.push((point, along(*term, self.value(terms, *term).unwrap_or_else(|| otherwise.clone()))?));
            }
            points.extend(old.iter().map(|(args, value)| (args.iter().map(fixed).collect(), fixed(value))));
            let mut seen = FxHashSet::default();
            points.retain(|point| seen.insert(point.0.clone()));
            functions.push(Function { name: name.clone(), points, otherwise: fixed(otherwise) });
        }
        let by_zero = model.by_zero.iter().map(|old| ByZero {
            op: old.op,
            numerator: fixed(&old.numerator),
            value: fixed(&old.value),
        });
        Ok(Model { values: Named(values.into_iter().collect()), functions, by_zero: by_zero.collect() })
    }

    /// The checker evaluates every floor, also one that the solution does not need.
    fn speed(&self, terms: &Terms, motion: &Motion) -> Int {
        let mut speed = Rational::common_denominator(motion.values().flatten());
        for &node in self.nodes {
            match (terms.op(node), terms.args(node)) {
                (Op::Div | Op::Mod, &[_, divisor]) => {
                    speed *= number_at(terms, divisor, &self.solution.point).numerator().abs().max(Int::ONE)
                }
                (Op::ToInt, &[inner]) => {
                    speed *= Rational::common_denominator(
                        terms.linear([(Rational::ONE, inner)]).parts.iter().map(|part| &part.0),
                    );
                }
                _ => {}
            }
        }
        speed
    }
}

fn number_at(terms: &Terms, term: Term, point: &Point) -> Rational {
    value_at(&terms.linear([(Rational::ONE, term)]), point)
}

/// The polynomial with another one for each of its unknowns.
fn compose(poly: &Sparse, paths: &BTreeMap<Term, Sparse>, budget: &Budget) -> Spent<Sparse> {
    poly.parts().try_fold(Sparse::default(), |sum, (monomial, coefficient)| {
        let mut factors = monomial.iter().flat_map(|(x, exponent)| std::iter::repeat_n(&paths[x], *exponent as usize));
        let product = factors.try_fold(Sparse::from(Rational::ONE), |all, factor| all.times(factor, budget))?;
        Ok(sum.plus(coefficient, &product))
    })
}
