//! The reader of `.ineq`: what a text means, and what is refused where.

use farkas_problem::Format::Ineq;
use farkas_problem::{Problem, Reading, Sort, Source};

/// The objective, the assertions, and the variables that are not real.
fn shown(problem: &Problem) -> String {
    let terms = &problem.terms;
    let sense = |maximize| if maximize { "max" } else { "min" };
    let goals =
        problem.queries[0].objectives.iter().map(|own| format!("{} {}", sense(own.maximize), terms.show(own.term)));
    let sorts = terms.symbols().map(|symbol| (terms.signature(symbol).result, terms.name(symbol)));
    let sorts = sorts.filter(|own| own.0 != Sort::Real).map(|(sort, name)| format!("{} {name}", terms.sort_name(sort)));
    let assertions = problem.assertions.iter().map(|assertion| terms.show_clause(&assertion.clause));
    goals.chain(assertions).chain(sorts).collect::<Vec<_>>().join("; ")
}

fn meaning(text: &str) -> String {
    shown(&Ineq.read(text).unwrap_or_else(|error| panic!("{text}: {error}")))
}

/// Each text is read as the plain one beside it.
#[track_caller]
fn reads(table: &[(impl AsRef<str>, impl AsRef<str>)]) {
    let sorted = |text: &str| match Ineq.read(text) {
        Ok(problem) => shown(&problem).split("; ").map(str::to_owned).collect(),
        Err(error) => std::collections::BTreeSet::from([format!("{text}: {error}")]),
    };
    let pairs = table.iter().map(|(text, plain)| (text.as_ref(), sorted(text.as_ref()), sorted(plain.as_ref())));
    let surprises: Vec<_> = pairs.filter(|own| own.1 != own.2).map(|own| format!("{own:?}")).collect();
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}

#[track_caller]
fn refuses(table: &[(&str, &str)]) {
    let said =
        |text| Ineq.read(text).map_or_else(|error| error.to_string(), |problem| format!("read as {}", shown(&problem)));
    let surprises = table.iter().filter(|(text, cause)| Ineq.read(text).is_ok() || !said(text).contains(cause));
    let surprises: Vec<String> = surprises.map(|(text, _)| format!("{text:?}: {}", said(text))).collect();
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}

#[test]
fn it_reads_as_on_paper() {
    for (text, expected) in [
        ("1 <= 3x - 3y <= 2", "3 x - 3 y >= 1; 3 x - 3 y <= 2"),
        ("1/2 x + 0.25 z != 2(y - 1)", "1/2 x + 1/4 z != 2 (y - 1)"),
        ("x^2*y > 3 or not x = y", "(x*x*y > 3 or x != y)"),
        ("−x₁² ≤ 2·y ∨ ¬(y ⩾ ½) ∧ y ≠ 3×2", "(-x1*x1 <= 2 y or (y < 1/2 and y != 6))"),
        ("x - (y - 1) - -2 = 1e2 # note", "x - (y - 1) + 2 = 100"),
        ("2^3 x = -2^2", "8 x = -4"),
        ("x, y >= 0", "x >= 0; y >= 0"),
        ("s.t. x >= 0, 1 <= y <= 2, y, z != 3,", "x >= 0; y >= 1; y <= 2; y != 3; z != 3"),
        ("x, y ∈ [1,3)", "x >= 1; x < 3; y >= 1; y < 3"),
        ("x + 1 ∈ (−∞, -1/2] or not 2y ∈ (0.5, inf)", "x + 1 <= -1/2 or 2 y <= 1/2"),
        ("𝑥 + 2𝒚 + ℎ + 𝑍 <= x + y + h + Z", "x + 2 y + h + Z <= x + y + h + Z"),
        ("x >= 0\u{b}y >= 0 # c\u{2028}x <= 1", "x >= 0; y >= 0; x <= 1"),
        ("1 <= (1/2) x - 3 y <= 2", "1/2 x - 3 y >= 1; 1/2 x - 3 y <= 2"),
        ("real xy\nSubject to xy > x y", "xy > x*y"),
    ] {
        assert_eq!(meaning(text).trim_matches(['(', ')']), expected.trim_matches(['(', ')']));
    }
    let problem = Ineq.read("MAX: x\nx <= y\nwide: 0 < y < 2\ny != 1\nINT y").unwrap();
    assert_eq!(
        (0..4).map(|index| problem.describe(index)).collect::<Vec<_>>(),
        ["c1 (line 2)", "wide, part 1 (line 3)", "wide, part 2 (line 3)", "c3 (line 4)"]
    );
    assert!(problem.queries[0].objectives[0].maximize);
    assert_eq!(problem.terms.signature(problem.terms.find_symbol("y").unwrap()).result, Sort::Int);
}

