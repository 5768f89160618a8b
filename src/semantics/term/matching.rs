//! Matching a value against a pattern.

use std::rc::Rc;

use super::{Form, Pattern, Term, Variable};
use crate::stack::with_room;
use crate::types::tree::Tag;

impl Pattern {
    /// What each variable stands for, in the order of their levels, if `value` matches.
    pub fn bindings<'a>(&'a self, value: &'a Term) -> Option<Vec<(&'a Rc<Variable>, &'a Term)>> {
        let mut bindings = Vec::new();
        self.matches(value, &mut bindings).then_some(())?;
        // A later side of `|` may name them in another order.
        bindings.sort_by_key(|(variable, _)| variable.level);
        Some(bindings)
    }

    fn matches<'a>(&'a self, value: &'a Term, bindings: &mut Vec<(&'a Rc<Variable>, &'a Term)>) -> bool {
        let mut inner = |pattern: &'a Pattern, value| with_room(|| pattern.matches(value, bindings));
        match (self, &value.form) {
            (Self::Bind(variable), _) => {
                bindings.push((variable, value));
                true
            }
            (Self::Or(sides), _) => sides.iter().any(|side| {
                let earlier = bindings.len();
                let is_taken = with_room(|| side.matches(value, bindings));
                bindings.truncate(if is_taken { usize::MAX } else { earlier });
                is_taken
            }),
            (Self::As(both), _) => both.iter().all(|pattern| inner(pattern, value)),
            (Self::Record(labels, fields), _) => labels
                .iter()
                .zip(fields)
                .all(|(label, field)| value.field(label).is_some_and(|it| inner(field, it))),
            (Self::String(wanted), Form::String(found)) => wanted == found,
            (Self::Wildcard, _)
            | (Self::Skip, Form::Skip)
            | (Self::Constructor(Tag::Nil, _), Form::Nil(_)) => true,
            (Self::Annotated { inner: pattern, .. }, _) => inner(pattern, value),
            (Self::Int(wanted), Form::Int(found)) => wanted == found,
            (Self::Bool(wanted), Form::Bool(found)) => wanted == found,
            (Self::Tuple(items), Form::Tuple) => {
                items.len() == value.parts.len()
                    && items.iter().zip(&value.parts).all(|(item, part)| inner(item, part))
            }
            (Self::Inject(wanted, pattern), Form::Inject(found)) => {
                wanted == found && inner(pattern, &value.parts[0])
            }
            (Self::Constructor(wanted, None), Form::Constructor(found)) => wanted == found,
            (Self::Constructor(wanted, Some(pattern)), Form::Apply) => {
                matches!(value.parts[0].form, Form::Constructor(found) if found == *wanted)
                    && inner(pattern, &value.parts[1])
            }
            (Self::List(items), _) => {
                after(items, value, &mut inner).is_some_and(|rest| matches!(rest.form, Form::Nil(_)))
            }
            (Self::Cons(items), _) => items.split_last().is_some_and(|(last, heads)| {
                after(heads, value, &mut inner).is_some_and(|rest| inner(last, rest))
            }),
            _ => false,
        }
    }
}

/// The rest of `list`, if its first items match `heads`.
fn after<'a>(
    heads: &'a [Pattern],
    list: &'a Term,
    matches: &mut impl FnMut(&'a Pattern, &'a Term) -> bool,
) -> Option<&'a Term> {
    heads.iter().try_fold(list, |list, head| {
        (matches!(list.form, Form::Cons(_)) && matches(head, &list.parts[0])).then(|| &list.parts[1])
    })
}
