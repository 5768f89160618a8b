//! The typing derivation. The checker has left one node for each rule that it used, so this only reads them off.

use std::rc::Rc;

use index_vec::IndexVec;

use super::{Context, ContextId, Derivation, Fault, Inference, InferenceId, Judgement, Rule};
use crate::diagnostic::Diagnostic;
use crate::semantics::rule::TypingRule;
use crate::semantics::term::{Builder, Detail, Form, Spelling, Term, Variable};
use crate::semantics::world::World;
use crate::source::Span;
use crate::stack::with_room;
use crate::types::tree::Program;
use crate::types::{Name, Type, TypeId, Types};

/// For a rejected program, the judgement behind each error is marked as failing.
pub fn typing<'a>(program: &'a Program, diagnostics: &[Diagnostic]) -> Derivation<'a> {
    let mut world = World::default();
    let cells = world.declare_cells(program);
    let mut builder = Builder::new(program, Detail::Typing, cells.iter().cloned());
    let term = builder.term(program.body);
    let mut derivation = Derivation::new(program, &world);
    let outer =
        builder.free.iter().chain(cells.iter().map(|(cell, _)| cell)).map(|id| &program.variables[*id]);
    let context =
        derivation.extend(None, outer.map(|variable| (variable.name.clone(), variable.ty)).collect());
    derivation.typing(&term, context);
    for error in diagnostics.iter().filter(|diagnostic| diagnostic.is_error()) {
        derivation.blame(error);
    }
    derivation.withdraw_unfounded_types();
    derivation
}

fn has_error(types: &Types, ty: TypeId) -> bool {
    types[ty] == Type::Error || with_room(|| types[ty].parts().into_iter().any(|part| has_error(types, part)))
}

impl Derivation<'_> {
    fn typing(&mut self, term: &Term, context: Option<ContextId>) -> InferenceId {
        // What is in error is no subtype or supertype, and `blame` can say better than a type what was needed.
        let is_erroneous = |term: &Term| has_error(&self.types, term.origin.ty);
        if matches!(term.form, Form::Upcast | Form::Mismatch)
            && (is_erroneous(term) || is_erroneous(&term.parts[0]))
        {
            return self.typing(&term.parts[0], context);
        }
        let premises = with_room(|| self.premises(term, context));
        let ty = term.origin.ty;
        let rule = TypingRule::of(term, &self.types).map(Rule::Typing).ok_or_else(|| match &term.form {
            Form::Unbound(name) => Fault::Unbound(name.clone()),
            _ => Fault::Mismatch { found: term.parts[0].origin.ty, needed: ty },
        });
        self.infer(rule, Judgement::Typing { context, term: term.clone(), ty: Some(ty) }, premises)
    }

    fn premises(&mut self, term: &Term, context: Option<ContextId>) -> Vec<InferenceId> {
        match &term.form {
            Form::Upcast => {
                let operand = &term.parts[0];
                vec![self.typing(operand, context), self.subtyping(operand.origin.ty, term.origin.ty)]
            }
            Form::Cons(Spelling::Brackets) => {
                let links = std::iter::successors(Some(term), |link| link.parts.get(1));
                links.filter_map(|link| link.parts.first()).map(|item| self.typing(item, context)).collect()
            }
            Form::LetRec(_) => {
                let context = self.bind(context, term.parts[0].function_names());
                // TLETREC looks inside each `fn`.
                let functions = term.parts[0].parts.iter().flat_map(|function| match function.form {
                    Form::Function(_) => self.premises(function, context),
                    _ => vec![self.typing(function, context)],
                });
                let mut premises: Vec<_> = functions.collect();
                premises.push(self.typing(&term.parts[1], context));
                premises
            }
            form => {
                let premise = |(position, part): (usize, &Term)| {
                    let bound =
                        form.binder_of(position).map(|binder| binder.pattern.variables()).unwrap_or_default();
                    let context = self.bind(context, bound);
                    self.typing(part, context)
                };
                term.parts.iter().enumerate().map(premise).collect()
            }
        }
    }

    fn bind<'v>(
        &mut self,
        context: Option<ContextId>,
        variables: impl IntoIterator<Item = &'v Rc<Variable>>,
    ) -> Option<ContextId> {
        self.extend(
            context,
            variables.into_iter().map(|variable| (variable.name.clone(), variable.ty)).collect(),
        )
    }

    fn extend(&mut self, outer: Option<ContextId>, assumptions: Vec<(Name, TypeId)>) -> Option<ContextId> {
        if assumptions.is_empty() { outer } else { Some(self.contexts.push(Context { outer, assumptions })) }
    }

    /// Some errors, like a `case` that misses a value, leave no trace in the tree, so they are placed by their spans.
    fn blame(&mut self, error: &Diagnostic) {
        let place = error.primary.span;
        let overlaps = |span: Span| span.start <= place.end && place.start <= span.end;
        let surrounds = |span: Span| span.start <= place.start && place.end <= span.end;
        let explains = |inference: &Inference| {
            inference.rule.is_err() && inference.judgement.span().is_some_and(overlaps)
        };
        if !self.inferences.iter().any(explains) {
            let innermost =
                self.inferences.position(|inference| inference.judgement.span().is_some_and(surrounds));
            let culprit = innermost.unwrap_or(self.root());
            self.inferences[culprit].rule = Err(Fault::Rejected(error.message.clone()));
        }
    }

    /// The checker goes on after an error as if all were well, but the rules do not.
    fn withdraw_unfounded_types(&mut self) {
        let mut is_proved = IndexVec::<InferenceId, bool>::new();
        for Inference { rule, judgement, premises } in &mut self.inferences {
            let has_proved_premises = premises.iter().all(|premise| is_proved[*premise]);
            if let (Judgement::Typing { ty, .. }, false) = (judgement, has_proved_premises) {
                *ty = None;
            }
            is_proved.push(has_proved_premises && rule.is_ok());
        }
    }
}
