//! A value for each node of the term graph. It is nearly as quick as an array, but a small question about a large graph
//! pays only for the pages that it touches.

use farkas_problem::Term;

const PAGE: usize = 64;

/// A literal and its negation share their entry.
#[derive(Default)]
pub struct TermMap<T> {
    pages: Vec<Option<Box<[T; PAGE]>>>,
}

impl<T: Default> TermMap<T> {
    #[inline]
    pub fn get(&self, term: Term) -> T
    where
        T: Copy,
    {
        match self.pages.get(term.index() / PAGE) {
            Some(Some(page)) => page[term.index() % PAGE],
            _ => T::default(),
        }
    }

    #[inline]
    pub fn at(&mut self, term: Term) -> &mut T {
        let number = term.index() / PAGE;
        if number >= self.pages.len() {
            self.pages.resize_with(number + 1, || None);
        }
        let page = self.pages[number].get_or_insert_with(|| Box::new(std::array::from_fn(|_| T::default())));
        &mut page[term.index() % PAGE]
    }
}
