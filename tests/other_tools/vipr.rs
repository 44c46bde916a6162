//! VIPR, alone and against the user's file.

use crate::{check, damaged};

/// Maximise 2x + 2y + 5, as SCIP would copy it: negated, halved, without the constant, and with the variables reordered.
const PROBLEM: &str =
    "Maximize\n obj: 2 x + 2 y + 5\nSubject To\n a: 4 x + 2 y <= 7\n b: x + 4 y <= 6\nGeneral\n x y\nEnd\n";
const PROOF: &str = "% A comment
VER 1.0
VAR 2
t_y t_x
INT 2
0 1
OBJ min
2 0 -1 1 -1
CON 4 2
C0 L 3.5 2 0 1 1 4/2
C1 L 6 2 0 4 1 1
B2 G 0 1 0 1
B3 G 0 1 1 1
RTP range -2 -2
SOL 2
poor 0
best 2 0 1 1 1
DER 9
half L 7/4 1 1 1 { lin weak { 0 } 1 0 1/2 } 5
whole L 1 1 1 1 { rnd 1 4 1 } -1 global
down L 1 1 0 1 { asm } 10
up G 2 1 0 1 { asm } 10
left G -2 OBJ { lin 2 5 -1 6 -1 } 10
right G 1 0 { lin incomplete 7 } 10
both G -2 OBJ { uns 8 6 9 7 } -1
cutoff L -3 OBJ { sol } -1
spare G 0 1 0 2 { lin 1 2 2 } -1
";

#[test]
fn the_verdict_is_in_the_terms_of_the_file_that_is_given() {
    check("", PROOF).is(0, "valid optimal -2", "own copy");
    check(PROBLEM, PROOF).is(0, "valid optimal 9", "re-proved 2");
    check(PROBLEM, damaged(PROOF, "range -2 -2", "range -3 0")).proves("bounds 5 11");
    check("", damaged(PROOF, "range -2 -2", "range -2 inf")).proves("bounds -2 inf");
}

#[test]
fn a_cutoff_works_in_both_senses() {
    let proof = "VER 1.1\nVAR 1\nx\nINT 1\n0\nOBJ max\n1 0 1\nCON 1 0\nc L 5 1 0 2\nRTP range 2 2\nSOL 1\ns 1 0 2\nDER 2\n\
        cut G 3 OBJ { sol } -1\nend G 1 0 { lin 2 0 -1 1 2 } -1\n";
    check("", proof).proves("optimal 2");
    check("", damaged(proof, "cut G 3", "cut G 4")).is_invalid("at 3 at best");
    check("", damaged(proof, "cut G 3", "cut L 3")).is_invalid("step cut");
    check("", damaged(proof, "INT 1\n0", "INT 0")).is_invalid("at 2 at best");
    check("", damaged(proof, "range 2 2", "range -inf 1")).is_invalid("better than the claimed bound");
    check("", damaged(proof, "range 2 2", "infeas")).is_invalid("lists a feasible solution");
    let both =
        damaged(&damaged(PROOF, "spare G 0 1 0 2 { lin 1 2 2 }", "end G 1 0 { lin 2 10 1 11 -1 }"), "poor 0\n", "");
    check("", damaged(&both, "SOL 2", "SOL 1")).proves("optimal -2");
}

/// Long enough for the look ahead, after which the first step must still be there for the last.
#[test]
fn a_long_file_forgets_only_what_is_never_cited_again() {
    const STEPS: usize = 90_000;
    let mut proof = format!(
        "VER 1.0\nVAR 1\nx\nINT 0\nOBJ min\n1 0 1\nCON 1 0\nc G 1 1 0 1\nRTP range 1 inf\nSOL 1\ns 1 0 1\nDER {}\n",
        STEPS + 1
    );
    proof.extend((0..STEPS).map(|index| format!("d G 1 1 0 1 {{ lin 1 {index} 1 }} -1\n")));
    let place = crate::place("", proof + &format!("e G 2 1 0 2 {{ lin weak {{ 1 L 0 5 1 }} 2 2 1 {STEPS} 1 }} -1\n"));
    crate::farkas(place.path(), &["check", "evidence"]).proves("bounds 1 inf");
}

