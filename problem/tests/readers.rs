//! The readers of SMT-LIB and DIMACS: what a text means, and what is refused where.

use farkas_problem::Format::{self, Dimacs, SmtLib};

/// The assertions in force for each query.
fn meaning(format: Format, text: &str) -> String {
    let problem = format.read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let query = |query| {
        problem
            .in_force(query)
            .map(|(_, assertion)| problem.terms.show_clause(&assertion.clause))
            .collect::<Vec<_>>()
            .join("; ")
    };
    (0..problem.queries.len()).map(query).collect::<Vec<_>>().join(" | ")
}

#[track_caller]
fn refuses(format: Format, table: &[(&str, &str)]) {
    for (text, expected) in table {
        let error = format.read(text).err().unwrap_or_else(|| panic!("{text} was read")).to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

const DECLARED: &str = "(declare-const x Int) (declare-const |y z| Real) (declare-const p Bool)";

#[test]
fn smtlib_binds_names_as_the_standard_says() {
    for (text, expected) in [
        ("(assert (let ((x |y z|) (|y z| x)) (< x |y z|)))", "x > y z"),
        ("(assert (and (let ((x 1)) (let ((x (+ x x))) (= x 2))) (= |x| 0.50)))", "2 = 2 and x = 1/2"),
        (
            "(define-fun f ((x Int) (w Int)) Int (- x w)) (define-fun g ((w Int) (x Int)) Int (f x w)) (assert (= (g 1 x) 0))",
            "x - 1 = 0",
        ),
        ("(define-fun h ((a Int)) Int (* a x)) (assert (let ((x 5)) (= (h x) (h 1))))", "5 x = x"),
        ("(assert (=> (! (> x 0) :weight 2 :named a) p (not a)))", "x <= 0 or not p or x <= 0"),
        ("(assert (< 0 x (/ 7 2)))", "x > 0 and x < 7/2"),
        (
            "(define-sort Second (A B) B) (declare-const w (Second Bool Int)) (assert ((_ divisible 3) (as w Int)))",
            "mod(w, 3) = 0",
        ),
        ("(set-info :source \"a \"\" ) ; b\") ; (assert false)\n(assert p)", "p"),
    ] {
        assert_eq!(meaning(SmtLib, &format!("{DECLARED} {text} (check-sat)")).trim_matches(['(', ')']), expected);
    }
}

#[test]
fn smtlib_keeps_an_assertion_stack() {
    let script = "(assert p) (push 2) (assert (> x 0)) (check-sat-assuming ((not p))) (pop 1) (check-sat) (declare-const w Int) (assert (> w 0)) (check-sat)
        (pop 1) (declare-const w Bool) (assert w) (check-sat) (reset-assertions) (check-sat) (exit) (nonsense";
    assert_eq!(meaning(SmtLib, &format!("{DECLARED} {script}")), "p; x > 0; not p | p | p; w > 0 | p; w|2 | ");
}

#[test]
fn smtlib_reads_deep_terms_on_a_small_stack_and_shares_them() {
    let depth = 50_000;
    let text =
        format!("{DECLARED} (assert {}(> x 0){}) (check-sat)", "(let ((x (+ x x))) ".repeat(depth), ")".repeat(depth));
    assert!(SmtLib.read(&text).unwrap().terms.len() < depth + 10);
}

#[test]
fn smtlib_refuses_with_line_column_and_cause() {
    refuses(
        SmtLib,
        &[
            ("(assert (> y 0))", ":1:12: the name `y` is not declared"),
            ("(assert (and true 1))", ":1:10: in `and`: 1 has sort Int, where Bool is expected"),
            ("(assert (= 1 true))", "where a number is expected"),
            ("(assert (=> 1 true))", "only a Boolean term"),
            ("(assert (= (mod 1.5 2) 0))", "where Int is expected"),
            ("(assert 1)", "where Bool is expected"),
            ("(assert (not true true))", "wrong number of arguments"),
            ("(define-fun f ((x Int)) Int x) (assert (= (f 0.5) 0))", "where Int is expected"),
            ("(define-fun f ((x Int)) Bool (! (> x 0) :named n))", "closed term"),
            ("(assert (let ((a true) (a false)) a))", "bound twice"),
            ("(declare-const x Int) (declare-const x Int)", "declared already"),
            ("(push 1) (declare-const p Bool) (pop 1) (assert p)", "not declared"),
            ("(push 1) (pop 2)", "more levels"),
            ("(set-option :opt.priority pareto) (minimize 1) (minimize 2) (check-sat)", ":opt.priority lex or box"),
            (
                &format!("(declare-const x Int) (assert (let ((n {})) (< (* n (* n (* n x))) 0)))", "9".repeat(70_000)),
                "digits",
            ),
            ("(apply simplify)", "cannot run the command `apply`"),
            ("(check-sat)\n(assert (and true", ":2:1: this `(` is never closed"),
            ("(assert |p)", "never closed"),
        ],
    );
}

#[test]
fn dimacs_reads_as_found_in_the_wild() {
    let text = format!("c p cnf 9 9\np  cnf\t3 3\n1\t-2\nc {} 1 0\n 3 0 -1 0 c why\n0\n%\n0\n", "long ".repeat(500));
    assert_eq!(meaning(Dimacs, &text), "1 or not 2 or 3; not 1; false");
    refuses(
        Dimacs,
        &[
            ("p cnf 2 1\n1 3 0", ":2:3: the header declares 2 variables"),
            ("p cnf 2 2\n1 2 0", "declares 2 clauses, but the file has 1"),
            ("p cnf 2 1\n1 2", "no closing 0"),
            ("p cnf 2 1\n1 x 0", "`x` is not a literal"),
            ("p cnf 2 1\n1 0\n%\n2 0", "only `0` may follow"),
            ("1 2 0", "expected the header"),
            ("p cnf 4000000000 0", "past the limit"),
        ],
    );
}

#[test]
fn no_parameter_captures_the_empty_name() {
    let script = "(push)(declare-const || Bool)(pop)(declare-const || Int)
        (define-fun f ((a Int) (b Int) (c Int)) Int ||)(assert (< (f 0 0 0) 1))(check-sat)";
    assert_eq!(meaning(SmtLib, script), "||2 < 1");
}

#[test]
fn a_first_line_may_end_in_a_comment() {
    assert_eq!(meaning(Dimacs, "p cnf 1 1 c one clause\n1 0"), meaning(Dimacs, "p cnf 1 1\n1 0"));
    assert_eq!(farkas_problem::source::decode(b"\xef\xbb\xbfx > 0 # caf\xe9".into()).unwrap(), "x > 0 # café");
}

#[test]
fn tidying_a_text_never_changes_its_problem_silently() {
    use farkas_problem::{Reading, Source};
    let read = |bytes: &[u8], setting: Option<&str>| {
        let mut reading = Reading::default();
        setting.iter().for_each(|setting| reading.set("dialect", setting).unwrap());
        let problem = Source::from_reader("p.smt2", bytes).unwrap().with(reading).read();
        problem.map(|problem| problem.assertions.first().map(|first| problem.terms.show_clause(&first.clause)))
    };
    let shadowed = |a: &[u8], b: &[u8]| {
        [b"(declare-const |", a, b"| Int)\n(assert (let ((|", b, b"| 0)) (< 0\n|", a, b"|)))\n(check-sat)"].concat()
    };
    let comment = b"(declare-const x Int)\n; note\r(assert (< x x))\n(check-sat)".to_vec();
    let doubtful =
        [shadowed(b"a\nb", b"a\rb"), shadowed(b"a\nb", b"a\r\nb"), shadowed("é".as_bytes(), b"\xe9"), comment];
    for bytes in doubtful {
        assert!(read(&bytes, None).unwrap_err().message.contains("--dialect text=verbatim"));
        assert_ne!(read(&bytes, Some("text=tidy")).unwrap(), read(&bytes, Some("text=verbatim")).unwrap());
    }
    for bytes in [&b"(assert true)\r\n(assert true)\r(check-sat) ; caf\xe9\n"[..], b"; a\rremark\n(check-sat)\n"] {
        assert!(read(bytes, None).is_ok());
    }
}
