//! Constant folding: primitives whose result is known at compile time. `simplify` asks about each one.
//!
//! ```text
//! a = 2 + 3
//! b = x * 1
//! p = construct(a, b)      =>      p = construct(5, x)
//! c = field 1 of p                 return x
//! return c
//! ```
//!
//! It assumes that each variable is bound once, and that it is shown a definition before its uses.
//! It guarantees that the result is the one that running the primitive would give. A primitive that would
//! fail, such as an addition that overflows, is left to fail at run time.

use rustc_hash::FxHashMap;

use crate::core::{Atom, Constant, Primitive, Service, Shape, Static, Statics, Variable};
use crate::runtime::characters;
use crate::syntax::Arithmetic;

/// The objects whose construction is in scope.
#[derive(Default)]
pub struct Folder {
    objects: FxHashMap<Variable, (u32, Vec<Atom>)>,
}

impl Folder {
    /// Gives the result if the primitive need not run.
    pub fn fold(
        &mut self,
        target: Variable,
        primitive: Primitive,
        operands: &[Atom],
        statics: &mut Statics,
    ) -> Option<Atom> {
        let int = |index: usize| operands[index].constant()?.as_int();
        let string = |index: usize| statics[operands[index].constant()?.word().err()?].as_string();
        match primitive {
            Primitive::Checked(operator) | Primitive::Exact(operator) => {
                identity(operator, operands).or_else(|| operator.checked(int(0)?, int(1)?).map(Atom::int))
            }
            Primitive::Big(operator) => identity(operator, operands)
                .or_else(|| Some(statics.big(&operator.checked(int(0)?, int(1)?)?.into()).into())),
            Primitive::Bitwise(operator) => operator.checked(int(0)?, int(1)?).map(Atom::int),
            Primitive::BigBitwise(operator) => {
                Some(statics.big(&operator.checked(int(0)?, int(1)?)?.into()).into())
            }
            Primitive::Service(Service::FirstCode) => {
                Some(Atom::int(characters::first_code(string(0)?.as_bytes())))
            }
            Primitive::Service(Service::CountCharacters) => {
                Some(Atom::int(string(0)?.chars().count() as i64))
            }
            Primitive::Compare(operator) | Primitive::CompareBig(operator) => {
                Some(Atom::bool(operator.holds(int(0)?.cmp(&int(1)?))))
            }
            Primitive::Not => Some(Atom::bool(int(0)? == 0)),
            Primitive::Narrow => int(0).map(Atom::int),
            Primitive::Widen => Some(statics.big(&int(0)?.into()).into()),
            Primitive::Require(_) => (int(0)? == 1).then_some(Atom::UNIT),
            Primitive::Construct { tag } => {
                let Some(fields) = operands.iter().map(|operand| operand.constant()).collect() else {
                    self.objects.insert(target, (tag, operands.to_vec()));
                    return None;
                };
                Some(Constant::Object(statics.intern(Static::Fields { tag, fields })).into())
            }
            // The tags differ only in code that never runs.
            Primitive::Field { tag, index } if self.tag(operands[0], statics) == Some(tag) => {
                self.field(operands[0], index as usize, statics)
            }
            Primitive::Tag(Shape { immediates, objects }) if immediates + objects == 1 => Some(Atom::int(0)),
            Primitive::Tag(_) => self.tag(operands[0], statics).map(|tag| Atom::int(tag.into())),
            // Not folding is always right.
            _ => None,
        }
    }

    pub fn tag(&self, value: Atom, statics: &Statics) -> Option<u32> {
        match value {
            Atom::Variable(variable) => self.objects.get(&variable).map(|object| object.0),
            Atom::Constant(Constant::Immediate(tag)) => Some(tag),
            Atom::Constant(Constant::Object(id)) => statics[id].fields().map(|object| object.0),
            Atom::Constant(_) => None,
        }
    }

    fn field(&self, object: Atom, index: usize, statics: &Statics) -> Option<Atom> {
        match object {
            Atom::Variable(variable) => self.objects.get(&variable)?.1.get(index).copied(),
            Atom::Constant(Constant::Object(id)) => {
                statics[id].fields()?.1.get(index).map(|&field| field.into())
            }
            Atom::Constant(_) => None,
        }
    }
}

/// Algebraic identities: `x + 0`, `1 * x` and the like.
fn identity(operator: Arithmetic, operands: &[Atom]) -> Option<Atom> {
    let [left, right] = [0, 1].map(|index| operands[index].constant().and_then(Constant::as_int));
    match (operator, left, right) {
        (Arithmetic::Add | Arithmetic::Subtract, _, Some(0)) => Some(operands[0]),
        (Arithmetic::Multiply | Arithmetic::Divide, _, Some(1)) => Some(operands[0]),
        (Arithmetic::Add, Some(0), _) | (Arithmetic::Multiply, Some(1), _) => Some(operands[1]),
        _ => None,
    }
}
