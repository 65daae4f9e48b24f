//! The runtime inside [beepc](https://docs.rs/beepc): the `Protocol` that every program is lowered
//! to, the engines that run it, and its exact analysis. It knows nothing of counters or tapes.
//!
//! This crate is a part of beepc's implementation and has no public interface. Use `beepc`.

#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod exact;
#[doc(hidden)]
pub mod protocol;
#[doc(hidden)]
pub mod trials;
