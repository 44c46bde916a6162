//! Decisions in the fixed order and phase of an exercise.

use crate::base::events::Choices;
use crate::engines::cdcl::Lit;
use crate::searches::cdcl_t::Search;

impl Search<'_> {
    pub(super) fn chosen_decision(&self, choices: &Choices) -> Option<Lit> {
        let listed =
            choices.decide.iter().filter_map(|&atom| Some(self.variables.get(atom)?.negated_if(atom.is_negated())));
        let mut all = listed.chain((0..self.sat.variables()).map(Lit::positive));
        all.find(|&lit| self.sat.is_open(lit)).map(|lit| lit.negated_if(!choices.phase))
    }
}
