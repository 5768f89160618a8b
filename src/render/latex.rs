//! Traces and derivations as documents for pdflatex.
//!
//! Everything is set in a fixed-width font and broken into lines here, so that nothing runs off the page.

use std::fmt;
use std::io::{self, Write};

use super::derivation::TypesetDerivation;
use super::layout::{Layout, Page, Tree};
use super::notation::{Phrase, Style};
use super::trace::{Row, TypesetTrace};

const PREAMBLE: &str = include_str!("page/preamble.tex");

/// Of A4 paper with the preamble's margins and font: sideways for a derivation, upright for a trace.
const SIDEWAYS: Page = Page { width: 136, height: 34, spelled_width: 136, can_show };
const UPRIGHT_WIDTH: usize = 84;

/// The signs of the notation, and the Greek letters that are likely in a name.
#[rustfmt::skip]
const SYMBOLS: [(char, &str); 65] = [
    ('∀', r"\forall"), ('⊢', r"\vdash"), ('⇓', r"\Downarrow"), ('→', r"\rightarrow"), ('↦', r"\mapsto"), ('⟨', r"\langle"), ('⟩', r"\rangle"),
    ('∅', r"\emptyset"), ('…', r"\ldots"), ('✗', r"\times"), ('¬', r"\neg"), ('≥', r"\geq"), ('≤', r"\leq"), ('≠', r"\neq"),
    ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"),
    ('ε', r"\varepsilon"), ('θ', r"\theta"), ('λ', r"\lambda"), ('μ', r"\mu"), ('π', r"\pi"), ('ρ', r"\rho"),
    ('σ', r"\sigma"), ('τ', r"\tau"), ('η', r"\eta"), ('κ', r"\kappa"), ('ν', r"\nu"), ('φ', r"\varphi"), ('ψ', r"\psi"),
    ('ω', r"\omega"), ('Θ', r"\Theta"), ('Λ', r"\Lambda"), ('Π', r"\Pi"), ('Σ', r"\Sigma"), ('Φ', r"\Phi"), ('Ψ', r"\Psi"), ('Ω', r"\Omega"),
    ('⇒', r"\Rightarrow"), ('∈', r"\in"), ('∉', r"\notin"), ('⊆', r"\subseteq"), ('∪', r"\cup"), ('⊕', r"\oplus"), ('∥', r"\parallel"),
    ('⊨', r"\models"), ('≡', r"\equiv"), ('∧', r"\wedge"), ('∨', r"\vee"), ('·', r"\cdot"), ('•', r"\bullet"), ('×', r"\times"),
    ('⊤', r"\top"), ('⊥', r"\bot"), ('∃', r"\exists"), ('←', r"\leftarrow"), ('⟦', r"[\![{}"), ('⟧', r"]\!]"), ('†', r"\dagger"),
    ('⊗', r"\otimes"), ('∘', r"\circ"), ('⇑', r"\Uparrow"),
];

/// The accented letters that the fonts of every TeX installation can make.
const ACCENTED: &str = "ÀÁÂÃÄÇÈÉÊËÌÍÎÏÑÒÓÔÕÖÙÚÛÜÝßàáâãäçèéêëìíîïñòóôõöùúûüýÿ";

fn symbol(letter: char) -> Option<&'static str> {
    SYMBOLS.iter().find(|(known, _)| *known == letter).map(|(_, command)| *command)
}

fn can_show(letter: char) -> bool {
    matches!(letter, ' '..='~') || ACCENTED.contains(letter) || symbol(letter).is_some()
}

pub fn derivation(title: &str, derivation: &TypesetDerivation, output: &mut dyn Write) -> io::Result<()> {
    let layout = Layout::of(derivation, SIDEWAYS);
    begin(title, "landscape", output)?;
    for figure in &layout.figures {
        let name = figure.name.as_ref().map(|name| format!("{}\\,:", Tex(&Phrase::of(name, Style::Name))));
        writeln!(output, "\\figurebox{{{}}}{{%", name.unwrap_or_default())?;
        tree(&figure.tree, 1, output)?;
        writeln!(output, "}}")?;
    }
    if !layout.equations.is_empty() {
        writeln!(output, "\\noindent where\\par\\nopagebreak\\smallskip")?;
    }
    for (position, line) in layout
        .equations
        .iter()
        .chain(&layout.failures)
        .chain(&layout.footnotes)
        .flat_map(|lines| lines.iter().enumerate())
    {
        writeln!(output, "\\row{{{}em}}{{{}}}", if position == 0 { 1 } else { 2 }, Tex(line))?;
    }
    writeln!(output, "\\end{{document}}")
}

