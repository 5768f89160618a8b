//! Threads, `await`, locks and choice.
//!
//! An `await` is a transaction that is tried until it commits. Blocking inside one travels like an
//! exception, with a global flag set so that no `try` takes it for one. A mutex is a `bool ref`.

use indexmap::IndexMap;

use super::expression::feature;
use super::{Destination, Feature, Lowering, jump};
use crate::core::{
    Atom, Block, Builder, Emitter, End, GlobalId, Label, Operation, Primitive, Rep, Service, Statement,
    Tables, Variable,
};
use crate::execution::Cause;
use crate::stack::with_room;
use crate::types::Name;
use crate::types::tree::{self, Arithmetic, Comparison, Kind, NodeId};

/// What a program uses. It pays for nothing else.
pub struct Concurrency {
    has_threads: bool,
    has_choices: bool,
    /// The flag that tells blocking from raising, in a program that has transactions.
    blocked: Option<GlobalId>,
    mutexes: IndexMap<Name, Variable>,
}

impl Concurrency {
    pub fn of(source: &tree::Program, tables: &mut Tables) -> Self {
        let has = |wanted| source.nodes.iter().any(|node| feature(&node.kind) == Some(wanted));
        Self {
            has_threads: has(Feature::Threads),
            has_choices: has(Feature::Choices),
            blocked: has(Feature::Blocking).then(|| tables.globals.push(Rep::Bool)),
            mutexes: IndexMap::new(),
        }
    }

    pub fn is_random(&self) -> bool {
        self.has_threads || self.has_choices
    }
}

fn can_block(kind: &Kind) -> bool {
    feature(kind) == Some(Feature::Blocking)
}