#[test]
fn it_takes_declarations_and_objectives_as_slides_write_them() {
    let problem = Ineq.read("max z = 3x + y + w\nS.T. x + y + w <= 4\nx, y integer\nw ∈ ℤ\nv ∈ R\nv = x").unwrap();
    let sort = |name| problem.terms.find_symbol(name).map(|symbol| problem.terms.signature(symbol).result);
    assert_eq!(
        ["x", "y", "w", "v", "z"].map(sort),
        [Some(Sort::Int), Some(Sort::Int), Some(Sort::Int), Some(Sort::Real), None]
    );
    assert_eq!(problem.terms.show(problem.queries[0].objectives[0].term), "3 x + y + w");
    assert_eq!(meaning("max: z = 3"), "z = 3");
    assert!(Ineq.read("xy > 1\nx < 1").unwrap().notes[0].contains("`xy` is read as one variable"));
    assert!(Ineq.read("real xy\nxy > 1\nx < 1").unwrap().notes.is_empty());
}

#[test]
fn it_refuses_what_could_mean_two_things() {
    refuses(&[
        ("x + y <= 1\nxy >= 2", ":2:1: `xy` could be one variable or a product"),
        ("0,5 x <= 1", ":1:2: this comma could be a decimal comma"),
        ("2e1 + e1 <= 1", "a power of ten or a multiple"),
        ("x/2y <= 1", "above or below"),
        ("x^2^3 <= 1", "two ways"),
        ("sin(x) <= 1", "no functions"),
        ("x != y != z", "chain of `!=`"),
        ("x => 1", "implication"),
        ("x <= inf", "infinity"),
        ("1 000 <= x", "an operator before this number"),
        ("0 <= x, y <= 1", "could list variables"),
        ("0 <= x^2, y^2 <= 1", "could list variables"),
        ("x = 1, 2", "expected a comparison"),
        ("p → q → r", "two ways"),
        ("x₁ + x_1 <= 1", "could be one variable"),
        ("maximize z = x\nz <= 1", "names the objective"),
        ("x ∈ [1,5, 2]", "an interval between numbers"),
        ("x ∈ [inf, 2]", "an interval between numbers"),
        ("x ∈ ℤ⁺", "has no meaning"),
        ("x ∈ Z^+", "may or may not hold 0"),
        ("x ∈ {1, 2}", "an interval such as"),
        ("x >= 0 or x ∈ ℤ", "which variables are meant"),
        ("0 <= x ∈ [1, 2]", "not a comparison"),
        ("x ∈ [1, 2] + 1", "not a comparison"),
        ("x / y <= 1", "divisor"),
        ("x^0.5 <= 1", "exponent"),
        ("(x <= 1", ":1:1: this `(` is never closed"),
        ("x <= 1)", "closes nothing"),
        ("(x <= 1) + 2 = 3", "not a comparison"),
        ("x + 1", "expected a comparison"),
        ("x <=", "after this"),
        ("c2: x <= 1\nx >= 0", "both called `c2`"),
        ("min x\nmax x", "second objective"),
        ("int x y", "commas"),
        ("int x\nreal x", "both"),
        ("# nothing", "no constraint"),
        ("x >= 0 + integer", "a word for a type"),
        ("x <= 3 kg", "a unit or a remark"),
        ("x >= 0 y >= 0\ny <= 1", "start another constraint"),
        ("0 <= x\ty <= 1", "start another constraint"),
        ("x <= 4 (2)", "a label or an index"),
        ("(2) x <= 4", "a label or an index"),
        ("x(1) <= 4", "a label or an index"),
        ("2. x <= 4", "a full stop only ends a line"),
        ("x <= 1_000", "has no `_`"),
        ("x^2/2y <= 1", "above or below"),
        (&"subject to ".repeat(100_000), "no constraint"),
    ]);
}

