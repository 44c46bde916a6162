//! The two descriptions of a polyhedron, by Farkas, Minkowski and Weyl.
//!
//! A polyhedron is the section t = 1 of a cone with one more coordinate. From constraints to generators that cone is
//! generated; the other way it is its polar, whose generators are the constraints.

mod certify;
mod construction;
mod lrs;
mod normals;

use farkas_problem::{Int, Linear, Rational, Relation, Source};
use farkas_solver::worked::{Cone, make_coprime, primitive};
use serde_json::json;

use crate::choice::Construction;
use crate::input::{self, unusable};
use crate::notation::{self, set, tuple};
use crate::page::markup::{code, formula, number};
use crate::page::{Block, Ink, Page};
use crate::picture::Plane;
use crate::system::{Row, System, absurd, asserted};
use crate::{Judge, Trouble};

pub(crate) type Vector = Vec<Rational>;
/// `normal * x <= 0`, or `= 0` if the flag is set.
type Halfspace = (Vec<Int>, bool);

/// Where a construction is told, and which.
type Telling<'a> = Option<(&'a mut Page, Construction)>;

/// The most coordinates that the constraints or generators may have together.
const LARGEST: usize = 20_000_000;

/// `hull(points) + cone(rays) + span(lines)`, which is empty if there are no points.
#[derive(Clone, Default)]
pub(crate) struct Generators {
    pub points: Vec<Vector>,
    pub rays: Vec<Vector>,
    pub lines: Vec<Vector>,
}

/// One set in both descriptions.
pub struct Polyhedron {
    system: System,
    generators: Generators,
    /// Which of the two was given.
    from_generators: bool,
    construction: Page,
}

fn integers(vector: &[Rational], last: &Rational) -> Vec<Int> {
    primitive(vector.iter().chain([last])).0
}

fn negated(vector: &[Rational]) -> Vector {
    vector.iter().map(|entry| -entry).collect()
}

fn admit(rows: usize, dimension: usize) -> Result<(), Trouble> {
    let fits = rows.saturating_add(dimension).saturating_mul(dimension) <= LARGEST;
    if fits { Ok(()) } else { unusable(format!("{rows} rows in dimension {dimension} are too many to convert")) }
}

impl Generators {
    /// The certified generators of the closure of a system's solutions.
    pub(crate) fn of(system: &mut System, judge: &Judge, page: Telling) -> Result<Generators, Trouble> {
        let n = system.variables.len();
        admit(system.rows.len(), n)?;
        let mut halfspaces = vec![(integers(&vec![Rational::ZERO; n], &-Rational::ONE), false)];
        halfspaces.extend(
            system
                .rows
                .iter()
                .map(|(form, relation)| (integers(&system.dense(form), &form.constant), *relation == Relation::Eq)),
        );
        let cone = construction::from_constraints(system, &halfspaces, &judge.budget, page)?;
        certify::same_cone(n + 1, &halfspaces, &cone, judge)?;
        let vector = |entries: &Vec<Int>| {
            entries[..n].iter().map(|entry| Rational::new(entry.clone(), entries[n].clone().max(Int::ONE))).collect()
        };
        let mut found = Generators {
            points: cone.rays.iter().filter(|ray| !ray[n].is_zero()).map(vector).collect(),
            rays: cone.rays.iter().filter(|ray| ray[n].is_zero()).map(vector).collect(),
            lines: cone.lines.iter().map(vector).map(|line: Vector| negated(&line).max(line)).collect(),
        };
        let clauses = asserted(&mut system.terms, &system.rows);
        if found.points.is_empty() || judge.solve(&mut system.terms, clauses)?.is_none() {
            return Ok(Generators::default());
        }
        found.points.sort();
        found.rays.sort_by(|a, b| b.cmp(a));
        Ok(found)
    }

    /// The rays, and each line in both directions.
    pub(crate) fn directions(&self) -> Vec<Vector> {
        self.rays.iter().cloned().chain(self.lines.iter().flat_map(|line| [line.clone(), negated(line)])).collect()
    }

    /// The textbook's b: the largest coordinate, once each direction is multiplied by its denominators.
    pub(crate) fn largest(&self) -> Rational {
        let whole = self.rays.iter().chain(&self.lines).flat_map(|ray| {
            let denominator = Rational::common_denominator(ray);
            ray.iter().map(move |entry| Rational::from(entry.scaled_to(&denominator)))
        });
        self.points.iter().flatten().cloned().chain(whole).map(|entry| entry.abs()).max().unwrap_or_default()
    }

