//! The typing derivation. The checker has left one node for each rule that it used, so this only reads them off,
//! and adds a `rec-perm` where labels are written in two orders.

use std::rc::Rc;

use index_vec::IndexVec;

use super::{Assumption, Context, ContextId, Derivation, Fault, Inference, InferenceId, Judgement, Rule};
use crate::diagnostic::Diagnostic;
use crate::semantics::rule::TypingRule;
use crate::semantics::term::{Binder, Builder, Detail, Form, Spelling, Term, Variable};
use crate::semantics::world::World;
use crate::source::Span;
use crate::stack::with_room;
use crate::types::tree::{self, Program};
use crate::types::{Name, Substitution, Type, TypeId, TypeVariableId, Types};

/// For a rejected program, the judgement behind each error is marked as failing.
pub fn typing<'a>(program: &'a Program, diagnostics: &[Diagnostic]) -> Derivation<'a> {
    let mut world = World::default();
    let cells = world.declare_cells(program);
    let mut builder = Builder::new(program, Detail::Typing, cells.iter().cloned());
    program.assumptions.iter().for_each(|variable| builder.assume(*variable));
    let term = builder.term(program.body);
    let mut derivation = Derivation::new(program, &world);
    let outer =
        builder.free.iter().chain(cells.iter().map(|(cell, _)| cell)).map(|id| &program.variables[*id]);
    let assumption = |variable: &tree::Variable| {
        let ty = derivation.arranged(variable.ty, &[]);
        derivation.assumption(&variable.name, &variable.generics, ty)
    };
    let assumptions = outer.map(assumption).collect();
    let context = derivation.extend(None, assumptions);
    derivation.typing(&term, context, None);
    for error in diagnostics.iter().filter(|diagnostic| diagnostic.is_error()) {
        derivation.blame(error);
    }
    derivation.withdraw_unfounded_types();
    derivation
}

fn has_error(types: &Types, ty: TypeId) -> bool {
    types[ty] == Type::Error || with_room(|| types[ty].parts().into_iter().any(|part| has_error(types, part)))
}

/// The premises of one rule so far, and the type that each of the typing judgements among them gives.
#[derive(Default)]
struct Premises {
    ids: Vec<InferenceId>,
    types: Vec<TypeId>,
}

impl Premises {
    fn push(&mut self, (id, ty): (InferenceId, TypeId)) {
        self.ids.push(id);
        self.types.push(ty);
    }
}

impl Derivation<'_> {
    /// `needed` is the term's type with its labels in the order that the rule below it needs, if it needs any.
    fn typing(
        &mut self,
        term: &Term,
        context: Option<ContextId>,
        needed: Option<TypeId>,
    ) -> (InferenceId, TypeId) {
        // What is in error is no subtype or supertype, and `blame` can say better than a type what was needed.
        let is_erroneous = |term: &Term| has_error(self.types, term.origin.ty);
        if matches!(term.form, Form::Upcast | Form::Mismatch)
            && (is_erroneous(term) || is_erroneous(&term.parts[0]))
        {
            return self.typing(&term.parts[0], context, None);
        }
        let mut premises = Premises::default();
        with_room(|| self.add_premises(&mut premises, term, context, needed));
        let ty = self.concluded(term, &premises.types, needed);
        let rule = TypingRule::of(term, self.types).ok_or_else(|| match &term.form {
            Form::Unbound(name) => Fault::Unbound(name.clone()),
            _ => Fault::Mismatch { found: premises.types[0], needed: ty },
        });
        if let Form::Upcast = term.form {
            premises.ids.push(self.subtyping(premises.types[0], ty));
        }
        let judgement = |ty| Judgement::Typing { context, term: term.clone(), ty: Some(ty) };
        let id = self.infer(rule.map(Rule::Typing), judgement(ty), premises.ids);
        match needed {
            Some(needed) if needed != ty => {
                let permutation = self.subtyping(ty, needed);
                let rule = Rule::Typing(TypingRule::Subsumption);
                (self.infer(Ok(rule), judgement(needed), vec![id, permutation]), needed)
            }
            _ => (id, ty),
        }
    }

    fn add_premises(
        &mut self,
        premises: &mut Premises,
        term: &Term,
        context: Option<ContextId>,
        needed: Option<TypeId>,
    ) {
        let parts: Vec<_> = match &term.form {
            Form::LetRec(_) => return self.add_recursive_premises(premises, term, context, needed),
            Form::Cons(Spelling::Brackets) => {
                let links = std::iter::successors(Some(term), |link| link.parts.get(1));
                links.filter_map(|link| link.parts.first()).collect()
            }
            Form::Library(_) => Vec::new(),
            _ => term.parts.iter().collect(),
        };
        let first = premises.types.len();
        for (position, mut part) in parts.into_iter().enumerate() {
            let mut context = context;
            if let Some(Binder { pattern, .. }) = term.form.binder_of(position) {
                let subject =
                    premises.types.get(first).copied().or_else(|| self.domain(term, pattern, needed));
                let models: Vec<_> = pattern.annotations().into_iter().chain(subject).collect();
                context = self.bind(context, pattern.variables(), &models, true);
            }
            if let (Form::Guarded, [guard, body]) = (&part.form, &*part.parts) {
                premises.ids.push(self.typing(guard, context, None).0);
                part = body;
            }
            let needed = self.needed_of(part, term, &premises.types[first..], needed);
            premises.push(self.typing(part, context, needed));
        }
    }

    /// TLETREC looks inside each `fn`.
    fn add_recursive_premises(
        &mut self,
        premises: &mut Premises,
        term: &Term,
        context: Option<ContextId>,
        needed: Option<TypeId>,
    ) {
        let (names, functions) = (term.parts[0].function_names(), &term.parts[0].parts);
        let (outer, context) = (context, self.bind(context, names, &[], false));
        for (name, function) in names.iter().zip(functions) {
            let declared = self.if_it_is(function.origin.ty, Some(self.variables[&name.level]));
            match function.form {
                Form::Function(_) => self.add_premises(premises, function, context, declared),
                _ => premises.push(self.typing(function, context, declared)),
            }
        }
        let context = if names[0].generics.is_empty() { context } else { self.bind(outer, names, &[], true) };
        premises.push(self.typing(&term.parts[1], context, needed));
    }

    /// The variables' labels are ordered as in `models`. Inside its own `let rec`, a function is not generalised.
    fn bind<'v>(
        &mut self,
        context: Option<ContextId>,
        variables: impl IntoIterator<Item = &'v Rc<Variable>>,
        models: &[TypeId],
        is_generalised: bool,
    ) -> Option<ContextId> {
        let assume = |variable: &Rc<Variable>| {
            let whole = self.if_it_is(variable.ty, models.first().copied());
            let ty = whole.unwrap_or_else(|| self.arranged(variable.ty, models));
            self.variables.insert(variable.level, ty);
            self.assumption(&variable.name, if is_generalised { &variable.generics } else { &[] }, ty)
        };
        let assumptions = variables.into_iter().map(assume).collect();
        self.extend(context, assumptions)
    }

    fn assumption(&self, name: &Name, generics: &[TypeVariableId], ty: TypeId) -> Assumption {
        let mentioned = Substitution::matching(self.types, generics, ty, ty).unwrap_or_default();
        Assumption {
            name: name.clone(),
            generics: generics.iter().filter_map(|&it| mentioned.get(it)).collect(),
            ty,
        }
    }

    fn extend(&mut self, outer: Option<ContextId>, assumptions: Vec<Assumption>) -> Option<ContextId> {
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
