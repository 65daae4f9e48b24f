//! Joins the instructions of the commonest loops, so that a round costs less than one dispatch.

use super::code::{Call, Op, Term};
use crate::engine::control::Control;
use crate::protocol::Chance;

/// Fuses instructions whose addresses are final.
pub(super) fn fuse(code: &mut [Op]) {
    for at in (0..code.len()).rev() {
        if let Some(fused) = fused(at, &code[at..]) {
            code[at] = fused;
        }
    }
}

fn fused(at: usize, code: &[Op]) -> Option<Op<'static>> {
    let [Op::Toss { flag, among, chance: Chance::FAIR }, round, rest @ ..] = code else {
        return None;
    };
    let call = Call { flag: *flag, among: among.as_plane()? };
    match *round {
        Op::Round { beep, heard, silent, .. } if beep == Term::of(call.flag) => {
            Some(Op::CallRound { call, heard, silent })
        }
        Op::Listen { beep, .. } if beep == Term::of(call.flag) => Some(match *rest {
            [
                Op::UpdateIf { heard: true, update },
                Op::Control(Control::CountDown(count_down)),
                ..,
            ] if count_down.again as usize == at => Op::CountedLoop { call, update, count_down },
            [
                Op::UpdateIf { heard: true, update },
                Op::CallRound { call: test, heard, silent },
                ..,
            ] if heard as usize == at => Op::CallLoop { call, update, test, silent },
            [Op::UpdateIf { heard: true, update }, ..] => Op::CallUpdate { call, update },
            _ => Op::CallListen { call },
        }),
        _ => None,
    }
}
