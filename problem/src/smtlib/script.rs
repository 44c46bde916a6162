//! The commands that decide what is asked: declarations, assertions, the assertion stack and queries.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::outside::{Origin, Scheme, datatype, theory_of};
use super::scope::{Definition, Meaning, Scope, list, places, symbol};
use super::term::{Builder, bindings};
use super::{Sexp, Tree};
use crate::{Format, Label, Objective, Op, Problem, Query, Rational, ReadError, Signature, Sort, Term, excerpt};

/// What a command leaves for a solver to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It changed what is declared or asserted.
    Changed,
    /// It added a query, or one for each independent objective. Its assumptions, if any, are the last assertions.
    Query,
    /// It is an option, a piece of information or a question, and has no bearing on any answer.
    Aside,
    Exit,
}

/// What was there before one `push`, of this many levels.
#[derive(Clone, Copy, Default)]
struct Frame {
    levels: u64,
    names: usize,
    sorts: usize,
    asserted: usize,
    objectives: usize,
}

pub struct Script {
    pub problem: Problem,
    scope: Scope,
    frames: Vec<Frame>,
    /// The indices of the assertions in force.
    asserted: Vec<usize>,
    /// Each with its text. A soft assertion is the weight that it loses, with the name of its group.
    objectives: Vec<(Objective, String, bool)>,
    /// The objectives of the last `check-sat`.
    asked: Vec<(Objective, String)>,
    global_declarations: bool,
    /// How several objectives are combined, unless by their order.
    priority: Option<String>,
}

impl Default for Script {
    fn default() -> Script {
        let problem = Problem::new(Format::SmtLib);
        Script {
            problem,
            scope: Scope::default(),
            frames: vec![],
            asserted: vec![],
            objectives: vec![],
            asked: vec![],
            global_declarations: false,
            priority: None,
        }
    }
}

