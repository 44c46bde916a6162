//! A system in two variables: its region and lattice points, with the cuts, branches and box of a search.

use farkas_problem::{Linear, Rational, Term, Terms};
use farkas_solver::approximate;
use farkas_solver::worked::{Point, value_at};

use super::view::{Half, Labels, MOST, View, Xy, clip, crossing, excess, heading};
use crate::notation;
use crate::page::markup::{formula, name, number};
use crate::page::{Figure, Ink, Shape};
use crate::system::System;

pub struct Plane {
    system: System,
    pub integer: [bool; 2],
    pub bound: Option<Rational>,
    lines: Vec<(Ink, Half, String)>,
    marks: Vec<(Ink, Xy, String)>,
    /// The points that the pivots visit.
    path: Vec<Xy>,
}

impl Plane {
    /// None unless the system has two variables.
    pub fn new(system: System) -> Option<Plane> {
        let mut plane =
            Plane { system, integer: [false; 2], bound: None, lines: Vec::new(), marks: Vec::new(), path: Vec::new() };
        if plane.system.variables.len() != 2 {
            return None;
        }
        let System { terms, rows, labels, .. } = &plane.system;
        let halves = rows.iter().zip(labels).filter_map(|(row, label)| {
            Some((Ink::Region, plane.half(terms, &row.0)?, if label.is_empty() { String::new() } else { name(label) }))
        });
        plane.lines = halves.take(MOST).collect();
        Some(plane)
    }

    fn axis(&self, terms: &Terms, unknown: Term) -> Option<usize> {
        self.system
            .variables
            .iter()
            .position(|&own| self.system.terms.variable_name(own) == terms.variable_name(unknown))
    }

    /// `form <= 0` with a normal of length about 1, unless it is constant or beyond floating point.
    fn half(&self, terms: &Terms, form: &Linear) -> Option<Half> {
        let largest = form.parts.iter().map(|part| part.0.abs()).max()?;
        let mut half = [0.0, 0.0, approximate(&(&form.constant / &largest))];
        for (factor, unknown) in &form.parts {
            half[self.axis(terms, *unknown)?] = approximate(&(factor / &largest));
        }
        (half[2].abs() < 1e100).then_some(half)
    }

    /// Adds the line `form = 0`. The terms may be those of any graph with the same names.
    pub fn line(&mut self, terms: &Terms, form: &Linear, ink: Ink, label: String) {
        let is_new = |half: &Half| !self.lines.iter().any(|line| line.0 == ink && line.1 == *half);
        let has_room = self.lines.iter().filter(|line| line.0 == ink).count() < MOST;
        self.lines
            .extend(self.half(terms, form).filter(|half| has_room && is_new(half)).map(|half| (ink, half, label)));
    }

    pub fn mark(&mut self, terms: &Terms, point: &Point, ink: Ink) {
        let mut exact = [Rational::ZERO, Rational::ZERO];
        for (&unknown, value) in point {
            self.axis(terms, unknown).into_iter().for_each(|axis| exact[axis] = value.clone());
        }
        self.mark_at(&exact, ink);
    }

    pub fn mark_at(&mut self, exact: &[Rational], ink: Ink) {
        let at = [approximate(&exact[0]), approximate(&exact[1])];
        let known = self.marks.iter().position(|mark| mark.1 == at).map(|place| self.marks.remove(place).2);
        if at.iter().all(|coordinate| coordinate.abs() < 1e100) && (self.marks.len() < MOST || ink == Ink::Solution) {
            self.marks.push((ink, at, known.unwrap_or_else(|| notation::tuple(exact))));
        }
    }

    /// Marks a point with a letter, which it keeps when it is marked again.
    pub fn corner(&mut self, exact: &[Rational], letter: &str) {
        let count = self.marks.len();
        self.mark_at(exact, Ink::Plain);
        self.marks.iter_mut().skip(count).for_each(|mark| mark.2 = format!("{} {}", name(letter), mark.2));
    }

    pub fn follow(&mut self, path: &[Vec<Rational>]) {
        let points = path.iter().take(MOST).map(|exact| [0, 1].map(|axis| approximate(&exact[axis])));
        self.path = points.filter(|at| at.iter().all(|coordinate| coordinate.abs() < 1e100)).collect();
    }

    /// An arrow for each step of the path.
    fn arrows(&self, view: View) -> impl Iterator<Item = (Ink, Shape)> {
        self.path.windows(2).flat_map(move |step| {
            let [from, to] = [step[0], step[1]].map(|at| view.pixel(at));
            let ([dx, dy], [x, y]) = (heading(from, to), [0, 1].map(|axis| from[axis] + 0.6 * (to[axis] - from[axis])));
            let barb = |side: f64| [x - 10.0 * dx + side * dy, y - 10.0 * dy - side * dx];
            [vec![from, to], vec![barb(5.0), [x, y], barb(-5.0)]].map(|points| (Ink::Box, Shape::Curve(points)))
        })
    }

    fn halves(&self) -> Vec<Half> {
        let sides = self.system.rows.iter().filter_map(|(form, relation)| {
            let half = self.half(&self.system.terms, form)?;
            Some([half, half.map(|entry| -entry)].into_iter().take(if *relation == farkas_problem::Relation::Eq {
                2
            } else {
                1
            }))
        });
        sides.flatten().collect()
    }

