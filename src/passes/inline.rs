//! Inlining: which calls [`super::simplify`] replaces with the function's body, and the budgets that bound that.
//!
//! ```text
//! fn double(x) = return checked_add(x, x)
//! y = call double(a)                         ⟹     y = checked_add(a, a)
//! ```
//!
//! A function with one call is moved there, and a small one is copied. The counts of uses must be free of
//! dead code. It always ends: a function that mentions itself is not copied, and every other copy is tiny or
//! is paid for from a budget that is linear in the program. The two cases are those of Peyton Jones and
//! Marlow, "Secrets of the Glasgow Haskell Compiler inliner" (2002).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{Function, Primitive, Program, Statement, Tables, Usage, Uses, Variable};

/// A function of this size is copied to every call: the copy is hardly larger than the call.
const TINY: usize = 4;
/// One of this size is copied while the budget lasts.
const SMALL: usize = 30;
/// One of this size that calls nothing is copied to a call in a loop.
const LEAF_IN_LOOP: usize = 60;
/// One of this size is copied to a call that hands it a known function, to specialise it.
pub const SPECIALISED: usize = 150;
/// A function with one call is moved there, unless with all that moves into it, it is larger than this.
const MOVED: usize = 500;
/// All passes together may add this much. Copies of leaves, which gain most, may also add half the program's size.
const BUDGET: usize = 4000;
/// In a larger recursive group, copying the members into each other would only go round and round.
pub const LARGEST_GROUP: usize = 3;
/// How deep copies may be made inside copies.
const DEPTH: usize = 12;

pub struct Inliner {
    uses: Uses,
    /// Functions that will be moved to their one call, each with its size once that is done.
    moving: FxHashMap<Variable, (Function, usize)>,
    unfoldings: FxHashMap<Variable, Unfolding>,
    functions: FxHashSet<Variable>,
    leaf_budget: usize,
    pub spent: usize,
    depth: usize,
}

/// A simplified function that may be copied.
struct Unfolding {
    function: Function,
    size: usize,
    /// Whether it calls nothing, not even the runtime.
    is_leaf: bool,
    has_loop: bool,
}

/// What makes a call worth a larger copy.
#[derive(Clone, Copy)]
pub struct CallSite {
    pub passes_a_function: bool,
    pub is_in_loop: bool,
}

/// A function's body, ready to stand in for a call.
pub struct Inlined {
    pub function: Function,
    is_copy: bool,
}

impl Unfolding {
    fn new(function: Function, size: usize) -> Self {
        let (mut is_leaf, mut has_loop) = (true, false);
        let is_service =
            |statement: &Statement| matches!(statement.as_primitive(), Some((_, Primitive::Service(_), _)));
        function.body.walk(&mut |block| {
            is_leaf &= block.calls().next().is_none() && !block.statements.iter().any(is_service);
            has_loop |= block.statements.iter().any(Statement::is_loop);
        });
        Self { function, size, is_leaf, has_loop }
    }
}

impl Inliner {
    pub fn new(program: &Program) -> Self {
        Self {
            uses: Uses::of(&program.body),
            moving: FxHashMap::default(),
            unfoldings: FxHashMap::default(),
            functions: FxHashSet::default(),
            leaf_budget: BUDGET + program.body.size_within(usize::MAX).unwrap_or(0) / 2,
            spent: program.inlined,
            depth: 0,
        }
    }

    /// Takes a function that will be moved to its call, or gives it back.
    pub fn offer(&mut self, function: Function, recursive: bool) -> Option<Function> {
        self.functions.insert(function.name);
        if self.uses.count(function.name) != 1 || self.uses.calls(function.name) != 1 {
            return Some(function);
        }
        let Some(mut size) = function.body.size_within(MOVED) else { return Some(function) };
        function.body.walk(&mut |block| {
            let called = block.uses().filter(|used| used.1 == Usage::Called);
            size += called
                .filter_map(|(callee, _)| self.moving.get(&callee))
                .map(|moving| moving.1)
                .sum::<usize>();
        });
        // In a recursive group a callee can come later, so the sum above could miss a long chain.
        if size > MOVED || recursive && self.moving.len() > MOVED {
            return Some(function);
        }
        self.moving.insert(function.name, (function, size));
        None
    }

    /// Learns of a simplified function. In a recursive group, inlining stops at a member that mentions itself.
    pub fn consider(&mut self, function: &Function, recursive: bool, tables: &mut Tables) {
        if let Some(size) = function.body.size_within(SPECIALISED)
            && !(recursive && Uses::of(&function.body).count(function.name) > 0)
        {
            self.unfoldings.insert(function.name, Unfolding::new(function.duplicate(tables), size));
        }
    }

    pub fn is_function(&self, variable: Variable) -> bool {
        self.functions.contains(&variable)
    }

    /// The body to put in place of a call, if any. [`Self::leave`] must follow.
    pub fn enter(&mut self, callee: Variable, site: CallSite, tables: &mut Tables) -> Option<Inlined> {
        if let Some((function, _)) = self.moving.remove(&callee) {
            return Some(Inlined { function, is_copy: false });
        }
        let Unfolding { function, size, is_leaf, has_loop } =
            self.unfoldings.get(&callee).filter(|_| self.depth < DEPTH)?;
        let limit = match site {
            CallSite { passes_a_function: true, .. } => SPECIALISED,
            CallSite { is_in_loop: true, .. } if *is_leaf => LEAF_IN_LOOP,
            // A loop gains little from a copy, and is what LLVM takes longest over.
            CallSite { .. } if *has_loop => TINY,
            CallSite { .. } => SMALL,
        };
        let budget = if *is_leaf || site.passes_a_function { self.leaf_budget } else { BUDGET };
        let is_free = *size <= TINY && self.depth == 0;
        if !is_free && *size > limit.min(budget.saturating_sub(self.spent)) {
            return None;
        }
        self.spent += size.saturating_sub(TINY).max(self.depth);
        self.depth += 1;
        let function = function.duplicate(tables);
        self.uses.add(&function.body);
        Some(Inlined { function, is_copy: true })
    }

    pub fn leave(&mut self, inlined: &Inlined) {
        self.depth -= usize::from(inlined.is_copy);
    }
}
