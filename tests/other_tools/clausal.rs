//! LRAT, DRAT and FRAT.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{check, damaged, file, text};

const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
/// Variable 9 is new, and stands for variable 1.
const LRAT: &str = "5 9 -1 0 0\n6 -9 1 0 -5 0\n7 9 0 -6 1 2 0\n7 d 1 2 5 0\n8 0 7 6 3 4 0\n";
const DRAT: &str = "c a comment\n9 -1 0\n-9 1 0\nd 2 2 9 0\n9 0\nd 2 1 0\n0\n";

/// A deletion in binary LRAT has no id of its own.
fn binary(proof: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for line in proof.lines().filter(|line| !line.starts_with('c')) {
        let (tag, numbers) = line.split_once('d').map_or((b'a', line), |parts| (b'd', parts.1));
        bytes.push(tag);
        for number in numbers.split_whitespace().map(|word| word.parse::<i64>().unwrap()) {
            let mut code = 2 * number.unsigned_abs() + u64::from(number < 0);
            while code > 127 {
                bytes.push(code as u8 | 128);
                code >>= 7;
            }
            bytes.push(code as u8);
        }
    }
    bytes
}

#[test]
fn real_proofs_are_valid() {
    for proof in
        [file("cadical.drat"), file("cadical-binary.drat"), file("drat-trim.lrat"), binary(&text("drat-trim.lrat"))]
    {
        check(file("pigeons.cnf"), proof).proves("unsat");
    }
}

#[test]
fn frat_is_checked_whatever_its_hints_say() {
    for proof in ["cadical.frat", "cadical-binary.frat"] {
        check(file("pigeons.cnf"), file(proof)).proves("unsat");
    }
    let proof = "c FRAT\no 1 2 1 0\no 2 1 -2 0\na 5 1 0 l 1 2 0\nr 5 6 0\nd 1 1 2 0\na 7 0\nf 7 0\n";
    check(SQUARE, proof).proves("unsat");
    check(SQUARE, damaged(proof, "l 1 2", "l -9")).proves("unsat");
    check(SQUARE, damaged(proof, "o 2 1 -2", "o 2 1")).is_invalid("evidence:3: the problem does not have");
    check(SQUARE, damaged(proof, "a 5", "d 2 1 -2 0\na 5")).is_invalid("evidence:5");
    check(SQUARE, damaged(proof, "a 5 1 0", "a 5 1 2 0")).is_invalid("does not follow");
    check(SQUARE, damaged(proof, "f 7", "x 7")).is_invalid("must start with");
}

#[test]
fn binary_drat_may_start_as_utf16_text_does() {
    check(crate::reported("units.cnf"), crate::reported("units.drat")).proves("unsat");
}

#[test]
fn rat_steps_and_new_variables_work_in_each_encoding() {
    for proof in [LRAT, DRAT] {
        let far = proof.replace('9', "4000000000");
        [proof.into(), binary(proof), binary(&far), far.into_bytes()]
            .iter()
            .for_each(|proof| check(SQUARE, proof).proves("unsat"));
    }
}

#[test]
fn lrat_ids_may_come_in_any_order_and_again() {
    check(SQUARE, "9 1 0 1 2 0\n5 2 0 9 3 0\n5 d 1 0\n1 -1 0 5 4 0\n6 0 1 9 0\n").proves("unsat");
    check(SQUARE, "9 1 0 1 2 0\n5 2 0 9 3 0\n20 0 9 10 4 0\n").is_invalid("there is no clause 10");
}

#[test]
fn wrong_lrat_is_refused_at_its_step() {
    for (old, new, detail) in [
        ("-6 1 2 0", "-6 1 0", "evidence:3: step 7"),
        ("-6 1 2 0", "0", "evidence:3: step 7"),
        ("7 6 3 4", "7 6 4 1", "evidence:5: step 8: there is no fact 1"),
        ("7 6 3 4", "7 6 3 8", "there is no fact 8"),
        ("7 6 3 4 0\n", "7 6 3", "cut short"),
        ("7 6 3 4 0\n", "7 6 3 4 0\n9 1 0 77 0\n", "evidence:6: step 9"),
        ("d 1 2 5", "d 1 2 x", "`x` is not a number"),
        ("d 1 2 5", "d 1 2 99999999999999999999", "is not a number"),
        ("8 0 7 6 3 4 0\n", "", "without the empty clause"),
    ] {
        check(SQUARE, damaged(LRAT, old, new)).is_invalid(detail);
    }
}

#[test]
fn wrong_drat_is_refused_at_its_line() {
    check(file("pigeons.cnf"), "1 0\n2 0\n4 0\n0\n").is_invalid("evidence:1: the lemma `1`");
    check(file("pigeons.cnf"), binary("1 0\n2 0\n4 0\n0\n")).is_invalid("step 1: the lemma `1`");
    check(SQUARE, "0\n").is_invalid("evidence:1: the empty clause does not follow");
    check(SQUARE, "d 1 2 0\n1 0\n0\n").is_invalid("evidence:2");
    check(SQUARE, "1 2 9 0\n").is_invalid("finds no conflict");
    check(SQUARE, "1 0\n0\n1 2").is_invalid("cut short");
    check("p cnf 1 2\n1 0\n-1 0\n", "0\n").proves("unsat");
}

fn clauses(
    variables: i32,
    count: std::ops::Range<usize>,
    length: std::ops::Range<usize>,
) -> impl Strategy<Value = Vec<Vec<i32>>> {
    let literal = (1..=variables, any::<bool>()).prop_map(|(variable, sign)| if sign { variable } else { -variable });
    prop::collection::vec(prop::collection::vec(literal, length), count)
}

fn lines(clauses: &[Vec<i32>], start: &str) -> String {
    clauses
        .iter()
        .map(|clause| format!("{start}{}0\n", clause.iter().map(|n| format!("{n} ")).collect::<String>()))
        .collect()
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    /// All clauses over the first k variables, for k from 3 down, follow in turn exactly if there is no model.
    #[test]
    fn an_exhaustive_proof_is_valid_exactly_without_a_model(formula in clauses(4, 10..22, 2..4), spare in clauses(3, 0..3, 3..4)) {
        let holds = |bits: i32| formula.iter().all(|clause| clause.iter().any(|&n| (bits >> (n.abs() - 1) & 1 == 1) == (n > 0)));
        let level = |k: i32| (0..1 << k).map(|bits| (1..=k).map(|n| if bits >> (n - 1) & 1 == 1 { n } else { -n }).collect()).collect::<Vec<_>>();
        let proof = [lines(&level(3), ""), lines(&spare, ""), lines(&spare, "d "), lines(&level(2), ""), lines(&level(3), "d "), lines(&level(1), "")];
        let run = check(format!("p cnf 4 {}\n{}", formula.len(), lines(&formula, "")), proof.concat() + "0\n");
        prop_assert_eq!(run.status, i32::from((0..16).any(holds)), "{:?}", run);
    }
}
