//! The simplifier: one forward pass that propagates copies and constants, folds primitives and switches,
//! inlines calls, and merges a join that has a single jump into the code around it.
//!
//! ```text
//! pair = construct(n, 2)
//! two = field.1(pair)
//! join L(x) after                            ⟹     return checked_add(n, 1)
//!   if two is 2 then jump L(n) else jump L(0)
//! return checked_add(x, 1)
//! ```
//!
//! Every variable is bound once, so one substitution serves the whole program. Effects and failures keep their
//! order and their places, and a tail call that is inlined in tail position keeps its own tail calls. The
//! other passes leave copies and dead objects for this one to remove. On join points, see Maurer, Downen,
//! Ariola and Peyton Jones, "Compiling without continuations" (2017).

use rustc_hash::FxHashMap;

use super::dead_code::eliminate_dead_code;
use super::fold::Folder;
use super::inline::{CallSite, Inlined, Inliner, LARGEST_GROUP, SPECIALISED};
use crate::core::{Atom, Block, End, Function, Label, Operation, Program, Rep, Statement, Tables, Variable};
use crate::source::Span;
use crate::stack::with_room;

pub fn simplify(program: &mut Program) {
    // The inliner relies on counts of uses that are all live, and on groups that are minimal.
    eliminate_dead_code(program);
    let mut simplifier = Simplifier {
        inliner: Inliner::new(program),
        tables: &mut program.tables,
        folder: Folder::default(),
        replacements: FxHashMap::default(),
        jump_counts: FxHashMap::default(),
        output: Vec::new(),
        is_in_loop: false,
    };
    program.body = simplifier.block(std::mem::take(&mut program.body), None);
    program.inlined = simplifier.inliner.spent;
    eliminate_dead_code(program);
}

struct Simplifier<'a> {
    tables: &'a mut Tables,
    inliner: Inliner,
    folder: Folder,
    replacements: FxHashMap<Variable, Atom>,
    jump_counts: FxHashMap<Label, usize>,
    /// The statements of every unfinished block, innermost last.
    output: Vec<Statement>,
    is_in_loop: bool,
}

/// In the body of an inlined call, the label that stands for returning, and the rep of the result.
type ReturnTo = Option<(Label, Rep)>;

type Ending = (End, Span);

