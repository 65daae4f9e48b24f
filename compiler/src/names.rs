//! Names for generated code, and what the checkers say about declarations.

use beepc_grammar::common::Name;
use beepc_grammar::diagnostic::{Diagnostic, clip};
use rustc_hash::{FxHashMap, FxHashSet};

/// Words that mean something else in a formula, so that no counter or tape can have them.
const RESERVED: [&str; 4] = ["n", "not", "and", "or"];

/// Hands out names that differ from each other and from those that are taken.
#[derive(Default)]
pub(crate) struct FreshNames {
    taken: FxHashSet<String>,
    last_suffix: FxHashMap<String, usize>,
}

impl FreshNames {
    pub(crate) fn besides<'a>(taken: impl IntoIterator<Item = &'a str>) -> FreshNames {
        FreshNames { taken: taken.into_iter().map(String::from).collect(), ..Default::default() }
    }

    pub(crate) fn fresh(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while !self.taken.insert(name.clone()) {
            let suffix = self.last_suffix.entry(wish.to_owned()).or_insert(1);
            *suffix += 1;
            name = format!("{wish}_{suffix}");
        }
        name
    }
}

pub(crate) fn declared_twice(again: &Name, first: &Name) -> Diagnostic {
    Diagnostic::error(format!("`{}` is declared twice", clip(&again.text)))
        .at(again.span)
        .label(first.span, "first here")
}

pub(crate) fn reserved(name: &Name) -> Option<Diagnostic> {
    let meaning = if name.text == "n" { "the number of nodes" } else { "an operator" };
    RESERVED.contains(&name.text.as_str()).then(|| {
        Diagnostic::error(format!("`{name}` is {meaning}"))
            .at(name.span)
            .help("choose another name")
    })
}

pub(crate) fn never_used(name: &Name) -> Diagnostic {
    Diagnostic::warning(format!("`{}` is never used", clip(&name.text))).at(name.span)
}
