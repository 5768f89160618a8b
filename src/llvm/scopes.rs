//! DWARF for one function: its lines, its parameters and its variables.
//!
//! A debugger shows the parameters of the source, which are seldom those of the machine:
//!
//! ```text
//! func push(q, x) = …        ⟹     function push(r0): r1 = field.0(r0); r2 = field.1(r0); …
//! ```
//!
//! So the instructions that unpack them count as the function's prologue, after which a breakpoint stops.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use inkwell::debug_info::{AsDIScope, DIFlags, DIFlagsConstants, DILocalVariable, DILocation, DIScope};
#[cfg(feature = "llvm18")]
use inkwell::llvm_sys::debuginfo::LLVMDIBuilderInsertDeclareAtEnd as insert_declaration;
#[cfg(not(feature = "llvm18"))]
use inkwell::llvm_sys::debuginfo::LLVMDIBuilderInsertDeclareRecordAtEnd as insert_declaration;
use inkwell::values::{AsValueRef, PointerValue};
use rustc_hash::FxHashMap;

use super::debug::DebugInfo;
use super::unit::Unit;
use crate::flat::{
    BlockId, Exit, Function, FunctionId, Operation, Origin, Parameter, Primitive, Register, RegisterSet, Rep,
};
use crate::source::{Position, Span};
use crate::types::tree::VariableId;

/// LLVM keeps a parameter's position in 16 bits.
const MOST_PARAMETERS: u32 = u16::MAX as u32;

/// One function's scopes. Each variable opens one, so that it hides an earlier one of its name.
pub struct Scopes<'a, 'c> {
    debug: &'a DebugInfo<'c>,
    unit: &'a Unit<'a, 'c>,
    function: &'a Function,
    /// Each scope and its parent, which comes before it. The first is the function's.
    tree: Vec<(DIScope<'c>, usize)>,
    current: usize,
    /// The innermost scope that is open on every way into each block.
    on_entry: IndexVec<BlockId, Option<usize>>,
    declared: RegisterSet,
    /// The source's parameters that no register has been found for yet.
    parameters: FxHashMap<VariableId, DILocalVariable<'c>>,
    /// How many of the function's first instructions are in its prologue.
    prologue: usize,
}

impl<'a, 'c> Scopes<'a, 'c> {
    pub fn new(debug: &'a DebugInfo<'c>, unit: &'a Unit<'a, 'c>, id: FunctionId) -> Self {
        let (builder, file, function) = (&debug.builder, debug.unit.get_file(), &unit.program.functions[id]);
        // A big integer is returned in a form that a debugger would misread.
        let result = debug.type_of(function.result).filter(|_| function.result != Rep::Big);
        let ty = builder.create_subroutine_type(file, result, &[], DIFlags::ZERO);
        let line = place(unit, function.span).line;
        // A breakpoint on a function's name should stop once, when all its arguments are there.
        let name = format!("{}{}", function.name, if function.origin == Origin::Stub { ".stub" } else { "" });
        let subprogram = builder.create_function(
            file.as_debug_info_scope(),
            &name,
            None,
            file,
            line,
            ty,
            true,
            true,
            line,
            DIFlags::ZERO,
            debug.is_optimised,
        );
        unit.functions[id].value.set_subprogram(subprogram);
        if !debug.is_optimised {
            // Without it, a gdb older than 13 finds no prologue, and stops before the parameters are there.
            unit.ir.set_string_attribute(unit.functions[id].value, "frame-pointer", "all");
        }
        let scope = subprogram.as_debug_info_scope();
        let parameters = describe_parameters(debug, function, scope, line);
        Self {
            prologue: prologue_length(function, &parameters),
            parameters,
            debug,
            unit,
            function,
            tree: vec![(scope, 0)],
            current: 0,
            on_entry: index_vec![None; function.blocks.len()],
            declared: RegisterSet::with_capacity(function.registers.len()),
        }
    }

    pub fn enter_block(&mut self, block: BlockId) {
        self.current = self.on_entry[block].unwrap_or(0);
    }

    pub fn leave_block(&mut self, exit: &Exit) {
        for next in exit.successors() {
            let (mut ours, mut theirs) = (self.current, self.on_entry[next].unwrap_or(self.current));
            while ours != theirs {
                let inner = if ours > theirs { &mut ours } else { &mut theirs };
                *inner = self.tree[*inner].1;
            }
            self.on_entry[next] = Some(ours);
        }
    }

