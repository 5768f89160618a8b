//! Which thread runs next, and for how long. Each engine does the switching itself.

use alloc::vec::Vec;

/// The number of scheduling points in a time slice has at most this many bits.
const LONGEST_SLICE_BITS: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ThreadId(pub(super) usize);

/// A fair random scheduler of threads, each of which has a `Context` that is the engine's.
pub struct Scheduler<Context> {
    threads: Vec<Option<Thread<Context>>>,
    free_ids: Vec<ThreadId>,
    current: ThreadId,
    runnable: Vec<ThreadId>,
    /// Blocked threads that may try again, since something that they read has been written.
    woken: Vec<ThreadId>,
    /// The threads whose roots may have changed since the last collection.
    dirty: Vec<ThreadId>,
    /// Parallel to `threads`.
    is_dirty: Vec<bool>,
    switches: u64,
    random_state: u64,
}

struct Thread<Context> {
    context: Context,
    parent: Option<ThreadId>,
    unfinished_children: u8,
}

impl<Context> Scheduler<Context> {
    /// The main thread is the current one.
    pub fn new(seed: u64, main: Context) -> Self {
        let mut scheduler = Self {
            threads: Vec::new(),
            free_ids: Vec::new(),
            current: ThreadId(0),
            runnable: Vec::new(),
            woken: Vec::new(),
            dirty: Vec::new(),
            is_dirty: Vec::new(),
            switches: 0,
            random_state: seed,
        };
        scheduler.add(main, None);
        scheduler
    }

    pub fn current(&self) -> ThreadId {
        self.current
    }

    pub fn context(&mut self, id: ThreadId) -> &mut Context {
        &mut self.thread(id).context
    }

    /// A number from zero up to, but not including, `bound`.
    pub fn random_below(&mut self, bound: u64) -> u64 {
        // SplitMix64, which gives unrelated streams for consecutive seeds.
        self.random_state = self.random_state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.random_state;
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((u128::from(bits ^ bits >> 31) * u128::from(bound)) >> 64) as u64
    }

    /// How many scheduling points a thread may pass. Slices start short, so that races show in small
    /// programs, and lengthen as the run does. A few are long from the start, to let one thread get ahead.
    pub fn time_slice(&mut self) -> i64 {
        let usual = (4 + self.switches / 64).ilog2().min(LONGEST_SLICE_BITS);
        let most = if self.random_below(16) == 0 { LONGEST_SLICE_BITS } else { usual };
        let bits = self.random_below(u64::from(most) + 1);
        self.random_below(1 << bits) as i64
    }

    /// Stops the current thread, which can go on at any time.
    pub fn preempt(&mut self) {
        self.runnable.push(self.current);
    }

    /// Stops the current thread until both of these new ones have finished.
    pub fn fork(&mut self, children: [Context; 2]) {
        self.thread(self.current).unfinished_children = 2;
        for context in children {
            let child = self.add(context, Some(self.current));
            self.runnable.push(child);
        }
    }

    /// Ends the current thread, and tells whether it was the main one.
    pub fn finish(&mut self) -> bool {
        let Some(parent) = self.thread(self.current).parent else { return true };
        self.threads[self.current.0] = None;
        self.free_ids.push(self.current);
        self.thread(parent).unfinished_children -= 1;
        if self.thread(parent).unfinished_children == 0 {
            self.runnable.push(parent);
        }
        false
    }

    /// Takes in sleepers that are to try again. A thread that is stopped in no other way sleeps until then.
    pub fn wake(&mut self, sleepers: &mut Vec<ThreadId>) {
        self.woken.append(sleepers);
    }

    /// Chooses the current thread, once the last one has been stopped. `None` is a deadlock.
    ///
    /// Woken threads get half of the turns however many they are, so retries that fail cost no more than the
    /// work that gets done.
    pub fn switch(&mut self) -> Option<ThreadId> {
        let retry = !self.woken.is_empty() && (self.runnable.is_empty() || self.random_below(2) == 0);
        let count = if retry { self.woken.len() } else { self.runnable.len() };
        if count == 0 {
            return None;
        }
        let index = self.random_below(count as u64) as usize;
        self.current = if retry { &mut self.woken } else { &mut self.runnable }.swap_remove(index);
        self.mark_dirty(self.current);
        self.switches += 1;
        Some(self.current)
    }

    /// In a deadlock, the threads that are blocked.
    pub fn sleepers(&self) -> impl Iterator<Item = &Context> {
        self.threads
            .iter()
            .flatten()
            .filter(|thread| thread.unfinished_children == 0)
            .map(|thread| &thread.context)
    }

    /// Visits the threads that a collection must look at: all for a major one, and otherwise those that
    /// are new or have run since the last.
    pub fn visit_for_collection(&mut self, is_major: bool, mut visit: impl FnMut(&mut Context)) {
        for id in self.dirty.drain(..) {
            self.is_dirty[id.0] = false;
            if !is_major && let Some(thread) = &mut self.threads[id.0] {
                visit(&mut thread.context);
            }
        }
        if is_major {
            self.threads.iter_mut().flatten().for_each(|thread| visit(&mut thread.context));
        }
        self.mark_dirty(self.current);
    }

    fn thread(&mut self, id: ThreadId) -> &mut Thread<Context> {
        self.threads[id.0].as_mut().expect("the thread has not finished")
    }

    fn add(&mut self, context: Context, parent: Option<ThreadId>) -> ThreadId {
        let id = self.free_ids.pop().unwrap_or_else(|| {
            self.threads.push(None);
            self.is_dirty.push(false);
            ThreadId(self.threads.len() - 1)
        });
        self.threads[id.0] = Some(Thread { context, parent, unfinished_children: 0 });
        self.mark_dirty(id);
        id
    }

    fn mark_dirty(&mut self, id: ThreadId) {
        if !core::mem::replace(&mut self.is_dirty[id.0], true) {
            self.dirty.push(id);
        }
    }
}
