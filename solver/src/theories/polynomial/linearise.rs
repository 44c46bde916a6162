//! Incremental linearisation. The linear solver takes each monomial for an unknown of its own; where its model gets a
//! product wrong, the product of two conditions that hold in that model is a linear lemma that rules the model out.

use std::collections::{BTreeMap, BTreeSet};

use farkas_certificates::MOST_VARIABLES;
use farkas_problem::{Int, Op, Rational, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::{Constraint, Constraints, Origin, Reader};
use super::prover::{Lemma, Part, Prover};
use crate::base::Spent;
use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::{Monomial, Sparse, monomial_degree, monomial_product, monomial_term, power};

/// The values in the linear model.
pub type Values<'a> = &'a dyn Fn(Term) -> Option<Rational>;

/// The most lemmas of one kind in one round.
const PER_ROUND: usize = 60;

/// Tangent planes touch at points of a grid whose spacing is at least one over two to this power.
const FINEST: u32 = 12;

/// What is kept from round to round.
#[derive(Default)]
pub struct Lineariser {
    /// For each product that is tied to its monomials: its two factors, if it is more than one monomial.
    identified: FxHashMap<Term, Option<[Sparse; 2]>>,
    terms: FxHashMap<Monomial, Term>,
    splits: FxHashMap<Monomial, [Monomial; 2]>,
    given: FxHashSet<Vec<Term>>,
}

/// A polynomial with a sign, and its literal if it has one already.
#[derive(Clone)]
pub(super) struct Factor(pub Sparse, pub Sign, pub Option<Term>);

impl From<&Constraint> for Factor {
    fn from(constraint: &Constraint) -> Factor {
        let literal = if let Origin::Literal(literal) = constraint.origin { Some(literal) } else { None };
        Factor(constraint.poly.clone(), constraint.sign, literal)
    }
}

/// The quotient by one of its unknowns.
pub(super) fn without(monomial: &Monomial, unknown: Term) -> Monomial {
    let lowered = monomial.iter().map(|&(other, exponent)| (other, exponent - u32::from(other == unknown)));
    lowered.filter(|factor| factor.1 > 0).collect()
}

impl Lineariser {
    /// The products in some literals, and in the factors of those.
    pub fn products(prover: &Prover, literals: &[Term]) -> Vec<Term> {
        let (mut seen, mut products) = (FxHashSet::default(), Vec::new());
        let mut pending: Vec<Term> = literals.iter().flat_map(|&literal| prover.terms.args(literal)).copied().collect();
        while let Some(term) = pending.pop() {
            if matches!(prover.terms.op(term), Op::Sum(_) | Op::Product) && seen.insert(term) {
                products.extend((*prover.terms.op(term) == Op::Product).then_some(term));
                pending.extend(prover.terms.args(term));
            }
        }
        products
    }

    /// Lemmas that equate new products with the sums of their monomials.
    pub fn identify(&mut self, prover: &mut Prover, reader: &mut Reader, products: &[Term]) -> Spent<Vec<Lemma>> {
        let mut lemmas = Vec::new();
        for &product in products {
            if self.identified.contains_key(&product) {
                continue;
            }
            let args = prover.terms.args(product).to_vec();
            let halves = [&args[..args.len() / 2], &args[args.len() / 2..]].map(|half| prover.terms.product(half));
            let mut read = |term| reader.term(term, prover.terms, prover.budget);
            let expanded = read(product)?.filter(|poly| poly.unknowns().len() <= MOST_VARIABLES);
            let factors =
                read(halves[0])?.zip(read(halves[1])?).filter(|_| expanded.as_ref().is_some_and(|p| p.size() > 1));
            self.identified.insert(product, factors.map(|(a, b)| [Sparse::clone(&a), Sparse::clone(&b)]));
            if let Some(sum) = expanded.map(|poly| poly.term(prover.terms)).filter(|&sum| sum != product) {
                let sides = [prover.terms.lt(product, sum), prover.terms.lt(sum, product)];
                lemmas.extend(sides.map(|side| prover.refute([Part::new(1, [side])])));
            }
        }
        Ok(lemmas)
    }

    /// Two factors of a monomial: equal ones if there are, and else such that the larger is known already.
    fn split(&mut self, monomial: &Monomial) -> [Monomial; 2] {
        let known = |part: &Monomial| self.terms.contains_key(part);
        let choose = || {
            if monomial.iter().all(|factor| factor.1 % 2 == 0) {
                return [(); 2].map(|()| monomial.iter().map(|&(x, exponent)| (x, exponent / 2)).collect());
            }
            let odd = monomial.iter().filter(|factor| factor.1 % 2 == 1).map(|factor| factor.0);
            let x = odd.max_by_key(|&x| known(&without(monomial, x))).unwrap_or(monomial[0].0);
            [vec![(x, 1)], without(monomial, x)]
        };
        self.splits.entry(monomial.clone()).or_insert_with(choose).clone()
    }

    /// Lemmas that the linear model violates, of the simplest kind that has any.
    pub fn refine(
        &mut self,
        prover: &mut Prover,
        reader: &mut Reader,
        constraints: &Constraints,
        reduced: &Constraints,
        products: &[Term],
        values: Values,
    ) -> Spent<Vec<Lemma>> {
        let mut pairs: Vec<[Sparse; 2]> = products.iter().filter_map(|p| self.identified.get(p)?.clone()).collect();
        let polys = constraints.iter().chain(reduced).map(|constraint| &constraint.poly).chain(pairs.iter().flatten());
        let mut pending: Vec<Monomial> = polys.flat_map(Sparse::varying).map(|part| part.0.clone()).collect();
        for monomial in &pending {
            self.terms.entry(monomial.clone()).or_insert_with(|| monomial_term(monomial, prover.terms));
        }
        let mut model = BTreeMap::new();
        while let Some(monomial) = pending.pop() {
            prover.budget.spend(30)?;
            let term = *self.terms.entry(monomial.clone()).or_insert_with(|| monomial_term(&monomial, prover.terms));
            if model.insert(monomial.clone(), values(term)).is_none() && monomial_degree(&monomial) > 1 {
                let factors = self.split(&monomial);
                pairs.push(factors.clone().map(Sparse::from));
                pending.extend(factors.into_iter().chain(monomial.iter().map(|factor| vec![(factor.0, 1)])));
            }
        }
        let mut round = Round { prover, model, given: &mut self.given, lemmas: Vec::new() };
        let mut wrong = Vec::new();
        for [a, b] in pairs {
            if round.value(&a.times(&b, round.prover.budget)?) != round.value(&a) * round.value(&b) {
                wrong.push([a, b]);
            }
        }
        wrong.iter().try_for_each(|pair| round.signs(pair))?;
        if round.lemmas.is_empty() {
            round.multiples(constraints)?;
        }
        if round.lemmas.is_empty() {
            round.orders()?;
            wrong.iter().try_for_each(|pair| round.tangents(pair))?;
        }
        round.divisibility(reader, constraints, reduced)?;
        Ok(round.lemmas)
    }
}

pub(super) struct Round<'a, 'p> {
    pub prover: &'a mut Prover<'p>,
    /// The monomials of this round. One that the linear solver has not met has no value.
    model: BTreeMap<Monomial, Option<Rational>>,
    pub given: &'a mut FxHashSet<Vec<Term>>,
    pub lemmas: Vec<Lemma>,
}

impl Round<'_, '_> {
    fn monomial_value(&self, monomial: &Monomial) -> Rational {
        let of_unknown = |x| self.model.get(&vec![(x, 1)]).cloned().flatten().unwrap_or_default();
        let true_value =
            || monomial.iter().fold(Rational::ONE, |all, &(x, exponent)| all * power(&of_unknown(x), exponent));
        self.model.get(monomial).cloned().flatten().unwrap_or_else(true_value)
    }

    pub fn value(&self, poly: &Sparse) -> Rational {
        poly.parts().fold(Rational::ZERO, |sum, (monomial, c)| sum + c * self.monomial_value(monomial))
    }

    /// The condition on its sign that a polynomial meets in the model.
    pub fn signed(&self, poly: Sparse) -> Factor {
        match self.value(&poly) {
            value if value.is_zero() => Factor(poly, Sign::Zero, None),
            value => Factor(if value.is_negative() { poly.negated() } else { poly }, Sign::Positive, None),
        }
    }

    /// The product of two conditions. If the first is an equation, the second need not hold.
    fn product(&self, a: &Factor, b: &Factor) -> Spent<(Sparse, Sign)> {
        Ok((a.0.times(&b.0, self.prover.budget)?, if a.1 == Sign::Zero { a.1 } else { a.1.max(b.1) }))
    }

    fn violated(&self, a: &Factor, b: &Factor) -> Spent<bool> {
        let (poly, sign) = self.product(a, b)?;
        Ok(!sign.allows(self.value(&poly).sign()) && poly.unknowns().len() <= MOST_VARIABLES)
    }

    pub fn conclude(&mut self, a: &Factor, b: &Factor) -> Spent {
        let (poly, sign) = self.product(a, b)?;
        let mut literal =
            |Factor(poly, sign, known): &Factor| known.unwrap_or_else(|| self.prover.literal(poly, *sign));
        let premises = if sign == Sign::Zero { vec![literal(a)] } else { vec![literal(a), literal(b)] };
        for side in if sign == Sign::Zero { &[1, -1][..] } else { &[1] } {
            let conclusion =
                self.prover.literal(&poly.scaled(&(*side).into()), sign.max(Sign::above_zero(sign != Sign::Zero)));
            if self.given.insert([&premises[..], &[conclusion]].concat()) {
                let times = (sign == Sign::Zero).then(|| b.0.term(self.prover.terms));
                let parts = [Part { times, ..Part::new(*side, premises.clone()) }, Part::new(1, [!conclusion])];
                self.lemmas.push(self.prover.refute(parts));
            }
        }
        Ok(())
    }

    fn attempt(&mut self, a: &Factor, b: &Factor) -> Spent {
        let (a, b) = if b.1 == Sign::Zero { (b, a) } else { (a, b) };
        if self.violated(a, b)? { self.conclude(a, b) } else { Ok(()) }
    }

    /// No square is negative, and the signs of the factors give that of the product.
    fn signs(&mut self, [a, b]: &[Sparse; 2]) -> Spent {
        let product = a.times(b, self.prover.budget)?;
        if a == b && self.value(&product).is_negative() {
            let literal = self.prover.literal(&product, Sign::NotNegative);
            self.lemmas.extend(self.given.insert(vec![literal]).then(|| self.prover.square(literal, a)));
            return Ok(());
        }
        self.attempt(&self.signed(a.clone()), &self.signed(b.clone()))
    }

    /// For each monomial, the unknowns by which it can be multiplied to give one of this round.
    fn multipliers(&self) -> BTreeMap<Monomial, Vec<Term>> {
        let mut multipliers: BTreeMap<Monomial, Vec<Term>> = BTreeMap::new();
        for monomial in self.model.keys() {
            monomial.iter().for_each(|&(x, _)| multipliers.entry(without(monomial, x)).or_default().push(x));
        }
        multipliers
    }

    /// A constraint times the sign or a bound of an unknown, if that needs no new monomial. For two bounds, these
    /// are McCormick's inequalities.
    fn multiples(&mut self, constraints: &Constraints) -> Spent {
        let constraints = || constraints.iter().filter(|constraint| constraint.sign != Sign::NotZero);
        let mut bounds: BTreeMap<&Monomial, Vec<Factor>> = BTreeMap::new();
        for constraint in constraints().filter(|constraint| constraint.poly.varying().count() == 1) {
            constraint
                .poly
                .varying()
                .for_each(|part| bounds.entry(part.0).or_default().push(Factor::from(&**constraint)));
        }
        let multipliers = self.multipliers();
        for constraint in constraints() {
            let monomials = || constraint.poly.varying().map(|part| part.0);
            for &x in monomials().next().and_then(|first| multipliers.get(first)).into_iter().flatten() {
                self.prover.budget.spend(10)?;
                let known = |monomial: &Monomial| self.model.contains_key(&monomial_product(monomial, &[(x, 1)]));
                if self.lemmas.len() < PER_ROUND && monomials().all(known) {
                    let sign = self.signed(Sparse::unknown(x));
                    let others = bounds.get(&vec![(x, 1)]).filter(|_| constraint.sign != Sign::Zero);
                    for factor in others.into_iter().flatten().chain([&sign]) {
                        self.attempt(&Factor::from(&**constraint), factor)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Multiplying by one unknown keeps an order, or reverses it. It is enough to compare neighbours.
    fn orders(&mut self) -> Spent {
        let mut cofactors: BTreeMap<Term, BTreeSet<(Rational, Monomial)>> = BTreeMap::new();
        for (monomial, unknowns) in self.multipliers() {
            if self.model.contains_key(&monomial) {
                let entry = (self.monomial_value(&monomial), monomial);
                unknowns.iter().for_each(|&x| cofactors.entry(x).or_default().extend([entry.clone()]));
            }
        }
        for (x, ascending) in cofactors {
            for (low, high) in ascending.iter().zip(ascending.iter().skip(1)) {
                if self.lemmas.len() < PER_ROUND {
                    let gap = Sparse::from(high.1.clone()).minus(&low.1.clone().into());
                    self.attempt(&self.signed(gap), &self.signed(Sparse::unknown(x)))?;
                }
            }
        }
        Ok(())
    }

    /// The plane that touches the product at the roundest point near the model that rules the model out. It lies
    /// below the product in two quadrants, and above it in the other two.
    fn tangents(&mut self, [a, b]: &[Sparse; 2]) -> Spent {
        let (first, second) = (self.value(a), self.value(b));
        let side = |poly: &Sparse, at: &Rational, upper: bool| {
            let offset = poly.clone().minus(&at.clone().into());
            Factor(if upper { offset.negated() } else { offset }, Sign::NotNegative, None)
        };
        let quadrants = [(false, false), (false, true), (true, false), (true, true)];
        for scale in (0..=FINEST)
            .map(|power| Int::from(1 << power))
            .filter(|_| first.floor().bits() + second.floor().bits() < 200)
        {
            let round = |value: &Rational, up: bool| {
                let scaled = value * Rational::from(scale.clone());
                Rational::new(if up { scaled.ceil() } else { scaled.floor() }, scale.clone())
            };
            for (up, right) in quadrants {
                let (p, q) = (round(&first, up), round(&second, right));
                if self.violated(&side(a, &p, up), &side(b, &q, right))? {
                    return quadrants.iter().try_for_each(|&(u, v)| self.conclude(&side(a, &p, u), &side(b, &q, v)));
                }
            }
        }
        Ok(())
    }
}
