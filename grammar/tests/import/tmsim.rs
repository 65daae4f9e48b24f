use beepc_grammar::import::Format::Tmsim;

use crate::report::refusals;
use crate::samples::sample;
use crate::{check, check_from, machine};

fn file(rules: &str) -> String {
    format!("init: s\naccept: yes\n{rules}")
}

#[test]
fn the_sample_runs() {
    check(Tmsim, sample(Tmsim), &[("aba", "accept 4 ébé"), ("ac", "reject 1 éc")]);
}

#[test]
fn rules_out_of_an_accepting_state_fire() {
    let text = file("s,a\nyes,a,>\nyes,b\nno,b,>");
    check(Tmsim, &text, &[("a", "accept 1 a"), ("ab", "reject 2 ab")]);
    check_from(Tmsim, &text, "yes", "", "accept 0");
}

#[test]
fn names_mean_nothing() {
    check(Tmsim, "init: halt\naccept: reject\nhalt,_\nreject,1,-", &[("", "accept 1 1")]);
    check(Tmsim, "init: s\naccept:\ns,_\naccept,1,-", &[("", "reject 1 1")]);
}

#[test]
fn all_writes_come_before_all_moves() {
    let text = file("s,a,_\nt,b,c,>,-\nt,_,c\nyes,d,_,<,<");
    check(Tmsim, &text, &[("a", "accept 2 bd")]);
}

#[test]
fn moves_and_the_slash_are_symbols_too() {
    let text = file("s,<\ns,/,>\ns,>\ns,-,>\ns,/ // one slash\nyes,*,-");
    check(Tmsim, &text, &[("<>/", "accept 3 /-*")]);
}

#[test]
fn spaces_and_comments_may_be_anywhere() {
    let text = "////\nq 0 ,\ta // read\n\n// then\nq\u{a0}1, b , > // write\n\
                NAME: a, b: c\nInit : q0 // first\nACCEPT: q2, q1 // last";
    check(Tmsim, text, &[("a", "accept 1 b")]);
}

#[test]
fn an_identical_repeat_is_merged() {
    assert_eq!(machine(Tmsim, &file("s,a\ns,b,>\ns,a\ns,b,>"), None).rules.len(), 1);
}

#[test]
fn start_stands_in_for_a_missing_init() {
    check_from(Tmsim, "accept: t\ns,_\nt,1,-", "s", "", "accept 1 1");
}

#[test]
fn refused() {
    insta::assert_snapshot!(refusals(
        Tmsim,
        None,
        &[
            &file("s,a\ns,b,>\ns,a\ns,c,>"),
            &file("s,a\ns,b\ns,b,>\ns,c,>\ns,d"),
            &file("s,a\ns,b,R\ns,b\ns,b,–\ns,c\ns,c,→\ns,d\ns,d,"),
            &file("s,a\ns,b,>\ns,a,_\ns,b,_,>,>\ns,c\ns,c,>,>"),
            &file("s,ab\ns,b,>\ns, \ns,b,>\ns,c\n,c,>"),
            &file("init: t\ns,a\ns,b,>"),
            &file(""),
            "inti: s\naccept: s\ns,a\ns,b,>",
            "init s\naccept: s\ns,a\ns,b,>",
            "accept: s\ns,a\ns,b,>",
            "init: s\ns,a\ns,b,>",
            "init: s, t\naccept: s\ns,a\ns,b,>",
            "init: Q0\naccept: q1\nq0,a\nq1,b,>",
        ]
    ));
}

#[test]
fn refused_start() {
    insta::assert_snapshot!(refusals(Tmsim, Some("yez"), &[file("s,a\ns,b,>")]));
}
