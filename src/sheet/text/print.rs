//! Writes a term as its sheet spells it, with the brackets that make it read back the same.

use super::edges::Opening;
use crate::sheet::grammar::{
    Associativity, Base, Edge, Form, Function, Grammar, Meaning, Symbol, SymbolKind,
};
use crate::sheet::term::{Kind, SortId, Term};
use crate::stack::with_room;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Keyword,
    Literal,
    Code,
    /// The notation of a judgement or a map.
    Sign,
}

/// The edges of a term, and what follows each space in it: enough to break it into lines.
#[derive(Clone, Copy)]
pub enum Shape {
    Open,
    Close,
    /// A late keyword such as `else`, or what follows a `;`.
    Clause,
    /// What follows a `,`.
    Item,
    /// A part of a form that has keywords.
    Body,
    /// Any other part.
    Operand,
}

/// Where a term is written.
pub trait Ink {
    fn put(&mut self, text: &str, role: Role, is_marked: bool);

    fn shape(&mut self, _shape: Shape) {}

    /// Writes a name for a map, if this ink gives names.
    fn mention(&mut self, _map: &Term) -> bool {
        false
    }
}

impl Ink for String {
    fn put(&mut self, text: &str, _: Role, _: bool) {
        self.push_str(text);
    }
}

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    grammar: &'a Grammar,
    /// Of the metavariables.
    names: &'a [String],
    brackets_all: bool,
    /// The bytes after which the rest is `…`.
    room: usize,
}

struct Pen<'a, 'i> {
    printer: Printer<'a>,
    ink: &'i mut dyn Ink,
    written: usize,
    last: char,
    is_marking: bool,
}

impl Grammar {
    /// A term as a message shows it.
    pub fn show(&self, term: &Term) -> String {
        const LONGEST: usize = 300;
        let text = Printer::new(self).within(LONGEST).text(term);
        if text.is_empty() { "∅".into() } else { text }
    }

    /// Whether maps of this sort are written as `x : int, y : bool`.
    pub fn is_context(&self, sort: SortId) -> bool {
        matches!(&self[sort].base, Base::Map { sign, .. } if **sign == *":")
    }
}

