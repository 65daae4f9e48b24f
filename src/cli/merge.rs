//! `beepc merge`.

use super::failure::{Failure, Result, Status};

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn execute(self) -> Result<Status> {
        Err(Failure::usage("`merge` is not written yet"))
    }
}