fn tree(node: &Tree, depth: usize, output: &mut dyn Write) -> io::Result<()> {
    let lines: Vec<_> = node.lines.iter().map(|line| Tex(line).to_string()).collect();
    let conclusion = format!("\\judgement{{{}}}", lines.join("\\cr\n"));
    let Some(inference) = node.inference else { return writeln!(output, "{:depth$}{conclusion}", "") };
    let (command, label) = (
        if inference.failure.is_some() { "failing" } else { "rulename" },
        Phrase::of(&inference.label(), Style::Code),
    );
    writeln!(output, "{:depth$}\\infer[\\{command}{{{}}}]{{{conclusion}}}{{%", "", Tex(&label))?;
    for (position, premise) in node.premises.iter().enumerate() {
        if position > 0 {
            writeln!(output, "{:depth$} &", "")?;
        }
        tree(premise, depth + 1, output)?;
    }
    writeln!(output, "{:depth$}}}", "")
}

pub fn trace(trace: TypesetTrace, output: &mut dyn Write) -> io::Result<()> {
    let fitted = |phrase: Phrase| {
        phrase.showing_only(can_show).wrap(UPRIGHT_WIDTH).into_iter().filter(|line| line.width() > 0)
    };
    begin("Small-step trace", "portrait", output)?;
    fitted(trace.declarations.clone())
        .try_for_each(|line| writeln!(output, "\\row{{0em}}{{{}}}", Tex(&line)))?;
    for row in trace.flat_map(|stage| stage.rows()) {
        let (command, phrase) = match row {
            Row::Step(number, rules) => {
                write!(output, "\\step{{{number}}}")?;
                ("rulename", rules)
            }
            Row::Configuration(phrase) => ("mbox", phrase),
            Row::Remark(phrase) => ("remark", phrase),
        };
        fitted(phrase)
            .try_for_each(|line| writeln!(output, "\\row{{4.5em}}{{\\{command}{{{}}}}}", Tex(&line)))?;
    }
    writeln!(output, "\\end{{document}}")
}

fn begin(title: &str, orientation: &str, output: &mut dyn Write) -> io::Result<()> {
    writeln!(
        output,
        "\\documentclass[a4paper,{orientation}]{{article}}\n{PREAMBLE}\n\\begin{{document}}\n\\section*{{{title}}}"
    )
}

/// A phrase whose characters can all be shown, for use in the typewriter font.
struct Tex<'a>(&'a Phrase);

impl fmt::Display for Tex<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for (text, look) in self.0.runs() {
            let styled = match look.style {
                Style::Keyword => format!("\\keyword{{{}}}", escaped(text)),
                Style::Literal => format!("\\literal{{{}}}", escaped(text)),
                Style::Name => {
                    let number = text.trim_start_matches(char::is_alphabetic);
                    let letter = text.chars().next().and_then(symbol).unwrap_or(r"\mathcal{D}");
                    format!("${letter}_{{{number}}}$")
                }
                _ => escaped(text),
            };
            if look.is_marked {
                write!(formatter, "\\redex{{{styled}}}")
            } else {
                formatter.write_str(&styled)
            }?;
        }
        Ok(())
    }
}

/// Any text, for use in mathematics. Each character is a group, so that only its spaces are spaces.
pub(super) fn math(text: &str) -> String {
    let letter = |letter: char| match symbol(letter) {
        Some(command) => format!("{{{command}}}"),
        None if letter.is_ascii_alphanumeric() => letter.into(),
        None if letter == ' ' => "\\ ".into(),
        None if "{}#%&$_".contains(letter) => format!("\\{letter}"),
        None if "()[]<>+-*/=|!?.,:;".contains(letter) => format!("{{{letter}}}"),
        None => format!(
            "\\mbox{{\\ttfamily {}}}",
            escaped(Phrase::of(&letter.to_string(), Style::Code).showing_only(can_show).text())
        ),
    };
    text.chars().map(letter).collect()
}

fn escaped(text: &str) -> String {
    let escape = |letter| match letter {
        ' ' => "~".to_owned(),
        // By position in the font, which has all of ASCII. The braces keep `!` and `?` from joining a backquote.
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '`' => {
            format!("{{\\char{}}}", u32::from(letter))
        }
        _ => symbol(letter).map_or_else(|| letter.into(), |command| format!("${command}$")),
    };
    text.chars().map(escape).collect()
}
