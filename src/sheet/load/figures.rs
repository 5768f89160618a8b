//! Decides which rules and theorems a sheet has, of its own and inherited, and checks them.

use std::rc::Rc;

use super::document::columns;
use super::{Figure, Heading, Layer, Line, Report};
use crate::diagnostic::Diagnostic;
use crate::sheet::family::{Family, Statement, Theorem, Ungiven};
use crate::sheet::grammar::{Grammar, Meaning};
use crate::sheet::rule::Rule;
use crate::sheet::schema::{BAR, GAP, Operators, with_each_operator};
use crate::sheet::term::{FormId, Sorts};
use crate::sheet::text::Printer;
use crate::sheet::token::{Class, Token, loosely, nearest, tokens, trimmed};
use crate::sheet::{Judgement, limits, search};
use crate::source::{Source, Span};

struct Entry<'a> {
    source: &'a Rc<Source>,
    figure: &'a Figure,
    layer: usize,
    name: String,
}

struct Compiler<'a> {
    grammar: &'a Grammar,
    operators: &'a Operators,
    judgements: &'a [Judgement],
}

type Compiled = (Vec<Family>, Vec<Theorem>, Vec<(Rc<Source>, Figure)>);

pub fn compile(
    grammar: &Grammar,
    operators: &Operators,
    judgements: &[Judgement],
    layers: &[Layer],
    report: &mut Report,
) -> Compiled {
    let compiler = Compiler { grammar, operators, judgements };
    let (mut rules, mut theorems, mut figures) = Compiled::default();
    for Entry { source, figure, .. } in compiler.in_force(layers, report) {
        let line = Line { source: Rc::clone(source), span: figure.name };
        let name = line.text().into();
        if figure.is_theorem {
            let statements = compiler.read(source, figure, |choices| {
                choices.iter().map(|it| Statement::new(grammar, it)).collect()
            });
            theorems.extend(report.take(&line, statements).map(|statements| Theorem { name, statements }));
        } else if let Some((family, ungiven)) =
            report.take(&line, compiler.family(source, figure, rules.len()))
        {
            compiler
                .complain(source, figure, &family, &ungiven)
                .or_else(|| missing_binding(grammar, figure, &family.sample))
                .into_iter()
                .for_each(|it| report.push(&line, it));
            rules.push(family);
        }
        figures.push((line.source, figure.clone()));
    }
    (rules, theorems, figures)
}

