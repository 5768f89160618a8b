//! The module being written: its functions, and what it takes from the runtime.

use index_vec::IndexVec;
use inkwell::GlobalVisibility;
use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage;
use inkwell::values::{FunctionValue, PointerValue};

use super::Options;
use super::data::Data;
use super::debug::DebugInfo;
use super::effort::Effort;
use super::ir::{Ir, Memory, Value};
use crate::execution::Cause;
use crate::flat::{self, FunctionId, Recursion, Rep};
use crate::level::Level;
use crate::source::{Source, Span};

/// LLVM's numbers for its calling conventions.
#[derive(Clone, Copy)]
enum Convention {
    Fast = 8,
    /// The callee saves nearly every register, so a call that is seldom made costs the caller nothing.
    PreserveMost = 14,
    Tail = 18,
}

/// LLVM has miscompiled guaranteed tail calls with arguments on the stack, so any after these go in memory.
const ARGUMENT_REGISTERS: usize = 6;

/// The value of LLVM's `memory` attribute for a function that touches none that the program can see.
const ONLY_INACCESSIBLE_MEMORY: u64 = 0b11 << 2;

pub struct Unit<'a, 'c> {
    pub ir: &'a Ir<'c>,
    /// Ends the names that belong to this version of the program.
    pub suffix: &'static str,
    pub program: &'a flat::Program,
    pub is_optimised: bool,
    pub source: &'a Source,
    pub data: Data<'a, 'c>,
    pub debug: Option<DebugInfo<'c>>,
    pub functions: IndexVec<FunctionId, Declared<'c>>,
}

pub struct Declared<'c> {
    pub value: FunctionValue<'c>,
    /// Its name in the module, such as `read.3`. No name in a C library or in the runtime has a dot.
    pub symbol: String,
    pub recursion: Recursion,
    pub effort: Effort,
}

impl<'a, 'c> Unit<'a, 'c> {
    pub fn new(
        ir: &'a Ir<'c>,
        program: &'a flat::Program,
        suffix: &'static str,
        source: &'a Source,
        options: &Options,
    ) -> Self {
        let (recursion, efforts) = (program.recursion(), Effort::for_each_function(program, options.level));
        let declare = |(id, function)| {
            declare(ir, &format!("{}{suffix}", FunctionId::index(id)), function, recursion[id], efforts[id])
        };
        Self {
            functions: program.functions.iter_enumerated().map(declare).collect(),
            data: Data::new(ir, program),
            debug: options.debug_info.as_ref().map(|path| DebugInfo::new(ir, path, options.level)),
            is_optimised: options.level > Level::O0,
            ir,
            suffix,
            program,
            source,
        }
    }

    /// Adds the entry point, once every function is written.
    pub fn finish(&self) {
        self.entry_point(self.program.main, &format!("l3_main{}", self.suffix))
            .as_global_value()
            .set_visibility(GlobalVisibility::Hidden);
        self.debug.iter().for_each(DebugInfo::finish);
    }

    /// The functions that make guaranteed tail calls are exported while LLVM optimises, so that their types stay.
    /// It can drop an unused result from one of them and not from its callee, and then cannot make the jump.
    pub fn link_tail_cycles(&self, linkage: Linkage) {
        let on_cycles = self.functions.iter().filter(|declared| declared.recursion.tail_cycle.is_some());
        for function in on_cycles.filter_map(|declared| self.ir.module.get_function(&declared.symbol)) {
            function.set_linkage(linkage);
            if linkage == Linkage::External {
                function.as_global_value().set_visibility(GlobalVisibility::Hidden);
            }
        }
    }

