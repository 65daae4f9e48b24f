//! From a counter machine to a `.beep` protocol.
//!
//! A counter is the sum of the nodes' shares. An elected coordinator alone holds the machine's
//! position, and announces each operation. `plan` chooses the operations, and `emit` writes them.

mod describe;
mod emit;
mod plan;

pub(crate) use emit::{OWN_NAMES, emit};
pub(crate) use plan::Plan;
