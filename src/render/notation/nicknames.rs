//! Names for the functions and loops that a run would otherwise repeat at every step.
//!
//! ```text
//! let rec f = fn n => n * f (n - 1) in f 3
//! → ‹f› 3                                      where ‹f› = fn n => let rec f = … in n * f (n - 1)
//! → let rec f = … in 3 * f (3 - 1)
//! ```
//!
//! `‹f›` is a closed value, and `f` a variable. At its own `let`, a function that has been shown is `…`.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Printer;
use super::phrase::{Break, Hint, Phrase, Style};
use super::place::Place;
use crate::semantics::term::{Form, Term};
use crate::source::Span;
use crate::stack::with_room;
use crate::types::tree::{Kind, Node, Program};
use crate::types::{Name, TypeId};

#[derive(Default)]
pub struct Nicknames {
    /// False for a program as it was written, where only the unfolding of a `let rec` has a name.
    pub is_running: bool,
    /// What a `let` calls the function that is written at each place.
    binders: FxHashMap<Span, Name>,
    /// The functions that are operands of `fix`, by their places.
    functionals: FxHashSet<Span>,
    /// By address. Keeping the term keeps its address from being used again.
    digests: FxHashMap<usize, (Term, Digest)>,
    shown: FxHashSet<Digest>,
    given: FxHashMap<Instance, String>,
    namesakes: FxHashMap<Name, u32>,
    definitions: Vec<Phrase>,
}

/// The same for terms that read the same, whatever their types.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Digest {
    hash: u64,
    nodes: usize,
}

/// With the types that a function's parameters are written with.
type Instance = (Digest, Vec<TypeId>);

/// A function or a loop of fewer nodes, and fewer bytes of source, is easier to read than to look up.
const FEWEST_NODES: usize = 16;
const SHORTEST_SOURCE: usize = 64;
const LONGEST_DEFINITION: usize = 5_000;
const MOST_REMEMBERED: usize = 200_000;

impl Nicknames {
    pub fn of(program: &Program) -> Self {
        let functional =
            |node: &Node| if let Kind::Fix(it) = node.kind { Some(program.nodes[it].span) } else { None };
        let binder = |node: &Node| {
            let Kind::Let { pattern, value, .. } = node.kind else { return None };
            let ([variable], value) = (&program.bound_by(pattern)[..], &program.nodes[value]) else {
                return None;
            };
            matches!(value.kind, Kind::Function { .. })
                .then(|| (value.span, program.variables[*variable].name.clone()))
        };
        Self {
            binders: program.nodes.iter().filter_map(binder).collect(),
            functionals: program.nodes.iter().filter_map(functional).collect(),
            ..Self::default()
        }
    }

    /// `‹f› = fn …`, for each name that has been given since this was last asked.
    pub fn take_definitions(&mut self) -> Vec<Phrase> {
        std::mem::take(&mut self.definitions)
    }

    /// `fact` and `2`, of `‹fact›2`.
    pub fn parts(nickname: &str) -> (&str, &str) {
        let nickname = nickname.trim_start_matches('‹');
        nickname.split_once('›').unwrap_or((nickname, ""))
    }

    fn stem(&mut self, term: &Term) -> Option<Name> {
        let stem = match term.form {
            Form::Unfolded(position) => {
                return Some(term.parts[0].function_names()[position as usize].name.clone());
            }
            _ if !self.is_running || !term.is_closed() => return None,
            // As in `fix.F`, for `F = fn f => …`.
            Form::Function(ref parameter) if self.functionals.contains(&term.span()) => {
                let own = parameter.pattern.variables().first().map_or("f", |variable| &variable.name);
                let (initial, rest) = own.split_at(own.ceil_char_boundary(1));
                return Some((initial.to_uppercase() + rest).into());
            }
            Form::Function(_) => self.binders.get(&term.span())?.clone(),
            Form::While => "loop".into(),
            _ => return None,
        };
        self.is_long(term).then_some(stem)
    }

    fn is_long(&mut self, term: &Term) -> bool {
        term.span().range().len() >= SHORTEST_SOURCE || self.digest(term).nodes >= FEWEST_NODES
    }

