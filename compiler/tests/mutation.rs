//! Damages programs in seeded ways, and takes what still parses through the compiler.

#[path = "mutation/compiling.rs"]
mod compiling;
#[allow(dead_code)]
#[path = "../../grammar/tests/import/invariants.rs"]
mod invariants;
#[path = "../../grammar/tests/import/mutants.rs"]
mod mutants;
#[path = "../../grammar/tests/import/samples.rs"]
mod samples;

use std::cell::Cell;

use beepc_grammar::import::Format;

use self::samples::sample;

const CASES: u32 = 400;

fn survives_mutation(format: Format, texts: &[&str]) {
    for text in texts {
        assert!(compiling::compiles(text, format), "the sample itself is refused:\n{text}");
        let compiled = Cell::new(0);
        mutants::check_mutants(text, CASES, |bytes| {
            let text = invariants::decodes(bytes);
            if text.is_some_and(|text| compiling::compiles(&text, format)) {
                compiled.update(|count| count + 1);
            }
        });
        assert!(compiled.get() >= CASES / 50, "too few mutants get through:\n{text}");
    }
}

#[test]
fn counter_machines() {
    survives_mutation(Format::Cm, &[sample(Format::Cm), include_str!("../../examples/prime.cm")]);
}

#[test]
fn turing_machines() {
    let texts = [sample(Format::Tm), include_str!("../../examples/power-of-two.tm")];
    survives_mutation(Format::Tm, &texts);
}

#[test]
fn protocols() {
    let texts = [
        sample(Format::Beep),
        include_str!("../../examples/roll-call.beep"),
        include_str!("../../examples/size-estimate.beep"),
    ];
    survives_mutation(Format::Beep, &texts);
}

#[test]
fn imported_machines() {
    for format in Format::ALL.into_iter().filter(|format| format.is_imported()) {
        survives_mutation(format, &[sample(format)]);
    }
}
