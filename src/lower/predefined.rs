//! The predefined functions, and constructors.

use super::Lowering;
use super::layout::{CONS, NIL, position_of_tag};
use crate::bitwise::Bitwise;
use crate::core::{Atom, Builder, End, Primitive, Rep, Service};
use crate::dialect::Ints;
use crate::execution::Cause;
use crate::types::TypeId;
use crate::types::tree::{Comparison, Kind, NodeId, Predefined, Tag};

impl Lowering<'_> {
    pub(super) fn takes_argument(&self, tag: Tag) -> bool {
        match tag {
            Tag::Nil | Tag::Nothing => false,
            Tag::Just => true,
            Tag::Declared(constructor) => self.source.types.constructors[constructor].argument.is_some(),
        }
    }

    pub(super) fn constructor(&mut self, tag: Tag, ty: TypeId, argument: Atom) -> Atom {
        if let Some(&whole) = self.matched.get(&(tag, argument)) {
            return whole;
        }
        let sum = self.sum(ty);
        self.make_variant(&sum.variants[position_of_tag(tag, &self.source.types)], &[argument])
    }

    /// A predefined function or a constructor that is not applied where it stands.
    pub(super) fn built_in_as_function(&mut self, node: NodeId) -> Atom {
        let (name, ty) = (self.code.tables.variable(Rep::Pointer), self.type_of(node));
        let (parameter, result) = self.arrow(ty);
        let function = self.lambda(name, ty, |this, argument| {
            let rep = this.rep(parameter);
            let argument = this.force(argument, rep);
            End::Return(this.apply_built_in(node, argument, result))
        });
        self.define(function, false)
    }

    pub(super) fn apply_built_in(&mut self, function: NodeId, argument: Atom, result: TypeId) -> Atom {
        let node = &self.source.nodes[function];
        let (parameter, _) = self.arrow(node.ty);
        self.at(node.span, |this| match node.kind {
            Kind::Constructor(tag) => this.constructor(tag, result, argument),
            Kind::Predefined(predefined) => this.predefined(predefined, argument, parameter, result),
            _ => unreachable!("the node is built in"),
        })
    }

    /// `ty` is the argument's type.
    fn predefined(&mut self, predefined: Predefined, argument: Atom, ty: TypeId, result: TypeId) -> Atom {
        match predefined {
            Predefined::Print => self.text_of(argument, ty, Rep::Unit, Service::PrintText),
            Predefined::Show => self.text_of(argument, ty, Rep::Pointer, Service::TakeText),
            Predefined::Read => self.read(),
            Predefined::ReadLine => self.read_line(result),
            Predefined::Not => self.not(argument),
            Predefined::Fst => self.project(argument, ty, 0),
            Predefined::Snd => self.project(argument, ty, 1),
            Predefined::Hd => self.list_part(argument, ty, 0),
            Predefined::Tl => self.list_part(argument, ty, 1),
            Predefined::IsEmpty => self.is_variant(argument, ty, NIL),
            Predefined::Array => {
                let (size, value) = (self.project(argument, ty, 0), self.project(argument, ty, 1));
                self.new_array(size, value, result)
            }
            Predefined::Length => {
                let column = self.first_column(argument, ty);
                let length = self.primitive(Rep::Int, Primitive::Length, [column]);
                self.widen(length)
            }
            Predefined::EmptyArray => self.empty_array(result),
            Predefined::Bitwise(operator) => {
                let [left, right] = [0, 1].map(|position| self.project(argument, ty, position));
                self.bitwise(operator, left, right)
            }
            Predefined::Size => {
                let size = self.service(Rep::Int, Service::CountCharacters, [argument]);
                self.widen(size)
            }
            Predefined::Explode => self.service(Rep::Pointer, Service::Explode, [argument]),
            Predefined::Implode => self.service(Rep::Pointer, Service::Implode, [argument]),
            Predefined::Ord => self.ord(argument),
            Predefined::Chr => self.chr(argument),
        }
    }

    fn text_of(&mut self, value: Atom, ty: TypeId, rep: Rep, consumer: Service) -> Atom {
        self.yield_point();
        self.write_value(value, ty);
        self.service(rep, consumer, [])
    }

    fn read(&mut self) -> Atom {
        self.forbid_inside_await();
        self.yield_point();
        let found = self.service(Rep::Bool, Service::ReadWord, []);
        self.require(found, Cause::NoIntegerToRead);
        match self.source.dialect.ints {
            Ints::Checked => self.service(Rep::Int, Service::WordAsInt, []),
            Ints::Big => self.service(Rep::Big, Service::WordAsBig, []),
        }
    }

    fn read_line(&mut self, ty: TypeId) -> Atom {
        self.forbid_inside_await();
        self.yield_point();
        let found = self.service(Rep::Bool, Service::ReadLine, []);
        self.join_value(Rep::Pointer, |this, done| {
            let just = |this: &mut Self| {
                let line = this.service(Rep::Pointer, Service::TakeText, []);
                End::Jump(done, vec![this.constructor(Tag::Just, ty, line)])
            };
            this.branch(found, just, |this| {
                End::Jump(done, vec![this.constructor(Tag::Nothing, ty, Atom::UNIT)])
            })
        })
    }

    fn ord(&mut self, string: Atom) -> Atom {
        let code = self.service(Rep::Int, Service::FirstCode, [string]);
        self.require_in_range(code, Comparison::GreaterOrEqual, 0);
        self.widen(code)
    }

    fn chr(&mut self, code: Atom) -> Atom {
        /// The 2¹¹ codes from here are kept for UTF-16, and are no characters.
        const FIRST_SURROGATE: i64 = 0xd800;
        let code = self.narrow(code);
        self.require_in_range(code, Comparison::GreaterOrEqual, 0);
        self.require_in_range(code, Comparison::LessOrEqual, char::MAX as i64);
        let block = self.primitive(Rep::Int, Primitive::Bitwise(Bitwise::And), [code, Atom::int(-1 << 11)]);
        self.require_in_range(block, Comparison::NotEqual, FIRST_SURROGATE);
        self.service(Rep::Pointer, Service::NewCharacter, [code])
    }

    fn require_in_range(&mut self, number: Atom, test: Comparison, bound: i64) {
        let holds = self.compare(test, number, Atom::int(bound));
        self.require(holds, Cause::IndexOutOfRange);
    }

    pub(super) fn is_variant(&mut self, value: Atom, ty: TypeId, position: usize) -> Atom {
        let sum = self.sum(ty);
        let tag = self.tag(value, &sum);
        self.compare(Comparison::Equal, tag, Atom::int(sum.variants[position].tag.into()))
    }

    fn list_part(&mut self, list: Atom, ty: TypeId, position: usize) -> Atom {
        let has_items = self.is_variant(list, ty, CONS);
        self.require(has_items, Cause::EmptyList);
        let cons = &self.sum(ty).variants[CONS];
        let part = self.payload(list, cons, position);
        self.fetch(part)
    }
}
