//! Words, numbers and symbols, and the spellings that stand for one another.

use std::rc::Rc;

use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Token {
    /// A symbol is in its canonical spelling.
    pub text: Rc<str>,
    pub class: Class,
    pub span: Span,
    /// Whether a space comes before it.
    pub is_spaced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    Number,
    Symbol,
}

/// Other spellings of a symbol, and its canonical one.
#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 40] = [
    ("->", "→"), ("-->", "→"), ("⟶", "→"), ("=>", "⇒"), ("⟹", "⇒"), ("==>", "⇓"), ("\\||/", "⇓"), ("↓", "⇓"),
    ("|->", "↦"), ("⟼", "↦"), ("|-", "⊢"), ("|=", "⊨"), (">=", "≥"), ("⩾", "≥"), ("<=", "≤"), ("⩽", "≤"),
    ("!=", "≠"), ("<>", "≠"), ("||", "∥"), ("‖", "∥"), ("(+)", "⊕"), ("...", "…"), ("⋯", "…"), ("−", "-"),
    ("–", "-"), ("∗", "*"), ("×", "*"), ("&&", "∧"), ("/\\", "∧"), ("\\/", "∨"), ("\\", "λ"), ("===", "≡"),
    ("\u{2329}", "⟨"), ("\u{232a}", "⟩"), ("\u{3008}", "⟨"), ("\u{3009}", "⟩"), ("Ø", "∅"), ("≔", ":="),
    ("-/->", "↛"), ("~>", "⇝"),
];

/// Tokens that are different, but either of which will do where the grammar has the other.
#[rustfmt::skip]
const LIKENESSES: [(&str, &str); 15] = [
    ("⟨", "<"), ("⟩", ">"), ("∧", "and"), ("∨", "or"), ("¬", "not"), ("∈", "in"), ("∉", "notin"), ("⊆", "subset"),
    ("∪", "union"), ("∅", "empty"), ("λ", "lambda"), ("⇓", "evalto"), ("∀", "forall"), ("⊤", "top"), ("⊥", "bot"),
];

/// The names of the Greek letters, which are their ASCII spellings in a metavariable.
#[rustfmt::skip]
const GREEK: [(&str, &str); 28] = [
    ("Gamma", "Γ"), ("Delta", "Δ"), ("Theta", "Θ"), ("Lambda", "Λ"), ("Pi", "Π"), ("Sigma", "Σ"), ("Phi", "Φ"),
    ("Psi", "Ψ"), ("Omega", "Ω"), ("alpha", "α"), ("beta", "β"), ("gamma", "γ"), ("delta", "δ"), ("epsilon", "ε"),
    ("eta", "η"), ("theta", "θ"), ("kappa", "κ"), ("lambda", "λ"), ("mu", "μ"), ("nu", "ν"), ("pi", "π"),
    ("rho", "ρ"), ("sigma", "σ"), ("tau", "τ"), ("phi", "φ"), ("psi", "ψ"), ("omega", "ω"), ("∆", "Δ"),
];

pub const OPENERS: [&str; 5] = ["(", "[", "{", "⟨", "⟦"];
pub const CLOSERS: [&str; 5] = [")", "]", "}", "⟩", "⟧"];

/// The Greek letter that a word spells out, or else the word.
pub fn greek(word: &str) -> &str {
    // This is asked of every sort's name for every word, and most are one letter.
    if word.len() == 1 || (!word.is_ascii() && word != "∆") {
        return word;
    }
    GREEK.iter().find(|(spelled, _)| *spelled == word).map_or(word, |(_, letter)| letter)
}

/// The tokens that may be written for a terminal.
pub fn ways_to_write(terminal: &str) -> impl Iterator<Item = &str> {
    let pairs = LIKENESSES.iter().flat_map(|&(one, other)| [(one, other), (other, one)]);
    std::iter::once(terminal).chain(pairs.filter(move |pair| pair.0 == terminal).map(|pair| pair.1))
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    pub fn respelled(&self, text: &str, class: Class) -> Self {
        Self { text: text.into(), class, ..*self }
    }
}

/// From the first token to the last.
pub fn span_of(tokens: &[Token]) -> Span {
    let (starts, ends) = (tokens.iter().map(|it| it.span.start), tokens.iter().map(|it| it.span.end));
    Span { start: starts.min().unwrap_or(0), end: ends.max().unwrap_or(0) }
}

/// What is known of the language being read.
#[derive(Default)]
pub struct Vocabulary {
    /// The terminals that are words, which cannot be names.
    pub keywords: rustc_hash::FxHashSet<Rc<str>>,
    /// The terminals of more than one symbol character.
    pub symbols: Vec<Rc<str>>,
}

