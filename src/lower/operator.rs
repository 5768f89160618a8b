//! Arithmetic, bit operations and comparison.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Lowering;
use crate::bitwise::Bitwise;
use crate::core::{Atom, Builder, Primitive, Rep, Service};
use crate::dialect::Ints;
use crate::execution::Cause;
use crate::types::tree::{Arithmetic, Comparison, NodeId};

impl Lowering<'_> {
    pub(super) fn integer(&mut self, number: &BigInt) -> Atom {
        match self.source.dialect.ints {
            Ints::Checked => Atom::int(number.to_i64().expect("the checker refuses wider literals")),
            Ints::Big => self.code.tables.statics.big(number).into(),
        }
    }

    /// Evaluates the operands of an arithmetic operator or a comparison.
    pub(super) fn operands(&mut self, left: NodeId, right: NodeId) -> [Atom; 2] {
        if self.source.dialect.variants.right_to_left {
            let right = self.value(right);
            [self.value(left), right]
        } else {
            [self.value(left), self.value(right)]
        }
    }

    pub(super) fn not(&mut self, truth: Atom) -> Atom {
        self.primitive(Rep::Bool, Primitive::Not, [truth])
    }

    pub(super) fn negate(&mut self, operand: NodeId) -> Atom {
        let (zero, operand) = (self.integer(&BigInt::ZERO), self.value(operand));
        self.arithmetic(Arithmetic::Subtract, zero, operand)
    }

    pub(super) fn arithmetic(&mut self, operator: Arithmetic, left: Atom, right: Atom) -> Atom {
        if matches!(operator, Arithmetic::Divide | Arithmetic::Remainder) {
            let is_nonzero = self.compare_with_zero(Comparison::NotEqual, right);
            self.require(is_nonzero, Cause::DivisionByZero);
        }
        match self.source.dialect.ints {
            Ints::Checked => self.primitive(Rep::Int, Primitive::Checked(operator), [left, right]),
            Ints::Big => self.primitive(Rep::Big, Primitive::Big(operator), [left, right]),
        }
    }

    pub(super) fn bitwise(&mut self, operator: Bitwise, left: Atom, right: Atom) -> Atom {
        if operator.is_shift() {
            let is_count = self.compare_with_zero(Comparison::GreaterOrEqual, right);
            self.require(is_count, Cause::IndexOutOfRange);
        }
        match self.source.dialect.ints {
            Ints::Checked => self.primitive(Rep::Int, Primitive::Bitwise(operator), [left, right]),
            Ints::Big => self.primitive(Rep::Big, Primitive::BigBitwise(operator), [left, right]),
        }
    }

    /// One more than a counter that is known to be below some other integer.
    pub(super) fn increment(&mut self, counter: Atom) -> Atom {
        if self.code.tables.rep(counter) == Rep::Int {
            return self.primitive(Rep::Int, Primitive::Exact(Arithmetic::Add), [counter, Atom::int(1)]);
        }
        let one = self.integer(&BigInt::from(1));
        self.arithmetic(Arithmetic::Add, counter, one)
    }

    pub(super) fn compare(&mut self, operator: Comparison, left: Atom, right: Atom) -> Atom {
        match self.code.tables.rep(left) {
            Rep::Unit => Atom::bool(operator == Comparison::Equal),
            Rep::Int | Rep::Bool => self.primitive(Rep::Bool, Primitive::Compare(operator), [left, right]),
            Rep::Big => self.primitive(Rep::Bool, Primitive::CompareBig(operator), [left, right]),
            Rep::Pointer if matches!(operator, Comparison::Equal | Comparison::NotEqual) => {
                let equal = self.service(Rep::Bool, Service::StringsEqual, [left, right]);
                if operator == Comparison::Equal { equal } else { self.not(equal) }
            }
            Rep::Pointer => {
                let order = self.service(Rep::Int, Service::CompareStrings, [left, right]);
                self.compare_with_zero(operator, order)
            }
        }
    }

    pub(super) fn compare_with_zero(&mut self, operator: Comparison, number: Atom) -> Atom {
        let zero =
            if self.code.tables.rep(number) == Rep::Int { Atom::int(0) } else { self.integer(&BigInt::ZERO) };
        self.compare(operator, number, zero)
    }

    pub(super) fn require(&mut self, condition: Atom, cause: Cause) {
        self.primitive(Rep::Unit, Primitive::Require(cause), [condition]);
    }

    /// A source integer as a plain one, for an index or a size.
    pub(super) fn narrow(&mut self, number: Atom) -> Atom {
        match self.source.dialect.ints {
            Ints::Checked => number,
            Ints::Big => self.primitive(Rep::Int, Primitive::Narrow, [number]),
        }
    }

    pub(super) fn widen(&mut self, number: Atom) -> Atom {
        match self.source.dialect.ints {
            Ints::Checked => number,
            Ints::Big => self.primitive(Rep::Big, Primitive::Widen, [number]),
        }
    }
}
