//! The linear program that is hidden in a formula. Clause learning cannot count, and the simplex sees nothing of a
//! disjunction until it is decided. So this derives linear constraints on numbers that stand for literals:
//!
//! | The formula has | The program gets |
//! |---|---|
//! | a clause | the sum of its literals is at least 1 |
//! | literals that exclude each other, also as values of terms that are `distinct` | their sum is at most 1 |
//! | a number that is set by cases on Booleans, or an `ite` of two numbers | it is a weighted sum of those |
//! | a variable that is one of some numbers | its bounds, or it is a weighted sum of its cases |

mod cliques;
mod rows;

use std::collections::BTreeMap;

use farkas_certificates::Id;
use farkas_problem::{Int, Op, Rational, Relation, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::domain::Domain;
use crate::base::premise::Premise;
use crate::base::question::Given;
use crate::base::{Context, Spent};
use cliques::{Exclusions, Why};
use rows::{Rows, derive};

/// A smaller clique is no trouble to clause learning.
const SMALLEST_CLIQUE: usize = 5;
/// The program is worth a search of its own if it leaves out at most one clause in so many.
const NEARLY_WHOLE: usize = 20;

pub struct Translation {
    /// Linear constraints that follow from the formula.
    pub constraints: Vec<Given>,
    /// They say nearly all that the formula says, and some of its own constraints count literals.
    pub is_program: bool,
}

/// The clauses of a formula, by their kinds.
#[derive(Default)]
struct Kinds<'a> {
    linear: Vec<&'a Given>,
    /// For each integer unknown, its best lower and upper bound.
    bounds: FxHashMap<Term, [Option<(Int, &'a Given)>; 2]>,
    /// The unknowns of the constraints that have several.
    summed: FxHashSet<Term>,
    /// For each variable, the clauses that set it to a number under a condition on Booleans.
    cases: BTreeMap<Term, Vec<&'a Given>>,
    domains: Vec<Domain>,
    /// Equations, each with the fact that it is false.
    denied: Vec<(Term, Id)>,
    boolean: Vec<&'a Given>,
    others: Vec<&'a Given>,
}

fn is_boolean_variable(terms: &Terms, literal: Term) -> bool {
    terms.variable_name(literal).is_some()
}

/// The variable and the number of `variable = number`.
fn setting(terms: &Terms, literal: Term) -> Option<(Term, &Rational)> {
    let (Op::Eq, &[a, b], false) = (terms.op(literal), terms.args(literal), literal.is_negated()) else { return None };
    [(a, b), (b, a)]
        .into_iter()
        .find_map(|(x, value)| terms.variable_name(x).and(terms.as_number(value).map(|n| (x, n))))
}

/// The condition and the two numbers of an `ite` of numbers.
fn choice(terms: &Terms, term: Term) -> Option<(Term, [Rational; 2])> {
    let (Op::Ite, &[condition, a, b]) = (terms.op(term), terms.args(term)) else { return None };
    Some((condition, [terms.as_number(a)?.clone(), terms.as_number(b)?.clone()]))
}

/// None if the formula has nothing to gain.
pub fn translate(cx: &mut Context, clauses: &[Given]) -> Spent<Option<Translation>> {
    let mut kinds = Kinds::default();
    clauses.iter().try_for_each(|clause| kinds.sort(cx, clause))?;
    let stated = kinds.domains.len();
    kinds.add_ranges(cx)?;
    let exclusions = kinds.exclusions(cx, clauses)?;
    let cliques = exclusions.cliques(cx.budget)?;
    let mut choices: Vec<Term> =
        kinds.summed.iter().copied().filter(|&term| choice(cx.terms, term).is_some()).collect();
    choices.sort_unstable();
    let counts_literals = !choices.is_empty()
        || kinds.cases.keys().any(|variable| kinds.summed.contains(variable))
        || kinds.domains[..stated].iter().any(|domain| kinds.summed.contains(&domain.subject));
    if !counts_literals && cliques.iter().all(|clique| clique.len() < SMALLEST_CLIQUE) {
        return Ok(None);
    }

    let mut rows = Rows::default();
    let mut counted: FxHashSet<Term> = cliques.iter().flatten().copied().collect();
    cliques.iter().try_for_each(|clique| rows.add_clique(cx, clique, |cx, pair| exclusions.fact(cx, pair)))?;
    for domain in &kinds.domains {
        let is_counted = domain.cases.iter().any(|case| counted.contains(&case.1));
        add_domain(cx, &mut rows, domain, is_counted, kinds.summed.contains(&domain.subject))?;
    }
    let mut left_out = kinds.denied.len() + kinds.others.len();
    for term in choices {
        let Some((condition, [yes, no])) = choice(cx.terms, term) else { continue };
        let total = rows.total(cx, no.clone(), &[(yes - no, condition)]);
        let equation = cx.terms.equal(term, total);
        rows.add_derived(cx, &[], equation)?;
        counted.extend([condition, !condition]);
        left_out += usize::from(!is_boolean_variable(cx.terms, condition));
    }
    for (&variable, cases) in &kinds.cases {
        left_out += if add_cases(cx, &mut rows, variable, cases)? { 0 } else { cases.len() };
    }
    let is_counted =
        |(clause, _): &&&Given| !clause.is_empty() && clause.iter().all(|literal| counted.contains(literal));
    let boolean = kinds.boolean.iter().filter(|clause| counts_literals || is_counted(clause));
    boolean.chain(kinds.others.iter().filter(is_counted)).try_for_each(|clause| rows.add_clause(cx, clause))?;
    rows.facts.extend(kinds.linear.into_iter().cloned());
    Ok(Some(Translation {
        constraints: rows.facts,
        is_program: counts_literals && left_out * NEARLY_WHOLE <= clauses.len(),
    }))
}

impl<'a> Kinds<'a> {
    fn sort(&mut self, cx: &mut Context, given @ (clause, fact): &'a Given) -> Spent {
        cx.budget.spend(30 * clause.len())?;
        let terms = &*cx.terms;
        let mut rest = clause.iter().copied().filter(|&literal| !is_boolean_variable(terms, literal));
        match (&clause[..], rest.next(), rest.next()) {
            ([_, ..], None, _) => self.boolean.push(given),
            (&[literal], ..) => match (terms.op(literal), literal.is_negated()) {
                (Op::Eq, true) if terms.sort(terms.args(literal)[0]) != Sort::Bool => {
                    self.denied.push((!literal, *fact))
                }
                (Op::Distinct, false) => return self.add_distinct(cx, literal, *fact),
                _ => self.add_unit(terms, given),
            },
            (_, Some(only), None) if setting(terms, only).is_some() => {
                setting(terms, only)
                    .into_iter()
                    .for_each(|(variable, _)| self.cases.entry(variable).or_default().push(given));
            }
            _ => match Domain::of(terms, given) {
                Some(domain) => self.domains.push(domain),
                None => self.others.push(given),
            },
        }
        Ok(())
    }

    fn add_distinct(&mut self, cx: &mut Context, distinct: Term, fact: Id) -> Spent {
        let args = cx.terms.args(distinct).to_vec();
        for (i, j) in (0..args.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            cx.budget.spend(50)?;
            let equation = cx.terms.equal(args[i], args[j]);
            let step = cx.proof.unfold(distinct, i * args.len() + j, [!distinct, !equation]);
            self.denied.push((equation, cx.proof.resolve([!equation], [fact, step])));
        }
        Ok(())
    }

    fn add_unit(&mut self, terms: &Terms, given: &'a Given) {
        let Some(premise) = Premise::of(terms, given.0[0], None) else { return self.others.push(given) };
        self.linear.push(given);
        let Premise { form, relation, .. } = premise.tightened(terms);
        match &form.parts[..] {
            [(coefficient, unknown)] if terms.sort(*unknown) == Sort::Int => {
                let value = (-&form.constant / coefficient).floor();
                let upper = coefficient.is_positive();
                for side in [upper, !upper].into_iter().take(if relation == Relation::Eq { 2 } else { 1 }) {
                    let known = &mut self.bounds.entry(*unknown).or_default()[usize::from(side)];
                    if known.as_ref().is_none_or(|(known, _)| (value < *known) == side) {
                        *known = Some((value.clone(), given));
                    }
                }
            }
            [_] => {}
            parts => self.summed.extend(parts.iter().map(|part| part.1)),
        }
    }

    /// Gives a domain to each integer whose bounds leave it hardly more values than there are terms that it differs from.
    fn add_ranges(&mut self, cx: &mut Context) -> Spent {
        let mut rivals: BTreeMap<Term, i64> = BTreeMap::new();
        self.denied
            .iter()
            .flat_map(|denied| cx.terms.args(denied.0))
            .for_each(|&side| *rivals.entry(side).or_default() += 1);
        self.domains.iter().for_each(|domain| _ = rivals.remove(&domain.subject));
        for (subject, rivals) in rivals {
            let Some(([least, most], bounds)) = self.range(cx.terms, subject) else { continue };
            if most.saturating_sub(least) > 2 * rivals || rivals + 1 < SMALLEST_CLIQUE as i64 || least > most {
                continue;
            }
            let values: Vec<Term> = (least..=most).map(|value| cx.terms.number(value.into())).collect();
            let clause: Vec<Term> = values.iter().map(|&value| cx.terms.equal(subject, value)).collect();
            let fact = derive(cx, &bounds, &clause)?;
            self.domains.extend(fact.map(|fact| Domain {
                subject,
                cases: values.into_iter().zip(clause).collect(),
                fact,
            }));
        }
        Ok(())
    }

    /// The least and the greatest value of an integer term, and the bounds that give them.
    fn range(&self, terms: &Terms, term: Term) -> Option<([i64; 2], Vec<Given>)> {
        let form = (terms.sort(term) == Sort::Int).then(|| terms.linear([(Rational::ONE, term)]))?;
        let (mut ends, mut used) = ([form.constant.clone(), form.constant], Vec::new());
        for (coefficient, unknown) in &form.parts {
            for (side, bound) in self.bounds.get(unknown)?.iter().enumerate() {
                let (value, given) = bound.as_ref()?;
                ends[side ^ usize::from(coefficient.is_negative())] += coefficient * Rational::from(value.clone());
                used.push((*given).clone());
            }
        }
        Some(([ends[0].ceil().as_i64()?, ends[1].floor().as_i64()?], used))
    }

    fn exclusions(&self, cx: &Context, clauses: &[Given]) -> Spent<Exclusions> {
        let mut exclusions = Exclusions::default();
        for (clause, fact) in clauses {
            if let [a, b] = **clause {
                exclusions.add([!a, !b], Why::Clause(*fact));
            }
        }
        let cases = |domain: &Domain| (domain.subject, domain.cases.iter().copied().collect());
        let cases: FxHashMap<Term, BTreeMap<Term, Term>> = self.domains.iter().map(cases).collect();
        for &(equation, fact) in &self.denied {
            let sides = cx.terms.args(equation);
            let Some((left, right)) = cases.get(&sides[0]).zip(cases.get(&sides[1])) else { continue };
            cx.budget.spend(20 * left.len())?;
            for (&a, &b) in left.iter().filter_map(|(value, literal)| Some((literal, right.get(value)?))) {
                exclusions.add([a, b], Why::Differ(equation, fact));
            }
        }
        Ok(exclusions)
    }
}

/// A domain whose cases are in cliques is a clause. One whose subject is in sums has to say what the subject is.
fn add_domain(cx: &mut Context, rows: &mut Rows, domain: &Domain, is_counted: bool, is_summed: bool) -> Spent {
    let given = [domain.given()];
    if is_counted {
        rows.add_clause(cx, &given[0])?;
    }
    let weighted = domain.cases.iter().map(|&(value, literal)| Some((cx.terms.as_number(value)?.clone(), literal)));
    let Some(mut weighted) = weighted.collect::<Option<Vec<_>>>().filter(|_| is_summed) else { return Ok(()) };
    weighted.sort_unstable();
    let has_no_gap = weighted.windows(2).all(|pair| (&pair[1].0 - &pair[0].0).is_one());
    let constraints = if has_no_gap && !is_counted && cx.terms.sort(domain.subject) == Sort::Int {
        let [least, most] = [0, weighted.len() - 1].map(|place| cx.terms.number(weighted[place].0.clone()));
        [cx.terms.le(least, domain.subject), cx.terms.le(domain.subject, most)]
    } else {
        let each: Vec<_> = weighted.iter().map(|case| (Rational::ONE, case.1)).collect();
        let (count, value) = (rows.total(cx, Rational::ZERO, &each), rows.total(cx, Rational::ZERO, &weighted));
        let one = cx.terms.number(Rational::ONE);
        [cx.terms.equal(count, one), cx.terms.equal(domain.subject, value)]
    };
    constraints.into_iter().try_for_each(|constraint| rows.add_derived(cx, &given, constraint).map(drop))
}

/// Guesses a variable from its values where no Boolean holds and where one does. Returns whether the guess is right.
fn add_cases(cx: &mut Context, rows: &mut Rows, variable: Term, cases: &[&Given]) -> Spent<bool> {
    let terms = &*cx.terms;
    let literals = cases.iter().flat_map(|(clause, _)| clause.iter());
    let mut atoms: Vec<Term> =
        literals.filter(|&&literal| is_boolean_variable(terms, literal)).map(|l| l.atom()).collect();
    atoms.sort_unstable();
    atoms.dedup();
    let value = |only: Option<Term>| {
        let holds = |&literal: &Term| {
            is_boolean_variable(terms, literal) && (Some(literal.atom()) == only) != literal.is_negated()
        };
        let (clause, _) = cases.iter().find(|(clause, _)| !clause.iter().any(holds))?;
        clause.iter().find_map(|&literal| Some(setting(terms, literal)?.1.clone()))
    };
    let Some(base) = value(None) else { return Ok(false) };
    let weighted = atoms.iter().map(|&atom| Some((value(Some(atom))? - &base, atom)));
    let Some(weighted) = weighted.collect::<Option<Vec<_>>>() else { return Ok(false) };
    let total = rows.total(cx, base, &weighted);
    let equation = cx.terms.equal(variable, total);
    rows.add_derived(cx, &cases.iter().copied().cloned().collect::<Vec<Given>>(), equation)
}
