//! Which rule of the sheets an inference is an instance of, and with what side conditions.
//!
//! The sheets know only a part of the language. Where a rule is used beyond what its sheet allows, as `T≥` is on strings,
//! it is another rule, `T≥'`, which is on no sheet.

use super::{Derivation, Inference, InferenceId, Judgement, Rule, Shape, State};
use crate::dialect::Variants;
use crate::semantics::big::Environment;
use crate::semantics::rule::{BigRule, RuleSet, SmallRule, TypingRule};
use crate::semantics::small::machine::Justification;
use crate::semantics::term::{Binder, Form, Pattern, Term};
use crate::types::{Type, TypeId};

#[derive(Clone, Copy)]
pub struct Citation {
    rule: Rule,
    /// Whether it stays within the sheet's rule of that name, if there is one.
    is_exact: bool,
}

/// A side condition. Its map is that of the judgement, and goes by the sheet's name for it.
pub enum Condition {
    /// `Γ(x) = T`
    Assumed(Term, TypeId),
    /// `T ∈ {unit, proc}`
    Command(TypeId),
    /// `n = n1 + n2`, or `b = n1 ≥ n2`, with the result first.
    Computed([Term; 3]),
    /// `v = ρ(x)`
    Bound { variable: Term, value: Term },
    /// `l ∈ dom(σ)`
    Allocated(Term),
    /// `l ∉ dom(σ)`
    Fresh(Term),
    /// `σ(l) = v`
    Stored { location: Term, value: Term },
    /// `x ∉ fv(e)`, for the `x` that CBV-fix brings in.
    NotFree(Term),
}

impl Citation {
    /// The name, and whether a sheet has the rule.
    pub fn name(self, set: RuleSet) -> (String, bool) {
        let name = match self.rule {
            Rule::Typing(rule) => rule.name(set),
            Rule::Small(rule) => rule.name(set),
            Rule::Big(rule) => rule.name(set),
        };
        match name.strip_suffix('†') {
            Some(name) => (name.into(), false),
            None if self.is_exact => (name.into(), true),
            None => (format!("{name}'"), false),
        }
    }

    /// The rules of a small step, outermost first.
    pub fn of_step(step: &Justification, variants: Variants) -> Vec<Self> {
        let congruences = step
            .frames
            .iter()
            .filter_map(|frame| Some(Self::small(frame.rule(variants)?, &frame.term, None)));
        congruences.chain([Self::small(step.axiom, &step.redex, Some(&step.result))]).collect()
    }

    /// Only an axiom has a `result`.
    fn small(rule: SmallRule, term: &Term, result: Option<&Term>) -> Self {
        use SmallRule::*;
        // L1's cells hold only integers.
        let rule = match rule {
            Deref if !result.is_some_and(is_integer) => DerefAnyValue,
            Assign if !is_integer(&term.parts[1]) => AssignAnyValue,
            _ => rule,
        };
        let is_exact = match rule {
            GreaterOrEqual => is_integer(&term.parts[0]),
            IfTrue | IfFalse | InIf | Let | LetByName | InLet => is_plain(term),
            Call | CallByName | Fix => is_plain_function(&term.parts[0]),
            ChooseLeft | ChooseRight => result.is_none(),
            _ => true,
        };
        Self { rule: Rule::Small(rule), is_exact }
    }
}

