//! Terms of a proof. A `:named` term stands for its text, so one with a bound variable is kept as an expression, and
//! means what the bindings say at each use. Any other term goes straight into the graph.

use farkas_problem::{Limit, Op, Rational, Sort, Symbol, Term, Terms, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

use super::equalities::Equalities;
use super::lexer::{Lexer, Token};
use super::macros;
use super::scopes::Scope;
use crate::Result;

#[derive(Clone, Copy)]
pub(super) enum Value {
    /// With whether it is an equality, perhaps negated, that was written the other way round.
    Closed(Term, bool),
    /// The index of an expression.
    Open(u32),
}

/// The first expression stands for every string.
const STRING: Value = Value::Open(0);

#[derive(Clone, Copy)]
pub(super) enum Head<'a> {
    Operator(&'a str),
    Function(Symbol),
    /// The first argument is a defined function, applied to the others.
    Defined,
    /// `(_ divisible N)`, with the divisor as it is written.
    Divisible(&'a str),
}

pub(super) enum Expression<'a> {
    Variable(u32),
    Apply(Head<'a>, Box<[Value]>),
    /// The names, and their values followed by the body.
    Let(Box<[u32]>, Box<[Value]>),
    /// No term. That matters only if it is used as one, since a step's arguments can be anything.
    Malformed(String),
}

pub(super) struct Name<'a> {
    pub text: &'a str,
    /// What the text stands for.
    pub value: Value,
    pub function: Option<Symbol>,
    /// Its meaning in the problem.
    pub declared: Option<Term>,
    /// Its meaning under the bindings in force.
    pub bound: Option<Term>,
    /// The number of bindings of it that are in force.
    pub scopes: usize,
}

/// A list whose arguments are the values from `first` on.
enum Frame<'a> {
    Apply(Head<'a>, usize),
    Annotate,
    /// Within the list of bindings, whose names start at the second index.
    Bindings(usize, usize),
    Body(usize, usize),
    /// The body of a `lambda`, and what its parameters' names stand for outside it.
    Lambda(Vec<(u32, Value)>),
}

pub(super) struct Syntax<'a> {
    pub equalities: Equalities,
    pub names: Vec<Name<'a>>,
    places: FxHashMap<&'a str, u32>,
    /// The values of `@p_0`, `@p_1` and so on, which is how both solvers name terms.
    numbered: Vec<Option<Value>>,
    most_numbered: usize,
    /// Each with its last value, and the epoch of that.
    pub expressions: Vec<(Expression<'a>, Value, u64)>,
    /// Changes whenever a name that had a meaning gets another.
    pub epoch: u64,
    /// The bodies of the `lambda` terms so far.
    lambdas: FxHashSet<Term>,
    frames: Vec<Frame<'a>>,
    values: Vec<Value>,
    binders: Vec<u32>,
    arguments: Vec<Term>,
}

impl<'a> Syntax<'a> {
    pub fn new(text: &'a str, equalities: Equalities, scope: &'a Scope, terms: &mut Terms) -> Syntax<'a> {
        let mut syntax = Syntax {
            equalities,
            names: Vec::new(),
            places: FxHashMap::default(),
            numbered: Vec::new(),
            most_numbered: text.len() / 8,
            expressions: vec![(Expression::Malformed("a string is no term".into()), STRING, 0)],
            epoch: 1,
            lambdas: FxHashSet::default(),
            frames: Vec::new(),
            values: Vec::new(),
            binders: Vec::new(),
            arguments: Vec::new(),
        };
        for (name, symbol) in &scope.redeclared {
            syntax.new_name(name, Some(*symbol), terms);
        }
        for (name, term) in &scope.defined {
            let (place, term) = (syntax.name(name, terms), syntax.equalities.image(*term));
            let name = &mut syntax.names[place as usize];
            name.function = None;
            (name.value, name.declared, name.bound) = (Value::Closed(term, false), Some(term), Some(term));
        }
        // A declared name that an anchor binds is a variable from the start.
        for (offset, mark) in text.match_indices("(:=") {
            let mut lexer = Lexer::new(text, offset + mark.len());
            lexer.accept(Token::Open);
            if let Ok(name) = lexer.symbol() {
                syntax.binder(name, terms);
            }
        }
        syntax
    }

    fn expression(&mut self, expression: Expression<'a>) -> Value {
        self.expressions.push((expression, STRING, 0));
        Value::Open(self.expressions.len() as u32 - 1)
    }

    #[inline]
    fn name(&mut self, text: &'a str, terms: &mut Terms) -> u32 {
        if let Some(&place) = self.places.get(text) {
            return place;
        }
        self.new_name(text, terms.find_symbol(text), terms)
    }

    fn new_name(&mut self, text: &'a str, function: Option<Symbol>, terms: &mut Terms) -> u32 {
        let place = self.names.len() as u32;
        let declared = if let Some(symbol) = function { terms.apply(symbol, &[]).ok() } else { constant(text, terms) };
        let value =
            declared.map_or_else(|| self.expression(Expression::Variable(place)), |term| Value::Closed(term, false));
        self.names.push(Name { text, value, function, declared, bound: declared, scopes: 0 });
        self.places.insert(text, place);
        place
    }

    /// The place of a name that is bound somewhere.
    pub fn binder(&mut self, text: &'a str, terms: &mut Terms) -> u32 {
        let place = self.name(text, terms);
        if let Value::Closed(..) = self.names[place as usize].value {
            self.names[place as usize].value = self.expression(Expression::Variable(place));
        }
        place
    }

    #[inline]
    fn number_of(&self, text: &str) -> Option<usize> {
        let digits = text.strip_prefix("@p_").filter(|digits| !digits.starts_with(['0', '+']))?;
        digits.parse().ok().filter(|&number| number < self.most_numbered)
    }

    pub fn define(&mut self, text: &'a str, value: Value, terms: &mut Terms) {
        if let Some(number) = self.number_of(text) {
            self.numbered.resize(self.numbered.len().max(number + 1), None);
            self.numbered[number] = Some(value);
        } else {
            let place = self.name(text, terms);
            self.names[place as usize].value = value;
        }
    }

    #[inline]
    fn word(&mut self, text: &'a str, terms: &mut Terms) -> Value {
        self.number_of(text).and_then(|number| *self.numbered.get(number)?).unwrap_or_else(|| {
            let place = self.name(text, terms);
            self.names[place as usize].value
        })
    }

    /// Reads a term, or else the `)` that comes instead of one.
    pub fn term(&mut self, lexer: &mut Lexer<'a>, terms: &mut Terms) -> Result<Option<Value>> {
        loop {
            let mut value = match lexer.next() {
                Token::Word(text) | Token::Quoted(text) => self.word(text, terms),
                Token::String(_) => STRING,
                Token::Open => {
                    self.open(lexer, terms)?;
                    continue;
                }
                Token::Close => match self.frames.pop() {
                    None => return Ok(None),
                    Some(Frame::Apply(head, first)) => self.application(head, first, terms),
                    Some(_) => return Err(Token::Close.unexpected("a term")),
                },
                Token::End => return Err(Token::End.unexpected("a term")),
            };
            loop {
                match self.frames.last() {
                    None => return Ok(Some(value)),
                    Some(Frame::Annotate) => self.annotate(value, lexer, terms)?,
                    Some(&Frame::Body(first, binders)) => {
                        lexer.expect(Token::Close)?;
                        let (names, values) =
                            (self.binders.split_off(binders), self.values.drain(first..).chain([value]).collect());
                        value = self.expression(Expression::Let(names.into(), values));
                    }
                    Some(Frame::Lambda(outside)) => {
                        outside.iter().rev().for_each(|&(place, value)| self.names[place as usize].value = value);
                        lexer.expect(Token::Close)?;
                        let body = self.evaluate(value, terms)?.0;
                        self.lambdas.insert(body);
                        value = Value::Closed(body, false);
                    }
                    Some(Frame::Apply(..)) => break self.values.push(value),
                    Some(&Frame::Bindings(first, binders)) => {
                        self.values.push(value);
                        lexer.expect(Token::Close)?;
                        self.frames.pop();
                        break self.binding(first, binders, lexer, terms)?;
                    }
                }
                self.frames.pop();
            }
        }
    }

    /// Reads what follows a `(`, up to the first argument.
    #[inline]
    fn open(&mut self, lexer: &mut Lexer<'a>, terms: &mut Terms) -> Result<()> {
        Limit::Nesting.admit(self.frames.len() as u64)?;
        let before = *lexer;
        let head = match lexer.next() {
            Token::Word("!") => {
                self.frames.push(Frame::Annotate);
                return Ok(());
            }
            Token::Word("let") => {
                lexer.expect(Token::Open)?;
                return self.binding(self.values.len(), self.binders.len(), lexer, terms);
            }
            Token::Word("lambda") => return self.lambda(lexer, terms),
            Token::Word(name @ ("not" | "=" | "and" | "or")) => Head::Operator(name),
            Token::Word(name) | Token::Quoted(name) => {
                let place = self.name(name, terms);
                match self.names[place as usize] {
                    Name { function: Some(symbol), .. } => Head::Function(symbol),
                    Name { declared: None, .. } if !name.starts_with('@') => Head::Operator(name),
                    _ => {
                        *lexer = before;
                        Head::Defined
                    }
                }
            }
            Token::Open if lexer.accept(Token::Word("_")) && lexer.accept(Token::Word("divisible")) => {
                let divisor = lexer.symbol()?;
                lexer.expect(Token::Close)?;
                Head::Divisible(divisor)
            }
            Token::Open => {
                *lexer = before;
                Head::Defined
            }
            token => return Err(token.unexpected("an operator")),
        };
        self.frames.push(Frame::Apply(head, self.values.len()));
        Ok(())
    }

    /// Reads the parameters of a `lambda`.
    fn lambda(&mut self, lexer: &mut Lexer<'a>, terms: &mut Terms) -> Result<()> {
        let mut outside = Vec::new();
        lexer.expect(Token::Open)?;
        while lexer.accept(Token::Open) {
            let place = self.name(lexer.symbol()?, terms);
            let parameter = Value::Closed(macros::parameter(outside.len(), lexer, terms)?, false);
            outside.push((place, std::mem::replace(&mut self.names[place as usize].value, parameter)));
        }
        self.frames.push(Frame::Lambda(outside));
        lexer.expect(Token::Close)
    }

    /// Reads up to the value of the next binding of a `let`, or up to its body.
    fn binding(&mut self, first: usize, binders: usize, lexer: &mut Lexer<'a>, terms: &mut Terms) -> Result<()> {
        if lexer.accept(Token::Close) {
            self.frames.push(Frame::Body(first, binders));
            return Ok(());
        }
        lexer.expect(Token::Open)?;
        let place = self.binder(lexer.symbol()?, terms);
        self.binders.push(place);
        self.frames.push(Frame::Bindings(first, binders));
        Ok(())
    }

    fn annotate(&mut self, value: Value, lexer: &mut Lexer<'a>, terms: &mut Terms) -> Result<()> {
        loop {
            match lexer.next() {
                Token::Word(":named") => self.define(lexer.symbol()?, value, terms),
                Token::Open => lexer.close()?,
                Token::Close => return Ok(()),
                Token::End => return Err(Token::End.unexpected("`)`")),
                _ => {}
            }
        }
    }

    #[inline]
    fn application(&mut self, head: Head<'a>, first: usize, terms: &mut Terms) -> Value {
        let mut values = std::mem::take(&mut self.values);
        let value = match self.apply(head, &values[first..], terms) {
            Ok(Some(value)) => value,
            Ok(None) => self.expression(Expression::Apply(head, values[first..].into())),
            Err(cause) => self.expression(Expression::Malformed(cause)),
        };
        values.truncate(first);
        self.values = values;
        value
    }

    /// Builds a term, if all the arguments are closed.
    pub fn apply(
        &mut self,
        head: Head,
        values: &[Value],
        terms: &mut Terms,
    ) -> std::result::Result<Option<Value>, String> {
        self.arguments.clear();
        for value in values {
            let &Value::Closed(term, _) = value else { return Ok(None) };
            self.arguments.push(term);
        }
        let mut equal = |terms: &mut Terms, a, b| self.equalities.try_equal(terms, a, b);
        let term = match (head, &self.arguments[..]) {
            (Head::Operator("not"), &[arg]) if terms.sort(arg) == Sort::Bool => {
                return Ok(Some(Value::Closed(!arg, matches!(values, [Value::Closed(_, true)]))));
            }
            (Head::Operator(name @ ("=" | "distinct")), &[a, b]) => {
                let equality = equal(terms, a, b)?;
                return Ok(Some(Value::Closed(equality.negated_if(name != "="), terms.args(equality)[0] != a)));
            }
            (Head::Operator("="), args @ [_, _, ..]) => {
                let links = args
                    .windows(2)
                    .map(|pair| equal(terms, pair[0], pair[1]))
                    .collect::<std::result::Result<Vec<_>, _>>()?;
                terms.and(&links)
            }
            (Head::Operator("xor"), &[first, ref rest @ ..]) if !rest.is_empty() => {
                let first = terms.operator("and", &[first])?;
                rest.iter().try_fold(first, |parity, &next| equal(terms, parity, next).map(|same| !same))?
            }
            (Head::Defined, &[body, ref args @ ..]) if !args.is_empty() => {
                macros::expand(body, self.lambdas.contains(&body), args, &mut self.equalities, terms)?
            }
            (Head::Defined, _) => return Err("a function is applied to nothing".into()),
            (Head::Divisible(divisor), &[value]) => {
                let (divisor, zero) = (terms.number(Rational::parse_fraction(divisor)?), terms.number(Rational::ZERO));
                let remainder = terms.operator("mod", &[value, divisor])?;
                equal(terms, remainder, zero)?
            }
            (Head::Divisible(_), _) => return Err("`divisible` takes one argument".into()),
            (Head::Operator(name), args) => terms.operator(name, args)?,
            (Head::Function(symbol), args) => terms
                .limited(Op::Apply(symbol), args)
                .map_err(|cause| format!("in `{}`: {cause}", excerpt(terms.name(symbol))))?,
        };
        Ok(Some(Value::Closed(term, false)))
    }
}

/// cvc5 writes `-1` and `1/2` as one word.
fn constant(text: &str, terms: &mut Terms) -> Option<Term> {
    match text {
        "true" => Some(Term::TRUE),
        "false" => Some(Term::FALSE),
        _ if text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()) => {
            let number = Rational::parse_fraction(text).or_else(|_| Rational::parse_decimal(text));
            number.ok().map(|number| terms.number(number))
        }
        _ => None,
    }
}
