//! JFLAP's `.jff` files, versions 4 to 7.1.

mod overlap;
mod states;
mod xml;

use std::collections::HashMap;

use roxmltree::Node;

use self::states::States;
use super::Errors;
use super::table::{self, Action, Read, Table, Transition};
use super::text::{self, count};
use crate::common::{Name, Verdict, WordSyntax};
use crate::diagnostic::{Diagnostic, clip};
use crate::tm::Direction;

const BLANK: char = '□';
/// The most that JFLAP has.
const TAPES: usize = 5;

pub fn read(text: &str, start: Option<&str>) -> Result<Table, Errors> {
    let prepared = xml::prepare(text)?;
    let document = xml::parse(&prepared, text)?;
    let root = document.root_element();
    check_type(root)?;
    let tapes = tapes(root)?;
    // JFLAP 4 has no `<automaton>`.
    let automaton = xml::child(root, "automaton").unwrap_or(root);
    let states = States::read(automaton)?;

    let mut errors = Errors::default();
    let mut transitions = Vec::new();
    for node in automaton.children().filter(|&node| xml::is(node, "transition")) {
        if let Some(transition) = errors.keep(transition(node, &states, tapes))?.flatten() {
            table::push(&mut transitions, transition)?;
        }
    }
    errors.check()?;
    let start = states.initial(start, automaton)?.target();
    let transitions = table::merge_repeats(transitions)?;
    overlap::check(&transitions)?;
    Ok(Table {
        tapes,
        words: WordSyntax { blanks: vec![BLANK], ..WordSyntax::default() },
        start,
        transitions,
        stuck: if states.any_final() { Verdict::Reject } else { Verdict::Halt },
        exceptions: HashMap::new(),
    })
}

fn check_type(root: Node) -> Result<(), Diagnostic> {
    let node =
        xml::child(root, "type").filter(|_| xml::is(root, "structure")).ok_or_else(|| {
            Diagnostic::error("this is XML, but not a JFLAP file")
                .label(xml::head(root), "expected `<structure>`, with a `<type>` in it")
        })?;
    let kind = match xml::content(node).trim().to_lowercase().as_str() {
        "turing" | "turingbb" => return Ok(()),
        "fa" => "a finite automaton".to_owned(),
        "pda" => "a pushdown automaton".to_owned(),
        "mealy" => "a Mealy machine".to_owned(),
        "moore" => "a Moore machine".to_owned(),
        "grammar" => "a grammar".to_owned(),
        "re" => "a regular expression".to_owned(),
        other => format!("of type `{}`", clip(other)),
    };
    let message = format!("this JFLAP file is {kind}, not a Turing machine");
    Err(Diagnostic::error(message).at(xml::span(node)))
}

fn tapes(root: Node) -> Result<usize, Diagnostic> {
    let Some(node) = xml::child(root, "tapes") else { return Ok(1) };
    let tapes = xml::content(node).trim().parse().ok();
    tapes.filter(|tapes| (1..=TAPES).contains(tapes)).ok_or_else(|| {
        Diagnostic::error(format!("a JFLAP machine has 1 to {TAPES} tapes")).at(xml::span(node))
    })
}

/// `None` for a transition out of a final state, where the run has already ended.
fn transition(node: Node, states: &States, tapes: usize) -> Result<Option<Transition>, Diagnostic> {
    let (from, to) = (states.end(node, "from")?, states.end(node, "to")?);
    let only_reads = xml::attribute(node, "block") == Some("true");
    let default = match only_reads {
        true => Action { write: None, direction: None },
        false => Action { write: Some(BLANK), direction: Some(Direction::Right) },
    };
    let (mut reads, mut actions) = (vec![Read::Is(BLANK); tapes], vec![default; tapes]);
    for part in node.children() {
        let field = || Name::new(xml::content(part), xml::span(part));
        if xml::is(part, "read") {
            reads[tape(part, tapes)?] = read_pattern(&field(), tapes)?;
        } else if xml::is(part, "write") && !only_reads {
            actions[tape(part, tapes)?].write = written(&field())?;
        } else if xml::is(part, "move") && !only_reads {
            actions[tape(part, tapes)?].direction = direction(&field())?;
        }
    }
    let (state, target, span) = (from.name.clone(), to.target(), xml::span(node));
    Ok((!from.is_final).then_some(Transition { state, reads, actions, target, span }))
}

/// The index of the tape that a read, write or move is for.
fn tape(part: Node, tapes: usize) -> Result<usize, Diagnostic> {
    let number = xml::attribute(part, "tape").filter(|number| !number.is_empty()).unwrap_or("1");
    match number.trim().parse::<usize>() {
        Ok(number) if (1..=tapes).contains(&number) => Ok(number - 1),
        _ => {
            let (number, tapes) = (clip(number), count(tapes, "tape"));
            let message = format!("there is no tape `{number}`: the machine has {tapes}");
            Err(Diagnostic::error(message).at(xml::head(part)))
        }
    }
}

fn read_pattern(field: &Name, tapes: usize) -> Result<Read, Diagnostic> {
    let refuse = |message: &str| {
        Err(Diagnostic::error(message).at(field.span).help("give each symbol its own transition"))
    };
    match field.text.chars().take(3).collect::<Vec<_>>()[..] {
        [] => Ok(Read::Is(BLANK)),
        ['~'] => Ok(Read::Any),
        ['!', ..] if tapes > 1 => refuse("`!` works only in a machine with one tape"),
        ['!'] => Ok(Read::Not(BLANK)),
        ['!', symbol] => Ok(Read::Not(symbol)),
        ['!', ..] => refuse("`!` takes one symbol; JFLAP would ignore all but the first"),
        [_, _, ..] if field.text.contains('}') => {
            refuse("variables, as in `a,b}w`, are not supported")
        }
        _ => text::symbol(field).map(Read::Is),
    }
}

fn written(field: &Name) -> Result<Option<char>, Diagnostic> {
    match field.text.as_str() {
        "" => Ok(Some(BLANK)),
        "~" => Ok(None),
        _ => text::symbol(field).map(Some),
    }
}

fn direction(field: &Name) -> Result<Option<Direction>, Diagnostic> {
    match field.text.trim() {
        "L" => Ok(Some(Direction::Left)),
        "R" => Ok(Some(Direction::Right)),
        "S" => Ok(None),
        _ => Err(text::bad_move(field, "a capital `L`, `R`, or `S` to stay")),
    }
}
