//! DWARF for one function: its lines, and the variables that hold ints and bools.

use index_vec::{IndexVec, index_vec};
use inkwell::debug_info::{AsDIScope, DIFlags, DIFlagsConstants, DILocalVariable, DILocation, DIScope};
#[cfg(feature = "llvm18")]
use inkwell::llvm_sys::debuginfo::LLVMDIBuilderInsertDeclareAtEnd as insert_declaration;
#[cfg(not(feature = "llvm18"))]
use inkwell::llvm_sys::debuginfo::LLVMDIBuilderInsertDeclareRecordAtEnd as insert_declaration;
use inkwell::values::{AsValueRef, PointerValue};

use super::debug::DebugInfo;
use super::unit::Unit;
use crate::flat::{BlockId, Exit, Function, FunctionId, Register, RegisterSet};
use crate::source::{Position, Span};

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
}

impl<'a, 'c> Scopes<'a, 'c> {
    pub fn new(debug: &'a DebugInfo<'c>, unit: &'a Unit<'a, 'c>, id: FunctionId) -> Self {
        let (builder, file, function) = (&debug.builder, debug.unit.get_file(), &unit.program.functions[id]);
        let ty = builder.create_subroutine_type(file, debug.type_of(function.result), &[], DIFlags::ZERO);
        let line = place(unit, function.span).line;
        let subprogram = builder.create_function(
            file.as_debug_info_scope(),
            &function.name,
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
        Self {
            debug,
            unit,
            function,
            tree: vec![(subprogram.as_debug_info_scope(), 0)],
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

    pub fn move_to(&self, span: Span) {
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
        let (builder, file, scope) =
            (&self.debug.builder, self.debug.unit.get_file(), self.tree[self.current].0);
        let Position { line, column } = place(self.unit, span);
        let variable = if register < self.function.parameter_count {
            builder.create_parameter_variable(
                scope,
                name,
                register.raw() + 1,
                file,
                line,
                ty,
                true,
                DIFlags::ZERO,
            )
        } else {
            let scope = builder.create_lexical_block(scope, file, line, column).as_debug_info_scope();
            self.tree.push((scope, self.current));
            self.current = self.tree.len() - 1;
            builder.create_auto_variable(scope, name, file, line, ty, true, DIFlags::ZERO, 0)
        };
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

/// Code that stands for no source text has an empty span, and in DWARF line 0.
fn place(unit: &Unit, span: Span) -> Position {
    if span == Span::default() { Position { line: 0, column: 0 } } else { unit.source.position(span.start) }
}
