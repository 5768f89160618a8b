//! All that the collector and the standard streams need of Linux. `l3` itself has other systems too: see `src/system/`.
//!
//! Built programs need a little more, for signals and stacks: see `native/libc.rs`.

pub mod cgroup;
pub mod environment;
pub mod files;
pub mod memory;

use core::ffi::c_int;

unsafe extern "C" {
    /// Ends the process at once, running no destructors.
    #[link_name = "_exit"]
    pub safe fn exit(status: c_int) -> !;
}
