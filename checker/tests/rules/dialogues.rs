//! `resume` and `sat_after`.

use farkas_certificates::{Claim, Input, Step};
use farkas_check::Checker;
use farkas_problem::Format;

use crate::{ACCEPTED, sections};

const SCRIPT: &str = "(declare-const x Int) (assert (> x 0)) (push) (assert (< x 0)) (check-sat) (pop)
    (push) (check-sat) (assert (! (< x 0) :named again)) (check-sat)";
const FIRST: &str = "{'input':{'id':1,'assertion':1}}\n{'input':{'id':2,'assertion':2}}";
const UNKNOWN: &str = "{'claim':{'unknown':{}}}";
const RESUME: &str = "{'resume':{}}";

/// Fact 3 is concluded in the first query, and used in the second.
#[test]
fn a_fact_lasts_as_long_as_what_it_rests_on() {
    let (popped, ended) = ("rests on assertion 2, which is no longer in force", "has ended with its section");
    let positive = "'clause':[['>','x',{'number':0}]]";
    for (rule, fields, expected) in [
        ("resolve", "'hints':[1]", ACCEPTED),
        ("resolve", "'hints':[2,1]", popped),
        ("resolve", "'hints':[1,2]", ACCEPTED),
        ("farkas", "'weights':[1],'sum':[[1,1]]", ACCEPTED),
        ("farkas", "'weights':[1],'sum':[[1,1],[0,2]]", ACCEPTED),
        ("farkas", "'sum':[[1,1],[1,2]]", popped),
        ("farkas", "'sum':[[1,1]],'bounds':[]", ended),
    ] {
        let used = format!("{{'resolve':{{'id':4,{positive},'hints':[3]}}}}");
        let step = format!("{{'{rule}':{{'id':3,{positive},{fields}}}}}");
        let lines = [FIRST, &step, UNKNOWN, RESUME, &used, UNKNOWN, UNKNOWN].join("\n");
        sections("p.smt2", SCRIPT, &[(&lines, expected)]);
    }
}

#[test]
fn only_resume_brings_facts_back() {
    let refuted = format!(
        "{FIRST}\n{{'farkas':{{'id':3,'clause':[],'sum':[[1,1],[1,2]]}}}}\n{{'claim':{{'unsat':{{'fact':3}}}}}}"
    );
    let (sat, stale) = ("{'claim':{'sat':{'model':{'values':{'x':1}}}}}", "{'claim':{'unsat':{'fact':3}}}");
    let again = "{'input':{'id':4,'name':'again'}}\n{'farkas':{'id':5,'clause':[],'sum':[[1,1],[1,4]]}}\n{'claim':{'unsat':{'fact':5}}}";
    let afresh = "{'input':{'id':2,'assertion':1}}";
    for (rest, expected) in [
        (&[sat, RESUME, again][..], "valid unsat, sat, unsat"),
        (&[RESUME, "{'delete':[2,3]}", sat, RESUME, again], "valid unsat, sat, unsat"),
        (&[sat, again], "there is no fact 1"),
        (&[RESUME, "{'delete':[1]}", sat, RESUME, again], "there is no fact 1"),
        (&[afresh, sat, RESUME, again], "there is no fact 1"),
        (&[RESUME, stale], "no longer in force"),
        (&[sat, RESUME, stale], "no longer in force"),
        (&[RESUME, afresh], "ids must increase"),
        (&[afresh, RESUME], "before the first fact"),
        (&[RESUME, RESUME], "before the first fact"),
    ] {
        sections("p.smt2", SCRIPT, &[(&format!("{refuted}\n{}", rest.join("\n")), expected)]);
    }
}

