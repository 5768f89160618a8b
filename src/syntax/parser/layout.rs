//! Where indentation matters: it ends declarations, and it earns a warning when it disagrees with `;`.

use super::Parser;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::syntax::Token;

/// How many tokens are searched for the place where a suggestion belongs.
pub(super) const GUESSING_DISTANCE: usize = 1000;

/// What the constructs around the next token mean for it. Brackets reset all of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Surroundings {
    /// A line that starts in this column, or left of it, ends the declaration being read.
    pub fence: Option<u32>,
    /// `|` starts the next arm.
    pub in_arm: bool,
    /// A type is being read that no expression can follow.
    pub in_closed_type: bool,
    pub in_then_branch: bool,
    /// `return` ends the first part of a `do`.
    pub awaits_return: bool,
    /// A sequence inside a `then` branch is being read, so that `; else` ends it properly.
    pub may_end_at_else: bool,
    /// The keyword of the innermost body. A line no deeper than the keyword's looks to be outside it.
    pub owner: Option<usize>,
}

/// A body that stops at `;`, as positions of lexemes.
#[derive(Clone, Copy)]
pub(super) struct Body {
    keyword: usize,
    start: usize,
    end: usize,
}

impl Parser<'_> {
    pub(super) fn within<R>(&mut self, inner: Surroundings, parse: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.surroundings, inner);
        let result = parse(self);
        self.surroundings = outer;
        result
    }

    /// Parses something that a bracket or keyword must follow, so that nothing around it can end inside it.
    pub(super) fn enclosed<R>(&mut self, parse: impl FnOnce(&mut Self) -> R) -> R {
        self.within(Surroundings::default(), |parser| parser.nested(parse))
    }

    /// Parses the last part of the declaration whose keyword is at `keyword`.
    pub(super) fn fenced<R>(&mut self, keyword: usize, parse: impl FnOnce(&mut Self) -> R) -> R {
        let fence = self.surroundings.fence.max(Some(self.lexeme(keyword).column));
        self.within(Surroundings { fence, owner: None, ..self.surroundings }, |parser| parser.nested(parse))
    }

    /// Whether the layout rule ends a declaration before the lexeme at `index`.
    pub(super) fn is_fenced_off(&self, index: usize) -> bool {
        let lexeme = self.lexeme(index);
        lexeme.starts_line
            && self.surroundings.fence.is_some_and(|fence| lexeme.indent <= fence)
            && lexeme.token.starts_expression()
    }

    /// Whether what has been read so far may be continued by the next token.
    pub(super) fn may_continue(&self) -> bool {
        !self.is_fenced_off(self.position)
    }

    /// Parses the body of the construct whose keyword is at `keyword`.
    pub(super) fn body_of<R>(&mut self, keyword: usize, parse: impl FnOnce(&mut Self) -> R) -> R {
        self.within(Surroundings { owner: Some(keyword), ..self.surroundings }, parse)
    }

    /// Notes that a body which stops at `;` has just been read.
    pub(super) fn record_body(&mut self, keyword: usize, start: usize) {
        let bracketed = self.partners[start].is_some_and(|closer| closer as usize + 1 == self.position);
        if !bracketed {
            self.last_body = Some(Body { keyword, start, end: self.position });
        }
    }

    /// Whether the next token starts a line that looks to be outside the innermost body.
    pub(super) fn looks_outside(&self) -> bool {
        let next = self.next();
        next.starts_line
            && self.surroundings.owner.is_some_and(|owner| next.indent <= self.lexeme(owner).indent)
    }

    /// The first lexeme taken, from `start` on, that starts an expression on a line no deeper than `opener`'s.
    pub(super) fn first_outdented(&self, opener: usize, start: usize) -> Option<usize> {
        (start..self.position).take(GUESSING_DISTANCE).find(|&index| {
            let lexeme = self.lexeme(index);
            lexeme.starts_line
                && lexeme.indent <= self.lexeme(opener).indent
                && lexeme.token.starts_expression()
        })
    }

    /// Warns if the statement that comes next, after a `;`, is not where its indentation puts it.
    pub(super) fn check_indentation(&mut self) {
        if let Some(body) =
            self.last_body.filter(|body| body.end + 1 == self.position && self.looks_inside(body))
        {
            self.warn_of_early_stop(body);
        } else if let Some(owner) = self.surroundings.owner.filter(|_| self.looks_outside()) {
            self.surroundings.owner = None;
            self.warn_of_overrun(owner);
        }
    }

    fn looks_inside(&self, body: &Body) -> bool {
        let (keyword, first, next) = (self.lexeme(body.keyword), self.lexeme(body.start), self.next());
        let under_body = first.starts_line && first.indent >= keyword.indent && next.indent >= first.indent;
        next.starts_line && (under_body || next.indent > keyword.column)
    }

    fn warn_of_early_stop(&mut self, body: Body) {
        let keyword = self.lexeme(body.keyword).span;
        let word = &self.source[keyword];
        let indent = self.next().indent;
        if indent <= self.lexeme(body.keyword).indent {
            let warning = Diagnostic::warning(self.next().span, format!("this is not part of the `{word}`"))
                .related(self.previous().span, format!("the `{word}` stops at this `;`"))
                .note("indent the body to show where it ends, or put its statements in parentheses");
            return self.diagnostics.push(warning);
        }
        let still_inside = |index: &usize| {
            let lexeme = self.lexeme(*index);
            let closes_outer = self.partners[*index].is_some_and(|opener| (opener as usize) < body.start);
            let is_outdented = lexeme.starts_line && lexeme.indent < indent;
            !closes_outer && !is_outdented && lexeme.token != Token::EndOfText
        };
        let mut last = (self.position..self.syntax.lexemes.len())
            .take(GUESSING_DISTANCE)
            .take_while(still_inside)
            .last();
        last = last
            .map(|last| last - usize::from(matches!(self.lexeme(last).token, Token::Semicolon | Token::In)));
        let meant = self.lexeme(body.start).span.to(self.lexeme(last.unwrap_or(self.position)).span);
        let warning = Diagnostic::warning(
            self.next().span,
            format!("this is indented as part of the `{word}`, but is not"),
        )
        .label(format!("this comes after the whole `{word}`"))
        .related(self.previous().span, format!("the `{word}` stops at this `;`"))
        .guess([Suggestion::surround(
            "to make it part, put the statements in parentheses",
            "(",
            meant,
            ")",
        )]);
        self.diagnostics.push(warning);
    }

    fn warn_of_overrun(&mut self, owner: usize) {
        let keyword = self.lexeme(owner).span;
        let word = &self.source[keyword];
        let meant = keyword.to(self.lexeme(self.position - 2).span);
        let warning = Diagnostic::warning(
            self.next().span,
            format!("this is part of the `{word}`, but is not indented so"),
        )
        .related(keyword, "this extends as far right as it can")
        .note("the bodies of `fn` and `let`, and arms, run over `;`")
        .guess([Suggestion::surround(
            format!("to end the `{word}` at the `;`, put it in parentheses"),
            "(",
            meant,
            ")",
        )]);
        self.diagnostics.push(warning);
    }
}
