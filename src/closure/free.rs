//! The free variables of each group of functions.
//!
//! ```text
//! fn f(x) = (fn g(y) = x + y + n; tail g(1))     ⟹     f: {n}, g: {x, n}
//! ```
//!
//! Every variable is bound once, so it is free exactly in the groups that lie deeper than its binding.
//! A group's own names are not free in it.

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::core::{Block, Function, Statement, Variable};
use crate::stack::with_room;

pub type VariableSet = IndexSet<Variable, FxBuildHasher>;

define_index_type! { pub struct GroupId = u32; }

/// The functions of one [`Statement::Functions`], which share an environment.
pub struct Group {
    pub names: Vec<Variable>,
    pub parent: Option<GroupId>,
    pub free: Vec<Variable>,
}

/// Every group, each after those that are in scope where it stands.
pub fn free_variables(body: &Block) -> IndexVec<GroupId, Group> {
    let mut finder = Finder { groups: IndexVec::new(), open: Vec::new(), depths: FxHashMap::default() };
    finder.block(body);
    finder.groups
}

struct Finder {
    groups: IndexVec<GroupId, Group>,
    /// The groups around the code being read, and the free variables found in each so far.
    open: Vec<(GroupId, VariableSet)>,
    /// How many groups are around each variable's binding.
    depths: FxHashMap<Variable, usize>,
}

impl Finder {
    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            statement.uses().for_each(|used| self.mention(used.0));
            self.bind(statement.bound());
            match statement {
                Statement::Functions { functions, .. } => with_room(|| self.group(functions)),
                _ => statement.body().into_iter().for_each(|body| with_room(|| self.block(body))),
            }
        }
        block.end.uses().for_each(|used| self.mention(used.0));
        block.end.arms().for_each(|arm| with_room(|| self.block(arm)));
    }

    fn group(&mut self, functions: &[Function]) {
        let names: Vec<_> = functions.iter().map(|function| function.name).collect();
        let parent = self.open.last().map(|open| open.0);
        let id = self.groups.push(Group { names: names.clone(), parent, free: Vec::new() });
        self.open.push((id, VariableSet::default()));
        self.bind(&names);
        for function in functions {
            self.bind(&function.parameters);
            self.block(&function.body);
        }
        let (_, free) = self.open.pop().expect("the group is open");
        self.bind(&names);
        free.iter().for_each(|&variable| self.mention(variable));
        self.groups[id].free = free.into_iter().collect();
    }

    fn bind(&mut self, variables: &[Variable]) {
        self.depths.extend(variables.iter().map(|&variable| (variable, self.open.len())));
    }

    fn mention(&mut self, variable: Variable) {
        if self.depths[&variable] < self.open.len()
            && let Some((_, free)) = self.open.last_mut()
        {
            free.insert(variable);
        }
    }
}
