//! `l3 lsp`: the language server, on standard input and output.

use super::dialect::DialectArgs;
use super::{Error, Outcome, Status, terminal};
use crate::lsp::{self, Phase, Settings};

/// Serve an editor through the Language Server Protocol
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  l3 lsp\n  l3 lsp --int big --variant implicit-deref")]
pub struct Args {
    /// Talk over standard input and output, which is the only way; some editors insist on saying so
    #[arg(long)]
    stdio: bool,

    #[command(flatten)]
    language: DialectArgs,
}

pub fn run(args: Args) -> Outcome {
    let settings = Settings { dialect: args.language.dialect(), cells: args.language.cells() };
    match lsp::serve(terminal::stdin(), terminal::stdout(), settings).map_err(Error::output)? {
        Phase::ShutDown => Ok(()),
        // The protocol asks for status 1 here.
        Phase::Starting | Phase::Running => {
            Err(Error::new(Status::Rejected, "the client left without `shutdown`"))
        }
    }
}
