//! One function: its registers, its blocks and their exits.

use std::cell::{Cell, OnceCell};

use index_vec::IndexVec;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{PhiValue, PointerValue};
use rustc_hash::FxHashMap;

use super::debug::LARGE;
use super::effort::Effort;
use super::ir::{Ir, Memory, Value, built};
use super::roots::{self, Safepoint, Safepoints};
use super::scopes::Scopes;
use super::unit::Unit;
use crate::execution::Cause;
use crate::flat::{Block, BlockId, Exit, Function, FunctionId, Operand, Register, Rep};
use crate::runtime::layout::WORD;
use crate::source::Span;

pub struct FunctionWriter<'a, 'c> {
    pub unit: &'a Unit<'a, 'c>,
    pub ir: &'a Ir<'c>,
    pub id: FunctionId,
    pub function: &'a Function,
    storage: IndexVec<Register, Storage<'c>>,
    pub blocks: IndexVec<BlockId, BasicBlock<'c>>,
    safepoints: &'a Safepoints,
    /// The allocation pointer and the base of this call's frame on the shadow stack, if it may collect.
    heap: Option<(PointerValue<'c>, Value<'c>)>,
    /// Whether the last call raised.
    pub raised: Cell<Option<Value<'c>>>,
    /// How many of the bytes reserved above the allocation pointer are still free.
    pub reserved: Cell<usize>,
    /// Under [`Effort::Compact`], the block that every failed check goes to, and the site that it reports.
    failure: OnceCell<(BasicBlock<'c>, PhiValue<'c>)>,
    pub span: Span,
    scopes: Option<Scopes<'a, 'c>>,
    /// For each variable that is a big integer, a slot with the plain number, for the debugger to show.
    shown: FxHashMap<Register, PointerValue<'c>>,
}

