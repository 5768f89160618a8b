//! The syntax tree: a program as it was written. Names and numbers are spans of its text.

use index_vec::{IndexVec, define_index_type, index_vec};

use super::{Arithmetic, Comparison, Lexeme, Side};
use crate::source::Span;

define_index_type! { pub struct ExprId = u32; }
define_index_type! { pub struct PatId = u32; }
define_index_type! { pub struct AnnotationId = u32; }

#[derive(Debug, Default)]
pub struct Syntax {
    /// Every token, for the spellings and punctuation that the tree leaves out.
    pub lexemes: Vec<Lexeme>,
    pub comments: Vec<Span>,
    pub expressions: IndexVec<ExprId, Spanned<Expr>>,
    pub patterns: IndexVec<PatId, Spanned<Pat>>,
    pub annotations: IndexVec<AnnotationId, Spanned<Annotation>>,
    pub store: Option<Store>,
    pub judgement: Option<Judgement>,
    pub body: Option<ExprId>,
    /// The type variables that are written outside all bindings and declarations of types.
    pub type_variables: Vec<Span>,
}

/// What is around the term in `x : A, y : B ⊢ term : T`.
#[derive(Debug)]
pub struct Judgement {
    pub context: Vec<(Span, AnnotationId)>,
    pub ty: Option<AnnotationId>,
}

#[derive(Debug)]
pub struct Spanned<T> {
    pub kind: T,
    pub span: Span,
}

#[derive(Debug)]
pub struct Store {
    pub form: StoreForm,
    /// Each cell's name and first value.
    pub cells: Vec<(Span, Constant)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoreForm {
    /// `store {l = 1}`
    Header,
    /// `l -> 1`
    Bare,
    /// `⟨e, {l ↦ 1}⟩`
    Configuration,
}

/// A literal in a store or a pattern.
#[derive(Clone, Copy, Debug)]
pub enum Constant {
    Int { negative: bool, digits: Span },
    Bool(bool),
}

#[derive(Debug)]
pub enum Expr {
    Int,
    Bool(bool),
    String,
    Skip,
    Raise,
    Name,
    /// `(e)`
    Group(ExprId),
    /// `{ e }`
    Block(ExprId),
    Tuple(Vec<ExprId>),
    List(Vec<ExprId>),
    Record(Vec<(Span, ExprId)>),
    Prefix(Prefix, ExprId),
    Binary(Binary),
    Apply(ExprId, ExprId),
    /// `a.(i)`
    Element(ExprId, ExprId),
    Ascribe(ExprId, AnnotationId),
    /// Statements with `;` between them, and perhaps after the last.
    Sequence(Vec<ExprId>),
    /// Declarations in a row, and the expression that they are visible in.
    Declarations(Vec<Spanned<Declaration>>, Option<ExprId>),
    Let(Box<Binding>, ExprId),
    Function(Vec<PatId>, ExprId),
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
    },
    While {
        condition: ExprId,
        body: ExprId,
    },
    For {
        counter: Span,
        from: ExprId,
        to: ExprId,
        body: ExprId,
    },
    Case(ExprId, Vec<Arm>),
    /// `try e with e`, which catches everything.
    Try(ExprId, ExprId),
    /// `try e with arms`
    Handle(ExprId, Vec<Arm>),
    DoReturn(ExprId, ExprId),
    Await(ExprId, ExprId),
    /// Text that did not parse.
    Missing,
}

/// `pattern when guard => body`
#[derive(Clone, Copy, Debug)]
pub struct Arm {
    pub pattern: PatId,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Negate,
    Not,
    Deref,
    Ref,
    Inject(Side),
    Fix,
    /// `#label` or `#1`, with the span of what follows the `#`.
    Select(Span),
}

#[derive(Clone, Copy, Debug)]
pub struct Binary {
    pub operator: Operator,
    pub symbol: Span,
    pub left: ExprId,
    pub right: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Parallel,
    Choice,
    Assign,
    Or,
    And,
    Compare(Comparison),
    Cons,
    Concatenate,
    Arithmetic(Arithmetic),
}

