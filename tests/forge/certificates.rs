//! The campaign on our own format. A case is one certificate: invented, or the solver's for this problem or the next,
//! or spliced from two of these; and then damaged. Checking goes on past a refused line, so every line has its turn.

use farkas_certificates::{Claim, Definitions, Lines};
use farkas_check::{Checker, Refusal, Status};
use farkas_problem::{Problem, Source};
use farkas_solver::{Budget, Method};
use fastrand::Rng;
use serde_json::Value;

use crate::damage::damage;
use crate::judge::{Judge, Oracle};
use crate::verified::Verified;
use crate::world::{Family, World};
use crate::{Tally, invent, pick, setting};

const KINDS: [&str; 27] = [
    "define",
    "input",
    "unfold",
    "resolve",
    "rat",
    "farkas",
    "round",
    "gomory",
    "gmi",
    "split",
    "branch",
    "bounded hadamard",
    "bounded generators",
    "congruence",
    "product",
    "covering",
    "renaming",
    "symmetry",
    "resume",
    "delete",
    "claim sat",
    "claim unsat",
    "claim optimal",
    "claim bounds",
    "claim unbounded",
    "claim sat_after",
    "claim unbounded_along",
];
const FAMILIES: [Family; 5] = [Family::Linear, Family::Operators, Family::Linear, Family::Polynomials, Family::Clauses];
const CASES_PER_SEED: u64 = 50;
const SOLVER_WORK: u64 = 100_000;

#[test]
fn nothing_false_is_accepted() {
    let (cases, first, mut tally) = (setting("FARKAS_FORGERIES", 2000), setting("FARKAS_SEED", 0), Tally::default());
    for seed in first..first + cases.div_ceil(CASES_PER_SEED) {
        let random = &mut Rng::with_seed(seed);
        let world = World::new(FAMILIES[seed as usize % FAMILIES.len()], random);
        let worlds = [world.neighbour(random), world];
        let solved: Vec<Vec<Value>> = worlds.iter().flat_map(solve).collect();
        for world in &worlds {
            let source = world.source();
            let (problem, mut oracle) = (source.read().unwrap(), Oracle::new(world));
            let verified = Verified::for_problem(&source);
            for _ in 0..CASES_PER_SEED / 2 {
                let lines = forge(world, &solved, random);
                let judged = check(&source, &problem, &lines, &mut oracle, &mut tally).and_then(|statuses| {
                    verified.iter().try_for_each(|verified| verified.agrees(&text_of(&lines), &statuses, &mut tally))
                });
                if let Err(fault) = judged {
                    panic!("with FARKAS_SEED={seed}, {fault}\n\n{}\n{}", source.text, text_of(&lines));
                }
            }
        }
    }
    tally.assert_reaches(&[&KINDS[..], &["claim unknown", "whole certificate"]].concat());
}

/// The start of the solver's certificate by each method. Work stops it, and not time, so that a seed is reproducible.
fn solve(world: &World) -> Vec<Vec<Value>> {
    let methods: &[Method] = match world.family {
        Family::Linear => &[Method::Auto, Method::BranchAndBound, Method::Gomory],
        Family::Polynomials => &[Method::Auto, Method::Cad],
        _ => &[Method::Auto],
    };
    let certificate = |&method: &Method| {
        let (mut problem, budget) = (world.source().read().unwrap(), Budget::default());
        let mut writer = farkas::Writer::new(Vec::new(), &problem, None).unwrap();
        let (mut query, mut settled) = (0, Vec::new());
        while query < world.queries {
            let outcome =
                budget.within(SOLVER_WORK, || farkas_solver::solve(&mut problem, query, &settled, method, &budget));
            match &outcome.claim {
                Claim::Optimal { value, .. } if settled.len() + 1 < world.objectives.len() => {
                    settled.push(value.clone())
                }
                _ => query += 1,
            }
            outcome.proof.conclude(outcome.claim).for_each(|step| writer.step(step, &problem).unwrap());
        }
        let text = String::from_utf8(writer.finish().unwrap()).unwrap();
        text.lines().skip(1).take(60).map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    methods.iter().map(certificate).collect()
}

fn forge(world: &World, solved: &[Vec<Value>], random: &mut Rng) -> Vec<Value> {
    let mut lines = if random.bool() { invent::certificate(world, random) } else { pick(random, solved).clone() };
    let other = pick(random, solved);
    if random.u8(..5) == 0 {
        lines.truncate(random.usize(..=lines.len()));
        lines.extend_from_slice(&other[random.usize(..other.len())..]);
    }
    let (mut forged, rarity) = (Vec::new(), *pick(random, &[2, 4, 20]));
    for line in &lines {
        // The damaged line comes first. If it is accepted it takes the id, and later steps build on it.
        if random.u8(..rarity) == 0 || (line.get("claim").is_some() && random.bool()) {
            let mut damaged = line.clone();
            for _ in 0..*pick(random, &[1, 1, 1, 2, 3]) {
                let donors = if random.bool() { &lines } else { other };
                damage(&mut damaged, pick(random, donors), random);
            }
            forged.push(damaged);
        }
        forged.push(line.clone());
    }
    forged
}

fn text_of(lines: &[Value]) -> String {
    lines.iter().fold("{\"farkas\":2}\n".to_owned(), |text, line| text + &serde_json::to_string(line).unwrap() + "\n")
}

/// What the checker says of each line.
fn check(
    source: &Source,
    problem: &Problem,
    lines: &[Value],
    oracle: &mut Oracle,
    tally: &mut Tally,
) -> Result<Vec<Status>, String> {
    let (text, queries) = (text_of(lines), oracle.world.queries);
    let (mut reader, mut copy) = (Lines::open(text.as_bytes()).unwrap().1, problem.clone());
    let (mut definitions, mut checker, mut judge) = (Definitions::new(problem), Checker::default(), Judge::new(oracle));
    let mut statuses = Vec::new();
    for (number, line) in (2..).zip(lines) {
        let step = reader.step().ok().flatten().and_then(|(step, _)| definitions.resolve(step, &mut copy.terms).ok());
        let (is_read, goes_on) = (step.is_some(), judge.query < queries);
        let result = step.map(|step| checker.step(&mut copy, step));
        let accepted = matches!(result, Some(Ok(_)));
        statuses.push(match result {
            Some(Ok(_)) if goes_on => Status::Valid,
            Some(Err(Refusal::Incomplete(_))) => Status::Incomplete,
            _ => Status::Invalid,
        });
        let Some((rule, body)) = line.as_object().and_then(|line| line.iter().next()) else { continue };
        // A line that is malformed, or whose id is taken, does not reach its rule.
        if (is_read || rule == "define") && !judge.is_taken(&body["id"]) {
            let detail = if rule == "claim" {
                body.as_object().unwrap().keys().next().cloned()
            } else {
                body["method"].as_str().map(String::from)
            };
            tally.count(detail.map_or(rule.clone(), |detail| format!("{rule} {detail}")), accepted);
        }
        if accepted {
            judge.accepted(rule, body).map_err(|fault| format!("line {number} is accepted, but {fault}: {line}"))?;
        }
    }
    let is_valid =
        farkas_check::check_certificate(source, &mut problem.clone(), "c", text.as_bytes()).status() == Status::Valid;
    tally.count("whole certificate".to_owned(), is_valid);
    if is_valid && !(statuses.iter().all(|&status| status == Status::Valid) && judge.query == queries) {
        return Err("the certificate is valid, but has a refused line or lacks a claim".to_owned());
    }
    Ok(statuses)
}
