//! Puts each judgement of a derivation into words.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::notation::{
    Break, Definition, DefinitionId, Hint, Legend, Names, Nicknames, Phrase, Printer, RuleName, Scopes, Sort,
    Style,
};
use crate::derivation::{
    Assumption, Condition, ContextId, Derivation, Fault, InferenceId, Judgement, Shape, State, room_among,
};
use crate::semantics::rule::RuleSet;
use crate::semantics::term::{Form, Term};
use crate::semantics::world::Snapshot;
use crate::source::{Source, Span};
use crate::stack::with_room;
use crate::types::TypeId;
use crate::types::tree::Arithmetic;

/// A tree in which each inference comes after its premises, so that the root is last.
pub struct TypesetDerivation {
    pub(super) inferences: IndexVec<InferenceId, TypesetInference>,
    /// The contexts, environments and stores that the judgements mention.
    pub(super) legend: Legend,
    /// What each nickname stands for.
    pub(super) definitions: Vec<Phrase>,
}

pub struct TypesetInference {
    pub rule: RuleName,
    pub judgement: Phrase,
    pub premises: Vec<InferenceId>,
    /// The side conditions, which are drawn after the premises.
    pub conditions: Vec<Phrase>,
    /// The source of the term that the judgement is about.
    pub span: Option<Span>,
    /// Why no rule gives this judgement.
    pub failure: Option<String>,
}

/// How much of a term a judgement shows. A longer one ends in `…`, and the premises show what it leaves out.
#[derive(Clone, Copy)]
pub enum Room {
    Page,
    /// As much as a file, but a recursive function has a nickname, as it does on a page.
    Window,
    File,
}

impl Room {
    /// In bytes.
    pub(super) fn longest_term(self) -> usize {
        match self {
            Self::Page => 600,
            Self::Window | Self::File => 100_000,
        }
    }
}

/// Stands in the place of a rule's name where no rule applies.
pub(super) const FAILS: &str = "FAILS";

impl TypesetDerivation {
    pub fn new(derivation: &Derivation, rule_set: RuleSet, room: Room) -> Self {
        Self::of(derivation, Names::new(derivation.program, &derivation.cells), rule_set, room)
    }

    /// With each `end` that the source has.
    pub fn as_written(derivation: &Derivation, rule_set: RuleSet, source: &Source) -> Self {
        let names = Names::new(derivation.program, &derivation.cells).with_ends(derivation.program, source);
        Self::of(derivation, names, rule_set, Room::Page)
    }

    fn of<'a>(derivation: &'a Derivation<'a>, names: Names<'a>, rule_set: RuleSet, room: Room) -> Self {
        let conclusion = &derivation.inferences[derivation.root()].judgement;
        let has_nicknames = !matches!(room, Room::File) && !matches!(conclusion, Judgement::Typing { .. });
        let mut typesetter = Typesetter {
            derivation,
            names,
            rule_set,
            longest_term: room.longest_term(),
            scopes: Scopes::default(),
            nicknames: has_nicknames.then(Nicknames::default),
            contexts: FxHashMap::default(),
            judgements: derivation.inferences.len(),
            done: IndexVec::new(),
        };
        // A run is shown at full length for as long as it could be a short one.
        if let Judgement::Evaluation { .. } = conclusion {
            typesetter.judgements = 0;
        }
        typesetter.inference(derivation.root());
        let definitions = typesetter.nicknames.unwrap_or_default().take_definitions();
        Self { inferences: typesetter.done, legend: typesetter.scopes.legend, definitions }
    }

    pub(super) fn root(&self) -> InferenceId {
        self.inferences.last_idx()
    }
}

impl TypesetInference {
    /// What stands beside the bar.
    pub fn label(&self) -> String {
        format!("{}{}", if self.failure.is_some() { "✗ " } else { "" }, self.rule)
    }
}

struct Typesetter<'a> {
    derivation: &'a Derivation<'a>,
    names: Names<'a>,
    rule_set: RuleSet,
    longest_term: usize,
    scopes: Scopes,
    nicknames: Option<Nicknames>,
    contexts: FxHashMap<ContextId, DefinitionId>,
    /// How many judgements share the room for text.
    judgements: usize,
    done: IndexVec<InferenceId, TypesetInference>,
}