impl<'a> Printer<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, names: &[], brackets_all: false, room: usize::MAX }
    }

    pub fn naming(self, names: &'a [String]) -> Self {
        Self { names, ..self }
    }

    /// Makes it show the structure, whatever the precedence.
    pub fn bracketing(self) -> Self {
        Self { brackets_all: true, ..self.within(1_000) }
    }

    pub fn within(self, room: usize) -> Self {
        Self { room, ..self }
    }

    pub fn text(self, term: &Term) -> String {
        let mut text = String::new();
        self.write(term, None, &mut text);
        text
    }

    /// `marked` is the way to a part that is to stand out.
    pub fn write(self, term: &Term, marked: Option<&[usize]>, ink: &mut dyn Ink) {
        self.pen(ink).term(term, marked);
    }

    /// The keys and values of a map, without its brackets.
    pub fn entries(self, map: &Term, ink: &mut dyn Ink) {
        self.pen(ink).entries(map);
    }

    /// The inputs of a judgement, as they stand before its arrow.
    pub fn inputs(self, judgement: &Term, marked: Option<&[usize]>, ink: &mut dyn Ink) {
        let Some(form) = judgement.form().map(|form| &self.grammar[form]) else { return };
        let symbols = &form.shape.symbols[..form.arrow().unwrap_or(form.shape.symbols.len())];
        self.pen(ink).symbols(judgement, form, symbols, &mut 0, marked);
    }

    fn pen<'i>(self, ink: &'i mut dyn Ink) -> Pen<'a, 'i> {
        Pen { printer: self, ink, written: 0, last: ' ', is_marking: false }
    }

    /// How a term is open on one side, as it will be written.
    fn opening(self, term: &Term, side: Associativity) -> Opening {
        let Some(form) = term.form().map(|form| &self.grammar[form]) else { return Opening::default() };
        let (edge, part) = match side {
            Associativity::Left => (form.left, term.parts.first()),
            _ => (form.right, term.parts.last()),
        };
        // A part that is bracketed after all only makes this cautious.
        let is_inner = |part: &&Term| edge != Edge::Closed && self.is_surely_bare(part, edge, side);
        Opening::through(
            edge,
            part.filter(is_inner).map(|part| with_room(|| self.opening(part, side))).unwrap_or_default(),
        )
    }

    /// Whether the form at the top of a part leaves it without brackets at this edge.
    fn is_surely_bare(self, part: &Term, edge: Edge, side: Associativity) -> bool {
        let Some(form) = part.form().map(|form| &self.grammar[form]) else { return true };
        let facing = if side == Associativity::Left { form.right } else { form.left };
        Opening::through(facing, Opening::default()).is_safe_at(edge, side)
    }

    fn needs_brackets(self, term: &Term, form: &Form, position: usize) -> bool {
        let part = &term.parts[position];
        let inner = part.form().map(|form| &self.grammar[form].shape.symbols);
        let is_open =
            inner.is_some_and(|symbols| symbols[0].is_hole() || symbols[symbols.len() - 1].is_hole());
        let could_be_misread = |(side, edge)| {
            let facing = if side == Associativity::Left { Associativity::Right } else { Associativity::Left };
            !self.opening(part, facing).is_safe_at(edge, side)
        };
        let is_constructor = form.meaning == Meaning::Constructor;
        (is_constructor
            && ((self.brackets_all && is_open) || self.is_clearer_in_brackets(term, form, position)))
            || form.edges_at(position, term.parts.len()).any(could_be_misread)
    }

    /// The grammar could do without those of `f (fn x ⇒ x)` and `if a then (b; c) else d`, but a reader could not.
    fn is_clearer_in_brackets(self, term: &Term, form: &Form, position: usize) -> bool {
        let Some(part) = term.parts[position].form().map(|form| &self.grammar[form]) else { return false };
        let is_last = position + 1 == term.parts.len();
        let holes = &self.grammar.productions[form.productions[0]].holes;
        let edge = if is_last { part.right } else { part.left };
        let is_looser =
            matches!((edge, form.right), (Edge::Listed(inner, _), Edge::Listed(outer, _)) if inner < outer);
        // `let … end` is closed, but too long to follow a `!` or a function.
        let is_prefix = form.shape.symbols.len() - usize::from(!form.shape.symbols[0].is_hole()) <= 2;
        let is_phrase = part.shape.symbols.iter().filter(|symbol| symbol.is_word()).count() > 1;
        (is_looser && (is_last || holes.get(position) == holes.last()))
            || (is_last && is_prefix && is_phrase && form.right != Edge::Closed)
    }
}

impl Pen<'_, '_> {
    fn put(&mut self, text: &str, role: Role) {
        let is_wordy = |letter: char| (letter.is_alphanumeric() && !"λΛμ".contains(letter)) || letter == '\'';
        if is_wordy(self.last) && text.starts_with(is_wordy) {
            self.ink.put(" ", Role::Code, self.is_marking);
        }
        self.ink.put(text, role, self.is_marking);
        self.written += text.len();
        self.last = text.chars().last().unwrap_or(self.last);
    }

    fn term(&mut self, term: &Term, marked: Option<&[usize]>) {
        let Printer { grammar, names, room, .. } = self.printer;
        if self.written > room {
            return self.put("…", Role::Sign);
        }
        let was_marking = self.is_marking;
        self.is_marking |= marked.is_some_and(<[usize]>::is_empty);
        match &term.kind {
            Kind::Integer(value) => self.put(&value.to_string(), Role::Literal),
            Kind::Name(name) => self.put(name, Role::Code),
            Kind::Variable(variable) => {
                self.put(names.get(variable.number as usize).map_or("?", String::as_str), Role::Code)
            }
            Kind::Map(_) if !term.parts.is_empty() && self.ink.mention(term) => self.last = ')',
            Kind::Map(sort) if grammar.is_context(*sort) && !term.parts.is_empty() => self.entries(term),
            Kind::Map(_) => {
                self.put("{", Role::Sign);
                with_room(|| self.entries(term));
                self.put("}", Role::Sign);
            }
            Kind::Form(form) => {
                self.ink.shape(Shape::Open);
                with_room(|| self.node(term, &grammar[*form], marked));
                self.ink.shape(Shape::Close);
            }
        }
        self.is_marking = was_marking;
    }

