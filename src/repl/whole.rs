//! Makes a whole program of an expression and all that it needs from the session, and takes its effects back.
//!
//! ```text
//! let l = ref 5 in let total = l in let n = 30 in       the data that it reaches, quoted
//! let rec fib = … in                                    the functions, from the archive
//! let result = ref [] in
//! result := [total := fib n; !total] || (print !result; print l)
//! ```
//!
//! The VM runs the second thread when the first has ended in any way, so even a failure leaves its writes behind.

use std::collections::BTreeMap;
use std::mem::{self, discriminant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::archive::{Archive, Code, Names};
use super::quote::Quoter;
use super::report::{Report, is_plain};
use crate::semantics::term::{Location, Origin};
use crate::semantics::world::{Shape, World};
use crate::semantics::{Entry, Value};
use crate::source::Span;
use crate::types::tree::{Kind, NodeId, Predefined, Program, VariableId};
use crate::types::{LabelOrders, Type, TypeId, Types};

pub struct Whole {
    pub program: Program,
    /// How many nodes it has that the archive had not.
    pub new_nodes: usize,
    result: TypeId,
    /// The refs and arrays that it may write, with their types.
    written: Vec<(Location, TypeId)>,
    span: Span,
}

/// What an expression needs besides itself.
#[derive(Default)]
struct Needs<'a> {
    quoted: BTreeMap<VariableId, NodeId>,
    /// By their nodes, and so in the order of the session.
    declarations: BTreeMap<NodeId, &'a Code>,
}

impl Whole {
    /// `None` if the expression is concurrent, or something cannot be carried there or back.
    pub fn of(entry: &Entry, node: NodeId, archive: &Archive, names: &Names, world: &World) -> Option<Self> {
        let Program { types, dialect, .. } = entry.program;
        let (result, span) = (entry.program.nodes[node].ty, entry.program.nodes[node].span);
        let mut tree = archive.clone();
        let code = tree.add_expression(entry.program, node, &mut names.clone());
        let mut quoter = Quoter::new(tree, entry.program, &world.store, span);
        let needs = Needs::of(&code, entry, archive, names, &mut quoter)?;

        let all_facts = || needs.declarations.values().copied().chain([&code]).map(|code| &code.facts);
        let assigned: FxHashSet<_> = all_facts().flat_map(|facts| &facts.written).collect();
        let may_write = |ty: TypeId| {
            let is_generic = |&other: &TypeId| {
                types.has_variable(other) && discriminant(&types[other]) == discriminant(&types[ty])
            };
            assigned.contains(&ty) || assigned.iter().copied().any(is_generic)
        };
        let written: Vec<_> = quoter.locations().filter(|&(.., ty)| may_write(ty)).collect();
        // A ref or array that is the result is known to be new, if the program was given none of its type.
        let is_new = holds_plain(result, types) && quoter.locations().all(|(.., ty)| ty != result);
        let can_return =
            (is_new || is_plain(result, types)) && written.iter().all(|&(.., ty)| holds_plain(ty, types));
        if !can_return || all_facts().any(|facts| facts.is_concurrent) {
            return None;
        }

        let body = threads(&mut quoter, code.node, written.iter().map(|place| place.1), types);
        let body = needs.around(body, archive, &mut quoter);
        let Archive { nodes, patterns, variables, free_type_variables, .. } = quoter.tree;
        let program = Program {
            dialect: *dialect,
            types: types.clone(),
            label_orders: LabelOrders::default(),
            nodes,
            patterns,
            variables,
            store: None,
            assumptions: Vec::new(),
            free_type_variables,
            body,
        };
        let written = written.into_iter().map(|(location, _, ty)| (location, ty)).collect();
        Some(Self { new_nodes: program.nodes.len() - archive.nodes.len(), program, result, written, span })
    }

