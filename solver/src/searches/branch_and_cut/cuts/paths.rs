//! Flow paths, for lot sizing and fixed-charge networks. A flow is there only if its switch is on, but the large constant
//! that says so lets the relaxation pay for a sliver of the switch.
//!
//! Adding up the rows of a set of nodes gives `inflow >= d`. So either some switch of an entering arc is on, or the other
//! arcs bring d. For a chain of sets with rising d, each adds its own step of d times its switches, and the cut is
//! `other arcs + sum of step * switches >= the last d`. The proof has a case for each set: it is the last with no switch on.

use std::collections::BTreeMap;

use farkas_problem::{Int, Rational};

use super::cut::{Adder, Cut, Multiples, Row, Splits};
use super::point::{LEAST_EFFICACY, Point};
use crate::base::numbers::float::nearest_int;
use crate::engines::float_simplex::sparse::Vector;
use crate::searches::branch_and_cut::relaxation::common_denominator;

const LENGTH: usize = 30;
/// A path ends after this many rows that give no better cut.
const PATIENCE: usize = 12;

/// The row `flow <= constant * switch`, over two columns whose lower bounds are zero.
#[derive(Clone, Copy)]
struct Switch {
    row: u32,
    column: usize,
}

pub struct Path {
    /// With multipliers that are positive for the upper side.
    rows: Vec<(u32, f64)>,
    /// For each set, how many of the first rows add up to it.
    sets: Vec<usize>,
    /// The flows that their switches stand for, ascending.
    switched: Vec<usize>,
    pub efficacy: f64,
}

pub struct Paths<'a> {
    point: &'a Point<'a>,
    switches: Vec<Option<Switch>>,
    sum: Vector,
    /// For each column that enters a set so far: its greatest coefficient, and the steps of the sets that it enters.
    greatest: Vector,
    steps: Vec<f64>,
    pub work: usize,
}

