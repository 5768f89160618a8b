//! Puts each stage of a trace into words.

use super::notation::{Names, Nicknames, Phrase, Printer, RuleName, Style};
use crate::choices::spelled;
use crate::derivation::trace::{LONGEST_STORE, Stage, Trace};
use crate::semantics::Ending;
use crate::semantics::rule::RuleSet;
use crate::semantics::term::Term;
use crate::semantics::world::Slot;
use crate::source::{Source, Span};

/// The stages of a run, put into words as they are asked for.
pub struct TypesetTrace<'t> {
    /// The program's datatypes and exceptions, which the terms of a trace leave out.
    pub(super) declarations: Phrase,
    pub(super) arrow: String,
    abbreviates: bool,
    /// It is told whether it may abbreviate.
    next: Box<dyn FnMut(bool) -> Option<TypesetStage> + 't>,
}

struct Typesetter<'a> {
    names: Names<'a>,
    rule_set: RuleSet,
    nicknames: Nicknames,
}

pub struct TypesetStage {
    /// How many steps came before it.
    pub number: u64,
    /// The rules of the step that led here, outermost first.
    pub rules: Vec<RuleName>,
    /// The numbers of `--choose` that picked that step.
    pub chosen: Vec<u32>,
    /// Whether one of the rules is the first in the trace that is on no sheet.
    pub has_footnote: bool,
    /// What that step printed.
    pub output: String,
    /// With the next redex marked.
    pub configuration: Phrase,
    /// What its new nicknames stand for.
    pub definitions: Vec<Phrase>,
    /// The term again.
    pub term: String,
    /// The store again: each location's name, and what it holds.
    pub contents: Vec<(String, String)>,
    pub typing: Option<Typing>,
    /// The place in the source that the next redex comes from.
    pub redex: Option<Span>,
    /// On the last stage, why it is the last, and anything that was printed on the way out.
    pub last_words: Option<(String, String)>,
}

pub struct Typing {
    /// Each location's name and type.
    pub locations: Vec<(String, String)>,
    /// `None` if the configuration has no type.
    pub ty: Option<String>,
}

/// In bytes, unless the trace is `unabridged`.
pub(super) const LONGEST_TERM: usize = 5_000;

/// Around a redex that lies deeper than this, only the nearest frames are shown.
const DEEPEST_REDEX: usize = 200;
const NEAREST_FRAMES: usize = 8;

impl<'t> TypesetTrace<'t> {
    pub fn new(trace: &'t mut Trace, rule_set: RuleSet) -> Self {
        Self::with_names(Names::new(trace.program(), trace.cells()), trace, rule_set)
    }

    /// With each `end` that the source has.
    pub fn as_written(trace: &'t mut Trace, rule_set: RuleSet, source: &Source) -> Self {
        let names = Names::new(trace.program(), trace.cells()).with_ends(trace.program(), source);
        Self::with_names(names, trace, rule_set)
    }

    fn with_names(names: Names<'t>, trace: &'t mut Trace, rule_set: RuleSet) -> Self {
        let mut typesetter = Typesetter { names, rule_set, nicknames: Nicknames::of(trace.program()) };
        let declarations = Printer::new(&typesetter.names).declarations();
        let mut is_explained = false;
        Self::of(declarations, "→".into(), move |abbreviates| {
            let mut stage = typesetter.stage(trace.next()?, abbreviates);
            stage.has_footnote = !is_explained && stage.rules.iter().any(|rule| !rule.is_on_a_sheet);
            is_explained |= stage.has_footnote;
            Some(stage)
        })
    }

    pub(super) fn of(
        declarations: Phrase,
        arrow: String,
        next: impl FnMut(bool) -> Option<TypesetStage> + 't,
    ) -> Self {
        Self { declarations, arrow, abbreviates: true, next: Box::new(next) }
    }

    /// Makes it write every term in full, however large.
    pub(super) fn unabridged(self) -> Self {
        Self { abbreviates: false, ..self }
    }
}

