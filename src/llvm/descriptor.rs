//! The description of a program that the runtime starts from.

use inkwell::module::Linkage;
use inkwell::values::{FunctionValue, GlobalValue};

use super::data::define;
use super::ir::Value;
use super::unit::Unit;
use crate::dialect::{Ints, Literal};

impl<'c> Unit<'_, 'c> {
    /// Defines `l3_program`, which is `Program` in `runtime/native/program.rs`.
    pub fn describe_program(&self, fallback: Option<GlobalValue<'c>>) -> GlobalValue<'c> {
        let (ir, program) = (self.ir, self.program);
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
        let main =
            ir.module.get_function(&format!("l3_main{}", self.suffix)).expect("the entry point is external");
        let words = [
            [code(main), text(self.source.name())],
            [address(self.data.traced), ir.int(self.data.traced_count as i64)],
            table("l3.cells", cells.collect()),
            table("l3.functions", functions.chain([[code(self.end_of_code()), ir.int(0)]]).collect()),
            [
                ir.int(program.is_random.into()),
                ir.int((program.ints == Ints::Big || fallback.is_some()).into()),
            ],
        ];
        let second_try = fallback.map_or([ir.int(0); 2], |fallback| {
            [address(fallback), code(self.runtime_function("start_again", 1, 0))]
        });
        let words = [words.as_flattened(), &second_try].concat();
        let descriptor = define(ir, &format!("l3_program{}", self.suffix), &ir.word.const_array(&words));
        descriptor.set_linkage(Linkage::External);
        descriptor
    }

    fn end_of_code(&self) -> FunctionValue<'c> {
        let marker = self.ir.add_function("l3.end_of_code", &[], &[]);
        marker.set_linkage(Linkage::Internal);
        self.ir.enter(marker);
        self.ir.return_all(&[]);
        marker
    }
}