#[test]
fn an_assumption_and_an_optimum_end_with_their_query() {
    let script = "(check-sat-assuming (false)) (check-sat)";
    let unsat = "{'claim':{'unsat':{'fact':1}}}";
    sections(
        "p.smt2",
        script,
        &[(&["{'input':{'id':1,'assertion':1}}", unsat, RESUME, unsat].join("\n"), "no longer in force")],
    );
    let script = "(declare-const x Int) (assert (>= x 0)) (push) (minimize x) (maximize x) (check-sat) (pop) (maximize x) (check-sat)";
    let optimal = |fact: u8| format!("{{'claim':{{'optimal':{{'value':0,'model':{{'values':{{}}}},'fact':{fact}}}}}}}");
    let lines = [
        "{'input':{'id':1,'assertion':1}}",
        &optimal(1),
        RESUME,
        "{'input':{'id':2,'objective':1}}",
        &optimal(2),
        RESUME,
        &optimal(2),
    ];
    sections("p.smt2", script, &[(&lines.join("\n"), "c:8: claim: fact 2 has ended with its section")]);
}

#[test]
fn a_core_has_what_a_resumed_fact_rests_on() {
    let script = "(declare-const p Bool) (assert p) (assert false) (assert p) (check-sat) (check-sat)";
    let (mut problem, mut checker) = (Format::SmtLib.read(script).unwrap(), Checker::default());
    let input = Step::Input(Box::new(Input { id: 1, assertion: Some(2), ..Input::default() }));
    let steps = [input, Claim::Unsat { fact: 1 }.into(), Step::Resume {}, Claim::Unsat { fact: 1 }.into()];
    let verdicts: Vec<_> = steps.into_iter().filter_map(|step| checker.step(&mut problem, step).unwrap()).collect();
    assert_eq!([verdicts[0].cited(&problem), verdicts[1].cited(&problem)], [vec![1], vec![0, 1]]);
}

#[test]
fn a_change_reaches_whatever_was_read_from_it() {
    let script = "(declare-const x Int) (declare-const y Int) (declare-const r Real) (declare-fun f (Int) Int)
        (assert (<= (+ (f (abs x)) (div y 0)) 0)) (push) (assert (<= r 0)) (check-sat) (check-sat) (pop) (assert (>= y 0)) (check-sat)";
    let after = |changes: &str| format!("{{'claim':{{'sat_after':{{'changes':{{{changes}}}}}}}}}");
    let f = |points: &str, otherwise: u8| {
        format!("'functions':[{{'name':'f','points':[{points}],'otherwise':{otherwise}}}]")
    };
    let first = format!("{{'claim':{{'sat':{{'model':{{'values':{{}},{}}}}}}}}}", f("[[2],1]", 0));
    let (valid, old, root) =
        ("valid sat, sat, sat", "violates assertion 1", "'values':{'r':{'root_of':[-2,0,1],'between':[-2,0]}}");
    for (changes, expected) in [
        ("'values':{'r':1,'x':1}", valid),
        ("'values':{'x':-2}", old),
        ("'values':{'y':-1}", "violates assertion 3"),
        (&format!("'values':{{'x':-2}},{}", f("[[2],0]", 1)), valid),
        (&format!("'values':{{}},{}", f("[[0],1]", 0)), old),
        (&format!("'values':{{}},{}", f("", 1)), old),
        ("'values':{},'by_zero':[{'op':'div','numerator':0,'value':1}]", old),
        ("'values':{},'by_zero':[{'op':'mod','numerator':0,'value':1}]", valid),
        ("'values':{'x':'1/2'}", "cannot be 1/2"),
        ("'values':{'x':1,'x':1}", "two values"),
        (root, "rational numbers"),
    ] {
        sections("p.smt2", script, &[(&[first.clone(), after("'values':{}"), after(changes)].join("\n"), expected)]);
    }
    let (same, irrational) = (after("'values':{}"), format!("{{'claim':{{'sat':{{'model':{{{root}}}}}}}}}"));
    sections(
        "p.smt2",
        script,
        &[
            (&same, "needs an earlier `sat`"),
            (&[&*first, &irrational, &same].join("\n"), "rational numbers"),
            (&[&*first, &after("'values':{'r':1}")].join("\n"), "violates assertion 2"),
        ],
    );
}
