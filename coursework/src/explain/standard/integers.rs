//! From the optimum of the relaxation to integers: Gomory's cuts, and branch and bound with the best bound first.

use farkas_problem::{Rational, Relation, Sort, Terms};
use farkas_solver::Method;

use super::layout::over_columns;
use super::{Finding, Lesson};
use crate::explain::story::Story;
use crate::judge::units;
use crate::notation::{self, listing, tuple};
use crate::page::Ink;
use crate::page::markup::{code, formula, math, name, number};
use crate::picture::{Node, draw_tree};
use crate::standard::{Constraint, Cut, Outcome, Program, Role, Sense, Tableau};
use crate::system::{System, literal};
use crate::{Trouble, copy, input};

/// Cuts can take very many rounds, so after this many the rest is left to branching.
const MOST_CUTS: usize = 12;
/// A tree on an unbounded region may never end. Each level adds a row to the tableau, so depth is what costs.
const DEEPEST: usize = 60;
const MOST_NODES: usize = 2000;

pub fn clear_denominators(story: &mut Story, program: &mut Program) {
    let changed = program.clear_denominators().into_iter().map(|place| &program.constraints[place]);
    let shown = listing(changed.map(|own| format!("{} as {}", name(&own.label), program.show(own))));
    if !shown.is_empty() {
        story.say(format!("Fractional cuts need slacks that are integers, so write {shown}."));
    }
}

/// The integer variables that are fractional at the point, those of `--branch` first.
fn fractional(lesson: &Lesson, program: &Program, point: &[Rational]) -> Vec<usize> {
    let chosen = lesson.exercise.branch.iter().filter_map(|own| program.place(&input::name(own)));
    let is_fractional = |&own: &usize| program.variables[own].is_integer && !point[own].is_integer();
    chosen.chain(0..point.len()).filter(is_fractional).collect()
}

pub(super) fn tell(lesson: &mut Lesson, mut tableau: Tableau) -> Result<Finding, Trouble> {
    lesson.pivots.is_nested = true;
    for count in 1.. {
        if fractional(lesson, &tableau.program, &tableau.point()).is_empty() {
            lesson.story.say("This point is integral where it must be, so it solves the integer program too.");
            return Ok(Finding::Best(tableau.point()));
        } else if lesson.exercise.method != Method::Gomory {
            break;
        }
        let Some(cut) = choose_cut(lesson, &tableau, count).filter(|_| count <= MOST_CUTS) else {
            lesson.story.say("The cuts have not reached an integer point, so the rest is left to branching.");
            break;
        };
        confirm_cut(lesson, &tableau, &cut)?;
        tell_cut(lesson, &mut tableau, &cut, count);
        if let Outcome::Infeasible(_) = lesson.run(&mut tableau)? {
            return Ok(Finding::NoSolution);
        }
    }
    Tree::default().grow(lesson, tableau)
}

/// The row of a variable from `--branch`, or else that with the largest fractional part. In a tie, small factors
/// make the deeper cut.
fn choose_cut(lesson: &Lesson, tableau: &Tableau, count: usize) -> Option<Cut> {
    let rank = |cut: &Cut| {
        let Role::Part(variable, _) = tableau.columns[tableau.rows[cut.row].basic].role else { return None };
        let own = &tableau.program.variables[variable].name;
        let chosen = lesson.exercise.branch.iter().rev().position(|name| input::name(name) == *own);
        let weight = cut.factors.iter().fold(Rational::ZERO, |sum, factor| sum + factor);
        Some((chosen, cut.fraction.clone(), std::cmp::Reverse((weight, variable))))
    };
    (0..tableau.rows.len()).filter_map(|row| tableau.cut(row, format!("cut{count}"))).max_by_key(rank)
}

/// Has the checker confirm that every integer solution satisfies the cut.
fn confirm_cut(lesson: &Lesson, tableau: &Tableau, cut: &Cut) -> Result<(), Trouble> {
    let mut program = tableau.program.clone();
    program.constraints.insert(0, cut.constraint.clone());
    let System { mut terms, rows, .. } = program.system();
    let literals: Vec<_> =
        (0..).zip(&rows).map(|(place, row)| literal(&mut terms, row).negated_if(place == 0)).collect();
    let is_integer = |name: &str| program.place(name).is_some_and(|own| program.variables[own].is_integer);
    let mut whole = Terms::default();
    let sorted =
        &mut |to: &mut Terms, name: &str, _| to.variable(name, if is_integer(name) { Sort::Int } else { Sort::Real });
    let question = copy::copied(&terms, &literals, &mut whole, sorted).unwrap_or_default();
    lesson.judge.rule_out(&mut whole, units(question), "a cut removes a solution")
}

