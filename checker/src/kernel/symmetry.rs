//! The rules `renaming` and `symmetry`: what maps the assertions to themselves maps facts to facts. See `spec/symmetry.md`.

use farkas_certificates::{Id, Renaming};
use farkas_problem::{Op, Problem, Rational, Symbol, Term, Terms, excerpt, spend};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Basis, Cited, Fact, Goal, Kernel, Refusal, Row, expect_literals};

/// A symbol that is not listed is its own image.
type Images = FxHashMap<Symbol, Symbol>;

#[derive(Default)]
pub(super) struct Symmetries {
    /// Each has been verified in this section.
    renamings: FxHashMap<Id, Images>,
    /// Under no renaming.
    forms: Forms,
}

impl Symmetries {
    pub fn any(&self) -> bool {
        !self.renamings.is_empty()
    }
}

/// The normal forms of terms under one renaming. Each is a term with the value of the renamed term, and that is all
/// that soundness asks of it.
#[derive(Default)]
struct Forms(FxHashMap<Term, Term>);

impl Forms {
    fn of(&mut self, terms: &mut Terms, root: Term, by: &[&Images]) -> Result<Term, Refusal> {
        let mut pending = vec![root.atom()];
        while let Some(term) = pending.pop() {
            if self.0.contains_key(&term) {
                continue;
            }
            let parts = match terms.op(term) {
                Op::And | Op::Or => conjuncts(terms, vec![term.negated_if(*terms.op(term) == Op::Or)]),
                Op::Sum(_) => terms.linear([(Rational::ONE, term)]).parts.iter().map(|part| part.1).collect(),
                _ => terms.args(term).to_vec(),
            };
            spend(8 * (1 + parts.len() + by.len()));
            if let Some(args) = parts.iter().map(|&part| self.known(part)).collect() {
                self.0.insert(term, build(terms, term, args, by).map_err(Refusal::of_input)?);
            } else {
                pending.extend([term].into_iter().chain(parts.into_iter().map(Term::atom)));
            }
        }
        Ok(self.0[&root.atom()].negated_if(root.is_negated()))
    }

    fn known(&self, term: Term) -> Option<Term> {
        Some(self.0.get(&term.atom())?.negated_if(term.is_negated()))
    }

    /// The first of the literals whose image under the renamings is none of the targets, up to normal forms.
    fn stray(
        &mut self,
        terms: &mut Terms,
        [literals, targets]: [&[Term]; 2],
        by: &[&Images],
    ) -> Result<Option<Term>, Refusal> {
        let targets: FxHashSet<Term> =
            targets.iter().map(|&target| self.of(terms, target, &[])).collect::<Result<_, _>>()?;
        let mut images = Forms::default();
        for &literal in literals {
            if !targets.contains(&images.of(terms, literal, by)?) {
                return Ok(Some(literal));
            }
        }
        Ok(None)
    }

    fn row(&mut self, terms: &mut Terms, row: &Row, by: &[&Images]) -> Result<Row, Refusal> {
        let sum = row.form();
        let parts = sum.parts.into_iter().map(|(coefficient, unknown)| Ok((coefficient, self.of(terms, unknown, by)?)));
        let parts: Vec<(Rational, Term)> = parts.collect::<Result<_, Refusal>>()?;
        let mut form = terms.linear(parts);
        form.constant += sum.constant;
        Ok(Row::of(form, row.relation, terms))
    }
}

/// The normal form of a node, from those of its parts.
fn build(terms: &mut Terms, term: Term, mut args: Vec<Term>, by: &[&Images]) -> Result<Term, String> {
    if matches!(terms.op(term), Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Product) {
        args.sort_unstable();
    }
    match terms.op(term).clone() {
        op @ (Op::And | Op::Or) => {
            args.dedup();
            Ok(terms.limited(Op::And, &args)?.negated_if(op == Op::Or))
        }
        Op::Sum(_) => {
            let sum = terms.linear([(Rational::ONE, term)]);
            let mut form = terms.linear(sum.parts.into_iter().map(|part| part.0).zip(args));
            let constant = Some(form.constant + sum.constant).filter(|constant| !constant.is_zero());
            form.parts.extend(constant.map(|constant| (Rational::ONE, terms.number(constant))));
            let (coefficients, args): (Vec<Rational>, Vec<Term>) = form.parts.into_iter().unzip();
            terms.limited(Op::Sum(coefficients.into()), &args)
        }
        Op::Apply(symbol) => {
            let image = by.iter().fold(symbol, |symbol, images| *images.get(&symbol).unwrap_or(&symbol));
            terms.limited(Op::Apply(image), &args)
        }
        op => terms.limited(op, &args),
    }
}

