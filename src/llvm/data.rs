//! A program's data: static objects, globals, and the description that the runtime starts from.

use std::cell::RefCell;

use index_vec::IndexVec;
use inkwell::GlobalVisibility;
use inkwell::module::Linkage;
use inkwell::values::{BasicValue, FunctionValue, GlobalValue, PointerValue};
use num_bigint::Sign;
use rustc_hash::FxHashMap;

use super::ir::{Ir, Value};
use super::unit::Unit;
use crate::dialect::{Ints, Literal};
use crate::flat::{self, Constant, GlobalId, Rep, Static, StaticId};
use crate::runtime::layout::{Elements, Header, POINTER_TAG, WORD};
use crate::stack::with_room;

pub struct Data<'c> {
    /// The static objects that are used, as values.
    statics: RefCell<FxHashMap<StaticId, Value<'c>>>,
    pub globals: IndexVec<GlobalId, PointerValue<'c>>,
    /// The traced globals lie together, for the collector.
    traced: GlobalValue<'c>,
    traced_count: usize,
    /// The site of the last raise.
    pub noted_raise: PointerValue<'c>,
    /// The arguments of a tail call that do not fit in registers.
    extra_arguments: RefCell<Vec<PointerValue<'c>>>,
}

impl<'c> Data<'c> {
    pub fn new(ir: &Ir<'c>, program: &flat::Program) -> Self {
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
            statics: RefCell::default(),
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
}

impl<'c> Unit<'_, 'c> {
    pub fn constant(&self, constant: Constant) -> Value<'c> {
        match constant {
            Constant::Bool(truth) => self.ir.bool(truth),
            _ => self.constant_word(constant),
        }
    }

    fn constant_word(&self, constant: Constant) -> Value<'c> {
        constant.word().map_or_else(|id| self.static_object(id), |word| self.ir.int(word))
    }

    fn static_object(&self, id: StaticId) -> Value<'c> {
        if let Some(&known) = self.data.statics.borrow().get(&id) {
            return known;
        }
        let ir = &self.ir;
        let plain = |length: usize, words: Vec<u64>| {
            std::iter::once(length as u64).chain(words).map(|word| ir.int(word as i64)).collect()
        };
        let (header, body): (_, Vec<_>) = match &self.program.statics[id] {
            Static::Fields { tag, fields } => {
                let pointers = fields.iter().filter(|field| field.rep().is_traced()).count();
                let words = with_room(|| fields.iter().map(|&field| self.constant_word(field)).collect());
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
        let value = offset(ir, object, POINTER_TAG).const_to_int(ir.word);
        self.data.statics.borrow_mut().insert(id, value);
        value
    }

    /// Defines `l3_program`, which is `Program` in `runtime/native/program.rs`.
    pub fn describe_program(&self) {
        let (ir, program) = (&self.ir, self.program);
        let address = |global: GlobalValue<'c>| global.as_pointer_value().const_to_int(ir.word);
        let text =
            |text: &str| address(define(ir, "l3.text", &ir.context.const_string(text.as_bytes(), true)));
        let table = |name, rows: Vec<[Value<'c>; 2]>| {
            [address(define(ir, name, &ir.word.const_array(rows.as_flattened()))), ir.int(rows.len() as i64)]
        };
        let code = |function: FunctionValue<'c>| address(function.as_global_value());

        let cells = program.cells.iter().map(|cell| match &cell.value {
            Literal::Int(number) => [text(&cell.name), text(&number.to_string())],
            Literal::Bool(truth) => [text(&cell.name), text(&truth.to_string())],
        });
        // Inlining has removed some functions, and other passes have replaced some.
        let functions = program.functions.iter().zip(&self.functions).filter_map(|(function, declared)| {
            Some([code(ir.module.get_function(&declared.symbol)?), self.site(function.span, None)])
        });
        let main = ir.module.get_function("l3_main").expect("the entry point is external");
        let words = [
            [code(main), text(self.source.name())],
            [address(self.data.traced), ir.int(self.data.traced_count as i64)],
            table("l3.cells", cells.collect()),
            table("l3.functions", functions.chain([[code(self.end_of_code()), ir.int(0)]]).collect()),
            [ir.int(program.is_random.into()), ir.int((program.ints == Ints::Big).into())],
        ];
        define(ir, "l3_program", &ir.word.const_array(words.as_flattened())).set_linkage(Linkage::External);
    }

    fn end_of_code(&self) -> FunctionValue<'c> {
        let marker = self.ir.add_function("l3.end_of_code", &[], &[]);
        marker.set_linkage(Linkage::Internal);
        self.ir.enter(marker);
        self.ir.return_all(&[]);
        marker
    }
}

fn padded(bytes: &[u8]) -> u64 {
    let mut word = [0; WORD];
    word[..bytes.len()].copy_from_slice(bytes);
    u64::from_ne_bytes(word)
}

fn define<'c>(ir: &Ir<'c>, name: &str, contents: &dyn BasicValue<'c>) -> GlobalValue<'c> {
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
