//! The library's interface. It wraps the inner crates, so that their types are free to change.

mod compiler;
mod error;
mod network;

pub use compiler::{Compiler, Election, Protocol};
pub use error::Error;
pub use network::{Network, Run};
