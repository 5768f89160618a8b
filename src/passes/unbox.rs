//! Unboxing: passes an object's parts in its place, through joins, loops and returns, where it is made only
//! to be taken apart at the other end.
//!
//! ```text
//! join L(m) after                            join L(tag, x) after
//!   if c then jump L(just n)           ⟹       if c then jump L(1, n)
//!   else jump L(nothing)                       else jump L(0, 0)
//! if tag(m) is 1 then … field.0(m) …         if tag is 1 then … x …
//! ```
//!
//! It runs on first-order code, where every caller of a function is known. Objects are immutable and have no
//! identity, so no program can tell. A function returns the first part, and leaves the others in globals,
//! which its caller reads before any other thread can run. Functions that tail-call each other change
//! together, so tail calls stay. For results, this is the transformation of Baker-Finch, Glynn and Peyton
//! Jones, "Constructed product result analysis for Haskell" (2004).

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::fold::Folder;
use super::parts::{Load, Part, Parts, replace_load};
use crate::core::{
    Atom, Block, Builder, Constant, Emitter, End, GlobalId, Label, Operation, Primitive, Program, Rep,
    Statement, Tables, Variable,
};

const MOST_PARTS: usize = 6;

pub fn unbox(program: &mut Program) {
    let mut analysis = Analysis::default();
    each_block(&mut program.body, |block, owner| analysis.block(block, owner, &mut program.tables));
    let layouts = analysis.layouts(&program.tables);
    let mut unboxer = Unboxer {
        layouts,
        folder: analysis.folder,
        parts: FxHashMap::default(),
        globals: FxHashMap::default(),
    };
    for (&carrier, layout) in &unboxer.layouts {
        if let Carrier::Variable(variable) = carrier {
            unboxer
                .parts
                .insert(variable, layout.values().map(|&rep| program.tables.variable(rep)).collect());
        }
    }
    each_block(&mut program.body, |block, owner| unboxer.block(block, owner, &mut program.tables));
    for function in program.body.functions_mut() {
        if let Some(layout) = unboxer.layouts.get(&Carrier::Result(Some(function.name))) {
            function.result = layout.values().next().copied().unwrap_or(Rep::Unit);
        }
    }
}

/// The function that a block is in, or `None` at the top level.
type Owner = Option<Variable>;

fn each_block(body: &mut Block, mut visit: impl FnMut(&mut Block, Owner)) {
    for function in body.functions_mut() {
        function.body.walk_local_mut(&mut |block| visit(block, Some(function.name)));
    }
    body.walk_local_mut(&mut |block| visit(block, None));
}

/// Something that a value passes through.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Carrier {
    /// A label's parameter, or the target of a call.
    Variable(Variable),
    Argument(Label, usize),
    Result(Owner),
}

#[derive(Default)]
struct Analysis {
    carriers: IndexSet<Carrier, FxBuildHasher>,
    /// The carriers that hand a value from one to the other, by index.
    links: Vec<(usize, usize)>,
    /// Each value that is handed to a carrier.
    sent: Vec<(Atom, usize)>,
    loads: Vec<Load>,
    used_whole: Vec<Variable>,
    folder: Folder,
}

/// A set of linked carriers, which must agree on a layout, and what is known of it.
#[derive(Default)]
struct Web {
    parts: Parts,
    is_used_whole: bool,
    has_new_object: bool,
    has_unknown_object: bool,
}

