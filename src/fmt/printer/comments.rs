//! Comments and empty lines, which the tree does not hold: each is taken with the token that follows it.

use pretty::{Doc, DocAllocator, DocBuilder};

use super::Printer;
use crate::fmt::page::{EMPTY_LINE, SPACE};
use crate::source::Span;
use crate::syntax::Token;

impl<'a> Printer<'a> {
    /// The next comment, if it comes before the lexeme at `index`.
    fn comment_before(&self, index: usize) -> Option<Span> {
        let lexeme = self.syntax.lexemes[index];
        let comment = self.syntax.comments.get(self.next_comment).copied();
        comment.filter(|comment| comment.start < lexeme.span.start || lexeme.token == Token::EndOfText)
    }

    /// Whether a comment comes before the token after the next.
    pub fn is_near_comment(&self) -> bool {
        self.comment_before(self.next_lexeme + 1).is_some()
    }

    pub fn is_after_comment(&self) -> bool {
        self.offset > self.syntax.lexemes[self.next_lexeme - 1].span.end
    }

    fn line_ends_before(&self, offset: u32) -> usize {
        self.source[Span { start: self.offset.min(offset), end: offset }].matches('\n').count()
    }

    pub(super) fn trailing_comments(&mut self) {
        while self.owes_comments
            && let Some(comment) = self.comment_before(self.next_lexeme)
            && self.line_ends_before(comment.start) == 0
        {
            self.append(self.arena.text(SPACE));
            let text = self.take_comment(comment);
            if text.starts_with("(*") && !text.contains('\n') {
                self.append(self.arena.text(text));
                self.space_after_comment();
            } else {
                // However long it is, it should not push the code before it onto more lines.
                let zero_width = Doc::RenderLen(0, self.arena.alloc(Doc::BorrowedText(text)));
                self.append(DocBuilder(self.arena, zero_width.into()).append(self.arena.hardline()));
                self.owes_comments = false;
            }
        }
        self.owes_comments = false;
    }

    /// After a token that is written tight against the next, a comment has a space on both sides.
    fn space_after_comment(&mut self) {
        let is_tight = |token: Token| token.closer().is_some() || matches!(token, Token::Bang | Token::Hash);
        if self.taken().next().is_some_and(|last| is_tight(last.token)) {
            self.append(self.arena.text(SPACE));
        }
    }

    /// Takes all the comments before the next token. Those that start a line get one to themselves.
    pub fn comments(&mut self) {
        self.trailing_comments();
        while let Some(comment) = self.comment_before(self.next_lexeme) {
            self.new_line();
            self.keep_empty_line(comment.start);
            let text = self.take_comment(comment);
            self.text(text);
            self.new_line();
            if self.comment_before(self.next_lexeme).is_none() {
                self.keep_empty_line(self.next().span.start);
            }
        }
    }

    fn take_comment(&mut self, comment: Span) -> &'a str {
        self.next_comment += 1;
        self.offset = comment.end;
        self.source[comment].trim_end()
    }

    /// A [`Self::line`] between statements or arms, where an empty line is kept.
    pub fn paragraph_line(&mut self) {
        self.line();
        if self.comment_before(self.next_lexeme).is_none() {
            self.keep_empty_line(self.next().span.start);
        }
    }

    fn keep_empty_line(&mut self, before: u32) {
        if self.line_ends_before(before) > 1 {
            self.text(EMPTY_LINE);
            self.new_line();
        }
    }
}
