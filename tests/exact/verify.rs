//! What `verify` counts as an error, and what it prints and refuses.

use serde_json::json;

use crate::common::{Folder, beepc};
use crate::{NAIVE, assert_close, number};

/// From x = 2, two winners leave x at 0, and the run never halts.
const MAY_HANG: &str = "input x\ndec x\nif x == 0 { loop { inc x; dec x } }";

#[test]
fn a_protocol_is_judged_by_its_own_condition() {
    let found = Folder::with("naive.beep", NAIVE).beepc("verify naive.beep -n 3 --json").json();
    assert_close(&found, "error", 5.0 / 8.0);
    assert_close(&found, "expected_rounds", 2.0);
    let outcomes = found["outcomes"].as_array().unwrap();
    let expected = [
        (json!({"leader": 1, "follower": 2}), 0.375),
        (json!({"leader": 2, "follower": 1}), 0.375),
        (json!({"leader": 3}), 0.125),
        (json!({"follower": 3}), 0.125),
    ];
    assert_eq!(outcomes.len(), expected.len());
    for (outputs, probability) in expected {
        let outcome = outcomes.iter().find(|it| it["outputs"] == outputs).unwrap();
        assert_close(outcome, "probability", probability);
    }
}

#[test]
fn compiled_parity_errs_but_within_its_bound() {
    for options in ["", "--no-optimize", "--election lean", "--election constant-state"] {
        let line = format!("verify @parity x=2 -n 2,3,5 --epsilon 1/2 --json {options}");
        let rows = beepc(&line).json_lines();
        assert_eq!(rows.len(), 3);
        for row in rows {
            let (error, bound) = (number(&row, "error"), number(&row, "error_bound"));
            assert!(0.0 < error && error < bound && bound <= 0.5, "{options}: {row}");
            assert_eq!(row["outcomes"][1]["outputs"], json!({"reject": row["n"]}));
            assert_close(&row["outcomes"][1], "probability", error);
        }
    }
}

#[test]
fn a_wrong_counter_is_an_error_though_the_output_is_right() {
    let folder = Folder::with("dec.cm", "input x\ndec x");
    let options = "-n 2 --election fixed-error --epsilon 0.01 --json";
    let found = folder.beepc(&format!("verify dec.cm x=2 {options}")).json();
    assert!(number(&found, "error") > 0.0);
    assert_eq!(found["outcomes"].as_array().unwrap().len(), 1);
    assert_close(&found["outcomes"][0], "probability", 1.0);
    assert_eq!(folder.beepc(&format!("verify dec.cm x=1 {options}")).json()["error"], 0.0);
}

#[test]
fn a_run_that_never_halts_is_an_error() {
    let folder = Folder::with("hang.cm", MAY_HANG);
    let line = "verify hang.cm x=2 --epsilon 0.5";
    let found = folder.beepc(&format!("{line} -n 2 --json")).json();
    assert!(found["expected_rounds"].is_null() && number(&found, "error") > 0.0);
    assert_close(&found, "never_halts", number(&found, "error"));
    assert!(folder.beepc(&format!("{line} -n 2")).ok().contains("never halts (error)"));
    assert!(folder.beepc(&format!("{line} -n 2,3")).ok().contains("counts as an error"));

    let endless = folder.beepc("verify hang.cm x=1 -n 2 --epsilon 0.5 --max-rounds 1e4 --json");
    assert_close(&endless.json(), "error", 1.0);
    assert!(endless.stderr.contains("does not halt"), "{endless:?}");
}

#[test]
fn a_slow_machine_is_not_taken_for_an_endless_one() {
    let ran = beepc("verify @parity x=2 -n 2 --max-rounds 10");
    assert!(ran.status == 1 && ran.stderr.contains("raise `--max-rounds`"), "{ran:?}");
}

#[test]
fn a_sweep_has_a_row_and_a_point_for_each_election_and_n() {
    let folder = Folder::new();
    let ran =
        folder.beepc("verify @election -n 2,3 --election lean,fixed-error --json --plot p.svg");
    let rows: Vec<_> = ran.json_lines().iter().map(|it| json!([it["election"], it["n"]])).collect();
    assert_eq!(
        json!(rows),
        json!([["lean", 2], ["lean", 3], ["fixed-error", 2], ["fixed-error", 3]])
    );
    let plot = folder.read("p.svg");
    assert!(["lean", "fixed-error", "exact"].iter().all(|word| plot.contains(word)), "{plot}");
}

#[test]
fn a_refusal_points_to_trials_and_keeps_the_rows_before_it() {
    let folder = Folder::with("p.svg", "old");
    for arguments in ["-n 2,1e12", "-n 2,100", "-n 2,4 --max-configurations 500"] {
        let ran = folder.beepc(&format!("verify @election {arguments} --json --plot p.svg"));
        assert!(ran.status == 1 && ran.stderr.contains("`beepc trials`"), "{ran:?}");
        assert_eq!(ran.json()["n"], 2);
        assert_eq!(folder.read("p.svg"), "old");
    }
}

#[test]
fn what_people_read() {
    let line = "verify @election --election fixed-error --epsilon 0.01";
    insta::assert_snapshot!(
        ["3", "1,2,16"].map(|n| beepc(&format!("{line} -n {n}")).ok()).join("\n")
    );
}
