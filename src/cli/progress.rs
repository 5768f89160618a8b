//! A sign of life, for a build that takes long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::source::Source;

/// A build that is quicker than this shows nothing.
const PATIENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);

/// Runs `build`, with a spinner on standard error if that is a terminal. The spinner is gone when this returns.
pub fn while_compiling<T>(source: &Source, build: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return build();
    }
    let message = format!("compiling {}", source.name());
    // LLVM reports nothing as it works, so another thread must draw. If none can be had, the build goes on alone.
    thread::scope(|scope| {
        let (_building, ended) = mpsc::channel();
        let _ = thread::Builder::new().spawn_scoped(scope, move || spin(message, &ended));
        build()
    })
}

fn spin(message: String, ended: &Receiver<()>) {
    let style =
        ProgressStyle::with_template("{spinner} {msg}, {elapsed}").expect("the template is well formed");
    if ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
        let spinner =
            ProgressBar::new_spinner().with_style(style).with_message(message).with_elapsed(PATIENCE);
        while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            spinner.tick();
        }
        spinner.finish_and_clear();
    }
}
