//! Tries suggestions out before they are shown.
//!
//! The first error's suggestion is applied to a copy of the text, the copy is checked again, and so on. What is
//! reported is the errors that were fixed, and those that are left at the end:
//!
//! ```text
//! let n = 1 in ¬ n = 0       `n` is no bool, and neither is `0`; guess: parentheses
//! let n = 1 in ¬ (n = 0)     accepted, so the guess is shown, and the second error was an echo
//! ```
//!
//! A guess stands if it removes an error and leaves none that was not there before. Of rival guesses, the one
//! that needs the fewest further changes is shown, and none is if there is a tie. A line of guesses that
//! stops making progress is given up, and the whole search has a budget.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::{Confidence, Diagnostic, Diagnostics, Suggestion};
use crate::source::{Source, Span, limits};
use crate::stack::with_room;

/// What checking even the shortest text counts as, in bytes.
const LEAST_COST: usize = 4_000;
/// How many guesses in a row may make no progress. `a[0] = 1` takes one before its error goes.
const PATIENCE: usize = 1;
/// From this many changes on, making them all at once is offered first.
const MANY_CHANGES: usize = 3;

/// What one check of a text found.
pub struct Findings {
    /// Errors and warnings, in the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// Accounts of the errors that go to their cause, best first. One that holds is reported in their place.
    pub causes: Vec<Diagnostic>,
    /// The offset of a syntax error after which the tree is a guess.
    pub stuck: Option<u32>,
    /// The places of the errors that are not reported because they may be echoes of that one.
    pub withheld: Vec<Span>,
    /// The work that the check took, in bytes of ordinary text.
    pub cost: usize,
}

/// How near a text is to being accepted, worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    /// It parses up to this offset in the original.
    StuckAt(u32),
    Parsed {
        errors: Reverse<usize>,
    },
}

/// The best progress on the way to a draft, and how many guesses have been made since.
#[derive(Clone, Copy)]
struct Record {
    best: Progress,
    stalls: usize,
}

impl Findings {
    fn progress(&self, draft: &Draft) -> Progress {
        match self.stuck {
            Some(offset) => Progress::StuckAt(draft.original_span(Span::at(offset)).end),
            None => Progress::Parsed { errors: Reverse(self.errors().count()) },
        }
    }

    fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|it| it.is_error())
    }
}

/// The diagnostics to show for `source`, of which `check` has given `findings`.
pub fn review(
    source: &Source,
    mut findings: Findings,
    check: impl Fn(&Source) -> Findings,
) -> Vec<Diagnostic> {
    let has_suggestions = findings.diagnostics.iter().any(|it| !it.suggestions.is_empty());
    if (findings.causes.is_empty() && !has_suggestions) || findings.cost > limits::REPAIR_WORK {
        findings.diagnostics.iter_mut().for_each(drop_guesses);
        return findings.diagnostics;
    }
    let mut search = Search { check: &check, work: 0, depth: 0, guesses: 0, tried: FxHashSet::default() };
    let draft = Draft::new(source);
    let record = Record { best: findings.progress(&draft), stalls: 0 };
    let mut repair = search.repair(draft, findings, record);
    for warning in repair.left.iter_mut() {
        let errors = repair.errors_left;
        warning.suggestions.retain(|it| {
            search.try_out(&repair.draft, it).is_some_and(|(_, after)| after.errors().count() <= errors)
        });
    }
    repair.into_diagnostics()
}

fn drop_guesses(diagnostic: &mut Diagnostic) {
    diagnostic.suggestions.retain(|it| it.confidence == Confidence::Certain);
}

/// Where a series of suggestions leads.
struct Repair {
    /// The errors that were fixed, last first, and stated of the original text.
    fixed: Vec<Diagnostic>,
    /// How many suggestions were applied. One that only finishes the work of another has no error in `fixed`.
    steps: usize,
    draft: Draft,
    /// What is still to be said of the draft.
    left: Vec<Diagnostic>,
    errors_left: usize,
}

