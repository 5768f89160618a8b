//! What a sheet declares under `precedence`, `binding` and `sugar`.

use super::syntax::{Builder, unquoted};
use super::{Line, Report};
use crate::diagnostic::Diagnostic;
use crate::sheet::grammar::{
    Action, Associativity, Base, Edge, Form, Grammar, JUDGEMENT, Meaning, Shape, Symbol,
};
use crate::sheet::schema::with_each_operator;
use crate::sheet::term::{FormId, Sorts, Term};
use crate::sheet::text::{Metavariables, Reader, Scope};
use crate::sheet::token::{Class, Token, span_of};

#[derive(Clone, PartialEq)]
enum Entry {
    Terminal(String),
    Form(FormId),
}

/// Loosest first.
#[derive(Default)]
pub struct Precedence {
    levels: Vec<(Associativity, Vec<Entry>)>,
}

impl Precedence {
    /// Adds one section's lines. A line that has an operator of an earlier sheet joins that operator's level, and
    /// any other goes after the line before it, or else before the line after it.
    pub fn add(&mut self, builder: &mut Builder, lines: &[&Line], report: &mut Report) {
        let levels: Vec<_> = lines.iter().filter_map(|line| level(builder, line, report)).collect();
        let mut next = levels.iter().find_map(|(_, entries)| self.position(entries));
        for (associativity, entries) in levels {
            let joined = self.position(&entries).filter(|known| Some(*known) >= next);
            let at = joined.or(next).unwrap_or_else(|| self.usual_place(&builder.grammar, &entries));
            self.levels.iter_mut().for_each(|(_, own)| own.retain(|entry| !entries.contains(entry)));
            if joined.is_none() {
                self.levels.insert(at, (associativity, Vec::new()));
            }
            self.levels[at].0 = associativity;
            self.levels[at].1.extend(entries);
            next = Some(at + 1);
        }
    }

    fn position(&self, entries: &[Entry]) -> Option<usize> {
        self.levels.iter().position(|(_, own)| own.iter().any(|entry| entries.contains(entry)))
    }

    /// For a line with nothing to go by: just above the tightest of its own kind of form.
    fn usual_place(&self, grammar: &Grammar, entries: &[Entry]) -> usize {
        let has = |entries: &[Entry], is_kind: fn(&Form) -> bool| {
            let forms =
                grammar.forms.iter().filter(|form| form.meaning == Meaning::Constructor && is_kind(form));
            forms
                .filter_map(|form| form.shape.terminals().last())
                .any(|last| entries.contains(&Entry::Terminal(last.into())))
        };
        let is_infix = |form: &Form| form.shape.symbols.len() == 3 && form.shape.holes_before(3) == 2;
        let kind = [is_mixfix, is_infix].into_iter().find(|kind| has(entries, *kind));
        let tightest = kind.and_then(|kind| self.levels.iter().rposition(|(_, own)| has(own, kind)));
        tightest.map_or(self.levels.len(), |level| level + 1)
    }

    /// Gives each of the sheet's own forms its edges.
    pub fn apply(&self, grammar: &mut Grammar) {
        let listed = |entry: Entry| {
            let level = self.position(&[entry])?;
            Some(Edge::Listed(level as u16, self.levels[level].0))
        };
        let mut mixfix = None;
        for id in grammar.forms.indices() {
            let form = &grammar[id];
            if !matches!(form.meaning, Meaning::Constructor | Meaning::Sugar) {
                continue;
            }
            let sorts = grammar.productions_of(id).fold(Sorts::NONE, |all, production| all | production.of);
            let terminals = || form.shape.terminals().map(|text| Entry::Terminal(text.into()));
            let of_twin = || {
                let mut twins =
                    grammar.forms.iter_enumerated().filter(|(_, it)| it.shape.is_like(&form.shape));
                twins.find_map(|(twin, _)| listed(Entry::Form(twin)))
            };
            let edge = |symbol: Option<&Symbol>, hole: usize, nearest: Option<Edge>| match symbol {
                Some(it)
                    if it.is_hole() && grammar.productions_of(id).any(|it| sorts.has(it.holes[hole])) =>
                {
                    listed(Entry::Form(id)).or(nearest).or_else(of_twin).unwrap_or(Edge::Unlisted)
                }
                _ => Edge::Closed,
            };
            let (symbols, last) =
                (&form.shape.symbols, form.shape.holes_before(form.shape.symbols.len() - 1));
            let left = edge(symbols.first(), 0, terminals().find_map(listed));
            let right = edge(symbols.last(), last, terminals().rev().find_map(listed));
            if let (Edge::Listed(level, _), true) = (right, is_mixfix(form)) {
                mixfix = mixfix.max(Some(level));
            }
            let operands = inner_operators(grammar, id).flat_map(|(hole, operator)| {
                let edge = listed(Entry::Terminal(operator.into())).unwrap_or(Edge::Unlisted);
                [(hole, Associativity::Left, edge), (hole + 1, Associativity::Right, edge)]
            });
            grammar.forms[id].operands = operands.collect();
            (grammar.forms[id].left, grammar.forms[id].right) = (left, right);
        }
        // No one means `(repeat e until x) ≥ 1`, in a sheet where `while` and `if` would take the whole comparison.
        for form in grammar.forms.iter_mut().filter(|form| form.right == Edge::Unlisted && is_mixfix(form)) {
            form.right = mixfix.map_or(Edge::Unlisted, Edge::AtMost);
        }
    }
}

