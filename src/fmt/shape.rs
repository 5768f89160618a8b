//! What formatting must not change.

use std::mem::{Discriminant, discriminant};

use crate::source::{Source, Span};
use crate::syntax::Token;
use crate::syntax::tree::{Annotation, Arm, Expr, ExprId, Operator, Pat, Prefix, Syntax};

#[derive(PartialEq)]
pub(super) enum Item<'s> {
    /// A form, and the number of its parts where that varies.
    Expression(Discriminant<Expr>, usize),
    Operator(Operator),
    Prefix(Discriminant<Prefix>),
    Pattern(Discriminant<Pat>, usize),
    Annotation(Discriminant<Annotation>),
    Text(&'s str),
}

/// The tree, parts before wholes, and then the names, literals and comments.
pub(super) fn shape<'s>(source: &'s Source, syntax: &'s Syntax) -> impl Iterator<Item = Item<'s>> {
    let expressions = syntax.expressions.iter().filter_map(|it| expression(&it.kind, &source[it.span]));
    let patterns =
        syntax.patterns.iter().map(|it| Item::Pattern(discriminant(&it.kind), it.kind.children().len()));
    let annotations = syntax.annotations.iter().map(|it| Item::Annotation(discriminant(&it.kind)));
    let words = syntax.lexemes.iter().filter(|it| {
        use Token::*;
        matches!(it.token, Name | Int | String | TypeVariable | As | When | Exception | HasType)
    });
    let spans = words.map(|it| it.span).chain(syntax.comments.iter().copied());
    let texts = spans.map(|span: Span| source[span].trim_end()).filter(|&text| text != "not").map(Item::Text);
    expressions.chain(patterns).chain(annotations).chain(texts)
}

/// `¬e` becomes `not (e)`, so both count as an application, and the name and parentheses do not count.
fn expression<'s>(kind: &Expr, text: &str) -> Option<Item<'s>> {
    let parts = match kind {
        Expr::Group(_) => return None,
        Expr::Name if text == "not" => return None,
        Expr::Prefix(Prefix::Not, _) => {
            return expression(&Expr::Apply(ExprId::new(0), ExprId::new(0)), text);
        }
        Expr::Prefix(prefix, _) => return Some(Item::Prefix(discriminant(prefix))),
        Expr::Binary(binary) => return Some(Item::Operator(binary.operator)),
        Expr::Tuple(parts) | Expr::List(parts) | Expr::Sequence(parts) => parts.len(),
        Expr::Record(fields) => fields.len(),
        Expr::Declarations(declarations, body) => 2 * declarations.len() + usize::from(body.is_some()),
        Expr::If { otherwise, .. } => usize::from(otherwise.is_some()),
        Expr::Case(_, arms) | Expr::Handle(_, arms) => arms.iter().flat_map(Arm::expressions).count(),
        Expr::Function(parameters, _) => parameters.len(),
        Expr::Let(binding, _) => binding.parameters.len(),
        Expr::Int | Expr::Bool(_) | Expr::String | Expr::Skip | Expr::Raise | Expr::Name | Expr::Missing => 0,
        Expr::Block(_) | Expr::Apply(..) | Expr::Element(..) | Expr::Ascribe(..) => 0,
        Expr::While { .. } | Expr::For { .. } | Expr::Try(..) | Expr::DoReturn(..) | Expr::Await(..) => 0,
    };
    Some(Item::Expression(discriminant(kind), parts))
}