/// Where a register's value is kept.
enum Storage<'c> {
    /// It is written once, so it is simply the value that was computed.
    Value(Cell<Option<Value<'c>>>),
    /// LLVM puts it in SSA form.
    Slot(PointerValue<'c>),
}

impl<'a, 'c> FunctionWriter<'a, 'c> {
    pub fn write(unit: &'a Unit<'a, 'c>, id: FunctionId) {
        let (ir, function, value) = (unit.ir, &unit.program.functions[id], unit.functions[id].value);
        let safepoints = &roots::safepoints(unit.program, function);
        let mut arguments = ir.enter(value).into_iter();
        let mut writer = FunctionWriter {
            unit,
            ir,
            id,
            function,
            storage: storage(unit, function, safepoints),
            shown: slots_for_big_integers(unit, function),
            safepoints,
            blocks: function.blocks.iter().map(|_| ir.context.append_basic_block(value, "")).collect(),
            heap: function.may_collect.then(|| {
                let hp = built(ir.builder.build_alloca(ir.word, "hp"));
                arguments
                    .next()
                    .into_iter()
                    .for_each(|initial| _ = built(ir.builder.build_store(hp, initial)));
                (hp, arguments.next().expect("the function takes the shadow stack"))
            }),
            raised: Cell::new(None),
            reserved: Cell::new(0),
            failure: OnceCell::new(),
            span: function.span,
            scopes: unit.debug.as_ref().map(|debug| Scopes::new(debug, unit, id)),
        };
        let extra = (0..).map(|index| ir.load(ir.word, unit.data.extra_argument(ir, index), Memory::Runtime));
        for (parameter, argument) in function.parameters().zip(arguments.chain(extra)) {
            writer.set(parameter, argument);
            writer.declare(parameter);
        }
        ir.jump(writer.blocks[0]);
        for (id, block) in function.blocks.iter_enumerated() {
            writer.block(id, block);
        }
    }

    fn block(&mut self, id: BlockId, block: &Block) {
        self.ir.builder.position_at_end(self.blocks[id]);
        self.scopes.iter_mut().for_each(|scopes| scopes.enter_block(id));
        for (instruction, safepoint) in block.instructions.iter().zip(&self.safepoints[id]) {
            self.move_to(instruction.span);
            if let Some((target, value)) =
                instruction.target.zip(self.instruction(instruction, safepoint.as_ref()))
            {
                self.set(target, value);
                self.declare(target);
            }
        }
        self.move_to(block.exit_span);
        self.scopes.iter_mut().for_each(|scopes| scopes.leave_block(&block.exit));
        self.exit(id, &block.exit);
    }

    fn move_to(&mut self, span: Span) {
        self.span = span;
        self.scopes.iter_mut().for_each(|scopes| scopes.move_to(span));
    }

    fn declare(&mut self, register: Register) {
        if let (Some(scopes), &Storage::Slot(slot)) = (&mut self.scopes, &self.storage[register]) {
            scopes.declare(register, self.shown.get(&register).copied().unwrap_or(slot), self.span);
        }
    }

    fn exit(&self, block: BlockId, exit: &Exit) {
        let ir = self.ir;
        match *exit {
            Exit::Jump(next) => ir.jump(self.blocks[next]),
            Exit::Branch { condition, then, otherwise } => {
                let condition = self.get(condition);
                if self.unit.is_optimised && then > block && otherwise > block {
                    self.speculate(condition, [then, otherwise]);
                }
                ir.branch(condition, self.blocks[then], self.blocks[otherwise]);
            }
            Exit::Switch { subject, ref cases, default } => {
                self.switch(&self.function.blocks[block], subject, cases, default)
            }
            Exit::IfRaised { raised, returned } => {
                let flag = self.raised.take().expect("a call that may raise comes just before");
                ir.branch_rarely(flag, self.blocks[raised], self.blocks[returned]);
            }
            Exit::Return(value) => self.leave(value.map(|value| self.get(value)), ir.bool(false)),
            Exit::TailCall(callee, ref arguments) => self.tail_call(callee, arguments),
            Exit::Propagate => self.leave(None, ir.bool(true)),
            Exit::Fail(cause) => self.unit.fail(self.unit.site(self.span, Some(cause))),
            Exit::FailAsNoted => {
                self.unit.fail(ir.load(ir.word, self.unit.data.noted_raise, Memory::Runtime))
            }
            Exit::Unreachable => ir.unreachable(),
        }
    }

    pub fn fail_if(&self, condition: Value<'c>, cause: Cause) {
        let (ir, unit, site) = (self.ir, self.unit, self.unit.site(self.span, Some(cause)));
        match unit.functions[self.id].effort {
            Effort::Full | Effort::NoInline => ir.rarely(condition, || unit.fail(site)),
            Effort::Compact => {
                let (failure, sites) = *self.failure.get_or_init(|| self.failure_block());
                sites.add_incoming(&[(&site, ir.current_block())]);
                ir.leave_rarely(condition, failure);
            }
            Effort::OptNone => {
                unit.call_helper("fail_if", &[ir.resize(condition, ir.word), site], 0, |_, parameters| {
                    ir.rarely(ir.not(ir.equals(parameters[0], 0)), || unit.fail(parameters[1]));
                    Vec::new()
                });
            }
        }
    }

    fn failure_block(&self) -> (BasicBlock<'c>, PhiValue<'c>) {
        let (ir, current) = (self.ir, self.ir.current_block());
        let block = ir.context.append_basic_block(self.unit.functions[self.id].value, "");
        ir.builder.position_at_end(block);
        let site = built(ir.builder.build_phi(ir.word, ""));
        self.unit.fail(site.as_basic_value().into_int_value());
        ir.builder.position_at_end(current);
        (block, site)
    }

    pub fn site(&self) -> Value<'c> {
        self.unit.site(self.span, None)
    }

    pub fn get(&self, operand: Operand) -> Value<'c> {
        let register = match operand {
            Operand::Constant(constant) => return self.unit.data.constant(self.ir, constant),
            Operand::Register(register) => register,
        };
        match &self.storage[register] {
            Storage::Value(value) => value.get().expect("blocks are in an order that writes before it reads"),
            Storage::Slot(slot) => {
                let ty = self.ir.type_of(self.function.registers[register].rep);
                built(self.ir.builder.build_load(ty, *slot, "")).into_int_value()
            }
        }
    }

    pub fn get_all(&self, operands: &[Operand]) -> Vec<Value<'c>> {
        operands.iter().map(|&operand| self.get(operand)).collect()
    }

    pub fn is_rewritten(&self, register: Register) -> bool {
        matches!(self.storage[register], Storage::Slot(_))
    }

    /// Whether the block leaves the shadow stack alone when it takes no slow path.
    pub fn has_only_rare_safepoints(&self, block: BlockId) -> bool {
        self.safepoints[block].iter().flatten().all(|safepoint| safepoint.is_rare)
    }

    /// Takes a bool in any width.
    pub fn set(&self, register: Register, value: Value<'c>) {
        let value = self.ir.resize(value, self.ir.type_of(self.function.registers[register].rep));
        match &self.storage[register] {
            Storage::Value(current) => current.set(Some(value)),
            Storage::Slot(slot) => _ = built(self.ir.builder.build_store(*slot, value)),
        }
        if let Some(&slot) = self.shown.get(&register) {
            let plain = self.ir.select(self.is_object(value), self.ir.int(LARGE), self.halve(value));
            built(self.ir.builder.build_store(slot, plain));
        }
    }

    fn heap(&self) -> (PointerValue<'c>, Value<'c>) {
        self.heap.expect("the function may collect")
    }

    pub fn hp(&self) -> Value<'c> {
        built(self.ir.builder.build_load(self.ir.word, self.heap().0, "")).into_int_value()
    }

    pub fn set_hp(&self, hp: Value<'c>) {
        built(self.ir.builder.build_store(self.heap().0, hp));
    }

    /// The top of the shadow stack when this call has `slots` on it.
    pub fn roots(&self, slots: usize) -> Value<'c> {
        self.ir.add(self.heap().1, (slots * WORD) as i64)
    }

    /// Emits `work` with the safepoint's frame on the shadow stack.
    pub fn with_frame<R>(&self, safepoint: &Safepoint, work: impl FnOnce() -> R) -> R {
        let address = |slot: usize| self.ir.address(self.heap().1, (slot * WORD) as i64);
        for (slot, &register) in safepoint.frame.iter().enumerate().skip(safepoint.kept) {
            self.ir.store(address(slot), self.get(Operand::Register(register)), Memory::ShadowStack);
        }
        let result = work();
        for &slot in &safepoint.reloaded {
            self.set(safepoint.frame[slot], self.ir.load(self.ir.word, address(slot), Memory::ShadowStack));
        }
        result
    }
}

