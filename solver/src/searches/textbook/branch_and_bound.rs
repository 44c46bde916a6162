//! The methods `branch-and-bound` and `gomory`, as textbooks have them: they split on single variables, and end on an
//! unbounded problem because they search only the box of the bound B.

use farkas_certificates::{Bounded, Step};
use farkas_problem::{Int, Objective, Rational, Term};
use rustc_hash::FxHashMap;

use super::box_bound;
use crate::base::events::{Event, rank};
use crate::base::premise::{Derived, Finding, Premise, Reason};
use crate::base::{Context, Stopped};
use crate::engines::exact_simplex::Var;
use crate::theories::integer::tree::{self, Move};
use crate::theories::integer::{directions, gomory};
use crate::theories::linear::relaxation::{Relaxation, gain};

/// The rounds of cuts at the root, and at each other node, before the method `gomory` branches.
const ROUNDS: [usize; 2] = [20, 1];
/// A cut with longer coefficients than this slows the simplex more than it helps.
const LONGEST_CUT_BITS: u64 = 64;
/// The first box in which a solution is looked for, and the factor from each to the next.
const SMALLEST_BOX: i64 = 16;
/// From this depth on, the fractional variables take turns, so that one which drifts off does not starve the others.
const FAIR_DEPTH: usize = 40;

/// With an objective, each node looks at the optimum of its relaxation.
pub fn solve(
    cx: &mut Context,
    premises: &[Premise],
    cuts: bool,
    objective: Option<Objective>,
) -> Result<Finding, Stopped> {
    let mut relaxation = Relaxation::observed(cx, premises);
    if let Some(refutation) = relaxation.check(cx)? {
        return Ok(Finding::Refuted(refutation));
    }
    let gain = gain(cx.terms, objective);
    if integers_are_bounded(cx, relaxation.clone())? {
        // Without an objective, cuts start where the first integer is least, as in Gomory's lexicographic method.
        let first = candidates(cx, &relaxation, |var| relaxation.forms.is_integer(var)).into_iter().next();
        if let Some((_, unknown)) = first.filter(|_| {
            cuts && gain.is_none()
                && cx.choices().is_none_or(|choices| choices.start.is_empty() && choices.basic.is_empty())
        }) {
            relaxation.improve(cx, &[(-Rational::ONE, unknown)])?;
        }
        return search(cx, &mut relaxation, cuts, gain.as_deref());
    }
    // Inside the box no step may rest on a fact, so every premise is assumed and resolved away at the end.
    let assumed: Vec<Premise> =
        premises.iter().filter_map(|premise| Premise::of(cx.terms, premise.literal?, None)).collect();
    let mut relaxation = Relaxation::observed(cx, &assumed);
    let (vars, unknowns): (Vec<_>, Vec<Term>) = relaxation.forms.unknowns().unzip();
    let box_bound::BoxBound { method, bound } = box_bound::compute(cx, &assumed, &unknowns)?;
    let integers: Vec<Term> = vars
        .into_iter()
        .zip(&unknowns)
        .filter(|pair| relaxation.forms.is_integer(pair.0))
        .map(|pair| *pair.1)
        .collect();
    let mut inside = |cx: &mut Context, bound: &Int| {
        let (low, high, mark) =
            (cx.terms.number((-bound).into()), cx.terms.number(bound.clone().into()), relaxation.mark());
        for &unknown in &integers {
            let sides = [cx.terms.le(low, unknown), cx.terms.le(unknown, high)];
            sides.into_iter().for_each(|side| relaxation.assume(cx.terms, side));
        }
        let finding = search(cx, &mut relaxation, cuts, gain.as_deref());
        relaxation.backtrack(mark);
        finding
    };
    // Depth first, a search can follow an empty strip to the edge of a huge box, with a solution next to its start.
    let mut smaller = Int::from(SMALLEST_BOX);
    while cx.observer.is_none() && &smaller * Int::from(SMALLEST_BOX) < bound {
        if let point @ Finding::Point(_) = inside(cx, &smaller)? {
            return Ok(point);
        }
        smaller *= Int::from(SMALLEST_BOX);
    }
    let inside = match inside(cx, &bound)? {
        Finding::Refuted(inside) => inside,
        point => return Ok(point),
    };
    let clause = premises.iter().filter_map(|premise| Some(!premise.literal?)).collect();
    let step = Bounded { id: 0, clause, fact: inside.fact, unknowns, method, bound: bound.into() };
    let anywhere = cx.proof.add(Step::Bounded(Box::new(step)));
    Ok(Finding::Refuted(discharge(cx, premises, anywhere)))
}

/// Resolves the facts among the premises with a clause that denies them all.
fn discharge(cx: &mut Context, premises: &[Premise], denial: u64) -> Derived {
    let (mut clause, mut hints) = (Vec::new(), Vec::new());
    for premise in premises {
        match &premise.reason {
            Reason::Assumed(literal) => clause.push(!*literal),
            Reason::Derived(derived) => hints.push(derived.fact),
        }
    }
    let fact =
        if hints.is_empty() { denial } else { cx.proof.resolve(clause.as_slice(), hints.into_iter().chain([denial])) };
    Derived { fact, clause: clause.into() }
}