/// Literals that are all true exactly when the given ones are, with each conjunction opened.
fn conjuncts(terms: &Terms, mut pending: Vec<Term>) -> Vec<Term> {
    let (mut found, mut opened) = (Vec::new(), FxHashSet::default());
    while let Some(literal) = pending.pop() {
        spend(8);
        if !matches!((terms.op(literal), literal.is_negated()), (Op::And | Op::True, false) | (Op::Or, true)) {
            found.push(literal);
        } else if opened.insert(literal) {
            pending.extend(terms.args(literal).iter().map(|arg| arg.negated_if(literal.is_negated())));
        }
    }
    found
}

impl Kernel {
    pub fn renaming(&mut self, problem: &mut Problem, step: Renaming) -> Result<Fact, Refusal> {
        self.enter(problem)?;
        let (terms, mut images) = (&mut problem.terms, Images::default());
        let find =
            |name: &str| terms.find_symbol(name).ok_or_else(|| format!("the problem has no `{}`", excerpt(name)));
        for (name, other) in &step.names.0 {
            let (symbol, image) = (find(name)?, find(other)?);
            if terms.signature(symbol) != terms.signature(image) || images.insert(symbol, image).is_some() {
                return Err(format!("`{}` has other sorts than its image, or is listed twice", excerpt(name)).into());
            }
        }
        let asserted = self.stack.in_force.iter().map(|&index| terms.or(&problem.assertions[index as usize].clause));
        let given = asserted.chain(self.settled.iter().copied()).collect();
        let given = conjuncts(terms, given);
        if let Some(literal) = self.section.symmetries.forms.stray(terms, [&given, &given], &[&images])? {
            return Err(format!("{} is in force, but its image is not", terms.show(literal)).into());
        }
        self.section.symmetries.renamings.insert(step.id, images);
        Ok(self.conclude(terms, Goal::clause([Term::TRUE]), Basis::Section))
    }

    pub fn symmetry(&mut self, terms: &mut Terms, goal: Goal, cited: Cited, by: &[Id]) -> Result<Fact, Refusal> {
        expect_literals(terms, &goal.clause)?;
        let (id, fact) = (cited.0, self.recall(cited)?);
        by.first().ok_or("`by` lists no renaming")?;
        let Symmetries { renamings, forms } = &mut self.section.symmetries;
        let find = |id| renamings.get(id).ok_or_else(|| format!("fact {id} is no renaming of this section"));
        let by: Vec<&Images> = by.iter().map(find).collect::<Result<_, _>>()?;
        if let Some(literal) = forms.stray(terms, [&fact.clause, &goal.clause], &by)? {
            return Err(format!("fact {id} has {}, but the clause lacks its image", terms.show(literal)).into());
        }
        if let Some(row) = &fact.row {
            let image = Forms::default().row(terms, row, &by)?;
            let wanted = goal.row.as_ref().map(|row| forms.row(terms, row, &[])).transpose()?;
            if !wanted.is_some_and(|wanted| image.implies(&wanted)) {
                return Err(
                    format!("fact {id} gives {}, which does not imply the step's row", image.show(terms)).into()
                );
            }
        }
        let last = self.stack.in_force.last().map_or(Basis::Meaning, |&index| Basis::Assertion(index));
        let basis = if self.settled.is_empty() { last } else { Basis::Section };
        self.section.inherited = self.section.inherited.max(basis);
        Ok(self.conclude(terms, goal, basis))
    }
}
