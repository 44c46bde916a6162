//! The graphical method: the lines, the corners with their values, the objective's line, and the path of the pivots.

use farkas_problem::Rational;
use farkas_solver::approximate;

use super::Lesson;
use crate::Trouble;
use crate::notation::{self, listing, tuple};
use crate::page::Ink;
use crate::page::markup::{formula, name, number};
use crate::polyhedron::{Generators, Vector};
use crate::standard::{Constraint, Outcome, Program, Tableau};

/// Each corner with its letter, counterclockwise from the leftmost.
fn lettered(mut corners: Vec<Vector>) -> Vec<(String, Vector)> {
    corners.sort();
    if let Some((first, others)) = corners.split_first_mut() {
        let angle = |own: &Vector| approximate(&(&own[1] - &first[1])).atan2(approximate(&(&own[0] - &first[0])));
        others.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    }
    let letters = (0..).flat_map(|round| ('A'..='Z').map(move |letter| format!("{letter}{}", "'".repeat(round))));
    letters.zip(corners).collect()
}

/// Two points of a constraint's line: where it meets the axes, if those differ.
fn through(Constraint { factors, limit, .. }: &Constraint) -> String {
    let at = |axis: usize, other: Rational| {
        let own = (limit - &factors[1 - axis] * &other) / &factors[axis];
        tuple(&if axis == 0 { [own, other] } else { [other, own] })
    };
    match (0..2).filter(|&axis| !factors[axis].is_zero()).collect::<Vec<_>>()[..] {
        [] => String::new(),
        [_, _] if !limit.is_zero() => listing([0, 1].map(|axis| at(axis, Rational::ZERO))),
        [axis, ..] => listing([Rational::ZERO, Rational::ONE].map(|other| at(axis, other))),
    }
}

/// The lines that meet in a corner.
fn meeting(program: &Program, corner: &[Rational]) -> String {
    let tight = program.constraints.iter().filter(|own| own.slack(corner).is_zero()).map(|own| name(&own.label));
    let axes = program.variables.iter().zip(corner).filter(|(own, value)| own.sign.is_some() && value.is_zero());
    notation::commas(tight.chain(axes.map(|(own, _)| formula!("{} = 0", name(&own.name)))))
}

/// Draws all of it, and tells it if it is the method of the lesson. The path is that of the pivots.
pub(super) fn tell(
    lesson: &mut Lesson,
    tableau: &Tableau,
    outcome: &Outcome,
    path: &[Vector],
    is_told: bool,
) -> Result<(), Trouble> {
    let (story, program, objective) = (&mut lesson.story, &tableau.program, &lesson.pivots.objective);
    let mut system = program.system();
    let generators = Generators::of(&mut system, lesson.judge, None)?;
    let corners = lettered(if generators.lines.is_empty() { generators.points.clone() } else { Vec::new() });
    let value = program.worth(&tableau.point());
    let level = formula!("{objective} = {}", number(&value));
    if let Some(plane) = &mut story.plane {
        corners.iter().for_each(|(letter, corner)| plane.corner(corner, letter));
        // The path would be lost among the cuts and branches.
        plane.follow(if program.has_integers() { &[] } else { path });
        if program.maximize.is_some() && !matches!(outcome, Outcome::Infeasible(_)) {
            let form = system.form(&program.costs, &program.constant - &value);
            plane.line(&system.terms, &form, Ink::Solution, level.clone());
        }
    }
    if !is_told {
        return Ok(());
    }
    story.heading(1, "The graphical method");
    story.say("Each constraint is a line, and allows one side of it. The feasible region is where all of them hold.");
    let lines = program.constraints.iter().map(|own| [name(&own.label), program.show(own), through(own)]);
    story.table(["", "constraint", "its line goes through"], lines);
    let worth = |corner: &Vector| program.maximize.map_or(String::new(), |_| number(&program.worth(corner)));
    let row =
        |(letter, corner): &(String, Vector)| [name(letter), tuple(corner), meeting(program, corner), worth(corner)];
    let heading = if program.maximize.is_some() { &objective[..] } else { "" };
    story.table(["corner", "", "on the lines", heading], corners.iter().map(row));
    let best = listing(corners.iter().filter(|own| program.worth(&own.1) == value).map(|own| name(&own.0)));
    let is_bounded = generators.directions().is_empty();
    story.say(match outcome {
        Outcome::Infeasible(_) => "No point is on the right side of every line, so the region is empty.".into(),
        Outcome::Unbounded(column) => format!(
            "The region goes on for ever in the direction {}, in which {objective} improves. So its line never leaves the region.",
            tuple(&tableau.ray(*column))
        ),
        Outcome::Optimal if program.maximize.is_none() => "Every point of the region is a solution.".into(),
        Outcome::Optimal => format!(
            "{}The lines on which {objective} is constant are parallel. The last of them that touches the region is {level}{}{best}.",
            if is_bounded { "" } else { "The region is unbounded, but in no direction that improves the objective. " },
            if best.is_empty() { "" } else { ", at " }
        ),
    });
    let stop =
        |point: &Vector| corners.iter().find(|own| own.1 == *point).map_or_else(|| tuple(point), |own| name(&own.0));
    if path.len() > 1 && !program.has_integers() {
        story.say(format!("The pivots of the simplex method would visit {}.", listing(path.iter().map(stop))));
    }
    Ok(())
}
