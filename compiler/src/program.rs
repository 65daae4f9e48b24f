//! A protocol together with its meaning: what goes into the nodes, what is read out of them, and
//! which results are right.

use beepc_grammar::beep::Promise;
use beepc_grammar::common::{Capacity, TapeLayout};
use beepc_grammar::diagnostic::Diagnostic;
use beepc_runtime::engine::{Elections, Engine, Simulator};
use beepc_runtime::protocol::{Claim, Ending, Operator, Protocol, Register, Start};

use crate::inputs::{self, Input, limb_base};
use crate::node::Condition;
use crate::tape::{self, Tape};

#[derive(Clone, Debug)]
pub struct Program {
    pub protocol: Protocol,
    pub inputs: Vec<Quantity>,
    pub readout: Readout,
    pub promise: Option<Promise>,
    /// Every top-level register, by name.
    pub globals: Vec<(String, Register)>,
    pub(crate) correct: Correct,
}

/// A number that the nodes hold between them, as one or more limbs, the lowest first.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub name: String,
    pub limbs: Vec<Register>,
}

/// What a result holds besides the outputs.
#[derive(Clone, Debug)]
pub enum Readout {
    Nothing,
    Counters(Vec<Quantity>),
    Tapes(Vec<TapeLayout<Register>>),
}

#[derive(Clone, Debug)]
pub(crate) enum Correct {
    Unstated,
    When(Condition),
    AsFaultless,
}

/// An ending, in the program's own terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The output of all nodes, or `mixed`, or `limit` if some node has none.
    pub outcome: String,
    /// The outputs that some node gave, with how many did.
    pub outputs: Vec<(String, u64)>,
    pub counters: Option<Vec<(String, u128)>>,
    /// The first work tape, without the blanks at its ends.
    pub tape: Option<String>,
}

impl Reading {
    /// An undecided run may have stopped in the middle of a move, so its tape means nothing.
    pub fn is_decided(&self) -> bool {
        !matches!(self.outcome.as_str(), "overflow" | "limit")
    }
}

impl Program {
    pub fn declared_inputs(&self) -> Vec<(String, Capacity)> {
        let max = |input: &Quantity| Capacity {
            factor: self.protocol.register(input.limbs[0]).max,
            degree: input.limbs.len() as u32,
        };
        self.inputs.iter().map(|input| (input.name.clone(), max(input))).collect()
    }

    /// Lays the inputs and the word out in this many nodes.
    pub fn start(&self, nodes: u64, values: &[Input]) -> Result<Start, Vec<Diagnostic>> {
        inputs::check_room(values, nodes)?;
        let mut totals = Vec::new();
        for (input, given) in self.inputs.iter().zip(values) {
            let mut rest = given.value;
            for &limb in &input.limbs {
                let base = self.base(limb, nodes);
                totals.push((limb, rest % base));
                rest /= base;
            }
        }
        totals.extend(self.word(nodes).map_err(|error| vec![error])?);
        Ok(Start { nodes, totals })
    }

    /// The word as counter values, unless it is too long for this many nodes.
    pub fn word(&self, nodes: u64) -> Result<Vec<(Register, u128)>, Diagnostic> {
        match &self.readout {
            Readout::Tapes(tapes) if let Some(first) = tapes.first() => {
                tape::lay_out(first, self.base(first.head, nodes) - 1)
            }
            _ => Ok(Vec::new()),
        }
    }

    /// The proved bound on the error at this n.
    pub fn error_bound(&self, nodes: u64) -> Option<f64> {
        crate::budget::promised_error(self.promise.as_ref()?, nodes)
    }

    pub fn read(&self, nodes: u64, ending: &Ending) -> Reading {
        let named = self.protocol.outputs.iter().cloned().zip(ending.outputs.iter().copied());
        let outputs: Vec<(String, u64)> = named.filter(|(_, count)| *count > 0).collect();
        let outcome = match &outputs[..] {
            _ if ending.outputs.iter().sum::<u64>() < nodes => "limit",
            [(only, _)] => only,
            _ => "mixed",
        };
        let total = |register: Register| ending.totals[self.reported_index(register)];
        let value = |counter: &Quantity| (counter.name.clone(), self.value(counter, nodes, total));
        let (counters, tape) = match &self.readout {
            Readout::Nothing => (None, None),
            Readout::Counters(counters) => (Some(counters.iter().map(value).collect()), None),
            Readout::Tapes(_) => {
                (None, Some(self.tapes(total).next().map(|it| it.content()).unwrap_or_default()))
            }
        };
        Reading { outcome: outcome.to_owned(), outputs, counters, tape }
    }

