//! Questions without Boolean structure.

use farkas_certificates::{Id, Model, Named, Step, Value};
use farkas_problem::{Op, Sort, Term, Terms};
use rustc_hash::FxHashSet;

use super::{disequalities, incumbent};
use crate::base::premise::{Finding, Point, Premise, value_at};
use crate::base::question::{Decision, Question, Solution};
use crate::base::{Context, Method, Procedure, Proof, Stopped, Unknown};

/// Linear constraints and disequalities over plain variables, which a method can take directly, citing the user's own
/// assertions in each step.
#[derive(Default)]
pub struct Conjunction {
    premises: Vec<Premise>,
    disequalities: Vec<(Term, Option<Id>)>,
}

impl Conjunction {
    pub fn of(terms: &Terms, proof: &mut Proof, question: &Question) -> Option<Conjunction> {
        let units = question
            .given
            .iter()
            .map(|(clause, fact)| if let [literal] = **clause { Some((literal, Some(*fact))) } else { None });
        let mut pending: Vec<(Term, Option<Id>)> = units
            .chain(question.assumptions.iter().map(|&literal| Some((literal, None))))
            .rev()
            .collect::<Option<_>>()?;
        let (mut conjunction, mut seen) = (Conjunction::default(), FxHashSet::default());
        let is_plain = |parts: &[(_, Term)]| parts.iter().all(|part| terms.variable_name(part.1).is_some());
        if !is_plain(&terms.linear(question.objective.map(|objective| (1.into(), objective.term))).parts) {
            return None;
        }
        while let Some((literal, fact)) = pending.pop() {
            match (terms.op(literal), literal.is_negated(), fact) {
                _ if literal == Term::TRUE || !seen.insert(literal) => {}
                (Op::And, false, Some(fact)) | (Op::Or, true, Some(fact)) => {
                    for (case, arg) in terms.args(literal).iter().enumerate().rev() {
                        let conjunct = arg.negated_if(literal.is_negated());
                        let implied = proof.add(Step::Unfold {
                            id: 0,
                            term: literal.atom(),
                            case,
                            clause: vec![!literal, conjunct],
                        });
                        pending.push((conjunct, Some(proof.resolve([conjunct], [fact, implied]))));
                    }
                }
                (Op::Eq, true, _) => {
                    terms.constraint(!literal).filter(|(form, _)| is_plain(&form.parts))?;
                    conjunction.disequalities.push((literal, fact));
                }
                _ => conjunction
                    .premises
                    .push(Premise::of(terms, literal, fact).filter(|premise| is_plain(&premise.form.parts))?),
            }
        }
        Some(conjunction)
    }

    /// Whether one run of the simplex decides it.
    pub fn is_rational(&self, terms: &Terms) -> bool {
        let mut unknowns = self.premises.iter().flat_map(|premise| &premise.form.parts);
        self.disequalities.is_empty() && unknowns.all(|part| terms.sort(part.1) == Sort::Real)
    }

    pub fn decide(mut self, cx: &mut Context, procedure: Procedure) -> Result<Decision, Unknown> {
        Ok(match disequalities::solve(cx, procedure, &mut self.premises, &self.disequalities)? {
            Finding::Refuted(refutation) => Decision::Refuted(refutation),
            Finding::Point(point) => Decision::Solved(self.solution(cx.terms, point)),
        })
    }

    fn solution(&self, terms: &mut Terms, point: Point) -> Solution {
        let mut literals: Vec<Term> = self.premises.iter().filter_map(|premise| premise.literal).collect();
        for &(literal, _) in &self.disequalities {
            let (a, b) = (terms.args(literal)[0], terms.args(literal)[1]);
            let below = terms.constraint(!literal).is_some_and(|(form, _)| value_at(&form, &point).is_negative());
            literals.push(if below { terms.lt(a, b) } else { terms.lt(b, a) });
        }
        let mut values: Vec<_> = point.iter().collect();
        values.sort_unstable();
        let values = values.into_iter().filter_map(|(&unknown, value)| {
            Some((terms.variable_name(unknown)?.to_owned(), Value::Number(value.clone())))
        });
        Solution {
            model: Model { values: Named(values.collect()), ..Model::default() },
            point,
            literals,
            pinned: Vec::new(),
        }
    }
}

/// Optimises a conjunction by one tree, if that is the method: see [`incumbent::solve`].
pub fn branch_to_optimum(
    cx: &mut Context,
    question: &Question,
    best: &mut Option<Solution>,
) -> Result<Option<Id>, Stopped> {
    let objective = question.objective.filter(|_| matches!(question.method, Method::BranchAndBound | Method::Gomory));
    let conjunction = objective.and_then(|_| Conjunction::of(cx.terms, cx.proof, question));
    let Some((objective, conjunction)) = objective.zip(conjunction.filter(|own| own.disequalities.is_empty())) else {
        return Ok(None);
    };
    let mut point = None;
    let fact = incumbent::solve(cx, &conjunction.premises, question.method == Method::Gomory, objective, &mut point);
    *best = point.map(|point| conjunction.solution(cx.terms, point));
    fact
}