impl Lowering<'_> {
    /// Lets another thread run here.
    pub(super) fn yield_point(&mut self) {
        if self.concurrency.has_threads {
            self.service(Rep::Unit, Service::Yield, []);
        }
    }

    pub(super) fn note_write(&mut self, service: Service, place: Vec<Atom>) {
        if self.concurrency.blocked.is_some() {
            self.service(Rep::Unit, service, place);
        }
    }

    /// Notes every read in the finished program, those of printers too: a thread that blocks sleeps until one of
    /// the places that it read is written.
    pub(super) fn note_reads(&mut self, program: &mut Block) {
        if self.concurrency.blocked.is_none() || !self.concurrency.has_threads {
            return;
        }
        // A copy of what the runtime knows, so that a read outside any transaction costs no call.
        let inside = self.code.tables.globals.push(Rep::Bool);
        program.walk_mut(&mut |block| {
            let mut code = Emitter::new(self.code.tables, block.end_span);
            for statement in std::mem::take(&mut block.statements) {
                let primitive = statement.as_primitive();
                if let Some((_, Primitive::Get | Primitive::GetElement, operands)) = primitive {
                    let place = [operands[0], operands.get(1).copied().unwrap_or(Atom::int(0))];
                    let is_inside = code.primitive(Rep::Bool, Primitive::GetGlobal(inside), []);
                    code.when(is_inside, |code| _ = code.service(Rep::Unit, Service::NoteRead, place));
                }
                let opens_or_closes = matches!(
                    primitive,
                    Some((_, Primitive::Service(Service::Begin | Service::Commit | Service::Rollback), _))
                );
                code.push(statement);
                if opens_or_closes {
                    let is_inside = code.service(Rep::Bool, Service::InTransaction, []);
                    code.primitive(Rep::Unit, Primitive::SetGlobal(inside), [is_inside]);
                }
            }
            block.statements = code.statements;
        });
    }

    pub(super) fn forbid_inside_await(&mut self) {
        if self.concurrency.blocked.is_some() {
            let is_inside = self.service(Rep::Bool, Service::InTransaction, []);
            let is_outside = self.not(is_inside);
            self.require(is_outside, Cause::NotAllowedInsideAwait);
        }
    }

    /// Starts a `try`'s handler.
    pub(super) fn reraise_if_blocked(&mut self) {
        if let Some(blocked) = self.concurrency.blocked {
            let is_blocked = self.primitive(Rep::Bool, Primitive::GetGlobal(blocked), []);
            self.join(|this, handle| this.branch(is_blocked, |_| End::Reraise, |_| jump(handle)));
        }
    }

    pub(super) fn parallel(&mut self, left: NodeId, right: NodeId) -> Atom {
        self.forbid_inside_await();
        let [left, right] =
            [left, right].map(|side| self.thunk(Rep::Unit, |this| this.finish(side, Destination::Return)));
        let [name, side] = [(); 2].map(|()| self.code.tables.variable(Rep::Pointer));
        let entry = self.function(name, vec![side], Rep::Unit, |_| End::TailCall(vec![side.into()]));
        let entry = self.define(entry, false);
        self.emit(Rep::Unit, Operation::Parallel, vec![entry, left, right])
    }

    fn mutex(&mut self, name: &Name) -> Atom {
        let mutexes = &mut self.concurrency.mutexes;
        Atom::Variable(
            *mutexes.entry(name.clone()).or_insert_with(|| self.code.tables.variable(Rep::Pointer)),
        )
    }

    pub(super) fn define_mutexes(&mut self) {
        for mutex in std::mem::take(&mut self.concurrency.mutexes).into_values() {
            self.push(Statement::primitive(
                mutex,
                Primitive::NewCell,
                vec![Atom::bool(false)],
                self.code.span,
            ));
        }
    }

    pub(super) fn unlock(&mut self, name: &Name) -> Atom {
        let mutex = self.mutex(name);
        self.write_cell(mutex, Atom::bool(false));
        Atom::UNIT
    }

    /// An `await` or a `lock`.
    pub(super) fn wait_for(&mut self, node: NodeId) -> Atom {
        self.join(|this, done| {
            let (retry, []) = this.start_loop([]);
            this.yield_point();
            this.attempt(node, || jump(done));
            this.wait(retry)
        });
        Atom::UNIT
    }

    /// Tries an `await` or a `lock` once. If it blocks, it is undone and control goes on after this code.
    fn attempt(&mut self, node: NodeId, committed: impl FnOnce() -> End) {
        self.at(self.source.nodes[node].span, |this| {
            this.service(Rep::Unit, Service::Begin, []);
            this.join(|this, undo| {
                let body = this.arm(|this| {
                    this.transaction(node, undo);
                    this.service(Rep::Unit, Service::Commit, []);
                    committed()
                });
                this.push(Statement::Try { body });
                let is_blocked = this.primitive(Rep::Bool, Primitive::GetGlobal(this.blocked_flag()), []);
                this.set_blocked(false);
                this.branch(is_blocked, |_| jump(undo), |_| End::Abandon)
            });
            this.service(Rep::Unit, Service::Rollback, []);
        });
    }

    fn transaction(&mut self, node: NodeId, undo: Label) {
        match self.source.nodes[node].kind {
            Kind::Await { guard, body } => {
                self.join(|this, proceed| this.decide(guard, |_| jump(proceed), |_| jump(undo)));
                self.value(body);
            }
            Kind::Lock(ref name) => {
                let mutex = self.mutex(name);
                let is_held = self.read_cell(mutex, Rep::Bool);
                self.join(|this, proceed| this.branch(is_held, |_| jump(undo), |_| jump(proceed)));
                self.write_cell(mutex, Atom::bool(true));
            }
            _ => unreachable!("only `await` and `lock` are transactions"),
        }
    }

    /// Sleeps and tries again, or inside a transaction blocks that one in turn.
    fn wait(&mut self, retry: Label) -> End {
        let is_nested = self.service(Rep::Bool, Service::InTransaction, []);
        let block_outer = |this: &mut Self| {
            this.set_blocked(true);
            End::Reraise
        };
        let sleep = |this: &mut Self| {
            this.service(Rep::Unit, Service::Sleep, []);
            jump(retry)
        };
        self.branch(is_nested, block_outer, sleep)
    }

    fn blocked_flag(&self) -> GlobalId {
        self.concurrency.blocked.expect("the program has a transaction")
    }

    fn set_blocked(&mut self, is_blocked: bool) {
        self.primitive(Rep::Unit, Primitive::SetGlobal(self.blocked_flag()), [Atom::bool(is_blocked)]);
    }

    /// Picks one of the nodes that the choice's sides start with, and then runs the rest of that side.
    pub(super) fn choice(&mut self, node: NodeId, destination: Destination) -> End {
        let mut starts = Vec::new();
        self.collect_starts(node, &mut starts);
        self.yield_point();
        let chosen = if starts.iter().any(|&start| can_block(&self.source.nodes[start].kind)) {
            self.join_value(Rep::Int, |this, chosen| this.pick_unblocked(&starts, chosen))
        } else {
            self.service(Rep::Int, Service::Random, [Atom::int(starts.len() as i64)])
        };
        self.note_write(Service::NoteChoice, Vec::new());
        self.finish_chosen(node, chosen, &mut 0, destination)
    }

    fn collect_starts(&self, node: NodeId, starts: &mut Vec<NodeId>) {
        with_room(|| match self.source.nodes[node].kind {
            Kind::Choice(left, right) => {
                [left, right].into_iter().for_each(|side| self.collect_starts(side, starts))
            }
            Kind::Sequence(first, _) | Kind::Ascribe(first, _) | Kind::Upcast(first) => {
                self.collect_starts(first, starts)
            }
            // The language defines "starts with" by the forms above, and no others.
            _ => starts.push(node),
        });
    }

    /// Goes round the starts from a random one, and jumps to `chosen` with the first that does not block.
    fn pick_unblocked(&mut self, starts: &[NodeId], chosen: Label) -> End {
        let count = Atom::int(starts.len() as i64);
        let (retry, []) = self.start_loop([]);
        let first = self.service(Rep::Int, Service::Random, [count]);
        let (next, [index]) = self.start_loop([first]);
        self.join(|this, blocked| {
            let mut try_start = |start: NodeId| {
                this.block(|this| {
                    if !can_block(&this.source.nodes[start].kind) {
                        return End::Jump(chosen, vec![index]);
                    }
                    this.attempt(start, || End::Jump(chosen, vec![index]));
                    jump(blocked)
                })
            };
            End::exhaustive(
                index,
                (0..).zip(starts).map(|(number, &start)| (number, try_start(start))).collect(),
            )
        });
        let following = self.increment(index);
        let following = self.primitive(Rep::Int, Primitive::Exact(Arithmetic::Remainder), [following, count]);
        let tried_all = self.compare(Comparison::Equal, following, first);
        self.branch(tried_all, |this| this.wait(retry), |_| End::Jump(next, vec![following]))
    }

    /// Runs what is left of `node`, which holds the chosen start. `passed` counts the starts before it.
    fn finish_chosen(
        &mut self,
        node: NodeId,
        chosen: Atom,
        passed: &mut i64,
        destination: Destination,
    ) -> End {
        let mut value_of = |this: &mut Self, first: NodeId| {
            let rep = this.rep(this.type_of(first));
            this.at(this.code.span, |this| {
                this.join_value(rep, |this, done| {
                    this.finish_chosen(first, chosen, passed, Destination::Jump(done))
                })
            })
        };
        match self.source.nodes[node].kind {
            Kind::Choice(left, right) => {
                let left = self.arm(|this| this.finish_chosen(left, chosen, passed, destination));
                let is_left = self.compare(Comparison::Less, chosen, Atom::int(*passed));
                End::branch(
                    is_left,
                    left,
                    self.arm(|this| this.finish_chosen(right, chosen, passed, destination)),
                )
            }
            Kind::Sequence(first, second) => {
                value_of(self, first);
                self.finish(second, destination)
            }
            Kind::Upcast(operand) => {
                let value = value_of(self, operand);
                destination.deliver(self.coerce(value, self.type_of(operand), self.type_of(node)))
            }
            Kind::Ascribe(operand, _) => {
                with_room(|| self.finish_chosen(operand, chosen, passed, destination))
            }
            ref start => {
                *passed += 1;
                if can_block(start) {
                    destination.deliver(Atom::UNIT)
                } else {
                    self.finish(node, destination)
                }
            }
        }
    }
}
