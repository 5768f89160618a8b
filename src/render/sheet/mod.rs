//! What is found by a rule sheet, as the phrases that every output format takes, and the sheet itself, typeset.

pub mod page;

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::derivation::{FAILS, Room, TypesetDerivation, TypesetInference};
use super::graph::{Caption, Narrator};
use super::notation::{Break, Definition, DefinitionId, Hint, Legend, Look, Phrase, Sort, Style};
use super::trace::{LONGEST_TERM, TypesetStage, TypesetTrace, steps};
use crate::derivation::InferenceId;
use crate::sheet::Sheet;
use crate::sheet::run::{Ending, Move, Run, Stage};
use crate::sheet::search::{By, Proof, STEPS};
use crate::sheet::term::{Kind, Term};
use crate::sheet::text::{Ink, Printer, Role, Shape};
use crate::stack::with_room;

/// A derivation of more inferences than this is not shown.
pub const LARGEST_DERIVATION: usize = 1_000_000;
/// The bytes that the judgements of one derivation may take.
const MOST_TEXT: usize = 200_000_000;
const WHOLE_TERM: usize = crate::sheet::limits::TERM_SIZE * 10;

impl Ink for Phrase {
    fn put(&mut self, text: &str, role: Role, is_marked: bool) {
        let style = match role {
            Role::Keyword => Style::Keyword,
            Role::Literal => Style::Literal,
            Role::Code => Style::Code,
            Role::Sign => Style::Sign,
        };
        self.push(text, Look { style, is_marked });
        let hints = match text {
            "(" => &[Hint::Align][..],
            "⟨" => &[Hint::Align, Hint::Open],
            "⟩" => &[Hint::Close],
            _ => &[],
        };
        *self = hints.iter().copied().fold(std::mem::take(self), Self::hint);
    }

    fn shape(&mut self, shape: Shape) {
        let hint = match shape {
            Shape::Open => Hint::Open,
            Shape::Close => Hint::Close,
            Shape::Operand => Hint::Break(Break::Hug),
            Shape::Body => Hint::Break(Break::Body),
            Shape::Clause => Hint::Break(Break::Clause),
            Shape::Item => Hint::Break(Break::Item),
        };
        *self = std::mem::take(self).hint(hint);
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

    fn shape(&mut self, shape: Shape) {
        self.phrase.shape(shape);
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
    TypesetDerivation { inferences: typesetter.done, legend: typesetter.legend, definitions: Vec::new() }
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
        run.next().map(|next| stage(sheet, next, if abbreviates { LONGEST_TERM } else { WHOLE_TERM }))
    };
    TypesetTrace::of(Phrase::default(), arrow.unwrap_or_default(), next)
}

fn stage(
    sheet: &Sheet,
    Stage { number, rules, chosen, configuration, next }: Stage,
    room: usize,
) -> TypesetStage {
    let (grammar, mut phrase) = (&sheet.grammar, Phrase::default());
    let printer = Printer::new(grammar).within(room);
    printer.inputs(
        &configuration,
        next.as_ref().ok().map(|step| step.redex(grammar)).as_deref(),
        &mut phrase,
    );
    let words = |ending| match ending {
        Ending::Value => format!("a value, after {}", steps(number)),
        Ending::Normal => format!("no rule applies, after {}", steps(number)),
        Ending::Stuck => format!("stuck, after {}: this is no value, and no rule applies", steps(number)),
        Ending::Misfit(_) => format!("stopped at a choice that is not open, after {}", steps(number)),
        Ending::OutOfSteps | Ending::Unknown(_) => format!("stopped at the limit, after {}", steps(number)),
    };
    TypesetStage {
        number,
        rules: rules.into_iter().map(Into::into).collect(),
        chosen,
        has_footnote: false,
        definitions: Vec::new(),
        output: String::new(),
        configuration: phrase,
        term: printer.text(grammar.subject(&configuration)),
        contents: contents(sheet, printer, &configuration).collect(),
        typing: None,
        redex: None,
        last_words: next.err().map(|ending| (words(ending), String::new())),
    }
}

/// Each key of a configuration's store, and its value.
fn contents<'a>(
    sheet: &'a Sheet,
    printer: Printer<'a>,
    configuration: &'a Term,
) -> impl Iterator<Item = (String, String)> {
    let is_store = |part: &&Term| Some(&part.kind) == sheet.store_sort().map(Kind::Map).as_ref();
    let store = sheet.grammar.moded(configuration, true).find(is_store);
    store
        .into_iter()
        .flat_map(Term::entries)
        .map(move |(key, value)| (printer.text(key), printer.text(value)))
}

impl Narrator for &Sheet {
    type Label = Term;
    type Step = Move;

    fn state(&self, configuration: &Term) -> (Phrase, String) {
        let mut phrase = Phrase::default();
        Printer::new(&self.grammar).within(Room::Page.longest_term()).inputs(
            configuration,
            None,
            &mut phrase,
        );
        (phrase, String::new())
    }

    fn state_json(&self, configuration: &Term) -> Value {
        let (printer, mut label) = (Printer::new(&self.grammar).within(WHOLE_TERM), String::new());
        printer.inputs(configuration, None, &mut label);
        let store: Value = contents(self, printer, configuration).collect();
        json!({"label": label, "term": printer.text(self.grammar.subject(configuration)), "store": store})
    }

    fn definitions(&self) -> Vec<Phrase> {
        Vec::new()
    }

    fn columns(&self, step: &Move) -> Option<Vec<String>> {
        Some(vec![step.rules.join(", "), self.show_configuration(&step.to)])
    }

    fn caption(&self, step: &Move) -> Caption {
        Caption { text: step.rules.join(", "), ..Caption::default() }
    }

    fn json(&self, step: &Move) -> Value {
        json!({"rules": step.rules.iter().map(|rule| &**rule).collect::<Vec<_>>()})
    }
}
