//! The dispatch loop.

use super::super::op::{Op, Slot};
use super::thread::Position;
use super::{Machine, Pause, big};
use crate::bitwise::Bitwise;
use crate::execution::Cause;
use crate::runtime::budget::OutOfMemory;
use crate::runtime::layout::{Elements, WORD};
use crate::runtime::object::Object;
use crate::syntax::Arithmetic;

impl Machine<'_> {
    /// Runs the current thread for one time slice at most.
    ///
    /// This is one long function so that the position stays in the processor's registers.
    pub(super) fn interpret(&mut self) -> Pause {
        let bytecode = self.bytecode;
        let code = bytecode.code.raw.as_ptr();
        let mut fuel = self.scheduler.time_slice();
        let (mut at, mut stack_end) = self.thread().resume(bytecode);

        // SAFETY: the bytecode is well formed, and each frame is given its room when it is entered.
        let pause = unsafe {
            'run: loop {
                macro_rules! int {
                    ($slot:expr) => {
                        at.get($slot) as i64
                    };
                }
                macro_rules! object {
                    ($slot:expr) => {
                        Object::new(at.get($slot))
                    };
                }
                macro_rules! or_pause {
                    ($result:expr) => {
                        match $result {
                            Ok(value) => value,
                            Err(why) => break 'run Pause::from(why),
                        }
                    };
                }
                macro_rules! checked {
                    ($to:expr, $operator:expr, $left:expr, $right:expr) => {{
                        let result = $operator.checked(int!($left), $right);
                        at.set($to, or_pause!(result.ok_or(Cause::IntegerOverflow)) as u64)
                    }};
                }
                macro_rules! jump_if {
                    ($condition:expr, $target:expr) => {
                        if $condition {
                            // A conditional move here would make the next dispatch wait for the test.
                            std::hint::cold_path();
                            at.next = code.add($target.index());
                        }
                    };
                }
                macro_rules! enter {
                    ($function:expr) => {{
                        let function = bytecode.functions.raw.get_unchecked($function.index());
                        if at.frame.wrapping_add(function.frame_size) > stack_end {
                            (at.frame, stack_end) = or_pause!(self.grow_stack(at.frame, function));
                        }
                        at.next = code.add(function.entry.index());
                    }};
                }

                let op = at.next;
                at.next = op.add(1);
                match *op {
                    Op::Move { to, from } => at.set(to, at.get(from)),
                    Op::Constant { to, word } => at.set(to, word as u64),
                    Op::Static { to, object } => at.set(to, bytecode.statics.value(object)),

                    Op::Add { to, left, right } => checked!(to, Arithmetic::Add, left, int!(right)),
                    Op::Subtract { to, left, right } => checked!(to, Arithmetic::Subtract, left, int!(right)),
                    Op::Multiply { to, left, right } => checked!(to, Arithmetic::Multiply, left, int!(right)),
                    Op::Divide { to, left, right } => checked!(to, Arithmetic::Divide, left, int!(right)),
                    Op::Remainder { to, left, right } => {
                        checked!(to, Arithmetic::Remainder, left, int!(right))
                    }
                    Op::AddConstant { to, left, right } => checked!(to, Arithmetic::Add, left, right.into()),
                    Op::MultiplyConstant { to, left, right } => {
                        checked!(to, Arithmetic::Multiply, left, right.into())
                    }
                    Op::DivideConstant { to, left, right } => {
                        at.set(to, (int!(left) / i64::from(right)) as u64)
                    }
                    Op::RemainderConstant { to, left, right } => {
                        at.set(to, (int!(left) % i64::from(right)) as u64)
                    }
                    Op::And { to, left, right } => checked!(to, Bitwise::And, left, int!(right)),
                    Op::Or { to, left, right } => checked!(to, Bitwise::Or, left, int!(right)),
                    Op::Xor { to, left, right } => checked!(to, Bitwise::Xor, left, int!(right)),
                    Op::ShiftLeft { to, left, right } => checked!(to, Bitwise::ShiftLeft, left, int!(right)),
                    Op::ShiftRight { to, left, right } => {
                        checked!(to, Bitwise::ShiftRight, left, int!(right))
                    }
                    Op::AndConstant { to, left, right } => checked!(to, Bitwise::And, left, right.into()),
                    Op::ShiftLeftConstant { to, left, right } => {
                        checked!(to, Bitwise::ShiftLeft, left, right.into())
                    }
                    Op::ShiftRightConstant { to, left, right } => {
                        checked!(to, Bitwise::ShiftRight, left, right.into())
                    }
                    Op::Compare { comparison, to, left, right } => {
                        at.set(to, comparison.holds(int!(left).cmp(&int!(right))).into());
                    }
                    Op::Not { to, from } => at.set(to, at.get(from) ^ 1),
                    Op::Big { operator, to, left, right } => {
                        at.set(to, or_pause!(self.big_arithmetic(at, operator, at.get(left), at.get(right))));
                    }
                    Op::BigBitwise { operator, to, left, right } => {
                        at.set(to, or_pause!(self.big_bitwise(at, operator, at.get(left), at.get(right))));
                    }
                    Op::CompareBig { comparison, to, left, right } => {
                        at.set(to, comparison.holds(big::compare(at.get(left), at.get(right))).into());
                    }
                    Op::Narrow { to, from } => at.set(to, big::narrow(at.get(from)) as u64),

                    Op::Construct { to, recipe } => {
                        let recipe = bytecode.recipes.raw.get_unchecked(recipe.index());
                        let bytes = (1 + recipe.fields.len()) * WORD;
                        let address = match self.heap.bump(bytes) {
                            Some(address) => address,
                            None => or_pause!(self.collect_and_bump(at, bytes)),
                        };
                        let object = Object::create(address, recipe.header);
                        for (index, &field) in recipe.fields.iter().enumerate() {
                            *object.field(index) = at.get(field);
                        }
                        at.set(to, object.value());
                    }
                    Op::Field { to, object, index } => at.set(to, *object!(object).field(index as usize)),
                    Op::Tag { to, from } => at.set(to, tag(at.get(from))),
                    Op::SetField { object, index, from } => {
                        *object!(object).field(index as usize) = at.get(from)
                    }
                    Op::SetTracedField { object, index, from } => {
                        self.heap.store(object!(object).field(index as usize), at.get(from))
                    }
                    Op::GetGlobal { to, global } => at.set(to, self.globals[global]),
                    Op::SetGlobal { global, from } => self.globals[global] = at.get(from),

                    Op::NewBytes { to, length, from } => {
                        at.set(to, or_pause!(self.new_array(at, Elements::Bytes, length, from)));
                    }
                    Op::NewWords { to, length, from } => {
                        at.set(to, or_pause!(self.new_array(at, Elements::Words, length, from)));
                    }
                    Op::NewPointers { to, length, from } => {
                        at.set(to, or_pause!(self.new_array(at, Elements::Pointers, length, from)));
                    }
                    Op::InBounds { to, array, index } => {
                        at.set(to, (at.get(index) < object!(array).length() as u64).into());
                    }
                    Op::RequireInBounds { array, index } => {
                        if at.get(index) >= object!(array).length() as u64 {
                            break Pause::Fail(Cause::IndexOutOfRange);
                        }
                    }
                    Op::GetByte { to, array, index } => at.set(to, (*element::<u8>(at, array, index)).into()),
                    Op::GetWord { to, array, index } => at.set(to, *element(at, array, index)),
                    Op::SetByte { array, index, from } => *element(at, array, index) = at.get(from) as u8,
                    Op::SetWord { array, index, from } => *element(at, array, index) = at.get(from),
                    Op::SetPointer { array, index, from } => {
                        self.heap.store(element(at, array, index), at.get(from))
                    }

                    Op::Jump { target } => at.next = code.add(target.index()),
                    Op::IfEqual { left, right, target } => jump_if!(int!(left) == int!(right), target),
                    Op::IfNotEqual { left, right, target } => jump_if!(int!(left) != int!(right), target),
                    Op::IfLess { left, right, target } => jump_if!(int!(left) < int!(right), target),
                    Op::IfNotLess { left, right, target } => jump_if!(int!(left) >= int!(right), target),
                    Op::IfEqualConstant { left, right, target } => {
                        jump_if!(int!(left) == i64::from(right), target)
                    }
                    Op::IfNotEqualConstant { left, right, target } => {
                        jump_if!(int!(left) != i64::from(right), target)
                    }
                    Op::IfLessConstant { left, right, target } => {
                        jump_if!(int!(left) < i64::from(right), target)
                    }
                    Op::IfNotLessConstant { left, right, target } => {
                        jump_if!(int!(left) >= i64::from(right), target)
                    }
                    Op::Switch { subject, table } => {
                        at.next = code.add(bytecode.tables[table].target(int!(subject)).index());
                    }
                    Op::SwitchOnTag { subject, table } => {
                        at.next =
                            code.add(bytecode.tables[table].target(tag(at.get(subject)) as i64).index());
                    }

                    Op::Call { function, link, .. } => {
                        at.set(link, op as u64);
                        at.frame = at.frame.add(link.index() + 1);
                        enter!(function);
                    }
                    Op::TailCall { function } => enter!(function),
                    Op::Return { from } => {
                        let (caller, to) = at.caller();
                        caller.set(to, at.get(from));
                        at = caller;
                    }
                    Op::Propagate => {
                        at = at.caller().0;
                        let handler = bytecode.metadata[at.label(bytecode)].handler;
                        at.next = code.add(handler.expect("a call that raises has a handler").index());
                    }
                    Op::Require { condition, cause } => {
                        if at.get(condition) == 0 {
                            break Pause::Fail(cause);
                        }
                    }
                    Op::NoteRaise { .. } => self.raised = at.label(bytecode),
                    Op::Fail { cause } => break Pause::Fail(cause),
                    Op::FailAsNoted => {
                        break Pause::FailAt(self.raised_cause(), bytecode.metadata[self.raised].span);
                    }
                    Op::Unreachable => unreachable!("the compiler took this code for dead"),

                    Op::Service { service, to, first, second } => {
                        at.set(to, or_pause!(self.serve(at, service, at.get(first), at.get(second))));
                    }
                    Op::Yield => {
                        fuel -= 1;
                        if fuel < 0 && !self.transactions.is_open() {
                            break Pause::Yield;
                        }
                    }
                    Op::Parallel { function, left, right } => {
                        break Pause::Fork(function, [at.get(left), at.get(right)]);
                    }
                    Op::Finish => break Pause::Finish,
                }
            }
        };
        self.thread().suspend(at, bytecode);
        pause
    }

    #[cold]
    fn collect_and_bump(&mut self, at: Position, bytes: usize) -> Result<usize, OutOfMemory> {
        self.allocate(at, |heap, roots| heap.collect_and_bump(bytes, roots))
    }

    /// # Safety
    /// The bytecode is well formed.
    #[inline(never)]
    unsafe fn new_array(
        &mut self,
        at: Position,
        elements: Elements,
        length: Slot,
        from: Slot,
    ) -> Result<u64, OutOfMemory> {
        // SAFETY: the caller's promise.
        let (length, value) = unsafe { (at.get(length).try_into().unwrap_or(usize::MAX), at.get(from)) };
        self.allocate(at, |heap, roots| heap.new_array(elements, length, value, roots))
    }
}

/// # Safety
/// The bytecode is well formed.
#[inline(always)]
unsafe fn element<T>(at: Position, array: Slot, index: Slot) -> *mut T {
    // SAFETY: the caller's promise.
    unsafe { Object::new(at.get(array)).element(at.get(index) as usize) }
}

/// # Safety
/// The value is an immediate or an object.
#[inline(always)]
unsafe fn tag(value: u64) -> u64 {
    // SAFETY: the caller's promise.
    unsafe { Object::unless_immediate(value) }.map_or(value >> 1, |object| object.header().tag().into())
}
