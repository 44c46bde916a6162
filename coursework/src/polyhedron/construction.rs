//! The double description method, told as it runs.

use farkas_problem::{Int, Rational};
use farkas_solver::worked::Cone;
use farkas_solver::{Budget, Stopped};

use super::Halfspace;
use super::certify::dot;
use crate::notation::{self, commas, listing, tuple};
use crate::page::Page;
use crate::page::markup::{code, formula, name, number};
use crate::system::System;

/// A step lists at most this many vectors.
const MOST_LISTED: usize = 64;

fn shown(vector: &[Int]) -> String {
    tuple(&vector.iter().cloned().map(Rational::from).collect::<Vec<_>>())
}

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
    page: Option<&mut Page>,
) -> Result<Cone, Stopped> {
    let n = system.variables.len();
    let Some(page) = page else { return Cone::from_constraints(n + 1, halfspaces, budget) };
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
    page.say(format!("With each constant multiplied by a new variable {t}, the constraints describe a cone whose section {} is the polyhedron.", formula!("{t} = 1")));
    let row = |((normal, equation), label): (&Halfspace, &String)| {
        let left = notation::sum(normal.iter().cloned().map(Rational::from).zip(axes.clone()));
        [label.clone(), formula!("{left} {} 0", if *equation { "=" } else { "≤" })]
    };
    page.table(["", ""], halfspaces.iter().zip(&names).map(row));
    construct(n + 1, halfspaces, budget, page, &names, |ray| {
        let vector: Vec<Rational> =
            ray[..n].iter().map(|entry| Rational::new(entry.clone(), ray[n].clone().max(Int::ONE))).collect();
        format!("the {} {}", if ray[n].is_zero() { "direction" } else { "point" }, tuple(&vector))
    })
}

/// The halfspaces are the generators, with a last coordinate that is positive for a point and zero for a direction.
pub(super) fn from_generators(
    dimension: usize,
    halfspaces: &[Halfspace],
    budget: &Budget,
    page: Option<&mut Page>,
) -> Result<Cone, Stopped> {
    let Some(page) = page else { return Cone::from_constraints(dimension, halfspaces, budget) };
    let names: Vec<String> = (1..=halfspaces.len()).map(|place| name(&format!("g{place}"))).collect();
    page.heading(1, "Construction");
    page.say(format!(
        "Each point gets a last coordinate 1 and each direction 0, and is scaled to integers. A vector {} stands for the inequality {}, \
         which is valid when its product with each generator is at most 0. So the generators are the constraints of the cone of valid inequalities.",
        formula!("(a, c)"),
        formula!("a · x + c ≤ 0")
    ));
    let row = |((vector, is_line), label): (&Halfspace, &String)| {
        [label.clone(), shown(vector), if *is_line { code("line") } else { String::new() }]
    };
    page.table(["", "", ""], halfspaces.iter().zip(&names).map(row));
    let space = super::anonymous(dimension - 1);
    construct(dimension, halfspaces, budget, page, &names, |ray| {
        let parts = ray.iter().cloned().map(Rational::from).zip(space.variables.iter().copied());
        formula!(
            "{} ≤ {}",
            notation::parts(&space.terms, &parts.collect::<Vec<_>>()),
            number(&(-&ray[dimension - 1]).into())
        )
    })
}
