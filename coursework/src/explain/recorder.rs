//! The observer: it keeps the events of one search while there is room, and after that only the shape of its tree.

use std::cell::{Cell, RefCell};

use farkas_solver::worked::{Choices, Event, Observer};

/// The most events of a tree that are kept past the end of the trace.
const LARGEST_TREE: usize = 100_000;

pub struct Recorder {
    choices: Choices,
    room: Cell<usize>,
    events: RefCell<Vec<Event>>,
    /// How many events came before the room ran out.
    told: Cell<usize>,
    in_tree: Cell<bool>,
}

impl Recorder {
    pub fn new(choices: Choices, room: usize) -> Recorder {
        Recorder { choices, room: room.into(), events: RefCell::default(), told: 0.into(), in_tree: false.into() }
    }

    /// The events, and how many of them are to be told. It leaves the room that is left.
    pub fn finish(self, room: &mut usize) -> (Choices, Vec<Event>, usize) {
        *room = self.room.get();
        (self.choices, self.events.into_inner(), self.told.get())
    }
}

impl Observer for Recorder {
    fn choices(&self) -> &Choices {
        &self.choices
    }

    fn room(&self) -> usize {
        let draws = self.in_tree.get() && self.events.borrow().len() < self.told.get() + LARGEST_TREE;
        if draws { 1 } else { self.room.get() }
    }

    fn see(&self, event: Event) {
        match event {
            Event::Root => self.in_tree.set(true),
            Event::Question(_) | Event::Case { .. } | Event::Trail { .. } | Event::Clause(_) => self.in_tree.set(false),
            // A node is told by its solution, and not by its pivots.
            Event::Tableau { .. } | Event::Improve(_) if self.in_tree.get() => return,
            _ => {}
        }
        self.room.set(self.room.get().saturating_sub(event.size()));
        if self.room.get() > 0 {
            self.told.set(self.told.get() + 1);
        }
        if self.room.get() > 0 || self.in_tree.get() {
            self.events.borrow_mut().push(event);
        }
    }
}
