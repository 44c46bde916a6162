//! A tableau on the page: as a table of coefficients, or as a dictionary.

use farkas_problem::Rational;

use crate::choice::Layout;
use crate::notation;
use crate::page::Block;
use crate::page::markup::{formula, math, name, number};
use crate::standard::{Goal, Tableau};

/// The row of the goal, as `value + rates * columns`. Each number is a multiple of M and a plain part.
pub struct Summary {
    pub name: String,
    pub value: [Rational; 2],
    pub rates: Vec<[Rational; 2]>,
}

/// The choice that is about to be made.
#[derive(Clone, Copy)]
pub enum Choice {
    None,
    Primal([usize; 2]),
    Dual([usize; 2]),
}

/// `3 − 2M`.
pub fn with_m(tableau: &Tableau, [large, plain]: &[Rational; 2]) -> String {
    notation::sum([(plain.clone(), String::new()), (large.clone(), name(&tableau.program.unused(&["M"])))])
}

impl Summary {
    pub fn of(tableau: &Tableau, goal: Goal, name: &str) -> Summary {
        let artificial = tableau.infeasibility();
        let plain = if goal == Goal::Feasibility { tableau.infeasibility() } else { tableau.objective() };
        let penalty = if goal == Goal::Penalised { -tableau.program.direction() } else { Rational::ZERO };
        let rates = artificial.rates.iter().zip(plain.rates).map(|(large, plain)| [large * &penalty, plain]).collect();
        Summary { name: name.to_owned(), value: [artificial.value * &penalty, plain.value], rates }
    }

    /// `z = 9 + 2x − 3s`.
    pub fn equation(&self, tableau: &Tableau) -> String {
        let m = name(&tableau.program.unused(&["M"]));
        let part = |(column, rate): (usize, &[Rational; 2])| match rate {
            [large, plain] if large.is_zero() => (plain.clone(), tableau.shown(column)),
            [large, plain] if plain.is_zero() => (large.clone(), formula!("{m} {}", tableau.shown(column))),
            _ => (Rational::ONE, formula!("({}){}", with_m(tableau, rate), tableau.shown(column))),
        };
        let value = [(self.value[1].clone(), String::new()), (self.value[0].clone(), m.clone())];
        formula!("{} = {}", self.name, notation::sum(value.into_iter().chain(self.rates.iter().enumerate().map(part))))
    }
}

/// `x = 3 − s`.
pub fn solved(tableau: &Tableau, place: usize) -> String {
    let row = &tableau.rows[place];
    let others = row.entries.iter().enumerate().filter(|entry| entry.0 != row.basic);
    let parts = others.map(|(column, entry)| (-entry, tableau.shown(column)));
    formula!(
        "{} = {}",
        tableau.shown(row.basic),
        notation::sum([(row.value.clone(), String::new())].into_iter().chain(parts))
    )
}

/// `2x + s`.
pub fn over_columns(tableau: &Tableau, factors: &[Rational]) -> String {
    notation::sum(factors.iter().enumerate().map(|(column, factor)| (factor.clone(), tableau.shown(column))))
}

pub fn block(tableau: &Tableau, summary: &Summary, layout: Layout, choice: Choice) -> Block {
    Block::Table(match layout {
        Layout::Tableau => table(tableau, summary, choice),
        Layout::Dictionary => dictionary(tableau, summary, choice),
    })
}

fn table(tableau: &Tableau, summary: &Summary, choice: Choice) -> Vec<Vec<String>> {
    let shown =
        |ratios: Vec<Option<Rational>>| ratios.into_iter().map(|own| own.as_ref().map_or(String::new(), number));
    let line = |first: &str, cells: &mut dyn Iterator<Item = String>, last: String| -> Vec<String> {
        [first.to_owned()].into_iter().chain(cells).chain([last]).collect()
    };
    let mut rows = vec![line("basis", &mut (0..tableau.columns.len()).map(|own| tableau.shown(own)), "value".into())];
    for row in &tableau.rows {
        rows.push(line(&tableau.shown(row.basic), &mut row.entries.iter().map(number), number(&row.value)));
    }
    let entries = &mut summary.rates.iter().map(|[large, plain]| with_m(tableau, &[-large, -plain]));
    rows.push(line(&summary.name, entries, with_m(tableau, &summary.value)));
    if let Choice::Primal([row, column]) | Choice::Dual([row, column]) = choice {
        rows[row + 1][column + 1] = formula!("[{}]", rows[row + 1][column + 1]);
    }
    match choice {
        Choice::Primal([_, column]) => {
            let cells = ["ratio".into()].into_iter().chain(shown(tableau.ratios(column))).chain([String::new()]);
            rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
        }
        Choice::Dual([row, _]) => rows.push(line("ratio", &mut shown(tableau.dual_ratios(row)), String::new())),
        Choice::None => {}
    }
    rows
}

fn dictionary(tableau: &Tableau, summary: &Summary, choice: Choice) -> Vec<Vec<String>> {
    let mut notes = vec![String::new(); tableau.rows.len()];
    match choice {
        Choice::Primal([_, column]) => {
            for (note, ratio) in notes.iter_mut().zip(tableau.ratios(column)) {
                let limit = |ratio| format!("allows {}", formula!("{} ≤ {}", tableau.shown(column), number(&ratio)));
                *note = ratio.map_or(String::new(), limit);
            }
        }
        Choice::Dual([row, _]) => {
            let ratios = tableau.dual_ratios(row).into_iter().enumerate();
            let ratios =
                ratios.filter_map(|(own, ratio)| Some(format!("{} for {}", number(&ratio?), tableau.shown(own))));
            notes[row] = format!("ratios {}", notation::commas(ratios));
        }
        Choice::None => {}
    }
    let rows = notes.into_iter().enumerate().map(|(row, note)| vec![solved(tableau, row), note]);
    [vec![String::new(); 2]]
        .into_iter()
        .chain(rows)
        .chain([vec![math(summary.equation(tableau)), String::new()]])
        .collect()
}