#[test]
fn each_wrong_step_is_named_with_its_line() {
    for (old, new, detail) in [
        ("half L 7/4", "half L 3/2", ":19: step half"),
        ("lin weak { 0 }", "lin", ":19: step half"),
        ("whole L 1", "whole L 0", ":20: step whole"),
        ("{ rnd 1 4 1 }", "{ lin 1 4 1 }", ":20: step whole"),
        ("up G 2", "up G 3", ":25: step both"),
        ("5 -1 6 -1", "5 -1 6 1", "wrong sign"),
        ("5 -1 6 -1", "5 -1 8 -1", "comes later"),
        ("5 -1 6 -1", "4 -1 6 -1", "needed no longer"),
        ("incomplete 7", "incomplete 6", ":24: step right: the constraint does not follow"),
        ("uns 8 6 9 7", "uns 8 7 9 6", "no constraint without assumptions"),
        ("cutoff L -3", "cutoff L -4", ":26: step cutoff"),
        ("spare G 0 1 0 2", "spare G 1 1 0 2", ":27: step spare"),
        ("spare G 0 1 0 2", "spare L 0 1 0 -2", ":27: step spare"),
        ("poor 0", "poor 1 0 1/2", ":16: step poor"),
        ("best 2 0 1 1 1", "best 1 0 1", "does not reach -2"),
    ] {
        check("", damaged(PROOF, old, new)).is_invalid(detail);
    }
}

#[test]
fn malformed_files_are_invalid() {
    for (old, new, detail) in [
        ("VAR 2", "VAR 9999999999999999", "called"),
        ("DER 9", "DER 9999999999999999", "cut short"),
        ("DER 9", "DER 8", "goes on"),
        ("lin 1 2 2", "lin 9999999999999999 2 2", "not a count"),
        ("t_y t_x", "t_y t_y", "two variables"),
        ("C1 L 6 2 0 4 1 1", "C1 L 6 2 0 4 0 1", "two values"),
        ("C1 L 6 2 0 4 1 1", "C1 L 6 2 0 4 2 1", "no variable with the index 2"),
        ("C1 L 6", "C1 L 6/0", "divides by zero"),
        ("VER 1.0", "VER 2.0", ":2:"),
    ] {
        check("", damaged(PROOF, old, new)).is_invalid(detail);
    }
    for end in (30..PROOF.len() - 3).step_by(23) {
        check("", &PROOF[..end]).is_invalid("");
    }
}

#[test]
fn the_first_difference_from_the_problem_is_named() {
    for (old, new, detail) in [
        ("<= 6", "<= 8", "step C1"),
        ("General\n x y", "General\n x", "`t_y` has sort Int"),
        ("2 x + 2 y + 5", "2 x + 3 y", "objectives differ in y"),
        ("Maximize", "Minimize", "objectives differ"),
    ] {
        check(damaged(PROBLEM, old, new), PROOF).is(3, "incomplete", detail);
    }
    check(PROBLEM, damaged(PROOF, "t_y", "t_z")).is(3, "incomplete", "only the copy has the variable `t_z`");
    check(damaged(PROBLEM, "General", " c: x <= 0\nGeneral"), PROOF)
        .is_invalid("step best: the solution is not feasible: c");
    check(damaged(PROBLEM, "<= 6", "<= 6.5"), PROOF).proves("optimal 9");
    check(damaged(PROBLEM, "b: x + 4 y <= 6", "b: x <= 1\n c: y <= 1"), PROOF).proves("optimal 9");
}

#[test]
fn a_listed_solution_may_fall_short_by_rounding_alone() {
    let (problem, proof) = (crate::text("rounded-best.mps"), crate::text("rounded-best.vipr"));
    check(&problem, &proof).is(0, "valid optimal 43846625/20453", "the listed solution is rounded");
    check(&problem, damaged(&proof, "6 52191302", "6 52191402")).is_invalid("does not reach");
    let beyond = "range 43846624999999/20453000000 43846624999999/20453000000";
    check(&problem, damaged(&proof, "range 43846625/20453 43846625/20453", beyond)).is_invalid("does not reach");
}
