use std::fmt;

use beepc_compiler::options::{self, MIN_EPSILON, Options};
use beepc_compiler::pipeline::Compiled;
use beepc_compiler::source::{Overrides, Source};
use beepc_grammar::{import, tm};

use super::{Error, Network};

/// Compiles programs, with the same defaults as the command.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Compiler {
    options: Options,
    word: Option<String>,
    space: Option<String>,
}

/// A leader election, on which a compiled machine's counters run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Election {
    /// Fixed Error and Constant State together. It is the default.
    DoubleSafe,
    /// Its bound does not fall with n, so it proves nothing of a compiled machine.
    FixedError,
    /// Its states do not depend on ε, and its bound falls with n.
    ConstantState,
    /// It has the fewest states, and takes time exponential in n.
    StateOptimal,
    /// It proves the same bound as the default in fewer rounds.
    Lean,
}

/// A compiled program, for networks of any size. It displays as a `.beep` file.
#[derive(Clone, Debug)]
pub struct Protocol(pub(super) Compiled);

impl Compiler {
    /// Double-safe elections, and an error bound of 10⁻⁶.
    pub fn new() -> Compiler {
        Compiler::default()
    }

    /// The bound on the error of a whole run: above 0, and at most 1/2.
    pub fn epsilon(mut self, epsilon: f64) -> Compiler {
        self.options.epsilon = epsilon;
        self
    }

    /// The election that machines use, and that `use election` brings into a `.beep`.
    pub fn election(mut self, election: Election) -> Compiler {
        self.options.election = match election {
            Election::DoubleSafe => options::Election::DoubleSafe,
            Election::FixedError => options::Election::FixedError,
            Election::ConstantState => options::Election::ConstantState,
            Election::StateOptimal => options::Election::StateOptimal,
            Election::Lean => options::Election::Lean,
        };
        self
    }

    /// What a Turing machine's first work tape holds at the start.
    pub fn word(self, word: &str) -> Compiler {
        Compiler { word: Some(word.into()), ..self }
    }

    /// The room on each of a Turing machine's tapes, such as `"40"` or `"3 log n + 2"`.
    ///
    /// An imported machine declares none, and without this gets `log n + 2`.
    pub fn space(self, space: &str) -> Compiler {
        Compiler { space: Some(space.into()), ..self }
    }

    /// Compiles the program that accepts when the formula holds. Its names are its inputs.
    pub fn formula(&self, formula: &str) -> Result<Protocol, Error> {
        self.finish(formula, Source::formula(formula, self.overrides()?))
    }

    /// Compiles a file's content: `.cm`, `.tm`, `.beep`, or another tool's Turing machine.
    ///
    /// ```
    /// let protocol = beepc::Compiler::new().space("4").compile("1RB1LB_1LA1RZ")?;
    /// assert_eq!(protocol.network(12).run(1)?.tape.as_deref(), Some("1111"));
    ///
    /// let error = beepc::Compiler::new().compile("input count\ndec cuont").unwrap_err();
    /// assert_eq!(error.to_string(), "2:5: there is no counter `cuont` (did you mean `count`?)");
    /// # Ok::<(), beepc::Error>(())
    /// ```
    pub fn compile(&self, content: impl AsRef<[u8]>) -> Result<Protocol, Error> {
        let text = import::decode(content.as_ref()).map_err(|fault| Error::within("", &[fault]))?;
        let format = import::detect(&text, None).map_err(|fault| Error::new(fault.message))?;
        self.finish(&text, Source::load(&text, format, self.overrides()?))
    }

    fn overrides(&self) -> Result<Overrides<'_>, Error> {
        let space = self.space.as_deref().map(tm::parse_space).transpose();
        let space =
            space.map_err(|faults| Error::new(format!("in the space: {}", faults[0].message)))?;
        Ok(Overrides { word: self.word.as_deref(), space, start: None })
    }

    fn finish(
        &self,
        text: &str,
        source: beepc_compiler::Checked<Source>,
    ) -> Result<Protocol, Error> {
        if !(MIN_EPSILON..=0.5).contains(&self.options.epsilon) {
            return Err(Error::new(format!("the error bound must be from {MIN_EPSILON:e} to 1/2")));
        }
        let compiled = source.and_then(|(source, _)| source.compile(&self.options));
        compiled
            .map(|(compiled, _)| Protocol(compiled))
            .map_err(|faults| Error::within(text, &faults))
    }
}

impl Protocol {
    /// A network of 1 to 10¹² nodes that all run this protocol.
    pub fn network(&self, nodes: u64) -> Network<'_> {
        Network::new(self, nodes)
    }
}

impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.beep.fmt(f)
    }
}
