//! Parentheses, blocks, tuples, lists and records.

use super::breaks::BracketStyle;
use super::expression::Continuation;
use super::printer::Printer;
use crate::source::Span;
use crate::syntax::Token;
use crate::syntax::tree::{Expr, ExprId};

impl Printer<'_> {
    /// The bracket that comes next, the contents and the closer, in the author's style.
    pub(super) fn brackets(&mut self, contents: impl FnOnce(&mut Self)) {
        match self.breaks.style(self.next()) {
            Some(BracketStyle::Aligned) => {
                self.token();
                self.align(contents);
                self.token();
            }
            Some(BracketStyle::TrailingCloser) => {
                self.token();
                self.indent(|printer| {
                    printer.new_line();
                    contents(printer);
                });
                self.token();
            }
            Some(BracketStyle::Block) | None => self.block_brackets(Self::line_or_nothing, contents),
        }
    }

    /// Brackets whose contents go on lines of their own if the group around them is broken.
    pub(super) fn block_brackets(&mut self, padding: fn(&mut Self), contents: impl FnOnce(&mut Self)) {
        let closer = self.next().token.closer();
        self.token();
        let is_empty = closer.is_some_and(|closer| self.at(closer));
        self.indent(|printer| {
            if !is_empty {
                padding(printer);
                contents(printer);
            }
            printer.comments();
        });
        if !is_empty || self.is_after_comment() {
            padding(self);
        }
        self.token();
    }

    pub(super) fn parenthesised(&mut self, inner: ExprId) {
        if self.is_statement(inner) || self.starts_line(inner) {
            return self.brackets(|printer| printer.contents(inner));
        }
        self.token();
        self.expression(inner);
        if self.next().starts_line && matches!(self.form(inner), Expr::Function(..)) {
            self.new_line();
        }
        self.token();
    }

    /// What is inside brackets. Statements go on separate lines whenever the brackets do.
    pub(super) fn contents(&mut self, id: ExprId) {
        match self.form(id) {
            Expr::Binary(binary) if self.starts_line(id) => {
                self.group(|printer| printer.operation(binary, Continuation::Flush));
            }
            _ if self.is_chain(id) && !self.has_end(id) => self.links(id),
            _ => self.expression(id),
        }
    }

    /// A tuple or a list.
    pub(super) fn items(&mut self, whole: ExprId, items: &[ExprId]) {
        let has_rows = items.iter().any(|&item| self.starts_line(item));
        let hangs =
            |&last: &ExprId| self.hangs(whole, last) && !self.lexeme_from(self.span(last).end).starts_line;
        if items.last().is_some_and(hangs) {
            self.token();
            self.separated(items, Self::space, false, |printer, &item| printer.expression(item));
            return self.token();
        }
        let fills = has_rows || items.iter().all(|&item| self.is_word(item));
        self.brackets(|printer| {
            printer.separated(items, Self::line, fills, |printer, &item| printer.expression(item));
        });
    }

    pub(super) fn record(&mut self, fields: &[(Span, ExprId)]) {
        let has_rows = fields.iter().any(|(label, _)| self.lexeme_from(label.start).starts_line);
        self.brackets(|printer| {
            printer.separated(fields, Self::line, has_rows, |printer, &(_, value)| {
                printer.token();
                printer.space_and_token();
                printer.body(value);
            });
        });
    }

    /// Items with commas between them. If they fill their lines, each separator breaks by itself.
    fn separated<T>(&mut self, items: &[T], separator: fn(&mut Self), fills: bool, print: fn(&mut Self, &T)) {
        let Some((first, rest)) = items.split_first() else { return };
        print(self, first);
        for item in rest {
            debug_assert!(self.at(Token::Comma));
            self.token();
            self.group_if(fills, |printer| {
                separator(printer);
                print(printer, item);
            });
        }
    }
}
