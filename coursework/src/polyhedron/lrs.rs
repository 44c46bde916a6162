//! The `.ine` and `.ext` files of lrs and cdd.
//!
//! A row `b a` of the first says `b + a x >= 0`; a row of the second is `1 point` or `0 direction`. The rows that
//! `linearity` lists are equations, or lines.

use farkas_problem::{Linear, Rational, Relation, Source};

use super::{Generators, Given, Vector, admit, anonymous, negated};
use crate::Trouble;
use crate::input::quoted;
use crate::system::System;

type Located<T> = Result<T, (usize, Trouble)>;

pub(super) fn is_meant(source: &Source) -> bool {
    let name = source.name.to_ascii_lowercase();
    let has = |word: &str| source.text.lines().any(|line| line.trim() == word);
    [".ine", ".ext"].iter().any(|ending| name.trim_end_matches(".gz").ends_with(ending)) || (has("begin") && has("end"))
}

fn fail<T>(line: usize, cause: impl Into<String>) -> Located<T> {
    Err((line, Trouble::Unusable(cause.into())))
}

#[derive(Default)]
struct Header {
    generators: bool,
    nonnegative: bool,
    /// The line that lists them, and the rows from 1.
    linearity: (usize, Vec<usize>),
}

impl Header {
    /// Takes a line outside `begin` and `end`. Other options steer lrs, and do not change the polyhedron.
    fn read(&mut self, number: usize, line: &str) -> Located<()> {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["V-representation" | "hull", ..] => self.generators = true,
            ["nonnegative", ..] => self.nonnegative = true,
            ["linearity" | "equality", ref rest @ ..] => {
                match rest.iter().map(|word| word.parse()).collect::<Result<Vec<usize>, _>>().as_deref() {
                    Ok([count, rows @ ..]) if *count == rows.len() => self.linearity = (number, rows.to_vec()),
                    _ => return fail(number, "expected `linearity`, a count, and that many numbers of rows"),
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// The rows, each with its line, and their length.
fn matrix(words: &[(usize, &str)], begin: usize) -> Located<(Vec<(usize, Vector)>, usize)> {
    let [(line, count), (_, width), (_, "integer" | "rational" | "real"), ref entries @ ..] = words[..] else {
        return fail(
            words.first().map_or(begin, |word| word.0),
            "expected the numbers of rows and columns, and `rational`",
        );
    };
    let Some(width) = width.parse::<usize>().ok().filter(|&width| width > 0) else {
        return fail(line, "expected a positive number of columns");
    };
    admit(entries.len() / width, width).map_err(|trouble| (line, trouble))?;
    let rows = if count.starts_with('*') { Some(entries.len() / width) } else { count.parse::<usize>().ok() };
    if rows.and_then(|rows| rows.checked_mul(width)) != Some(entries.len()) {
        return fail(
            line,
            format!("{} rows of {width} numbers are declared, but there are {} numbers", quoted(count), entries.len()),
        );
    }
    let number = |&(line, word): &(usize, &str)| {
        Rational::parse_fraction(word)
            .or_else(|_| Rational::parse_decimal(word))
            .or_else(|_| fail(line, format!("{} is not a number", quoted(word))))
    };
    let rows = entries.chunks(width).map(|row| Ok((row[0].0, row.iter().map(number).collect::<Located<_>>()?)));
    Ok((rows.collect::<Located<_>>()?, width))
}

pub(super) fn read(text: &str) -> Located<Given> {
    let is_comment = |line: &str| line.starts_with('#') || (line.starts_with('*') && !line.starts_with("***"));
    let (mut header, mut words, mut begin, mut ended) = (Header::default(), Vec::new(), None, false);
    for (number, line) in (1..).zip(text.lines().map(str::trim)).filter(|entry| !is_comment(entry.1)) {
        match (line, begin.is_some() && !ended) {
            ("begin", _) if begin.is_some() => return fail(number, "this is a second `begin`"),
            ("begin", _) => begin = Some(number),
            ("end", true) => ended = true,
            (_, true) => words.extend(line.split_whitespace().map(|word| (number, word))),
            (_, false) => header.read(number, line)?,
        }
    }
    let Some(begin) = begin.filter(|_| ended) else {
        return fail(text.lines().count().max(1), "expected `begin` and `end`; is the file cut short?");
    };
    let (rows, width) = matrix(&words, begin)?;
    let (line, linear) = &header.linearity;
    if let Some(row) = linear.iter().find(|&&row| row == 0 || row > rows.len()) {
        return fail(*line, format!("there is no row {row}"));
    }
    let rows = (1..).zip(rows).map(|(place, (line, row))| (line, row, linear.contains(&place)));
    if header.generators { generators(rows, width - 1) } else { Ok(constraints(rows, width - 1, header.nonnegative)) }
}

fn constraints(rows: impl Iterator<Item = (usize, Vector, bool)>, n: usize, nonnegative: bool) -> Given {
    let mut system = anonymous(n);
    for (_, row, is_equation) in rows {
        let form = Linear {
            constant: -&row[0],
            ..system.terms.linear(negated(&row[1..]).into_iter().zip(system.variables.clone()))
        };
        system.rows.push((form, if is_equation { Relation::Eq } else { Relation::Le }));
    }
    let signs = system
        .variables
        .iter()
        .filter(|_| nonnegative)
        .map(|&variable| (system.terms.linear([(-Rational::ONE, variable)]), Relation::Le));
    system.rows.extend(signs);
    system.labels = (1..=system.rows.len()).map(|place| format!("c{place}")).collect();
    Given::Constraints(system.into())
}

/// Directions alone generate a cone, whose vertex is the origin.
fn generators(rows: impl Iterator<Item = (usize, Vector, bool)>, n: usize) -> Located<Given> {
    let mut found = Generators::default();
    for (line, row, is_line) in rows {
        match (row[0].is_zero(), is_line) {
            (true, true) => found.lines.push(row[1..].to_vec()),
            (true, false) => found.rays.push(row[1..].to_vec()),
            (false, false) if row[0].is_positive() => {
                found.points.push(row[1..].iter().map(|entry| entry / &row[0]).collect())
            }
            _ => return fail(line, "a point starts with 1, and a direction or a line with 0"),
        }
    }
    if found.points.is_empty() && !found.directions().is_empty() {
        found.points.push(vec![Rational::ZERO; n]);
    }
    Ok(Given::Generators(n, found))
}

fn file(kind: char, n: usize, rows: Vec<(Rational, Vector, bool)>) -> String {
    let linear: Vec<String> = (1..).zip(&rows).filter(|(_, row)| row.2).map(|(place, _)| format!(" {place}")).collect();
    let linearity =
        if linear.is_empty() { String::new() } else { format!("linearity {}{}\n", linear.len(), linear.concat()) };
    let line = |(first, rest, _): &(Rational, Vector, bool)| {
        format!("{first}{}\n", rest.iter().map(|entry| format!(" {entry}")).collect::<String>())
    };
    format!(
        "farkas\n{kind}-representation\n{linearity}begin\n{} {} rational\n{}end\n",
        rows.len(),
        n + 1,
        rows.iter().map(line).collect::<String>()
    )
}

/// The format has no strict rows, so an empty set is written as `-1 >= 0`; and lrs wants a row, so the whole space as `1 >= 0`.
pub(super) fn ine(system: &System, is_empty: bool) -> String {
    let n = system.variables.len();
    if is_empty || system.rows.is_empty() {
        return file('H', n, vec![(Rational::from(if is_empty { -1 } else { 1 }), vec![Rational::ZERO; n], false)]);
    }
    file(
        'H',
        n,
        system
            .rows
            .iter()
            .map(|(form, relation)| (-&form.constant, negated(&system.dense(form)), *relation == Relation::Eq))
            .collect(),
    )
}

pub(super) fn ext(n: usize, generators: &Generators) -> String {
    let kinds = [(&generators.lines, 0, true), (&generators.points, 1, false), (&generators.rays, 0, false)];
    let rows = kinds.into_iter().flat_map(|(vectors, first, is_line)| {
        vectors.iter().map(move |vector| (first.into(), vector.clone(), is_line))
    });
    file('V', n, rows.filter(|_| !generators.points.is_empty()).collect())
}
