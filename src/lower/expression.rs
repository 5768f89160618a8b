//! Expressions that compute a value and go on.

use super::layout::{CONS, NIL, position_of_label, position_of_side};
use super::{Binding, Destination, Lowering};
use crate::core::{Atom, Builder, Constant, Primitive, Rep, Service, Static};
use crate::stack::with_room;
use crate::types::tree::{Kind, NodeId};
use crate::types::{Name, TypeId};

impl Lowering<'_> {
    /// Emits the statements that evaluate a node, and gives its value.
    pub(super) fn value(&mut self, node: NodeId) -> Atom {
        let node = self.leading_statements(node);
        with_room(|| self.at(self.source.nodes[node].span, |this| this.compute(node)))
    }

    fn compute(&mut self, node: NodeId) -> Atom {
        let ty = self.type_of(node);
        let rep = self.rep(ty);
        match self.source.nodes[node].kind {
            Kind::Int(ref number) => self.integer(number),
            Kind::Bool(truth) => Atom::bool(truth),
            Kind::String(ref text) => self.string(text),
            Kind::Skip => Atom::UNIT,
            Kind::Variable(variable) => self.force(self.bindings[variable], rep),
            Kind::CellContents(variable) => {
                let cell = self.force(self.bindings[variable], Rep::Pointer);
                self.read_cell(cell, rep)
            }
            Kind::Constructor(tag) if !self.takes_argument(tag) => self.constructor(tag, ty, Atom::UNIT),
            Kind::Predefined(_) | Kind::Constructor(_) => self.built_in_as_function(node),

            Kind::Negate(operand) => self.negate(operand),
            Kind::Not(operand) => {
                let operand = self.value(operand);
                self.not(operand)
            }
            Kind::Arithmetic(operator, left, right) => {
                let [left, right] = self.operands(left, right);
                self.arithmetic(operator, left, right)
            }
            Kind::Compare(operator, left, right) => {
                let [left, right] = self.operands(left, right);
                self.compare(operator, left, right)
            }
            Kind::Concatenate(left, right) => {
                let operands = self.values(&[left, right]);
                self.service(Rep::Pointer, Service::Concatenate, operands)
            }

            Kind::Tuple(ref components) => {
                let (components, product) = (self.values(components), self.product(ty));
                self.make_product(&product, &components)
            }
            Kind::Record(ref fields) => self.record(fields, ty),
            Kind::Component(position, tuple) => self.select(tuple, position as usize),
            Kind::Field(ref label, record) => {
                self.select(record, position_of_label(label, &self.source.types[self.type_of(record)]))
            }
            Kind::Inject(side, argument) => {
                let (argument, sum) = (self.value(argument), self.sum(ty));
                self.make_variant(&sum.variants[position_of_side(side)], argument.into())
            }
            Kind::List(ref items) => {
                let (items, nil) = (self.values(items), self.sum(ty).variants[NIL].tag);
                items
                    .into_iter()
                    .rfold(Constant::Immediate(nil).into(), |tail, head| self.cons(ty, head, tail))
            }
            Kind::Cons(head, tail) => {
                let (head, tail) = (self.value(head), self.value(tail));
                self.cons(ty, head, tail)
            }

            Kind::Ref(contents) => {
                let contents = self.value(contents);
                self.new_cell(contents)
            }
            Kind::Deref(cell) => {
                let cell = self.value(cell);
                self.read_cell(cell, rep)
            }
            Kind::Assign { target, value } => {
                let (cell, value) = (self.value(target), self.value(value));
                self.write_cell(cell, value);
                self.assignment_result(value)
            }
            Kind::Element { array, index } => {
                let (array, index) = (self.value(array), self.value(index));
                self.read_element(array, index, rep)
            }
            Kind::SetElement { array, index, value } => {
                let (array, index, value) = (self.value(array), self.value(index), self.value(value));
                self.write_element(array, index, value);
                self.assignment_result(value)
            }

            Kind::Function { .. } => self.anonymous_function(node),
            Kind::Apply { function, argument } => self.apply(function, argument, ty).into_value(self, rep),
            Kind::Fix(functional) => self.fix(functional, ty).into_value(self, rep),
            Kind::Upcast(operand) => {
                let value = self.value(operand);
                self.coerce(value, self.type_of(operand), ty)
            }

            Kind::While { condition, body } => self.while_loop(condition, body),
            Kind::For { counter, from, to, body } => self.for_loop(counter, from, to, body),
            Kind::Parallel(left, right) => self.parallel(left, right),
            Kind::Await { .. } | Kind::Lock(_) => self.wait_for(node),
            Kind::Unlock(ref name) => self.unlock(name),

            Kind::Raise
            | Kind::And(..)
            | Kind::Or(..)
            | Kind::If { .. }
            | Kind::Case { .. }
            | Kind::Try { .. }
            | Kind::Choice(..) => {
                self.join_value(rep, |this, done| this.finish(node, Destination::Jump(done)))
            }

            Kind::Let { .. }
            | Kind::LetRec { .. }
            | Kind::Datatypes { .. }
            | Kind::Sequence(..)
            | Kind::DoReturn(..)
            | Kind::Ascribe(_) => unreachable!("leading statements are already emitted"),
            Kind::Unbound(_) | Kind::Mismatch(_) | Kind::Missing => unreachable!("the program was accepted"),
        }
    }

    pub(super) fn force(&mut self, binding: Binding, rep: Rep) -> Atom {
        match binding {
            Binding::Value(value) => value,
            Binding::Thunk(thunk) => self.call(rep, thunk, []),
        }
    }

    pub(super) fn string(&mut self, text: &str) -> Atom {
        Constant::Object(self.code.tables.statics.intern(Static::String(text.into()))).into()
    }

    pub(super) fn not(&mut self, truth: Atom) -> Atom {
        self.primitive(Rep::Bool, Primitive::Not, [truth])
    }

    fn values(&mut self, nodes: &[NodeId]) -> Vec<Atom> {
        nodes.iter().map(|&node| self.value(node)).collect()
    }

    /// Fields are evaluated as written, and stored by label.
    fn record(&mut self, fields: &[(Name, NodeId)], ty: TypeId) -> Atom {
        let mut members = vec![Atom::UNIT; fields.len()];
        for (label, field) in fields {
            members[position_of_label(label, &self.source.types[ty])] = self.value(*field);
        }
        let product = self.product(ty);
        self.make_product(&product, &members)
    }

    fn select(&mut self, product: NodeId, position: usize) -> Atom {
        let value = self.value(product);
        self.project(value.into(), self.type_of(product), position)
    }

    fn cons(&mut self, list: TypeId, head: Atom, tail: Atom) -> Atom {
        let cons = &self.sum(list).variants[CONS];
        self.make_object(cons.tag, &cons.fields, &[head, tail])
    }

    fn assignment_result(&self, value: Atom) -> Atom {
        if self.source.dialect.variants.assign_value { value } else { Atom::UNIT }
    }
}
