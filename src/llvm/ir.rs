//! The few LLVM instructions that generated code is made of, in a form that cannot fail.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::basic_block::BasicBlock;
use inkwell::builder::{Builder, BuilderError};
use inkwell::context::Context;
use inkwell::intrinsics::Intrinsic;
use inkwell::module::Module;
use inkwell::types::IntType;
use inkwell::values::{
    BasicMetadataValueEnum, BasicValue, BasicValueEnum, CallSiteValue, FunctionValue, InstructionOpcode,
    InstructionValue, IntValue, PointerValue,
};
use inkwell::{AddressSpace, IntPredicate};

use crate::flat::{Class, Interval, Rep};

pub type Value<'c> = IntValue<'c>;

pub struct Ir<'c> {
    pub context: &'c Context,
    pub module: Module<'c>,
    pub builder: Builder<'c>,
    pub word: IntType<'c>,
}

/// Kinds of memory that never overlap, which lets LLVM move a load of one past a store to another.
#[derive(Clone, Copy, Debug)]
pub enum Memory {
    /// Headers and fields, which never change once written.
    Immutable,
    Length,
    /// A cell, or the field at this index of a mutable object.
    Mutable(Option<Class>, usize),
    Element(Option<Class>),
    Global,
    ShadowStack,
    Runtime,
}

/// The builder fails only if it has no position, or is given operands of different types.
pub fn built<T>(result: Result<T, BuilderError>) -> T {
    result.expect("the instruction is well formed")
}

impl<'c> Ir<'c> {
    pub fn new(context: &'c Context, name: &str) -> Self {
        Self {
            context,
            module: context.create_module(name),
            builder: context.create_builder(),
            word: context.i64_type(),
        }
    }

