//! Compiles Turing machines and counter machines to protocols for the beeping model, and runs
//! them on simulated nodes.
//!
//! ```
//! use beepc::{Compiler, Election};
//!
//! let compiler = Compiler::new().epsilon(1e-9).election(Election::Lean);
//! let protocol = compiler.formula("x * y == n")?;
//!
//! // The compiler never saw n: one protocol serves every network.
//! let run = protocol.network(91).input("x", 7).input("y", 13).run(1)?;
//! assert_eq!(run.outcome, "accept");
//! assert!(run.error_bound.is_some_and(|bound| bound <= 1e-9));
//!
//! let run = protocol.network(92).input("x", 7).input("y", 13).run(1)?;
//! assert_eq!(run.outcome, "reject");
//! # Ok::<(), beepc::Error>(())
//! ```
//!
//! Trials, exact analysis, traces and exports belong to the `beepc` command, whose `--json` output
//! is as stable as this interface.

#![warn(missing_docs)]

mod api;

pub use api::{Compiler, Election, Error, Network, Protocol, Run};
