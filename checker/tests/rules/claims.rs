use crate::sections;

fn sat(model: &str) -> String {
    format!("{{'claim':{{'sat':{{'model':{model}}}}}}}")
}

#[test]
fn a_model_satisfies_the_assertions_exactly() {
    sections(
        "p.ineq",
        "int n \n low: n + r > 1 \n r <= 1/3",
        &[
            (&sat("{'values':{'n':1,'r':'1/3'}}"), "valid sat"),
            (&sat("{'values':{'n':2}}"), "valid sat"),
            (&sat("{'values':{'n':1,'r':0}}"), "the model violates low (line 2): n + r > 1; n + r is 1"),
            (
                &sat("{'values':{'n':1,'r':'1000000000000000000000000000001/3000000000000000000000000000000'}}"),
                "violates c2",
            ),
            (&sat("{'values':{'n':'3/2'}}"), "`n` has sort Int, so its value cannot be 3/2"),
            (&sat("{'values':{'n':true}}"), "cannot be true"),
            (&sat("{'values':{'n':2,'n':0}}"), "two values"),
            (&sat("{'values':{'n':2,'k':0}}"), "no variable `k`"),
            ("{'claim':{'unbounded':{'model':{'values':{'n':2}},'ray':{'n':1}}}}", "the query has none"),
        ],
    );
}

#[test]
fn division_is_euclidean_and_by_zero_a_function() {
    let holds = |term: &str, model: &str, expected: &str| {
        let script = format!("(declare-const n Int) (declare-fun f (Int) Int) (assert {term}) (check-sat)");
        sections("p.smt2", &script, &[(&sat(model), expected)]);
    };
    for (a, b, quotient, remainder) in [(-4, 3, -2, 2), (4, -3, -1, 1), (-4, -3, 2, 2), (4, 3, 1, 1), (-6, 3, -2, 0)] {
        holds(
            &format!("(and (= (div n {b}) {quotient}) (= (mod n {b}) {remainder}))"),
            &format!("{{'values':{{'n':{a}}}}}"),
            "valid sat",
        );
    }
    holds("(= (div n 3) (- 1))", "{'values':{'n':-4}}", "violates");
    holds("(= (to_int (/ n 2)) (- 1) (- (abs n)))", "{'values':{'n':-1}}", "valid sat");
    holds("(distinct n 1 2 0)", "{'values':{'n':2}}", "violates");
    holds("(distinct n 1 2 0)", "{'values':{'n':3}}", "valid sat");
    let chosen = |op: &str, value: &str| format!("{{'op':'{op}','numerator':5,'value':{value}}}");
    let by_zero = |entries: &[String]| format!("{{'values':{{'n':5}},'by_zero':[{}]}}", entries.join(","));
    holds("(= (div n 0) 7)", &by_zero(&[chosen("div", "7")]), "valid sat");
    holds("(= (div n 0) 7)", &by_zero(&[chosen("mod", "7")]), "violates");
    holds("(distinct (div n 0) (div 5 0))", &by_zero(&[chosen("div", "7")]), "violates");
    holds("(< 0 (div n 0) 1)", &by_zero(&[chosen("div", "'1/2'")]), "cannot be 1/2");
    holds("(= (div n 0) 7)", &by_zero(&[chosen("div", "7"), chosen("div", "8")]), "two values");
    let function =
        |points: &str| format!("{{'values':{{}},'functions':[{{'name':'f','points':{points},'otherwise':3}}]}}");
    holds("(= (f (f n)) 3 (+ (f 0) 2))", &function("[[[0],1]]"), "valid sat");
    holds("(distinct (f n) (f 0))", &function("[[[0],1],[['0/2'],2]]"), "two values");
    holds("(< 0 (f n) 1)", &function("[[[0],'1/2']]"), "cannot be 1/2");
}

