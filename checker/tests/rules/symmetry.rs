//! `renaming` and `symmetry`.

use crate::{ACCEPTED, sections, steps};

const NAMES: &str = "(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const r Real)
    (declare-const p Bool) (declare-const q Bool) (declare-fun f (Int) Int) (declare-fun g (Int) Int) (declare-fun h (Int Int) Int)";
const SWAP: &str = "{'renaming':{'id':10,'names':{'x':'y','y':'x'}}}";
const BROKEN: &str = "is in force, but its image is not";

#[test]
fn assertions_are_compared_up_to_their_normal_forms_and_no_further() {
    for (assertions, expected) in [
        ("(assert (> x 0)) (assert (> y 0))", ACCEPTED),
        ("(assert (and p (and (> x 0) q))) (assert (not (or (<= y 0) false)))", ACCEPTED),
        ("(assert (or (or (> x 0) p) (> y 0)))", ACCEPTED),
        ("(assert (= x y)) (assert (distinct x y z)) (assert (> (* x z y) (+ x (+ 1 z y))))", ACCEPTED),
        ("(assert (> (+ (* 2 x) y 1) (+ y (* 2 x)))) (assert (> (+ y 1 x y) (+ x y y)))", ACCEPTED),
        ("(define-fun d () Int x) (assert (! (> d 0) :named n)) (assert (> y 0))", ACCEPTED),
        ("(define-fun d () Int x) (assert (> d 0))", BROKEN),
        ("(assert (> x 0)) (push) (assert (> y 0)) (pop)", BROKEN),
        ("(assert (> x 0)) (assert (>= y 0))", BROKEN),
        ("(assert (> x 0)) (assert (not (> y 0)))", BROKEN),
        ("(assert (> x 0)) (assert (or (> y 0) p))", BROKEN),
        ("(assert (or (> x 0) (and (> y 0) p)))", BROKEN),
        ("(assert (or (and (> x 0) p) (or (> y 0) p)))", BROKEN),
        ("(assert (or (> x 0) (not (or (> y 0) false))))", BROKEN),
        ("(assert (> (+ x 1) 0)) (assert (> (+ y 2) 0))", BROKEN),
        ("(assert (> (+ x (* 2 y)) 0))", BROKEN),
        ("(assert (> (* x x y) 0))", BROKEN),
        ("(assert (<= x y))", BROKEN),
        ("(assert (> (h x y) 0))", BROKEN),
        ("(assert (> (div x y) 0))", BROKEN),
        ("(assert (> (ite p x y) 0))", BROKEN),
        ("(assert (distinct x x y)) (assert (distinct x y z))", BROKEN),
    ] {
        let lines = format!("{SWAP}\n{{'claim':{{'unknown':{{}}}}}}");
        sections("p.smt2", &format!("{NAMES} {assertions} (check-sat)"), &[(&lines, expected)]);
    }
}

#[test]
fn a_renaming_keeps_sorts() {
    let renaming = |names: &str| format!("{{'renaming':{{'id':9,'names':{{{names}}}}}}}");
    steps(
        "p.smt2",
        &format!("{NAMES} (assert (= (f x) (g x))) (check-sat)"),
        &[
            (&renaming("'f':'g','g':'f'"), ACCEPTED),
            (&renaming("'f':'g'"), BROKEN),
            (&renaming("'y':'r','r':'y'"), "other sorts"),
            (&renaming("'f':'h'"), "other sorts"),
            (&renaming("'y':'z','y':'z'"), "listed twice"),
            (&renaming("'y':'w'"), "has no `w`"),
        ],
    );
}

