//! Names for generated code.

use rustc_hash::{FxHashMap, FxHashSet};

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