impl Simplifier<'_> {
    fn block(&mut self, block: Block, return_to: ReturnTo) -> Block {
        let start = self.output.len();
        let (end, span) = self.splice(block, return_to);
        Block::new(self.output.split_off(start), end, span)
    }

    /// Adds a block's statements to the one being written, and gives its end.
    fn splice(&mut self, block: Block, return_to: ReturnTo) -> Ending {
        with_room(|| {
            let (statements, end, span) = block.into_parts();
            let was_in_loop = self.is_in_loop;
            let early_end = statements.into_iter().find_map(|statement| self.statement(statement, return_to));
            let ending = early_end.unwrap_or_else(|| self.end(end, span, return_to));
            self.is_in_loop = was_in_loop;
            ending
        })
    }

    /// Gives the block's end if control never goes on after the statement.
    fn statement(&mut self, mut statement: Statement, return_to: ReturnTo) -> Option<Ending> {
        self.replace(statement.operands_mut());
        match statement {
            Statement::Let { target, operation, operands, span } => {
                return self.bind(target, operation, operands, span);
            }
            Statement::Join { label, parameters, body } => {
                return self.join(label, parameters, |this| this.splice(body, return_to));
            }
            Statement::Functions { functions, recursive } => self.functions(functions, recursive),
            Statement::Try { body } => {
                let body = self.block(body, return_to);
                self.output.push(Statement::Try { body });
            }
            Statement::Loop { .. } => {
                self.is_in_loop = true;
                self.output.push(statement);
            }
        }
        None
    }

    fn bind(
        &mut self,
        target: Variable,
        operation: Operation,
        operands: Vec<Atom>,
        span: Span,
    ) -> Option<Ending> {
        let known = match operation {
            Operation::Copy => Some(operands[0]),
            Operation::Primitive(primitive) => {
                self.folder.fold(target, primitive, &operands, &mut self.tables.statics)
            }
            Operation::Call => {
                if let Some(inlined) = self.inlined(&operands) {
                    let (label, rep) = (self.tables.label(), self.tables.rep(target));
                    return self
                        .join(label, vec![target], |this| this.run_inlined(inlined, Some((label, rep))));
                }
                None
            }
            Operation::Parallel | Operation::OnUncaught => None,
        };
        match known {
            Some(value) => self.substitute(target, value),
            None => self.output.push(Statement::Let { target, operation, operands, span }),
        }
        None
    }

    fn join(
        &mut self,
        label: Label,
        parameters: Vec<Variable>,
        body: impl FnOnce(&mut Self) -> Ending,
    ) -> Option<Ending> {
        let start = self.output.len();
        let (end, span) = body(self);
        let has_loop = |body: &[Statement]| body.iter().any(Statement::is_loop);
        match (self.jump_counts.remove(&label), end) {
            (None, end) => return Some((end, span)),
            (Some(1), End::Jump(target, arguments))
                if target == label && !has_loop(&self.output[start..]) =>
            {
                self.substitute_all(&parameters, &arguments);
            }
            (_, end) => {
                let body = Block::new(self.output.split_off(start), end, span);
                self.output.push(Statement::Join { label, parameters, body });
            }
        }
        None
    }

    fn functions(&mut self, functions: Vec<Function>, recursive: bool) {
        let mut functions: Vec<_> =
            functions.into_iter().filter_map(|function| self.inliner.offer(function, recursive)).collect();
        // Small members go first, to be inlined into the others.
        functions
            .sort_by_cached_key(|function| function.body.size_within(SPECIALISED).unwrap_or(SPECIALISED));
        let may_copy = functions.len() <= LARGEST_GROUP;
        for function in &mut functions {
            function.body = self.block(std::mem::take(&mut function.body), None);
            if may_copy {
                self.inliner.consider(function, recursive, self.tables);
            }
        }
        self.output.push(Statement::Functions { functions, recursive });
    }

    fn end(&mut self, mut end: End, span: Span, return_to: ReturnTo) -> Ending {
        self.replace(end.operands_mut());
        let end = match (end, return_to) {
            (End::Return(value), Some((label, _))) => self.jump(label, vec![value]),
            (End::Jump(label, arguments), _) => self.jump(label, arguments),
            (End::TailCall(operands), _) => return self.tail_call(operands, span, return_to),
            (End::Switch { subject, cases, default }, _) => {
                let known = subject.constant().and_then(|constant| constant.as_int());
                if known.is_some() || cases.is_empty() {
                    let arm = cases.into_iter().find(|case| Some(case.0) == known).map(|case| case.1);
                    return self.splice(arm.unwrap_or(*default), return_to);
                }
                let cases =
                    cases.into_iter().map(|(value, arm)| (value, self.block(arm, return_to))).collect();
                End::Switch { subject, cases, default: Box::new(self.block(*default, return_to)) }
            }
            (end, _) => end,
        };
        (end, span)
    }

    fn tail_call(&mut self, operands: Vec<Atom>, span: Span, return_to: ReturnTo) -> Ending {
        if let Some(inlined) = self.inlined(&operands) {
            return self.run_inlined(inlined, return_to);
        }
        let Some((label, rep)) = return_to else { return (End::TailCall(operands), span) };
        let target = self.tables.variable(rep);
        self.output.push(Statement::Let { target, operation: Operation::Call, operands, span });
        (self.jump(label, vec![target.into()]), span)
    }

    fn jump(&mut self, label: Label, arguments: Vec<Atom>) -> End {
        *self.jump_counts.entry(label).or_default() += 1;
        End::Jump(label, arguments)
    }

    /// Decides whether to inline a call, and if so binds the parameters.
    fn inlined(&mut self, operands: &[Atom]) -> Option<Inlined> {
        let is_known = |variable| self.inliner.is_function(variable);
        let passes_a_function = operands[1..].iter().filter_map(|argument| argument.variable()).any(is_known);
        let site = CallSite { passes_a_function, is_in_loop: self.is_in_loop };
        let inlined = self.inliner.enter(operands[0].variable()?, site, self.tables)?;
        self.substitute_all(&inlined.function.parameters, &operands[1..]);
        Some(inlined)
    }

    fn run_inlined(&mut self, mut inlined: Inlined, return_to: ReturnTo) -> Ending {
        let ending = self.splice(std::mem::take(&mut inlined.function.body), return_to);
        self.inliner.leave(&inlined);
        ending
    }

    fn substitute_all(&mut self, variables: &[Variable], values: &[Atom]) {
        self.replacements.extend(variables.iter().copied().zip(values.iter().copied()));
    }

    fn substitute(&mut self, variable: Variable, value: Atom) {
        self.replacements.insert(variable, value);
        self.tables.lend_name(variable, value);
    }

    fn replace(&self, operands: &mut [Atom]) {
        for operand in operands {
            if self.tables.rep(*operand) == Rep::Unit {
                *operand = Atom::UNIT;
            } else if let Some(&value) =
                operand.variable().and_then(|variable| self.replacements.get(&variable))
            {
                *operand = value;
            }
        }
    }
}
