//! The intervals of the registers at one point of a function, and how an instruction or a branch changes them.

use rustc_hash::FxHashMap;

use super::summaries::{Accesses, Place, Summaries};
use crate::flat::{
    Class, Function, FunctionId, Instruction, Interval, Operand, Operation, Primitive, Register, Rep, Service,
};
use crate::syntax::Comparison;

const TRUTH_VALUES: Interval = Interval { least: 0, greatest: 1 };

/// The int and bool registers that have been written.
pub type State = FxHashMap<Register, Interval>;

/// Goes through one block.
pub struct Interpreter<'a> {
    pub function: &'a Function,
    pub summaries: &'a Summaries,
    pub accesses: &'a mut Accesses,
    pub state: State,
    /// The instruction of this block that last wrote each register, and its position.
    pub writers: FxHashMap<Register, (usize, &'a Instruction)>,
}

impl<'a> Interpreter<'a> {
    pub fn get(&self, operand: Operand) -> Interval {
        match (operand, self.function.rep_of(operand)) {
            (Operand::Register(register), Rep::Int | Rep::Bool) => {
                self.state.get(&register).copied().unwrap_or(Interval::EMPTY)
            }
            (Operand::Constant(constant), Rep::Int | Rep::Bool) => {
                constant.as_int().map_or(Interval::FULL, Interval::only)
            }
            (_, Rep::Unit | Rep::Big | Rep::Pointer) => Interval::FULL,
        }
    }

    pub fn set(&mut self, register: Register, interval: Interval) {
        match self.function.registers[register].rep {
            Rep::Int => _ = self.state.insert(register, interval),
            Rep::Bool => _ = self.state.insert(register, interval.meet(TRUTH_VALUES)),
            Rep::Unit | Rep::Big | Rep::Pointer => {}
        }
    }

    pub fn run(&mut self, position: usize, instruction: &'a Instruction) {
        let operands = &instruction.operands[..];
        let result = match instruction.operation {
            Operation::Move => self.get(operands[0]),
            Operation::Call(callee) => self.call(callee, operands),
            Operation::Parallel(entry) => {
                operands.chunks(1).fold(Interval::FULL, |_, side| self.call(entry, side))
            }
            Operation::NoteRaise(_) => Interval::FULL,
            Operation::Primitive(primitive) => self.primitive(primitive, instruction),
        };
        if let Some(target) = instruction.target {
            self.set(target, result);
            self.writers.insert(target, (position, instruction));
        }
    }

    pub fn call(&mut self, callee: FunctionId, arguments: &[Operand]) -> Interval {
        for (index, &argument) in arguments.iter().enumerate() {
            self.accesses.write(Place::Parameter(callee, Register::new(index)), self.get(argument));
        }
        self.read(Place::Result(callee))
    }

    pub fn read(&mut self, place: Place) -> Interval {
        self.accesses.read.insert(place);
        self.summaries.get(place)
    }

