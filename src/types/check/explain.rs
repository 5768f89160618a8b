//! The wording of type errors.

use super::Checker;
use super::assignment::Access;
use super::expected::{Expected, Reason};
use super::scope::Namespace;
use super::unbound::did_you_mean;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::{Binary, ExprId, Operator};
use crate::types::solver::{Conflict, Expansion, Fault, Step};
use crate::types::tree::NodeId;
use crate::types::{Name, Type, TypeId, TypeNamer, Types};

impl Checker<'_> {
    /// Types as they are known so far, with one name for each unknown.
    pub(super) fn describe<const N: usize>(&mut self, types: [TypeId; N]) -> [String; N] {
        // A name that has been declared again would stand for two types.
        let is_in_scope = |(name, symbol): &(_, _)| {
            self.scope.find(Namespace::Types, name as &Name).is_none_or(|visible| visible.symbol == *symbol)
        };
        let mut expansion = if self.abbreviations.keys().all(is_in_scope) {
            Expansion::keeping_abbreviations()
        } else {
            Expansion::default()
        };
        let mut namer = TypeNamer::default();
        let types = types.map(|ty| self.solver.expand(ty, &mut expansion));
        types.iter().for_each(|&ty| namer.reserve(&self.solver.types, ty));
        types.map(|ty| namer.brief(&self.solver.types, ty))
    }

    /// What a type is, if it would be shown as an abbreviation.
    fn spell_out(&mut self, ty: TypeId) -> Option<String> {
        let named = self.solver.find(ty);
        let [name, meaning] = self.describe([named, self.solver.types.unfold(named)]);
        (name != meaning).then(|| format!("`{name}` is `{meaning}`"))
    }

    #[cold]
    pub(super) fn report_mismatch(
        &mut self,
        id: ExprId,
        found: TypeId,
        expected: Expected,
        conflict: &Conflict,
    ) {
        if !self.may_report() {
            return;
        }
        let (one, other) = match conflict.fault {
            Fault::Different(one, other) => (one, other),
            Fault::MissingField { record, .. } => (record, record),
            Fault::Infinite => (found, found),
            Fault::Escapes(variable) => (variable, variable),
        };
        let [found_text, expected_text, one, other] = self.describe([found, expected.ty, one, other]);
        let message = match conflict.fault {
            Fault::Infinite => {
                format!("expected `{expected_text}`, found `{found_text}`: a type cannot contain itself")
            }
            _ => format!("expected `{expected_text}`, found `{found_text}`"),
        };
        let mut error =
            Diagnostic::error(self.span(id), message).label(format!("this has type `{found_text}`"));
        error = self.give_reason(error, expected.reason, &expected_text);
        error.notes.extend([expected.ty, found].into_iter().filter_map(|ty| self.spell_out(ty)));
        error.notes.extend(describe_fault(conflict, &one, &other));
        error.notes.extend(describe_variance(conflict, &self.solver.types));
        error.notes.extend(describe_rigidity(conflict, &self.solver.types, [&one, &other]));
        error = self.explain_monomorphism(error, self.span(id), expected.reason);
        if let Some(misuse) = self.misuse_behind_mismatch(id, found, expected) {
            return self.report_or_defer(error, Some(misuse));
        }
        if !matches!(conflict.fault, Fault::Infinite) {
            error = self.suggest_for_mismatch(error, id, found, expected);
        }
        self.report(error);
    }

    fn give_reason(&self, error: Diagnostic, reason: Reason, expected_text: &str) -> Diagnostic {
        match reason {
            Reason::Hint | Reason::Context => error,
            Reason::Annotation(span) => error.related(span, "expected because of this annotation"),
            Reason::Pattern(span) => error.related(span, "expected because of this pattern"),
            Reason::Argument(span) => error.related(span, "expected by this function"),
            Reason::Recursion(span) => error.related(span, "expected because of how this function is used"),
            Reason::Stored(span) => error.related(span, "expected because of what this holds"),
            Reason::Sibling(span, what) => {
                error.related(span, format!("expected `{expected_text}` because of this {what}"))
            }
            Reason::Operand(Binary { operator: Operator::Cons, symbol, .. }) => {
                error.related(symbol, "this puts the item on its left in front of a list of such items")
            }
            Reason::Operand(Binary { symbol, .. }) => error
                .related(symbol, format!("the operands of `{}` are `{expected_text}`s", self.text(symbol))),
            Reason::Rule(rule) => error.note(rule),
        }
    }

    #[cold]
    pub(super) fn report_not_a_function(&mut self, callee: ExprId, node: NodeId, argument: ExprId) {
        if self.may_report() {
            let [ty] = self.describe([self.type_of(node)]);
            let error = Diagnostic::error(self.span(callee), format!("expected a function, found `{ty}`"))
                .label(format!("this has type `{ty}`"))
                .related(self.span(argument), "so it cannot be applied to this");
            let error = self.suggest_for_application(error, callee, node, argument);
            self.report(error);
        }
    }

    /// `read` is the span of the whole `!e`, or `None` for the left of `:=`.
    #[cold]
    pub(super) fn report_not_a_reference(&mut self, id: ExprId, node: NodeId, read: Option<Span>) {
        if self.may_report() {
            let [ty] = self.describe([self.type_of(node)]);
            let message = match read {
                Some(_) => format!("`!` reads a ref, but this has type `{ty}`"),
                None => format!("`:=` writes to a ref, but this has type `{ty}`"),
            };
            let error = Diagnostic::error(self.span(id), message).label("this is not a ref");
            let error = self.suggest_for_reference(error, id, node, read);
            let access = if read.is_some() { Access::Read } else { Access::Write };
            self.report_or_defer(error, self.variable_at(id).map(|variable| (variable, access)));
        }
    }

    #[cold]
    pub(super) fn report_unread_subject(&mut self, id: ExprId, node: NodeId) {
        if self.may_report() {
            let [ty] = self.describe([self.type_of(node)]);
            let error = Diagnostic::error(
                self.span(id),
                format!("these patterns cannot match a value of type `{ty}`"),
            );
            self.report(error.label("this is a ref").guess([self.add_bang(id)]));
        }
    }

    #[cold]
    pub(super) fn report_bad_selection(&mut self, label: Span, operand: ExprId, whole: TypeId) {
        if !self.may_report() {
            return;
        }
        let ([ty], name, span) = (self.describe([whole]), self.text(label), self.span(operand));
        let is_position = name.starts_with(|first: char| first.is_ascii_digit());
        let part = if is_position { "component" } else { "field" };
        let missing = Diagnostic::error(label, format!("a value of type `{ty}` has no {part} `{name}`"))
            .related(span, format!("this has type `{ty}`"));
        self.report(match &self.solver.types[whole] {
            Type::Open(_) if is_position => {
                let variable = self.as_name(operand).map_or("x", |variable| self.text(variable));
                Diagnostic::error(
                    span,
                    format!("`#{name}` needs to know the type of this, and it is not known yet"),
                )
                .label("this needs a type annotation")
                .note(format!("annotate it where it is bound, as in `({variable} : int * int)`"))
            }
            Type::Tuple(components) => {
                missing.note(format!("its components are `#1` to `#{}`", components.len()))
            }
            Type::Record(fields) if !is_position => {
                missing.guess(did_you_mean(name, label, fields.iter().map(|(label, _)| &**label)))
            }
            Type::Ref(_) => missing.guess([self.add_bang(operand)]),
            Type::Function(..) => missing.guess(self.group_call(operand)),
            _ => missing,
        });
    }
}

