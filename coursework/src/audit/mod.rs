//! Answer sheets, judged line by line. `docs/coursework.md` states what makes each kind of line correct.
//!
//! A kind of line is one [`Rule`] and one entry in [`RULES`]. A rule turns its line into questions for the [`Judge`], so
//! any right answer counts, and not only the solver's own.

mod candidates;
mod claims;
mod consequences;
mod dictionary;
mod direction;
mod duality;
mod elimination;
mod expression;
mod generators;
mod intervals;
mod names;
mod nodes;
mod pivots;
mod references;
mod report;
mod roots;
mod splits;
mod standard;
mod steps;
mod tableau;

use std::cell::OnceCell;

use farkas_certificates::Model;
use farkas_problem::{Objective, Problem, Rational, Term, Terms};
use farkas_solver::worked::Choices;

use crate::choice::{self, Convention};
use crate::copy::{copied, relaxed};
use crate::figures::{Figures, has_thousands};
use crate::input::{self, quoted, unusable};
use crate::judge::{Clause, clauses};
use crate::page::markup::plain;
use crate::standard::{Program, Tableau};
use crate::{Judge, Trouble, notation};
pub use report::{CSV_HEADER, Mark, Report, Verdict};

/// What the exercise fixes.
#[derive(Clone, Debug, Default)]
pub struct Setting {
    /// Without one, each sheet is marked in the style that it follows.
    pub style: Option<Convention>,
    /// The rule that the pivots must follow. It makes the style the standard one.
    pub rule: Option<choice::Rule>,
    /// A figure counts if it is right to the digits shown.
    pub rounded: bool,
    /// The basic variables of the first tableau.
    pub basic: Vec<String>,
    /// The first assignment, as `x = 1, y = 2`.
    pub at: Option<String>,
}

/// Judges any number of sheets for one problem.
pub struct Auditor {
    problem: Problem,
    setting: Setting,
    /// The first tableau of the general style.
    start: Result<Choices, Trouble>,
}

/// Says why a line is correct, or else what is the matter with it.
type Rule = fn(&mut Sheet, &Line) -> Result<String, Trouble>;

/// The words that a line starts with, whether more may follow them before the colon, and the rule.
const RULES: &[(&str, bool, Rule)] = &[
    ("answer", false, claims::answer),
    ("model", false, claims::model),
    ("farkas", false, claims::farkas),
    ("infeasible subset", false, claims::infeasible),
    ("minimal infeasible subset", false, claims::minimal),
    ("implies", true, consequences::implies),
    ("learn", true, consequences::learn),
    ("cut at", true, consequences::cut),
    ("branch at", true, consequences::branch),
    ("eliminate", true, elimination::eliminate),
    ("hull", false, generators::hull),
    ("cone", false, generators::cone),
    ("bound", false, generators::bound),
    ("pivot", true, pivots::pivot),
    ("row", false, pivots::rows),
    ("ratios", true, standard::ratios),
    ("basis", false, standard::basis),
    ("dual", false, duality::prices),
    ("dual of the relaxation", false, duality::prices),
    ("dual program", false, duality::dual_program),
    ("binding", false, duality::binding),
    ("range", true, duality::range),
    ("corners", false, duality::corners),
    ("node", true, nodes::node),
    ("move", false, pivots::flip),
    ("assignment", false, pivots::assignment),
    ("interval", true, intervals::interval),
    ("roots", true, roots::isolate),
    ("number of roots", true, roots::count),
    ("direction", true, direction::direction),
    ("candidates", true, candidates::candidates),
    ("substitute", true, candidates::substitute),
];

/// Other words for a kind of line.
const SYNONYMS: &[(&str, &str)] = &[
    ("learned clause", "learn"),
    ("learned", "learn"),
    ("iis", "minimal infeasible subset"),
    ("isolating intervals", "roots"),
    ("subtropical direction", "direction"),
    ("test candidates", "candidates"),
    ("solution", "model"),
    ("rows", "row"),
    ("dictionary", "row"),
    ("tableau", "row"),
    ("prices", "dual"),
    ("shadow prices", "dual"),
    ("dual solution", "dual"),
    ("tight", "binding"),
    ("vertices", "corners"),
    ("relaxation", "node"),
];