impl Typesetter<'_> {
    /// What a judgement is given is set before its premises, and what it finds after them. So stores and
    /// contexts are numbered in the order in which a reader who follows the run meets them.
    fn inference(&mut self, id: InferenceId) -> InferenceId {
        let (derivation, set) = (self.derivation, self.rule_set);
        let inference = &derivation.inferences[id];
        let (rule, premises, conditions, failure) = match &inference.rule {
            Ok(rule) => {
                let (citation, premises) = derivation.cite(*rule, inference, set);
                (
                    RuleName::cited(citation, set),
                    premises,
                    derivation.conditions(citation, inference, set),
                    None,
                )
            }
            Err(fault) => (FAILS.into(), &*inference.premises, Vec::new(), Some(self.reason(fault))),
        };
        let given = self.given(&inference.judgement);
        let premises = premises.iter().map(|premise| with_room(|| self.inference(*premise))).collect();
        let judgement = given.then(&self.found(&inference.judgement));
        let conditions = conditions.iter().map(|it| self.condition(it, &inference.judgement)).collect();
        let span = inference.judgement.span();
        self.done.push(TypesetInference { rule, judgement, premises, conditions, span, failure })
    }

    /// In the words of the sheet that has the rule.
    fn condition(&mut self, condition: &Condition, judgement: &Judgement) -> Phrase {
        let (is_verona, is_big) =
            (self.rule_set == RuleSet::Verona, matches!(judgement, Judgement::Evaluation { .. }));
        // L3's big steps look at the store that their premise leaves.
        let store = if is_big { "σ'" } else { "σ" };
        let store = if is_verona { "s" } else { store };
        match condition {
            Condition::Assumed(name, ty) => self.look_up("Γ", name).sign(" = ").then(&self.ty(*ty)),
            Condition::Command(ty) => self.ty(*ty).sign(" ∈ ").with("{unit, proc}", Style::Type),
            Condition::Computed([result, left, right]) => {
                let [result, left, right] = [result, left, right].map(|term| self.printer().term(term));
                let (sign, function) = match judgement.subject().map(|term| &term.form) {
                    Some(Form::Arithmetic(Arithmetic::Add)) => (" + ", "add("),
                    Some(Form::Arithmetic(_)) => (" * ", "mul("),
                    _ => (" ≥ ", "geq("),
                };
                match is_verona {
                    true => result.sign(" = ").sign(function).then(&left).sign(", ").then(&right).sign(")"),
                    false => result.sign(" = ").then(&left).sign(sign).then(&right),
                }
            }
            Condition::Bound { variable, value } => {
                self.printer().term(value).sign(" = ").then(&self.look_up("ρ", variable))
            }
            Condition::Allocated(location) => self.printer().term(location).sign(&format!(" ∈ dom({store})")),
            Condition::Fresh(location) => self.printer().term(location).sign(&format!(" ∉ dom({store})")),
            Condition::Stored { location, value } => {
                let (contents, value) = (self.look_up(store, location), self.printer().term(value));
                if is_big { value.sign(" = ").then(&contents) } else { contents.sign(" = ").then(&value) }
            }
            Condition::NotFree(term) => {
                Phrase::of("x", Style::Code).sign(" ∉ fv(").then(&self.printer().term(term)).sign(")")
            }
        }
    }

    fn look_up(&mut self, map: &str, key: &Term) -> Phrase {
        Phrase::of(map, Style::Sign).sign("(").then(&self.printer().term(key)).sign(")")
    }

    fn given(&mut self, judgement: &Judgement) -> Phrase {
        match judgement {
            Judgement::Typing { context: None, .. } => Phrase::of("⊢ ", Style::Sign).hint(Hint::Align),
            Judgement::Typing { context: Some(context), .. } => Legend::mention(self.context(*context))
                .sign(" ⊢ ")
                .hint(Hint::Break(Break::Hug))
                .hint(Hint::Align),
            Judgement::Subtyping { sub, sup } => self.ty(*sub).relation("<:").then(&self.ty(*sup)),
            Judgement::Step { from, to, redex } => {
                self.state(from, Some(redex.parts())).relation("→").then(&self.state(to, None))
            }
            Judgement::Steps { from, to } => {
                self.state(from, None).relation("→*").then(&self.state(to, None))
            }
            Judgement::Evaluation { environment, from, .. } => {
                let question = match environment {
                    Some(environment) => {
                        let longest = self.longest();
                        self.scopes
                            .mention(environment, &self.names, longest)
                            .sign(" ⊢ ")
                            .hint(Hint::Break(Break::Hug))
                            .hint(Hint::Align)
                            .then(&self.bare_state(from))
                    }
                    None => self.state(from, None),
                };
                self.judgements += 1;
                question.relation("⇓")
            }
        }
    }

    fn found(&mut self, judgement: &Judgement) -> Phrase {
        match judgement {
            Judgement::Typing { term, ty, .. } => {
                let subject = self.printer().subject(term).relation(":");
                subject.then(&ty.map_or_else(|| Phrase::of("?", Style::Sign), |ty| self.ty(ty)))
            }
            Judgement::Evaluation { to: None, .. } => Phrase::of("?", Style::Sign),
            Judgement::Evaluation { to: Some(to), environment: Some(_), .. } => self.bare_state(to),
            Judgement::Evaluation { to: Some(to), environment: None, shape, .. } => match shape {
                Shape::Value => self.printer().term(&to.term),
                Shape::Store => self.store(&to.store),
                Shape::Both => self.state(to, None),
            },
            Judgement::Subtyping { .. } | Judgement::Step { .. } | Judgement::Steps { .. } => {
                Phrase::default()
            }
        }
    }

    fn reason(&self, fault: &Fault) -> String {
        match fault {
            Fault::Unbound(name) => format!("`{name}` is not in scope"),
            Fault::Mismatch { found, needed } => {
                format!("it has type {}, where {} is needed", self.ty(*found).text(), self.ty(*needed).text())
            }
            Fault::Rejected(message) | Fault::Failed(message) => message.clone(),
            Fault::Blocked => "it is blocked, and no other thread can help".into(),
        }
    }

    /// `⟨e, σ⟩`
    fn state(&mut self, state: &State, redex: Option<&[usize]>) -> Phrase {
        self.printer().marked(&state.term, redex).with_store(&self.store(&state.store))
    }

    /// `e, σ`
    fn bare_state(&mut self, state: &State) -> Phrase {
        self.printer().term(&state.term).sign(", ").then(&self.store(&state.store))
    }

    fn store(&mut self, store: &Snapshot) -> Phrase {
        let entries = self.printer().store(store);
        self.scopes.legend.mention_store(entries)
    }

    fn context(&mut self, id: ContextId) -> DefinitionId {
        if let Some(known) = self.contexts.get(&id) {
            return *known;
        }
        let context = &self.derivation.contexts[id];
        let base = context.outer.map(|outer| with_room(|| self.context(outer)));
        let mut entries = Phrase::default();
        for (position, Assumption { name, generics, ty }) in context.assumptions.iter().enumerate() {
            if entries.text().len() > self.longest() {
                entries = entries.sign(", …");
                break;
            }
            let separator = if position == 0 { "" } else { ", " };
            entries = entries.sign(separator).with(name, Style::Code).sign(" : ");
            for (position, generic) in generics.iter().enumerate() {
                entries = entries.sign(if position == 0 { "∀" } else { " " }).then(&self.ty(*generic));
            }
            entries = entries.sign(if generics.is_empty() { "" } else { ". " }).then(&self.ty(*ty));
        }
        let definition = self.scopes.legend.define(Definition { sort: Sort::Context, base, entries });
        self.contexts.insert(id, definition);
        definition
    }

    fn ty(&self, ty: TypeId) -> Phrase {
        Phrase::of(&self.names.ty(ty), Style::Type)
    }

    fn printer(&mut self) -> Printer<'_> {
        let longest = self.longest();
        Printer::new(&self.names)
            .within(longest)
            .with_scopes(&mut self.scopes)
            .with_nicknames(self.nicknames.as_mut())
    }

    fn longest(&self) -> usize {
        self.longest_term.min(room_among(self.judgements))
    }
}
