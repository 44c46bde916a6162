//! Virtual substitution: the test candidates of each variable, and what each constraint becomes at each of them.

use farkas_problem::{Int, Rational, Term, Terms};
use farkas_solver::worked::{Candidate, Formula, Progress, Root, Signs, Sparse};

use super::simple::Simple;
use super::{Names, Part, Story};
use crate::notation::{self, commas};
use crate::page::markup::{TIMES, formula, math, number, plain, raised};
use crate::polynomial;

/// `(f, r)` with `value = f² r`, taking out the small square factors, or all of a square.
fn square_factor(value: &Int) -> (Int, Int) {
    let root = Int::from(value.abs().to_big().sqrt());
    let (mut factor, mut rest) = (Int::ONE, value.clone());
    for candidate in [root].into_iter().chain((2..100).map(Int::from)).filter(|candidate| *candidate > Int::ONE) {
        let square = &candidate * &candidate;
        while !rest.is_zero() && rest.gcd(&square) == square {
            (factor, rest) = (factor * &candidate, rest.div_floor(&square));
        }
    }
    (factor, rest)
}

/// `(a + b √c) / d`, cancelled as far as numbers go.
fn root(terms: &Terms, Root { a, b, c, d, .. }: &Root) -> String {
    let content = |parts: Vec<&Rational>| parts.iter().fold(Int::ZERO, |common, part| common.gcd(part.numerator()));
    let factor = Rational::from(square_factor(&content(c.parts().map(|part| part.1).collect())).0);
    let (c, mut b, mut a) = (c.scaled(&(&factor * &factor).inverse()), factor * Rational::from(*b), a.clone());
    if c.size() == 0 || c == Rational::ONE.into() {
        a = a.plus(&std::mem::take(&mut b), &c);
    }
    let ratio = a.parts().zip(d.parts()).next().map(|(above, below)| above.1 / below.1).unwrap_or_default();
    if b.is_zero() && a == d.scaled(&ratio) {
        return number(&ratio);
    }
    let is_negative = polynomial::ordered(terms, d).first().is_some_and(|first| first.1.is_negative());
    let common =
        Rational::from(content(a.parts().chain(d.parts()).map(|part| part.1).chain([&b]).collect()).max(Int::ONE));
    let divisor = if d.degree() == 0 {
        d.offset()
    } else if is_negative {
        -common
    } else {
        common
    }
    .inverse();
    let (a, d) = (a.scaled(&divisor), d.scaled(&divisor));
    let parts = polynomial::ordered(terms, &a)
        .into_iter()
        .map(|(own, factor)| (factor.clone(), polynomial::monomial(terms, own)));
    let above = notation::sum(parts.chain([(b * divisor, formula!("√({})", polynomial::show(terms, &c)))]));
    let below = polynomial::show(terms, &d);
    let [is_sum, is_product] = [plain(&above).contains(' '), !plain(&below).chars().all(char::is_alphabetic)];
    let wrapped = |text: String, wrap: bool| if wrap { format!("({text})") } else { text };
    if d.degree() == 0 { above } else { formula!("{}/{}", wrapped(above, is_sum), wrapped(below, is_product)) }
}

/// A candidate, and when it exists.
fn candidate(terms: &Terms, candidate: &Candidate) -> (String, Simple) {
    match candidate {
        Candidate::MinusInfinity => (math("−∞"), Simple::Truth(true)),
        Candidate::At(own) => (root(terms, own), Simple::of(&own.guard)),
        Candidate::After(own) => (formula!("{} + ε", root(terms, own)), Simple::of(&own.guard)),
    }
}

/// The rules that a candidate needs.
fn rules(candidate: &Candidate, text: &str) -> Vec<String> {
    let own = match candidate {
        Candidate::MinusInfinity => {
            "Far to the left, the highest power whose coefficient is not zero decides the sign of a polynomial."
        }
        Candidate::At(_) => "The candidate is put in, and its denominator is multiplied away.",
        Candidate::After(_) => {
            "Just after a point, a polynomial has the sign of its value there, or else of its first derivative that is not zero."
        }
    };
    let (value, norm) = (formula!("u + v{TIMES}√(w)"), formula!("u{0} − v{0}{TIMES}w", raised(2)));
    let radical = format!(
        "The sign of a value {value} follows from those of {}, {} and {norm}, so no root is left.",
        math("u"),
        math("v")
    );
    [own.to_owned()].into_iter().chain(text.contains('√').then_some(radical)).collect()
}

#[derive(Default)]
pub struct Substitution {
    /// At each depth, the conditions that do not hold the unknown.
    free: Vec<Vec<Simple>>,
    /// The depth of the last substitution, while nothing has been heard of what it left.
    pending: Option<usize>,
    /// The rules that have been stated.
    stated: Vec<String>,
    is_started: bool,
}

