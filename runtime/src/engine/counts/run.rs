//! The interpreter of the counts engine.

use multiversion::multiversion;

use super::Program;
use super::census::{Census, Field};
use super::code::{LiveMask, Op, value};
use super::cohorts::Cohorts;
use super::draw::{Random, binomial};
use crate::engine::control::{Progress, branch};
use crate::engine::evaluate::Known;
use crate::engine::{Column, Elections, Network, Round};
use crate::protocol::{Register, Value};

/// Classes are merged before coins split them, and otherwise after this many assignments.
const SETS_BETWEEN_MERGES: u32 = 256;

pub(super) struct Run<'a> {
    program: &'a Program<'a>,
    /// Inside a region, it is out of date in the region's registers.
    census: Census,
    sets_since_merge: u32,
    region: Option<usize>,
    cohorts: Cohorts,
    shared: Vec<Value>,
    random: Random,
    elections: Elections,
    progress: Progress,
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn play_with_best_instructions(run: &mut Run, rounds: u64) {
    run.play(rounds);
}

impl<'a> Run<'a> {
    pub fn new(program: &'a Program<'a>, random: Random, elections: Elections) -> Self {
        let mut run = Run {
            program,
            census: program.census.clone(),
            sets_since_merge: 0,
            region: None,
            cohorts: Cohorts::new(),
            shared: vec![0; program.protocol.shared.len()],
            random,
            elections,
            progress: Progress::default(),
        };
        play_with_best_instructions(&mut run, 0);
        run
    }

    /// Plays at most this many more rounds, and stops just before the next.
    #[inline(always)]
    fn play(&mut self, rounds: u64) {
        let (code, layout) = (&self.program.code.ops[..], &self.program.layout);
        let tables = &self.program.protocol.tables[..];
        let (mut at, mut left) = (self.progress.at, rounds);
        self.progress.at = loop {
            at = match code[at] {
                Op::Control(ref control) => control.execute(at, &mut self.shared, tables),
                Op::Set { target, value: expr, max, ref when } => {
                    let known = Known { shared: &self.shared, tables };
                    for class in 0..self.census.len() {
                        let row = self.census.row_mut(class);
                        if when.holds(row, layout, known) {
                            target.set(row, value(expr, row, layout, known).min(max));
                        }
                    }
                    self.sets_since_merge += 1;
                    at + 1
                }
                Op::Toss { flag, ref among, chance, live } => {
                    self.merge(live);
                    let known = Known { shared: &self.shared, tables };
                    for class in 0..self.census.len() {
                        let tosses = among.holds(self.census.row(class), layout, known);
                        flag.set(self.census.row_mut(class), 0);
                        if tosses
                            && let heads @ 1.. =
                                binomial(&mut self.random, self.census.counts[class], chance)
                        {
                            flag.set(self.census.split(class, heads), 1);
                        }
                    }
                    at + 1
                }
                Op::ExpectOne { flag } => {
                    self.expect_one(flag);
                    at + 1
                }
                Op::Round { ref beep, heard, silent, live, .. } => {
                    if left == 0 {
                        break at;
                    }
                    left -= 1;
                    if self.sets_since_merge >= SETS_BETWEEN_MERGES {
                        self.merge(live);
                    }
                    let known = Known { shared: &self.shared, tables };
                    let anyone =
                        self.census.classes().any(|(row, _)| beep.holds(row, layout, known));
                    branch(anyone, heard, silent)
                }
                Op::Enter { region, ref entrance, live } => {
                    self.merge(live);
                    self.cohorts.enter(&self.census, layout, entrance);
                    self.region = Some(region);
                    at + 1
                }
                Op::Advance { ref moves, chance } => {
                    self.cohorts.advance(moves, chance, &mut self.random);
                    at + 1
                }
                Op::Listen { beeping, minds, heard, silent, .. } => {
                    if left == 0 {
                        break at;
                    }
                    left -= 1;
                    branch(self.cohorts.any(minds) && self.cohorts.any(beeping), heard, silent)
                }
                Op::Leave(ref departure) => {
                    self.cohorts.leave(&mut self.census, departure, &mut self.random);
                    self.region = None;
                    at + 1
                }
                Op::FinishOr { next } if self.is_anyone_running() => next as usize,
                Op::FinishUnless { running, next } if self.cohorts.any(running) => next as usize,
                Op::FinishOr { .. } | Op::FinishUnless { .. } | Op::Finish => {
                    self.progress.is_finished = true;
                    break at;
                }
            };
        };
        self.progress.rounds += rounds - left;
    }

    fn merge(&mut self, live: LiveMask) {
        self.census.merge(&self.program.code.masks[live..][..self.program.layout.words]);
        self.sets_since_merge = 0;
    }

    fn is_anyone_running(&self) -> bool {
        let output = self.program.layout.field(Register::OUTPUT);
        self.census.classes().any(|(row, _)| output.get(row) == 0)
    }

    fn expect_one(&mut self, flag: Field) {
        let winners = self.census.classes().map(|(row, count)| count * u64::from(flag.get(row)));
        match (winners.sum(), self.elections) {
            (0 | 1, _) => {}
            (winners, Elections::Real) => self.progress.count_fault(winners),
            (_, Elections::Faultless) => {
                let first = self.census.classes().position(|(row, _)| flag.get(row) != 0);
                (0..self.census.len()).for_each(|class| flag.set(self.census.row_mut(class), 0));
                flag.set(self.census.split(first.expect("there are winners"), 1), 1);
            }
        }
    }
}

impl Network for Run<'_> {
    fn run_until(&mut self, rounds: u64) {
        play_with_best_instructions(self, rounds.saturating_sub(self.progress.rounds));
    }

    fn step(&mut self) -> Option<Round> {
        let Program { protocol, code, layout, .. } = self.program;
        let (site, beepers) = match code.ops[self.progress.at] {
            Op::Round { ref beep, site, .. } => {
                let known = Known { shared: &self.shared, tables: &protocol.tables };
                let classes =
                    self.census.classes().filter(|(row, _)| beep.holds(row, layout, known));
                (site, classes.map(|(_, count)| count).sum())
            }
            Op::Listen { beeping, site, .. } => {
                let states = self.cohorts.states().filter(|(state, _)| beeping >> state & 1 == 1);
                (site, states.map(|(_, count)| count).sum())
            }
            _ => return None,
        };
        play_with_best_instructions(self, 1);
        Some(Round { site, beepers, first_nodes: None })
    }

    fn rounds(&self) -> u64 {
        self.progress.rounds
    }

    fn is_finished(&self) -> bool {
        self.progress.is_finished
    }

    fn faults(&self) -> u64 {
        self.progress.faults
    }

    fn winners_at_fault(&self) -> u64 {
        self.progress.winners_at_fault
    }

    fn column(&self, register: Register) -> Column {
        let in_region = self.region.and_then(|region| {
            let automaton = &self.program.code.regions[region];
            let value = |(state, count)| Some((automaton.value(state, register)?, count));
            self.cohorts.states().map(value).collect()
        });
        let mut column: Column = in_region.unwrap_or_else(|| {
            let field = self.program.layout.field(register);
            self.census.classes().map(|(row, count)| (field.get(row), count)).collect()
        });
        column.sort_unstable();
        column.dedup_by(|next, run| {
            run.1 += if next.0 == run.0 { next.1 } else { 0 };
            next.0 == run.0
        });
        column
    }
}