/// `keyword argument: body`.
struct Line<'a> {
    number: usize,
    keyword: &'static str,
    argument: &'a str,
    body: &'a str,
}

/// What the lines of one sheet share. They are about the first query of the problem.
struct Sheet<'a> {
    /// Its term graph grows with what a line says, and is put back for the next.
    problem: Problem,
    judge: &'a Judge,
    /// In alphabetical order.
    variables: Vec<Term>,
    /// Every line that has a rule.
    lines: &'a [Line<'a>],
    elimination: Option<elimination::Progress>,
    setting: &'a Setting,
    style: Convention,
    start: &'a Result<Choices, Trouble>,
    tableau: Option<tableau::Progress>,
    standard: Option<Tableau>,
    /// The graph that each line starts from: the problem's, with the terms of the facts.
    baseline: Terms,
    /// What the correct lines so far have derived.
    facts: Vec<Clause>,
    /// The objective's value at each solution so far.
    solutions: Vec<Rational>,
    /// Whether the problem has no solution, once that is known.
    is_hopeless: Option<bool>,
}

impl Sheet<'_> {
    fn objective(&self) -> Option<Objective> {
        self.problem.queries[0].objectives.first().copied()
    }

    fn figures(&self, line: &Line) -> Figures {
        if self.setting.rounded {
            Figures::rounded(&format!("{} {}", line.argument, line.body))
        } else {
            Figures::default()
        }
    }

    /// Keeps clauses for later lines. They are terms of the next line's graph, so this is the last thing that a rule does.
    fn remember(&mut self, clauses: Vec<Clause>) {
        let image = &mut |to: &mut Terms, name: &str, sort| to.variable(name, sort);
        let copies = clauses.iter().filter_map(|clause| copied(&self.problem.terms, clause, &mut self.baseline, image));
        self.facts.extend(copies.map(Clause::from));
    }

    /// Whether these premises imply everything.
    fn has_no_solution(&mut self, premises: &[Clause]) -> Result<bool, Trouble> {
        let is_whole = premises == self.given();
        let answer = match self.is_hopeless.filter(|&known| is_whole || !known) {
            Some(known) => known,
            None => self.solve(premises.to_vec())?.is_none(),
        };
        self.is_hopeless = self.is_hopeless.or((is_whole || answer).then_some(answer));
        Ok(answer)
    }

    /// Like [`Sheet::solve`], with real variables for the integers. A clause that needs integers is left out.
    fn solve_relaxed(&self, clauses: &[Clause]) -> Result<Option<Model>, Trouble> {
        let mut terms = Terms::default();
        let copies = clauses.iter().filter_map(|clause| copied(&self.problem.terms, clause, &mut terms, &mut relaxed));
        let copies = copies.map(Clause::from).collect();
        self.judge.solve(&mut terms, copies)
    }

    /// The assertions of the problem.
    fn given(&self) -> Vec<Clause> {
        clauses(&self.problem, 0)
    }

    /// A checked model of the clauses, or none after a checked refutation.
    fn solve(&mut self, clauses: Vec<Clause>) -> Result<Option<Model>, Trouble> {
        self.judge.solve(&mut self.problem.terms, clauses)
    }

    fn show(&self, model: &Model) -> String {
        notation::assignment(&self.problem.terms, model, &self.variables)
    }
}

/// Clauses as one formula.
fn conjunction(terms: &mut Terms, clauses: &[Clause]) -> Term {
    let parts: Vec<Term> = clauses.iter().map(|clause| terms.or(clause)).collect();
    terms.and(&parts)
}

fn wrong<T>(cause: impl Into<String>) -> Result<T, Trouble> {
    Err(Trouble::Wrong(cause.into()))
}