#[test]
fn a_program_may_be_laid_out_in_many_ways() {
    let plain = "maximize 3x + 2y\nx + y <= 4\n-x + y <= 1\nx >= 0\ny >= 0";
    let layouts = [
        "max 3x + 2y s.t. x + y <= 4, -x + y <= 1, x, y >= 0",
        "max: 3x + 2y; x + y <= 4; -x + y <= 1; x >= 0; y >= 0;",
        "max: z = 3x + 2y\nst -x + y <= 1\nx + y <= 4\nx, y >= 0.",
        "Maximize Z = 3x + 2y,\nsubject to\nx + y <= 4,\n-x + y <= 1\nand\nx >= 0, y >= 0.",
        "Maximize\nprofit: 3x + 2y\nSubject to:\nx + y\n<= 4\n-x +\ny <= 1\nwhere x, y are non-negative",
        "Max. f(x, y) = 3x + 2y, x + y <= 4, -x + y <= 1 such that all variables >= 0",
        "z = 3x + 2y -> max\ns. t.: x + y <= 4 and\n-x + y <= 1\nx, y ∈ ℝ₊",
        r"$\max_{x,y} 3x+2y$ \text{s.t.} $x+y \leq 4,\; -x + y \le \frac{2}{2}, \quad x, y \geqslant 0$.",
        "\\[\\begin{array}{r@{}l} % two rows\n\\text{maximize} & 3x + 2y \\\\[2pt] \\mbox{subject to} & x &+& y \\le 4 \\tag{1} \\\\\n\
         & -x + y \\le 1 \\\\ & x,~y \\in \\mathbb{R}_{\\ge 0}\n\\end{array}\\]",
    ];
    reads(&layouts.map(|layout| (layout, plain)));
}

