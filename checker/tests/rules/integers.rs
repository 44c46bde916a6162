use crate::{ACCEPTED, steps};

#[test]
fn only_integers_are_tightened() {
    let sum = |sum: &str| format!("{{'farkas':{{'id':9,'clause':[],'sum':{sum},'tighten':true}}}}");
    steps(
        "p.ineq",
        "int n \n 0 < 2n < 2 \n 0 < 2r < 2 \n 2n = 1 \n 2n + 2r = 1 \n 2n = 4 \n 2n <= 2",
        &[
            (&sum("[[1,1],[1,2]]"), ACCEPTED),
            (&sum("[[1,5]]"), ACCEPTED),
            ("{'farkas':{'id':9,'clause':[],'sum':[[1,1],[1,2]]}}", "0 < 2"),
            (&sum("[[1,3],[1,4]]"), "0 < 2"),
            (&sum("[[1,6]]"), "does not cancel"),
            (&sum("[[1,7]]"), "does not cancel"),
            (&sum("[[1,1],[1,8]]"), "0 <= 0"),
        ],
    );
}

#[test]
fn a_split_leaves_no_gap() {
    let split = |low: &str, high: &str| format!("{{'split':{{'id':9,'clause':[{{'sum':{low}}},{{'sum':{high}}}]}}}}");
    steps(
        "p.ineq",
        "int m, n \n m + n + r >= 0",
        &[
            (&split("[[2,'m'],[-3,'n']],'<=':-4", "[[2,'m'],[-3,'n']],'>=':-3"), ACCEPTED),
            (&split("[[2,'n']],'<=':0", "[[1,'n']],'>=':1"), ACCEPTED),
            (&split("[[1,'n']],'<=':0", "[[1,'n']],'>=':2"), "does not cover every integer point"),
            (&split("[[1,'n']],'<':0", "[[1,'n']],'>':0"), "does not cover every integer point"),
            (&split("[['1/2','n']],'<=':0", "[['1/2','n']],'>=':1"), "does not cover every integer point"),
            (&split("[[1,'n']],'<=':0", "[[1,'m']],'>=':1"), "does not cover every integer point"),
            (&split("[[1,'r']],'<=':0", "[[1,'r']],'>=':1"), "r is real"),
            (&split("[[1,'n']],'=':0", "[[1,'n']],'>=':1"), "is not an inequality"),
        ],
    );
}

#[test]
fn a_branch_needs_both_sides() {
    let leaves = "{'define':[1,{'sum':[[1,'x']],'<=':0}]}\n{'define':[2,{'sum':[[1,'x']],'>=':1}]}\n{'define':[3,{'sum':[[1,'x']],'>=':2}]}\n\
        {'farkas':{'id':5,'clause':[-1],'weights':[3],'sum':[[1,1]]}}\n{'farkas':{'id':6,'clause':[-3],'weights':[3],'sum':[[1,2]]}}";
    let branch = |rest: &str| format!("{leaves}\n{{'branch':{{'id':9,{rest}}}}}");
    steps(
        "p.ineq",
        "int x \n 1 < 3x < 5",
        &[
            (&branch("'clause':[],'split':[1,3],'facts':[5,6]"), "does not cover"),
            (&branch("'clause':[],'split':[1,2],'facts':[5,6]"), "without a conflict"),
            (&branch("'clause':[],'split':[1,2],'facts':[5,5]"), "without a conflict"),
            (&branch("'clause':[2],'split':[1,2],'facts':[5,5]"), ACCEPTED),
        ],
    );
}

#[test]
fn rounding_goes_to_the_next_integer_and_no_further() {
    let round = |row: &str, sum: &str| format!("{{'round':{{'id':9,'clause':[],'row':{{'sum':{row}}},'sum':{sum}}}}}");
    steps(
        "p.ineq",
        "int x, y \n 2x + 2y <= 5 \n 2r <= 5 \n x/2 <= 5/4 \n 2x >= -5",
        &[
            (&round("[[1,'x'],[1,'y']],'<=':2", "[['1/2',1]]"), ACCEPTED),
            (&round("[[1,'x']],'>=':-2", "[['1/2',4]]"), ACCEPTED),
            (&round("[[1,'x'],[1,'y']],'<=':1", "[['1/2',1]]"), "no contradiction"),
            (&round("[[1,'x']],'>=':-1", "[['1/2',4]]"), "no contradiction"),
            (&round("[[1,'r']],'<=':2", "[['1/2',2]]"), "r is real"),
            (&round("[['1/4','x']],'<=':0", "[['1/2',3]]"), "no contradiction"),
            ("{'round':{'id':9,'clause':[],'sum':[[1,1]]}}", "no row"),
        ],
    );
}

