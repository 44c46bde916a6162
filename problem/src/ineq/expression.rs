//! Expressions and formulas, by operator precedence and without recursion.

use super::token::{Kind, TYPES, Token};
use crate::{Limit, Op, Rational, ReadError, Term, Terms, excerpt};

/// An operand that later operators may still extend, so that long sums and chains stay flat.
enum Operand {
    Sum(Vec<(Rational, Term)>),
    /// The links so far, and the last side.
    Chain(Vec<Term>, Term),
    Junction(&'static str, Vec<Term>),
}

struct Parser<'a> {
    terms: &'a mut Terms,
    operands: Vec<Operand>,
    operators: Vec<(&'static str, &'a Token)>,
}

fn precedence(operator: &str) -> usize {
    const LEVELS: [&str; 10] = ["(", "→ ↔", "or", "and", "not", "<= < = != > >=", "+ -", "* /", "negative", "^"];
    LEVELS.iter().position(|level| level.split(' ').any(|own| own == operator)).unwrap_or_default()
}

/// Marks that belong in no formula, and what to say of each.
const STRAYS: [(&[&str], &str); 7] = [
    (&["=>"], "`=>` could mean `>=` or an implication; write `>=` or `->`"),
    (&["1,5"], "this comma could be a decimal comma or separate thousands; write 1.5 or 1500"),
    (&["."], "a full stop only ends a line; a label is a name with a colon, as in `c2:`"),
    (&["..."], "`...` stands only in a list such as `x1, ..., x4 >= 0`; write the rest out"),
    (&["∈"], "after `∈`, expected ℤ, ℕ, ℝ, ℤ₊, ℝ₊, {0, 1}, or an interval such as [-1, 1/2); ℤ⁺ may or may not hold 0"),
    (TYPES, "a type goes with names alone, as in `x, y >= 0 and integer`"),
    (&[";", "{", "}", "for"], "this has no meaning inside a formula"),
];

/// Reads the tokens, which follow `start`, as one term. Its names are declared already.
pub(super) fn parse(start: &Token, tokens: &[Token], terms: &mut Terms) -> Result<Term, ReadError> {
    let mut parser = Parser { terms, operands: Vec::new(), operators: Vec::new() };
    let mut after_operand = false;
    for (marks, cause) in STRAYS {
        tokens.iter().find(|token| token.is_any(marks)).map_or(Ok(()), |stray| Err(stray.error(cause)))?;
    }
    check_run_on(tokens)?;
    for (place, token) in tokens.iter().enumerate() {
        if after_operand && !token.is_comparison() && !matches!(token.kind, Kind::Mark(mark) if mark != "(") {
            let pending = parser.operators.iter().rfind(|top| precedence(top.0) < precedence("negative"));
            check_juxtaposition(&tokens[..place], &tokens[place..], pending)?;
            parser.binary("*", token)?;
            after_operand = false;
        }
        after_operand = if after_operand { parser.operator(token)? } else { parser.operand(token)? };
        Limit::Nesting.admit(parser.operators.len() as u64).map_err(|cause| token.error(cause))?;
    }
    let last = tokens.last().unwrap_or(start);
    if !after_operand {
        return Err(last.error("expected a number, a name or `(` after this"));
    }
    parser.reduce(1)?;
    parser.operators.pop().map_or(Ok(()), |(_, open)| Err(open.error("this `(` is never closed")))?;
    parser.pop_term().map_err(|cause| last.error(cause))
}

/// Two operands side by side are a product, unless that could be a slip or be read in another way.
fn check_juxtaposition(before: &[Token], after: &[Token], pending: Option<&(&str, &Token)>) -> Result<(), ReadError> {
    let token = &after[0];
    let is_bracketed = |three: &[Token]| matches!(three, [open, word, close] if open.is("(") && (word.is_number() || word.is_name()) && close.is(")"));
    let after_fraction = match before {
        [.., mark, _, _, _] if mark.is("^") || mark.is("/") => false,
        [.., p, slash, q] => p.is_number() && slash.is("/") && q.is_number(),
        _ => false,
    };
    Err(token.error(if token.is_number() {
        "expected an operator before this number"
    } else if before.last().is_some_and(Token::is_word) {
        "expected an operator here: there are no functions, and after a word a product needs `*`"
    } else if is_bracketed(&before[before.len().saturating_sub(3)..]) || is_bracketed(&after[..after.len().min(3)]) {
        "a number or a name in parentheses could be a label or an index; for a product write `*`"
    } else if pending.is_some_and(|top| top.0 == "/") && !after_fraction {
        "this factor could be above or below the `/`; use parentheses or `*`"
    } else {
        return Ok(());
    }))
}

