//! Reads a derivation or a trace as someone wrote it: a judgement on each line, with its premises indented under it.

use std::rc::Rc;

use crate::diagnostic::Diagnostic;
use crate::sheet::Sheet;
use crate::sheet::grammar::{ANY, CONFIGURATION, FORMULA, Meaning, NUMERIC};
use crate::sheet::term::{FormId, Term};
use crate::sheet::text::{Certainty, Definitions, Reader, Scope};
use crate::sheet::token::{Class, Token, lines, loosely, span_of, tokens, trimmed};
use crate::source::{Source, Span};

pub struct Line {
    pub span: Span,
    /// A judgement or a side condition. `None` if it cannot be read, or only starts a trace.
    pub claim: Option<Term>,
    /// What follows `by`.
    pub citation: Option<Span>,
    /// By their places in the outline.
    pub premises: Vec<usize>,
    pub is_in_trace: bool,
}

/// A line before its terms are read.
struct Draft {
    indentation: usize,
    tokens: Vec<Token>,
    citation: Option<Span>,
}

struct Outliner<'a> {
    sheet: &'a Sheet,
    errors: &'a mut Vec<Diagnostic>,
    definitions: Definitions,
}

pub fn read(sheet: &Sheet, source: &Source, errors: &mut Vec<Diagnostic>) -> Vec<Line> {
    let mut outliner = Outliner { sheet, errors, definitions: Definitions::default() };
    let (mut drafts, mut definitions, mut is_defining) = (Vec::<Draft>::new(), Vec::new(), false);
    for span in lines(source.text()) {
        let mut draft = outliner.draft(source, span);
        let keywords =
            draft.tokens.iter().take_while(|token| token.is("where") || token.is("let")).count().min(1);
        let is_definition = match &draft.tokens[keywords..] {
            [] if draft.citation.is_none() => {
                is_defining |= keywords > 0;
                continue;
            }
            [name, sign, meaning @ ..]
                if name.class == Class::Word && ["=", "≡", "≜"].contains(&&*sign.text) =>
            {
                let is_judgement = draft.tokens[0].is("let")
                    && !meaning.is_empty()
                    && outliner.formula(&draft.tokens, span).is_ok();
                draft.citation.is_none()
                    && !is_judgement
                    && (keywords > 0
                        || is_defining
                        || drafts.first().is_none_or(|it| draft.indentation <= it.indentation))
            }
            _ => false,
        };
        is_defining = is_definition && (is_defining || keywords > 0);
        if is_definition {
            definitions.push(draft.tokens.split_off(keywords));
        } else if !draft.tokens.is_empty() {
            draft.tokens.drain(..usize::from(draft.tokens[0].is("where")));
            // An arrow at the end of one line belongs to the next.
            let arrow = drafts
                .last_mut()
                .and_then(|last| outliner.trailing_arrow(&last.tokens).map(|at| last.tokens.split_off(at)));
            draft.tokens.splice(0..0, arrow.unwrap_or_default());
            drafts.push(draft);
        } else if let Some(last) = drafts.last_mut().filter(|last| last.citation.is_none()) {
            last.citation = draft.citation;
        } else {
            outliner.errors.push(Diagnostic::error(span, "there is no judgement for this `by`"));
        }
    }
    outliner.define(definitions);
    outliner.lines(&drafts)
}

