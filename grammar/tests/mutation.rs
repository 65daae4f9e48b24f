//! Damages a sample of each format in thousands of seeded ways, and reads the result.

#[path = "import/invariants.rs"]
mod invariants;
#[path = "import/mutants.rs"]
mod mutants;
#[path = "import/samples.rs"]
mod samples;

use beepc_grammar::import::Format;

use self::samples::sample;

const CASES: u32 = 3_000;

fn survives_mutation(format: Format) {
    assert!(invariants::parses(sample(format), format), "the sample itself is refused");
    mutants::check_mutants(sample(format), CASES, |bytes| {
        if let Some(text) = invariants::decodes(bytes) {
            invariants::detects(&text);
            invariants::parses(&text, format);
        }
    });
}

macro_rules! mutation_tests {
    ($($name:ident: $format:ident),*) => {$(
        #[test]
        fn $name() {
            survives_mutation(Format::$format);
        }
    )*};
}

mutation_tests!(
    cm: Cm, tm: Tm, beep: Beep, jflap: Jflap, tmio: Tmio, morphett: Morphett, tmsim: Tmsim, bb: Bb
);
