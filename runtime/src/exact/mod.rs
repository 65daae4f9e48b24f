//! Exact analysis of a protocol, and its exports.
