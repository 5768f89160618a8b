//! Threads, which all run on one machine stack and one shadow stack.
//!
//! There are too many for each to have guard pages. So a thread's part of each stack starts where its
//! parent's ends, and is copied out only when another thread needs that room. The scheduler, which does the
//! copying, runs on the stack that the process started with.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::ops::Range;
use core::slice;

use super::program::{Site, program};
use super::stack::Stacks;
use super::switch::switch;
use super::{Pair, Runtime, failure, runtime};
use crate::cause::Cause;
use crate::heap::Tracer;
use crate::layout::WORD;
use crate::scheduler::{Scheduler, ThreadId};

/// How many more scheduling points the current thread may pass.
#[unsafe(export_name = "l3_fuel")]
static mut FUEL: i64 = 0;

/// Takes `hp`, `roots` and a closure, and gives `hp`.
type Entry = unsafe extern "C" fn(usize, *mut u64, u64) -> usize;

pub struct Threads {
    pub scheduler: Scheduler<Thread>,
    pub stacks: Stacks,
    /// The threads whose frames are on the stacks now, outermost first.
    residents: Vec<ThreadId>,
    /// The stack pointer of [`run_all`], while a thread runs.
    scheduler_stack: usize,
    /// Why the last thread to run was suspended.
    request: Request,
}

pub struct Thread {
    /// Its addresses on each stack. The machine stack grows downwards.
    machine: Range<usize>,
    shadow: Range<usize>,
    /// While it is not resident: its words of the shadow stack, and then those of the machine stack.
    saved: Vec<u64>,
    is_resident: bool,
    /// Until it starts: what it is to call, and on what.
    start: Option<(Entry, u64)>,
    /// Where it last stopped, or else where it was made.
    site: Site,
}

#[derive(Clone, Copy)]
enum Request {
    Yield,
    Sleep,
    Fork(Entry, [u64; 2]),
    Finish,
}

impl Thread {
    fn new(machine_top: usize, shadow_base: usize, entry: Entry, closure: u64, site: Site) -> Self {
        let machine_top = machine_top & !15;
        Self {
            machine: machine_top..machine_top,
            shadow: shadow_base..shadow_base,
            saved: Vec::new(),
            is_resident: false,
            start: Some((entry, closure)),
            site,
        }
    }

    /// Its parts of the shadow stack and the machine stack.
    fn frames(&mut self) -> [&mut [u64]; 2] {
        // SAFETY: both ranges are on the stacks, and only one thread's frames are handled at a time.
        [&self.shadow, &self.machine]
            .map(|part| unsafe { slice::from_raw_parts_mut(part.start as *mut u64, part.len() / WORD) })
    }

    fn bytes(&self) -> usize {
        self.shadow.len() + self.machine.len()
    }

    fn swap_out(&mut self) {
        let mut saved = core::mem::take(&mut self.saved);
        saved.reserve_exact(self.bytes() / WORD);
        self.frames().iter().for_each(|part| saved.extend_from_slice(part));
        (self.saved, self.is_resident) = (saved, false);
    }

    fn swap_in(&mut self) {
        let mut saved = core::mem::take(&mut self.saved);
        let [shadow, machine] = self.frames();
        shadow.copy_from_slice(&saved[..shadow.len()]);
        machine.copy_from_slice(&saved[shadow.len()..]);
        saved.clear();
        (self.saved, self.is_resident) = (saved, true);
    }

    fn trace(&mut self, tracer: &mut Tracer) {
        match &mut self.start {
            Some((_, closure)) => tracer.root(closure),
            None if self.is_resident => tracer.roots(self.frames()[0]),
            None => tracer.roots(&mut self.saved[..self.shadow.len() / WORD]),
        }
    }
}

impl Threads {
    pub fn new(stacks: Stacks, seed: u64) -> Self {
        unsafe extern "C" fn call_main(hp: usize, roots: *mut u64, _: u64) -> usize {
            // SAFETY: see the interface.
            unsafe { (program().main)(hp, roots) }
        }
        let main = Thread::new(stacks.machine.base(), stacks.shadow.base(), call_main, 0, Site::NOWHERE);
        let scheduler = Scheduler::new(seed, main);
        Self { scheduler, stacks, residents: Vec::new(), scheduler_stack: 0, request: Request::Yield }
    }

    /// `roots` is the top of the current thread's shadow stack.
    pub fn trace(&mut self, roots: *mut u64, tracer: &mut Tracer) {
        self.current().shadow.end = roots as usize;
        if tracer.is_major() {
            // SAFETY: the running thread is the innermost resident, and this frame is on its machine stack.
            unsafe {
                self.stacks.machine.shrink_to(&raw const roots as usize);
                self.stacks.shadow.shrink_to(roots as usize);
            }
        }
        self.scheduler.visit_for_collection(tracer.is_major(), |thread| thread.trace(tracer));
    }