fn parse(number: usize, text: &str) -> Result<(Line<'_>, Rule), Trouble> {
    let known = || RULES.iter().map(|rule| rule.0).collect::<Vec<_>>().join(", ");
    let Some((head, body)) = text.split_once(':').or_else(|| without_colon(text)) else {
        return unusable(format!("expected a word and a colon, as in `answer: sat`; the words are {}", known()));
    };
    if has_thousands(text) {
        return unusable(
            "a comma could separate thousands here; write 18000, or put a blank after each comma of a list",
        );
    }
    let spellings = SYNONYMS.iter().copied().chain(RULES.iter().map(|rule| (rule.0, rule.0)));
    let line = |(words, meant): (&str, &str)| {
        let &(keyword, takes_more, rule) = RULES.iter().find(|rule| rule.0 == meant)?;
        let argument = after(head, words).filter(|more| more.is_empty() || takes_more)?;
        Some((Line { number, keyword, argument, body: body.trim() }, rule))
    };
    spellings.filter_map(line).next().map_or_else(
        || unusable(format!("no kind of line starts with {}; the words are {}", quoted(head), known())),
        Ok,
    )
}

/// A pivot alone, and the lines that `farkas polyhedron` prints.
fn without_colon(text: &str) -> Option<(&str, &str)> {
    let listed = ["hull", "cone"].into_iter().find_map(|word| Some((word, after(text, word)?)));
    let bound = || text.strip_prefix('B')?.trim_start().strip_prefix('=').map(|value| ("bound", value));
    listed.or_else(bound).or_else(|| after(text, "pivot").map(|_| (text, "")))
}

/// What follows these words at the start of a text, whatever their case and spacing.
fn after<'a>(text: &'a str, words: &str) -> Option<&'a str> {
    words.split(' ').try_fold(text, |text, word| {
        let rest = text.split_at_checked(word.len()).filter(|parts| parts.0.eq_ignore_ascii_case(word))?.1;
        (!rest.starts_with(char::is_alphanumeric)).then(|| rest.trim())
    })
}

impl Auditor {
    /// Refuses a first tableau that the problem does not have.
    pub fn new(mut problem: Problem, mut setting: Setting) -> Result<Auditor, Trouble> {
        let start = tableau::start(&mut problem, &setting.basic, setting.at.as_deref());
        setting.style = setting.style.or(setting.rule.map(|_| Convention::Standard));
        match setting.style {
            Some(Convention::General) if setting.rule.is_some() => {
                return unusable("`--rule` is for `--style standard`");
            }
            Some(Convention::Standard) if setting.at.is_some() => return unusable("`--at` is for the general style"),
            Some(Convention::Standard) if !setting.basic.is_empty() => {
                let mut tableau = Tableau::new(&Program::of(&problem)?, false);
                standard::rebase(&mut tableau, &problem.terms, &setting.basic.join(","))?;
            }
            Some(Convention::Standard) => {}
            _ => _ = start.as_ref().map_err(Trouble::clone)?,
        }
        Ok(Auditor { problem, setting, start })
    }

