//! From first-order Core to Flat: labels become blocks, and raising becomes ordinary branches.
//!
//! ```text
//! try                                b0: r0 = call f(1); if raised then b2 else b1
//!   x = call f(1); return x    ⟹     b1: return r0
//! return 0                           b2: return 0
//! ```
//!
//! A label's parameters become registers that each jump assigns, so Flat is not in SSA form.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::raising::Raising;
use super::{
    Block, BlockId, Exit, Function, FunctionId, Instruction, Operand, Operation, Program, Register,
    RegisterInfo,
};
use crate::core::{self, Atom, End, Flow, Label, Rep, Statement, Tables, Variable};
use crate::execution::Cause;
use crate::source::Span;
use crate::stack::with_room;

/// Leaves the blocks in no particular order, and `may_collect` for the caller to fill in.
pub fn build(mut source: core::Program, classify: bool) -> Program {
    let flow = classify.then(|| Flow::of(&source));
    let mut functions = source.take_functions();
    let name = source.tables.named(Rep::Pointer, "main".into());
    let span = source.span;
    functions.push(core::Function {
        name,
        parameters: Vec::new(),
        result: Rep::Unit,
        body: source.body,
        span,
    });
    let ids = functions
        .iter()
        .enumerate()
        .map(|(index, function)| (function.name, FunctionId::new(index)))
        .collect();
    let on_uncaught = functions.iter().find_map(named_on_uncaught);
    let context =
        Context { tables: &source.tables, raising: Raising::of(&functions), ids, on_uncaught, flow };
    Program {
        main: context.ids[&name],
        functions: functions.iter().map(|function| FunctionBuilder::build(&context, function)).collect(),
        globals: source.tables.globals,
        statics: source.tables.statics,
        elements: FxHashMap::default(),
        cells: source.cells,
        ints: source.ints,
        is_random: source.is_random,
    }
}

fn named_on_uncaught(function: &core::Function) -> Option<Variable> {
    let mut named = None;
    function.body.walk_local(&mut |block| {
        for statement in &block.statements {
            if let Statement::Let { operation: core::Operation::OnUncaught, operands, .. } = statement {
                named = operands[0].variable();
            }
        }
    });
    named
}

struct Context<'a> {
    tables: &'a Tables,
    raising: Raising,
    ids: FxHashMap<Variable, FunctionId>,
    on_uncaught: Option<Variable>,
    flow: Option<Flow>,
}

/// What a raise does at some place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnRaise {
    /// No `try` can be waiting, so the program ends.
    Fail,
    Propagate,
    Handle(BlockId),
}

struct FunctionBuilder<'a> {
    context: &'a Context<'a>,
    function: Function,
    registers: FxHashMap<Variable, Register>,
    labels: FxHashMap<Label, (BlockId, &'a [Variable])>,
    current: BlockId,
    on_raise: OnRaise,
    span: Span,
}

impl<'a> FunctionBuilder<'a> {
    fn build(context: &'a Context<'a>, source: &'a core::Function) -> Function {
        let may_raise = context.raising.propagates(source.name);
        let function = Function {
            name: context.tables.name(source.name).cloned().unwrap_or_else(|| "fn".into()),
            origin: context.tables.origin(source.name).clone(),
            span: source.span,
            parameter_count: 0,
            result: source.result,
            registers: IndexVec::new(),
            blocks: IndexVec::new(),
            may_collect: false,
            may_raise,
        };
        let mut builder = Self {
            context,
            function,
            registers: FxHashMap::default(),
            labels: FxHashMap::default(),
            current: BlockId::new(0),
            on_raise: if may_raise { OnRaise::Propagate } else { OnRaise::Fail },
            span: source.span,
        };
        builder.new_block();
        builder.function.parameter_count =
            source.parameters.iter().filter_map(|&name| builder.register(name)).count();
        builder.block(&source.body);
        builder.function
    }

