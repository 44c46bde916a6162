//! The standard form, and then each tableau with the pivot that is chosen in it. Each rule is explained once.

use farkas_problem::Rational;

use super::layout::{self, Choice, Summary, over_columns, solved, with_m};
use crate::choice::{Layout, Rule};
use crate::explain::exercise::Exercise;
use crate::explain::story::Story;
use crate::notation::{self, listing};
use crate::page::markup::{formula, math, name, number};
use crate::standard::{Constraint, Event, Goal, Program, Sense, Tableau};

pub struct Pivots {
    /// What the objective is called.
    pub objective: String,
    /// The points of the tableaux so far.
    pub path: Vec<Vec<Rational>>,
    pub is_silent: bool,
    /// The pivots are part of a larger step, so they get no headings.
    pub is_nested: bool,
    layout: Layout,
    count: usize,
    /// About how many more lines there is room for.
    room: usize,
    /// What has been explained already.
    known: Vec<&'static str>,
    is_past_phase_one: bool,
}

pub fn standard_form(story: &mut Story, tableau: &Tableau) {
    let program = &tableau.program;
    story.heading(1, "Standard form");
    let replaced = program.variables.iter().enumerate().filter(|(_, own)| own.sign != Some(Sense::AtLeast));
    let replaced = replaced.map(|(place, variable)| {
        let unit: Vec<Rational> = (0..program.variables.len()).map(|own| i64::from(own == place).into()).collect();
        let factors: Vec<Rational> = (0..tableau.columns.len()).map(|column| tableau.share(&unit, column)).collect();
        formula!("{} = {}", name(&variable.name), over_columns(tableau, &factors))
    });
    let has = |sense: Sense| program.constraints.iter().any(|own| own.sense == sense);
    let artificials = (0..tableau.columns.len()).filter(|&own| tableau.is_artificial(own));
    let [replaced, artificials] = [listing(replaced), listing(artificials.map(|own| tableau.shown(own)))];
    let sentences = [
        (!replaced.is_empty(), format!("Every variable must be at least 0, so put {replaced}.")),
        (has(Sense::AtMost), format!("A slack variable is added to each {} constraint.", math("≤"))),
        (has(Sense::AtLeast), format!("A surplus variable is taken from each {} constraint.", math("≥"))),
        (
            !artificials.is_empty(),
            format!("A row with no variable fit to be basic gets an artificial one: {artificials}."),
        ),
        (true, "The equations, in variables that are at least 0, are".into()),
    ];
    story.say(sentences.into_iter().filter(|own| own.0).map(|own| own.1).collect::<Vec<_>>().join(" "));
    let equation = |(place, own): (usize, &Constraint)| {
        let factors: Vec<Rational> =
            (0..tableau.columns.len()).map(|column| tableau.coefficient(place, column)).collect();
        [name(&own.label), formula!("{} = {}", over_columns(tableau, &factors), number(&own.limit))]
    };
    story.table(["", ""], program.constraints.iter().enumerate().map(equation));
}

impl Pivots {
    pub fn new(program: &Program, exercise: &Exercise, room: usize) -> Pivots {
        Pivots {
            objective: name(&program.unused(&["z", "Z", "f"])),
            path: Vec::new(),
            is_silent: false,
            is_nested: false,
            layout: exercise.layout.unwrap_or_default(),
            count: 0,
            room,
            known: Vec::new(),
            is_past_phase_one: false,
        }
    }

    pub fn is_out_of_room(&self) -> bool {
        self.room == 0
    }

    /// Takes room for some lines. Once there is none, the story falls silent.
    pub fn spend(&mut self, story: &mut Story, lines: usize) {
        self.room = self.room.saturating_sub(lines);
        story.is_muted = self.room == 0;
    }

    /// Whether this topic comes up for the first time.
    pub fn is_new(&mut self, topic: &'static str) -> bool {
        let is_new = !self.known.contains(&topic);
        self.known.extend(is_new.then_some(topic));
        is_new
    }

