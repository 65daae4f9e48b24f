use std::collections::BTreeMap;

use beepc_compiler::inputs;
use beepc_runtime::engine::{Elections, Engine, MAX_NODES, Simulator};
use beepc_runtime::protocol::Ending;

use super::{Error, Protocol};

/// Simulated nodes, with their inputs.
#[derive(Clone, Debug)]
#[must_use]
pub struct Network<'p> {
    protocol: &'p Protocol,
    nodes: u64,
    inputs: Vec<(String, u128)>,
    max_rounds: u64,
}

/// What the nodes hold at the end of a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The output of all nodes, such as `accept` or `overflow`; `mixed` if they differ; or `limit`.
    pub outcome: String,
    /// How many nodes gave each output.
    pub outputs: BTreeMap<String, u64>,
    /// The final values of a counter machine's counters.
    pub counters: BTreeMap<String, u128>,
    /// A Turing machine's first work tape, with `_` for a blank, if it reached a decision.
    pub tape: Option<String>,
    /// How many rounds were played.
    pub rounds: u64,
    /// The proved bound on the chance of a wrong result at this n, if there is one.
    pub error_bound: Option<f64>,
}

impl<'p> Network<'p> {
    pub(super) fn new(protocol: &'p Protocol, nodes: u64) -> Self {
        Network { protocol, nodes, inputs: Vec::new(), max_rounds: 10_000_000_000 }
    }

    /// Spreads an input over the nodes, in place of any earlier value.
    pub fn input(mut self, name: &str, value: u128) -> Self {
        self.inputs.retain(|(known, _)| known != name);
        self.inputs.push((name.into(), value));
        self
    }

    /// Ends a run with `limit` after this many rounds, rather than 10¹⁰.
    pub fn max_rounds(self, max_rounds: u64) -> Self {
        Network { max_rounds, ..self }
    }

    /// Plays the run that `beepc run --seed` plays.
    pub fn run(&self, seed: u64) -> Result<Run, Error> {
        let (program, nodes) = (&self.protocol.0.program, self.nodes);
        if !(1..=MAX_NODES).contains(&nodes) {
            return Err(Error::new(format!("a network has from 1 to {MAX_NODES} nodes")));
        }
        let start = inputs::bind(program.declared_inputs(), &self.inputs)
            .and_then(|inputs| program.start(nodes, &inputs));
        let start = start.map_err(|faults| {
            Error::new(faults.into_iter().map(|it| it.message).collect::<Vec<_>>().join("\n"))
        })?;
        let simulator =
            Simulator::new(&program.protocol, &start, Engine::fastest(&program.protocol, nodes));
        let simulator = simulator.map_err(|refusal| Error::new(refusal.to_string()))?;
        let mut network = simulator.start(seed, Elections::Real);
        network.run_until(self.max_rounds);
        let reading = program.read(nodes, &Ending::read(&program.protocol, &*network));
        let is_decided = reading.is_decided();
        Ok(Run {
            outcome: reading.outcome,
            outputs: reading.outputs.into_iter().collect(),
            counters: reading.counters.into_iter().flatten().collect(),
            tape: reading.tape.filter(|_| is_decided),
            rounds: network.rounds(),
            error_bound: program.error_bound(nodes),
        })
    }
}