fn storage<'c>(
    unit: &Unit<'_, 'c>,
    function: &Function,
    safepoints: &Safepoints,
) -> IndexVec<Register, Storage<'c>> {
    let mut writes = function.write_counts();
    for safepoint in safepoints.iter().flatten().flatten() {
        safepoint.reloaded.iter().for_each(|&slot| writes[safepoint.frame[slot]] += 1);
    }
    let choose = |(register, &writes): (Register, &usize)| {
        let info = &function.registers[register];
        if writes > 1 || unit.debug.is_some() && info.name.is_some() {
            Storage::Slot(built(unit.ir.builder.build_alloca(unit.ir.type_of(info.rep), "")))
        } else {
            Storage::Value(Cell::new(None))
        }
    };
    writes.iter_enumerated().map(choose).collect()
}

fn slots_for_big_integers<'c>(
    unit: &Unit<'_, 'c>,
    function: &Function,
) -> FxHashMap<Register, PointerValue<'c>> {
    let registers = function.registers.iter_enumerated();
    let shown =
        registers.filter(|(_, info)| unit.debug.is_some() && info.name.is_some() && info.rep == Rep::Big);
    shown.map(|(register, _)| (register, built(unit.ir.builder.build_alloca(unit.ir.word, "")))).collect()
}
