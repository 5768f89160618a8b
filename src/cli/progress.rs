//! A sign of life, for work that takes long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::source::Source;

/// A build that is quicker than this shows nothing.
const PATIENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);

/// It draws on standard error, if that is a terminal, and is gone when it is dropped.
pub struct Bar(ProgressBar);

impl Bar {
    /// `template` is as indicatif takes it.
    pub fn new(template: &str, length: Option<u64>) -> Self {
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::stderr());
        Self(bar.with_style(style).with_finish(ProgressFinish::AndClear))
    }

    /// Redraws it if it has moved on by at least `stride`.
    pub fn advance(&self, position: u64, stride: u64, message: impl FnOnce() -> String) {
        if position >= self.0.position() + stride {
            self.0.set_message(message());
            self.0.set_position(position);
        }
    }
}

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
    if ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
        let spinner =
            Bar::new("{spinner} {msg}, {elapsed}", None).0.with_message(message).with_elapsed(PATIENCE);
        while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            spinner.tick();
        }
    }
}
