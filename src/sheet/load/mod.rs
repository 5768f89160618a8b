//! From the text of a sheet, and of those that it extends, to a [`Sheet`].

mod document;
mod figures;
mod notation;
mod syntax;

use std::rc::Rc;

use document::Section;
pub use document::{Document, Figure, Heading};
use notation::Precedence;
use syntax::Builder;

use super::token::{Token, Vocabulary, nearest, tokens};
use super::{Sheet, built_in, limits};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// Errors and warnings, each with the text that it is about.
#[derive(Default)]
pub struct Report {
    pub diagnostics: Vec<(Rc<Source>, Diagnostic)>,
}

pub enum Refusal {
    /// The report says why.
    Faulty,
    /// A variant was asked for that the sheet does not have. These are those that it has.
    NoVariant(String, Vec<String>),
}

/// Gives the sheet that a source extends, by the name that it calls it, or says why it cannot.
pub type Finder<'a> = &'a mut dyn FnMut(&Source, &str) -> Result<Source, String>;

/// A declaration.
pub struct Line {
    source: Rc<Source>,
    span: Span,
}

/// A section that applies.
struct Layer<'a> {
    source: &'a Rc<Source>,
    section: &'a Section,
    declarations: Vec<(Heading, Line)>,
}

impl Line {
    fn text(&self) -> &str {
        &self.source[self.span]
    }

    fn tokens(&self, vocabulary: Option<&Vocabulary>) -> Vec<Token> {
        tokens(self.source.text(), self.span, vocabulary)
    }
}

impl Layer<'_> {
    fn under(&self, heading: Heading) -> impl Iterator<Item = &Line> {
        self.declarations.iter().filter(move |(own, _)| *own == heading).map(|(_, line)| line)
    }
}

impl Report {
    fn push(&mut self, line: &Line, diagnostic: Diagnostic) {
        if self.diagnostics.len() < crate::source::limits::DIAGNOSTICS || !self.has_errors() {
            self.diagnostics.push((Rc::clone(&line.source), diagnostic));
        }
    }

    fn take<T>(&mut self, line: &Line, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.push(line, error)).ok()
    }

    fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|(_, diagnostic)| diagnostic.is_error())
    }

    /// Each stage would only repeat the errors of the one before.
    fn check(&self) -> Result<(), Refusal> {
        if self.has_errors() { Err(Refusal::Faulty) } else { Ok(()) }
    }
}

pub fn load(
    source: Source,
    variants: &[String],
    find: Finder,
    report: &mut Report,
) -> Result<Sheet, Refusal> {
    let documents = ancestry(source, find, report);
    report.check()?;
    let layers = layers(&documents, variants)?;
    let under = |heading| layers.iter().flat_map(move |layer| layer.under(heading));

    let mut builder = Builder::new(under(Heading::Syntax), report);
    report.check()?;
    let judgements: Vec<_> =
        under(Heading::Judgement).filter_map(|line| report.take(line, builder.judgement(line))).collect();
    report.check()?;
    let steps: Vec<_> = judgements.iter().filter(|it| it.name == "step").map(|it| it.form).collect();
    builder.grammar.finish(&steps);
    // Sugar is read by the precedence of the other forms, and then has its own.
    let rank = |builder: &mut Builder, report: &mut Report| {
        let mut precedence = Precedence::default();
        for layer in &layers {
            let lines: Vec<_> = layer.under(Heading::Precedence).collect();
            precedence.add(builder, &lines, report);
        }
        precedence.apply(&mut builder.grammar);
    };
    rank(&mut builder, &mut Report::default());
    for line in under(Heading::Sugar) {
        report.take(line, notation::sugar(&mut builder, line));
    }
    rank(&mut builder, report);
    for line in under(Heading::Binding) {
        report.take(line, notation::binding(&mut builder.grammar, line));
    }
    report.check()?;

    let Builder { grammar, operators, .. } = builder;
    let (rules, theorems, figures) = figures::compile(&grammar, &operators, &judgements, &layers, report);
    report.check()?;
    drop(layers);
    Ok(Sheet::new(grammar, judgements, rules, theorems, super::Text { documents, figures }))
}

/// The sheet after those that it extends.
fn ancestry(source: Source, find: Finder, report: &mut Report) -> Vec<Document> {
    let (mut documents, mut next) = (Vec::new(), Some(source));
    while let Some(source) = next.take().map(Rc::new) {
        let (document, errors) = Document::of(Rc::clone(&source));
        let line = Line { source, span: document.parent.unwrap_or_default() };
        errors.into_iter().for_each(|error| report.push(&line, error));
        if document.parent.is_some() {
            let name = line.text().trim_matches('"');
            let parent = match built_in::source(name) {
                _ if documents.len() == limits::ANCESTORS => Err(Diagnostic::past_limit(
                    line.span,
                    "this sheet extends itself, or too many others",
                    limits::ANCESTORS,
                    "sheets",
                )),
                Some(parent) => Ok(parent),
                None => find(&line.source, name).map_err(|reason| {
                    let meant =
                        nearest(name, built_in::names()).map(|meant| format!("did you mean `{meant}`?"));
                    let all = || {
                        format!(
                            "the built-in sheets are {}",
                            built_in::names().collect::<Vec<_>>().join(", ")
                        )
                    };
                    Diagnostic::error(line.span, reason).note(meant.unwrap_or_else(all))
                }),
            };
            next = report.take(&line, parent);
        }
        documents.insert(0, document);
    }
    documents
}

fn layers<'a>(documents: &'a [Document], variants: &[String]) -> Result<Vec<Layer<'a>>, Refusal> {
    let sections =
        || documents.iter().flat_map(|it| it.sections.iter().map(move |section| (&it.source, section)));
    let name =
        |(source, section): (&Rc<Source>, &Section)| section.variant.map(|name| source[name].to_owned());
    let known: indexmap::IndexSet<_> = sections().filter_map(name).collect();
    if let Some(unknown) = variants.iter().find(|variant| !known.contains(*variant)) {
        return Err(Refusal::NoVariant(unknown.clone(), known.into_iter().collect()));
    }
    let layer = |(source, section): (&'a Rc<Source>, &'a Section)| {
        let line = |&(heading, span): &(Heading, Span)| (heading, Line { source: Rc::clone(source), span });
        Layer { source, section, declarations: section.declarations.iter().map(line).collect() }
    };
    Ok(sections()
        .filter(|section| name(*section).is_none_or(|name| variants.contains(&name)))
        .map(layer)
        .collect())
}
