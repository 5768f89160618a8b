//! The operations on values, which the big-step and the small-step rules share.

use std::cmp::Ordering;

use super::equality::are_equal;
use super::term::{Form, Integer, Location, Origin, Term};
use super::world::{Shape, World};
use super::{Halt, characters};
use crate::dialect::Ints;
use crate::execution::{self, Cause};
use crate::types::Type;
use crate::types::tree::{Arithmetic, Bitwise, Comparison, Predefined, Program, Tag};

/// The most bytes in one array, string or integer.
const LARGEST_VALUE: usize = 1 << 30;

/// A running program's standard input.
pub trait Input {
    /// The byte at this offset, unless the input ends before it. Each run asks for them in order.
    fn byte(&mut self, offset: usize) -> Option<u8>;
}

/// One use of an operation, on operands that are values.
pub struct Operation<'a> {
    pub program: &'a Program,
    pub world: &'a mut World,
    pub input: &'a mut dyn Input,
    pub term: &'a Term,
}

impl Operation<'_> {
    /// Gives a value or an exception. If it halts, it has changed nothing but the input.
    pub fn perform(mut self, operands: &[Term]) -> Result<Term, Halt> {
        let term = self.term;
        self.attempt(operands).unwrap_or_else(|| Err(Halt::Stuck(term.clone())))
    }

    /// `None` if the operands are of the wrong kind.
    fn attempt(&mut self, operands: &[Term]) -> Option<Result<Term, Halt>> {
        let origin = self.term.origin;
        let value = |form| Term::leaf(form, origin);
        Some(Ok(match (&self.term.form, operands) {
            (Form::Negate, [operand]) => {
                return Some(self.calculate(Arithmetic::Subtract, &Integer::Word(0), operand.as_integer()?));
            }
            (Form::Arithmetic(operator), [left, right]) => {
                return Some(self.calculate(*operator, left.as_integer()?, right.as_integer()?));
            }
            (Form::Not, [operand]) => value(Form::Bool(!operand.as_bool()?)),
            (Form::Compare(test @ (Comparison::Equal | Comparison::NotEqual), ty), [left, right]) => value(
                Form::Bool(are_equal(left, right, *ty, &self.program.types)? == (*test == Comparison::Equal)),
            ),
            (Form::Compare(test, _), [left, right]) => value(Form::Bool(test.holds(order(left, right)?))),
            (Form::Concatenate, [left, right]) => match (&left.form, &right.form) {
                (Form::String(left), Form::String(right)) if !fits(left.len() + right.len(), 2) => {
                    return Some(Err(Halt::Failed(Cause::OutOfMemory, origin.span)));
                }
                (Form::String(left), Form::String(right)) => {
                    value(Form::String([&**left, right].concat().into()))
                }
                _ => return None,
            },
            (Form::Component(position), [tuple]) => components(tuple)?.get(*position as usize)?.clone(),
            (Form::Field(label), [record]) => record.field(label)?.clone(),
            (Form::Ref, [initial]) => self.world.allocate(Shape::Ref, vec![initial.clone()], origin),
            (Form::CellContents(cell), []) => self.world.store.slot(*cell).values[0].clone(),
            (Form::Deref, [cell]) => {
                self.world.store.slot(self.location(cell, Shape::Ref)?).values[0].clone()
            }
            (Form::Assign, [cell, new]) => self.write(self.location(cell, Shape::Ref)?, 0, new),
            (Form::Element | Form::SetElement, [array, index, new @ ..]) => {
                let array = self.location(array, Shape::Array)?;
                let values = &self.world.store.slot(array).values;
                match (index.as_integer()?.to_index().filter(|index| *index < values.len()), new) {
                    (None, _) => value(Form::Raise(Cause::IndexOutOfRange)),
                    (Some(index), [new]) => self.write(array, index, new),
                    (Some(index), _) => values[index].clone(),
                }
            }
            (Form::Lock(mutex), []) => {
                return Some(self.world.lock(mutex).then(|| value(Form::Skip)).ok_or(Halt::Blocked));
            }
            (Form::Unlock(mutex), []) => {
                self.world.unlock(mutex);
                value(Form::Skip)
            }
            (Form::Apply, [function, argument]) => return self.call(function, argument),
            _ => return None,
        }))
    }

    fn call(&mut self, function: &Term, argument: &Term) -> Option<Result<Term, Halt>> {
        let Form::Predefined(predefined) = function.form else { return None };
        let types = &self.program.types;
        let (domain, origin) = function.origin.signature(types);
        let value = |form| Term::leaf(form, origin);
        let is_list = matches!(argument.form, Form::Nil(_) | Form::Cons(_));
        let list_part = |position: usize| {
            argument.parts.get(position).cloned().unwrap_or_else(|| value(Form::Raise(Cause::EmptyList)))
        };
        Some(Ok(match predefined {
            Predefined::Print => {
                self.world.print(self.world.show(argument, domain, types));
                value(Form::Skip)
            }
            Predefined::Show => value(Form::String(self.world.show(argument, domain, types).into())),
            Predefined::Read => return argument.is_skip().then(|| self.read(origin)),
            Predefined::ReadLine => return argument.is_skip().then(|| self.read_line(origin)),
            Predefined::Not => value(Form::Bool(!argument.as_bool()?)),
            Predefined::Fst => components(argument)?[0].clone(),
            Predefined::Snd => components(argument)?[1].clone(),
            Predefined::Hd => is_list.then(|| list_part(0))?,
            Predefined::Tl => is_list.then(|| list_part(1))?,
            Predefined::IsEmpty => is_list.then(|| value(Form::Bool(argument.parts.is_empty())))?,
            Predefined::Array => {
                let parts = components(argument)?;
                return Some(self.make_array(parts[0].as_integer()?, &parts[1], origin));
            }
            Predefined::Length => {
                let length = self.world.store.slot(self.location(argument, Shape::Array)?).values.len();
                value(Form::Int(Integer::Word(length as i64)))
            }
            Predefined::EmptyArray => {
                argument.is_skip().then(|| self.world.allocate(Shape::Array, Vec::new(), origin))?
            }
            Predefined::Bitwise(operator) => {
                let parts = components(argument)?;
                return Some(self.bitwise(operator, parts[0].as_integer()?, parts[1].as_integer()?, origin));
            }
            Predefined::Size => characters::size(argument, origin)?,
            Predefined::Explode => return characters::explode(argument, origin),
            Predefined::Implode => return characters::implode(argument, origin),
            Predefined::Ord => characters::ord(argument, origin)?,
            Predefined::Chr => characters::chr(argument, origin)?,
        }))
    }

    fn calculate(&self, operator: Arithmetic, left: &Integer, right: &Integer) -> Result<Term, Halt> {
        let bytes = wide_bytes(left) + wide_bytes(right);
        if bytes > 0 && !execution::has_room_for_arithmetic(bytes) {
            return Err(Halt::Failed(Cause::OutOfMemory, self.term.span()));
        }
        match left.apply(operator, right) {
            Some(result) => self.integer(result, self.term.origin),
            None => Ok(Term::leaf(Form::Raise(Cause::DivisionByZero), self.term.origin)),
        }
    }

    fn bitwise(
        &self,
        operator: Bitwise,
        left: &Integer,
        right: &Integer,
        origin: Origin,
    ) -> Result<Term, Halt> {
        if operator.is_shift() && right.is_negative() {
            return Ok(Term::leaf(Form::Raise(Cause::IndexOutOfRange), origin));
        }
        if let (Integer::Word(left), Integer::Word(right)) = (left, right)
            && let Some(word) = operator.checked(*left, *right)
        {
            return self.integer(Integer::Word(word), origin);
        }
        if self.program.dialect.ints == Ints::Checked {
            return Err(Halt::Failed(Cause::IntegerOverflow, origin.span));
        }
        let bytes = wide_bytes(left) + wide_bytes(right);
        let (left, right) = (left.widened(), right.widened());
        if !fits(bytes + operator.growth(&left, &right), 2) {
            return Err(Halt::Failed(Cause::OutOfMemory, origin.span));
        }
        self.integer(operator.exact(&left, &right).into(), origin)
    }

    fn integer(&self, number: Integer, origin: Origin) -> Result<Term, Halt> {
        match (&number, self.program.dialect.ints) {
            (Integer::Wide(_), Ints::Checked) => Err(Halt::Failed(Cause::IntegerOverflow, origin.span)),
            _ if wide_bytes(&number) > LARGEST_VALUE => Err(Halt::Failed(Cause::OutOfMemory, origin.span)),
            _ => Ok(Term::leaf(Form::Int(number), origin)),
        }
    }

    fn read(&mut self, origin: Origin) -> Result<Term, Halt> {
        self.forbid_inside_await(origin)?;
        match execution::read_integer(&mut self.world.reader, |offset| self.input.byte(offset)) {
            Some(number) => self.integer(number.into(), origin),
            None => Ok(Term::leaf(Form::Raise(Cause::NoIntegerToRead), origin)),
        }
    }

    fn read_line(&mut self, origin: Origin) -> Result<Term, Halt> {
        self.forbid_inside_await(origin)?;
        let string = Origin { ty: self.program.types[origin.ty].parts()[0], ..origin };
        Ok(match self.world.reader.read_line(&mut Vec::new(), |offset| self.input.byte(offset)) {
            Some(line) => {
                let ty = self.program.types.intern(Type::Function(string.ty, origin.ty));
                let just = Term::leaf(Form::Constructor(Tag::Just), Origin { ty, ..origin });
                Term::new(Form::Apply, [just, Term::leaf(Form::String(line.into()), string)], origin)
            }
            None => Term::leaf(Form::Constructor(Tag::Nothing), origin),
        })
    }

    fn forbid_inside_await(&self, origin: Origin) -> Result<(), Halt> {
        if self.world.is_inside_await() {
            Err(Halt::Failed(Cause::NotAllowedInsideAwait, origin.span))
        } else {
            Ok(())
        }
    }

    fn make_array(&mut self, size: &Integer, item: &Term, origin: Origin) -> Result<Term, Halt> {
        if size.is_negative() {
            return Ok(Term::leaf(Form::Raise(Cause::NegativeArraySize), origin));
        }
        let size = size.to_index().filter(|size| fits(size.saturating_mul(size_of::<Term>()), 1));
        let size = size.ok_or(Halt::Failed(Cause::OutOfMemory, origin.span))?;
        Ok(self.world.allocate(Shape::Array, vec![item.clone(); size], origin))
    }

    fn write(&mut self, location: Location, index: usize, value: &Term) -> Term {
        self.world.write(location, index, value.clone());
        if self.program.dialect.variants.assign_value {
            value.clone()
        } else {
            Term::leaf(Form::Skip, self.term.origin)
        }
    }

    fn location(&self, value: &Term, shape: Shape) -> Option<Location> {
        value.as_location().filter(|location| self.world.store.slot(*location).shape == shape)
    }
}

/// Whether there is room for a value of this many bytes, which exists in this many copies while it is made.
fn fits(bytes: usize, copies: usize) -> bool {
    bytes <= LARGEST_VALUE && execution::has_room_for(copies * bytes)
}

fn wide_bytes(number: &Integer) -> usize {
    if let Integer::Wide(wide) = number { (wide.bits() / 8) as usize } else { 0 }
}

fn components(value: &Term) -> Option<&[Term]> {
    matches!(value.form, Form::Tuple).then_some(&value.parts)
}

/// Strings are in UTF-8, whose bytes are ordered as its code points are.
fn order(left: &Term, right: &Term) -> Option<Ordering> {
    match (&left.form, &right.form) {
        (Form::Int(left), Form::Int(right)) => Some(left.compare(right)),
        (Form::String(left), Form::String(right)) => Some(left.cmp(right)),
        _ => None,
    }
}