impl<'a> Paths<'a> {
    /// None if no flow has a switch.
    pub fn new(point: &'a Point) -> Option<Paths<'a>> {
        let (rows, width) = (&point.domain.rows, point.width);
        let mut switches: Vec<Option<Switch>> = vec![None; width];
        for row in 0..rows.own {
            let [a, b] = rows.floats[row as usize] else { continue };
            for (flow, (column, size)) in [(a, b), (b, a)] {
                let (own, column) = (flow.0 as usize, column as usize);
                let is_zero = |variable: usize, upper: bool| point.bounds[variable][usize::from(upper)] == 0.0;
                if flow.1 * size < 0.0
                    && (is_zero(width + row as usize, flow.1 > 0.0) && is_zero(own, false) && is_zero(column, false))
                    && (point.is_integral(column) && (!point.is_integral(own) || point.bounds[own][1] > 1.0))
                    && switches[own].is_none_or(|old| point.values[column] < point.values[old.column])
                {
                    switches[own] = Some(Switch { row, column });
                }
            }
        }
        let [sum, greatest] = [(); 2].map(|()| Vector::zero(width));
        switches.iter().any(Option::is_some).then(|| Paths {
            point,
            switches,
            sum,
            greatest,
            steps: vec![0.0; width],
            work: 0,
        })
    }

    fn is_from_upper(&self, column: usize) -> bool {
        self.switches[column].is_none() && self.point.nearer_is_upper(column)
    }

    /// The column's coefficient as an inflow, and its distance from the bound that it is measured from.
    fn inflow(&self, column: usize, coefficient: f64) -> (f64, f64) {
        let (value, [lower, upper]) = (self.point.values[column], self.point.bounds[column]);
        if self.is_from_upper(column) { (coefficient, upper - value) } else { (-coefficient, value - lower) }
    }

    fn is_usable(&self, row: u32, upper: bool) -> bool {
        let (own, entries) = (self.point.width + row as usize, &self.point.domain.rows.floats[row as usize]);
        let is_tight =
            (self.point.bounds[own][usize::from(upper)] - self.point.values[own]).abs() < 1e-6 * self.point.norm(own);
        is_tight
            && !entries.iter().take(2).any(|entry| self.switches[entry.0 as usize].is_some_and(|own| own.row == row))
    }

    /// The best paths from a row: along the arcs that leave, as a chain, and along those that enter, as one set.
    pub fn try_row(&mut self, row: u32, found: &mut Vec<Path>) {
        let entries = &self.point.domain.rows.floats[row as usize];
        self.work += 10 + entries.len();
        if entries.iter().any(|entry| self.switches[entry.0 as usize].is_some()) {
            for (sign, is_chain) in [(1.0, true), (1.0, false), (-1.0, true), (-1.0, false)] {
                if self.is_usable(row, sign > 0.0) {
                    found.extend(self.follow((row, sign), is_chain));
                }
            }
        }
    }

    fn follow(&mut self, start: (u32, f64), is_chain: bool) -> Option<Path> {
        let (point, mut next) = (self.point, Some(start));
        let (mut rows, mut sets, mut side, mut reached, mut best) = (Vec::new(), Vec::new(), 0.0, 0.0, None::<Path>);
        self.sum.clear();
        while let Some((row, multiplier)) = next
            && rows.len() < LENGTH.min(PATIENCE + best.as_ref().map_or(0, |best| best.rows.len()))
        {
            rows.push((row, multiplier));
            side += multiplier * point.bounds[point.width + row as usize][usize::from(multiplier > 0.0)];
            for &(column, value) in &point.domain.rows.floats[row as usize] {
                let (old, term) = (self.sum.values[column as usize], multiplier * value);
                self.sum.add(column, if (old + term).abs() < 1e-12 * term.abs() { -old } else { term });
            }
            self.work += 50 + 25 * self.sum.pattern.len();
            let at_bound =
                |(column, value): (usize, f64)| value * point.bounds[column][usize::from(self.is_from_upper(column))];
            let demand = self.sum.entries().filter(|entry| entry.1.abs() > 1e-50).map(at_bound).sum::<f64>() - side;
            if !is_chain || rows.len() == 1 {
                self.greatest.pattern.iter().for_each(|&column| self.steps[column as usize] = 0.0);
                self.greatest.clear();
                sets.clear();
                reached = 0.0;
            }
            if demand.is_finite() && demand > reached + 1e-6 {
                sets.push(rows.len());
                let efficacy = self.add_set(demand - std::mem::replace(&mut reached, demand), demand);
                if efficacy > best.as_ref().map_or(10.0 * LEAST_EFFICACY, |best| best.efficacy) {
                    let mut switched: Vec<usize> =
                        self.greatest.entries().map(|own| own.0).filter(|&at| self.term(at).2).collect();
                    switched.sort_unstable();
                    best = Some(Path { rows: rows.clone(), sets: sets.clone(), switched, efficacy });
                }
            }
            next = self.next_row(&rows, is_chain);
        }
        best
    }

    /// A column's coefficient in the cut so far, its term's value, and whether its switch stands for it.
    fn term(&self, column: usize) -> (f64, f64, bool) {
        let (own, step) = (self.greatest.values[column], self.steps[column]);
        let flow = own * self.inflow(column, 0.0).1;
        match self.switches[column].map(|switch| step * self.point.values[switch.column]) {
            Some(switch) if switch < flow + 1e-9 => (step, switch, true),
            _ => (own, flow, false),
        }
    }

    /// Returns about the efficacy of the cut that ends with this set.
    fn add_set(&mut self, step: f64, demand: f64) -> f64 {
        for place in 0..self.sum.pattern.len() {
            let column = self.sum.pattern[place] as usize;
            let (inflow, _) = self.inflow(column, self.sum.values[column]);
            if inflow > 1e-50 {
                self.greatest.add(column as u32, (inflow - self.greatest.values[column]).max(0.0));
                self.steps[column] += step;
            }
        }
        let terms = self.greatest.entries().map(|(column, _)| self.term(column));
        let (value, length) =
            terms.fold((0.0, 0.0), |(value, length), term| (value + term.1, length + term.0 * term.0));
        (demand - value) / length.sqrt().max(1e-9)
    }

    /// The row at the other end of the arc that carries most out of a chain, or that brings most to a set.
    fn next_row(&self, used: &[(u32, f64)], is_chain: bool) -> Option<(u32, f64)> {
        let (rows, mut best) = (&self.point.domain.rows, (1e-6, None));
        for (column, coefficient) in self.sum.entries() {
            let (inflow, distance) = self.inflow(column, coefficient);
            let is_counted = !is_chain && inflow > 0.0 && self.steps[column] > 0.0;
            let size =
                if is_counted { self.term(column).1 } else { inflow * distance * if is_chain { -1.0 } else { 1.0 } };
            if size > best.0
                && (self.switches[column].is_some()
                    || !self.point.is_integral(column)
                    || self.point.bounds[column][1] > 1.0)
            {
                let others = rows.columns[column].iter().filter(|entry| entry.0 < rows.own).take(20);
                let usable = others.map(|&(row, value)| (row, -coefficient / value)).filter(|&(row, multiplier)| {
                    self.is_usable(row, multiplier > 0.0) && used.iter().all(|own| own.0 != row)
                });
                let is_equation = |row: u32| rows.nominal[row as usize][0] == rows.nominal[row as usize][1];
                let like_first = usable.filter(|own| is_equation(own.0) || !is_equation(used[0].0));
                if let Some(next) = like_first.min_by_key(|own| rows.floats[own.0 as usize].len()) {
                    best = (size, Some(next));
                }
            }
        }
        best.1
    }

    /// The sum of the rows, as its inflows and their demand.
    fn exact_set(
        &self,
        rows: &[(u32, Int)],
        bounds: &mut Vec<(usize, bool)>,
        adder: &mut Adder,
    ) -> Option<(Row, Rational)> {
        let point = self.point;
        let parts: Vec<_> =
            rows.iter().map(|(row, multiplier)| (point.width + *row as usize, multiplier.clone())).collect();
        let (mut inflows, mut demand) = (Row::new(), Rational::ZERO);
        for (variable, multiplier) in &parts {
            demand -= point.exact_bound(*variable, multiplier.is_positive())? * Rational::from(multiplier.clone());
        }
        for (column, value) in adder.expand(point.domain, &parts) {
            let from_upper = self.is_from_upper(column as usize);
            bounds.push((column as usize, from_upper));
            demand += point.exact_bound(column as usize, from_upper)? * Rational::from(value.clone());
            inflows.extend((value.is_positive() == from_upper).then(|| (column, value.abs())));
        }
        Some((inflows, demand))
    }

    pub fn cut(&self, path: &Path, adder: &mut Adder) -> Option<Cut> {
        let rows = &self.point.domain.rows;
        let mut scale = common_denominator(path.rows.iter().map(|&(row, value)| (value, rows.norms[row as usize])))?;
        // The multipliers of the switches' rows must be integers too.
        let entry = |row: u32, column: usize| {
            rows.exact[row as usize].iter().find(|own| own.0 as usize == column).map(|own| own.1.clone())
        };
        let sizes = path.switched.iter().filter_map(|&flow| entry(self.switches[flow]?.row, flow));
        scale *=
            sizes.fold(Int::ONE, |common, size| common.lcm(&size.abs())).as_i64().filter(|&own| own < 1 << 20)? as f64;
        let whole: Vec<(u32, Int)> = path.rows.iter().map(|&(row, value)| (row, nearest_int(value * scale))).collect();
        whole.iter().all(|own| !own.1.is_zero()).then_some(())?;
        let (mut bounds, mut flows, mut sets) = (Vec::new(), BTreeMap::<usize, Int>::new(), Vec::new());
        for &length in &path.sets {
            let (inflows, demand) = self.exact_set(&whole[..length], &mut bounds, adder)?;
            let (mut sum, mut switches) = (whole[..length].to_vec(), BTreeMap::<u32, Int>::new());
            for (column, inflow) in inflows.into_iter().map(|(column, inflow)| (column as usize, inflow)) {
                if let Some(Switch { row, column: switch }) =
                    path.switched.binary_search(&column).ok().and(self.switches[column])
                {
                    let own = entry(row, column)?;
                    let multiplier = (&inflow % &own).is_zero().then(|| inflow / own)?;
                    *switches.entry(switch as u32).or_default() += (entry(row, switch)? * &multiplier).abs();
                    sum.push((row, multiplier));
                    bounds.push((switch, false));
                } else {
                    flows.entry(column).and_modify(|own| *own = inflow.clone().max(own.clone())).or_insert(inflow);
                }
            }
            sets.push((sum, switches, demand));
        }
        self.mix(sets, flows, bounds, adder)
    }

    /// Each set has its sum, its switches with their coefficients there, and its demand.
    fn mix(
        &self,
        mut sets: Vec<(Multiples, BTreeMap<u32, Int>, Rational)>,
        flows: BTreeMap<usize, Int>,
        bounds: Vec<(usize, bool)>,
        adder: &mut Adder,
    ) -> Option<Cut> {
        // A set without switches needs no case, and then none before it counts.
        let plain = sets.iter().rposition(|set| set.1.is_empty()).and_then(|last| sets.drain(..=last).next_back());
        let (last_sum, _, mut reached) = plain.unwrap_or_default();
        let steps: Vec<Rational> =
            sets.iter().map(|set| &set.2 - std::mem::replace(&mut reached, set.2.clone())).collect();
        (!steps.is_empty() && steps.iter().all(Rational::is_positive)).then_some(())?;
        let common = Rational::common_denominator(&steps);
        let (mut parts, mut rhs) = (Vec::new(), -reached);
        for (column, inflow) in flows {
            let from_upper = self.is_from_upper(column);
            let coefficient = if from_upper { inflow } else { -inflow };
            rhs += self.point.exact_bound(column, from_upper)? * Rational::from(coefficient.clone());
            parts.push((column, coefficient * &common));
        }
        let (mut splits, mut later) =
            (Splits { bounds, scale: common.clone().into(), ..Splits::default() }, Vec::new());
        for ((sum, switches, _), step) in sets.into_iter().zip(steps).rev() {
            parts.extend(switches.keys().map(|&switch| (switch as usize, -step.scaled_to(&common))));
            splits.splits.push((switches.keys().map(|&switch| (switch, Int::ONE)).collect(), Rational::ZERO));
            splits
                .sums
                .push((sum, later.iter().cloned().chain(switches.into_values().max().map(Rational::from)).collect()));
            later.push(step);
        }
        splits.sums.push((last_sum, later));
        Cut::shortened(adder.expand(self.point.domain, &parts), rhs * Rational::from(common), splits, self.point)
    }
}
