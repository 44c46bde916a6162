//! The claim `unbounded_along`.

fn curves(script: &str, model: &str, table: &[(&str, &str)]) {
    let script = format!(
        "(declare-const x Int) (declare-const r Real) (declare-const p Bool) (declare-fun f (Int) Int) {script} (check-sat)"
    );
    for (curve, expected) in table {
        let claim =
            format!("{{'claim':{{'unbounded_along':{{'model':{{'values':{{{model}}}}},'curve':{{{curve}}}}}}}}}");
        crate::sections("p.smt2", &script, &[(&claim, expected)]);
    }
}

const VALID: &str = "valid unbounded";

#[test]
fn the_leading_coefficient_decides() {
    curves(
        "(assert (<= r (* x x))) (maximize r)",
        "",
        &[
            ("'values':{'x':[0,1],'r':[0,0,1]}", VALID),
            ("'values':{'x':[0,-1],'r':[999,-1,1,0]}", VALID),
            ("'values':{'x':[0,1],'r':[1,0,1]}", "far along the ray: the model violates"),
            ("'values':{'x':[0,1],'r':[0,0,-99,'1/99']}", "violates"),
            ("'values':{'x':[0,1],'r':[0,99,-1]}", "by -1, which is no improvement"),
            ("'values':{'x':[0,1],'r':[5,0,0]}", "by 0, which is no improvement"),
            ("'values':{'x':[0,1],'r':[]}", "no improvement"),
            ("'values':{'x':[0,'1/2'],'r':[0,1]}", "cannot be 1/2"),
            ("'values':{'x':[0,1],'r':[0,1],'p':[]}", "cannot be a polynomial"),
            ("'values':{'x':[0,1],'r':{'root_of':[-2,0,1],'between':[1,2]}}", "an algebraic number cannot stand here"),
        ],
    );
    curves("(minimize (* x x x))", "", &[("'values':{'x':[0,-1]}", VALID), ("'values':{'x':[0,1]}", "no improvement")]);
    curves("(assert (>= x 1)) (maximize x)", "'x':0", &[("'values':{'x':[0,1]}", "claim: the model violates")]);
    curves("", "", &[("'values':{'x':[0,1]}", "the query has none")]);
    curves("(maximize x)", "'x':[0,1]", &[("'values':{'x':[0,1]}", "invalid type: sequence")]);
}

#[test]
fn a_moving_argument_leaves_the_fixed_points() {
    let curve = |points: &str, otherwise: &str| {
        format!("'values':{{'x':[0,1]}},'functions':[{{'name':'f','points':[{points}],'otherwise':{otherwise}}}]")
    };
    curves(
        "(assert (= (f x) 0)) (maximize x)",
        "",
        &[
            (&curve("[[0],1]", "0"), VALID),
            (&curve("[[0],0]", "1"), "violates"),
            (&curve("[[[0,1,0]],0]", "1"), VALID),
            (&curve("[[[1,1]],0]", "1"), "violates"),
            (&curve("[[[0,1]],0],[[[0,1,0]],1]", "0"), "two values"),
            (&curve("[[3],0],[[[3,0]],1]", "0"), "two values"),
        ],
    );
    curves(
        "(maximize (f 0))",
        "",
        &[
            (&curve("[[0],[0,1]]", "0"), VALID),
            (&curve("[[0],0]", "[0,1]"), "no improvement"),
            (&curve("", "[0,'1/2']"), "cannot be 1/2"),
        ],
    );
}

#[test]
fn what_is_no_polynomial_is_refused() {
    let cause = "does not change as a polynomial";
    curves(
        "(assert (= (mod x 2) 0)) (maximize x)",
        "",
        &[("'values':{'x':[0,2,4]}", VALID), ("'values':{'x':[0,2,1]}", cause), ("'values':{'x':[1,2]}", "violates")],
    );
    curves(
        "(assert (<= (/ 1 r) 1)) (maximize x)",
        "",
        &[("'values':{'x':[0,1],'r':2}", VALID), ("'values':{'x':[0,1],'r':[2,1]}", cause)],
    );
    let by_zero = |numerator: &str| {
        format!("'values':{{'x':[0,1]}},'by_zero':[{{'op':'div','numerator':{numerator},'value':[0,1]}}]")
    };
    curves("(maximize (div x 0))", "", &[(&by_zero("[0,1]"), VALID), (&by_zero("0"), "no improvement")]);
}
