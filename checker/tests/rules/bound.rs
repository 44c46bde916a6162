//! The three traps of `spec/bound.md`. Each problem here is satisfiable, with no solution in the box that is claimed.

use crate::{ACCEPTED, steps};

fn bounded(clause: &str, unknowns: &str, method: &str, bound: u32) -> String {
    format!(
        "{{'bounded':{{'id':20,'clause':{clause},'fact':10,'unknowns':{unknowns},'method':'{method}','bound':{bound}}}}}"
    )
}

#[test]
fn the_box_sees_no_other_fact() {
    let terms = "{'define':[1,{'sum':[[1,'x']],'>=':0}]}\n{'define':[2,{'sum':[[1,'x']],'<=':2}]}\n{'define':[3,{'sum':[[1,'x']],'>=':9}]}";
    let inside = |step: &str, clause: &str| format!("{terms}\n{step}\n{}", bounded(clause, "['x']", "generators", 2));
    let impure = "linear arithmetic alone";
    steps(
        "p.ineq",
        "int x \n x >= 0 \n x >= 9 \n x != 0",
        &[
            (&inside("{'farkas':{'id':10,'clause':[-2],'weights':[1],'sum':[[1,2]]}}", "[-1]"), impure),
            (&inside("{'farkas':{'id':10,'clause':[-2],'weights':[1],'bounds':[]}}", "[-1]"), impure),
            (
                &inside(
                    "{'farkas':{'id':9,'clause':[-2,-3],'weights':[1,1]}}\n{'resolve':{'id':10,'clause':[-2],'hints':[2,9]}}",
                    "[-1]",
                ),
                impure,
            ),
            (
                &inside(
                    "{'unfold':{'id':10,'term':['abs','x'],'case':0,'clause':[['<','x',{'number':0}],['=',['abs','x'],'x']]}}",
                    "[-1]",
                ),
                impure,
            ),
            (&inside("{'congruence':{'id':10,'clause':[['=','x','x']]}}", "[-1]"), impure),
            (
                &inside("{'farkas':{'id':10,'clause':[-2,-3],'weights':[1,1]}}", "[-1]"),
                "assumes x >= 9, which is neither",
            ),
            (&inside("{'farkas':{'id':10,'clause':[-2,-3],'weights':[1,1]}}", "[-1,-3]"), "at least 18"),
            (
                &inside("{'resolve':{'id':10,'clause':[2,-2],'hints':[]}}", "[-1,['=','x',{'number':0}]]"),
                "x != 0 is not a linear constraint",
            ),
            (
                &inside("{'farkas':{'id':10,'clause':[-2],'weights':[1],'row':{'sum':[[1,'x']],'<=':2}}}", "[-1]"),
                impure,
            ),
        ],
    );
}

#[test]
fn the_box_is_closed_and_no_smaller_than_stated() {
    let side = |side: &str| {
        let fact = format!(
            "{{'define':[1,{{'sum':[[1,'x']],'>=':0}}]}}\n{{'resolve':{{'id':10,'clause':[1,-1,['not',{{'sum':[[2,'x']],{side}}}]],'hints':[]}}}}"
        );
        format!("{fact}\n{}", bounded("[1,-1]", "['x']", "generators", 2))
    };
    let outside = "given by the bound 2";
    steps(
        "p.ineq",
        "int x \n x >= 0",
        &[
            (&side("'<=':4"), ACCEPTED),
            (&side("'>=':-4"), ACCEPTED),
            (&side("'<':4"), outside),
            (&side("'>':-4"), outside),
            (&side("'<=':3"), outside),
            (&side("'>=':4"), outside),
            (&side("'=':4"), outside),
        ],
    );
}

/// The least bound that the checker accepts for these constraints, from its refusal of the bound 0.
#[track_caller]
fn needs(constraints: &[&str], unknowns: &str, method: &str, expected: &str) {
    let clause = constraints.iter().map(|row| format!("['not',{{'sum':{row}}}]")).collect::<Vec<_>>().join(",");
    let fact = "{'split':{'id':9,'clause':[{'sum':[[1,'x']],'<=':0},{'sum':[[1,'x']],'>=':1}]}}";
    let absurd = "{'sum':[],'<':0}";
    let lines = format!(
        "{fact}\n{{'farkas':{{'id':10,'clause':[['not',{absurd}]],'weights':[1]}}}}\n{}",
        bounded(&format!("[{clause},['not',{absurd}]]"), unknowns, method, 0)
    );
    steps("p.ineq", "int x, y, z \n x + y + z >= 0", &[(&lines, expected)]);
}

#[test]
fn the_checker_finds_every_generator_itself() {
    // hull {(4/3, 4/3)} + cone {(1, 1), (-1, 2)}: without (-1, 2), b would be 4/3.
    let rows = ["[[1,'x'],[-1,'y']],'<=':0", "[[2,'x'],[1,'y']],'>=':4"];
    needs(&rows, "['x','y']", "generators", "with b = 2 and n = 2 the bound must be at least 6");
    needs(&rows, "['x','y']", "hadamard", "with b = 6 and n = 2 the bound must be at least 18");
    needs(&rows, "['x']", "generators", "y is missing from the unknowns");
    needs(&["[[1,'x']],'>=':50", "[[1,'x']],'<=':70"], "['x']", "generators", "with b = 70 ");
    steps(
        "p.ineq",
        "int x \n x >= 0",
        &[(&bounded("[]", "[],'generators':[]", "generators", 2), "unknown field `generators`")],
    );
}

#[test]
fn lines_and_flat_cones_count() {
    // The only generators with large coordinates are the lines.
    needs(&["[[97,'x'],[-89,'y']],'=':1"], "['x','y']", "generators", "with b = 97 ");
    needs(
        &["[[97,'x'],[-89,'y']],'>=':1", "[[97,'x'],[-89,'y']],'<=':2"],
        "['x','y','z']",
        "generators",
        "with b = 97 ",
    );
    // A cone with a line has no vertex, yet it lies far from the origin.
    needs(&["[[1,'x'],[-1,'y']],'>=':100"], "['x','y']", "generators", "with b = 50 ");
    // A ray within a plane.
    needs(&["[[97,'x'],[-89,'y']],'=':1", "[[1,'x']],'>=':0"], "['x','y']", "generators", "with b = 97 ");
    needs(&["[[97,'x'],[-89,'y']],'=':1"], "['x','y']", "hadamard", "with b = 131 ");
}

#[test]
fn only_a_fact_that_is_used_makes_another_impure() {
    let clause = "'clause':[['not',{'sum':[],'<':0}]]";
    let impure = "linear arithmetic alone";
    for (rule, fields, expected) in [
        ("farkas", "'weights':[1],'sum':[[0,1]]", crate::ACCEPTED),
        ("farkas", "'weights':[1],'sum':[[1,1]]", impure),
        ("farkas", "'weights':[1],'bounds':[]", impure),
        ("resolve", "'hints':[2,1]", crate::ACCEPTED),
        ("resolve", "'hints':[1,2]", impure),
    ] {
        let pure = format!("{{'farkas':{{'id':2,{clause},'weights':[1]}}}}");
        let bounded = format!("{{'bounded':{{'id':4,{clause},'fact':3,'unknowns':[],'method':'hadamard','bound':9}}}}");
        let lines = format!("{pure}\n{{'{rule}':{{'id':3,{clause},{fields}}}}}\n{bounded}");
        crate::steps("p.ineq", "x >= 0", &[(&lines, expected)]);
    }
}
