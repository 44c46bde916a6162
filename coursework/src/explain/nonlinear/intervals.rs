//! Interval constraint propagation: each contraction with the arithmetic behind it, and each split.

use farkas_problem::Rational;
use farkas_solver::Method;
use farkas_solver::worked::{Condition, Contractor, Interval, Monomial, Progress};

use super::{Names, Part, Story};
use crate::notation::{self, commas};
use crate::page::markup::{code, formula, plain, raised};
use crate::polynomial::{self, interval, located, union};

/// Contraction can creep on for a long time. So many lines of it, and of the splits, show how it goes.
const MOST_LINES: usize = 16;

/// The solver narrows one end at a time. A line tells both.
struct Line {
    monomial: Option<Monomial>,
    rules: Vec<String>,
    working: String,
    result: String,
}

#[derive(Default)]
pub struct Intervals {
    lines: Vec<Line>,
    is_started: bool,
    /// The box in which contraction has just stalled.
    stalled: Option<String>,
    /// Each part of a box so far, with what became of it.
    parts: Vec<[String; 2]>,
}

/// `x + 2y ∈ [0, 1] + 2·[1, 3] = [2, 7]`, for what a condition compares the monomial with; without one, for all of it.
fn solved(story: &Story, (poly, _): &Condition, known: &[(Monomial, Interval)], target: Option<&Monomial>) -> String {
    let own = poly.parts().find(|part| Some(part.0) == target);
    let rest = own.map_or(poly.clone(), |(own, factor)| {
        poly.scaled(&-factor.inverse()).plus(&Rational::ONE, &own.clone().into())
    });
    if rest.degree() == 0 {
        return String::new();
    }
    let (mut total, mut parts) = (Interval::point(rest.offset()), Vec::new());
    for (monomial, factor) in polynomial::ordered(story.terms, &rest) {
        let range = known.iter().find(|entry| entry.0 == *monomial).map(|entry| &entry.1);
        total = range.map_or(total.clone(), |range| total.plus(&range.times(&Interval::point(factor.clone()))));
        parts.push((factor.clone(), range.map_or(String::new(), interval)));
    }
    let [sum, total] = [notation::sum(parts), interval(&total)];
    let is_same = plain(&sum) == plain(&total);
    formula!("{} ∈ {}{total}", polynomial::show(story.terms, &rest), if is_same { String::new() } else { sum + " = " })
}

/// The name of a definition, and what it gives for one of its monomials.
fn defined(story: &Story, involved: &[(Monomial, Interval)], target: Option<&Monomial>) -> (String, String) {
    let Some(((whole, range), operands)) = involved.split_last() else { return Default::default() };
    let place = operands.iter().position(|operand| Some(&operand.0) == target);
    let exponent = whole.first().map_or(1, |factor| factor.1);
    let (rule, working) = match (operands, place) {
        ([(_, a), (_, b)], None) => {
            ("product", formula!("{} · {} = {}", interval(a), interval(b), interval(&a.times(b))))
        }
        ([_, _], Some(place)) => {
            let divisor = &operands[1 - place].1;
            (
                "factor of",
                formula!("{} / {} = {}", interval(range), interval(divisor), union(&range.divided_by(divisor))),
            )
        }
        ([(_, base)], None) => {
            ("power", formula!("{}{} = {}", interval(base), raised(exponent.into()), interval(&base.pow(exponent))))
        }
        _ => {
            let power = formula!("{} ∈ {}", polynomial::monomial(story.terms, whole), interval(range));
            ("root of", format!("{power} gives {}", union(&range.roots(exponent))))
        }
    };
    (format!("{rule} {}", polynomial::monomial(story.terms, whole)), working)
}

/// The first lines and the last, with a count of those between.
fn shortened<const N: usize>(story: &Story, mut lines: Vec<[String; N]>) -> Vec<[String; N]> {
    if lines.len() > MOST_LINES + 2 && !story.is_full {
        let mut gap = [const { String::new() }; N];
        (gap[0], gap[1]) = ("…".into(), format!("{} lists {} more", code("--full"), lines.len() - MOST_LINES));
        lines.splice(MOST_LINES - 1..lines.len() - 1, [gap]);
    }
    lines
}

impl Intervals {
    fn start(&mut self, story: &mut Story) {
        if !std::mem::replace(&mut self.is_started, true) && story.method == Method::Intervals {
            story.heading(1, "Interval constraint propagation");
            story.say("Each variable and each monomial has an interval, at first the whole line. A constraint, solved for one \
                       of its monomials, narrows that one to what interval arithmetic gives for the others.");
        }
    }

