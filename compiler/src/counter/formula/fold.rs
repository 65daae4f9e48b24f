//! Folds constants.

use super::Arithmetic::{self, Add, Divide, Multiply, Remainder, Subtract};
use super::Number::{self, Binary, Known};

impl Number {
    /// The same value, in which a constant stands on the right of any sum or product.
    pub(super) fn folded(&self) -> Number {
        match self {
            Binary(operator, a, b) => fold(*operator, a.folded(), b.folded()),
            leaf => leaf.clone(),
        }
    }
}

fn fold(operator: Arithmetic, a: Number, b: Number) -> Number {
    match (operator, a, b) {
        (_, Known(a), Known(b)) => {
            operator.apply(a, b).map_or_else(|| Number::binary(operator, Known(a), Known(b)), Known)
        }
        (Add | Multiply, constant @ Known(_), other) => fold(operator, other, constant),
        (Add | Subtract | Remainder, a, Known(0)) | (Multiply | Divide, a, Known(1)) => a,
        (Multiply | Divide, _, Known(0)) | (Remainder, _, Known(1)) | (_, Known(0), _) => Known(0),
        (Subtract | Remainder, a, b) if a == b => Known(0),
        (_, Binary(inner, a, first), Known(second))
            if inner == operator
                && let Known(first) = *first
                && let Some(both) = chained(operator, first, second) =>
        {
            Number::binary(operator, *a, Known(both))
        }
        (_, a, b) => Number::binary(operator, a, b),
    }
}

/// The one constant that does what two do in turn.
fn chained(operator: Arithmetic, first: u128, second: u128) -> Option<u128> {
    match operator {
        Add | Subtract => first.checked_add(second),
        Multiply | Divide => first.checked_mul(second),
        Remainder => None,
    }
}