impl Analysis {
    fn block(&mut self, block: &Block, owner: Owner, tables: &mut Tables) {
        for statement in &block.statements {
            if let Some(load) = Load::of(statement) {
                self.loads.push(load);
                continue;
            }
            match *statement {
                Statement::Let { target, operation, ref operands, .. } => {
                    self.used_whole.extend(statement.uses().map(|used| used.0));
                    match operation {
                        Operation::Call => {
                            self.link(Carrier::Variable(target), Carrier::Result(operands[0].variable()))
                        }
                        Operation::Primitive(primitive) => {
                            _ = self.folder.fold(target, primitive, operands, &mut tables.statics)
                        }
                        Operation::Copy | Operation::Parallel | Operation::OnUncaught => {}
                    }
                }
                Statement::Join { label, ref parameters, .. }
                | Statement::Loop { label, ref parameters, .. } => {
                    for (index, &parameter) in parameters.iter().enumerate() {
                        self.link(Carrier::Variable(parameter), Carrier::Argument(label, index));
                    }
                    self.send_all(label, statement.operands());
                }
                Statement::Functions { .. } | Statement::Try { .. } => {}
            }
        }
        match &block.end {
            End::Return(value) => self.send(*value, Carrier::Result(owner)),
            End::Jump(label, arguments) => self.send_all(*label, arguments),
            end => self.used_whole.extend(end.uses().map(|used| used.0)),
        }
        if let End::TailCall(operands) = &block.end {
            self.link(Carrier::Result(owner), Carrier::Result(operands[0].variable()));
        }
    }

    fn link(&mut self, first: Carrier, second: Carrier) {
        self.links.push((self.carriers.insert_full(first).0, self.carriers.insert_full(second).0));
    }

    fn send(&mut self, value: Atom, carrier: Carrier) {
        self.sent.push((value, self.carriers.insert_full(carrier).0));
    }

    fn send_all(&mut self, label: Label, arguments: &[Atom]) {
        (0..)
            .zip(arguments)
            .for_each(|(index, &argument)| self.send(argument, Carrier::Argument(label, index)));
    }

    /// The parts to pass through each carrier that changes.
    fn layouts(&self, tables: &Tables) -> FxHashMap<Carrier, Parts> {
        let index = |value: Atom| self.carriers.get_index_of(&Carrier::Variable(value.variable()?));
        let mut sets = UnionFind::new(self.carriers.len());
        let passed_on = self.sent.iter().filter_map(|&(value, carrier)| Some((index(value)?, carrier)));
        passed_on.chain(self.links.iter().copied()).for_each(|(first, second)| _ = sets.union(first, second));
        let sets = sets.into_labeling();

        let mut webs: Vec<_> = sets.iter().map(|_| Web::default()).collect();
        for &(value, carrier) in self.sent.iter().filter(|sent| index(sent.0).is_none()) {
            let (web, is_known) =
                (&mut webs[sets[carrier]], self.folder.tag(value, &tables.statics).is_some());
            web.has_new_object |= is_known && value.variable().is_some();
            web.has_unknown_object |= !is_known;
        }
        for load in &self.loads {
            index(load.object.into())
                .into_iter()
                .for_each(|carrier| _ = webs[sets[carrier]].parts.insert(load.part, tables.rep(load.target)));
        }
        for carrier in self.used_whole.iter().filter_map(|&variable| index(variable.into())) {
            webs[sets[carrier]].is_used_whole = true;
        }
        let carriers = self.carriers.iter().zip(&sets).map(|(&carrier, &set)| (carrier, &webs[set]));
        carriers
            .filter(|(_, web)| web.is_worth_unboxing())
            .map(|(carrier, web)| (carrier, web.parts.clone()))
            .collect()
    }
}

impl Web {
    fn is_worth_unboxing(&self) -> bool {
        let can_load_early =
            !self.has_unknown_object || self.parts.keys().all(|part| part.of_product().is_some());
        self.has_new_object && !self.is_used_whole && can_load_early && self.parts.len() <= MOST_PARTS
    }
}

struct Unboxer {
    layouts: FxHashMap<Carrier, Parts>,
    folder: Folder,
    /// The variables that take the place of each one that is unboxed.
    parts: FxHashMap<Variable, Vec<Variable>>,
    /// The global for a result's part, by its position and rep.
    globals: FxHashMap<(usize, Rep), GlobalId>,
}