#[test]
fn an_optimum_needs_both_sides() {
    let claim = |claim: &str| {
        format!("{{'input':{{'id':1,'name':'c1'}}}}\n{{'input':{{'id':2,'name':'c2'}}}}\n{{'claim':{claim}}}")
    };
    sections(
        "p.ineq",
        "maximize 2x + 1 \n x <= 3 \n x >= 0",
        &[
            (&claim("{'optimal':{'value':7,'model':{'values':{'x':3}},'fact':1}}"), "valid optimal 7"),
            (&claim("{'optimal':{'value':5,'model':{'values':{'x':2}},'fact':1}}"), "does not imply 2 x <= 4"),
            (&claim("{'optimal':{'value':9,'model':{'values':{'x':3}},'fact':1}}"), "the objective value 7, not 9"),
            (&claim("{'optimal':{'value':9,'model':{'values':{'x':4}},'fact':1}}"), "violates c1"),
            (&claim("{'optimal':{'value':1,'model':{'values':{'x':0}},'fact':2}}"), "does not imply"),
            (&claim("{'bounds':{'lower':4,'upper':8,'model':{'values':{'x':2}},'fact':1}}"), "valid bounds 4 8"),
            (&claim("{'bounds':{'upper':7,'fact':1}}"), "valid bounds -inf 7"),
            (&claim("{'bounds':{'lower':4}}"), "no model"),
            (&claim("{'bounds':{'upper':8}}"), "no fact"),
            (&claim("{'bounds':{'upper':6,'fact':1}}"), "does not imply"),
            (&claim("{'bounds':{'lower':1,'fact':2}}"), "a side that has no bound"),
            (&claim("{'bounds':{}}"), "incomplete"),
            (&claim("{'unsat':{'fact':1}}"), "fact 1 is x <= 3, not the empty clause"),
        ],
    );
    sections(
        "p.ineq",
        "minimize x \n x <= 3 \n x >= 0",
        &[
            (&claim("{'bounds':{'lower':0,'upper':2,'model':{'values':{'x':2}},'fact':2}}"), "valid bounds 0 2"),
            (&claim("{'bounds':{'upper':1,'model':{'values':{'x':2}}}}"), "the objective value 2, not 1"),
            (&claim("{'optimal':{'value':3,'model':{'values':{'x':3}},'fact':1}}"), "does not imply"),
        ],
    );
}

#[test]
fn a_ray_stays_feasible_and_improves() {
    let ray = |start: &str, ray: &str| {
        format!("{{'claim':{{'unbounded':{{'model':{{'values':{{{start}}}}},'ray':{{{ray}}}}}}}}}")
    };
    sections(
        "p.ineq",
        "int x \n maximize x \n x <= 2y \n y >= 0",
        &[
            (&ray("", "'x':2,'y':1"), "valid unbounded"),
            (&ray("'y':1000", "'x':3,'y':1"), "far along the ray: the model violates c1"),
            (&ray("", "'y':1"), "by 0, which is no improvement"),
            (&ray("", "'x':-1"), "by -1, which is no improvement"),
            (&ray("'y':-1", "'x':1,'y':1"), "violates"),
            (&ray("", "'x':'1/2','y':1"), "cannot be 1/2"),
            (&ray("", "'x':1,'y':1,'y':0"), "twice"),
        ],
    );
    sections("p.ineq", "maximize x \n x*x <= 4", &[(&ray("", "'x':1"), "does not change linearly")]);
    let script = |term: &str| {
        format!("(declare-const x Int) (declare-fun f (Int) Int) (assert (= 0 {term})) (maximize x) (check-sat)")
    };
    sections(
        "p.smt2",
        &script("(mod x 2)"),
        &[(&ray("", "'x':2"), "valid unbounded"), (&ray("", "'x':1"), "does not change linearly")],
    );
    sections("p.smt2", &script("(f x)"), &[(&ray("", "'x':1"), "does not change linearly")]);
}

