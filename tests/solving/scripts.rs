//! Random SMT-LIB scripts and CNFs against brute force on small domains.

use proptest::prelude::*;
use proptest::sample::select;

use crate::{seeded, solve};

#[derive(Clone, Debug)]
enum Expr {
    Number(i64),
    Name(&'static str),
    Apply(&'static str, Vec<Expr>),
}
use Expr::{Apply, Name, Number};

const NAMES: [&str; 6] = ["x", "y", "p", "a", "b", "c"];

/// The integers lie in [-2, 2]. `f` is applied modulo 2 and gives 0 or 1, and three elements are enough for U.
const PRELUDE: &str = "(declare-sort U 0) (declare-const x Int) (declare-const y Int) (declare-const p Bool)
    (declare-const a U) (declare-const b U) (declare-const c U) (declare-fun f (Int) Int) (declare-fun g (U) Bool)
    (define-fun bit ((n Int)) Int (f (mod n 2))) (define-fun half ((n Int)) Int (to_int (/ n 2)))
    (define-fun even ((n Int)) Bool (is_int (/ n 2)))
    (assert (and (<= (- 2) x 2) (<= (- 2) y 2) (<= 0 (f 0) 1) (<= 0 (f 1) 1)))";

/// The values of the names, and the tables of `f` and `g` as bits.
type World = ([i64; 6], i64, i64);

impl Expr {
    fn text(&self) -> String {
        match self {
            Number(n) if *n < 0 => format!("(- {})", -n),
            Number(n) => n.to_string(),
            Name(name) => name.to_string(),
            Apply(op, args) => format!("({op} {})", args.iter().map(Expr::text).collect::<Vec<_>>().join(" ")),
        }
    }

    fn value(&self, world: &World) -> i64 {
        let (op, args) = match self {
            Number(n) => return *n,
            Name(name) => return world.0[NAMES.iter().position(|known| known == name).unwrap()],
            Apply(op, args) => (*op, args),
        };
        let arg = |place: usize| args[place].value(world);
        match op {
            "+" => arg(0) + arg(1),
            "-" => arg(0) - arg(1),
            "*" => arg(0) * arg(1),
            "div" => arg(0).div_euclid(arg(1)),
            "mod" => arg(0).rem_euclid(arg(1)),
            "abs" => arg(0).abs(),
            "half" => arg(0).div_euclid(2),
            "bit" => (world.1 >> arg(0).rem_euclid(2)) & 1,
            "g" => (world.2 >> arg(0)) & 1,
            "ite" => arg(if arg(0) == 1 { 1 } else { 2 }),
            "even" => (arg(0) % 2 == 0).into(),
            "not" => 1 - arg(0),
            "and" => arg(0) & arg(1),
            "or" => arg(0) | arg(1),
            "xor" => arg(0) ^ arg(1),
            "=>" | "<=" => (arg(0) <= arg(1)).into(),
            ">" => (arg(0) > arg(1)).into(),
            "=" => (arg(0) == arg(1)).into(),
            "distinct" => (arg(0) != arg(1) && arg(0) != arg(2) && arg(1) != arg(2)).into(),
            _ => unreachable!(),
        }
    }
}

type Maker = BoxedStrategy<Expr>;

fn apply(ops: &'static [&'static str], args: &[&Maker]) -> Maker {
    (select(ops), args.iter().map(|&arg| arg.clone()).collect::<Vec<Maker>>())
        .prop_map(|(op, args)| Apply(op, args))
        .boxed()
}

fn formula() -> Maker {
    let names = |names: &'static [&'static str]| select(names).prop_map(Name).boxed();
    let factor = select(&[-3, -2, 2, 3][..]).prop_map(Number).boxed();
    let mut number = prop_oneof![2 => names(&["x", "y"]), 1 => (-2..=3_i64).prop_map(Number)].boxed();
    let (mut element, mut truth) = (names(&["a", "b", "c"]), names(&["p"]));
    for _ in 0..4 {
        let (n, e, t) = (&number, &element, &truth);
        (number, element, truth) = (
            prop_oneof![
                n.clone(),
                apply(&["+", "-"], &[n, n]),
                apply(&["*", "div", "mod"], &[n, &factor]),
                apply(&["abs", "half", "bit"], &[n]),
                apply(&["ite"], &[t, n, n])
            ]
            .boxed(),
            prop_oneof![3 => e.clone(), 1 => apply(&["ite"], &[t, e, e])].boxed(),
            prop_oneof![
                4 => apply(&["<=", ">", "="], &[n, n]),
                3 => apply(&["and", "or", "xor", "=>", "="], &[t, t]),
                2 => apply(&["not"], &[t]),
                1 => prop_oneof![apply(&["even"], &[n]), apply(&["distinct"], &[n, n, n]), apply(&["ite"], &[t, t, t])],
                2 => prop_oneof![apply(&["="], &[e, e]), apply(&["g"], &[e]), apply(&["distinct"], &[e, e, e])],
            ]
            .boxed(),
        );
    }
    truth
}

fn worlds() -> Vec<World> {
    let digit = |code: i64, weight: i64, base: i64| code / weight % base;
    let world = |code| {
        (
            [
                digit(code, 1, 5) - 2,
                digit(code, 5, 5) - 2,
                digit(code, 25, 2),
                0,
                digit(code, 50, 2),
                digit(code, 100, 3),
            ],
            digit(code, 300, 4),
            code / 1200,
        )
    };
    (0..9600).map(world).collect()
}