#[test]
fn signs_and_types_reach_the_variables_that_they_name() {
    let table = [
        ("x_j >= 0", "x_1, x_2, x_3 >= 0"),
        ("xⱼ ≥ 0 ∀ j", "x_1, x_2, x_3 >= 0"),
        ("xi >= 0 for all i.", "x_1, x_2, x_3 >= 0"),
        ("x >= 0", "x_1, x_2, x_3 >= 0"),
        ("x_t >= 0", "x_1, x_2, x_3 >= 0"),
        ("All x_j >= 0 (j = 1,...,n)", "x_1, x_2, x_3 >= 0"),
        ("x_j >= 0, j = 1,2", "x_1, x_2 >= 0"),
        ("x_j >= 0 for j ∈ {1, 3}; x_2 urs", "x_1, x_3 >= 0"),
        ("0 <= x_j <= 5, j = 2..3", "0 <= x_2 <= 5\n0 <= x_3 <= 5"),
        ("x_j >= 0 (1 ≤ j ≤ 2)", "x_1, x_2 >= 0"),
        ("x_1, x_2, …, x_n >= 0", "x_1, x_2, x_3 >= 0"),
        (r"x_{2}, \dots, x_{3} \ge 0", "x_2, x_3 >= 0"),
        ("x_1, x_2 >= 0, x_3 unrestricted in sign", "x_1, x_2 >= 0"),
        ("x_1, x_2 >= 0 and integer", "x_1, x_2 >= 0\nint x_1, x_2"),
        ("x_1, x_2 >= 0, integer", "x_1, x_2 >= 0\nint x_1, x_2"),
        ("x_1 >= 0 and integer, x_2 >= 0", "x_1, x_2 >= 0\nint x_1"),
        ("x_1, x_2 >= 0 and x_2 ∈ ℤ", "x_1, x_2 >= 0\nint x_2"),
        ("x_1 and x_2 are nonnegative integers", "x_1, x_2 >= 0\nint x_1, x_2"),
        ("x_1 ∈ ℕ, x_2 in Z", "x_1 >= 0\nint x_1, x_2"),
        (r"x \in \mathbb{Z}_{+}^{3}", "x_1, x_2, x_3 >= 0\nint x_1, x_2, x_3"),
        ("x_1 ∈ {0, 1}; x_2 binary; x_3 = 0 or 1", "x_1, x_2, x_3 ∈ [0, 1]\nint x_1, x_2, x_3"),
        ("x_j is binary, for j = 1, 2.", "x_1, x_2 ∈ [0, 1]\nint x_1, x_2"),
        ("bin x_1", "x_1 ∈ [0, 1]\nint x_1"),
        ("x_1 ∈ [0; 2); x_2 ∈ ]1; 3[", "0 <= x_1 < 2\n1 < x_2 < 3"),
    ];
    let whole = |last: &str| format!("max x_1 + x_2 + x_3\n{last}");
    reads(&table.map(|(text, plain)| (whole(text), whole(plain))));
    let sum = "x11 + x12 + x21 + x22 <= 1";
    reads(&[
        (format!("{sum}\nx_ij >= 0"), format!("{sum}\nx11, x12, x21, x22 >= 0")),
        (format!("{sum}\nx_{{ij}} >= 0 (i = 2; j = 1, 2)"), format!("{sum}\nx21, x22 >= 0")),
        ("xA + xB <= 1\nx_i >= 0".into(), "xA + xB <= 1\nxA, xB >= 0".into()),
    ]);
    assert!(Ineq.read(&whole("x_j >= 0")).unwrap().notes[0].ends_with("`x_j` stands for each of x_1, x_2, x_3"));
}

#[test]
fn a_name_that_is_computed_with_is_a_variable() {
    for text in [
        "natural + bin <= 1",
        "x + x1 + x2 <= 1; x >= 0",
        "x_m + x_l + x_s <= 1; x_m >= 0",
        "min + 1 <= max",
        "x_i + x_j <= 1",
    ] {
        assert_eq!(meaning(text), text);
    }
}

#[test]
fn propositions_are_names_that_only_meet_connectives() {
    assert_eq!(meaning("(a ∨ b) ∧ (a ∨ ¬b)\nb"), "(a or b); (a or not b); b; Bool a; Bool b");
    reads(&[
        ("(x = 1 ∨ p)\n∧ (x = 2 ∨ !p)", "x = 1 or p\nx = 2 or not p"),
        ("x <= 1\n∨ y <= 1 ∧ p", "x <= 1 or (y <= 1 and p)"),
        ("p ∨ q → x > 0 ∧ p", "not (p or q) or (x > 0 and p)"),
        ("x = 0 or 1 <= y", "(x = 0) or (1 <= y)"),
    ]);
    let mut problem = Ineq.read("p <-> q").unwrap();
    let [p, q] = ["p", "q"].map(|name| problem.terms.variable(name, Sort::Bool));
    assert_eq!(*problem.assertions[0].clause, [problem.terms.equal(p, q)]);
}

