//! The typing derivation. The checker has left one node for each rule that it used, so this only reads them off.

use std::rc::Rc;

use super::subtyping::Subtyping;
use super::{Derivation, Deriving, InferenceId};
use crate::diagnostic::Diagnostic;
use crate::render::notation::{Definition, DefinitionId, Legend, Names, Phrase, Printer, Sort, Style};
use crate::semantics::rule::{FAILS, Sheets, TypingRule};
use crate::semantics::term::{Builder, Detail, Form, Spelling, Term, Variable};
use crate::semantics::world::World;
use crate::source::Span;
use crate::stack::with_room;
use crate::types::tree::Program;
use crate::types::{Type, TypeId, Types};

/// For a rejected program, the judgement behind each error is marked as failing.
pub fn typing(program: &Program, diagnostics: &[Diagnostic], deriving: Deriving) -> Derivation {
    let mut world = World::default();
    let cells = world.declare_cells(program);
    let mut builder = Builder::new(program, Detail::Typing, cells.iter().cloned());
    let term = builder.term(program.body);
    let mut typer = Typer {
        names: Names::new(program, &world),
        sheets: deriving.sheets,
        longest: deriving.longest_among(program.nodes.len()),
        derivation: Derivation::default(),
    };
    let outer = builder.free.iter().chain(cells.iter().map(|(cell, _)| cell));
    let context =
        typer.extend(None, outer.map(|id| (&*program.variables[*id].name, program.variables[*id].ty)));
    typer.derive(&term, context);
    let mut derivation = typer.derivation;
    for error in diagnostics.iter().filter(|diagnostic| diagnostic.is_error()) {
        blame(&mut derivation, error);
    }
    derivation
}

/// Some errors, like a `case` that misses a value, leave no trace in the tree, so they are placed by their spans.
fn blame(derivation: &mut Derivation, error: &Diagnostic) {
    let place = error.primary.span;
    let overlaps = |span: Span| span.start <= place.end && place.start <= span.end;
    let surrounds = |span: Span| span.start <= place.start && place.end <= span.end;
    let inferences = &derivation.inferences;
    if !inferences.iter().any(|inference| inference.failure.is_some() && inference.span.is_some_and(overlaps))
    {
        let innermost = inferences.position(|inference| inference.span.is_some_and(surrounds));
        derivation.mark_failed(innermost.unwrap_or(derivation.root()), &error.message);
    }
}

fn has_error(types: &Types, ty: TypeId) -> bool {
    types[ty] == Type::Error || with_room(|| types[ty].parts().into_iter().any(|part| has_error(types, part)))
}

/// Γ, or `None` if it is empty.
type Context = Option<DefinitionId>;

struct Typer<'a> {
    names: Names<'a>,
    sheets: Sheets,
    longest: usize,
    derivation: Derivation,
}

impl Typer<'_> {
    fn derive(&mut self, term: &Term, context: Context) -> InferenceId {
        // What is in error is no subtype or supertype, and `blame` can say better than a type what was needed.
        let is_erroneous = |term: &Term| has_error(self.names.types, term.origin.ty);
        if matches!(term.form, Form::Upcast | Form::Mismatch)
            && (is_erroneous(term) || is_erroneous(&term.parts[0]))
        {
            return self.derive(&term.parts[0], context);
        }
        let premises = with_room(|| self.premises(term, context));
        let judgement = context
            .map_or_else(Phrase::default, |context| Legend::mention(context).sign(" "))
            .sign("⊢ ")
            .then(&Printer::new(&self.names).within(self.longest).subject(term))
            .sign(" : ")
            .with(&self.names.ty(term.origin.ty), Style::Code);
        let rule = TypingRule::of(term, self.names.types).map_or(FAILS, |rule| rule.name(self.sheets));
        let id = self.derivation.infer(rule, judgement, premises, Some(term.span()));
        match &term.form {
            Form::Unbound(name) => self.derivation.mark_failed(id, &format!("`{name}` is not in scope")),
            Form::Mismatch => {
                let [found, needed] = [&term.parts[0], term].map(|term| self.names.ty(term.origin.ty));
                self.derivation.mark_failed(id, &format!("it has type {found}, where {needed} is needed"));
            }
            _ => {}
        }
        id
    }

    fn premises(&mut self, term: &Term, context: Context) -> Vec<InferenceId> {
        match &term.form {
            Form::Upcast => {
                let operand = self.derive(&term.parts[0], context);
                let mut subtyping =
                    Subtyping { names: &self.names, sheets: self.sheets, derivation: &mut self.derivation };
                vec![operand, subtyping.derive(term.parts[0].origin.ty, term.origin.ty)]
            }
            Form::Cons(Spelling::Brackets) => {
                let links = std::iter::successors(Some(term), |link| link.parts.get(1));
                links.filter_map(|link| link.parts.first()).map(|item| self.derive(item, context)).collect()
            }
            Form::LetRec(_) => {
                let context = self.bind(context, term.parts[0].function_names());
                // TLETREC looks inside each `fn`.
                let functions = term.parts[0].parts.iter().flat_map(|function| match function.form {
                    Form::Function(_) => self.premises(function, context),
                    _ => vec![self.derive(function, context)],
                });
                let mut premises: Vec<_> = functions.collect();
                premises.push(self.derive(&term.parts[1], context));
                premises
            }
            form => {
                let premise = |(position, part): (usize, &Term)| {
                    let bound =
                        form.binder_of(position).map(|binder| binder.pattern.variables()).unwrap_or_default();
                    let context = self.bind(context, bound);
                    self.derive(part, context)
                };
                term.parts.iter().enumerate().map(premise).collect()
            }
        }
    }

    fn bind<'v>(
        &mut self,
        context: Context,
        variables: impl IntoIterator<Item = &'v Rc<Variable>>,
    ) -> Context {
        self.extend(context, variables.into_iter().map(|variable| (&*variable.name, variable.ty)))
    }

    fn extend<'v>(&mut self, base: Context, assumptions: impl Iterator<Item = (&'v str, TypeId)>) -> Context {
        let mut entries = Phrase::default();
        for (name, ty) in assumptions {
            let separator = if entries.text().is_empty() { "" } else { ", " };
            if entries.text().len() > self.longest {
                entries = entries.sign(", …");
                break;
            }
            entries = entries
                .sign(separator)
                .with(name, Style::Code)
                .sign(" : ")
                .with(&self.names.ty(ty), Style::Code);
        }
        if entries.text().is_empty() {
            base
        } else {
            Some(self.derivation.legend.define(Definition { sort: Sort::Context, base, entries }))
        }
    }
}
