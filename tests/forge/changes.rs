//! The checker evaluates only what a change reaches. The oracle evaluates the whole model, and the two must agree.

use farkas_certificates::{Claim, Model};
use farkas_check::Checker;
use farkas_problem::smtlib::{Cursor, Script};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::meaning::{Point, changed, read};
use crate::world::{Family, World, smtlib};
use crate::{Tally, pick, setting};

const DECLARATIONS: &str = "(declare-const x Int) (declare-const y Int) (declare-const z Real)
    (declare-const p Bool) (declare-const q Bool) (declare-fun f (Real) Int)";

fn run(script: &mut Script, text: &str) {
    let mut cursor = Cursor::default();
    while let Some(command) = cursor.next(text).unwrap() {
        script.run(&command).unwrap();
    }
}

fn change(random: &mut Rng) -> Value {
    let [a, b] = [0; 2].map(|_| random.i32(-1..=1));
    match random.u8(..6) {
        0 => json!({"values": {*pick(random, &["p", "q"]): random.bool()}}),
        1 => json!({"values": {}, "functions": [{"name": "f", "points": [[[a], b]], "otherwise": random.u8(..4) / 3}]}),
        2 => json!({"values": {}, "by_zero": [{"op": pick(random, &["/", "div", "mod"]), "numerator": a, "value": b}]}),
        _ => json!({"values": {*pick(random, &["x", "y", "z"]): a}}),
    }
}

#[test]
fn a_changed_model_is_accepted_exactly_if_it_is_a_solution() {
    let (cases, first, mut tally) = (setting("FARKAS_FORGERIES", 2000), setting("FARKAS_SEED", 0), Tally::default());
    for seed in first..first + cases.div_ceil(20) {
        let random = &mut Rng::with_seed(seed);
        let (world, mut script, mut checker) =
            (World::new(Family::Operators, random), Script::default(), Checker::default());
        let (mut stack, mut model, mut is_known) = (Vec::<Value>::new(), json!({"values": {}}), false);
        let holds = |model: &Value, term: &Value| {
            Point::of_model(model, &world.names()).unwrap().truth(&read(term, &<_>::default())).unwrap()
        };
        run(&mut script, DECLARATIONS);
        for _ in 0..60 {
            if stack.len() > random.usize(..6) {
                stack.pop();
                run(&mut script, "(pop)");
            } else {
                let formula = world.formula(3, random);
                stack.push(if holds(&model, &formula) { formula } else { json!(["not", formula]) });
                run(&mut script, &format!("(push) (assert {})", smtlib(stack.last().unwrap())));
            }
            run(&mut script, "(check-sat)");
            let mut accepts = |claim: Claim| checker.step(&mut script.problem, claim.into()).is_ok();
            let parsed = |model: &Value| serde_json::from_value::<Model>(model.clone()).unwrap();
            if is_known {
                let changes = change(random);
                let next = changed(&model, &changes);
                let accepted = accepts(Claim::SatAfter { changes: parsed(&changes) });
                assert_eq!(
                    accepted,
                    stack.iter().all(|term| holds(&next, term)),
                    "with FARKAS_SEED={seed}: {changes} in {model}"
                );
                tally.count("sat_after".to_owned(), accepted);
                if accepted {
                    model = next;
                    continue;
                }
            }
            is_known = accepts(Claim::Sat { model: parsed(&model) });
            assert!(is_known, "with FARKAS_SEED={seed}: {model}");
        }
    }
    tally.assert_reaches(&["sat_after"]);
}
