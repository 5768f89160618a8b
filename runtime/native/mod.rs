//! The layer that generated code calls: the process's one runtime, its stacks, signals, input and output.
//!
//! # The interface
//!
//! Generated code keeps two values in registers and passes them along.
//!
//! - `hp` is the allocation pointer. To allocate: `hp -= bytes; if hp < l3_heap_limit { hp = l3_collect(…) }`.
//! - `roots` is the top of the shadow stack, which grows upwards. Every word below it is a valid value.
//!
//! After storing a traced `new` over `old`, it runs the barrier
//! `if young(new) && !young(old) && !young(slot) { l3_remember(slot) }`, where `young(x)` is
//! `x - l3_nursery_start <u l3_nursery_size`. If `old` may be a small integer, `young(old)` also needs it odd.
//! After filling a hole it runs `if !young(slot) { l3_remember(slot) }`.
//! At a scheduling point it runs `l3_fuel -= 1; if l3_fuel < 0 { l3_yield(…) }`.
//! The heap's three statics change only in calls that may collect.
//!
//! A function that may collect takes `(hp, roots, site, operands…)` and gives a [`Pair`]. Any other takes
//! `(site, operands…)` and gives a word. `Service` in `src/core/primitive.rs` says what each one does, and
//! what its operands must be: that is the safety contract of all the `l3_` functions.

mod allocation;
mod arguments;
mod big;
mod bits;
mod failure;
mod input;
mod libc;
mod malloc;
mod nursery;
mod output;
mod overflow;
#[cfg(not(test))]
mod prelude;
mod program;
mod retry;
mod services;
mod stack;
mod switch;
mod threads;

use core::ffi::{CStr, c_char, c_int};
use core::mem::MaybeUninit;

use self::arguments::Arguments;
use self::input::Input;
use self::output::Output;
use self::program::Site;
use self::stack::Stacks;
use self::threads::Threads;
use crate::budget::{self, OutOfMemory};
use crate::heap::{Heap, Pace};
use crate::memory;
use crate::system::{self, environment};
use crate::text::Text;
use crate::transactions::Transactions;

/// A result, and the allocation pointer to go on with.
#[repr(C)]
struct Pair {
    value: u64,
    hp: usize,
}

struct Runtime {
    heap: Heap,
    threads: Threads,
    transactions: Transactions,
    text: Text,
    input: Input,
    output: Output,
    arguments: Arguments,
}

/// Generated code reads this in place of calling the service.
#[unsafe(export_name = "l3_recursion_room")]
static mut RECURSION_ROOM: usize = 0;

static mut RUNTIME: MaybeUninit<Runtime> = MaybeUninit::uninit();

/// # Safety
/// `main` has started the program. No earlier result is used again once this one has been.
#[inline]
unsafe fn runtime() -> &'static mut Runtime {
    // SAFETY: the process has one system thread, and the caller promises the rest.
    unsafe { &mut *(&raw mut RUNTIME).cast::<Runtime>() }
}

/// The test harness has a `main` of its own.
#[cfg_attr(not(test), unsafe(export_name = "main"))]
#[cfg_attr(test, unsafe(no_mangle))]
unsafe extern "C" fn l3_start(count: c_int, words: *const *const c_char) -> c_int {
    // SAFETY: these are the process's arguments, which are C strings that live as long as it does.
    let arguments =
        Arguments::parse((0..count as usize).map(|index| unsafe { CStr::from_ptr(*words.add(index)) }));
    let Ok(state) = Runtime::new(arguments) else { failure::fail_to_start() };
    // SAFETY: nothing has used the runtime yet.
    unsafe {
        (&raw mut RUNTIME).write(MaybeUninit::new(state));
        RECURSION_ROOM = budget::PROCESS.recursion_room();
        nursery::publish(&runtime().heap);
        overflow::install_handler();
        threads::run_all();
        finish()
    }
}

/// # Safety
/// The program has returned.
unsafe fn finish() -> ! {
    // SAFETY: nothing else is using the runtime.
    unsafe { runtime() }.output.flush();
    if environment::variable(c"L3_PEAK_MEMORY").is_some()
        && let Some(peak) = memory::peak_resident_kilobytes()
    {
        failure::report(format_args!("peak memory: {peak} KB"));
    }
    system::exit(0)
}

impl Runtime {
    fn new(arguments: Arguments) -> Result<Self, OutOfMemory> {
        let stacks = Stacks::new()?;
        let pace = Pace::from_setting(environment::variable(c"L3_GC_STRESS"));
        Ok(Self {
            heap: Heap::new(&budget::PROCESS, pace)?,
            threads: Threads::new(stacks, arguments.seed),
            transactions: Transactions::default(),
            text: Text::default(),
            input: Input::default(),
            output: Output::new(),
            arguments,
        })
    }
}

/// Ends the program if memory ran out.
#[inline]
fn or_fail<T>(result: Result<T, OutOfMemory>, site: Site) -> T {
    result.unwrap_or_else(|OutOfMemory| failure::fail(crate::cause::Cause::OutOfMemory, site))
}
