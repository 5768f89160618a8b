//! Phrases as mathematics, in the style of the sheets: italic variables, sans-serif keywords, and `⇒` for `=>`.
//!
//! It uses only what LaTeX and amssymb have. Each sign is a group, so that only a phrase's spaces are spaces.

use crate::render::notation::{Nicknames, Phrase, Style};

/// The signs of the notation, and the Greek letters that are likely in a name.
#[rustfmt::skip]
const SYMBOLS: &[(char, &str)] = &[
    ('∀', r"\forall"), ('⊢', r"\vdash"), ('⇓', r"\Downarrow"), ('→', r"\rightarrow"), ('↦', r"\mapsto"), ('⟨', r"\langle"), ('⟩', r"\rangle"),
    ('∅', r"\emptyset"), ('…', r"\ldots"), ('✗', r"\times"), ('¬', r"\neg"), ('≥', r"\geq"), ('≤', r"\leq"), ('≠', r"\neq"),
    ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"),
    ('ε', r"\varepsilon"), ('θ', r"\theta"), ('λ', r"\lambda"), ('μ', r"\mu"), ('π', r"\pi"), ('ρ', r"\rho"),
    ('σ', r"\sigma"), ('τ', r"\tau"), ('η', r"\eta"), ('κ', r"\kappa"), ('ν', r"\nu"), ('φ', r"\varphi"), ('ψ', r"\psi"),
    ('ω', r"\omega"), ('Θ', r"\Theta"), ('Λ', r"\Lambda"), ('Π', r"\Pi"), ('Σ', r"\Sigma"), ('Φ', r"\Phi"), ('Ψ', r"\Psi"), ('Ω', r"\Omega"),
    ('⇒', r"\Rightarrow"), ('∈', r"\in"), ('∉', r"\notin"), ('⊆', r"\subseteq"), ('∪', r"\cup"), ('⊕', r"\oplus"), ('∥', r"\parallel"),
    ('⊨', r"\models"), ('≡', r"\equiv"), ('∧', r"\wedge"), ('∨', r"\vee"), ('·', r"\cdot"), ('•', r"\bullet"), ('×', r"\times"),
    ('⊤', r"\top"), ('⊥', r"\bot"), ('∃', r"\exists"), ('←', r"\leftarrow"), ('⟦', r"[\![{}"), ('⟧', r"]\!]"), ('†', r"\dagger"),
    ('⊗', r"\otimes"), ('∘', r"\circ"), ('⇑', r"\Uparrow"), ('‹', r"\langle"), ('›', r"\rangle"),
    ('▷', r"\rhd"), ('⊳', r"\rhd"), ('◁', r"\lhd"), ('⊲', r"\lhd"), ('⇝', r"\leadsto"), ('↝', r"\leadsto"), ('↪', r"\hookrightarrow"),
    ('↠', r"\twoheadrightarrow"), ('↛', r"\nrightarrow"), ('↔', r"\leftrightarrow"), ('⇔', r"\Leftrightarrow"), ('⇐', r"\Leftarrow"), ('↑', r"\uparrow"),
    ('⊑', r"\sqsubseteq"), ('⊔', r"\sqcup"), ('⊓', r"\sqcap"), ('⊂', r"\subset"), ('⊇', r"\supseteq"), ('∩', r"\cap"), ('⊎', r"\uplus"), ('⊣', r"\dashv"),
    ('≈', r"\approx"), ('∼', r"\sim"), ('≃', r"\simeq"), ('≅', r"\cong"), ('≺', r"\prec"), ('≻', r"\succ"), ('≜', r"\triangleq"), ('⊸', r"\multimap"),
    ('□', r"\Box"), ('◇', r"\Diamond"), ('÷', r"\div"), ('∞', r"\infty"), ('⋆', r"\star"), ('ℓ', r"\ell"), ('ι', r"\iota"), ('ξ', r"\xi"), ('χ', r"\chi"), ('ζ', r"\zeta"),
];

/// The accented letters that the fonts of every TeX installation can make.
const ACCENTED: &str = "ÀÁÂÃÄÇÈÉÊËÌÍÎÏÑÒÓÔÕÖÙÚÛÜÝßàáâãäçèéêëìíîïñòóôõöùúûüýÿ";

fn symbol(letter: char) -> Option<&'static str> {
    SYMBOLS.iter().find(|(known, _)| *known == letter).map(|(_, command)| *command)
}

pub fn can_show(letter: char) -> bool {
    matches!(letter, ' '..='~') || ACCENTED.contains(letter) || symbol(letter).is_some()
}

/// The signs that a program spells in ASCII.
#[rustfmt::skip]
const SPELLINGS: [(&str, char); 7] =
    [("=>", '⇒'), ("->", '→'), (">=", '≥'), ("<=", '≤'), ("<>", '≠'), ("||", '∥'), ("(+)", '⊕')];

