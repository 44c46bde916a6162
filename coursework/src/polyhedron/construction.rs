//! From either description to a cone, and the double description method, told as it runs.

use farkas_problem::{Int, Rational};
use farkas_solver::worked::Cone;
use farkas_solver::{Budget, Stopped};

use super::certify::dot;
use super::normals::{self, shown};
use super::{Halfspace, Telling};
use crate::Trouble;
use crate::choice::Construction;
use crate::notation::{self, commas, listing, tuple};
use crate::page::Page;
use crate::page::markup::{code, formula, name, number};
use crate::system::System;

/// A step lists at most this many vectors.
const MOST_LISTED: usize = 64;

fn listed(vectors: &[Vec<Int>]) -> String {
    let more = vectors.len().checked_sub(MOST_LISTED + 1).map(|more| format!("and {} more", more + 1));
    if vectors.is_empty() {
        "none".into()
    } else {
        commas(vectors.iter().take(MOST_LISTED).map(|vector| shown(vector)).chain(more))
    }
}

/// Each halfspace has a name, and `meaning` says what a ray stands for.
fn construct(
    dimension: usize,
    halfspaces: &[Halfspace],
    budget: &Budget,
    page: &mut Page,
    names: &[String],
    meaning: impl Fn(&[Int]) -> String,
) -> Result<Cone, Stopped> {
    let mut stages = Vec::new();
    let cone = Cone::watched(dimension, halfspaces, budget, Some(&mut |stage| stages.push(stage)))?;
    if !cone.lines.is_empty() {
        page.say(format!(
            "Every constraint is zero along {}. These lines are split off, and the rest is found in the space orthogonal to them.",
            listed(&cone.lines)
        ));
    }
    page.say("The constraints are added one at a time. While the cone still has a line that crosses the new constraint, that line \
              becomes a ray, and the other rays slide along it onto the border. After that, the rays outside are dropped, and each of them with each adjacent ray inside gives a ray on the border.");
    let mut earlier: &[Vec<Int>] = &[];
    for (stage, label) in stages[cone.lines.len()..].iter().zip(names) {
        let [gone, new] = [(earlier, &stage.rays[..]), (&stage.rays[..], earlier)].map(|(from, without)| {
            let without: rustc_hash::FxHashSet<&Vec<Int>> = without.iter().collect();
            listed(&from.iter().filter(|ray| !without.contains(ray)).cloned().collect::<Vec<_>>())
        });
        page.heading(2, format!("Adding {label}"));
        page.table(
            ["", ""],
            [["rays gone".into(), gone], ["new rays".into(), new], ["lines left".into(), listed(&stage.lines)]],
        );
        earlier = &stage.rays;
    }
    page.heading(2, "The rays");
    page.say("Each ray is the normal vector of the constraints on which it lies.");
    let row = |ray: &Vec<Int>| {
        let on = halfspaces.iter().zip(names).filter(|(halfspace, _)| dot(&halfspace.0, ray).is_zero());
        [shown(ray), listing(on.map(|entry| entry.1.clone())), meaning(ray)]
    };
    page.table(["ray", "lies on", "stands for"], cone.rays.iter().map(row));
    Ok(cone)
}