    /// Comes before each instruction and each exit. Those of the prologue get no line.
    pub fn move_to(&mut self, span: Span) {
        if self.prologue > 0 {
            self.prologue -= 1;
            return;
        }
        // One that is written later would hold rubbish at a breakpoint, so it is shown as a local.
        self.parameters.clear();
        self.unit.ir.builder.set_current_debug_location(self.location(span));
    }

    fn location(&self, span: Span) -> DILocation<'c> {
        let Position { line, column } = place(self.unit, span);
        self.debug.builder.create_debug_location(
            self.unit.ir.context,
            line,
            column,
            self.tree[self.current].0,
            None,
        )
    }

    /// Brings a register that has just been written into scope, if it is a variable that can be shown.
    pub fn declare(&mut self, register: Register, slot: PointerValue<'c>, span: Span) {
        let info = &self.function.registers[register];
        let (Some(name), Some(ty)) = (&info.name, self.debug.type_of(info.rep)) else { return };
        if self.declared.put(register.index()) {
            return;
        }
        if let Origin::Variable(variable) = info.origin
            && let Some(parameter) = self.parameters.remove(&variable)
        {
            return self.attach(parameter, slot, self.location(span));
        }
        let (builder, file, outer) =
            (&self.debug.builder, self.debug.unit.get_file(), self.tree[self.current].0);
        let Position { line, column } = place(self.unit, span);
        let scope = builder.create_lexical_block(outer, file, line, column).as_debug_info_scope();
        self.tree.push((scope, self.current));
        self.current = self.tree.len() - 1;
        let variable = builder.create_auto_variable(scope, name, file, line, ty, true, DIFlags::ZERO, 0);
        self.attach(variable, slot, self.location(span));
    }

    /// inkwell's own method takes the record that newer LLVMs return for an instruction, and asserts on it.
    #[allow(unsafe_code)]
    fn attach(&self, variable: DILocalVariable<'c>, slot: PointerValue<'c>, location: DILocation<'c>) {
        let (builder, block) = (&self.debug.builder, self.unit.ir.current_block());
        let expression = builder.create_expression(Vec::new());
        // SAFETY: all of these are live and of one context.
        unsafe {
            insert_declaration(
                builder.as_mut_ptr(),
                slot.as_value_ref(),
                variable.as_mut_ptr(),
                expression.as_mut_ptr(),
                location.as_mut_ptr(),
                block.as_mut_ptr(),
            );
        }
    }
}

/// A debugger lists each of these. One that no register is then found for is shown as optimised out.
fn describe_parameters<'c>(
    debug: &DebugInfo<'c>,
    function: &Function,
    scope: DIScope<'c>,
    line: u32,
) -> FxHashMap<VariableId, DILocalVariable<'c>> {
    let Origin::Function(written) = &function.origin else { return FxHashMap::default() };
    // In `fn x => fn x => …` the later hides the earlier.
    let by_name: IndexMap<_, _> = written.iter().map(|parameter| (&parameter.name, parameter)).collect();
    let describe = |(position, parameter): (u32, &Parameter)| {
        let (file, ty) = (debug.unit.get_file(), debug.type_of(parameter.rep)?);
        let described = debug.builder.create_parameter_variable(
            scope,
            &parameter.name,
            position,
            file,
            line,
            ty,
            true,
            DIFlags::ZERO,
        );
        Some((parameter.variable, described))
    };
    (1..=MOST_PARAMETERS).zip(by_name.into_values()).filter_map(describe).collect()
}

/// The instructions at the start that only take arguments apart or coerce them, up to the last that gives
/// one of the `parameters` its value.
fn prologue_length(function: &Function, parameters: &FxHashMap<VariableId, DILocalVariable>) -> usize {
    let unpacking = function.blocks[0].instructions.iter().take_while(|instruction| {
        matches!(
            instruction.operation,
            Operation::Move | Operation::Primitive(Primitive::Field { .. } | Primitive::Construct { .. })
        )
    });
    let is_parameter = |register: Register| match function.registers[register].origin {
        Origin::Variable(variable) => parameters.contains_key(&variable),
        _ => false,
    };
    let lengths =
        (1..).zip(unpacking).filter(|(_, instruction)| instruction.target.is_some_and(is_parameter));
    lengths.last().map_or(0, |(length, _)| length)
}

/// Code that stands for no source text has an empty span, and in DWARF line 0.
fn place(unit: &Unit, span: Span) -> Position {
    if span == Span::default() { Position { line: 0, column: 0 } } else { unit.source.position(span.start) }
}
