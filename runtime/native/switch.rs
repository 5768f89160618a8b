//! Moving the processor from one stack to another.

use core::arch::naked_asm;

/// Pushes the registers that a call preserves, saves the stack pointer in `from`, and moves to `to`.
/// With an `entry` it calls that on the empty stack. Without, it returns from the `switch` that saved `to`.
///
/// # Safety
/// `to` is aligned to 16 bytes and free, or else holds what it held when it was saved.
#[unsafe(naked)]
pub unsafe extern "C" fn switch(from: *mut usize, to: usize, entry: Option<unsafe extern "C" fn() -> !>) {
    // The undefined return address is what ends a debugger's backtrace.
    #[cfg(target_arch = "x86_64")]
    naked_asm!(
        ".cfi_startproc; .cfi_undefined rip",
        "push rbp; push rbx; push r12; push r13; push r14; push r15",
        "mov [rdi], rsp; mov rsp, rsi",
        "test rdx, rdx; jz 2f; xor ebp, ebp; call rdx",
        "2: pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp",
        "ret",
        ".cfi_endproc",
    );
    #[cfg(target_arch = "aarch64")]
    naked_asm!(
        ".cfi_startproc; .cfi_undefined x30",
        "stp x29, x30, [sp, -160]!",
        "stp x19, x20, [sp, 16]; stp x21, x22, [sp, 32]; stp x23, x24, [sp, 48]",
        "stp x25, x26, [sp, 64]; stp x27, x28, [sp, 80]",
        "stp d8, d9, [sp, 96]; stp d10, d11, [sp, 112]; stp d12, d13, [sp, 128]; stp d14, d15, [sp, 144]",
        "mov x3, sp; str x3, [x0]; mov sp, x1",
        "cbz x2, 2f; mov x29, xzr; blr x2",
        "2: ldp x19, x20, [sp, 16]; ldp x21, x22, [sp, 32]; ldp x23, x24, [sp, 48]",
        "ldp x25, x26, [sp, 64]; ldp x27, x28, [sp, 80]",
        "ldp d8, d9, [sp, 96]; ldp d10, d11, [sp, 112]; ldp d12, d13, [sp, 128]; ldp d14, d15, [sp, 144]",
        "ldp x29, x30, [sp], 160",
        "ret",
        ".cfi_endproc",
    );
}
