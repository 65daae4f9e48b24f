//! Times each engine on compiled programs, for whoever changes one: `cargo bench --bench engines`.

use std::time::Duration;

use beepc_compiler::inputs;
use beepc_compiler::options::{Election, Options};
use beepc_compiler::program::Program;
use beepc_compiler::source::{Overrides, Source};
use beepc_grammar::import::Format;
use beepc_runtime::engine::{Elections, Engine, MAX_NODES, Simulator};
use beepc_runtime::protocol::Start;
use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};

/// Each engine, a size of network, and the rounds that it plays there in a few milliseconds.
const NETWORKS: [(Engine, u64, u64); 8] = [
    (Engine::Nodes, 64, 5_000),
    (Engine::Nodes, 1024, 500),
    (Engine::Bits, 64, 200_000),
    (Engine::Bits, 1024, 200_000),
    (Engine::Bits, 65_536, 20_000),
    (Engine::Counts, 1024, 100_000),
    (Engine::Counts, 65_536, 100_000),
    (Engine::Counts, MAX_NODES, 100_000),
];

fn compile(text: &str, format: Format, options: Options) -> Program {
    let (source, _) = Source::load(text, format, Overrides::default()).expect("it has no errors");
    source.compile(&options).expect("it compiles").0.program
}

/// Gives every node a unit of the program's input, x.
fn start(program: &Program, nodes: u64) -> Start {
    let values = inputs::bind(program.declared_inputs(), &[("x".into(), nodes.into())]);
    program.start(nodes, &values.expect("x is its input")).expect("x fits")
}

fn time_rounds(criterion: &mut Criterion, name: &str, program: &Program) {
    let mut group = criterion.benchmark_group(name);
    for (engine, nodes, rounds) in NETWORKS {
        let simulator = Simulator::new(&program.protocol, &start(program, nodes), engine)
            .expect("the engine holds the network");
        group.throughput(Throughput::Elements(rounds));
        group.bench_function(BenchmarkId::new(engine.name(), nodes), |bencher| {
            bencher.iter(|| {
                let mut network = simulator.start(1, Elections::Real);
                network.run_until(rounds);
                assert_eq!(network.rounds(), rounds, "the run is long enough");
            })
        });
    }
}

fn counter_machine(criterion: &mut Criterion) {
    let options = Options { optimize: false, ..Options::default() };
    let program = compile(include_str!("programs/triangle.cm"), Format::Cm, options);
    time_rounds(criterion, "counter machine", &program);
}

/// Lean elections are short, so more of the time goes to the operations between them.
fn turing_machine(criterion: &mut Criterion) {
    let options = Options { election: Election::Lean, ..Options::default() };
    let program = compile(include_str!("../examples/power-of-two.tm"), Format::Tm, options);
    time_rounds(criterion, "Turing machine", &program);

    let (mut group, start) = (criterion.benchmark_group("preparing"), start(&program, 1024));
    for engine in [Engine::Bits, Engine::Counts] {
        group.bench_function(engine.name(), |bencher| {
            bencher.iter(|| Simulator::new(&program.protocol, &start, engine))
        });
    }
}

criterion_group! {
    name = engines;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2));
    targets = counter_machine, turing_machine
}
criterion_main!(engines);
