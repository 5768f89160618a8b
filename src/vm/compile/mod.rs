//! From Flat to bytecode.

mod calls;
mod exits;
mod instructions;
mod slots;

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use self::slots::Slots;
use super::bytecode::{Bytecode, Function, Metadata};
use super::op::{Label, Op, Slot};
use super::statics::StaticData;
use crate::flat::{self, BlockId, Constant, Liveness, Operand, Register, RegisterSet};
use crate::source::Span;

type StackMaps = IndexSet<Box<[Slot]>, FxBuildHasher>;

pub fn compile(program: &flat::Program) -> Bytecode {
    let outermost_call = Op::Call { to: Slot::new(0), function: program.main, link: Slot::new(0) };
    let mut bytecode = Bytecode {
        code: [outermost_call, Op::Finish].into_iter().collect(),
        metadata: [Metadata::default(); 2].into_iter().collect(),
        functions: IndexVec::new(),
        main: program.main,
        tables: IndexVec::new(),
        recipes: IndexVec::new(),
        stack_maps: Vec::new(),
        statics: StaticData::new(&program.statics),
        globals: program.globals.clone(),
        cells: program.cells.clone(),
    };
    // The empty map comes first, as it is the default.
    let mut stack_maps = StackMaps::from_iter([Box::default()]);
    for function in &program.functions {
        let liveness = Liveness::of(function);
        let slots = Slots::assign(function, &liveness);
        let emitter = Emitter {
            program,
            function,
            liveness: &liveness,
            frame_size: slots.count + 1,
            scratch: slots.count,
            slots,
            span: function.span,
            output: &mut bytecode,
            stack_maps: &mut stack_maps,
        };
        emitter.function();
    }
    bytecode.stack_maps = stack_maps.into_iter().collect();
    bytecode
}

/// Compiles one function. Until that is done, a label in it is the number of a block.
struct Emitter<'a> {
    program: &'a flat::Program,
    function: &'a flat::Function,
    liveness: &'a Liveness,
    slots: Slots,
    /// The next slot that is free until the end of the current Flat instruction.
    scratch: usize,
    frame_size: usize,
    span: Span,
    output: &'a mut Bytecode,
    stack_maps: &'a mut StackMaps,
}

/// An instruction, with what is live around it.
struct Step<'a> {
    instruction: &'a flat::Instruction,
    before: &'a RegisterSet,
    after: &'a RegisterSet,
}

impl Step<'_> {
    /// Whether this is the last to read the result of `earlier`, and reads nothing else.
    fn consumes(&self, earlier: &Step) -> bool {
        earlier.instruction.target.is_some_and(|result| {
            self.instruction.operands == [Operand::Register(result)] && !self.after.contains(result.index())
        })
    }
}

impl Emitter<'_> {
    fn function(mut self) {
        let (entry, first_table) = (self.output.code.next_idx(), self.output.tables.next_idx());
        let starts: Vec<Label> = self.function.blocks.indices().map(|id| self.block(id)).collect();
        let Bytecode { code, metadata, tables, functions, .. } = self.output;
        let jumps = code[entry..].iter_mut().filter_map(Op::target_mut);
        let handlers = metadata[entry..].iter_mut().filter_map(|entry| entry.handler.as_mut());
        let cases = tables[first_table..]
            .iter_mut()
            .flat_map(|table| table.cases.iter_mut().map(|case| &mut case.1).chain([&mut table.default]));
        for label in jumps.chain(handlers).chain(cases) {
            *label = starts[label.index()];
        }
        let flat::Function { name, span, .. } = self.function;
        functions.push(Function { entry, frame_size: self.frame_size, name: name.clone(), span: *span });
    }

    /// Gives the place where the block starts.
    fn block(&mut self, id: BlockId) -> Label {
        let (start, block) = (self.output.code.next_idx(), &self.function.blocks[id]);
        let mut live = vec![self.liveness.before_exit(block)];
        for instruction in block.instructions.iter().rev() {
            let mut before = live[live.len() - 1].clone();
            Liveness::step_back(&mut before, instruction);
            live.push(before);
        }
        live.reverse();
        let steps: Vec<_> = (block.instructions.iter().zip(live.windows(2)))
            .map(|(instruction, live)| Step { instruction, before: &live[0], after: &live[1] })
            .collect();

        let test = self.test_for_exit(block);
        let mut rest = &steps[..steps.len() - usize::from(test.is_some())];
        while !rest.is_empty() {
            self.begin(rest[0].instruction.span);
            rest = self.instructions(rest);
        }
        self.begin(block.exit_span);
        self.exit(&block.exit, test, id + 1);
        start
    }

    fn begin(&mut self, span: Span) {
        (self.span, self.scratch) = (span, self.slots.count);
    }

    fn emit(&mut self, op: Op) {
        self.output.code.push(op);
        self.output.metadata.push(Metadata { span: self.span, ..Metadata::default() });
    }

    fn last_metadata(&mut self) -> &mut Metadata {
        self.output.metadata.last_mut().expect("the code starts with the outermost call")
    }

    /// Lets the collector run in the last instruction, where these registers are still needed.
    fn record_stack_map(&mut self, live: impl Iterator<Item = Register>) {
        let traced = live.filter(|&register| self.function.registers[register].rep.is_traced());
        let map = traced.map(|register| self.slots.of(register)).collect();
        self.last_metadata().roots = self.stack_maps.insert_full(map).0 as u32;
    }

    /// A slot that holds the operand.
    fn read(&mut self, operand: Operand) -> Slot {
        match operand {
            Operand::Register(register) => self.slots.of(register),
            Operand::Constant(_) => {
                let slot = self.new_scratch();
                self.copy(slot, operand);
                slot
            }
        }
    }

    fn new_scratch(&mut self) -> Slot {
        self.scratch += 1;
        self.frame_size = self.frame_size.max(self.scratch);
        Slot::new(self.scratch - 1)
    }

    fn copy(&mut self, to: Slot, operand: Operand) {
        match operand {
            Operand::Register(register) if self.slots.of(register) == to => {}
            Operand::Register(register) => self.emit(Op::Move { to, from: self.slots.of(register) }),
            Operand::Constant(constant) => self.emit(match constant.word() {
                Ok(word) => Op::Constant { to, word },
                Err(object) => Op::Static { to, object },
            }),
        }
    }
}

/// The operand as part of an instruction, if it fits there even when negated or incremented.
fn immediate(operand: Operand) -> Option<i32> {
    match operand {
        Operand::Constant(constant @ (Constant::Int(_) | Constant::Bool(_) | Constant::Immediate(_))) => {
            i32::try_from(constant.word().ok()?).ok().filter(|word| word.unsigned_abs() < i32::MAX as u32)
        }
        _ => None,
    }
}

fn registers(live: &RegisterSet) -> impl Iterator<Item = Register> {
    live.ones().map(Register::new)
}