    fn give(&mut self, instance: Instance, stem: Name) -> String {
        let nickname = match self.namesakes.entry(stem.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => format!("‹{stem}›"),
            number => format!("‹{stem}›{number}"),
        };
        self.given.insert(instance, nickname.clone());
        nickname
    }

    fn digest(&mut self, term: &Term) -> Digest {
        if self.digests.len() > MOST_REMEMBERED {
            self.digests.clear();
        }
        self.digest_of_part(term)
    }

    fn digest_of_part(&mut self, term: &Term) -> Digest {
        if let Some((_, digest)) = self.digests.get(&term.address()) {
            return *digest;
        }
        let (mut hasher, mut nodes) = (DefaultHasher::new(), 1_usize);
        match &term.form {
            Form::Variable(variable) => variable.name.hash(&mut hasher),
            Form::Compare(operator, _) => operator.hash(&mut hasher),
            // These hold types, which differ between the instances of one polymorphic function.
            form @ (Form::Function(_)
            | Form::Functions(_)
            | Form::Let(_)
            | Form::For(_)
            | Form::Case(_)
            | Form::Handle(_)
            | Form::Ascribe(_)) => (std::mem::discriminant(form), term.span()).hash(&mut hasher),
            form => form.hash(&mut hasher),
        }
        for part in term.parts.iter().filter(|_| !matches!(term.form, Form::Library(_))) {
            let part = with_room(|| self.digest_of_part(part));
            hasher.write_u64(part.hash);
            nodes = nodes.saturating_add(part.nodes);
        }
        let digest = Digest { hash: hasher.finish(), nodes };
        self.digests.insert(term.address(), (term.clone(), digest));
        digest
    }
}

impl Printer<'_> {
    /// Gives the term a name if it is to have one, and defines it.
    pub(super) fn nickname(&mut self, term: &Term) -> Option<String> {
        let nicknames = self.nicknames.as_deref_mut()?;
        let stem = nicknames.stem(term)?;
        let curried = std::iter::successors(term.as_function(), |(_, body)| body.as_function());
        let written = curried.flat_map(|(parameter, _)| parameter.pattern.annotations());
        let instance = (nicknames.digest(term), written.collect());
        if let Some(nickname) = nicknames.given.get(&instance) {
            return Some(nickname.clone());
        }
        let nickname = nicknames.give(instance, stem);
        let mut printer = Printer::new(self.names).within(LONGEST_DEFINITION).with_nicknames(&mut *nicknames);
        printer.push(&nickname, Style::Nickname);
        printer.push(" = ", Style::Sign);
        if let Form::While = term.form {
            printer.hint(Hint::Break(Break::Body));
        }
        with_room(|| printer.grouped(|printer| printer.form(term, Place::ALONE)));
        let definition = printer.phrase;
        nicknames.definitions.push(definition);
        Some(nickname)
    }

    /// Whether the functions that a `let` or `let rec` binds may be left out, having been shown.
    pub(super) fn has_shown(&mut self, functions: &Term) -> bool {
        self.nicknames.as_deref_mut().is_some_and(|nicknames| {
            let digest = nicknames.digest(functions);
            let is_recursive = matches!(functions.form, Form::Functions(_));
            (is_recursive || nicknames.is_running && nicknames.is_long(functions))
                && nicknames.shown.contains(&digest)
        })
    }

    /// To be called just after they have been written.
    pub(super) fn note_shown(&mut self, functions: &Term) {
        let is_whole = !self.is_full();
        if let Some(nicknames) = self.nicknames.as_deref_mut().filter(|_| is_whole) {
            let digest = nicknames.digest(functions);
            nicknames.shown.insert(digest);
        }
    }

    /// Whether the function is written at this `let`, rather than brought here by substitution.
    pub(super) fn is_own_binder(&self, name: &Name, function: &Term) -> bool {
        self.nicknames.as_ref().is_some_and(|nicknames| nicknames.binders.get(&function.span()) == Some(name))
    }
}
