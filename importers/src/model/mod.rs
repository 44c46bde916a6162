//! Models as SMT solvers print them, and the assignments of SAT solvers.

pub(crate) mod algebraic;
mod assignment;
mod definitions;

use farkas_certificates::{ByZero, Claim, Function, Model, Quotient, Value};
use farkas_problem::smtlib::{Cursor, Tree};
use farkas_problem::{Op, Problem, Rational, Sort, Symbol, Term, Terms, excerpt};
use farkas_solver::Method;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Failure, Kind, Result, Target};
pub(crate) use assignment::{import as assignment, is_assignment};
use definitions::Definitions;

/// The expressions of a model, without the answer and whatever else a solver says in between.
pub(crate) fn trees(text: &str) -> Result<Vec<Tree<'_>>> {
    let (mut cursor, mut trees) = (Cursor::default(), Vec::new());
    while let Some(tree) = cursor.next(text)? {
        match tree.root().word() {
            Some("success" | "unsupported" | "sat" | "unsat" | "unknown") => {}
            Some(word) => {
                let cause = format!("`{}` is no answer, model or proof", excerpt(word));
                return Err(Failure::invalid(cause).at(tree.line()));
            }
            None if tree.root().members().next().and_then(|head| head.word()) == Some("error") => {}
            // cvc5 says why it answers `unknown`.
            None if tree.root().text().bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'_' | b'(' | b')'))
                && tree.root().members().count() == 1 => {}
            None => trees.push(tree),
        }
    }
    Ok(trees)
}

/// Claims the model for the query in hand.
pub(crate) fn import(trees: &[Tree], target: &mut Target) -> Result<()> {
    section(target.query, trees, target).map_err(|failure| match trees.iter().find_map(rounded) {
        Some(value) if failure.kind == Kind::Invalid => {
            Failure::incomplete(format!("the solver rounds an irrational value to {value}, so the model is not exact"))
        }
        _ => failure,
    })
}

/// Yices writes a decimal only for an irrational value, and z3 marks one that it cuts short with `?`.
fn rounded(tree: &Tree) -> Option<String> {
    let is_yices = tree.root().members().next().and_then(|head| head.word()) == Some("=");
    let is_rounded = |word: &&str| {
        let digits = if is_yices { Some(*word) } else { word.strip_suffix('?') };
        digits.is_some_and(|digits| digits.contains('.') && Rational::parse_decimal(digits).is_ok())
    };
    tree.root().text().split(['(', ')', ' ', '\n']).find(is_rounded).map(excerpt)
}

/// A symbol that is declared again after `pop` has a number added to its name.
fn spelled(terms: &Terms, symbol: Symbol) -> &str {
    terms.name(symbol).split('|').next().unwrap_or_default()
}

fn zero(sort: Sort) -> Value {
    if sort == Sort::Bool { Value::Bool(false) } else { Value::Number(Rational::ZERO) }
}

fn quotient(op: &Op) -> Option<(Quotient, &'static str)> {
    match op {
        Op::Divide => Some((Quotient::Divide, "/0")),
        Op::Div => Some((Quotient::Div, "div0")),
        Op::Mod => Some((Quotient::Mod, "mod0")),
        _ => None,
    }
}

fn section(query: usize, trees: &[Tree], target: &mut Target) -> Result<()> {
    let mut definitions = Definitions::read(trees)?;
    let terms = &target.problem().terms;
    let nodes = terms.reachable(target.problem().in_force(query).map(|(_, assertion)| assertion.clause[0]));
    let (mut model, mut seen, mut missing) = (Model::default(), FxHashSet::default(), Vec::new());
    for &node in &nodes {
        let &Op::Apply(symbol) = terms.op(node) else { continue };
        let (name, sort) = (terms.name(symbol).to_owned(), terms.sort(node));
        if !seen.insert(symbol) {
            continue;
        } else if !definitions.has(spelled(terms, symbol)) {
            missing.push(name);
        } else if terms.args(node).is_empty() {
            model.values.0.push((name, definitions.value(spelled(terms, symbol), &[], sort, target)?));
        } else {
            model.functions.push(Function { name, points: Vec::new(), otherwise: zero(sort) });
        }
    }
    let open = tabulate(&mut model, &nodes, &mut definitions, target)?;
    if !missing.is_empty() {
        target.note(format!("left out of the model, and taken as 0 or false: {}", excerpt(&missing.join(", "))));
    }
    let refused = match target.claim(Claim::Sat { model: model.clone() }) {
        Ok(()) if open => {
            target.note("the model leaves a division by zero open, which is taken as 0");
            return Ok(());
        }
        Err(failure) if open && failure.kind == Kind::Invalid => failure,
        other => return other,
    };
    let chosen = choose_quotients(query, &model, &nodes, target)?.ok_or(refused)?;
    for entry in &chosen {
        let show = |value: &Value| {
            if let Value::Number(number) = value { excerpt(&number.to_string()) } else { String::new() }
        };
        let (op, numerator, value) =
            (["/", "div", "mod"][entry.op as usize], show(&entry.numerator), show(&entry.value));
        target.note(format!("the model leaves ({op} {numerator} 0) open, which is taken as {value}"));
    }
    model.by_zero.extend(chosen);
    tabulate(&mut model, &nodes, &mut definitions, target)?;
    target.claim(Claim::Sat { model })
}

