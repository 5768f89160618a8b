//! Calls and returns, between generated functions and into the runtime.

use inkwell::IntPredicate;
use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage;
use inkwell::values::{CallSiteValue, LLVMTailCallKind};

use super::function::FunctionWriter;
use super::ir::{Memory, Value};
use super::roots::Safepoint;
use crate::flat::{FunctionId, Operand, Primitive, Rep, Service};

impl<'c> FunctionWriter<'_, 'c> {
    pub fn call(
        &self,
        callee: FunctionId,
        arguments: &[Value<'c>],
        safepoint: Option<&Safepoint>,
    ) -> Option<Value<'c>> {
        let call = |slots| {
            let call = self.start_call(callee, arguments, slots);
            self.keep_frame(call, callee);
            self.finish_call(callee, call)
        };
        match safepoint {
            Some(safepoint) => self.with_frame(safepoint, || call(safepoint.frame.len())),
            None => call(0),
        }
    }

    /// Stops LLVM making a jump of a call that is no tail call. Otherwise endless recursion could overflow
    /// the stack at one level and loop at another.
    ///
    /// Inlining loses the mark: where `f` is `notail g(); return` and `g` is `tail f()`, `f` would become a
    /// plain `f(); return`, and then a loop. So a callee that could close a cycle in that way is not inlined.
    fn keep_frame(&self, call: CallSiteValue<'c>, callee: FunctionId) {
        call.set_tail_call_kind(LLVMTailCallKind::LLVMTailCallKindNoTail);
        let [caller, target] = [self.id, callee].map(|id| self.unit.functions[id].recursion);
        if target.has_recursive_tail_call && target.cycle == caller.cycle {
            call.add_attribute(AttributeLoc::Function, self.ir.attribute("noinline", 0));
        }
    }

    pub fn tail_call(&self, callee: FunctionId, arguments: &[Operand]) {
        let call = self.start_call(callee, &self.get_all(arguments), 0);
        let [caller, target] = [self.id, callee].map(|id| self.unit.functions[id].recursion);
        let must_jump = caller.tail_cycle.is_some() && caller.tail_cycle == target.tail_cycle;
        call.set_tail_call_kind(if must_jump {
            LLVMTailCallKind::LLVMTailCallKindMustTail
        } else {
            LLVMTailCallKind::LLVMTailCallKindTail
        });
        let (function, called) = (self.function, &self.unit.program.functions[callee]);
        if (function.may_collect, function.may_raise) == (called.may_collect, called.may_raise) {
            return self.ir.return_result_of(call);
        }
        let value = self.finish_call(callee, call);
        self.leave(value, self.raised.take().unwrap_or(self.ir.bool(false)));
    }

    fn start_call(&self, callee: FunctionId, arguments: &[Value<'c>], slots: usize) -> CallSiteValue<'c> {
        let (ir, declared) = (self.ir, &self.unit.functions[callee]);
        let hidden = self.unit.program.functions[callee].may_collect.then(|| [self.hp(), self.roots(slots)]);
        let all: Vec<_> = hidden.iter().flatten().chain(arguments).copied().collect();
        let (direct, extra) = all.split_at(declared.direct_arguments());
        for (index, &argument) in extra.iter().enumerate() {
            ir.store(self.unit.data.extra_argument(ir, index), ir.resize(argument, ir.word), Memory::Runtime);
        }
        ir.call(declared.value, direct)
    }

    fn finish_call(&self, callee: FunctionId, call: CallSiteValue<'c>) -> Option<Value<'c>> {
        let (callee, mut results) = (&self.unit.program.functions[callee], self.ir.results(call));
        self.raised.set(results.pop_if(|_| callee.may_raise));
        results.pop_if(|_| callee.may_collect).into_iter().for_each(|hp| self.set_hp(hp));
        results.pop()
    }

    /// Returns. A function that has raised has no value to give.
    pub fn leave(&self, value: Option<Value<'c>>, raised: Value<'c>) {
        let function = self.function;
        let results = [
            (function.result != Rep::Unit)
                .then(|| value.unwrap_or_else(|| self.ir.type_of(function.result).get_undef())),
            function.may_collect.then(|| self.hp()),
            function.may_raise.then_some(raised),
        ];
        self.ir.return_all(&results.into_iter().flatten().collect::<Vec<_>>());
    }

    pub fn service(
        &self,
        service: Service,
        operands: &[Value<'c>],
        safepoint: Option<&Safepoint>,
    ) -> Value<'c> {
        let name = Primitive::Service(service).to_string();
        match safepoint {
            Some(safepoint) => self.call_collecting(&name, operands, safepoint),
            None => self.unit.call_runtime(&name, &[&[self.site()], operands].concat(), 1)[0],
        }
    }

    /// Calls one of the runtime's functions that may collect.
    pub fn call_collecting(&self, name: &str, operands: &[Value<'c>], safepoint: &Safepoint) -> Value<'c> {
        self.with_frame(safepoint, || {
            let results = self.unit.call_runtime(name, &self.collecting_arguments(operands, safepoint), 2);
            self.set_hp(results[1]);
            results[0]
        })
    }

    /// Gives `usual`, unless the condition holds and the runtime's function must be called.
    pub fn call_collecting_if(
        &self,
        condition: Value<'c>,
        usual: Value<'c>,
        (name, operands): (&str, &[Value<'c>]),
        safepoint: &Safepoint,
    ) -> Value<'c> {
        self.slow_path(condition, usual, safepoint, || {
            let results =
                self.unit.call_runtime_rarely(name, &self.collecting_arguments(operands, safepoint), 2);
            self.set_hp(results[1]);
            results[0]
        })
    }

    /// Gives `usual`, or if the condition holds what `slow` computes, during which objects may move.
    pub fn slow_path(
        &self,
        condition: Value<'c>,
        usual: Value<'c>,
        safepoint: &Safepoint,
        slow: impl FnOnce() -> Value<'c>,
    ) -> Value<'c> {
        if safepoint.is_rare {
            self.ir.replace_rarely(condition, usual, || self.with_frame(safepoint, slow))
        } else {
            self.with_frame(safepoint, || self.ir.replace_rarely(condition, usual, slow))
        }
    }

    fn collecting_arguments(&self, operands: &[Value<'c>], safepoint: &Safepoint) -> Vec<Value<'c>> {
        [&[self.hp(), self.roots(safepoint.frame.len()), self.site()], operands].concat()
    }

    pub fn parallel(&self, entry: FunctionId, sides: &[Value<'c>], safepoint: &Safepoint) {
        let entry = self.unit.entry_point(entry, "l3.thread");
        entry.set_linkage(Linkage::Internal);
        let entry = entry.as_global_value().as_pointer_value().const_to_int(self.ir.word);
        self.call_collecting("parallel", &[entry, sides[0], sides[1]], safepoint);
    }

    /// Counts down the thread's time slice, and calls the scheduler when it is over.
    pub fn yield_point(&self, safepoint: &Safepoint) {
        let (ir, fuel) = (self.ir, self.ir.add(self.unit.read_runtime("fuel"), -1));
        ir.store(self.unit.runtime_variable("fuel"), fuel, Memory::Runtime);
        self.call_collecting_if(
            ir.compare(IntPredicate::SLT, fuel, ir.int(0)),
            ir.int(0),
            ("yield", &[]),
            safepoint,
        );
    }
}
