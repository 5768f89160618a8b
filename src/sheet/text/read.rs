//! Reads one term, or says why there is none, or more than one.

use super::chart::{Chart, Reading, Scope};
use super::print::Printer;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::sheet::grammar::{BUILT_IN_SORTS, Grammar};
use crate::sheet::limits;
use crate::sheet::term::{SortId, Term};
use crate::sheet::token::{Class, Token, nearest, span_of};
use crate::source::Span;

pub struct Reader<'a> {
    pub grammar: &'a Grammar,
    pub scope: Scope<'a>,
}

impl Reader<'_> {
    /// Reads all the tokens as the first of `sorts` that they can be. `place` is where they are, if there are none.
    pub fn read(
        &mut self,
        tokens: &[Token],
        sorts: &[SortId],
        place: Span,
    ) -> Result<(SortId, Term), Diagnostic> {
        let (grammar, span) = (self.grammar, if tokens.is_empty() { place } else { span_of(tokens) });
        if let Some(long) =
            tokens.iter().find(|it| it.class == Class::Number && it.text.len() > limits::INTEGER_BITS / 3)
        {
            return Err(Diagnostic::past_limit(
                long.span,
                "this integer is too large",
                limits::INTEGER_BITS,
                "bits",
            ));
        }
        let mut chart = Chart::new(grammar, tokens, &mut self.scope);
        let found = sorts.iter().find_map(|sort| {
            let readings = chart.readings(*sort, 0);
            chart.reach(readings.last().map_or(0, |longest| longest.end));
            let merge = |mut best: Reading, other| {
                best.merge(other, 0, grammar);
                best
            };
            Some((*sort, readings.iter().filter(|it| it.end == tokens.len()).cloned().reduce(merge)?))
        });
        if chart.is_exhausted() {
            let refusal = Diagnostic::past_limit(
                span,
                "this is too long or too ambiguous to read",
                limits::PARSING_STEPS,
                "steps",
            );
            return Err(
                refusal.note("brackets, or more lines under `precedence`, leave fewer readings to try")
            );
        }
        match found {
            Some((_, Reading { ambiguity: Some(ambiguity), .. })) => {
                Err(self.ambiguous(span_of(&tokens[ambiguity.tokens.clone()]), &ambiguity.terms))
            }
            Some((_, reading)) if reading.term.size as usize > limits::TERM_SIZE => {
                Err(Diagnostic::past_limit(span, "this term is too large", limits::TERM_SIZE, "nodes"))
            }
            Some((sort, reading)) => match grammar.repeated_label(&reading.term) {
                Some(label) => Err(Diagnostic::error(span, format!("the label `{label}` is used twice"))),
                None => Ok((sort, reading.term)),
            },
            None => {
                let (token, expected) = (tokens.get(chart.furthest), expectation(grammar, &chart));
                let error = self.unknown_word(tokens).or_else(|| self.undefined_map(tokens, sorts));
                Err(error.unwrap_or_else(|| unexpected(grammar, token, span, expected)))
            }
        }
    }

    /// Reads a term that is no pattern, and computes what it leaves to compute, such as `σ[l ↦ 1]`.
    pub fn evaluate(
        &mut self,
        tokens: &[Token],
        sorts: &[SortId],
        place: Span,
    ) -> Result<(SortId, Term), Diagnostic> {
        let (sort, term) = self.read(tokens, sorts, place)?;
        let undefined =
            |call| Diagnostic::error(span_of(tokens), format!("`{}` is undefined", self.grammar.show(&call)));
        Ok((sort, self.grammar.evaluate(&term).map_err(undefined)?))
    }

    fn ambiguous(&self, span: Span, terms: &[Term; 2]) -> Diagnostic {
        let names: Vec<_> = match &self.scope {
            Scope::Rule(metavariables) => metavariables.keys().cloned().collect(),
            Scope::Term(_) => Vec::new(),
        };
        let [one, other] =
            terms.each_ref().map(|term| Printer::new(self.grammar).naming(&names).bracketing().text(term));
        Diagnostic::error(span, "this is ambiguous")
            .label("the grammar gives it two readings")
            .note(format!("one is `{one}`"))
            .note(format!("the other is `{other}`"))
            .note("add brackets, or list the operators under `precedence` in the sheet")
    }

    /// Outside a rule there are no metavariables, so the `σ` of `⟨1 + 2, σ⟩` has to be defined.
    fn undefined_map(&self, tokens: &[Token], sorts: &[SortId]) -> Option<Diagnostic> {
        let (grammar, Scope::Term(definitions)) = (self.grammar, &self.scope) else { return None };
        let (mut supposed, mut first) = ((*definitions).clone(), None);
        for token in tokens.iter().filter(|it| it.class == Class::Word && !definitions.contains_key(&it.text))
        {
            if let Some((sort, _)) =
                grammar.metavariable(&token.text).filter(|(it, _)| grammar.is_map_sort(*it))
            {
                supposed.insert(token.text.clone(), vec![(sort, grammar.map(sort, Vec::new()))]);
                first = first.or(Some(token));
            }
        }
        let (name, span) = first.map(|token| (&token.text, token.span))?;
        Reader { grammar, scope: Scope::Term(&supposed) }.read(tokens, sorts, span).ok()?;
        let advice = format!(
            "write what it stands for, such as `{{}}`, or in a derivation define it on a line of its own: `{name} = {{}}`"
        );
        Some(Diagnostic::error(span, format!("`{name}` is not defined")).note(advice))
    }

    /// In a rule, a word is a keyword, a metavariable or built in.
    fn unknown_word(&self, tokens: &[Token]) -> Option<Diagnostic> {
        let grammar = self.grammar;
        let is_unknown = |token: &&Token| {
            token.class == Class::Word
                && !is_terminal(grammar, token)
                && grammar.metavariable(&token.text).is_none()
        };
        let word = tokens.iter().find(is_unknown).filter(|_| matches!(self.scope, Scope::Rule(_)))?;
        let stems: Vec<_> = grammar.sorts.iter().flat_map(|sort| &sort.names).map(String::as_str).collect();
        let error = Diagnostic::error(word.span, format!("unknown metavariable `{}`", word.text))
            .label("this is neither a sort nor a keyword of the grammar")
            .note(format!(
                "a metavariable is a sort's name with digits or primes, and the sorts are {}",
                stems.join(", ")
            ));
        Some(match nearest(&word.text, grammar.vocabulary.keywords.iter().map(|it| &**it).chain(stems)) {
            Some(meant) => error.suggest(Suggestion::respell(word.span, meant)),
            None => error,
        })
    }
}

