//! Makes a grammar of what a sheet and its ancestors declare under `syntax` and `judgement`.

use super::{Line, Report};
use crate::diagnostic::Diagnostic;
use crate::sheet::grammar::{
    BUILT_IN_SORTS, Base, FORMULA, Grammar, JUDGEMENT, Meaning, Shape, Sort, Symbol,
};
use crate::sheet::schema::{Operators, with_each_operator};
use crate::sheet::term::{SortId, Sorts};
use crate::sheet::token::{Class, Token, span_of};
use crate::sheet::{Judgement, limits};

/// One alternative of a sort, with the line that it is on.
type Alternative<'a> = (&'a Line, Vec<Token>);

pub struct Builder<'a> {
    pub grammar: Grammar,
    pub operators: Operators,
    alternatives: Vec<(SortId, Alternative<'a>)>,
}

impl<'a> Builder<'a> {
    pub fn new(lines: impl Iterator<Item = &'a Line>, report: &mut Report) -> Self {
        let mut builder =
            Self { grammar: Grammar::default(), operators: Operators::new(), alternatives: Vec::new() };
        builder.grammar.sorts.resize_with(BUILT_IN_SORTS, Sort::default);
        for line in lines {
            report.take(line, builder.declare(line));
        }
        builder.find_operators();
        for (sort, (line, tokens)) in std::mem::take(&mut builder.alternatives) {
            // A capital at the start is a constructor, as in `Z | S(n)`.
            let constructor = usize::from(tokens[0].text.starts_with(char::is_uppercase));
            let warnings = tokens[constructor..].iter().filter_map(|token| builder.suspect(token));
            warnings.for_each(|warning| report.push(line, warning));
            report.take(line, builder.add(sort, line, &tokens));
        }
        builder.grammar.close_inclusions();
        builder
    }

    fn new_sort(&mut self, token: &Token) -> Result<SortId, Diagnostic> {
        if self.grammar.sorts.len() == BUILT_IN_SORTS + limits::SORTS {
            return Err(Diagnostic::past_limit(
                token.span,
                "the sheet has too many sorts",
                limits::SORTS,
                "sorts",
            ));
        }
        Ok(self.grammar.sorts.push(Sort::default()))
    }

    /// `e, E ::= … | e + e`, in which a first `…` keeps what the sort had.
    fn declare(&mut self, line: &'a Line) -> Result<(), Diagnostic> {
        let tokens = line.tokens(None);
        let sign = tokens.iter().position(|token| token.is("::=") || token.is("⩴"));
        let malformed = || Diagnostic::error(line.span, "a production is written `e ::= n | e + e`");
        let (names, right) = tokens.split_at(sign.filter(|sign| *sign > 0).ok_or_else(malformed)?);
        let names: Vec<_> = names.iter().filter(|token| !token.is(",")).collect();
        let first =
            names.first().filter(|_| names.iter().all(|it| it.class == Class::Word)).ok_or_else(malformed)?;
        let known = names.iter().find_map(|name| self.grammar.sort_named(&name.text));
        let sort = known.map_or_else(|| self.new_sort(first), Ok)?;
        for name in &names {
            if self.grammar.sort_named(&name.text).is_none() {
                self.grammar.sorts[sort].names.push(name.text.to_string());
            }
        }
        let is_quoted =
            |at: usize| right[at - 1].is("\"") && right.get(at + 1).is_some_and(|next| next.is("\""));
        let bars = (1..right.len()).filter(|at| right[*at].is("|") && !is_quoted(*at));
        let ends: Vec<_> = [0].into_iter().chain(bars).chain([right.len()]).collect();
        let mut alternatives: Vec<_> =
            ends.windows(2).map(|ends| unquoted(&right[ends[0] + 1..ends[1]])).collect();
        alternatives.retain(|alternative| !alternative.is_empty());
        let dots =
            alternatives.iter().position(|alternative| matches!(&alternative[..], [dots] if dots.is("…")));
        match dots.map(|at| alternatives.remove(at)) {
            Some(dots) if known.is_none() => {
                let message = format!("there is no earlier sort `{}` for `…` to stand for", first.text);
                return Err(Diagnostic::error(dots[0].span, message));
            }
            Some(_) => {}
            None if alternatives.is_empty() => return Err(malformed()),
            None => self.alternatives.retain(|(own, _)| *own != sort),
        }
        self.alternatives.extend(alternatives.into_iter().map(|tokens| (sort, (line, tokens))));
        Ok(())
    }

    fn sort_of(&self, token: &Token) -> Option<SortId> {
        (token.class == Class::Word)
            .then(|| self.grammar.metavariable(&token.text))
            .flatten()
            .map(|(sort, _)| sort)
    }

