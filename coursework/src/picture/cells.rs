//! A covering in the plane: the curves of the conditions, the cylinders over the cells of the first axis, and the samples.
//! With one variable the plane holds the graphs of the polynomials.

use farkas_problem::{Term, Terms};
use farkas_solver::approximate;
use farkas_solver::worked::{Condition, Enclosure, Sign, Sparse};

use super::contour::{Outline, outlines};
use super::view::{Labels, MOST, View, Xy};
use crate::notation;
use crate::page::{Figure, Ink, Shape};
use crate::polynomial::{enclosed, exponent, middle};

const INKS: [Ink; 4] = [Ink::Region, Ink::Branch, Ink::Box, Ink::Solution];
const MOST_CURVES: usize = 8;

/// Coefficients, each with the exponents of the two axes.
struct Function(Vec<(f64, [i32; 2])>);

impl Function {
    fn of(poly: &Sparse, axes: &[Term]) -> Function {
        let powers = |monomial| [0, 1].map(|axis| axes.get(axis).map_or(0, |&x| exponent(monomial, x) as i32));
        Function(poly.parts().map(|(monomial, factor)| (approximate(factor), powers(monomial))).collect())
    }

    fn at(&self, [x, y]: Xy) -> f64 {
        self.0.iter().map(|(factor, [i, j])| factor * x.powi(*i) * y.powi(*j)).sum()
    }
}

pub struct Cells {
    names: Vec<String>,
    conditions: Vec<(Function, Sign, String)>,
    /// The ends of the cells of the first axis.
    walls: Vec<(f64, String)>,
    /// Each sample that fails, and the ends of the cells around the samples.
    samples: Vec<Xy>,
    corners: Vec<Xy>,
    solution: Option<(Xy, String)>,
}

fn position(sample: &[Enclosure]) -> Option<Xy> {
    Some([0, 1].map(|axis| sample.get(axis).map_or(0.0, middle))).filter(|at| at.iter().all(|value| value.abs() < 1e12))
}

impl Cells {
    /// None unless there are one or two unknowns. Each condition has a label.
    pub fn new(terms: &Terms, order: &[Term], conditions: Vec<(&Condition, String)>) -> Option<Cells> {
        let curve = |((poly, sign), label): (&Condition, String)| (Function::of(poly, order), *sign, label);
        matches!(order.len(), 1 | 2).then(|| Cells {
            names: order.iter().map(|&unknown| notation::term(terms, unknown)).collect(),
            conditions: conditions.into_iter().map(curve).collect(),
            walls: Vec::new(),
            samples: Vec::new(),
            corners: Vec::new(),
            solution: None,
        })
    }

    /// The cell around the last coordinate of a sample is excluded.
    pub fn exclude(&mut self, sample: &[Enclosure], ends: &[Option<Enclosure>; 2], fails_itself: bool) {
        let Some((_, below)) = sample.split_last() else { return };
        self.samples.extend(position(sample).filter(|_| fails_itself && self.samples.len() < 5 * MOST));
        for end in ends.iter().flatten() {
            let Some(at) = position(&[below, std::slice::from_ref(end)].concat()) else { continue };
            self.corners.push(at);
            let is_new = self.walls.iter().all(|wall| (wall.0 - at[0]).abs() > 1e-4);
            self.walls.extend((below.is_empty() && is_new && self.walls.len() < MOST).then(|| (at[0], enclosed(end))));
        }
    }

    pub fn solve(&mut self, sample: &[Enclosure]) {
        let text = notation::commas(sample.iter().map(enclosed));
        self.solution = position(sample).map(|at| (at, if sample.len() == 1 { text } else { format!("({text})") }));
    }