impl Substitution {
    fn eliminate(
        &mut self,
        story: &mut Story,
        depth: usize,
        x: Term,
        all: &[(Sparse, Signs)],
        candidates: &[Candidate],
    ) {
        let terms = story.terms;
        if !std::mem::replace(&mut self.is_started, true) {
            story.heading(1, "Virtual substitution");
            story.say(format!(
                "If a variable has a value that satisfies the constraints, then one of its test candidates does: {}, a root of a \
                 polynomial that may be zero, or a root plus an infinitesimal {} of one that may not. An equation leaves only its \
                 own roots. The candidates are tried depth first, and a disjunction case by case.",
                math("−∞"),
                math("ε")
            ));
        }
        let free = all.iter().filter(|part| part.0.degree_in(x) == 0).map(|(poly, signs)| Simple::atom(poly, *signs));
        self.free.resize(depth, Vec::new());
        self.free.push(free.collect());
        let conditions = commas(all.iter().map(|(poly, signs)| polynomial::signed(terms, poly, *signs)));
        story.heading(2, format!("Eliminating {}", story.term(x)));
        story.say(format!("The test candidates for {conditions} are:"));
        let mut merged: Vec<(String, Simple)> = Vec::new();
        for (text, guard) in
            candidates.iter().map(|own| candidate(terms, own)).filter(|own| own.1 != Simple::Truth(false))
        {
            match merged.iter_mut().find(|known| known.0 == text) {
                Some(known) => known.1 = Simple::join(false, [known.1.clone(), guard]),
                None => merged.push((text, guard)),
            }
        }
        let line = |(text, guard)| match guard {
            Simple::Truth(_) => [text, "always".into()],
            guard => [text, guard.show(terms)],
        };
        story.table(["candidate", "exists"], merged.into_iter().map(line));
    }

    fn substituted(
        &mut self,
        story: &mut Story,
        depth: usize,
        x: Term,
        at: &Candidate,
        results: &[(Sparse, Signs, Formula)],
    ) {
        let (terms, (text, guard)) = (story.terms, candidate(story.terms, at));
        if guard == Simple::Truth(false) || story.is_muted {
            return;
        }
        let condition =
            if guard == Simple::Truth(true) { String::new() } else { format!(", where {}", guard.show(terms)) };
        story.heading(2, format!("The candidate {}{condition}", formula!("{} = {text}", story.term(x))));
        for rule in rules(at, &text) {
            if !self.stated.contains(&rule) {
                story.say(&rule);
                self.stated.push(rule);
            }
        }
        let simple: Vec<Simple> = results.iter().map(|result| Simple::of(&result.2)).collect();
        let lines = results
            .iter()
            .zip(&simple)
            .map(|((poly, signs, _), own)| [polynomial::signed(terms, poly, *signs), own.show(terms)]);
        story.table(["constraint", "becomes"], lines);
        let free = self.free.get(depth).cloned().unwrap_or_default();
        let (is_plain, rest) =
            (simple.contains(&Simple::Truth(false)), Simple::join(true, free.iter().cloned().chain([guard.clone()])));
        let beside = if rest == Simple::Truth(true) { String::new() } else { format!(" beside {}", rest.show(terms)) };
        match Simple::join(true, [guard].into_iter().chain(simple).chain(free)) {
            Simple::Truth(false) if is_plain => story.say("So this candidate fails."),
            Simple::Truth(false) => story.say(format!("These cannot all hold{beside}, so this candidate fails.")),
            Simple::Truth(true) => story.say(
                "Everything holds. From the last variable to the first, each now takes a value near its candidate.",
            ),
            rest => {
                story.say(format!("What is left is {}.", rest.show(terms)));
                self.pending = Some(depth);
            }
        }
    }
}

impl Part for Substitution {
    fn tell(&mut self, story: &mut Story, _: &Names, progress: &Progress) {
        let is_over = |earlier: usize| match progress {
            Progress::Eliminate { depth, .. } | Progress::Substituted { depth, .. } => *depth <= earlier,
            other => matches!(other, Progress::Covering { .. }),
        };
        if self.pending.take().is_some_and(is_over) {
            story.say("No case of it leads to a solution.");
        }
        match progress {
            Progress::Eliminate { depth, unknown, conjunction, candidates } => {
                self.eliminate(story, *depth, *unknown, conjunction, candidates);
            }
            Progress::Substituted { depth, unknown, candidate, results } => {
                self.substituted(story, *depth, *unknown, candidate, results);
            }
            Progress::Shifted { unknown, exponent } => {
                let power = polynomial::monomial(story.terms, &[(*unknown, *exponent)]);
                story.say(format!(
                    "Only powers of {power} occur, so that is taken for the variable, which lowers the degree."
                ));
            }
            _ => {}
        }
    }

    fn finish(&mut self, _: &mut Story, _: &Names) {
        self.pending = None;
    }
}
