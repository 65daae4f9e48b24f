//! A chance as binary digits, through which both fast engines toss any coin exactly.
//!
//! Each node that is still undecided tosses a fair coin for each digit. Half of them stop there,
//! and take the digit as their result, so a node gets heads with chance Σ digitᵢ / 2^i.

use crate::protocol::Chance;

/// The digits after the point. They end if the rest are 0, which leaves the undecided with tails.
#[inline(always)]
pub(super) fn digits(chance: Chance) -> impl Iterator<Item = bool> {
    let denominator = u64::from(chance.denominator);
    let mut remainder = u64::from(chance.numerator);
    std::iter::from_fn(move || {
        (remainder != 0).then(|| {
            let digit = 2 * remainder >= denominator;
            remainder = 2 * remainder - if digit { denominator } else { 0 };
            digit
        })
    })
}
