//! A cut in exact arithmetic, with the argument that becomes its fact if the cut is taken.

use farkas_problem::{Accumulator, Int, Rational};

use super::point::Point;
use crate::base::Spent;
use crate::base::numbers::float::approximate_ratio;
use crate::searches::branch_and_cut::domain::{Bound, Domain, NOW};
use crate::theories::program::log::{Cases, Conclusion, Fact, Inequality};

/// A cut with longer coefficients is weakened to have them this long.
const COEFFICIENT_BITS: u64 = 24;

pub type Row = Vec<(u32, Int)>;
/// Rows with their multipliers.
pub type Multiples = Vec<(u32, Int)>;

/// `row <= bound`.
pub struct Cut {
    pub row: Row,
    pub bound: Rational,
    pub argument: Argument,
}

pub enum Argument {
    Splits(Splits),
    /// Each of these bounds on binary columns gives the cut by propagation, and so do their negations together.
    Probing(Vec<Bound>),
}

/// As [`Cases`], over columns and rows.
#[derive(Default)]
pub struct Splits {
    pub splits: Vec<(Row, Rational)>,
    /// For each case, the multipliers of rows, positive for the upper side, and those of the splits.
    pub sums: Vec<(Multiples, Vec<Rational>)>,
    /// The columns' bounds that pay for the rest.
    pub bounds: Vec<(usize, bool)>,
    /// What the sums are multiplied by, to give the cut.
    pub scale: Rational,
}

/// Room for exact sums of rows.
pub struct Adder {
    sums: Vec<Accumulator>,
    touched: Vec<bool>,
    pub work: usize,
}

impl Adder {
    pub fn new(width: usize) -> Adder {
        Adder { sums: vec![Accumulator::default(); width], touched: vec![false; width], work: 0 }
    }

    /// A weighted sum of columns and rows, written over the columns.
    pub fn expand(&mut self, domain: &Domain, parts: &[(usize, Int)]) -> Row {
        let mut columns = Vec::new();
        for (variable, factor) in parts.iter().filter(|part| !part.1.is_zero()) {
            let own = [(*variable as u32, Int::ONE)];
            let entries = variable.checked_sub(self.sums.len()).map_or(&own[..], |row| &domain.rows.exact[row]);
            self.work += 5 * entries.len();
            for (column, value) in entries {
                self.sums[*column as usize].add_product(factor, value);
                if !std::mem::replace(&mut self.touched[*column as usize], true) {
                    columns.push(*column);
                }
            }
        }
        columns.sort_unstable();
        self.work += 500 + 100 * columns.len();
        columns.iter().for_each(|&column| self.touched[column as usize] = false);
        let entries = columns.into_iter().map(|column| (column, self.sums[column as usize].take()));
        entries.filter(|entry| !entry.1.is_zero()).collect()
    }
}

impl Cut {
    /// Divides `row <= rhs` so that its coefficients are short integers. Where that takes rounding, a bound pays for it.
    pub fn shortened(row: Row, rhs: Rational, mut splits: Splits, point: &Point) -> Option<Cut> {
        let common = row.iter().fold(Int::ZERO, |all, entry| if all.is_one() { all } else { all.gcd(&entry.1) });
        let bits = row.iter().map(|entry| entry.1.bits()).max()?;
        let divisor = if bits - common.bits() <= COEFFICIENT_BITS {
            common
        } else {
            Int::from(2).pow((bits - COEFFICIENT_BITS) as u32)
        };
        let (mut short, mut payments) = (Row::new(), vec![(Rational::ONE, rhs)]);
        for (column, value) in row {
            let (variable, size) = (column as usize, approximate_ratio(&value, &divisor).abs());
            let [lower, upper] = point.bounds[variable];
            let is_noise = || size < 16.0 && size * (upper - lower) < 16.0 && !(&value % &divisor).is_zero();
            let rounded = match point.nearer_is_upper(variable) {
                _ if lower == upper || is_noise() => Int::ZERO,
                true => -(-&value).div_floor(&divisor),
                false => value.div_floor(&divisor),
            };
            let change = &rounded * &divisor - value;
            if !change.is_zero() {
                splits.bounds.push((variable, change.is_positive()));
                payments.push((point.exact_bound(variable, change.is_positive())?, change.into()));
            }
            short.extend((!rounded.is_zero()).then_some((column, rounded)));
        }
        let divisor = Rational::from(divisor);
        let bound = match Rational::dot(payments.iter().map(|(a, b)| (a, b))) / &divisor {
            rhs if short.iter().all(|entry| point.is_integral(entry.0 as usize)) => rhs.floor().into(),
            rhs if rhs.denominator().bits() > 20 => Rational::new((rhs * Rational::from(1024)).ceil(), 1024.into()),
            rhs => rhs,
        };
        splits.scale = &splits.scale / divisor;
        (!short.is_empty() && bound.bits() < 200).then_some(Cut {
            row: short,
            bound,
            argument: Argument::Splits(splits),
        })
    }