/// In `x >= 0 y >= 0`, the blank could part two constraints as well as two factors. In `1 <= 3 x <= 2` it cannot.
fn check_run_on(tokens: &[Token]) -> Result<(), ReadError> {
    for clause in tokens.split(|token| token.is_any(&["and", "or", "→", "↔"])) {
        let sides: Vec<&[Token]> = clause.split(Token::is_comparison).collect();
        let mut named = false;
        for three in sides.windows(3) {
            named |= three[0].iter().any(|token| token.is_name());
            let ends = |token: &Token| token.is_name() || (named && (token.is_number() || token.is(")")));
            let starts = |token: &Token| token.spaced && (token.is_name() || token.is("("));
            let cause = "this could be a factor, or start another constraint; write `*`, or a new line";
            let joint = three[1].windows(2).find(|pair| ends(&pair[0]) && starts(&pair[1]));
            joint.map_or(Ok(()), |pair| Err(pair[1].error(cause)))?;
        }
    }
    Ok(())
}

impl<'a> Parser<'a> {
    /// Takes a token where an operand is due. Returns whether the operand is complete.
    fn operand(&mut self, token: &'a Token) -> Result<bool, ReadError> {
        let term = match &token.kind {
            Kind::Number(value, _) => self.terms.number(value.clone()),
            Kind::Name(name) => {
                let symbol = self.terms.find_symbol(name).and_then(|symbol| self.terms.apply(symbol, &[]).ok());
                symbol.ok_or_else(|| token.error(format!("the problem has no `{}`", excerpt(name))))?
            }
            Kind::Mark("+") => return Ok(false),
            Kind::Mark(mark @ ("-" | "not" | "(")) => {
                self.operators.push((if *mark == "-" { "negative" } else { mark }, token));
                return Ok(false);
            }
            _ => return Err(token.error(format!("expected a number, a name or `(`, not `{}`", token.text()))),
        };
        self.push(term);
        Ok(true)
    }

    /// Takes a token after an operand. Returns whether it completes an operand too.
    fn operator(&mut self, token: &'a Token) -> Result<bool, ReadError> {
        let term = match token.kind {
            Kind::Mark(")") => {
                self.reduce(1)?;
                self.operators.pop().ok_or_else(|| token.error("this `)` closes nothing"))?;
                self.pop_term()
            }
            Kind::Range(ref ends) => self.reduce(precedence("<=")).map(|()| self.within(ends.iter().flatten()))?,
            Kind::Mark(mark) if !matches!(mark, "not" | "," | ":") => return self.binary(mark, token).map(|()| false),
            _ => Err("expected an operator; each constraint goes on a line of its own".into()),
        };
        self.push(term.map_err(|cause| token.error(cause))?);
        Ok(true)
    }

    fn binary(&mut self, operator: &'static str, token: &'a Token) -> Result<(), ReadError> {
        let level = precedence(operator);
        self.reduce(level + 1)?;
        if ["^", "→", "↔"].contains(&operator) && self.operators.last().is_some_and(|top| precedence(top.0) == level)
        {
            return Err(token.error("a chain of powers or arrows could be read in two ways; use parentheses"));
        }
        self.reduce(level)?;
        self.operators.push((operator, token));
        Ok(())
    }

    /// Applies the pending operators that bind at least this tightly.
    fn reduce(&mut self, level: usize) -> Result<(), ReadError> {
        while let Some((operator, token)) = self.operators.pop_if(|top| precedence(top.0) >= level) {
            let result = self.apply(operator).map_err(|cause| token.error(cause))?;
            self.operands.push(result);
        }
        Ok(())
    }

