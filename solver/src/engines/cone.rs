//! The generators of a cone, by the double description method: constraints are added one at a time, and each pair of
//! adjacent rays on opposite sides of the new one gives a ray on it.

use farkas_problem::Int;

use crate::base::numbers::make_coprime;
use crate::base::{Budget, Stopped};

pub type Vector = Vec<Int>;

/// `span(lines) + cone(rays)`. All vectors have coprime entries. The lines are the basis that the reduced row echelon
/// form of the constraints gives, up to sign, and the rays are the edges of the part orthogonal to the lines.
#[derive(Clone, Debug)]
pub struct Cone {
    pub lines: Vec<Vector>,
    pub rays: Vec<Vector>,
}

/// A ray, with one bit for each constraint so far on which it lies.
struct Ray {
    vector: Vector,
    tight: Vec<u64>,
}

fn dot(a: &[Int], b: &[Int]) -> Int {
    a.iter().zip(b).fold(Int::ZERO, |sum, (a, b)| sum + a * b)
}

/// The vector, moved along the direction onto the hyperplane with this normal.
fn slide(vector: &[Int], direction: &[Int], normal: &[Int]) -> Vector {
    let (distance, speed) = (dot(vector, normal), dot(direction, normal));
    let (keep, step) = (speed.abs(), if speed.is_negative() { distance } else { -distance });
    let mut moved: Vector = vector.iter().zip(direction).map(|(own, along)| own * &keep + along * &step).collect();
    make_coprime(&mut moved);
    moved
}

fn units(dimension: usize) -> Vec<Vector> {
    (0..dimension).map(|axis| (0..dimension).map(|place| Int::from(i64::from(place == axis))).collect()).collect()
}

/// Leaves the lines within the hyperplane. Returns the one that is lost, pointing to the negative side.
fn cut_lines(lines: &mut Vec<Vector>, normal: &[Int]) -> Option<Vector> {
    let lost = lines.remove(lines.iter().position(|line| !dot(line, normal).is_zero())?);
    lines.iter_mut().for_each(|line| *line = slide(line, &lost, normal));
    Some(if dot(&lost, normal).is_positive() { lost.iter().map(|entry| -entry).collect() } else { lost })
}

impl Cone {
    /// Each constraint is `normal * x <= 0`, or `= 0` if its flag is set.
    pub fn from_constraints(
        dimension: usize,
        constraints: &[(Vector, bool)],
        budget: &Budget,
    ) -> Result<Cone, Stopped> {
        Cone::watched(dimension, constraints, budget, None)
    }

    /// The same, showing the cone after each step: one for each line that is split off, then one for each constraint.
    pub fn watched(
        dimension: usize,
        constraints: &[(Vector, bool)],
        budget: &Budget,
        mut watcher: Option<&mut dyn FnMut(Cone)>,
    ) -> Result<Cone, Stopped> {
        let mut lines = units(dimension);
        for (normal, _) in constraints {
            budget.spend(dimension * lines.len())?;
            cut_lines(&mut lines, normal);
        }
        let all = lines
            .iter()
            .map(|line| (line, true))
            .chain(constraints.iter().map(|(normal, equation)| (normal, *equation)));
        let words = (lines.len() + constraints.len()).div_ceil(64);
        let (mut free, mut rays, mut earlier) = (units(dimension), Vec::<Ray>::new(), vec![0; words]);
        for (index, (normal, equation)) in all.enumerate() {
            budget.spend(dimension * (rays.len() + free.len()))?;
            match cut_lines(&mut free, normal) {
                Some(lost) => {
                    rays.iter_mut().for_each(|ray| ray.vector = slide(&ray.vector, &lost, normal));
                    rays.extend((!equation).then(|| Ray { vector: lost, tight: earlier.clone() }));
                }
                None => rays = cut_rays(rays, normal, equation, dimension - free.len(), budget)?,
            }
            for bits in rays
                .iter_mut()
                .filter(|ray| dot(&ray.vector, normal).is_zero())
                .map(|ray| &mut ray.tight)
                .chain([&mut earlier])
            {
                bits[index / 64] |= 1 << (index % 64);
            }
            if let Some(watch) = &mut watcher {
                watch(Cone { lines: free.clone(), rays: rays.iter().map(|ray| ray.vector.clone()).collect() });
            }
        }
        Ok(Cone { lines, rays: rays.into_iter().map(|ray| ray.vector).collect() })
    }
}

/// Two rays are adjacent if they share enough constraints for the rank, and no third lies on all of those.
fn cut_rays(rays: Vec<Ray>, normal: &[Int], equation: bool, rank: usize, budget: &Budget) -> Result<Vec<Ray>, Stopped> {
    let sides: Vec<_> = rays.iter().map(|ray| dot(&ray.vector, normal).sign()).collect();
    let on =
        |side: std::cmp::Ordering| rays.iter().zip(&sides).filter(move |(_, own)| **own == side).map(|(ray, _)| ray);
    let (mut kept, mut shared) = (Vec::new(), Vec::new());
    for outside in on(std::cmp::Ordering::Greater) {
        budget.spend(rays.len())?;
        for inside in on(std::cmp::Ordering::Less) {
            shared.clear();
            shared.extend(inside.tight.iter().zip(&outside.tight).map(|(a, b)| a & b));
            if shared.iter().map(|word| word.count_ones() as usize).sum::<usize>() + 2 < rank {
                continue;
            }
            budget.spend(rays.len())?;
            if rays.iter().filter(|ray| shared.iter().zip(&ray.tight).all(|(a, b)| a & b == *a)).nth(2).is_none() {
                kept.push(Ray { vector: slide(&inside.vector, &outside.vector, normal), tight: shared.clone() });
            }
        }
    }
    let old = rays.into_iter().zip(&sides).filter(|(_, side)| side.is_eq() || (side.is_lt() && !equation));
    Ok(old.map(|(ray, _)| ray).chain(kept).collect())
}