impl Derivation<'_> {
    /// The rule of an inference, and the premises that it has as the sheet states it.
    pub fn cite<'i>(
        &self,
        rule: Rule,
        inference: &'i Inference,
        set: RuleSet,
    ) -> (Citation, &'i [InferenceId]) {
        let premises = &*inference.premises;
        let is_exact = match (rule, &inference.judgement) {
            (Rule::Small(rule), Judgement::Step { from, to, .. }) => {
                let result = premises.is_empty().then_some(&to.term);
                return (Citation::small(rule, &from.term, result), premises);
            }
            (Rule::Typing(rule), Judgement::Typing { term, .. }) => self.is_exact_typing(rule, term, set),
            (Rule::Typing(TypingRule::Reflexivity), Judgement::Subtyping { sub, sup }) => sub == sup,
            (Rule::Typing(TypingRule::Products), _) => premises.len() == 2,
            (Rule::Big(rule), Judgement::Evaluation { from, to: Some(to), shape, .. }) => {
                !to.term.is_raise()
                    && is_plain(&from.term)
                    && match set {
                        RuleSet::L3 => self.is_exact_in_l3(rule, premises, &to.term),
                        RuleSet::Verona => self.is_exact_in_verona(rule, *shape, premises, &to.term),
                    }
            }
            _ => true,
        };
        let hidden = usize::from(is_exact && self.cell_of_l1(inference, set).is_some());
        (Citation { rule, is_exact }, &premises[hidden..])
    }

    fn is_exact_typing(&self, rule: TypingRule, term: &Term, set: RuleSet) -> bool {
        use TypingRule::*;
        let type_of = |part: usize| &self.types[term.parts[part].origin.ty];
        // Only the Verona sheet has typing rules for `assign-value`.
        let drops_values = self.program.dialect.variants.assign_value;
        match (rule, set) {
            (GreaterOrEqual, _) => *type_of(0) == Type::Int,
            (ProcessSequence, _) => *type_of(1) == Type::Proc,
            (Sequence, RuleSet::L3) => *type_of(0) == Type::Unit,
            (While, RuleSet::L3) => *type_of(1) == Type::Unit && self.types[term.origin.ty] == Type::Unit,
            (While, RuleSet::Verona) if drops_values => self.types[term.origin.ty] == Type::Unit,
            (Assign, RuleSet::L3) => self.types[term.origin.ty] == Type::Unit,
            _ => is_plain(term),
        }
    }

    /// L1's TATR and TDEREF look their cell up in the context, where L3's have a premise for it.
    fn cell_of_l1(&self, inference: &Inference, set: RuleSet) -> Option<Term> {
        let (Judgement::Typing { term, .. }, RuleSet::L3) = (&inference.judgement, set) else { return None };
        let cell = term.parts.first().filter(|_| matches!(term.form, Form::Assign | Form::Deref))?;
        let holds_integers =
            matches!(self.types[cell.origin.ty], Type::Ref(it) if self.types[it] == Type::Int);
        let is_sound = self.inferences[inference.premises[0]].rule.is_ok();
        (cell.as_location().is_some() && holds_integers && is_sound).then(|| cell.clone())
    }

    fn is_exact_in_l3(&self, rule: BigRule, premises: &[InferenceId], result: &Term) -> bool {
        use BigRule::*;
        let first = premises.first().and_then(|first| self.result(*first));
        match rule {
            Add | GreaterOrEqual => {
                first.is_some_and(is_integer) && !self.program.dialect.variants.right_to_left
            }
            Sequence => first.is_some_and(|it| it.is_skip()),
            Assign => result.is_skip(),
            Call | CallRecursive => first.is_some_and(is_plain_closure),
            // These names are Verona's, whose rules have no environment.
            CellContents | DoReturn | CallByName | LetByName => false,
            _ => true,
        }
    }

    fn is_exact_in_verona(
        &self,
        rule: BigRule,
        shape: Shape,
        premises: &[InferenceId],
        result: &Term,
    ) -> bool {
        use BigRule::*;
        let first = premises.first().and_then(|first| self.result(*first));
        let starts_with_expression = premises.first().is_some_and(|first| {
            matches!(self.inferences[*first].judgement, Judgement::Evaluation { shape: Shape::Value, .. })
        });
        match (rule, shape) {
            (Skip | Sequence | WhileTrue | WhileFalse, _) => shape == Shape::Store,
            (Assign, Shape::Store) | (AssignWithStore, _) | (GreaterOrEqual, Shape::Value) => {
                first.is_some_and(is_integer)
            }
            (IfTrue | IfFalse, _) => shape != Shape::Value && starts_with_expression,
            (SequenceWithStore, _) => first.is_some_and(|it| it.is_skip()),
            (SkipWithStore | ExpressionWithStore, _) => true,
            (Let, Shape::Value) => first.is_some_and(is_integer) && is_integer(result),
            (LetByName, Shape::Value) => is_integer(result),
            (Call | CallByName, Shape::Value) => first.is_some_and(is_plain_function) && is_integer(result),
            (Assign, _) => false,
            _ => shape == Shape::Value,
        }
    }

    fn result(&self, id: InferenceId) -> Option<&Term> {
        match &self.inferences[id].judgement {
            Judgement::Evaluation { to, .. } => to.as_ref().map(|to| &to.term),
            _ => None,
        }
    }

    /// Those of the sheet's rule, in its order. A rule that is on no sheet shows none.
    pub fn conditions(&self, citation: Citation, inference: &Inference, set: RuleSet) -> Vec<Condition> {
        match (citation.rule, &inference.judgement) {
            _ if !citation.name(set).1 => Vec::new(),
            (Rule::Typing(rule), Judgement::Typing { term, ty, .. }) => {
                let command = |part: &Term| Condition::Command(part.origin.ty);
                match rule {
                    TypingRule::Variable | TypingRule::Location => {
                        ty.iter().map(|ty| Condition::Assumed(term.clone(), *ty)).collect()
                    }
                    TypingRule::Parallel => term.parts.iter().map(command).collect(),
                    TypingRule::While
                        if set == RuleSet::Verona && !self.program.dialect.variants.assign_value =>
                    {
                        vec![command(term)]
                    }
                    _ => Vec::from_iter(
                        self.cell_of_l1(inference, set)
                            .map(|it| Condition::Assumed(it.clone(), it.origin.ty)),
                    ),
                }
            }
            (Rule::Small(rule), Judgement::Step { from, to, .. }) => {
                small_conditions(rule, &from.term, &to.term)
            }
            (Rule::Big(rule), Judgement::Evaluation { from, to: Some(to), .. }) => {
                let results: Vec<_> = inference.premises.iter().filter_map(|id| self.result(*id)).collect();
                Vec::from_iter(self.big_condition(rule, [from, to], &results))
            }
            _ => Vec::new(),
        }
    }

    fn big_condition(&self, rule: BigRule, [from, to]: [&State; 2], results: &[&Term]) -> Option<Condition> {
        use BigRule::*;
        let value = to.term.clone();
        Some(match (rule, results) {
            (Add | Multiply | GreaterOrEqual, &[first, second]) => {
                let is_reversed = self.program.dialect.variants.right_to_left;
                let (left, right) = if is_reversed { (second, first) } else { (first, second) };
                Condition::Computed([value, left.clone(), right.clone()])
            }
            (Variable, _) => Condition::Bound { variable: from.term.clone(), value },
            (Deref | DerefLocation, &[location]) => Condition::Stored { location: location.clone(), value },
            (Ref, _) => Condition::Fresh(value),
            _ => return None,
        })
    }
}

