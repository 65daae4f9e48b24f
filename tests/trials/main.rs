//! `trials` and `merge`, end to end.

#[path = "../common/mod.rs"]
mod common;
mod figures;
mod merging;
mod running;
