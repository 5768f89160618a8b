//! Ref flattening: a ref that only its object holds becomes a mutable field of that object.
//!
//! ```text
//! c = new_cell(0)
//! node = construct(next, c)          node = construct_mutable(next, 0)
//! …                            ⟹     …
//! r = field.1(node)                  set_field.1(node, get_field.1(node) + 1)
//! set(r, get(r) + 1)
//! ```
//!
//! Objects of one [`Flow`] class and tag share a layout. One of their fields is flattened if every such object is
//! made with a new cell there, and every cell that is put there or taken out is otherwise only read and written. So
//! no two objects share the cell, and nothing can compare it. It runs on first-order code, where a closure is an
//! object too, and before `unbox`, which mixes objects of different types in one class. The idea is that of MLton's
//! ref-flatten.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{
    Atom, Block, Class, Flow, Operation, Primitive, Program, Statement, Tables, Uses, Variable,
};
use crate::stack::with_room;

/// The objects that share a layout: a class and a tag.
type Kind = (Class, u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Slot {
    kind: Kind,
    index: u32,
}

pub fn flatten_refs(program: &mut Program) {
    let mut analysis = Analysis {
        flow: Flow::of(program),
        uses: Uses::of(&program.body),
        initial: FxHashMap::default(),
        unowned: FxHashSet::default(),
        owners: FxHashMap::default(),
        refused: FxHashSet::default(),
        samples: FxHashMap::default(),
    };
    analysis.block(&program.body);
    let layouts = analysis.layouts(&program.tables);
    program.body.walk_mut(&mut |block| {
        block.statements.retain_mut(|statement| analysis.rewrite(statement, &layouts));
    });
}

struct Analysis {
    flow: Flow,
    uses: Uses,
    /// What each new cell starts with.
    initial: FxHashMap<Variable, Atom>,
    /// The new cells that nothing has used yet.
    unowned: FxHashSet<Variable>,
    /// The object that each candidate cell is in, and where.
    owners: FxHashMap<Variable, (Variable, Slot)>,
    refused: FxHashSet<Slot>,
    /// The fields of one object of each kind.
    samples: FxHashMap<Kind, Vec<Atom>>,
}

/// For each kind that changes, the old index of each field in the new order.
type Layouts = FxHashMap<Kind, Vec<u32>>;

impl Analysis {
    fn block(&mut self, block: &Block) {
        // A cell that is made outside a loop or a block could go into many objects.
        let mut made_here = FxHashSet::default();
        for statement in &block.statements {
            match statement.as_primitive() {
                Some((cell, Primitive::NewCell, &[initial])) => {
                    self.initial.insert(cell, initial);
                    self.unowned.insert(cell);
                    made_here.insert(cell);
                }
                Some((object, Primitive::Construct { tag }, fields)) => {
                    let kind = (self.flow.class(object), tag);
                    self.samples.entry(kind).or_insert_with(|| fields.to_vec());
                    for (index, field) in (0..).zip(fields) {
                        let cell = field.variable().filter(|cell| {
                            made_here.contains(cell)
                                && self.unowned.contains(cell)
                                && self.uses.escapes(*cell) == 1
                        });
                        self.own(cell, object, Slot { kind, index });
                    }
                }
                Some((target, Primitive::Field { tag, index }, &[Atom::Variable(object)])) => {
                    let cell = (self.uses.escapes(target) == 0).then_some(target);
                    self.own(cell, object, Slot { kind: (self.flow.class(object), tag), index });
                }
                _ if statement.is_loop() => made_here.clear(),
                _ => {}
            }
            statement.uses().for_each(|(used, _)| _ = self.unowned.remove(&used));
            let bodies = statement.functions().iter().map(|function| &function.body).chain(statement.body());
            with_room(|| bodies.for_each(|body| self.block(body)));
        }
        with_room(|| block.end.arms().for_each(|arm| self.block(arm)));
    }

    fn own(&mut self, cell: Option<Variable>, object: Variable, slot: Slot) {
        match cell {
            Some(cell) => _ = self.owners.insert(cell, (object, slot)),
            None => _ = self.refused.insert(slot),
        }
    }

    fn is_flattened(&self, slot: Slot) -> bool {
        self.samples.contains_key(&slot.kind) && !self.refused.contains(&slot)
    }

    /// What takes a field's place when an object is made.
    fn contents(&self, field: Atom, slot: Slot) -> Atom {
        field.variable().filter(|_| self.is_flattened(slot)).map_or(field, |cell| self.initial[&cell])
    }

    fn layouts(&self, tables: &Tables) -> Layouts {
        let layout = |(&kind, fields): (&Kind, &Vec<Atom>)| {
            let mut order: Vec<_> = (0..fields.len() as u32).collect();
            let rep = |index: u32| tables.rep(self.contents(fields[index as usize], Slot { kind, index }));
            order.sort_by_key(|&index| !rep(index).is_traced());
            order.iter().any(|&index| self.is_flattened(Slot { kind, index })).then_some((kind, order))
        };
        self.samples.iter().filter_map(layout).collect()
    }

    /// Tells whether the statement is still needed.
    fn rewrite(&self, statement: &mut Statement, layouts: &Layouts) -> bool {
        let Statement::Let { target, operation: Operation::Primitive(primitive), operands, .. } = statement
        else {
            return true;
        };
        let owner = |cell: Variable| self.owners.get(&cell).filter(|owner| self.is_flattened(owner.1));
        let moved =
            |Slot { kind, index }| Some(layouts.get(&kind)?.iter().position(|&old| old == index)? as u32);
        match (*primitive, operands.first().and_then(|first| first.variable())) {
            (Primitive::NewCell | Primitive::Field { .. }, _) if owner(*target).is_some() => return false,
            (Primitive::Construct { tag }, _) => {
                let kind = (self.flow.class(*target), tag);
                if let Some(order) = layouts.get(&kind) {
                    let field = |&index: &u32| self.contents(operands[index as usize], Slot { kind, index });
                    (*primitive, *operands) =
                        (Primitive::ConstructMutable { tag }, order.iter().map(field).collect());
                }
            }
            (Primitive::Field { tag, index }, Some(object)) => {
                if let Some(index) = moved(Slot { kind: (self.flow.class(object), tag), index }) {
                    *primitive = Primitive::GetField { tag, index };
                }
            }
            (Primitive::Get | Primitive::Set, Some(cell)) => {
                if let Some(&(object, slot)) = owner(cell) {
                    let (tag, index) = (slot.kind.1, moved(slot).expect("the slot's kind changes"));
                    let is_read = *primitive == Primitive::Get;
                    *primitive = if is_read {
                        Primitive::GetField { tag, index }
                    } else {
                        Primitive::SetField { tag, index }
                    };
                    operands[0] = object.into();
                }
            }
            _ => {}
        }
        true
    }
}
