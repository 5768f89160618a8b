//! The free variables of each group of functions.
//!
//! ```text
//! fn f(x) = (fn g(y) = x + y + n; tail g(1))     ⟹     f: {n}, g: {x, n}
//! ```
//!
//! Every variable is bound once, so it is free exactly in the groups that lie deeper than its binding.
//! A group's own names are not free in it. The sets of `n` nested groups can have `n²` members in all, so a group
//! that would inherit very many from the one around it lists none of those, and shares that one's environment.

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::core::{Block, Function, Statement, Variable};
use crate::stack::with_room;

pub type VariableSet = IndexSet<Variable, FxBuildHasher>;

/// A group that inherits more free variables than this does not list them.
const MOST_INHERITED: usize = 128;

define_index_type! { pub struct GroupId = u32; }

/// The functions of one [`Statement::Functions`], which share an environment.
pub struct Group {
    pub names: Vec<Variable>,
    pub parent: Option<GroupId>,
    pub free: Vec<Variable>,
    /// It may use all that is free in its parent, and `free` has only what the parent itself binds.
    pub inherits_all: bool,
}

/// Every group, each after those that are in scope where it stands.
pub fn free_variables(body: &Block) -> IndexVec<GroupId, Group> {
    let mut finder = Finder { groups: IndexVec::new(), open: Vec::new(), depths: FxHashMap::default() };
    finder.block(body);
    finder.groups
}

struct Finder {
    groups: IndexVec<GroupId, Group>,
    /// The groups around the code being read.
    open: Vec<Open>,
    /// How many groups are around each variable's binding.
    depths: FxHashMap<Variable, usize>,
}

struct Open {
    id: GroupId,
    /// As found so far.
    free: VariableSet,
    /// The least depth of any free variable that a group inside it has left unlisted.
    unlisted_depth: usize,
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
        let parent = self.open.last().map(|open| open.id);
        let id =
            self.groups.push(Group { names: names.clone(), parent, free: Vec::new(), inherits_all: false });
        self.open.push(Open { id, free: VariableSet::default(), unlisted_depth: usize::MAX });
        self.bind(&names);
        for function in functions {
            self.bind(&function.parameters);
            self.block(&function.body);
        }
        self.close();
        self.bind(&names);
    }

    /// Ends the innermost group, and passes what it inherits on to those around it.
    fn close(&mut self) {
        let Open { id, mut free, mut unlisted_depth } = self.open.pop().expect("the group is open");
        let depth = self.open.len();
        let inherited: Vec<_> =
            free.iter().copied().filter(|variable| self.depths[variable] < depth).collect();
        let inherits_all = unlisted_depth < depth || inherited.len() > MOST_INHERITED;
        if inherits_all {
            free.retain(|variable| self.depths[variable] == depth);
            for variable in inherited {
                // Only the outermost group in which it is free lists it.
                self.open[self.depths[&variable]].free.insert(variable);
                unlisted_depth = unlisted_depth.min(self.depths[&variable]);
            }
            let parent = &mut self.open[depth - 1];
            parent.unlisted_depth = parent.unlisted_depth.min(unlisted_depth);
        } else {
            inherited.into_iter().for_each(|variable| self.mention(variable));
        }
        (self.groups[id].free, self.groups[id].inherits_all) = (free.into_iter().collect(), inherits_all);
    }

    fn bind(&mut self, variables: &[Variable]) {
        self.depths.extend(variables.iter().map(|&variable| (variable, self.open.len())));
    }

    fn mention(&mut self, variable: Variable) {
        if self.depths[&variable] < self.open.len()
            && let Some(innermost) = self.open.last_mut()
        {
            innermost.free.insert(variable);
        }
    }
}
