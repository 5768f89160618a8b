//! All that the collector, the VM and the standard streams need of the operating system, which is Linux.
//!
//! Built programs need a little more, for signals and stacks: see `native/libc.rs`.

pub mod files;