    /// The match names every primitive, since a store that it missed would make it unsound.
    fn primitive(&mut self, primitive: Primitive, instruction: &Instruction) -> Interval {
        use Primitive::*;
        let (operands, made) = (&instruction.operands[..], instruction.target.map(Operand::Register));
        let [first, second] =
            [0, 1].map(|index| operands.get(index).map_or(Interval::FULL, |&it| self.get(it)));
        let field = |tag, index| move |class| Place::Field { class, tag, index };
        match primitive {
            Checked(operator) | Exact(operator) => return first.arithmetic(operator, second).0,
            Bitwise(operator) => return first.bitwise(operator, second),
            Compare(relation) => return truth(first, relation, second),
            Not => return truth(first, Comparison::Equal, Interval::only(0)),
            Tag(shape) => return Interval::new(0, i64::from(shape.immediates + shape.objects) - 1),
            Length => return self.length(operands[0]),
            InBounds if second.least < 0 && !second.is_empty() => {}
            InBounds => return truth(second, Comparison::Less, self.length(operands[0])),
            Require(_) => _ = self.assume(operands[0], true),

            Field { tag, index } | GetField { tag, index } => {
                return self
                    .load(operands[0], field(tag, index))
                    .join(self.read(Place::StaticField { tag, index }));
            }
            Get => return self.load(operands[0], Place::Cell),
            GetElement => return self.load(operands[0], Place::Elements),
            GetGlobal(global) => return self.read(Place::Global(global)),

            Construct { tag } | ConstructOpen { tag } | ConstructMutable { tag } => {
                (0..)
                    .zip(operands)
                    .for_each(|(index, &value)| self.store(made, field(tag, index), self.get(value)));
            }
            SetField { tag, index } | Fill { tag, index } => {
                self.store(Some(operands[0]), field(tag, index), second)
            }
            NewCell => self.store(made, Place::Cell, first),
            Set => self.store(Some(operands[0]), Place::Cell, second),
            NewArray => {
                // Only an array of ints can be packed.
                let is_int = self.function.rep_of(operands[1]) == Rep::Int;
                self.store(made, Place::Elements, if is_int { second } else { Interval::FULL });
                self.store(made, Place::Length, first);
                self.restrict(operands[0], Interval::LENGTH);
            }
            SetElement => self.store(Some(operands[0]), Place::Elements, self.get(operands[2])),
            SetGlobal(global) => self.accesses.write(Place::Global(global), first),

            // The runtime knows nothing of packed elements.
            Service(self::Service::NoteElement) => {
                self.store(Some(operands[0]), Place::Elements, Interval::FULL)
            }
            Service(self::Service::CountCharacters | self::Service::RecursionRoom) => {
                return Interval::LENGTH;
            }
            Service(self::Service::FirstCode) => return Interval::new(-1, u32::from(char::MAX)),
            Service(_) | Big(_) | BigBitwise(_) | CompareBig(_) | Narrow | Widen => {}
        }
        Interval::FULL
    }

    fn length(&mut self, array: Operand) -> Interval {
        self.load(array, Place::Length).meet(Interval::LENGTH)
    }

    fn load(&mut self, object: Operand, place: impl Fn(Class) -> Place) -> Interval {
        self.function.class_of(object).map_or(Interval::FULL, |class| self.read(place(class)))
    }

    fn store(&mut self, object: Option<Operand>, place: impl Fn(Class) -> Place, value: Interval) {
        if let Some(class) = object.and_then(|object| self.function.class_of(object)) {
            self.accesses.write(place(class), value);
        }
    }

    /// Narrows the state to the runs in which a bool has this value. Tells whether there are any.
    pub fn assume(&mut self, condition: Operand, holds: bool) -> bool {
        let is_possible = self.restrict(condition, Interval::only(holds.into()));
        match self.definition(condition) {
            Some((Operation::Primitive(Primitive::Not), &[negated])) => {
                is_possible && self.assume(negated, !holds)
            }
            Some((Operation::Primitive(Primitive::Compare(relation)), &[left, right])) => {
                let relation = if holds { relation } else { relation.negated() };
                is_possible
                    && self.restrict(left, self.get(left).satisfying(relation, self.get(right)))
                    && self.restrict(right, self.get(right).satisfying(relation.mirrored(), self.get(left)))
            }
            Some((Operation::Primitive(Primitive::InBounds), &[array, index])) if holds => {
                let indices = Interval::NATURAL.satisfying(Comparison::Less, self.length(array));
                is_possible && self.restrict(index, indices)
            }
            _ => is_possible,
        }
    }

    /// Narrows an operand, and the register that it is a copy of. Tells whether any value is left.
    pub fn restrict(&mut self, operand: Operand, interval: Interval) -> bool {
        let narrowed = self.get(operand).meet(interval);
        operand.register().into_iter().for_each(|register| self.set(register, narrowed));
        if let Some((Operation::Move, &[Operand::Register(original)])) = self.definition(operand) {
            self.set(original, self.get(Operand::Register(original)).meet(narrowed));
        }
        !narrowed.is_empty()
    }

    /// How a register was computed in this block, if its operands have not changed since.
    fn definition(&self, operand: Operand) -> Option<(Operation, &'a [Operand])> {
        let &(position, instruction) = self.writers.get(&operand.register()?)?;
        let mut writers = instruction.operands.iter().filter_map(|it| self.writers.get(&it.register()?));
        writers.all(|writer| writer.0 < position).then_some((instruction.operation, &instruction.operands))
    }
}

/// The truth values that a comparison can have.
fn truth(left: Interval, relation: Comparison, right: Interval) -> Interval {
    let [cannot_hold, cannot_fail] =
        [relation, relation.negated()].map(|it| left.satisfying(it, right).is_empty());
    Interval::new(cannot_fail, !cannot_hold)
}
