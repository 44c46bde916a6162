//! The rules about polynomials, and models with irrational numbers. `spec/nonlinear.md` has the soundness arguments.

mod algebraic;
mod covering;
mod expand;
mod far_out;
mod point;
mod polynomial;
mod product;
mod projection;
mod subresultant;

use farkas_certificates::{Covering, Product};
use farkas_problem::Terms;

use super::{Basis, Fact, Goal, Kernel, Refusal, expect_literals};
pub(super) use algebraic::Algebraics;
pub(super) use far_out::FarOut;

type Checked<T = ()> = Result<T, Refusal>;

impl Kernel {
    pub fn product(&mut self, terms: &Terms, step: Product) -> Checked<Fact> {
        expect_literals(terms, &step.clause)?;
        product::check(terms, &step)?;
        Ok(self.conclude(terms, Goal::clause(step.clause), Basis::Meaning))
    }

    pub fn covering(&mut self, terms: &Terms, step: Covering) -> Checked<Fact> {
        expect_literals(terms, &step.clause)?;
        covering::check(terms, &step)?;
        Ok(self.conclude(terms, Goal::clause(step.clause), Basis::Meaning))
    }
}

fn require(condition: bool, cause: impl FnOnce() -> String) -> Checked {
    if condition { Ok(()) } else { Err(Refusal::Invalid(cause())) }
}

/// Polynomials nest by variable, so this bounds the depth of every recursion.
fn admit_variables(count: usize) -> Checked {
    let most = farkas_certificates::MOST_VARIABLES;
    let refusal = || Refusal::Incomplete(format!("past the limit of {most} variables in one nonlinear step"));
    if count <= most { Ok(()) } else { Err(refusal()) }
}
