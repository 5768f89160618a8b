//! `l3`'s own allocator, which counts every block against the budget and never aborts.
//!
//! Rust and LLVM both abort when an allocation fails, and nothing may unwind out of an allocator. So a
//! failure here calls a function that reports it, and then ends the process. What can fail in better order,
//! and so let the REPL go on, asks the budget first.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};

use super::budget::{self, Credit};
use crate::system::memory::{Mapping, capacity};
use crate::system::{self, Stream};

/// Enough addresses for a thread or a stack segment. With fewer left, a failure is for want of memory.
const WORKING_ROOM: usize = 12 << 20;
/// Enough for `malloc` to serve the report.
const RESERVE_SIZE: usize = 2 << 20;

static REPORT: OnceLock<fn()> = OnceLock::new();
/// Addresses that are set aside until memory runs out.
static RESERVE: Mutex<Option<Mapping>> = Mutex::new(None);
static IS_ENDING: AtomicBool = AtomicBool::new(false);

thread_local! {
    static CREDIT: Credit = const { Credit::NONE };
}

/// Limits the budget to what the system allows, and has `report` called if an allocation fails.
pub fn start(report: fn()) {
    REPORT.get_or_init(|| report);
    if let Ok(mut reserve) = RESERVE.lock() {
        *reserve = Mapping::new(RESERVE_SIZE);
    }
    #[cfg(feature = "native")]
    catch_llvm_failures();
    budget::limit_process(capacity());
}

/// For a failure that may be for want of addresses, such as that of starting a thread.
pub fn end_if_exhausted() {
    if Mapping::new(WORKING_ROOM).is_none() {
        out_of_memory();
    }
}

/// Reports `out of memory`, and ends the process.
#[cold]
pub fn out_of_memory() -> ! {
    const RUN_TIME_ERROR: i32 = 3;
    // The report itself may fail to allocate.
    let is_first = !IS_ENDING.swap(true, Ordering::Relaxed);
    match REPORT.get().filter(|_| is_first) {
        Some(report) => {
            drop(RESERVE.try_lock().map(|mut reserve| reserve.take()));
            report();
        }
        None => drop(Stream::Errors.write_all(b"error: out of memory\n")),
    }
    system::exit(RUN_TIME_ERROR)
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Counts a block of `size` bytes, and gets it.
#[inline(always)]
fn counted(size: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    if CREDIT.with(|credit| credit.charge(size)).is_err() && !IS_ENDING.load(Ordering::Relaxed) {
        out_of_memory();
    }
    let block = allocate();
    if block.is_null() { out_of_memory() } else { block }
}

// SAFETY: every request goes to the system's allocator as it is, and nothing here unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        counted(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        counted(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        CREDIT.with(|credit| credit.refund(layout.size()));
        // SAFETY: the caller's promise.
        counted(size, || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        CREDIT.with(|credit| credit.refund(layout.size()));
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

/// LLVM allocates by itself. Its C interface lacks the hooks for a failure, so these are the C++ ones, from
/// `llvm/Support/ErrorHandling.h`.
#[cfg(feature = "native")]
fn catch_llvm_failures() {
    use std::ffi::{c_char, c_void};

    type Handler = extern "C" fn(data: *mut c_void, reason: *const c_char, wants_diagnosis: bool);
    unsafe extern "C" {
        #[link_name = "_ZN4llvm31install_bad_alloc_error_handlerEPFvPvPKcbES0_"]
        safe fn install_bad_alloc_error_handler(handler: Handler, data: *mut c_void);
        #[link_name = "_ZN4llvm33install_out_of_memory_new_handlerEv"]
        safe fn install_out_of_memory_new_handler();
    }
    extern "C" fn handler(_: *mut c_void, _: *const c_char, _: bool) {
        out_of_memory()
    }
    install_bad_alloc_error_handler(handler, std::ptr::null_mut());
    install_out_of_memory_new_handler();
}

/// The constructors of LLVM's libraries allocate before `main`, and abort if they cannot. This runs first.
#[cfg(all(feature = "native", not(fuzzing)))]
#[unsafe(link_section = ".preinit_array")]
#[used]
static CHECK_BEFORE_CONSTRUCTORS: extern "C" fn() = {
    extern "C" fn check() {
        end_if_exhausted();
    }
    check
};
