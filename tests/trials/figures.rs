//! Sampled figures against exact ones, on every engine.

use serde_json::Value;

use crate::common::beepc;

const ENGINES: [&str; 3] = ["nodes", "bits", "counts"];

/// Within four standard errors.
#[track_caller]
fn assert_agrees(result: &Value, error: f64, rounds: f64) {
    let number = |pointer| result.pointer(pointer).and_then(Value::as_f64).unwrap();
    let trials = number("/trials");
    let spread = (trials * error * (1.0 - error)).sqrt();
    assert!((number("/errors") - trials * error).abs() <= 4.0 * spread, "{error}: {result}");
    let spread = number("/rounds/sd") / trials.sqrt();
    assert!((number("/rounds/mean") - rounds).abs() <= 4.0 * spread, "{rounds}: {result}");
}

#[test]
fn elections_have_their_exact_error_and_rounds() {
    // These figures come from an analysis of the paper's algorithms that shares no code with beepc.
    // State-optimal has one more round here, for its opening silence.
    let cases = [
        ("fixed-error --epsilon 0.5 -n 1", 0.0, 4.0),
        ("fixed-error --epsilon 0.5 -n 2", 0.25, 10.375),
        ("fixed-error --epsilon 0.01 -n 2", 0.00390625, 24.44335938),
        ("fixed-error --epsilon 0.5 -n 100", 0.05352024225, 17.99658706),
        ("constant-state --laps 1 -n 3", 0.08289664253, 21.39619675),
        ("constant-state --laps 3 -n 2", 0.01349746248, 40.19630709),
        ("constant-state --laps 1 -n 16", 0.008625190058, 35.81840099),
        ("double-safe --epsilon 0.5 --laps 1 -n 2", 0.05952380952, 26.69444444),
        ("double-safe --epsilon 0.5 --laps 1 -n 16", 0.002113085982, 45.22547187),
        ("state-optimal --epsilon 0.25 --min-nodes 4 -n 4", 0.08553577007, 48.71308966),
        (
            "state-optimal --epsilon 0.25 --min-nodes 2 --precision 4 -n 3",
            0.01796884244,
            320.1120016,
        ),
    ];
    for engine in ENGINES {
        for (options, error, rounds) in cases {
            let line = format!("trials @election --election {options} --engine {engine}");
            let result = beepc(&format!("{line} --trials 2e4 --seed 1 --json")).json();
            assert_eq!(result["engine"], engine);
            assert_agrees(&result, error, rounds);
        }
    }
}

#[test]
fn a_compiled_machine_has_the_error_that_verify_finds() {
    let program = "@parity x=2 -n 2,3,5 --epsilon 0.5 --json";
    let exact = beepc(&format!("verify {program}")).json_lines();
    for engine in ENGINES {
        let sampled = beepc(&format!("trials {program} --engine {engine} --trials 5e4 --seed 1"));
        let sampled = sampled.json_lines();
        assert_eq!(sampled.len(), 3);
        assert!(sampled[0]["errors"].as_u64().unwrap() > 0);
        for (sampled, exact) in sampled.iter().zip(&exact) {
            let number = |field: &str| exact[field].as_f64().unwrap();
            assert_agrees(sampled, number("error"), number("expected_rounds"));
        }
    }
}
