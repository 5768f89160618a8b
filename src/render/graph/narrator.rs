//! The states and moves of a graph in words, for a program of the whole language.

use std::cell::RefCell;

use serde_json::{Map, Value, json};

use crate::derivation::Citation;
use crate::dialect::Variants;
use crate::explore::graph::{Changes, LONGEST_STORE, Move, Scene, Stored};
use crate::explore::{Search, cells};
use crate::render::notation::{Names, Nicknames, Phrase, Printer, RuleName};
use crate::render::trace::listed;
use crate::semantics::rule::RuleSet;
use crate::semantics::term::{Form, Term};
use crate::semantics::world::{Snapshot, printed};
use crate::source::{Source, Span};
use crate::types::tree::Program;

/// What a report needs to be told of a graph's states and moves.
pub trait Narrator {
    type Label;
    type Step;

    /// The configuration, shortened for a picture, and what has been printed on the way to it.
    fn state(&self, label: &Self::Label) -> (Phrase, String);
    /// Its `"label"`, `"term"` and `"store"`, in full.
    fn state_json(&self, label: &Self::Label) -> Value;
    /// Whether the `label` in JSON is a whole configuration, which no other state has, and not just a store.
    fn labels_configurations(&self) -> bool {
        true
    }
    /// What the nicknames stand for, in the states that have been asked for.
    fn definitions(&self) -> Vec<Phrase>;
    /// One line of a schedule, unless the step is no part of one.
    fn columns(&self, step: &Self::Step) -> Option<Vec<String>>;
    fn caption(&self, step: &Self::Step) -> Caption;
    fn json(&self, step: &Self::Step) -> Value;
}

/// What a step does, and who takes it.
#[derive(Default)]
pub struct Caption {
    pub text: String,
    /// Like `2.1`, and empty outside any `||`.
    pub thread: String,
    pub span: Option<Span>,
    /// How many steps after it are not told.
    pub untold: usize,
}

pub struct ProgramNarrator<'a> {
    source: &'a Source,
    names: Names<'a>,
    nicknames: RefCell<Nicknames>,
    rule_set: RuleSet,
    variants: Variants,
    is_reduced: bool,
}

/// How many characters stand for a move.
const LONGEST_QUOTATION: usize = 48;
/// In bytes. The more threads a state has, the less it shows of each.
const LONGEST_THREAD: usize = 180;
const SHORTEST_THREAD: usize = 40;
/// Sharing can make a term exponentially long, so even JSON needs a limit.
const LONGEST_WHOLE_TERM: usize = 1_000_000;

impl Narrator for ProgramNarrator<'_> {
    type Label = Stored;
    type Step = Move;

    fn state(&self, scene: &Stored) -> (Phrase, String) {
        let Some(Scene { term, store, output }) = scene.as_deref() else { return Default::default() };
        let nicknames = &mut *self.nicknames.borrow_mut();
        self.names.adopt(store);
        let mut within = |room| {
            Printer::new(&self.names).with_nicknames(&mut *nicknames).each_thread_within(room).term(term)
        };
        let mut room = LONGEST_THREAD;
        let term = loop {
            match within(room) {
                term if term.text().len() <= 2 * LONGEST_THREAD + SHORTEST_THREAD
                    || room <= SHORTEST_THREAD =>
                {
                    break term;
                }
                _ => room = room * 2 / 3,
            }
        };
        let store = Printer::new(&self.names).with_nicknames(nicknames).within(LONGEST_STORE).store(store);
        (term.with_store(&store), printed(output.as_ref()))
    }

    fn state_json(&self, scene: &Stored) -> Value {
        let Some(Scene { term, store, output }) = scene.as_deref() else { return json!({}) };
        self.names.adopt(store);
        let printer = || Printer::new(&self.names).within(LONGEST_WHOLE_TERM);
        let term = printer().term(term);
        let contents = Printer::new(&self.names).within(LONGEST_STORE).contents(store);
        let contents: Map<_, _> = contents.into_iter().map(|(name, value)| (name, value.into())).collect();
        let label = if self.is_reduced { self.store(store) } else { term.with_store(&self.store(store)) };
        let mut state = json!({"label": label.text(), "term": term.text(), "store": contents});
        if output.is_some() {
            state["output"] = printed(output.as_ref()).into();
        }
        state
    }

    fn labels_configurations(&self) -> bool {
        !self.is_reduced
    }

    fn definitions(&self) -> Vec<Phrase> {
        self.nicknames.borrow_mut().take_definitions()
    }

    fn columns(&self, step: &Move) -> Option<Vec<String>> {
        let position = self.source.position(step.span.start);
        let place = format!("{}:{}:{}", self.source.name(), position.line, position.column);
        let mover = if step.thread.is_empty() { "main".into() } else { format!("thread {}", thread(step)) };
        (!step.is_private)
            .then(|| vec![mover, place, self.quote(step), self.store(&step.store).text().into()])
    }

    fn caption(&self, step: &Move) -> Caption {
        let text = self.rules(step).map_or_else(|| self.effect(step), |rules| listed(&rules));
        Caption { text, thread: thread(step), span: Some(step.span), untold: step.untold }
    }

    fn json(&self, step: &Move) -> Value {
        let position = self.source.position(step.span.start);
        let mut json = json!({
            "thread": thread(step),
            "line": position.line,
            "column": position.column,
            "source": self.quote(step),
            "does": self.effect(step),
        });
        if let Some(rules) = self.rules(step) {
            json["rules"] = rules.iter().map(|rule| &*rule.text).collect();
        }
        json
    }
}