#[test]
fn a_gomory_cut_is_recomputed_from_its_row() {
    let cut = |bound: u8, sum: &str| {
        format!("{{'gomory':{{'id':9,'clause':[],'row':{{'sum':[[1,'x']],'>=':{bound}}},'sum':{sum}}}}}")
    };
    steps(
        "p.ineq",
        "int x, y \n -2x - 3y <= -6 \n -2x + y <= 0",
        &[
            (&cut(1, "[['-1/8',1],['-3/8',2]]"), ACCEPTED),
            (&cut(2, "[['-1/8',1],['-3/8',2]]"), "the cut from this tableau row is"),
            (&cut(1, "[['-1/8',1]]"), "where an integer is expected"),
            (&cut(1, "[['-1/2',1],['-3/2',2]]"), "has the integer value 3"),
        ],
    );
    steps("p.ineq", "int x \n -2x - 3y <= -6 \n -2x + y <= 0", &[(&cut(1, "[['-1/4',1],['1/4',2]]"), "y is real")]);
}

#[test]
fn only_an_integer_slack_strengthens_a_cut() {
    let cut = |rule: &str| {
        format!(
            "{{'{rule}':{{'id':9,'clause':[],'row':{{'sum':[[1,'r']],'>=':1}},'sum':[['1/2',1],['-1/2',2],[-1,3]]}}}}"
        )
    };
    let rows = "2x - 2y - r = 1 \n r >= 0 \n y >= 0";
    steps("p.ineq", &format!("int x, y \n {rows}"), &[(&cut("gmi"), ACCEPTED), (&cut("gomory"), "does not imply")]);
    steps("p.ineq", &format!("int x \n {rows}"), &[(&cut("gmi"), "does not imply")]);
}

#[test]
fn a_slack_is_an_integer_once_its_bound_is_tightened() {
    let cut = |tighten: bool| {
        let sum = "[['1/2',1],['-1/2',2],[-1,3]]";
        format!("{{'gmi':{{'id':9,'clause':[],'row':{{'sum':[[1,'r']],'>=':1}},'sum':{sum},'tighten':{tighten}}}}}")
    };
    let rows = "int x, y \n 2x - 2y - r = 1 \n r >= 0 \n y >= -1/3";
    steps("p.ineq", rows, &[(&cut(true), ACCEPTED), (&cut(false), "does not imply")]);
}

#[test]
fn an_integer_slack_takes_the_nearer_side_of_the_split() {
    let cut = |rule: &str, row: &str| {
        let sum = "[['1/5',1],['-1/5',2],['-4/5',3]]";
        format!("{{'{rule}':{{'id':9,'clause':[],'row':{{'sum':{row}}},'sum':{sum},'tighten':true}}}}")
    };
    steps(
        "p.ineq",
        "int x, y, z \n 5x - y - 4z = 2 \n y >= -1/3 \n z >= 0",
        &[
            (&cut("gmi", "[[2,'y'],[3,'z']],'>=':6"), ACCEPTED),
            (&cut("gmi", "[[2,'y'],[3,'z']],'>':6"), "does not imply"),
            (&cut("gomory", "[[1,'y'],[4,'z']],'>=':3"), ACCEPTED),
        ],
    );
}

#[test]
fn tighten_reaches_the_bounds_that_a_step_names_and_no_others() {
    let step = |fields: &str| format!("{{'farkas':{{'id':3,'sum':[[1,2]],{fields}}}}}");
    crate::steps(
        "p.ineq",
        "int x \n 2x <= 3 \n x >= 1.5",
        &[
            (&step("'clause':[],'bounds':[1]"), "no contradiction"),
            (&step("'clause':[],'bounds':[1],'tighten':true"), crate::ACCEPTED),
        ],
    );
    // Only the tightened x <= 1 and y <= 1 contradict x + y >= 3.
    let step = |fields: &str| format!("{{'farkas':{{'id':4,'sum':[[1,3]],'tighten':true,{fields}}}}}");
    crate::steps(
        "p.ineq",
        "int x, y \n 2x <= 3 \n 2y <= 3 \n x + y >= 3",
        &[
            (&step("'clause':[],'bounds':[]"), "no contradiction"),
            (&step("'clause':[],'bounds':[1]"), crate::ACCEPTED),
            (&step("'clause':[{'sum':[[2,'x']],'>':3}],'bounds':[]"), crate::ACCEPTED),
        ],
    );
}
