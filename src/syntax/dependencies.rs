//! Which of a run of adjacent functions really are recursive with each other.
//!
//! A function has one type inside its own group, so the groups have to be as small as they can be:
//!
//! ```text
//! func even(n) = id(n = 0) or odd(id(n - 1))
//! func odd(n) = n <> 0 and even(n - 1)            the groups are [id], then [even, odd]
//! func id(x) = x
//! ```

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use rustc_hash::FxHashMap;

use super::tree::{Binding, Declaration, Expr, ExprId, Pat, PatId, Spanned, Syntax};
use crate::source::{Source, Span};
use crate::stack::with_room;

/// The strongly connected components of "mentions", as sorted indices into `bindings`. Each comes after
/// those that it needs, and otherwise they are in the order written.
pub fn recursive_groups(source: &Source, syntax: &Syntax, bindings: &[&Binding]) -> Vec<Vec<usize>> {
    if bindings.len() == 1 {
        return vec![vec![0]];
    }
    let graph = mentions(source, syntax, bindings);
    let components = kosaraju_scc(&graph);
    let mut component_of = vec![0; bindings.len()];
    for (component, members) in components.iter().enumerate() {
        members.iter().for_each(|member| component_of[member.index()] = component);
    }
    // When a depth-first search leaves a component's last member, it has left all that the component needs.
    let (mut search, mut groups) = (DfsPostOrder::empty(&graph), Vec::new());
    let mut left = vec![Vec::new(); components.len()];
    for start in graph.node_indices() {
        search.move_to(start);
        while let Some(function) = search.next(&graph) {
            let component = component_of[function.index()];
            left[component].push(function.index());
            if left[component].len() == components[component].len() {
                left[component].sort_unstable();
                groups.push(std::mem::take(&mut left[component]));
            }
        }
    }
    groups
}

fn mentions(source: &Source, syntax: &Syntax, bindings: &[&Binding]) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    let name = |binding: &Binding| &source[syntax.patterns[binding.target].span];
    let functions = bindings.iter().map(|binding| (name(binding), graph.add_node(()))).collect();
    let mut walk = Walk { source, syntax, functions, hidden: Vec::new(), mentioned: Vec::new() };
    for (function, binding) in graph.node_indices().zip(bindings) {
        walk.value(binding);
        walk.mentioned.sort_unstable();
        walk.mentioned.dedup();
        graph.extend_with_edges(walk.mentioned.drain(..).map(|needed| (function, needed)));
    }
    graph
}

struct Walk<'s> {
    source: &'s Source,
    syntax: &'s Syntax,
    /// The functions of the run whose names are not shadowed here.
    functions: FxHashMap<&'s str, NodeIndex>,
    /// The others, innermost last.
    hidden: Vec<(&'s str, NodeIndex)>,
    mentioned: Vec<NodeIndex>,
}

impl Walk<'_> {
    fn scope(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.hidden.len();
        with_room(|| inside(self));
        self.functions.extend(self.hidden.drain(outer..));
    }

    fn shadow(&mut self, name: Span) {
        self.hidden.extend(self.functions.remove_entry(&self.source[name]));
    }

    /// A name that does not bind is a constructor's, and so shadows the function already.
    fn pattern(&mut self, whole: PatId) {
        let mut pending = vec![whole];
        while let Some(id) = pending.pop() {
            let pattern = &self.syntax.patterns[id];
            match pattern.kind {
                Pat::Binder | Pat::Name => self.shadow(pattern.span),
                Pat::As(_, name) => self.shadow(name),
                _ => {}
            }
            pending.extend(pattern.kind.children());
        }
    }

    fn function(&mut self, parameters: &[PatId], body: ExprId) {
        self.scope(|walk| {
            parameters.iter().for_each(|&parameter| walk.pattern(parameter));
            walk.expression(body);
        });
    }

    fn value(&mut self, binding: &Binding) {
        self.function(&binding.parameters, binding.value);
    }

    fn expression(&mut self, id: ExprId) {
        let Spanned { kind, span } = &self.syntax.expressions[id];
        self.scope(|walk| match kind {
            Expr::Name => walk.mentioned.extend(walk.functions.get(&walk.source[*span])),
            Expr::Function(parameters, body) => walk.function(parameters, *body),
            Expr::Let(binding, body) => {
                walk.bindings(&[binding]);
                walk.expression(*body);
            }
            Expr::Declarations(declarations, body) => {
                walk.declarations(declarations);
                body.iter().for_each(|&body| walk.expression(body));
            }
            Expr::For { counter, from, to, body } => {
                walk.expression(*from);
                walk.expression(*to);
                walk.shadow(*counter);
                walk.expression(*body);
            }
            Expr::Case(subject, arms) | Expr::Handle(subject, arms) => {
                walk.expression(*subject);
                for arm in arms {
                    walk.scope(|walk| {
                        walk.pattern(arm.pattern);
                        arm.expressions().for_each(|part| walk.expression(part));
                    });
                }
            }
            _ => kind.children().into_iter().for_each(|child| walk.expression(child)),
        });
    }

    /// One binding, or a run of recursive ones.
    fn bindings(&mut self, run: &[&Binding]) {
        run.iter().filter(|it| it.recursive).for_each(|binding| self.pattern(binding.target));
        run.iter().for_each(|binding| self.value(binding));
        run.iter().for_each(|binding| self.pattern(binding.target));
    }

    fn declarations(&mut self, declarations: &[Spanned<Declaration>]) {
        let is_function = |it: &Spanned<Declaration>| it.kind.binding().is_some_and(|it| it.recursive);
        for run in declarations.chunk_by(|one, next| is_function(one) && is_function(next)) {
            match &run[0].kind {
                Declaration::Value(_) => {
                    self.bindings(&Vec::from_iter(run.iter().filter_map(|it| it.kind.binding())))
                }
                Declaration::Datatype(_, constructors) => {
                    constructors.iter().for_each(|&(name, _)| self.shadow(name))
                }
                Declaration::Exception(name, _) => self.shadow(*name),
                Declaration::Abbreviation(..) => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Mode, parse};

    fn groups(text: &str) -> Vec<Vec<usize>> {
        let source = Source::new("", text);
        let syntax = parse(&source, Mode::Program).syntax;
        let bindings = Vec::from_iter(syntax.expressions[syntax.body.unwrap()].kind.bindings());
        recursive_groups(&source, &syntax, &bindings)
    }

    #[test]
    fn what_is_needed_comes_first() {
        let text = "func a(x) = d(b(c(x)))\nfunc b(x) = a(x)\nfunc c(x) = x\nfunc d(x) = x\nfunc e(x) = e(x)";
        assert_eq!(groups(text), [vec![2], vec![3], vec![0, 1], vec![4]]);
    }

    #[test]
    fn a_shadowed_name_is_no_mention() {
        let mentions_g = |body: &str| groups(&format!("func f(x) = ({body})\nfunc g(x) = x"))[0] == [1];
        for body in [
            "fn g => g",
            "let rec g y = g y in g",
            "for g = 1 to 2 do g",
            "case x of {g} when g => g | _ as g => g",
            "func h(y) = g(y); func g(y) = y; g",
            "datatype t = g; g",
            "exception g; g",
        ] {
            assert!(!mentions_g(body), "{body}");
        }
        for body in
            ["let g = g in 1", "(fn g => 1) g", "for g = g to 2 do 1", "try 1 with g => 1 | _ when g => 2"]
        {
            assert!(mentions_g(body), "{body}");
        }
    }
}
