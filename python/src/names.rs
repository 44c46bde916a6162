//! Names for an LP file: the user's own where they can mean nothing else there, and no two alike.

use std::collections::HashSet;

/// How the format's keywords start. A word of letters alone that starts so gets an underscore.
const STEMS: &str =
    "bin bound con cut end free gen inf int lazy max min nan obj pwl scen semi sos st sub such that to user";
const LONGEST: usize = 100;

#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// `letter` stands before a name that starts with no letter, and with the place for one that is empty.
    pub fn assign<'a>(&mut self, letter: char, wanted: impl Iterator<Item = &'a String>) -> Vec<String> {
        self.0.reserve(wanted.size_hint().0);
        wanted.enumerate().map(|(place, wanted)| self.fresh(letter, place, wanted)).collect()
    }

    fn fresh(&mut self, letter: char, place: usize, wanted: &str) -> String {
        let kept = wanted.trim_end_matches([']', ')']).chars().take(LONGEST);
        let mut name: String = kept.map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        if name.is_empty() {
            name = format!("{letter}{place}");
        } else if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, letter);
        } else if could_be_a_keyword(&name) {
            name.push('_');
        }
        while !self.0.insert(name.clone()) {
            name = format!("{name}_{place}");
        }
        name
    }
}

fn could_be_a_keyword(name: &str) -> bool {
    let starts_with = |stem: &str| name.get(..stem.len()).is_some_and(|start| start.eq_ignore_ascii_case(stem));
    let is_type_of_set = ["s1", "s2", "sos1", "sos2"].iter().any(|word| name.eq_ignore_ascii_case(word));
    is_type_of_set || name.bytes().all(|byte| byte.is_ascii_alphabetic()) && STEMS.split(' ').any(starts_with)
}