impl Repair {
    fn stopped(draft: Draft, mut left: Vec<Diagnostic>) -> Self {
        let errors = left.iter_mut().filter(|it| it.is_error());
        let errors_left = errors.map(|error| error.suggestions.clear()).count();
        Self { fixed: Vec::new(), steps: 0, draft, left, errors_left }
    }

    fn into_diagnostics(self) -> Vec<Diagnostic> {
        let Self { mut fixed, steps, draft, left, .. } = self;
        let place = |it: &Diagnostic| it.primary.span.start;
        fixed.reverse();
        let are_independent = steps == fixed.len()
            && fixed.is_sorted_by_key(place)
            && fixed.iter().all(|it| !it.suggestions.is_empty());
        fixed.sort_by_key(place);
        let count = fixed.len();
        match &mut fixed[..] {
            [] => {}
            _ if are_independent && count < MANY_CHANGES => {}
            [only] => {
                only.suggestions = Vec::from_iter(only.suggestions.pop().map(|it| draft.changes(it.title)))
            }
            [first, ..] => {
                first.suggestions.insert(0, draft.changes(format!("to fix all {count} errors at once")))
            }
        }
        fixed.extend(left.into_iter().map(|it| draft.restate(it)));
        fixed.sort_by_key(place);
        let mut shown = Diagnostics::default();
        fixed.into_iter().for_each(|it| shown.push(it));
        shown.into_vec()
    }
}

struct Search<'c> {
    check: &'c dyn Fn(&Source) -> Findings,
    work: usize,
    /// How many suggestions have led to the draft in hand, and how many of those are unconfirmed guesses.
    depth: usize,
    guesses: usize,
    /// The suggestions that are being tried or have failed, so that the search neither loops nor repeats itself.
    tried: FxHashSet<(String, Span, usize)>,
}

impl Search<'_> {
    fn try_out(&mut self, draft: &Draft, suggestion: &Suggestion) -> Option<(Draft, Findings)> {
        if self.work > limits::REPAIR_WORK {
            return None;
        }
        let draft = draft.with(suggestion);
        let findings = (self.check)(&draft.source);
        self.work += findings.cost.max(LEAST_COST);
        Some((draft, findings))
    }

    fn repair(&mut self, draft: Draft, mut findings: Findings, record: Record) -> Repair {
        let mut candidates = std::mem::take(&mut findings.causes);
        // Past a syntax error, the parser's suggestions rest on how it happened to recover.
        let trusted = if findings.stuck.is_some() { 1 } else { usize::MAX };
        candidates.extend(findings.errors().take(trusted).filter(|it| !it.suggestions.is_empty()).cloned());
        if self.depth > 0 && findings.errors().next().is_none() {
            // In `None => 0 | Some n => n` the first word is only a warning, but it is part of the same mistake.
            let is_certain = |it: &&Diagnostic| !it.suggestions.is_empty() && !it.is_guess();
            candidates.extend(findings.diagnostics.iter().filter(is_certain).cloned());
        }
        let mut ties = Vec::new();
        for candidate in candidates {
            if candidate.suggestions.is_empty() {
                return Repair::stopped(draft, vec![candidate]);
            }
            let mut repairs = self.repairs_of(&candidate, &draft, &findings, record);
            match repairs.len() {
                0 => {}
                1 => return with_step(repairs.remove(0), candidate, &draft),
                _ => ties
                    .push((candidate.message, Vec::from_iter(repairs.into_iter().map(|(it, _)| it.title)))),
            }
        }
        for (message, mut titles) in ties {
            titles.dedup();
            let error = findings.diagnostics.iter_mut().find(|it| it.message == message);
            error
                .into_iter()
                .filter(|_| titles.len() > 1)
                .for_each(|error| error.notes.extend(titles.clone()));
        }
        Repair::stopped(draft, findings.diagnostics)
    }

    /// The best of the suggestions of `error` that work, each with where it leads.
    fn repairs_of(
        &mut self,
        error: &Diagnostic,
        draft: &Draft,
        findings: &Findings,
        record: Record,
    ) -> Vec<(Suggestion, Repair)> {
        let span = error.primary.span;
        let key =
            (error.suggestions[0].title.clone(), draft.original_span(span), draft.added_before(span.start));
        if !self.tried.insert(key.clone()) {
            return Vec::new();
        }
        let mut repairs = Vec::new();
        for suggestion in &error.suggestions {
            let Some((next, after)) = self.try_out(draft, suggestion) else { return Vec::new() };
            let Some(record) = record.after(suggestion, after.progress(&next)) else { continue };
            let guesses = usize::from(suggestion.confidence == Confidence::Guess);
            // What fails under a wrong guess may work without it. Forgetting that at every depth would take
            // exponential time.
            let tried = (self.guesses == 0).then(|| self.tried.clone());
            (self.depth, self.guesses) = (self.depth + 1, self.guesses + guesses);
            let repair = with_room(|| self.repair(next, after, record));
            (self.depth, self.guesses) = (self.depth - 1, self.guesses - guesses);
            self.tried = tried.unwrap_or_else(|| std::mem::take(&mut self.tried));
            if guesses == 0 || is_confirmed(error, draft, findings, &repair) {
                repairs.push((suggestion.clone(), repair));
            }
        }
        let effort = |repair: &Repair| (repair.errors_left, repair.steps);
        let least = repairs.iter().map(|(_, repair)| effort(repair)).min();
        repairs.retain(|(_, repair)| Some(effort(repair)) == least);
        if repairs.len() == 1 {
            self.tried.remove(&key);
        }
        repairs
    }
}

