//! A compiled program, and its listing.

use std::fmt;

use index_vec::IndexVec;

use super::op::{Label, Op, RecipeId, Slot, TableId};
use super::statics::StaticData;
use crate::dialect::CellSetting;
use crate::flat::{FunctionId, GlobalId, Rep};
use crate::runtime::layout::Header;
use crate::source::Span;
use crate::types::Name;

/// Every thread's outermost frame returns to this call, which [`Op::Finish`] follows.
pub const OUTERMOST_CALL: Label = Label::from_raw_unchecked(0);

pub struct Bytecode {
    pub(super) code: IndexVec<Label, Op>,
    /// One for each instruction.
    pub(super) metadata: IndexVec<Label, Metadata>,
    pub(super) functions: IndexVec<FunctionId, Function>,
    pub(super) main: FunctionId,
    pub(super) tables: IndexVec<TableId, Table>,
    pub(super) recipes: IndexVec<RecipeId, Recipe>,
    pub(super) stack_maps: Vec<Box<[Slot]>>,
    pub(super) statics: StaticData,
    pub(super) globals: IndexVec<GlobalId, Rep>,
    pub(super) cells: Vec<CellSetting>,
}

/// What is known about an instruction but seldom needed to run it.
#[derive(Clone, Copy, Default)]
pub struct Metadata {
    pub span: Span,
    /// If objects may move here: which stack map lists the slots that the collector must update.
    pub roots: u32,
    /// For a call that may raise.
    pub handler: Option<Label>,
}

pub struct Function {
    pub entry: Label,
    pub frame_size: usize,
    pub name: Name,
    pub span: Span,
}

/// The cases of a switch, sorted.
pub struct Table {
    pub cases: Vec<(i64, Label)>,
    pub default: Label,
}

/// What to make an object from.
pub struct Recipe {
    pub header: Header,
    pub fields: Box<[Slot]>,
}

impl Table {
    #[inline]
    pub fn target(&self, subject: i64) -> Label {
        // Tags have no gaps, so the first guess is usually right.
        match self.cases.get(subject.wrapping_sub(self.cases[0].0) as usize) {
            Some(&(case, target)) if case == subject => target,
            _ => self.search(subject),
        }
    }

    fn search(&self, subject: i64) -> Label {
        self.cases.binary_search_by_key(&subject, |case| case.0).map_or(self.default, |at| self.cases[at].1)
    }
}

impl Bytecode {
    pub(super) fn roots_at(&self, label: Label) -> &[Slot] {
        &self.stack_maps[self.metadata[label].roots as usize]
    }

    /// What the listing says beside an instruction.
    fn comments(&self, label: Label) -> Vec<String> {
        let mut comments = Vec::new();
        match self.code[label] {
            Op::Call { function, .. } | Op::TailCall { function } | Op::Parallel { function, .. } => {
                comments.push(self.functions[function].name.to_string());
            }
            Op::Construct { recipe, .. } => {
                let Recipe { header, fields } = &self.recipes[recipe];
                comments.push(format!("tag {} {fields:?}", header.tag()));
            }
            Op::Switch { table, .. } | Op::SwitchOnTag { table, .. } => {
                let Table { cases, default } = &self.tables[table];
                comments.extend(cases.iter().map(|(case, target)| format!("{case} => {target:?}")));
                comments.push(format!("_ => {default:?}"));
            }
            _ => {}
        }
        comments.extend(self.metadata[label].handler.map(|handler| format!("handler {handler:?}")));
        let roots = self.roots_at(label);
        comments.extend((!roots.is_empty()).then(|| format!("roots {roots:?}")));
        comments
    }
}

impl fmt::Display for Bytecode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut functions = self.functions.iter_enumerated().peekable();
        for (label, op) in self.code.iter_enumerated() {
            if let Some((id, function)) = functions.next_if(|(_, function)| function.entry == label) {
                writeln!(f, "\n{id} {}, frame of {}:", function.name, function.frame_size)?;
            }
            let (label, comments) = (format!("{label:?}"), self.comments(label));
            if comments.is_empty() {
                writeln!(f, "{label:>7}  {op}")?;
            } else {
                writeln!(f, "{label:>7}  {:<36} ; {}", op.to_string(), comments.join(", "))?;
            }
        }
        Ok(())
    }
}