    /// Certified constraints over the variables of the system, none of them redundant.
    fn constraints(&self, system: &System, judge: &Judge, page: Telling) -> Result<Vec<Row>, Trouble> {
        let n = system.variables.len();
        admit(self.points.len() + self.rays.len() + self.lines.len(), n)?;
        if self.points.is_empty() {
            return Ok(vec![absurd()]);
        }
        let kinds = [(&self.lines, 0, true), (&self.points, 1, false), (&self.rays, 0, false)];
        let halfspaces: Vec<Halfspace> = kinds
            .iter()
            .flat_map(|&(vectors, t, is_line)| vectors.iter().map(move |vector| (integers(vector, &t.into()), is_line)))
            .collect();
        let polar = reduced(construction::from_generators(n + 1, &halfspaces, &judge.budget, page)?);
        certify::same_cone(n + 1, &halfspaces, &polar, judge)?;
        let row = |normal: &Vec<Int>, relation| {
            let parts = normal.iter().cloned().map(Rational::from).zip(system.variables.iter().copied());
            (Linear { constant: normal[n].clone().into(), ..system.terms.linear(parts) }, relation)
        };
        // The facet t >= 0, on which no point lies, says nothing at t = 1.
        let touches = |normal: &&Vec<Int>| {
            halfspaces.iter().any(|(point, _)| !point[n].is_zero() && certify::dot(point, normal).is_zero())
        };
        let mut facets: Vec<&Vec<Int>> = polar.rays.iter().filter(touches).collect();
        facets.sort_by_key(|normal| (normal.iter().position(|entry| !entry.is_zero()), normal.to_vec()));
        let equations = polar.lines.iter().map(|normal| row(normal, Relation::Eq));
        Ok(equations.chain(facets.into_iter().map(|normal| row(normal, Relation::Le))).collect())
    }

    /// `hull: (0, 0), (1, 0)` and `cone: (1, 1)`, or the same with braces in place of the colons. None if it is other text.
    fn read(text: &str) -> Option<Result<Generators, (usize, Trouble)>> {
        let lines =
            (1..).zip(text.lines()).map(|(number, line)| (number, line.split('#').next().unwrap_or_default().trim()));
        let mut lines = lines
            .filter(|(_, line)| {
                !line.is_empty() && !["b =", "B =", "bound:"].iter().any(|start| line.starts_with(start))
            })
            .peekable();
        let split = |line: &'_ str| {
            let (word, rest) = line.split_at_checked(4)?;
            let word = &word.to_lowercase()[..];
            let list = rest.trim().strip_prefix(':').unwrap_or(rest.trim());
            (["hull", "cone"].contains(&word) && !list.contains(['<', '>', '=', '≤', '≥']))
                .then(|| (word == "hull", list.to_owned()))
        };
        split(lines.peek()?.1)?;
        let (mut found, mut has_hull, mut dimension) = (Generators::default(), false, None);
        let mut read_line = |line: &str| {
            let Some((is_hull, list)) = split(line) else { return unusable("expected `hull:` or `cone:`") };
            has_hull |= is_hull;
            for tuple in input::tuples(&list)? {
                let vector = tuple.split(',').map(input::number).collect::<Result<Vector, _>>()?;
                if *dimension.get_or_insert(vector.len()) != vector.len() {
                    return unusable(format!("{} has another dimension than the first vector", input::quoted(tuple)));
                }
                if is_hull { &mut found.points } else { &mut found.rays }.push(vector);
            }
            Ok(())
        };
        let outcome = lines.try_for_each(|(number, line)| read_line(line).map_err(|trouble| (number, trouble)));
        found.points.extend(dimension.filter(|_| !has_hull).map(|n| vec![Rational::ZERO; n]));
        Some(outcome.map(|()| found))
    }
}

/// Solves each equation for its first coordinate, and removes that from all the other generators.
fn reduced(Cone { mut lines, mut rays }: Cone) -> Cone {
    for place in 0..lines.len() {
        let line = lines[place].clone();
        let Some(column) = line.iter().position(|entry| !entry.is_zero()) else { continue };
        let (before, after) = lines.split_at_mut(place);
        for other in before.iter_mut().chain(&mut after[1..]).chain(&mut rays) {
            let (keep, step) =
                (line[column].abs(), if line[column].is_negative() { other[column].clone() } else { -&other[column] });
            other.iter_mut().zip(&line).for_each(|(own, along)| *own = &*own * &keep + along * &step);
            make_coprime(other);
        }
    }
    Cone { lines, rays }
}

/// x, y and z, or else x1, x2 and so on.
fn anonymous(dimension: usize) -> System {
    System::over(
        (0..dimension)
            .map(|axis| if dimension <= 3 { ["x", "y", "z"][axis].to_owned() } else { format!("x{}", axis + 1) }),
    )
}

