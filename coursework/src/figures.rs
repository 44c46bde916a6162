//! What the figures of a line stand for: themselves, or if they are rounded, every number that rounds to them.

use farkas_problem::{Int, Rational};

/// The size of each figure in a text, with half a unit of its last digit.
#[derive(Default)]
pub struct Figures(Vec<[Rational; 2]>);

impl Figures {
    /// A fraction such as `1/3` is always exact, and the digits of a name are no figure.
    pub fn rounded(text: &str) -> Figures {
        let words = text.split(|c: char| !c.is_alphanumeric() && !"./_".contains(c));
        let figure = |word: &str| {
            let digits = word.split(char::is_alphabetic).next()?.trim_end_matches('.');
            let places = digits.split_once('.').map_or(0, |parts| parts.1.len());
            let value = Rational::parse_decimal(digits).ok()?;
            Some([value, Rational::new(Int::ONE, Int::from(2) * Int::from(10).pow(places.try_into().ok()?))])
        };
        Figures(words.filter_map(figure).collect())
    }

    /// The least and the greatest number that a stated one may stand for.
    pub fn ends(&self, stated: &Rational) -> [Rational; 2] {
        let doubt =
            self.0.iter().filter(|own| own[0] == stated.abs()).map(|own| own[1].clone()).min().unwrap_or_default();
        [stated - &doubt, stated + doubt]
    }

    pub fn fits(&self, stated: &Rational, exact: &Rational) -> bool {
        let [low, high] = self.ends(stated);
        low <= *exact && *exact <= high
    }
}

/// Whether a comma between digits could separate thousands: in `18,000`, or in `1,500, 2`. In `(1,500)` it parts two
/// coordinates.
pub fn has_thousands(text: &str) -> bool {
    let afters = || {
        text.match_indices(',')
            .filter(|own| text[..own.0].ends_with(|c: char| c.is_ascii_digit()))
            .map(|own| &text[own.0 + 1..])
    };
    let is_group = |after: &&str| after.bytes().take_while(u8::is_ascii_digit).count() == 3;
    let is_spaced = afters().any(|after| after.starts_with(' '));
    afters().filter(is_group).any(|after| is_spaced || after.starts_with('0'))
}
