//! Outlining: splits long code into functions of bounded size, since what follows, and LLVM above all, takes
//! more than linear time in the size of a function.
//!
//! ```text
//! a = …                              fn piece() = a = …; b = …; (hundreds more); return construct(a)
//! b = …                        ⟹     record = call piece()
//! (hundreds more)                    write_int(field.0(record))
//! write_int(a)
//! ```
//!
//! It runs on first-order code. A run of statements that is cut out spills the variables that later code needs
//! to one record, from which they are reloaded where they are used. So the function that is left does not grow
//! with their number, but each of them stays alive as long as the record does. Tail calls still take no stack.

use rustc_hash::FxHashMap;

use super::extract::Extractor;
use crate::core::{
    Atom, Block, Builder, Emitter, End, Function, Label, Primitive, Program, Rep, Statement, Tables, Uses,
    Variable,
};
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::Comparison;

/// A function of this size is left whole.
const LONG: usize = 1500;
/// The size that pieces are cut to.
const PIECE: usize = 400;
/// Code of this size is no larger than the call that would replace it.
const TRIVIAL: usize = 12;
const WIDEST_SWITCH: usize = 128;

pub fn outline(program: &mut Program) {
    let mut functions = program.take_functions();
    let mut outliner = Outliner {
        extractor: Extractor::new(&mut program.tables, &functions),
        uses: Uses::default(),
        spilled: FxHashMap::default(),
        filled: 0,
    };
    outliner.function(&mut program.body, Rep::Unit, None);
    for Function { body, result, name, .. } in &mut functions {
        outliner.function(body, *result, Some(*name));
    }
    functions.extend(outliner.extractor.pieces);
    program.body.prepend(vec![Statement::Functions { functions, recursive: true }]);
}

struct Outliner<'a> {
    extractor: Extractor<'a>,
    uses: Uses,
    /// The record and the field that hold each variable whose statement was cut out.
    spilled: FxHashMap<Variable, (Variable, usize)>,
    /// How much is already in the function or piece being written.
    filled: usize,
}

/// Small statements in a row that have not been placed yet.
#[derive(Default)]
struct Run {
    statements: Vec<Statement>,
    size: usize,
}

