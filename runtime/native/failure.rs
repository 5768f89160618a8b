//! The ways in which a built program can end badly.

use core::ffi::c_int;
use core::fmt::{self, Write};

use super::program::{Lossy, Site, program};
use super::runtime;
use crate::cause::Cause;
use crate::system;
use crate::system::files::File;

pub const WRONG_USAGE: c_int = 2;
pub const RUN_TIME_ERROR: c_int = 3;
const INTERNAL_ERROR: c_int = 70;

impl Write for File {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write_all(text.as_bytes()).map_err(|_| fmt::Error)
    }
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub fn report(line: fmt::Arguments) {
    let _ = writeln!({ File::STDERR }, "{line}");
}

pub fn exit_with(status: c_int, message: fmt::Arguments) -> ! {
    report(message);
    system::exit(status)
}

pub fn internal_error(what: fmt::Arguments) -> ! {
    exit_with(INTERNAL_ERROR, format_args!("internal error: {what}\nnote: this is a bug in l3"))
}

static mut NOTED_SITE: Site = Site::NOWHERE;

/// Says where the program is, before work that can fail with no site at hand, as `malloc` can.
#[inline]
pub fn note_site(site: Site) {
    // SAFETY: the process has one system thread.
    unsafe { NOTED_SITE = site }
}

pub fn noted_site() -> Site {
    // SAFETY: the process has one system thread.
    unsafe { NOTED_SITE }
}

pub fn fail_to_start() -> ! {
    exit_with(RUN_TIME_ERROR, format_args!("{}: error: {}", Site::NOWHERE, Cause::OutOfMemory.text()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_fail(site: Site) -> ! {
    // SAFETY: generated code gives this function a site with a cause.
    fail(unsafe { site.cause() }, site)
}

#[cold]
pub fn fail(cause: Cause, site: Site) -> ! {
    if cause == Cause::IntegerOverflow {
        program().give_up_try();
    }
    fail_with_waiting(cause, site, &[])
}

/// `waiting` is sorted, and has a place for each blocked thread.
pub fn fail_with_waiting(cause: Cause, site: Site, waiting: &[Site]) -> ! {
    // SAFETY: this never returns to whatever else was using the runtime.
    let runtime = unsafe { runtime() };
    runtime.output.flush_before_error(runtime.transactions.held.as_bytes());
    // Before a declared exception ends the program, the program has written its value as text.
    let exception = if cause == Cause::UncaughtRaise { runtime.text.as_bytes() } else { &[] };
    let separator = if exception.is_empty() { "" } else { ": " };
    report(format_args!("{site}: error: {}{separator}{}", cause.text(), Lossy(exception)));
    if let Some(help) = cause.help() {
        report(format_args!("help: {help}"));
    }
    for group in waiting.chunk_by(PartialEq::eq) {
        match group.len() {
            1 => report(format_args!("{}: note: a thread waits here", group[0])),
            count => report(format_args!("{}: note: {count} threads wait here", group[0])),
        }
    }
    if program().is_random != 0 {
        report(format_args!("note: replay this run with --seed {}", runtime.arguments.seed));
    }
    system::exit(RUN_TIME_ERROR)
}