fn tell_cut(lesson: &mut Lesson, tableau: &mut Tableau, cut: &Cut, count: usize) {
    let (story, row, system) = (&mut lesson.story, tableau.rows[cut.row].clone(), tableau.program.system());
    if count == 1 {
        story.heading(1, "Gomory's cuts");
    }
    if cut.is_fractional && lesson.pivots.is_new("fractional cut") {
        story.say(format!(
            "Take a row with a fractional value, and split each number {} into {} and a fractional part. All variables are \
             integers and at least 0, so the fractional parts on the left add up to at least the one on the right. The \
             present point, where those variables are 0, violates that.",
            math("a"),
            math("⌊a⌋")
        ));
    } else if !cut.is_fractional && lesson.pivots.is_new("mixed cut") {
        story.say(format!(
            "A row with a variable that need not be an integer gives Gomory's mixed cut. Let {} be the fractional part of its \
             value, and {}. An entry {} of a real variable gives {} if it is positive, and else {}. An entry of an integer gives \
             its fractional part {} if that is at most {0}, and else {}.",
            math("f"), math("r = f/(1 − f)"), math("a"), math("a"), math("−r · a"), math("g"), math("r · (1 − g)")
        ));
    }
    story.heading(2, format!("Cut {count}, from the row of {}", tableau.shown(row.basic)));
    let form = notation::scaled(&system.form(&cut.constraint.factors, -&cut.constraint.limit), &-Rational::ONE);
    let simplified = notation::tidy(&system.terms, &form, Relation::Le);
    if let Some(plane) = &mut story.plane {
        plane.mark_at(&tableau.point(), Ink::Plain);
        plane.line(&system.terms, &form, Ink::Cut, simplified.clone());
    }
    let source = formula!("{} = {}", over_columns(tableau, &row.entries), number(&row.value));
    let inequality = formula!("{} ≥ {}", over_columns(tableau, &cut.factors), number(&cut.fraction));
    tableau.add_cut(cut);
    let added =
        tableau.rows.last().map(|own| formula!("{} = {}", over_columns(tableau, &own.entries), number(&own.value)));
    let lines =
        [("row", source), ("cut", inequality), ("without slacks", simplified), ("new row", added.unwrap_or_default())];
    story.table(["", ""], lines.map(|(word, text)| [word.into(), text]));
}

#[derive(Default)]
struct Tree {
    nodes: Vec<Node>,
    /// The nodes that are still to be split: each with its place, its depth, and its last tableau.
    open: Vec<(usize, usize, Tableau)>,
    best: Option<Vec<Rational>>,
    /// One for each node, and one for each that is pruned later.
    lines: Vec<[String; 5]>,
}

/// The best value that a solution in a node can have, times the direction.
fn promise(tableau: &Tableau) -> Rational {
    tableau.program.rounded(&tableau.objective().value) * tableau.program.direction()
}

impl Tree {
    fn grow(mut self, lesson: &mut Lesson, root: Tableau) -> Result<Finding, Trouble> {
        let program = root.program.clone();
        introduce(lesson, &program);
        lesson.pivots.is_silent = !lesson.exercise.full;
        self.judge(lesson, root, &Outcome::Optimal, String::new(), String::new(), 0);
        self.note_bounds(lesson, &program);
        // Of equally good nodes, the newest is nearest to a solution.
        while let Some(next) = (0..self.open.len()).max_by_key(|&own| promise(&self.open[own].2)) {
            if self.open[next].1 >= DEEPEST || self.nodes.len() >= MOST_NODES {
                break;
            }
            let (place, depth, tableau) = self.open.remove(next);
            self.split(lesson, place, depth, &tableau)?;
            self.prune();
            self.note_bounds(lesson, &program);
        }
        lesson.pivots.is_silent = false;
        let (story, told) = (&mut lesson.story, if lesson.exercise.full { usize::MAX } else { 100 });
        story.is_muted = false;
        if lesson.exercise.full {
            story.heading(2, "The nodes");
        }
        let (left_out, bounds) = (self.lines.len().saturating_sub(told), program.maximize.map_or("", |_| "bounds"));
        story.table(["node", "adds", "relaxation", "so", bounds], self.lines.into_iter().take(told));
        if left_out > 0 {
            story.say(format!("{} lists {left_out} more lines.", code("--full")));
        }
        story.figure(draw_tree(&self.nodes));
        if !self.open.is_empty() {
            return Ok(Finding::Open);
        }
        story.say(match self.best {
            Some(_) if program.maximize.is_none() => "A solution is found, so the search ends.",
            Some(_) => "No node is open, so the best solution so far is optimal.",
            None => "Every leaf is infeasible, so there is no integer solution.",
        });
        Ok(self.best.map_or(Finding::NoSolution, Finding::Best))
    }

