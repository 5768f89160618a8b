//! The shape of a node: its terminals and holes. `fn x : T ⇒ e` is one form, however many sorts list it.

use std::ops::Range;
use std::rc::Rc;

use crate::comparison::Comparison;
use crate::sheet::term::{FormId, SortId};
use crate::sheet::token::{OPENERS, ways_to_write};

#[derive(Clone, Debug)]
pub struct Symbol {
    pub kind: SymbolKind,
    /// Whether a space is written before it.
    pub is_spaced: bool,
}

#[derive(Clone, Debug)]
pub enum SymbolKind {
    /// `spelling` is how the sheet wrote it.
    Terminal {
        ways: Vec<Rc<str>>,
        spelling: Rc<str>,
    },
    Hole,
}

impl Symbol {
    pub fn terminal(text: &str, spelling: &str, is_spaced: bool) -> Self {
        let ways = ways_to_write(text).map(Rc::from).collect();
        Self { kind: SymbolKind::Terminal { ways, spelling: spelling.into() }, is_spaced }
    }

    pub fn hole(is_spaced: bool) -> Self {
        Self { kind: SymbolKind::Hole, is_spaced }
    }

    /// A terminal's canonical spelling.
    pub fn text(&self) -> Option<&str> {
        self.ways().first().map(|text| &**text)
    }

    pub fn ways(&self) -> &[Rc<str>] {
        match &self.kind {
            SymbolKind::Terminal { ways, .. } => ways,
            SymbolKind::Hole => &[],
        }
    }

    pub fn is_hole(&self) -> bool {
        matches!(self.kind, SymbolKind::Hole)
    }

    pub fn accepts(&self, token: &str) -> bool {
        self.ways().iter().any(|way| **way == *token)
    }

    pub fn is_word(&self) -> bool {
        self.text().is_some_and(|text| text.starts_with(char::is_alphabetic))
    }

    fn is_like(&self, other: &Self) -> bool {
        other.text().map_or(self.is_hole(), |text| self.accepts(text))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub symbols: Vec<Symbol>,
    pub sequence: Option<Sequence>,
}

/// Symbols that repeat, as in `{lab1 = e1, …, labk = ek}`. The parts of all the items are parts of the one node.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub item: Range<usize>,
    pub separator: Symbol,
    pub fewest: usize,
    /// The holes before the items, and in each.
    holes_before: usize,
    holes: usize,
}

impl Shape {
    /// Folds `A, …, A` or `A, …` into a sequence. Also gives the positions in `symbols` that it keeps.
    pub fn new(symbols: &[Symbol]) -> Result<(Self, Vec<usize>), &'static str> {
        let Some(dots) = symbols.iter().position(|symbol| symbol.accepts("…")) else {
            return Ok((Self { symbols: symbols.to_vec(), sequence: None }, (0..symbols.len()).collect()));
        };
        const ADVICE: &str =
            "write a sequence between brackets, with a separator, as in `{lab1 = e1, …, labk = ek}`";
        let end = dots.checked_sub(1).filter(|end| !symbols[*end].is_hole()).ok_or(ADVICE)?;
        let (before, after) = (&symbols[..end], &symbols[dots + 1..]);
        let (length, resumed) = if after.first().is_some_and(|next| next.is_like(&symbols[end])) {
            let repeats =
                |length: &usize| before[end - length..].iter().zip(&after[1..]).all(|(a, b)| a.is_like(b));
            let length = (1..=end.min(after.len() - 1)).rev().find(repeats).ok_or(ADVICE)?;
            (length, dots + 2 + length)
        } else {
            let is_opener = |symbol: &Symbol| symbol.text().is_some_and(|text| OPENERS.contains(&text));
            (before.iter().rev().position(is_opener).ok_or(ADVICE)?, dots + 1)
        };
        let kept: Vec<_> = (0..end).chain(resumed..symbols.len()).collect();
        let (item, rest) = (end - length..end, &symbols[resumed..]);
        let holes = |range: Range<usize>| symbols[range].iter().filter(|symbol| symbol.is_hole()).count();
        let is_enclosed = item.start > 0 && rest.first().is_some_and(|next| !next.is_hole());
        if !is_enclosed || holes(item.clone()) == 0 || rest.iter().any(|symbol| symbol.accepts("…")) {
            return Err(ADVICE);
        }
        // `(e)` is already a term in brackets.
        let fewest = if kept.len() == 3 && symbols[0].accepts("(") { 2 } else { 0 };
        let (holes_before, holes) = (holes(0..item.start), holes(item.clone()));
        let sequence = Some(Sequence { item, separator: symbols[end].clone(), fewest, holes_before, holes });
        Ok((Self { symbols: kept.iter().map(|at| symbols[*at].clone()).collect(), sequence }, kept))
    }

    pub fn is_like(&self, other: &Self) -> bool {
        let item = |shape: &Self| shape.sequence.as_ref().map(|sequence| sequence.item.clone());
        self.symbols.len() == other.symbols.len()
            && self.symbols.iter().zip(&other.symbols).all(|(own, other)| own.is_like(other))
            && item(self) == item(other)
    }

    pub fn terminals(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.symbols.iter().filter_map(Symbol::text)
    }

    /// How many of the first `symbols` are holes.
    pub fn holes_before(&self, symbols: usize) -> usize {
        self.symbols[..symbols].iter().filter(|symbol| symbol.is_hole()).count()
    }

    /// How many items a node with so many parts has.
    pub fn items(&self, parts: usize) -> usize {
        let Some(sequence) = &self.sequence else { return 0 };
        (parts + sequence.holes - self.holes_before(self.symbols.len())) / sequence.holes
    }

    /// How many parts a node with so many items has.
    pub fn parts(&self, items: usize) -> usize {
        let each = self.sequence.as_ref().map_or(0, |sequence| sequence.holes);
        self.holes_before(self.symbols.len()) + items * each - each
    }

    /// The hole that a part fills, in a node with so many items.
    pub fn hole_of(&self, part: usize, items: usize) -> usize {
        match &self.sequence {
            Some(Sequence { holes_before: before, holes, .. }) if part >= before + items * holes => {
                part + holes - items * holes
            }
            Some(Sequence { holes_before: before, holes, .. }) if part >= *before => {
                before + (part - before) % holes
            }
            _ => part,
        }
    }

    /// The parts that label the items, as in a record, if there are such.
    pub fn labels(&self, items: usize) -> impl Iterator<Item = usize> {
        let is_labelled = |sequence: &&Sequence| match &self.symbols[sequence.item.clone()] {
            [label, sign, ..] => label.is_hole() && (sign.accepts("=") || sign.accepts(":")),
            _ => false,
        };
        let sequence = self.sequence.iter().filter(is_labelled);
        sequence.flat_map(move |it| (0..items).map(|item| it.holes_before + item * it.holes))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

/// How a form that starts or ends with a term competes for it with a neighbour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edge {
    #[default]
    Closed,
    /// The sheet does not say.
    Unlisted,
    /// The sheet does not say, but it is looser than whatever is above this level.
    AtMost(u16),
    Listed(u16, Associativity),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Constructor,
    Judgement,
    Tuple,
    /// `→*`, for this judgement.
    Closure(FormId),
    Function(Function),
    Predicate(Predicate),
    /// Only read, and at once replaced by what it stands for.
    Sugar,
}

