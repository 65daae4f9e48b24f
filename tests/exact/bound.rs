//! The lower bound.

use crate::common::{Folder, beepc};
use crate::{NAIVE, assert_close, number};

#[test]
fn the_exact_error_lies_between_the_lower_bound_and_the_promise() {
    let elections = [
        "double-safe",
        "fixed-error",
        "constant-state",
        "lean",
        "state-optimal",
        "state-optimal --min-nodes 2 --precision 4",
    ];
    for program in ["@election", "@loneliness"] {
        for (election, n) in elections.iter().flat_map(|it| [2, 3, 6].map(|n| (it, n))) {
            let arguments = format!("{program} --election {election} --epsilon 0.05 -n {n} --json");
            let [bound, exact] =
                ["bound", "verify"].map(|command| beepc(&format!("{command} {arguments}")).json());
            let (least, error) = (number(&bound, "error_at_least"), number(&exact, "error"));
            assert!(0.0 < least && least <= error, "{arguments}: {least} and {error}");
            assert!(error <= number(&exact, "error_bound"), "{arguments}: {exact}");
            assert!(number(&bound, "states_at_least") <= number(&bound, "node_states"));
        }
    }
}

/// Every solo path of Fixed Error tosses 21 coins, and it promises an error of 2^-20.
#[test]
fn fixed_error_has_its_closed_form() {
    let found = beepc("bound @election --election fixed-error -n 3 --json").json();
    assert_close(&found, "solo_probability", 0.5f64.powi(21));
    assert_close(&found, "error_at_least", 0.5f64.powi(63));
    assert_eq!(found["states_at_least"], 7);
    assert_eq!(found["solo_path"].as_array().unwrap().len(), 23);
}

#[test]
fn one_node_may_lead() {
    for program in ["@election", "@loneliness"] {
        let found = beepc(&format!("bound {program} -n 1 --json")).json();
        assert_eq!(
            (number(&found, "error_at_least"), number(&found, "states_at_least")),
            (0.0, 1.0)
        );
    }
}

#[test]
fn a_false_promise_is_found_out() {
    for (promise, is_false) in [("0.1", true), ("0.125", false)] {
        let folder = Folder::with("naive.beep", format!("error {promise}\n{NAIVE}"));
        let ran = folder.beepc("bound naive.beep -n 3 --json");
        assert_close(&ran.json(), "error_at_least", 0.125);
        assert_eq!(ran.stderr.contains("more often than it states"), is_false, "{ran:?}");
    }
}

#[test]
fn what_it_does_not_apply_to_is_refused() {
    let folder = Folder::with("input.beep", format!("local x: 0..1\ninput x in x\n{NAIVE}"));
    for (arguments, cause) in
        [("@parity", "`leader` or `alone`"), ("input.beep x=1", "start alike")]
    {
        let ran = folder.beepc(&format!("bound {arguments} -n 2"));
        assert!(ran.status == 1 && ran.stderr.contains(cause), "{ran:?}");
    }
}

#[test]
fn what_people_read() {
    let line = "bound @loneliness --election fixed-error --epsilon 0.5";
    insta::assert_snapshot!(
        ["2", "1e12"].map(|n| beepc(&format!("{line} -n {n}")).ok()).join("\n")
    );
}

#[test]
fn a_faultless_run_that_no_engine_holds_is_refused() {
    let scattered = "correct as faultless
        main {
            local score: 0..100_000_000 = 0
            repeat 3 { round(false); if coin { score = score + 1 } }
            if round(score > 1) { output leader } else { output follower }
        }";
    let ran = Folder::with("scattered.beep", scattered).beepc("bound scattered.beep -n 1e12");
    assert!(ran.status == 1 && ran.stderr.contains("holds at most"), "{ran:?}");
}
