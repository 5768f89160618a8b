//! `l3 library`: the part of the library that is written in L3.

use super::{Outcome, terminal};
use crate::types::LIBRARY;

/// Print the source of the library: map, filter, sort and the rest
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 library | less
  l3 check -e foldl")]
pub struct Args;

pub fn run() -> Outcome {
    terminal::print(LIBRARY)
}
