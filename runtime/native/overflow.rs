//! A touch beyond the committed part of a stack: either the stack grows, or it is `stack overflow`.

use core::ffi::c_int;
use core::ptr::null_mut;
use core::sync::atomic::{AtomicBool, Ordering};

use super::libc::{self, SignalAction, SignalInfo, SignalStack};
use super::program::{Site, program};
use super::stack::Stacks;
use super::{failure, runtime};
use crate::cause::Cause;
use crate::layout::WORD;

/// Where the stack pointer and the instruction pointer are among the words of a `ucontext_t`.
const STACK_AND_CODE: (usize, usize) = if cfg!(target_arch = "x86_64") { (20, 21) } else { (54, 55) };

const HANDLER_STACK_SIZE: usize = 64 << 10;
static mut HANDLER_STACK: [u8; HANDLER_STACK_SIZE] = [0; _];
static IS_INSTALLED: AtomicBool = AtomicBool::new(false);

/// Also makes a failed write an error instead of a signal.
///
/// # Safety
/// The runtime has been made.
pub unsafe fn install_handler() {
    let action = |handler, flags| SignalAction { handler, mask: [0; _], flags, restorer: 0 };
    let stack = SignalStack { start: (&raw mut HANDLER_STACK).cast(), flags: 0, size: HANDLER_STACK_SIZE };
    let handler = on_fault as *const () as usize;
    // SAFETY: the stack is the handler's alone, and the handler has the signature that the flags call for.
    unsafe {
        libc::sigaltstack(&stack, null_mut());
        libc::sigaction(libc::SIGSEGV, &action(handler, libc::SA_SIGINFO | libc::SA_ONSTACK), null_mut());
        libc::sigaction(libc::SIGPIPE, &action(libc::SIG_IGN, 0), null_mut());
        libc::sigaction(libc::SIGXFSZ, &action(libc::SIG_IGN, 0), null_mut());
    }
    IS_INSTALLED.store(true, Ordering::Relaxed);
}

/// If so, the runtime has been made.
pub fn is_handler_installed() -> bool {
    IS_INSTALLED.load(Ordering::Relaxed)
}

/// Returning from here runs the faulting instruction again.
unsafe extern "C" fn on_fault(_: c_int, fault: &SignalInfo, context: *const usize) {
    // SAFETY: all that this changes of what it interrupted is atomic, and the kernel gives it a whole context.
    let (Stacks { machine, shadow }, stack, code) = unsafe {
        (&runtime().threads.stacks, *context.add(STACK_AND_CODE.0), *context.add(STACK_AND_CODE.1))
    };
    let Some(touched) = [machine, shadow].into_iter().find(|stack| stack.reserved().contains(&fault.address))
    else {
        failure::internal_error(format_args!("invalid access to address {:#x}", fault.address));
    };
    if touched.grow().is_err() {
        let site = program().function_at(code).unwrap_or_else(|| innermost_function(stack));
        failure::fail(Cause::StackOverflow, site);
    }
}

/// The generated function that has the nearest return address above `stack`, or else the noted site.
fn innermost_function(stack: usize) -> Site {
    /// More than the runtime and the libraries that it calls ever use.
    const REACH: usize = 256 << 10;
    // SAFETY: the callers are about to end the program.
    let committed = unsafe { runtime() }.threads.stacks.machine.committed();
    let start = stack.max(committed.start).next_multiple_of(WORD);
    (start..committed.end.min(start + REACH))
        .step_by(WORD)
        // SAFETY: the address is in the committed part of the stack.
        .find_map(|address| program().function_at(unsafe { (address as *const usize).read_volatile() }))
        .unwrap_or(failure::noted_site())
}
