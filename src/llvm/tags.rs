//! Telling a value's constructor, from the low bits of its word where those are enough.
//!
//! ```text
//! datatype t = A | B | C of int | D of t        word & 7 is 0 for A, 2 for B, 5 for C and 7 for D
//! ```

use inkwell::values::InstructionOpcode;

use super::function::FunctionWriter;
use super::ir::{Memory, Value, built};
use crate::flat::{Block, BlockId, Operand, Operation, Primitive, Shape};
use crate::runtime::layout::{DISTINCT_TAGS, Header, LOW_BITS, POINTER_TAG, low_bits};

impl<'c> FunctionWriter<'_, 'c> {
    pub fn is_object(&self, value: Value<'c>) -> Value<'c> {
        self.ir.equals(self.ir.and(value, self.ir.int(POINTER_TAG as i64)), POINTER_TAG as i64)
    }

    pub fn header_tag(&self, object: Value<'c>) -> Value<'c> {
        let ir = self.ir;
        let address = ir.address(ir.and(object, ir.int(!LOW_BITS as i64)), 0);
        let header = ir.load(ir.word, address, Memory::Immutable);
        ir.binary(InstructionOpcode::LShr, header, ir.int(Header::TAG_SHIFT.into()))
    }

    /// Reads the header only if the shape and the low bits leave a doubt.
    pub fn tag(&self, value: Value<'c>, shape: Shape) -> Value<'c> {
        let (ir, first_object) = (self.ir, i64::from(shape.immediates));
        let halved = || ir.binary(InstructionOpcode::LShr, value, ir.int(1));
        let of_immediate = || if shape.immediates == 1 { ir.int(0) } else { halved() };
        let of_object = || match shape.objects {
            1 => ir.int(first_object),
            ..=DISTINCT_TAGS => {
                let past_first = ir.and(ir.add(halved(), -first_object), ir.int((DISTINCT_TAGS - 1).into()));
                ir.add(past_first, first_object)
            }
            _ => self.header_tag(value),
        };
        match (shape.immediates, shape.objects) {
            (_, 0) => of_immediate(),
            (0, _) => of_object(),
            (1, _) => ir.choose(ir.equals(value, 0), [&of_immediate, &of_object]),
            _ => ir.choose(self.is_object(value), [&of_object, &of_immediate]),
        }
    }

    /// A switch on a tag that the block has just asked for goes straight by the low bits.
    pub fn switch(&self, block: &Block, subject: Operand, cases: &[(i64, BlockId)], default: BlockId) {
        let ir = self.ir;
        let tagged = block.instructions.last().and_then(|last| match last.operation {
            Operation::Primitive(Primitive::Tag(shape)) if last.target == subject.register() => {
                let is_told = shape.immediates.max(shape.objects) <= DISTINCT_TAGS;
                (is_told && shape.immediates + shape.objects > 2).then_some((last.operands[0], shape))
            }
            _ => None,
        });
        let key = |case: i64| match tagged {
            Some((_, shape)) if case < shape.immediates.into() => case << 1,
            Some(_) => low_bits(case as u32) as i64,
            None => case,
        };
        let subject = tagged
            .map_or_else(|| self.get(subject), |(value, _)| ir.and(self.get(value), ir.int(LOW_BITS as i64)));
        let cases: Vec<_> =
            cases.iter().map(|&(case, block)| (ir.int(key(case)), self.blocks[block])).collect();
        built(ir.builder.build_switch(subject, self.blocks[default], &cases));
    }
}
