//! Which sleeping threads have read which cells and elements, so that a write wakes only those.
//!
//! It is a hash table by address. A collection moves objects, so it files again the watches that it may have
//! moved: in a minor one, only those of the threads that have gone to sleep since the last.

use alloc::vec::Vec;
use core::mem;

use super::heap::Tracer;
use super::scheduler::ThreadId;

/// An array and an index, or a cell and zero.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub object: u64,
    pub index: usize,
}

impl Place {
    /// Every write is also a write to this. To the collector its object is an immediate.
    pub const ANYWHERE: Self = Self { object: 0, index: 0 };
}

#[derive(Default)]
pub struct Watches {
    /// By the thread's number.
    sleepers: Vec<Sleeper>,
    /// A power of two of them, and more than there are watches. An entry is a thread and one of its watches.
    buckets: Vec<Vec<(ThreadId, usize)>>,
    count: usize,
    /// The threads that have gone to sleep since the last collection.
    recent: Vec<ThreadId>,
    /// The threads that a write has woken, until the scheduler takes them.
    pub woken: Vec<ThreadId>,
}

#[derive(Default)]
struct Sleeper {
    watches: Vec<Watch>,
    is_recent: bool,
}

#[derive(Clone, Copy)]
struct Watch {
    place: Place,
    /// Where its entry is in its bucket.
    position: usize,
}

impl Watches {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// A quick test, for the many writes that wake nobody.
    #[inline]
    pub fn may_have(&self, place: Place) -> bool {
        !self.is_empty()
            && [place, Place::ANYWHERE].iter().any(|&place| !self.buckets[self.bucket(place)].is_empty())
    }

    /// The next write to one of these places, which all differ, is to wake the thread.
    pub fn watch(&mut self, thread: ThreadId, places: &[Place]) {
        if self.sleepers.len() <= thread.0 {
            self.sleepers.resize_with(thread.0 + 1, Sleeper::default);
        }
        let sleeper = &mut self.sleepers[thread.0];
        sleeper.watches.extend(places.iter().map(|&place| Watch { place, position: 0 }));
        if !mem::replace(&mut sleeper.is_recent, true) {
            self.recent.push(thread);
        }
        self.count += places.len();
        if 2 * self.count <= self.buckets.len() {
            return self.file(thread);
        }
        self.buckets.clear();
        self.buckets.resize_with((4 * self.count).next_power_of_two(), Vec::new);
        (0..self.sleepers.len()).for_each(|number| self.file(ThreadId(number)));
    }

    /// Wakes the threads that watch any of these places, and ends all their watches.
    #[inline(never)]
    pub fn wake(&mut self, written: impl Iterator<Item = Place>) {
        let earlier = self.woken.len();
        for place in written.chain([Place::ANYWHERE]) {
            let (bucket, sleepers, first) =
                (&self.buckets[self.bucket(place)], &self.sleepers, self.woken.len());
            let watchers =
                bucket.iter().filter(|&&(thread, watch)| sleepers[thread.0].watches[watch].place == place);
            self.woken.extend(watchers.map(|entry| entry.0));
            for index in first..self.woken.len() {
                let thread = self.woken[index];
                self.unfile(thread);
                self.count -= self.sleepers[thread.0].watches.drain(..).len();
            }
        }
        // The order so far depends on addresses, and a seed must replay.
        self.woken[earlier..].sort_unstable();
    }

    pub fn trace(&mut self, tracer: &mut Tracer) {
        while let Some(thread) = self.recent.pop() {
            self.sleepers[thread.0].is_recent = false;
            if !tracer.is_major() {
                self.refile(thread, tracer);
            }
        }
        if tracer.is_major() {
            (0..self.sleepers.len()).for_each(|number| self.refile(ThreadId(number), tracer));
        }
    }

    fn refile(&mut self, thread: ThreadId, tracer: &mut Tracer) {
        self.unfile(thread);
        self.sleepers[thread.0].watches.iter_mut().for_each(|watch| tracer.root(&mut watch.place.object));
        self.file(thread);
    }

    fn file(&mut self, thread: ThreadId) {
        for watch in 0..self.sleepers[thread.0].watches.len() {
            let bucket = self.bucket(self.sleepers[thread.0].watches[watch].place);
            self.sleepers[thread.0].watches[watch].position = self.buckets[bucket].len();
            self.buckets[bucket].push((thread, watch));
        }
    }

    fn unfile(&mut self, thread: ThreadId) {
        for watch in 0..self.sleepers[thread.0].watches.len() {
            let Watch { place, position } = self.sleepers[thread.0].watches[watch];
            let bucket = self.bucket(place);
            let bucket = &mut self.buckets[bucket];
            bucket.swap_remove(position);
            if let Some(&(other, its_watch)) = bucket.get(position) {
                self.sleepers[other.0].watches[its_watch].position = position;
            }
            if bucket.len() < bucket.capacity() / 8 {
                // A crowd that waits on one cell must not leave its room behind wherever the cell has been.
                bucket.shrink_to(2 * bucket.len());
            }
        }
    }

    /// Fibonacci hashing.
    #[inline]
    fn bucket(&self, place: Place) -> usize {
        let hash = (place.object / 8 + place.index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> (u64::BITS - self.buckets.len().trailing_zeros())) as usize
    }
}