fn small_conditions(rule: SmallRule, redex: &Term, result: &Term) -> Vec<Condition> {
    use SmallRule::*;
    let (part, result) = (|position: usize| redex.parts[position].clone(), result.clone());
    match rule {
        Add | Multiply | GreaterOrEqual => vec![Condition::Computed([result, part(0), part(1)])],
        Deref | DerefAnyValue => {
            vec![Condition::Allocated(part(0)), Condition::Stored { location: part(0), value: result }]
        }
        Assign | AssignAnyValue | AssignWithValue => vec![Condition::Allocated(part(0))],
        Ref => vec![Condition::Fresh(result)],
        Fix => vec![Condition::NotFree(part(0))],
        _ => Vec::new(),
    }
}

fn is_integer(term: &Term) -> bool {
    term.as_integer().is_some()
}

/// Whether the sheets' grammar has this form: an `if` has its `else`, and a binder binds one name.
fn is_plain(term: &Term) -> bool {
    let is_name = |binder: &Binder| matches!(binder.pattern.without_annotation(), Pattern::Bind(_));
    match &term.form {
        Form::If => term.parts.len() == 3,
        Form::Function(binder) | Form::Let(binder) => is_name(binder),
        Form::LetRec(_) => matches!(&*term.parts[0].parts, [function] if is_plain_function(function)),
        Form::Unfolded(_) => term.as_function().is_some_and(|(parameter, _)| is_name(parameter)),
        _ => true,
    }
}

fn is_plain_function(term: &Term) -> bool {
    matches!(term.form, Form::Function(_) | Form::Unfolded(_)) && is_plain(term)
}

/// A recursive closure must not be one of a group.
fn is_plain_closure(term: &Term) -> bool {
    let Form::Closure(name) = &term.form else { return false };
    let is_alone = || Environment::of_closure(term).split_last().is_some_and(|(group, _)| group.len() == 1);
    is_plain_function(&term.parts[0]) && (name.is_none() || is_alone())
}
