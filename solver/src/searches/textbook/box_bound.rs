//! The bound B = b(1 + n): if there is a mixed-integer point, there is one in the box [-B, B]^n.

use farkas_certificates::BoundMethod;
use farkas_problem::{Int, Rational, Relation, Term};

use crate::base::events::Event;
use crate::base::premise::Premise;
use crate::base::{Budget, Context, Stopped};
use crate::engines::cone::Cone;

pub struct BoxBound {
    pub method: BoundMethod,
    pub bound: Int,
}

/// The checker tries every subset of n rows, so generators are for systems on which that takes at most this much work.
const CHECKER_WORK: f64 = 1e6;

/// The unknowns include all those of the premises.
pub fn compute(cx: &Context, premises: &[Premise], unknowns: &[Term]) -> Result<BoxBound, Stopped> {
    let (m, n) = (premises.len() + 1, unknowns.len());
    let subsets: f64 = (0..n.min(m / 2)).map(|k| (m - k) as f64 / (k + 1) as f64).product();
    let small = subsets * ((n + 1) as f64).powi(2) * (m + n) as f64 <= CHECKER_WORK;
    let (method, generators, b) =
        if small && premises.iter().all(|premise| scaled(premise).all(|entry| entry.bits() <= 64)) {
            let generators = generators(premises, unknowns, cx.budget)?;
            let b = generators.iter().flatten().flatten().map(Rational::abs).fold(Rational::ONE, Rational::max);
            (BoundMethod::Generators, generators, b)
        } else {
            (BoundMethod::Hadamard, Default::default(), from_hadamard(premises, n))
        };
    let bound = (&b * Rational::from(1 + n as i64)).ceil();
    cx.observe(|| Event::Box { unknowns: unknowns.to_vec(), method, b, bound: bound.clone(), generators });
    Ok(BoxBound { method, bound })
}

/// The coefficients and then the constant, times their common denominator.
fn scaled(premise: &Premise) -> impl Iterator<Item = Int> {
    let numbers = premise.form.parts.iter().map(|part| &part.0).chain([&premise.form.constant]);
    let denominator = Rational::common_denominator(numbers.clone());
    numbers.map(move |number| number.scaled_to(&denominator))
}

fn from_hadamard(premises: &[Premise], n: usize) -> Rational {
    let mut norms: Vec<Int> =
        premises.iter().map(|premise| scaled(premise).fold(Int::ZERO, |sum, entry| sum + entry.pow(2))).collect();
    norms.sort();
    let product =
        norms.into_iter().rev().take(n).filter(Int::is_positive).fold(Int::ONE, |product, norm| product * norm);
    Int::from(product.to_big().sqrt()).into()
}

/// The points X and the directions V of hull(X) + cone(V). A line gives two directions.
fn generators(premises: &[Premise], unknowns: &[Term], budget: &Budget) -> Result<[Vec<Vec<Rational>>; 2], Stopped> {
    let n = unknowns.len();
    let mut rows = vec![((0..=n).map(|column| Int::from(-i64::from(column == n))).collect::<Vec<Int>>(), false)];
    for premise in premises {
        let mut normal = vec![Int::ZERO; n + 1];
        let columns =
            premise.form.parts.iter().filter_map(|part| unknowns.iter().position(|&unknown| unknown == part.1));
        columns.chain([n]).zip(scaled(premise)).for_each(|(column, entry)| normal[column] = entry);
        rows.push((normal, premise.relation == Relation::Eq));
    }
    let cone = Cone::from_constraints(n + 1, &rows, budget)?;
    let opposite = cone.lines.iter().map(|line| line.iter().map(|entry| -entry).collect());
    let mut found = [Vec::new(), Vec::new()];
    for generator in cone.rays.iter().chain(&cone.lines).cloned().chain(opposite) {
        let divisor = generator[n].clone().max(Int::ONE);
        let coordinates = generator[..n].iter().map(|entry| Rational::new(entry.clone(), divisor.clone()));
        found[usize::from(generator[n].is_zero())].push(coordinates.collect());
    }
    Ok(found)
}