    fn block(&mut self, block: &'a core::Block) {
        with_room(|| {
            block.statements.iter().for_each(|statement| self.statement(statement));
            self.span = block.end_span;
            self.end(&block.end);
        });
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Let { target, operation, operands, span } => {
                self.span = *span;
                let target = self.register(*target);
                self.operation(target, *operation, operands);
            }
            Statement::Join { label, parameters, body } => {
                let after = self.new_block();
                self.labels.insert(*label, (after, parameters));
                self.block(body);
                self.current = after;
            }
            Statement::Loop { label, parameters, arguments } => {
                let head = self.new_block();
                self.labels.insert(*label, (head, parameters));
                self.jump(*label, arguments);
                self.current = head;
            }
            Statement::Try { body } => {
                let handler = self.new_block();
                let outer = std::mem::replace(&mut self.on_raise, OnRaise::Handle(handler));
                self.block(body);
                (self.on_raise, self.current) = (outer, handler);
            }
            Statement::Functions { .. } => unreachable!("the code is first-order"),
        }
    }

    fn operation(&mut self, target: Option<Register>, operation: core::Operation, atoms: &[Atom]) {
        match operation {
            core::Operation::Copy if target.is_none() => {}
            core::Operation::Copy => self.emit(target, Operation::Move, atoms),
            core::Operation::Primitive(primitive) => match primitive.raises() {
                Some(cause) if self.on_raise != OnRaise::Fail => {
                    let (condition, then, otherwise) =
                        (self.operands(atoms)[0], self.new_block(), self.new_block());
                    self.exit(Exit::Branch { condition, then, otherwise });
                    self.current = otherwise;
                    self.raise(cause);
                    self.current = then;
                }
                _ => self.emit(target, Operation::Primitive(primitive), atoms),
            },
            core::Operation::OnUncaught => {}
            core::Operation::Call => self.call(target, atoms),
            core::Operation::Parallel => {
                self.emit(None, Operation::Parallel(self.callee(atoms).0), &atoms[1..])
            }
        }
    }

    fn call(&mut self, target: Option<Register>, atoms: &[Atom]) {
        let (callee, may_raise) = self.callee(atoms);
        self.emit(target, Operation::Call(callee), &atoms[1..]);
        if may_raise {
            let (raised, returned) = (self.new_block(), self.new_block());
            self.exit(Exit::IfRaised { raised, returned });
            self.current = raised;
            self.reraise();
            self.current = returned;
        }
    }

    /// The function that is called, and whether it may raise.
    fn callee(&self, atoms: &[Atom]) -> (FunctionId, bool) {
        let name = atoms[0].variable().expect("every call is known");
        (self.context.ids[&name], self.context.raising.propagates(name))
    }

    fn end(&mut self, end: &'a End) {
        match end {
            End::Return(_) => {
                let value = self.operands(end.operands()).pop();
                self.exit(Exit::Return(value));
            }
            End::Jump(label, arguments) => self.jump(*label, arguments),
            End::TailCall(atoms) => self.tail_call(atoms),
            End::Switch { subject, cases, .. } => self.switch(*subject, cases.iter().map(|case| case.0), end),
            End::Raise(cause) => self.raise(*cause),
            End::Reraise => self.reraise(),
            End::Abandon => self.fail(Exit::FailAsNoted),
            End::Unreachable => self.exit(Exit::Unreachable),
        }
    }

    fn tail_call(&mut self, atoms: &[Atom]) {
        let (callee, may_raise) = self.callee(atoms);
        if !may_raise || self.function.may_raise {
            let arguments = self.operands(&atoms[1..]);
            return self.exit(Exit::TailCall(callee, arguments));
        }
        // This function must report the raise itself. The callee cannot get back here except through
        // a `try`, or this one would propagate too, so no loop of tail calls takes stack.
        let rep = self.function.result;
        let result = (rep != Rep::Unit).then(|| self.function.registers.push(RegisterInfo::generated(rep)));
        self.call(result, atoms);
        self.exit(Exit::Return(result.map(Operand::Register)));
    }

    fn switch(&mut self, subject: Atom, values: impl Iterator<Item = i64>, end: &'a End) {
        let mut cases: Vec<_> = values.map(|value| (value, self.new_block())).collect();
        let default = self.new_block();
        let starts: Vec<_> = cases.iter().map(|case| case.1).chain([default]).collect();
        cases.sort_unstable();
        let exit = match (self.context.tables.rep(subject), self.operands(&[subject])[0]) {
            _ if cases.is_empty() => Exit::Jump(default),
            (Rep::Bool, condition) => Exit::Branch { condition, then: cases[0].1, otherwise: default },
            (_, subject) => Exit::Switch { subject, cases, default },
        };
        self.exit(exit);
        for (start, arm) in starts.into_iter().zip(end.arms()) {
            self.current = start;
            self.block(arm);
        }
    }

    /// The parameters are assigned all at once, so an argument that is an earlier parameter is copied first.
    fn jump(&mut self, label: Label, arguments: &[Atom]) {
        let (block, parameters) = self.labels[&label];
        let targets: Vec<_> = parameters.iter().filter_map(|&parameter| self.register(parameter)).collect();
        let mut values = self.operands(arguments);
        for (index, value) in values.iter_mut().enumerate() {
            if let Some(register) = value.register().filter(|register| targets[..index].contains(register)) {
                let saved = self.function.registers.push(self.function.registers[register].clone());
                self.push(
                    Some(saved),
                    Operation::Move,
                    vec![std::mem::replace(value, Operand::Register(saved))],
                );
            }
        }
        for (target, value) in targets.into_iter().zip(values) {
            if value != Operand::Register(target) {
                self.push(Some(target), Operation::Move, vec![value]);
            }
        }
        self.exit(Exit::Jump(block));
    }

    fn raise(&mut self, cause: Cause) {
        if self.on_raise == OnRaise::Fail {
            return self.fail(Exit::Fail(cause));
        }
        self.emit(None, Operation::NoteRaise(cause), &[]);
        self.reraise();
    }

    fn reraise(&mut self) {
        match self.on_raise {
            OnRaise::Fail => self.fail(Exit::FailAsNoted),
            OnRaise::Propagate => self.exit(Exit::Propagate),
            OnRaise::Handle(handler) => self.exit(Exit::Jump(handler)),
        }
    }

    fn fail(&mut self, exit: Exit) {
        if let (Some(describe), Exit::Fail(Cause::UncaughtRaise) | Exit::FailAsNoted) =
            (self.context.on_uncaught, &exit)
        {
            self.emit(None, Operation::Call(self.context.ids[&describe]), &[]);
        }
        self.exit(exit);
    }

    fn new_block(&mut self) -> BlockId {
        self.function.blocks.push(Block {
            instructions: Vec::new(),
            exit: Exit::Unreachable,
            exit_span: self.span,
        })
    }

    fn exit(&mut self, exit: Exit) {
        let block = &mut self.function.blocks[self.current];
        (block.exit, block.exit_span) = (exit, self.span);
    }

    fn emit(&mut self, target: Option<Register>, operation: Operation, atoms: &[Atom]) {
        let operands = self.operands(atoms);
        self.push(target, operation, operands);
    }

    fn push(&mut self, target: Option<Register>, operation: Operation, operands: Vec<Operand>) {
        self.function.blocks[self.current].instructions.push(Instruction {
            target,
            operation,
            operands,
            span: self.span,
        });
    }

    /// Leaves out units.
    fn operands(&mut self, atoms: &[Atom]) -> Vec<Operand> {
        let operand = |&atom: &Atom| match atom {
            Atom::UNIT => None,
            Atom::Constant(constant) => Some(Operand::Constant(constant)),
            Atom::Variable(variable) => self.register(variable).map(Operand::Register),
        };
        atoms.iter().filter_map(operand).collect()
    }

    fn register(&mut self, variable: Variable) -> Option<Register> {
        let tables = self.context.tables;
        let rep = Some(tables.rep(variable)).filter(|&rep| rep != Rep::Unit)?;
        let info = || RegisterInfo {
            name: tables.name(variable).cloned(),
            origin: tables.origin(variable).clone(),
            class: self.context.flow.as_ref().map(|flow| flow.class(variable)),
            ..RegisterInfo::generated(rep)
        };
        Some(*self.registers.entry(variable).or_insert_with(|| self.function.registers.push(info())))
    }
}
