//! Under `--int big`, a program first runs on plain 64-bit integers. If one overflows, it starts again on big ones.
//!
//! ```text
//! first try    reads "25", prints "25! is", overflows
//! second try   is given "25" again, has its first 7 bytes of output dropped, prints the number
//! ```
//!
//! The program has no threads or choices and no effects but input and output, so the second try repeats the first
//! exactly. No handler can catch an overflow. At worst, the first try costs the time of one whole run on plain integers.

use super::program::{Program, Site, program, set_program};
use super::switch::switch;
use super::{finish, nursery, or_fail, runtime};
use crate::text::Text;
use crate::transactions::Transactions;

#[unsafe(no_mangle)]
extern "C" fn l3_start_again(fallback: &'static Program) -> ! {
    set_program(fallback);
    // SAFETY: this never returns to whatever else was using the runtime, or to any frame on the program's stack.
    unsafe {
        let runtime = runtime();
        or_fail(runtime.heap.clear(), Site::NOWHERE);
        (runtime.transactions, runtime.text) = (Transactions::default(), Text::default());
        runtime.input.rewind();
        runtime.output.rewind();
        nursery::publish(&runtime.heap);
        switch(&mut 0, runtime.threads.stacks.machine.base(), Some(run_from_the_start));
    }
    unreachable!("the first try was resumed")
}

unsafe extern "C" fn run_from_the_start() -> ! {
    // SAFETY: both stacks are empty, and so is the heap.
    unsafe {
        (program().main)(runtime().heap.top, runtime().threads.stacks.shadow.base() as *mut u64);
        finish()
    }
}