    fn split(&mut self, lesson: &mut Lesson, place: usize, depth: usize, parent: &Tableau) -> Result<(), Trouble> {
        let (program, point) = (&parent.program, parent.point());
        let variable = fractional(lesson, program, &point)[0];
        let factors: Vec<Rational> = (0..point.len()).map(|own| i64::from(own == variable).into()).collect();
        for (sense, limit) in [(Sense::AtMost, point[variable].floor()), (Sense::AtLeast, point[variable].ceil())] {
            let (child, system) = (self.nodes.len(), program.system());
            let side = Constraint {
                label: format!("node{}", child + 1),
                factors: factors.clone(),
                sense,
                limit: limit.into(),
            };
            let (edge, mut tableau) = (program.show(&side), parent.clone());
            if let Some(plane) = &mut lesson.story.plane {
                plane.line(&system.terms, &system.form(&factors, -&side.limit), Ink::Branch, String::new());
            }
            if lesson.exercise.full {
                lesson.story.heading(2, format!("Node {}: node {} with {edge}", child + 1, place + 1));
            }
            tableau.add(side);
            let outcome = lesson.run(&mut tableau)?;
            self.nodes[place].children.push(child);
            self.judge(lesson, tableau, &outcome, edge, format!(" to {}", place + 1), depth + 1);
        }
        Ok(())
    }

    fn is_hopeless(&self, tableau: &Tableau) -> bool {
        let program = &tableau.program;
        self.best.as_ref().is_some_and(|best| promise(tableau) <= program.worth(best) * program.direction())
    }

    /// Enters a node whose relaxation is solved.
    fn judge(
        &mut self,
        lesson: &mut Lesson,
        tableau: Tableau,
        outcome: &Outcome,
        edge: String,
        to: String,
        depth: usize,
    ) {
        let (place, program, point) = (self.nodes.len(), &tableau.program, tableau.point());
        let value = formula!("{} = {}", lesson.pivots.objective, number(&program.worth(&point)));
        let mut facts = vec![tuple(&point)];
        facts.extend(program.maximize.map(|_| value));
        let (verdict, ink) = match fractional(lesson, program, &point).first() {
            _ if matches!(outcome, Outcome::Infeasible(_)) => {
                facts = vec!["infeasible".into()];
                ("pruned".into(), Ink::Cut)
            }
            _ if self.is_hopeless(&tableau) => ("pruned: no better".into(), Ink::Cut),
            None => ("best so far".into(), Ink::Solution),
            Some(&variable) => (format!("open, on {}", name(&program.variables[variable].name)), Ink::Region),
        };
        self.lines.push([(place + 1).to_string(), edge.clone() + &to, facts.join(", "), verdict, String::new()]);
        if !matches!(outcome, Outcome::Infeasible(_)) {
            lesson.story.plane.iter_mut().for_each(|plane| plane.mark_at(&point, Ink::Plain));
        }
        let lines = [format!("node {}", place + 1)].into_iter().chain(facts).collect();
        self.nodes.push(Node { edge, lines, ink, children: Vec::new() });
        match ink {
            Ink::Solution => self.best = Some(point),
            Ink::Region => self.open.push((place, depth, tableau)),
            _ => {}
        }
    }

    /// Closes the open nodes that a new solution has overtaken.
    fn prune(&mut self) {
        let (closed, open) =
            std::mem::take(&mut self.open).into_iter().partition::<Vec<_>, _>(|own| self.is_hopeless(&own.2));
        self.open = open;
        for (place, ..) in closed {
            self.nodes[place].ink = Ink::Cut;
            self.lines.push([
                (place + 1).to_string(),
                String::new(),
                String::new(),
                "pruned: no better".into(),
                String::new(),
            ]);
        }
    }

    /// Writes what is known of the optimum beside the last line.
    fn note_bounds(&mut self, lesson: &Lesson, program: &Program) {
        let near = self.best.as_ref().map(|best| program.worth(best));
        let far =
            self.open.iter().map(|own| promise(&own.2)).max().map(|far| far * program.direction()).or(near.clone());
        let ends = if program.maximize == Some(true) { [near, far] } else { [far, near] };
        if let Some(line) = self.lines.last_mut().filter(|_| program.maximize.is_some() && ends != [None, None]) {
            line[4] = notation::range(&lesson.pivots.objective, &ends.map(|end| end.map(|end| (end, false))));
        }
    }
}

fn introduce(lesson: &mut Lesson, program: &Program) {
    let (story, objective) = (&mut lesson.story, &lesson.pivots.objective);
    story.heading(1, "Branch and bound");
    let mut text =
        "A node is split on its first fractional variable, and the dual simplex solves the two relaxations.".to_owned();
    if program.maximize.is_some() {
        text += " A relaxation bounds every solution in its node, so a node is pruned once that bound is no better than the best \
                 solution so far. The open node with the best bound is split next.";
        if program.is_integral(&program.costs, &program.constant) {
            let way = if program.maximize == Some(true) { "down" } else { "up" };
            text += &format!(" Since {objective} is an integer at every solution, a bound is rounded {way}.");
        }
    }
    story.say(text);
}
