//! Damages a sample of each format in thousands of seeded ways, and reads the result.

#[path = "import/invariants.rs"]
mod invariants;
#[path = "import/samples.rs"]
mod samples;

use beepc_grammar::import::Format;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use self::samples::sample;

const CASES: u32 = 2_000;

/// Syntax of every format, and characters that editors put in.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\n", "\r", "\t", " ", "\u{a0}", "\u{feff}", "’", "→", "é", "𝟙", "□", "\\", "'", "\"", "#", ";",
    "//", ",", ":", "_", "*", "~", "!", "&", "-", "->", "=", "<", ">", "/>", "(", ")", "[", "]", "{",
    "}", "|", "0", "99999999999999999999", "---", "accept", "halt", "else", "&#10;", "<<: ", "&a ",
];

#[derive(Clone, Debug)]
enum Edit {
    Insert(Index, &'static str),
    Delete(Index, usize),
    Copy { from: Index, length: usize, to: Index },
    SetByte(Index, u8),
    Truncate(Index),
}

impl Edit {
    fn any() -> impl Strategy<Value = Edit> {
        let place = any::<Index>;
        prop_oneof![
            6 => (place(), select(PIECES)).prop_map(|(at, piece)| Edit::Insert(at, piece)),
            4 => (place(), 1..8usize).prop_map(|(at, length)| Edit::Delete(at, length)),
            3 => (place(), 1..60usize, place())
                .prop_map(|(from, length, to)| Edit::Copy { from, length, to }),
            2 => (place(), any::<u8>()).prop_map(|(at, byte)| Edit::SetByte(at, byte)),
            1 => place().prop_map(Edit::Truncate),
        ]
    }

    fn apply(&self, bytes: &mut Vec<u8>) {
        let size = bytes.len();
        let run = |at: &Index, length: usize| {
            let start = at.index(size + 1);
            start..size.min(start + length)
        };
        let (replaced, replacement) = match self {
            Edit::Insert(at, piece) => (run(at, 0), piece.as_bytes().to_vec()),
            Edit::Delete(at, length) => (run(at, *length), Vec::new()),
            Edit::Copy { from, length, to } => (run(to, 0), bytes[run(from, *length)].to_vec()),
            Edit::SetByte(at, byte) => (run(at, 1), vec![*byte]),
            Edit::Truncate(at) => (run(at, size), Vec::new()),
        };
        bytes.splice(replaced, replacement);
    }
}

fn survives_mutation(format: Format) {
    assert!(invariants::parses(sample(format), format), "the sample itself is refused");
    let config = Config {
        cases: CASES,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let mutants = prop::collection::vec(Edit::any(), 1..4).prop_map(|edits| {
        let mut bytes = sample(format).as_bytes().to_vec();
        edits.iter().for_each(|edit| edit.apply(&mut bytes));
        bytes
    });
    let result = TestRunner::new(config).run(&mutants, |bytes| {
        if let Some(text) = invariants::decodes(&bytes) {
            invariants::detects(&text);
            invariants::parses(&text, format);
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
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