/// What a rule can compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    Compare(Comparison),
    And,
    Or,
    Not,
    /// Keys and values.
    Map(SortId),
    /// A map, then keys and values.
    Update,
    Lookup,
    Domain,
    FreeNames,
    Union,
    /// The positions of the term, of what is put in, and of the name.
    Substitute([usize; 3]),
    Set,
}

/// What a side condition can say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predicate {
    Compare(Comparison),
    Member,
    NotMember,
    Subset,
    /// `e is v`, or `e is not v`.
    Is(bool),
    Fresh,
    Closed,
    /// `e has no await`
    Lacks,
    /// `any T`, which says that a rule means to leave `T` open.
    Any,
    Permutation,
    And,
    Or,
    Not,
}

#[derive(Clone, Debug)]
pub struct Form {
    pub shape: Shape,
    pub meaning: Meaning,
    pub left: Edge,
    pub right: Edge,
    /// The holes beside an infix operator inside it, as in `let rec f : T → T = …`, each with its side of that operator.
    pub operands: Vec<(usize, Associativity, Edge)>,
    /// Each part that is a binder, with a part in which it binds.
    pub scopes: Vec<(usize, usize)>,
    /// Of a judgement, whether each part is given.
    pub inputs: Vec<bool>,
    /// By their places in the grammar.
    pub productions: Vec<usize>,
}

impl Form {
    /// The edges that the part in a hole stands at, each with the side of the form, or of the operator, that it is on.
    pub fn edges_at(&self, hole: usize, holes: usize) -> impl Iterator<Item = (Associativity, Edge)> {
        let outer = [(0, Associativity::Left, self.left), (holes - 1, Associativity::Right, self.right)];
        let edges = outer.into_iter().chain(self.operands.iter().copied());
        edges
            .filter(move |(at, _, edge)| *at == hole && *edge != Edge::Closed)
            .map(|(_, side, edge)| (side, edge))
    }

    pub fn is_binder(&self, part: usize) -> bool {
        self.scopes.iter().any(|(binder, _)| *binder == part)
    }

    /// The binders whose scope a part is.
    pub fn binders_of(&self, part: usize) -> impl Iterator<Item = usize> {
        self.scopes.iter().filter(move |(_, scope)| *scope == part).map(|(binder, _)| *binder)
    }

    /// Of a judgement, the symbol between its inputs and its outputs, if all the inputs come first.
    pub fn arrow(&self) -> Option<usize> {
        let given = self.inputs.iter().position(|is_input| !is_input).filter(|given| *given > 0)?;
        let is_punctuation = |symbol: &Symbol| "⟨⟩<>()[]{},".contains(symbol.text().unwrap_or(","));
        let mut symbols = self.shape.symbols.iter().enumerate();
        let arrow =
            symbols.find(|(at, symbol)| self.shape.holes_before(*at) == given && !is_punctuation(symbol));
        arrow.map(|(at, _)| at).filter(|_| !self.inputs[given..].contains(&true))
    }
}
