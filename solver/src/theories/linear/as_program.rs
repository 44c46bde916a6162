//! From assertions to a [`Program`], and from its solutions back to steps and claims about the assertions.

use farkas_certificates::{Claim, Combination, Comparison, Constraint, Id, Model, Named, Step, Value};
use farkas_problem::{Int, Linear, Objective, Op, Rational, Relation, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use crate::base::numbers::primitive;
use crate::base::{Budget, Proof, Stopped};
use crate::engines::float_simplex::lifting::Fractions;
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
    pub objective: Option<Objective>,
    /// The objective is `scale * (cost x) + offset`, with a negative scale if it is maximised.
    scale: Rational,
    offset: Rational,
    /// The literals that are asserted, with their facts.
    literals: Vec<(Term, Id)>,
    /// A fact about numbers alone that is false.
    absurd: Option<Id>,
}

/// The literals of a conjunction, each with its fact, unless there is a real disjunction.
fn flatten(terms: &Terms, proof: &mut Proof, given: &[(Box<[Term]>, Id)]) -> Option<Vec<(Term, Id)>> {
    let unit = |(clause, fact): &(Box<[Term]>, Id)| (clause.len() == 1).then(|| (clause[0], *fact));
    let mut open: Vec<(Term, Id)> = given.iter().rev().map(unit).collect::<Option<_>>()?;
    let (mut literals, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    while let Some((literal, fact)) = open.pop() {
        match (terms.op(literal), literal.is_negated()) {
            _ if !seen.insert(literal) => {}
            (Op::True, false) => {}
            (Op::And, false) | (Op::Or, true) => {
                for (case, &arg) in terms.args(literal).iter().enumerate().rev() {
                    let part = arg.negated_if(literal.is_negated());
                    let unfolded =
                        proof.add(Step::Unfold { id: 0, term: literal.atom(), case, clause: vec![!literal, part] });
                    open.push((part, proof.resolve([part], [fact, unfolded])));
                }
            }
            (Op::Le, _) | (Op::Eq, false) => literals.push((literal, fact)),
            _ => return None,
        }
    }
    Some(literals)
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
    pub fn new(
        terms: &Terms,
        proof: &mut Proof,
        given: &[(Box<[Term]>, Id)],
        objective: Option<Objective>,
    ) -> Option<(Reading, Program)> {
        let literals = flatten(terms, proof, given)?;
        let forms: Vec<_> = literals.iter().map(|&(literal, _)| terms.constraint(literal)).collect::<Option<_>>()?;
        let goal = terms.linear(objective.map(|objective| (Rational::ONE, objective.term)));
        let mut used = vec![None; terms.len()];
        let parts = forms.iter().flat_map(|(form, _)| &form.parts).chain(&goal.parts);
        parts.for_each(|part| used[part.1.index()] = Some(part.1));
        let unknowns: Vec<Term> = used.into_iter().flatten().collect();
        let mut column = vec![0; terms.len()];
        for (index, &unknown) in (0..).zip(&unknowns) {
            terms.variable_name(unknown)?;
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
        Some((Reading { literals, ..reading }, program))
    }

    fn read_objective(&mut self, program: &mut Program, goal: Linear, column: &[u32]) {
        let (integers, factor) = normalised(&goal);
        let turn = factor.is_negative() != self.objective.is_some_and(|objective| objective.maximize);
        for (part, cost) in goal.parts.iter().zip(integers) {
            program.costs[column[part.1.index()] as usize] = if turn { -cost } else { cost };
        }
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
    pub fn cite(&self, variable: usize, upper: bool, multiplier: Rational) -> (Rational, Id) {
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

    /// The sum in which each variable's lower bound has its positive multiplier, and its upper bound its negative one.
    pub fn bounds_sum(&self, multipliers: Vec<Int>) -> Vec<(Rational, Id)> {
        let used = multipliers.into_iter().enumerate().filter(|(_, multiplier)| !multiplier.is_zero());
        used.map(|(variable, multiplier)| self.cite(variable, multiplier.is_negative(), multiplier.abs().into()))
            .collect()
    }

    /// The value of the objective at this cost.
    pub fn value(&self, cost: &Rational) -> Rational {
        cost * &self.scale + &self.offset
    }

    /// The literal "no point costs less than this", and the weight that turns its negation into `cost x - cost < 0`.
    pub fn no_better_than(&self, terms: &mut Terms, cost: &Rational) -> Option<(Term, Rational)> {
        Some((!self.objective?.better_than(&self.value(cost), terms), self.scale.abs().inverse()))
    }

    /// The fact that states this very literal. A step cannot both suppose the literal false and cite that fact.
    pub fn asserted(&self, literal: Term) -> Option<Id> {
        self.literals.iter().find(|asserted| asserted.0 == literal).map(|asserted| asserted.1)
    }

    fn named<V>(&self, terms: &Terms, values: impl Iterator<Item = Rational>, wrap: fn(Rational) -> V) -> Named<V> {
        let name = |unknown| terms.variable_name(unknown).unwrap_or_default().to_owned();
        let used = self.unknowns.iter().zip(values).filter(|(_, value)| !value.is_zero());
        Named(used.map(|(&unknown, value)| (name(unknown), wrap(value))).collect())
    }

    pub fn model(&self, terms: &Terms, point: &Fractions, budget: &Budget) -> Result<Model, Stopped> {
        let reduce = |numerator: &Int| {
            budget.spend((1 + numerator.bits() as usize / 32).pow(2))?;
            Ok(Rational::new(numerator.clone(), point.denominator.clone()))
        };
        let values: Vec<_> = point.numerators[..self.unknowns.len()].iter().map(reduce).collect::<Result<_, _>>()?;
        Ok(Model { values: self.named(terms, values.into_iter(), Value::Number), ..Model::default() })
    }

    /// The ray is given in coprime integers, so that each whole step keeps an integer variable an integer.
    pub fn unbounded(&self, terms: &Terms, model: Model, ray: &[Int]) -> Claim {
        let ray = &ray[..self.unknowns.len()];
        let divisor = ray.iter().fold(Int::ZERO, |all, slope| all.gcd(slope));
        Claim::Unbounded {
            model,
            ray: self.named(terms, ray.iter().map(|slope| (slope / &divisor).into()), |slope| slope),
        }
    }
}
