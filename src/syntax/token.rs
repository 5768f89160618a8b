//! The words and symbols of the language, in all their spellings.

use logos::Logos;

use crate::source::Span;

/// A token with its place.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    /// How far right it stands, from 0, with a tab stop every eight columns.
    pub column: u32,
    /// How far right its line starts.
    pub indent: u32,
    /// No token comes before it on its line.
    pub starts_line: bool,
}

/// Logos finds the symbols. For a word, a string or a comment it finds the start, and the lexer the rest.
#[rustfmt::skip]
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n]+")]
pub enum Token {
    #[regex("[A-Za-z_]")] Name,
    #[regex("[0-9][0-9_]*")] Int,
    #[token("\"")] String,
    #[token("(*")] BlockComment,
    #[token("//")] LineComment,
    TypeVariable,

    Await, Case, Datatype, Do, Else, End, False, Fix, For, Func, If, In, Inl, Inr, Let, Match, Of,
    Protect, Raise, Rec, Ref, Return, Skip, Then, To, True, Try, Type, Val, While, With,
    #[token("\\")] Fn,
    // These are not reserved: the lexer gives a name, which becomes a keyword by its place.
    As, Exception, When,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("⟨")] #[token("\u{2329}")] #[token("\u{3008}")] OpenAngle,
    #[token("⟩")] #[token("\u{232A}")] #[token("\u{3009}")] CloseAngle,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(".")] Dot,
    #[token("#")] #[token("♯")] Hash,
    #[token("!")] Bang,
    #[token("~")] #[token("∼")] #[token("˜")] Tilde,
    #[token("¬")] Not,
    #[token("=>")] #[token("⇒")] #[token("⟹")] #[token("=⇒")] FatArrow,
    #[token("->")] #[token("→")] #[token("-->")] #[token("⟶")] #[token("−>")] #[token("−→")] Arrow,
    #[token("↦")] #[token("⟼")] #[token("|->")] MapsTo,
    #[token(":=")] #[token("≔")] Assign,
    #[token("::")] #[token("∷")] Cons,
    #[token("^")] Caret,
    #[token("=")] Equal,
    #[token("==")] DoubleEqual,
    #[token("<>")] #[token("!=")] #[token("≠")] #[token("=\u{338}")] #[token("\u{338}=")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] #[token("≤")] #[token("⩽")] #[token("≦")] LessOrEqual,
    #[token(">")] Greater,
    #[token(">=")] #[token("≥")] #[token("⩾")] #[token("≧")] GreaterOrEqual,
    #[token("+")] Plus,
    #[token("-")] #[token("−")] Minus,
    #[token("*")] #[token("∗")] #[token("×")] #[token("·")] #[token("⋅")] Star,
    #[token("/")] #[token("÷")] Slash,
    #[token("%")] Percent,
    #[token("&&")] #[token("∧")] And,
    #[token("∨")] Or,
    #[token("|")] #[token("∣")] Bar,
    #[token("||")] #[token("∥")] #[token("‖")] Parallel,
    #[token("(+)")] #[token("⊕")] Choice,
    #[token("⊢")] Turnstile,
    /// The `:` before the type of a judgement.
    HasType,
    /// The empty store or context.
    #[token("∅")] EmptySet,

    /// A character that means nothing in L3.
    Stray,
    EndOfText,
}

