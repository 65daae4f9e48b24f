//! The interpreter of the bits engine.

use multiversion::multiversion;

use super::Program;
use super::code::{Call, Field, Gate, Op, Plane, Term};
use super::planes::Storage;
use super::tile::Tile;
use crate::engine::control::{Progress, branch};
use crate::engine::evaluate::Known;
use crate::engine::{Column, Elections, Network, Round};
use crate::protocol::{Register, Value};

pub(super) struct Run<'a, T: Tile, const MANY: bool> {
    program: &'a Program<'a>,
    storage: Storage<T, MANY>,
    shared: Vec<Value>,
    generator: T::Generator,
    elections: Elections,
    progress: Progress,
}

#[multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512dq+avx512bw+bmi1+bmi2+popcnt",
    "x86_64+avx2+bmi1+bmi2+popcnt",
))]
fn play_with_best_instructions<T: Tile, const MANY: bool>(run: &mut Run<T, MANY>, rounds: u64) {
    run.play(rounds);
}

impl<'a, T: Tile, const MANY: bool> Run<'a, T, MANY> {
    pub fn new(program: &'a Program<'a>, seed: u64, elections: Elections) -> Self {
        let mut storage = Storage::new(program.code.planes, program.nodes);
        for (plane, nodes) in &program.filled {
            storage.planes().fill(*plane, nodes.clone());
        }
        let mut run = Run {
            program,
            storage,
            shared: vec![0; program.protocol.shared.len()],
            generator: T::generator(seed),
            elections,
            progress: Progress::default(),
        };
        play_with_best_instructions(&mut run, 0);
        run
    }

    /// Plays at most this many more rounds, and stops just before the next.
    #[inline(always)]
    fn play(&mut self, rounds: u64) {
        let (code, fields) = (&self.program.code.ops[..], &self.program.code.fields[..]);
        let (shared, tables) = (&mut self.shared[..], &self.program.protocol.tables[..]);
        let (mut planes, generator) = (self.storage.planes(), &mut self.generator);
        let (mut at, mut left, mut was_heard) = (self.progress.at, rounds, false);

        // Counts the round of the instruction at this address, or pauses there.
        macro_rules! play_round {
            ($run:lifetime, $address:expr) => {
                if left == 0 {
                    break $run $address;
                }
                left -= 1;
            };
        }
        self.progress.at = 'run: loop {
            at = match code[at] {
                Op::Control(ref control) => control.execute(at, shared, tables),
                Op::Gate(gate) => {
                    planes.gate(gate);
                    at + 1
                }
                Op::Spread { target, value } => {
                    let value = Known { shared, tables }.value(value);
                    for (bit, plane) in target.planes().enumerate() {
                        let nodes = if value >> bit & 1 == 1 { Term::ALL } else { Term::NONE };
                        planes.gate(Gate::assign(plane, nodes));
                    }
                    at + 1
                }
                Op::Each { target, among, value, max } => {
                    let known = Known { shared, tables };
                    planes.for_each(
                        among,
                        #[inline(always)]
                        |planes, node| {
                            let read =
                                |register: Register| planes.read(fields[register.index()], node);
                            let value = known.value_in(value, &read);
                            planes.write(target, node, value.min(max));
                        },
                    );
                    at + 1
                }
                Op::Toss { flag, among, chance } => {
                    planes.toss(flag, among, chance, generator);
                    at + 1
                }
                Op::ExpectOne { flag } => {
                    match (planes.count(Term::of(flag)), self.elections) {
                        (0 | 1, _) => {}
                        (winners, Elections::Real) => self.progress.count_fault(winners),
                        (_, Elections::Faultless) => {
                            let (Plane(first), mut keeps) = (flag, 1);
                            planes.for_each(Term::of(flag), |planes, node| {
                                let flag = Field { first, width: 1 };
                                planes.write(flag, node, std::mem::take(&mut keeps));
                            });
                        }
                    }
                    at + 1
                }
                Op::Round { beep, heard, silent, .. } => {
                    play_round!('run, at);
                    branch(planes.any(beep), heard, silent)
                }
                Op::Listen { beep, .. } => {
                    play_round!('run, at);
                    was_heard = planes.any(beep);
                    at + 1
                }
                Op::UpdateIf { heard, update } => {
                    planes.update_if(was_heard == heard, update);
                    at + 1
                }
                Op::FinishOr { running, next } if planes.any(running) => next as usize,
                Op::FinishOr { .. } | Op::Finish => {
                    self.progress.is_finished = true;
                    break at;
                }
                Op::CallRound { call: Call { flag, among }, heard, silent } => {
                    let anyone = planes.toss_fair(flag, among, generator);
                    play_round!('run, at + 1);
                    branch(anyone, heard, silent)
                }
                Op::CallListen { call: Call { flag, among } } => {
                    was_heard = planes.toss_fair(flag, among, generator);
                    play_round!('run, at + 1);
                    at + 2
                }
                Op::CallUpdate { call: Call { flag, among }, update } => {
                    was_heard = planes.toss_fair(flag, among, generator);
                    play_round!('run, at + 1);
                    planes.update_if(was_heard, update);
                    at + 3
                }
                Op::CallLoop { call: Call { flag, among }, update, count_down } => loop {
                    let anyone = planes.toss_fair(flag, among, generator);
                    play_round!('run, at + 1);
                    planes.update_if(anyone, update);
                    let next = count_down.execute(shared);
                    if next != at {
                        break next;
                    }
                },
            };
        };
        self.progress.rounds += rounds - left;
    }
}

impl<T: Tile, const MANY: bool> Network for Run<'_, T, MANY> {
    fn run_until(&mut self, rounds: u64) {
        play_with_best_instructions(self, rounds.saturating_sub(self.progress.rounds));
    }

    fn step(&mut self) -> Option<Round> {
        let (Op::Round { beep, site, .. } | Op::Listen { beep, site }) =
            self.program.code.ops[self.progress.at]
        else {
            return None;
        };
        let planes = self.storage.planes();
        let (beepers, first_nodes) = (planes.count(beep), Some(planes.first_nodes(beep)));
        play_with_best_instructions(self, 1);
        Some(Round { site, beepers, first_nodes })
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
        self.storage.column(self.program.code.fields[register.index()], self.program.nodes)
    }
}