fn word(satisfiable: bool) -> &'static str {
    if satisfiable { "sat" } else { "unsat" }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn scripts_agree_with_brute_force(formulas in prop::collection::vec((formula(), 0..3), 2..7), method in select(&["auto", "auto", "gomory"][..])) {
        let (mut script, mut worlds, mut expected) = (PRELUDE.to_owned(), worlds(), Vec::new());
        for (formula, manner) in &formulas {
            let text = formula.text();
            expected.push(word(worlds.iter().any(|world| formula.value(world) == 1)));
            script += &match manner {
                0 => format!("(push 1) (assert {text}) (check-sat) (pop 1)"),
                1 => format!("(check-sat-assuming ({text})) (assert {text})"),
                _ => format!("(assert {text}) (check-sat)"),
            };
            worlds.retain(|world| *manner == 0 || formula.value(world) == 1);
        }
        // The values of `f` are unbounded at first, and the box B is then too large for a textbook method.
        let solution = solve("random.smt2", &script, if script.contains("(bit ") { "auto" } else { method });
        prop_assert_eq!(&solution.claims(), &expected, "{}", script);
        let stored = farkas::Problem::parse("random.smt2", &script).unwrap().check(solution.certificate().as_bytes());
        prop_assert_eq!(stored.claims(), expected, "{}", stored);
    }

    #[test]
    fn objectives_under_boolean_structure_agree_with_brute_force(formula in formula()) {
        let script = format!("{PRELUDE} (assert {}) (maximize (+ x (abs y))) (minimize y) (check-sat)", formula.text());
        let best = worlds().iter().filter(|world| formula.value(world) == 1).map(|(values, ..)| (values[0] + values[1].abs(), -values[1])).max();
        let expected = best.map_or(vec!["infeasible".to_owned()], |(first, second)| vec![format!("optimal {first}"), format!("optimal {}", -second)]);
        prop_assert_eq!(solve("random.smt2", &script, "auto").claims(), expected, "{}", script);
    }

    #[test]
    fn cnfs_agree_with_brute_force(clauses in prop::collection::vec(prop::array::uniform3((1..=10_u32, any::<bool>())), 35..55)) {
        let line = |clause: &[(u32, bool); 3]| clause.map(|(var, holds)| format!("{}{var} ", if holds { "" } else { "-" })).concat() + "0\n";
        let text = format!("p cnf 10 {}\n{}", clauses.len(), clauses.iter().map(line).collect::<String>());
        let satisfies = |bits: u32| clauses.iter().all(|clause| clause.iter().any(|&(var, holds)| ((2 * bits) >> var & 1 == 1) == holds));
        prop_assert_eq!(solve("random.cnf", &text, "auto").claims(), [word((0..1024).any(satisfies))]);
    }
}

#[test]
fn particular_scripts() {
    let diamonds: String = (0..40)
        .map(|i| format!("(declare-const y{i} U) (declare-const z{i} U) (declare-const x{j} U) (assert (or (and (= x{i} y{i}) (= y{i} x{j})) (and (= x{i} z{i}) (= z{i} x{j}))))", j = i + 1))
        .collect();
    for (script, expected) in [
        ("(assert (distinct (div x 0) (div y 0))) (check-sat) (assert (<= x y x)) (check-sat)", "sat unsat"),
        ("(assert (= (/ r 0) (+ 1 (/ 2 0)) (mod x 0))) (check-sat) (assert (= r 2)) (check-sat)", "sat unsat"),
        (
            "(assert (or (= (* 2 x) (+ 1 (* 4 y))) (< 0 (- (* 3 x) (* 3 y)) 3) (and (= r x) (< 0 (- r y) 1)))) (check-sat)",
            "unsat",
        ),
        (
            "(declare-fun h (Bool U U U) U) (assert (distinct (h (< x y) x0 x0 x0) (h (< y x) x0 x0 x0))) (check-sat) (assert (= x y)) (check-sat)",
            "sat unsat",
        ),
        (&format!("{diamonds} (assert (distinct x0 x40)) (check-sat)"), "unsat"),
    ] {
        let declarations = "(declare-sort U 0) (declare-const x0 U) (declare-const x Int) (declare-const y Int) (declare-const r Real)";
        assert_eq!(
            solve("case.smt2", &format!("{declarations} {script}"), "auto").claims().join(" "),
            expected,
            "{script}"
        );
    }
}

/// Enough conflicts for restarts and for the deletion of learned clauses.
#[test]
fn pigeons_do_not_fit() {
    assert_eq!(solve("pigeons.cnf", &pigeons(7), "auto").claims(), ["unsat"]);
}

fn pigeons(holes: usize) -> String {
    let var = |pigeon: usize, hole: usize| pigeon * holes + hole + 1;
    let placed =
        (0..=holes).map(|pigeon| (0..holes).map(|hole| format!("{} ", var(pigeon, hole))).collect::<String>() + "0\n");
    let pairs = (0..=holes).flat_map(|a| {
        (0..a).flat_map(move |b| (0..holes).map(move |hole| format!("-{} -{} 0\n", var(a, hole), var(b, hole))))
    });
    let clauses: Vec<String> = placed.chain(pairs).collect();
    format!("p cnf {} {}\n{}", var(holes, holes - 1), clauses.len(), clauses.concat())
}
