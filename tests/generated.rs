//! Snapshots of what the compiler writes.

mod common;

use common::{Folder, beepc};
use insta::assert_snapshot;

#[test]
fn counter_machines() {
    for (name, program) in [
        ("remainder_by_a_constant", "-e 'x % 3 == 1'"),
        ("comparison_with_a_constant", "-e 'x > 2 + 3 or y == 0'"),
        ("product", "-e 'x * y == n'"),
        ("wide_temporary", "-e 'x * y % n == 0'"),
        ("divides", "@divides"),
        ("divides_plain", "@divides --no-optimize"),
        ("input_tape", "@sixes --no-optimize"),
    ] {
        assert_snapshot!(name, beepc(&format!("compile {program} --emit counters")).ok());
    }
}

#[test]
fn one_move_of_a_work_tape() {
    let folder = Folder::with("m.tm", "tape t\nstart s\ns t=1 -> s t:R");
    assert_snapshot!(folder.beepc("compile m.tm --emit counters --no-optimize").ok());
}

#[test]
fn protocols() {
    assert_snapshot!("parity_plain", beepc("compile @parity --no-optimize").ok());
    assert_snapshot!("divides_lean", beepc("compile @divides --election lean").ok());
    assert_snapshot!(
        "state_optimal",
        beepc("compile @election --election state-optimal --precision 10").ok()
    );
}
