//! The subtropical method: the frames of each polynomial, the hyperplane that separates, and the point on the curve.

use std::collections::BTreeMap;

use farkas_problem::{Rational, Term};
use farkas_solver::worked::{Condition, Monomial, Progress, Sign};
use farkas_solver::{Budget, Method, approximate};

use super::{Names, Part, Story};
use crate::notation::{self, commas, set};
use crate::page::markup::{formula, math, name, number, raised};
use crate::picture::Frames;
use crate::polynomial::{self, exponent};

#[derive(Default)]
pub struct Subtropical {
    conditions: Vec<Condition>,
    curves: usize,
}

/// The direction, and the point that was found along it.
struct Curve<'a> {
    exponents: &'a BTreeMap<Term, i64>,
    point: &'a BTreeMap<Term, Rational>,
}

fn axes(story: &Story, conditions: &[Condition]) -> Vec<Term> {
    let mut axes: Vec<Term> = conditions.iter().flat_map(|condition| condition.0.unknowns()).collect();
    notation::sort_naturally(story.terms, &mut axes, |&axis| axis);
    axes.dedup();
    axes
}

fn vector(entries: impl IntoIterator<Item = i64>) -> String {
    notation::tuple(&entries.into_iter().map(Rational::from).collect::<Vec<_>>())
}

/// Tells the frames of one condition, and along a curve, the monomial that outgrows the negative ones.
fn frames(story: &mut Story, names: &Names, axes: &[Term], condition: &Condition, curve: Option<&Curve>) {
    let value = |curve: &Curve| condition.0.at(curve.point, &Budget::default()).unwrap_or_default();
    let poly =
        if curve.is_some_and(|curve| value(curve).is_negative()) { condition.0.negated() } else { condition.0.clone() };
    let is_positive = |monomial: &Monomial, factor: &Rational| {
        let flips =
            monomial.iter().filter(|(x, k)| k % 2 == 1 && curve.is_some_and(|curve| curve.point[x].is_negative()));
        factor.is_positive() == (flips.count() % 2 == 0)
    };
    let points: Vec<(&Monomial, bool)> = polynomial::ordered(story.terms, &poly)
        .into_iter()
        .map(|(own, factor)| (own, is_positive(own, factor)))
        .collect();
    let place = |monomial: &Monomial| vector(axes.iter().map(|&axis| exponent(monomial, axis).into()));
    let frame = |sign: bool| points.iter().filter(move |point| point.1 == sign).map(|point| point.0);
    let mut lines = vec![
        ["polynomial".into(), polynomial::show(story.terms, &poly)],
        ["positive frame".into(), set(frame(true).map(place))],
        ["negative frame".into(), set(frame(false).map(place))],
    ];
    let mut separation = None;
    if let Some(curve) = curve {
        let height =
            |monomial: &Monomial| monomial.iter().map(|(x, k)| curve.exponents[x] * i64::from(*k)).sum::<i64>();
        let leader = frame(true).max_by_key(|&monomial| height(monomial));
        if let Some((leader, rival)) = leader.zip(frame(false).map(height).max()) {
            let level = Rational::from(height(leader) + rival) / Rational::from(2);
            let normal = axes
                .iter()
                .enumerate()
                .map(|(place, x)| (Rational::from(curve.exponents[x]), name(&format!("p{}", place + 1))));
            lines.push(["hyperplane".into(), formula!("{} = {}", notation::sum(normal), number(&level))]);
            let [ahead, behind] = [height(leader), rival].map(|height| number(&height.into()));
            let heights = [formula!("n · {} = {ahead}", place(leader)), formula!("n · p ≤ {behind}")];
            lines.push(["beyond it".into(), format!("{}, while {} on the negative frame", heights[0], heights[1])]);
            separation = Some((
                [0, 1].map(|axis| axes.get(axis).map_or(0.0, |x| curve.exponents[x] as f64)),
                approximate(&level),
            ));
        }
        lines.push(["value at the point".into(), number(&value(curve).abs())]);
    }
    let label = names.label(story, condition);
    story.heading(2, format!("The frames of {label}"));
    story.table(["", ""], lines);
    if let [x, y] = *axes {
        let points = points.iter().map(|(own, sign)| ([x, y].map(|axis| exponent(own, axis).into()), *sign)).collect();
        let picture = Frames { label, names: [x, y].map(|axis| story.term(axis)), points, separation };
        story.illustrate(|| picture.draw());
    }
}