impl Token {
    /// The reserved words. Where two share a token, the canonical one is first.
    #[rustfmt::skip]
    pub const RESERVED: [(&'static str, Token); 38] = [
        ("and", Self::And), ("await", Self::Await), ("case", Self::Case), ("datatype", Self::Datatype),
        ("div", Self::Slash), ("do", Self::Do), ("else", Self::Else), ("end", Self::End),
        ("false", Self::False), ("fix", Self::Fix), ("fn", Self::Fn), ("for", Self::For),
        ("fun", Self::Fn), ("func", Self::Func), ("if", Self::If), ("in", Self::In),
        ("inl", Self::Inl), ("inr", Self::Inr), ("let", Self::Let), ("match", Self::Match),
        ("mod", Self::Percent), ("of", Self::Of), ("or", Self::Or), ("protect", Self::Protect),
        ("raise", Self::Raise), ("rec", Self::Rec), ("ref", Self::Ref), ("new", Self::Ref),
        ("return", Self::Return), ("skip", Self::Skip), ("then", Self::Then), ("to", Self::To),
        ("true", Self::True), ("try", Self::Try), ("type", Self::Type), ("val", Self::Val),
        ("while", Self::While), ("with", Self::With),
    ];

    pub fn of_word(word: &str) -> Token {
        Self::RESERVED.iter().find(|(reserved, _)| *reserved == word).map_or(Self::Name, |&(_, token)| token)
    }

    /// The canonical spelling, for the tokens that have one.
    pub fn spelling(self) -> Option<&'static str> {
        Some(match self {
            Self::OpenParen => "(",
            Self::CloseParen => ")",
            Self::OpenBracket => "[",
            Self::CloseBracket => "]",
            Self::OpenBrace => "{",
            Self::CloseBrace => "}",
            Self::OpenAngle => "⟨",
            Self::CloseAngle => "⟩",
            Self::Comma => ",",
            Self::Semicolon => ";",
            Self::Colon | Self::HasType => ":",
            Self::Turnstile => "⊢",
            Self::Dot => ".",
            Self::Hash => "#",
            Self::Bang => "!",
            Self::Tilde => "~",
            Self::Not => "¬",
            Self::FatArrow => "=>",
            Self::Arrow => "->",
            Self::MapsTo => "↦",
            Self::Assign => ":=",
            Self::Cons => "::",
            Self::Caret => "^",
            Self::Equal | Self::DoubleEqual => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Plus => "+",
            Self::Minus => "-",
            Self::Star => "*",
            Self::Slash => "/",
            Self::Percent => "%",
            Self::Bar => "|",
            Self::Parallel => "||",
            Self::Choice => "(+)",
            _ => Self::RESERVED.iter().find(|&&(_, token)| token == self)?.0,
        })
    }

    /// The bracket that closes this one.
    pub fn closer(self) -> Option<Token> {
        match self {
            Self::OpenParen => Some(Self::CloseParen),
            Self::OpenBracket => Some(Self::CloseBracket),
            Self::OpenBrace => Some(Self::CloseBrace),
            Self::OpenAngle => Some(Self::CloseAngle),
            _ => None,
        }
    }

    pub fn starts_declaration(self) -> bool {
        matches!(self, Self::Func | Self::Type | Self::Datatype | Self::Exception)
    }

    pub fn is_part_of_type(self) -> bool {
        use Token::*;
        matches!(self, Name | TypeVariable | Ref | Star | Plus | Arrow | Comma | Colon)
            || matches!(self, OpenParen | CloseParen | OpenBrace | CloseBrace)
    }

    /// Whether it is the keyword of a form that extends to the right, such as `let` or `if`.
    pub fn starts_open_form(self) -> bool {
        use Token::*;
        matches!(self, Let | Fn | If | While | For | Case | Match | Try | Do | Await)
    }

    /// Whether it is the keyword of a form whose body runs over `;`.
    pub fn opens_long_body(self) -> bool {
        matches!(self, Self::Let | Self::Fn | Self::Case | Self::Match)
    }

    /// Whether it can start a function's argument. A `{` can too, if it opens a record.
    pub fn starts_argument(self) -> bool {
        use Token::*;
        matches!(self, Name | Int | String | True | False | Skip | Raise | OpenParen | OpenBracket)
            || matches!(self, Bang | Tilde | Hash | Ref | Inl | Inr | Fix)
    }

    /// Whether it can be the last token of an expression.
    pub fn ends_expression(self) -> bool {
        use Token::*;
        matches!(self, Name | Int | String | True | False | Skip | Raise | End) || self.is_closer()
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseBracket | Self::CloseBrace | Self::CloseAngle)
    }

    /// Whether it can start an expression or a declaration.
    pub fn starts_expression(self) -> bool {
        matches!(self, Self::Minus | Self::Not | Self::OpenBrace)
            || self.starts_argument()
            || self.starts_open_form()
            || self.starts_declaration()
    }
}

/// For each bracket, the index of the one that it pairs with.
pub(super) fn match_brackets(lexemes: &[Lexeme]) -> Vec<Option<u32>> {
    let mut partners = vec![None; lexemes.len()];
    let mut open = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        if let Some(closer) = lexeme.token.closer() {
            open.push((index, closer));
        } else if let Some((opener, _)) = open.pop_if(|(_, closer)| *closer == lexeme.token) {
            (partners[opener], partners[index]) = (Some(index as u32), Some(opener as u32));
        }
    }
    partners
}
