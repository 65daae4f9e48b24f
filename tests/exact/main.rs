//! `verify`, `bound` and the exports, end to end.

mod bound;
#[path = "../common/mod.rs"]
mod common;
mod elections;
mod exports;
mod table;
mod verify;

use serde_json::Value;

/// A one-round election that never asks whether it worked: each node leads on heads.
const NAIVE: &str = "
    correct when count(leader) == 1
    main {
        local heads = coin
        shared heard = round(heads)
        if heard and heads { output leader } else { output follower }
    }";

#[track_caller]
fn number(object: &Value, field: &str) -> f64 {
    object[field].as_f64().unwrap_or_else(|| panic!("no number `{field}` in {object}"))
}

/// To nine digits.
#[track_caller]
fn assert_close(object: &Value, field: &str, expected: f64) {
    let found = number(object, field);
    assert!((found - expected).abs() <= 1e-9 * expected, "`{field}` is not {expected}: {object}");
}
