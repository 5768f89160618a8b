//! Printing, as one generated function for each type that is printed.

use rustc_hash::FxHashMap;

use super::layout::{CONS, Variant};
use super::place::Place;
use super::{Lowering, jump};
use crate::core::{Atom, Builder, End, Primitive, Rep, Service, Statement, Variable};
use crate::source::Span;
use crate::stack::with_room;
use crate::types::tree::Comparison;
use crate::types::{Type, TypeId};

#[derive(Default)]
pub struct Printers {
    names: FxHashMap<(TypeId, Position), Variable>,
    undefined: Vec<(TypeId, Position)>,
}

/// Where a value stands inside another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    Item,
    /// After a constructor or `ref`, where a negative number or an application needs parentheses.
    Argument,
}

impl Lowering<'_> {
    pub(super) fn print_result(&mut self, value: Atom, ty: TypeId) {
        if !matches!(self.source.types[ty], Type::Unit | Type::Proc) {
            self.write_value(value, ty);
            self.service(Rep::Unit, Service::PrintText, []);
        }
    }

    pub(super) fn print_store(&mut self) {
        let Some(cells) = &self.source.store else { return };
        self.write_text("{");
        for (index, cell) in cells.iter().enumerate() {
            let variable = &self.source.variables[cell.variable];
            let Type::Ref(contents) = self.source.types[variable.ty] else { unreachable!("a cell is a ref") };
            self.write_label(index, &variable.name);
            let rep = self.rep(contents);
            let value = self.load(rep, Primitive::Get, vec![self.bindings[cell.variable].atom()]);
            self.write_value(value, contents);
        }
        self.write_text("}");
        self.service(Rep::Unit, Service::PrintText, []);
    }

    /// Adds a whole value to the text.
    pub(super) fn write_value(&mut self, value: Atom, ty: TypeId) {
        if self.source.types[ty] == Type::String {
            self.service(Rep::Unit, Service::WriteString, [value]);
        } else {
            self.write(value, ty, Position::Item);
        }
    }

    /// What is flat is printed where it lies, since nothing may be allocated while a ref is marked.
    fn write_part(&mut self, (place, ty): (Place, TypeId), position: Position) {
        match place {
            Place::Value(value) => self.write(value, ty, position),
            Place::Flat(..) => with_room(|| self.write_product(place, ty)),
        }
    }

    fn write(&mut self, value: Atom, ty: TypeId, position: Position) {
        if (&self.source.types[ty], position) == (&Type::Int, Position::Item) {
            return self.write_integer(value);
        }
        let printer = *self.printers.names.entry((ty, position)).or_insert_with(|| {
            self.printers.undefined.push((ty, position));
            self.code.tables.named(Rep::Pointer, "print".into())
        });
        self.call(Rep::Unit, printer, [value]);
    }

    pub(super) fn define_printers(&mut self) {
        self.code.span = Span::default();
        let mut functions = Vec::new();
        while let Some((ty, position)) = self.printers.undefined.pop() {
            let (name, rep) = (self.printers.names[&(ty, position)], self.rep(ty));
            let value = self.code.tables.variable(rep);
            functions.push(self.function(name, vec![value], Rep::Unit, |this| {
                this.printer(value.into(), ty, position);
                End::Return(Atom::UNIT)
            }));
        }
        self.push(Statement::Functions { functions, recursive: true });
    }

    fn printer(&mut self, value: Atom, ty: TypeId, position: Position) {
        match self.source.types[ty] {
            Type::Variable(_) | Type::Open(_) | Type::Error => unreachable!("monomorphisation missed a type"),
            Type::Int => {
                let is_negative = self.compare_with_zero(Comparison::Less, value);
                self.either(
                    is_negative,
                    |this| this.bracketed(position, |this| this.write_integer(value)),
                    |this| this.write_integer(value),
                );
            }
            Type::Bool => self.either(value, |this| this.write_text("true"), |this| this.write_text("false")),
            Type::Unit | Type::Proc => self.write_text("skip"),
            Type::String => _ = self.service(Rep::Unit, Service::WriteQuoted, [value]),
            Type::Function(..) => self.write_text("<fn>"),
            Type::Tuple(_) | Type::Record(_) => self.write_product(value.into(), ty),
            Type::List(_) => self.write_list(value, ty),
            Type::Ref(contents) => {
                self.unless_cyclic(value, contents, |this| this.write_ref(value, contents, position))
            }
            Type::Array(element) => {
                let column = self.first_column(value, ty);
                self.unless_cyclic(column, element, |this| this.write_array(value, ty))
            }
            Type::Sum(..) | Type::Maybe(_) | Type::Data(_, _) => {
                let sum = self.sum(ty);
                self.join(|this, done| {
                    this.each_variant(value, &sum, |this, index| {
                        this.write_variant(value, &sum.variants[index], position);
                        jump(done)
                    })
                });
            }
        }
    }

    fn write_product(&mut self, place: Place, ty: TypeId) {
        let labels = if let Type::Record(fields) = &self.source.types[ty] { Some(fields) } else { None };
        self.write_text(if labels.is_some() { "{" } else { "(" });
        for index in 0..self.product(ty).members.len() {
            match labels {
                Some(labels) => self.write_label(index, &labels[index].0),
                None if index > 0 => self.write_text(", "),
                None => {}
            }
            let component = self.component((place, ty), index);
            self.write_part(component, Position::Item);
        }
        self.write_text(if labels.is_some() { "}" } else { ")" });
    }

    fn write_variant(&mut self, value: Atom, variant: &Variant, position: Position) {
        if variant.argument.is_none() {
            return self.write_text(&variant.name);
        }
        self.bracketed(position, |this| {
            this.write_text(&format!("{} ", variant.name));
            let payload = this.payload(value, variant, 0);
            this.write_part(payload, Position::Argument);
        });
    }

    fn write_list(&mut self, list: Atom, ty: TypeId) {
        let cons = &self.sum(ty).variants[CONS];
        self.write_text("[");
        self.join(|this, done| {
            let (again, [rest, is_later]) = this.start_loop([list, Atom::bool(false)]);
            let has_item = this.is_variant(rest, ty, CONS);
            let write_item = |this: &mut Self| {
                this.when(is_later, |this| this.write_text(", "));
                let (head, tail) = (this.payload(rest, cons, 0), this.payload(rest, cons, 1));
                this.write_part(head, Position::Item);
                End::Jump(again, vec![this.fetch(tail), Atom::bool(true)])
            };
            this.branch(has_item, write_item, |_| jump(done))
        });
        self.write_text("]");
    }

    fn write_array(&mut self, array: Atom, ty: TypeId) {
        let column = self.first_column(array, ty);
        self.write_text("[|");
        self.join(|this, done| {
            let (again, [index]) = this.start_loop([Atom::int(0)]);
            let has_element = this.primitive(Rep::Bool, Primitive::InBounds, [column, index]);
            let write_element = |this: &mut Self| {
                let is_later = this.compare_with_zero(Comparison::Greater, index);
                this.when(is_later, |this| this.write_text(", "));
                let element = this.element(array, index, ty);
                this.write_part(element, Position::Item);
                End::Jump(again, vec![this.increment(index)])
            };
            this.branch(has_element, write_element, |_| jump(done))
        });
        self.write_text("|]");
    }

    fn write_ref(&mut self, cell: Atom, contents: TypeId, position: Position) {
        let rep = self.rep(contents);
        self.bracketed(position, |this| {
            this.write_text("ref ");
            let value = this.load(rep, Primitive::Get, vec![cell]);
            this.write(value, contents, Position::Argument);
        });
    }

    /// Writes `...` for a ref or array that is met inside itself.
    fn unless_cyclic(&mut self, object: Atom, contents: TypeId, write: impl FnOnce(&mut Self)) {
        if !self.shows_datatype(contents) {
            return write(self);
        }
        let is_new = self.service(Rep::Bool, Service::Enter, [object]);
        let write_marked = |this: &mut Self| {
            write(this);
            this.service(Rep::Unit, Service::Leave, [object]);
        };
        self.either(is_new, write_marked, |this| this.write_text("..."));
    }

    /// Only a datatype is recursive, so only through one can a value contain itself.
    fn shows_datatype(&self, ty: TypeId) -> bool {
        with_room(|| match self.source.types[ty] {
            Type::Variable(_) | Type::Open(_) | Type::Error => unreachable!("monomorphisation missed a type"),
            Type::Data(_, _) => true,
            Type::Ref(inner) | Type::Array(inner) | Type::List(inner) | Type::Maybe(inner) => {
                self.shows_datatype(inner)
            }
            Type::Sum(left, right) => self.shows_datatype(left) || self.shows_datatype(right),
            Type::Tuple(ref components) => components.iter().any(|&component| self.shows_datatype(component)),
            Type::Record(ref fields) => fields.iter().any(|field| self.shows_datatype(field.1)),
            Type::Int | Type::Bool | Type::String | Type::Function(..) => false,
            Type::Unit | Type::Proc => false,
        })
    }

    fn bracketed(&mut self, position: Position, write: impl FnOnce(&mut Self)) {
        if position == Position::Item {
            return write(self);
        }
        self.write_text("(");
        write(self);
        self.write_text(")");
    }

    fn write_label(&mut self, index: usize, label: &str) {
        self.write_text(&format!("{}{label} = ", if index > 0 { ", " } else { "" }));
    }

    fn write_integer(&mut self, number: Atom) {
        let service =
            if self.code.tables.rep(number) == Rep::Big { Service::WriteBig } else { Service::WriteInt };
        self.service(Rep::Unit, service, [number]);
    }

    fn write_text(&mut self, text: &str) {
        let text = self.string(text);
        self.service(Rep::Unit, Service::WriteString, [text]);
    }
}