impl Record {
    /// The record once `suggestion` has led to `progress`, unless that is a dead end.
    fn after(self, suggestion: &Suggestion, progress: Progress) -> Option<Self> {
        if suggestion.confidence == Confidence::Certain || progress > self.best {
            return Some(Self { best: progress, stalls: 0 });
        }
        let breaks_syntax = matches!(progress, Progress::StuckAt(_)) && progress < self.best;
        (!breaks_syntax && self.stalls < PATIENCE).then_some(Self { stalls: self.stalls + 1, ..self })
    }
}

/// `repair`, with the step that led to it: fixing `error` in `draft`.
fn with_step((suggestion, mut repair): (Suggestion, Repair), error: Diagnostic, draft: &Draft) -> Repair {
    repair.steps += 1;
    if error.is_error() && !draft.is_added(error.primary.span) {
        repair.fixed.push(draft.restate(Diagnostic { suggestions: vec![suggestion], ..error }));
    }
    repair
}

/// Whether a guess about `error`, one of the `findings` in `draft`, has led to fewer errors and no new one.
fn is_confirmed(error: &Diagnostic, draft: &Draft, findings: &Findings, repair: &Repair) -> bool {
    let line = |span: Span| draft.source.position(span.start).line;
    let mut before: Vec<_> = findings.errors().map(|it| it.primary.span).collect();
    if findings.stuck.is_some() {
        // An error next to the syntax error says more of the guess than of the program.
        let lines = [line(before[0]), line(error.primary.span)];
        before.extend(&findings.withheld);
        before.retain(|&span| lines.iter().all(|blamed| blamed.abs_diff(line(span)) > 1));
    } else if repair.errors_left >= before.len() {
        return false;
    }
    let before: FxHashSet<_> = before.into_iter().map(|span| draft.original_span(span).start).collect();
    let mut left = repair.left.iter().filter(|it| it.is_error());
    left.all(|it| {
        !repair.draft.is_added(it.primary.span)
            && before.contains(&repair.draft.original_span(it.primary.span).start)
    })
}
