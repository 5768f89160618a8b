//! The library, which is written in L3.

use std::sync::LazyLock;

use crate::source::Source;
use crate::syntax::tree::{Binding, Syntax};
use crate::syntax::{self, Mode};

pub const LIBRARY: &str = include_str!("library.l3");

pub(super) struct Library {
    pub source: Source,
    pub syntax: Syntax,
}

pub(super) static PARSED: LazyLock<Library> = LazyLock::new(|| {
    let source = Source::new("library.l3", LIBRARY);
    Library { syntax: syntax::parse(&source, Mode::Program).syntax, source }
});

impl Library {
    /// Each function, with its name. It has an annotation, and uses only those before it.
    pub fn functions(&self) -> impl Iterator<Item = (&str, &Binding)> {
        let bindings =
            self.syntax.body.into_iter().flat_map(|body| self.syntax.expressions[body].kind.bindings());
        bindings.map(|binding| (&self.source[self.syntax.patterns[binding.target].span], binding))
    }
}

pub fn library_names<'a>() -> impl Iterator<Item = &'a str> {
    PARSED.functions().map(|(name, _)| name)
}
