//! Making data and taking it apart: tuples, records, sums, lists, refs and arrays.

use rustc_hash::FxHashMap;

use super::Checker;
use super::expected::{Expected, Reason};
use super::expression::Typed;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::Side;
use crate::syntax::tree::{Container, ExprId};
use crate::types::tree::{Kind, NodeId};
use crate::types::{Name, Type, TypeId};

impl Checker<'_> {
    pub(super) fn tuple(&mut self, components: &[ExprId], expected: Option<Expected>) -> Typed {
        let inner = expected
            .and_then(|expected| Some((expected, self.solver.as_tuple(expected.ty, components.len())?)));
        let part = |index: usize| inner.as_ref().map(|(expected, parts)| expected.part(parts[index]));
        let nodes: Vec<_> =
            components.iter().enumerate().map(|(index, &id)| self.expression(id, part(index))).collect();
        let ty = Type::Tuple(nodes.iter().map(|&node| self.type_of(node)).collect());
        (Kind::Tuple(nodes), self.intern(ty))
    }

    pub(super) fn record(&mut self, fields: &[(Span, ExprId)], expected: Option<Expected>) -> Typed {
        let mut nodes = Vec::new();
        for &(label, id) in fields {
            let label = self.text(label);
            let part = expected
                .and_then(|expected| Some(expected.part(self.solver.peek(expected.ty).field(label)?)));
            nodes.push((Name::from(label), self.expression(id, part)));
        }
        let types: Vec<_> =
            fields.iter().zip(&nodes).map(|(field, node)| (field.0, self.type_of(node.1))).collect();
        (Kind::Record(nodes), self.record_type(types))
    }

    /// Sorts the fields, and reports a label that is there twice.
    pub(super) fn record_type(&mut self, fields: Vec<(Span, TypeId)>) -> TypeId {
        let (mut seen, mut sorted) = (FxHashMap::default(), Vec::new());
        for (span, ty) in fields {
            let label = self.text(span);
            if let Some(first) = seen.insert(label, span) {
                let error = Diagnostic::error(span, format!("the record has two fields called `{label}`"));
                self.report(error.related(first, "this is the first"));
            } else {
                sorted.push((Name::from(label), ty));
            }
        }
        self.label_orders.note(sorted.iter().map(|(label, _)| label.clone()).collect());
        sorted.sort();
        self.intern(Type::Record(sorted))
    }

    /// `#label e` or `#1 e`.
    pub(super) fn selection(&mut self, label: Span, operand: ExprId, span: Span) -> Typed {
        let mut node = self.infer(operand);
        let (whole, text) = (self.type_of(node), self.text(label));
        let is_position = text.starts_with(|first: char| first.is_ascii_digit());
        let position = text.replace('_', "").parse::<u32>().ok().and_then(|position| position.checked_sub(1));
        let part = if is_position { self.component(whole, position) } else { self.solver.field(whole, text) };
        let ty = part.unwrap_or_else(|| {
            let whole = self.solver.settle(whole);
            self.report_bad_selection(label, operand, whole);
            let error;
            (node, error) = self.poison(node);
            error
        });
        let kind = match is_position {
            true => Kind::Component(position.unwrap_or(0), node),
            // The record is not known yet, and its field may turn out to be a subtype of `ty`.
            false if self.solver.fields_needed(self.type_of(node)).is_some() => {
                Kind::Upcast(self.node(Kind::Field(text.into(), node), ty, span))
            }
            false => Kind::Field(text.into(), node),
        };
        (kind, ty)
    }

    fn component(&mut self, tuple: TypeId, position: Option<u32>) -> Option<TypeId> {
        let tuple = self.solver.settle(tuple);
        match &self.solver.types[tuple] {
            Type::Error => Some(tuple),
            Type::Tuple(components) => components.get(position? as usize).copied(),
            _ => None,
        }
    }

    pub(super) fn injection(&mut self, side: Side, operand: ExprId, expected: Option<Expected>) -> Typed {
        let order = |(this, other)| if side == Side::Left { (this, other) } else { (other, this) };
        let inner = expected.and_then(|expected| Some((expected, order(self.solver.as_sum(expected.ty)?))));
        let node = self.expression(operand, inner.map(|(expected, (this, _))| expected.part(this)));
        let other = inner
            .filter(|(expected, _)| expected.is_required())
            .map_or_else(|| self.solver.fresh(), |(_, sides)| sides.1);
        let (left, right) = order((self.type_of(node), other));
        (Kind::Inject(side, node), self.intern(Type::Sum(left, right)))
    }

    pub(super) fn list(&mut self, items: &[ExprId], expected: Option<Expected>) -> Typed {
        let inner = self.expected_content(expected, Container::List);
        let inner = self.for_branches(inner);
        let checked: Vec<_> = items.iter().map(|&id| (id, self.expression(id, inner))).collect();
        let (nodes, least) = self.join_branches(&checked, inner, "item");
        let item = if inner.as_ref().is_some_and(Expected::is_required) {
            least
        } else {
            self.solver.at_least(least)
        };
        let nodes = nodes.into_iter().map(|node| self.upcast(node, item)).collect();
        (Kind::List(nodes), self.intern(Type::List(item)))
    }

    pub(super) fn reference(&mut self, operand: ExprId, expected: Option<Expected>) -> Typed {
        let inner = self.expected_content(expected, Container::Ref);
        let node = self.settled(|checker| checker.expression(operand, inner));
        (Kind::Ref(node), self.intern(Type::Ref(self.type_of(node))))
    }

    pub(super) fn dereference(&mut self, operand: ExprId, span: Span) -> Typed {
        let (node, content) = self.reference_operand(operand, Some(span));
        (Kind::Deref(node), content)
    }

    /// Checks the cell that is read by the expression at `read`, or else written. Gives the type of its contents.
    pub(super) fn reference_operand(&mut self, id: ExprId, read: Option<Span>) -> (NodeId, TypeId) {
        let node = self.place(id);
        let Some(content) = self.solver.as_container(self.type_of(node), Container::Ref) else {
            self.report_not_a_reference(id, node, read);
            return self.poison(node);
        };
        (node, content)
    }

    pub(super) fn element(&mut self, array: ExprId, index: ExprId) -> Typed {
        let (array, index, content) = self.indexing(array, index);
        (Kind::Element { array, index }, content)
    }

    /// Checks the two parts of `a.(i)`, and gives the type of the elements too.
    pub(super) fn indexing(&mut self, array: ExprId, index: ExprId) -> (NodeId, NodeId, TypeId) {
        let node = self.infer(array);
        let (node, content) = match self.solver.as_container(self.type_of(node), Container::Array) {
            Some(content) => (node, content),
            None => {
                let content = self.solver.fresh();
                let expected = Expected::new(
                    self.intern(Type::Array(content)),
                    Reason::Rule("only an array can be indexed"),
                );
                (self.subsume(node, array, expected), self.intern(Type::Error))
            }
        };
        (node, self.check_as(index, Type::Int, Reason::Rule("an index is an `int`")), content)
    }
}
