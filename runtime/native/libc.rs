//! The little of Linux's C library that the native layer uses.

use core::ffi::{CStr, c_char, c_int};

pub const EPIPE: c_int = 32;

pub const PROT_NONE: c_int = 0;
pub const MADV_DONTNEED: c_int = 4;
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

unsafe extern "C" {
    pub safe fn isatty(file: c_int) -> c_int;
    pub safe fn getpid() -> c_int;
    pub safe fn clock_gettime(clock: c_int, time: &mut [u64; 2]) -> c_int;
    pub fn mprotect(start: usize, size: usize, access: c_int) -> c_int;
    pub fn sigaction(signal: c_int, action: &SignalAction, old: *mut SignalAction) -> c_int;
    pub fn sigaltstack(stack: &SignalStack, old: *mut SignalStack) -> c_int;
    safe fn strerror(error: c_int) -> *const c_char;
}

pub fn describe(error: c_int) -> &'static [u8] {
    // SAFETY: the result is a C string, and this is called once, just before exiting.
    unsafe { CStr::from_ptr(strerror(error)) }.to_bytes()
}
