//! Let-polymorphism (Damas and Milner, "Principal type-schemes for functional programs", 1982), under the value
//! restriction (Wright, "Simple imperative polymorphism", 1995).
//!
//! ```text
//! let id = fn x => x in …      a value, so  id : ∀'a. 'a -> 'a,  and each use has new unknowns for 'a
//! let cell = ref [] in …       not a value, so  cell : ?0 list ref,  and all uses share ?0
//! ```

use super::Checker;
use super::expected::Reason;
use super::expression::Typed;
use super::scope::{Mark, Namespace};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::types::solver::{Conflict, Expansion, Fault};
use crate::types::symbols::Symbol;
use crate::types::tree::{Kind, NodeId, VariableId};
use crate::types::{Generics, Type, TypeId, TypeVariableId};

/// Which bindings of values are generalised.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Generalise {
    Values,
    /// Only those that write a type variable. In any other, one use can tell another its type.
    WhereWritten,
}

/// A binding, or a recursive group of them, whose value is being checked.
pub(super) struct OpenBinding {
    scope: Mark,
    /// The type variables that it is the outermost to write.
    written: Vec<TypeVariableId>,
    /// How many comparisons and `raise`s came before it.
    compared: usize,
    raised: usize,
}

/// Why all the uses of a name have one type.
#[derive(Clone, Copy)]
pub(super) enum Monomorphic {
    Parameter,
    NotAValue,
    Recursive,
}

