//! The instructions of the counts engine.

use super::automaton::{Entrance, Moves};
use super::census::{Field, Layout};
use super::cohorts::Departure;
use crate::engine::control::{Address, Control, Instruction};
use crate::engine::evaluate::Known;
use crate::protocol::{Chance, Expr, Operator, SiteId, Value};

/// A condition, with a test of one word in front that settles it for most classes.
#[derive(Debug)]
pub(super) struct Condition<'p> {
    word: u32,
    /// It fails unless one of these bits is set, if there are any.
    needs: u64,
    rest: Option<&'p Expr>,
}

impl<'p> Condition<'p> {
    pub fn new(expr: &'p Expr, layout: &Layout) -> Self {
        let nonzero = |expr: &Expr| match expr {
            Expr::Register(register) => Some(layout.field(*register)),
            Expr::Binary(Operator::Less, a, b) => match (&**a, &**b) {
                (Expr::Const(0), Expr::Register(register)) => Some(layout.field(*register)),
                _ => None,
            },
            _ => None,
        };
        let (first, rest) = match expr {
            Expr::Binary(Operator::And, a, b) => (&**a, Some(&**b)),
            _ => (expr, None),
        };
        match nonzero(first) {
            Some(Field { word, mask: needs @ 1.., .. }) => Condition { word, needs, rest },
            _ => Condition { word: 0, needs: 0, rest: Some(expr).filter(|&it| *it != Expr::TRUE) },
        }
    }

    #[inline(always)]
    pub fn holds(&self, row: &[u64], layout: &Layout, known: Known) -> bool {
        (self.needs == 0 || row[self.word as usize] & self.needs != 0)
            && self.rest.is_none_or(|rest| value(rest, row, layout, known) != 0)
    }
}

#[inline(always)]
pub(super) fn value(expr: &Expr, row: &[u64], layout: &Layout, known: Known) -> Value {
    known.value_in(expr, &|register| layout.field(register).get(row))
}

/// Where the mask of the registers that are live before an instruction starts, in `Code::masks`.
pub(super) type LiveMask = usize;

#[derive(Debug)]
#[repr(u8)]
pub(super) enum Op<'p> {
    Control(Control<'p>),
    Finish,

    // Outside regions, on the census.
    Set {
        target: Field,
        value: &'p Expr,
        max: Value,
        when: Condition<'p>,
    },
    Toss {
        flag: Field,
        among: Condition<'p>,
        chance: Chance,
        live: LiveMask,
    },
    ExpectOne {
        flag: Field,
    },
    Round {
        beep: Condition<'p>,
        site: SiteId,
        heard: Address,
        silent: Address,
        live: LiveMask,
    },
    FinishOr {
        next: Address,
    },
    Enter {
        region: usize,
        entrance: Box<Entrance>,
        live: LiveMask,
    },

    // Inside a region, on the cohorts.
    Advance {
        moves: Box<Moves>,
        chance: Chance,
    },
    /// If no node is in a state that `minds` what is heard, it goes to `silent` either way. That
    /// spares the processor from guessing a coin.
    Listen {
        beeping: u64,
        minds: u64,
        site: SiteId,
        heard: Address,
        silent: Address,
    },
    FinishUnless {
        running: u64,
        next: Address,
    },
    Leave(Box<Departure>),
}

impl Instruction for Op<'_> {
    fn as_jump(&self) -> Option<Address> {
        if let Op::Control(Control::Jump(next)) = self { Some(*next) } else { None }
    }

    fn targets_mut(&mut self) -> Vec<&mut Address> {
        match self {
            Op::Control(control) => control.targets_mut(),
            Op::Round { heard, silent, .. } | Op::Listen { heard, silent, .. } => {
                vec![heard, silent]
            }
            Op::FinishOr { next } | Op::FinishUnless { next, .. } => vec![next],
            _ => vec![],
        }
    }
}
