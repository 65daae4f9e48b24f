//! The bias of a coin.

/// A probability strictly between 0 and 1, in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Chance {
    pub numerator: u32,
    pub denominator: u32,
}

impl Chance {
    pub const FAIR: Chance = Chance { numerator: 1, denominator: 2 };

    pub fn reduced(numerator: u32, denominator: u32) -> Chance {
        let common = greatest_common_divisor(numerator.into(), denominator.into()) as u32;
        Chance { numerator: numerator / common, denominator: denominator / common }
    }
}

pub(crate) fn greatest_common_divisor(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
