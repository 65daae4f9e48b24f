//! Where classes of equal nodes may land in one round, when each node moves by its own coins.
//!
//! Nothing here subtracts one probability from another, so rare events keep their digits.

use super::Refusal;

/// Some number of nodes in the state with this id.
pub(super) type Class = (u32, u64);

/// A state that a node may land in, with the chances that it does so without and with a beep.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Landing {
    pub(super) state: u32,
    pub(super) quiet: f64,
    pub(super) loud: f64,
}

impl Landing {
    fn chance(&self) -> f64 {
        self.quiet + self.loud
    }
}

/// The probability of an outcome, split by whether some node beeped.
#[derive(Clone, Copy)]
pub(super) struct Weight {
    pub(super) quiet: f64,
    /// `None` if it is impossible, as distinct from too small for a float.
    pub(super) loud: Option<f64>,
}

impl Weight {
    pub(super) const SILENCE: Weight = Weight { quiet: 1.0, loud: None };

    /// For `count` nodes, each of which is quiet or loud with these odds.
    pub(super) fn of_nodes(quiet: f64, loud: f64, count: u64) -> Weight {
        if count == 0 || loud == 0.0 {
            return Weight::SILENCE;
        } else if quiet == 0.0 {
            return Weight { quiet: 0.0, loud: Some(1.0) };
        }
        let log_quiet = -(loud / quiet).ln_1p() * count as f64;
        Weight { quiet: log_quiet.exp(), loud: Some(-log_quiet.exp_m1()) }
    }

    fn scaled(self, factor: f64) -> Weight {
        Weight { quiet: self.quiet * factor, loud: self.loud.map(|loud| loud * factor) }
    }

    /// For two independent outcomes together.
    pub(super) fn and(self, other: Weight) -> Weight {
        let (a, b) = (self.loud.unwrap_or(0.0), other.loud.unwrap_or(0.0));
        let loud = self.loud.or(other.loud).map(|_| a * (other.quiet + b) + self.quiet * b);
        Weight { quiet: self.quiet * other.quiet, loud }
    }
}

/// Nodes that move alike: where each may land, and how many they are.
pub(super) type Movers<'a> = (&'a [Landing], u64);

/// How many outcomes [`scatter`] visits, up to `usize::MAX`.
pub(super) fn outcome_count(movers: &[Movers]) -> usize {
    let ways = |&(landings, count): &Movers| {
        (1..landings.len() as u64).try_fold(1u64, |ways, k| Some(ways.checked_mul(count + k)? / k))
    };
    let all = movers.iter().try_fold(1u64, |all, it| all.checked_mul(ways(it)?));
    all.and_then(|all| all.try_into().ok()).unwrap_or(usize::MAX)
}

/// Visits every way to deal the movers among their landings. A state may recur in an outcome.
pub(super) fn scatter(
    movers: &[Movers],
    mut visit: impl FnMut(&[Class], Weight) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    /// A choice of how many nodes take one landing, in a search that may be too deep to recurse.
    struct Choice {
        mover: usize,
        landing: usize,
        /// The mover's nodes that took no earlier landing.
        left: u64,
        /// The chance of each number that is still to be tried, from 0 up.
        untried: Vec<f64>,
        weight_before: Weight,
        landed_before: usize,
    }

    let mut choices: Vec<Choice> = Vec::new();
    let mut landed: Vec<Class> = Vec::new();
    let (mut mover, mut landing, mut weight) = (0, 0, Weight::SILENCE);
    let mut left = movers[0].1;
    let land = |landed: &mut Vec<Class>, on: &Landing, count: u64| {
        landed.extend((count > 0).then_some((on.state, count)));
        Weight::of_nodes(on.quiet, on.loud, count)
    };
    loop {
        while let Some((landings, _)) = movers.get(mover) {
            let (here, later) = (&landings[landing], &landings[landing + 1..]);
            if left > 0 && !later.is_empty() {
                let untried =
                    binomial(left, here.chance(), later.iter().map(Landing::chance).sum());
                let (weight_before, landed_before) = (weight, landed.len());
                choices.push(Choice {
                    mover,
                    landing,
                    left,
                    untried,
                    weight_before,
                    landed_before,
                });
                break;
            }
            weight = weight.and(land(&mut landed, here, left));
            (mover, landing) = (mover + 1, 0);
            left = movers.get(mover).map_or(0, |next| next.1);
        }
        if mover == movers.len() {
            visit(&landed, weight)?;
        }
        while choices.pop_if(|choice| choice.untried.is_empty()).is_some() {}
        let Some(choice) = choices.last_mut() else { return Ok(()) };
        let chance = choice.untried.pop().expect("spent choices are gone");
        let taken = choice.untried.len() as u64;
        landed.truncate(choice.landed_before);
        let here = land(&mut landed, &movers[choice.mover].0[choice.landing], taken);
        weight = choice.weight_before.and(here).scaled(chance);
        (mover, landing, left) = (choice.mover, choice.landing + 1, choice.left - taken);
    }
}

/// The chance of each number of successes. It works outwards from the mode, so nothing overflows.
fn binomial(trials: u64, success: f64, failure: f64) -> Vec<f64> {
    let trials = trials as usize;
    let mode = (((trials + 1) as f64 * success / (success + failure)) as usize).min(trials);
    let mut chances = vec![1.0; trials + 1];
    for k in mode..trials {
        chances[k + 1] = chances[k] * ((trials - k) as f64 * success / ((k + 1) as f64 * failure));
    }
    for k in (0..mode).rev() {
        chances[k] = chances[k + 1] * ((k + 1) as f64 * failure / ((trials - k) as f64 * success));
    }
    let sum: f64 = chances.iter().sum();
    chances.iter_mut().for_each(|chance| *chance /= sum);
    chances
}
