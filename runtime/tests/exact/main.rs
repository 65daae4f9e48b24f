//! The exact analysis and the exports, on protocols built by hand.

mod analysis;
mod build;
mod exports;
mod random;
