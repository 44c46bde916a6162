//! A linear program in the form in which it was typed, and its dual.

use farkas_problem::{Linear, Op, Problem, Rational, Relation, Sort, Term, Terms};

use crate::Trouble;
use crate::input::unusable;
use crate::notation;
use crate::page::markup::{code, formula, name, number};
use crate::system::{Row, System, named_conjuncts};

/// The most entries of a tableau.
const LARGEST: usize = 250_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    /// How it compares with zero, unless it is free.
    pub sign: Option<Sense>,
    pub is_integer: bool,
}

#[derive(Clone)]
pub struct Constraint {
    pub label: String,
    pub factors: Vec<Rational>,
    pub sense: Sense,
    pub limit: Rational,
}

/// A sign condition such as `x >= 0` belongs to its variable, and is not among the constraints.
#[derive(Clone)]
pub struct Program {
    /// In alphabetical order.
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    /// None without an objective. Then the costs are zero.
    pub maximize: Option<bool>,
    pub costs: Vec<Rational>,
    pub constant: Rational,
}

impl Sense {
    pub fn symbol(self) -> &'static str {
        ["≤", "≥", "="][self as usize]
    }

    /// The factor that turns the constraint into one with `<=` or `=`. For an inequality it is that of its slack too.
    pub fn unit(self) -> Rational {
        Rational::from(if self == Sense::AtLeast { -1 } else { 1 })
    }

    pub fn mirrored_if(self, mirror: bool) -> Sense {
        match (self, mirror) {
            (Sense::AtMost, true) => Sense::AtLeast,
            (Sense::AtLeast, true) => Sense::AtMost,
            _ => self,
        }
    }
}

fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    Rational::dot(a.iter().zip(b))
}

/// The graph does not tell `a >= b` from `b <= a`, so the side with more variables is taken to be the left one.
fn is_mirrored(terms: &Terms, literal: Term) -> bool {
    let length = |&side: &Term| terms.linear([(Rational::ONE, side)]).parts.len();
    match (terms.op(literal), terms.args(literal)) {
        (Op::Le, [left, right]) => length(left) < length(right),
        (Op::Eq, [left, _]) => length(left) == 0,
        _ => false,
    }
}

impl Constraint {
    /// How far the point is inside an inequality.
    pub fn slack(&self, point: &[Rational]) -> Rational {
        (&self.limit - dot(&self.factors, point)) * self.sense.unit()
    }
}

impl Program {
    pub fn of(problem: &Problem) -> Result<Program, Trouble> {
        let (terms, system) = (&problem.terms, System::of(problem, 0)?);
        let variable = |&own: &Term| {
            let name = system.terms.variable_name(own).unwrap_or_default().to_owned();
            let is_integer = terms.find_symbol(&name).is_some_and(|own| terms.signature(own).result == Sort::Int);
            Variable { name, sign: None, is_integer }
        };
        let (n, m) = (system.variables.len(), system.rows.len());
        let variables = system.variables.iter().map(variable).collect();
        let (costs, constant) = (vec![Rational::ZERO; n], Rational::ZERO);
        let mut program = Program { variables, constraints: Vec::new(), maximize: None, costs, constant };
        if m * n > LARGEST || m * m > LARGEST {
            return unusable(format!("{m} constraints on {n} variables are too many for a textbook's tableau"));
        }
        match (&problem.queries[..], &problem.queries[0].objectives[..]) {
            ([_], []) => {}
            ([_], [objective]) => {
                let form = terms.linear([(Rational::ONE, objective.term)]);
                let Some(costs) = program.dense(terms, &form) else { return unusable("the objective is not linear") };
                (program.maximize, program.costs, program.constant) = (Some(objective.maximize), costs, form.constant);
            }
            _ => return unusable("a linear program has one question, and at most one objective"),
        }
        for ((label, literal), (form, relation)) in named_conjuncts(problem, 0).into_iter().zip(&system.rows) {
            if *relation == Relation::Lt {
                return unusable(format!("a linear program has no strict inequality, but {} is one", code(&label)));
            }
            let mirror = literal.is_some_and(|literal| is_mirrored(terms, literal));
            let form = notation::scaled(form, &Rational::from(if mirror { -1 } else { 1 }));
            let sense = if *relation == Relation::Eq { Sense::Equal } else { Sense::AtMost.mirrored_if(mirror) };
            let factors = program.dense(&system.terms, &form).unwrap_or_default();
            program.admit(Constraint { label, factors, sense, limit: -form.constant });
        }
        Ok(program)
    }

    /// Takes a constraint as the sign of its variable, if it is that.
    fn admit(&mut self, constraint: Constraint) {
        let mut used = constraint.factors.iter().zip(&mut self.variables).filter(|part| !part.0.is_zero());
        if let (Some((factor, variable)), None) = (used.next(), used.next())
            && constraint.limit.is_zero()
            && constraint.sense != Sense::Equal
        {
            let sign = constraint.sense.mirrored_if(factor.is_negative());
            if *variable.sign.get_or_insert(sign) == sign {
                return;
            }
        }
        self.constraints.push(constraint);
    }

    pub fn place(&self, name: &str) -> Option<usize> {
        self.variables.iter().position(|variable| variable.name == name)
    }