/// Fills the tables of functions and of division by zero at the points where the problem applies them. Each round
/// settles one more level of nesting. Returns whether some division by zero is left open.
fn tabulate(model: &mut Model, nodes: &[Term], definitions: &mut Definitions, target: &Target) -> Result<bool> {
    let terms = &target.problem().terms;
    let applies = |&node: &Term| {
        quotient(terms.op(node)).is_some() || (matches!(terms.op(node), Op::Apply(_)) && !terms.args(node).is_empty())
    };
    let applications: Vec<Term> = nodes.iter().copied().filter(applies).collect();
    let arguments: Vec<Term> = applications.iter().flat_map(|&node| terms.args(node)).copied().collect();
    let places: FxHashMap<String, usize> =
        model.functions.iter().map(|function| function.name.clone()).zip(0..).collect();
    let mut known: FxHashSet<(&Op, Vec<Value>)> = FxHashSet::default();
    model.functions.iter_mut().for_each(|function| function.points.clear());
    loop {
        target.budget.spend(nodes.len())?;
        let (mut values, mut open, mut grown) =
            (target.sink.evaluate(terms, model, &arguments)?.into_iter(), false, false);
        for &node in &applications {
            let (op, point): (_, Vec<Value>) = (terms.op(node), values.by_ref().take(terms.args(node).len()).collect());
            if let Some((op, name)) = quotient(op).filter(|_| point[1] == zero(Sort::Int)) {
                if model.by_zero.iter().any(|entry| (entry.op, &entry.numerator) == (op, &point[0])) {
                    continue;
                } else if definitions.has(name) {
                    let value = definitions.value(name, &point, Sort::Real, target)?;
                    model.by_zero.push(ByZero { op, numerator: point[0].clone(), value });
                    grown = true;
                } else {
                    open = true;
                }
            } else if let &Op::Apply(symbol) = op
                && let Some(&place) = places.get(terms.name(symbol))
                && known.insert((op, point.clone()))
            {
                let value = definitions.value(spelled(terms, symbol), &point, terms.sort(node), target)?;
                model.functions[place].points.push((point, value));
                grown = true;
            }
        }
        if !grown {
            return Ok(open);
        }
    }
}

/// Values for the open divisions by zero under which the assertions hold, if there are any. The solver sees the problem
/// with every variable and application replaced by its value, so it has nothing else to choose.
fn choose_quotients(query: usize, model: &Model, nodes: &[Term], target: &Target) -> Result<Option<Vec<ByZero>>> {
    let terms = &target.problem().terms;
    let (mut ground, mut images) = (Problem::new(target.problem().format), FxHashMap::<Term, Term>::default());
    let image = |images: &FxHashMap<Term, Term>, term: Term| images[&term.atom()].negated_if(term.is_negated());
    for (&node, value) in nodes.iter().zip(target.sink.evaluate(terms, model, nodes)?) {
        let args: Vec<Term> = terms.args(node).iter().map(|&arg| image(&images, arg)).collect();
        let new = match (terms.op(node), value) {
            (Op::Apply(_), Value::Bool(truth)) => Term::TRUE.negated_if(!truth),
            (Op::Apply(_), Value::Number(number)) => ground.terms.number(number),
            (Op::Apply(_), _) => {
                return Err(Failure::incomplete("the model is irrational, and leaves a division by zero open"));
            }
            (op, _) => ground.terms.try_build(op.clone(), &args)?,
        };
        images.insert(node, new);
    }
    target
        .problem()
        .in_force(query)
        .for_each(|(_, assertion)| ground.assert([image(&images, assertion.clause[0])], None, 0));
    ground.queries.push(Default::default());
    match farkas_solver::solve(&mut ground, 0, &[], Method::Auto, target.budget).claim {
        Claim::Sat { model: found } => {
            let is_new =
                |new: &ByZero| !model.by_zero.iter().any(|old| (old.op, &old.numerator) == (new.op, &new.numerator));
            Ok(Some(found.by_zero.into_iter().filter(is_new).collect()))
        }
        Claim::Unsat { .. } => Ok(None),
        _ => Err(Failure::incomplete("the model leaves a division by zero open, and no value that fits was found")),
    }
}