/// Cuts up `text[span]`. In a grammar, which has no vocabulary yet, a run of ASCII symbols is one token.
pub fn tokens(text: &str, span: Span, vocabulary: Option<&Vocabulary>) -> Vec<Token> {
    let (mut tokens, mut start) = (Vec::<Token>::new(), span.start as usize);
    loop {
        let unread = &text[start..span.end as usize];
        let rest = skip_blanks(unread);
        let Some(first) = rest.chars().next() else { return tokens };
        let follows_operand = tokens.last().is_some_and(|last| match last.class {
            Class::Symbol => CLOSERS.contains(&&*last.text),
            _ => vocabulary.is_none_or(|known| !known.keywords.contains(&last.text)),
        });
        let sign = if "-−~".contains(first) && !follows_operand { first.len_utf8() } else { 0 };
        let (length, class, spelling) = if rest[sign..].starts_with(|next: char| next.is_ascii_digit()) {
            let length = sign + prefix(&rest[sign..], |next| next.is_ascii_digit() || next == '_');
            let minus = if sign > 0 { "-" } else { "" };
            (length, Class::Number, format!("{minus}{}", rest[sign..length].replace('_', "")).into())
        } else if is_letter(first) && !starts_with_binder(rest, vocabulary) {
            let length =
                prefix(rest, |next| is_letter(next) || next.is_alphanumeric() || "'′″’".contains(next));
            (length, Class::Word, rest[..length].replace(['′', '’'], "'").replace('″', "''").into())
        } else {
            let length = symbol_length(rest, first, vocabulary);
            (length, Class::Symbol, canonical(&rest[..length]).into())
        };
        start += unread.len() - rest.len();
        let is_spaced = rest.len() < unread.len();
        tokens.push(Token { text: spelling, class, span: (start..start + length).into(), is_spaced });
        start += length;
    }
}

fn canonical(symbol: &str) -> &str {
    SPELLINGS.iter().find(|(other, _)| *other == symbol).map_or(symbol, |(_, canonical)| canonical)
}

fn is_letter(letter: char) -> bool {
    (letter.is_alphabetic() || letter == '_' || letter == '∆') && letter != 'Ø'
}

/// `λx` is two tokens, and so is `μX` in a language that has `μ`.
fn starts_with_binder(text: &str, vocabulary: Option<&Vocabulary>) -> bool {
    let is_known = |sign: &str| match vocabulary {
        Some(known) => known.symbols.iter().any(|symbol| **symbol == *sign),
        None => text[sign.len()..].starts_with(char::is_alphabetic),
    };
    text.starts_with('λ') || ["Λ", "μ"].iter().any(|sign| text.starts_with(sign) && is_known(sign))
}

fn prefix(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|letter| !belongs(letter)).unwrap_or(text.len())
}

fn symbol_length(text: &str, first: char, vocabulary: Option<&Vocabulary>) -> usize {
    let known = vocabulary.iter().flat_map(|known| &known.symbols).map(|symbol| &**symbol);
    let spellings = SPELLINGS.iter().map(|(other, _)| *other).chain(known);
    let longest = spellings.filter(|symbol| text.starts_with(symbol)).map(str::len).max();
    let run = match vocabulary {
        Some(_) => 0,
        None => {
            let run =
                &text[..prefix(text, |next| next.is_ascii_punctuation() && !"()[]{},;_\"".contains(next))];
            run.strip_suffix('*').filter(|arrow| arrow.ends_with('>')).unwrap_or(run).len()
        }
    };
    longest.unwrap_or(first.len_utf8()).max(run)
}

/// Skips spaces and comments.
fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text
            .trim_start_matches(|letter: char| letter.is_whitespace() || "\u{200b}\u{feff}".contains(letter));
        let comment = text.strip_prefix("(*").and_then(|comment| comment.split_once("*)"));
        text = match comment {
            Some((_, after)) => after,
            None if text.starts_with("//") => &text[prefix(text, |letter| letter != '\n')..],
            None => return text,
        };
    }
}

/// The lines of a text, without their comments and the spaces around them. A line that is only a comment is left out.
pub fn lines(text: &str) -> impl Iterator<Item = Span> {
    let mut start = 0;
    text.split('\n').filter_map(move |line| {
        let code = line.split("//").next().unwrap_or(line);
        let span = trimmed(text, (start..start + code.len()).into());
        start += line.len() + 1;
        (span.start < span.end || code.len() == line.len()).then_some(span)
    })
}

pub fn trimmed(text: &str, span: Span) -> Span {
    let whole = &text[span.range()];
    let start = span.end - whole.trim_start().len() as u32;
    Span { start, end: start + whole.trim().len() as u32 }
}

/// A rule's name without what people vary: case, spaces, brackets around it, and how a symbol is spelled.
pub fn loosely(name: &str) -> String {
    let name = unbracketed(name);
    let pieces = tokens(name, (0..name.len()).into(), Some(&Vocabulary::default()));
    pieces.iter().map(|token| token.text.to_lowercase()).collect()
}

pub fn unbracketed(name: &str) -> &str {
    let inside = |(open, close)| name.strip_prefix(open)?.strip_suffix(close);
    [('(', ')'), ('[', ']')].into_iter().find_map(inside).unwrap_or(name).trim()
}

/// The known word that this one is probably a slip for.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |other: &str| strsim::damerau_levenshtein(&word.to_lowercase(), &other.to_lowercase());
    let best = known.into_iter().filter(|_| word.len() < 100).min_by_key(|other| distance(other))?;
    (distance(best) <= word.chars().count() / 3).then_some(best)
}
