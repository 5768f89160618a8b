//! The little of Linux's C library that the native layer uses.

use core::ffi::{CStr, c_char, c_int, c_void};

pub const STDIN: c_int = 0;
pub const STDOUT: c_int = 1;
pub const STDERR: c_int = 2;
pub const EPIPE: c_int = 32;
const EINTR: c_int = 4;
const EAGAIN: c_int = 11;
const POLLIN: i16 = 1;
const POLLOUT: i16 = 4;

pub const PROT_NONE: c_int = 0;
pub const SIGSEGV: c_int = 11;
pub const SIGPIPE: c_int = 13;
pub const SIGXFSZ: c_int = 25;
pub const SIG_IGN: usize = 1;
pub const SA_SIGINFO: c_int = 4;
pub const SA_ONSTACK: c_int = 0x0800_0000;

#[repr(C)]
pub struct SignalAction {
    pub handler: usize,
    pub mask: [u64; 16],
    pub flags: c_int,
    pub restorer: usize,
}

#[repr(C)]
pub struct SignalStack {
    pub start: *mut u8,
    pub flags: c_int,
    pub size: usize,
}

#[repr(C)]
pub struct SignalInfo {
    numbers: [c_int; 3],
    pub address: usize,
}

#[repr(C)]
struct Poll {
    file: c_int,
    events: i16,
    happened: i16,
}

unsafe extern "C" {
    pub safe fn _exit(status: c_int) -> !;
    pub safe fn isatty(file: c_int) -> c_int;
    pub safe fn getpid() -> c_int;
    pub safe fn clock_gettime(clock: c_int, time: &mut [u64; 2]) -> c_int;
    pub fn mprotect(start: usize, size: usize, access: c_int) -> c_int;
    pub fn sigaction(signal: c_int, action: &SignalAction, old: *mut SignalAction) -> c_int;
    pub fn sigaltstack(stack: &SignalStack, old: *mut SignalStack) -> c_int;
    fn read(file: c_int, buffer: *mut c_void, size: usize) -> isize;
    fn write(file: c_int, buffer: *const c_void, size: usize) -> isize;
    fn poll(files: &mut Poll, count: usize, timeout: c_int) -> c_int;
    fn getenv(name: *const c_char) -> *const c_char;
    safe fn strerror(error: c_int) -> *const c_char;
    safe fn __errno_location() -> *mut c_int;
}

pub fn environment_variable(name: &CStr) -> Option<&'static [u8]> {
    // SAFETY: the result is null or a C string, and nothing changes the environment.
    unsafe { getenv(name.as_ptr()).as_ref().map(|value| CStr::from_ptr(value).to_bytes()) }
}

pub fn describe(error: c_int) -> &'static [u8] {
    // SAFETY: the result is a C string, and this is called once, just before exiting.
    unsafe { CStr::from_ptr(strerror(error)) }.to_bytes()
}

/// Gives the number of bytes read, or the error's number.
pub fn read_some(file: c_int, buffer: &mut [u8]) -> Result<usize, c_int> {
    // SAFETY: the buffer has the size given.
    retry(file, POLLIN, || unsafe { read(file, buffer.as_mut_ptr().cast(), buffer.len()) })
}

pub fn write_all(file: c_int, mut bytes: &[u8]) -> Result<(), c_int> {
    while !bytes.is_empty() {
        // SAFETY: the buffer has the size given.
        let written = retry(file, POLLOUT, || unsafe { write(file, bytes.as_ptr().cast(), bytes.len()) })?;
        bytes = &bytes[written..];
    }
    Ok(())
}

/// Repeats a transfer that was interrupted, or that found a non-blocking file not ready.
fn retry(file: c_int, events: i16, mut transfer: impl FnMut() -> isize) -> Result<usize, c_int> {
    loop {
        if let Ok(count) = usize::try_from(transfer()) {
            return Ok(count);
        }
        // SAFETY: `errno` can always be read, and `poll` is given one entry.
        unsafe {
            match *__errno_location() {
                EINTR | EAGAIN => poll(&mut Poll { file, events, happened: 0 }, 1, -1),
                error => return Err(error),
            };
        }
    }
}