    fn noun(&self) -> &'static str {
        if self.layout == Layout::Tableau { "tableau" } else { "dictionary" }
    }

    fn summary(&self, tableau: &Tableau, goal: Goal) -> Summary {
        let sum = name(&tableau.program.unused(&["w", "W"]));
        Summary::of(tableau, goal, if goal == Goal::Feasibility { &sum } else { &self.objective })
    }

    fn show(&mut self, story: &mut Story, tableau: &Tableau, goal: Goal, title: String, choice: Choice) {
        self.spend(story, (tableau.rows.len() + 6) * (1 + tableau.columns.len() / 16));
        if !self.is_nested {
            story.heading(2, title);
        }
        if !story.is_muted {
            story.push(layout::block(tableau, &self.summary(tableau, goal), self.layout, choice));
        }
    }

    fn show_pivot(
        &mut self,
        story: &mut Story,
        tableau: &Tableau,
        goal: Goal,
        [row, column]: [usize; 2],
        choice: Choice,
    ) {
        self.count += 1;
        let [entering, leaving] = [column, tableau.rows[row].basic].map(|own| tableau.shown(own));
        self.show(story, tableau, goal, format!("Pivot {}: {entering} enters, {leaving} leaves", self.count), choice);
    }

    pub fn tell(&mut self, story: &mut Story, tableau: &Tableau, event: Event) {
        let point = tableau.point();
        self.path.extend((self.path.last() != Some(&point)).then_some(point));
        let last = format!("The last {}", self.noun());
        match event {
            _ if self.is_silent => {}
            Event::Begin(Goal::Objective) if self.is_nested || tableau.program.maximize.is_none() => {}
            Event::End(Goal::Objective) if self.is_past_phase_one && tableau.program.maximize.is_none() => {}
            Event::Begin(goal) => self.begin(story, tableau, goal),
            Event::Primal(goal, pivot, rule) => self.primal(story, tableau, goal, pivot, rule),
            Event::Dual(pivot, rule) => self.dual(story, tableau, pivot, rule),
            Event::Cycle(length) => story.say(format!(
                "The basis is again that of {length} pivots ago, so Dantzig's rule would cycle for ever. Bland's rule, which \
                 never cycles, takes over."
            )),
            Event::Expel(pivot @ [row, _]) => {
                self.show_pivot(story, tableau, Goal::Feasibility, pivot, Choice::None);
                let artificial = tableau.shown(tableau.rows[row].basic);
                story.say(format!("{artificial} is still basic, at 0. Any entry other than 0 can pivot it out, and no value changes."));
            }
            Event::Dependent(row) => story.say(format!(
                "The row {} has only artificial variables: one equation follows from the others, so the row is dropped.",
                solved(tableau, row)
            )),
            Event::End(goal) => {
                self.show(story, tableau, goal, last, Choice::None);
                self.end(story, tableau, goal);
            }
            Event::Unbounded(goal, column) => {
                self.show(story, tableau, goal, last, Choice::None);
                story.say(format!(
                    "{} improves {}, and no row limits it. So the objective is unbounded: from {}, along the direction {}.",
                    tableau.shown(column),
                    self.objective,
                    notation::tuple(&tableau.point()),
                    notation::tuple(&tableau.ray(column))
                ));
            }
            Event::Stuck(row) => {
                self.introduce_dual(story, tableau);
                self.show(story, tableau, Goal::Objective, last, Choice::None);
                story.say(format!("In {}, no variable can raise the negative value, so there is no solution.", solved(tableau, row)));
            }
        }
    }

    fn begin(&mut self, story: &mut Story, tableau: &Tableau, goal: Goal) {
        let ones: Vec<Rational> =
            (0..tableau.columns.len()).map(|own| i64::from(tableau.is_artificial(own)).into()).collect();
        let (sum, summary) = (over_columns(tableau, &ones), self.summary(tableau, goal));
        let (own, program) = (summary.equation(tableau), &tableau.program);
        match goal {
            Goal::Feasibility => {
                story.heading(1, "Phase one");
                let sum = formula!("{} = {sum}", summary.name);
                story.say(format!(
                    "The program has a solution just if {sum} can be made 0. So minimize it. By the rows, {own}."
                ));
                self.is_past_phase_one = true;
            }
            Goal::Penalised => {
                story.heading(1, "The big M method");
                let m = name(&program.unused(&["M"]));
                let sign = if program.maximize == Some(false) { "+" } else { "−" };
                let objective = program.show_sum(&program.costs, &program.constant);
                let penalised = formula!("{} = {objective} {sign} {m}({sum})", summary.name);
                story.say(format!("The artificial variables get a penalty {m}, larger than any number: {penalised}. By the rows, {own}."));
            }
            Goal::Objective if self.is_past_phase_one => {
                story.heading(1, "Phase two");
                story.say(format!(
                    "The artificial variables are dropped, and the objective comes back. By the rows, {own}."
                ));
            }
            Goal::Objective => story.heading(1, "The simplex method"),
        }
    }

    /// How the row of the goal shows that a variable helps.
    fn helpful_sign(&self, tableau: &Tableau, goal: Goal) -> &'static str {
        let rises = goal != Goal::Feasibility && tableau.program.maximize != Some(false);
        if rises == (self.layout == Layout::Tableau) { "negative" } else { "positive" }
    }

    fn primal(&mut self, story: &mut Story, tableau: &Tableau, goal: Goal, [row, column]: [usize; 2], rule: Rule) {
        let (summary, sign) = (self.summary(tableau, goal), self.helpful_sign(tableau, goal));
        if self.is_new("primal") {
            let reading = match self.layout {
                Layout::Tableau => {
                    format!("The last row is the equation of {} with all variables on the left, so a", summary.name)
                }
                Layout::Dictionary => {
                    "Each row gives a basic variable by the others, which are 0. In the last row, a".into()
                }
            };
            let choice = match rule {
                Rule::Dantzig => "By Dantzig's rule the largest of them in size enters the basis",
                Rule::Bland => "By Bland's rule the first of them enters the basis",
            };
            story.say(format!(
                "{reading} {sign} coefficient marks a variable that helps. {choice}. It can rise until a basic variable is 0: the \
                 row with the least ratio of value to {} entry leaves, and in a tie the first variable.",
                if self.layout == Layout::Tableau { "positive" } else { "negative" }
            ));
        }
        self.show_pivot(story, tableau, goal, [row, column], Choice::Primal([row, column]));
        let ratios = tableau.ratios(column);
        let (step, rate) = (ratios[row].clone().unwrap_or_default(), &summary.rates[column]);
        let after = [0, 1].map(|part| &summary.value[part] + &rate[part] * &step);
        let [entering, leaving] = [column, tableau.rows[row].basic].map(|own| tableau.shown(own));
        let is_tied = ratios.iter().filter(|ratio| **ratio == ratios[row]).count() > 1;
        story.say(if step.is_zero() {
            format!("{leaving} is 0 already, so the pivot is degenerate: the basis changes, and the point does not.")
        } else {
            format!(
                "{entering} rises to {}, and {} becomes {}.{}",
                number(&step),
                summary.name,
                with_m(tableau, &after),
                if is_tied {
                    " The ratios are tied, so another basic variable becomes 0 too: the basis will be degenerate."
                } else {
                    ""
                }
            )
        });
    }

    fn introduce_dual(&mut self, story: &mut Story, tableau: &Tableau) {
        if !self.is_new("dual") {
            return;
        } else if !self.is_nested {
            story.heading(1, "The dual simplex method");
        }
        story.say(format!(
            "No coefficient of {} is {}, but a basic variable is negative. The dual simplex lets such a variable leave. Of the \
             variables that can raise it, the one enters whose coefficient in the last row, over its entry, is least in size.",
            self.objective,
            self.helpful_sign(tableau, Goal::Objective)
        ));
    }

    fn dual(&mut self, story: &mut Story, tableau: &Tableau, [row, column]: [usize; 2], rule: Rule) {
        self.introduce_dual(story, tableau);
        self.show_pivot(story, tableau, Goal::Objective, [row, column], Choice::Dual([row, column]));
        let own = &tableau.rows[row];
        let rank = match (tableau.rows.iter().filter(|row| row.value.is_negative()).count(), rule) {
            (1, _) => "",
            (_, Rule::Dantzig) => ", the most negative,",
            (_, Rule::Bland) => ", the first that is negative,",
        };
        story.say(format!(
            "{}{rank} leaves, and {} enters with the least ratio, {}.",
            formula!("{} = {}", tableau.shown(own.basic), number(&own.value)),
            tableau.shown(column),
            number(&tableau.dual_ratios(row)[column].clone().unwrap_or_default())
        ));
    }

    fn end(&mut self, story: &mut Story, tableau: &Tableau, goal: Goal) {
        let (program, left, summary) = (&tableau.program, tableau.infeasibility().value, self.summary(tableau, goal));
        let (point, value) =
            (program.show_point(&tableau.point()), formula!("{} = {}", summary.name, number(&summary.value[1])));
        let sign = self.helpful_sign(tableau, goal);
        story.say(if left.is_positive() {
            format!(
                "No variable lowers the sum of the artificial variables, which stays at {}. So there is no solution.",
                number(&left)
            )
        } else if goal == Goal::Feasibility {
            format!("Now {value}, so {point} is a solution.")
        } else if program.maximize.is_none() {
            format!("No value is negative, so {point} is a solution.")
        } else {
            format!(
                "No value is negative and no coefficient of {} is {sign}, so {value} is optimal, at {point}.",
                summary.name
            )
        });
        // The two parts of a free variable can always rise together.
        let moves = |&column: &usize| tableau.ray(column).iter().any(|step| !step.is_zero());
        let is_idle =
            |&column: &usize| tableau.row_of(column).is_none() && summary.rates[column] == <[Rational; 2]>::default();
        let has_room = |&column: &usize| tableau.ratios(column).iter().flatten().all(Rational::is_positive);
        let real = (0..tableau.columns.len()).filter(|&own| !tableau.is_artificial(own));
        let is_final =
            goal != Goal::Feasibility && left.is_zero() && program.maximize.is_some() && !program.has_integers();
        if let Some(column) = real.filter(is_idle).filter(moves).find(has_room).filter(|_| is_final) {
            story.say(format!(
                "{} is non-basic with the coefficient 0, so raising it gives other optimal solutions.",
                tableau.shown(column)
            ));
        }
    }
}
