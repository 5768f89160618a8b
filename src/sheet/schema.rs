//! A rule as written stands for many: one for each operator that `op` can be, and for each length of its sequences.
//!
//! Both are written out on the tokens, so the search knows only plain rules. For `i` = 2 and `k` = 3,
//!
//! ```text
//! {lab1 = v1, …, labi = ei, …, labk = ek}     is     {lab1 = v1, lab2 = e2, lab3 = e3}
//! ```

use super::grammar::Grammar;
use super::limits;
use super::term::SortId;
use super::token::{Class, Token, span_of};
use crate::diagnostic::Diagnostic;

/// The sorts such as `op`, each with its terminals.
pub type Operators = std::collections::BTreeMap<SortId, Vec<Token>>;

/// The text of a token that stands between two premises.
pub const GAP: &str = "\t";
/// The text of a token that stands before the conclusion.
pub const BAR: &str = "\n";

pub fn with_each_operator(
    grammar: &Grammar,
    operators: &Operators,
    tokens: &[Token],
) -> Result<Vec<Vec<Token>>, Diagnostic> {
    let operator =
        |token: &Token| grammar.metavariable(&token.text).filter(|(sort, _)| operators.contains_key(sort));
    let (mut done, mut pending) = (Vec::new(), vec![tokens.to_vec()]);
    while let Some(tokens) = pending.pop() {
        let Some(first) = tokens.iter().find_map(operator) else {
            done.push(tokens);
            if done.len() > limits::OPERATOR_CHOICES {
                return Err(Diagnostic::past_limit(
                    span_of(&done[0]),
                    "there are too many operators here",
                    limits::OPERATOR_CHOICES,
                    "choices",
                ));
            }
            continue;
        };
        for choice in operators[&first.0].iter().rev() {
            let choose = |it: &Token| {
                if operator(it).as_ref() == Some(&first) {
                    it.respelled(&choice.text, choice.class)
                } else {
                    it.clone()
                }
            };
            pending.push(tokens.iter().map(choose).collect());
        }
    }
    Ok(done)
}

/// A metavariable whose index is a letter, such as `ek` or `T_i'`: its sort, its stem and that letter.
pub fn indexed(grammar: &Grammar, token: &Token) -> Option<(SortId, String, char)> {
    let word = token.text.replace(['\'', '_'], "").replace("pi", "π");
    let plain = token.text.replace(['\'', '_'], "");
    // `fv` is built in, and is no `f` with an index.
    let is_free = token.class == Class::Word
        && !grammar.vocabulary.keywords.contains(&token.text)
        && !grammar.by_token.contains_key(&token.text);
    [plain, word].into_iter().filter(|_| is_free).find_map(|mut stem| {
        let letter = stem.pop()?;
        let letter = "ᵢⱼₖₘₙ".chars().position(|it| it == letter).map_or(letter, |at| b"ijkmn"[at] as char);
        Some((
            grammar.sort_named(&stem).filter(|_| letter.is_ascii_lowercase() || letter == 'π')?,
            stem,
            letter,
        ))
    })
}

#[derive(Clone, Copy, PartialEq)]
struct Index {
    letter: Option<char>,
    offset: i64,
}

#[derive(Clone)]
struct Piece {
    token: Token,
    /// Of a metavariable with an index: its stem, that index, and whether it is under `π`.
    indexed: Option<(String, Index, bool)>,
}

/// The tokens of a rule that has `…`.
pub struct Sequences {
    pieces: Vec<Piece>,
    letters: Vec<char>,
}

