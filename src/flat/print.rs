//! Flat as text, for `--emit flat`.

use std::fmt::{self, Display, Formatter};

use super::{Exit, Function, FunctionId, Instruction, Operand, Operation, Program, Register};
use crate::core::Separated;

impl Display for Program {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.statics)?;
        self.globals.iter_enumerated().try_for_each(|(global, rep)| writeln!(out, "{global}: {rep}"))?;
        self.functions
            .iter_enumerated()
            .try_for_each(|(id, function)| Printer { program: self, function }.function(id, out))
    }
}

pub(super) struct Printer<'a> {
    pub program: &'a Program,
    pub function: &'a Function,
}

impl Printer<'_> {
    fn function(&self, id: FunctionId, out: &mut Formatter<'_>) -> fmt::Result {
        let function = self.function;
        let parameters: Vec<_> = function.parameters().map(|parameter| self.binder(parameter)).collect();
        let collects = if function.may_collect { ", may collect" } else { "" };
        let raises = if function.may_raise { ", may raise" } else { "" };
        writeln!(
            out,
            "\nfunction {}({}): {}{collects}{raises}",
            self.name(id),
            Separated(&parameters),
            function.result
        )?;
        for (id, block) in function.blocks.iter_enumerated() {
            writeln!(out, "{id}:")?;
            block
                .instructions
                .iter()
                .try_for_each(|instruction| writeln!(out, "  {}", self.instruction(instruction)))?;
            writeln!(out, "  {}", self.exit(&block.exit))?;
        }
        Ok(())
    }

    pub fn instruction(&self, instruction: &Instruction) -> String {
        let target = instruction.target.map(|target| self.binder(target) + " = ").unwrap_or_default();
        let operands = Separated(&instruction.operands);
        match instruction.operation {
            Operation::Move => format!("{target}{operands}"),
            Operation::Primitive(primitive) => format!("{target}{primitive}({operands})"),
            Operation::Call(callee) => format!("{target}call {}({operands})", self.name(callee)),
            Operation::Parallel(entry) => format!("parallel {}({operands})", self.name(entry)),
            Operation::NoteRaise(cause) => format!("note {:?}", cause.text()),
        }
    }

    pub fn exit(&self, exit: &Exit) -> String {
        match exit {
            Exit::Jump(next) => format!("jump {next}"),
            Exit::Branch { condition, then, otherwise } => {
                format!("if {condition} then {then} else {otherwise}")
            }
            Exit::Switch { subject, cases, default } => {
                let cases = cases.iter().map(|(value, block)| format!("{value} => {block}"));
                format!("switch {subject}: {}, else {default}", Separated(cases))
            }
            Exit::IfRaised { raised, returned } => format!("if raised then {raised} else {returned}"),
            Exit::Return(None) => "return".into(),
            Exit::Return(Some(value)) => format!("return {value}"),
            Exit::TailCall(callee, arguments) => {
                format!("tail {}({})", self.name(*callee), Separated(arguments))
            }
            Exit::Propagate => "propagate".into(),
            Exit::Fail(cause) => format!("fail {:?}", cause.text()),
            Exit::FailAsNoted => "fail as noted".into(),
            Exit::Unreachable => "unreachable".into(),
        }
    }

    pub fn name(&self, function: FunctionId) -> String {
        format!("{}.{}", self.program.functions[function].name, function.index())
    }

    fn binder(&self, register: Register) -> String {
        format!("{register}: {}", self.function.registers[register].rep)
    }
}

impl Display for Operand {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Register(register) => register.fmt(out),
            Self::Constant(constant) => constant.fmt(out),
        }
    }
}
