//! Names in expressions, and what to say of one that is not in scope.

use super::Checker;
use super::expected::Expected;
use super::expression::Typed;
use super::scope::Namespace;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::Token;
use crate::syntax::tree::{Expr, ExprId};
use crate::types::symbols::Symbol;
use crate::types::tree::{Kind, NodeId};
use crate::types::{Type, TypeId};

/// How many of the names in scope are tried as corrections.
const CANDIDATES: usize = 2000;

impl Checker<'_> {
    pub(super) fn name(&mut self, span: Span, expected: Option<Expected>) -> Typed {
        match self.look_up(Namespace::Values, span) {
            Some(Symbol::Variable(variable)) => {
                let ty = self.variables[variable].ty;
                match self.solver.types[ty] {
                    Type::Ref(content)
                        if self.dialect.variants.implicit_deref && self.cells.contains(&variable) =>
                    {
                        (Kind::CellContents(variable), content)
                    }
                    _ => (Kind::Variable(variable), ty),
                }
            }
            Some(symbol) => {
                let result = expected
                    .and_then(|expected| Some(expected.part(self.solver.as_function(expected.ty)?.1)));
                let item = self.type_argument(symbol, result);
                self.instance(symbol, item, span)
            }
            None => self.unbound(span, false),
        }
    }

    /// One use of a constructor or predefined name, with `item` for its `T`.
    pub(super) fn instance(&mut self, symbol: Symbol, item: TypeId, span: Span) -> Typed {
        match symbol {
            Symbol::Predefined(predefined) => {
                (Kind::Predefined(predefined), self.predefined_type(predefined, item))
            }
            Symbol::Constructor(tag) => {
                let (argument, result) = self.constructor_types(tag, item);
                (
                    Kind::Constructor(tag),
                    argument.map_or(result, |it| self.intern(Type::Function(it, result))),
                )
            }
            _ => {
                let name = self.text(span);
                let error =
                    Diagnostic::error(span, format!("`{name}` must be followed by the name of a mutex"));
                self.report(
                    error.note(format!("write `{name} m`, with any name for `m`; a mutex is not a value")),
                );
                (Kind::Unbound(name.into()), self.intern(Type::Error))
            }
        }
    }

    /// The span of the name that `id` is, inside any brackets.
    pub(super) fn as_name(&self, id: ExprId) -> Option<Span> {
        let inner = &self.syntax.expressions[self.syntax.unbracketed(id)];
        matches!(inner.kind, Expr::Name).then_some(inner.span)
    }

    pub(super) fn is_unbound(&self, name: Span) -> bool {
        self.scope.find(Namespace::Values, self.text(name)).is_none()
    }

    /// Checks the left of `:=` or the operand of `!`, where a cell's name always stands for the cell.
    pub(super) fn place(&mut self, id: ExprId) -> NodeId {
        let Some(span) = self.as_name(id) else { return self.infer(id) };
        let (kind, ty) = match self.scope.find(Namespace::Values, self.text(span)) {
            None => self.unbound(span, true),
            Some(_) => match self.name(span, None) {
                (Kind::CellContents(cell), _) => (Kind::Variable(cell), self.variables[cell].ty),
                other => other,
            },
        };
        self.node(kind, ty, span)
    }

    fn unbound(&mut self, span: Span, is_cell: bool) -> Typed {
        let name = self.text(span);
        if self.may_report() && (!is_cell || self.undeclared_cells.insert(name)) {
            let mut error = Diagnostic::error(span, format!("`{name}` is not defined")).label("not in scope");
            error = match foreign_word(name, span) {
                Some(explained) => explained,
                None => self.explain_unbound(error, Namespace::Values),
            };
            if is_cell || (self.dialect.variants.implicit_deref && error.suggestions.is_empty()) {
                error = error.note(format!(
                    "for a store cell, start the program with `store {{{name} = 0}}` or pass `--store {name}=0`"
                ));
            }
            self.report(error);
        }
        (Kind::Unbound(name.into()), self.intern(Type::Error))
    }

    /// Adds to `error` the likely reason why the name that it points at is not in scope.
    pub(super) fn explain_unbound(&self, error: Diagnostic, namespace: Namespace) -> Diagnostic {
        let (span, name) = (error.primary.span, self.text(error.primary.span));
        if namespace == Namespace::Values {
            if let Some(suggestion) = self.make_recursive(span) {
                return error.suggest(suggestion);
            }
            let earlier =
                self.variables.iter().rev().take(CANDIDATES).find(|variable| *variable.name == *name);
            if let Some(earlier) = earlier {
                return error.related(earlier.span, "this one's scope has ended");
            }
        }
        let keywords = Token::RESERVED.iter().map(|&(word, _)| word).filter(|word| word.len() > 3);
        match closest(name, self.scope.names(namespace).map(|definition| &*definition.name).chain(keywords)) {
            _ if self.follows_and_of_let_rec(span) => {
                error.note("L3 has no `let rec … and …`, but adjacent `func`s are mutually recursive")
            }
            Some(meant) => {
                error.suggest(Suggestion::replace(format!("did you mean `{meant}`?"), span, meant))
            }
            None => error,
        }
    }

    fn follows_and_of_let_rec(&self, name: Span) -> bool {
        let (before, after) = self.syntax.lexemes.split_at(self.syntax.lexeme_from(name.start));
        let mut tokens_after_names = after.iter().map(|it| it.token).skip_while(|&it| it == Token::Name);
        before.last().is_some_and(|last| self.text(last.span) == "and")
            && tokens_after_names.next() == Some(Token::Equal)
            && before
                .iter()
                .rfind(|it| matches!(it.token, Token::Rec | Token::In))
                .is_some_and(|it| it.token == Token::Rec)
    }

    /// The suggestion for a use of a function inside its own `let`.
    fn make_recursive(&self, used: Span) -> Option<Suggestion> {
        self.syntax.expressions.iter().find_map(|expression| {
            let Expr::Let(binding, _) = &expression.kind else { return None };
            let (target, value) = (self.syntax.patterns[binding.target].span, self.span(binding.value));
            let is_inside = value.start <= used.start && used.end <= value.end;
            (is_inside && self.text(target) == self.text(used) && self.is_function(binding)).then(|| {
                Suggestion::insert("to let the function call itself, write `let rec`", target.start, "rec ")
            })
        })
    }
}