impl Subtropical {
    fn introduce(&self, story: &mut Story, axes: &[Term]) {
        story.heading(1, "The subtropical method");
        story.say(format!(
            "Each constraint is read as a polynomial that is to be positive. Its positive and its negative frame are the \
             exponents of {} in its monomials of that sign. A direction {} is sought in which a point of each positive frame lies \
             beyond the whole negative frame: a linear problem, which the simplex solves.",
            formula!("({})", commas(axes.iter().map(|&axis| story.term(axis)))),
            math("n")
        ));
        if self.has_equation() {
            story.say("An equation needs one point where its polynomial is positive, and one where it is negative.");
        }
    }

    fn has_equation(&self) -> bool {
        self.conditions.iter().any(|condition| condition.1 == Sign::Zero)
    }

    fn curve(&mut self, story: &mut Story, names: &Names, conditions: &[Condition], base: &Rational, curve: &Curve) {
        let axes = axes(story, conditions);
        if self.curves == 0 {
            self.introduce(story, &axes);
        }
        self.curves += 1;
        let a = (0..).map(|primes| format!("a{}", "'".repeat(primes))).find(|a| story.terms.find_symbol(a).is_none());
        let a = name(&a.unwrap_or_default());
        let coordinate = |x: &Term| {
            let power = format!("{a}{}", raised(curve.exponents[x].unsigned_abs()));
            let size = [format!("1/{power}"), "1".into(), power][(curve.exponents[x].signum() + 1) as usize].clone();
            formula!("{} = {}{size}", story.term(*x), if curve.point[x].is_negative() { "−" } else { "" })
        };
        let negated: Vec<String> =
            axes.iter().filter(|x| curve.point[x].is_negative()).map(|&x| story.term(x)).collect();
        let changed = if negated.is_empty() {
            String::new()
        } else {
            format!(" The frames are those after a change of sign in {}.", notation::listing(negated))
        };
        let text = format!(
            "On the curve {}, the leading monomials outgrow the negative ones as {a} grows. Already {} is large enough, which gives the point {}.{changed}",
            commas(axes.iter().map(coordinate)),
            formula!("{a} = {}", number(base)),
            commas(axes.iter().map(|x| formula!("{} = {}", story.term(*x), number(&curve.point[x])))),
        );
        story.heading(
            2,
            format!("The direction {}", formula!("n = {}", vector(axes.iter().map(|x| curve.exponents[x])))),
        );
        story.say(text);
        for condition in conditions.iter().filter(|condition| condition.0.size() > 1) {
            frames(story, names, &axes, condition, Some(curve));
        }
        if self.curves == 2 && self.has_equation() {
            story.say("The polynomial of the equation changes its sign between the two points, so it has a root on the line through them.");
        }
    }
}

impl Part for Subtropical {
    fn tell(&mut self, story: &mut Story, names: &Names, progress: &Progress) {
        match progress {
            Progress::Conjunction(conditions) if story.method == Method::Subtropical => {
                self.conditions.clone_from(conditions)
            }
            Progress::Curve { conditions, exponents, base, point } => {
                self.curve(story, names, conditions, base, &Curve { exponents, point });
            }
            _ => {}
        }
    }

    fn finish(&mut self, story: &mut Story, names: &Names) {
        let equations = self.conditions.iter().filter(|condition| condition.1 == Sign::Zero).count();
        if self.curves == 0 && !self.conditions.is_empty() && equations <= 1 && !story.is_stopped {
            let axes = axes(story, &self.conditions);
            self.introduce(story, &axes);
            for condition in self.conditions.iter().filter(|condition| condition.0.size() > 1) {
                frames(story, names, &axes, condition, None);
            }
            story.say("No direction is found, with these signs of the variables or with any others.");
        }
        *self = Subtropical::default();
    }
}
