use farkas_certificates::{Claim, Step};
use farkas_check::{Answer, Checker};
use farkas_problem::smtlib::{Cursor, Effect, Script};
use farkas_solver::{Budget, Dialogue};

use crate::{Dice, joined, judge, pairs};

struct Section {
    answer: Answer,
    core: Vec<usize>,
    steps: Vec<Step>,
    work: u64,
}

#[track_caller]
fn hold(text: &str) -> Vec<Section> {
    let (mut script, mut cursor, mut sections) = (Script::default(), Cursor::default(), Vec::new());
    let (mut dialogue, mut checker) = (Dialogue::default(), Checker::default());
    while let Some(command) = cursor.next(text).unwrap() {
        if script.run(&command).unwrap() == Effect::Query {
            let (problem, budget) = (&mut script.problem, Budget::default());
            let found =
                budget.within(200_000_000, || dialogue.answer(problem, sections.len(), &budget, &mut |_, _| false));
            let steps: Vec<Step> = dialogue.section(found.expect(text).expect(text)).collect();
            let verdict = judge(&mut checker, problem, &steps, text);
            let (answer, core) = (verdict.answer().clone(), verdict.cited(problem));
            sections.push(Section { answer, core, steps, work: budget.work() });
        }
    }
    sections
}

/// What the atoms of a script are like.
#[derive(Clone, Copy)]
enum Logic {
    Differences,
    Sums,
    Functions,
}

fn number(dice: &mut Dice, logic: Logic, depth: usize) -> String {
    match (logic, dice.below(if depth == 0 { 2 } else { 7 })) {
        (Logic::Sums | Logic::Functions, 2) => {
            format!("(+ {} (* {} x{}))", number(dice, logic, depth - 1), dice.pick(&["2", "3", "(- 1)"]), dice.below(6))
        }
        (Logic::Sums | Logic::Functions, 3) => {
            format!("(ite {} {} {})", formula(dice, logic, 0), number(dice, logic, depth - 1), dice.below(4))
        }
        (Logic::Functions, 4 | 5) => format!("(f {})", number(dice, logic, depth - 1)),
        _ => format!("x{}", dice.below(6)),
    }
}

fn formula(dice: &mut Dice, logic: Logic, depth: usize) -> String {
    let element = |dice: &mut Dice| dice.pick(&["a", "b", "c", "(g a b)", "(g b a)", "(g c (g a b))", "(ite p0 a c)"]);
    match (logic, dice.below(if depth == 0 { 8 } else { 16 })) {
        (_, 0) => format!("p{}", dice.below(3)),
        (Logic::Functions, 1 | 2) => format!("({} {} {})", dice.pick(&["=", "distinct"]), element(dice), element(dice)),
        (Logic::Functions, 3) => format!("(q {} x{})", element(dice), dice.below(6)),
        (_, 1..8) => {
            let (relation, depth) = (dice.pick(&["<=", "<", ">", "=", "distinct"]), dice.below(3));
            let other = if dice.below(4) == 0 { "0".to_owned() } else { number(dice, logic, 1) };
            format!("({relation} (- {} {other}) {})", number(dice, logic, depth), dice.below(5))
        }
        _ => {
            let connective = dice.pick(&["or", "or", "or", "and", "=>", "xor"]);
            format!("({connective} {})", joined(2, |_| formula(dice, logic, depth - 1)))
        }
    }
}

fn script(dice: &mut Dice, logic: Logic, sort: &str) -> String {
    let mut text = joined(6, |i| format!("(declare-const x{i} {sort}) (declare-const p{i} Bool)"));
    text += "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const c U) (declare-fun g (U U) U)";
    text += &format!("(declare-fun f ({sort}) {sort}) (declare-fun q (U {sort}) Bool)\n");
    let mut levels = 0;
    for line in 0..250 {
        text += &match dice.below(if levels == 0 && line > 20 { 3 } else { 20 }) {
            0..3 => {
                levels += 1;
                "(push 1)".to_owned()
            }
            3..5 if levels > 0 => {
                let popped = 1 + dice.below(levels.min(2));
                levels -= popped;
                format!("(pop {popped})")
            }
            5..9 => "(check-sat)".to_owned(),
            9 => format!("(check-sat-assuming ({}))", joined(3, |_| formula(dice, logic, 0))),
            10 if levels > 1 => format!("(assert (! {} :named n{line}))", formula(dice, logic, 1)),
            _ => format!("(assert (or {}))", joined(if levels == 0 { 3 } else { 1 }, |_| formula(dice, logic, 2))),
        };
        text += "\n";
    }
    text
}