    /// It shows the vertices, or where there are none, what comes nearest to them.
    fn view(&self, halves: &[Half]) -> View {
        let some = &halves[..halves.len().min(5 * MOST)];
        let crossings: Vec<Xy> = some
            .iter()
            .enumerate()
            .flat_map(|(place, &a)| some[..place].iter().filter_map(move |&b| crossing(a, b)))
            .collect();
        let is_vertex = |point: &Xy| halves.iter().all(|&half| excess(half, *point) <= 1e-7 * (1.0 + half[2].abs()));
        let mut points: Vec<Xy> = crossings.iter().copied().filter(is_vertex).collect();
        if points.is_empty() {
            let nearest = some.iter().map(|[a, b, c]| [a, b].map(|entry| -c * entry / (a * a + b * b)));
            points = if crossings.is_empty() { nearest.collect() } else { crossings };
        }
        points.extend(self.marks.iter().map(|mark| mark.1).chain(self.path.iter().copied()));
        let bound = self.bound.iter().map(approximate).filter(|&bound| bound < 1e100);
        points.extend(bound.flat_map(|bound| [[-bound; 2], [bound; 2]]));
        View::around(&points)
    }

    /// Whether a lattice point is a solution is decided exactly. Returns whether any point was drawn.
    fn lattice(&self, view: View, shapes: &mut Vec<(Ink, Shape)>) -> bool {
        if self.integer != [true; 2] || [0, 1].iter().any(|&axis| view.high[axis] - view.low[axis] > MOST as f64) {
            return false;
        }
        for at in view.ticks(0, 1.0).flat_map(|x| view.ticks(1, 1.0).map(move |y| [x, y])) {
            let point: Point =
                self.system.variables.iter().copied().zip(at.map(|whole| Rational::from(whole as i64))).collect();
            let inside = self.system.rows.iter().all(|(form, relation)| relation.holds(value_at(form, &point).sign()));
            shapes.push(if inside {
                (Ink::Region, Shape::Dot(view.pixel(at), 3.5))
            } else {
                (Ink::Faint, Shape::Dot(view.pixel(at), 1.5))
            });
        }
        true
    }

    pub fn draw(&self) -> Figure {
        let (halves, mut labels) = (self.halves(), Labels::default());
        let view = self.view(&halves);
        let mut shapes = view.axes([0, 1].map(|axis| notation::term(&self.system.terms, self.system.variables[axis])));
        let is_absurd = self
            .system
            .rows
            .iter()
            .any(|(form, relation)| form.parts.is_empty() && !relation.holds(form.constant.sign()));
        let region = halves
            .iter()
            .fold(if is_absurd { Vec::new() } else { view.corners() }, |corners, &half| clip(corners, half));
        let is_empty = region.is_empty();
        let mut caption = String::from(if is_empty {
            "The constraints, with strokes on the side where each holds"
        } else {
            "The region"
        });
        shapes.extend(
            (!is_empty)
                .then(|| (Ink::Region, Shape::Area(region.into_iter().map(|corner| view.pixel(corner)).collect()))),
        );
        caption += if self.lattice(view, &mut shapes) { ", and the lattice points" } else { "" };
        for (ink, at, text) in self.marks.iter().rev() {
            labels.place_near(*ink, text, [view.pixel(*at)]);
        }
        for (ink, half, text) in &self.lines {
            let Some([from, to]) = view.border(*half) else { continue };
            shapes.push((*ink, Shape::Line(from, to)));
            let along = |share: f64| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
            labels.place_near(*ink, text, [0.06, 0.94, 0.14, 0.86, 0.24, 0.76].map(along));
            if is_empty && *ink == Ink::Region && !halves.contains(&half.map(|entry| -entry)) {
                let [dx, dy] =
                    heading(view.pixel(view.low), view.pixel([0, 1].map(|axis| view.low[axis] - half[axis])));
                let strokes = (1..12).map(|step| along(f64::from(step) / 12.0));
                shapes.extend(strokes.map(|[x, y]| (*ink, Shape::Line([x, y], [x + 7.0 * dx, y + 7.0 * dy]))));
            }
        }
        shapes.extend(self.arrows(view));
        caption += if self.path.len() > 1 { "; the path of the pivots in purple" } else { "" };
        let kinds = [
            (Ink::Solution, "; the objective's line in green"),
            (Ink::Cut, "; cuts in red"),
            (Ink::Branch, "; branches in orange"),
        ];
        for (ink, words) in kinds {
            caption += if self.lines.iter().any(|line| line.0 == ink) { words } else { "" };
        }
        if let Some(bound) = self.bound.as_ref().filter(|bound| approximate(bound) < 1e100) {
            let corners = View { low: [-approximate(bound); 2], high: [approximate(bound); 2] }.corners();
            shapes.extend(
                (0..4).map(|side| {
                    (Ink::Box, Shape::Line(view.pixel(corners[side]), view.pixel(corners[(side + 1) % 4])))
                }),
            );
            let [x, y] = view.pixel(corners[3]);
            labels.place(Ink::Box, &formula!("B = {}", number(bound)), [[x + 30.0, y - 11.0], [x + 30.0, y + 12.0]]);
            caption += "; the box in purple";
        }
        shapes.extend(
            self.marks
                .iter()
                .map(|(ink, at, _)| (*ink, Shape::Dot(view.pixel(*at), if *ink == Ink::Solution { 5.5 } else { 3.0 }))),
        );
        labels.finish(shapes, caption + ".")
    }
}