    /// Makes the writes that the second thread has printed, and gives the result if there was one.
    /// Gives `None`, and changes nothing, if there is no room for them.
    pub fn take_back(&self, text: &str, types: &Types, world: &mut World) -> Option<Option<Value>> {
        let mut report = Report { rest: text, types, span: self.span };
        report.takes('[');
        let shape = match types[self.result] {
            Type::Ref(_) => Some(Shape::Ref),
            Type::Array(_) => Some(Shape::Array),
            _ => None,
        };
        let result = match shape {
            _ if report.takes(']') => None,
            Some(_) => Some(report.contents(self.result)?),
            None => Some(vec![report.value(self.result)?]),
        };
        report.takes(']');
        let contents: Vec<_> =
            self.written.iter().map(|&(_, ty)| report.contents(ty)).collect::<Option<_>>()?;
        for (&(location, _), values) in self.written.iter().zip(contents) {
            values.into_iter().enumerate().for_each(|(index, value)| world.write(location, index, value));
        }
        Some(result.map(|mut values| match shape {
            Some(shape) => Value(world.allocate(shape, values, Origin::new(self.span, self.result))),
            None => Value(values.remove(0)),
        }))
    }
}

impl<'a> Needs<'a> {
    fn of(
        code: &Code,
        entry: &Entry,
        archive: &'a Archive,
        names: &Names,
        quoter: &mut Quoter,
    ) -> Option<Self> {
        let variables = &entry.program.variables;
        let scope: FxHashMap<_, _> = entry
            .scope
            .iter()
            .map(|(variable, value)| (names[variable], (&variables[*variable], value)))
            .collect();
        let (mut needs, mut seen, mut pending) =
            (Self::default(), FxHashSet::default(), code.facts.uses.clone());
        while let Some((variable, ty)) = pending.pop() {
            let (now, value) = scope.get(&variable).copied().unzip();
            let now = now.unwrap_or(&archive.variables[variable]);
            // A later input has settled the type, so the code that was checked before is not valid now.
            if now.ty != ty {
                return None;
            }
            if !seen.insert(variable) {
                continue;
            }
            if let Some(node) =
                value.filter(|_| now.generics.is_empty()).and_then(|value| quoter.quote(&value.0, ty))
            {
                needs.quoted.insert(variable, node);
                continue;
            }
            let declaration =
                archive.declarations.get(&variable).filter(|code| code.facts.is_repeatable())?;
            if needs.declarations.insert(declaration.node, declaration).is_none() {
                pending.extend(&declaration.facts.uses);
            }
        }
        Some(needs)
    }

    fn around(&self, body: NodeId, archive: &Archive, quoter: &mut Quoter) -> NodeId {
        let body = self.declarations.keys().rfold(body, |inner, &declaration| {
            let ty = quoter.tree.nodes[inner].ty;
            let node = &mut quoter.tree.nodes[declaration];
            let (Kind::Let { body, .. } | Kind::LetRec { body, .. }) = &mut node.kind else {
                unreachable!("a declaration is a `let`")
            };
            (*body, node.ty) = (inner, ty);
            declaration
        });
        for (&variable, &value) in &self.quoted {
            // A declaration that is repeated for one of its variables binds the others too.
            if archive
                .declarations
                .get(&variable)
                .is_none_or(|code| !self.declarations.contains_key(&code.node))
            {
                quoter.bind(variable, value);
            }
        }
        let lets = mem::take(&mut quoter.lets);
        quoter.inside(lets, body)
    }
}

fn holds_plain(ty: TypeId, types: &Types) -> bool {
    matches!(types[ty], Type::Ref(contents) | Type::Array(contents) if is_plain(contents, types))
}

/// The last line of the example above.
fn threads(
    quoter: &mut Quoter,
    expression: NodeId,
    written: impl Iterator<Item = VariableId>,
    types: &Types,
) -> NodeId {
    let list = types.intern(Type::List(quoter.tree.nodes[expression].ty));
    let nothing = quoter.node(Kind::List(Vec::new()), list);
    let result = quoter.define(Kind::Ref(nothing), types.intern(Type::Ref(list)));
    let (target, value) = (quoter.mention(result), quoter.node(Kind::List(vec![expression]), list));
    let work = vec![quoter.assignment(Kind::Assign { target, value }, list)];

    let result = quoter.mention(result);
    let mut printed = vec![quoter.node(Kind::Deref(result), list)];
    printed.extend(written.map(|variable| quoter.mention(variable)));
    let print = |value| {
        let call = quoter.apply(Kind::Predefined(Predefined::Print), value, types.intern(Type::Unit));
        quoter.statement(call)
    };
    let [work, report] = [work, printed.into_iter().map(print).collect()].map(|statements| {
        let skip = quoter.skip();
        quoter.inside(statements, skip)
    });
    quoter.node(Kind::Parallel(work, report), types.intern(Type::Proc))
}