#[test]
fn a_fact_is_renamed_whole() {
    let row = |name: &str, bound: u8| format!("'row':{{'sum':[[1,'{name}']],'<=':{bound}}}");
    let start = format!(
        "{{'farkas':{{'id':4,'clause':['p'],{},'sum':[[1,1]]}}}}\n{SWAP}\n{{'renaming':{{'id':11,'names':{{'y':'z','z':'y','p':'q','q':'p'}}}}}}",
        row("x", 1)
    );
    let step = |fields: String| format!("{start}\n{{'symmetry':{{'id':12,'fact':4,{fields}}}}}");
    steps(
        "p.smt2",
        &format!("{NAMES} (assert (<= x 1)) (assert (<= y 1)) (assert (<= z 1)) (check-sat)"),
        &[
            (&step(format!("'clause':['p'],{},'by':[10]", row("y", 1))), ACCEPTED),
            (&step(format!("'clause':['p','q'],{},'by':[10,11]", row("z", 2))), ACCEPTED),
            (&step(format!("'clause':['q'],{},'by':[11,10]", row("z", 1))), "does not imply"),
            (&step(format!("'clause':['p'],{},'by':[10]", row("y", 0))), "does not imply"),
            (&step("'clause':['p'],'by':[10]".into()), "does not imply"),
            (&step(format!("'clause':['p'],{},'by':[11]", row("x", 1))), "lacks its image"),
            (&step(format!("'clause':[['not','p']],{},'by':[10]", row("y", 1))), "lacks its image"),
            (&step(format!("'clause':['p','x'],{},'by':[10]", row("y", 1))), "is not Boolean"),
            (&step("'clause':['p'],'by':[4]".into()), "no renaming of this section"),
            (&step("'clause':['p'],'by':[9]".into()), "there is no fact 9"),
            (&step("'clause':['p'],'by':[]".into()), "lists no renaming"),
        ],
    );
}

#[test]
fn a_symmetry_does_not_outlast_the_assertions_that_have_it() {
    let (unknown, resume) = ("{'claim':{'unknown':{}}}", "{'resume':{}}");
    let (input, image) = (
        "{'input':{'id':1,'assertion':1}}",
        "{'symmetry':{'id':11,'clause':[['>','y',{'number':0}]],'fact':1,'by':[10]}}",
    );
    let used = "{'resolve':{'id':12,'clause':[['>','y',{'number':0}]],'hints':[11]}}";
    let script =
        |between: &str| format!("{NAMES} (assert (> x 0)) (push) (assert (> y 0)) (check-sat) {between} (check-sat)");
    let kept = [input, SWAP, image, unknown, resume, used, unknown].join("\n");
    sections(
        "p.smt2",
        &script("(assert (> x 5))"),
        &[(&kept, ACCEPTED), (&[input, SWAP, unknown, resume, image].join("\n"), "no renaming of this section")],
    );
    sections("p.smt2", &script("(pop)"), &[(&kept, "no longer in force")]);
}

#[test]
fn an_earlier_optimum_must_be_symmetric_and_the_objective_need_not() {
    let script = format!("{NAMES} (assert (>= x 0)) (assert (>= y 0)) (minimize x) (maximize y) (check-sat)");
    let first = "{'input':{'id':1,'assertion':1}}\n{'claim':{'optimal':{'value':0,'model':{'values':{}},'fact':1}}}";
    sections(
        "p.smt2",
        &script,
        &[(&format!("{SWAP}\n{{'claim':{{'unknown':{{}}}}}}"), ACCEPTED), (&format!("{first}\n{SWAP}"), BROKEN)],
    );
}

#[test]
fn it_stays_out_of_bounded_and_rat() {
    let start = format!(
        "{{'resolve':{{'id':1,'clause':[['and']],'hints':[]}}}}\n{SWAP}\n{{'symmetry':{{'id':11,'clause':[['and']],'fact':1,'by':[10]}}}}"
    );
    let bounded = "{'bounded':{'id':12,'clause':[],'fact':11,'unknowns':[],'method':'hadamard','bound':9}}";
    steps("p.smt2", &format!("{NAMES} (check-sat)"), &[(&format!("{start}\n{bounded}"), "linear arithmetic alone")]);
    let renaming = |id: u8| format!("{{'renaming':{{'id':{id},'names':{{'1':'2','2':'1'}}}}}}");
    let rat = "{'rat':{'id':5,'clause':[1]}}";
    steps(
        "p.cnf",
        "p cnf 2 1\n1 2 0",
        &[
            (&renaming(4), ACCEPTED),
            (rat, ACCEPTED),
            (&format!("{}\n{rat}", renaming(4)), "without a `renaming`"),
            (&format!("{rat}\n{}", renaming(6)), "after a `rat` step"),
        ],
    );
}
