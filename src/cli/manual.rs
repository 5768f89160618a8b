//! `l3 manual`: the man pages, made from the same text as `--help`. Packagers use it.

use std::path::PathBuf;

use clap::CommandFactory;

use super::{Cli, Error, Outcome};

/// Write the man pages
#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {
    /// The folder to write them in
    folder: PathBuf,
}

pub fn run(args: Args) -> Outcome {
    clap_mangen::generate_to(Cli::command(), &args.folder)
        .map_err(|cause| Error::file("write in", &args.folder, &cause))
}
