//! How the variables that a group of functions captures reach it.
//!
//! ```text
//! captures a, b                ⟹     f(x, a, b)
//! captures a, b, c, d, e, g    ⟹     record = construct(a, b, c, d, e, g); f(x, record)
//! ```
//!
//! Groups must come in the order of [`super::free`], since one that mentions a function captures whatever that
//! function is passed. Records are flat, and so keep alive only what their group uses, unless one would copy
//! a great deal from the record around it.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::free::{Group, GroupId, VariableSet};
use super::globals::Globals;
use crate::core::{Program, Rep, Tables, Variable};

/// More captured variables than this go in an environment record.
const MOST_PASSED: usize = 5;
/// Rather than copy more than this from the record around it, a record points at that one.
/// Otherwise `n` nested closures would take `n²` fields.
const MOST_COPIED: usize = 16;

pub struct Environment {
    /// The variables that every call passes, and that every closure holds.
    pub passed: Vec<Variable>,
    /// The fields of its record, in memory order. If it has any, the record is the one variable passed.
    pub fields: Vec<Variable>,
}

pub struct Environments {
    pub by_group: IndexVec<GroupId, Environment>,
    pub group_of: FxHashMap<Variable, GroupId>,
}

impl Environments {
    pub fn new(program: &mut Program, groups: IndexVec<GroupId, Group>, globals: &Globals) -> Self {
        let mut environments = Self { by_group: IndexVec::new(), group_of: FxHashMap::default() };
        // What each group around the current one captures, innermost last.
        let mut around: Vec<(GroupId, VariableSet)> = Vec::new();
        for (id, group) in groups.into_iter_enumerated() {
            while around.pop_if(|outer| Some(outer.0) != group.parent).is_some() {}
            let mut captured = VariableSet::default();
            for variable in group.free {
                match environments.of(variable) {
                    // To call a function or to make its closure, one needs what it is passed.
                    Some(environment) => captured.extend(&environment.passed),
                    None if globals.contains(variable) || program.tables.rep(variable) == Rep::Unit => {}
                    None => _ = captured.insert(variable),
                }
            }
            if let Some(parent) = group.parent.filter(|_| group.inherits_all) {
                captured.extend(&environments.by_group[parent].passed);
            }
            let environment = environments.arrange(&captured, around.last(), &mut program.tables);
            environments.by_group.push(environment);
            environments.group_of.extend(group.names.into_iter().map(|name| (name, id)));
            around.push((id, captured));
        }
        environments
    }

    /// The environment of a function, or `None` for any other variable.
    pub fn of(&self, function: Variable) -> Option<&Environment> {
        self.group_of.get(&function).map(|&group| &self.by_group[group])
    }

    fn arrange(
        &self,
        captured: &VariableSet,
        outer: Option<&(GroupId, VariableSet)>,
        tables: &mut Tables,
    ) -> Environment {
        if captured.len() <= MOST_PASSED {
            return Environment { passed: captured.iter().copied().collect(), fields: Vec::new() };
        }
        let linked = outer.filter(|outer| captured.intersection(&outer.1).nth(MOST_COPIED).is_some());
        let mut fields: VariableSet = match linked {
            Some((group, inherited)) => {
                captured.difference(inherited).chain(&self.by_group[*group].passed).copied().collect()
            }
            None => captured.clone(),
        };
        fields.sort_by_key(|&field| !tables.rep(field).is_traced());
        Environment { passed: vec![tables.variable(Rep::Pointer)], fields: fields.into_iter().collect() }
    }
}
