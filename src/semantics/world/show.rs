//! Values as a program prints them: by their static type.

use rustc_hash::FxHashSet;

use super::{Shape, Store, World};
use crate::semantics::term::{Form, Location, Term};
use crate::types::tree::{Side, Tag};
use crate::types::{Type, TypeId, Types};

impl World {
    /// What `show` gives.
    pub fn show(&self, value: &Term, ty: TypeId, types: &Types) -> String {
        match &value.form {
            Form::String(text) => text.to_string(),
            _ => self.show_quoted(value, ty, types),
        }
    }

    /// The value as it looks inside another, where a string has its quotes.
    pub fn show_quoted(&self, value: &Term, ty: TypeId, types: &Types) -> String {
        let pending = vec![Task::Value(value, ty)];
        Writer { store: &self.store, types, pending, open: FxHashSet::default(), text: String::new() }
            .finish()
    }

    /// The declared cells: `{l1 = 0, l2 = 6}`.
    pub fn show_cells(&self, types: &Types) -> String {
        let cells = self.cells.iter().filter_map(|(name, cell)| {
            let value = &self.store.slot(cell.as_location()?).values[0];
            Some(format!("{name} = {}", self.show(value, cell.origin.ty, types)))
        });
        format!("{{{}}}", cells.collect::<Vec<_>>().join(", "))
    }
}

/// A string as the source would write it.
pub fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\t', "\\t")
    )
}

/// Keeps its own stack, since values nest as deep as memory allows.
struct Writer<'a> {
    store: &'a Store,
    types: &'a Types,
    pending: Vec<Task<'a>>,
    /// The refs and arrays that are being written.
    open: FxHashSet<Location>,
    text: String,
}

enum Task<'a> {
    Text(&'a str),
    Value(&'a Term, TypeId),
    /// The items of a list after its first, and their type.
    Rest(&'a Term, TypeId),
    Leave(Location),
}

impl<'a> Writer<'a> {
    fn finish(mut self) -> String {
        while let Some(task) = self.pending.pop() {
            match task {
                Task::Text(text) => self.text.push_str(text),
                Task::Value(value, ty) => self.value(value, ty),
                Task::Rest(list, ty) => match &*list.parts {
                    [head, tail] => {
                        self.then([Task::Text(", "), Task::Value(head, ty), Task::Rest(tail, ty)])
                    }
                    _ => self.text.push(']'),
                },
                Task::Leave(location) => drop(self.open.remove(&location)),
            }
        }
        self.text
    }

    fn then(&mut self, tasks: impl IntoIterator<Item = Task<'a>, IntoIter: DoubleEndedIterator>) {
        self.pending.extend(tasks.into_iter().rev());
    }

    fn value(&mut self, value: &'a Term, ty: TypeId) {
        let (parts, types) = (&value.parts, self.types);
        match &value.form {
            Form::Int(number) => self.text.push_str(&number.to_string()),
            Form::Bool(truth) => self.text.push_str(&truth.to_string()),
            Form::String(text) => self.text.push_str(&quoted(text)),
            Form::Skip => self.text.push_str("skip"),
            Form::Nil(_) => self.text.push_str("[]"),
            Form::Cons(_) => {
                let item = part_type(value, ty, 0, types);
                self.then([Task::Text("["), Task::Value(&parts[0], item), Task::Rest(&parts[1], item)]);
            }
            Form::Tuple => {
                let items = parts
                    .iter()
                    .enumerate()
                    .map(|(at, item)| (None, item, part_type(value, ty, at, types)))
                    .collect();
                self.separated("(", items, ")");
            }
            Form::Record(labels) => {
                let fields = match &types[ty] {
                    Type::Record(fields) => fields
                        .iter()
                        .filter_map(|(label, ty)| Some((Some(&**label), value.field(label)?, *ty)))
                        .collect(),
                    _ => labels.iter().zip(parts).map(|(label, part)| (Some(&**label), part, ty)).collect(),
                };
                self.separated("{", fields, "}");
            }
            Form::Inject(Side::Left) => self.applied("inl", &parts[0], part_type(value, ty, 0, types)),
            Form::Inject(Side::Right) => self.applied("inr", &parts[0], part_type(value, ty, 0, types)),
            Form::Constructor(Tag::Nothing) => self.text.push_str("nothing"),
            Form::Constructor(Tag::Declared(id)) if types.constructors[*id].argument.is_none() => {
                self.text.push_str(&types.constructors[*id].name);
            }
            Form::Apply => {
                let name = match parts[0].form {
                    Form::Constructor(Tag::Declared(id)) => &types.constructors[id].name,
                    _ => "just",
                };
                self.applied(name, &parts[1], part_type(value, ty, 1, types));
            }
            Form::Location(location) => self.contents(*location, part_type(value, ty, 0, types)),
            _ => self.text.push_str("<fn>"),
        }
    }

    fn contents(&mut self, location: Location, ty: TypeId) {
        if !self.open.insert(location) {
            return self.text.push_str("...");
        }
        self.pending.push(Task::Leave(location));
        let slot = self.store.slot(location);
        match slot.shape {
            Shape::Ref => self.applied("ref", &slot.values[0], ty),
            Shape::Array => {
                self.separated("[|", slot.values.iter().map(|item| (None, item, ty)).collect(), "|]")
            }
        }
    }

    fn separated(&mut self, open: &str, items: Vec<(Option<&'a str>, &'a Term, TypeId)>, close: &'a str) {
        self.text.push_str(open);
        self.pending.push(Task::Text(close));
        for (at, (label, item, ty)) in items.into_iter().enumerate().rev() {
            self.pending.push(Task::Value(item, ty));
            self.then(label.into_iter().flat_map(|label| [Task::Text(label), Task::Text(" = ")]));
            self.then((at > 0).then_some(Task::Text(", ")));
        }
    }

    fn applied(&mut self, name: &str, argument: &'a Term, ty: TypeId) {
        let needs_parentheses = match &argument.form {
            Form::Int(number) => number.is_negative(),
            Form::Inject(_) | Form::Apply => true,
            Form::Location(location) => {
                self.store.slot(*location).shape == Shape::Ref && !self.open.contains(location)
            }
            _ => false,
        };
        let (before, after) = if needs_parentheses { (" (", ")") } else { (" ", "") };
        self.text.extend([name, before]);
        self.then([Task::Value(argument, ty), Task::Text(after)]);
    }
}

/// The static type of a part of a value of type `ty`, or of the contents of a location. In an ill-typed program
/// there may be none, and then any type will do.
pub fn part_type(value: &Term, ty: TypeId, position: usize, types: &Types) -> TypeId {
    let part = match (&value.form, &types[ty]) {
        (Form::Cons(_), _) if position == 1 => None,
        (_, &(Type::Ref(part) | Type::Array(part) | Type::List(part) | Type::Maybe(part))) => Some(part),
        (Form::Inject(side), &Type::Sum(left, right)) => Some(if *side == Side::Left { left } else { right }),
        (_, Type::Tuple(parts)) => parts.get(position).copied(),
        (Form::Apply, Type::Data(_, arguments)) => match value.parts[0].form {
            Form::Constructor(Tag::Declared(id)) => types.argument_of(id, arguments),
            _ => None,
        },
        _ => None,
    };
    part.unwrap_or(ty)
}
