//! Finds the rules that contradict themselves, or ask for all that an earlier one does.

use beepc_grammar::diagnostic::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::{Rule, Test};

pub(super) fn idle_rules(rules: &[Rule], spans: &[Span]) -> Vec<Diagnostic> {
    /// Every subset of this many tests is tried.
    const FEW: usize = 5;
    let mut earlier: FxHashMap<&[Test], Span> = FxHashMap::default();
    let mut warnings = Vec::new();
    for (rule, &span) in rules.iter().zip(spans) {
        let few = &rule.tests[..rule.tests.len().min(FEW)];
        let subset = |mask: usize| {
            few.iter()
                .enumerate()
                .filter(move |(bit, _)| mask >> bit & 1 == 1)
                .map(|(_, test)| *test)
        };
        let wider =
            (0..1 << few.len()).find_map(|mask| earlier.get(&subset(mask).collect::<Vec<_>>()[..]));
        let warning = Diagnostic::warning("this rule never fires");
        if let Some(&first) = wider.or(earlier.get(&rule.tests[..])) {
            warnings.push(warning.at(span).label(first, "this one matches first"));
        } else if rule
            .tests
            .iter()
            .any(|test| !test.negated && !rule.allows(test.tape, test.symbol))
        {
            warnings.push(warning.label(span, "its tests contradict each other"));
        }
        earlier.entry(&rule.tests).or_insert(span);
    }
    warnings
}
