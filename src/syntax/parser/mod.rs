//! A recursive-descent parser that goes on after errors. This file holds its state and its cursor.

mod annotation;
mod arm;
mod control;
mod declaration;
mod expression;
mod layout;
mod operand;
mod pattern;
mod program;
mod recovery;

pub(super) use expression::operator_of;
use layout::{Body, Surroundings};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::lex;
use super::token::match_brackets;
use super::tree::{Expr, ExprId, Spanned, Syntax};
use super::{Lexeme, Token, Verdict, contextual};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Source, Span, limits};
use crate::stack::with_room;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Program,
    /// Input at the prompt, where a `let` needs no `in`.
    Interactive,
}

#[derive(Debug)]
pub struct Parse {
    pub syntax: Syntax,
    pub diagnostics: Vec<Diagnostic>,
    pub verdict: Verdict,
    /// The index of the first lexeme from which the tree is a guess.
    pub stuck: Option<usize>,
    /// The places of the errors that are not reported, since they may be echoes of an earlier one.
    pub withheld: Vec<Span>,
}

pub fn parse(source: &Source, mode: Mode) -> Parse {
    let mut parser = Parser::new(source, mode);
    parser.program();
    if parser.verdict == Verdict::Abandoned {
        (parser.syntax.store, parser.syntax.judgement, parser.syntax.body) = (None, None, None);
    }
    let mut diagnostics = parser.diagnostics.into_vec();
    diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
    Parse {
        syntax: parser.syntax,
        diagnostics,
        verdict: parser.verdict,
        stuck: parser.stuck,
        withheld: parser.withheld,
    }
}

struct Parser<'s> {
    source: &'s Source,
    mode: Mode,
    syntax: Syntax,
    /// The index of the next lexeme.
    position: usize,
    /// For each bracket, the index of the one that it pairs with.
    partners: Vec<Option<u32>>,
    /// False if there are as many `end`s as `await`s, which then take them all.
    lets_take_ends: bool,
    /// Without a `return` anywhere, `do` can only belong to a loop.
    has_return: bool,
    /// A type called `maybe` has been declared, so that the word is no prefix.
    maybe_is_declared: bool,
    /// The types that take parameters.
    type_constructors: FxHashSet<&'s str>,
    /// The constructors declared so far, each with the keyword that declared it.
    constructors: FxHashMap<&'s str, Token>,
    surroundings: Surroundings,
    /// The body that most recently stopped where a `;` would not continue it.
    last_body: Option<Body>,
    nesting: usize,
    chain: usize,
    diagnostics: Diagnostics,
    verdict: Verdict,
    /// The index of the first lexeme that the lexer was unsure of.
    first_broken: usize,
    /// Errors before this position would be echoes of the last one.
    quiet_until: usize,
    stuck: Option<usize>,
    withheld: Vec<Span>,
}

impl<'s> Parser<'s> {
    fn new(source: &'s Source, mode: Mode) -> Self {
        let mut lexed = lex(source.text());
        contextual::retag(source, &mut lexed);
        let count = |token| lexed.lexemes.iter().filter(|lexeme| lexeme.token == token).count();
        Self {
            source,
            mode,
            position: 0,
            partners: match_brackets(&lexed.lexemes),
            lets_take_ends: count(Token::End) != count(Token::Await),
            has_return: count(Token::Return) > 0,
            maybe_is_declared: false,
            type_constructors: contextual::type_constructors(source, &lexed.lexemes),
            constructors: FxHashMap::default(),
            surroundings: Surroundings::default(),
            last_body: None,
            nesting: 0,
            chain: 0,
            diagnostics: lexed.diagnostics,
            verdict: lexed.verdict,
            first_broken: lexed.first_broken.unwrap_or(usize::MAX),
            quiet_until: 0,
            stuck: lexed.first_broken,
            withheld: Vec::new(),
            syntax: Syntax { lexemes: lexed.lexemes, comments: lexed.comments, ..Syntax::default() },
        }
    }

    fn lexeme(&self, index: usize) -> Lexeme {
        self.syntax.lexemes[index.min(self.syntax.lexemes.len() - 1)]
    }

    fn next(&self) -> Lexeme {
        self.lexeme(self.position)
    }

    fn previous(&self) -> Lexeme {
        self.lexeme(self.position.saturating_sub(1))
    }

    fn peek(&self) -> Token {
        self.next().token
    }

    fn peek_ahead(&self, distance: usize) -> Token {
        self.lexeme(self.position + distance).token
    }

    fn at(&self, token: Token) -> bool {
        self.peek() == token
    }

    /// Whether the next token is a name that has a meaning here, though it is not reserved.
    fn at_word(&self, word: &str) -> bool {
        self.at(Token::Name) && &self.source[self.next().span] == word
    }

    fn advance(&mut self) -> Span {
        let span = self.next().span;
        self.position += usize::from(!self.at(Token::EndOfText));
        span
    }

    /// Takes the name that comes next as a keyword.
    fn take_as(&mut self, keyword: Token) {
        self.syntax.lexemes[self.position].token = keyword;
        self.advance();
    }

    /// The indices from `start` to the end of the text, where an opener stands for all up to its closer.
    fn outside_brackets(&self, start: usize) -> impl Iterator<Item = usize> {
        let after =
            |&index: &usize| Some(self.partners.get(index)?.map_or(index, |it| index.max(it as usize)) + 1);
        std::iter::successors(Some(start), after)
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.at(token);
        self.position += usize::from(found);
        found
    }

    /// From the lexeme at `start` to the last one taken.
    fn span_from(&self, start: usize) -> Span {
        let taken = self.previous().span;
        if self.position > start { self.lexeme(start).span.to(taken) } else { Span::at(taken.end) }
    }

    fn finish(&mut self, start: usize, kind: Expr) -> ExprId {
        self.syntax.expressions.push(Spanned { kind, span: self.span_from(start) })
    }

    /// Parses one more link of a chain, such as the body of a `let`.
    fn chained<R>(&mut self, parse: impl FnOnce(&mut Self) -> R) -> R {
        self.chain += 1;
        if self.chain > limits::CHAIN {
            self.abandon("this chain of expressions is too long", limits::CHAIN, "links");
        }
        let result = with_room(|| parse(self));
        self.chain -= 1;
        result
    }

    /// Parses something one level further in.
    fn nested<R>(&mut self, parse: impl FnOnce(&mut Self) -> R) -> R {
        self.nesting += 1;
        if self.nesting > limits::NESTING {
            self.abandon("the program is nested too deeply", limits::NESTING, "levels");
        }
        let result = with_room(|| parse(self));
        self.nesting -= 1;
        result
    }

    /// Parses items separated by commas, between the bracket that comes next and its closer.
    fn bracketed<T>(&mut self, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let opener = self.position;
        let closer = self.peek().closer();
        self.advance();
        let mut items = Vec::new();
        if Some(self.peek()) != closer {
            self.enclosed(|parser| {
                items.push(item(parser));
                while parser.eat(Token::Comma) && !parser.trailing_comma(closer) {
                    items.push(item(parser));
                }
            });
        }
        self.close(opener);
        items
    }
}
