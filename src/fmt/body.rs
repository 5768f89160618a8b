//! What follows `=`, `=>`, `:=`, `then`, `do` and the like, and the keyword that follows it in turn.

use super::printer::{Printer, WIDTH};
use crate::syntax::Token;
use crate::syntax::tree::{Expr, ExprId};

impl Printer<'_> {
    /// Stays on its keyword's line if it fits there or hugs it, and is otherwise indented under it.
    pub(super) fn body(&mut self, id: ExprId) {
        if !self.hugs(id) {
            return self.indent(|printer| printer.indented_body(id));
        }
        self.space();
        if matches!(self.form(id), Expr::Case(..)) {
            self.indent(|printer| printer.expression(id));
        } else {
            self.expression(id);
        }
    }

    pub(super) fn indented_body(&mut self, id: ExprId) {
        self.loose_group(|printer| {
            printer.line_after_symbol();
            printer.contents(id);
        });
    }

    /// A [`Self::line`] that also takes over a break before the `=`, `=>` or `of` just taken.
    pub(super) fn line_after_symbol(&mut self) {
        if self.symbol_starts_line() { self.new_line() } else { self.line() }
    }

    fn symbol_starts_line(&self) -> bool {
        use Token::*;
        let symbol = self.taken().next();
        symbol.is_some_and(|it| it.starts_line && matches!(it.token, Equal | Assign | FatArrow | Arrow | Of))
    }

    /// Whether the body that comes next starts on its keyword's line even if it does not end there.
    pub(super) fn hugs(&self, id: ExprId) -> bool {
        let (first, second_line) = (self.next(), self.breaks.first_in(self.span(id)));
        if self.at_open_brackets() && !self.is_statement(id) {
            return true;
        }
        if first.starts_line || self.symbol_starts_line() {
            return false;
        }
        match self.form(id) {
            Expr::Function(..) | Expr::Block(_) => true,
            Expr::Group(inner) if self.is_chain(*inner) => true,
            Expr::Group(inner) if matches!(self.form(*inner), Expr::Function(..)) => true,
            // `= case x of`, with all its arms below.
            Expr::Case(subject, arms) => second_line.is_some_and(|line| {
                let first_arm = self.syntax.patterns[arms[0].pattern].span;
                (self.span(*subject).end..=first_arm.start).contains(&line.span.start)
            }),
            _ if second_line.is_some() => !self.is_statement(id),
            // Brackets that would break on the next line too may as well open on this one.
            _ => self.ends_in_brackets(id) && self.indentation() + self.span(id).range().len() > WIDTH,
        }
    }

    /// Whether the next token is a bracket that ends its line.
    pub(super) fn at_open_brackets(&self) -> bool {
        self.next().token.closer().is_some() && self.lexeme_from(self.next().span.end).starts_line
    }

    /// The column where the line so far starts, if it holds nothing but closing brackets.
    pub(super) fn lone_closer(&self) -> Option<u32> {
        use Token::*;
        let mut closers =
            self.taken().take_while(|it| matches!(it.token, CloseParen | CloseBracket | CloseBrace));
        closers.find(|closer| closer.starts_line).map(|closer| closer.column)
    }

    /// Takes the `else` or `with` of the form `whole`, before `body`. It shares the line of a closer that
    /// stands under the form's keyword, as in `} else {`, and a first line that ends in `else (`.
    pub(super) fn next_clause(&mut self, whole: ExprId, body: ExprId) {
        let column = self.lexeme_from(self.span(whole).start).column;
        if self.lone_closer().is_some_and(|closer| closer <= column) || self.hangs(whole, body) {
            self.space();
        } else {
            self.line();
        }
        self.token();
    }

    /// Takes a `then`, `do` or `in`, which starts a line only where the author's did, and not right under
    /// a closer. Tells whether it does.
    pub(super) fn trailing_keyword(&mut self) -> bool {
        let keyword = self.next();
        let starts_line =
            keyword.starts_line && self.lone_closer().is_none_or(|closer| closer > keyword.column);
        if starts_line {
            self.new_line()
        } else {
            self.space()
        }
        self.token();
        starts_line
    }

    /// Takes an `end`, which never shares its line with the one before.
    pub(super) fn end_keyword(&mut self) {
        let follows_end =
            self.taken().find(|it| it.token != Token::Semicolon).is_some_and(|it| it.token == Token::End);
        if follows_end {
            self.new_line()
        } else {
            self.line()
        }
        self.token();
    }
}
