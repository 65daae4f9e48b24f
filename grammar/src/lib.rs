//! The languages inside [beepc](https://docs.rs/beepc): text to syntax trees with spans, and back.
//!
//! This crate is a part of beepc's implementation and has no public interface. Use `beepc`.

#[doc(hidden)]
pub mod beep;
#[doc(hidden)]
pub mod cm;
#[doc(hidden)]
pub mod common;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod expr;
#[doc(hidden)]
pub mod import;
#[doc(hidden)]
pub mod limits;
mod syntax;
#[doc(hidden)]
pub mod tm;
