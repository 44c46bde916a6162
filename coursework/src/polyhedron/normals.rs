//! The construction of Farkas, Minkowski and Weyl as it is taught: a candidate for each subset of the rows.

use farkas_problem::{Int, Rational};
use farkas_solver::Budget;
use farkas_solver::worked::{Cone, make_coprime};

use super::Halfspace;
use super::certify::dot;
use crate::Trouble;
use crate::input::unusable;
use crate::notation::{commas, tuple};
use crate::page::Page;
use crate::page::markup::{code, formula, math};

const MOST_SUBSETS: usize = 500;

pub(super) fn shown(vector: &[Int]) -> String {
    tuple(&vector.iter().cloned().map(Rational::from).collect::<Vec<_>>())
}

fn determinant(mut rows: Vec<Vec<Rational>>) -> Int {
    let mut product = Rational::ONE;
    for column in 0..rows.len() {
        let Some(place) = rows.iter().position(|row| !row[column].is_zero()) else { return Int::ZERO };
        let pivot = rows.remove(place);
        product *= if place.is_multiple_of(2) { pivot[column].clone() } else { -&pivot[column] };
        for row in &mut rows {
            let factor = &row[column] / &pivot[column];
            row.iter_mut().zip(&pivot).for_each(|(own, other)| *own -= &factor * other);
        }
    }
    product.floor()
}

/// The cofactors of one row fewer than there are coordinates. In three dimensions this is the cross product.
fn normal(rows: &[&[Int]]) -> Vec<Int> {
    let without =
        |row: &[Int], axis: usize| [&row[..axis], &row[axis + 1..]].concat().into_iter().map(Rational::from).collect();
    let minor = |axis: usize| determinant(rows.iter().map(|row| without(row, axis)).collect());
    (0..=rows.len()).map(|axis: usize| if axis.is_multiple_of(2) { minor(axis) } else { -minor(axis) }).collect()
}

/// The subsets of this size, unless there are too many.
fn subsets(count: usize, size: usize) -> Option<Vec<Vec<usize>>> {
    (0..size).try_fold(vec![Vec::new()], |shorter: Vec<Vec<usize>>, length| {
        let longer = shorter.iter().flat_map(|own| {
            let nexts = own.last().map_or(0, |last| last + 1)..(count + length + 1).saturating_sub(size);
            nexts.map(move |next| [&own[..], &[next]].concat())
        });
        Some(longer.take(MOST_SUBSETS + 1).collect::<Vec<_>>()).filter(|all| all.len() <= MOST_SUBSETS)
    })
}

/// Tells the rays of the cone `row * x <= 0`. Each row has a name, and `meaning` says what a ray stands for.
pub(super) fn tell(
    page: &mut Page,
    (dimension, halfspaces): (usize, &[Halfspace]),
    names: &[String],
    meaning: &dyn Fn(&[Int]) -> String,
    budget: &Budget,
) -> Result<(), Trouble> {
    let Cone { lines, rays } = Cone::from_constraints(dimension, halfspaces, budget)?;
    if !lines.is_empty() {
        let listed = commas(lines.iter().map(|line| shown(line)));
        page.say(format!("Every row is orthogonal to {listed}, so the cone holds each of these in both directions. They join every subset."));
    }
    let Some(size) = (dimension - lines.len()).checked_sub(1) else { return Ok(()) };
    let Some(subsets) = subsets(halfspaces.len(), size) else {
        return unusable(format!(
            "there are more than {MOST_SUBSETS} subsets of the rows; take {}",
            code("--method double-description")
        ));
    };
    page.say(format!(
        "An edge of the cone is orthogonal to {size} independent {}. So for each such subset take a normal vector {}: {}. It is \
         kept if its product with every row is at most 0, and {} is kept if every product is at least 0.",
        if size == 1 { "row" } else { "rows" },
        math("n"),
        if dimension == 3 { "the cross product" } else { "the cofactors of the subset" },
        formula!("−n")
    ));
    let (mut found, mut table) = (Vec::new(), Vec::new());
    for subset in subsets {
        budget.spend(dimension.pow(3) + dimension * halfspaces.len())?;
        let rows = subset.iter().map(|&own| &halfspaces[own].0[..]).chain(lines.iter().map(Vec::as_slice));
        let normal = normal(&rows.collect::<Vec<_>>());
        let products: Vec<Int> = halfspaces.iter().map(|row| dot(&row.0, &normal)).collect();
        let holds = |ray: &Vec<Int>| {
            halfspaces.iter().all(|(row, is_equation)| {
                let product = dot(row, ray);
                product.is_zero() || (product.is_negative() && !is_equation)
            })
        };
        let verdict = match [normal.clone(), normal.iter().map(|entry| -entry).collect()].into_iter().find(holds) {
            _ if normal.iter().all(Int::is_zero) => "dependent rows".into(),
            None => "dropped".into(),
            Some(mut ray) => {
                make_coprime(&mut ray);
                let verdict = if found.contains(&ray) { "as before".into() } else { meaning(&ray) };
                found.extend((!found.contains(&ray)).then_some(ray));
                verdict
            }
        };
        table.push([commas(subset.iter().map(|&own| names[own].clone())), shown(&normal), shown(&products), verdict]);
    }
    page.table(["rows", "normal", "products with the rows", "gives"], table);
    if found.len() != rays.len() {
        return Err(Trouble::Wrong("the normal vectors are not the rays of the cone".into()).ours());
    }
    Ok(())
}
