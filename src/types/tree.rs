//! The typed tree: the program with names resolved, spellings merged and a type on every node.
//!
//! Each kind of node stands for one typing rule, and subsumption is a node of its own, so the tree
//! is the typing derivation. Wherever a rule needs two types to be equal, their ids are.

use std::rc::Rc;

use index_vec::{IndexVec, define_index_type};
use num_bigint::BigInt;

use super::{ConstructorId, DatatypeId, Generics, LabelOrders, Name, TypeId, TypeVariableId, Types};
pub use crate::bitwise::Bitwise;
use crate::dialect::{Dialect, Ints, Literal};
use crate::source::Span;
pub use crate::syntax::{Arithmetic, Comparison, Side};

define_index_type! { pub struct NodeId = u32; }
define_index_type! { pub struct PatternId = u32; }
define_index_type! {
    /// One binding occurrence of a name.
    pub struct VariableId = u32;
}

#[derive(Clone, Debug)]
pub struct Program {
    pub dialect: Dialect,
    pub types: Types,
    pub label_orders: LabelOrders,
    pub nodes: IndexVec<NodeId, Node>,
    pub patterns: IndexVec<PatternId, Pattern>,
    pub variables: IndexVec<VariableId, Variable>,
    /// The declared cells in order, or `None` if the program has no store to print.
    pub store: Option<Vec<Cell>>,
    /// The context of an open term, `x : int ⊢ x + 1`, which can be typed but not run.
    pub assumptions: Vec<VariableId>,
    /// The type variables that no binding generalises. No value of one is ever made.
    pub free_type_variables: Vec<TypeVariableId>,
    pub body: NodeId,
}

impl Program {
    /// A program under `--int big` as it would be without, unless it has a literal that is too large for that.
    pub fn with_checked_ints(&self) -> Option<Self> {
        let is_large = |number: &BigInt| i64::try_from(number).is_err();
        let has_large_literal =
            self.nodes.iter().any(|node| matches!(&node.kind, Kind::Int(it) if is_large(it)))
                || self
                    .patterns
                    .iter()
                    .any(|pattern| matches!(&pattern.kind, PatternKind::Int(it) if is_large(it)));
        let dialect = Dialect { ints: Ints::Checked, ..self.dialect };
        (self.dialect.ints == Ints::Big && !has_large_literal).then(|| Self { dialect, ..self.clone() })
    }

    /// Whether the rules leave no choice, so that every run on the same input is the same.
    pub fn is_deterministic(&self) -> bool {
        !self.dialect.variants.any_order
            && !self.nodes.iter().any(|node| matches!(node.kind, Kind::Parallel(..) | Kind::Choice(..)))
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub ty: TypeId,
    /// What its `let` or `let rec` generalises. All the variables of one binding have the same, so `ty` may not
    /// mention them all.
    pub generics: Generics,
    pub span: Span,
}

/// A store cell: a variable of type `int ref` or `bool ref`, bound around the program.
#[derive(Clone, Debug)]
pub struct Cell {
    pub variable: VariableId,
    pub initial: Literal,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub ty: TypeId,
    /// A run-time error in this node is reported at the start of the span.
    pub span: Span,
    /// The program has no expression here: this is the value of a final declaration, or of an empty text.
    pub is_implicit: bool,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Int(BigInt),
    Bool(bool),
    String(Rc<str>),
    Skip,
    Raise,
    /// The node's type is an instance of the variable's. Inside its own `let rec`, it is that very type.
    Variable(VariableId),
    /// A store cell's bare name under `implicit-deref`, which reads the cell.
    CellContents(VariableId),
    /// The node's type is the function's type at this use.
    Predefined(Predefined),
    /// A function of the library, with its definition as checked for this use. That is a closed
    /// [`Kind::Function`], all of whose nodes have this one's span.
    Library(Name, NodeId),
    /// A constructor by itself: a value if it takes no argument, and otherwise a function.
    Constructor(Tag),

    Negate(NodeId),
    /// `¬e`. The name `not` is [`Predefined::Not`].
    Not(NodeId),
    Arithmetic(Arithmetic, NodeId, NodeId),
    /// Both operands have the same type: `int`, `string`, or for `=` and `<>` any that has equality.
    Compare(Comparison, NodeId, NodeId),
    And(NodeId, NodeId),
    Or(NodeId, NodeId),
    Concatenate(NodeId, NodeId),

