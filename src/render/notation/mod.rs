//! Terms, stores and judgements as people read them. A term is written in source syntax, with the fewest parentheses.

mod binders;
mod expressions;
mod legend;
mod names;
mod phrase;
mod place;
mod rule_name;
mod state;

use std::rc::Rc;

pub use legend::{Definition, Legend, Sort};
pub use names::Names;
pub use phrase::{DefinitionId, Look, Phrase, Style};
use place::{Level, Place};
pub use rule_name::RuleName;
pub use state::Scopes;

use crate::semantics::term::{Form, Term, Variable};
use crate::stack::with_room;
use crate::types::TypeId;

/// Writes one phrase.
pub struct Printer<'a> {
    names: &'a Names<'a>,
    /// Where the environments of closures are entered.
    scopes: Option<&'a mut Scopes>,
    phrase: Phrase,
    /// The length past which subterms are left out, and the depth too.
    longest: usize,
    depth: usize,
    is_marking: bool,
    /// The variables in scope that are written with another name, to avoid a capture.
    renamed: Vec<(Rc<Variable>, String)>,
}

impl<'a> Printer<'a> {
    pub fn new(names: &'a Names<'a>) -> Self {
        let phrase = Phrase::default();
        Self {
            names,
            scopes: None,
            phrase,
            longest: usize::MAX,
            depth: 0,
            is_marking: false,
            renamed: Vec::new(),
        }
    }

    pub fn within(self, longest: usize) -> Self {
        Self { longest, ..self }
    }

    pub fn with_scopes(self, scopes: &'a mut Scopes) -> Self {
        Self { scopes: Some(scopes), ..self }
    }

    pub fn term(self, term: &Term) -> Phrase {
        self.marked(term, None)
    }

    /// A term before the `:` of a typing judgement, where an ascription needs parentheses to be told from it.
    pub fn subject(mut self, term: &Term) -> Phrase {
        let level = if matches!(term.form, Form::Ascribe(_)) { Level::Atom } else { Level::Parallel };
        self.write(term, Place { level, ..Place::ALONE });
        self.phrase
    }

    /// `path` is the parts that lead to the redex.
    pub fn marked(mut self, term: &Term, path: Option<&[usize]>) -> Phrase {
        self.write(term, Place { path, ..Place::ALONE });
        self.phrase
    }

    fn write(&mut self, term: &Term, place: Place) {
        if place.path.is_none() && (self.is_full() || self.depth > self.longest) {
            return self.elide();
        }
        let was_marking = self.is_marking;
        let is_enclosed = place.needs_parentheses(term);
        self.code(if is_enclosed { "(" } else { "" });
        self.is_marking |= place.path.is_some_and(<[_]>::is_empty);
        self.depth += 1;
        with_room(|| {
            self.form(term, if is_enclosed { Place { path: place.path, ..Place::ALONE } } else { place })
        });
        self.depth -= 1;
        self.is_marking = was_marking;
        self.code(if is_enclosed { ")" } else { "" });
    }

    /// Writes the items with `separator` between them, for as long as there is room.
    fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (position, item) in items.into_iter().enumerate() {
            self.code(if position > 0 { separator } else { "" });
            if self.is_full() {
                return self.elide();
            }
            write(self, item);
        }
    }

    fn is_full(&self) -> bool {
        self.phrase.text().len() > self.longest
    }

    fn elide(&mut self) {
        self.push("…", Style::Sign);
    }

    fn ty(&mut self, ty: TypeId) {
        self.code(&self.names.ty(ty));
    }

    fn code(&mut self, text: &str) {
        self.push(text, Style::Code);
    }

    fn keyword(&mut self, text: &str) {
        self.push(text, Style::Keyword);
    }

    fn push(&mut self, text: &str, style: Style) {
        self.phrase.push(text, Look { style, is_marked: self.is_marking });
    }
}