#[test]
fn each_query_sees_only_its_own_assertions_and_facts() {
    let script =
        "(declare-const p Bool) (push 1) (assert false) (check-sat) (pop 1) (check-sat-assuming (p)) (check-sat)";
    let (first, yes, no) = (
        "{'input':{'id':1,'assertion':1}}\n{'claim':{'unsat':{'fact':1}}}",
        sat("{'values':{'p':true}}"),
        sat("{'values':{}}"),
    );
    sections(
        "p.smt2",
        script,
        &[
            (&format!("{first}\n{yes}\n{no}"), "valid unsat, sat, sat"),
            (&format!("{first}\n{no}\n{no}"), "violates assertion 2"),
            (&format!("{first}\n{first}"), "assertion 1 (line 1) is not in force for query 2"),
            ("{'input':{'id':1,'assertion':2}}", "is not in force for query 1"),
            (&format!("{first}\n{{'claim':{{'unsat':{{'fact':1}}}}}}"), "there is no fact 1"),
            (&format!("{first}\n{yes}"), "without a claim for query 3"),
            (&format!("{first}\n{yes}\n{no}\n{no}"), "the certificate goes on"),
            (&format!("{first}\n{yes}\n{{'claim':{{'unknown':{{}}}}}}"), "incomplete"),
        ],
    );
    let script = "(declare-const x Real) (push 1) (assert (<= x 0)) (check-sat) (pop 1) (assert (>= x 1)) (check-sat)";
    let leak = format!(
        "{{'input':{{'id':1,'assertion':1}}}}\n{no}\n{{'input':{{'id':1,'assertion':2}}}}\n{{'farkas':{{'id':2,'clause':[],'sum':[[1,1]],'bounds':[]}}}}"
    );
    sections("p.smt2", script, &[(&leak, "it has no upper bound")]);
}

#[test]
fn a_later_objective_keeps_the_earlier_optimum() {
    let script = "(declare-const x Real) (declare-const y Real) (assert (<= x 1)) (assert (<= (+ x y) 3)) (maximize x) (maximize y) (check-sat)";
    let first =
        "{'input':{'id':1,'assertion':1}}\n{'claim':{'optimal':{'value':1,'model':{'values':{'x':1}},'fact':1}}}";
    let bound = "{'input':{'id':1,'objective':1}}\n{'input':{'id':2,'assertion':2}}\n{'farkas':{'id':3,'clause':[],'row':{'sum':[[1,'y']],'<=':2},'sum':[[-1,1],[1,2]]}}";
    let second = |x: u8| {
        format!(
            "{first}\n{bound}\n{{'claim':{{'optimal':{{'value':2,'model':{{'values':{{'x':{x},'y':2}}}},'fact':3}}}}}}"
        )
    };
    sections(
        "p.smt2",
        script,
        &[
            (&second(1), "valid optimal 1, optimal 2"),
            (&second(0), "gives up an earlier optimum"),
            (bound, "no proved optimum"),
        ],
    );
}

#[test]
fn an_objective_is_compared_exactly_however_its_value_is_written() {
    let bounds = |lower: u8| {
        format!(
            "{{'claim':{{'bounds':{{'lower':{lower},'model':{{'values':{{'x':{{'root_of':[-2,0,1],'between':[0,3]}}}}}}}}}}}}"
        )
    };
    crate::sections("p.ineq", "maximize x \n x^2 = 2", &[(&bounds(1), "valid bounds 1 inf"), (&bounds(2), "not 2")]);
    // The roots of (x - 1)(x^2 - 2) between these ends are 1, and minus the root of 2.
    let optimal = |ends: &str| {
        let model = format!("{{'values':{{'x':{{'root_of':[2,-2,-1,1],'between':[{ends}]}}}}}}");
        format!(
            "{{'input':{{'id':1,'assertion':1}}}}\n{{'claim':{{'optimal':{{'value':1,'model':{model},'fact':1}}}}}}"
        )
    };
    crate::sections(
        "p.ineq",
        "maximize x \n x <= 1",
        &[(&optimal("0,'6/5'"), "valid optimal 1"), (&optimal("-2,0"), "not 1")],
    );
}

#[test]
fn a_point_of_the_wrong_shape_gives_no_term_its_value() {
    let script = "(declare-fun f (Int) Int) (assert (= (f 1) 7)) (check-sat)";
    let sat = |otherwise: u8| {
        let function = format!("{{'name':'f','points':[[[],7],[[1,1],7],[[true],7]],'otherwise':{otherwise}}}");
        format!("{{'claim':{{'sat':{{'model':{{'values':{{}},'functions':[{function}]}}}}}}}}")
    };
    crate::sections("p.smt2", script, &[(&sat(7), "valid sat"), (&sat(0), "violates")]);
}
