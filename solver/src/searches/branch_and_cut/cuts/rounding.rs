//! Choosing how to round a sum of rows: its divisor, and which integers are measured from their farther bound.
//!
//! One start is Marchand and Wolsey's, from the nearer bounds. The other is a cover, a set of integers that cannot all be
//! at their upper ends. Rounding from there gives a lifted knapsack cover and, with variable bounds in the sum, a flow cover.

use super::point::Point;

const DIVISORS: usize = 6;
/// A right-hand side nearer than this to an integer gives a weak or unstable cut.
const AWAY: f64 = 0.002;

/// An integer variable of the sum, as its distance from one of its bounds.
#[derive(Clone, Copy)]
struct Part {
    variable: usize,
    coefficient: f64,
    distance: f64,
    /// Infinite if it cannot be measured from the other bound.
    range: f64,
    norm: f64,
    complemented: bool,
}

/// The equation `sum of the parts = rhs`. Of the continuous parts, what matters is their value and their squared length,
/// for the negative and the positive coefficients.
#[derive(Clone, Default)]
pub struct Equation {
    integers: Vec<Part>,
    value: [f64; 2],
    length: [f64; 2],
    rhs: f64,
}

#[derive(Clone, Copy, Default)]
struct Rating {
    efficacy: f64,
    /// Negative if the negated equation states the cut more briefly.
    divisor: f64,
}

/// The divisor, the variables to complement, and about the efficacy of the cut.
pub type Rounding = (f64, Vec<usize>, f64);

impl Equation {
    /// The variables with these coefficients add up to zero. Each is measured from its nearer bound.
    pub fn new(terms: impl Iterator<Item = (usize, f64)>, point: &Point) -> Option<Equation> {
        let mut equation = Equation::default();
        for (variable, value) in terms {
            let ([lower, upper], from_upper) = (point.bounds[variable], point.nearer_is_upper(variable));
            let (coefficient, distance) = (if from_upper { -value } else { value }, point.distance_to_bound(variable));
            let (range, norm) =
                (if variable < point.width { upper - lower } else { f64::INFINITY }, point.norm(variable));
            equation.rhs -= value * if from_upper { upper } else { lower };
            if lower < upper && point.is_integral(variable) {
                equation.integers.push(Part { variable, coefficient, distance, range, norm, complemented: false });
            } else if lower < upper {
                equation.value[usize::from(coefficient > 0.0)] += coefficient * distance;
                equation.length[usize::from(coefficient > 0.0)] += (coefficient * norm).powi(2);
            }
        }
        (equation.rhs.is_finite() && equation.integers.iter().any(|part| part.distance > 1e-6)).then_some(equation)
    }

    fn rate(&self, divisor: f64, work: &mut usize) -> Rating {
        let floor = (self.rhs / divisor).floor();
        let below = self.rhs - floor * divisor;
        let above = divisor - below;
        if below.min(above) < AWAY * divisor || floor.abs() > 1e9 {
            return Rating { efficacy: 0.0, divisor };
        }
        *work += 10 + 5 * self.integers.len();
        let (mut violation, mut lengths, inverse) = (self.value[0] - above * floor, self.length, 1.0 / divisor);
        for part in &self.integers {
            // Rounds up, without a call into the library.
            const SHIFT: f64 = (3_u64 << 51) as f64;
            let whole = (((part.coefficient - below) * inverse + 0.499_999_999) + SHIFT) - SHIFT;
            let rest = part.coefficient - whole * divisor;
            let negative = if rest < 0.0 { rest } else { 0.0 };
            let coefficients = [above * whole + negative, below * whole + rest - negative];
            violation += coefficients[0] * part.distance;
            (0..2).for_each(|side| lengths[side] += (coefficients[side] * part.norm).powi(2));
        }
        let efficacy = violation / lengths[0].min(lengths[1]).sqrt().max(1e-9);
        Rating { efficacy, divisor: if lengths[1] < lengths[0] { -divisor } else { divisor } }
    }