impl Outliner<'_> {
    fn function(&mut self, body: &mut Block, result: Rep, name: Option<Variable>) {
        if body.size_within(LONG).is_none() {
            body.walk_local_mut(&mut |block| narrow_switch(block, self.extractor.tables));
            (self.uses, self.filled) = (Uses::of(body), 0);
            self.extractor.start_on(name, result);
            self.split(body, false);
        }
    }

    fn split(&mut self, block: &mut Block, in_try: bool) {
        let mut run = Run::default();
        for mut statement in std::mem::take(&mut block.statements) {
            let size = statement.body().map_or(Some(1), |body| body.size_within(PIECE));
            // A loop's label is in scope for the rest of the block, so the statement stays in it.
            if let Some(size) = size.filter(|_| !statement.is_loop()) {
                run.statements.push(statement);
                run.size += size;
                if run.size >= PIECE {
                    self.place(std::mem::take(&mut run), block, in_try);
                }
                continue;
            }
            self.place(std::mem::take(&mut run), block, in_try);
            self.reload(statement.operands_mut(), &mut block.statements, block.end_span);
            let in_try = in_try || matches!(statement, Statement::Try { .. });
            statement.body_mut().into_iter().for_each(|body| self.split_inner(body, in_try));
            block.statements.push(statement);
        }
        self.place(run, block, in_try);
        self.reload(block.end.operands_mut(), &mut block.statements, block.end_span);
        self.filled += 1;
        block.end.arms_mut().for_each(|arm| self.split_inner(arm, in_try));
    }

    fn split_inner(&mut self, block: &mut Block, in_try: bool) {
        if self.filled < PIECE || block.size_within(TRIVIAL).is_some() {
            return with_room(|| self.split(block, in_try));
        }
        let outer = std::mem::take(&mut self.filled);
        with_room(|| self.split(block, in_try));
        self.extractor.extract(block, in_try);
        self.filled = outer;
    }

    /// Adds a run to the block: as it is if there is room, and otherwise as a call.
    fn place(&mut self, run: Run, block: &mut Block, in_try: bool) {
        let mut piece = Block::new(run.statements, End::Unreachable, block.end_span);
        piece.walk_local_mut(&mut |inner| self.reload_in_block(inner));
        if run.size <= TRIVIAL || self.filled + run.size <= PIECE {
            self.filled += run.size;
            return block.statements.append(&mut piece.statements);
        }
        let inside = Uses::of(&piece);
        let tables = &mut *self.extractor.tables;
        let bound = piece.statements.iter().flat_map(Statement::bound).copied();
        let needed: Vec<_> =
            bound.filter(|&variable| self.uses.count(variable) > inside.count(variable)).collect();
        let (label, record) = (tables.label(), tables.variable(Rep::Pointer));
        let mut emitter = Emitter::new(tables, block.end_span);
        let fields = emitter.in_memory_order(needed);
        self.spilled.extend(fields.iter().enumerate().map(|(index, &field)| (field, (record, index))));
        piece.end =
            End::Jump(label, vec![emitter.construct(0, fields.into_iter().map(Atom::from).collect())]);
        piece.statements.append(&mut emitter.statements);
        self.extractor.extract(&mut piece, in_try);
        block.statements.push(Statement::Join { label, parameters: vec![record], body: piece });
    }

    fn reload_in_block(&mut self, block: &mut Block) {
        for mut statement in std::mem::take(&mut block.statements) {
            self.reload(statement.operands_mut(), &mut block.statements, block.end_span);
            block.statements.push(statement);
        }
        self.reload(block.end.operands_mut(), &mut block.statements, block.end_span);
    }

    /// Replaces each spilled variable with a load, which is added to `before`.
    fn reload(&mut self, operands: &mut [Atom], before: &mut Vec<Statement>, span: Span) {
        let mut emitter = Emitter::new(self.extractor.tables, span);
        for operand in operands {
            let rep = emitter.tables.rep(*operand);
            if rep == Rep::Unit {
                *operand = Atom::UNIT;
            } else if let Some(&(record, index)) =
                operand.variable().and_then(|variable| self.spilled.get(&variable))
            {
                *operand = emitter.field(rep, record.into(), 0, index);
            }
        }
        before.append(&mut emitter.statements);
    }
}

/// Turns a wide switch into a search among narrow ones, which can be cut apart.
fn narrow_switch(block: &mut Block, tables: &mut Tables) {
    let End::Switch { subject, cases, default } = &mut block.end else { return };
    if cases.len() > WIDEST_SWITCH {
        cases.sort_by_key(|case| case.0);
        let mut emitter = Emitter::new(tables, block.end_span);
        emitter.join(|emitter, no_case| search(emitter, *subject, std::mem::take(cases), no_case));
        let (statements, end, span) = std::mem::take(&mut **default).into_parts();
        block.statements.extend(emitter.statements.into_iter().chain(statements));
        (block.end, block.end_span) = (end, span);
    }
}

fn search(emitter: &mut Emitter, subject: Atom, mut cases: Vec<(i64, Block)>, no_case: Label) -> End {
    if cases.len() <= WIDEST_SWITCH {
        return End::Switch {
            subject,
            cases,
            default: Box::new(emitter.block(|_| End::Jump(no_case, Vec::new()))),
        };
    }
    let upper = cases.split_off(cases.len() / 2);
    let is_lower =
        emitter.primitive(Rep::Bool, Primitive::Compare(Comparison::Less), [subject, Atom::int(upper[0].0)]);
    let half = |cases| move |emitter: &mut Emitter| search(emitter, subject, cases, no_case);
    emitter.branch(is_lower, half(cases), half(upper))
}
