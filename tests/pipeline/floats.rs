//! The options for the answers of floating-point solvers, and those that choose a reading, in each command that has them.

use serde_json::Value;

use crate::samples::*;
use crate::scratch::{Run, Scratch};

/// Three demands of 2/3, as floats print them, and a supply of 2.
const ROUNDED: &str = "Minimize\n a + b + c\nSubject To\n supply: a + b + c <= 2\n da: a = 0.6666666666666667\n \
    db: b = 0.6666666666666667\n dc: c = 0.6666666666666667\nEnd\n";
const POINT: &str = "a 0.6666666666666667\nb 0.6666666666666667\nc 0.6666666666666667\n";
const THIRD: &str = "Maximize\n x\nSubject To\n c: 3 x <= 100\nEnd\n";

fn json(run: Run) -> Value {
    serde_json::from_str(&run.out).unwrap()
}

#[test]
fn a_program_that_is_infeasible_only_by_rounding_gets_the_size_that_mends_it() {
    let scratch = Scratch::with(&[("p.lp", ROUNDED), ("far.lp", &ROUNDED.replace("<= 2", "<= 1.99"))]);
    assert_eq!(scratch.sh("farkas solve p.lp").exits(0).complains("give --loosen 1e-16").out, "infeasible\n");
    assert_eq!(scratch.sh("farkas solve p.lp --loosen 1e-17").first_line(), "infeasible (loosened by 1e-17)");
    let run = scratch.sh("farkas solve p.lp --loosen 1e-16 -o c").exits(0);
    assert!(run.first_line().starts_with("optimal ") && run.first_line().ends_with(" (loosened by 1e-16)"));
    assert_eq!(
        scratch.sh("farkas check p.lp c --loosen 1e-16").exits(0).first_line(),
        format!("valid {}", run.first_line())
    );
    scratch.sh("farkas check p.lp c").exits(1);
    assert_eq!(json(scratch.sh("farkas solve p.lp --loosen 1e-16 --json"))["loosened"], "1e-16");
    assert!(json(scratch.sh("farkas solve p.lp --json"))["notes"][0].as_str().unwrap().contains("--loosen"));
    assert_eq!(scratch.sh("farkas solve far.lp").exits(0).err, "");
}

#[test]
fn a_gap_lets_a_printed_value_stand_for_the_optimum() {
    let scratch = Scratch::with(&[("p.lp", THIRD)]);
    for command in ["solve p.lp -o p.cert", "check p.lp p.cert", "batch ."] {
        for (options, status) in [("", 1), ("--gap 1e-6", 0), ("--gap 1e-9", 1)] {
            scratch.sh(&format!("farkas {command} --expect 'optimal 33.333333' {options}")).exits(status);
        }
        scratch.sh(&format!("farkas {command} --expect optimum")).exits(2).complains("`optimum` is no claim");
    }
}

#[test]
fn a_search_stops_at_the_gap_with_checked_bounds() {
    let scratch = Scratch::with(&[("p.lp", &hard_program())]);
    let run = scratch.sh("farkas solve p.lp --gap 2 --timeout 30 -o c --expect optimal").exits(0);
    assert!(run.out.starts_with("bounds ") && run.err.is_empty(), "{run:?}");
    assert_eq!(scratch.sh("farkas-check p.lp c").exits(0).first_line(), format!("valid {}", run.first_line()));
}

