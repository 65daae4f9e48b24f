//! Syntax that more than one language has.

use std::fmt;

use crate::diagnostic::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    pub fn new(text: impl Into<String>, span: Span) -> Name {
        Name { text: text.into(), span }
    }

    pub fn generated(text: impl Into<String>) -> Name {
        Name::new(text, Span::NONE)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// How a machine ends its run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    Accept,
    Reject,
    Halt,
    /// Out of room. A Turing machine's own rules never say this.
    Overflow,
}

impl Verdict {
    pub const ALL: [Verdict; 4] =
        [Verdict::Accept, Verdict::Reject, Verdict::Halt, Verdict::Overflow];

    pub fn name(self) -> &'static str {
        match self {
            Verdict::Accept => "accept",
            Verdict::Reject => "reject",
            Verdict::Halt => "halt",
            Verdict::Overflow => "overflow",
        }
    }
}

/// `max An^k`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Capacity {
    pub factor: u32,
    pub degree: u32,
}

impl Capacity {
    pub const N: Capacity = Capacity::linear(1);

    pub const fn linear(factor: u32) -> Capacity {
        Capacity { factor, degree: 1 }
    }
}

impl fmt::Display for Capacity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.factor != 1 {
            write!(f, "{}", self.factor)?;
        }
        f.write_str("n")?;
        if self.degree != 1 {
            write!(f, "^{}", self.degree)?;
        }
        Ok(())
    }
}

/// The first work tape's starting content, and how `--word` spells another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WordSyntax {
    /// The characters that stand for the blank; there is at least one. A word's `_` is a blank
    /// too, unless it is one of the machine's other symbols.
    pub blanks: Vec<char>,
    /// A character that is not a symbol, but puts the head on the symbol after it.
    pub marker: Option<char>,
    /// The word to use when none is given.
    pub word: String,
}

impl Default for WordSyntax {
    fn default() -> WordSyntax {
        WordSyntax { blanks: vec!['_'], marker: None, word: String::new() }
    }
}

/// `tape "SYMBOLS" head H left L, … right R, …`: which counters hold a Turing machine's tape.
///
/// The blank is symbol 0 and the others count from 1. The head's counter holds the symbol under
/// the head. Each side is a stack of pages, the nearest first; a page holds symbols as the
/// bijective digits `symbol + 1`, the nearest least significant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TapeLayout<Counter = Name> {
    pub symbols: Vec<char>,
    pub words: WordSyntax,
    pub head: Counter,
    pub left: Vec<Counter>,
    pub right: Vec<Counter>,
}

impl<Counter> TapeLayout<Counter> {
    pub fn counters(&self) -> impl Iterator<Item = &Counter> {
        [&self.head].into_iter().chain(&self.left).chain(&self.right)
    }

    pub fn map<Other>(&self, mut convert: impl FnMut(&Counter) -> Other) -> TapeLayout<Other> {
        TapeLayout {
            symbols: self.symbols.clone(),
            words: self.words.clone(),
            head: convert(&self.head),
            left: self.left.iter().map(&mut convert).collect(),
            right: self.right.iter().map(&mut convert).collect(),
        }
    }
}
