//! Reading and writing by descriptor. A transfer waits for its file even if that is non-blocking, a mode
//! that a parent process may have chosen and that is not ours to change.

use core::ffi::{c_int, c_ulong, c_void};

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
    pub const STDERR: Self = Self(2);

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

    pub fn write_all(self, mut bytes: &[u8]) -> Result<(), c_int> {
        while !bytes.is_empty() {
            bytes = &bytes[self.write(bytes)?..];
        }
        Ok(())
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
