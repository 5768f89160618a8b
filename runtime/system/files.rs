//! Reading and writing by descriptor. A transfer waits for its file even if that is non-blocking, a mode
//! that a parent process may have chosen.

use alloc::vec::Vec;
use core::ffi::{c_char, c_int, c_ulong, c_void};

const O_RDONLY: c_int = 0;
const O_NONBLOCK: c_int = 0o4000;
const F_GETFL: c_int = 3;
const F_SETFL: c_int = 4;
const EINTR: c_int = 4;
const EAGAIN: c_int = 11;
const POLLIN: i16 = 1;
const POLLOUT: i16 = 4;

#[repr(C)]
struct Poll {
    file: c_int,
    events: i16,
    happened: i16,
}

unsafe extern "C" {
    fn open(path: *const c_char, flags: c_int, ...) -> c_int;
    fn fcntl(file: c_int, command: c_int, ...) -> c_int;
    fn close(file: c_int) -> c_int;
    fn read(file: c_int, buffer: *mut c_void, size: usize) -> isize;
    fn write(file: c_int, buffer: *const c_void, size: usize) -> isize;
    fn poll(files: &mut Poll, count: c_ulong, timeout: c_int) -> c_int;
    safe fn __errno_location() -> *mut c_int;
}

/// An open file. It has no buffer and never allocates, so it serves in a signal handler and when memory
/// has run out. Its errors are values of `errno`.
#[derive(Clone, Copy)]
pub struct File(pub c_int);

impl File {
    pub const STDIN: Self = Self(0);
    pub const STDOUT: Self = Self(1);

    /// Gives the number of bytes read, which is zero only at the end.
    pub fn read(self, buffer: &mut [u8]) -> Result<usize, c_int> {
        // SAFETY: the buffer has the size given.
        self.retry(POLLIN, || unsafe { read(self.0, buffer.as_mut_ptr().cast(), buffer.len()) })
    }

    /// Gives the number of bytes written.
    pub fn write(self, bytes: &[u8]) -> Result<usize, c_int> {
        // SAFETY: the buffer has the size given.
        self.retry(POLLOUT, || unsafe { write(self.0, bytes.as_ptr().cast(), bytes.len()) })
    }

    /// This changes the file for every process that shares it.
    pub fn make_blocking(self) {
        // SAFETY: these commands take no pointers.
        unsafe { fcntl(self.0, F_SETFL, fcntl(self.0, F_GETFL) & !O_NONBLOCK) };
    }

    /// Repeats a transfer that was interrupted, or that found the file not ready.
    fn retry(self, events: i16, mut transfer: impl FnMut() -> isize) -> Result<usize, c_int> {
        loop {
            if let Ok(count) = usize::try_from(transfer()) {
                return Ok(count);
            }
            // SAFETY: `errno` can always be read, and `poll` is given one entry.
            unsafe {
                match *__errno_location() {
                    EINTR | EAGAIN => poll(&mut Poll { file: self.0, events, happened: 0 }, 1, -1),
                    error => return Err(error),
                };
            }
        }
    }
}

/// The contents of one of the kernel's small files. One that cannot be read is empty.
pub fn read_whole(path: &[u8]) -> Vec<u8> {
    let (mut text, mut block) = (Vec::new(), [0; 1024]);
    // SAFETY: the path ends with a zero.
    let file = File(unsafe { open([path, b"\0"].concat().as_ptr().cast(), O_RDONLY) });
    if file.0 >= 0 {
        while let Ok(count @ 1..) = file.read(&mut block) {
            text.extend_from_slice(&block[..count]);
        }
        // SAFETY: nothing else has this descriptor.
        unsafe { close(file.0) };
    }
    text
}

/// The number that follows `key` at the start of a line.
pub fn number_after(key: &[u8], text: &[u8]) -> Option<usize> {
    let rest = split(text, b'\n').find_map(|line| line.strip_prefix(key))?.trim_ascii_start();
    let mut digits =
        rest.iter().take_while(|byte| byte.is_ascii_digit()).map(|digit| usize::from(digit - b'0'));
    let first = digits.next()?;
    digits.try_fold(first, |number, digit| number.checked_mul(10)?.checked_add(digit))
}

pub fn split(text: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    text.split(move |&byte| byte == separator)
}
