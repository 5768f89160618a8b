//! A program's data: static objects and globals.

use std::cell::RefCell;

use index_vec::IndexVec;
use inkwell::GlobalVisibility;
use inkwell::module::Linkage;
use inkwell::values::{BasicValue, GlobalValue, PointerValue};
use num_bigint::Sign;
use rustc_hash::FxHashMap;

use super::ir::{Ir, Value};
use crate::flat::{self, Constant, GlobalId, Rep, Static, StaticId, Statics};
use crate::runtime::layout::{Elements, Header, WORD};
use crate::stack::with_room;

pub struct Data<'a, 'c> {
    statics: &'a Statics,
    /// The static objects that are used, as values.
    emitted: RefCell<FxHashMap<StaticId, Value<'c>>>,
    pub globals: IndexVec<GlobalId, PointerValue<'c>>,
    /// The traced globals lie together, for the collector.
    pub traced: GlobalValue<'c>,
    pub traced_count: usize,
    /// The site of the last raise.
    pub noted_raise: PointerValue<'c>,
    /// The arguments of a tail call that do not fit in registers.
    extra_arguments: RefCell<Vec<PointerValue<'c>>>,
}

impl<'a, 'c> Data<'a, 'c> {
    pub fn new(ir: &Ir<'c>, program: &'a flat::Program) -> Self {
        let traced_count = program.globals.iter().filter(|rep| rep.is_traced()).count();
        let traced = define(ir, "l3_globals", &ir.word.array_type(traced_count as u32).const_zero());
        // The collector writes to them, so the optimiser must not think that it sees every use.
        traced.set_linkage(Linkage::External);
        traced.set_visibility(GlobalVisibility::Hidden);
        let mut next_slot = (0..).map(|slot| offset(ir, traced, slot * WORD));
        let place = |(id, rep): (GlobalId, &Rep)| match rep.is_traced().then(|| next_slot.next()).flatten() {
            Some(slot) => slot,
            None => variable(ir, &format!("l3.{id}")),
        };
        Self {
            statics: &program.statics,
            emitted: RefCell::default(),
            globals: program.globals.iter_enumerated().map(place).collect(),
            traced,
            traced_count,
            noted_raise: variable(ir, "l3.noted_raise"),
            extra_arguments: RefCell::default(),
        }
    }

    pub fn extra_argument(&self, ir: &Ir<'c>, index: usize) -> PointerValue<'c> {
        let mut all = self.extra_arguments.borrow_mut();
        while all.len() <= index {
            all.push(variable(ir, "l3.argument"));
        }
        all[index]
    }

    pub fn constant(&self, ir: &Ir<'c>, constant: Constant) -> Value<'c> {
        match constant {
            Constant::Bool(truth) => ir.bool(truth),
            _ => self.constant_word(ir, constant),
        }
    }

    fn constant_word(&self, ir: &Ir<'c>, constant: Constant) -> Value<'c> {
        constant.word().map_or_else(|id| self.static_object(ir, id), |word| ir.int(word))
    }

    fn static_object(&self, ir: &Ir<'c>, id: StaticId) -> Value<'c> {
        if let Some(&known) = self.emitted.borrow().get(&id) {
            return known;
        }
        let plain = |length: usize, words: Vec<u64>| {
            std::iter::once(length as u64).chain(words).map(|word| ir.int(word as i64)).collect()
        };
        let (header, body): (_, Vec<_>) = match &self.statics[id] {
            Static::Fields { tag, fields } => {
                let pointers = fields.iter().filter(|field| field.rep().is_traced()).count();
                let words = with_room(|| fields.iter().map(|&field| self.constant_word(ir, field)).collect());
                (Header::fields(*tag, fields.len(), pointers), words)
            }
            Static::String(text) => (
                Header::sequence(0, Elements::Bytes),
                plain(text.len(), text.as_bytes().chunks(WORD).map(padded).collect()),
            ),
            Static::Big(number) => {
                let (sign, limbs) = number.to_u64_digits();
                (Header::sequence((sign == Sign::Minus).into(), Elements::Words), plain(limbs.len(), limbs))
            }
        };
        let words = [vec![ir.int(header.in_static_data().0 as i64)], body].concat();
        let object = define(ir, &format!("l3.{id}"), &ir.word.const_array(&words));
        object.set_constant(true);
        let value = offset(ir, object, header.low_bits()).const_to_int(ir.word);
        self.emitted.borrow_mut().insert(id, value);
        value
    }
}

fn padded(bytes: &[u8]) -> u64 {
    let mut word = [0; WORD];
    word[..bytes.len()].copy_from_slice(bytes);
    u64::from_ne_bytes(word)
}

pub fn define<'c>(ir: &Ir<'c>, name: &str, contents: &dyn BasicValue<'c>) -> GlobalValue<'c> {
    let global = ir.module.add_global(contents.as_basic_value_enum().get_type(), None, name);
    global.set_initializer(contents);
    global.set_linkage(Linkage::Private);
    global.set_alignment(WORD as u32);
    global
}

fn variable<'c>(ir: &Ir<'c>, name: &str) -> PointerValue<'c> {
    define(ir, name, &ir.int(0)).as_pointer_value()
}

#[allow(unsafe_code)]
fn offset<'c>(ir: &Ir<'c>, global: GlobalValue<'c>, bytes: usize) -> PointerValue<'c> {
    // SAFETY: one index into a sized type is a well-formed `getelementptr`.
    unsafe { global.as_pointer_value().const_in_bounds_gep(ir.context.i8_type(), &[ir.int(bytes as i64)]) }
}