    /// Judges every line of a sheet, whatever is the matter with the others. Each line gets a judge of its own, so that
    /// one that runs out of time takes none from the rest.
    pub fn audit(&self, text: &str, new_judge: &dyn Fn() -> Judge) -> Report {
        // A line that is pasted from a word processor may hold any kind of blank.
        let text = text.replace(|c: char| c != '\n' && (c.is_whitespace() || "\u{200b}\u{feff}".contains(c)), " ");
        let text = if self.setting.rounded { text.replace('≈', "=") } else { text };
        let statements =
            (1..).zip(text.lines()).map(|(number, line)| (number, line.split('#').next().unwrap_or_default().trim()));
        let statements: Vec<(usize, &str)> = statements.filter(|statement| !statement.1.is_empty()).collect();
        if statements.is_empty() {
            return Report::unreadable("the sheet has no answer in it");
        }
        let style = self.setting.style.unwrap_or_default();
        let other = if style == Convention::General { Convention::Standard } else { Convention::General };
        let report = self.mark(&statements, style, new_judge);
        let faults = report.faults();
        let may_differ =
            |mark: &Mark| matches!(mark.verdict, Verdict::Wrong | Verdict::Unreadable) && self.has_style(&mark.text);
        let is_fixed = self.setting.at.is_some() || self.setting.rule.is_some();
        if is_fixed || !report.marks.iter().any(may_differ) || Program::of(&self.problem).is_err() {
            return report;
        }
        // The sheet follows the other style if that mends some of its lines and spoils none.
        let mut second = self.mark(&statements, other, new_judge);
        let left = second.faults();
        // A pivot without rows shows no style: each allows some that the other does not.
        let shows = |mark: &Mark| parse(0, &mark.text).is_ok_and(|own| !own.0.body.is_empty());
        let is_mended = |mark: &&mut Mark| faults.contains(&mark.line) && !left.contains(&mark.line) && shows(mark);
        let mended = second.marks.iter_mut().find(is_mended);
        let Some(mended) = mended.filter(|_| left.iter().all(|line| faults.contains(line))) else { return report };
        mended.reason = match self.setting.style {
            None => format!("{} (the sheet is marked with --style {})", mended.reason, other.name()),
            Some(_) => format!(
                "the sheet follows the other style; with --style {} this line is correct, and the others are marked so",
                other.name()
            ),
        };
        mended.verdict = if self.setting.style.is_some() { Verdict::Wrong } else { Verdict::Correct };
        second
    }

    /// Whether a line may mean something else in the other style: it is about a tableau, or has a name of its own.
    fn has_style(&self, text: &str) -> bool {
        let Ok((line, _)) = parse(0, text) else { return false };
        let is_foreign =
            |word: &str| word.contains(char::is_alphabetic) && self.problem.terms.find_symbol(word).is_none();
        let text = input::name(&format!("{} {}", line.argument, line.body));
        let mut words = text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .map(|word| word.trim_start_matches(char::is_numeric));
        ["pivot", "move", "row", "ratios", "basis", "assignment"].contains(&line.keyword)
            || (["model", "implies", "cut at", "branch at", "node"].contains(&line.keyword) && words.any(is_foreign))
    }

    fn mark(&self, statements: &[(usize, &str)], style: Convention, new_judge: &dyn Fn() -> Judge) -> Report {
        let lines: Vec<Line> =
            statements.iter().filter_map(|&(number, text)| Some(parse(number, text).ok()?.0)).collect();
        let judges: Vec<OnceCell<Judge>> = statements.iter().map(|_| OnceCell::new()).collect();
        let mut sheet = Sheet {
            problem: self.problem.clone(),
            judge: &new_judge(),
            variables: notation::variables(&self.problem, 0),
            lines: &lines,
            elimination: None,
            setting: &self.setting,
            style,
            start: &self.start,
            tableau: None,
            standard: None,
            baseline: self.problem.terms.clone(),
            facts: Vec::new(),
            solutions: Vec::new(),
            is_hopeless: None,
        };
        let mut marks = Vec::new();
        for (&(line, text), judge) in statements.iter().zip(&judges) {
            sheet.judge = judge.get_or_init(new_judge);
            let (verdict, reason) = match parse(line, text).and_then(|(line, rule)| rule(&mut sheet, &line)) {
                Ok(reason) => (Verdict::Correct, reason),
                Err(Trouble::Wrong(reason)) => (Verdict::Wrong, reason),
                Err(Trouble::Unusable(reason)) => (Verdict::Unreadable, reason),
                Err(Trouble::Undecided(reason)) => (Verdict::Undecided, reason),
            };
            sheet.problem.terms = sheet.baseline.clone();
            marks.push(Mark { line, text: text.to_owned(), verdict, reason: plain(&reason) });
        }
        Report { marks }
    }
}
