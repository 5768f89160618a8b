//! Syntax errors: how they are worded, and how parsing goes on after them.

use super::Parser;
use super::layout::GUESSING_DISTANCE;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::{Token, Verdict};

/// After a missing operand, this many tokens must parse before another is believed.
const TOKENS_TO_RECOVER: usize = 3;
/// With more places than this for a missing token, none is guessed.
const MOST_PLACES: usize = 8;

impl Parser<'_> {
    /// Reports an error after which the tree is a guess. Any later error could be an echo of it, so none is shown.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        let is_first = self.stuck.is_none_or(|stuck| self.position < stuck);
        self.record(diagnostic, is_first);
        self.quiet_until = usize::MAX;
    }

    /// Reports a gap between two tokens that are never adjacent, which leaves the rest of the tree as it was meant.
    pub(super) fn report_missing_operand(&mut self, diagnostic: Diagnostic) {
        self.record(diagnostic, self.is_listening());
        self.quiet_until = self.quiet_until.max(self.position + TOKENS_TO_RECOVER);
    }

    fn record(&mut self, diagnostic: Diagnostic, is_shown: bool) {
        if is_shown && self.verdict != Verdict::Abandoned {
            self.diagnostics.push(if self.at(Token::Stray) { self.stray_character() } else { diagnostic });
        } else {
            self.withheld.push(diagnostic.primary.span);
        }
        self.stuck = Some(self.stuck.map_or(self.position, |stuck| stuck.min(self.position)));
        self.verdict =
            self.verdict.max(if self.at(Token::EndOfText) { Verdict::Unfinished } else { Verdict::Broken });
    }

    /// Whether an error here would be believed.
    fn is_listening(&self) -> bool {
        (self.quiet_until..self.first_broken).contains(&self.position) && !self.diagnostics.is_full()
    }

    /// Reports an error that the parser goes on from as if it had been fixed.
    pub(super) fn report_repaired(&mut self, diagnostic: Diagnostic) {
        if self.is_listening() && self.verdict != Verdict::Abandoned {
            self.diagnostics.push(diagnostic);
        }
        self.verdict = self.verdict.max(Verdict::Repaired);
    }

    fn stray_character(&self) -> Diagnostic {
        let span = self.next().span;
        let character = self.source[span].chars().next().unwrap_or_default();
        let code = format!("U+{:04X}", character as u32);
        match unicode_width::UnicodeWidthChar::width(character) {
            Some(1..) => Diagnostic::error(span, format!("`{character}` ({code}) has no meaning in L3")),
            _ => Diagnostic::error(span, format!("there is an invisible character here ({code})")),
        }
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
            _ if !self.is_listening() => error,
            Token::CloseParen | Token::CloseBracket | Token::CloseBrace if self.nesting == 0 => {
                // Unless it is doubled, its opener may be what is missing.
                let is_doubled = self.previous().token == next.token;
                error.label("this closes nothing").guess(is_doubled.then(|| Suggestion::replace("remove it", next.span, "")))
            }
            Token::Turnstile => error.note("only a context such as `x : int, l : int ref` can come before `⊢`"),
            Token::Comma => error.note("a tuple needs parentheses: `(a, b)`"),
            Token::OpenBrace if !next.starts_line => error.note("a block can follow only `if`, `else`, a loop or a `func`"),
            Token::Else => error.note(
                "no `if` is open here: a `then` branch stops at `;`, so put several statements in parentheses",
            ),
            Token::End => error.note("`end` closes a `let` or an `await`, and none is open here"),
            Token::In => error.note("no `let` is waiting for an `in` here; a declaration such as `func` takes none"),
            Token::FatArrow | Token::Arrow => error.note("an arrow belongs after `fn x`, or after an arm's pattern"),
            Token::Dot if self.peek_ahead(1) == Token::Name => {
                let label = &self.source[self.lexeme(self.position + 1).span];
                error.note(format!("a record's field is read with `#{label} record`"))
            }
            token if token.starts_expression() && next.starts_line => error.note("statements are separated by `;`"),
            token if token.starts_open_form() || token == Token::Not => {
                error.note(format!("an argument that starts with `{}` needs parentheses", &self.source[next.span]))
            }
            _ => error,
        }
    }

    /// Takes `token`, or a token that is often written for it, or goes on as if it were there.
    pub(super) fn expect(&mut self, token: Token) {
        if self.eat(token) {
            return;
        }
        let spelling = token.spelling().unwrap_or_default();
        let error = self.unexpected(&format!("`{spelling}`"));
        if is_mistaken_for(self.peek(), token) {
            self.report_repaired(error.guess([Suggestion::respell(self.next().span, spelling)]));
            self.advance();
        } else {
            let is_gap = self.peek().starts_expression() || self.at(Token::EndOfText);
            self.report(error.guess(is_gap.then(|| self.add_before(self.position, token))));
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
            error.notes.clear();
        }
        self.report(error.guess(self.places_for(token, opener, opener + 2)));
    }

    fn add_before(&self, index: usize, token: Token) -> Suggestion {
        let spelling = token.spelling().unwrap_or_default();
        let (before, after) = (self.lexeme(index.saturating_sub(1)).span, self.lexeme(index).span);
        let space = if before.end == after.start && !token.is_closer() { " " } else { "" };
        let text = if token.is_closer() { spelling.to_owned() } else { format!(" {spelling}{space}") };
        Suggestion::insert(format!("add `{spelling}`"), before.end, text)
    }

    /// The lexemes from `start` to the next one that follow a whole operand, outside any brackets.
    fn after_operands(&self, start: usize) -> Vec<usize> {
        let after = |&index: &usize| {
            Some(self.partners[index.min(self.position)].map_or(index, |it| index.max(it as usize)) + 1)
        };
        let outside =
            std::iter::successors(Some(start - 1), after).skip(1).take_while(|&index| index <= self.position);
        let places = outside.take(if self.is_listening() { GUESSING_DISTANCE } else { 0 });
        places.filter(|&index| self.lexeme(index - 1).token.ends_expression()).collect()
    }

    /// Where the keyword `token` may be missing, given that what should follow it has been read as arguments.
    pub(super) fn places_for(&self, token: Token, opener: usize, start: usize) -> Vec<Suggestion> {
        let mut places = self.after_operands(start);
        places.retain(|&index| {
            let next = self.lexeme(index).token;
            next.starts_expression()
                || next == Token::Return
                || (next == Token::Bar && matches!(token, Token::Of | Token::With))
        });
        let ends_c_header = |index: usize| self.partners[opener + 1] == Some(index as u32 - 1);
        if let Some(&evident) =
            places.iter().find(|&&index| ends_c_header(index) || self.lexeme(index).starts_line)
        {
            places.retain(|&index| index == evident || (index < evident && token != Token::In));
        }
        places.truncate(MOST_PLACES);
        places.into_iter().map(|index| self.add_before(index, token)).collect()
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
        if let Some(index) = self.partners[opener].filter(|&index| index as usize > self.position) {
            self.report(error.related(open.span, "to close this"));
            self.position = index as usize + 1;
        } else {
            self.report(self.unclosed(opener, closer));
        }
    }

    /// The bracket may have swallowed the lines after it, so the layout has to say where `closer` can belong.
    fn unclosed(&self, opener: usize, closer: Token) -> Diagnostic {
        let mut end = self.first_outdented(opener, opener + 2).unwrap_or(self.position);
        end -= usize::from(matches!(self.lexeme(end - 1).token, Token::Semicolon | Token::In));
        let mut places = vec![end];
        if closer == Token::CloseParen && !self.lexeme(opener + 1).starts_line {
            // Parentheses around one operand would be for nothing, unless they are a call's.
            let is_call = opener > 0 && self.lexeme(opener - 1).span.end == self.lexeme(opener).span.start;
            let earlier = self.after_operands(opener + 2).into_iter().skip(usize::from(!is_call));
            places.extend(earlier.filter(|&index| index < end && self.lexeme(index).token != Token::Comma));
        }
        if self.peek().is_closer() && self.partners[self.position].is_none() && end == self.position {
            let mistaken = Suggestion::respell(self.next().span, closer.spelling().unwrap_or_default());
            return self.never_closed(opener, closer).guess([mistaken, self.add_before(end, closer)]);
        }
        let places = if places.len() > MOST_PLACES { Vec::new() } else { places };
        self.never_closed(opener, closer)
            .guess(places.into_iter().map(|index| self.add_before(index, closer)))
    }

    fn never_closed(&self, opener: usize, closer: Token) -> Diagnostic {
        let (open, spelling) = (self.lexeme(opener).span, closer.spelling().unwrap_or_default());
        Diagnostic::error(open, format!("this `{}` is never closed", &self.source[open]))
            .related(self.next().span, format!("expected `{spelling}` by here"))
    }

    /// Reports the comma just taken if `closer` follows it.
    pub(super) fn trailing_comma(&mut self, closer: Option<Token>) -> bool {
        let is_trailing = Some(self.peek()) == closer;
        if is_trailing {
            let comma = self.previous().span;
            let error = Diagnostic::error(comma, "nothing follows this `,`");
            self.report_repaired(error.guess([Suggestion::replace("remove it", comma, "")]));
        }
        is_trailing
    }
}

fn is_mistaken_for(found: Token, wanted: Token) -> bool {
    match wanted {
        Token::Equal => {
            matches!(found, Token::DoubleEqual | Token::Assign | Token::FatArrow | Token::Colon | Token::In)
        }
        Token::Colon => found == Token::Equal,
        Token::FatArrow => matches!(found, Token::Equal | Token::Dot | Token::MapsTo | Token::Then),
        Token::Then => found == Token::Do,
        Token::Protect => matches!(found, Token::Do | Token::Then),
        Token::Do => found == Token::Then,
        Token::Of => found == Token::With,
        Token::With => found == Token::Of,
        _ => false,
    }
}
