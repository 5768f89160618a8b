//! A missed value as text.

use super::shape::Head;
use crate::stack::with_room;
use crate::types::tree::{Side, Tag};
use crate::types::{Name, Types};

/// A missed value is cut short after this many bytes.
const LONGEST_VALUE: usize = 200;

/// Writes a value whose heads are given outermost and leftmost first, with `None` for any value.
pub(super) fn write_value(types: &Types, heads: &mut dyn Iterator<Item = Option<Head>>) -> String {
    let mut writer = Writer { types, heads, text: String::new() };
    writer.value(Place::Alone);
    if writer.text.len() > LONGEST_VALUE {
        writer.text.truncate(writer.text.floor_char_boundary(LONGEST_VALUE));
        writer.text.push('…');
    }
    writer.text
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Alone,
    BeforeCons,
    Argument,
}

struct Writer<'a> {
    types: &'a Types,
    heads: &'a mut dyn Iterator<Item = Option<Head>>,
    text: String,
}

impl Writer<'_> {
    fn value(&mut self, place: Place) {
        let Some(head) = self.heads.next().flatten() else { return self.text.push('_') };
        let needs_parentheses = match &head {
            Head::Tuple(width) => *width > 0,
            Head::Record(_) => false,
            Head::Cons => place != Place::Alone,
            other => place == Place::Argument && other.arity(self.types) > 0,
        };
        self.text += if needs_parentheses { "(" } else { "" };
        with_room(|| self.bare(&head));
        self.text += if needs_parentheses { ")" } else { "" };
    }

    fn bare(&mut self, head: &Head) {
        self.text += &match head {
            Head::Int(integer) => integer.to_string(),
            Head::Bool(truth) => truth.to_string(),
            Head::String(text) => format!("{text:?}"),
            Head::Record(labels) => return self.record(labels),
            Head::Tuple(0) => "skip".to_owned(),
            Head::Tuple(width) => return self.separated(*width, Place::Alone, ", "),
            Head::Cons => return self.separated(2, Place::BeforeCons, " :: "),
            Head::Inject(side) => if *side == Side::Left { "inl" } else { "inr" }.to_owned(),
            Head::Tag(Tag::Nil) => "[]".to_owned(),
            Head::Tag(Tag::Nothing) => "nothing".to_owned(),
            Head::Tag(Tag::Just) => "just".to_owned(),
            Head::Tag(Tag::Declared(id)) if id.as_failure().is_some() => "_".to_owned(),
            Head::Tag(Tag::Declared(id)) => self.types.constructors[*id].name.to_string(),
        };
        if head.arity(self.types) > 0 {
            self.text += " ";
            self.value(Place::Argument);
        }
    }

    fn record(&mut self, labels: &[Name]) {
        for (index, label) in labels.iter().enumerate() {
            self.text.extend([if index == 0 { "{" } else { ", " }, label, " = "]);
            self.value(Place::Alone);
        }
        self.text += "}";
    }

    fn separated(&mut self, count: usize, before_separator: Place, separator: &str) {
        for _ in 1..count {
            self.value(before_separator);
            self.text += separator;
        }
        self.value(Place::Alone);
    }
}
