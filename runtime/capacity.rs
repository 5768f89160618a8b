//! The terms in which every system describes its memory.

pub const HUGE_PAGE: usize = 2 << 20;

/// What the system says of this process's memory, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    pub machine: usize,
    pub container: usize,
    pub resident: usize,
    /// What `ulimit -v` and `ulimit -d` leave to be mapped.
    pub addresses_left: usize,
}
