//! What the nonlinear exercises write beyond the problem's own language: intervals, square roots, and division by anything.

use farkas_problem::{Rational, Sort, Term, Terms};
use farkas_solver::worked::{End, Interval};

use crate::Trouble;
use crate::input::{self, quoted, unusable};
use crate::page::markup::{code, lowered};

/// Both limits keep the recursion shallow and the questions small.
const MOST_TOKENS: usize = 400;
const HIGHEST_POWER: u32 = 64;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expression {
    Number(Rational),
    Name(String),
    Interval(Interval),
    /// One of `+ - * /`.
    Binary(char, Box<[Expression; 2]>),
    Power(Box<Expression>, u32),
    Root(Box<Expression>),
}

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Leaf(Expression),
    Mark(char),
}

/// Whether the text is an infinity, and if so whether the positive one.
pub(super) fn infinity(text: &str) -> Option<bool> {
    let text = text.replace(char::is_whitespace, "").to_lowercase();
    let size = text.strip_prefix(['-', '−', '–', '+']).unwrap_or(&text);
    ["inf", "infty", "infinity", "∞", "oo"].contains(&size).then(|| size == text || text.starts_with('+'))
}

/// `[1, 2)`, with a comma or a semicolon; or one number.
pub(super) fn interval(text: &str) -> Result<Interval, Trouble> {
    let text = text.trim();
    let inside = text.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let Some((low, high)) = inside.and_then(|inside| inside.split_once([',', ';'])) else {
        let point = input::number(input::inside(input::inside(text, '{', '}'), '[', ']')).map(Interval::point);
        return point.or_else(|_| unusable(format!("expected an interval such as (-1, 1/2], not {}", quoted(text))));
    };
    let end = |text: &str, upper: bool, open: bool| match infinity(text) {
        Some(positive) if positive == upper => Ok(None),
        _ => input::number(text).map(|value| Some(End { value, open })),
    };
    let found =
        Interval { lower: end(low, false, text.starts_with('('))?, upper: end(high, true, text.ends_with(')'))? };
    if found.is_empty() { unusable(format!("the interval {} is empty", quoted(text))) } else { Ok(found) }
}

/// The items between the separators that stand outside all brackets.
pub(super) fn list<'a>(text: &'a str, separators: &[char]) -> Vec<&'a str> {
    let mut depth = 0;
    let items = input::inside(text, '{', '}').split(|c: char| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        depth == 0 && separators.contains(&c)
    });
    items.map(str::trim).filter(|item| !item.is_empty() && !["none", "empty", "∅"].contains(item)).collect()
}

