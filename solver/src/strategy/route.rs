//! Which search gets which problem. Each function is one table.

use farkas_problem::{Format, Problem, Term, Terms};

use crate::base::events::Event;
use crate::base::premise::Premise;
use crate::base::question::{Decision, Given, Question};
use crate::base::{Budget, Context, Method, Proof, Unknown};
use crate::searches::cdcl_t::{self, Linear};
use crate::searches::textbook::{self, Conjunction};

/// With fewer symbols than this, the exact searches are quick enough, and their certificates are easier to read.
const LARGE: usize = 50;

/// Whether a query goes to the `dialogue`, which goes on from the one before it. The first never does: most scripts have
/// no other, and a search that need not take anything back can do more.
pub fn suits_dialogue(problem: &Problem, query: usize, method: Method) -> bool {
    query > 0 && method == Method::Auto && problem.queries[query].objectives.is_empty()
}

/// Whether a query goes to the floating-point searches, provided that it is a conjunction of linear constraints: to
/// `linear_program` without integers, and to `branch_and_cut` with them.
pub fn suits_floating_point(problem: &Problem, method: Method, is_observed: bool) -> bool {
    match problem.format {
        _ if method != Method::Auto || is_observed => false,
        Format::Mps | Format::Lp => true,
        Format::Dimacs => false,
        _ => problem.terms.symbols().nth(LARGE).is_some(),
    }
}

/// Whether a query that is left goes to `formula`, which is CDCL(T) with symmetry breaking and counting. Any other goes to
/// [`exactly`], or with an objective to `optimize`.
pub fn suits_formula(cx: &mut Context, question: &Question) -> bool {
    match (question.method, question.objective, cx.observer) {
        (Method::Auto, None, None) => {
            Conjunction::of(cx.terms, &mut Proof::default(), question).is_none_or(|plain| !plain.is_rational(cx.terms))
        }
        _ => false,
    }
}

/// Decides a question in exact arithmetic.
pub fn exactly(cx: &mut Context, question: &Question) -> Result<Decision, Unknown> {
    cx.observe(|| Event::Question(question.assumptions.to_vec()));
    let by_textbook = &|cx: &mut Context, premises: &[Premise]| textbook::decide(cx, question, premises);
    let conjunction = if question.method.is_nonlinear() { None } else { Conjunction::of(cx.terms, cx.proof, question) };
    match (question.method, conjunction) {
        (Method::Auto, Some(conjunction)) if conjunction.is_rational(cx.terms) => conjunction.decide(cx, by_textbook),
        (Method::Auto, _) => cdcl_t::decide(cx, question, Linear::Auto),
        (_, Some(conjunction)) => conjunction.decide(cx, by_textbook),
        (Method::Simplex | Method::BranchAndBound | Method::Gomory, None) => {
            cdcl_t::decide(cx, question, Linear::After(by_textbook))
        }
        (_, None) => cdcl_t::decide(cx, question, Linear::Only(by_textbook)),
    }
}

/// Decides the clauses together with the assumptions, by the method `auto`.
pub fn decide(
    terms: &mut Terms,
    proof: &mut Proof,
    budget: &Budget,
    given: &[Given],
    assumptions: &[Term],
) -> Result<Decision, Unknown> {
    let question = Question { given, assumptions, objective: None, method: Method::Auto };
    exactly(&mut context(terms, proof, budget), &question)
}

/// For a search that nobody watches.
pub fn context<'a>(terms: &'a mut Terms, proof: &'a mut Proof, budget: &'a Budget) -> Context<'a> {
    Context { terms, proof, budget, observer: None, decide }
}
