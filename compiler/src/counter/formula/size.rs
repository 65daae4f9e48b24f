//! How large a formula's value can be, at any n.
//!
//! A size (A, k) stands for the values below `(An + 1)(n + 1)^(k - 1)`, which is just what the
//! limbs of a counter with `max An^k` hold. `docs/error-bound.md` derives the rules.

use beepc_grammar::common::Capacity;
use beepc_grammar::limits;

use super::{Arithmetic, Number};
use crate::counter::Counter;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Size {
    degree: u32,
    factor: u128,
}

impl Size {
    pub(super) fn of(number: &Number, counters: &[Counter]) -> Size {
        let (operator, a, b) = match number {
            Number::Known(value) => return Size::new((*value).max(1), 1),
            Number::Nodes => return Size::new(1, 1),
            Number::Counter(id) => {
                return Size::new(counters[*id].max.factor.into(), counters[*id].max.degree);
            }
            Number::Binary(operator, a, b) => (operator, a, b),
        };
        let (left, right) = (Size::of(a, counters), Size::of(b, counters));
        match (operator, &**b) {
            (Arithmetic::Add, _) => {
                let carry = u128::from(left.degree == right.degree && left.degree > 1);
                Size::new(left.factor + right.factor + carry, left.degree.max(right.degree))
            }
            (Arithmetic::Multiply, Number::Known(_)) if right.degree == 1 => {
                let carry = if left.degree > 1 { right.factor - 1 } else { 0 };
                Size::new(left.factor * right.factor + carry, left.degree)
            }
            (Arithmetic::Multiply, _) => {
                Size::new(left.factor * right.factor, left.degree + right.degree)
            }
            (Arithmetic::Subtract | Arithmetic::Divide | Arithmetic::Remainder, _) => left,
        }
    }

    /// Trades a factor past the limit for more limbs, each of which at least doubles the room.
    fn new(mut factor: u128, mut degree: u32) -> Size {
        while factor > limits::FACTOR.into() {
            (factor, degree) = (factor / 2, degree + 1);
        }
        Size { degree, factor }
    }

    pub(super) fn capacity(self) -> Capacity {
        Capacity { factor: self.factor as u32, degree: self.degree }
    }

    pub(super) fn is_held_by(self, counter: Capacity) -> bool {
        self.factor <= counter.factor.into() && self.degree <= counter.degree
    }
}