/// The candidate that `name` is most likely a misspelling of. Earlier candidates win ties.
pub(super) fn closest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (length, name) = (name.chars().count(), name.to_lowercase());
    let tolerance = if length < 2 { 0 } else { (length / 3).clamp(1, 3) };
    let near = |candidate: &&str| length <= 64 && candidate.chars().count().abs_diff(length) <= tolerance;
    let scored = candidates
        .take(CANDIDATES)
        .filter(near)
        .map(|it| (strsim::osa_distance(&name, &it.to_lowercase()), it));
    scored
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, it)| it)
}

/// Whether the word ends a construct in other languages.
pub(super) fn is_foreign_closer(word: &str) -> bool {
    matches!(word, "done" | "od" | "fi" | "endif" | "endwhile")
}

/// The error for a word that means something in another language.
fn foreign_word(word: &str, span: Span) -> Option<Diagnostic> {
    let error = Diagnostic::error(span, format!("L3 has no `{word}`"));
    let meant = match word {
        "True" | "TRUE" => "true",
        "False" | "FALSE" => "false",
        "null" | "None" | "NONE" => "nothing",
        "Some" | "SOME" => "just",
        "andalso" => "and",
        "orelse" => "or",
        "elif" | "elsif" | "elseif" => "else if",
        "println" | "printf" | "print_int" | "print_string" => "print",
        "begin" => return Some(error.note("group statements with parentheses: `(a; b)`")),
        "_" => {
            return Some(Diagnostic::error(
                span,
                "`_` stands for a value that is ignored, and cannot be read",
            ));
        }
        _ if is_foreign_closer(word) => {
            let note =
                "the body of a loop or `if` is one statement, and stops at `;`; group several as `(a; b)`";
            return Some(error.note(note).suggest(Suggestion::replace(format!("remove `{word}`"), span, "")));
        }
        _ => return None,
    };
    Some(error.suggest(Suggestion::replace(format!("write `{meant}`"), span, meant)))
}
