//! `malloc` for the runtime's own tables and for GMP's temporaries. Each block counts against the budget,
//! and a failure is `out of memory`, where Rust and GMP would abort.

use super::{failure, overflow};
use crate::budget::Credit;
use crate::cause::Cause;

unsafe extern "C" {
    fn realloc(block: *mut u8, size: usize) -> *mut u8;
    fn free(block: *mut u8);
}

fn credit() -> &'static Credit {
    static mut CREDIT: Credit = Credit::NONE;
    // SAFETY: the process has one system thread, and nothing borrows this mutably.
    unsafe { &*(&raw const CREDIT).cast() }
}

pub extern "C" fn allocate(size: usize) -> *mut u8 {
    // SAFETY: reallocating null is allocating.
    unsafe { charge_and_resize(core::ptr::null_mut(), size) }
}

/// # Safety
/// `block` is from this module, with `old_size`.
pub unsafe extern "C" fn reallocate(block: *mut u8, old_size: usize, size: usize) -> *mut u8 {
    credit().refund(old_size);
    // SAFETY: the caller's promise.
    unsafe { charge_and_resize(block, size) }
}

/// # Safety
/// `block` is from this module, with `size`.
pub unsafe extern "C" fn release(block: *mut u8, size: usize) {
    credit().refund(size);
    // SAFETY: the caller's promise.
    unsafe { free(block) }
}

#[inline(never)]
unsafe fn charge_and_resize(block: *mut u8, size: usize) -> *mut u8 {
    // SAFETY: the block is null or from `malloc`.
    match credit().charge(size).map(|()| unsafe { realloc(block, size) }) {
        Ok(block) if !block.is_null() => block,
        _ if overflow::is_handler_installed() => failure::fail(Cause::OutOfMemory, failure::noted_site()),
        _ => failure::fail_to_start(),
    }
}
