//! Least upper and greatest lower bounds.

use super::relate::{Outcome, Relation};
use super::{Fault, Solver};
use crate::stack::with_room;
use crate::types::{Name, Type, TypeId};

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Up,
    Down,
}

impl Direction {
    fn opposite(self) -> Self {
        if self == Self::Up { Self::Down } else { Self::Up }
    }
}

impl Solver {
    /// The least type that both fit in. If there is none, nothing changes.
    pub fn upper_bound(&mut self, one: TypeId, other: TypeId) -> Outcome<TypeId> {
        self.attempt(|solver| solver.combine(one, other, Direction::Up))
    }

    fn combine(&mut self, one: TypeId, other: TypeId, direction: Direction) -> Outcome<TypeId> {
        self.steps += 1;
        let (one, other) = (self.settle_unless_unit(one), self.settle_unless_unit(other));
        if one == other || self.is_exhausted() {
            return Ok(one);
        }
        let combined = match (self.types[one].clone(), self.types[other].clone()) {
            (Type::Error, _) | (_, Type::Error) => Type::Error,
            (Type::Proc, _) => return self.combine_commands(other, one, direction),
            (_, Type::Proc) => return self.combine_commands(one, other, direction),
            (Type::Unit, Type::Open(_)) if direction == Direction::Up => {
                return self.combine_commands(one, other, direction);
            }
            (Type::Open(_), Type::Unit) if direction == Direction::Up => {
                return self.combine_commands(other, one, direction);
            }
            (Type::Function(a, r), Type::Function(b, s)) => Type::Function(
                self.combine_parts(a, b, direction.opposite())?,
                self.combine_parts(r, s, direction)?,
            ),
            (Type::Sum(a, r), Type::Sum(b, s)) => {
                Type::Sum(self.combine_parts(a, b, direction)?, self.combine_parts(r, s, direction)?)
            }
            (Type::Tuple(these), Type::Tuple(those)) if these.len() == those.len() => {
                let pairs = these.into_iter().zip(those);
                Type::Tuple(pairs.map(|(a, b)| self.combine_parts(a, b, direction)).collect::<Outcome<_>>()?)
            }
            (Type::Record(these), Type::Record(those)) => {
                self.steps += these.len() + those.len();
                Type::Record(match direction {
                    Direction::Up => self.common_fields(these, other),
                    Direction::Down => self.all_fields(these, those)?,
                })
            }
            _ => return self.relate(one, other, Relation::Equal).map(|()| one),
        };
        Ok(self.intern(combined))
    }

    fn combine_parts(&mut self, one: TypeId, other: TypeId, direction: Direction) -> Outcome<TypeId> {
        with_room(|| self.combine(one, other, direction))
    }

    /// Combines two types of which one is `unit` or `proc`, so that only one order is possible.
    fn combine_commands(&mut self, lower: TypeId, upper: TypeId, direction: Direction) -> Outcome<TypeId> {
        self.relate(lower, upper, Relation::Subtype).map_err(|_| Fault::Different(lower, upper))?;
        Ok(if direction == Direction::Up { upper } else { lower })
    }

    /// The fields that both records have, without those whose types have no upper bound.
    fn common_fields(&mut self, fields: Vec<(Name, TypeId)>, record: TypeId) -> Vec<(Name, TypeId)> {
        let common = |(label, one): (Name, TypeId)| {
            let other = self.types[record].field(&label)?;
            Some((label, with_room(|| self.upper_bound(one, other)).ok()?))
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
            Ok((same[0].0.clone(), self.combine_parts(same[0].1, same[same.len() - 1].1, Direction::Down)?))
        };
        these.chunk_by(|(a, _), (b, _)| a == b).map(merge).collect()
    }
}