/// How tightly operators bind, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Parallel,
    Choice,
    Assign,
    Or,
    And,
    Compare,
    Cons,
    Sum,
    Product,
    Unary,
}

impl Operator {
    pub fn precedence(self) -> Precedence {
        match self {
            Self::Parallel => Precedence::Parallel,
            Self::Choice => Precedence::Choice,
            Self::Assign => Precedence::Assign,
            Self::Or => Precedence::Or,
            Self::And => Precedence::And,
            Self::Compare(_) => Precedence::Compare,
            Self::Cons | Self::Concatenate => Precedence::Cons,
            Self::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => Precedence::Sum,
            Self::Arithmetic(_) => Precedence::Product,
        }
    }
}

/// What follows `let` or `func`: `target parameters : annotation = value`.
#[derive(Debug)]
pub struct Binding {
    pub recursive: bool,
    pub target: PatId,
    pub parameters: Vec<PatId>,
    /// The type of `value`, which is the result's if there are parameters.
    pub annotation: Option<AnnotationId>,
    pub value: ExprId,
    /// The type variables that are written in it, outside any smaller binding or declaration of a type.
    pub type_variables: Vec<Span>,
}

#[derive(Debug)]
pub enum Declaration {
    /// `func`, or at the prompt a `let` without `in`.
    Value(Binding),
    Abbreviation(TypeHead, AnnotationId),
    Datatype(TypeHead, Vec<(Span, Option<AnnotationId>)>),
    Exception(Span, Option<AnnotationId>),
}

/// The `('a, 'b) name` of a type that is being declared.
#[derive(Debug)]
pub struct TypeHead {
    pub parameters: Vec<Span>,
    pub name: Span,
}

#[derive(Debug)]
pub enum Pat {
    Wildcard,
    /// A name by itself as a parameter or after `let`, which always binds.
    Binder,
    /// A constructor if one of this name is in scope, and otherwise a binder.
    Name,
    Constant(Constant),
    String,
    Skip,
    Group(PatId),
    Tuple(Vec<PatId>),
    List(Vec<PatId>),
    /// In `{a}`, the pattern is a binder with the label's span.
    Record(Vec<(Span, PatId)>),
    Cons(PatId, PatId),
    Inject(Side, PatId),
    Construct(Span, PatId),
    Annotated(PatId, AnnotationId),
    Or(Vec<PatId>),
    As(PatId, Span),
    Missing,
}

/// A type as it is written.
#[derive(Debug)]
pub enum Annotation {
    Name,
    /// `'a` or `''a`, with the quotes.
    Variable,
    /// `argument name`. In `(a, b) map` the argument is a tuple, and only the checker knows that it stands for two.
    Apply(Span, AnnotationId),
    Group(AnnotationId),
    /// `A * B`, or `(A, B)`.
    Tuple(Vec<AnnotationId>),
    Record(Vec<(Span, AnnotationId)>),
    Container(Container, AnnotationId),
    Sum(AnnotationId, AnnotationId),
    Function(AnnotationId, AnnotationId),
    Missing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Ref,
    List,
    Array,
    Maybe,
}

impl Container {
    pub const ALL: [Container; 4] = [Self::Ref, Self::List, Self::Array, Self::Maybe];

    pub fn word(self) -> &'static str {
        match self {
            Self::Ref => "ref",
            Self::List => "list",
            Self::Array => "array",
            Self::Maybe => "maybe",
        }
    }

    pub fn of_word(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|container| container.word() == word)
    }
}

/// For each expression, the one that it is a part of.
pub type Parents = IndexVec<ExprId, Option<ExprId>>;