    fn current(&mut self) -> &mut Thread {
        self.scheduler.context(self.scheduler.current())
    }

    /// Puts the current thread's frames in place, with room to grow. Gives the number of words copied.
    fn make_resident(&mut self) -> usize {
        let (id, thread) = (self.scheduler.current(), self.current());
        let (machine_top, shadow_base) = (thread.machine.end, thread.shadow.start);
        let mut copied = 0;
        while let Some(&last) = self.residents.last() {
            if last == id {
                return copied;
            }
            let resident = self.scheduler.context(last);
            if resident.machine.start >= machine_top && resident.shadow.end <= shadow_base {
                break;
            }
            copied += resident.bytes() / WORD;
            failure::note_site(resident.site);
            resident.swap_out();
            self.residents.pop();
        }
        self.residents.push(id);
        copied += self.current().saved.len();
        self.current().swap_in();
        copied
    }

    /// Stops the current thread as it asked, and chooses the next. Gives false when the program is over.
    fn serve_request(&mut self) -> bool {
        match self.request {
            Request::Yield => self.scheduler.preempt(),
            Request::Sleep => {}
            Request::Fork(entry, closures) => {
                let parent = self.current();
                let (machine, shadow, site) = (parent.machine.start, parent.shadow.end, parent.site);
                let children = closures.map(|closure| Thread::new(machine, shadow, entry, closure, site));
                failure::note_site(site);
                self.scheduler.fork(children);
            }
            Request::Finish => {
                self.residents.pop();
                if self.scheduler.finish() {
                    return false;
                }
            }
        }
        if self.scheduler.switch().is_none() {
            // The slice's own sort would add 3 KB to every executable.
            let sites: BinaryHeap<_> = self.scheduler.sleepers().map(|thread| thread.site).collect();
            let waiting = sites.into_sorted_vec();
            failure::fail_with_waiting(Cause::Deadlock, waiting[0], &waiting);
        }
        true
    }
}

/// Runs the program to its end.
///
/// # Safety
/// The runtime has been made, and this is called once.
pub unsafe fn run_all() {
    let mut last_copied = 0;
    loop {
        // SAFETY: the thread's frames are in place, and the runtime is looked up afresh after it has run.
        unsafe {
            let threads = &mut runtime().threads;
            // The slice pays for the copying, that of a sleeper who found nothing to do included.
            let copied = threads.make_resident();
            FUEL = threads.scheduler.time_slice() + ((copied + last_copied) / 1024 * 1024) as i64;
            last_copied = copied;
            let thread = threads.current();
            let (stack, is_new) = (thread.machine.start, thread.start.is_some());
            switch(&raw mut threads.scheduler_stack, stack, is_new.then_some(run_new_thread));

            let Runtime { threads, transactions, .. } = runtime();
            threads.scheduler.wake(&mut transactions.watches.woken);
            if !threads.serve_request() {
                return;
            }
        }
    }
}

unsafe extern "C" fn run_new_thread() -> ! {
    // SAFETY: see the interface.
    unsafe {
        let Runtime { heap, threads, .. } = runtime();
        let thread = threads.current();
        let (entry, closure) = thread.start.take().expect("the thread is new");
        let roots = thread.shadow.start as *mut u64;
        suspend(entry(heap.top, roots, closure), roots, Site::NOWHERE, Request::Finish);
    }
    unreachable!("a finished thread was resumed")
}

/// Switches from the current thread to the scheduler.
unsafe fn suspend(hp: usize, roots: *mut u64, site: Site, request: Request) -> Pair {
    // SAFETY: `run_all` is waiting on its own stack, and the runtime is looked up afresh after the switch.
    unsafe {
        let Runtime { heap, threads, .. } = runtime();
        (heap.top, threads.request) = (hp, request);
        let (scheduler_stack, thread) = (threads.scheduler_stack, threads.current());
        (thread.shadow.end, thread.site) = (roots as usize, site);
        switch(&raw mut thread.machine.start, scheduler_stack, None);
        Pair { value: 0, hp: runtime().heap.top }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_yield(hp: usize, roots: *mut u64, site: Site) -> Pair {
    // SAFETY: see the interface.
    unsafe {
        // The fuel stays spent, so the thread yields at its first chance after the transaction.
        if runtime().transactions.is_open() {
            Pair { value: 0, hp }
        } else {
            suspend(hp, roots, site, Request::Yield)
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_sleep(hp: usize, roots: *mut u64, site: Site) -> Pair {
    // SAFETY: see the interface.
    unsafe {
        let Runtime { threads, transactions, .. } = runtime();
        transactions.watch_reads(threads.scheduler.current());
        suspend(hp, roots, site, Request::Sleep)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_parallel(
    hp: usize,
    roots: *mut u64,
    site: Site,
    entry: Entry,
    left: u64,
    right: u64,
) -> Pair {
    // SAFETY: see the interface.
    unsafe { suspend(hp, roots, site, Request::Fork(entry, [left, right])) }
}