fn tokens(text: &str) -> Result<Vec<Token>, Trouble> {
    let (mut rest, mut found) = (text.trim(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let run = |belongs: &dyn Fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let is_raised = |c: char| !lowered(&c.to_string()).is_empty();
        let group =
            rest.strip_prefix(['(', '[']).and_then(|inside| Some(&rest[..inside.find(['(', '[', ')', ']'])? + 2]));
        let mut length = first.len_utf8();
        if let Some(group) = group.filter(|group| group.ends_with([')', ']']) && group.contains([',', ';'])) {
            length = group.len();
            found.push(Token::Leaf(Expression::Interval(interval(group)?)));
        } else if first.is_ascii_digit() || first == '.' {
            length = run(&|c| c.is_ascii_digit() || c == '.');
            found.push(Token::Leaf(Expression::Number(input::number(&rest[..length])?)));
        } else if is_raised(first) {
            length = run(&is_raised);
            found
                .extend([Token::Mark('^'), Token::Leaf(Expression::Number(input::number(&lowered(&rest[..length]))?))]);
        } else if first.is_alphabetic() || first == '_' {
            length = run(&|c| (c.is_alphanumeric() && !is_raised(c)) || "_'".contains(c));
            let name = input::name(&rest[..length]);
            found.push(if name == "sqrt" { Token::Mark('√') } else { Token::Leaf(Expression::Name(name)) });
        } else {
            let spellings =
                ["+", "-−–", "*·⋅×∗", "/÷", "^", "([", ")]", "√"].into_iter().find(|all| all.contains(first));
            let Some(mark) = spellings.and_then(|all| all.chars().next()) else {
                return unusable(format!("{} has no meaning in {}", quoted(&first.to_string()), quoted(text)));
            };
            found.push(Token::Mark(mark));
        }
        if found.len() > MOST_TOKENS {
            return unusable(format!("{} has more than {MOST_TOKENS} parts", quoted(text)));
        }
        rest = rest[length..].trim_start();
    }
    Ok(found)
}

/// The tokens that are left, last first. An error is what was expected.
struct Parser(Vec<Token>);

type Parsed = Result<Expression, &'static str>;

impl Parser {
    fn take(&mut self, marks: &str) -> Option<char> {
        let mark = self.0.pop_if(|next| matches!(next, Token::Mark(mark) if marks.contains(*mark)))?;
        if let Token::Mark(mark) = mark { Some(mark) } else { None }
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        while let Some(sign) = self.take("+-") {
            sum = Expression::Binary(sign, [sum, self.product()?].into());
        }
        Ok(sum)
    }

    /// Factors may stand side by side, but not after a division, unless that is a fraction as in `1/2 x`.
    fn product(&mut self) -> Parsed {
        let (mut product, mut is_ambiguous) = (self.signed()?, false);
        loop {
            let operator = match (self.take("*/"), self.0.last()) {
                (Some(operator), _) => operator,
                (_, Some(Token::Leaf(Expression::Number(_)))) => return Err("an operator before a number"),
                (_, Some(Token::Leaf(_) | Token::Mark('(' | '√'))) if is_ambiguous => {
                    return Err("parentheses that tell what is below the `/`");
                }
                (_, Some(Token::Leaf(_) | Token::Mark('(' | '√'))) => '*',
                _ => return Ok(product),
            };
            let pair = [product, self.signed()?];
            is_ambiguous = operator == '/' && !matches!(pair, [Expression::Number(_), Expression::Number(_)]);
            product = Expression::Binary(operator, pair.into());
        }
    }

    fn signed(&mut self) -> Parsed {
        let Some(sign) = self.take("+-") else { return self.power() };
        Ok(match self.signed()? {
            Expression::Number(value) if sign == '-' => Expression::Number(-value),
            other => Expression::Binary(sign, [Expression::Number(Rational::ZERO), other].into()),
        })
    }

    fn power(&mut self) -> Parsed {
        let base = self.operand()?;
        if self.take("^").is_none() {
            return Ok(base);
        }
        let exponent = if let Expression::Number(value) = self.operand()? { value } else { Rational::ZERO };
        let exponent = (1..=HIGHEST_POWER).find(|&small| Rational::from(i64::from(small)) == exponent);
        Ok(Expression::Power(base.into(), exponent.ok_or("a whole exponent from 1 to 64")?))
    }

    fn operand(&mut self) -> Parsed {
        match self.0.pop() {
            Some(Token::Leaf(leaf)) => Ok(leaf),
            Some(Token::Mark('√')) => Ok(Expression::Root(self.operand()?.into())),
            Some(Token::Mark('(')) => self.sum().and_then(|inside| self.take(")").map(|_| inside).ok_or("`)`")),
            _ => Err("a number, a name or `(`"),
        }
    }
}

/// What an expression says about the fresh variables that stand for its parts.
#[derive(Default)]
pub(super) struct Meaning {
    /// These can be satisfied whatever values the problem's variables have.
    pub definitions: Vec<Term>,
    /// No divisor is zero, no radicand is negative, and each interval's variable lies in it.
    pub guards: Vec<Term>,
}

/// No problem has a variable with such a name.
pub(super) fn fresh(terms: &mut Terms, sort: Sort) -> Term {
    terms.variable(&format!("|{}", terms.len()), sort)
}

/// The formula that a number lies in an interval.
pub(super) fn within(terms: &mut Terms, number: Term, Interval { lower, upper }: &Interval) -> Term {
    let mut sides = Vec::new();
    for (end, is_upper) in
        [(lower, false), (upper, true)].into_iter().filter_map(|(end, side)| Some((end.as_ref()?, side)))
    {
        let limit = terms.number(end.value.clone());
        let (small, large) = if is_upper { (number, limit) } else { (limit, number) };
        sides.push(if end.open { terms.lt(small, large) } else { terms.le(small, large) });
    }
    terms.and(&sides)
}

/// An operator of the problem's language, within its limits.
pub(super) fn apply(terms: &mut Terms, operator: &str, args: [Term; 2]) -> Result<Term, Trouble> {
    terms.operator(operator, &args).or_else(|cause| unusable(code(&cause)))
}

impl Expression {
    pub fn read(text: &str) -> Result<Expression, Trouble> {
        let mut parser = Parser(tokens(text)?.into_iter().rev().collect());
        let whole = parser.sum().and_then(|sum| if parser.0.is_empty() { Ok(sum) } else { Err("an operator") });
        whole.or_else(|expected| unusable(format!("expected {expected} in {}", quoted(text))))
    }

    /// Whether a part of it passes the test.
    pub fn has(&self, test: fn(&Expression) -> bool) -> bool {
        test(self)
            || match self {
                Expression::Binary(_, pair) => pair.iter().any(|part| part.has(test)),
                Expression::Power(inner, _) | Expression::Root(inner) => inner.has(test),
                _ => false,
            }
    }

    /// A polynomial that has the expression's value wherever the meaning holds.
    pub fn denote(&self, terms: &mut Terms, meaning: &mut Meaning) -> Result<Term, Trouble> {
        let zero = terms.number(Rational::ZERO);
        let (own, guard, definition) = match self {
            Expression::Number(value) => return Ok(terms.number(value.clone())),
            Expression::Name(name) => {
                return input::variable(terms, name).and_then(|name| apply(terms, "+", [zero, name]));
            }
            Expression::Power(base, exponent) => {
                let args = [base.denote(terms, meaning)?, terms.number(i64::from(*exponent).into())];
                return apply(terms, "^", args);
            }
            Expression::Binary(operator, pair) => {
                let [a, b] = [pair[0].denote(terms, meaning)?, pair[1].denote(terms, meaning)?];
                if *operator != '/' || terms.as_number(b).is_some_and(|divisor| !divisor.is_zero()) {
                    return apply(terms, &operator.to_string(), [a, b]);
                }
                let quotient = fresh(terms, Sort::Real);
                let product = apply(terms, "*", [quotient, b])?;
                (quotient, !terms.equal(b, zero), terms.equal(product, a))
            }
            Expression::Root(radicand) => {
                let (radicand, root) = (radicand.denote(terms, meaning)?, fresh(terms, Sort::Real));
                let square = terms.product(&[root, root]);
                let both = [terms.le(zero, root), terms.equal(square, radicand)];
                (root, terms.le(zero, radicand), terms.and(&both))
            }
            Expression::Interval(interval) => {
                let member = fresh(terms, Sort::Real);
                (member, within(terms, member, interval), Term::TRUE)
            }
        };
        meaning.definitions.push(terms.or(&[!guard, definition]));
        meaning.guards.push(guard);
        Ok(own)
    }
}

/// The formula with another number in the place of a variable.
pub(super) fn replaced(terms: &mut Terms, formula: Term, variable: Term, by: Term) -> Result<Term, Trouble> {
    let mut images = rustc_hash::FxHashMap::from_iter([(variable, by)]);
    let image = |images: &rustc_hash::FxHashMap<Term, Term>, term: Term| {
        images.get(&term.atom()).map_or(term, |image| image.negated_if(term.is_negated()))
    };
    for term in terms.reachable([formula]) {
        let args: Vec<Term> = terms.args(term).iter().map(|&arg| image(&images, arg)).collect();
        if args != terms.args(term) {
            images
                .insert(term, terms.try_build(terms.op(term).clone(), &args).or_else(|cause| unusable(code(&cause)))?);
        }
    }
    Ok(image(&images, formula))
}