#[test]
fn every_answer_of_a_random_dialogue_checks() {
    for logic in [Logic::Differences, Logic::Sums, Logic::Functions] {
        let sections =
            (0..16).flat_map(|seed| hold(&script(&mut Dice(seed), logic, ["Int", "Real"][seed as usize % 2])));
        let (sat, unsat): (Vec<Section>, _) = sections.partition(|section| section.answer == Answer::Sat);
        assert!(sat.len() > 100 && unsat.len() > 100, "{} and {}", sat.len(), unsat.len());
    }
}

/// Five pigeons in four holes, if `crowded` holds.
fn pigeons() -> String {
    joined(20, |i| format!("(declare-const p{}{} Bool)", i / 4, i % 4))
        + "(declare-const crowded Bool) (declare-const other Bool)"
        + &joined(5, |i| format!("(assert (=> crowded (or {})))", joined(4, |h| format!("p{i}{h}"))))
        + &joined(4, |h| pairs(5, |i, j| format!("(assert (not (and p{i}{h} p{j}{h})))")))
}

#[test]
fn what_was_learned_under_an_assumption_is_not_proved_again() {
    let asks = "(check-sat-assuming (crowded)) (push) (assert other) (check-sat) (pop) (check-sat-assuming (crowded))";
    let sections = hold(&(pigeons() + asks));
    assert!(sections[0].steps.len() > 100 && sections[1].answer == Answer::Sat);
    assert!(sections[2].answer == Answer::Unsat && sections[2].steps.len() <= 5);
}

#[test]
fn a_refutation_lasts_as_long_as_what_it_rests_on() {
    let asks = "(push) (assert crowded) (push) (assert other) (check-sat) (pop) (check-sat) (pop) (check-sat)";
    let sections = hold(&(pigeons() + asks));
    assert!(sections[1].answer == Answer::Unsat && sections[1].steps.len() == 2);
    assert_eq!(sections[2].answer, Answer::Sat);
}

#[test]
fn a_core_names_only_the_named_assertions_that_it_needs() {
    let text =
        "(declare-const x Int) (declare-const y Int) (assert (! (> y 0) :named idle)) (assert (! (> x 0) :named low))";
    let sections = hold(&(text.to_owned() + &"(push) (assert (< x 0)) (check-sat) (pop)".repeat(2)));
    assert_eq!((&sections[0].core[..], &sections[1].core[..]), (&[1, 2][..], &[1, 3][..]));
}

#[test]
fn a_late_query_costs_no_more_than_an_early_one_and_its_model_holds_only_changes() {
    let base = joined(100, |i| format!("(declare-const x{i} Int) (assert (<= 0 x{i} 9999))"));
    let query = |n: usize| {
        format!("(push) (assert (> (+ x{} x{}) {n})) (check-sat) (assert (< x0 0)) (check-sat) (pop)", n % 100, n % 7)
    };
    let sections = hold(&(base + &joined(1500, query)));
    let work = |sections: &[Section]| sections.iter().map(|section| section.work).sum::<u64>();
    assert!(work(&sections[2500..]) < 2 * work(&sections[100..600]));
    let steps = || sections.iter().flat_map(|section| &section.steps);
    let values = |step: &Step| match step {
        Step::Claim(claim) => match &**claim {
            Claim::Sat { model } | Claim::SatAfter { changes: model } => model.values.0.len(),
            _ => 0,
        },
        _ => 0,
    };
    assert!(steps().map(values).sum::<usize>() < 5 * 1500);
    let deleted: usize = steps().map(|step| if let Step::Delete(ids) = step { ids.len() } else { 0 }).sum();
    let facts = steps().filter(|step| step.heading().1.is_some()).count();
    assert!(facts < 12 * 1500 && deleted > facts / 3, "{facts} facts, {deleted} deleted");
}