/// One line, whose redex is underlined.
pub fn line(phrase: &Phrase) -> String {
    let (indent, phrase) = phrase.trimmed();
    let mut tex = if indent > 0 { format!("\\hspace*{{{}em}}", indent as f32 / 2.0) } else { String::new() };
    let mut is_marking = false;
    for (text, look) in phrase.runs() {
        if std::mem::replace(&mut is_marking, look.is_marked) != look.is_marked {
            tex += if is_marking { "{\\redexcolour\\underline{" } else { "}}" };
        }
        tex += &styled(text, look.style);
    }
    tex + if is_marking { "}}" } else { "" }
}

fn styled(text: &str, style: Style) -> String {
    match style {
        Style::Code => in_font("mathit", &with_signs(text)),
        Style::Literal if text.starts_with('"') || text.ends_with('"') => typewriter(text),
        Style::Keyword | Style::Literal => in_font("mathsf", text),
        Style::Type => in_font("mathsf", &with_signs(text).replace('*', "×")),
        Style::Sign => in_font("mbox", text).replace("{\\rightarrow}{*}", "{\\rightarrow^{*}}"),
        Style::Prose => prose(text),
        Style::Output => typewriter(text),
        Style::Name => {
            let number = text.trim_start_matches(char::is_alphabetic);
            let letter = text.chars().next().and_then(symbol).unwrap_or(r"\mathcal{D}");
            format!("{letter}_{{{number}}}")
        }
        Style::Nickname => match Nicknames::parts(text) {
            (stem, "") => format!("\\mathbf{{{}}}", math(stem)),
            (stem, number) => format!("\\mathbf{{{}}}_{{{number}}}", math(stem)),
        },
        Style::Pending(_) | Style::Hint(_) => unreachable!("a line has been spelled out and laid out"),
    }
}

fn with_signs(text: &str) -> String {
    SPELLINGS.iter().fold(text.into(), |text: String, (ascii, sign)| text.replace(ascii, &sign.to_string()))
}

/// Only words change their font. A type variable is italic, whatever is around it.
pub fn in_font(font: &str, text: &str) -> String {
    let is_wordy =
        |letter: &char| letter.is_alphanumeric() && symbol(*letter).is_none() || "_'".contains(*letter);
    let piece = |letters: &[char]| {
        let text = String::from_iter(letters);
        match letters[0] {
            '\'' if letters.iter().any(|letter| letter.is_alphabetic()) => {
                format!("\\mathit{{{}}}", math(&text))
            }
            first if first.is_ascii_digit() || first == '\'' || !is_wordy(&first) => math(&text),
            _ if font == "mathit" => variable(&text),
            _ => format!("\\{font}{{{}}}", math(&text)),
        }
    };
    Vec::from_iter(text.chars()).chunk_by(|one, next| is_wordy(one) == is_wordy(next)).map(piece).collect()
}

/// `l1` is l₁.
fn variable(name: &str) -> String {
    let unprimed = name.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let (index, primes) = (&unprimed[stem.len()..], math(&name[unprimed.len()..]));
    let stem = if stem.len() == 1 { math(stem) } else { format!("\\mathit{{{}}}", math(stem)) };
    if index.is_empty() { stem + &primes } else { format!("{stem}_{{{index}}}{primes}") }
}

/// What stands between backquotes is code.
fn prose(text: &str) -> String {
    let piece = |(position, piece): (usize, &str)| match position % 2 {
        0 => in_font("mbox", &with_signs(piece)),
        _ => styled(piece, Style::Code),
    };
    text.split('`').enumerate().map(piece).collect()
}

/// Any text, for use in mathematics.
pub fn math(text: &str) -> String {
    let letter = |letter: char| match symbol(letter) {
        Some(command) => format!("{{{command}}}"),
        None if letter.is_ascii_alphanumeric() => letter.into(),
        None if letter == ' ' => "\\ ".into(),
        None if letter == '\'' => "{}'".into(),
        None if "{}#%&$_".contains(letter) => format!("\\{letter}"),
        None if "()[]<>+-*/=|!?.,:;".contains(letter) => format!("{{{letter}}}"),
        None if ACCENTED.contains(letter) => format!("\\mbox{{\\itshape {letter}}}"),
        None => typewriter(Phrase::of(&letter.to_string(), Style::Code).showing_only(can_show).text()),
    };
    text.chars().map(letter).collect()
}

fn typewriter(text: &str) -> String {
    let escape = |letter| match letter {
        ' ' => "~".to_owned(),
        // By position in the font, which has all of ASCII. The braces keep `!` and `?` from joining a backquote.
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '`' | '"' => {
            format!("{{\\char{}}}", u32::from(letter))
        }
        _ => symbol(letter).map_or_else(|| letter.into(), |command| format!("${command}$")),
    };
    format!("\\mbox{{\\ttfamily {}}}", text.chars().map(escape).collect::<String>())
}
