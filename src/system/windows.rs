//! Windows.

use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

pub use super::plain::{permissions, signals};
pub use super::standard::*;

pub mod memory {
    pub use super::super::allocated::*;
}

pub(super) fn machine_memory() -> usize {
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the structure says how large it is.
    let is_known = unsafe { GlobalMemoryStatusEx(&mut status) } != 0;
    usize::try_from(status.ullTotalPhys).ok().filter(|_| is_known).unwrap_or(usize::MAX)
}

/// A console shows colours only if it is asked to, and an old one cannot.
pub fn enable_colour() -> bool {
    anstyle_query::windows::enable_ansi_colors().unwrap_or(false)
}
