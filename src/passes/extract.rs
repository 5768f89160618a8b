//! Code extraction: makes a block of first-order code into a function of its own, for [`super::outline`].
//!
//! ```text
//! y = checked_add(x, 1)              fn piece(x, c) = y = checked_add(x, 1); return (if c then #1(y) else #0)
//! if c then jump L1(y)         ⟹     exit = call piece(x, c)
//! else jump L2()                     if exit is #1(y) then jump L1(y) else jump L2()
//! ```
//!
//! The block's free variables become parameters, and it tells how it left by returning a variant. A tail call
//! in it is such an exit too, and the caller makes it, so it still takes no stack. A block that is outside any
//! `try` and jumps to no label outside itself needs no variant, and is tail-called.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{
    Atom, Block, Builder, Emitter, End, Function, Label, Rep, Shape, Statement, Tables, Variable,
};

pub struct Extractor<'a> {
    pub tables: &'a mut Tables,
    pub pieces: Vec<Function>,
    functions: FxHashSet<Variable>,
    /// The name and the result of the function that blocks are taken from.
    host: Option<Variable>,
    result: Rep,
}

/// A way out of a block.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Exit {
    Return,
    Jump(Label),
    TailCall(Atom),
}

/// The exits of a block, with the reps that each carries. An exit's index is its tag.
type Exits = IndexMap<Exit, Vec<Rep>>;

impl<'a> Extractor<'a> {
    pub fn new(tables: &'a mut Tables, functions: &[Function]) -> Self {
        let functions = functions.iter().map(|function| function.name).collect();
        Self { tables, pieces: Vec::new(), functions, host: None, result: Rep::Unit }
    }

    pub fn start_on(&mut self, host: Option<Variable>, result: Rep) {
        (self.host, self.result) = (host, result);
    }

    /// Replaces the block with a call of a new function.
    pub fn extract(&mut self, block: &mut Block, in_try: bool) {
        let mut body = std::mem::take(block);
        let (span, exits) = (body.end_span, self.exits(&body));
        let is_tail = !in_try && !exits.keys().any(|exit| matches!(exit, Exit::Jump(_)));
        if !is_tail {
            self.return_exits(&mut body, &exits);
        }
        let (arguments, parameters) = self.close(&mut body);
        let name = match self.host {
            Some(host) => self.tables.like(host),
            None => self.tables.named(Rep::Pointer, "main".into()),
        };
        self.functions.insert(name);
        self.pieces.push(Function {
            name,
            parameters,
            result: if is_tail { self.result } else { Rep::Pointer },
            body,
            span,
        });

        *block = Emitter::new(self.tables, span).block(|emitter| {
            if is_tail {
                return End::tail_call(name, arguments);
            }
            let outcome = emitter.call(Rep::Pointer, name, arguments);
            let shape = Shape::of(exits.values().map(|reps| !carries_nothing(reps)));
            emitter.each_tag(outcome, shape, |emitter, tag| {
                let (exit, reps) = exits.get_index(tag as usize).expect("each tag is an exit");
                exit.take(emitter.unpack(outcome, tag, reps))
            })
        });
    }

    fn exits(&self, body: &Block) -> Exits {
        let (mut exits, mut inner_labels) = (Exits::new(), FxHashSet::default());
        body.walk_local(&mut |block| {
            inner_labels.extend(block.statements.iter().filter_map(Statement::label));
            match Exit::of(&block.end) {
                Some((Exit::Jump(label), _)) if inner_labels.contains(&label) => {}
                Some((exit, values)) => {
                    _ = exits.insert(exit, values.iter().map(|&value| self.tables.rep(value)).collect())
                }
                None => {}
            }
        });
        exits.sort_by_cached_key(|_, reps| !carries_nothing(reps));
        exits
    }

    fn return_exits(&mut self, body: &mut Block, exits: &Exits) {
        body.walk_local_mut(&mut |block| {
            if let Some((exit, values)) = Exit::of(&block.end)
                && let Some(tag) = exits.get_index_of(&exit)
            {
                let mut emitter = Emitter::new(self.tables, block.end_span);
                block.end = End::Return(emitter.pack(tag as u32, values.to_vec()));
                block.statements.append(&mut emitter.statements);
            }
        });
    }

    /// Gives the body's free variables, and the new parameters that now stand for them in it.
    fn close(&mut self, body: &mut Block) -> (Vec<Atom>, Vec<Variable>) {
        let (mut free, mut bound) = (IndexSet::new(), FxHashSet::default());
        body.walk_local(&mut |block| {
            bound.extend(block.statements.iter().flat_map(Statement::bound).copied());
            free.extend(block.uses().map(|used| used.0));
        });
        free.retain(|variable| !bound.contains(variable) && !self.functions.contains(variable));
        let parameters: Vec<_> = free.iter().map(|&variable| self.tables.like(variable)).collect();
        let arguments: Vec<_> = free.into_iter().map(Atom::from).collect();
        let renamed: FxHashMap<_, _> = arguments.iter().zip(&parameters).collect();
        body.walk_local_mut(&mut |block| {
            for operand in block.operands_mut() {
                *operand = renamed.get(operand).map_or(*operand, |&&parameter| parameter.into());
            }
        });
        (arguments, parameters)
    }
}

fn carries_nothing(reps: &[Rep]) -> bool {
    reps.iter().all(|&rep| rep == Rep::Unit)
}

impl Exit {
    fn of(end: &End) -> Option<(Self, &[Atom])> {
        match end {
            End::Return(_) => Some((Self::Return, end.operands())),
            End::Jump(label, arguments) => Some((Self::Jump(*label), arguments)),
            End::TailCall(operands) => Some((Self::TailCall(operands[0]), &operands[1..])),
            _ => None,
        }
    }

    fn take(self, values: Vec<Atom>) -> End {
        match self {
            Self::Return => End::Return(values[0]),
            Self::Jump(label) => End::Jump(label, values),
            Self::TailCall(function) => End::tail_call(function, values),
        }
    }
}