impl Outliner<'_> {
    fn draft(&self, source: &Source, span: Span) -> Draft {
        const TAB: usize = 8;
        let (text, vocabulary) = (source.text(), &self.sheet.grammar.vocabulary);
        let before = text[..span.start as usize].chars().rev().take_while(|letter| *letter != '\n');
        let indentation = before.map(|letter| if letter == '\t' { TAB } else { 1 }).sum();
        let mut tokens = tokens(text, span, Some(vocabulary));
        let by = tokens.iter().rposition(|token| token.is("by"));
        let by = by.filter(|by| self.cites(text, &tokens, *by));
        let citation = by.map(|by| trimmed(text, Span { start: tokens[by].span.end, ..span }));
        tokens.truncate(by.unwrap_or(tokens.len()));
        Draft { indentation, tokens, citation }
    }

    /// The sheet may have a `by` of its own, and `f by x` could be an application.
    fn cites(&self, text: &str, tokens: &[Token], by: usize) -> bool {
        let Some(first) = tokens.get(by + 1) else { return false };
        let before = &text[..tokens[by].span.start as usize];
        let stands_apart = before.ends_with("  ") || before.ends_with('\t');
        let names_a_rule = || {
            let cited =
                loosely(text[span_of(&tokens[by + 1..]).range()].split(',').next().unwrap_or_default());
            first.is("?") || self.sheet.rules.iter().any(|rule| loosely(&rule.name) == cited)
        };
        let is_term = || {
            let after_arrow = &tokens[self.arrow(tokens).map_or(0, |(_, length)| length)..];
            self.formula(tokens, first.span).is_ok() || self.configuration(after_arrow, first.span).is_ok()
        };
        let is_keyword = self.sheet.grammar.vocabulary.keywords.contains("by");
        stands_apart || (!is_keyword && names_a_rule()) || !is_term()
    }

    fn reader(&self) -> Reader<'_> {
        Reader { grammar: &self.sheet.grammar, scope: Scope::Term(&self.definitions) }
    }

    fn formula(&self, tokens: &[Token], place: Span) -> Result<Term, Diagnostic> {
        Ok(self.reader().evaluate(tokens, &[FORMULA], place)?.1)
    }

    fn configuration(&self, tokens: &[Token], place: Span) -> Result<Vec<Term>, Diagnostic> {
        let lone =
            self.sheet.judgements.iter().filter(|it| it.holes.len() == 2 && self.is_reduction(it.form));
        let lone = lone.map(|reduction| reduction.holes[0]);
        let (sort, term) =
            self.reader().evaluate(tokens, &lone.chain([CONFIGURATION]).collect::<Vec<_>>(), place)?;
        Ok(if sort == CONFIGURATION { term.parts.clone() } else { vec![term] })
    }

    /// Whether a judgement can be a step of a trace, as each that has a `→*` can.
    fn is_reduction(&self, form: FormId) -> bool {
        let forms = &self.sheet.grammar.forms;
        matches!(forms[form].meaning, Meaning::Closure(_))
            || forms.iter().any(|other| other.meaning == Meaning::Closure(form))
            || self.sheet.judgements_named("step").any(|step| step.form == form)
    }

    /// The judgements whose arrow the tokens start with, and how many of them that takes.
    fn arrow(&self, tokens: &[Token]) -> Option<(Vec<FormId>, usize)> {
        let arrows = self.sheet.grammar.forms.iter_enumerated().filter_map(|(id, form)| {
            let arrow = form.arrow().filter(|_| self.is_reduction(id))?;
            let rest = form.shape.symbols[arrow + 1..]
                .iter()
                .take_while(|symbol| !symbol.is_spaced && (symbol.is_word() || symbol.accepts("*")));
            let symbols = &form.shape.symbols[arrow..=arrow + rest.count()];
            let is_there = symbols.len() <= tokens.len()
                && symbols.iter().zip(tokens).all(|(symbol, token)| symbol.accepts(&token.text));
            is_there.then_some((id, symbols.len()))
        });
        let arrows: Vec<_> = arrows.collect();
        let longest = arrows.iter().map(|(_, length)| *length).max()?;
        Some((arrows.iter().filter(|(_, length)| *length == longest).map(|(id, _)| *id).collect(), longest))
    }

    fn step(&self, forms: &[FormId], parts: Vec<Term>, place: Span) -> Result<Term, Diagnostic> {
        let grammar = &self.sheet.grammar;
        let fits = |form: &&FormId| {
            grammar.productions_of(**form).any(|it| it.holes.len() == parts.len() && grammar.fits(it, &parts))
        };
        let form = forms.iter().find(fits).ok_or_else(|| {
            Diagnostic::error(place, "this arrow does not relate such configurations")
                .label("this one must have the same parts as the one before")
        })?;
        Ok(grammar.node(*form, parts))
    }

    fn trailing_arrow(&self, tokens: &[Token]) -> Option<usize> {
        (tokens.len().saturating_sub(3).max(1)..tokens.len())
            .find(|at| self.arrow(&tokens[*at..]).is_some_and(|it| at + it.1 == tokens.len()))
    }

    /// Each is `name = term`. They may come in any order.
    fn define(&mut self, mut pending: Vec<Vec<Token>>) {
        let mut undefined: rustc_hash::FxHashSet<Rc<str>> =
            pending.iter().map(|tokens| Rc::clone(&tokens[0].text)).collect();
        pending.reverse();
        while !pending.is_empty() {
            let is_ready = |tokens: &Vec<Token>| {
                tokens[2..].iter().all(|it| it.text == tokens[0].text || !undefined.contains(&it.text))
            };
            let tokens = pending.remove(pending.iter().rposition(is_ready).unwrap_or(pending.len() - 1));
            let (name, meaning, place) = (&tokens[0], &tokens[2..], tokens[1].span);
            let sorts: Vec<_> = self.sheet.grammar.own_sorts().chain([NUMERIC, CONFIGURATION]).collect();
            let mut meanings: Vec<_> = sorts
                .iter()
                .filter_map(|sort| self.reader().evaluate(meaning, &[*sort], place).ok())
                .collect();
            meanings.extend(meanings.first().map(|(_, term)| (ANY, term.clone())));
            if meanings.is_empty() {
                let error = self.reader().evaluate(meaning, &sorts, place).err();
                self.errors.extend(error);
            }
            undefined.remove(&name.text);
            if self
                .definitions
                .insert(Rc::clone(&name.text), meanings.clone())
                .is_some_and(|earlier| earlier != meanings)
            {
                self.errors.push(Diagnostic::error(name.span, format!("`{}` is defined twice", name.text)));
            }
        }
    }

    fn lines(&mut self, drafts: &[Draft]) -> Vec<Line> {
        let grammar = &self.sheet.grammar;
        let (mut lines, mut ancestors) = (Vec::<Line>::new(), Vec::<usize>::new());
        // Where the trace has got to, unless that could not be read.
        let mut reached: Option<Vec<Term>> = None;
        for (number, Draft { indentation, tokens, citation }) in drafts.iter().enumerate() {
            let is_premise =
                |root: &usize| !lines[*root].is_in_trace && drafts[*root].indentation < *indentation;
            let (span, arrow) =
                (span_of(tokens), self.arrow(tokens).filter(|_| !ancestors.first().is_some_and(is_premise)));
            ancestors.retain(|ancestor| arrow.is_none() && drafts[*ancestor].indentation < *indentation);
            let starts_trace = ancestors.is_empty()
                && drafts.get(number + 1).is_some_and(|next| self.arrow(&next.tokens).is_some());
            let is_in_trace = arrow.is_some() || starts_trace;
            let claim = match arrow {
                Some(_) if number == 0 => {
                    Err(Diagnostic::error(span, "a trace starts with a configuration, without an arrow"))
                }
                Some((forms, length)) => {
                    let (from, to) = (reached.take(), self.configuration(&tokens[length..], span));
                    reached = to.clone().ok();
                    to.and_then(|to| {
                        from.map(|from| self.step(&forms, [from, to].concat(), span)).transpose()
                    })
                }
                None if !ancestors.is_empty() => self.formula(tokens, span).map(Some),
                None => {
                    let (formula, start) = (self.formula(tokens, span), self.configuration(tokens, span));
                    let ends = formula.as_ref().ok().map(|step| step.parts[step.parts.len() / 2..].to_vec());
                    reached = start.clone().ok().or(ends);
                    match (formula, start) {
                        (_, Ok(_)) if starts_trace => Ok(None),
                        (Err(_), Ok(_)) if drafts.len() == 1 => Ok(None),
                        (Err(one), Err(other)) if insight(&one) < insight(&other) => Err(other),
                        (formula, _) => formula.map(Some),
                    }
                }
            };
            let parent = ancestors.last().map(|parent| &mut lines[*parent]);
            let names = parent.as_ref().and_then(|parent| parent.claim.clone());
            parent.into_iter().for_each(|parent| parent.premises.push(number));
            let names = names.as_ref().map(Term::names).unwrap_or_default();
            let claim = claim.map_err(|error| self.errors.push(error)).ok().flatten();
            let claim = claim.map(|claim| grammar.resolve_names(&claim, Certainty::AsIn(&names)));
            lines.push(Line { span, claim, citation: *citation, premises: Vec::new(), is_in_trace });
            ancestors.push(number);
        }
        lines
    }
}

/// Of two ways to read a line, the likelier is the one that can explain its error, or else that got further.
fn insight(error: &Diagnostic) -> (bool, Span) {
    (!error.notes.is_empty(), error.primary.span)
}
