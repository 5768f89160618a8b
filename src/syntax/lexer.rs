//! From text to tokens and comments.

use logos::Logos;

use super::lookalike::{closing_quotes, is_prime, lookalike};
use super::notation::read_notation;
use super::{Lexeme, Token, Verdict};
use crate::diagnostic::{Diagnostic, Diagnostics, Suggestion};
use crate::source::{Span, limits};

const TAB_STOP: u32 = 8;

pub(super) struct Lexed {
    /// Ends with [`Token::EndOfText`].
    pub lexemes: Vec<Lexeme>,
    pub comments: Vec<Span>,
    pub diagnostics: Diagnostics,
    pub verdict: Verdict,
    /// The index of the first lexeme that may not be what the author took it for.
    pub first_broken: Option<usize>,
}

pub(super) fn lex(text: &str) -> Lexed {
    let output = Lexed {
        lexemes: Vec::new(),
        comments: Vec::new(),
        diagnostics: Diagnostics::default(),
        verdict: Verdict::Sound,
        first_broken: None,
    };
    let mut lexer = Lexer { logos: Token::lexer(text), cursor: Cursor::default(), output };
    lexer.run();
    if lexer.output.first_broken.is_none() {
        read_notation(text, &mut lexer.output.lexemes);
    }
    lexer.output
}

struct Lexer<'s> {
    logos: logos::Lexer<'s, Token>,
    cursor: Cursor,
    output: Lexed,
}

