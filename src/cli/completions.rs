//! `l3 completions`: a script that teaches a shell the commands and their options.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Outcome, terminal};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 completions bash > ~/.local/share/bash-completion/completions/l3
  l3 completions fish > ~/.config/fish/completions/l3.fish")]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: Args) -> Outcome {
    // The generator panics when a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "l3", &mut script);
    terminal::stream(|output| output.write_all(&script))
}