    /// The factor of each variable in a form over any graph with the same names.
    pub fn dense(&self, terms: &Terms, form: &Linear) -> Option<Vec<Rational>> {
        let mut factors = vec![Rational::ZERO; self.variables.len()];
        for (factor, unknown) in &form.parts {
            factors[self.place(terms.variable_name(*unknown)?)?] = factor.clone();
        }
        Some(factors)
    }

    /// 1 for a maximum and -1 for a minimum: the objective times this is to be large.
    pub fn direction(&self) -> Rational {
        Rational::from(if self.maximize == Some(false) { -1 } else { 1 })
    }

    pub fn worth(&self, point: &[Rational]) -> Rational {
        dot(&self.costs, point) + &self.constant
    }

    pub fn has_integers(&self) -> bool {
        self.variables.iter().any(|variable| variable.is_integer)
    }

    /// Whether a sum is an integer wherever the integer variables are.
    pub fn is_integral(&self, factors: &[Rational], constant: &Rational) -> bool {
        let mut parts = factors.iter().zip(&self.variables);
        constant.is_integer() && parts.all(|(factor, own)| factor.is_zero() || (factor.is_integer() && own.is_integer))
    }

    /// The best value that an integer solution can have, given that of a relaxation.
    pub fn rounded(&self, bound: &Rational) -> Rational {
        let whole = Rational::from((bound * self.direction()).floor()) * self.direction();
        if self.is_integral(&self.costs, &self.constant) { whole } else { bound.clone() }
    }

    /// The first of these names that no variable has.
    pub fn unused(&self, wanted: &[&str]) -> String {
        let primed = (0..).flat_map(|primes| wanted.iter().map(move |own| format!("{own}{}", "'".repeat(primes))));
        primed.into_iter().find(|name| self.place(name).is_none()).unwrap_or_default()
    }

    /// Its variables are the shadow prices: how fast the optimum grows with each right-hand side.
    pub fn dual(&self) -> Program {
        let minimizes = self.maximize == Some(false);
        let is_free = |letter: &&str| self.variables.iter().all(|own| !own.name.starts_with(letter));
        let letter = ["y", "u", "v"].into_iter().find(is_free).unwrap_or("price");
        let variable = |(place, constraint): (usize, &Constraint)| Variable {
            name: format!("{letter}{place}"),
            sign: (constraint.sense != Sense::Equal).then(|| constraint.sense.mirrored_if(!minimizes)),
            is_integer: false,
        };
        let constraint = |(place, variable): (usize, &Variable)| Constraint {
            label: variable.name.clone(),
            factors: self.constraints.iter().map(|constraint| constraint.factors[place].clone()).collect(),
            sense: variable.sign.map_or(Sense::Equal, |sign| sign.mirrored_if(minimizes)),
            limit: self.costs[place].clone(),
        };
        Program {
            variables: (1..).zip(&self.constraints).map(variable).collect(),
            constraints: self.variables.iter().enumerate().map(constraint).collect(),
            maximize: Some(minimizes),
            costs: self.constraints.iter().map(|constraint| constraint.limit.clone()).collect(),
            constant: self.constant.clone(),
        }
    }

    /// For each variable, its cost less what these prices charge for it.
    pub fn reduced_costs(&self, costs: &[Rational], prices: &[Rational]) -> Vec<Rational> {
        costs.iter().zip(self.dual().constraints).map(|(cost, own)| cost - dot(&own.factors, prices)).collect()
    }

    /// The relaxation. Its rows are the constraints and then the signs, which have no label.
    pub fn system(&self) -> System {
        let mut system = System::over(self.variables.iter().map(|variable| variable.name.clone()));
        let row = |own: &Constraint| -> Row {
            let form = notation::scaled(&system.form(&own.factors, -&own.limit), &own.sense.unit());
            (form, if own.sense == Sense::Equal { Relation::Eq } else { Relation::Le })
        };
        let signs =
            self.variables.iter().zip(&system.variables).filter_map(|(variable, &own)| {
                Some((system.terms.linear([(variable.sign?.unit(), own)]), Relation::Le))
            });
        system.rows = self.constraints.iter().map(row).chain(signs).collect();
        system.labels = self.constraints.iter().map(|constraint| constraint.label.clone()).collect();
        system.labels.resize(system.rows.len(), String::new());
        system
    }

    /// `3x + 2y + 1`.
    pub fn show_sum(&self, factors: &[Rational], constant: &Rational) -> String {
        let parts = factors.iter().cloned().zip(self.variables.iter().map(|variable| name(&variable.name)));
        notation::sum(parts.chain([(constant.clone(), String::new())]))
    }

    pub fn show(&self, Constraint { factors, sense, limit, .. }: &Constraint) -> String {
        formula!("{} {} {}", self.show_sum(factors, &Rational::ZERO), sense.symbol(), number(limit))
    }

    /// `x = 1, y = 2`.
    pub fn show_point(&self, point: &[Rational]) -> String {
        let value = |(variable, value): (&Variable, _)| formula!("{} = {}", name(&variable.name), number(value));
        notation::commas(self.variables.iter().zip(point).map(value))
    }
}