    /// An operator sort has only single terminals, and is no term by itself. They are symbols, or stand before a term.
    fn find_operators(&mut self) {
        for sort in self.grammar.own_sorts() {
            let own =
                self.alternatives.iter().filter(|(own, _)| *own == sort).map(|(_, (_, tokens))| &tokens[..]);
            let terminal = |tokens: &[Token]| match tokens {
                [only] if self.sort_of(only).is_none() && base(only).is_none() => Some(only.clone()),
                _ => None,
            };
            let all = || self.alternatives.iter().map(|(_, (_, tokens))| tokens);
            let is_term = all().any(|tokens| tokens.len() == 1 && self.sort_of(&tokens[0]) == Some(sort));
            let operates =
                |pair: &[Token]| self.sort_of(&pair[0]) == Some(sort) && self.sort_of(&pair[1]).is_some();
            let are_symbols = own.clone().all(|tokens| tokens[0].class == Class::Symbol);
            if !is_term && (are_symbols || all().any(|tokens| tokens.windows(2).any(operates))) {
                self.operators
                    .extend(own.map(terminal).collect::<Option<_>>().map(|terminals| (sort, terminals)));
            }
        }
    }

    fn suspect(&self, token: &Token) -> Option<Diagnostic> {
        let stem = token.text.trim_end_matches(|letter: char| letter.is_numeric() || letter == '\'');
        let is_suspect = token.class == Class::Word
            && stem.chars().count() == 1
            && stem != "_"
            && self.sort_of(token).is_none();
        is_suspect.then(|| {
            Diagnostic::warning(
                token.span,
                format!("`{}` is no sort, so it is taken as a keyword", token.text),
            )
            .note(format!("declare it, as in `{stem} ::= NAME`, or write it in double quotes"))
        })
    }

    fn add(&mut self, sort: SortId, line: &Line, tokens: &[Token]) -> Result<(), Diagnostic> {
        let base = match tokens {
            [map, rest @ ..] if map.is("MAP") => Some(self.map(map, rest)?),
            [only] => base(only),
            _ => None,
        };
        if let Some(base) = base {
            // So that `e ::= INTEGER | NAME | e + e` works, a second base gets a sort of its own.
            let is_first =
                matches!(self.grammar[sort].base, Base::Productions) && !line.text().contains(" | ");
            let own = if is_first { sort } else { self.new_sort(&tokens[0])? };
            self.grammar.sorts[own].base = base;
            self.grammar.sorts[own].within = self.grammar[own].within | Sorts::only(sort);
        } else if let ([_], Some(part)) = (tokens, self.sort_of(&tokens[0])) {
            self.grammar.sorts[part].within = self.grammar[part].within | Sorts::only(sort);
        } else {
            for tokens in with_each_operator(&self.grammar, &self.operators, tokens)? {
                let (shape, holes) = self.shape(line, &tokens)?;
                self.grammar.produce(Sorts::only(sort), shape, Meaning::Constructor, holes);
            }
        }
        Ok(())
    }

    fn map(&self, keyword: &Token, rest: &[Token]) -> Result<Base, Diagnostic> {
        let sort = |token: &Token| {
            self.sort_of(token).ok_or_else(|| {
                Diagnostic::error(token.span, format!("unknown metavariable `{}`", token.text))
            })
        };
        match rest {
            [key, sign, value] => {
                let sign = if sign.is(":") { ":" } else { "↦" }.into();
                Ok(Base::Map { key: sort(key)?, sign, value: sort(value)? })
            }
            _ => Err(Diagnostic::error(
                keyword.span.to(span_of(rest).max(keyword.span)),
                "a map is written `MAP l ↦ n` or `MAP x : T`",
            )
            .note("its keys and its values are each one sort; declare another sort for anything longer")),
        }
    }

    /// The shape of some tokens, and the sort of each hole.
    pub fn shape(&mut self, line: &Line, tokens: &[Token]) -> Result<(Shape, Vec<SortId>), Diagnostic> {
        let is_sequence = tokens.iter().any(|token| token.is("…"));
        let indexed =
            |token: &Token| crate::sheet::schema::indexed(&self.grammar, token).filter(|_| is_sequence);
        let sorts: Vec<_> =
            tokens.iter().map(|token| self.sort_of(token).or_else(|| Some(indexed(token)?.0))).collect();
        let symbol = |(token, sort): (&Token, &Option<SortId>)| match sort {
            Some(_) => Symbol::hole(token.is_spaced),
            None => {
                let written = line
                    .source
                    .text()
                    .get(token.span.range())
                    .filter(|it| (it.is_ascii() || *it == "×") && token.class == Class::Symbol);
                let is_own = |written: &&str| !written.starts_with(char::is_alphabetic);
                Symbol::terminal(&token.text, written.filter(is_own).unwrap_or(&token.text), token.is_spaced)
            }
        };
        let symbols: Vec<_> = tokens.iter().zip(&sorts).map(symbol).collect();
        let (shape, kept) =
            Shape::new(&symbols).map_err(|advice| Diagnostic::error(span_of(tokens), advice))?;
        for text in shape.terminals() {
            let vocabulary = &mut self.grammar.vocabulary;
            if text.starts_with(char::is_alphabetic) && !["λ", "Λ", "μ"].contains(&text) {
                vocabulary.keywords.insert(text.into());
            } else if !vocabulary.symbols.iter().any(|known| **known == *text) {
                vocabulary.symbols.push(text.into());
            }
        }
        Ok((shape, kept.into_iter().filter_map(|at| sorts[at]).collect()))
    }