    pub fn type_of(&self, rep: Rep) -> IntType<'c> {
        if rep == Rep::Bool { self.context.bool_type() } else { self.word }
    }

    pub fn int(&self, number: i64) -> Value<'c> {
        self.word.const_int(number as u64, false)
    }

    pub fn bool(&self, truth: bool) -> Value<'c> {
        self.context.bool_type().const_int(truth.into(), false)
    }

    pub fn binary(&self, opcode: InstructionOpcode, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        built(self.builder.build_binop(opcode, left, right, "")).into_int_value()
    }

    pub fn add(&self, value: Value<'c>, offset: i64) -> Value<'c> {
        self.binary(InstructionOpcode::Add, value, self.int(offset))
    }

    pub fn and(&self, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        self.binary(InstructionOpcode::And, left, right)
    }

    pub fn or(&self, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        self.binary(InstructionOpcode::Or, left, right)
    }

    pub fn not(&self, truth: Value<'c>) -> Value<'c> {
        built(self.builder.build_not(truth, ""))
    }

    pub fn compare(&self, predicate: IntPredicate, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        built(self.builder.build_int_compare(predicate, left, right, ""))
    }

    pub fn equals(&self, value: Value<'c>, number: i64) -> Value<'c> {
        self.compare(IntPredicate::EQ, value, self.int(number))
    }

    pub fn select(&self, condition: Value<'c>, then: Value<'c>, otherwise: Value<'c>) -> Value<'c> {
        built(self.builder.build_select(condition, then, otherwise, "")).into_int_value()
    }

    /// Widens with zeros, or drops high bits.
    pub fn resize(&self, value: Value<'c>, ty: IntType<'c>) -> Value<'c> {
        built(self.builder.build_int_cast_sign_flag(value, ty, false, ""))
    }

    /// The wrapped result of one of LLVM's `*.with.overflow` intrinsics, and whether it overflowed.
    pub fn overflowing(&self, intrinsic: &str, left: Value<'c>, right: Value<'c>) -> (Value<'c>, Value<'c>) {
        let function = Intrinsic::find(intrinsic)
            .and_then(|found| found.get_declaration(&self.module, &[self.word.into()]));
        let results = self.results(self.call(function.expect("LLVM has the intrinsic"), &[left, right]));
        (results[0], results[1])
    }

    pub fn call(&self, function: FunctionValue<'c>, arguments: &[Value<'c>]) -> CallSiteValue<'c> {
        let arguments: Vec<BasicMetadataValueEnum> =
            arguments.iter().map(|&argument| argument.into()).collect();
        let call = built(self.builder.build_call(function, &arguments, ""));
        call.set_call_convention(function.get_call_conventions());
        call
    }

    /// A function returns nothing, one value, or a struct of several.
    pub fn results(&self, call: CallSiteValue<'c>) -> Vec<Value<'c>> {
        match call.try_as_basic_value().basic() {
            None => Vec::new(),
            Some(BasicValueEnum::StructValue(all)) => (0..all.get_type().count_fields())
                .map(|index| built(self.builder.build_extract_value(all, index, "")).into_int_value())
                .collect(),
            Some(one) => vec![one.into_int_value()],
        }
    }

    pub fn return_all(&self, results: &[Value<'c>]) {
        let results: Vec<BasicValueEnum> = results.iter().map(|&result| result.into()).collect();
        built(match &results[..] {
            [] => self.builder.build_return(None),
            [one] => self.builder.build_return(Some(one)),
            several => self.builder.build_aggregate_return(several),
        });
    }

    pub fn return_result_of(&self, call: CallSiteValue<'c>) {
        let result = call.try_as_basic_value().basic();
        built(self.builder.build_return(result.as_ref().map(|result| result as &dyn BasicValue)));
    }

    pub fn add_function(
        &self,
        name: &str,
        parameters: &[IntType<'c>],
        results: &[IntType<'c>],
    ) -> FunctionValue<'c> {
        let parameters: Vec<_> = parameters.iter().map(|&ty| ty.into()).collect();
        let ty = match results {
            [] => self.context.void_type().fn_type(&parameters, false),
            [one] => one.fn_type(&parameters, false),
            several => self
                .context
                .struct_type(&several.iter().map(|&ty| ty.into()).collect::<Vec<_>>(), false)
                .fn_type(&parameters, false),
        };
        let function = self.module.add_function(name, ty, None);
        self.set_attribute(function, "nounwind", 0);
        function
    }

    pub fn set_attribute(&self, function: FunctionValue<'c>, name: &str, value: u64) {
        function.add_attribute(AttributeLoc::Function, self.attribute(name, value));
    }

    pub fn set_string_attribute(&self, function: FunctionValue<'c>, name: &str, value: &str) {
        function.add_attribute(AttributeLoc::Function, self.context.create_string_attribute(name, value));
    }

    pub fn attribute(&self, name: &str, value: u64) -> Attribute {
        self.context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value)
    }

    /// Starts a function's body, and gives its parameters.
    pub fn enter(&self, function: FunctionValue<'c>) -> Vec<Value<'c>> {
        self.builder.unset_current_debug_location();
        self.builder.position_at_end(self.context.append_basic_block(function, ""));
        function.get_param_iter().map(|parameter| parameter.into_int_value()).collect()
    }

    pub fn current_block(&self) -> BasicBlock<'c> {
        self.builder.get_insert_block().expect("a function is being written")
    }

    /// A new block just after the current one.
    pub fn new_block(&self) -> BasicBlock<'c> {
        self.context.insert_basic_block_after(self.current_block(), "")
    }

    pub fn jump(&self, block: BasicBlock<'c>) {
        built(self.builder.build_unconditional_branch(block));
    }

    pub fn branch(
        &self,
        condition: Value<'c>,
        then: BasicBlock<'c>,
        otherwise: BasicBlock<'c>,
    ) -> InstructionValue<'c> {
        built(self.builder.build_conditional_branch(condition, then, otherwise))
    }

    pub fn branch_rarely(&self, condition: Value<'c>, rare: BasicBlock<'c>, usual: BasicBlock<'c>) {
        let weight = |weight| self.context.i32_type().const_int(weight, false).into();
        let weights = [self.context.metadata_string("branch_weights").into(), weight(1), weight(2000)];
        self.annotate(self.branch(condition, rare, usual), "prof", &weights);
    }

    /// Goes to `rare` if the condition holds, and otherwise on.
    pub fn leave_rarely(&self, condition: Value<'c>, rare: BasicBlock<'c>) {
        let after = self.new_block();
        self.branch_rarely(condition, rare, after);
        self.builder.position_at_end(after);
    }

    pub fn unreachable(&self) {
        built(self.builder.build_unreachable());
    }

    /// Emits code that seldom runs, and goes on after it unless it ends its own block.
    pub fn rarely(&self, condition: Value<'c>, rare: impl FnOnce()) {
        let (after, rare_block) = (self.new_block(), self.new_block());
        self.branch_rarely(condition, rare_block, after);
        self.builder.position_at_end(rare_block);
        rare();
        if self.current_block().get_terminator().is_none() {
            self.jump(after);
        }
        self.builder.position_at_end(after);
    }

    /// What `rare` computes if the condition holds, and otherwise `usual`.
    pub fn replace_rarely(
        &self,
        condition: Value<'c>,
        usual: Value<'c>,
        rare: impl FnOnce() -> Value<'c>,
    ) -> Value<'c> {
        let mut incoming = vec![(usual, self.current_block())];
        self.rarely(condition, || incoming.push((rare(), self.current_block())));
        self.merge(&incoming)
    }

    /// What one of two pieces of code computes.
    pub fn choose(&self, condition: Value<'c>, arms: [&dyn Fn() -> Value<'c>; 2]) -> Value<'c> {
        let (after, otherwise, then) = (self.new_block(), self.new_block(), self.new_block());
        self.branch(condition, then, otherwise);
        let incoming = [(then, arms[0]), (otherwise, arms[1])].map(|(block, arm)| {
            self.builder.position_at_end(block);
            let incoming = (arm(), self.current_block());
            self.jump(after);
            incoming
        });
        self.builder.position_at_end(after);
        self.merge(&incoming)
    }

    fn merge(&self, incoming: &[(Value<'c>, BasicBlock<'c>)]) -> Value<'c> {
        let phi = built(self.builder.build_phi(incoming[0].0.get_type(), ""));
        incoming.iter().for_each(|(value, block)| phi.add_incoming(&[(value, *block)]));
        phi.as_basic_value().into_int_value()
    }

    /// The address that is `offset` bytes after the one in a word.
    pub fn address(&self, base: Value<'c>, offset: i64) -> PointerValue<'c> {
        let base =
            built(self.builder.build_int_to_ptr(base, self.context.ptr_type(AddressSpace::default()), ""));
        self.element(self.context.i8_type(), base, self.int(offset))
    }

    pub fn word_of(&self, address: PointerValue<'c>) -> Value<'c> {
        built(self.builder.build_ptr_to_int(address, self.word, ""))
    }

    #[allow(unsafe_code)]
    pub fn element(&self, ty: IntType<'c>, base: PointerValue<'c>, index: Value<'c>) -> PointerValue<'c> {
        // SAFETY: one index into a sized type is a well-formed `getelementptr`.
        built(unsafe { self.builder.build_in_bounds_gep(ty, base, &[index], "") })
    }

    pub fn load(&self, ty: IntType<'c>, address: PointerValue<'c>, memory: Memory) -> Value<'c> {
        let value = built(self.builder.build_load(ty, address, "")).into_int_value();
        value.as_instruction().into_iter().for_each(|load| self.classify(load, memory));
        value
    }

    pub fn store(&self, address: PointerValue<'c>, value: Value<'c>, memory: Memory) {
        self.classify(built(self.builder.build_store(address, value)), memory);
    }

    /// Tells LLVM what a loaded value can be.
    pub fn set_range(&self, loaded: Value<'c>, range: Interval) {
        let [start, end] = [range.least, range.greatest.wrapping_add(1)]
            .map(|bound| self.resize(self.int(bound), loaded.get_type()));
        // LLVM has no way to write the range of all values.
        if let Some(load) = loaded.as_instruction().filter(|_| start != end) {
            self.annotate(load, "range", &[start.into(), end.into()]);
        }
    }

    fn classify(&self, access: InstructionValue<'c>, memory: Memory) {
        let named = |name: &str| self.context.metadata_string(name).into();
        let root = self.context.metadata_node(&[named("l3")]).into();
        let name = match memory {
            Memory::Mutable(class, index) => format!("field {index} of {class:?}"),
            Memory::Element(class) => format!("element of {class:?}"),
            other => format!("{other:?}"),
        };
        let kind = self.context.metadata_node(&[named(&name), root, self.int(0).into()]).into();
        self.annotate(access, "tbaa", &[kind, kind, self.int(0).into()]);
    }

    fn annotate(&self, instruction: InstructionValue<'c>, kind: &str, items: &[BasicMetadataValueEnum<'c>]) {
        let annotated =
            instruction.set_metadata(self.context.metadata_node(items), self.context.get_kind_id(kind));
        annotated.expect("the metadata is a node");
    }
}
