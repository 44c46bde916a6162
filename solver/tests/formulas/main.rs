//! CDCL(T) on generated scripts. The checker is the judge of every answer, so a test fails on a step that it refuses, and
//! on a query that takes more work than its kind should.

mod dialogues;
mod structure;

use farkas_certificates::Step;
use farkas_check::{Answer, Checker, Verdict};
use farkas_problem::Problem;

/// Numbers that look random.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }
}

fn joined(count: usize, part: impl FnMut(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<String>>().join(" ")
}

fn pairs(count: usize, mut part: impl FnMut(usize, usize) -> String) -> String {
    joined(count, |j| joined(j, |i| part(i, j)))
}

#[track_caller]
fn judge(checker: &mut Checker, problem: &mut Problem, steps: &[Step], text: &str) -> Verdict {
    let check = |step: &Step| checker.step(problem, step.clone()).unwrap_or_else(|no| panic!("{no:?} in\n{text}"));
    let verdict = steps.iter().find_map(check).unwrap();
    assert_ne!(*verdict.answer(), Answer::Unknown, "{text}");
    verdict
}
