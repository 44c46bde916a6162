//! Options, and the questions that a script asks about its last answer. Models and cores are those that were checked.

use std::time::Duration;

use farkas_certificates::Model;
use farkas_check::Answer;
use farkas_problem::smtlib::{Kind, Meaning, Sexp, Tree, quoted};
use farkas_problem::{Objective, Rational, ReadError, Sort, Term};

use super::{Latest, Session, irrational, print, reals};
use crate::certify::Certifier;
use crate::writer::Writer;

/// The options that are true or false. What the `:produce` ones ask for is there whether they are set or not.
const FLAGS: [&str; 8] = [
    ":print-success",
    ":global-declarations",
    ":incremental",
    ":produce-models",
    ":produce-assignments",
    ":produce-proofs",
    ":produce-unsat-cores",
    ":produce-unsat-assumptions",
];

const UNSUPPORTED: &str = "unsupported";

impl Session<'_> {
    /// The response, or none for plain success.
    pub(super) fn question(&mut self, tree: &Tree) -> Result<Option<String>, ReadError> {
        let command = tree.root();
        let members: Vec<Sexp> = command.members().collect();
        Ok(Some(match (members[0].text(), &members[1..]) {
            ("set-info", &[key, value]) if key.text() == ":status" => {
                let stated = [Answer::Sat, Answer::Unsat].into_iter().find(|answer| answer.to_string() == value.text());
                self.settings.status = stated.map(|stated| (stated, tree.line()));
                return Ok(None);
            }
            ("set-info" | "set-logic", _) => return Ok(None),
            ("set-option", &[key, value]) => return self.set_option(key.text(), value),
            ("get-option", &[key]) if FLAGS.contains(&key.text()) => {
                self.settings.flags.iter().any(|flag| flag == key.text()).to_string()
            }
            ("echo", &[text]) if text.kind() == Kind::String && self.options.manners.bare_echo => {
                text.text()[1..text.text().len() - 1].replace("\"\"", "\"")
            }
            ("echo", &[text]) if text.kind() == Kind::String => text.text().to_owned(),
            ("echo", _) => return Err(command.error("expected a string")),
            ("get-info", &[key]) => {
                self.info(key.text()).map_or(UNSUPPORTED.to_owned(), |value| format!("({} {value})", key.text()))
            }
            ("get-model", []) => self.definitions(command)?,
            ("get-value", &[terms]) if terms.members().next().is_some() => {
                let pairs = terms.members().zip(self.evaluate(terms.members(), command)?);
                print::list(pairs.map(|(term, value)| format!("({} {value})", term.text())))
            }
            ("eval", &[term, ..]) => self.evaluate([term].into_iter(), command)?.concat(),
            ("get-assignment", []) => {
                let named = self.script.names().filter_map(|(name, meaning)| match meaning {
                    Meaning::Named(term) if self.script.problem.terms.sort(*term) == Sort::Bool => {
                        Some((quoted(name), (*term, Sort::Bool)))
                    }
                    _ => None,
                });
                let (names, terms): (Vec<String>, Vec<_>) = named.unzip();
                print::list(
                    names.iter().zip(self.values(&terms, command)?).map(|(name, value)| format!("({name} {value})")),
                )
            }
            ("get-unsat-core", []) => {
                let labels = self
                    .core(command)?
                    .into_iter()
                    .filter_map(|index| self.script.problem.assertions[index].label.as_ref());
                print::list(labels.map(|label| quoted(&label.name)))
            }
            ("get-unsat-assumptions", []) => {
                let (core, assumptions) = (self.core(command)?, &self.latest(command)?.assumptions);
                print::list(
                    assumptions
                        .iter()
                        .filter(|(index, _)| core.binary_search(index).is_ok())
                        .map(|(_, text)| text.clone()),
                )
            }
            ("get-proof", []) => self.proof(command)?,
            ("get-objectives", []) => self.objectives(command)?,
            _ => UNSUPPORTED.to_owned(),
        }))
    }

    fn set_option(&mut self, key: &str, value: Sexp) -> Result<Option<String>, ReadError> {
        match (key, value.text()) {
            (_, truth @ ("true" | "false")) if FLAGS.contains(&key) => {
                self.settings.flags.retain(|flag| flag != key);
                self.settings.flags.extend((truth == "true").then(|| key.to_owned()));
            }
            _ if FLAGS.contains(&key) => return Err(value.error("expected true or false")),
            (":timeout" | ":tlimit-per", milliseconds) => {
                let milliseconds: u64 =
                    milliseconds.parse().map_err(|_| value.error("expected a number of milliseconds"))?;
                self.settings.timeout = (milliseconds > 0).then(|| Duration::from_millis(milliseconds));
            }
            // No diagnostics are ever written among the responses, and the search does not depend on a seed.
            (":diagnostic-output-channel", "\"stdout\"" | "\"stderr\"") | (":regular-output-channel", "\"stdout\"") => {
            }
            (":random-seed" | ":verbosity", _) | (":opt.priority", "lex" | "box") => {}
            _ if self.options.manners.ignores_options && key != ":regular-output-channel" => {
                self.note(format!("the option {key} is ignored"));
            }
            _ => return Ok(Some(UNSUPPORTED.to_owned())),
        }
        Ok(None)
    }

    fn info(&self, key: &str) -> Option<String> {
        Some(match key {
            ":name" => print::string("farkas"),
            ":version" => print::string(env!("CARGO_PKG_VERSION")),
            ":authors" => print::string("the farkas maintainers"),
            ":error-behavior" => "immediate-exit".to_owned(),
            ":assertion-stack-levels" => self.script.levels().to_string(),
            ":reason-unknown" => {
                let reason =
                    self.latest.iter().flat_map(|latest| &latest.answers).find_map(|checked| checked.reason.as_deref());
                print::string(reason.unwrap_or_default())
            }
            _ => return None,
        })
    }

    fn latest(&self, command: Sexp) -> Result<&Latest, ReadError> {
        self.latest
            .as_ref()
            .ok_or_else(|| command.error("there has been no check-sat since the assertions last changed"))
    }

    fn model(&self, command: Sexp) -> Result<&Model, ReadError> {
        let model = self.latest(command)?.answers.iter().rev().find_map(|checked| checked.model());
        model.ok_or_else(|| command.error("there is no model, since the last answer was not sat"))
    }

    /// The indices of the assertions that the checked refutation cites.
    fn core(&self, command: Sexp) -> Result<Vec<usize>, ReadError> {
        let verdicts = self.latest(command)?.answers.iter().map(|checked| &checked.verdict);
        let refutation =
            verdicts.into_iter().find(|verdict| matches!(verdict.answer(), Answer::Unsat | Answer::Infeasible));
        refutation
            .map(|verdict| verdict.cited(&self.script.problem))
            .ok_or_else(|| command.error("the last answer was not unsat"))
    }

    /// The model, as a definition for each declared name.
    pub(super) fn definitions(&self, command: Sexp) -> Result<String, ReadError> {
        let declared = self.script.names().filter_map(|(name, meaning)| match meaning {
            Meaning::Declared(symbol) => Some((name, *symbol)),
            _ => None,
        });
        Ok(print::model(self.model(command)?, declared, &self.script.problem.terms))
    }

    fn evaluate<'s>(&mut self, asked: impl Iterator<Item = Sexp<'s>>, command: Sexp) -> Result<Vec<String>, ReadError> {
        let read = |sexp| self.script.term(sexp).map(|term| (term, reals::written_sort(&self.script, sexp, term)));
        let asked = asked.map(read).collect::<Result<Vec<_>, _>>()?;
        self.values(&asked, command)
    }

    /// The value of each term, printed as one of the sort beside it.
    fn values(&self, asked: &[(Term, Sort)], command: Sexp) -> Result<Vec<String>, ReadError> {
        let (terms, roots): (_, Vec<Term>) = (&self.script.problem.terms, asked.iter().map(|entry| entry.0).collect());
        let model = self.model(command)?;
        let alone = |&root: &Term| match farkas_check::evaluate(terms, model, &[root]) {
            Ok(mut values) => Ok(values.remove(0)),
            Err(refusal) => irrational::value(terms, model, root, &self.for_a_query())
                .ok_or_else(|| command.error(refusal.message())),
        };
        let values = farkas_check::evaluate(terms, model, &roots).or_else(|_| roots.iter().map(alone).collect())?;
        Ok(asked.iter().zip(&values).map(|((_, sort), value)| print::value(value, *sort, terms)).collect())
    }

    /// The certificate of the last query alone, as a string. Steps are not kept, so the search runs again.
    fn proof(&mut self, command: Sexp) -> Result<String, ReadError> {
        self.core(command)?;
        let (method, control) = (self.options.method, self.for_a_query());
        let problem = &mut self.script.problem;
        let mut certify = || {
            let mut certifier = Certifier::new(method, Some(Writer::new(Vec::new(), problem, None)?));
            for _ in 1..problem.queries.len() {
                certifier.give_up(problem, String::new())?;
            }
            let reason = certifier.answer(problem, &control)?.into_iter().find_map(|checked| checked.reason);
            reason
                .map_or(certifier.finish().map(Option::unwrap_or_default), |reason| Err(std::io::Error::other(reason)))
        };
        let certificate = certify().map_err(|error| command.error(error.to_string()))?;
        Ok(format!("(proof {})", print::string(&String::from_utf8_lossy(&certificate))))
    }

    fn objectives(&self, command: Sexp) -> Result<String, ReadError> {
        self.model(command)?;
        let (problem, answers) = (&self.script.problem, &self.latest(command)?.answers);
        let entry = |(place, (objective, text)): (usize, (&Objective, &str))| {
            let end = |value: &Option<Rational>, infinity: &str| {
                value
                    .as_ref()
                    .map_or(infinity.to_owned(), |value| print::number(value, problem.terms.sort(objective.term)))
            };
            let value = match answers.get(place).map(|checked| checked.verdict.answer()) {
                Some(Answer::Optimal(value)) => print::number(value, problem.terms.sort(objective.term)),
                Some(Answer::Unbounded) => {
                    if self.maximize.unwrap_or(objective.maximize) { "oo" } else { "(- oo)" }.to_owned()
                }
                Some(Answer::Bounds(lower, upper)) => {
                    format!("(interval {} {})", end(lower, "(- oo)"), end(upper, "oo"))
                }
                _ => "(interval (- oo) oo)".to_owned(),
            };
            format!("({text} {value})")
        };
        Ok(print::block("objectives", self.script.objectives().enumerate().map(entry)))
    }
}