    fn add(&mut self, story: &Story, names: &Names, monomial: Option<&Monomial>, by: &Contractor, result: String) {
        let (rule, working) = match by {
            Contractor::Condition(condition, known) => {
                (names.label(story, condition), solved(story, condition, known, monomial))
            }
            Contractor::Definition(involved) => defined(story, involved, monomial),
            _ => ("integrality".into(), String::new()),
        };
        let mut run = self.lines.iter_mut().rev().take_while(|line| line.rules[0] == rule && line.rules.len() <= 2);
        if let Some(line) = run.find(|line| line.monomial.as_ref() == monomial) {
            return line.result = result;
        }
        match self.lines.last_mut().filter(|last| last.monomial.as_ref() == monomial && working.is_empty()) {
            Some(last) => {
                last.rules.extend((!last.rules.contains(&rule)).then_some(rule));
                last.result = result;
            }
            None => self.lines.push(Line { monomial: monomial.cloned(), rules: vec![rule], working, result }),
        }
    }

    /// Only the first part of a split box is worked through. The others get a line each.
    fn is_brief(&self, story: &Story) -> bool {
        self.parts.len() > 1 && !story.is_full
    }

    /// Says what became of the box in hand: in a sentence, or in a few words for the list of parts.
    fn conclude(&mut self, story: &mut Story, sentence: String, words: String) {
        if !self.is_brief(story) {
            story.say(sentence);
        }
        if let Some(part) = self.parts.last_mut() {
            part[1] = words;
        }
    }

    fn tell_stall(&mut self, story: &mut Story) {
        if let Some(sides) = self.stalled.take() {
            self.conclude(story, format!("Contraction ends with {sides}, which decides nothing."), "undecided".into());
        }
    }

    fn split(&mut self, story: &mut Story, side: String, depth: usize) {
        if self.parts.is_empty() {
            story.say(
                "So the box is split at one variable, and each part is contracted in turn, and split again if need be.",
            );
        }
        let indent = if depth > 12 { format!("(depth {depth}) ") } else { ". ".repeat(depth) };
        self.parts.push([indent + &side, String::new()]);
        if !self.is_brief(story) {
            story.heading(2, format!("Part {}: {side}", self.parts.len()));
        }
    }

    fn tell_parts(&mut self, story: &mut Story) {
        let parts = std::mem::take(&mut self.parts);
        if parts.len() > 1 {
            story.heading(2, "All parts");
            story.table(["part", "after contraction"], shortened(story, parts));
        }
    }

    fn flush(&mut self, story: &mut Story) {
        if self.is_brief(story) {
            return self.lines.clear();
        }
        let terms = story.terms;
        let row = |Line { monomial, rules, working, result }| {
            let result =
                monomial.map_or(result.clone(), |own| formula!("{} ∈ {result}", polynomial::monomial(terms, &own)));
            [commas(rules), working, result]
        };
        let rows: Vec<[String; 3]> = self.lines.drain(..).map(row).collect();
        let has_working = rows.iter().any(|row| !row[1].is_empty());
        story.table(
            ["by", if has_working { "interval arithmetic" } else { "" }, "contracted to"],
            shortened(story, rows),
        );
    }
}

impl Part for Intervals {
    fn tell(&mut self, story: &mut Story, names: &Names, progress: &Progress) {
        if let Progress::Found(point) = progress
            && let Some(sides) = self.stalled.take()
        {
            let point = commas(point.iter().map(|(unknown, value)| located(story.terms, *unknown, value)));
            self.parts.last_mut().into_iter().for_each(|part| part[1] = "a solution".into());
            self.tell_parts(story);
            return story
                .say(format!("Contraction ends with {sides}. The simplest point there, {point}, is a solution."));
        }
        self.tell_stall(story);
        match progress {
            Progress::Contracted { monomial, to, by: Contractor::Split(depth), .. } => {
                let side = formula!("{} ∈ {}", polynomial::monomial(story.terms, monomial), interval(to));
                self.split(story, side, *depth);
            }
            Progress::Contracted { monomial, to, by, .. } => {
                self.start(story);
                self.add(story, names, Some(monomial), by, interval(to));
            }
            Progress::Empty(cause) => {
                self.start(story);
                if let Some(by) = cause {
                    let result = match by {
                        Contractor::Definition(known) => {
                            known.last().map(|own| format!("none of it in {}", interval(&own.1)))
                        }
                        _ => None,
                    };
                    self.add(story, names, None, by, result.unwrap_or("a contradiction".into()));
                }
                let rule = self.lines.last().and_then(|line| line.rules.last()).map(|rule| format!(", by {rule}"));
                self.flush(story);
                self.conclude(
                    story,
                    "So the box holds no solution.".into(),
                    format!("empty{}", rule.unwrap_or_default()),
                );
            }
            Progress::Stalled(sides) => {
                self.start(story);
                self.flush(story);
                let mut sides = sides.clone();
                notation::sort_naturally(story.terms, &mut sides, |side| side.0);
                self.stalled =
                    Some(commas(sides.iter().map(|(x, range)| formula!("{} ∈ {}", story.term(*x), interval(range)))));
            }
            _ => {}
        }
    }

    fn finish(&mut self, story: &mut Story, _: &Names) {
        self.flush(story);
        self.tell_stall(story);
        self.tell_parts(story);
        *self = Intervals::default();
    }
}
