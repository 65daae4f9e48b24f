//! Tapes as counters, and the code that moves their heads.
//!
//! A work tape is a counter for the symbol under its head, and a stack of pages on each side;
//! [`TapeLayout`] has the encoding. An input is the units from its head onwards, those behind it,
//! and a flag for standing on the start mark.

use beepc_grammar::cm::Role;
use beepc_grammar::common::{Capacity, TapeLayout, Verdict};
use beepc_grammar::tm::Direction;

use crate::counter::{Assembler, Id, Label, Op};
use crate::tape::{self, Symbol};

pub(super) struct InputHead {
    pub ahead: Id,
    /// `None` if the head never moves left.
    pub back: Option<WayBack>,
}

#[derive(Clone, Copy)]
pub(super) struct WayBack {
    pub behind: Id,
    pub at_start: Id,
}

impl InputHead {
    pub(super) fn shift(&self, code: &mut Assembler, direction: Direction, next: Label) -> Label {
        let Some(WayBack { behind, at_start }) = self.back else {
            return code.step(Op::Dec(self.ahead), next);
        };
        let (from, to, at_end, on_start_mark) = match direction {
            Direction::Right => (self.ahead, behind, next, code.step(Op::Zero(at_start), next)),
            Direction::Left => (behind, self.ahead, code.step(Op::Fill(at_start), next), next),
        };
        let overflow = code.stop(Verdict::Overflow);
        let put = code.branch(Op::Inc(to), next, overflow);
        let take = code.branch(Op::Dec(from), put, at_end);
        code.branch(Op::NonZero(at_start), on_start_mark, take)
    }
}

/// The two temporaries that all work tapes move with. Both are 0 between moves.
#[derive(Clone, Copy)]
pub(super) struct Scratch {
    rest: Id,
    built: Id,
}

impl Scratch {
    pub(super) fn new(code: &mut Assembler, page: Capacity) -> Scratch {
        Scratch {
            rest: code.counter("rest", Role::Temporary, page),
            built: code.counter("built", Role::Temporary, page),
        }
    }

    /// The first half of a move, on the pages that the head leaves behind: `top = top * base +
    /// symbol + 1`. It is tried on a copy, and starts a new page if that fails. The symbol is taken
    /// from the head unless it is `known`, and the head is left 0.
    pub(super) fn push(
        self,
        code: &mut Assembler,
        tape: &TapeLayout<Id>,
        direction: Direction,
        known: Option<Symbol>,
        next: Label,
    ) -> Label {
        let (Scratch { rest, built }, head) = (self, tape.head);
        let pages = if direction == Direction::Right { &tape.left } else { &tape.right };
        let (top, last) = (pages[0], pages[pages.len() - 1]);
        let (overflow, next) = (code.stop(Verdict::Overflow), code.step(Op::Zero(head), next));
        let known_units = usize::from(known.unwrap_or(0)) + 1;

        let first_digit = code.ladder(Op::Inc(top), known_units, next, overflow);
        let turn = [Op::Zero(rest), Op::Zero(built), rotation(pages.iter().rev().copied())];
        let from_head = known.is_none().then_some(Op::Copy { from: head, to: top });
        let new_page = code.steps(turn.into_iter().chain(from_head), first_digit);
        let too_large = code.branch(Op::NonZero(last), overflow, new_page);

        let keep = code.steps([Op::Copy { from: built, to: top }, Op::Zero(built)], next);
        let pour = |code: &mut Assembler, times, done| {
            let again = code.reserve();
            let add = code.ladder(Op::Inc(built), times, again, too_large);
            code.define(again, Op::Dec(rest), add, done)
        };
        let add_head = match known {
            Some(_) => keep,
            None => {
                let add = pour(code, 1, keep);
                code.step(Op::Copy { from: head, to: rest }, add)
            }
        };
        let multiply = pour(code, base(tape), add_head);
        let add_known = code.ladder(Op::Inc(built), known_units, multiply, too_large);
        code.step(Op::Copy { from: top, to: rest }, add_known)
    }

    /// The second half, on the pages ahead: `head = (top - 1) % base` and `top = (top - 1) / base`.
    /// An empty stack gives a blank.
    pub(super) fn pop(
        self,
        code: &mut Assembler,
        tape: &TapeLayout<Id>,
        direction: Direction,
        next: Label,
    ) -> Label {
        let (pages, head) =
            (if direction == Direction::Right { &tape.right } else { &tape.left }, tape.head);
        let (top, overflow) = (pages[0], code.stop(Verdict::Overflow));
        let turn = code.step(rotation(pages.iter().copied()), next);
        let unless_emptied = code.branch(Op::NonZero(top), next, turn);
        let mut with_remainder = vec![code.step(Op::Rotate(vec![top, self.built]), unless_emptied)];
        for _ in 1..base(tape) {
            with_remainder.push(code.branch(
                Op::Inc(head),
                with_remainder[with_remainder.len() - 1],
                overflow,
            ));
        }
        let divide = code.reserve();
        let count = code.branch(Op::Inc(self.built), divide, overflow);
        let subtract = with_remainder
            .into_iter()
            .rfold(count, |rung, exit| code.branch(Op::Dec(top), rung, exit));
        code.alias(divide, subtract);
        code.branch(Op::Dec(top), divide, next)
    }
}

fn base(tape: &TapeLayout<Id>) -> usize {
    tape::base(tape.symbols.len()) as usize
}

/// Each page takes the value of the next.
fn rotation(pages: impl ExactSizeIterator<Item = Id>) -> Op {
    if pages.len() == 1 { Op::Skip } else { Op::Rotate(pages.collect()) }
}