impl Typesetter<'_> {
    fn stage(&mut self, stage: Stage, abbreviates: bool) -> TypesetStage {
        let Stage { number, rules, chosen, output, term, store, typing, redex, ending } = stage;
        self.nicknames.is_running = number > 0;
        let marked = self.term(&term, redex.as_deref(), abbreviates);
        let configuration = marked.with_store(&self.printer(abbreviates).within(LONGEST_STORE).store(&store));
        let names = &self.names;
        let location_type =
            |(location, slot): &(_, Slot)| (names.location(*location).into_owned(), names.ty(slot.ty));
        TypesetStage {
            number,
            rules: rules.into_iter().map(|rule| RuleName::cited(rule, self.rule_set)).collect(),
            chosen,
            has_footnote: false,
            output,
            typing: typing.map(|ty| Typing {
                ty: ty.ok().map(|ty| names.ty(ty)),
                locations: store.slots.iter().map(location_type).collect(),
            }),
            configuration,
            definitions: self.nicknames.take_definitions(),
            contents: Printer::new(names).within(LONGEST_STORE).contents(&store),
            term: marked.text().to_owned(),
            redex: redex.map(|path| part_at(&term, &path).span()),
            last_words: ending.map(|(ending, output)| (last_words(&ending, &term, number), output)),
        }
    }

    fn printer(&mut self, abbreviates: bool) -> Printer<'_> {
        Printer::new(&self.names).with_nicknames(abbreviates.then_some(&mut self.nicknames))
    }

    /// A term that grows at every step would make the trace quadratic, so only so much is shown around its redex.
    fn term(&mut self, term: &Term, path: Option<&[usize]>, abbreviates: bool) -> Phrase {
        let printer = self.printer(abbreviates);
        match path.filter(|path| path.len() > DEEPEST_REDEX) {
            _ if !abbreviates => printer.marked(term, path),
            None => printer.within(LONGEST_TERM).marked(term, path),
            Some(path) => {
                let (outer, inner) = path.split_at(path.len() - NEAREST_FRAMES);
                let near = printer.within(LONGEST_TERM).marked(part_at(term, outer), Some(inner));
                Phrase::default().sign("… ").then(&near).sign(" …")
            }
        }
    }
}

impl Iterator for TypesetTrace<'_> {
    type Item = TypesetStage;

    fn next(&mut self) -> Option<TypesetStage> {
        (self.next)(self.abbreviates)
    }
}

pub(super) fn steps(count: u64) -> String {
    format!("{count} step{}", if count == 1 { "" } else { "s" })
}

fn last_words(ending: &Ending, term: &Term, count: u64) -> String {
    let steps = steps(count);
    match ending {
        Ending::Finished => format!("a value, after {steps}"),
        Ending::Failed(failure) if term.is_raise() => {
            format!("an exception, after {steps}: {}", failure.message())
        }
        Ending::Failed(failure) => format!("an error, after {steps}: {}", failure.message()),
        Ending::Stuck(_) => format!("stuck, after {steps}: this is no value, and no rule applies"),
        Ending::Misfit(_) => format!("stopped at a choice that is not open, after {steps}"),
        Ending::OutOfSteps(_) | Ending::EndlessAwait => format!("stopped at the limit, after {steps}"),
    }
}

fn part_at<'a>(term: &'a Term, path: &[usize]) -> &'a Term {
    path.iter().fold(term, |term, hole| &term.parts[*hole])
}

/// One line of a trace, before it is broken to fit.
pub(super) enum Row {
    /// The number of a step, and its rules.
    Step(u64, Phrase),
    Configuration(Phrase),
    /// What a nickname stands for.
    Definition(Phrase),
    /// What a step printed, a configuration's type, or how the run ends.
    Remark(Phrase),
}

impl TypesetStage {
    pub(super) fn rows(&self) -> Vec<Row> {
        let remark = |text: &str| Row::Remark(Phrase::of(text, Style::Prose));
        let prints = |line| Row::Remark(Phrase::of("prints ", Style::Prose).with(line, Style::Output));
        let mut rows = Vec::new();
        if !self.rules.is_empty() {
            let chosen = if self.chosen.is_empty() {
                String::new()
            } else {
                format!(" (choice {})", spelled(&self.chosen))
            };
            rows.push(Row::Step(self.number, Phrase::of(&(listed(&self.rules) + &chosen), Style::Code)));
        }
        rows.extend(self.has_footnote.then(|| Row::Remark(RuleName::footnote())));
        rows.extend(self.output.lines().map(prints));
        rows.push(Row::Configuration(self.configuration.clone()));
        rows.extend(self.definitions.iter().cloned().map(Row::Definition));
        if let Some(typing) = &self.typing {
            let mut context = Phrase::default();
            for (position, (name, ty)) in typing.locations.iter().enumerate() {
                let separator = if position + 1 < typing.locations.len() { ", " } else { " " };
                context = context.with(name, Style::Code).sign(" : ").with(ty, Style::Type).sign(separator);
            }
            rows.push(match &typing.ty {
                Some(ty) => Row::Remark(context.sign("⊢ ").with("e : ", Style::Code).with(ty, Style::Type)),
                None => remark("this has no type"),
            });
        }
        if let Some((words, output)) = &self.last_words {
            rows.extend(output.lines().map(prints).chain([remark(words)]));
        }
        rows
    }
}

/// A definition, as it stands under a configuration.
pub(super) fn introduced(definition: &Phrase) -> Phrase {
    Phrase::of("where ", Style::Prose).then(definition)
}

/// Deep recursion uses one rule thousands of times over, which is better counted than read.
pub(super) fn listed(rules: &[RuleName]) -> String {
    const MOST_REPEATS: usize = 8;
    let run = |run: &[RuleName]| {
        if run.len() > MOST_REPEATS { format!("{} ({} times)", run[0], run.len()) } else { joined(run) }
    };
    rules.chunk_by(|rule, next| rule == next).map(run).collect::<Vec<_>>().join(", ")
}

pub(super) fn joined(rules: &[RuleName]) -> String {
    rules.iter().map(RuleName::to_string).collect::<Vec<_>>().join(", ")
}