    /// A C function `(hp, roots, arguments…) -> hp` through which the runtime calls generated code.
    pub fn entry_point(&self, id: FunctionId, name: &str) -> FunctionValue<'c> {
        let (ir, function) = (self.ir, &self.program.functions[id]);
        let entry = ir.add_function(name, &vec![ir.word; 2 + function.parameter_count], &[ir.word]);
        self.write_helper(entry, |parameters| {
            let call =
                ir.call(self.functions[id].value, &parameters[if function.may_collect { 0 } else { 2 }..]);
            // Inlined here, the function would lose its name in a backtrace and in a stack overflow.
            call.add_attribute(AttributeLoc::Function, ir.attribute("noinline", 0));
            vec![ir.results(call).pop().unwrap_or(parameters[0])]
        });
        entry
    }

    /// Writes a small function's body, and goes back to where code was being written.
    fn write_helper(&self, function: FunctionValue<'c>, body: impl FnOnce(&[Value<'c>]) -> Vec<Value<'c>>) {
        let builder = &self.ir.builder;
        let (block, location) = (
            builder.get_insert_block(),
            self.debug.as_ref().and_then(|_| builder.get_current_debug_location()),
        );
        self.ir.return_all(&body(&self.ir.enter(function)));
        block.into_iter().for_each(|block| builder.position_at_end(block));
        location.into_iter().for_each(|location| builder.set_current_debug_location(location));
    }

    /// Calls the runtime's `l3_NAME`, which takes and gives words.
    pub fn call_runtime(&self, name: &str, arguments: &[Value<'c>], result_count: usize) -> Vec<Value<'c>> {
        self.ir.results(self.ir.call(self.runtime_function(name, arguments.len(), result_count), arguments))
    }

    /// The same from a slow path, through a function that saves the caller's registers.
    pub fn call_runtime_rarely(
        &self,
        name: &str,
        arguments: &[Value<'c>],
        result_count: usize,
    ) -> Vec<Value<'c>> {
        self.call_helper(name, arguments, result_count, |saving, parameters| {
            saving.set_call_conventions(Convention::PreserveMost as u32);
            ["cold", "noinline"].iter().for_each(|attribute| self.ir.set_attribute(saving, attribute, 0));
            self.call_runtime(name, parameters, result_count)
        })
    }

    /// Calls the module's own function `l3.NAME`, which `define` writes the first time. It gives words.
    pub fn call_helper(
        &self,
        name: &str,
        arguments: &[Value<'c>],
        result_count: usize,
        define: impl FnOnce(FunctionValue<'c>, &[Value<'c>]) -> Vec<Value<'c>>,
    ) -> Vec<Value<'c>> {
        let (ir, symbol) = (self.ir, format!("l3.{name}"));
        let helper = ir.module.get_function(&symbol).unwrap_or_else(|| {
            let parameters: Vec<_> = arguments.iter().map(|argument| argument.get_type()).collect();
            let helper = ir.add_function(&symbol, &parameters, &vec![ir.word; result_count]);
            helper.set_linkage(Linkage::Internal);
            self.write_helper(helper, |parameters| define(helper, parameters));
            helper
        });
        ir.results(ir.call(helper, arguments))
    }

    pub fn runtime_function(
        &self,
        name: &str,
        parameter_count: usize,
        result_count: usize,
    ) -> FunctionValue<'c> {
        let (ir, symbol) = (self.ir, format!("l3_{name}"));
        ir.module.get_function(&symbol).unwrap_or_else(|| {
            let function =
                ir.add_function(&symbol, &vec![ir.word; parameter_count], &vec![ir.word; result_count]);
            function.as_global_value().set_visibility(GlobalVisibility::Hidden);
            if name == "fail" {
                ["cold", "noreturn"].iter().for_each(|attribute| ir.set_attribute(function, attribute, 0));
                ir.set_attribute(function, "memory", ONLY_INACCESSIBLE_MEMORY);
            }
            function
        })
    }

    /// Ends the program with the error at a site.
    pub fn fail(&self, site: Value<'c>) {
        self.call_runtime("fail", &[site], 0);
        self.ir.unreachable();
    }

    /// The address of the runtime's word `l3_NAME`.
    pub fn runtime_variable(&self, name: &str) -> PointerValue<'c> {
        let (ir, symbol) = (self.ir, format!("l3_{name}"));
        let variable =
            ir.module.get_global(&symbol).unwrap_or_else(|| ir.module.add_global(ir.word, None, &symbol));
        variable.set_visibility(GlobalVisibility::Hidden);
        variable.as_pointer_value()
    }

    pub fn read_runtime(&self, name: &str) -> Value<'c> {
        self.ir.load(self.ir.word, self.runtime_variable(name), Memory::Runtime)
    }

    /// A place and a cause in one word, as the runtime takes them.
    pub fn site(&self, span: Span, cause: Option<Cause>) -> Value<'c> {
        let place = self.source.position(span.start);
        self.ir.int(
            cause.map_or(0, |cause| cause as i64)
                | i64::from(place.column) << 8
                | i64::from(place.line) << 36,
        )
    }
}

impl Declared<'_> {
    /// How many of its arguments, the hidden ones included, are passed as such.
    pub fn direct_arguments(&self) -> usize {
        self.value.count_params() as usize
    }
}

fn declare<'c>(
    ir: &Ir<'c>,
    number: &str,
    function: &flat::Function,
    recursion: Recursion,
    effort: Effort,
) -> Declared<'c> {
    let must_jump = recursion.tail_cycle.is_some();
    let hidden = std::iter::repeat_n(ir.word, if function.may_collect { 2 } else { 0 });
    let parameters =
        hidden.chain(function.parameters().map(|parameter| ir.type_of(function.registers[parameter].rep)));
    let parameters: Vec<_> =
        parameters.take(if must_jump { ARGUMENT_REGISTERS } else { usize::MAX }).collect();
    let results = [
        (function.result != Rep::Unit).then(|| ir.type_of(function.result)),
        function.may_collect.then_some(ir.word),
        function.may_raise.then(|| ir.type_of(Rep::Bool)),
    ];
    // LLVM keeps every name that starts with `llvm.` for its intrinsics.
    let escape = if &*function.name == "llvm" { "_" } else { "" };
    let symbol = format!("{escape}{}.{number}", function.name);
    let value = ir.add_function(&symbol, &parameters, &results.into_iter().flatten().collect::<Vec<_>>());
    value.set_linkage(Linkage::Internal);
    // `tailcc` makes every call slower, so only a function that needs it has it.
    value.set_call_conventions(if must_jump { Convention::Tail } else { Convention::Fast } as u32);
    // A large frame must not step over the guard page.
    ir.set_string_attribute(value, "probe-stack", "inline-asm");
    effort.attributes().iter().for_each(|attribute| ir.set_attribute(value, attribute, 0));
    Declared { value, symbol, recursion, effort }
}
