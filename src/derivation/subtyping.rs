//! The derivation of `T <: T'`, for types of which the checker has found that it holds.

use super::{Derivation, InferenceId};
use crate::render::notation::{Names, Phrase, Style};
use crate::semantics::rule::{Sheets, TypingRule};
use crate::stack::with_room;
use crate::types::{Name, Type, TypeId};

pub struct Subtyping<'a> {
    pub names: &'a Names<'a>,
    pub sheets: Sheets,
    pub derivation: &'a mut Derivation,
}

type Fields = [(Name, TypeId)];

impl Subtyping<'_> {
    pub fn derive(&mut self, sub: TypeId, sup: TypeId) -> InferenceId {
        let types = self.names.types;
        let (rule, pairs) = match (&types[sub], &types[sup]) {
            _ if sub == sup => (TypingRule::Reflexivity, Vec::new()),
            (Type::Record(fields), Type::Record(needed)) => return self.records(fields, needed),
            (Type::Function(from, to), Type::Function(other_from, other_to)) => {
                (TypingRule::Functions, vec![(*other_from, *from), (*to, *other_to)])
            }
            (Type::Sum(left, right), Type::Sum(other_left, other_right)) => {
                (TypingRule::Sums, vec![(*left, *other_left), (*right, *other_right)])
            }
            (Type::Tuple(parts), Type::Tuple(others)) => {
                (TypingRule::Products, parts.iter().copied().zip(others.iter().copied()).collect())
            }
            (Type::Unit, Type::Proc) => (TypingRule::UnitIsProcess, Vec::new()),
            _ => (TypingRule::Reflexivity, Vec::new()),
        };
        let premises = self.each(pairs);
        self.infer(rule, [&self.names.ty(sub), &self.names.ty(sup)], premises)
    }

    fn each(&mut self, pairs: Vec<(TypeId, TypeId)>) -> Vec<InferenceId> {
        pairs.into_iter().map(|(sub, sup)| with_room(|| self.derive(sub, sup))).collect()
    }

    /// Moves the needed fields to the front, drops the rest, and then goes into each. Any of the three may be idle.
    fn records(&mut self, fields: &Fields, needed: &Fields) -> InferenceId {
        let is_needed =
            |(label, _): &(Name, TypeId)| needed.binary_search_by_key(&label, |(name, _)| name).is_ok();
        let (kept, dropped): (Vec<_>, Vec<_>) = fields.iter().cloned().partition(is_needed);
        let stages = [fields, &[&*kept, &*dropped].concat(), &kept, needed].map(|fields| self.record(fields));
        let mut so_far = None;
        for (rule, stage) in
            [TypingRule::Permutation, TypingRule::Width, TypingRule::Depth].into_iter().zip(stages.windows(2))
        {
            if stage[0] == stage[1] {
                continue;
            }
            let pairs = kept
                .iter()
                .zip(needed)
                .map(|((_, sub), (_, sup))| (*sub, *sup))
                .filter(|_| rule == TypingRule::Depth);
            let premises = self.each(pairs.collect());
            let link = self.infer(rule, [&stage[0], &stage[1]], premises);
            so_far = Some(match so_far {
                Some(earlier) => {
                    self.infer(TypingRule::Transitivity, [&stages[0], &stage[1]], vec![earlier, link])
                }
                None => link,
            });
        }
        so_far.unwrap_or_else(|| self.infer(TypingRule::Reflexivity, [&stages[0], &stages[3]], Vec::new()))
    }

    /// Unlike a type, this keeps its fields in the order given.
    fn record(&self, fields: &Fields) -> String {
        let fields: Vec<_> =
            fields.iter().map(|(label, ty)| format!("{label}: {}", self.names.ty(*ty))).collect();
        format!("{{{}}}", fields.join(", "))
    }

    fn infer(&mut self, rule: TypingRule, [sub, sup]: [&str; 2], premises: Vec<InferenceId>) -> InferenceId {
        let judgement = Phrase::of(sub, Style::Code).sign(" <: ").with(sup, Style::Code);
        self.derivation.infer(rule.name(self.sheets), judgement, premises, None)
    }
}
