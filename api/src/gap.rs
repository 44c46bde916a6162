//! When two proved bounds count as the optimum.

use farkas_check::{Answer, Report};
use farkas_problem::Rational;

/// The value of `--gap` or `--tolerance`.
pub fn parse_size(text: &str) -> Result<Rational, String> {
    let number = Rational::parse_fraction(text).or_else(|_| Rational::parse_decimal(text))?;
    if number.is_negative() { Err("a gap or a tolerance cannot be negative".into()) } else { Ok(number) }
}

/// Whether the other number is within `gap * max(1, |value|)` of the value.
pub(crate) fn is_near(value: &Rational, other: &Rational, gap: &Rational) -> bool {
    (value - other).abs() <= gap * &value.abs().max(Rational::ONE)
}

/// Like [`Report::expecting`]. Under a gap, `optimal V` also stands for bounds that are that close to each other and to V.
pub fn expecting(report: Report, expected: Option<&str>, gap: Option<&Rational>) -> Report {
    if let Some((expected, gap)) = expected.zip(gap)
        && [1, report.answers().len()].contains(&expected.split(',').count())
    {
        let pairs = expected.split(',').cycle().zip(report.answers());
        let met =
            pairs.map(|(claim, answer)| if meets(answer, claim, gap) { answer.to_string() } else { claim.into() });
        let judged = report.clone().expecting(Some(&met.collect::<Vec<String>>().join(",")));
        if judged.exit_code() == 0 {
            return judged;
        }
    }
    report.expecting(expected)
}

fn meets(answer: &Answer, claim: &str, gap: &Rational) -> bool {
    let (lower, upper) = match answer {
        Answer::Optimal(value) => (value, value),
        Answer::Bounds(Some(lower), Some(upper)) => (lower, upper),
        _ => return false,
    };
    let mut words = claim.split_whitespace();
    let is_optimal = words.next().is_some_and(|word| word.eq_ignore_ascii_case("optimal"));
    let stated = words.next().map(|word| Rational::parse_fraction(word).or_else(|_| Rational::parse_decimal(word)));
    // A report does not say which of its bounds is reached, so either may be the value.
    let fits = |(value, other): (&Rational, &Rational)| {
        is_near(value, other, gap)
            && stated.iter().all(|stated| stated.as_ref().is_ok_and(|stated| is_near(value, stated, gap)))
    };
    is_optimal && [(lower, upper), (upper, lower)].into_iter().any(fits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_meet_a_value_only_if_all_three_are_close() {
        let bounds = |lower: i64, upper: Option<i64>| Answer::Bounds(Some(lower.into()), upper.map(Rational::from));
        for (answer, claim, expected) in [
            (bounds(1000, Some(1001)), "optimal", true),
            (bounds(1000, Some(1001)), "OPTIMAL 1000.5", true),
            (bounds(-1001, Some(-1000)), "optimal -2001/2", true),
            (bounds(1000, Some(1001)), "optimal 1003", false),
            (bounds(1000, Some(1002)), "optimal 1001", false),
            (bounds(1000, None), "optimal", false),
            (bounds(1000, Some(1001)), "sat", false),
            (Answer::Optimal(Rational::ZERO), "optimal 0.001", true),
            (Answer::Optimal(Rational::ZERO), "optimal 0.0011", false),
        ] {
            assert_eq!(meets(&answer, claim, &Rational::parse_decimal("1e-3").unwrap()), expected, "{answer}: {claim}");
        }
    }
}
