//! The whole output of an SMT solver: for each query an answer, and then perhaps a model or a proof.

use farkas_certificates::Claim;

use crate::alethe::{self, Lexer, Scopes, Token};
use crate::bare::{Bare, NO_EVIDENCE};
use crate::unread::Unread;
use crate::{Failure, Kind, Options, Result, Stated, Target, counted, model};

/// What is said about one query.
struct Response<'a> {
    text: &'a str,
    lines_before: usize,
    /// None if the evidence comes without an answer.
    stated: Option<Stated>,
}

pub(crate) fn import(text: &str, problem_text: &str, options: &Options, target: &mut Target) -> Result<()> {
    let (queries, mut scopes) = (target.problem().queries.len(), Scopes::new(problem_text));
    // One proof may stand in a solver's log, in which anything goes.
    let responses = if queries == 1 && (alethe::is_proof(text) || unread(text).is_some()) {
        vec![Response { text, lines_before: 0, stated: None }]
    } else {
        split(text)?
    };
    if responses.len() != queries {
        let answers = counted(responses.len(), "answer");
        return Err(format!("the file has {answers}, but the problem asks for {queries}").into());
    }
    for response in &responses {
        let outcome = response.import(&mut scopes, options, target);
        match outcome.map_err(|failure| failure.at(usize::from(queries > 1)).after(response.lines_before)) {
            Err(failure) if failure.kind == Kind::Incomplete && queries > 1 && target.budget.look().is_ok() => {
                target.note(format!("line {}: {}", failure.line, failure.cause));
                target.claim(Claim::Unknown {})?;
            }
            other => other?,
        }
    }
    Ok(())
}

fn unread(text: &str) -> Option<Unread> {
    let has_alethe_clause = text.contains("(cl ") || text.contains("(cl)");
    if has_alethe_clause { None } else { Unread::smt(text) }
}

/// Cuts the text before each answer.
fn split(text: &str) -> Result<Vec<Response<'_>>> {
    let (mut lexer, mut depth, mut starts) = (Lexer::new(text, 0), 0usize, vec![(0, None)]);
    loop {
        match lexer.next() {
            Token::Open => depth += 1,
            Token::Close => depth = depth.saturating_sub(1),
            Token::Word(answer @ ("sat" | "unsat" | "unknown")) if depth == 0 => {
                starts.push((lexer.offset - answer.len(), Some(Stated::of(answer))));
            }
            Token::End => break,
            _ => {}
        }
    }
    let (mut responses, mut lines_before) = (Vec::new(), 0);
    let ends = starts.iter().skip(1).map(|start| start.0).chain([text.len()]);
    for (&(start, stated), end) in starts.iter().zip(ends) {
        let text = &text[start..end];
        if stated.is_some() || alethe::is_proof(text) || !model::trees(text)?.is_empty() {
            responses.push(Response { text, lines_before, stated });
        }
        lines_before += text.bytes().filter(|&byte| byte == b'\n').count();
    }
    Ok(responses)
}

impl Response<'_> {
    fn import(&self, scopes: &mut Scopes, options: &Options, target: &mut Target) -> Result<()> {
        let may_refute = matches!(self.stated, None | Some(Stated::Infeasible));
        if let Some(format) = unread(self.text).filter(|_| may_refute) {
            return format.settle(options, target);
        }
        let (stated, outcome) = if may_refute && alethe::is_proof(self.text) {
            let outcome = alethe::import(self.text, &scopes.at(target.query)?, target);
            if let Some(format) = outcome.is_err().then(|| Unread::early_alethe(self.text)).flatten() {
                return format.settle(options, target);
            }
            (Stated::Infeasible, outcome)
        } else {
            let (trees, stated) = (model::trees(self.text)?, self.stated.unwrap_or(Stated::Feasible));
            let is_bare = trees.is_empty() || stated == Stated::Infeasible;
            let lack = match self.text.contains("Proof unsupported by Alethe") {
                true => "cvc5 could not write this proof in Alethe",
                false => NO_EVIDENCE,
            };
            let outcome = if is_bare { Err(Failure::incomplete(lack)) } else { model::import(&trees, target) };
            (stated, outcome.map_err(|failure| failure.at(1)))
        };
        outcome.or_else(|failure| Bare::from(stated).instead(failure, options, target))
    }
}