/// What a file gives.
enum Given {
    Constraints(Box<System>),
    Generators(usize, Generators),
}

fn read(source: &Source) -> Result<Given, Trouble> {
    let at = |(line, trouble): (usize, Trouble)| match trouble {
        Trouble::Unusable(cause) => Trouble::Unusable(format!("{}:{line}: {cause}", code(&source.name))),
        other => other,
    };
    if lrs::is_meant(source) {
        return lrs::read(&source.text).map_err(at);
    }
    if let Some(generators) = Generators::read(&source.text) {
        let generators = generators.map_err(at)?;
        return Ok(Given::Generators(
            generators.points.iter().chain(&generators.rays).next().map_or(0, Vec::len),
            generators,
        ));
    }
    let mut problem =
        source.read().or_else(|error| unusable(code(&format!("{}:{}: {}", error.file, error.line, error.message))))?;
    problem.queries.resize_with(problem.queries.len().max(1), Default::default);
    Ok(Given::Constraints(System::of(&problem, 0)?.into()))
}

impl Polyhedron {
    /// Reads either description, finds the other, and has both inclusions checked. With `steps` it tells that construction.
    pub fn convert(source: &Source, steps: Option<Construction>, judge: &Judge) -> Result<Polyhedron, Trouble> {
        let mut construction = Page::default();
        let page = steps.map(|method| (&mut construction, method));
        let (system, generators, from_generators) = match read(source)? {
            Given::Constraints(mut system) => {
                let generators = Generators::of(&mut system, judge, page)?;
                (*system, generators, false)
            }
            Given::Generators(dimension, generators) => {
                let mut system = anonymous(dimension);
                system.rows = generators.constraints(&system, judge, page)?;
                system.labels = (1..=system.rows.len()).map(|place| format!("c{place}")).collect();
                (system, generators, true)
            }
        };
        Ok(Polyhedron { system, generators, from_generators, construction })
    }

    /// The constraints as an `.ine` file of lrs.
    pub fn ine(&self) -> String {
        lrs::ine(&self.system, self.generators.points.is_empty())
    }

    /// The generators as an `.ext` file of lrs.
    pub fn ext(&self) -> String {
        lrs::ext(self.system.variables.len(), &self.generators)
    }

    /// Both descriptions, with b and B.
    pub fn json(&self) -> serde_json::Value {
        let (mut object, b) = (self.system.json(), self.generators.largest());
        (object["hull"], object["cone"]) = (json!(self.generators.points), json!(self.generators.directions()));
        (object["b"], object["B"]) = (json!(b), json!(&b * Rational::from(1 + self.system.variables.len() as i64)));
        object
    }

    /// The description that was not given.
    pub fn page(self, title: &str) -> Page {
        let Polyhedron { system, generators, from_generators, construction: mut page } = self;
        page.title = format!("The polyhedron of {}", code(title));
        let (n, b) = (system.variables.len(), generators.largest());
        let bound = &b * Rational::from(1 + n as i64);
        if !page.blocks.is_empty() {
            page.heading(1, "Result");
        }
        let mut remarks = Vec::new();
        page.blocks.push(Block::Lines(if from_generators {
            let everything = (Linear::default(), Relation::Le);
            let rows = system.rows.iter().chain(system.rows.is_empty().then_some(&everything));
            rows.map(|(form, relation)| notation::tidy(&system.terms, form, *relation)).collect()
        } else {
            remarks.push(format!("The coordinates are {}, and {}.", system.axes(), formula!("B = b(1 + n)")));
            let [hull, cone] =
                [&generators.points, &generators.directions()].map(|vectors| set(vectors.iter().map(tuple)));
            vec![
                format!("hull {hull}"),
                format!("cone {cone}"),
                formula!("b = {}", number(&b)),
                formula!("B = {}", number(&bound)),
            ]
        }));
        if generators.points.is_empty() {
            remarks.push("The polyhedron is empty.".into());
        } else if system.rows.iter().any(|row| row.1 == Relation::Lt) {
            remarks.push("Some inequalities are strict, so this is the closure of the set.".into());
        }
        remarks.push("Checked in both directions.".into());
        page.blocks.push(Block::Remark(remarks.join(" ")));
        if let Some(mut plane) = Plane::new(system) {
            generators.points.iter().for_each(|point| plane.mark_at(point, Ink::Plain));
            (plane.integer, plane.bound) =
                ([true; 2], Some(bound).filter(|_| !from_generators && !generators.directions().is_empty()));
            page.blocks.push(Block::Figure(plane.draw()));
        }
        page
    }
}
