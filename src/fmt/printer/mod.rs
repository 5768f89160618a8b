//! Builds a document from left to right, taking each token and the comments around it in turn.

mod comments;

use pretty::{Arena, DocAllocator, DocBuilder};

use super::breaks::Breaks;
use super::page::{Page, SPACE};
use crate::source::Source;
use crate::stack::with_room;
use crate::syntax::tree::{Expr, Syntax};
use crate::syntax::{Lexeme, Token};

pub(super) const WIDTH: usize = 100;
const INDENT: usize = 2;
/// Further nesting adds no indentation, which would otherwise make the text grow with its square.
const DEEPEST_INDENT: usize = 120;

type Document<'a> = DocBuilder<'a, Arena<'a>>;

pub(super) struct Printer<'a> {
    pub source: &'a Source,
    pub syntax: &'a Syntax,
    pub breaks: Breaks,
    /// Whether the name `not` is sure to be the predefined one.
    pub not_is_predefined: bool,
    arena: &'a Arena<'a>,
    document: Document<'a>,
    indentation: usize,
    next_lexeme: usize,
    next_comment: usize,
    /// The end of the last token or comment taken.
    offset: u32,
    /// The comments on the line of the last token are still to be taken.
    owes_comments: bool,
}

impl<'a> Printer<'a> {
    pub fn print(source: &Source, syntax: &Syntax) -> String {
        let arena = Arena::new();
        let written = syntax.lexemes.iter().filter(|it| &source[it.span] == "not").count();
        let used =
            syntax.expressions.iter().filter(|it| matches!(it.kind, Expr::Name) && &source[it.span] == "not");
        let mut printer = Printer {
            source,
            syntax,
            breaks: Breaks::new(&syntax.lexemes),
            not_is_predefined: written == used.count(),
            arena: &arena,
            document: arena.nil(),
            indentation: 0,
            next_lexeme: 0,
            next_comment: 0,
            offset: 0,
            owes_comments: false,
        };
        printer.program();
        let mut page = Page::default();
        let Ok(()) = printer.document.render_raw(WIDTH, &mut page);
        page.finish()
    }

    pub fn next(&self) -> Lexeme {
        self.syntax.lexemes[self.next_lexeme]
    }

    pub fn at(&self, token: Token) -> bool {
        self.next().token == token
    }

    /// The tokens taken so far, last first.
    pub fn taken(&self) -> impl Iterator<Item = Lexeme> {
        self.syntax.lexemes[..self.next_lexeme].iter().rev().copied()
    }

    /// Whether the next token is a parenthesis written right after the last, as in `f(x)`.
    pub fn at_call_parenthesis(&self) -> bool {
        self.at(Token::OpenParen)
            && self.next().span.start == self.syntax.lexemes[self.next_lexeme - 1].span.end
    }

    /// Takes the next token, in its canonical spelling.
    pub fn token(&mut self) {
        let Lexeme { token, span, .. } = self.next();
        self.token_as(token.spelling().unwrap_or(&self.source[span]));
    }

    pub fn token_as(&mut self, spelling: &'a str) {
        self.comments();
        self.text(spelling);
        self.offset = self.next().span.end;
        self.next_lexeme += 1;
        self.owes_comments = true;
    }

    /// Takes the next token, with a space on each side.
    pub fn spaced_token(&mut self) {
        self.space();
        self.token();
        self.space();
    }

    pub fn token_and_space(&mut self) {
        self.token();
        self.space();
    }

    pub fn space_and_token(&mut self) {
        self.space();
        self.token();
    }

    /// Text that is not in the source.
    pub fn text(&mut self, text: &'a str) {
        self.add(self.arena.text(text));
    }

    /// Text that is there only if the group around it is broken over lines.
    pub fn text_if_broken(&mut self, text: &'a str) {
        self.add(self.arena.text(text).append(SPACE).flat_alt(self.arena.nil()));
    }

    pub fn space(&mut self) {
        self.text(SPACE);
    }

    /// A space, or a new line if the group around it is broken.
    pub fn line(&mut self) {
        self.add(self.possible_break(self.arena.text(SPACE)));
    }

    /// Nothing, or a new line if the group around it is broken.
    pub fn line_or_nothing(&mut self) {
        self.add(self.possible_break(self.arena.nil()));
    }

    /// A space, or a new line if what comes next does not fit on this one.
    pub fn filling_line(&mut self) {
        self.add(self.possible_break(self.arena.text(SPACE)).group());
    }

    /// Where the formatter may break a line and the author did, the break stays.
    fn possible_break(&self, otherwise: Document<'a>) -> Document<'a> {
        if self.next().starts_line {
            self.arena.hardline()
        } else {
            self.arena.hardline().flat_alt(otherwise)
        }
    }

    /// A new line, which breaks every group around it.
    pub fn new_line(&mut self) {
        self.add(self.arena.hardline());
    }

    /// Lays out what `print` adds on one line if it fits there.
    pub fn group(&mut self, print: impl FnOnce(&mut Self)) {
        self.comments();
        self.loose_group(print);
    }

    /// A group that starts before any comments that are due, so that they break it.
    pub fn loose_group(&mut self, print: impl FnOnce(&mut Self)) {
        let inner = self.subdocument(print);
        self.append(inner.group());
    }

    pub fn group_if(&mut self, is_grouped: bool, print: impl FnOnce(&mut Self)) {
        if is_grouped { self.loose_group(print) } else { print(self) }
    }

    /// Closes a parenthesis that is not in the source, before any comments.
    pub fn close_added(&mut self) {
        self.append(self.arena.text(")"));
    }

    /// About how far right a new line would start.
    pub fn indentation(&self) -> usize {
        self.indentation
    }

    pub fn has_room_to_indent(&self) -> bool {
        self.indentation < DEEPEST_INDENT
    }

    pub fn indent(&mut self, print: impl FnOnce(&mut Self)) {
        if self.has_room_to_indent() { self.always_indent(print) } else { with_room(|| print(self)) }
    }

    /// Starts the new lines of what `print` adds in the column where it starts itself.
    pub fn align(&mut self, print: impl FnOnce(&mut Self)) {
        self.indentation += INDENT;
        let inner = self.subdocument(print);
        self.indentation -= INDENT;
        self.append(if self.has_room_to_indent() { inner.align() } else { inner });
    }

    /// Indents however deep it is, for the layout rule's sake.
    pub fn always_indent(&mut self, print: impl FnOnce(&mut Self)) {
        self.indentation += INDENT;
        let inner = self.subdocument(print);
        self.indentation -= INDENT;
        self.append(inner.nest(INDENT as isize));
    }

    fn subdocument(&mut self, print: impl FnOnce(&mut Self)) -> Document<'a> {
        let outer = std::mem::replace(&mut self.document, self.arena.nil());
        with_room(|| print(self));
        std::mem::replace(&mut self.document, outer)
    }

    /// Comments after a token wait for whatever is added next, so that they break no group that ends there.
    fn add(&mut self, document: Document<'a>) {
        self.trailing_comments();
        self.append(document);
    }

    fn append(&mut self, document: Document<'a>) {
        self.document = std::mem::replace(&mut self.document, self.arena.nil()).append(document);
    }
}
