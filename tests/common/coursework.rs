//! Large Turing machines, with the tape that each must leave.

use std::fmt::Write;

const SYMBOLS: &[u8; 15] = b"_abcdefghijklmn";
const CELLS: usize = 30;

pub struct Coursework {
    /// In Morphett's format, with its word.
    pub text: String,
    pub tape: String,
}

/// A machine with a rule for each of its states and 15 symbols. It sweeps to and fro over 30 cells,
/// rewriting them, and halts after exactly `steps`.
///
/// The rules are made up along the run, which is simulated here, and the rest are filled in.
pub fn machine(states: usize, steps: usize) -> Coursework {
    let mut seed = 1u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % bound
    };
    let mut tape: Vec<usize> = (0..CELLS).map(|_| 1 + below(SYMBOLS.len() - 1)).collect();
    let spell = |tape: &[usize]| tape.iter().map(|&it| char::from(SYMBOLS[it])).collect::<String>();
    let mut text = format!("; $INITIAL_TAPE: {}\n", spell(&tape));
    let mut rule = |state, read, write, is_right, next: String| {
        let (read, write) = (spell(&[read]), spell(&[write]));
        let direction = if is_right { 'r' } else { 'l' };
        writeln!(text, "{state} {read} {write} {direction} {next}").unwrap();
    };

    let mut is_taken = vec![[false; SYMBOLS.len()]; states];
    let (mut state, mut head) = (0, 0);
    for step in 0..steps {
        let (read, write) = (tape[head], 1 + below(SYMBOLS.len() - 1));
        let is_right = (step / (CELLS - 1)).is_multiple_of(2);
        (is_taken[state][read], tape[head]) = (true, write);
        head = if is_right { head + 1 } else { head - 1 };
        let first = below(states);
        let next = (first..states).chain(0..first).find(|&next| !is_taken[next][tape[head]]);
        let next = next.expect("there are too many steps for so few states");
        let name = if step + 1 == steps { "halt".into() } else { next.to_string() };
        rule(state, read, write, is_right, name);
        state = next;
    }
    for (state, is_taken) in is_taken.iter().enumerate() {
        for read in (0..SYMBOLS.len()).filter(|&read| !is_taken[read]) {
            // The rules for the blank make every state reachable.
            let next = if read == 0 { (state + 1) % states } else { below(states) };
            rule(state, read, below(SYMBOLS.len()), below(2) == 0, next.to_string());
        }
    }
    Coursework { text, tape: spell(&tape) }
}
