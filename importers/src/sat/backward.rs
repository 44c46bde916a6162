//! DRAT, backwards: from the conflict, hints are found for just the lemmas that it needs, and then sent on in order.

use farkas_certificates::{Claim, Id, Rat, Step};
use farkas_problem::Term;

use super::drat::Replay;
use super::propagate::{ASSUMED, Clause, Literal, State};
use crate::{Result, Target, counted};

/// What can be cited: a clause by its number or, after those, the unit that fixes a variable for the rest of the proof.
type Node = u32;

/// Among the hints, comes before each case of a RAT lemma.
const CASE: Node = Node::MAX;

/// A step to send. Its hints and the nodes that it is the last to use start at these places in their lists.
struct Found {
    node: Node,
    rat: bool,
    hints: usize,
    released: usize,
}

struct Backward {
    replay: Replay,
    /// For each node, whether a later step cites it.
    needed: Vec<bool>,
    found: Vec<Found>,
    hints: Vec<Node>,
    released: Vec<Node>,
    /// For each variable: whether it is explained or assumed in the analysis in hand; and its unit.
    explained: Vec<bool>,
    touched: Vec<Literal>,
    units: Vec<Literal>,
    /// For each literal, the clauses that have it. Made for the first RAT lemma.
    occurrences: Vec<Vec<Clause>>,
}

pub(super) fn elaborate(replay: Replay, conflict: Clause, target: &mut Target) -> Result<()> {
    let variables = replay.formula.variables();
    let mut backward = Backward {
        needed: vec![false; replay.entries.len() + variables],
        found: Vec::new(),
        hints: Vec::new(),
        released: Vec::new(),
        explained: vec![false; variables],
        touched: Vec::new(),
        units: vec![0; variables],
        occurrences: Vec::new(),
        replay,
    };
    backward.search(conflict, target)?;
    backward.send(target)
}

impl Backward {
    fn search(&mut self, conflict: Clause, target: &Target) -> Result<()> {
        // A clause may come back after its deletion, and must not find its old watches.
        self.replay.formula.clear_watches();
        for entry in &self.replay.entries {
            if self.replay.formula.is(entry.clause, State::Spare) {
                self.replay.formula.attach(entry.clause);
            }
        }
        self.begin(self.needed.len() as Node);
        self.explain(conflict, &[], self.replay.formula.trail.len());
        for number in (0..self.replay.entries.len()).rev() {
            while let Some((clause, _)) = self.replay.deletions.pop_if(|deletion| deletion.1 as usize > number) {
                self.replay.formula.attach(clause);
            }
            let (clause, place) = (self.replay.entries[number].clause, self.replay.entries[number].place);
            self.unwind(self.replay.entries[number].trail as usize);
            self.replay.formula.set(clause, State::Absent);
            if self.needed[number] && number >= target.problem().assertions.len() {
                self.lemma(number, target).map_err(|failure| self.replay.blame(failure, place))?;
            }
        }
        Ok(())
    }

    fn begin(&mut self, node: Node) {
        self.found.push(Found { node, rat: false, hints: self.hints.len(), released: self.released.len() });
    }

    #[inline]
    fn cite(&mut self, node: Node) {
        self.hints.push(node);
        if !std::mem::replace(&mut self.needed[node as usize], true) {
            self.released.push(node);
            if let Some(entry) = self.replay.entries.get(node as usize) {
                self.replay.formula.set(entry.clause, State::Core);
            }
        }
    }

    #[inline]
    fn unit(&self, literal: Literal) -> Node {
        self.replay.entries.len() as Node + literal / 2
    }

    /// Takes back fixed variables, and derives the units that are needed.
    fn unwind(&mut self, length: usize) {
        for place in (length..self.replay.formula.trail.len()).rev() {
            let literal = self.replay.formula.trail[place];
            if self.needed[self.unit(literal) as usize] {
                self.units[literal as usize / 2] = literal;
                self.begin(self.unit(literal));
                self.explain(self.replay.formula.origin(literal).0, &[literal], place);
            }
        }
        self.replay.formula.backtrack(length);
    }

    /// Cites what makes a clause false, given that some literals are. The start of the trail is fixed by units.
    fn explain(&mut self, conflict: Clause, given: &[Literal], fixed: usize) {
        let start = self.hints.len();
        for &literal in given {
            self.explained[literal as usize / 2] = true;
            self.touched.push(literal);
        }
        let (mut reason, mut place) = (conflict, self.replay.formula.trail.len());
        let mut pending = 0;
        loop {
            let first = self.touched.len();
            for &literal in self.replay.formula.literals(reason) {
                if !std::mem::replace(&mut self.explained[literal as usize / 2], true) {
                    self.touched.push(literal);
                }
            }
            self.cite(self.replay.formula.number(reason));
            pending += self.touched[first..].iter().filter(|&&l| self.replay.formula.origin(l).1 >= fixed).count();
            if pending == 0 {
                break;
            }
            let formula = &self.replay.formula;
            let due = |&literal: &Literal| self.explained[literal as usize / 2] && formula.origin(literal).0 != ASSUMED;
            place = formula.trail[..place].iter().rposition(due).expect("a pending literal is on the trail");
            reason = formula.origin(formula.trail[place]).0;
            pending -= 1;
        }
        for index in 0..self.touched.len() {
            let literal = self.touched[index];
            self.explained[literal as usize / 2] = false;
            if index >= given.len() && self.replay.formula.origin(literal).1 < fixed {
                self.cite(self.unit(literal));
            }
        }
        self.touched.clear();
        self.hints[start..].reverse();
    }