    fn best(&self, divisors: impl Iterator<Item = f64>, work: &mut usize) -> Rating {
        let mut tried: Vec<f64> = Vec::new();
        for divisor in divisors {
            if tried.len() < DIVISORS
                && divisor > 0.0
                && tried.iter().all(|known| (known - divisor).abs() > 1e-9 * known)
            {
                tried.push(divisor);
            }
        }
        let better = |best: Rating, own: Rating| if own.efficacy > best.efficacy + 1e-9 { own } else { best };
        tried.into_iter().map(|divisor| self.rate(divisor, work)).fold(Rating::default(), better)
    }

    fn complement(&mut self, place: usize) {
        let part = &mut self.integers[place];
        self.rhs -= part.coefficient * part.range;
        (part.coefficient, part.distance, part.complemented) =
            (-part.coefficient, part.range - part.distance, !part.complemented);
    }

    fn start_near(self, work: &mut usize) -> (Equation, Rating) {
        let size = |part: &Part| part.coefficient.abs();
        let largest = self.integers.iter().map(size).fold(0.0, f64::max);
        let first = self.best(self.integers.iter().filter(|part| part.distance > 1e-6).map(size), work);
        let divisor = first.divisor.abs();
        let rating = self.best([divisor, largest, divisor / 2.0, divisor / 4.0, divisor / 8.0].into_iter(), work);
        (self, rating)
    }

    /// With this sign, the equation says that the integers fit into a knapsack.
    fn start_at_cover(&self, sign: f64, work: &mut usize) -> Option<(Equation, Rating)> {
        let mut equation = self.clone();
        let bounded = |place: &usize| self.integers[*place].range.is_finite();
        for place in (0..self.integers.len()).filter(bounded) {
            if sign * self.integers[place].coefficient < 0.0 {
                equation.complement(place);
            }
        }
        let mut items: Vec<usize> =
            (0..self.integers.len()).filter(bounded).filter(|&at| equation.integers[at].distance > 1e-6).collect();
        let part = |place: &usize| equation.integers[*place];
        let key = |part: Part| (part.distance / part.range, part.coefficient.abs());
        items.sort_by(|a, b| key(part(b)).partial_cmp(&key(part(a))).unwrap_or(std::cmp::Ordering::Equal));
        *work += 10 * self.integers.len();
        let (mut count, slack) = (0, 1e-9 * (1.0 + equation.rhs.abs()));
        while sign * equation.rhs > -slack {
            equation.complement(*items.get(count)?);
            count += 1;
        }
        let mut sizes: Vec<f64> =
            items[..count].iter().map(|&place| equation.integers[place].coefficient.abs()).collect();
        sizes.sort_by(|a, b| b.total_cmp(a));
        let rating = equation.best(sizes.into_iter().filter(|&size| size > equation.rhs.abs()), work);
        Some((equation, rating))
    }

    /// Covers are tried for the signs that are given.
    pub fn round(self, signs: &[f64], work: &mut usize) -> Option<Rounding> {
        let covers: Vec<_> = signs.iter().filter_map(|&sign| self.start_at_cover(sign, work)).collect();
        let starts = covers.into_iter().chain([self.start_near(work)]).filter(|start| start.1.efficacy > 0.0);
        let (mut equation, mut best) = starts.max_by(|a, b| a.1.efficacy.total_cmp(&b.1.efficacy))?;
        let is_inside =
            |part: &Part| part.distance > 1e-6 && part.range.is_finite() && part.range - part.distance > 1e-6;
        let inside: Vec<usize> =
            (0..equation.integers.len()).filter(|&at| is_inside(&equation.integers[at])).take(30).collect();
        for place in inside {
            equation.complement(place);
            match equation.rate(best.divisor.abs(), work) {
                attempt if attempt.efficacy > best.efficacy + 1e-9 => best = attempt,
                _ => equation.complement(place),
            }
        }
        let complemented = equation.integers.iter().filter(|part| part.complemented).map(|part| part.variable);
        Some((best.divisor, complemented.collect(), best.efficacy))
    }
}
