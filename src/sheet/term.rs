//! Terms of any sheet: trees whose nodes are forms of its grammar. Patterns and judgements are terms too.

use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr, Deref};
use std::rc::Rc;

use index_vec::define_index_type;
use num_bigint::BigInt;
use rustc_hash::FxHasher;

use crate::stack::with_room;

define_index_type! { pub struct SortId = u8; }
define_index_type! { pub struct FormId = u32; }

/// A set of sorts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sorts(u64);

impl Sorts {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    pub fn only(sort: SortId) -> Self {
        Self(1 << sort.index())
    }

    pub fn has(self, sort: SortId) -> bool {
        self.meets(Self::only(sort))
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn iter(self) -> impl Iterator<Item = SortId> {
        let rests = std::iter::successors(Some(self.0), |bits| Some(bits & bits.wrapping_sub(1)));
        rests.take_while(|bits| *bits != 0).map(|bits| SortId::new(bits.trailing_zeros() as usize))
    }
}

impl BitOr for Sorts {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Sorts {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl FromIterator<SortId> for Sorts {
    fn from_iter<I: IntoIterator<Item = SortId>>(sorts: I) -> Self {
        sorts.into_iter().fold(Self::NONE, |set, sort| set | Self::only(sort))
    }
}

/// A metavariable of a rule, or something that a search has yet to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub number: u32,
    pub sort: SortId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Integer(BigInt),
    Name(Rc<str>),
    Form(FormId),
    /// Its parts are keys and values in turn, in the order in which the keys were added.
    Map(SortId),
    Variable(Variable),
}

/// `==` is exact. [`Grammar::equivalent`](super::grammar::Grammar::equivalent) is equality as a sheet means it.
#[derive(Clone, Debug)]
pub struct Term(Rc<Node>);

#[derive(Debug)]
pub struct Node {
    pub kind: Kind,
    pub parts: Vec<Term>,
    /// The sorts that it belongs to or, if it has variables, may come to belong to.
    pub sorts: Sorts,
    /// Whether it has no variables.
    pub is_ground: bool,
    /// Its nodes, with a shared part counted at each use.
    pub size: u32,
    /// The items of its longest sequence.
    pub width: u32,
    hash: u64,
}

impl Term {
    /// `items` is the length of the node's own sequence, if it has one.
    pub fn new(kind: Kind, parts: Vec<Term>, sorts: Sorts, items: usize) -> Self {
        let mut hasher = FxHasher::default();
        kind.hash(&mut hasher);
        let (mut is_ground, mut size, mut width) = (!matches!(kind, Kind::Variable(_)), 1_u32, items as u32);
        for part in &parts {
            hasher.write_u64(part.0.hash);
            is_ground &= part.is_ground;
            size = size.saturating_add(part.size);
            width = width.max(part.width);
        }
        Self(Rc::new(Node { kind, parts, sorts, is_ground, size, width, hash: hasher.finish() }))
    }

    pub fn form(&self) -> Option<FormId> {
        if let Kind::Form(form) = self.kind { Some(form) } else { None }
    }

    pub fn variable(&self) -> Option<Variable> {
        if let Kind::Variable(variable) = self.kind { Some(variable) } else { None }
    }

    pub fn name(&self) -> Option<&Rc<str>> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn is_map(&self) -> bool {
        matches!(self.kind, Kind::Map(_))
    }

    /// The keys and values of a map.
    pub fn entries(&self) -> impl Iterator<Item = (&Term, &Term)> {
        self.parts.chunks_exact(2).map(|entry| (&entry[0], &entry[1]))
    }

    pub fn is(&self, other: &Term) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Visits each node before its parts, and those only if `visit` says so.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term) -> bool) {
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            if visit(term) {
                pending.extend(term.parts.iter().rev());
            }
        }
    }

    /// Its variables from left to right, at each occurrence.
    pub fn variables(&self) -> Vec<Variable> {
        let mut variables = Vec::new();
        self.walk(&mut |term| {
            variables.extend(term.variable());
            !term.is_ground
        });
        variables
    }

    /// Every name in it, bound or free.
    pub fn names(&self) -> Vec<&Term> {
        let (mut names, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        self.walk(&mut |term| {
            names.extend(term.name().map(|_| term));
            !term.parts.is_empty() && seen.insert(Rc::as_ptr(&term.0))
        });
        names
    }
}

impl Deref for Term {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.is(other)
            || (self.0.hash == other.0.hash
                && self.kind == other.kind
                && self.sorts == other.sorts
                && with_room(|| self.parts == other.parts))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0.hash);
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        const SHALLOW: u32 = 64;
        if self.size > SHALLOW {
            with_room(|| self.parts.clear());
        }
    }
}
