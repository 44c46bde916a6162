//! Nonlinear problems through the real program: each method by name, Boolean structure, printed models, and limits.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

/// What `solve` prints, its notes last. An answer must come with a certificate that `check` accepts from the file.
#[track_caller]
fn solve(text: &str, options: &[&str]) -> String {
    let place = TempDir::new().unwrap();
    fs::write(place.path().join("problem"), text.replace(';', "\n")).unwrap();
    let run = |arguments: &[&str]| {
        let done = Command::new(env!("CARGO_BIN_EXE_farkas")).current_dir(&place).args(arguments).output().unwrap();
        (done.status.success(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
    };
    let (answered, output) = run(&[&["solve", "problem", "-o", "certificate"], options].concat());
    if answered {
        let verdict = run(&["check", "problem", "certificate"]).1;
        assert_eq!(verdict.lines().next(), Some(&*format!("valid {}", output.lines().next().unwrap())), "{text}");
    }
    output
}

#[track_caller]
fn expect(text: &str, methods: &[&str], start: &str) {
    for method in methods {
        let output = solve(text, &["--method", method]);
        assert!(output.starts_with(start), "{method} on {text} gave {output}");
    }
}

fn script(body: &str) -> String {
    let declarations = "(declare-const x Real)(declare-const y Real)(declare-const m Int)(declare-const n Int)";
    format!("(set-option :produce-models true){declarations}(declare-fun f (Real) Real){body}")
}

#[test]
fn each_method_answers_by_name() {
    let complete = ["auto", "cad", "virtual-substitution"];
    expect("x^2 + y^2 < 1; x*y > 1", &["auto", "cad", "virtual-substitution", "intervals"], "unsat");
    expect("2x^2*y - 3x^2 > 0; y > 2", &["auto", "cad", "virtual-substitution", "intervals"], "sat");
    expect("x > 0; y > 0; 2x*y - 3x^2*y^3 - 6x^5*y > 0", &["auto", "subtropical", "cad"], "sat");
    expect("x^2 + y^2 <= 1; s^2 = 2; s > 0; x + y > s", &complete, "unsat");
    expect("x^2 + y^2 <= 1; s^2 = 2; s > 0; x + y >= s", &complete, "sat");
    expect("int x, y; x^2 + y^2 = 7", &["auto", "branch-and-bound", "cad", "intervals"], "unsat");
    expect("int x, y; x^2 - 61y = 3; y > 0", &["auto", "branch-and-bound"], "sat");
}

#[test]
fn a_method_says_why_it_has_no_answer() {
    expect("x^2 = 2", &["intervals"], "unknown\nnote: intervals neither refute nor confirm the candidate box x in ");
    expect("x^2 < 0", &["subtropical"], "unknown\nnote: the subtropical method finds no solution");
    expect("x^5 - x = 1", &["virtual-substitution"], "unknown\nnote: virtual substitution does not apply");
    expect("x*y > 1", &["simplex"], "unknown\nnote: the method simplex needs a linear problem");
}

#[test]
fn under_boolean_structure() {
    let methods = ["auto", "cad", "virtual-substitution", "intervals"];
    expect("x^2 < 1 or x*y > 4; x > 1; x^2 + y^2 < 4", &methods, "unsat");
    expect("x^2 < 0 or x*y > 4 or y^2 < -1", &["auto", "cad", "virtual-substitution", "subtropical"], "sat");
    expect("x^2 < 0 or y^2 < 0", &["subtropical"], "unknown");
}

#[test]
fn with_quotients_and_functions() {
    for (assertions, answer) in [
        ("(distinct (* y (/ x y)) x)", "sat"),
        ("(and (> y 0) (distinct (* y (/ x y)) x))", "unsat"),
        ("(and (> m 0) (distinct (div (* n m) m) n))", "unsat"),
        ("(and (= (* x x) (* y y)) (> x 0) (> y 0) (distinct (f x) (f y)))", "unsat"),
        ("(and (= (* x x) 2) (= y 0) (= (/ x y) 7) (> (f (+ x 1)) (f x)))", "sat"),
        ("(and (= (* x x x) n) (= (to_int x) 2) (= (mod n 9) 1))", "sat"),
    ] {
        expect(&script(&format!("(assert {assertions})(check-sat)")), &["auto"], answer);
    }
}

/// The first line of the stored certificate's verdict, for a script with an objective.
#[track_caller]
fn optimum(body: &str, options: &[&str]) -> String {
    let place = TempDir::new().unwrap();
    let functions = "(declare-fun g (Int) Int)(declare-fun p (Int) Bool)";
    fs::write(place.path().join("p.smt2"), script(&format!("{functions}{body}(check-sat)"))).unwrap();
    let run = |arguments: &[&str]| {
        let done = Command::new(env!("CARGO_BIN_EXE_farkas")).current_dir(&place).args(arguments).output().unwrap();
        String::from_utf8([done.stdout, done.stderr].concat()).unwrap()
    };
    let output = run(&[&["solve", "p.smt2", "-o", "c"], options].concat());
    assert!(!output.contains("bug"), "{body}: {output}");
    run(&["check", "p.smt2", "c"]).lines().next().unwrap().to_owned()
}

#[test]
fn rational_optima_are_exact() {
    for (body, value) in [
        ("(assert (<= 0 x 500))(maximize (* x x))", "250000"),
        ("(minimize (- (* 3 x x) (* 2 x)))", "-1/3"),
        ("(minimize (+ (^ (+ x y (- 1)) 2) (^ (+ x (* 2 y) (- 3)) 2) (^ (+ x (* 3 y) (- 4)) 2)))", "1/6"),
        ("(assert (and (<= (+ (* 2 m) (* 3 n)) 1000) (>= m 0) (>= n 0)))(maximize (* m n))", "41666"),
        ("(assert (and (= (+ x (* 7 y)) 3) (>= x 0)))(maximize (* x y))", "9/28"),
        ("(assert (<= (+ (* x x) (* y y)) 25))(maximize (+ (* 3 x) (* 4 y)))", "25"),
        ("(assert (= (* x x) 2))(assert (<= y (* x x)))(maximize y)", "2"),
        ("(assert (and (<= 0 m 1000) (> (g m) 0)))(maximize m)", "1000"),
        ("(assert (and (<= (* 123457 x) 1000003) (> (f x) (f 0))))(maximize x)", "1000003/123457"),
        ("(assert (or (>= x 3) (<= x (- 2))))(minimize (* x x))", "4"),
        ("(assert (distinct x 1))(minimize (* x x))", "0"),
        ("(minimize (+ (^ (- m 1000.3) 2) (^ (- (* 2 n) m 0.5) 2)))", "17/50"),
    ] {
        assert_eq!(optimum(body, &[]), format!("valid optimal {value}"), "{body}");
    }
    assert_eq!(optimum("(assert (< x x))(minimize (* x x))", &[]), "valid infeasible");
}

#[test]
fn a_convex_objective_in_many_variables_needs_only_its_squares() {
    // The nearest point to (1, ..., 30) whose coordinates do not ascend is the one with their mean, 31/2, in each.
    let squares: Vec<String> = (1..=30).map(|i| format!("(x{i} - {i})^2")).collect();
    let order: String = (1..30).map(|i| format!(";x{i} >= x{}", i + 1)).collect();
    expect(&format!("minimize {}{order}", squares.join(" + ")), &["auto"], "optimal 4495/2\n");
}

#[test]
fn an_optimum_that_no_fraction_reaches_gets_bounds() {
    for (body, limit) in [
        ("(assert (<= (+ (* x x) (* y y)) 1))(maximize (+ x y))", 2_f64.sqrt()),
        ("(assert (= (* x x) 2))(minimize x)", -2_f64.sqrt()),
        ("(assert (> x 1))(minimize (* x x))", 1.0),
    ] {
        let verdict = optimum(body, &["--gap", "1e-9"]);
        let number =
            |text: &str| text.split('/').map(|part| part.parse::<f64>().unwrap()).reduce(|a, b| a / b).unwrap();
        let ends: Vec<f64> = verdict.strip_prefix("valid bounds ").expect(&verdict).split(' ').map(number).collect();
        assert!(ends.iter().all(|end| (end - limit).abs() < 2e-9), "{body}: {verdict}");
    }
    let output = solve("maximize x; x^2 <= 2", &[]);
    assert!(output.starts_with("unknown\nbounds ") && output.contains("--gap"), "{output}");
}

#[test]
fn an_unbounded_objective_gets_a_curve() {
    for body in [
        "(maximize (* x x))",
        "(assert (>= y (* x x)))(maximize x)",
        "(assert (= n (* m m m)))(minimize n)",
        "(minimize (+ (* x x) m))",
        "(assert (> (g m) 0))(maximize m)",
        "(assert (and (p m) (not (p n)) (< (g m) (g n)) (= (mod n 7) 3) (< m n)))(maximize m)",
        "(assert (> (g 0) (g 1)))(maximize (g 1))",
    ] {
        assert_eq!(optimum(body, &[]), "valid unbounded", "{body}");
    }
    assert!(solve("maximize x^2", &[]).contains("\ncurve x = "));
}

#[test]
fn divisibility() {
    for (assertions, answer) in [
        ("(> d 0) (distinct (mod (* m d) d) 0)", "unsat"),
        ("(< d 0) (distinct (mod (* m d) d) 0)", "unsat"),
        ("(> d 0) (= (mod n d) 0) (= m (* 3 n)) (distinct (mod m d) 0)", "unsat"),
        ("(> d 0) (= (mod m d) 0) (= (mod n d) 0) (distinct (mod (+ m n) d) 0)", "unsat"),
        ("(> d 0) (distinct (mod (+ m (* n d)) d) (mod m d))", "unsat"),
        ("(>= d 0) (distinct (mod (* m (+ d 1)) (+ d 1)) 0)", "unsat"),
        ("(> d 0) (> m 0) (= (mod m d) 0) (= (mod n m) 0) (distinct (mod n d) 0)", "unsat"),
        ("(> d 1) (= (* d m) (+ (* d n) 1))", "unsat"),
        ("(= (mod (* m (+ m 1)) 2) 1)", "unsat"),
        ("(distinct (mod (- (* m m m) m) 6) 0)", "unsat"),
        ("(= (+ (* m m) (* n n)) (+ (* 4 d) 3))", "unsat"),
        ("(distinct (mod (* (mod m 1000) (mod n 1000)) 1000) (mod (* m n) 1000))", "unsat"),
        ("(> d 1) (= (mod (* m n) d) 0) (distinct (mod m d) 0) (distinct (mod n d) 0)", "sat"),
        ("(distinct (mod (* m d) d) 0)", "sat"),
    ] {
        let body = format!("(declare-const d Int)(assert (and {assertions}))(check-sat)");
        let output = solve(&script(&body), &["--timeout", "60"]);
        assert!(output.starts_with(answer), "{assertions}: {output}");
    }
}

#[test]
fn irrational_values_are_printed_as_roots_with_a_decimal() {
    let expected = "sat\nx = (root-obj (+ (* 2 (^ x 4)) (* (- 4) (^ x 2)) 1) 2) ~ -0.5411961001?\n";
    assert_eq!(solve("2x^4 - 4x^2 + 1 = 0; -1 < x < 0", &[]), expected);
    let output = solve(&script("(assert (= (* x x x) (* 2 x)))(assert (> x 0))(check-sat)(get-model)"), &[]);
    assert!(output.contains("(define-fun x () Real (root-obj (+ (^ x 2) (- 2)) 2)) ; 1.4142135623?\n"), "{output}");
}

#[test]
fn three_irrational_values_of_high_degree() {
    expect("x^2 + y^2 + z^2 = 7; x^3 + y*z = 2; x*y + z^3 - y = 1", &["cad"], "sat");
}

#[test]
fn limits_are_named() {
    assert!(solve("x^1001 > 0", &[]).contains("past the limit of 1000 as the degree of a polynomial"));
    expect(
        "(a + b + c + d + e + f + 1)^200 = 3",
        &["auto", "cad"],
        "unknown\nnote: past the limit of 100000 monomials",
    );
    let unchecked = solve("x^2 + y^2 < 1; x*y > 1", &["--method", "cad", "--limit", "work=5"]);
    assert!(unchecked.starts_with("unknown") && unchecked.contains("past the limit of 5 operations"), "{unchecked}");
    assert!(solve("int x, y, z; x^3 + y^3 + z^3 = 33", &["--timeout", "0.2"]).starts_with("unknown"));
}
