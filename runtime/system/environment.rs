//! The process's environment variables.

use core::ffi::{CStr, c_char};

unsafe extern "C" {
    fn getenv(name: *const c_char) -> *const c_char;
}

pub fn variable(name: &CStr) -> Option<&'static [u8]> {
    // SAFETY: the result is null or a C string, and nothing changes the environment.
    unsafe { getenv(name.as_ptr()).as_ref().map(|value| CStr::from_ptr(value).to_bytes()) }
}
