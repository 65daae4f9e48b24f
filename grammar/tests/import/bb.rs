use beepc_grammar::import::Format::Bb;
use beepc_grammar::import::is_bb_line;

use crate::report::refusals;
use crate::{check, check_from};

#[test]
fn champions_take_their_published_steps() {
    check(Bb, "1RB1LB_1LA1RZ", &[("", "halt 6 1111")]);
    check(Bb, "1RB1RZ_1LB0RC_1LC1LA Halt 21 5\n", &[("", "halt 21 11111")]);
    check(Bb, "1RB2LB1RZ_2LA2RB1LB", &[("", "halt 38 222222212")]);
}

#[test]
fn an_undefined_transition_writes_one_and_halts() {
    check(Bb, "0RB---_------", &[("", "halt 2 1")]);
}

#[test]
fn h_halts_only_when_it_has_no_row() {
    check(Bb, "1RH1RH", &[("", "halt 1 1")]);
    check(Bb, &format!("1RH---{}_1RZ---", "_------".repeat(6)), &[("", "halt 2 11")]);
}

#[test]
fn zero_is_the_blank() {
    check(Bb, "0RZ1RA", &[("1101", "halt 3 11_1")]);
}

#[test]
fn start_names_a_row() {
    check_from(Bb, "1RB1LB_1LZ1RZ", "B", "", "halt 1 1");
}

#[test]
fn an_argument_is_a_machine_or_a_file_name() {
    for machine in ["1RB1LB_1LA1RZ", "1RB1LB_1LA1R", "1rb1lb_1la1rz", "1RB---_------"] {
        assert!(is_bb_line(machine), "{machine}");
    }
    for name in ["", "-", "---", "1RB1LB_1LA1RZ.txt", "./1RB1LB", "1Rabbit", "week2lab", "@even"] {
        assert!(!is_bb_line(name), "{name}");
    }
}

#[test]
fn refused() {
    insta::assert_snapshot!(refusals(
        Bb,
        None,
        &[
            "1RB1LB_1LA1R",
            "1RB1SB_1LA1RZ",
            "1rb1lb_1la1rz",
            "1RB1LB_1LA—",
            "1RB1LB_1LA",
            "1RB1LB__1LA1RZ",
            "1RB2LB_1LA1RZ",
            "1RB 1LB  1LA 1RZ",
            "1RB1LB_1LA1RZ\n1RB1LA_1LA1RZ",
            &"1RA".repeat(11),
            &["0RA"; 27].join("_"),
        ]
    ));
}

#[test]
fn refused_start() {
    insta::assert_snapshot!(refusals(Bb, Some("b"), &["1RB1LB_1LA1RZ"]));
}