fn count(numeral: Sexp) -> Result<u64, ReadError> {
    let digits = numeral.word().filter(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
    digits
        .and_then(|digits| digits.parse::<u32>().ok())
        .map(u64::from)
        .ok_or_else(|| numeral.error("expected a count below 2^32"))
}

impl Script {
    /// The names in scope, oldest first.
    pub fn names(&self) -> impl Iterator<Item = (&str, &Meaning)> {
        self.scope.names.iter().map(|(name, meaning)| (name.as_str(), meaning))
    }

    pub fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.scope.names.get(name)
    }

    /// The objectives of the last `check-sat`, each with its text.
    pub fn objectives(&self) -> impl Iterator<Item = (&Objective, &str)> {
        self.asked.iter().map(|(objective, text)| (objective, text.as_str()))
    }

    /// How many levels are pushed.
    pub fn levels(&self) -> u64 {
        self.frames.iter().map(|frame| frame.levels).sum()
    }

    /// Reads a term over the names in scope, and declares nothing.
    pub fn term(&mut self, term: Sexp) -> Result<Term, ReadError> {
        self.scope.is_asking = true;
        let term = Builder::new(&mut self.problem.terms, &mut self.scope, false).build(term);
        self.scope.is_asking = false;
        term
    }

    pub fn run(&mut self, tree: &Tree) -> Result<Effect, ReadError> {
        let command = tree.root();
        let name = command
            .members()
            .next()
            .and_then(Sexp::word)
            .ok_or_else(|| command.error("expected a command in parentheses"))?;
        match (name, &command.members().skip(1).collect::<Vec<Sexp>>()[..]) {
            // An axiom at its witnesses says nothing of the other terms, and would only burden the search.
            ("assert", &[term]) if self.is_axiom(term) => {
                self.typed(term, Sort::Bool).and_then(|_| self.assert_unknown(("forall", "quantifiers"), tree))?
            }
            ("assert", &[term]) => self.assert(term, tree.line())?,
            ("declare-const", &[name, sort]) => self.declare(name, None, sort)?,
            ("declare-fun", &[name, parameters, sort]) => self.declare(name, Some(parameters), sort)?,
            ("define-const", &[name, sort, body]) => self.define(name, Vec::new(), sort, body)?,
            ("define-fun", &[name, parameters, sort, body]) => self.define(name, bindings(parameters)?, sort, body)?,
            ("declare-sort", &[name]) => self.scope.declare_sort(name, 0, false)?,
            ("declare-sort", &[name, arity]) => self.scope.declare_sort(name, count(arity)? as usize, false)?,
            ("define-sort", &[name, parameters, sort]) => {
                let places = places(Some(parameters))?;
                self.scope.bind_sort(name, (places.len(), self.scope.spell(sort, &places, 0)?))?;
            }
            ("define-fun-rec", &[name, parameters, sort, body]) => {
                self.define_recursive(&[[name, parameters, sort]], &[body], tree)?
            }
            ("define-funs-rec", &[heads, bodies]) if heads.members().count() == bodies.members().count() => {
                let heads =
                    heads.members().map(|head| head.exactly().ok_or_else(|| head.error("expected a signature")));
                self.define_recursive(&heads.collect::<Result<Vec<_>, _>>()?, &Vec::from_iter(bodies.members()), tree)?
            }
            ("declare-datatype", &[name, body]) => self.scope.declare_datatypes(&[datatype(name, body)?])?,
            ("declare-datatypes", &[heads, bodies]) => {
                // Before SMT-LIB 2.6, the first list held the parameters, and each body started with its name.
                let mut names = heads.members().filter_map(|head| head.members().next());
                let types = list(bodies)?.map(|body| match (names.next(), body.members().next()) {
                    (None, Some(name)) => Ok((name, Some(heads), body.members().skip(1).collect())),
                    (name, _) => datatype(name.unwrap_or(body), body),
                });
                self.scope.declare_datatypes(&types.collect::<Result<Vec<_>, _>>()?)?
            }
            ("assert-soft", &[formula, ref attributes @ ..]) => self.assert_soft(formula, attributes)?,
            ("minimize" | "maximize", &[sexp]) => {
                let term = self.typed(sexp, Sort::Real)?;
                self.objectives.push((Objective { term, maximize: name == "maximize" }, sexp.text().to_owned(), false));
            }
            ("push", levels @ ([] | [_])) => self.push(levels.first().map_or(Ok(1), |&levels| count(levels))?),
            ("pop", levels @ ([] | [_])) => {
                self.pop(levels.first().map_or(Ok(1), |&levels| count(levels))?, command)?
            }
            ("reset" | "reset-assertions", []) => {
                self.global_declarations &= name != "reset";
                self.priority.take_if(|_| name == "reset");
                self.frames.clear();
                self.restore(Frame::default());
            }
            ("set-option", &[key, value]) if key.word().is_some_and(|key| key.ends_with(".priority")) => {
                self.priority = Some(value.text().trim_matches('"').to_owned()).filter(|priority| priority != "lex");
                return Ok(Effect::Aside);
            }
            ("check-sat", assumptions) => return self.query(assumptions.iter().copied(), tree),
            ("check-sat-using", [_, ..]) => return self.query([].into_iter(), tree),
            ("check-sat-assuming", &[assumptions]) => return self.query(list(assumptions)?, tree),
            ("set-option", &[key, value]) if key.word() == Some(":global-declarations") => {
                self.global_declarations = value.text().parse().map_err(|_| value.error("expected true or false"))?;
                return Ok(Effect::Aside);
            }
            ("set-option" | "set-info", [_] | [_, _]) | ("set-logic" | "echo", [_]) => return Ok(Effect::Aside),
            ("exit", []) => return Ok(Effect::Exit),
            _ if name.starts_with("get-") || ["eval", "simplify", "labels"].contains(&name) => {
                return Ok(Effect::Aside);
            }
            _ => {
                let cause = "it is not supported, or has the wrong arguments";
                return Err(command.error(format!("cannot run the command `{}`: {cause}", excerpt(name))));
            }
        }
        Ok(Effect::Changed)
    }

    fn is_axiom(&self, term: Sexp) -> bool {
        term.members().next().and_then(Sexp::word) == Some("forall") && self.meaning("forall").is_none()
    }

    fn typed(&mut self, sexp: Sexp, sort: Sort) -> Result<Term, ReadError> {
        let term = Builder::new(&mut self.problem.terms, &mut self.scope, true).build(sexp)?;
        self.problem.terms.expect(sort, &[term]).map(|()| term).map_err(|cause| sexp.error(cause))
    }

    fn assert(&mut self, sexp: Sexp, line: usize) -> Result<(), ReadError> {
        let literal = self.typed(sexp, Sort::Bool)?;
        let is_annotated = |term: &Sexp| term.members().next().and_then(Sexp::word) == Some("!");
        let layers = std::iter::successors(Some(sexp), |term| term.members().nth(1)).take_while(is_annotated);
        let attributes = layers.flat_map(|term| term.members().skip(2));
        let name = attributes.skip_while(|key| key.word() != Some(":named")).nth(1).and_then(Sexp::symbol);
        self.asserted.push(self.problem.assertions.len());
        self.problem.assert([literal], name.map(|name| Label { name: name.to_owned(), part: None }), line);
        Ok(())
    }

    fn assert_soft(&mut self, formula: Sexp, attributes: &[Sexp]) -> Result<(), ReadError> {
        let (holds, mut weight, mut group) =
            (self.typed(formula, Sort::Bool)?, self.problem.terms.number(Rational::ONE), "");
        for pair in attributes.chunks(2) {
            match *pair {
                [key, value] if key.word() == Some(":weight") => weight = self.typed(value, Sort::Real)?,
                [key, value] if key.word() == Some(":id") => group = symbol(value)?,
                _ => return Err(pair[0].error("expected :weight NUMBER or :id NAME")),
            }
        }
        let term = self.problem.terms.weighted(!holds, weight).map_err(|cause| formula.error(cause))?;
        self.objectives.push((Objective { term, maximize: false }, group.to_owned(), true));
        Ok(())
    }

    /// The soft assertions of a group are one objective, at the place of the first of them.
    fn query<'a>(&mut self, mut assumptions: impl Iterator<Item = Sexp<'a>>, tree: &Tree) -> Result<Effect, ReadError> {
        let (asserted, mut groups) = (self.asserted.len(), IndexMap::<_, (bool, Vec<_>)>::new());
        assumptions.try_for_each(|assumption| self.assert(assumption, tree.line()))?;
        for (place, (objective, text, is_soft)) in self.objectives.iter().enumerate() {
            let group = groups.entry((text, (!is_soft).then_some(place))).or_insert((objective.maximize, Vec::new()));
            group.1.push(objective.term);
        }
        self.asked.clear();
        for ((text, _), (maximize, parts)) in groups {
            let term = self.problem.terms.operator("+", &parts).map_err(|cause| tree.root().error(cause))?;
            self.asked.push((Objective { term, maximize }, text.clone()));
        }
        let objectives = self.asked.iter().map(|entry| entry.0);
        match self.priority.as_deref().filter(|_| self.asked.len() > 1) {
            None => self.problem.queries.push(Query { objectives: objectives.collect() }),
            Some("box") => self.problem.queries.extend(objectives.map(|only| Query { objectives: vec![only] })),
            Some(_) => return Err(tree.root().error("several objectives need :opt.priority lex or box")),
        }
        self.retract(asserted);
        Ok(Effect::Query)
    }

    fn declare(&mut self, name: Sexp, parameters: Option<Sexp>, sort: Sexp) -> Result<(), ReadError> {
        let terms = &mut self.problem.terms;
        let parameters =
            parameters.map(list).transpose()?.into_iter().flatten().map(|sort| self.scope.sort(sort, terms));
        let signature =
            Signature { parameters: parameters.collect::<Result<_, _>>()?, result: self.scope.sort(sort, terms)? };
        let sorts = || signature.parameters.iter().chain([&signature.result]).map(|&sort| terms.sort_name(sort));
        if let Some(theory) = sorts().find_map(theory_of) {
            let scheme = Scheme { sorts: sorts().map(str::to_owned).collect(), theory };
            return self.scope.bind(name, Meaning::Outside(Box::new(scheme)));
        }
        let is_variable = signature.parameters.is_empty();
        let symbol = terms.declare(symbol(name)?, signature);
        if is_variable {
            terms.limited(Op::Apply(symbol), &[]).map_err(|cause| name.error(cause))?;
        }
        self.scope.bind(name, Meaning::Declared(symbol))
    }

    fn define(&mut self, name: Sexp, parameters: Vec<(&str, Sexp)>, sort: Sexp, body: Sexp) -> Result<(), ReadError> {
        let definition = self.definition(parameters, sort, body)?;
        self.scope.bind(name, Meaning::Defined(Box::new(definition)))
    }

    /// Parameter i is a variable called `|i`, which no script can spell.
    fn definition(&mut self, parameters: Vec<(&str, Sexp)>, sort: Sexp, body: Sexp) -> Result<Definition, ReadError> {
        let terms = &mut self.problem.terms;
        let mut placeholders = Vec::new();
        for (index, (_, sort)) in parameters.iter().enumerate() {
            let sort = self.scope.sort(*sort, terms)?;
            placeholders.push(terms.variable(&format!("|{index}"), sort));
        }
        let sort = self.scope.sort(sort, terms)?;
        let mut builder = Builder::new(terms, &mut self.scope, parameters.is_empty());
        parameters.iter().zip(&placeholders).for_each(|((name, _), &placeholder)| builder.bind(name, placeholder));
        builder.parameters.clone_from(&placeholders);
        let term = builder.build(body)?;
        terms.expect(sort, &[term]).map_err(|cause| body.error(cause))?;
        Ok(Definition::new(placeholders, term, sort, terms))
    }

    /// Such definitions are quantified assertions, and may have no model at all.
    fn define_recursive(&mut self, heads: &[[Sexp; 3]], bodies: &[Sexp], tree: &Tree) -> Result<(), ReadError> {
        let theory = "recursive functions";
        for &[name, parameters, sort] in heads {
            let sorts = bindings(parameters)?.into_iter().map(|parameter| parameter.1).chain([sort]);
            let sorts = sorts.map(|sort| self.scope.spell(sort, &FxHashMap::default(), 0)).collect::<Result<_, _>>()?;
            self.scope.bind(name, Meaning::Outside(Box::new(Scheme { sorts, theory })))?;
        }
        for (&[_, parameters, sort], &body) in heads.iter().zip(bodies) {
            self.definition(bindings(parameters)?, sort, body)?;
        }
        self.assert_unknown(("define-fun-rec", theory), tree)
    }

    fn assert_unknown(&mut self, origin: Origin, tree: &Tree) -> Result<(), ReadError> {
        let atom = Builder::new(&mut self.problem.terms, &mut self.scope, false).opaque(origin, Sort::Bool);
        self.asserted.push(self.problem.assertions.len());
        self.problem.assert([atom.map_err(|cause| tree.root().error(cause))?], None, tree.line());
        Ok(())
    }

    fn push(&mut self, levels: u64) {
        let (names, sorts) = (self.scope.names.len(), self.scope.sorts.len());
        let frame = Frame { levels, names, sorts, asserted: self.asserted.len(), objectives: self.objectives.len() };
        self.frames.extend((levels > 0).then_some(frame));
    }

    fn pop(&mut self, mut levels: u64, command: Sexp) -> Result<(), ReadError> {
        while levels > 0 {
            let frame = self.frames.pop().ok_or_else(|| command.error("this pops more levels than were pushed"))?;
            self.restore(frame);
            self.push(frame.levels.saturating_sub(levels));
            levels = levels.saturating_sub(frame.levels);
        }
        Ok(())
    }

    fn restore(&mut self, frame: Frame) {
        self.retract(frame.asserted);
        self.objectives.truncate(frame.objectives);
        if !self.global_declarations {
            self.scope.names.truncate(frame.names);
            self.scope.sorts.truncate(frame.sorts);
        }
    }

    /// Keeps this many assertions. The others are in force for no later query.
    fn retract(&mut self, kept: usize) {
        for index in self.asserted.drain(kept..) {
            self.problem.assertions[index].queries.end = self.problem.queries.len() as u32;
        }
    }
}