    fn curves(&self, view: View, shapes: &mut Vec<(Ink, Shape)>, labels: &mut Labels) {
        let is_graph = self.names.len() == 1;
        let drawn =
            self.conditions.iter().filter(|condition| !is_graph || condition.0.0.iter().any(|part| part.1[0] > 1));
        for ((function, _, label), ink) in drawn.take(MOST_CURVES).zip(INKS.into_iter().cycle()) {
            // A little is added, so that a curve through the nodes of the grid is not missed.
            let found = outlines(view, |at| function.at(at) - if is_graph { at[1] } else { 0.0 } + 1e-12);
            let arcs = found.iter().flat_map(|outline| outline.split(|point| !point.1)).filter(|arc| arc.len() > 1);
            let arcs: Vec<Vec<Xy>> = arcs.map(|arc| arc.iter().map(|point| point.0).collect()).collect();
            let spots = arcs.iter().flat_map(|arc| [1, 7, 2, 6, 4].map(|eighths| along(arc, f64::from(eighths) / 8.0)));
            labels.place_near(ink, label, spots);
            shapes.extend(arcs.into_iter().map(|arc| (ink, Shape::Curve(arc))));
        }
    }

    /// Shades the solutions, or if none can be seen, where each inequality holds. Returns what the caption says of it.
    fn shade(&self, view: View, shapes: &mut Vec<(Ink, Shape)>) -> &'static str {
        let shade =
            |found: Vec<Outline>| Shape::Shade(found.iter().map(|o| o.iter().map(|point| point.0).collect()).collect());
        let margin = |(function, sign, _): &(Function, Sign, String), at: Xy| match sign {
            Sign::Zero => -1.0,
            Sign::NotZero => f64::MAX,
            _ => function.at(at),
        };
        let solutions = outlines(view, |at| self.conditions.iter().map(|own| margin(own, at)).fold(f64::MAX, f64::min));
        if !solutions.is_empty() && self.solution.is_some() {
            shapes.push((Ink::Solution, shade(solutions)));
            return " The solutions are shaded.";
        }
        let before = shapes.len();
        for (condition, ink) in
            self.conditions.iter().zip(INKS).filter(|_| self.names.len() == 2 && self.conditions.len() <= 4)
        {
            let found =
                Some(condition).filter(|own| own.1 != Sign::NotZero).map(|own| outlines(view, |at| margin(own, at)));
            shapes.extend(found.filter(|found| !found.is_empty()).map(|found| (ink, shade(found))));
        }
        if shapes.len() > before { " Each inequality holds in the shade of its colour." } else { "" }
    }

    pub fn draw(&self) -> Figure {
        let solution = self.solution.iter().map(|found| found.0);
        let view = View::around(&self.samples.iter().chain(&self.corners).copied().chain(solution).collect::<Vec<_>>());
        let mut shapes = view.axes([0, 1].map(|axis| self.names.get(axis).cloned().unwrap_or_default()));
        let (shading, mut labels) = (self.shade(view, &mut shapes), Labels::default());
        self.solution.iter().for_each(|(at, text)| labels.place_near(Ink::Solution, text, [view.pixel(*at)]));
        for (x, text) in &self.walls {
            let [bottom, top] = [view.low[1], view.high[1]].map(|y| view.pixel([*x, y]));
            shapes.push((Ink::Plain, Shape::Line(bottom, top)));
            labels.place(Ink::Plain, text, [-9.0, -24.0, 9.0].map(|shift| [top[0], top[1] + shift]));
        }
        self.curves(view, &mut shapes, &mut labels);
        shapes.extend(self.samples.iter().map(|&at| (Ink::Cut, Shape::Dot(view.pixel(at), 3.5))));
        shapes.extend(self.solution.iter().map(|found| (Ink::Solution, Shape::Dot(view.pixel(found.0), 5.5))));
        let cells = match &self.names[..] {
            [x] => format!("The graphs of the polynomials, and the cells of {x} between vertical lines"),
            names => format!("The cells: vertical lines bound those of {}, and the curves cut each cylinder", names[0]),
        };
        let failed = if self.samples.is_empty() { "" } else { " Samples that fail are red." };
        labels.finish(shapes, format!("{cells}.{failed}{shading}"))
    }
}

/// The point at this share of a line's length.
fn along(points: &[Xy], share: f64) -> Xy {
    let length = |pair: &[Xy]| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]);
    let mut left = share * points.windows(2).map(length).sum::<f64>();
    for pair in points.windows(2) {
        if left < length(pair) {
            return [0, 1].map(|axis| pair[0][axis] + (pair[1][axis] - pair[0][axis]) * left / length(pair));
        }
        left -= length(pair);
    }
    points[0]
}
