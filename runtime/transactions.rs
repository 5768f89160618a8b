//! The undo log behind `await`, which must leave no trace if it blocks, and the reads that say when to try again.

use alloc::vec::Vec;

use super::budget::{self, OutOfMemory};
use super::cause::Cause;
use super::heap::{Heap, Tracer};
use super::layout::Elements;
use super::object::Object;
use super::scheduler::ThreadId;
use super::text::Text;
use super::watches::{Place, Watches};

/// With a shorter log than this, repeated writes are not worth looking for.
const WORTH_COMPACTING: usize = 1 << 12;
/// A thread that has read more places than this is woken by any write.
const MOST_WATCHED: usize = 1 << 10;

/// The open transactions. They all belong to the running thread, since none is switched away from.
#[derive(Default)]
pub struct Transactions {
    open: Vec<Transaction>,
    log: Vec<Write>,
    /// Output that is held back until the outermost transaction commits.
    pub held: Text,
    /// What has been read by the running thread's attempts, since it last got past an `await` or a choice.
    reads: Vec<Place>,
    pub watches: Watches,
}

struct Transaction {
    log_start: usize,
    held_start: usize,
    made_choice: bool,
}

/// What a cell or an element held before it was written.
struct Write {
    object: u64,
    index: usize,
    old: u64,
    /// Its place in the log, for compaction to tell the earliest write.
    order: usize,
}

/// How a mutable object keeps its values, and where the one with this index is.
fn locate(object: Object, index: usize) -> (Elements, *mut u64) {
    let header = object.header();
    match header.elements() {
        Some(Elements::Bytes) => (Elements::Bytes, object.element::<u8>(index).cast()),
        Some(elements) => (elements, object.element(index)),
        None if header.pointer_count() > 0 => (Elements::Pointers, object.field(0)),
        None => (Elements::Words, object.field(0)),
    }
}

impl Transactions {
    #[inline]
    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn begin(&mut self) -> Result<(), OutOfMemory> {
        budget::reserve(&mut self.open, 1)?;
        let (log_start, held_start) = (self.log.len(), self.held.as_bytes().len());
        self.open.push(Transaction { log_start, held_start, made_choice: false });
        Ok(())
    }

    /// If none is open afterwards, the caller should output [`Transactions::held`] and clear it.
    pub fn commit(&mut self) {
        if self.open.pop().is_some_and(|transaction| transaction.made_choice) {
            self.note_choice();
        }
        if !self.is_open() {
            if !self.log.is_empty() && !self.watches.is_empty() {
                self.watches
                    .wake(self.log.iter().map(|write| Place { object: write.object, index: write.index }));
            }
            self.log.clear();
            self.reads.clear();
        }
    }

    pub fn rollback(&mut self, heap: &mut Heap) -> Result<(), Cause> {
        let transaction = self.open.pop().expect("a transaction is open");
        if transaction.made_choice {
            return Err(Cause::NotAllowedInsideAwait);
        }
        self.held.truncate(transaction.held_start);
        for write in self.log.drain(transaction.log_start..).rev() {
            // SAFETY: the log is a root, and the slot was valid when it was logged.
            unsafe {
                match locate(Object::new(write.object), write.index) {
                    (Elements::Bytes, slot) => *slot.cast() = write.old as u8,
                    (Elements::Words, slot) => *slot = write.old,
                    (Elements::Pointers, slot) => heap.store(slot, write.old),
                }
            }
        }
        Ok(())
    }

    pub fn note_choice(&mut self) {
        match self.open.last_mut() {
            Some(transaction) => transaction.made_choice = true,
            None => self.reads.clear(),
        }
    }

    /// Comes before each read of something that another thread could write.
    #[inline]
    pub fn note_read(&mut self, object: Object, index: usize) {
        if self.is_open() {
            self.add_read(Place { object: object.value(), index });
        }
    }

    #[inline(never)]
    fn add_read(&mut self, place: Place) {
        if self.reads.first() != Some(&Place::ANYWHERE) {
            self.reads.push(place);
        }
        if self.reads.len() == 2 * MOST_WATCHED {
            self.compact_reads();
        }
    }

    fn compact_reads(&mut self) {
        self.reads.sort_unstable();
        self.reads.dedup();
        if self.reads.len() > MOST_WATCHED {
            self.reads.clear();
            self.reads.push(Place::ANYWHERE);
        }
    }

    /// Comes before the running thread sleeps. Its attempts would fail again until what they read is written.
    pub fn watch_reads(&mut self, thread: ThreadId) {
        self.compact_reads();
        self.watches.watch(thread, &self.reads);
        self.reads.clear();
    }

    /// Comes before each write that another thread could see.
    ///
    /// # Safety
    /// `object` is a cell, or an array that has an element `index`.
    #[inline]
    pub unsafe fn note_write(&mut self, object: Object, index: usize) -> Result<(), OutOfMemory> {
        if self.is_open() {
            // SAFETY: the caller's promise.
            return unsafe { self.log_write(object, index) };
        }
        let place = Place { object: object.value(), index };
        if self.watches.may_have(place) {
            self.watches.wake([place].into_iter());
        }
        Ok(())
    }

    /// # Safety
    /// As for [`Transactions::note_write`].
    #[inline(never)]
    unsafe fn log_write(&mut self, object: Object, index: usize) -> Result<(), OutOfMemory> {
        if self.log.len() == self.log.capacity() {
            self.compact_and_grow()?;
        }
        // SAFETY: the caller's promise.
        let old = unsafe {
            match locate(object, index) {
                (Elements::Bytes, slot) => u64::from(*slot.cast::<u8>()),
                (_, slot) => *slot,
            }
        };
        self.log.push(Write { object: object.value(), index, old, order: self.log.len() });
        Ok(())
    }

    /// Keeps only the innermost transaction's first write to each place, so that a long loop is affordable.
    #[cold]
    fn compact_and_grow(&mut self) -> Result<(), OutOfMemory> {
        let start = self.open.last().map_or(0, |transaction| transaction.log_start);
        if self.log.len() - start >= WORTH_COMPACTING {
            self.log[start..].sort_unstable_by_key(|write| (write.object, write.index, write.order));
            self.log.dedup_by(|later, first| {
                first.order >= start && (later.object, later.index) == (first.object, first.index)
            });
            self.log.iter_mut().enumerate().skip(start).for_each(|(order, write)| write.order = order);
        }
        budget::grow(&mut self.log, 1)
    }

    pub fn trace(&mut self, tracer: &mut Tracer) {
        self.watches.trace(tracer);
        self.reads.iter_mut().for_each(|read| tracer.root(&mut read.object));
        for write in &mut self.log {
            tracer.root(&mut write.object);
            // SAFETY: the root has just been brought up to date.
            if locate(unsafe { Object::new(write.object) }, write.index).0 == Elements::Pointers {
                tracer.root(&mut write.old);
            }
        }
    }
}
