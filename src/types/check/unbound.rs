//! What to say of a name that is not in scope.

use super::scope::Namespace;
use super::{Checker, foreign};
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::plain_letters;
use crate::syntax::tree::{Container, Expr};
use crate::types::symbols::Symbol;

/// How many of the names in scope are tried as corrections.
const CANDIDATES: usize = 2000;
/// With more corrections than this, all as good, none is offered.
const MOST_CORRECTIONS: usize = 4;

impl Checker<'_> {
    /// `is_cell` if the name is read by `!` or written by `:=`.
    #[cold]
    pub(super) fn report_unbound(&mut self, span: Span, is_cell: bool) {
        if !self.may_report() {
            return;
        }
        let name = self.text(span);
        let mut error = Diagnostic::error(span, format!("`{name}` is not defined")).label("not in scope");
        let earlier = self.variables.iter().rev().take(CANDIDATES).find(|variable| *variable.name == *name);
        error = if let Some(suggestion) = self.make_recursive(span) {
            error.suggest(suggestion)
        } else if let Some(earlier) = earlier {
            error.related(earlier.span, "this one's scope has ended")
        } else if self.is_defined_later(span) {
            error.note("a name can be used only after its definition, except among adjacent `func` functions")
        } else {
            self.correct(error, Namespace::Values, foreign::values(name).filter(|_| !is_cell))
        };
        if is_cell || (self.dialect.variants.implicit_deref && error.suggestions.is_empty()) {
            error = error.note(format!(
                "for a store cell, start the program with `store {{{name} = 0}}` or pass `--store {name}=0`"
            ));
        }
        self.report_unknown_name(error);
    }

    #[cold]
    pub(super) fn report_unknown_type(&mut self, span: Span) {
        if !self.may_report() {
            return;
        }
        let name = self.text(span);
        let error =
            Diagnostic::error(span, format!("there is no type called `{name}`")).label("not in scope");
        self.report_unknown_name(if Container::of_word(name).is_some() {
            error.note(format!("say what it holds, as in `int {name}`"))
        } else if self.is_inside_own_abbreviation(span) {
            error.note("a `type` abbreviation cannot be recursive, but a `datatype` can")
        } else {
            self.correct(error, Namespace::Types, foreign::types(name))
        });
    }

    /// Adds what may have been meant by a name in a pattern that is no constructor.
    pub(super) fn suggest_constructor(&self, diagnostic: Diagnostic) -> Diagnostic {
        let (span, name) = (diagnostic.primary.span, self.text(diagnostic.primary.span));
        let is_pattern =
            |word: &&str| matches!(*word, "true" | "false" | "nil" | "nothing" | "just" | "inl" | "inr");
        if let Some(ours) = foreign::values(name).find(is_pattern) {
            return diagnostic.suggest(Suggestion::respell(span, ours));
        }
        let constructors =
            self.scope.names(Namespace::Values).filter(|it| matches!(it.symbol, Symbol::Constructor(_)));
        diagnostic.guess(did_you_mean(name, span, constructors.map(|it| &*it.name)))
    }

    /// Adds L3's `translations` of the name that `error` points at, and the names that it may be a misspelling of.
    fn correct(
        &self,
        error: Diagnostic,
        namespace: Namespace,
        translations: impl Iterator<Item = &'static str>,
    ) -> Diagnostic {
        let (span, name) = (error.primary.span, self.text(error.primary.span));
        if let Some(advice) = foreign::advice(name) {
            return error.note(advice);
        }
        let translations: Vec<_> = translations.map(|ours| Suggestion::respell(span, ours)).collect();
        // A foreign word is no misspelling of a predefined name: `tt` is not `tl`.
        let names = self.scope.names(namespace).filter(|it| translations.is_empty() || it.span.is_some());
        let corrections = did_you_mean(name, span, names.map(|it| &*it.name));
        match &translations[..] {
            [only] if name.starts_with(char::is_uppercase) && corrections.is_empty() => {
                error.suggest(only.clone())
            }
            [] => error.guess(corrections),
            _ => error.guess(translations).guess(corrections.into_iter().filter(|_| name.len() > 2)),
        }
    }

    fn is_defined_later(&self, used: Span) -> bool {
        let mut targets = self.syntax.bindings().map(|binding| self.syntax.patterns[binding.target].span);
        targets.any(|target| target.start > used.start && self.text(target) == self.text(used))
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

    fn is_inside_own_abbreviation(&self, name: Span) -> bool {
        let before = &self.syntax.lexemes[..self.syntax.lexeme_from(name.start)];
        let keyword = before.iter().rposition(|lexeme| lexeme.token.starts_declaration());
        keyword.and_then(|keyword| before.get(keyword..keyword + 2)).is_some_and(|start| {
            self.text(start[0].span) == "type" && self.text(start[1].span) == self.text(name)
        })
    }
}

/// Rival corrections of `written`, which is at `span`: the candidates at the least edit distance, if that is small.
pub(super) fn did_you_mean<'a>(
    written: &str,
    span: Span,
    candidates: impl Iterator<Item = &'a str>,
) -> Vec<Suggestion> {
    let simplified = |word: &str| plain_letters(word).to_lowercase();
    let name = simplified(written);
    let length = name.chars().count();
    // Most short words are one letter from some other.
    let tolerance = if length < 3 { 0 } else { (length / 3).min(3) };
    let near = candidates
        .take(CANDIDATES)
        .filter(|it| length <= 64 && it.chars().count().abs_diff(length) <= tolerance + 2);
    let mut scored: Vec<_> = near.map(|it| (strsim::osa_distance(&name, &simplified(it)), it)).collect();
    scored.sort();
    scored.dedup();
    let least = scored.first().map_or(0, |&(distance, _)| distance.min(tolerance));
    scored.retain(|&(distance, _)| distance == least);
    let is_capital = |word: &str| word.starts_with(char::is_uppercase);
    if scored.iter().any(|&(_, it)| is_capital(it) == is_capital(written)) {
        scored.retain(|&(_, it)| is_capital(it) == is_capital(written));
    }
    let corrections = scored.iter().filter(|_| scored.len() <= MOST_CORRECTIONS);
    corrections
        .map(|&(_, meant)| Suggestion::replace(format!("did you mean `{meant}`?"), span, meant))
        .collect()
}
