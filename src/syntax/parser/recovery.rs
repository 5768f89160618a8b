//! Syntax errors: how they are worded, and how parsing goes on after them.

use super::{Parser, Verdict};
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::Token;

/// After an error, this many tokens must parse before another is believed.
const TOKENS_TO_RECOVER: usize = 3;

impl Parser<'_> {
    /// Reports an error after which the tree is a guess.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        let at_end = self.at(Token::EndOfText);
        // An earlier error may have swallowed whatever is missing at the end.
        let is_echo = self.position < self.quiet_until || (at_end && self.verdict >= Verdict::Unfinished);
        if !is_echo && self.verdict != Verdict::Abandoned {
            self.diagnostics.push(diagnostic);
        }
        self.quiet_until = self.position + TOKENS_TO_RECOVER;
        self.verdict = self.verdict.max(if at_end { Verdict::Unfinished } else { Verdict::Broken });
    }

    /// Reports an error that the parser goes on from as if it had been fixed.
    pub(super) fn report_repaired(&mut self, diagnostic: Diagnostic) {
        if self.position >= self.quiet_until && self.verdict != Verdict::Abandoned {
            self.diagnostics.push(diagnostic);
        }
        self.verdict = self.verdict.max(Verdict::Repaired);
    }

    /// Refuses the program for being past a limit, and skips the rest of it.
    pub(super) fn abandon(&mut self, problem: &str, limit: usize, unit: &str) {
        if self.verdict != Verdict::Abandoned {
            self.diagnostics.push(Diagnostic::past_limit(self.next().span, problem, limit, unit));
        }
        self.verdict = Verdict::Abandoned;
        self.position = self.syntax.lexemes.len() - 1;
    }

    /// The error for finding the next token where `wanted` should be.
    pub(super) fn unexpected(&self, wanted: &str) -> Diagnostic {
        let message = format!("expected {wanted}, found {}", self.describe_next());
        Diagnostic::error(self.next().span, message).label(format!("expected {wanted}"))
    }

    pub(super) fn describe_next(&self) -> String {
        match self.peek() {
            Token::EndOfText => "the end of the program".to_owned(),
            Token::String => "a string".to_owned(),
            _ => format!("`{}`", self.source[self.next().span].chars().take(40).collect::<String>()),
        }
    }

    /// Adds the likely reason why an expression does not go on with the next token.
    pub(super) fn explain_stop(&self, error: Diagnostic) -> Diagnostic {
        let next = self.next();
        match next.token {
            _ if self.diagnostics.is_full() || self.position < self.quiet_until => error,
            Token::CloseParen | Token::CloseBracket | Token::CloseBrace if self.nesting == 0 => {
                error.label("this closes nothing").suggest(Suggestion::replace("remove it", next.span, ""))
            }
            Token::Comma => error.note("a tuple needs parentheses: `(a, b)`"),
            Token::OpenBrace if !next.starts_line => error.note("a block can follow only `if`, `else`, a loop or a `func`"),
            Token::Else => error.note(
                "no `if` is open here: a `then` branch stops at `;`, so put several statements in parentheses",
            ),
            Token::End if self.syntax.lexemes.iter().any(|lexeme| &self.source[lexeme.span] == "begin") => {
                error.note("L3 has no `begin … end`: group statements with parentheses, as in `(a; b)`")
            }
            Token::End => error
                .note("`end` closes a `let` or an `await`, and none is open here")
                .suggest(Suggestion::replace("remove it", next.span, "")),
            Token::In => error.note("no `let` is waiting for an `in` here; `func`, `type` and `datatype` take none"),
            Token::FatArrow | Token::Arrow => error.note("an arrow belongs after `fn x`, or after an arm's pattern"),
            Token::Dot if self.peek_ahead(1) == Token::Name => {
                let label = &self.source[self.lexeme(self.position + 1).span];
                error.note(format!("a record's field is read with `#{label} record`"))
            }
            token if token.starts_expression() && next.starts_line => error.suggest(self.add_semicolon()),
            token if token.starts_open_form() || token == Token::Not => {
                error.note(format!("an argument that starts with `{}` needs parentheses", &self.source[next.span]))
            }
            _ => error,
        }
    }

    pub(super) fn add_semicolon(&self) -> Suggestion {
        Suggestion::insert("separate the statements with `;`", self.previous().span.end, ";")
    }

    /// Takes `token`, or a token that is often written for it, or goes on as if it were there.
    pub(super) fn expect(&mut self, token: Token) {
        if self.eat(token) {
            return;
        }
        let spelling = token.spelling().unwrap_or_default();
        let error = self.unexpected(&format!("`{spelling}`"));
        if is_mistaken_for(self.peek(), token) {
            self.report_repaired(error.suggest(Suggestion::replace(
                format!("write `{spelling}`"),
                self.next().span,
                spelling,
            )));
            self.advance();
        } else {
            self.report(error);
        }
    }

    /// Takes `token`, which goes with the keyword at `opener` and follows an expression.
    pub(super) fn expect_after(&mut self, opener: usize, token: Token) {
        if self.at(token) || is_mistaken_for(self.peek(), token) {
            return self.expect(token);
        }
        let (spelling, keyword) = (token.spelling().unwrap_or_default(), self.lexeme(opener).span);
        let mut error = self
            .explain_stop(self.unexpected(&format!("`{spelling}`")))
            .related(keyword, format!("this `{}` has no `{spelling}`", &self.source[keyword]));
        if self.peek().starts_expression() {
            let add = Suggestion::insert(
                format!("add `{spelling}`"),
                self.previous().span.end,
                format!(" {spelling}"),
            );
            (error.suggestions, error.notes) = (vec![add], Vec::new());
        }
        self.report(error);
    }

    pub(super) fn expect_name(&mut self, wanted: &str) -> Span {
        if self.at(Token::Name) {
            return self.advance();
        }
        self.report_missing_name(wanted);
        Span::at(self.previous().span.end)
    }

    /// Reports that `wanted` is missing, and skips a reserved word that stands where its name would.
    pub(super) fn report_missing_name(&mut self, wanted: &str) {
        let (error, word) = (self.unexpected(wanted), &self.source[self.next().span]);
        let used_as_name = Token::of_word(word) != Token::Name
            && !matches!(self.peek(), Token::In | Token::Of | Token::With | Token::Then);
        if used_as_name {
            self.report(error.note(format!("`{word}` is a reserved word, so it cannot be a name")));
            self.advance();
        } else {
            self.report(error);
        }
    }

    /// Takes the bracket that closes the one at `opener`, skipping anything before it.
    pub(super) fn close(&mut self, opener: usize) {
        let open = self.lexeme(opener);
        let Some(closer) = open.token.closer().filter(|&closer| !self.eat(closer)) else { return };
        let spelling = closer.spelling().unwrap_or_default();
        let error = self.explain_stop(self.unexpected(&format!("`{spelling}`")));
        if let Some(index) = self.closers[opener].filter(|&index| index as usize > self.position) {
            self.report(error.related(open.span, "to close this"));
            self.position = index as usize + 1;
        } else {
            self.report(self.unclosed(opener, spelling));
        }
    }

    /// The bracket may have swallowed the lines after it, so the layout has to say where `closer` belongs.
    fn unclosed(&self, opener: usize, closer: &str) -> Diagnostic {
        let mut last = self.first_outdented(opener, opener + 2).unwrap_or(self.position) - 1;
        last -= usize::from(matches!(self.lexeme(last).token, Token::Semicolon | Token::In));
        let open = self.lexeme(opener).span;
        Diagnostic::error(open, format!("this `{}` is never closed", &self.source[open]))
            .related(self.next().span, format!("expected `{closer}` by here"))
            .suggest(Suggestion::insert(format!("add `{closer}`"), self.lexeme(last).span.end, closer))
    }

    /// Reports the comma just taken if `closer` follows it.
    pub(super) fn trailing_comma(&mut self, closer: Option<Token>) -> bool {
        let is_trailing = Some(self.peek()) == closer;
        if is_trailing {
            let comma = self.previous().span;
            let error = Diagnostic::error(comma, "nothing follows this `,`");
            self.report_repaired(error.suggest(Suggestion::replace("remove it", comma, "")));
        }
        is_trailing
    }
}

fn is_mistaken_for(found: Token, wanted: Token) -> bool {
    match wanted {
        Token::Equal => matches!(found, Token::DoubleEqual | Token::Assign | Token::FatArrow),
        Token::Colon => found == Token::Equal,
        Token::FatArrow => matches!(found, Token::Equal | Token::Dot),
        Token::Then | Token::Protect => found == Token::Do,
        Token::Do => found == Token::Then,
        Token::Of => found == Token::With,
        Token::With => found == Token::Of,
        _ => false,
    }
}
