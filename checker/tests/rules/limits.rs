//! A step past a limit is `incomplete`, and one within it is checked.

use std::process::Stdio;

use crate::ACCEPTED;
use crate::program::run_among;

fn limited(problem: &str, lines: &str, limit: &str) -> String {
    let certificate = format!("{{'farkas':2}}\n{lines}").replace('\'', "\"");
    run_among(&[("p", problem), ("c", &certificate)], &["p", "c", "--limit", limit], Stdio::piped())
}

/// The limit `enough` lets the lines be accepted, and `short` stops them.
#[track_caller]
fn needs(problem: &str, lines: &str, name: &str, short: u32, enough: u32) {
    let printed = limited(problem, lines, &format!("{name}={short}"));
    assert!(printed.starts_with("3 incomplete") && printed.contains(&format!("--limit {name}=N")), "{printed}");
    let printed = limited(problem, lines, &format!("{name}={enough}"));
    assert!(printed.starts_with("0 valid") || printed.contains(ACCEPTED), "{printed}");
}

const UNKNOWN: &str = "{'claim':{'unknown':{}}}";

#[test]
fn multiplying_out_is_work() {
    let power = "['^',['+','x','y',{'number':1}],{'number':6}]";
    let clause = format!("[['>=',['*',{power},{power}],{{'number':0}}]]");
    let sum = format!("[{{'weight':1,'factors':[0]}},{{'weight':1,'square':{power}}}]");
    needs(
        "x + y > 0",
        &format!("{{'product':{{'id':1,'clause':{clause},'sum':{sum}}}}}\n{UNKNOWN}"),
        "work",
        100,
        9000,
    );
}

#[test]
fn the_bound_b_is_limited_by_either_method() {
    let row = format!("['not',{{'sum':[['1{}','x'],[1,'y']],'<=':0}}]", "0".repeat(17));
    let lines = |method: &str| {
        let clause = format!("'clause':[{row},{row},['not',{{'sum':[],'<':0}}]]");
        let inside = format!("{{'farkas':{{'id':1,{clause},'weights':[0,0,1]}}}}");
        let bound = format!("'unknowns':['x','y'],'method':'{method}','bound':'{}'", "9".repeat(36));
        format!("{inside}\n{{'bounded':{{'id':2,{clause},'fact':1,{bound}}}}}\n{UNKNOWN}")
    };
    needs("x + y > 0", &lines("hadamard"), "digits", 32, 34);
    needs("x + y > 0", &lines("generators"), "work", 10, 500);
}

#[test]
fn a_model_may_not_square_its_way_to_huge_numbers() {
    let model = format!("{{'claim':{{'sat':{{'model':{{'values':{{'x':'1{0}','y':'1{0}'}}}}}}}}}}", "0".repeat(30));
    needs("x*y > 0", &model, "digits", 59, 61);
}

#[test]
fn every_polynomial_has_a_limited_degree() {
    let model = "{'claim':{'sat':{'model':{'values':{'x':{'root_of':[-2,0,0,1],'between':[1,2]}}}}}}";
    needs("x > 0", model, "degree", 2, 3);
    let stacks = "'stacks':[{'cells':[{'sample':{'at':0},'factors':[],'reason':{'literal':0}}]}]";
    let step = format!("'id':1,'clause':[['<=','x','x']],'variables':['x'],'polynomials':[[[1,[3]]]],{stacks}");
    needs("x > 0", &format!("{{'covering':{{{step}}}}}\n{UNKNOWN}"), "degree", 2, 3);
}

#[test]
fn a_step_has_at_most_four_hundred_variables() {
    for (count, expected) in [(400, "does not multiply out"), (401, "past the limit of 400 variables")] {
        let names: Vec<String> = (0..count).map(|index| format!("x{index}")).collect();
        let sum = format!("[{{'weight':1,'square':['*','{}']}}]", names.join("','"));
        let step = format!("{{'product':{{'id':1,'clause':[],'sum':{sum}}}}}");
        let printed = limited(&format!("{} > 0", names.join(" + ")), &step, "work=1000000");
        assert!(printed.contains(expected), "{printed}");
    }
}

#[test]
fn a_model_has_at_most_four_hundred_algebraic_numbers() {
    for (count, expected) in [(400, "has no variable"), (401, "past the limit of 400 variables")] {
        let number = |index: u32| format!("'x{index}':{{'root_of':[0,1],'between':[-1,{}]}}", index + 1);
        let values = (0..count).map(number).collect::<Vec<_>>().join(",");
        let printed =
            limited("x > 0", &format!("{{'claim':{{'sat':{{'model':{{'values':{{{values}}}}}}}}}}}"), "degree=1");
        assert!(printed.contains(expected), "{printed}");
    }
}