fn is_terminal(grammar: &Grammar, token: &Token) -> bool {
    grammar.forms.iter().flat_map(|form| &form.shape.symbols).any(|symbol| symbol.accepts(&token.text))
}

fn expectation(grammar: &Grammar, chart: &Chart) -> Option<String> {
    const MOST: usize = 8;
    let sorts = chart.expected_sorts.iter().filter(|sort| sort.index() >= BUILT_IN_SORTS);
    let sorts = sorts.map(|sort| format!("a term of sort `{}`", grammar.sort_name(sort)));
    let choices: Vec<_> =
        sorts.take(2).chain(chart.expected_terminals.iter().map(|it| format!("`{it}`"))).collect();
    match choices.split_last() {
        Some((only, [])) => Some(format!("expected {only}")),
        Some((last, others)) if others.len() < MOST => {
            Some(format!("expected {} or {last}", others.join(", ")))
        }
        _ => None,
    }
}

fn unexpected(grammar: &Grammar, token: Option<&Token>, whole: Span, expected: Option<String>) -> Diagnostic {
    let error = match token {
        None => Diagnostic::error(Span::at(whole.end), "this ends too soon for the sheet's grammar"),
        Some(token) if token.class == Class::Symbol && !is_terminal(grammar, token) => Diagnostic::error(
            token.span,
            format!("the sheet's grammar has no `{}`", token.text.escape_debug()),
        ),
        Some(token) => {
            Diagnostic::error(token.span, format!("the sheet's grammar does not allow `{}` here", token.text))
        }
    };
    error.label(expected.unwrap_or_default())
}
