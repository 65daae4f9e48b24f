//! Trials against the exact analysis, and their statistics against plain arithmetic.

#[path = "../exact/build.rs"]
mod build;
mod running;
mod statistics;