impl<'a> ProgramNarrator<'a> {
    pub fn new(program: &'a Program, search: Search, source: &'a Source, rule_set: RuleSet) -> Self {
        let (names, mut nicknames) = (Names::new(program, &cells(program)), Nicknames::of(program));
        nicknames.is_running = true;
        let (variants, is_reduced) = (program.dialect.variants, search.is_reduced);
        Self { source, names, nicknames: nicknames.into(), rule_set, variants, is_reduced }
    }

    fn store(&self, store: &Snapshot) -> Phrase {
        self.names.adopt(store);
        Printer::new(&self.names).within(LONGEST_STORE).store(store)
    }

    fn rules(&self, step: &Move) -> Option<Vec<RuleName>> {
        let citations = Citation::of_step(step.justification.as_ref()?, self.variants);
        Some(citations.into_iter().map(|citation| RuleName::cited(citation, self.rule_set)).collect())
    }

    /// The step with its values: `!l → 0`, or `l := 2`.
    fn effect(&self, step: &Move) -> String {
        self.names.adopt(&step.store);
        let text =
            |term: &Term| shortened(Printer::new(&self.names).within(LONGEST_QUOTATION).term(term).text());
        match (&step.redex.form, &step.result) {
            _ if !step.cells.is_empty() => format!("new {}", step.cells.join(", ")),
            _ if let Some(changes) = &step.changes => format!("await {}", self.changes(changes)),
            (Form::Choice(_), Some(side)) => format!("chooses {}", text(side)),
            (_, Some(result)) if result.is_finished() && !result.is_skip() => {
                format!("{} → {}", text(&step.redex), text(result))
            }
            _ => text(&step.redex),
        }
    }

    /// `sets {l ↦ 1}, prints 2, locks m`
    fn changes(&self, Changes { written, printed, locked, unlocked }: &Changes) -> String {
        let cells = Printer::new(&self.names).within(LONGEST_QUOTATION).store(written);
        let told = [
            ("sets", if written.slots.is_empty() { String::new() } else { cells.text().into() }),
            ("prints", shortened(&printed.lines().collect::<Vec<_>>().join(" / "))),
            ("locks", locked.join(" and ")),
            ("unlocks", unlocked.join(" and ")),
        ];
        let told =
            told.iter().filter(|(_, what)| !what.is_empty()).map(|(verb, what)| format!("{verb} {what}"));
        told.collect::<Vec<_>>().join(", ").replace(char::is_control, "\u{fffd}")
    }

    /// The start of the expression that took the step, on one line.
    fn quote(&self, step: &Move) -> String {
        let words: Vec<_> =
            self.source.text()[step.span.range()].split_whitespace().take(LONGEST_QUOTATION).collect();
        shortened(&words.join(" "))
    }
}

fn shortened(text: &str) -> String {
    let text = text.replace(char::is_control, "\u{fffd}");
    match text.char_indices().nth(LONGEST_QUOTATION) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// `2.1` is the first thread of a `||` inside the second.
fn thread(step: &Move) -> String {
    step.thread.iter().map(u32::to_string).collect::<Vec<_>>().join(".")
}
