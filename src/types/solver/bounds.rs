//! Joins and meets in the subtype order (Pierce, "Types and Programming Languages", section 16.3).
//!
//! ```text
//! {a: int, b: int}  join  {b: int, c: int}   is  {b: int}
//! {a: int} -> unit  join  {b: int} -> proc   is  {a: int, b: int} -> proc
//! ```
//!
//! There is no top type, so a join can fail. Unknowns are unified with whatever they meet.

use super::conflict::Outcome;
use super::relate::Relation;
use super::{Fault, Solver, State};
use crate::stack::with_room;
use crate::types::{Name, Type, TypeId};

#[derive(Clone, Copy, PartialEq)]
enum Bound {
    /// The least common supertype.
    Join,
    /// The greatest common subtype.
    Meet,
}

impl Bound {
    fn dual(self) -> Self {
        if self == Self::Join { Self::Meet } else { Self::Join }
    }
}

impl Solver {
    /// The least common supertype. If there is none, nothing changes.
    pub fn join(&mut self, one: TypeId, other: TypeId) -> Outcome<TypeId> {
        self.attempt(|solver| solver.combine(one, other, Bound::Join))
    }

    /// The greatest common subtype.
    pub(super) fn meet(&mut self, one: TypeId, other: TypeId) -> Outcome<TypeId> {
        self.combine(one, other, Bound::Meet)
    }

    /// What stands for `ty` when it is combined with `other`.
    fn operand(&mut self, ty: TypeId, other: TypeId, bound: Bound) -> TypeId {
        let (ty, other) = (self.resolve(ty), self.resolve(other));
        let is_free = matches!(self.unknown(other).map(|it| it.state), Some(State::Free | State::Waiting));
        match self.unknown(ty).map(|unknown| unknown.state) {
            Some(State::Ordered) => ty,
            Some(State::Record { .. }) if is_free || ty == other => ty,
            // However wide it turns out, it is below this, so it need not be settled.
            Some(State::Record { at_most, .. }) if bound == Bound::Join => self.types.unfold(at_most),
            _ => self.settle_unless_unit(ty),
        }
    }

    fn combine(&mut self, one: TypeId, other: TypeId, bound: Bound) -> Outcome<TypeId> {
        self.steps += 1;
        let named = one;
        let (one, other) = (self.operand(one, other, bound), self.operand(other, one, bound));
        if one == other || self.is_exhausted() {
            return Ok(if self.resolve(named) == one { self.find(named) } else { one });
        }
        let combined = match (self.types[one].clone(), self.types[other].clone()) {
            (Type::Error, _) | (_, Type::Error) => Type::Error,
            (Type::Proc, _) => return self.combine_commands(other, one, bound),
            (_, Type::Proc) => return self.combine_commands(one, other, bound),
            (Type::Unit, Type::Open(_)) if bound == Bound::Join => {
                return self.combine_commands(one, other, bound);
            }
            (Type::Open(_), Type::Unit) if bound == Bound::Join => {
                return self.combine_commands(other, one, bound);
            }
            (Type::Function(a, r), Type::Function(b, s)) => {
                Type::Function(self.combine_parts(a, b, bound.dual())?, self.combine_parts(r, s, bound)?)
            }
            (Type::Sum(a, r), Type::Sum(b, s)) => {
                Type::Sum(self.combine_parts(a, b, bound)?, self.combine_parts(r, s, bound)?)
            }
            (Type::Tuple(these), Type::Tuple(those)) if these.len() == those.len() => {
                let pairs = these.into_iter().zip(those);
                Type::Tuple(pairs.map(|(a, b)| self.combine_parts(a, b, bound)).collect::<Outcome<_>>()?)
            }
            (Type::Record(these), Type::Record(those)) => {
                self.steps += these.len() + those.len();
                Type::Record(match bound {
                    Bound::Join => self.common_fields(these, other),
                    Bound::Meet => self.all_fields(these, those)?,
                })
            }
            _ => return self.relate(one, other, Relation::Equal).map(|()| one),
        };
        Ok(self.intern(combined))
    }

    fn combine_parts(&mut self, one: TypeId, other: TypeId, bound: Bound) -> Outcome<TypeId> {
        with_room(|| self.combine(one, other, bound))
    }

    /// Combines two types of which one is `unit` or `proc`, so that only one order is possible.
    fn combine_commands(&mut self, lower: TypeId, upper: TypeId, bound: Bound) -> Outcome<TypeId> {
        self.relate(lower, upper, Relation::Subtype).map_err(|_| Fault::Different(lower, upper))?;
        Ok(if bound == Bound::Join { upper } else { lower })
    }

    /// The fields that both records have, without those whose types have no upper bound.
    fn common_fields(&mut self, fields: Vec<(Name, TypeId)>, record: TypeId) -> Vec<(Name, TypeId)> {
        let common = |(label, one): (Name, TypeId)| {
            let other = self.types[record].field(&label)?;
            Some((label, with_room(|| self.join(one, other)).ok()?))
        };
        fields.into_iter().filter_map(common).collect()
    }

    fn all_fields(
        &mut self,
        mut these: Vec<(Name, TypeId)>,
        those: Vec<(Name, TypeId)>,
    ) -> Outcome<Vec<(Name, TypeId)>> {
        these.extend(those);
        these.sort_by(|(a, _), (b, _)| a.cmp(b));
        let merge = |same: &[(Name, TypeId)]| {
            Ok((same[0].0.clone(), self.combine_parts(same[0].1, same[same.len() - 1].1, Bound::Meet)?))
        };
        these.chunk_by(|(a, _), (b, _)| a == b).map(merge).collect()
    }
}