    fn push(&mut self, term: Term) {
        self.operands.push(Operand::Sum(vec![(Rational::ONE, term)]));
    }

    fn pop_term(&mut self) -> Result<Term, String> {
        match self.operands.pop().ok_or("an operand is missing")? {
            Operand::Sum(parts) if parts.len() == 1 && parts[0].0.is_one() => Ok(parts[0].1),
            Operand::Sum(parts) => {
                let (coefficients, args): (Vec<Rational>, Vec<Term>) = parts.into_iter().unzip();
                self.terms.limited(Op::Sum(coefficients.into()), &args)
            }
            Operand::Chain(links, _) => self.terms.operator("and", &links),
            Operand::Junction(operator, args) => self.terms.operator(operator, &args),
        }
    }

    fn pop_parts(&mut self) -> Result<Vec<(Rational, Term)>, String> {
        match self.operands.pop() {
            Some(Operand::Sum(parts)) if self.terms.sort(parts[0].1).is_number() => Ok(parts),
            _ => Err("expected a number on each side, not a comparison".into()),
        }
    }

    fn apply(&mut self, operator: &'static str) -> Result<Operand, String> {
        if let "+" | "-" | "negative" = operator {
            let right = self.pop_parts()?;
            let mut parts = if operator == "negative" { Vec::new() } else { self.pop_parts()? };
            parts.extend(right.into_iter().map(|(by, term)| (if operator == "+" { by } else { -by }, term)));
            return Ok(Operand::Sum(parts));
        }
        let right = self.pop_term()?;
        let term = match operator {
            "not" => self.terms.operator("not", &[right])?,
            "/" if self.terms.as_number(right).is_none_or(Rational::is_zero) => {
                return Err("a divisor must be a number other than zero".into());
            }
            "→" => self.pop_term().and_then(|left| self.terms.operator("=>", &[left, right]))?,
            "↔" => !self.pop_term().and_then(|left| self.terms.operator("xor", &[left, right]))?,
            "*" | "/" | "^" => self.pop_term().and_then(|left| self.terms.operator(operator, &[left, right]))?,
            "and" | "or" => {
                let run = self.operands.pop_if(|top| matches!(top, Operand::Junction(same, _) if *same == operator));
                let mut args = if let Some(Operand::Junction(_, args)) = run { args } else { vec![self.pop_term()?] };
                args.push(right);
                return Ok(Operand::Junction(operator, args));
            }
            _ => return self.link(operator, right),
        };
        // A multiple of one term becomes a part, ready to join a sum.
        Ok(match (self.terms.op(term), self.terms.args(term)) {
            (Op::Sum(coefficients), &[only]) => Operand::Sum(vec![(coefficients[0].clone(), only)]),
            _ => Operand::Sum(vec![(Rational::ONE, term)]),
        })
    }

    /// The formula that the last operand lies within these ends.
    fn within<'e>(&mut self, ends: impl Iterator<Item = &'e (&'static str, Rational)>) -> Result<Term, String> {
        let parts = self.pop_parts()?;
        self.operands.push(Operand::Sum(parts));
        let (member, mut sides) = (self.pop_term()?, Vec::new());
        for (comparison, value) in ends {
            let limit = self.terms.number(value.clone());
            sides.push(self.terms.operator(comparison, &[member, limit])?);
        }
        Ok(self.terms.and(&sides))
    }

    fn link(&mut self, operator: &str, right: Term) -> Result<Operand, String> {
        let (mut links, left) = match self.operands.pop_if(|top| matches!(top, Operand::Chain(..))) {
            Some(Operand::Chain(links, last)) => (links, last),
            _ => (Vec::new(), self.pop_term()?),
        };
        if !self.terms.sort(left).is_number() {
            return Err("expected a number on each side, not a comparison".into());
        }
        if operator == "!=" && links.last().is_some_and(|&link| link.is_negated() && *self.terms.op(link) == Op::Eq) {
            return Err("a chain of `!=` could be about neighbours or all pairs; join them with `and`".into());
        }
        links.push(self.terms.operator(if operator == "!=" { "distinct" } else { operator }, &[left, right])?);
        Ok(Operand::Chain(links, right))
    }
}
