//! Interval arithmetic against worked examples, and against its values at points.

use farkas_problem::Rational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::interval::{End, Interval};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() }
}

fn interval(text: &str) -> Interval {
    let (lower, upper) = text[1..text.len() - 1].split_once(", ").unwrap();
    let end = |value, open| Rational::parse_fraction(value).ok().map(|value| End { value, open });
    Interval { lower: end(lower, text.starts_with('(')), upper: end(upper, text.ends_with(')')) }
}

fn shown(pieces: Vec<Interval>) -> String {
    pieces.iter().map(Interval::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn quotients_are_exact() {
    for (a, b, expected) in [
        ("[4, 5]", "(-inf, -2]", "[-5/2, 0)"),
        ("[1, 2]", "[-1, 4]", "[1/4, inf) (-inf, -1]"),
        ("[1, 2]", "[0, 0]", ""),
        ("(0, 2]", "[0, 1]", "(0, inf)"),
        ("[0, 2]", "[0, 1]", "(-inf, inf)"),
    ] {
        assert_eq!(shown(interval(a).divided_by(&interval(b))), expected);
    }
}

#[test]
fn products_and_powers_keep_open_ends() {
    assert_eq!(interval("(0, 1]").times(&interval("[2, inf)")).to_string(), "(0, inf)");
    assert_eq!(interval("[0, 0]").times(&interval("(-inf, inf)")).to_string(), "[0, 0]");
    assert_eq!(interval("[-3, 4)").times(&interval("[5, 6]")).to_string(), "[-18, 24)");
    assert_eq!(interval("(-3, 2]").pow(2).to_string(), "[0, 9)");
    assert_eq!(shown(interval("(1/4, 9]").roots(2)), "[-3, -1/2) (1/2, 3]");
}

/// An interval, and a number in it.
fn around() -> impl Strategy<Value = (Interval, Rational)> {
    let reach = || prop::option::weighted(0.8, (0..4_i64, any::<bool>()));
    (-3..=3_i64, reach(), reach()).prop_map(|(x, down, up)| {
        let end = |(by, open): (i64, bool), side: i64| End { value: (x + side * by).into(), open: open && by > 0 };
        (Interval { lower: down.map(|down| end(down, -1)), upper: up.map(|up| end(up, 1)) }, x.into())
    })
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn no_operation_loses_a_point((a, x) in around(), (b, y) in around(), k in 2..5_u32) {
        let (product, power) = (a.times(&b), a.pow(k));
        prop_assert!(a.plus(&b).contains(&(&x + &y)) && product.contains(&(&x * &y)) && a.contains(&a.simplest()));
        prop_assert!(product.divided_by(&b).iter().any(|piece| piece.contains(&x)));
        prop_assert!(power.roots(k).iter().any(|piece| piece.contains(&x)));
    }
}