impl Compiler<'_> {
    /// A rule takes the place of an older one of its name, unless they are rules of different judgements.
    fn in_force<'a>(&self, layers: &'a [Layer], report: &mut Report) -> Vec<Entry<'a>> {
        let (mut entries, mut ever) = (Vec::<Entry>::new(), Vec::new());
        for (layer, own @ Layer { source, section, .. }) in layers.iter().enumerate() {
            for line in own.under(Heading::Remove) {
                self.remove(line, &mut entries, &ever).into_iter().for_each(|error| report.push(line, error));
            }
            for figure in &section.figures {
                let name = loosely(&source[figure.name]);
                let is_replaced = |old: &Entry| {
                    (&old.name, old.figure.is_theorem) == (&name, figure.is_theorem)
                        && old.layer < layer
                        && self
                            .judgement_of(old.source, old.figure)
                            .zip(self.judgement_of(source, figure))
                            .is_none_or(|(old, new)| old == new)
                };
                let place = entries.iter().position(is_replaced).unwrap_or(entries.len());
                entries.retain(|old| !is_replaced(old));
                ever.push(source[figure.name].to_owned());
                entries.insert(place, Entry { source, figure, layer, name });
            }
        }
        entries
    }

    /// `remove OP1, OP2`, or `remove while from type`.
    fn remove(&self, line: &Line, entries: &mut Vec<Entry>, ever: &[String]) -> Vec<Diagnostic> {
        let (names, from) = line
            .text()
            .split_once(" from ")
            .map_or((line.text(), None), |(names, from)| (names, Some(from.trim())));
        let is_known = |name: &str| ever.iter().any(|known| loosely(known) == loosely(name));
        let names = names.strip_prefix("theorem ").or(names.strip_prefix("rule ")).unwrap_or(names);
        let names = names
            .split(',')
            .flat_map(|name| if is_known(name) { vec![name] } else { name.split_whitespace().collect() });
        let is_from = |entry: &Entry| {
            from.is_none_or(|from| {
                self.judgements.iter().any(|it| {
                    it.name == from && Some(it.form) == self.judgement_of(entry.source, entry.figure)
                })
            })
        };
        let mut errors = Vec::new();
        for name in names {
            let before = entries.len();
            entries.retain(|entry| entry.name != loosely(name) || !is_from(entry));
            if !is_known(name) || (from.is_some() && entries.len() == before) {
                let start = line.span.start + line.text().find(name).unwrap_or(0) as u32;
                let span = trimmed(line.source.text(), Span { start, end: start + name.len() as u32 });
                let error = Diagnostic::error(
                    span,
                    format!("there is no inherited rule or theorem `{}` to remove", name.trim()),
                );
                errors.push(
                    match nearest(name, ever.iter().map(String::as_str)).filter(|_| !is_known(name)) {
                        Some(meant) => error.note(format!("did you mean `{meant}`?")),
                        None => error,
                    },
                );
            }
        }
        errors
    }

    /// What a figure concludes, if it is a rule that can be read.
    fn judgement_of(&self, source: &Source, figure: &Figure) -> Option<FormId> {
        let bare = Figure { premises: Vec::new(), ..figure.clone() };
        (!figure.is_theorem)
            .then(|| self.family(source, &bare, 0).ok())
            .flatten()
            .map(|(family, _)| family.judgement)
    }

    fn family(
        &self,
        source: &Source,
        figure: &Figure,
        number: usize,
    ) -> Result<(Family, Vec<Ungiven>), Diagnostic> {
        self.read(source, figure, |choices| {
            Family::new(self.grammar, source[figure.name].into(), choices, number)
        })
    }

    /// Premises that are only two spaces apart are told apart too, if the figure cannot be read otherwise.
    fn read<T>(
        &self,
        source: &Source,
        figure: &Figure,
        make: impl Fn(&[Vec<Token>]) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        if figure.premises.len() > limits::PREMISES {
            return Err(Diagnostic::past_limit(
                figure.name,
                "there are too many premises",
                limits::PREMISES,
                "premises",
            ));
        }
        let with_gap =
            |gap| make(&with_each_operator(self.grammar, self.operators, &self.tokens(source, figure, gap))?);
        with_gap(3).or_else(|error| with_gap(2).map_err(|_| error))
    }

    /// The premises with a gap after each, a bar, and the conclusion.
    fn tokens(&self, source: &Source, figure: &Figure, gap: usize) -> Vec<Token> {
        let pieces = |lines: &[Span]| -> Vec<Vec<Token>> {
            let spans = lines.iter().flat_map(|line| columns(source.text(), *line, gap));
            let pieces = spans.map(|span| tokens(source.text(), span, Some(&self.grammar.vocabulary)));
            pieces.map(|piece| piece.into_iter().skip_while(|token| token.is("where")).collect()).collect()
        };
        let mark = |text: &str| Token {
            text: text.into(),
            class: Class::Symbol,
            span: figure.name,
            is_spaced: true,
        };
        let mut all = Vec::new();
        for premise in pieces(&figure.premises) {
            // The `π` in the conclusion says it all.
            if !premise.iter().any(|token| token.is("permutation")) {
                all.extend(premise.into_iter().chain([mark(GAP)]));
            }
        }
        all.push(mark(BAR));
        let joins =
            |token: Option<&Token>| token.is_none_or(|it| [BAR, "or", "and", "∨", "∧"].contains(&&*it.text));
        for piece in pieces(&figure.conclusion) {
            all.extend((figure.is_theorem && !joins(all.last()) && !joins(piece.first())).then(|| mark("∧")));
            all.extend(piece);
        }
        all
    }

    /// A type may be left open, as in `Γ ⊢ raise : T`, and so may the middle of a transitive rule.
    fn complain(
        &self,
        source: &Source,
        figure: &Figure,
        family: &Family,
        ungiven: &[Ungiven],
    ) -> Option<Diagnostic> {
        let grammar = self.grammar;
        let typings = self.judgements.iter().filter(|judgement| judgement.name == "type");
        let outputs = typings
            .flat_map(|it| it.holes.iter().zip(&grammar[it.form].inputs))
            .filter(|(_, is_input)| !**is_input);
        let types = outputs.fold(Sorts::NONE, |all, (sort, _)| all | grammar[*sort].overlaps)
            & grammar.own_sorts().collect();
        let is_type = |(variable, _): &&Ungiven| types.has(variable.sort);
        let ungiven = if search::is_transitivity(grammar, &family.sample) { &[] } else { ungiven };
        let is_in_premise =
            |variable| family.sample.premises.iter().any(|premise| premise.variables().contains(variable));
        let worst = ungiven.iter().find(|it| !is_type(it)).or_else(|| {
            ungiven.iter().find(|(variable, is_output)| *is_output && !is_in_premise(variable))
        })?;
        let (name, is_output) = (&family.sample.written.names[worst.0.number as usize], worst.1);
        let is_it = |token: &Token| grammar.metavariable(&token.text).is_some_and(|(_, own)| own == *name);
        let span =
            self.tokens(source, figure, 3).into_iter().rfind(is_it).map_or(figure.name, |token| token.span);
        let message = match is_output {
            true => format!("no premise of {} gives the output `{name}`", family.name),
            false => format!("{} needs `{name}`, which nothing gives", family.name),
        };
        let diagnostic = if is_type(&worst) {
            Diagnostic::warning(span, message)
        } else {
            Diagnostic::error(span, message)
        };
        let source = "it is in no input of the conclusion, and no premise or side condition finds it";
        Some(
            diagnostic.label(source).note(format!("if any `{name}` will do, say so with `where any {name}`")),
        )
    }
}

/// A rule that takes `let x = v in e` to `e{v/x}` means `x` to be bound in `e`.
fn missing_binding(grammar: &Grammar, figure: &Figure, rule: &Rule) -> Option<Diagnostic> {
    let (printer, mut advice) = (Printer::new(grammar).naming(&rule.written.names), None);
    for [scope, name] in rule.substitutions(grammar) {
        rule.conclusion.walk(&mut |node| {
            let form = node.form().map(|form| &grammar[form]).filter(|it| it.meaning == Meaning::Constructor);
            let [binder, part] = [name, scope].map(|term| node.parts.iter().position(|part| part == term));
            if form.zip(binder.zip(part)).is_some_and(|(form, pair)| !form.scopes.contains(&pair)) {
                advice = Some([node, name, scope].map(|term| printer.text(term)));
            }
            true
        });
    }
    let [form, name, scope] = advice?;
    let warning = Diagnostic::warning(
        figure.name,
        format!("this rule substitutes for `{name}`, which is not declared to be bound"),
    );
    Some(warning.note(format!("under `binding`, write `{form}   binds {name} in {scope}`")))
}
