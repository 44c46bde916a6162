//! The two containers of sparse linear algebra: many short lists in one allocation, and a vector with its pattern.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    length: u32,
    capacity: u32,
}

/// A list that outgrows its place moves to the end.
#[derive(Clone, Default)]
pub struct Lists<T> {
    spans: Vec<Span>,
    items: Vec<T>,
}

/// The rows or the columns of a matrix.
pub type Lines<N> = Lists<(u32, N)>;

impl<T: Clone + Default> Lists<T> {
    pub fn with_capacities(capacities: impl IntoIterator<Item = u32>) -> Lists<T> {
        let mut end = 0;
        let span = |capacity| {
            end += capacity;
            Span { start: end - capacity, length: 0, capacity }
        };
        let spans = capacities.into_iter().map(span).collect();
        Lists { spans, items: vec![T::default(); end as usize] }
    }

    pub fn empty(count: usize) -> Lists<T> {
        Lists { spans: vec![Span::default(); count], items: Vec::new() }
    }

    /// The number of lists.
    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// The places in use or abandoned, which is the number of items if no list has changed.
    pub fn size(&self) -> usize {
        self.items.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        (0..self.count()).map(|list| &self[list])
    }

    pub fn add_list(&mut self, items: impl IntoIterator<Item = T>) {
        self.spans.push(Span::default());
        self.set_list(self.spans.len() - 1, items);
    }

    /// Abandons the list's old place.
    #[inline]
    pub fn set_list(&mut self, list: usize, items: impl IntoIterator<Item = T>) {
        let start = self.items.len() as u32;
        self.items.extend(items);
        let length = self.items.len() as u32 - start;
        self.spans[list] = Span { start, length, capacity: length };
    }

    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        let span = &mut self.spans[list];
        if span.length == span.capacity {
            let end = self.items.len();
            self.items.extend_from_within(span.start as usize..(span.start + span.length) as usize);
            (span.start, span.capacity) = (end as u32, 2 * span.length + 4);
            self.items.resize(end + span.capacity as usize, T::default());
        }
        self.items[(span.start + span.length) as usize] = item;
        span.length += 1;
    }

    #[inline]
    pub fn swap_remove(&mut self, list: usize, position: usize) -> T {
        let span = &mut self.spans[list];
        span.length -= 1;
        let last = (span.start + span.length) as usize;
        self.items.swap(span.start as usize + position, last);
        self.items[last].clone()
    }

    #[inline]
    pub fn remove_where(&mut self, list: usize, wanted: impl Fn(&T) -> bool) -> Option<T> {
        self[list].iter().position(wanted).map(|position| self.swap_remove(list, position))
    }

    pub fn clear(&mut self, list: usize) {
        self.spans[list].length = 0;
    }
}

impl<N: Clone + Default> Lines<N> {
    /// The lines that cross these, of which there are `count`, each with room to grow by `spare`.
    pub fn transposed(&self, count: usize, spare: u32) -> Lines<N> {
        let mut lengths = vec![spare; count];
        self.iter().flatten().for_each(|entry| lengths[entry.0 as usize] += 1);
        let mut result = Lists::with_capacities(lengths);
        for (index, line) in (0..).zip(self.iter()) {
            line.iter().for_each(|(other, value)| result.push(*other as usize, (index, value.clone())));
        }
        result
    }
}

impl<T: Clone + Default, L: IntoIterator<Item = T>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Lists<T> {
        let mut result = Lists::default();
        lists.into_iter().for_each(|list| result.add_list(list));
        result
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];
    #[inline]
    fn index(&self, list: usize) -> &[T] {
        let Span { start, length, .. } = self.spans[list];
        &self.items[start as usize..start as usize + length as usize]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        let Span { start, length, .. } = self.spans[list];
        &mut self.items[start as usize..start as usize + length as usize]
    }
}

/// A dense vector that lists where it is not zero.
#[derive(Clone, Default)]
pub struct Vector<N = f64> {
    pub values: Vec<N>,
    pub pattern: Vec<u32>,
    /// For the solves: the share of places that it has lately filled, and room for a bit for each pivot.
    pub(super) fill: f64,
    pub(super) marks: Vec<u64>,
}

impl<N: Copy + Default> Vector<N> {
    pub fn zero(length: usize) -> Vector<N> {
        Vector { values: vec![N::default(); length], pattern: Vec::new(), fill: 0.0, marks: Vec::new() }
    }

    pub(super) fn note_fill(&mut self) {
        self.fill = 0.9 * self.fill + 0.1 * self.pattern.len() as f64 / self.values.len().max(1) as f64;
    }

    pub fn copy_to(&self, list: &mut Vec<(u32, N)>) {
        list.clear();
        list.extend(self.pattern.iter().map(|&index| (index, self.values[index as usize])));
    }

    pub fn clear(&mut self) {
        if 4 * self.pattern.len() > self.values.len() {
            self.values.fill(N::default());
        } else {
            self.pattern.iter().for_each(|&index| self.values[index as usize] = N::default());
        }
        self.pattern.clear();
    }

    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = (usize, N)> {
        self.pattern.iter().map(|&index| (index as usize, self.values[index as usize]))
    }
}

impl Vector {
    /// A sum that cancels stays in the pattern, as a negligible number.
    #[inline]
    pub fn add(&mut self, index: u32, amount: f64) {
        let value = &mut self.values[index as usize];
        if *value == 0.0 {
            self.pattern.push(index);
        }
        let sum = *value + amount;
        *value = if sum == 0.0 { 1e-100 } else { sum };
    }
}

/// Lists the places of a dense vector that pass a test, without a branch that could be mispredicted.
#[inline]
pub fn gather<N: Copy>(values: &[N], pattern: &mut Vec<u32>, wanted: impl Fn(N) -> bool) {
    pattern.resize(values.len(), 0);
    let mut count = 0;
    for (index, &value) in (0..).zip(values) {
        pattern[count] = index;
        count += usize::from(wanted(value));
    }
    pattern.truncate(count);
}
