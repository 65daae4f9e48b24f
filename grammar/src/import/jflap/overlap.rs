//! Finds two transitions that can fire together because of `~` or `!`, in linear time.

use std::collections::{BTreeMap, HashMap};

use crate::import::Errors;
use crate::import::table::{Read, Transition, nondeterministic};

type Pair<'a> = (&'a Transition, &'a Transition);

/// Reports one pair in each state that has any. No two transitions have the same state and reads.
pub fn check(transitions: &[Transition]) -> Result<(), Errors> {
    let mut by_state: BTreeMap<&str, Vec<&Transition>> = BTreeMap::new();
    for transition in transitions {
        by_state.entry(&transition.state.text).or_default().push(transition);
    }
    let mut errors = Errors::default();
    for rules in by_state.values() {
        let clash = match rules.iter().find(|rule| matches!(rule.reads[0], Read::Not(_))) {
            Some(negated) => beside_negation(negated, rules),
            None => among_wildcards(rules),
        };
        if let Some((one, other)) = clash {
            let in_order = one.span.start() < other.span.start();
            let (first, second) = if in_order { (one, other) } else { (other, one) };
            errors.note(nondeterministic(first, second))?;
        }
    }
    errors.check()
}

/// `!x` means that there is one tape, and leaves room only for a transition that reads `x`.
fn beside_negation<'a>(negated: &'a Transition, rules: &[&'a Transition]) -> Option<Pair<'a>> {
    let clashes = |rule: &&&Transition| match rule.reads[0] {
        Read::Is(symbol) => negated.reads[0] != Read::Not(symbol),
        read => read != negated.reads[0],
    };
    rules.iter().find(clashes).map(|&rule| (negated, rule))
}

/// Groups the transitions by which tapes they test, of which there are at most 2^5 choices, and
/// joins each two groups on the tapes that both test.
fn among_wildcards<'a>(rules: &[&'a Transition]) -> Option<Pair<'a>> {
    let mut groups: BTreeMap<Vec<bool>, Vec<&Transition>> = BTreeMap::new();
    for &rule in rules {
        let tested = rule.reads.iter().map(|&read| read != Read::Any).collect();
        groups.entry(tested).or_default().push(rule);
    }
    for (index, (left_tests, left)) in groups.iter().enumerate() {
        for (right_tests, right) in groups.iter().skip(index + 1) {
            let key = |rule: &Transition| -> [Read; super::TAPES] {
                std::array::from_fn(|tape| match rule.reads.get(tape) {
                    Some(&read) if left_tests[tape] && right_tests[tape] => read,
                    _ => Read::Any,
                })
            };
            let keys: HashMap<_, _> = left.iter().map(|&rule| (key(rule), rule)).collect();
            if let Some(pair) = right.iter().find_map(|&rule| Some((*keys.get(&key(rule))?, rule)))
            {
                return Some(pair);
            }
        }
    }
    None
}
