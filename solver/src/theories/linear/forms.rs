//! Linear forms as variables of a simplex. Forms that are multiples of each other share one.

use farkas_problem::{Int, Rational, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use crate::base::numbers::primitive;
use crate::base::premise::Point;
use crate::engines::exact_simplex::{Simplex, Var};

#[derive(Clone, Default)]
pub struct Forms {
    pub simplex: Simplex,
    unknowns: FxHashMap<Term, Var>,
    slacks: FxHashMap<Box<[(Var, Int)]>, Var>,
    /// For each variable, the unknown that it is, if it is one, and whether its values are integers.
    meanings: Vec<(Option<Term>, bool)>,
    /// The constraints that have a slack to themselves.
    owners: Vec<(Term, Var)>,
}

impl Forms {
    pub fn unknown(&mut self, terms: &Terms, unknown: Term) -> Var {
        *self.unknowns.entry(unknown).or_insert_with(|| {
            self.meanings.push((Some(unknown), terms.sort(unknown) == Sort::Int));
            self.simplex.add_variable(Box::default())
        })
    }

    /// The variable of which a form with at least one part is a multiple, and that multiple.
    pub fn locate(&mut self, terms: &Terms, parts: &[(Rational, Term)]) -> (Var, Rational) {
        if let [(coefficient, unknown)] = parts {
            return (self.unknown(terms, *unknown), coefficient.clone());
        }
        let (definition, scale) = self.definition(terms, parts);
        if let Some(&var) = self.slacks.get(&definition) {
            return (var, scale);
        }
        self.meanings.push((None, definition.iter().all(|part| self.is_integer(part.0))));
        let var = self.simplex.add_variable(definition.clone());
        self.slacks.insert(definition, var);
        (var, scale)
    }

    /// Keeps this many variables. The others have no bounds.
    pub(super) fn truncate(&mut self, variables: usize) {
        for (unknown, _) in self.meanings.drain(variables..).rev() {
            let definition = self.simplex.remove_last_variable();
            match unknown {
                Some(unknown) => self.unknowns.remove(&unknown),
                None => self.slacks.remove(&definition),
            };
        }
    }

    /// The form in coprime integers with the first one positive, and the factor that gives it back.
    fn definition(&mut self, terms: &Terms, parts: &[(Rational, Term)]) -> (Box<[(Var, Int)]>, Rational) {
        let (integers, mut scale) = primitive(parts.iter().map(|part| &part.0));
        let mut definition: Box<[(Var, Int)]> =
            parts.iter().map(|part| self.unknown(terms, part.1)).zip(integers).collect();
        definition.sort_unstable_by_key(|part| part.0);
        if definition[0].1.is_negative() {
            definition.iter_mut().for_each(|part| part.1 = -&part.1);
            scale = -scale;
        }
        (definition, scale)
    }

    /// Makes the first variables, in this order: unknowns, which have no parts, and constraints over those.
    pub(super) fn lay_out(&mut self, terms: &Terms, columns: &[(Term, &[(Rational, Term)])]) {
        self.unknowns.extend(
            columns.iter().zip(0..).filter(|(column, _)| column.1.is_empty()).map(|(column, var)| (column.0, var)),
        );
        for &(owner, parts) in columns {
            if parts.is_empty() {
                self.meanings.push((Some(owner), terms.sort(owner) == Sort::Int));
                self.simplex.add_variable(Box::default());
                continue;
            }
            let (definition, _) = self.definition(terms, parts);
            self.meanings.push((None, parts.iter().all(|part| terms.sort(part.1) == Sort::Int)));
            let var = self.simplex.add_variable(definition.clone());
            self.slacks.entry(definition).or_insert(var);
            self.owners.push((owner, var));
        }
    }

    /// As [`Forms::locate`], but a constraint that has a slack to itself is found there.
    pub(super) fn locate_own(
        &mut self,
        terms: &Terms,
        literal: Option<Term>,
        parts: &[(Rational, Term)],
    ) -> (Var, Rational) {
        match self.owners.iter().find(|entry| Some(entry.0) == literal) {
            Some(&(_, var)) => (var, self.definition(terms, parts).1),
            None => self.locate(terms, parts),
        }
    }

    /// The unknown that a variable is, or the constraint that has it to itself.
    pub fn owner(&self, var: Var) -> Option<Term> {
        self.meanings[var as usize].0.or_else(|| Some(self.owners.iter().find(|entry| entry.1 == var)?.0))
    }

    #[inline]
    pub fn is_integer(&self, var: Var) -> bool {
        self.meanings[var as usize].1
    }

    /// The unknowns, in the order of their variables.
    pub fn unknowns(&self) -> impl Iterator<Item = (Var, Term)> {
        (0..).zip(&self.meanings).filter_map(|(var, meaning)| Some((var, meaning.0?)))
    }

    /// The form that a variable stands for.
    pub fn parts(&self, var: Var) -> Vec<(Rational, Term)> {
        let own = [(var, Int::ONE)];
        let definition = Some(self.simplex.definition(var)).filter(|parts| !parts.is_empty()).unwrap_or(&own);
        definition
            .iter()
            .filter_map(|(var, factor)| Some((factor.clone().into(), self.meanings[*var as usize].0?)))
            .collect()
    }

    /// The integer unknowns whose values are not integers.
    pub fn fractional(&self) -> impl Iterator<Item = Var> {
        self.unknowns().map(|(var, _)| var).filter(|&var| self.is_integer(var) && !self.simplex.value(var).is_integer())
    }

    /// The values of the unknowns after a successful check.
    pub fn point(&self) -> Point {
        let delta = self.simplex.small_enough_delta();
        self.unknowns().map(|(var, unknown)| (unknown, self.simplex.value(var).at(&delta))).collect()
    }

    /// The two sides of the split `var <= floor or var >= floor + 1`.
    pub fn split(&self, terms: &mut Terms, var: Var, floor: Int) -> [Term; 2] {
        let form = terms.sum(self.parts(var));
        let (high, low) = (terms.number((&floor + Int::ONE).into()), terms.number(floor.into()));
        [terms.le(form, low), terms.le(high, form)]
    }
}
