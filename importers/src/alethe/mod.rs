//! Alethe proofs of SMT-LIB problems, as cvc5 and veriT print them: the commands, and the scopes of their names.

mod bindings;
mod bounds;
mod cases;
mod closure;
mod equalities;
mod lemmas;
mod lexer;
mod macros;
mod prover;
mod rewrite;
mod rules;
mod scopes;
mod spelling;
mod symmetry;
mod syntax;

use std::collections::BTreeMap;

use farkas_certificates::{Claim, Id};
use farkas_problem::{Op, Rational, Sort, Term, Terms, excerpt};
use rustc_hash::FxHashMap;

use crate::{Failure, Result, Target, counted};
use bindings::Hidden;
use equalities::Equalities;
pub(crate) use lexer::{Lexer, Token};
use prover::{PERHAPS_SYMMETRY, Premise, Prover, Step};
use rules::Means;
use scopes::Scope;
pub(crate) use scopes::Scopes;
use syntax::{Syntax, Value};

/// Checking goes on past this many steps that could not be proved, to find any that is wrong.
const MOST_UNPROVED: usize = 100;

/// Tells a proof from a model.
pub(crate) fn is_proof(text: &str) -> bool {
    let command = |(offset, _): (usize, &str)| {
        let mut lexer = Lexer::new(text, offset + 1);
        matches!(lexer.next(), Token::Word("assume" | "step" | "anchor"))
    };
    start(text).is_some() && text.match_indices('(').any(command)
}

/// Where the first command stands, after whatever else the solver printed.
fn start(text: &str) -> Option<usize> {
    let first = text.match_indices('(').map(|found| found.0).find(|&offset| {
        let before = text[..offset].trim_end_matches([' ', '\t', '(']);
        let command =
            matches!(Lexer::new(text, offset + 1).next(), Token::Word("assume" | "step" | "anchor" | "define-fun"));
        command && (before.is_empty() || before.ends_with('\n') || before.ends_with("unsat"))
    })?;
    Some(text[..first].trim_end().strip_suffix('(').map_or(first, str::len))
}

/// A subproof that is open.
struct Anchor<'a> {
    name: &'a str,
    hidden: Vec<Hidden>,
    /// How many steps, assumptions and shadowing names there were before it.
    steps: usize,
    assumptions: usize,
    shadowing: usize,
}