impl Lexer<'_> {
    fn run(&mut self) {
        if self.logos.remainder().starts_with("#!") {
            self.line_comment();
        }
        while let Some(found) = self.logos.next() {
            match found {
                Ok(Token::Name) => self.word(),
                Ok(Token::Int) => self.integer(),
                Ok(Token::String) => self.string(),
                Ok(Token::BlockComment) => self.block_comment(),
                Ok(Token::LineComment) => self.line_comment(),
                Ok(Token::Minus) if self.at_dashes() => self.line_comment(),
                Ok(token) => self.emit(token),
                Err(()) => self.other_character(),
            }
            if self.output.lexemes.len() > limits::TOKENS {
                let problem = "the program is too long";
                let refusal = Diagnostic::past_limit(self.span(), problem, limits::TOKENS, "tokens");
                self.report(refusal, Verdict::Abandoned);
                self.output.lexemes.clear();
                break;
            }
        }
        let span = Span::at(self.output.lexemes.last().map_or(0, |last| last.span.end));
        let end = Lexeme { token: Token::EndOfText, span, column: 0, indent: 0, starts_line: true };
        self.output.lexemes.push(end);
    }

    fn span(&self) -> Span {
        self.logos.span().into()
    }

    fn emit(&mut self, token: Token) {
        let lexeme = self.cursor.place(self.logos.source(), token, self.span());
        self.output.lexemes.push(lexeme);
    }

    fn report(&mut self, diagnostic: Diagnostic, verdict: Verdict) {
        // After a string that is never closed, what should be inside strings is outside them.
        if self.output.first_broken.is_none() || verdict == Verdict::Abandoned {
            self.output.diagnostics.push(diagnostic);
        }
        if verdict > Verdict::Repaired {
            self.output.first_broken.get_or_insert(self.output.lexemes.len());
        }
        self.output.verdict = self.output.verdict.max(verdict);
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) {
        let rest = self.logos.remainder();
        self.logos.bump(rest.find(|next| !wanted(next)).unwrap_or(rest.len()));
    }

    fn word(&mut self) {
        self.take_while(continues_word);
        while let Some(prime) = self.logos.remainder().chars().next().filter(|&next| is_prime(next)) {
            let start = self.span().end;
            self.logos.bump(prime.len_utf8());
            self.report_lookalike(prime, "a typographic prime", Span { start, ..self.span() }, "'");
        }
        self.emit(Token::of_word(self.logos.slice()));
    }

    fn integer(&mut self) {
        let digits = self.logos.slice().trim_end_matches('_');
        if digits != self.logos.slice() {
            let error = Diagnostic::error(self.span(), "`_` in a number must stand between digits");
            self.report(
                error.suggest(Suggestion::replace("remove it", self.span(), digits)),
                Verdict::Repaired,
            );
        }
        self.emit(Token::Int);
        if matches!(self.logos.remainder().as_bytes(), [b'.', b'0'..=b'9', ..]) {
            self.logos.bump(1);
            self.take_while(|next| next.is_ascii_digit());
            let error =
                Diagnostic::error(self.span(), "L3 has no fractions").note("its numbers are integers");
            self.report(error, Verdict::Repaired);
        }
    }

    /// Whether the `-` just read starts a comment.
    fn at_dashes(&self) -> bool {
        let after = self.logos.remainder().strip_prefix('-').filter(|_| self.logos.slice() == "-");
        after.is_some_and(|after| after.chars().next().is_none_or(|next| next == '-' || next.is_whitespace()))
    }

    fn line_comment(&mut self) {
        self.take_while(|next| next != '\n');
        self.output.comments.push(self.span());
    }

    fn block_comment(&mut self) {
        let opener = self.span();
        let rest = self.logos.remainder().as_bytes();
        let (mut length, mut depth) = (0, 1);
        while depth > 0 && length < rest.len() {
            (length, depth) = match rest[length..] {
                [b'(', b'*', ..] => (length + 2, depth + 1),
                [b'*', b')', ..] => (length + 2, depth - 1),
                _ => (length + 1, depth),
            };
        }
        self.logos.bump(length);
        self.output.comments.push(self.span());
        if depth > 0 {
            let error = Diagnostic::error(opener, "this comment is never closed")
                .label("no `*)` matches this")
                .note("comments nest, so each `(*` inside one needs a `*)` of its own");
            self.report(error, Verdict::Unfinished);
        }
    }

    fn string(&mut self) {
        loop {
            self.take_while(|next| !matches!(next, '"' | '\\' | '\n'));
            match self.logos.remainder().chars().next() {
                Some('"') => break self.logos.bump(1),
                Some('\\') => self.escape(),
                _ => {
                    let error = Diagnostic::error(self.span(), "this string is never closed")
                        .note("a string ends with `\"` on the line where it starts; `\\n` is a line break");
                    let curly = self.logos.slice().match_indices(['”', '“']).next().map(|(index, quote)| {
                        let start = self.logos.span().start + index;
                        Suggestion::respell((start..start + quote.len()).into(), "\"")
                    });
                    break self.report(error.guess(curly), Verdict::Broken);
                }
            }
        }
        self.emit(Token::String);
    }

    fn escape(&mut self) {
        let start = self.span().end;
        self.logos.bump(1);
        let Some(letter) = self.logos.remainder().chars().next().filter(|&next| next != '\n') else { return };
        self.logos.bump(letter.len_utf8());
        if !matches!(letter, 'n' | 't' | '"' | '\\') {
            let span = Span { start, ..self.span() };
            let error = Diagnostic::error(span, format!("unknown escape `\\{letter}`"))
                .note(r#"the escapes are `\n`, `\t`, `\"` and `\\`"#);
            let error = match letter {
                '\'' => error.suggest(Suggestion::respell(span, "'")),
                // These are escapes in other languages.
                '0'..='9' | 'a' | 'b' | 'e' | 'f' | 'r' | 'u' | 'v' | 'x' => error,
                _ => error.suggest(Suggestion::insert("for a backslash, write two", start, "\\")),
            };
            self.report(error, Verdict::Repaired);
        }
    }

    /// A character that starts no symbol: a letter or space outside ASCII, or a mistake.
    fn other_character(&mut self) {
        let Some(character) = self.logos.slice().chars().next() else { return };
        if character.is_alphabetic() {
            self.word();
        } else if character == '\'' && self.at_type_variable() {
            self.take_while(continues_word);
            self.emit(Token::TypeVariable);
        } else if let Some(closers) = closing_quotes(character) {
            self.misquoted_string(character, closers);
        } else if let Some((name, meant)) = lookalike(character) {
            self.report_lookalike(character, name, self.span(), &meant);
            self.output.verdict = self.output.verdict.max(Verdict::Broken);
            self.output.first_broken.get_or_insert(self.output.lexemes.len());
            self.emit(Token::Stray);
        } else if !character.is_whitespace() {
            self.take_while(|next| next == character);
            self.emit(Token::Stray);
        }
    }

    fn report_lookalike(&mut self, character: char, name: &str, span: Span, meant: &str) {
        let error = if meant.is_empty() {
            Diagnostic::error(span, format!("there is {name} here (U+{:04X})", character as u32))
                .suggest(Suggestion::replace("remove it", span, ""))
        } else {
            Diagnostic::error(span, format!("`{character}` is {name}, not `{meant}`"))
                .suggest(Suggestion::respell(span, meant))
        };
        self.report(error, Verdict::Repaired);
    }

    fn misquoted_string(&mut self, opener: char, closers: &[char]) {
        let kind = if opener == '\'' { "single quotes" } else { "curly quotes" };
        let error =
            Diagnostic::error(self.span(), format!("a string needs straight double quotes, not {kind}"));
        self.take_while(|next| next != '\n' && !closers.contains(&next));
        let contents = self.logos.slice()[opener.len_utf8()..].replace('"', "\\\"");
        match self.logos.remainder().chars().next().filter(|&next| next != '\n') {
            Some(closer) => {
                self.logos.bump(closer.len_utf8());
                let suggestion = Suggestion::replace("write `\"`", self.span(), format!("\"{contents}\""));
                self.report(error.suggest(suggestion), Verdict::Broken);
            }
            None => self.report(error, Verdict::Broken),
        }
        self.emit(Token::String);
    }

    /// Whether the `'` just read starts something like `'key`, rather than a string like `'key word'`.
    fn at_type_variable(&self) -> bool {
        let rest = self.logos.remainder();
        let rest = rest.strip_prefix('\'').unwrap_or(rest);
        let name = &rest[..rest.find(|next| !continues_word(next)).unwrap_or(rest.len())];
        name.starts_with(char::is_alphabetic) && !name.ends_with('\'') && self.may_be_in_type()
    }

    /// Whether the tokens so far end with the start of a type, or of a declaration of one.
    fn may_be_in_type(&self) -> bool {
        use Token::*;
        let mut before = self.output.lexemes.iter().rev().map(|it| it.token);
        match before.find(|&token| matches!(token, Colon | TypeVariable) || !token.is_part_of_type()) {
            Some(Colon | Of | Type | Datatype | TypeVariable) => true,
            Some(Equal) => matches!(before.find(|token| !token.is_part_of_type()), Some(Type | Datatype)),
            _ => false,
        }
    }
}

fn continues_word(next: char) -> bool {
    next.is_alphanumeric() || matches!(next, '_' | '\'' | '\u{300}'..='\u{36F}')
}

/// Follows the lexer through the text, counting columns.
#[derive(Default)]
struct Cursor {
    offset: usize,
    column: u32,
    /// Where the line's first visible character is, once it has been seen.
    indent: Option<u32>,
    line_has_token: bool,
}

impl Cursor {
    fn place(&mut self, text: &str, token: Token, span: Span) -> Lexeme {
        for character in text[self.offset..span.start as usize].chars() {
            match character {
                '\n' => *self = Self::default(),
                '\t' => self.column += TAB_STOP - self.column % TAB_STOP,
                _ => {
                    if !character.is_whitespace() {
                        self.indent.get_or_insert(self.column);
                    }
                    self.column += 1;
                }
            }
        }
        self.offset = span.start as usize;
        let starts_line = !std::mem::replace(&mut self.line_has_token, true);
        Lexeme {
            token,
            span,
            column: self.column,
            indent: *self.indent.get_or_insert(self.column),
            starts_line,
        }
    }
}
