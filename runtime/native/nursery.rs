//! What generated code knows of the nursery.

use crate::heap::Heap;

#[unsafe(export_name = "l3_heap_limit")]
static mut HEAP_LIMIT: usize = 0;
#[unsafe(export_name = "l3_nursery_start")]
static mut NURSERY_START: usize = 0;
#[unsafe(export_name = "l3_nursery_size")]
static mut NURSERY_SIZE: usize = 0;

/// Tells generated code where to allocate, and what is young.
pub fn publish(heap: &Heap) {
    // SAFETY: the process has one system thread.
    unsafe { (HEAP_LIMIT, NURSERY_START, NURSERY_SIZE) = (heap.limit, heap.young().start, heap.young().size) }
}
