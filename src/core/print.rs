//! Core as text, for `--emit core`.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use super::{
    Atom, Block, Constant, End, Function, Label, Operation, Primitive, Program, Rep, Statement, Static,
    Statics, Tables, Variable,
};
use crate::stack::with_room;

/// Past this depth lines are indented no further, so that the text stays linear in the program.
const DEEPEST_INDENT: usize = 40;

impl Display for Program {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.tables.statics, Printer::of(self).text)
    }
}

/// Numbers variables and labels as it meets them, so that the text does not show what passes came before.
pub(super) struct Printer<'a> {
    text: String,
    tables: &'a Tables,
    variables: FxHashMap<Variable, usize>,
    labels: FxHashMap<Label, Label>,
    depth: usize,
}

impl<'a> Printer<'a> {
    /// One that has printed the program, and so gives its parts the names that they have there.
    pub fn of(program: &'a Program) -> Self {
        let (text, variables, labels) = Default::default();
        let mut printer = Self { text, tables: &program.tables, variables, labels, depth: 0 };
        printer.block(&program.body);
        printer
    }

    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            if let Statement::Functions { functions, recursive } = statement {
                self.functions(functions, *recursive);
            } else {
                let line = self.statement(statement);
                self.line(line, statement.body());
            }
        }
        if let End::Switch { subject, cases, default } = &block.end {
            return self.switch(*subject, cases, default);
        }
        let line = self.end(&block.end);
        self.line(line, None);
    }

    /// Without the blocks inside it.
    pub fn statement(&mut self, statement: &Statement) -> String {
        match statement {
            Statement::Let { target, operation, operands, .. } => {
                let is_unit = self.tables.rep(*target) == Rep::Unit;
                let target = if is_unit { String::new() } else { self.binders(&[*target]) + " = " };
                let value = match operation {
                    Operation::Copy => self.atoms(operands),
                    Operation::Primitive(primitive) => format!("{primitive}({})", self.atoms(operands)),
                    Operation::Call => format!("call {}", self.call(operands)),
                    Operation::OnUncaught => format!("on_uncaught {}", self.call(operands)),
                    Operation::Parallel => format!("parallel {}", self.call(operands)),
                };
                target + &value
            }
            Statement::Functions { functions, .. } => {
                functions.iter().map(|function| self.heading(function)).collect::<Vec<_>>().join(" and ")
            }
            Statement::Join { label, parameters, .. } => {
                format!("join {}({}) after", self.label(*label), self.binders(parameters))
            }
            Statement::Loop { label, parameters, arguments } => {
                let (label, parameters) = (self.label(*label), self.binders(parameters));
                format!("loop {label}({parameters}) from ({})", self.atoms(arguments))
            }
            Statement::Try { .. } => "try".into(),
        }
    }

    /// Without the blocks inside it.
    pub fn end(&mut self, end: &End) -> String {
        match end {
            End::Return(value) => format!("return {}", self.atom(*value)),
            End::Jump(label, arguments) => format!("jump {}({})", self.label(*label), self.atoms(arguments)),
            End::TailCall(operands) => format!("tail {}", self.call(operands)),
            End::Switch { subject, .. } => format!("if {}", self.atom(*subject)),
            End::Raise(cause) => format!("raise {:?}", cause.text()),
            End::Reraise => "reraise".into(),
            End::Abandon => "abandon".into(),
            End::Unreachable => "unreachable".into(),
        }
    }

    pub fn heading(&mut self, function: &Function) -> String {
        let (name, parameters) = (self.atom(function.name.into()), self.binders(&function.parameters));
        format!("{name}({parameters}): {}", function.result)
    }

    fn functions(&mut self, functions: &[Function], recursive: bool) {
        let keywords = std::iter::once(if recursive { "rec" } else { "fn" }).chain(std::iter::repeat("and"));
        for (keyword, function) in keywords.zip(functions) {
            let line = format!("{keyword} {}", self.heading(function));
            self.line(line, Some(&function.body));
        }
    }

    fn switch(&mut self, subject: Atom, cases: &[(i64, Block)], default: &Block) {
        let is_bool = self.tables.rep(subject) == Rep::Bool;
        let subject = self.atom(subject);
        for (value, arm) in cases {
            let line = if is_bool { format!("if {subject}") } else { format!("if {subject} is {value}") };
            self.line(line, Some(arm));
        }
        self.line("else".into(), Some(default));
    }

    fn line(&mut self, line: String, nested: Option<&Block>) {
        self.text += &format!("{:1$}{line}\n", "", 2 * self.depth.min(DEEPEST_INDENT));
        if let Some(block) = nested {
            self.depth += 1;
            with_room(|| self.block(block));
            self.depth -= 1;
        }
    }

    fn call(&mut self, operands: &[Atom]) -> String {
        format!("{}({})", self.atom(operands[0]), self.atoms(&operands[1..]))
    }

    fn binders(&mut self, variables: &[Variable]) -> String {
        let binder = |&name: &Variable| format!("{}: {}", self.atom(name.into()), self.tables.rep(name));
        variables.iter().map(binder).collect::<Vec<_>>().join(", ")
    }

    fn atoms(&mut self, atoms: &[Atom]) -> String {
        atoms.iter().map(|&atom| self.atom(atom)).collect::<Vec<_>>().join(", ")
    }

    pub fn atom(&mut self, atom: Atom) -> String {
        match atom {
            Atom::Constant(constant) => constant.to_string(),
            Atom::Variable(variable) => {
                let next = self.variables.len();
                let number = self.variables.entry(variable).or_insert(next);
                format!("{}%{number}", self.tables.name(variable).map_or("", |name| name))
            }
        }
    }

    fn label(&mut self, label: Label) -> Label {
        let next = Label::new(self.labels.len());
        *self.labels.entry(label).or_insert(next)
    }
}