    /// A quantity's value, given each register's sum over the nodes.
    pub fn value(&self, quantity: &Quantity, nodes: u64, total: impl Fn(Register) -> u128) -> u128 {
        quantity.limbs.iter().rev().fold(0, |high: u128, &limb| {
            high.saturating_mul(self.base(limb, nodes)).saturating_add(total(limb))
        })
    }

    /// The work tapes, given each register's sum over the nodes.
    pub fn tapes(&self, total: impl Fn(Register) -> u128) -> impl Iterator<Item = Tape> {
        let layouts = match &self.readout {
            Readout::Tapes(layouts) => &layouts[..],
            _ => &[],
        };
        layouts.iter().map(move |layout| tape::read(layout, |&register| total(register)))
    }

    /// Finds out what a right result is. For a machine that takes one run with faultless
    /// elections, of at most `max_rounds`.
    pub fn judge(&self, start: &Start, values: &[Input], max_rounds: u64) -> Judge<'_> {
        let standard = match &self.correct {
            Correct::Unstated => Standard::Unstated,
            Correct::When(condition) => Standard::Claim(condition.claim(start.nodes, values)),
            Correct::AsFaultless => {
                let engine = Engine::fastest(&self.protocol, start.nodes);
                let simulator = Simulator::new(&self.protocol, start, engine);
                let simulator = simulator.expect("the fastest engine holds the network");
                let mut network = simulator.start(0, Elections::Faultless);
                network.run_until(max_rounds);
                let ending = Ending::read(&self.protocol, &*network);
                match network.is_finished() {
                    true => Standard::Faultless { ending, rounds: network.rounds() },
                    false => Standard::Unfinished,
                }
            }
        };
        Judge { program: self, nodes: start.nodes, standard }
    }

    fn base(&self, limb: Register, nodes: u64) -> u128 {
        limb_base(self.protocol.register(limb).max, nodes)
    }

    fn reported_index(&self, register: Register) -> usize {
        self.protocol
            .reported
            .binary_search(&register)
            .expect("the result's registers are reported")
    }
}

/// Tells right endings from wrong ones, for one network and its inputs.
pub struct Judge<'p> {
    program: &'p Program,
    nodes: u64,
    pub standard: Standard,
}

pub enum Standard {
    /// The protocol does not say what is right, so any finished run is.
    Unstated,
    Claim(Claim),
    /// The result of a run with faultless elections, and how long that run was.
    Faultless {
        ending: Ending,
        rounds: u64,
    },
    /// The run with faultless elections did not finish, so no finished run is right.
    Unfinished,
}

impl Judge<'_> {
    /// Whether the ending of a finished run is right.
    pub fn is_correct(&self, ending: &Ending) -> bool {
        match &self.standard {
            Standard::Unstated => true,
            Standard::Claim(claim) => claim.holds(ending),
            Standard::Faultless { ending: right, .. } => {
                let read = |ending| self.program.read(self.nodes, ending);
                ending == right || read(ending) == read(right)
            }
            Standard::Unfinished => false,
        }
    }

    /// The same as a claim. For a Turing machine it is stricter: it asks for the same pages, and
    /// not only for the same tape.
    pub fn claim(&self) -> Claim {
        match &self.standard {
            Standard::Unstated => Claim::Number(1),
            Standard::Claim(claim) => claim.clone(),
            Standard::Faultless { ending, .. } => {
                let counts = ending
                    .outputs
                    .iter()
                    .enumerate()
                    .map(|(it, &count)| (Claim::Count(it), count.into()));
                let totals =
                    ending.totals.iter().enumerate().map(|(it, &total)| (Claim::Total(it), total));
                let equal = |(it, value)| Claim::binary(Operator::Equal, it, Claim::Number(value));
                let all = counts.chain(totals).map(equal);
                all.reduce(|a, b| Claim::binary(Operator::And, a, b)).unwrap_or(Claim::Number(1))
            }
            Standard::Unfinished => Claim::Number(0),
        }
    }
}