/// Each `T → T` inside a longer form, where that is also a production of `T`: its first hole, and its operator.
fn inner_operators(grammar: &Grammar, id: FormId) -> impl Iterator<Item = (usize, &str)> {
    let (shape, production) = (&grammar[id].shape, grammar.productions_of(id).next());
    let triples =
        shape.symbols.windows(3).enumerate().filter(|_| shape.symbols.len() > 3 && shape.sequence.is_none());
    triples.filter_map(move |(at, symbols)| {
        let (triple, hole) = (Shape { symbols: symbols.to_vec(), sequence: None }, shape.holes_before(at));
        let (infix, holes) =
            (grammar.form_like(&triple, Meaning::Constructor)?, production?.holes.get(hole..hole + 2)?);
        let is_own = grammar.productions_of(infix).any(|it| it.holes == holes && it.of.has(holes[0]));
        symbols[1].text().filter(|_| is_own).map(|operator| (hole, operator))
    })
}

/// Like `while e do e`.
fn is_mixfix(form: &Form) -> bool {
    let symbols = &form.shape.symbols;
    symbols[0].is_word()
        && symbols[symbols.len() - 1].is_hole()
        && form.shape.holes_before(symbols.len()) > 1
        && form.shape.terminals().count() > 1
}

/// `left + -`, or whole forms, as in `left e e | e.(e)`.
fn level(builder: &mut Builder, line: &Line, report: &mut Report) -> Option<(Associativity, Vec<Entry>)> {
    let tokens = line.tokens(None);
    let (associativity, tokens) = match tokens.split_first() {
        Some((first, rest)) if first.is("left") || first.is("postfix") => (Associativity::Left, rest),
        Some((first, rest)) if first.is("right") || first.is("prefix") => (Associativity::Right, rest),
        Some((first, rest)) if first.is("none") || first.is("nonassoc") => (Associativity::None, rest),
        _ => {
            return report.take(
                line,
                Err(Diagnostic::error(
                    line.span,
                    "a line of precedence starts with `left`, `right` or `none`",
                )),
            );
        }
    };
    let mut entries = Vec::new();
    for tokens in report.take(line, with_each_operator(&builder.grammar, &builder.operators, tokens))? {
        if tokens
            .iter()
            .any(|token| token.class == Class::Word && builder.grammar.metavariable(&token.text).is_some())
        {
            let forms = tokens.split(|token| token.is("|")).filter(|tokens| !tokens.is_empty());
            entries.extend(forms.filter_map(|tokens| report.take(line, form(builder, line, tokens))));
        } else {
            entries.extend(
                tokens.iter().filter_map(|token| report.take(line, terminal(&builder.grammar, token))?),
            );
        }
    }
    Some((associativity, entries))
}

fn form(builder: &mut Builder, line: &Line, tokens: &[Token]) -> Result<Entry, Diagnostic> {
    let (shape, holes) = builder.shape(line, tokens)?;
    let grammar = &mut builder.grammar;
    let form = grammar.form_apart(&shape, &holes).or_else(|| grammar.form_like(&shape, Meaning::Sugar));
    form.map(Entry::Form).ok_or_else(|| Diagnostic::error(span_of(tokens), "the grammar has no such form"))
}

fn terminal(grammar: &Grammar, token: &Token) -> Result<Option<Entry>, Diagnostic> {
    let own =
        grammar.forms.iter().filter(|form| matches!(form.meaning, Meaning::Constructor | Meaning::Sugar));
    let mut terminals = own.flat_map(|form| &form.shape.symbols);
    let known = terminals.find(|symbol| symbol.accepts(&token.text)).and_then(Symbol::text);
    let is_application = |form: &Form| form.shape.symbols.len() == 2 && form.shape.terminals().count() == 0;
    match (known, &*token.text.to_lowercase()) {
        (Some(text), _) => Ok(Some(Entry::Terminal(text.into()))),
        (_, "," | "|" | "\"") => Ok(None),
        (_, "application" | "juxtaposition" | "app" | "apply") => {
            Ok(grammar.forms.position(is_application).map(Entry::Form))
        }
        _ => Err(Diagnostic::warning(token.span, format!("no production has `{}`", token.text))
            .note("a form without an operator is listed whole, as in `left e e`")),
    }
}

