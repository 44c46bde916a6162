//! Symmetry among the constants of a finite domain, after Déharbe, Fontaine, Merz and Woltzenlogel Paleo.
//!
//! If some constants can be swapped at will, then a term that equals one of them may as well equal one that is in use
//! already, or the first that is not. A few such choices divide the search by nearly the factorial of their number.
//! They are no consequences, so a refutation under them is only the clause "not all of them". The rule `symmetry`
//! turns that into the other cases of the last choice, then of the one before, and so on.

mod fingerprint;

use std::cmp::Reverse;

use farkas_certificates::{Id, Named, Renaming, Step, Symmetry};
use farkas_problem::{Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::domain::Domain;
use crate::base::premise::Derived;
use crate::base::question::{Decision, Given};
use crate::base::{Context, Spent, TermMap, Unknown};
use fingerprint::Assertions;

/// The search for swaps ends after this many tries in a row that fail, since each is a pass over the problem.
const MOST_MISSES: usize = 30;

pub struct Symmetries {
    domains: Vec<Domain>,
    /// Any two constants of a class can be swapped.
    classes: Vec<Vec<Term>>,
    /// How often each term is an argument.
    uses: TermMap<u32>,
    /// The step that swaps a constant with the first of its class.
    renamings: FxHashMap<Term, Id>,
}

impl Symmetries {
    /// `given` is all the assertions in force, and `clauses` the same taken apart.
    pub fn find(cx: &Context, given: &[Given], clauses: &[Given]) -> Spent<Option<Symmetries>> {
        let terms = &*cx.terms;
        let domains: Vec<Domain> = clauses.iter().filter_map(|clause| Domain::of(terms, clause)).collect();
        let mut constants: Vec<Term> = domains.iter().flat_map(|domain| &domain.cases).map(|case| case.0).collect();
        constants.retain(|&value| terms.variable_name(value).is_some());
        constants.sort_unstable();
        constants.dedup();
        if constants.len() < 2 || given.iter().any(|(clause, _)| clause.len() != 1) {
            return Ok(None);
        }
        let mut assertions = Assertions::new(terms, given.iter().map(|(clause, _)| clause[0]).collect());
        let original = assertions.fingerprint(terms, [Term::TRUE; 2]);
        let (mut classes, mut misses): (Vec<Vec<Term>>, _) = (Vec::new(), 0);
        'constants: for constant in constants {
            for class in classes.iter_mut().rev().filter(|class| terms.sort(class[0]) == terms.sort(constant)) {
                if misses == MOST_MISSES {
                    break 'constants;
                }
                cx.budget.spend(10 * assertions.nodes.len())?;
                if assertions.fingerprint(terms, [class[0], constant]) == original {
                    class.push(constant);
                    misses = 0;
                    continue 'constants;
                }
                misses += 1;
            }
            classes.push(vec![constant]);
        }
        classes.retain(|class| class.len() > 1);
        let mut uses = TermMap::default();
        assertions.nodes.iter().flat_map(|&node| terms.args(node)).for_each(|&arg| *uses.at(arg) += 1);
        Ok((!classes.is_empty()).then(|| Symmetries { domains, classes, uses, renamings: FxHashMap::default() }))
    }

    fn constants_in(&self, terms: &Terms, term: Term) -> Vec<Term> {
        let mut found = terms.reachable([term]);
        found.retain(|node| self.classes.iter().any(|class| class.contains(node)));
        found
    }

    /// Disjunctions that keep some model if there is any. Terms come first that use up few constants, and of those the
    /// ones that occur most.
    pub fn choices(&self, terms: &mut Terms) -> Vec<Term> {
        let mut open: Vec<(&Domain, Vec<Term>)> =
            self.domains.iter().map(|domain| (domain, self.constants_in(terms, domain.subject))).collect();
        let (mut used, mut choices) = (FxHashSet::default(), Vec::new());
        loop {
            let rank = |(domain, own): &(&Domain, Vec<Term>)| {
                let cost = own.iter().filter(|constant| !used.contains(*constant)).count();
                (cost, Reverse(self.uses.get(domain.subject)))
            };
            open.retain(|(domain, own)| self.spare_values(domain, |c| used.contains(&c) || own.contains(&c)).len() > 1);
            let Some(best) = (0..open.len()).min_by_key(|&place| rank(&open[place])) else { return choices };
            let (domain, own) = open.remove(best);
            open.retain(|(other, _)| other.subject != domain.subject);
            used.extend(own);
            let spare = self.spare_values(domain, |constant| used.contains(&constant));
            let allowed = domain.cases.iter().filter(|case| !spare[1..].contains(&case.0));
            let choice = terms.or(&allowed.map(|case| case.1).collect::<Vec<Term>>());
            used.extend(self.constants_in(terms, choice));
            choices.push(choice);
        }
    }

    /// The values of a domain that are of one class and not in use, for the class that has most.
    fn spare_values(&self, domain: &Domain, is_used: impl Fn(Term) -> bool) -> Vec<Term> {
        let is_spare = |&constant: &Term| !is_used(constant) && domain.cases.iter().any(|case| case.0 == constant);
        let spare = self.classes.iter().map(|class| class.iter().copied().filter(is_spare).collect());
        spare.max_by_key(Vec::len).unwrap_or_default()
    }

    /// The fact of the empty clause, from one that denies the choices. None if symmetry does not justify them.
    pub fn discharge(
        &mut self,
        cx: &mut Context,
        choices: &[Term],
        mut denial: Derived,
    ) -> Result<Option<Id>, Unknown> {
        for (place, &choice) in choices.iter().enumerate().rev() {
            let earlier: Vec<Term> =
                choices[..place].iter().flat_map(|&own| self.constants_in(cx.terms, own)).collect();
            let (own, below) = (self.constants_in(cx.terms, choice), cx.terms.reachable([choice]));
            let domains = self.domains.iter().filter(|domain| below.contains(&domain.subject));
            let mut cases: Vec<Given> = domains.map(Domain::given).collect();
            cases.push((denial.clause.as_ref().into(), denial.fact));
            for class in self.classes.clone() {
                let (new, spare): (Vec<Term>, Vec<Term>) = class
                    .iter()
                    .filter(|constant| !earlier.contains(constant))
                    .partition(|constant| own.contains(constant));
                for pair in new.iter().flat_map(|&a| spare.iter().map(move |&b| [a, b])) {
                    cases.push(self.swapped(cx, &denial, class[0], pair));
                }
            }
            match (cx.decide)(cx.terms, cx.proof, cx.budget, &cases, &choices[..place])? {
                Decision::Refuted(shorter) => denial = shorter,
                Decision::Solved(_) => return Ok(None),
            }
        }
        Ok(Some(denial.fact))
    }

    /// Each renaming costs the checker a pass over the problem, so any swap is made of swaps with the first of the class.
    fn swapped(&mut self, cx: &mut Context, fact: &Derived, first: Term, [a, b]: [Term; 2]) -> Given {
        let mut with_first = |constant: Term| {
            *self.renamings.entry(constant).or_insert_with(|| {
                let name = |term: Term| cx.terms.variable_name(term).unwrap_or_default().to_owned();
                let names = Named(vec![(name(first), name(constant)), (name(constant), name(first))]);
                cx.proof.add(Step::Renaming(Box::new(Renaming { id: 0, names })))
            })
        };
        let by = match [a, b] {
            [own, other] | [other, own] if own == first => vec![with_first(other)],
            _ => vec![with_first(a), with_first(b), with_first(a)],
        };
        let clause = swap(cx.terms, &fact.clause, [a, b]);
        let step = Symmetry { id: 0, clause: clause.clone(), row: None, fact: fact.fact, by };
        (clause.into(), cx.proof.add(Step::Symmetry(Box::new(step))))
    }
}

fn swap(terms: &mut Terms, clause: &[Term], [a, b]: [Term; 2]) -> Vec<Term> {
    let mut images = FxHashMap::from_iter([(a, b), (b, a)]);
    let image = |images: &FxHashMap<Term, Term>, term: &Term| images[&term.atom()].negated_if(term.is_negated());
    for node in terms.reachable(clause.iter().copied()).into_iter().filter(|&node| node != a && node != b) {
        let args: Vec<Term> = terms.args(node).iter().map(|arg| image(&images, arg)).collect();
        images.insert(node, if args == terms.args(node) { node } else { terms.build(terms.op(node).clone(), &args) });
    }
    clause.iter().map(|literal| image(&images, literal)).collect()
}
