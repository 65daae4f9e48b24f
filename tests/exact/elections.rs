//! The library's elections, against figures from a Markov chain that was built without beepc.

use crate::common::beepc;
use crate::{assert_close, number};

/// Each row is n, the chance of several leaders, and the expected rounds.
#[track_caller]
fn check(options: &str, rows: &[(u64, f64, f64)]) {
    for &(n, error, rounds) in rows {
        let found = beepc(&format!("verify @election --json -n {n} --election {options}")).json();
        assert_close(&found, "error", error);
        assert_close(&found, "expected_rounds", rounds);
    }
}

#[test]
fn fixed_error() {
    check(
        "fixed-error --epsilon 0.5",
        &[
            (1, 0.0, 4.0),
            (2, 0.25, 10.375),
            (3, 0.1015625, 12.33984375),
            (4, 0.06490652902, 13.19194685),
            (16, 0.05356011946, 15.38965286),
            (100, 0.05352024225, 17.99658706),
        ],
    );
    check(
        "fixed-error --epsilon 0.01",
        &[
            (1, 0.0, 10.0),
            (2, 0.00390625, 24.44335938),
            (3, 0.0006662905216, 26.24031208),
            (4, 0.0007447295815, 27.1422614),
            (16, 0.0007739953602, 29.62578208),
            (100, 0.0007733797763, 32.2327273),
        ],
    );
}

#[test]
fn constant_state() {
    check(
        "constant-state --laps 1",
        &[
            (1, 0.0, 6.0),
            (2, 0.2380952381, 16.34920635),
            (3, 0.08289664253, 21.39619675),
            (4, 0.04101538793, 24.35663504),
            (16, 0.008625190058, 35.81840099),
        ],
    );
    check(
        "constant-state --laps 3",
        &[
            (1, 0.0, 14.0),
            (2, 0.01349746248, 40.19630709),
            (3, 0.001148144446, 49.74412351),
            (4, 0.000580977769, 56.20760316),
            (16, 1.512009935e-5, 85.39844299),
        ],
    );
}

#[test]
fn double_safe() {
    check(
        "double-safe --epsilon 0.5 --laps 1",
        &[
            (1, 0.0, 10.0),
            (2, 0.05952380952, 26.69444444),
            (3, 0.01091267555, 31.25735492),
            (4, 0.007174908808, 33.9116717),
            (16, 0.002113085982, 45.22547187),
        ],
    );
    check(
        "double-safe --epsilon 0.01 --laps 2",
        &[
            (1, 0.0, 20.0),
            (2, 0.0002214427438, 50.32720675),
            (3, 2.136267337e-5, 58.07079667),
            (4, 1.557987676e-5, 63.06922842),
            (16, 1.391756002e-6, 83.77574258),
        ],
    );
}

#[test]
fn state_optimal() {
    // Its first round is random, so a silent round comes before it.
    const OPENING: f64 = 1.0;
    check(
        "state-optimal --epsilon 0.25 --min-nodes 1 --precision 2",
        &[(1, 0.0, 94.0 + OPENING), (2, 0.005847953216, 1534.994152 + OPENING)],
    );
    check(
        "state-optimal --epsilon 0.25 --min-nodes 2 --precision 2",
        &[(2, 0.09090909091, 62.90909091 + OPENING)],
    );
    check(
        "state-optimal --epsilon 0.25 --min-nodes 4 --precision 2",
        &[(4, 0.08553577007, 47.71308966 + OPENING)],
    );
    check(
        "state-optimal --epsilon 0.25 --min-nodes 2 --precision 4",
        &[(3, 0.01796884244, 319.1120016 + OPENING)],
    );
}

/// Two nodes stay tied through a knockout round with probability 1/2, and their timer lap has at
/// most t rounds with probability (1 - 2^-t)^2.
#[test]
fn lean_on_two_nodes_has_its_closed_form() {
    for (laps, checks) in [(1, 5), (2, 6), (3, 8)] {
        let within = |t: i32| (1.0 - 0.5f64.powi(t)).powi(2);
        let mean = |of: &dyn Fn(i32) -> f64| -> f64 {
            (1..200).map(|t| (within(t) - within(t - 1)) * of(t)).sum()
        };
        let error = mean(&|t| 0.5f64.powi(checks + (laps + 1) * t));
        let rounds = mean(&|t| f64::from(1 + checks + (laps + 2) * t));
        check(&format!("lean --epsilon 0.1 --laps {laps}"), &[(2, error, rounds)]);
    }
}

#[test]
fn lean_keeps_its_proved_bound() {
    for (laps, factorial) in [(1, 2.0), (2, 6.0), (3, 24.0), (5, 720.0)] {
        for epsilon in [0.5f64, 1e-3, 1e-12] {
            let checks = (factorial / epsilon).log2().ceil();
            let options = format!("--election lean --laps {laps} --epsilon {epsilon}");
            let line = format!("verify @election {options} -n 2,3,4,7,8,16 --json");
            for row in beepc(&line).json_lines() {
                let bound = factorial / checks.exp2() / (number(&row, "n") + 1.0).powi(laps);
                assert_close(&row, "error_bound", bound);
                let error = number(&row, "error");
                assert!(0.0 < error && error <= bound && bound <= epsilon, "{options}: {row}");
            }
        }
    }
}

/// Two nodes err only if all 51 of their first coins agree.
#[test]
fn a_tiny_error_keeps_its_digits() {
    let found = beepc("verify @election --election fixed-error --epsilon 1e-15 -n 2 --json").json();
    assert_close(&found, "error", 0.5f64.powi(51));
}
