//! Terms, stores and judgements as people read them. A term is written in source syntax, with the fewest parentheses.

mod binders;
mod expressions;
mod flow;
mod legend;
mod names;
mod nicknames;
mod phrase;
mod place;
mod rule_name;
mod state;

use std::rc::Rc;

pub use flow::without_middle;
pub use legend::{Definition, Legend, Sort};
pub use names::Names;
pub use nicknames::Nicknames;
pub use phrase::{Break, DefinitionId, Hint, Look, Phrase, Style};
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
    nicknames: Option<&'a mut Nicknames>,
    phrase: Phrase,
    /// The length past which subterms are left out, and the depth too.
    longest: usize,
    /// The length that each thread may take, if it has room of its own.
    longest_thread: Option<usize>,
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
            nicknames: None,
            phrase,
            longest: usize::MAX,
            longest_thread: None,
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

    /// So that a long thread does not crowd out those after it. Statements then share their lines.
    pub fn each_thread_within(self, longest: usize) -> Self {
        Self { longest_thread: Some(longest), ..self.within(longest) }
    }

    pub fn with_nicknames(self, nicknames: impl Into<Option<&'a mut Nicknames>>) -> Self {
        Self { nicknames: nicknames.into(), ..self }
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
        let is_redex = place.path.is_some_and(<[_]>::is_empty);
        self.depth += 1;
        if let Some(nickname) = self.nickname(term) {
            self.is_marking |= is_redex;
            self.push(&nickname, Style::Nickname);
        } else if self.needs_parentheses(term, place) {
            self.parenthesised(place::is_block(term), |printer| {
                printer.is_marking |= is_redex;
                printer.grouped(|printer| printer.form(term, Place { path: place.path, ..Place::ALONE }));
                printer.is_marking = was_marking;
            });
        } else if place.is_link || term.parts.is_empty() {
            self.is_marking |= is_redex;
            with_room(|| self.form(term, place));
        } else {
            self.is_marking |= is_redex;
            self.grouped(|printer| printer.form(term, place));
        }
        self.depth -= 1;
        self.is_marking = was_marking;
    }

    fn needs_parentheses(&self, term: &Term, place: Place) -> bool {
        if self.names.has_end(term) { place.level > Level::Unary } else { place.needs_parentheses(term) }
    }

    /// What follows a keyword such as `then`: on the keyword's line if it fits or hugs it, and otherwise under it.
    fn body(&mut self, term: &Term, place: Place) {
        let hugs = self.needs_parentheses(term, place) || place::hugs(term);
        let is_short = !self.is_full() && self.nickname(term).is_some();
        self.hint(Hint::Break(if hugs && !is_short { Break::Hug } else { Break::Body }));
        self.write(term, place);
    }

    /// A part between two keywords, like a condition.
    fn header(&mut self, [first, second]: [&str; 2], term: &Term, place: Place) {
        self.keyword(first);
        if !place::is_block(term) {
            self.write(term, place);
            return self.keyword(second);
        }
        self.grouped(|printer| {
            printer.hint(Hint::Break(Break::Block));
            printer.write(term, place);
            printer.code(" ");
            printer.hint(Hint::Break(Break::Closer));
        });
        self.keyword(second.trim_start());
    }

    /// A keyword such as `else`, which starts a line unless its whole construct fits on one.
    fn clause(&mut self, keyword: &str) {
        self.code(" ");
        self.hint(Hint::Break(Break::Clause));
        self.keyword(keyword);
    }

    fn grouped(&mut self, write: impl FnOnce(&mut Self)) {
        self.hint(Hint::Open);
        with_room(|| write(self));
        self.hint(Hint::Close);
    }

    fn parenthesised(&mut self, is_block: bool, write: impl FnOnce(&mut Self)) {
        self.grouped(|printer| {
            printer.code("(");
            if is_block {
                printer.hint(Hint::Break(Break::Block));
            }
            write(printer);
            if is_block {
                printer.hint(Hint::Break(Break::Closer));
            }
            printer.code(")");
        });
    }

    /// The items of a tuple, a record, a list or a store, which fill their lines.
    fn listed<T>(&mut self, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        self.hint(Hint::Align);
        self.grouped(|printer| {
            printer.separated(items.into_iter().enumerate(), ", ", |printer, (position, item)| {
                if position > 0 {
                    printer.hint(Hint::Break(Break::Item));
                }
                write(printer, item);
            })
        });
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
        self.push(&self.names.ty(ty), Style::Type);
    }

    fn code(&mut self, text: &str) {
        self.push(text, Style::Code);
    }

    fn keyword(&mut self, text: &str) {
        self.push(text, Style::Keyword);
    }

    fn hint(&mut self, hint: Hint) {
        self.push("", Style::Hint(hint));
    }

    fn push(&mut self, text: &str, style: Style) {
        self.phrase.push(text, Look { style, is_marked: self.is_marking });
    }
}
