//! A problem that is a list of linear constraints, as solution files and VIPR need it.

use farkas_certificates::{Model, Named, Value};
use farkas_problem::{Linear, Objective, Problem, Rational, Relation, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use crate::{Failure, Kind, Result};

/// A value for each variable. Whatever is left out is zero.
pub(crate) type Point = FxHashMap<Term, Rational>;

pub(crate) struct LinearProblem {
    /// For each assertion, `form relation 0`.
    pub rows: Vec<(Linear, Relation)>,
    /// In the order of their declaration.
    pub variables: Vec<Term>,
    pub objective: Option<(Objective, Linear)>,
}

/// A row that does not hold, or an integer variable that is not whole, and by how much.
pub(crate) struct Violation {
    pub size: Rational,
    pub what: std::result::Result<usize, Term>,
}

impl LinearProblem {
    /// `purpose` names what needs the problem to be linear.
    pub fn of(problem: &Problem, purpose: &str) -> Result<LinearProblem> {
        let refuse = |what: String| Failure::new(Kind::Usage, format!("{purpose} needs a linear program, but {what}"));
        let terms = &problem.terms;
        let variables =
            terms.all().filter(|&node| terms.variable_name(node).is_some() && terms.sort(node).is_number()).collect();
        let plain = |form: &Linear| form.parts.iter().all(|part| terms.variable_name(part.1).is_some());
        let row = |(index, clause): (usize, &[Term])| {
            let row = if let &[literal] = clause { terms.constraint(literal) } else { None };
            row.filter(|row| plain(&row.0))
                .ok_or_else(|| refuse(format!("{} is not a linear constraint", problem.describe(index))))
        };
        let rows = problem.assertions.iter().map(|a| &*a.clause).enumerate().map(row).collect::<Result<_>>()?;
        let objective = match &problem.queries[..] {
            [query] if query.objectives.len() <= 1 && problem.in_force(0).count() == problem.assertions.len() => {
                query.objectives.first()
            }
            _ => return Err(refuse("the problem has several queries or objectives".into())),
        };
        let objective = objective.map(|&objective| (objective, terms.linear([(Rational::ONE, objective.term)])));
        if objective.as_ref().is_some_and(|(_, form)| !plain(form)) {
            return Err(refuse("the objective is not linear".into()));
        }
        Ok(LinearProblem { rows, variables, objective })
    }

    /// The worst first.
    pub fn violations(&self, terms: &Terms, point: &Point) -> Vec<Violation> {
        // The values of a vertex share a long denominator, without which no row needs a long gcd.
        let scale = Rational::from(Rational::common_denominator(point.values()));
        let whole: Point = point.iter().map(|(&x, value)| (x, value.scaled_to(scale.numerator()).into())).collect();
        let rows = self.rows.iter().enumerate().filter_map(|(index, (form, relation))| {
            let parts = form.parts.iter().filter_map(|(coefficient, x)| Some((coefficient, whole.get(x)?)));
            let value = Rational::dot(parts.chain([(&form.constant, &scale)]));
            (!relation.holds(value.sign())).then(|| Violation { size: value.abs() / &scale, what: Ok(index) })
        });
        let integers = self.variables.iter().filter(|&&variable| terms.sort(variable) == Sort::Int);
        let fractions = integers.filter_map(|&variable| {
            let below = point.get(&variable).filter(|value| !value.is_integer())?.fraction();
            Some(Violation { size: (Rational::ONE - &below).min(below), what: Err(variable) })
        });
        let mut violations: Vec<Violation> = rows.chain(fractions).collect();
        violations.sort_by(|a, b| b.size.cmp(&a.size));
        violations
    }

    pub fn model(&self, terms: &Terms, point: &Point) -> Model {
        let named = |variable: &Term| {
            let value = point.get(variable).filter(|value| !value.is_zero())?;
            Some((terms.variable_name(*variable)?.to_owned(), Value::Number(value.clone())))
        };
        Model { values: Named(self.variables.iter().filter_map(named).collect()), ..Model::default() }
    }
}

impl Violation {
    pub fn describe(&self, problem: &Problem) -> String {
        let size = brief(&self.size);
        match self.what {
            Ok(index) => {
                let shown = problem.terms.show_clause(&problem.assertions[index].clause);
                format!("{} is violated by {size}: {shown}", problem.describe(index))
            }
            Err(variable) => {
                format!("{} is an integer variable, but is {size} from whole", problem.terms.show(variable))
            }
        }
    }
}

pub(crate) fn value(form: &Linear, point: &Point) -> Rational {
    Rational::dot(form.parts.iter().filter_map(|(coefficient, variable)| Some((coefficient, point.get(variable)?))))
        + &form.constant
}

/// Exact if that is short, and otherwise to three digits.
pub(crate) fn brief(number: &Rational) -> String {
    let approximation = farkas_solver::approximate(number);
    if number.bits() <= 14 || !approximation.is_normal() {
        return farkas_problem::excerpt(&number.to_string());
    }
    format!("{approximation:.2e}")
}