/// The tokens on each side of a keyword.
fn sides(line: &Line, tokens: &[Token], keyword: &str) -> Result<[Vec<Token>; 2], Diagnostic> {
    match tokens.iter().position(|token| token.is(keyword)) {
        Some(at) if at > 0 && at + 1 < tokens.len() => Ok([tokens[..at].to_vec(), tokens[at + 1..].to_vec()]),
        _ => Err(Diagnostic::error(
            line.span,
            format!("this line needs `{keyword}`, with something on each side"),
        )),
    }
}

fn pattern(
    grammar: &Grammar,
    tokens: &[Token],
    metavariables: &mut Metavariables,
) -> Result<Term, Diagnostic> {
    let sorts: Vec<_> = grammar.own_sorts().chain([JUDGEMENT]).collect();
    Ok(Reader { grammar, scope: Scope::Rule(metavariables) }.read(tokens, &sorts, span_of(tokens))?.1)
}

/// `let rec f y = e1 in e2   binds f, y in e1 and f in e2`
pub fn binding(grammar: &mut Grammar, line: &Line) -> Result<(), Diagnostic> {
    let [form, claims] = sides(line, &line.tokens(Some(&grammar.vocabulary)), "binds")?;
    let mut metavariables = Metavariables::new();
    let term = pattern(grammar, &unquoted(&form), &mut metavariables)?;
    let (mut binders, mut scopes, mut is_scope) = (Vec::new(), Vec::new(), false);
    for token in claims.iter().filter(|token| !["in", ",", ";", "and", "binds"].contains(&&*token.text)) {
        let (sort, name) = grammar.metavariable(&token.text).unzip();
        let number = name.and_then(|name| metavariables.get_index_of(&name));
        let parts = (0..term.parts.len())
            .filter(|at| term.parts[*at].variable().is_some_and(|it| Some(it.number as usize) == number));
        let [part] = parts.collect::<Vec<_>>()[..] else {
            return Err(Diagnostic::error(
                token.span,
                format!("`{}` must be exactly one part of the form", token.text),
            )
            .note("tell parts of one sort apart by digits, as in `let x = e1 in e2   binds x in e2`"));
        };
        let is_binder = sort.is_some_and(|sort| matches!(grammar[sort].base, Base::Name));
        if is_binder && is_scope {
            binders.clear();
        }
        is_scope = !is_binder;
        if is_binder {
            binders.push(part)
        } else {
            scopes.extend(binders.iter().map(|binder| (*binder, part)))
        }
    }
    match term.form().filter(|form| !scopes.is_empty() && grammar[*form].shape.sequence.is_none()) {
        Some(form) => {
            let own = &mut grammar.forms[form].scopes;
            own.extend(scopes);
            own.sort_unstable();
            own.dedup();
            Ok(())
        }
        None => Err(Diagnostic::error(
            span_of(&claims),
            "say which name is bound in which part, as in `binds x in e`",
        )
        .note("a binder is of a sort that is declared as `NAME`, in a form without `…`")),
    }
}

/// `new e   means   ref e`. A map that only the right side has is the rule's own, and outside a rule is empty.
pub fn sugar(builder: &mut Builder, line: &Line) -> Result<(), Diagnostic> {
    let [left, _] = sides(line, &line.tokens(None), "means")?;
    let (shape, holes) = builder.shape(line, &left)?;
    let grammar = &mut builder.grammar;
    let [_, right] = sides(line, &line.tokens(Some(&grammar.vocabulary)), "means")?;
    let mut metavariables: Metavariables = left
        .iter()
        .filter_map(|token| grammar.metavariable(&token.text))
        .map(|(sort, name)| (name, sort))
        .collect();
    if metavariables.len() != holes.len()
        || shape.sequence.is_some()
        || (shape.symbols.len() == 1 && holes.len() == 1)
    {
        return Err(Diagnostic::error(
            span_of(&left),
            "sugar is a new form, without `…`, whose metavariables all differ",
        ));
    }
    let meaning = pattern(grammar, &right, &mut metavariables)?;
    if let Some((name, _)) =
        metavariables.iter().skip(holes.len()).find(|(_, sort)| !grammar.is_map_sort(**sort))
    {
        return Err(Diagnostic::error(span_of(&right), format!("`{name}` is not on the left of `means`")));
    }
    let of = match meaning.form().filter(|form| !grammar[*form].inputs.is_empty()) {
        Some(judgement) => grammar.productions_of(judgement).fold(Sorts::NONE, |all, it| all | it.of),
        None => meaning.sorts & grammar.own_sorts().chain([crate::sheet::grammar::ANY]).collect(),
    };
    let production = grammar.produce(of, shape, Meaning::Sugar, holes);
    production.action =
        Action::Expand(meaning, metavariables.into_keys().map(|name| Some(name.into())).collect());
    production.cost = 1;
    grammar.index_productions();
    Ok(())
}