    /// `step   ⟨e, σ⟩ → ⟨e', σ'⟩   given e, σ`
    pub fn judgement(&mut self, line: &Line) -> Result<Judgement, Diagnostic> {
        let tokens = line.tokens(None);
        let first = line.text().split_whitespace().next().unwrap_or_default();
        let is_name = |letter: char| letter.is_alphanumeric() || "-_".contains(letter);
        let is_named = first.chars().all(is_name) && self.grammar.metavariable(first).is_none();
        let name = if is_named { first } else { "" };
        let tokens =
            &tokens[tokens.partition_point(|token| token.span.start < line.span.start + name.len() as u32)..];
        let given = tokens.iter().position(|token| token.is("given"));
        let (form, inputs) = tokens.split_at(given.unwrap_or(tokens.len()));
        let (shape, holes) = self.shape(line, form)?;
        if holes.is_empty() || shape.symbols.len() < 2 || shape.sequence.is_some() {
            return Err(Diagnostic::error(
                line.span,
                "a judgement is declared as `judgement type   Γ ⊢ e : T   given Γ, e`",
            ));
        }
        if let Some(unknown) = form.iter().find(|token| token.is_spaced && self.suspect(token).is_some()) {
            return Err(Diagnostic::error(unknown.span, format!("unknown metavariable `{}`", unknown.text)));
        }
        let spelling = |token: &Token| self.grammar.metavariable(&token.text).map(|(_, spelling)| spelling);
        let mut parts: Vec<_> =
            form.iter().filter_map(spelling).map(|part| (part, given.is_none())).collect();
        for input in inputs.iter().skip(1).filter(|token| !token.is(",") && !token.is("and")) {
            let part =
                parts.iter_mut().find(|(part, is_input)| !is_input && Some(part) == spelling(input).as_ref());
            let missing =
                || Diagnostic::error(input.span, format!("`{}` is no part of this judgement", input.text));
            part.ok_or_else(missing)?.1 = true;
        }
        let inputs: Vec<_> = parts.into_iter().map(|(_, is_input)| is_input).collect();
        if ["step", "eval", "type"].contains(&name) && !(inputs.contains(&true) && inputs.contains(&false)) {
            return Err(Diagnostic::error(
                line.span,
                format!("the judgement `{name}` needs both inputs and outputs"),
            )
            .note("name its inputs after it, as in `given e, σ`"));
        }
        let form = self
            .grammar
            .produce(Sorts::from_iter([JUDGEMENT, FORMULA]), shape, Meaning::Judgement, holes.clone())
            .form;
        self.grammar.forms[form].inputs = inputs;
        let given = self.grammar[form].inputs.iter().filter(|is_input| **is_input).count();
        if name == "step" && (self.grammar[form].arrow().is_none() || holes.len() != 2 * given) {
            return Err(Diagnostic::error(
                line.span,
                "the judgement `step` needs an arrow, with the same parts on each side",
            )
            .note("it is declared as `judgement step   ⟨e, σ⟩ → ⟨e', σ'⟩   given e, σ`"));
        }
        Ok(Judgement { name: name.to_owned(), form, holes })
    }
}

fn base(token: &Token) -> Option<Base> {
    match &*token.text {
        "INTEGER" | "INT" | "NUMBER" | "ℤ" => Some(Base::Integer),
        "NAME" | "IDENTIFIER" | "VARIABLE" | "LOCATION" | "LABEL" => Some(Base::Name),
        _ => None,
    }
}

/// A token in double quotes is a terminal, even if it is `|` or a sort's name.
pub fn unquoted(mut tokens: &[Token]) -> Vec<Token> {
    let mut result = Vec::new();
    while let Some(first) = tokens.first() {
        let (token, length) = match tokens {
            [open, inner, close, ..] if open.is("\"") && close.is("\"") => {
                (Token { class: Class::Symbol, is_spaced: open.is_spaced, ..inner.clone() }, 3)
            }
            _ => (first.clone(), 1),
        };
        result.push(token);
        tokens = &tokens[length..];
    }
    result
}