    Tuple(Vec<NodeId>),
    /// In the order written.
    Record(Vec<(Name, NodeId)>),
    /// `#1 e` has position 0.
    Component(u32, NodeId),
    Field(Name, NodeId),
    Inject(Side, NodeId),
    List(Vec<NodeId>),
    Cons(NodeId, NodeId),

    Ref(NodeId),
    Deref(NodeId),
    /// Under `assign-value` this and [`Kind::SetElement`] have the type of `value`.
    Assign {
        target: NodeId,
        value: NodeId,
    },
    Element {
        array: NodeId,
        index: NodeId,
    },
    SetElement {
        array: NodeId,
        index: NodeId,
        value: NodeId,
    },

    /// One parameter: `fn x y => e` is two nodes.
    Function {
        parameter: PatternId,
        body: NodeId,
    },
    Apply {
        function: NodeId,
        argument: NodeId,
    },
    Fix(NodeId),
    /// `let`, and `func` without parameters. The pattern cannot fail.
    /// If its variables have generics, evaluating `value` has no effect.
    Let {
        pattern: PatternId,
        value: NodeId,
        body: NodeId,
    },
    /// `let rec`, `let fun` and a run of `func` functions. Each value is a [`Kind::Function`],
    /// perhaps inside ascriptions and upcasts, and has its variable's type.
    LetRec {
        functions: Vec<(VariableId, NodeId)>,
        body: NodeId,
    },
    /// A run of `datatype` declarations. Abbreviations are expanded and leave no node.
    Datatypes {
        declared: Vec<DatatypeId>,
        body: NodeId,
    },
    Exception {
        declared: ConstructorId,
        body: NodeId,
    },

    Sequence(NodeId, NodeId),
    DoReturn(NodeId, NodeId),
    If {
        condition: NodeId,
        then: NodeId,
        otherwise: Option<NodeId>,
    },
    While {
        condition: NodeId,
        body: NodeId,
    },
    For {
        counter: VariableId,
        from: NodeId,
        to: NodeId,
        body: NodeId,
    },
    Case {
        subject: NodeId,
        arms: Vec<Arm>,
    },
    Try {
        body: NodeId,
        handler: NodeId,
    },
    /// `try e with p => e | …`. An exception that no arm takes goes on, and keeps its place.
    Handle {
        body: NodeId,
        arms: Vec<Arm>,
    },
    /// `raise e`, where `e` is an `exn`.
    RaiseValue(NodeId),

    Parallel(NodeId, NodeId),
    Choice(NodeId, NodeId),
    Await {
        guard: NodeId,
        body: NodeId,
    },
    Lock(Name),
    Unlock(Name),

    /// `e : T`, with `T`'s labels in the order written. The operand has this node's type.
    /// A function's result type leaves no node.
    Ascribe(NodeId, TypeId),
    /// Subsumption, which is not written: the operand's type is a proper subtype of this node's.
    Upcast(NodeId),

    /// Only in a rejected program: a name that is not in scope.
    Unbound(Name),
    /// Only in a rejected program: the operand stands where this node's type was needed, and does not fit.
    Mismatch(NodeId),
    /// Only in a rejected program: text that did not parse.
    Missing,
}

#[derive(Clone, Copy, Debug)]
pub struct Arm {
    pub pattern: PatternId,
    pub guard: Option<NodeId>,
    pub body: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Predefined {
    Print,
    Show,
    Read,
    Not,
    Fst,
    Snd,
    Hd,
    Tl,
    IsEmpty,
    Array,
    Length,
    /// `unit -> 'a array`. Only the library can name it.
    EmptyArray,
    Bitwise(Bitwise),
    Size,
    Explode,
    Implode,
    Ord,
    Chr,
    ReadLine,
}

/// A constructor that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    Nil,
    Nothing,
    Just,
    Declared(ConstructorId),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    /// The type of the values that it is matched against.
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    Bind(VariableId),
    Int(BigInt),
    Bool(bool),
    String(Rc<str>),
    Skip,
    Tuple(Vec<PatternId>),
    /// Some of the fields of its type, in the order written.
    Record(Vec<(Name, PatternId)>),
    /// The leftmost side that matches is taken. Each side binds the very same variables.
    Or(Vec<PatternId>),
    As(PatternId, VariableId),
    Inject(Side, PatternId),
    Constructor(Tag, Option<PatternId>),
    List(Vec<PatternId>),
    Cons(PatternId, PatternId),
    /// `p : T`, also on a parameter or a `let`. The inner pattern has type `T`, which is this
    /// pattern's type or a supertype of it. Here `T`'s labels are in the order written.
    Annotated(PatternId, TypeId),
}
