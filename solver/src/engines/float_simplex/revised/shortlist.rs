//! The greatest of many merits, of which a pivot changes few. Looking at all of them would cost more than the pivot, so
//! the best are listed, together with any that has since risen above the worst of those.

const LENGTH: usize = 64;

#[derive(Default)]
pub struct Shortlist {
    merits: Vec<f64>,
    listed: Vec<bool>,
    list: Vec<u32>,
    /// No merit that is left out is greater.
    threshold: f64,
}

impl Shortlist {
    pub fn reset(&mut self, merits: impl Iterator<Item = f64>) {
        self.merits.clear();
        self.merits.extend(merits);
        self.listed.clear();
        self.listed.resize(self.merits.len(), false);
        self.list.clear();
        self.threshold = f64::INFINITY;
    }

    #[inline]
    pub fn set(&mut self, index: usize, merit: f64) {
        self.merits[index] = merit;
        if merit > self.threshold && !self.listed[index] {
            self.listed[index] = true;
            self.list.push(index as u32);
        }
    }

    /// The index of the greatest merit, if that is positive.
    pub fn best(&mut self) -> Option<usize> {
        let Shortlist { merits, listed, list, threshold } = self;
        list.retain(|&index| {
            let merit = merits[index as usize];
            listed[index as usize] = merit >= *threshold && merit > 0.0;
            listed[index as usize]
        });
        if list.is_empty() && *threshold > 0.0 {
            list.extend((0..).zip(merits.iter()).filter(|pair| *pair.1 > 0.0).map(|pair| pair.0));
            list.iter().for_each(|&index| listed[index as usize] = true);
            *threshold = 0.0;
        }
        let merit = |index: &u32| merits[*index as usize];
        let length = LENGTH + merits.len() / 256;
        if list.len() > 4 * length {
            *threshold = merit(list.select_nth_unstable_by(length, |a, b| merit(b).total_cmp(&merit(a))).1);
            list.drain(length..).for_each(|index| listed[index as usize] = false);
        }
        list.iter().reduce(|best, index| if merit(index) > merit(best) { index } else { best }).map(|&at| at as usize)
    }
}