/// An unknown is bounded exactly when the bounded rows determine it: with those held at zero, it cannot move.
pub(super) fn integers_are_bounded(cx: &Context, mut relaxation: Relaxation) -> Result<bool, Stopped> {
    let bounded = directions::analyse(&relaxation.forms, cx.budget)?.bounded;
    let integers: Vec<_> =
        relaxation.forms.unknowns().map(|(var, _)| var).filter(|&var| relaxation.forms.is_integer(var)).collect();
    let simplex = &mut relaxation.forms.simplex;
    simplex.backtrack(0);
    for (var, upper) in bounded.into_iter().flat_map(|var| [(var, false), (var, true)]) {
        simplex.assert(var, upper, &Rational::ZERO.into(), 0).expect("equal bounds do not cross");
    }
    simplex.check(cx.budget)?;
    for var in integers {
        if simplex.optimize(var, true, cx.budget)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The unknowns that pass a test, in the order in which they are branched on.
fn candidates(cx: &Context, relaxation: &Relaxation, test: impl Fn(Var) -> bool) -> Vec<(Var, Term)> {
    let mut found: Vec<_> = relaxation.forms.unknowns().filter(|entry| test(entry.0)).collect();
    cx.choices().iter().for_each(|choices| found.sort_by_cached_key(|entry| rank(&choices.branch, entry.1)));
    found
}

fn fractional(cx: &Context, relaxation: &Relaxation) -> Vec<(Var, Term)> {
    let forms = &relaxation.forms;
    candidates(cx, relaxation, |var| forms.is_integer(var) && !forms.simplex.value(var).is_integer())
}

fn search(
    cx: &mut Context,
    relaxation: &mut Relaxation,
    cuts: bool,
    gain: Option<&[(Rational, Term)]>,
) -> Result<Finding, Stopped> {
    let mut strategy = Strategy::new(cuts);
    cx.observe(|| Event::Root);
    tree::search(cx, relaxation, |cx, relaxation, depth| {
        gain.iter().try_for_each(|gain| relaxation.improve(cx, gain))?;
        strategy.visit(cx, relaxation, depth)
    })
}

/// What is done at a feasible node.
pub(super) struct Strategy {
    cuts: bool,
    /// The cuts at the node in hand.
    rounds: usize,
    /// The work that had been done when each variable was last split.
    last_split: FxHashMap<Var, u64>,
}

impl Strategy {
    pub fn new(cuts: bool) -> Strategy {
        Strategy { cuts, rounds: 0, last_split: FxHashMap::default() }
    }

    pub fn visit(&mut self, cx: &mut Context, relaxation: &mut Relaxation, depth: usize) -> Result<Move, Stopped> {
        let cutting = self.cuts && self.rounds < ROUNDS[depth.min(1)] && relaxation.forms.fractional().next().is_some();
        if cutting {
            relaxation.filmed(cx, |relaxation| relaxation.forms.simplex.move_to_vertex(cx.budget))?;
        }
        cx.observe(|| Event::Feasible(relaxation.forms.point()));
        if cutting && let Some(cut) = first_cut(cx, relaxation) {
            cx.observe(|| Event::Cut {
                tableau: relaxation.tableau(&relaxation.forms.simplex),
                basic: cut.basic as usize,
                distances: cut.distances.clone(),
                cut: cut.simplified(),
            });
            relaxation.add(cx.terms, cut.record(cx.proof, relaxation.tighten));
            self.rounds += 1;
            return Ok(Move::Again);
        }
        self.rounds = 0;
        let turn = |&(var, _): &(Var, Term)| self.last_split.get(&var).filter(|_| depth >= FAIR_DEPTH).copied();
        let Some((var, unknown)) = fractional(cx, relaxation).into_iter().min_by_key(turn) else {
            return Ok(Move::Found(relaxation.forms.point()));
        };
        self.last_split.insert(var, cx.budget.work());
        // The side nearer the origin comes first, since the box may be huge and solutions seldom are.
        let floor = relaxation.forms.simplex.value(var).floor();
        if cx.observer.is_some() {
            let sides = relaxation.forms.split(cx.terms, var, floor.clone());
            cx.observe(|| Event::Split { unknown, sides });
        }
        Ok(Move::Split { var, upper_first: floor.is_negative(), floor })
    }
}

fn first_cut(cx: &Context, relaxation: &Relaxation) -> Option<gomory::Cut> {
    let premise = |bound: &_| {
        let (premise, multiplier) = relaxation.premise(bound);
        (premise.clone(), multiplier)
    };
    let mut cuts = fractional(cx, relaxation)
        .into_iter()
        .filter_map(|(var, _)| gomory::derive(cx.terms, &relaxation.forms, var, false, premise));
    cuts.find(|cut| cut.simplified().parts.iter().all(|part| part.0.bits() <= LONGEST_CUT_BITS))
}