/// The first halfspace is `t >= 0`, and the others are the rows of the system.
pub(super) fn from_constraints(
    system: &System,
    halfspaces: &[Halfspace],
    budget: &Budget,
    page: Telling,
) -> Result<Cone, Trouble> {
    let n = system.variables.len();
    let Some((page, method)) = page else { return Ok(Cone::from_constraints(n + 1, halfspaces, budget)?) };
    let t = name(
        &(0..)
            .map(|primes| format!("t{}", "'".repeat(primes)))
            .find(|t| system.terms.find_symbol(t).is_none())
            .unwrap_or_default(),
    );
    let axes: Vec<String> =
        system.variables.iter().map(|&variable| notation::term(&system.terms, variable)).chain([t.clone()]).collect();
    let names: Vec<String> =
        [formula!("{t} ≥ 0")].into_iter().chain(system.labels.iter().map(|label| name(label))).collect();
    page.heading(1, "Construction");
    // A cone needs no further coordinate, and in three dimensions its normals are cross products.
    let is_cone = method == Construction::Normals && halfspaces[1..].iter().all(|own| own.0[n].is_zero());
    let (dimension, first) = if is_cone { (n, 1) } else { (n + 1, 0) };
    let told: Vec<Halfspace> = halfspaces[first..].iter().map(|own| (own.0[..dimension].to_vec(), own.1)).collect();
    page.say(if is_cone {
        "The constraints describe a cone. Their coefficients are the rows.".into()
    } else {
        let section = formula!("{t} = 1");
        format!("With each constant multiplied by a new variable {t}, the constraints describe a cone whose section {section} is the polyhedron.")
    });
    let row = |((normal, equation), label): (&Halfspace, &String)| {
        let left = notation::sum(normal.iter().cloned().map(Rational::from).zip(axes.clone()));
        let vector = if method == Construction::Normals { shown(normal) } else { String::new() };
        [label.clone(), formula!("{left} {} 0", if *equation { "=" } else { "≤" }), vector]
    };
    page.table(["", "", ""], told.iter().zip(&names[first..]).map(row));
    let meaning = |ray: &[Int]| {
        let scale = ray.get(n).cloned().unwrap_or_default();
        let vector: Vec<Rational> =
            ray[..n].iter().map(|entry| Rational::new(entry.clone(), scale.clone().max(Int::ONE))).collect();
        format!("the {} {}", if scale.is_zero() { "direction" } else { "point" }, tuple(&vector))
    };
    if method == Construction::DoubleDescription {
        return Ok(construct(n + 1, halfspaces, budget, page, &names, meaning)?);
    }
    normals::tell(page, (dimension, &told), &names[first..], &meaning, budget)?;
    Ok(Cone::from_constraints(n + 1, halfspaces, budget)?)
}

/// The halfspaces are the generators, with a last coordinate that is positive for a point and zero for a direction.
pub(super) fn from_generators(
    dimension: usize,
    halfspaces: &[Halfspace],
    budget: &Budget,
    page: Telling,
) -> Result<Cone, Trouble> {
    let Some((page, method)) = page else { return Ok(Cone::from_constraints(dimension, halfspaces, budget)?) };
    let (n, space) = (dimension - 1, super::anonymous(dimension - 1));
    // A cone needs no further coordinate, and in three dimensions its normals are cross products.
    let is_apex = |own: &&Halfspace| own.0[..n].iter().all(Int::is_zero);
    let is_cone = method == Construction::Normals && halfspaces.iter().all(|own| own.0[n].is_zero() || is_apex(&own));
    let length = if is_cone { n } else { dimension };
    let told = halfspaces.iter().filter(|own| !(is_cone && is_apex(own))).map(|own| (own.0[..length].to_vec(), own.1));
    let told: Vec<Halfspace> = told.collect();
    let names: Vec<String> = (1..=told.len()).map(|place| name(&format!("g{place}"))).collect();
    page.heading(1, "Construction");
    let (lifting, vector, inequality) = match is_cone {
        true => ("", "a", "a · x ≤ 0"),
        false => (
            "Each point gets a last coordinate 1 and each direction 0, and is scaled to integers. ",
            "(a, c)",
            "a · x + c ≤ 0",
        ),
    };
    page.say(format!(
        "{lifting}A vector {} stands for the inequality {}, which is valid when its product with each generator is at most 0. \
         So the generators are the constraints of the cone of valid inequalities.",
        formula!("{vector}"),
        formula!("{inequality}")
    ));
    let row = |((vector, is_line), label): (&Halfspace, &String)| {
        [label.clone(), shown(vector), if *is_line { code("line") } else { String::new() }]
    };
    page.table(["", "", ""], told.iter().zip(&names).map(row));
    let meaning = |ray: &[Int]| {
        let parts: Vec<_> = ray.iter().cloned().map(Rational::from).zip(space.variables.iter().copied()).collect();
        let limit = -ray.get(n).cloned().unwrap_or_default();
        formula!("{} ≤ {}", notation::parts(&space.terms, &parts), number(&limit.into()))
    };
    if method == Construction::DoubleDescription {
        return Ok(construct(dimension, halfspaces, budget, page, &names, meaning)?);
    }
    normals::tell(page, (length, &told), &names, &meaning, budget)?;
    Ok(Cone::from_constraints(dimension, halfspaces, budget)?)
}