    fn entries(&mut self, map: &Term) {
        let Kind::Map(sort) = map.kind else { return };
        for (position, (key, value)) in map.entries().enumerate() {
            self.put(if position == 0 { "" } else { ", " }, Role::Sign);
            self.term(key, None);
            if self.written > self.printer.room {
                return self.put(if self.last == '…' { "" } else { " …" }, Role::Sign);
            } else if let Base::Map { sign, .. } = &self.printer.grammar[sort].base {
                self.put(&format!(" {sign} "), Role::Sign);
                self.term(value, None);
            }
        }
    }

    fn node(&mut self, term: &Term, form: &Form, marked: Option<&[usize]>) {
        let (symbols, next) = (&form.shape.symbols, &mut 0);
        let Some(sequence) = &form.shape.sequence else {
            return self.symbols(term, form, symbols, next, marked);
        };
        self.symbols(term, form, &symbols[..sequence.item.start], next, marked);
        for item in 0..form.shape.items(term.parts.len()) {
            if item > 0 {
                self.symbols(term, form, std::slice::from_ref(&sequence.separator), next, marked);
                self.put(" ", Role::Code);
            }
            self.symbols(term, form, &symbols[sequence.item.clone()], next, marked);
        }
        self.symbols(term, form, &symbols[sequence.item.end..], next, marked);
    }

    fn symbols(
        &mut self,
        term: &Term,
        form: &Form,
        symbols: &[Symbol],
        next: &mut usize,
        marked: Option<&[usize]>,
    ) {
        for (position, symbol) in symbols.iter().enumerate() {
            if symbol.is_spaced && self.last != ' ' && !std::ptr::eq(symbol, &form.shape.symbols[0]) {
                let after = self.last;
                self.put(" ", Role::Code);
                let keywords = symbols[..position].iter().filter(|it| it.is_word()).count();
                match after {
                    ',' => self.ink.shape(Shape::Item),
                    _ if after == ';' || symbol.is_word() && keywords > 1 => self.ink.shape(Shape::Clause),
                    _ if symbol.is_hole() && keywords > 0 => self.ink.shape(Shape::Body),
                    _ if symbol.is_hole() => self.ink.shape(Shape::Operand),
                    _ => {}
                }
            }
            if let SymbolKind::Terminal { spelling, .. } = &symbol.kind {
                let role = match form.meaning {
                    Meaning::Constructor if symbol.is_word() => Role::Keyword,
                    Meaning::Constructor => Role::Code,
                    _ => Role::Sign,
                };
                self.put(spelling, role);
                continue;
            }
            let (part, at) = (&term.parts[*next], *next);
            *next += 1;
            let is_context = matches!(part.kind, Kind::Map(sort) if self.printer.grammar.is_context(sort));
            if is_context
                && part.parts.is_empty()
                && at == 0
                && symbols.get(1).is_some_and(|it| it.accepts("⊢"))
            {
                continue;
            }
            // `f -1` would subtract, and `-1` would be one number.
            let joins = matches!(&part.kind, Kind::Integer(value) if self.last == '-'
                || (value.sign() == num_bigint::Sign::Minus && position > 0 && symbols[position - 1].is_hole()));
            // The judgement under a side condition shows the context, and `Γ(x)` is easier to read than `(x : int)(x)`.
            if let (Kind::Map(sort), true) = (&part.kind, is_context)
                && form.meaning == Meaning::Function(Function::Lookup)
            {
                self.put(self.printer.grammar.sort_name(*sort), Role::Sign);
                continue;
            }
            let is_bracketed = joins || self.printer.needs_brackets(term, form, at);
            self.put(if is_bracketed { "(" } else { "" }, Role::Code);
            self.term(
                part,
                marked.and_then(|path| path.split_first()).filter(|(first, _)| **first == at).map(|it| it.1),
            );
            self.put(if is_bracketed { ")" } else { "" }, Role::Code);
        }
    }
}
