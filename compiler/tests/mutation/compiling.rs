//! What holds for any text that parses. The mutation tests and the fuzz targets both check it.

use beepc_compiler::inputs;
use beepc_compiler::options::Options;
use beepc_compiler::pipeline::Compiled;
use beepc_compiler::source::{Overrides, Source};
use beepc_grammar::import::Format;
use beepc_runtime::engine::{Elections, Engine, Simulator};
use beepc_runtime::protocol::Ending;

use super::invariants::check_errors;

const NODES: u64 = 3;
const STEPS: u64 = 200;
const ROUNDS: u64 = 200;

/// Either the errors are fit to show, or the program starts to run on every engine, and its `.beep`
/// compiles too. Says whether it compiled.
pub fn compiles(text: &str, format: Format) -> bool {
    let Some((source, compiled)) = compile(text, format) else { return false };
    let printed = compiled.beep.to_string();
    assert!(compile(&printed, Format::Beep).is_some(), "this does not compile:\n{printed}");

    let program = &compiled.program;
    let given: Vec<_> = program.declared_inputs().into_iter().map(|(name, _)| (name, 1)).collect();
    let _ = source.eval(&given, Some(NODES), STEPS).map_err(|errors| check_errors(&errors, text));
    let inputs = inputs::bind(program.declared_inputs(), &given).expect("each input is given");
    let Ok(start) = program.start(NODES, &inputs) else { return true };
    for engine in Engine::ALL {
        let simulator =
            Simulator::new(&program.protocol, &start, engine).expect("the nodes are few");
        let mut network = simulator.start(1, Elections::Real);
        network.run_until(ROUNDS);
        program.read(NODES, &Ending::read(&program.protocol, &*network));
    }
    true
}

fn compile(text: &str, format: Format) -> Option<(Source, Compiled)> {
    let outcome = Source::load(text, format, Overrides::default()).and_then(|(source, early)| {
        let (compiled, late) = source.compile(&Options::default())?;
        early.chunks(1).chain(late.chunks(1)).for_each(|warning| check_errors(warning, text));
        Ok((source, compiled))
    });
    outcome.map_err(|errors| check_errors(&errors, text)).ok()
}
