//! The collector and the undo log, driven by hand.

use crate::budget::{Budget, OutOfMemory};
use crate::cause::Cause;
use crate::heap::{Heap, Pace, Tracer};
use crate::layout::{Elements, Header, WORD};
use crate::object::Object;
use crate::scheduler::ThreadId;
use crate::transactions::Transactions;
use crate::watches::Place;

/// A program with a few registers, all of which are roots.
struct Mutator {
    heap: Heap,
    registers: [u64; 3],
    transactions: Transactions,
}

impl Mutator {
    fn new(budget: usize, pace: Pace) -> Self {
        Self {
            heap: Heap::new(Box::leak(Box::new(Budget::new(budget))), pace).unwrap(),
            registers: [0; 3],
            transactions: Transactions::default(),
        }
    }

    fn object(&self, register: usize) -> Object {
        // SAFETY: the tests ask only for registers that hold objects.
        unsafe { Object::new(self.registers[register]) }
    }

    /// Puts `item` on the front of the list in `register`.
    fn push(&mut self, register: usize, item: u64) -> Result<(), OutOfMemory> {
        let roots = &mut |tracer: &mut Tracer| {
            tracer.roots(&mut self.registers);
            self.transactions.trace(tracer);
        };
        let address =
            self.heap.bump(3 * WORD).map_or_else(|| self.heap.collect_and_bump(3 * WORD, roots), Ok)?;
        // SAFETY: there is room for two fields.
        unsafe {
            let node = Object::create(address, Header::fields(1, 2, 1));
            (*node.field(0), *node.field(1)) = (self.registers[register], item);
            self.registers[register] = node.value();
        }
        Ok(())
    }

    /// Puts in register 0 an array of the value in register 1.
    fn make_array(&mut self, length: usize) -> Result<(), OutOfMemory> {
        let value = self.registers[1];
        let roots = &mut |tracer: &mut Tracer| tracer.roots(&mut self.registers);
        self.registers[0] = self.heap.new_array(Elements::Pointers, length, value, roots)?;
        Ok(())
    }

    /// Writes a new list of one item to the array in register 0.
    fn write(&mut self, index: usize, item: u64) {
        self.registers[1] = 0;
        self.push(1, item).unwrap();
        // SAFETY: the tests stay in bounds.
        unsafe {
            self.transactions.note_write(self.object(0), index).unwrap();
            self.heap.store(self.object(0).element(index), self.registers[1]);
        }
    }

    fn read(&self, index: usize) -> Vec<u64> {
        // SAFETY: the tests stay in bounds.
        items(unsafe { *self.object(0).element(index) })
    }
}

fn items(mut list: u64) -> Vec<u64> {
    let mut items = Vec::new();
    while list != 0 {
        // SAFETY: `push` made the node.
        unsafe {
            items.push(*Object::new(list).field(1));
            list = *Object::new(list).field(0);
        }
    }
    items
}

#[test]
fn a_list_outlives_the_garbage_around_it() {
    for (pace, length) in [(Pace::Normal, 1_000_000), (Pace::Stress, 5_000)] {
        let mut mutator = Mutator::new(1 << 30, pace);
        for item in 0..length {
            mutator.push(0, item).unwrap();
            mutator.registers[1] = 0;
            mutator.push(1, item).unwrap();
        }
        assert!(items(mutator.registers[0]).into_iter().eq((0..length).rev()));
    }
}

#[test]
fn arrays_keep_their_young_elements() {
    for (pace, length) in
        [(Pace::Normal, 100), (Pace::Normal, 200_000), (Pace::Stress, 100), (Pace::Stress, 9_000)]
    {
        let mut mutator = Mutator::new(1 << 30, pace);
        mutator.push(1, 7).unwrap();
        mutator.make_array(length).unwrap();
        (1..length).for_each(|index| mutator.write(index, index as u64));
        assert_eq!(mutator.read(0), [7]);
        assert!((1..length).all(|index| mutator.read(index) == [index as u64]));
    }
}

#[test]
fn a_large_array_never_moves() {
    let mut mutator = Mutator::new(1 << 30, Pace::Stress);
    mutator.make_array(100_000).unwrap();
    let before = mutator.registers[0];
    (0..20_000).for_each(|item| mutator.push(2, item).unwrap());
    assert_eq!(mutator.registers[0], before);
}

#[test]
fn the_budget_limits_what_is_live_but_not_what_is_allocated() {
    let mut mutator = Mutator::new(32 << 20, Pace::Normal);
    (0..100).for_each(|_| mutator.make_array(1 << 20).unwrap());
    assert_eq!(mutator.make_array(usize::MAX / 2), Err(OutOfMemory));
    assert_eq!((0..2 << 20).try_for_each(|item| mutator.push(2, item)), Err(OutOfMemory));
}

#[test]
fn rolling_back_undoes_only_the_innermost_transaction() {
    let mut mutator = Mutator::new(1 << 30, Pace::Stress);
    mutator.make_array(2).unwrap();
    mutator.write(0, 1);
    let array = mutator.object(0);
    mutator.transactions.watches.watch(ThreadId(0), &[Place { object: array.value(), index: 0 }]);
    mutator.transactions.begin().unwrap();
    mutator.write(0, 2);
    mutator.transactions.begin().unwrap();
    (0..10_000).for_each(|item| mutator.write(item as usize % 2, item));
    mutator.transactions.rollback(&mut mutator.heap).unwrap();
    assert_eq!([mutator.read(0), mutator.read(1)], [vec![2], vec![]]);
    mutator.transactions.rollback(&mut mutator.heap).unwrap();
    assert_eq!(mutator.read(0), [1]);
    assert_eq!(mutator.transactions.watches.woken, []);
}

#[test]
fn a_committed_choice_cannot_be_undone_from_outside() {
    let Mutator { mut heap, mut transactions, .. } = Mutator::new(1 << 30, Pace::Normal);
    transactions.begin().unwrap();
    transactions.begin().unwrap();
    transactions.note_choice();
    transactions.commit();
    assert_eq!(transactions.rollback(&mut heap), Err(Cause::NotAllowedInsideAwait));
}

#[test]
fn a_write_wakes_only_those_that_read_the_place_wherever_it_has_moved() {
    for pace in [Pace::Normal, Pace::Stress] {
        let mut mutator = Mutator::new(64 << 20, pace);
        mutator.make_array(40).unwrap();
        for thread in 0..20 {
            let array = mutator.object(0);
            mutator.transactions.begin().unwrap();
            for index in [thread, 20 + thread % 2, thread] {
                mutator.transactions.note_read(array, index);
            }
            mutator.transactions.rollback(&mut mutator.heap).unwrap();
            mutator.transactions.watch_reads(ThreadId(thread));
        }
        let mut woken_by = |index| {
            let litter = if pace == Pace::Normal { 50_000 } else { 5 };
            (0..litter).for_each(|item| mutator.push(2, item).unwrap());
            mutator.write(index, 0);
            mutator.transactions.watches.woken.drain(..).map(|thread| thread.0).collect::<Vec<_>>()
        };
        assert_eq!([woken_by(39), woken_by(3), woken_by(3)], [vec![], vec![3], vec![]]);
        assert_eq!(woken_by(21), [1, 5, 7, 9, 11, 13, 15, 17, 19]);
        assert_eq!([woken_by(5), woken_by(6)], [vec![], vec![6]]);
    }
}
