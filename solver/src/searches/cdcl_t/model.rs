//! From a complete assignment to a model, and the combination of theories by way of that model.
//!
//! Arithmetic and functions exchange no equalities during the search. If the candidate model gives one function two
//! values at one point, that instance of congruence becomes a lemma, and the search goes on.

use farkas_certificates::{ByZero, Function, Model, Quotient, Step, Value};
use farkas_problem::{Op, Rational, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::Search;
use crate::base::Context;
use crate::base::premise::{Point, value_at};

impl Search<'_> {
    pub(super) fn value(&self, terms: &Terms, point: &Point, term: Term) -> Value {
        match terms.sort(term) {
            Sort::Bool => {
                let holds = self.variables.get(&term.atom()).is_some_and(|&lit| self.sat.is_true(lit));
                Value::Bool(holds != term.is_negated())
            }
            _ if self.nonlinear.exact.contains_key(&term) => self.nonlinear.exact[&term].clone(),
            Sort::Int | Sort::Real => Value::Number(value_at(&terms.linear([(Rational::ONE, term)]), point)),
            Sort::Declared(_) => {
                let egraph = &self.theories.egraph;
                Value::Number(i64::from(egraph.root(egraph.by_term[&term])).into())
            }
        }
    }

    /// The model with this point, or none after lemmas were added because it is no function.
    pub(super) fn model(&mut self, cx: &mut Context, point: &Point) -> Option<Model> {
        let (mut model, mut clashes) = (Model::default(), Vec::new());
        let mut seen: FxHashMap<(&Op, Vec<Value>), (Term, Value)> = FxHashMap::default();
        let mut places = FxHashMap::default();
        let terms = &*cx.terms;
        for &term in &self.applications {
            let args: Vec<Value> = terms.args(term).iter().map(|&arg| self.value(terms, point, arg)).collect();
            let (op, value) = (terms.op(term), self.value(terms, point, term));
            if !matches!(op, Op::Apply(_)) && args[1] != Value::Number(Rational::ZERO) {
                continue;
            }
            if let Some((earlier, known)) = seen.get(&(op, args.clone())) {
                clashes.extend((*known != value).then_some([*earlier, term]));
                continue;
            }
            seen.insert((op, args.clone()), (term, value.clone()));
            if let Op::Apply(symbol) = op {
                let place = *places.entry(*symbol).or_insert_with(|| {
                    model.functions.push(Function {
                        name: terms.name(*symbol).to_owned(),
                        points: vec![],
                        otherwise: value.clone(),
                    });
                    model.functions.len() - 1
                });
                let function = &mut model.functions[place];
                function.points.extend((value != function.otherwise).then_some((args, value)));
            } else {
                let op = if *op == Op::Div {
                    Quotient::Div
                } else if *op == Op::Mod {
                    Quotient::Mod
                } else {
                    Quotient::Divide
                };
                model.by_zero.push(ByZero { op, numerator: args[0].clone(), value });
            }
        }
        let mut variables: Vec<Term> = self
            .variables
            .keys()
            .chain(&self.unknowns)
            .copied()
            .filter(|&term| terms.variable_name(term).is_some())
            .collect();
        variables.sort_unstable();
        let named = variables
            .into_iter()
            .filter_map(|term| Some((terms.variable_name(term)?.to_owned(), self.value(terms, point, term))));
        model.values.0 = named.collect();
        clashes.iter().for_each(|&pair| self.require_congruence(cx, pair));
        clashes.is_empty().then_some(model)
    }

    fn require_congruence(&mut self, cx: &mut Context, [a, b]: [Term; 2]) {
        let pairs: Vec<(Term, Term)> = cx.terms.args(a).iter().copied().zip(cx.terms.args(b).iter().copied()).collect();
        let mut clause: Vec<Term> =
            pairs.into_iter().filter(|(x, y)| x != y).map(|(x, y)| !cx.terms.equal(x, y)).collect();
        clause.push(cx.terms.equal(a, b));
        let fact = cx.proof.add(Step::Congruence { id: 0, clause: clause.clone(), pairs: vec![[a, b]] });
        self.add(cx, &clause, fact, None);
    }
}
