//! Semantic tokens: each token's role, for colouring.

use gen_lsp_types as lsp;
use rustc_hash::FxHashSet;

use super::document::Document;
use crate::source::Span;
use crate::syntax::Token;
use crate::syntax::tree::Container;
use crate::types::Type;
use crate::types::symbols::Symbol;

/// In the order of `capabilities::TOKEN_TYPES`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Keyword,
    Operator,
    Number,
    String,
    Comment,
    Variable,
    Function,
    Constructor,
    Type,
    Label,
}

impl Document {
    pub(super) fn role(&self, symbol: Symbol) -> Role {
        let program = &self.analysis.program;
        match symbol {
            Symbol::Variable(it)
                if !matches!(program.types[program.variables[it].ty], Type::Function(..)) =>
            {
                Role::Variable
            }
            Symbol::Constructor(_) => Role::Constructor,
            Symbol::Type(..) => Role::Type,
            _ => Role::Function,
        }
    }

    pub(super) fn semantic_tokens(&self) -> lsp::SemanticTokens {
        let mut pieces = self.roles_of_tokens();
        for &comment in &self.syntax.comments {
            // A token may not run over a line end.
            let lines = self.source.position(comment.start).line..=self.source.position(comment.end).line;
            let part =
                |line: Span| Span { start: line.start.max(comment.start), end: line.end.min(comment.end) };
            pieces.extend(lines.map(|line| (part(self.source.line(line)), Role::Comment, false)));
        }
        pieces.retain(|(span, ..)| span.start < span.end);
        pieces.sort_by_key(|&(span, ..)| span);
        let mut last = lsp::Position::default();
        let relative = |(span, role, defines): (Span, Role, bool)| {
            let token_type = self.client.token_type(role as usize)?;
            let lsp::Range { start, end } = self.range(span);
            let last = std::mem::replace(&mut last, start);
            Some(lsp::SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type,
                token_modifiers_bitset: u32::from(defines && self.client.declaration_modifier),
            })
        };
        lsp::SemanticTokens { result_id: None, data: pieces.into_iter().filter_map(relative).collect() }
    }

    /// Each token's role, and whether it defines a name.
    fn roles_of_tokens(&self) -> Vec<(Span, Role, bool)> {
        use Token::*;
        let labels: FxHashSet<_> = self.label_spans().collect();
        let previous =
            std::iter::once(EndOfText).chain(self.syntax.lexemes.iter().map(|lexeme| lexeme.token));
        let classified = self.syntax.lexemes.iter().zip(previous).filter_map(|(lexeme, previous)| {
            let (name, text) = (
                self.name_at(lexeme.span.start).filter(|it| it.span == lexeme.span),
                &self.source[lexeme.span],
            );
            let role = match lexeme.token {
                Name if let Some(name) = name => self.role(name.symbol),
                Name if previous == Hash || labels.contains(&lexeme.span) => Role::Label,
                Name if Container::of_word(text).is_some() => Role::Type,
                Name => Role::Variable,
                TypeVariable => Role::Type,
                Int => Role::Number,
                String => Role::String,
                OpenParen | CloseParen | OpenBracket | CloseBracket | OpenBrace | CloseBrace => return None,
                OpenAngle | CloseAngle | Comma | Semicolon | Colon | HasType | Dot => return None,
                _ if text.starts_with(char::is_alphabetic) => Role::Keyword,
                _ => Role::Operator,
            };
            Some((lexeme.span, role, name.is_some_and(|it| it.defines)))
        });
        classified.collect()
    }
}
