//! A term with a typing context, such as `x : int ⊢ x + 1`, has a type but no value.

use super::tree::Program;
use crate::diagnostic::Diagnostic;

impl Program {
    /// Why it cannot be run, if it is an open term.
    pub fn open_term_refusal(&self) -> Option<Diagnostic> {
        let first = &self.variables[*self.assumptions.first()?];
        let error = Diagnostic::error(first.span, "a judgement with a context cannot be run")
            .label(format!("the context gives `{}` a type, but no value", first.name))
            .note("`l3 check` and `l3 derive` type an open term; to run it, bind its names with `let` or `store`");
        Some(error)
    }
}
