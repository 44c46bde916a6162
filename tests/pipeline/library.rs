//! The library, as a Rust program uses it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use farkas::{Claim, Number, Options, Problem, Program};

use crate::samples::hard_program;
use crate::scratch::Scratch;

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

#[test]
fn a_built_program_means_what_was_said_and_its_file_checks_its_certificate() {
    let mut program = Program::default();
    let free = program.integer("RHS", ..);
    let below = program.real("x[1,2]", ..=-2);
    let large = program.integer("1e5", 0..);
    let idle = program.real("MARKER", number("1/3")..=number("1/3"));
    program.constrain("range", [(1, &free), (1, &free)], -9..=5);
    program.constrain("RHS", [(number("1/2"), &large), (number("-1"), &below)], 7..=7);
    program.constrain("none", [(1, &free)], ..);
    program.minimize([(1, &free), (-1, &large)]);

    let problem = program.problem().unwrap();
    let solution = problem.solve(&Options::default());
    assert_eq!((solution.answers(), problem.notes()), (vec![Claim::Optimal(number("-14"))], &[][..]));
    let values = [&free, &below, &large, &idle].map(|variable| solution.number(variable).unwrap());
    assert_eq!(values, ["-4", "-2", "10", "1/3"].map(number));
    let scratch = Scratch::with(&[("p.mps", &program.to_mps().unwrap()), ("c", solution.certificate())]);
    assert_eq!(scratch.sh("farkas-check p.mps c").exits(0).out, "valid optimal -14\n");
}

#[test]
fn a_program_that_cannot_be_written_says_why() {
    let foreign = Program::default().real("other", ..);
    let refusal = |build: &dyn Fn(&mut Program)| {
        let mut program = Program::default();
        build(&mut program);
        program.problem().err().unwrap().to_string()
    };
    assert!(refusal(&|program| _ = program.real("a b", ..)).contains("`a b` cannot be the name"));
    assert!(refusal(&|program| _ = [program.real("a", ..), program.integer("a", ..)]).contains("more than one"));
    assert!(refusal(&|program| program.minimize([(1, &foreign)])).contains("another program"));
    assert!(refusal(&|program| program.constrain("r", [(1, &foreign)], number("2")..=number("1"))).contains("limits"));
}

#[test]
fn a_flag_cancels_its_own_call_and_no_other() {
    let flag = Arc::new(AtomicBool::new(false));
    let options = Options::default().cancelled_by(Arc::clone(&flag));
    let hard = Problem::parse("p.lp", &hard_program()).unwrap();
    let search = std::thread::spawn(move || hard.solve(&options));
    flag.store(true, Relaxed);
    let easy = Problem::parse("p.ineq", "maximize x \n x <= 1").unwrap().solve(&Options::default());
    assert_eq!(easy.answers(), [Claim::Optimal(1.into())]);
    let stopped = search.join().unwrap();
    assert!(matches!(stopped.answers()[..], [Claim::Unknown | Claim::Bounds(..)]));
    assert_eq!(stopped.notes(), ["interrupted"]);
}

#[test]
fn options_decide_how_a_problem_is_read() {
    let text = "maximize x \n 1 <= x <= 100";
    let optimum = |options: Options| Problem::parse_with("p.ineq", text, &options).unwrap().solve(&options).claims();
    assert_eq!(optimum(Options::default().sense("min").unwrap()), ["optimal 1"]);
    assert_eq!(optimum(Options::default().loosen(&number("0.01")).unwrap()), ["optimal 101"]);
    assert!(Problem::parse_with("p.ineq", text, &Options::default().limit("bytes=9").unwrap()).is_err());
    assert!(Problem::parse("p.ineq", text).is_ok());
    assert!(Options::default().gap(&number("-1")).is_err());
}
