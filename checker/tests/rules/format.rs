use crate::{ACCEPTED, raw_verdict, sections, steps, verdict};

const CLAIM: &str = "{'claim':{'sat':{'model':{'values':{}}}}}";

#[test]
fn the_header_names_the_version_and_the_problem() {
    let hash = farkas_problem::Source::new("", "x >= 0").sha256();
    let verdict = |problem: &str, header: &str| raw_verdict("p.ineq", problem, &format!("{header}\r\n\n{CLAIM}"));
    assert_eq!(verdict("x >= 0", &format!("{{'farkas':1,'problem_sha256':'{hash}'}}")), "valid sat");
    assert!(
        verdict("x >= -1", &format!("{{'farkas':1,'problem_sha256':'{hash}'}}"))
            .contains("is for a problem with SHA-256")
    );
    assert!(verdict("x >= 0", "{'farkas':3}").contains("format version 3"));
    assert!(verdict("x >= 0", "").starts_with("invalid\nc:3: column"));
    for header in ["[1,null]", "{'farkas':1,'problem_sha256':null}"] {
        assert!(verdict("x >= 0", header).starts_with("invalid\nc:1: "));
    }
    assert!(raw_verdict("p.ineq", "x >= 0", "").contains("empty"));
}

#[test]
fn a_line_has_one_reading_or_none() {
    let deep = format!("{{'define':[1,{}'x'{}]}}", "['abs',".repeat(200), "]".repeat(200));
    steps(
        "p.ineq",
        "x >= 0",
        &[
            ("{'farkas':{'id':2,'id':3,'clause':[]}}", "duplicate field `id`"),
            ("{'farkas':{'id':2,'clause':[],'trust':true}}", "unknown field `trust`"),
            ("{'hole':{'id':2,'clause':[]}}", "unknown variant `hole`"),
            ("{'delete':[],'delete':[1]}", "c:3: column 21: this object may have one key only"),
            ("{}", "expected enum"),
            ("'delete'", "expected newtype variant"),
            ("{'input':[2,1,null,null,null]}", "invalid type: sequence"),
            ("{'split':[2,['x','x']]}", "invalid type: sequence"),
            ("{'claim':{'unknown':[]}}", "invalid type: sequence"),
            ("{'claim':{'sat':{'model':{'values':{'x':[[-2,0,1],[1,2]]}}}}}", "invalid type: sequence"),
            ("{'resolve':{'id':2,'clause':[],'hints':[],'row':[[],null,1,null,null,null,null]}}", "type: sequence"),
            ("{'input':{'id':2,'assertion':1,'name':null}}", "invalid type: null"),
            ("{'define':[1,{'sum':[],'<=':null}]}", "invalid type: null"),
            ("{'claim':{'bounds':{'lower':null}}}", "invalid type: null"),
            ("{'bounded':{'method':{'hadamard':null}}}", "invalid type: null"),
            ("{'define':[1,'x','x']}", "trailing characters"),
            ("{'delete':[]} {'delete':[1]}", "trailing characters"),
            ("{'farkas':{'id':2,'clause':[],'sum':[[0.5,1]]}}", "an exact number"),
            ("{'farkas':{'id':2,'clause':[],'sum':[[18446744073709551616,1]]}}", "an exact number"),
            ("{'farkas':{'id':2,'clause':[],'sum':[['1/0',1]]}}", "divides by zero"),
            ("{'farkas':{'id':2,'clause':[],'sum':[['1/-2',1]]}}", "not a number"),
            ("{'farkas':{'id':2,'clause':[],'row':{'sum':[],'<=':1,'>=':2}}}", "at most one comparison"),
            ("{'farkas':{'id':2,'clause':[],'row':{'sum':[[1,['and']]],'<=':1}}}", "is not a number"),
            ("{'farkas':{'id':2,'clause':[", "cut short"),
            ("{'input':{'id':2,'assertion':0}}", "assertions 1 to 1"),
            ("{'input':{'id':2,'assertion':1,'name':'c1'}}", "exactly one of"),
            ("{'input':{'id':2,'name':'c1','part':'2'}}", "nothing with the name `c1`"),
            ("{'define':[1,'x']}\n{'define':[1,'x']}", "not free"),
            ("{'define':[1,1]}", "term 1 is not defined"),
            ("{'define':[1,'x']}\n{'define':[2,-1]}", "not Boolean"),
            ("{'define':[1,'y']}", "the problem has no `y`"),
            ("{'define':[1,['div','x','x']]}", "x has sort Real, where Int is expected"),
            ("{'define':[1,['ite','x']]}", "wrong number of arguments"),
            (&deep, "recursion limit"),
        ],
    );
}

#[test]
fn a_new_variable_has_one_name() {
    let refused = "the problem has no";
    let table = [("{'define':[2,'7']}", ACCEPTED), ("{'define':[2,'07']}", refused), ("{'define':[2,'+7']}", refused)];
    steps("p.cnf", "p cnf 1 0", &table);
}

#[test]
fn a_line_past_a_limit_is_incomplete() {
    let long = "7".repeat(200_001);
    for (line, limit) in [
        (format!("{{'define':[1,{{'number':'{long}'}}]}}"), "digits"),
        (format!("{{'claim':{{'sat':{{'model':{{'values':{{'x':'1/{long}'}}}}}}}}}}"), "digits"),
        ("{'define':[1,['^','x',{'number':1001}]]}".to_owned(), "degree"),
    ] {
        let printed = verdict("p.ineq", "x >= 0", &line);
        assert!(
            printed.starts_with("incomplete\nc:2: ") && printed.contains(&format!("--limit {limit}=N")),
            "{printed}"
        );
    }
    let name = "past the limit of 200000 digits in one number (raise it with --limit digits=N)";
    steps("p.ineq", "x >= 0", &[(&format!("{{'define':[1,'{name}']}}"), "the problem has no")]);
}

#[test]
fn a_long_certificate_is_checked_to_its_end() {
    let filler = format!("{}{{'delete':[]}}\n", " ".repeat(1000)).repeat(300);
    let table = [
        (format!("{filler}{CLAIM}"), "valid sat"),
        (format!("{filler}{{'delete':[1]}}\n{filler}{CLAIM}"), "c:302: delete: there is no fact 1"),
        (format!("{CLAIM}\n{filler}"), "c:3: every query has been answered"),
        (format!("{filler}{CLAIM}\n?"), "c:303: column 1: expected value"),
        (filler, "without a claim for query 1"),
    ];
    table.iter().for_each(|(lines, expected)| sections("p.ineq", "x >= 0", &[(lines, expected)]));
}
