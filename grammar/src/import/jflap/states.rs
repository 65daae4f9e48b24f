//! A JFLAP file's states. Ids identify them; names are optional and may repeat.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;

use super::xml;
use crate::common::{Name, Verdict};
use crate::diagnostic::{Diagnostic, clip};
use crate::import::{Errors, table};
use crate::limits;
use crate::tm::Target;

pub struct State {
    id: i64,
    /// As the file has it.
    label: String,
    /// No other state has this one.
    pub name: Name,
    is_initial: bool,
    pub is_final: bool,
}

impl State {
    pub fn target(&self) -> Target {
        if self.is_final { Target::Stop(Verdict::Accept) } else { Target::State(self.name.clone()) }
    }
}

#[derive(Default)]
pub struct States {
    all: Vec<State>,
    by_id: HashMap<i64, usize>,
}

fn is_state(node: &Node) -> bool {
    xml::is(*node, "state") || xml::is(*node, "block")
}

impl States {
    pub fn read(automaton: Node) -> Result<States, Errors> {
        // JFLAP 7.0 saves every state as a block. A real one's tag names an element with states.
        let elements = automaton.children().chain(automaton.next_siblings().skip(1));
        let machines: HashSet<&str> = elements
            .filter(|element| element.descendants().skip(1).any(|inner| is_state(&inner)))
            .map(|element| element.tag_name().name())
            .collect();

        let mut states = States::default();
        let mut errors = Errors::default();
        let mut names = HashSet::new();
        for node in automaton.children().filter(is_state) {
            if states.all.len() == limits::RULES {
                return Err(table::past_limit(limits::RULES, "states", xml::head(node)).into());
            }
            let Some(mut state) = errors.keep(state(node, &machines))? else { continue };
            if let Some(first) = states.by_id.insert(state.id, states.all.len()) {
                errors.note(
                    Diagnostic::error(format!("two states have the id {}", state.id))
                        .label(state.name.span, "the second")
                        .label(states.all[first].name.span, "the first"),
                )?;
            }
            while !names.insert(state.name.text.clone()) {
                state.name.text += &format!("_{}", state.id);
            }
            states.all.push(state);
        }
        errors.check()?;
        Ok(states)
    }

    pub fn any_final(&self) -> bool {
        self.all.iter().any(|state| state.is_final)
    }

    fn with_id(&self, id: &str) -> Option<&State> {
        Some(&self.all[*self.by_id.get(&id.trim().parse().ok()?)?])
    }

    /// The state that a transition's `<from>` or `<to>` names.
    pub fn end(&self, transition: Node, end: &str) -> Result<&State, Diagnostic> {
        let node = xml::child(transition, end).ok_or_else(|| {
            Diagnostic::error(format!("this transition has no `<{end}>`")).at(xml::head(transition))
        })?;
        let id = xml::content(node);
        self.with_id(&id).ok_or_else(|| {
            let message = format!("no state has the id `{}`", clip(id.trim()));
            Diagnostic::error(message).at(xml::span(node))
        })
    }

    pub fn initial(&self, chosen: Option<&str>, automaton: Node) -> Result<&State, Diagnostic> {
        let mut candidates = self.all.iter().filter(|state| match chosen {
            Some(chosen) => state.label == chosen,
            None => state.is_initial,
        });
        match (candidates.next(), candidates.next(), chosen) {
            (Some(state), None, _) => Ok(state),
            (Some(first), Some(second), _) => Err(match chosen {
                Some(chosen) => {
                    Diagnostic::error(format!("two states are named `{}`", clip(chosen)))
                        .help("give --start the id of one")
                }
                None => Diagnostic::error("there are two initial states")
                    .help("keep one `<initial/>`, or choose with --start"),
            }
            .label(second.name.span, "the second")
            .label(first.name.span, "the first")),
            (None, _, Some(chosen)) => self.with_id(chosen).ok_or_else(|| {
                table::unknown_start(chosen, self.all.iter().map(|state| &*state.label))
            }),
            (None, _, None) if self.all.is_empty() => {
                Err(Diagnostic::error("the machine has no states, and so no initial state")
                    .at(xml::head(automaton)))
            }
            (None, _, None) => Err(Diagnostic::error("there is no initial state")
                .at(xml::head(automaton))
                .help("mark a state as initial in JFLAP, or choose one with --start")),
        }
    }
}

fn state(node: Node, machines: &HashSet<&str>) -> Result<State, Diagnostic> {
    let span = xml::head(node);
    let id: i64 = xml::attribute(node, "id")
        .and_then(|id| id.trim().parse().ok())
        .ok_or_else(|| Diagnostic::error("a state needs a whole number as its `id`").at(span))?;
    let label = xml::attribute(node, "name").filter(|name| !name.is_empty());
    let label = label.map_or_else(|| format!("q{id}"), str::to_owned);
    let tag = xml::child(node, "tag").map(xml::content);
    if tag.is_some_and(|tag| machines.contains(tag.trim())) {
        return Err(Diagnostic::error(format!("`{}` is a building block", clip(&label)))
            .at(span)
            .help("beepc does not run building blocks; draw the block's states in the machine"));
    }
    Ok(State {
        id,
        name: table::state_name(Name::new(&label, span))?,
        label,
        is_initial: xml::child(node, "initial").is_some(),
        is_final: xml::child(node, "final").is_some(),
    })
}
