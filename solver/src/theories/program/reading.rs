//! From assertions to a [`Program`], and from its solutions back to steps and claims about the assertions.

use farkas_certificates::{Claim, Combination, Comparison, Constraint, Id, Model, Named, Step, Value};
use farkas_problem::{Int, Linear, Objective, Op, Rational, Relation, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::logic::{Logic, parts, unfold};
use crate::base::Proof;
use crate::base::numbers::primitive;
use crate::base::question::Given;
use crate::engines::float_simplex::program::Program;

/// The fact behind a bound. Its form, times the weight, is `variable - upper` or `lower - variable`.
#[derive(Clone)]
pub struct Source {
    pub fact: Id,
    pub weight: Rational,
}

/// How a program stands for a problem.
#[derive(Default)]
pub struct Reading {
    /// The variable of the problem behind each column.
    pub unknowns: Vec<Term>,
    /// Where the program has a bound, its fact.
    pub sources: Vec<[Option<Source>; 2]>,
    pub logic: Logic,
    /// All the assertions in force, if their symmetries may be used.
    pub assertions: Vec<Term>,
    pub objective: Option<Objective>,
    /// Coprime integers, one for each unknown.
    pub costs: Vec<Int>,
    /// The objective is `scale * (cost x) + offset`, with a negative scale if it is maximised.
    scale: Rational,
    offset: Rational,
    /// The literals that are asserted, with their facts.
    literals: Vec<(Term, Id)>,
    /// A fact about numbers alone that is false.
    absurd: Option<Id>,
}

/// Constraints and disjunctions, each with its fact.
type Conjuncts = (Vec<(Term, Id)>, Vec<(Vec<Term>, Id)>);

fn flatten(terms: &Terms, proof: &mut Proof, given: &[Given], with_logic: bool) -> Option<Conjuncts> {
    let unit = |(clause, fact): &Given| (clause.len() == 1).then(|| (clause[0], *fact));
    let mut open: Vec<(Term, Id)> = given.iter().rev().map(unit).collect::<Option<_>>()?;
    let (mut literals, mut disjunctions, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    while let Some((literal, fact)) = open.pop() {
        match parts(terms, literal) {
            _ if !seen.insert(literal) => {}
            Some((true, parts)) => {
                for (case, part) in parts.into_iter().enumerate().rev() {
                    let unfolded = unfold(proof, literal, case, &[part]);
                    open.push((part, proof.resolve([part], [fact, unfolded])));
                }
            }
            Some((false, parts)) if with_logic => {
                let unfolded = unfold(proof, literal, parts.len(), &parts);
                disjunctions.push((parts.clone(), proof.resolve(parts, [fact, unfolded])));
            }
            None if matches!((terms.op(literal), literal.is_negated()), (Op::Le, _) | (Op::Eq, false)) => {
                literals.push((literal, fact));
            }
            _ => return None,
        }
    }
    Some((literals, disjunctions))
}

/// The literal p of a term `ite(p, 1, 0)`, which is as good a column as an integer variable.
fn condition(terms: &Terms, term: Term) -> Option<Term> {
    let (Op::Ite, &[condition, one, zero]) = (terms.op(term), terms.args(term)) else { return None };
    (terms.as_number(one)?.is_one() && terms.as_number(zero)?.is_zero()).then_some(condition)
}

/// The coefficients as coprime integers, the first of them positive, and the factor that gives them back.
fn normalised(form: &Linear) -> (Vec<Int>, Rational) {
    let (integers, factor) = primitive(form.parts.iter().map(|part| &part.0));
    if integers.first().is_some_and(Int::is_negative) {
        return (integers.into_iter().map(|integer| -integer).collect(), -factor);
    }
    (integers, factor)
}

impl Reading {
    /// Nothing, unless the clauses are linear constraints on variables, and weak unless they are over integers.
    /// `with_logic`, they may be disjunctions of those too.
    pub fn new(
        terms: &Terms,
        proof: &mut Proof,
        given: &[Given],
        objective: Option<Objective>,
        with_logic: bool,
    ) -> Option<(Reading, Program)> {
        let (literals, disjunctions) = flatten(terms, proof, given, with_logic)?;
        let forms: Vec<_> = literals.iter().map(|&(literal, _)| terms.constraint(literal)).collect::<Option<_>>()?;
        let goal = terms.linear(objective.map(|objective| (Rational::ONE, objective.term)));
        let mut used = vec![None; terms.len()];
        let parts = forms.iter().flat_map(|(form, _)| &form.parts).chain(&goal.parts);
        parts.for_each(|part| used[part.1.index()] = Some(part.1));
        let beneath = terms.reachable(disjunctions.iter().flat_map(|disjunction| disjunction.0.clone()));
        for term in beneath.into_iter().filter(|&term| terms.variable_name(term).is_some()) {
            used[term.index()] = Some(term).filter(|&term| terms.sort(term).is_number());
        }
        let unknowns: Vec<Term> = used.into_iter().flatten().collect();
        let mut column = vec![0; terms.len()];
        for (index, &unknown) in (0..).zip(&unknowns) {
            (terms.variable_name(unknown).is_some() || condition(terms, unknown).is_some()).then_some(())?;
            column[unknown.index()] = index;
        }
        let width = unknowns.len();
        let integer = unknowns.iter().map(|&unknown| terms.sort(unknown) == Sort::Int).collect();
        let (costs, bounds) = (vec![Int::ZERO; width], vec![Default::default(); width]);
        let mut program = Program { integer, costs, bounds, ..Program::default() };
        let mut reading =
            Reading { unknowns, sources: vec![Default::default(); width], objective, ..Reading::default() };
        reading.read_objective(&mut program, goal, &column);
        let mut known_rows = FxHashMap::default();
        for ((form, relation), &(_, fact)) in forms.into_iter().zip(&literals) {
            let (integers, factor) = normalised(&form);
            let variable = match form.parts[..] {
                [] if relation.holds(form.constant.sign()) => continue,
                [] => {
                    reading.absurd = Some(fact);
                    continue;
                }
                [(_, only)] => column[only.index()] as usize,
                _ => {
                    let row: Vec<_> = form.parts.iter().map(|part| column[part.1.index()]).zip(integers).collect();
                    *known_rows.entry(row).or_insert_with_key(|row| {
                        program.rows.add_list(row.iter().cloned());
                        program.bounds.push(Default::default());
                        reading.sources.push(Default::default());
                        program.bounds.len() - 1
                    })
                }
            };
            let source = Source { fact, weight: factor.inverse() };
            reading.add_bounds(&mut program, proof, variable, (-form.constant / factor, relation), source)?;
        }
        let logic = Logic::new(terms, proof, disjunctions, &reading.unknowns, &program.bounds)?;
        Some((Reading { literals, logic, ..reading }, program))
    }

    fn read_objective(&mut self, program: &mut Program, goal: Linear, column: &[u32]) {
        let (integers, factor) = normalised(&goal);
        let turn = factor.is_negative() != self.objective.is_some_and(|objective| objective.maximize);
        for (part, cost) in goal.parts.iter().zip(integers) {
            program.costs[column[part.1.index()] as usize] = if turn { -cost } else { cost };
        }
        self.costs.clone_from(&program.costs);
        (self.scale, self.offset) = (if turn { -factor } else { factor }, goal.constant);
    }

    /// The source's form, times its weight, is `variable - value`. A bound on an integer is rounded.
    fn add_bounds(
        &mut self,
        program: &mut Program,
        proof: &mut Proof,
        variable: usize,
        (value, relation): (Rational, Relation),
        source: Source,
    ) -> Option<()> {
        for upper in
            [false, true].into_iter().filter(|&upper| relation == Relation::Eq || upper == source.weight.is_positive())
        {
            let weight = if upper { source.weight.clone() } else { -&source.weight };
            let (mut value, mut source) = (value.clone(), Source { weight, ..source });
            if (relation == Relation::Lt || !value.is_integer()) && program.is_integral(variable) {
                value = if upper { value.ceil() - Int::ONE } else { value.floor() + Int::ONE }.into();
                let row = Some(self.constraint(program, variable, upper, value.clone()));
                let rounding = Combination { row, sum: vec![(source.weight, source.fact)], ..Combination::default() };
                source = Source { fact: proof.add(Step::Round(Box::new(rounding))), weight: Rational::ONE };
            } else if relation == Relation::Lt {
                return None;
            }
            let side = usize::from(upper);
            if program.bounds[variable][side].as_ref().is_none_or(|old| value != *old && (value < *old) == upper) {
                (program.bounds[variable][side], self.sources[variable][side]) = (Some(value), Some(source));
            }
        }
        Some(())
    }

    pub fn sum(&self, row: &[(u32, Int)]) -> Vec<(Rational, Term)> {
        row.iter().map(|(column, value)| (value.clone().into(), self.unknowns[*column as usize])).collect()
    }

    fn constraint(&self, program: &Program, variable: usize, upper: bool, bound: Rational) -> Constraint {
        let sum = match variable.checked_sub(program.width()) {
            Some(row) => self.sum(&program.rows[row]),
            None => vec![(Rational::ONE, self.unknowns[variable])],
        };
        Constraint { sum, comparison: if upper { Comparison::Le } else { Comparison::Ge }, bound }
    }

    /// A multiple of one bound, as a part of a sum. The bound must exist.
    fn cite(&self, variable: usize, upper: bool, multiplier: Rational) -> (Rational, Id) {
        let source = self.sources[variable][usize::from(upper)].as_ref().expect("a multiplier falls on a finite bound");
        (multiplier * &source.weight, source.fact)
    }

    /// A refutation that takes no search: a false constant, or two bounds that cross.
    pub fn plain_contradiction(&self, program: &Program) -> Option<Combination> {
        let crossed =
            program.bounds.iter().position(|range| matches!(range, [Some(lower), Some(upper)] if lower > upper));
        let crossed =
            crossed.map(|variable| [false, true].map(|upper| self.cite(variable, upper, Rational::ONE)).into());
        let sum = self.absurd.map(|fact| vec![(Rational::ONE, fact)]).or(crossed)?;
        Some(Combination { sum, ..Combination::default() })
    }

    /// The steps that the program rests on.
    pub fn facts(&self) -> impl Iterator<Item = Id> {
        let sources = self.sources.iter().flatten().flatten().map(|source| source.fact);
        sources.chain(self.logic.clauses.iter().map(|clause| clause.fact))
    }

    /// The value of the objective at this cost.
    pub fn value(&self, cost: &Rational) -> Rational {
        cost * &self.scale + &self.offset
    }

    /// What turns "the objective is better than the value at this cost" into `cost x - cost < 0`.
    pub fn cutoff_weight(&self) -> Rational {
        self.scale.abs().inverse()
    }

    /// The fact that states this very literal. A step cannot both suppose the literal false and cite that fact.
    pub fn asserted(&self, literal: Term) -> Option<Id> {
        self.literals.iter().find(|asserted| asserted.0 == literal).map(|asserted| asserted.1)
    }

    /// One for each unknown, of which those that are left out are zero.
    pub fn values(&self, given: &[(Term, Rational)]) -> Vec<Rational> {
        let mut values = vec![Rational::ZERO; self.unknowns.len()];
        for (unknown, value) in given {
            self.unknowns.binary_search(unknown).into_iter().for_each(|place| values[place] = value.clone());
        }
        values
    }

    pub fn model(&self, terms: &Terms, values: Vec<Rational>) -> Model {
        let entry = |(&unknown, value): (&Term, Rational)| match condition(terms, unknown) {
            Some(own) => {
                Some((terms.variable_name(own.atom())?.to_owned(), Value::Bool(value.is_zero() == own.is_negated())))
            }
            None => Some((terms.variable_name(unknown).filter(|_| !value.is_zero())?.to_owned(), Value::Number(value))),
        };
        let (mut values, mut seen): (Vec<_>, _) =
            (self.unknowns.iter().zip(values).filter_map(entry).collect(), FxHashSet::default());
        values.retain(|(name, value)| !matches!(value, Value::Bool(_)) || seen.insert(name.clone()));
        Model { values: Named(values), ..Model::default() }
    }

    /// The ray is given in coprime integers, so that each whole step keeps an integer variable an integer.
    pub fn unbounded(&self, terms: &Terms, model: Model, ray: &[Rational]) -> Claim {
        let slopes = self.unknowns.iter().zip(primitive(ray.iter()).0).filter(|own| !own.1.is_zero());
        let named =
            slopes.filter_map(|(&unknown, slope)| Some((terms.variable_name(unknown)?.to_owned(), slope.into())));
        Claim::Unbounded { model, ray: Named(named.collect()) }
    }
}