impl Unboxer {
    fn block(&mut self, block: &mut Block, owner: Owner, tables: &mut Tables) {
        let mut emitter = Emitter::new(tables, block.end_span);
        for statement in std::mem::take(&mut block.statements) {
            self.statement(statement, &mut emitter);
        }
        match &mut block.end {
            End::Jump(label, arguments) => *arguments = self.arguments(*label, arguments, &mut emitter),
            End::Return(value) if self.layouts.contains_key(&Carrier::Result(owner)) => {
                let parts = self.take_apart(*value, Carrier::Result(owner), &mut emitter);
                for (position, &part) in parts.iter().enumerate().skip(1) {
                    let global = self.global(position, part, emitter.tables);
                    emitter.primitive(Rep::Unit, Primitive::SetGlobal(global), [part]);
                }
                *value = parts.first().copied().unwrap_or(Atom::UNIT);
            }
            _ => {}
        }
        block.statements = emitter.statements;
    }

    fn statement(&mut self, mut statement: Statement, emitter: &mut Emitter) {
        if let Some(Load { object, part, .. }) = Load::of(&statement)
            && let Some(parts) = self.parts.get(&object)
        {
            replace_load(
                &mut statement,
                parts[self.layouts[&Carrier::Variable(object)].range(..part).count()],
            );
        }
        if let Statement::Loop { label, arguments, .. } = &mut statement {
            *arguments = self.arguments(*label, arguments, emitter);
        }
        let mut returned = Vec::new();
        match &mut statement {
            Statement::Join { parameters, .. } | Statement::Loop { parameters, .. } => {
                let parts = |parameter| {
                    self.parts.get(parameter).map_or(std::slice::from_ref(parameter), Vec::as_slice)
                };
                *parameters = parameters.iter().flat_map(parts).copied().collect();
            }
            Statement::Let { target, span, .. } if self.parts.contains_key(target) => {
                (returned, emitter.span) = (self.parts[target].clone(), *span);
                *target = returned.first().copied().unwrap_or_else(|| emitter.tables.variable(Rep::Unit));
            }
            _ => {}
        }
        emitter.push(statement);
        for (position, part) in returned.into_iter().enumerate().skip(1) {
            let (global, rep) =
                (self.global(position, part.into(), emitter.tables), emitter.tables.rep(part));
            emitter.push(Statement::primitive(part, Primitive::GetGlobal(global), Vec::new(), emitter.span));
            // Left there, it would keep an object alive.
            if rep.is_traced() {
                emitter.primitive(Rep::Unit, Primitive::SetGlobal(global), [Constant::zero(rep).into()]);
            }
        }
    }

    fn arguments(&self, label: Label, arguments: &[Atom], emitter: &mut Emitter) -> Vec<Atom> {
        let parts = |(index, &argument)| self.take_apart(argument, Carrier::Argument(label, index), emitter);
        arguments.iter().enumerate().flat_map(parts).collect()
    }

    /// What is passed for a value. The simplifier then folds the loads, and the object is left unused.
    fn take_apart(&self, value: Atom, carrier: Carrier, emitter: &mut Emitter) -> Vec<Atom> {
        let Some(layout) = self.layouts.get(&carrier) else { return vec![value] };
        if let Some(parts) = value.variable().and_then(|variable| self.parts.get(&variable)) {
            return parts.iter().map(|&part| part.into()).collect();
        }
        let actual = self.folder.tag(value, &emitter.tables.statics).unwrap_or(0);
        let load = |(&part, &rep): (&Part, &Rep)| match part {
            Part::Tag => Atom::int(actual.into()),
            Part::Field { tag, index } if tag == actual => emitter.field(rep, value, tag, index as usize),
            Part::Field { .. } => Constant::zero(rep).into(),
        };
        layout.iter().map(load).collect()
    }

    fn global(&mut self, position: usize, part: Atom, tables: &mut Tables) -> GlobalId {
        let rep = tables.rep(part);
        *self.globals.entry((position, rep)).or_insert_with(|| tables.globals.push(rep))
    }
}