#[test]
fn a_batch_gives_each_option_to_the_evidence_that_it_is_for() {
    let scratch =
        Scratch::with(&[("a.lp", ROUNDED), ("a.sol", POINT), ("b.cnf", CNF), ("b.lrat", LRAT), ("c.vipr", VIPR)]);
    scratch.sh("farkas solve a.lp -o a.exact.cert && farkas solve a.lp -o a.loose.cert --loosen 1e-9").exits(0);
    scratch.sh("farkas batch .").exits(1).prints("invalid           2");
    scratch.sh("farkas batch . --loosen 1e-9 --jsonl new/folder/r --junit other/x").exits(0);
    let loosened: Vec<bool> =
        scratch.records("new/folder/r").iter().map(|record| record["loosened"] == "1e-9").collect();
    assert_eq!(loosened, [false, true, true, false, false]);
    assert_eq!(scratch.read("other/x").matches("loosened by: 1e-9").count(), 2);

    let action = |inputs: &str| {
        scratch.sh(&format!(r#"GITHUB_STEP_SUMMARY=s {inputs} bash "$REPOSITORY/.github/action/run.sh""#))
    };
    let floats = "INPUT_PATHS=a.sol INPUT_EXPECT='optimal 2' INPUT_LOOSEN=1e-9 INPUT_GAP=1e-6 INPUT_PROVE=false";
    action(&format!("{floats} INPUT_OPTIMAL=true")).exits(0);
    action(&format!("{floats} INPUT_OPTIMAL=false")).exits(1);
    action(&format!("{floats} INPUT_OPTIMAL=maybe")).exits(2);
}

#[test]
fn a_manifest_sets_options_for_each_row() {
    let scratch = Scratch::with(&[("a.lp", ROUNDED), ("a.sol", POINT), ("a.txt", "infeasible\n"), ("b.lp", THIRD)]);
    scratch.sh("farkas solve b.lp -o max.cert && farkas solve b.lp -o min.cert --sense min").exits(0);
    let header = "problem,evidence,expected,Loosen,gap,prove,sense\n";
    let rows =
        "a.lp,a.sol,sat,1e-9\na.lp,a.txt,infeasible,,,yes\nb.lp,max.cert,optimal 33.3,,0.01,,max\nb.lp,min.cert\n";
    scratch.write("m.csv", format!("{header}{rows}"));
    scratch.sh("farkas batch --manifest m.csv --sense min").exits(0).prints("valid             4");
    scratch.sh("farkas batch --manifest m.csv").exits(1).prints("invalid     min.cert");
    for (row, cause) in [("optimum", "is no claim"), (",-1", "Loosen"), (",,x", "gap"), (",,,perhaps", "yes or no")] {
        scratch.write("m.csv", format!("{header}a.lp,a.sol,{row}\n"));
        scratch.sh("farkas batch --manifest m.csv").exits(2).complains("m.csv:2: ").complains(cause);
    }
}

#[test]
fn a_script_takes_a_sense_and_one_claim_for_all_queries() {
    let script = "(declare-const x Int) (assert (< x 5)) (minimize x) (check-sat) (check-sat) (get-objectives)";
    let scratch = Scratch::with(&[("p.smt2", script)]);
    for input in ["p.smt2", "- < p.smt2"] {
        scratch.sh(&format!("farkas solve {input} --sense max -o c --expect 'optimal 4'")).exits(0).prints("(x 4)");
        scratch.sh("farkas-check p.smt2 c --sense max --expect optimal").exits(0);
        scratch.sh(&format!("farkas solve {input} --expect optimal")).exits(1);
        scratch.sh(&format!("farkas solve {input} --loosen 1e-6")).exits(2).complains("--loosen");
    }
}

#[test]
fn every_note_is_in_the_json() {
    let scratch =
        Scratch::with(&[("p.lp", "Maximize\n x\nSubject To\n c: x + 1 <= 4\nEnd\n"), ("s", "implies: x <= 3")]);
    for command in [
        "solve p.lp -o p.cert",
        "check p.lp p.cert",
        "convert p.lp p.cert -o out",
        "explain p.lp",
        "explain p.lp p.cert",
        "project p.lp --keep x",
        "audit p.lp s",
        "batch .",
    ] {
        let notes = json(scratch.sh(&format!("farkas {command} --json")).exits(0))["notes"].clone();
        assert!(notes[0].as_str().is_some_and(|note| note.contains("constant")), "{command}: {notes}");
    }
}
