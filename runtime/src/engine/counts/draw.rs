//! Exact draws from the binomial and hypergeometric distributions, all built on fair coins.

use rand::Rng;
use rand::distr::{Distribution, Uniform};
use rand_distr::Binomial;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::engine::digits::digits;
use crate::protocol::Chance;

pub(super) type Random = Xoshiro256PlusPlus;

/// Up to here, tossing each coin is quicker than rejection sampling.
const MOST_SINGLE_COINS: u64 = 2048;

/// Up to here, drawing each item is quicker than halving the urn.
pub(super) const MOST_SINGLE_DRAWS: u64 = 32;

/// How many of these coins come up heads.
#[inline(always)]
pub(super) fn binomial(random: &mut Random, coins: u64, chance: Chance) -> u64 {
    if chance == Chance::FAIR {
        return fair(random, coins);
    }
    let (mut undecided, mut heads) = (coins, 0);
    for digit in digits(chance) {
        let stop = fair(random, undecided);
        heads += if digit { stop } else { 0 };
        undecided -= stop;
        if undecided == 0 {
            break;
        }
    }
    heads
}

#[inline(always)]
fn fair(random: &mut Random, coins: u64) -> u64 {
    if coins > MOST_SINGLE_COINS {
        return fair_by_rejection(random, coins);
    }
    let mut heads = (random.next_u64() & ((1 << (coins % 64)) - 1)).count_ones();
    for _ in 0..coins / 64 {
        heads += random.next_u64().count_ones();
    }
    heads.into()
}

fn fair_by_rejection(random: &mut Random, coins: u64) -> u64 {
    Binomial::new(coins, 0.5).expect("a half is a probability").sample(random)
}

/// Unlike a one-off `random_range`, it has no bias at all.
pub(super) fn below(random: &mut Random, bound: u64) -> u64 {
    Uniform::new(0, bound).expect("there is something to draw").sample(random)
}

/// How many marked items there are among `draws` drawn from an urn without replacement.
///
/// Think of the draws as the first items in a random order. A fair coin for each item splits that
/// order into a front and a back, and the last draw falls in only one of them. So the urn halves
/// with every two binomials, and no factorial of 10^12 is ever taken in floating point.
pub(super) fn hypergeometric(random: &mut Random, items: u64, marked: u64, draws: u64) -> u64 {
    let (mut items, mut marked, mut draws, mut hits) = (items, marked, draws, 0);
    while marked.min(draws) > MOST_SINGLE_DRAWS && marked.max(draws) < items {
        let front_marked = fair(random, marked);
        let front = front_marked + fair(random, items - marked);
        if front <= draws {
            hits += front_marked;
            (items, marked, draws) = (items - front, marked - front_marked, draws - front);
        } else {
            (items, marked) = (front, front_marked);
        }
    }
    // The distribution is symmetric in the marks and the draws.
    let (few, mut many) = (marked.min(draws), marked.max(draws));
    if many == items {
        return hits + few;
    }
    for drawn in 0..few {
        let hit = u64::from(below(random, items - drawn) < many);
        hits += hit;
        many -= hit;
    }
    hits
}
