//! The heap's memory, from the system's allocator.

use std::alloc::{GlobalAlloc, Layout, System};

use crate::runtime::capacity::Capacity;
use crate::runtime::layout::WORD;

/// Zeroed memory. It bypasses `l3`'s own allocator, since its owner counts it, and can do without it.
#[derive(Debug)]
pub struct Mapping {
    start: usize,
    layout: Layout,
}

impl Mapping {
    pub fn new(size: usize) -> Option<Self> {
        let layout = Layout::from_size_align(size.max(WORD), WORD).ok()?.pad_to_align();
        // SAFETY: the size is not zero.
        let start = unsafe { System.alloc_zeroed(layout) } as usize;
        if start == 0 { None } else { Some(Self { start, layout }) }
    }

    pub fn dense(size: usize) -> Option<Self> {
        Self::new(size)
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.size()
    }

    pub fn size(&self) -> usize {
        self.layout.size()
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is what `new` allocated.
        unsafe { System.dealloc(self.start as *mut u8, self.layout) }
    }
}

pub fn capacity() -> Capacity {
    let chosen = std::env::var("L3_MEMORY_MB").ok().and_then(|text| text.trim().parse::<usize>().ok());
    Capacity {
        machine: super::machine_memory(),
        container: chosen.map_or(usize::MAX, |megabytes| megabytes.saturating_mul(1 << 20)),
        resident: 0,
        addresses_left: usize::MAX,
    }
}

pub fn peak_resident_kilobytes() -> Option<usize> {
    None
}

pub fn fit_malloc_to(_: usize) {}