/// Displays items with commas between them.
pub struct Separated<I>(pub I);

impl<I: IntoIterator<Item: Display> + Clone> Display for Separated<I> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let separators = std::iter::once("").chain(std::iter::repeat(", "));
        separators.zip(self.0.clone()).try_for_each(|(separator, item)| write!(out, "{separator}{item}"))
    }
}

impl Display for Statics {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|(id, object)| match object {
            Static::Fields { tag, fields } => writeln!(out, "{id} = construct#{tag}({})", Separated(fields)),
            Static::String(text) => writeln!(out, "{id} = {text:?}"),
            Static::Big(number) => writeln!(out, "{id} = {number}n"),
        })
    }
}

impl Display for Rep {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&snake_case(self))
    }
}

impl Display for Constant {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unit => write!(out, "()"),
            Self::Bool(truth) => write!(out, "{truth}"),
            Self::Int(number) => write!(out, "{number}"),
            Self::SmallBig(number) => write!(out, "{number}n"),
            Self::Immediate(tag) => write!(out, "#{tag}"),
            Self::LargeBig(id) | Self::Object(id) => write!(out, "{id}"),
        }
    }
}

impl Display for Primitive {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Checked(operator) => write!(out, "checked_{}", snake_case(operator)),
            Self::Exact(operator) => write!(out, "{}", snake_case(operator)),
            Self::Big(operator) => write!(out, "big_{}", snake_case(operator)),
            Self::Bitwise(operator) => write!(out, "{}", snake_case(operator)),
            Self::BigBitwise(operator) => write!(out, "big_{}", snake_case(operator)),
            Self::Compare(operator) => write!(out, "{}", snake_case(operator)),
            Self::CompareBig(operator) => write!(out, "big_{}", snake_case(operator)),
            Self::Require(cause) => write!(out, "require[{}]", cause.text()),
            Self::Construct { tag } => write!(out, "construct#{tag}"),
            Self::Field { tag, index } => write!(out, "field#{tag}.{index}"),
            Self::ConstructOpen { tag } => write!(out, "construct_open#{tag}"),
            Self::Fill { tag, index } => write!(out, "fill#{tag}.{index}"),
            Self::ConstructMutable { tag } => write!(out, "construct_mutable#{tag}"),
            Self::GetField { tag, index } => write!(out, "get_field#{tag}.{index}"),
            Self::SetField { tag, index } => write!(out, "set_field#{tag}.{index}"),
            Self::Tag(_) => write!(out, "tag"),
            Self::GetGlobal(global) => write!(out, "get_{global}"),
            Self::SetGlobal(global) => write!(out, "set_{global}"),
            Self::Service(service) => write!(out, "{}", snake_case(service)),
            plain => write!(out, "{}", snake_case(plain)),
        }
    }
}

/// The name of a variant without fields, in lower case with underscores.
fn snake_case(variant: impl fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