struct Reader<'a, 't, 'p> {
    lexer: Lexer<'a>,
    syntax: Syntax<'a>,
    prover: Prover<'t, 'p>,
    /// The steps that may be cited, oldest first, and the place of each name among them.
    steps: Vec<(&'a str, Premise)>,
    places: FxHashMap<&'a str, u32>,
    anchors: Vec<Anchor<'a>>,
    /// The declared names that the open anchors bind.
    shadowing: Vec<u32>,
    step: Step,
    refutation: Option<Id>,
    reproved: usize,
    /// Each with its offset, its name, its rule, and why it is not proved.
    unproved: Vec<(usize, &'a str, &'a str, &'static str)>,
}

/// Imports the proof for the query in hand.
pub(crate) fn import(text: &str, scope: &Scope, target: &mut Target) -> Result<()> {
    let asserted: Vec<(usize, Term)> =
        target.problem().in_force(target.query).map(|(index, a)| (index, a.clause[0])).collect();
    let roots = asserted.iter().map(|found| found.1).chain(scope.defined.iter().map(|found| found.1));
    let equalities = Equalities::new(target.terms(), roots);
    let asserted = asserted.into_iter().map(|(index, term)| (equalities.image(term), index)).collect();
    let mut reader = Reader {
        lexer: Lexer::new(text, start(text).ok_or("there is no Alethe command in this file")?),
        syntax: Syntax::new(text, equalities, scope, target.terms()),
        prover: Prover::new(target, asserted),
        steps: Vec::new(),
        places: FxHashMap::default(),
        anchors: Vec::new(),
        shadowing: Vec::new(),
        step: Step::default(),
        refutation: None,
        reproved: 0,
        unproved: Vec::new(),
    };
    reader.commands().map_err(|failure| failure.at(reader.lexer.line_at(reader.lexer.offset)))?;
    reader.conclude()
}

impl<'a> Reader<'a, '_, '_> {
    fn terms(&mut self) -> &mut Terms {
        self.prover.lemmas.target.terms()
    }

    fn commands(&mut self) -> Result<()> {
        let mut inside = self.lexer;
        let wrapped = inside.accept(Token::Open) && { inside }.accept(Token::Open);
        if wrapped {
            self.lexer = inside;
        }
        while self.unproved.len() < MOST_UNPROVED && self.lexer.accept(Token::Open) {
            let offset = self.lexer.offset;
            self.command(offset).map_err(|failure| failure.at(self.lexer.line_at(offset)))?;
            self.prover.lemmas.tidy()?;
        }
        if self.unproved.len() == MOST_UNPROVED {
            return Ok(());
        } else if wrapped {
            self.lexer.expect(Token::Close)?;
        }
        while self.lexer.accept(Token::Word("success")) || self.lexer.accept(Token::Word("unsupported")) {}
        if let token @ (Token::Open | Token::Close | Token::Word(_) | Token::Quoted(_) | Token::String(_)) =
            self.lexer.next()
        {
            return Err(token.unexpected("a command"));
        }
        match (self.anchors.last(), self.refutation) {
            (Some(anchor), _) => Err(format!("the subproof `{}` is never closed", excerpt(anchor.name)).into()),
            (None, None) => Err("the proof ends without the empty clause, outside of any subproof".into()),
            (None, Some(_)) => Ok(()),
        }
    }

    fn conclude(self) -> Result<()> {
        let target = self.prover.lemmas.target;
        if self.reproved > 0 {
            target.note(format!("re-proved {} that the proof leaves open", counted(self.reproved, "step")));
        }
        let Some(&(offset, name, ..)) = self.unproved.first() else {
            return target.claim(Claim::Unsat { fact: self.refutation.unwrap_or_default() });
        };
        if let Some(denial) = self.refutation.filter(|_| self.unproved.iter().all(|step| step.3 == PERHAPS_SYMMETRY))
            && let Some((proof, fact)) = symmetry::discharge(target, &self.prover.granted, denial)?
        {
            target.note(format!("justified {} by symmetry", counted(self.unproved.len(), "step")));
            return target.adopt(proof, Claim::Unsat { fact });
        }
        let mut groups: BTreeMap<(&str, &str), Vec<&str>> = BTreeMap::new();
        self.unproved.iter().for_each(|&(_, name, rule, why)| groups.entry((rule, why)).or_default().push(name));
        for ((rule, why), names) in groups {
            target.note(format!("{} of rule `{}`, {why}: {}", names.len(), excerpt(rule), excerpt(&names.join(", "))));
        }
        let rest =
            if self.unproved.len() < MOST_UNPROVED { "all the others hold" } else { "checking stopped at the last" };
        let cause = format!("{} could not be proved, starting here; {rest}", counted(self.unproved.len(), "step"));
        Err(Failure::incomplete(cause).at(self.lexer.line_at(offset)).in_step(name))
    }

    fn command(&mut self, offset: usize) -> Result<()> {
        let command = self.lexer.next();
        if command == Token::Word("anchor") {
            return self.anchor();
        }
        let name = self.lexer.symbol()?;
        match command {
            Token::Word("step") => self.step(name, offset),
            Token::Word("assume") => self.assume(name),
            Token::Word("define-fun") => self.define(name),
            _ => return Err(command.unexpected("`assume`, `step` or `anchor`")),
        }
        .map_err(|failure| failure.in_step(name))
    }

    fn value(&mut self) -> Result<Option<Value>> {
        self.syntax.term(&mut self.lexer, self.prover.lemmas.target.terms())
    }

    /// The one term that is left of a list.
    fn last_value(&mut self) -> Result<Value> {
        let mut last = self.value()?.ok_or("expected a term")?;
        while let Some(value) = self.value()? {
            last = value;
        }
        Ok(last)
    }

    fn define(&mut self, name: &'a str) -> Result<()> {
        if !(self.lexer.accept(Token::Open) && self.lexer.accept(Token::Close)) {
            return Err(Failure::incomplete("a definition with parameters is not supported in a proof"));
        }
        let body = self.last_value()?;
        self.syntax.define(name, body, self.prover.lemmas.target.terms());
        Ok(())
    }

    /// In a subproof, the bindings apply to one side of an equality only. That shows only where they hide a declared
    /// name, and then veriT may have turned the equality round.
    fn literal(&mut self, value: Value) -> Result<(Term, bool)> {
        let terms = self.prover.lemmas.target.terms();
        if let Some([a, b]) = self.syntax.open_sides(value).filter(|_| !self.shadowing.is_empty()) {
            let mut read = |bound, plain| -> Result<(Term, Term)> {
                Ok((self.syntax.evaluate(bound, terms)?.0, self.syntax.evaluate_plain(plain, &self.shadowing, terms)?))
            };
            let (written, turned) = (read(a, b)?, read(b, a)?);
            let (a, b) = if turned.0 == turned.1 { turned } else { written };
            return Ok((self.syntax.equalities.try_equal(terms, a, b)?, false));
        }
        match self.syntax.evaluate(value, terms)? {
            (term, _) if terms.sort(term) != Sort::Bool => Err(format!("{} is not Boolean", terms.show(term)).into()),
            literal => Ok(literal),
        }
    }

    fn record(&mut self, name: &'a str, premise: Premise) -> Result<()> {
        if self.places.insert(name, self.steps.len() as u32).is_some() {
            return Err("an earlier step has the same name".into());
        }
        self.steps.push((name, premise));
        Ok(())
    }

    fn assume(&mut self, name: &'a str) -> Result<()> {
        let value = self.value()?.ok_or("expected a term")?;
        let literal = self.literal(value)?.0;
        self.lexer.close()?;
        let premise = if self.anchors.is_empty() {
            self.prover.assertion(literal, &mut self.syntax.equalities)?
        } else {
            self.prover.assume(literal)
        };
        self.record(name, premise)
    }

    fn anchor(&mut self) -> Result<()> {
        self.lexer.expect(Token::Word(":step"))?;
        let (steps, assumptions, shadowing) = (self.steps.len(), self.prover.assumptions.len(), self.shadowing.len());
        let mut anchor = Anchor { name: self.lexer.symbol()?, hidden: Vec::new(), steps, assumptions, shadowing };
        if self.lexer.accept(Token::Word(":args")) {
            anchor.hidden = self.context().map_err(|failure| failure.in_step(anchor.name))?;
        }
        self.anchors.push(anchor);
        self.lexer.expect(Token::Close)
    }

    /// Reads an anchor's variables and substitutions, and binds their names.
    fn context(&mut self) -> Result<Vec<Hidden>> {
        let (mut hidden, mut substitutions) = (Vec::new(), Vec::new());
        self.lexer.expect(Token::Open)?;
        while self.lexer.accept(Token::Open) {
            let substitutes = self.lexer.accept(Token::Word(":="));
            let (sorted, name) = (substitutes && self.lexer.accept(Token::Open), self.lexer.symbol()?);
            let place = self.syntax.binder(name, self.prover.lemmas.target.terms());
            if sorted {
                self.lexer.close()?;
            }
            if substitutes {
                let (value, terms) = (self.last_value()?, self.prover.lemmas.target.terms());
                substitutions.push((place, self.syntax.evaluate_plain(value, &self.shadowing, terms)?));
            } else {
                let parameter = macros::parameter(hidden.len(), &mut self.lexer, self.prover.lemmas.target.terms())?;
                hidden.push(self.syntax.bind(place, parameter));
            }
        }
        self.lexer.expect(Token::Close)?;
        for (place, term) in substitutions {
            let name = &self.syntax.names[place as usize];
            self.shadowing.extend((name.declared.is_some() && name.bound != Some(term)).then_some(place));
            hidden.push(self.syntax.bind(place, term));
        }
        Ok(hidden)
    }

    /// Ends the subproof of this name, if it is the innermost. Returns its last step.
    fn leave(&mut self, name: &str) -> Result<Option<Premise>> {
        let Some(anchor) = self.anchors.pop_if(|anchor| anchor.name == name) else { return Ok(None) };
        let last = self.steps[anchor.steps..].last().ok_or("the subproof is empty")?.1;
        for (name, _) in self.steps.drain(anchor.steps..) {
            self.places.remove(name);
        }
        self.syntax.unbind(anchor.hidden);
        self.shadowing.truncate(anchor.shadowing);
        self.prover.assumptions.truncate(anchor.assumptions);
        Ok(Some(last))
    }

    fn step(&mut self, name: &'a str, offset: usize) -> Result<()> {
        let inner = self.leave(name)?;
        self.step.clear();
        self.lexer.expect(Token::Open)?;
        self.lexer.expect(Token::Word("cl"))?;
        while let Some(value) = self.value()? {
            let (literal, turned) = self.literal(value)?;
            self.step.clause.push(literal);
            self.step.turned.push(turned);
        }
        self.lexer.expect(Token::Word(":rule"))?;
        let rule = self.lexer.symbol()?;
        let means = rules::means(rule);
        self.attributes(means)?;
        match (means, inner) {
            (Some(Means::Subproof | Means::Let), Some(last)) => self.step.premises.push(last),
            (Some(Means::Subproof | Means::Let), None) => return Err("no subproof of this name ends here".into()),
            (Some(_), Some(_)) => return Err(format!("the rule `{rule}` cannot end a subproof").into()),
            _ => {}
        }
        let proved = self.prover.step(&self.step, means, &mut self.syntax.equalities);
        let premise = match proved.map_err(|failure| failure.because(format_args!("rule `{}`", excerpt(rule))))? {
            Ok(premise) => {
                self.reproved += usize::from(means == Some(Means::Open));
                premise
            }
            Err(why) => {
                self.unproved.push((offset, name, rule, why));
                self.prover.grant(&self.step.clause)?
            }
        };
        if self.anchors.is_empty() && self.step.clause.iter().all(|&literal| literal == Term::FALSE) {
            self.refutation.get_or_insert(premise.fact.unwrap_or_default());
        }
        self.record(name, premise)
    }

    /// Reads the rest of a step. Arguments are read even where they are not used, since they may name terms.
    fn attributes(&mut self, means: Option<Means>) -> Result<()> {
        loop {
            let keyword = match self.lexer.next() {
                Token::Close => return Ok(()),
                Token::Word(keyword @ (":premises" | ":args" | ":discharge")) => keyword,
                token => return Err(token.unexpected("`:premises`, `:args`, `:discharge` or `)`")),
            };
            self.lexer.expect(Token::Open)?;
            match keyword {
                ":premises" => loop {
                    let name = match self.lexer.next() {
                        Token::Close => break,
                        Token::Word(name) | Token::Quoted(name) => name,
                        token => return Err(token.unexpected("the name of a premise")),
                    };
                    let place = self
                        .places
                        .get(name)
                        .ok_or_else(|| format!("no earlier step `{}` is in scope", excerpt(name)))?;
                    self.step.premises.push(self.steps[*place as usize].1);
                },
                ":args" => {
                    self.step.is_theory_lemma = { self.lexer }.next() == Token::String("THEORY_LEMMA");
                    while let Some(value) = self.value()? {
                        if means == Some(Means::Farkas) {
                            let term = self.syntax.evaluate(value, self.prover.lemmas.target.terms())?.0;
                            let number = coefficient(self.terms(), term).ok_or("a coefficient is not a number")?;
                            self.step.coefficients.push(number);
                        }
                    }
                }
                _ => self.lexer.close()?,
            }
        }
    }
}

/// In a problem over integers, veriT writes fractions with `div`.
fn coefficient(terms: &Terms, term: Term) -> Option<Rational> {
    let form = terms.linear(terms.sort(term).is_number().then_some((Rational::ONE, term)));
    let fraction = |(factor, unknown): &(Rational, Term)| match (terms.op(*unknown), terms.args(*unknown)) {
        (Op::Div, &[a, b]) => Some(factor * terms.as_number(a)? / terms.as_number(b).filter(|b| !b.is_zero())?),
        _ => None,
    };
    form.parts
        .iter()
        .try_fold(form.constant.clone(), |sum, part| Some(sum + fraction(part)?))
        .filter(|_| terms.sort(term).is_number())
}
