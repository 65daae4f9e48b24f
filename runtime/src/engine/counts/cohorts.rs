//! The nodes while they are in a region, counted by the automaton's states alone.
//!
//! Nodes that enter in one state form a cohort. Nothing in the region tells them apart, so when
//! they leave, each way to deal their states back among their classes is equally likely.

use fixedbitset::FixedBitSet;

use super::automaton::{Automaton, Entrance, MOST_STATES, Moves, State};
use super::census::{Census, Field, Layout};
use super::draw::{MOST_SINGLE_DRAWS, Random, below, binomial, hypergeometric};
use crate::engine::control::Ones;
use crate::protocol::{Chance, Value};

/// How nodes leave a region for one block.
#[derive(Debug)]
pub(super) struct Departure {
    /// The automaton's registers that are live there.
    pub fields: Vec<Field>,
    /// The distinct values that states hold in them.
    pub results: Vec<Vec<Value>>,
    pub result_of: [State; MOST_STATES],
}

struct Cohort {
    /// The states with a count above 0.
    occupied: u64,
    counts: [u64; MOST_STATES],
    /// The classes of the census that its nodes came from.
    classes: Vec<usize>,
}

impl Cohort {
    #[inline(always)]
    fn add(&mut self, state: State, count: u64) {
        let state = usize::from(state) % MOST_STATES;
        self.counts[state] += count;
        self.occupied |= u64::from(count != 0) << state;
    }
}

pub(super) struct Cohorts {
    /// The first `len` are in use. The rest are empty, and kept for their allocations.
    cohorts: Vec<Cohort>,
    len: usize,
    /// The states in which there is any node.
    occupied: u64,
    in_transit: [u64; MOST_STATES],
    /// While states are dealt back, how many nodes each class has without one, and has just got.
    hands: Vec<(u64, u64)>,
}

impl Cohorts {
    pub fn new() -> Self {
        Cohorts { cohorts: Vec::new(), len: 0, occupied: 0, in_transit: [0; _], hands: Vec::new() }
    }

    pub fn enter(&mut self, census: &Census, layout: &Layout, entrance: &Entrance) {
        let mut cohort_of = [None::<u8>; MOST_STATES];
        self.occupied = 0;
        for (class, (row, count)) in census.classes().enumerate() {
            let digit = |&(register, weight)| layout.field(register).get(row) as usize * weight;
            let state = entrance.states[entrance.digits.iter().map(digit).sum::<usize>()];
            let index = *cohort_of[usize::from(state)].get_or_insert_with(|| {
                if self.len == self.cohorts.len() {
                    self.cohorts.push(Cohort { occupied: 0, counts: [0; _], classes: Vec::new() });
                }
                self.len += 1;
                self.len as u8 - 1
            });
            let cohort = &mut self.cohorts[usize::from(index)];
            cohort.add(state, count);
            cohort.classes.push(class);
            self.occupied |= 1 << state;
        }
    }

    #[inline(always)]
    pub fn any(&self, states: u64) -> bool {
        self.occupied & states != 0
    }

    /// Each occupied state of each cohort, with its count.
    pub fn states(&self) -> impl Iterator<Item = (usize, u64)> {
        let cohorts = self.cohorts[..self.len].iter();
        cohorts.flat_map(|it| Ones(it.occupied).map(|state| (state, it.counts[state])))
    }

    #[inline(always)]
    pub fn advance(&mut self, moves: &Moves, chance: Chance, random: &mut Random) {
        if !self.any(moves.moving) {
            return;
        }
        self.occupied = 0;
        for cohort in &mut self.cohorts[..self.len] {
            let moving = cohort.occupied & moves.moving;
            cohort.occupied &= !moving;
            for state in Ones(moving) {
                self.in_transit[state] = std::mem::take(&mut cohort.counts[state]);
            }
            for state in Ones(moving & !moves.tossing) {
                cohort.add(moves.to[state], self.in_transit[state]);
            }
            for state in Ones(moving & moves.tossing) {
                let heads = binomial(random, self.in_transit[state], chance);
                cohort.add(moves.on_heads[state], heads);
                cohort.add(moves.to[state], self.in_transit[state] - heads);
            }
            self.occupied |= cohort.occupied;
        }
    }

    pub fn leave(&mut self, census: &mut Census, departure: &Departure, random: &mut Random) {
        for cohort in &mut self.cohorts[..std::mem::take(&mut self.len)] {
            let (mut results, mut totals, mut nodes) = (0, [0; MOST_STATES], 0);
            for state in Ones(std::mem::take(&mut cohort.occupied)) {
                let count = std::mem::take(&mut cohort.counts[state]);
                results |= 1 << departure.result_of[state];
                totals[usize::from(departure.result_of[state])] += count;
                nodes += count;
            }
            let store = |row: &mut [u64], result: usize| {
                let values = departure.fields.iter().zip(&departure.results[result]);
                values.for_each(|(field, &value)| field.set(row, value));
            };
            // The commonest result needs no draw: it goes to whoever is left.
            let commonest = Ones(results).max_by_key(|&it| totals[it]).expect("no cohort is empty");
            self.hands.clear();
            for &class in &cohort.classes {
                store(census.row_mut(class), commonest);
                self.hands.push((census.counts[class], 0));
            }
            for result in Ones(results & !(1 << commonest)) {
                deal(&mut self.hands, nodes, totals[result], random);
                nodes -= totals[result];
                for (&class, (_, dealt)) in cohort.classes.iter().zip(&mut self.hands) {
                    if *dealt > 0 {
                        store(census.split(class, std::mem::take(dealt)), result);
                    }
                }
            }
            cohort.classes.clear();
        }
    }
}

/// Picks `count` of the `nodes` that wait in the hands, each as likely as any other.
fn deal(hands: &mut [(u64, u64)], mut nodes: u64, mut count: u64, random: &mut Random) {
    if count <= MOST_SINGLE_DRAWS {
        for drawn in 0..count {
            let mut rank = below(random, nodes - drawn);
            for (waiting, dealt) in hands.iter_mut() {
                if rank < *waiting {
                    (*waiting, *dealt) = (*waiting - 1, *dealt + 1);
                    break;
                }
                rank -= *waiting;
            }
        }
        return;
    }
    for (waiting, dealt) in hands {
        *dealt = hypergeometric(random, nodes, *waiting, count);
        (nodes, count) = (nodes - *waiting, count - *dealt);
        *waiting -= *dealt;
    }
}

impl Departure {
    pub fn new(automaton: &Automaton, layout: &Layout, live: &FixedBitSet) -> Self {
        let registers = || automaton.registers.iter().filter(|it| live.contains(it.index()));
        let (mut results, mut result_of) = (Vec::new(), [0; MOST_STATES]);
        for (state, result) in result_of.iter_mut().enumerate().take(automaton.states.len()) {
            let values: Vec<_> = registers().filter_map(|&it| automaton.value(state, it)).collect();
            *result = results.iter().position(|known| *known == values).unwrap_or_else(|| {
                results.push(values);
                results.len() - 1
            }) as State;
        }
        Departure { fields: registers().map(|&it| layout.field(it)).collect(), results, result_of }
    }
}