impl Checker<'_> {
    pub(super) fn open_binding(&mut self, type_variables: impl IntoIterator<Item = Span>) -> OpenBinding {
        self.solver.enter_binding();
        let (scope, compared, raised) = (self.scope.mark(), self.compared.len(), self.raised.len());
        OpenBinding { scope, written: self.scope_type_variables(type_variables), compared, raised }
    }

    /// Defines those that are not yet in scope.
    pub(super) fn scope_type_variables(
        &mut self,
        spans: impl IntoIterator<Item = Span>,
    ) -> Vec<TypeVariableId> {
        let mut defined = Vec::new();
        for span in spans {
            let name = self.text(span);
            if self.scope.find(Namespace::Types, name).is_none() {
                let variable = self.solver.rigid_variable(name.into());
                self.scope.define(
                    name.into(),
                    Symbol::Type(self.intern(Type::Variable(variable)), Some(span)),
                    Some(span),
                );
                defined.push(variable);
            }
        }
        defined
    }

    /// Generalises `variables`, if the expression at `value` that they are bound to is a value.
    pub(super) fn close_binding(
        &mut self,
        open: OpenBinding,
        variables: &[VariableId],
        is_value: bool,
        value: Span,
    ) {
        self.solver.leave_binding();
        self.scope.retract(open.scope, open.written.len(), value.end);
        let is_wanted = self.generalise == Generalise::Values || !open.written.is_empty();
        if is_value && is_wanted && !variables.is_empty() {
            return self.generalise(open, variables);
        }
        self.free_type_variables.extend(open.written);
        for &variable in variables {
            if let Err(Conflict { fault: Fault::Escapes(written), .. }) =
                self.solver.pin(self.variables[variable].ty)
            {
                let [written] = self.describe([written]);
                let error = Diagnostic::error(
                    value,
                    format!("this is not a value, so it cannot be polymorphic in `{written}`"),
                );
                self.report(
                    error.note(format!("write a type in place of `{written}`, or leave the annotation out")),
                );
                self.variables[variable].ty = self.intern(Type::Error);
            } else if !is_value {
                self.note_monomorphic(variable, Monomorphic::NotAValue);
            }
        }
    }

    fn generalise(&mut self, open: OpenBinding, variables: &[VariableId]) {
        self.pin_raised(open.raised);
        let types: Vec<_> = variables.iter().map(|&variable| self.variables[variable].ty).collect();
        let inferred = self.solver.generalise(&types);
        if !inferred.is_empty() {
            self.has_generalised = true;
            self.infer_equality_variables(open.compared, inferred[0]);
        }
        let generics: Generics = open.written.into_iter().chain(inferred).collect();
        let mut expansion = Expansion::deciding_nothing();
        for &variable in variables.iter().filter(|_| !generics.is_empty()) {
            let ty = self.solver.expand(self.variables[variable].ty, &mut expansion);
            self.check_size(ty, self.variables[variable].span);
            (self.variables[variable].ty, self.variables[variable].generics) = (ty, generics.clone());
        }
    }

    /// Whether evaluating it can have no effect. Under `call-by-name` a name may stand for anything.
    pub(super) fn is_value(&self, node: NodeId, names_are_values: bool) -> bool {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            match &self.nodes[node].kind {
                Kind::Variable(_) if names_are_values => {}
                Kind::Int(_) | Kind::Bool(_) | Kind::String(_) | Kind::Skip | Kind::Constructor(_) => {}
                Kind::Function { .. }
                | Kind::Predefined(_)
                | Kind::Library(..)
                | Kind::Unbound(_)
                | Kind::Missing => {}
                Kind::Tuple(parts) | Kind::List(parts) => pending.extend(parts),
                Kind::Record(fields) => pending.extend(fields.iter().map(|&(_, field)| field)),
                Kind::Cons(head, tail) => pending.extend([head, tail]),
                Kind::Inject(_, inner)
                | Kind::Ascribe(inner, _)
                | Kind::Upcast(inner)
                | Kind::Mismatch(inner) => pending.push(*inner),
                Kind::Apply { function, argument }
                    if matches!(self.nodes[*function].kind, Kind::Constructor(_)) =>
                {
                    pending.push(*argument)
                }
                _ => return false,
            }
        }
        true
    }

    /// One use of a variable, at an instance of its type.
    pub(super) fn variable_use(&mut self, variable: VariableId, span: Span) -> Typed {
        let (generics, ty) = (self.variables[variable].generics.clone(), self.variables[variable].ty);
        if let Some((_, deciding_uses)) = self.monomorphic.get_mut(&variable)
            && deciding_uses.len() < DECIDING_USES
            && !self.solver.is_known(ty)
        {
            deciding_uses.push(span);
        }
        if generics.is_empty() {
            return (Kind::Variable(variable), ty);
        }
        let arguments = self.type_arguments(&generics, span);
        (Kind::Variable(variable), self.solver.instantiate(&generics, &arguments, ty))
    }

    /// An unknown for each generic of the name at `span`.
    pub(super) fn type_arguments(&mut self, generics: &[TypeVariableId], span: Span) -> Vec<TypeId> {
        let argument = |&generic: &TypeVariableId| {
            let unknown = self.solver.fresh();
            self.become_type_argument(unknown, self.solver.types.variables[generic].has_equality, span);
            unknown
        };
        generics.iter().map(argument).collect()
    }

    pub(super) fn become_type_argument(&mut self, unknown: TypeId, has_equality: bool, span: Span) {
        self.solver.let_wait(unknown);
        if has_equality {
            self.require_equality_of_instance(unknown, span);
        }
    }

    pub(super) fn note_monomorphic(&mut self, variable: VariableId, why: Monomorphic) {
        if !self.solver.types.is_closed(self.variables[variable].ty) {
            self.monomorphic.insert(variable, (why, Vec::new()));
        }
    }

    /// Adds the earlier use that fixed the type of a name, if the mismatch at `found` comes from a later use.
    pub(super) fn explain_monomorphism(&self, error: Diagnostic, found: Span, reason: Reason) -> Diagnostic {
        let user = match reason {
            Reason::Argument(span) | Reason::Stored(span) => Some(span),
            _ => None,
        };
        let explanation = user.into_iter().chain([found]).find_map(|place| {
            let (later, symbol) =
                self.scope.symbols.uses.iter().rfind(|(span, _)| span.start == place.start)?;
            let Symbol::Variable(variable) = symbol else { return None };
            let (why, deciding_uses) = self.monomorphic.get(variable)?;
            let earlier = deciding_uses.iter().rfind(|earlier| *earlier != later).copied();
            Some((self.text(*later), *why, earlier))
                .filter(|_| earlier.is_some() || matches!(why, Monomorphic::Recursive) && Some(place) == user)
        });
        let Some((name, why, earlier)) = explanation else { return error };
        let error = earlier
            .into_iter()
            .fold(error, |error, span| error.related(span, format!("this use of `{name}` fixed its type")));
        error.note(match why {
            Monomorphic::Parameter => format!("`{name}` is a parameter, so all its uses have one type"),
            Monomorphic::NotAValue => {
                format!("what `{name}` is bound to is not a value, so all its uses have one type")
            }
            Monomorphic::Recursive => format!("`{name}` has one type inside its own definition"),
        })
    }
}

/// How many uses of a name are remembered as perhaps having fixed its type.
const DECIDING_USES: usize = 8;