    /// Proves the cut, and returns its row in the domain. One from probing can be proved only at the root.
    pub fn add_to(self, domain: &mut Domain) -> Spent<Option<u32>> {
        let inequality = Inequality { row: domain.model.named(&self.row), upper: true, bound: self.bound.clone() };
        let fact = match self.argument {
            Argument::Splits(splits) => {
                let integral = self.row.iter().all(|entry| domain.integer[entry.0 as usize]);
                Some(by_splits(splits, Conclusion::row(inequality, integral), self.row.len(), domain)?)
            }
            Argument::Probing(cases) => by_probing(&cases, &self.row, inequality, domain)?,
        };
        Ok(fact.map(|fact| domain.add_cut(&self.row, self.bound, fact)))
    }
}

fn by_splits(
    Splits { splits, sums, bounds, scale }: Splits,
    conclusion: Conclusion,
    length: usize,
    domain: &mut Domain,
) -> Spent<Fact> {
    let bounds = domain.bound_facts(bounds.into_iter(), domain.trail.root)?;
    let splits =
        splits.into_iter().map(|(row, bound)| Inequality { row: domain.model.named(&row), upper: true, bound });
    let sum = |(rows, own): (Vec<(u32, Int)>, Vec<Rational>)| {
        domain.log.grow(30 * (rows.len() + length));
        let part = |(row, multiplier): (u32, Int)| {
            let fact = domain.rows.facts[row as usize][usize::from(multiplier.is_positive())].clone();
            (Rational::from(multiplier.abs()) * &scale, fact.expect("a cut uses the sides that its rows have"))
        };
        (rows.into_iter().map(part).collect(), own.into_iter().map(|multiplier| multiplier * &scale).collect())
    };
    Ok(domain.log.cases(Cases {
        splits: splits.collect(),
        sums: sums.into_iter().map(sum).collect(),
        bounds,
        conclusion,
    }))
}

/// The row, if the bounds in force give it.
fn by_bounds(row: &Row, inequality: &Inequality, domain: &mut Domain) -> Spent<Option<Fact>> {
    let sides = || row.iter().map(|(column, value)| (*column as usize, value.is_positive()));
    let terms = sides()
        .zip(row)
        .map(|((at, upper), entry)| Some(domain.exact_bound(at, upper, NOW)? * Rational::from(entry.1.clone())));
    if terms
        .into_iter()
        .try_fold(Rational::ZERO, |sum, term| Some(sum + term?))
        .is_none_or(|most| most > inequality.bound)
    {
        return Ok(None);
    }
    let bounds = domain.bound_facts(sides(), NOW)?;
    Ok(Some(domain.log.plain_sum(Vec::new(), bounds, Conclusion::row(inequality.clone(), false))))
}

/// Under one case, the others of a clique are false. Propagation may see that only from their side.
fn exclude_others(cases: &[Bound], own: Bound, domain: &mut Domain) -> Spent<bool> {
    for &other in cases.iter().filter(|&&other| other != own) {
        if !domain.trail.holds(other.negated()) {
            let mark = domain.trail.mark();
            let fact = domain.probe(other)?.map(|conflict| domain.explain(&conflict)).transpose()?;
            domain.undo(mark);
            if fact.is_none_or(|fact| domain.replay(domain.deny(other, fact)).is_err()) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn by_probing(cases: &[Bound], row: &Row, inequality: Inequality, domain: &mut Domain) -> Spent<Option<Fact>> {
    let (root, mut units) = (domain.trail.mark(), Vec::new());
    for &case in cases {
        let fact = match domain.probe(case)? {
            Some(conflict) => Some(domain.explain(&conflict)?),
            None if exclude_others(cases, case, domain)? => by_bounds(row, &inequality, domain)?,
            None => None,
        };
        domain.undo(root);
        let Some(fact) = fact else { return Ok(None) };
        units.push((!domain.literal(case), fact));
    }
    let none = cases.iter().all(|case| domain.decide(case.negated()).is_ok());
    let last = if none { by_bounds(row, &inequality, domain)? } else { None };
    domain.undo(root);
    Ok(last.map(|last| domain.log.resolve(units, last, Conclusion::row(inequality, false))))
}
