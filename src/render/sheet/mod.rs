//! What is found by a rule sheet, as the phrases that every output format takes, and the sheet itself, typeset.

pub mod page;

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::derivation::{FAILS, Room, TypesetDerivation, TypesetInference};
use super::narrator::Narrator;
use super::notation::{Definition, DefinitionId, Legend, Look, Phrase, Sort, Style};
use super::trace::{LONGEST_TERM, TypesetStage, TypesetTrace, steps};
use crate::derivation::InferenceId;
use crate::sheet::Sheet;
use crate::sheet::run::{Ending, Move, Run, Stage};
use crate::sheet::search::{By, Proof, STEPS};
use crate::sheet::term::{Kind, Term};
use crate::sheet::text::{Ink, Printer, Role};
use crate::source::Span;
use crate::stack::with_room;

/// A derivation of more inferences than this is not shown.
pub const LARGEST_DERIVATION: usize = 1_000_000;
/// The bytes that the judgements of one derivation may take.
const MOST_TEXT: usize = 200_000_000;

impl Ink for Phrase {
    fn put(&mut self, text: &str, role: Role, is_marked: bool) {
        let style = match role {
            Role::Keyword => Style::Keyword,
            Role::Literal => Style::Literal,
            Role::Code => Style::Code,
            Role::Sign => Style::Sign,
        };
        self.push(text, Look { style, is_marked });
    }
}

/// Writes judgements, and enters their maps in a legend.
struct Typesetter<'a> {
    sheet: &'a Sheet,
    printer: Printer<'a>,
    phrase: Phrase,
    legend: Legend,
    maps: FxHashMap<Term, DefinitionId>,
    done: IndexVec<InferenceId, TypesetInference>,
}

impl Ink for Typesetter<'_> {
    fn put(&mut self, text: &str, role: Role, is_marked: bool) {
        self.phrase.put(text, role, is_marked);
    }

    fn mention(&mut self, map: &Term) -> bool {
        let Kind::Map(own) = map.kind else { return false };
        let id = self.maps.get(map).copied().unwrap_or_else(|| {
            let printer = self.printer;
            let entries = with_room(|| self.phrase_of(|ink| printer.entries(map, ink)));
            let (sort, entries) = match self.sheet.grammar.is_context(own) {
                true => (Sort::Context, entries),
                false if Some(own) == self.sheet.store_sort() => {
                    (Sort::Store, Phrase::default().sign("{").then(&entries).sign("}"))
                }
                false => (Sort::Environment, entries),
            };
            let id = self.legend.define(Definition { sort, base: None, entries });
            self.maps.insert(map.clone(), id);
            id
        });
        self.phrase = std::mem::take(&mut self.phrase).then(&Legend::mention(id));
        true
    }
}

impl Typesetter<'_> {
    fn phrase_of(&mut self, write: impl FnOnce(&mut Self)) -> Phrase {
        let outer = std::mem::take(&mut self.phrase);
        write(self);
        std::mem::replace(&mut self.phrase, outer)
    }

    fn term(&mut self, term: &Term) -> Phrase {
        let printer = self.printer;
        self.phrase_of(|ink| printer.write(term, None, ink))
    }

    fn inference(&mut self, proof: &Proof) -> InferenceId {
        let judgement = self.term(&proof.judgement);
        let premises =
            proof.shown_premises().into_iter().map(|premise| with_room(|| self.inference(premise))).collect();
        let conditions = proof.conditions.iter().map(|condition| self.term(condition)).collect();
        let (rule, failure) = match &proof.by {
            By::Rule(name, _) => (Rc::clone(name).into(), None),
            By::Steps => (STEPS.into(), None),
            By::Nothing(reason) => (FAILS.into(), Some(reason.clone())),
        };
        self.done.push(TypesetInference { rule, judgement, premises, conditions, span: None, failure })
    }
}

pub fn derivation(sheet: &Sheet, proof: &Proof, room: Room) -> TypesetDerivation {
    let printer = Printer::new(&sheet.grammar).within(room.longest_term().min(MOST_TEXT / proof.size));
    let (phrase, legend, maps, done) = Default::default();
    let mut typesetter = Typesetter { sheet, printer, phrase, legend, maps, done };
    typesetter.inference(proof);
    TypesetDerivation { inferences: typesetter.done, legend: typesetter.legend }
}

pub fn trace<'t>(run: &'t mut Run) -> TypesetTrace<'t> {
    let sheet = run.sheet;
    let arrow = sheet.judgements_named("step").next().and_then(|step| {
        let form = &sheet.grammar[step.form];
        Some(
            form.shape.symbols[form.arrow()?..]
                .iter()
                .take_while(|it| !it.is_hole())
                .enumerate()
                .map_while(|(at, it)| it.text().filter(|_| at == 0 || !it.is_spaced))
                .collect(),
        )
    });
    let next = move |abbreviates| {
        run.next().map(|next| {
            stage(sheet, next, if abbreviates { LONGEST_TERM } else { crate::sheet::limits::TERM_SIZE * 10 })
        })
    };
    TypesetTrace::of(Phrase::default(), arrow.unwrap_or_default(), next)
}

fn stage(sheet: &Sheet, Stage { number, rules, configuration, next }: Stage, room: usize) -> TypesetStage {
    let (grammar, mut phrase) = (&sheet.grammar, Phrase::default());
    let printer = Printer::new(grammar).within(room);
    printer.inputs(
        &configuration,
        next.as_ref().ok().map(|step| step.redex(grammar)).as_deref(),
        &mut phrase,
    );
    let store = grammar
        .moded(&configuration, true)
        .find(|part| Some(&part.kind) == sheet.store_sort().map(Kind::Map).as_ref());
    let words = |ending| match ending {
        Ending::Value => format!("a value, after {}", steps(number)),
        Ending::Normal => format!("no rule applies, after {}", steps(number)),
        Ending::Stuck => format!("stuck, after {}: this is no value, and no rule applies", steps(number)),
        Ending::OutOfSteps | Ending::Unknown(_) => format!("stopped at the limit, after {}", steps(number)),
    };
    TypesetStage {
        number,
        rules: rules.into_iter().map(Into::into).collect(),
        has_footnote: false,
        output: String::new(),
        configuration: phrase,
        term: printer.text(grammar.subject(&configuration)),
        contents: store
            .into_iter()
            .flat_map(Term::entries)
            .map(|(key, value)| (printer.text(key), printer.text(value)))
            .collect(),
        typing: None,
        redex: None,
        last_words: next.err().map(|ending| (words(ending), String::new())),
    }
}

impl Narrator for &Sheet {
    type Label = Term;
    type Step = Move;

    fn state(&self, configuration: &Term) -> String {
        self.show_configuration(configuration)
    }

    fn columns(&self, step: &Move) -> Vec<String> {
        vec![self.caption(step), self.state(&step.to)]
    }

    fn caption(&self, step: &Move) -> String {
        step.rules.join(", ")
    }

    fn json(&self, step: &Move) -> Value {
        json!({"rules": step.rules.iter().map(|rule| &**rule).collect::<Vec<_>>()})
    }

    fn origin(&self, _: &Move) -> (Option<Span>, u32) {
        (None, 0)
    }
}
