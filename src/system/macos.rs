//! macOS.

pub use super::standard::*;
pub use super::unix::{permissions, signals};

pub mod memory {
    pub use super::super::allocated::*;
}

pub(super) fn machine_memory() -> usize {
    // SAFETY: these calls only give numbers.
    let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    (pages as usize).saturating_mul(size as usize)
}

pub fn enable_colour() -> bool {
    true
}

/// Whether `l3` was started with this signal turned off, as `nohup` does.
pub(super) fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid action, and with no new one the call changes nothing.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