impl Expr {
    /// The expressions directly inside this one, in order.
    pub fn children(&self) -> Vec<ExprId> {
        match self {
            Self::Int
            | Self::Bool(_)
            | Self::String
            | Self::Skip
            | Self::Raise
            | Self::Name
            | Self::Missing => Vec::new(),
            Self::Group(only)
            | Self::Block(only)
            | Self::Prefix(_, only)
            | Self::Ascribe(only, _)
            | Self::Function(_, only) => vec![*only],
            Self::Binary(Binary { left: first, right: second, .. })
            | Self::Apply(first, second)
            | Self::Element(first, second)
            | Self::While { condition: first, body: second }
            | Self::Try(first, second)
            | Self::DoReturn(first, second)
            | Self::Await(first, second) => vec![*first, *second],
            Self::Tuple(parts) | Self::List(parts) | Self::Sequence(parts) => parts.clone(),
            Self::Record(fields) => fields.iter().map(|&(_, value)| value).collect(),
            Self::Declarations(_, body) => self.bindings().map(|it| it.value).chain(*body).collect(),
            Self::Let(binding, body) => vec![binding.value, *body],
            Self::If { condition, then, otherwise } => {
                [*condition, *then].into_iter().chain(*otherwise).collect()
            }
            Self::For { from, to, body, .. } => vec![*from, *to, *body],
            Self::Case(subject, arms) | Self::Handle(subject, arms) => {
                std::iter::once(*subject).chain(arms.iter().flat_map(Arm::expressions)).collect()
            }
        }
    }

    /// What a `let` or a run of declarations binds.
    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        let (binding, declarations) = match self {
            Self::Let(binding, _) => (Some(&**binding), &[][..]),
            Self::Declarations(declarations, _) => (None, &declarations[..]),
            _ => (None, &[][..]),
        };
        binding.into_iter().chain(declarations.iter().filter_map(|it| it.kind.binding()))
    }
}

impl Arm {
    pub fn expressions(&self) -> impl Iterator<Item = ExprId> {
        self.guard.into_iter().chain([self.body])
    }
}

impl Declaration {
    pub fn binding(&self) -> Option<&Binding> {
        match self {
            Self::Value(binding) => Some(binding),
            Self::Abbreviation(..) | Self::Datatype(..) | Self::Exception(..) => None,
        }
    }
}

impl Pat {
    /// The patterns directly inside this one, in order.
    pub fn children(&self) -> Vec<PatId> {
        match self {
            Self::Wildcard | Self::Binder | Self::Name | Self::Missing => Vec::new(),
            Self::Constant(_) | Self::String | Self::Skip => Vec::new(),
            Self::Group(only)
            | Self::Inject(_, only)
            | Self::Construct(_, only)
            | Self::Annotated(only, _)
            | Self::As(only, _) => vec![*only],
            Self::Cons(head, tail) => vec![*head, *tail],
            Self::Tuple(parts) | Self::List(parts) | Self::Or(parts) => parts.clone(),
            Self::Record(fields) => fields.iter().map(|&(_, pattern)| pattern).collect(),
        }
    }
}

impl Syntax {
    pub fn parents(&self) -> Parents {
        let mut parents = index_vec![None; self.expressions.len()];
        for (id, expression) in self.expressions.iter_enumerated() {
            expression.kind.children().into_iter().for_each(|child| parents[child] = Some(id));
        }
        parents
    }

    /// What all the `let`s and `func`s bind.
    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.expressions.iter().flat_map(|expression| expression.kind.bindings())
    }

    /// The first lexeme that starts at `offset` or after it.
    pub fn lexeme_from(&self, offset: u32) -> usize {
        self.lexemes.partition_point(|lexeme| lexeme.span.start < offset).min(self.lexemes.len() - 1)
    }

    /// The expression inside any parentheses and braces.
    pub fn unbracketed(&self, mut id: ExprId) -> ExprId {
        loop {
            match &self.expressions[id].kind {
                Expr::Group(inner) | Expr::Block(inner) => id = *inner,
                Expr::Sequence(statements) if statements.len() == 1 => id = statements[0],
                _ => return id,
            }
        }
    }
}