    /// Whether unit propagation refutes the negation of a clause. If so, and if asked to, cites what it used.
    fn implied(&mut self, clause: &[Literal], cite: bool) -> bool {
        let fixed = self.replay.formula.trail.len();
        if let Some(&literal) = clause.iter().find(|&&literal| self.replay.formula.value(literal) > 0) {
            if cite {
                self.cite(self.unit(literal));
            }
            return true;
        }
        let formula = &mut self.replay.formula;
        let mut tautology = false;
        for &literal in clause {
            match formula.value(literal) {
                0 => formula.assign(literal ^ 1, ASSUMED),
                value => tautology |= value > 0,
            }
        }
        let conflict = if tautology { None } else { formula.propagate() };
        if let Some(conflict) = conflict.filter(|_| cite) {
            self.explain(conflict, clause, fixed);
        }
        self.replay.formula.backtrack(fixed);
        tautology || conflict.is_some()
    }

    fn lemma(&mut self, number: usize, target: &Target) -> Result<()> {
        let (clause, pivot) = (self.replay.entries[number].clause, self.replay.entries[number].pivot);
        let mut resolvent = self.replay.formula.literals(clause).to_vec();
        self.begin(number as Node);
        target.budget.spend(std::mem::take(&mut self.replay.formula.work))?;
        if self.implied(&resolvent, true) {
            return Ok(());
        }
        self.found.last_mut().expect("a step was begun").rat = true;
        let length = resolvent.len();
        for candidate in self.candidates(pivot ^ 1) {
            target.budget.spend(std::mem::take(&mut self.replay.formula.work))?;
            resolvent.truncate(length);
            resolvent.extend(self.replay.formula.literals(candidate).iter().filter(|&&literal| literal != pivot ^ 1));
            // A spare clause will be gone when the lemma is checked, but the lemma is wrong if that matters.
            let core = self.replay.formula.is(candidate, State::Core);
            if core {
                self.hints.extend([CASE, self.replay.formula.number(candidate)]);
            }
            if !self.implied(&resolvent, core) {
                let show = |clause| {
                    let numbers = self.terms(clause).into_iter().map(|literal| target.problem().terms.show(literal));
                    farkas_problem::excerpt(&numbers.collect::<Vec<_>>().join(" ").replace("not ", "-"))
                };
                let (lemma, other) = (show(clause), show(candidate));
                return Err(format!(
                    "the lemma `{lemma}` does not follow by unit propagation, nor does its resolvent with `{other}`"
                )
                .into());
            }
        }
        Ok(())
    }

    /// The clauses of the formula that have this literal.
    fn candidates(&mut self, literal: Literal) -> Vec<Clause> {
        let formula = &mut self.replay.formula;
        if self.occurrences.is_empty() {
            self.occurrences.resize(2 * formula.variables(), Vec::new());
            for entry in &self.replay.entries {
                formula.literals(entry.clause).iter().for_each(|&l| self.occurrences[l as usize].push(entry.clause));
            }
        }
        let clauses = &self.occurrences[literal as usize];
        formula.work += clauses.len();
        clauses.iter().copied().filter(|&clause| !formula.is(clause, State::Absent)).collect()
    }

    fn term(&self, literal: Literal) -> Term {
        self.replay.variables[literal as usize / 2].negated_if(literal & 1 == 1)
    }

    /// With the pivot first.
    fn terms(&self, clause: Clause) -> Vec<Term> {
        let pivot = self.replay.entries[self.replay.formula.number(clause) as usize].pivot;
        let others = self.replay.formula.literals(clause).iter().filter(|&&literal| literal != pivot);
        [&pivot].into_iter().chain(others).map(|&literal| self.term(literal)).collect()
    }

    fn send(mut self, target: &mut Target) -> Result<()> {
        let (entries, inputs) = (self.replay.entries.len(), target.problem().assertions.len());
        let mut ids: Vec<Id> = vec![0; self.needed.len() + 1];
        for number in (0..inputs.min(entries)).filter(|&number| self.needed[number]) {
            ids[number] = target.input(number)?;
        }
        let lemmas = self.needed[inputs.min(entries)..entries].iter().filter(|&&needed| needed).count();
        while let Some(Found { node, rat, hints, released }) = self.found.pop() {
            let entry = self.replay.entries.get(node as usize);
            let clause = match entry {
                Some(entry) => self.terms(entry.clause),
                None => self.units.get(node as usize - entries).map(|&unit| self.term(unit)).into_iter().collect(),
            };
            let facts = |nodes: &[Node]| nodes.iter().map(|&node| ids[node as usize]).collect::<Vec<Id>>();
            let sent = if rat {
                let cases = self.hints[hints..].split(|&node| node == CASE).skip(1);
                let cases = cases.map(|case| (ids[case[0] as usize], facts(&case[1..]))).collect();
                target.conclude(|id| Step::Rat(Box::new(Rat { id, clause, hints: Vec::new(), cases })))
            } else {
                target.resolve(clause, facts(&self.hints[hints..]))
            };
            target.delete(facts(&self.released[released..]))?;
            ids[node as usize] = sent.map_err(|failure| self.replay.blame(failure, entry.map_or(0, |e| e.place)))?;
            self.hints.truncate(hints);
            self.released.truncate(released);
        }
        target.note(format!("the refutation needs {lemmas} of {}", counted(entries.saturating_sub(inputs), "lemma")));
        target.claim(Claim::Unsat { fact: ids[self.needed.len()] })
    }
}