impl Sequences {
    pub fn of(grammar: &Grammar, mut tokens: &[Token]) -> Result<Self, Diagnostic> {
        let (span, mut pieces) = (span_of(tokens), Vec::<Piece>::new());
        while let Some((token, rest)) = tokens.split_first() {
            tokens = rest;
            let indexed = index_of(grammar, token, &mut tokens);
            let is_by_dots =
                pieces.last().is_some_and(|it| it.token.is("…")) || rest.first().is_some_and(|it| it.is("…"));
            if !(token.is(GAP) && is_by_dots) {
                pieces.push(Piece { token: token.clone(), indexed });
            }
        }
        let mut letters: Vec<_> =
            pieces.iter().filter_map(|piece| piece.indexed.as_ref()?.1.letter).collect();
        letters.sort_unstable();
        letters.dedup();
        let sequences = Self { pieces, letters };
        let mut dots = (0..sequences.pieces.len()).filter(|at| sequences.pieces[*at].token.is("…"));
        if let Some(dots) = dots.find(|dots| sequences.run(*dots).is_none()) {
            return Err(Diagnostic::error(
                sequences.pieces[dots].token.span,
                "this `…` needs a first and a last item of one shape",
            )
            .note("they differ in their indices, as in `{lab1 = e1, …, labk = ek}`"));
        } else if sequences.letters.len() > limits::INDICES {
            return Err(Diagnostic::past_limit(
                span,
                "this rule has too many indices",
                limits::INDICES,
                "letters",
            ));
        }
        Ok(sequences)
    }

    /// The items on each side of a `…`, and the separator if there is one.
    fn run(&self, dots: usize) -> Option<(&[Piece], &[Piece], Option<&Piece>)> {
        let (before, after) = (&self.pieces[..dots], &self.pieces[dots + 1..]);
        let separator = before.last().filter(|it| {
            it.indexed.is_none() && after.first().is_some_and(|next| next.token.is(&it.token.text))
        });
        let skipped = usize::from(separator.is_some());
        let (before, after) = (&before[..before.len() - skipped], &after[skipped..]);
        let is_like = |(one, other): (&Piece, &Piece)| match (&one.indexed, &other.indexed) {
            (None, None) => one.token.is(&other.token.text) && ![GAP, BAR, "…"].contains(&&*one.token.text),
            (one, other) => one.is_some() && other.is_some(),
        };
        let mut items = (1..=before.len().min(after.len()))
            .rev()
            .map(|length| (&before[before.len() - length..], &after[..length]));
        let (first, last) = items
            .find(|(first, last)| first.iter().zip(*last).all(is_like) && ends(first, last).is_some())?;
        Some((first, last, separator))
    }

    /// The rule written out for each choice of its indices in which the largest is `width`.
    pub fn instances(&self, width: usize) -> Vec<Vec<Token>> {
        let choices = (0..(width + 1).pow(self.letters.len() as u32)).map(|number| {
            let digit = |place: usize| (number / (width + 1).pow(place as u32) % (width + 1)) as i64;
            (0..self.letters.len()).map(digit).collect::<Vec<_>>()
        });
        choices
            .filter(|values| values.iter().max().unwrap_or(&0) == &(width as i64))
            .filter_map(|values| self.instance(&values))
            .collect()
    }