/// What exactly is wrong, when that is not plain from the two whole types.
fn describe_fault(conflict: &Conflict, one: &str, other: &str) -> Option<String> {
    let labels = conflict.path.iter().take(8).filter_map(|step| match step {
        Step::Field(label) => Some(format!(" in field `{label}`")),
        _ => None,
    });
    let place: String = labels.collect();
    match &conflict.fault {
        Fault::MissingField { label, .. } => Some(format!("`{one}`{place} has no field `{label}`")),
        Fault::Different(..) if one == other => {
            Some(format!("these are two different datatypes called `{one}`"))
        }
        Fault::Different(..) if !conflict.path.is_empty() => {
            Some(format!("`{one}`{place} does not fit `{other}`"))
        }
        Fault::Different(..) => None,
        Fault::Escapes(_) => Some(format!(
            "`{one}` stands for any type only inside its binding, so nothing outside can have it"
        )),
        Fault::Infinite => Some("only a `datatype` can be recursive".to_owned()),
    }
}

/// Why a written type variable is not the type that it meets.
fn describe_rigidity(conflict: &Conflict, types: &Types, texts: [&str; 2]) -> Option<String> {
    let Fault::Different(one, other) = conflict.fault else { return None };
    let rigid = [one, other].iter().position(|&ty| matches!(types[ty], Type::Variable(_)))?;
    Some(format!("a written `{}` stands for any type, not just `{}`", texts[rigid], texts[1 - rigid]))
}

/// The rule of variance that stands in the way, when subtyping might have been expected to help.
fn describe_variance(conflict: &Conflict, types: &Types) -> Option<String> {
    let is_about_subtyping = match conflict.fault {
        Fault::MissingField { .. } => true,
        Fault::Different(one, other) => {
            [one, other].iter().all(|&ty| matches!(types[ty], Type::Unit | Type::Proc))
        }
        Fault::Infinite | Fault::Escapes(_) => false,
    };
    let invariant = conflict.path.iter().find_map(|step| match step {
        Step::Content(it) => Some(format!("`{}` is invariant: the types inside must be the same", it.word())),
        Step::Parameter => Some("a datatype is invariant: its arguments must be the same".to_owned()),
        _ => None,
    });
    let contravariant = conflict.path.iter().any(|step| matches!(step, Step::Argument)).then(|| {
        "functions are contravariant in their argument: a function must accept all that it may be given"
            .to_owned()
    });
    invariant.or(contravariant).filter(|_| is_about_subtyping)
}
