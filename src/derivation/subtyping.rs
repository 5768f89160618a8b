//! The derivation of `T <: T'`, for types of which the checker has found that it holds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Derivation, InferenceId, Judgement, Rule};
use crate::semantics::rule::TypingRule;
use crate::stack::with_room;
use crate::types::{Name, Type, TypeId};

type Fields = Vec<(Name, TypeId)>;

impl Derivation<'_> {
    pub(super) fn subtyping(&mut self, sub: TypeId, sup: TypeId) -> InferenceId {
        let (rule, pairs) = match (self.types[sub].clone(), self.types[sup].clone()) {
            _ if sub == sup => (TypingRule::Reflexivity, Vec::new()),
            (Type::Record(fields), Type::Record(needed)) => return self.records(fields, needed),
            (Type::Function(a, b), Type::Function(c, d)) => (TypingRule::Functions, vec![(c, a), (b, d)]),
            (Type::Sum(a, b), Type::Sum(c, d)) => (TypingRule::Sums, vec![(a, c), (b, d)]),
            (Type::Tuple(parts), Type::Tuple(others)) => {
                (TypingRule::Products, parts.into_iter().zip(others).collect())
            }
            (Type::Unit, Type::Proc) => (TypingRule::UnitIsProcess, Vec::new()),
            _ => (TypingRule::Reflexivity, Vec::new()),
        };
        let premises = self.subtypings(pairs);
        self.infer_subtyping(rule, [sub, sup], premises)
    }

    fn subtypings(&mut self, pairs: Vec<(TypeId, TypeId)>) -> Vec<InferenceId> {
        pairs.into_iter().map(|(sub, sup)| with_room(|| self.subtyping(sub, sup))).collect()
    }

    /// Moves the needed fields to the front, drops the rest, and then goes into each. Any of the three may be idle.
    ///
    /// ```text
    /// {a: int, p: {x: int}}  <:  {p: {x: int}, a: int}  <:  {p: {x: int}}  <:  {p: {}}
    ///                     rec-perm                   rec-width          rec-depth
    /// ```
    fn records(&mut self, fields: Fields, needed: Fields) -> InferenceId {
        let own: FxHashMap<_, _> = fields.iter().cloned().collect();
        let kept: Fields = needed.iter().map(|(label, _)| (label.clone(), own[label])).collect();
        let wanted: FxHashSet<_> = needed.iter().map(|(label, _)| label).collect();
        let dropped: Fields = fields.iter().filter(|(label, _)| !wanted.contains(label)).cloned().collect();
        let inside: Vec<_> = kept.iter().zip(&needed).map(|((_, sub), (_, sup))| (*sub, *sup)).collect();
        let stages = [fields, [&*kept, &*dropped].concat(), kept, needed];
        let [first, later @ ..] = stages.map(|fields| self.types.intern(Type::Record(fields)));
        let rules = [
            (TypingRule::Permutation, Vec::new()),
            (TypingRule::Width, Vec::new()),
            (TypingRule::Depth, inside),
        ];
        let (mut reached, mut so_far) = (first, None);
        for ((rule, pairs), next) in rules.into_iter().zip(later) {
            if reached == next {
                continue;
            }
            let premises = self.subtypings(pairs);
            let link = self.infer_subtyping(rule, [reached, next], premises);
            let chain =
                |earlier| self.infer_subtyping(TypingRule::Transitivity, [first, next], vec![earlier, link]);
            (reached, so_far) = (next, Some(so_far.map_or(link, chain)));
        }
        so_far.expect("two different record types differ at some stage")
    }

    fn infer_subtyping(
        &mut self,
        rule: TypingRule,
        [sub, sup]: [TypeId; 2],
        premises: Vec<InferenceId>,
    ) -> InferenceId {
        self.infer(Ok(Rule::Typing(rule)), Judgement::Subtyping { sub, sup }, premises)
    }
}
