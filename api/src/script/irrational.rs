//! The value of a term in a model with irrational values. The checker compares such numbers, but does not name new ones.
//! So the solver finds a name, and the checker confirms it.

use farkas_certificates::{Claim, Model, Value};
use farkas_check::evaluate;
use farkas_problem::{Format, Problem, Rational, Sort, Term, Terms};
use farkas_solver::Method;

use crate::control::{Control, Stage};

/// No script has a variable of this name.
const RESULT: &str = "|value";

/// Formulas that hold only if the variable has this value.
fn pinned(terms: &mut Terms, variable: Term, value: &Value) -> Vec<Term> {
    match value {
        Value::Bool(truth) => vec![variable.negated_if(!truth)],
        Value::Number(number) => {
            let number = terms.number(number.clone());
            vec![terms.equal(variable, number)]
        }
        Value::Algebraic(number) => {
            let power = |exponent: usize| match exponent {
                0 => terms.number(Rational::ONE),
                _ => terms.product(&vec![variable; exponent]),
            };
            let powers: Vec<Term> = (0..number.root_of.len()).map(power).collect();
            let polynomial = terms.sum(number.root_of.iter().cloned().zip(powers));
            let ([low, high], zero) =
                (number.between.clone().map(|end| terms.number(end)), terms.number(Rational::ZERO));
            vec![terms.equal(polynomial, zero), terms.lt(low, variable), terms.lt(variable, high)]
        }
    }
}

pub(super) fn value(terms: &Terms, model: &Model, term: Term, control: &Control) -> Option<Value> {
    let mut problem = Problem { terms: terms.clone(), ..Problem::new(Format::SmtLib) };
    for variable in terms.reachable([term]).into_iter().filter(|&node| terms.variable_name(node).is_some()) {
        let value = evaluate(terms, model, &[variable]).ok()?.pop()?;
        for formula in pinned(&mut problem.terms, variable, &value) {
            problem.assert([formula], None, 0);
        }
    }
    let result = problem.terms.variable(RESULT, Sort::Real);
    let definition = problem.terms.equal(result, term);
    problem.assert([definition], None, 0);
    problem.queries.push(Default::default());
    control.enter(Stage::Searching);
    let Claim::Sat { model: found } = farkas_solver::solve(&mut problem, 0, &[], Method::Auto, &control.budget()).claim
    else {
        return None;
    };
    let given = found.values.0.into_iter().find(|entry| entry.0 == RESULT);
    let mut value = given.map_or(Value::Number(Rational::ZERO), |entry| entry.1);
    if let Value::Algebraic(number) = &mut value {
        number.equals = None;
    }
    let mut model = model.clone();
    model.values.0.push((RESULT.to_owned(), value.clone()));
    (evaluate(&problem.terms, &model, &[definition]).ok()? == [Value::Bool(true)]).then_some(value)
}
