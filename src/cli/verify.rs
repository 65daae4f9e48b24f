//! `beepc verify`.

use super::failure::{Failure, Result, Status};

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn execute(self) -> Result<Status> {
        Err(Failure::usage("`verify` is not written yet"))
    }
}
