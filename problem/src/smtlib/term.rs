//! SMT-LIB terms, built without recursion. `let` and `define-fun` share nodes rather than copy text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outside::Origin;
use super::scope::{Definition, Meaning, Scope, list, symbol, unknown};
use super::{Kind, Sexp};
use crate::{Op, Rational, ReadError, Sort, Term, Terms, excerpt};

enum Task<'a> {
    Visit(Sexp<'a>),
    /// Applies the head to the values from this index on.
    Apply(Sexp<'a>, usize),
    /// Binds the names of a `let` to the values from this index on, all at once.
    Bind(Sexp<'a>, usize),
    Unbind(Vec<&'a str>),
    Annotate(Sexp<'a>),
    /// Reads a case of a `match` on the value at this index.
    Case(Sexp<'a>, usize),
    /// Replaces the value at this index, and those of the cases after it, by a term for the `match`.
    Match(Sexp<'a>, usize),
    /// The last value is the body of this quantifier.
    Formula(Sexp<'a>),
}

pub(super) struct Builder<'a, 's> {
    pub terms: &'s mut Terms,
    pub scope: &'s mut Scope,
    /// Those of the function that is being defined.
    pub parameters: Vec<Term>,
    /// The sort that `as` gives to the name at hand.
    pub wanted: Option<Sort>,
    /// For each local name, its meanings from the outermost to the innermost.
    locals: FxHashMap<&'a str, Vec<Term>>,
    /// Whether `:named` is allowed: not in a function's body, and not in a command that only asks.
    may_name: bool,
    tasks: Vec<Task<'a>>,
    values: Vec<Term>,
}

/// The names and values of a list of bindings, in which no name may come twice.
pub(super) fn bindings(pairs: Sexp<'_>) -> Result<Vec<(&str, Sexp<'_>)>, ReadError> {
    let mut seen = FxHashSet::default();
    let binding = |pair| {
        let [name, value] =
            Sexp::exactly(pair).ok_or_else(|| pair.error("expected a name and one more thing in parentheses"))?;
        if seen.insert(symbol(name)?) {
            Ok((symbol(name)?, value))
        } else {
            Err(name.error("this name is bound twice in one list"))
        }
    };
    list(pairs)?.map(binding).collect()
}

impl<'a, 's> Builder<'a, 's> {
    pub fn new(terms: &'s mut Terms, scope: &'s mut Scope, may_name: bool) -> Self {
        let (parameters, locals, tasks, values) = Default::default();
        Builder { terms, scope, parameters, wanted: None, locals, may_name, tasks, values }
    }

    pub fn bind(&mut self, name: &'a str, term: Term) {
        self.locals.entry(name).or_default().push(term);
    }

    pub fn build(mut self, root: Sexp<'a>) -> Result<Term, ReadError> {
        self.tasks.push(Task::Visit(root));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(sexp) => self.visit(sexp)?,
                Task::Apply(head, first) => {
                    let args = self.values.split_off(first);
                    let term = self.apply(head, &args)?;
                    self.values.push(term);
                }
                Task::Bind(pairs, first) => {
                    bindings(pairs)?
                        .into_iter()
                        .zip(self.values.split_off(first))
                        .for_each(|((name, _), term)| self.bind(name, term));
                }
                Task::Unbind(names) => names.iter().for_each(|name| _ = self.locals.get_mut(name).and_then(Vec::pop)),
                Task::Case(case, matched) => {
                    let [pattern, body] = case.exactly().ok_or_else(|| case.error("expected (PATTERN TERM)"))?;
                    let variables = self.pattern(pattern, self.terms.sort(self.values[matched]))?;
                    self.visit_under(("match", "datatypes"), variables, body)?;
                }
                Task::Match(word, first) => {
                    let bodies = self.values.split_off(first).split_off(1);
                    let sort = self.terms.common_sort(&bodies).map(|sort| self.scope.widened(sort));
                    let term = sort.and_then(|sort| self.opaque(("match", "datatypes"), sort));
                    self.values.push(term.map_err(|cause| word.within(cause))?);
                }
                Task::Formula(word) => {
                    let body = &self.values[self.values.len() - 1..];
                    self.terms.expect(Sort::Bool, body).map_err(|cause| word.within(cause))?;
                }
                Task::Annotate(sexp) => self.annotate(sexp)?,
            }
        }
        self.values.pop().ok_or_else(|| root.error("expected a term"))
    }

    /// Schedules the terms so that they are visited from left to right.
    fn visit_all(&mut self, terms: impl Iterator<Item = Sexp<'a>>) {
        let first = self.tasks.len();
        self.tasks.extend(terms.map(Task::Visit));
        self.tasks[first..].reverse();
    }

    /// Each variable stands for one unknown value. For a quantifier that is its witness, so the body has its truth.
    fn visit_under(&mut self, binder: Origin, names: Vec<(&'a str, Sort)>, body: Sexp<'a>) -> Result<(), ReadError> {
        for &(name, sort) in &names {
            let witness = self.opaque(binder, sort).map_err(|cause| body.error(cause))?;
            self.bind(name, witness);
        }
        self.tasks.extend([Task::Unbind(names.iter().map(|name| name.0).collect()), Task::Visit(body)]);
        Ok(())
    }

    fn visit(&mut self, sexp: Sexp<'a>) -> Result<(), ReadError> {
        let head = sexp.members().next();
        match (head.and_then(Sexp::word), head.zip(sexp.members().nth(1))) {
            (Some("let"), _) => {
                let [_, pairs, body] =
                    sexp.exactly().ok_or_else(|| sexp.error("expected (let ((NAME TERM) ...) TERM)"))?;
                let (names, values): (_, Vec<Sexp>) = bindings(pairs)?.into_iter().unzip();
                self.tasks.extend([Task::Unbind(names), Task::Visit(body), Task::Bind(pairs, self.values.len())]);
                self.visit_all(values.into_iter());
            }
            (Some("!"), Some((_, term))) => self.tasks.extend([Task::Annotate(sexp), Task::Visit(term)]),
            (Some(binder @ ("forall" | "exists")), Some((word, list))) if !self.scope.names.contains_key(binder) => {
                let [_, _, body] = sexp.exactly().ok_or_else(|| word.within("expected variables and a formula"))?;
                let sorted = |(name, sort)| self.scope.sort(sort, self.terms).map(|sort| (name, sort));
                let variables = bindings(list)?.into_iter().map(sorted).collect::<Result<_, _>>()?;
                self.tasks.push(Task::Formula(word));
                self.visit_under((binder, "quantifiers"), variables, body)?;
            }
            (Some("match"), Some((word, term))) if !self.scope.names.contains_key("match") => {
                let parts = sexp.exactly().filter(|[_, _, cases]| cases.members().next().is_some());
                let [_, _, cases] = parts.ok_or_else(|| word.within("expected a term and cases"))?;
                self.tasks.push(Task::Match(word, self.values.len()));
                self.tasks.extend(cases.members().map(|case| Task::Case(case, self.values.len())));
                self.tasks.push(Task::Visit(term));
            }
            (Some("as" | "_"), _) | (None, None) => {
                let term = self.apply(sexp, &[])?;
                self.values.push(term);
            }
            (_, Some((head, _))) => {
                self.tasks.push(Task::Apply(head, self.values.len()));
                self.visit_all(sexp.members().skip(1));
            }
            (Some(name), None) => return Err(sexp.error(format!("`{}` is applied to nothing", excerpt(name)))),
        }
        Ok(())
    }

    /// Attributes other than `:named` do not change the meaning of a term.
    fn annotate(&mut self, sexp: Sexp<'a>) -> Result<(), ReadError> {
        let (mut attributes, term) = (sexp.members().skip(2).peekable(), self.values[self.values.len() - 1]);
        while let Some(key) = attributes.next() {
            let is_keyword = |sexp: &Sexp| sexp.word().is_some_and(|word| word.starts_with(':'));
            match (key.word(), attributes.next_if(|value| !is_keyword(value))) {
                (Some(":named"), Some(name)) if self.may_name => self.scope.bind(name, Meaning::Named(term))?,
                (Some(":named"), _) => {
                    return Err(key.error("`:named` needs a name, and a closed term in an assertion or definition"));
                }
                _ if is_keyword(&key) => {}
                _ => return Err(key.error("expected an attribute such as `:named`")),
            }
        }
        Ok(())
    }

    fn apply(&mut self, head: Sexp<'a>, args: &[Term]) -> Result<Term, ReadError> {
        if head.kind() == Kind::List {
            return self.apply_qualified(head, args);
        }
        let name = head.symbol().unwrap_or_default();
        let named = |cause: String| head.within(cause);
        let local = head.symbol().and_then(|name| self.locals.get(name)?.last());
        match (local, head.symbol().and_then(|name| self.scope.names.get(name))) {
            (Some(&term), _) | (None, Some(&Meaning::Named(term))) => {
                if args.is_empty() {
                    Ok(term)
                } else {
                    Err(named("this is not a function".into()))
                }
            }
            (None, Some(Meaning::Declared(symbol))) => self.terms.limited(Op::Apply(*symbol), args).map_err(named),
            (None, Some(Meaning::Defined(definition))) => instantiate(definition, args, self.terms).map_err(named),
            (None, Some(Meaning::Outside(scheme))) => {
                self.apply_outside(&format!("{name}|aside"), &scheme.clone(), args).map_err(named)
            }
            (None, None) => self.apply_builtin(head, name, args),
        }
    }

    /// `-5` is no number in SMT-LIB, but solvers read it as one where it is not declared.
    pub fn constant(&mut self, word: Sexp) -> Result<Term, ReadError> {
        let text = word.word().unwrap_or_default();
        let digits = text.strip_prefix('-').unwrap_or(text);
        match word.symbol() {
            Some("true") => Ok(Term::TRUE),
            Some("false") => Ok(Term::FALSE),
            _ if digits.starts_with(|c: char| c.is_ascii_digit()) => {
                let value = Rational::parse_decimal(text).map_err(|cause| word.error(cause))?;
                let plain = digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
                if plain { Ok(self.terms.number(value)) } else { Err(word.error("SMT-LIB numbers have no exponent")) }
            }
            _ => self.apply_listed(word, &[]),
        }
    }

    /// `(as NAME SORT)`, `(_ divisible N)`, and other indexed names.
    fn apply_qualified(&mut self, head: Sexp<'a>, args: &[Term]) -> Result<Term, ReadError> {
        match (head.exactly(), args) {
            (Some([mark, name, sort]), _) if mark.word() == Some("as") && name.kind() != Kind::List => {
                let sort = *self.wanted.insert(self.scope.sort(sort, self.terms)?);
                let term = self.apply(name, args)?;
                self.wanted = None;
                if sort.includes(self.terms.sort(term)) {
                    Ok(term)
                } else {
                    Err(head.error("the term does not have this sort"))
                }
            }
            (Some([mark, name, divisor]), &[value]) if mark.word() == Some("_") && name.word() == Some("divisible") => {
                let (divisor, zero) = (self.constant(divisor)?, self.terms.number(Rational::ZERO));
                if self.terms.as_number(divisor).is_none_or(|divisor| !divisor.is_positive()) {
                    return Err(head.error("the divisor must be positive"));
                }
                let remainder = self.terms.operator("mod", &[value, divisor]).map_err(|cause| head.error(cause))?;
                Ok(self.terms.equal(remainder, zero))
            }
            _ => match head.members().take(2).map(Sexp::word).collect::<Vec<_>>()[..] {
                [Some("_"), Some(name)] => self.apply_indexed(head, name, args),
                _ => Err(unknown(head, "function")),
            },
        }
    }
}

impl Definition {
    /// Parameter i stands in it as the variable `|i`.
    pub fn body(&self) -> Term {
        self.body
    }

    pub(super) fn new(parameters: Vec<Term>, body: Term, sort: Sort, terms: &Terms) -> Definition {
        let mut open: FxHashSet<Term> = parameters.iter().copied().collect();
        let mut dependent = if parameters.is_empty() { Vec::new() } else { terms.reachable([body]) };
        dependent.retain(|&term| terms.args(term).iter().any(|arg| open.contains(&arg.atom())) && open.insert(term));
        Definition { parameters, body, sort, dependent }
    }
}

/// The body, with all the parameters replaced at once.
fn instantiate(definition: &Definition, args: &[Term], terms: &mut Terms) -> Result<Term, String> {
    if args.len() != definition.parameters.len() {
        return Err(format!("expected {} arguments, not {}", definition.parameters.len(), args.len()));
    }
    let mut image = FxHashMap::default();
    for (&parameter, &arg) in definition.parameters.iter().zip(args) {
        terms.expect(terms.sort(parameter), &[arg])?;
        image.insert(parameter, arg);
    }
    let replaced = |image: &FxHashMap<Term, Term>, term: Term| {
        image.get(&term.atom()).map_or(term, |new| new.negated_if(term.is_negated()))
    };
    for &node in &definition.dependent {
        let args: Vec<Term> = terms.args(node).iter().map(|&arg| replaced(&image, arg)).collect();
        image.insert(node, terms.limited(terms.op(node).clone(), &args)?);
    }
    Ok(replaced(&image, definition.body))
}
