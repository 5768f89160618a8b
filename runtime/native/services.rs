//! The entry points that never collect: the store, input, text and transactions.

use super::failure::{fail, note_site};
use super::input::Numeral;
use super::program::Site;
use super::{Runtime, or_fail, runtime};
use crate::cause::Cause;
use crate::characters;
use crate::object::Object;

/// Defines entry points. An operand that is an `Object` arrives as a value.
macro_rules! services {
    ($(fn $name:ident($runtime:pat, $site:pat $(, $operand:ident: $kind:ty)*) $body:block)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(site: Site $(, $operand: u64)*) -> u64 {
            let ($runtime, $site, $($operand,)*): (&mut Runtime, Site, $($kind,)*) =
                // SAFETY: see the interface.
                unsafe { (runtime(), site, $(Operand::from_word($operand),)*) };
            Outcome::into_word($body)
        }
    )*};
}

services! {
    fn l3_initial_int(runtime, site, index: i64) { to_int(Some(runtime.arguments.cell(index as usize)), site) }
    fn l3_read_word(runtime, site) {
        note_site(site);
        runtime.input.read_word(&mut runtime.output);
        runtime.input.numeral().is_some()
    }
    fn l3_word_as_int(runtime, site) { to_int(runtime.input.numeral(), site) }
    fn l3_read_line(Runtime { input, output, text, .. }, site) {
        note_site(site);
        input.read_line(output).map(|line| or_fail(text.write(line.as_bytes()), site)).is_some()
    }

    fn l3_write_int(runtime, site, number: i64) { or_fail(runtime.text.write_int(number), site) }
    fn l3_write_string(runtime, site, string: Object) { or_fail(runtime.text.write(string.bytes()), site) }
    fn l3_write_quoted(runtime, site, string: Object) { or_fail(runtime.text.write_quoted(string.bytes()), site) }
    fn l3_print_text(Runtime { text, transactions, output, .. }, site) {
        or_fail(text.write(b"\n"), site);
        if transactions.is_open() {
            or_fail(transactions.held.write(text.as_bytes()), site);
        } else {
            output.write(text.as_bytes());
        }
        text.clear();
    }
    fn l3_enter(_, _, object: Object) { object.enter() }
    fn l3_leave(_, _, object: Object) { object.leave() }
    fn l3_strings_equal(_, _, left: Object, right: Object) { left.bytes() == right.bytes() }
    fn l3_compare_strings(_, _, left: Object, right: Object) { left.bytes().cmp(right.bytes()) as i64 }
    fn l3_count_characters(_, _, string: Object) { characters::count(string.bytes()) as i64 }
    fn l3_first_code(_, _, string: Object) { characters::first_code(string.bytes()) }

    fn l3_random(runtime, _, bound: i64) { runtime.threads.scheduler.random_below(bound as u64) as i64 }
    fn l3_begin(runtime, site) { or_fail(runtime.transactions.begin(), site) }
    fn l3_commit(Runtime { transactions, output, .. }, _) {
        transactions.commit();
        if !transactions.is_open() {
            output.write(transactions.held.as_bytes());
            transactions.held.clear();
        }
    }
    fn l3_rollback(runtime, site) {
        runtime.transactions.rollback(&mut runtime.heap).unwrap_or_else(|cause| fail(cause, site))
    }
    fn l3_note_choice(runtime, _) { runtime.transactions.note_choice() }
    fn l3_in_transaction(runtime, _) { runtime.transactions.is_open() }
    fn l3_note_read(runtime, _, object: Object, index: i64) { runtime.transactions.note_read(object, index as usize) }
    fn l3_note_cell(runtime, site, cell: Object) {
        // SAFETY: see the interface.
        or_fail(unsafe { runtime.transactions.note_write(cell, 0) }, site)
    }
    fn l3_note_element(runtime, site, array: Object, index: i64) {
        // SAFETY: see the interface.
        or_fail(unsafe { runtime.transactions.note_write(array, index as usize) }, site)
    }
}

fn to_int(numeral: Option<Numeral>, site: Site) -> i64 {
    numeral.and_then(Numeral::to_int).unwrap_or_else(|| fail(Cause::IntegerOverflow, site))
}

trait Operand {
    /// # Safety
    /// The word is a value of this kind.
    unsafe fn from_word(word: u64) -> Self;
}

impl Operand for i64 {
    unsafe fn from_word(word: u64) -> Self {
        word as i64
    }
}

impl Operand for Object {
    unsafe fn from_word(word: u64) -> Self {
        // SAFETY: the caller's promise; these services do not collect.
        unsafe { Object::new(word) }
    }
}

trait Outcome {
    fn into_word(self) -> u64;
}

impl Outcome for () {
    fn into_word(self) -> u64 {
        0
    }
}

impl Outcome for bool {
    fn into_word(self) -> u64 {
        self.into()
    }
}

impl Outcome for i64 {
    fn into_word(self) -> u64 {
        self as u64
    }
}
