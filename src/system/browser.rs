//! WebAssembly in a page, whose script stands in for the system: see `web/playground/process.ts`.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use super::Stream;
pub use super::plain::{permissions, signals};

pub mod memory {
    pub use super::super::allocated::*;
}

/// The file that holds the command line, with a zero byte after each word.
const ARGUMENTS: i32 = 3;

mod host {
    #[link(wasm_import_module = "system")]
    unsafe extern "C" {
        /// Gives a descriptor, or -1 if there is no such file.
        pub fn open(name: *const u8, length: usize) -> i32;
        pub fn read(file: i32, buffer: *mut u8, length: usize) -> usize;
        /// Gives false if the page has room for no more.
        pub fn write(file: i32, bytes: *const u8, length: usize) -> bool;
        pub safe fn exit(status: i32) -> !;
        pub safe fn milliseconds() -> f64;
    }
}

pub fn exit(status: i32) -> ! {
    host::exit(status)
}

/// What even a phone lets a page have.
pub(super) fn machine_memory() -> usize {
    640 << 20
}

struct File(i32);

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the buffer has the length given.
        Ok(unsafe { host::read(self.0, buffer.as_mut_ptr(), buffer.len()) })
    }
}

pub fn open(path: &Path) -> io::Result<impl Read> {
    let name = path.as_os_str().as_encoded_bytes();
    // SAFETY: the name has the length given.
    let file = unsafe { host::open(name.as_ptr(), name.len()) };
    if file < 0 { Err(io::ErrorKind::NotFound.into()) } else { Ok(File(file)) }
}

pub fn arguments() -> impl Iterator<Item = OsString> {
    let words = io::read_to_string(File(ARGUMENTS)).unwrap_or_default();
    Vec::from_iter(words.split_terminator('\0').map(OsString::from)).into_iter()
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        File(*self as i32).read(buffer)
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the bytes have the length given.
        let fits = unsafe { host::write(*self as i32, bytes.as_ptr(), bytes.len()) };
        if fits { Ok(bytes.len()) } else { Err(io::Error::other("the page has room for no more")) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn enable_colour() -> bool {
    false
}

#[derive(Clone, Copy)]
pub struct Instant(f64);

impl Instant {
    pub fn now() -> Self {
        Self(host::milliseconds())
    }

    pub fn elapsed(&self) -> Duration {
        Duration::from_secs_f64((host::milliseconds() - self.0).max(0.0) / 1e3)
    }
}
