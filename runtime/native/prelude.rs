//! What `std` would supply: an allocator and a panic handler.

use core::alloc::{GlobalAlloc, Layout};

use super::{failure, malloc};

struct Malloc;

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

// SAFETY: `malloc` aligns to 16 bytes, which is enough for every type in the runtime.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        malloc::allocate(layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block is from `malloc`.
        unsafe { malloc::reallocate(block, layout.size(), size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block is from `malloc`.
        unsafe { malloc::release(block, layout.size()) }
    }
}

#[panic_handler]
fn panic(panic: &core::panic::PanicInfo) -> ! {
    failure::internal_error(format_args!("{panic}"))
}

/// The precompiled `alloc` mentions this, although nothing here unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
