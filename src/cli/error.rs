//! How a command ends: its exit status, and what it says last.

use std::fmt::Display;
use std::io;
use std::path::Path;

use super::streams;
use crate::execution::{Cause, Stop};
use crate::source::Source;

pub type Outcome<T = ()> = Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    Rejected = 1,
    /// Wrong usage, or a missing file or tool.
    Usage = 2,
    /// A run-time error or a step limit.
    Failed = 3,
    /// A bug in `l3`.
    Internal = 70,
}

/// Why a command stops early.
#[derive(Debug)]
pub struct Error {
    status: Status,
    message: Option<String>,
    help: Option<String>,
}

impl Error {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self { status, message: Some(message.to_string()), help: None }
    }

    pub fn usage(message: impl Display) -> Self {
        Self::new(Status::Usage, message)
    }

    pub fn already_reported(status: Status) -> Self {
        Self { status, message: None, help: None }
    }

    pub fn internal(detail: impl Display) -> Self {
        Self::new(Status::Internal, format!("internal error: {detail}"))
            .help("this is a bug in `l3`, not in your program; please report it, with the program")
    }

    pub fn out_of_memory() -> Self {
        Self::new(Status::Failed, Cause::OutOfMemory.text())
    }

    /// A file could not be used: `action` is a verb, such as "read".
    pub fn file(action: &str, path: &Path, cause: &io::Error) -> Self {
        if cause.kind() == io::ErrorKind::OutOfMemory {
            return Self::out_of_memory();
        }
        Self::usage(format!("cannot {action} `{}`: {}", path.display(), reason(cause)))
    }

    /// Standard output refused a write. A reader that has seen enough, like `head`, is no fault.
    pub fn output(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::already_reported(Status::Success),
            _ => Self::usage(format!("cannot write the output: {}", reason(&cause))),
        }
    }

    /// Reports a run that stopped early. `seed` is given for a run that depended on it.
    pub fn stopped(stop: Stop, source: &Source, seed: Option<u64>) -> Self {
        match stop {
            Stop::Failed(failure) => {
                streams::note(failure.render(source, seed));
                Self::already_reported(Status::Failed)
            }
            Stop::Output(cause) => match Self::output(cause) {
                refused @ Self { status: Status::Usage, .. } => Self { status: Status::Failed, ..refused },
                closed => closed,
            },
        }
    }

    pub fn help(self, help: impl Display) -> Self {
        Self { help: Some(help.to_string()), ..self }
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub fn report(&self) {
        let (red, cyan, plain) =
            if streams::stderr_has_colour() { ("\x1b[1;91m", "\x1b[1;96m", "\x1b[0m") } else { ("", "", "") };
        if let Some(message) = &self.message {
            streams::note(format_args!("{red}error{plain}: {message}"));
        }
        if let Some(help) = &self.help {
            streams::note(format_args!("{cyan}help{plain}: {help}"));
        }
    }
}

/// The system's words for an error, without its number.
pub fn reason(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}