#[test]
fn a_shared_term_is_multiplied_out_once() {
    let double = |number: u32| format!("{{'define':[{},['+',{number},{number}]]}}\n", number + 1);
    let defined: String = (1..30).map(double).collect();
    let step = "{'product':{'id':1,'clause':[['<=',30,30]],'sum':[{'weight':1,'factors':[0]}]}}";
    needs("x > 0", &format!("{{'define':[1,'x']}}\n{defined}{step}\n{UNKNOWN}"), "work", 50, 1000);
}

#[test]
fn a_floor_takes_as_many_comparisons_as_it_has_digits() {
    let script = "(declare-const x Real) (assert (= (to_int (* 1000000000 x)) 1414213562)) (check-sat)";
    let model = "{'claim':{'sat':{'model':{'values':{'x':{'root_of':[-2,0,1],'between':[1,2]}}}}}}";
    needs(script, model, "work", 100, 20_000);
}

/// Term 1 has a thousand digits.
const LONG: &str = "{'define':[1,['^',{'number':10},{'number':1000}]]}";

fn list(count: u32, item: impl Fn(u32) -> String) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(",")
}

#[test]
fn readings_that_are_kept_are_memory() {
    let sum = format!("{{'define':[2,['*',1,['+',{}]]]}}", list(30, |n| format!("['abs',['+','x',{{'number':{n}}}]]")));
    let clause = list(30, |n| format!("['<=',2,{{'number':{n}}}]"));
    let step = format!("{{'farkas':{{'id':1,'clause':[['<=','x','x'],{clause}],'weights':[1],'bounds':[]}}}}");
    needs("x > 0", &[LONG, &sum, &step, UNKNOWN].join("\n"), "memory", 300_000, 900_000);
}

#[test]
fn denominators_that_multiply_are_work_and_digits() {
    let parts = list(20, |n| format!("['/',{{'number':1}},['+',1,{{'number':{n}}}]]"));
    let number = format!("{LONG}\n{{'define':[2,['+',{parts}]]}}\n{UNKNOWN}");
    needs("x > 0", &number, "digits", 10_000, 30_000);
    needs("x > 0", &number, "work", 1000, 1_000_000);
    let parts = list(20, |n| format!("['/',['abs',['+','x',{{'number':{n}}}]],['+',1,{{'number':{n}}}]]"));
    let row =
        format!("{{'resolve':{{'id':1,'clause':[['and']],'row':{{'sum':[[1,['+',{parts}]]],'<':0}},'hints':[]}}}}");
    needs("x > 0", &[LONG, &row, UNKNOWN].join("\n"), "work", 1000, 1_000_000);
    needs("x > 0", &[LONG, &row, UNKNOWN].join("\n"), "memory", 100_000, 1_000_000);
}

#[test]
fn short_steps_that_use_a_long_fact_add_up() {
    let clause: String = (1..=20_000).map(|variable| format!("{variable} ")).collect();
    let problem = format!("p cnf 20000 1\n{clause}0");
    let cited = |count: u32, deleted: bool| {
        let deletion = |id| if deleted { format!("{{'delete':[{id}]}}\n") } else { String::new() };
        (1..=count).map(|id| format!("{{'input':{{'id':{id},'assertion':1}}}}\n{}", deletion(id))).collect::<String>()
            + UNKNOWN
    };
    needs(&problem, &cited(20, false), "memory", 1_000_000, 2_000_000);
    needs(&problem, &cited(20, true), "memory", 50_000, 100_000);
    needs(&problem, &cited(20, true), "work", 500, 2000);
}

#[test]
fn terms_that_a_rule_adds_are_memory() {
    let names = list(2000, |n| format!("x{n}"));
    let problem = format!("int {names} \n 2({}) <= 1", names.replace(',', " + "));
    let cut = |id: u32| format!("{{'gomory':{{'id':{id},'clause':[['and']],'sum':[['{}/2',1]]}}}}\n", 2 * id + 1);
    let lines = format!("{{'input':{{'id':1,'assertion':1}}}}\n{}{UNKNOWN}", (2..40).map(cut).collect::<String>());
    needs(&problem, &lines, "memory", 2_000_000, 50_000_000);
}
