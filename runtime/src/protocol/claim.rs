//! What a correct ending is. A claim is judged from outside the network, so it may use n.

use super::{Ending, Operator};

/// An expression over an [`Ending`]. As a condition, it holds unless it is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Number(u128),
    /// How many nodes gave the output with this index.
    Count(usize),
    /// The sum of the reported register with this index.
    Total(usize),
    Not(Box<Claim>),
    Binary(Operator, Box<Claim>, Box<Claim>),
}

impl Claim {
    pub fn binary(operator: Operator, a: Claim, b: Claim) -> Claim {
        Claim::Binary(operator, Box::new(a), Box::new(b))
    }

    pub fn holds(&self, ending: &Ending) -> bool {
        self.eval(ending) != 0
    }

    fn eval(&self, ending: &Ending) -> u128 {
        match self {
            Claim::Number(number) => *number,
            Claim::Count(output) => ending.outputs[*output].into(),
            Claim::Total(register) => ending.totals[*register],
            Claim::Not(inner) => (!inner.holds(ending)).into(),
            Claim::Binary(operator, a, b) => operator.apply_wide(a.eval(ending), b.eval(ending)),
        }
    }
}