#[test]
fn a_printed_form_that_is_in_doubt_gets_a_message() {
    let table = [
        ("x1 >= 0, x2 >= 0 and integer", "which variables are meant"),
        ("x1 + x2 <= 4 and integer", "which variables are meant"),
        ("x1, x2 >= 0 and whole", "Bool"),
        ("Constraints", "expected a comparison"),
        ("x_j <= 10 y", "which variables `x_j` is"),
        ("x_i + x_j <= 1", "which variables `x_i` is"),
        ("x_j >= 0\nx2 free", "which variables `x_j` is"),
        ("x_j >= 0\n1 <= j <= 2", "which variables `x_j` is"),
        ("X_j >= 0", "which variables `X_j` is"),
        ("x_j >= 0, j = 1, 3, ..., 7", "a range such as"),
        ("x_j >= 0, j = 1, ..., p", "a range such as"),
        ("x_j >= 0 for odd j", "a range such as"),
        ("x_j >= 0, j = 1..3, j != 2", "a range such as"),
        ("x_j <= 2 j", "a range such as"),
        ("x1 >= 0 for all j", "a range such as"),
        ("x1 + ... + x3 <= 1", "write the rest out"),
        ("x1 <= 18,000", "separate thousands"),
        ("x1 <= 18.000", "separate thousands"),
        (r"x1 \le 18{,}000", "no meaning"),
        (r"x1 \le 2\frac{1}{2}", "cannot be read here"),
        (r"x_{j+1} \ge 0", "an index is made of"),
        (r"\sum_j x_j \le 1", r"`\sum` cannot be read"),
        (r"0 \le \begin{pmatrix} x1 \\ x2 \end{pmatrix} \le 1", "cannot be read here"),
        ("x1 <= 1 or x2 <= 1\nand x3 <= 1", "between lines"),
        ("x1 <= 1\nand x3 <= 1 or x2 <= 1", "between lines"),
        ("x1 <= 4 hours\nx2 <= 6 hours", "a unit or a remark"),
        ("x1 <= 3kg", "a unit or a remark"),
        ("x1 <= 40 h", "a unit or a remark"),
        ("z = x1 + x2 max", "a unit or a remark"),
        ("X1, X2 >= 0 and integer", "could be one variable"),
        ("х1 >= 0", "could be one variable"),
        ("x1 x2 x3 >= 0", "write a comma"),
        ("y + y2 <= 1", "a square"),
    ];
    let texts = table.map(|(text, _)| format!("max x1 + x2 + x3\n{text}"));
    refuses(&texts.iter().zip(table).map(|(text, own)| (&text[..], own.1)).collect::<Vec<_>>());
    refuses(&[("max -z = x + y", "none in the objective")]);
}

#[test]
fn the_literal_dialect_is_named_wherever_it_reads_a_file_otherwise() {
    let mut reading = Reading::default();
    reading.set("dialect", "ineq=literal").unwrap();
    let literal =
        |text: &str| Source::from_reader("p.ineq", text.as_bytes()).unwrap().with(reading.clone()).read().unwrap();
    for text in ["x1 + x2 <= 1\nx_j >= 0", "x1 + x2 <= 1\nint x", "max: z = x", "st - x <= 1"] {
        assert_eq!(Vec::from_iter(Ineq.read(text).unwrap().former), [("dialect", "ineq=literal".to_owned())]);
        assert_ne!(shown(&literal(text)), meaning(text));
    }
    for text in ["x1 + x_j <= 1", "x <= 1.500", "x <= 3kg", "x <= 1\nX >= 2"] {
        refuses(&[(text, "--dialect ineq=literal")]);
        assert!(literal(text).former.is_empty());
    }
    assert!(Ineq.read("max z = x\ns.t. c: x, y <= 1\nx integer").unwrap().former.is_empty());
}

#[test]
fn a_label_or_a_unit_is_never_silently_a_variable() {
    refuses(&["x <= 4 (labor)", "(a) x <= 3", "maximize 3x + 2y (profit)"].map(|text| (text, "could be a label")));
    refuses(&["x <= -3 kg", "x <= 1/2 kg", "x <= 3 km²", "x <= -3 m"].map(|text| (text, "could be a unit")));
    for text in ["x <= 3 y", "x <= 3 kg + y", "x = 2 k"] {
        assert_eq!(meaning(text), text);
    }
}