    fn instance(&self, values: &[i64]) -> Option<Vec<Token>> {
        let value = |index: Index| {
            index.offset
                + self
                    .letters
                    .iter()
                    .position(|letter| Some(*letter) == index.letter)
                    .map_or(0, |at| values[at])
        };
        let (mut written, mut at, mut longest) = (Vec::<Piece>::new(), 0, 0);
        // Where the run before ended, and whether it had any item.
        let mut previous = None;
        while let Some(piece) = self.pieces.get(at) {
            let Some((first, last, separator)) = piece.token.is("…").then(|| self.run(at)).flatten() else {
                written.push(piece.clone());
                at += 1;
                continue;
            };
            let (skipped, (from, to)) = (usize::from(separator.is_some()), ends(first, last)?);
            let (low, high) = (value(from), value(to));
            let shared = previous.filter(|(end, _)| end + skipped == at).map(|(_, has_items)| has_items);
            if high < low - i64::from(shared.is_none())
                || shared == Some(false)
                || high - low > 2 * limits::SEQUENCE as i64
            {
                return None;
            }
            written.truncate(
                written.len().checked_sub(skipped + if shared.is_some() { 0 } else { first.len() })?,
            );
            let separator = separator
                .cloned()
                .unwrap_or(Piece { token: piece.token.respelled(GAP, Class::Symbol), indexed: None });
            for number in low + i64::from(shared.is_some())..=high {
                // In `v1, …, ei, …, ek` the items before `ei` are like `v1`, and those after it like `ek`.
                let is_like_first = if from.letter.is_none() { number < high } else { number == low };
                written.extend((number > low).then(|| separator.clone()));
                written.extend((0..first.len()).map(|position| {
                    let mut piece = if is_like_first { &first[position] } else { &last[position] }.clone();
                    if let (Some((_, index, _)), Some(_)) =
                        (&mut piece.indexed, ends(&first[position..=position], &last[position..=position]))
                    {
                        *index = Index { letter: None, offset: number };
                    }
                    piece
                }));
            }
            at += 1 + skipped + last.len();
            (previous, longest) = (Some((at, high >= low)), longest.max(high));
            let is_separator = |piece: &Piece| piece.token.is(&separator.token.text);
            if high < low && self.pieces.get(at + 1).is_some_and(|next| next.token.is("…")) {
                return None;
            } else if high < low && written.pop_if(|piece| is_separator(piece)).is_none() {
                at += usize::from(self.pieces.get(at).is_some_and(is_separator));
            }
        }
        let token = |piece: &Piece| {
            let Some((stem, index, is_permuted)) = &piece.indexed else { return Some(piece.token.clone()) };
            let (number, primes) = (value(*index), "'".repeat(piece.token.text.matches('\'').count()));
            let name = format!("{stem}{}{number}{primes}", if *is_permuted { PERMUTED } else { "" });
            (index.letter.is_none() || (1..=longest).contains(&number))
                .then(|| piece.token.respelled(&name, Class::Word))
        };
        written.iter().map(token).collect()
    }
}

/// `pπ(1)` is written out as `p01`.
pub const PERMUTED: &str = "0";

/// The indices in which the first and last items of a run differ.
fn ends(first: &[Piece], last: &[Piece]) -> Option<(Index, Index)> {
    let indices = first
        .iter()
        .zip(last)
        .filter_map(|(one, other)| Some((one.indexed.as_ref()?.1, other.indexed.as_ref()?.1)));
    indices.into_iter().find(|(one, other)| one != other)
}

/// Reads `e1`, `ek`, `ek+1`, `e_{k+1}` or `eπ(k)`, taking from `rest` what belongs to it.
fn index_of(grammar: &Grammar, token: &Token, rest: &mut &[Token]) -> Option<(String, Index, bool)> {
    let enclosed = |rest: &mut &[Token], [open, close]: [&str; 2]| {
        let (inner, mut after) = rest.split_first().filter(|(first, _)| first.is(open))?.1.split_first()?;
        let letter = inner.text.parse().ok().filter(char::is_ascii_lowercase);
        let offset =
            if letter.is_some() { offset(&mut after) } else { inner.text.parse::<i16>().ok()?.into() };
        *rest = after.split_first().filter(|(last, _)| last.is(close))?.1;
        Some(Index { letter, offset })
    };
    if token.class == Class::Word
        && let Some((_, name)) = grammar.metavariable(&token.text)
    {
        let name = name.trim_end_matches('\'');
        let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let number =
            name[stem.len()..].parse::<i16>().ok().map(|it| Index { letter: None, offset: it.into() });
        let index = if token.text.ends_with('_') { enclosed(rest, ["{", "}"]) } else { number };
        return Some((stem.to_owned(), index?, false));
    }
    match indexed(grammar, token)? {
        (_, stem, 'π') => Some((stem, enclosed(rest, ["(", ")"])?, true)),
        (_, stem, letter) => Some((stem, Index { letter: Some(letter), offset: offset(rest) }, false)),
    }
}

/// A `+1` or `-1` that touches the index before it.
fn offset(rest: &mut &[Token]) -> i64 {
    match *rest {
        [sign, number, after @ ..]
            if (sign.is("+") || sign.is("-")) && !sign.is_spaced && !number.is_spaced =>
        {
            let Ok(offset) = format!("{}{}", sign.text, number.text).parse::<i8>() else { return 0 };
            *rest = after;
            offset.into()
        }
        _ => 0,
    }
}
