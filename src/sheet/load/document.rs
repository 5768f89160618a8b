//! Cuts a sheet's text into declarations, rules and theorems. Their terms are read later, once there is a grammar.

use std::rc::Rc;

use crate::diagnostic::Diagnostic;
use crate::sheet::token::{lines, nearest, trimmed, unbracketed};
use crate::source::{Source, Span};

pub struct Document {
    pub source: Rc<Source>,
    pub name: Span,
    pub parent: Option<Span>,
    /// What always applies, and then each variant.
    pub sections: Vec<Section>,
}

#[derive(Default)]
pub struct Section {
    pub variant: Option<Span>,
    pub declarations: Vec<(Heading, Span)>,
    pub figures: Vec<Figure>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    Syntax,
    Binding,
    Precedence,
    Sugar,
    Judgement,
    Remove,
}

/// A rule or a theorem.
#[derive(Clone)]
pub struct Figure {
    pub is_theorem: bool,
    pub name: Span,
    /// Side conditions too.
    pub premises: Vec<Span>,
    pub conclusion: Vec<Span>,
}

const KEYWORDS: [&str; 10] = [
    "sheet",
    "syntax",
    "binding",
    "precedence",
    "sugar",
    "judgement",
    "theorem",
    "remove",
    "variant",
    "extends",
];
pub const ASSOCIATIVITIES: [&str; 6] = ["left", "right", "none", "nonassoc", "prefix", "postfix"];

struct Cutter<'a> {
    text: &'a str,
    document: Document,
    section: usize,
    heading: Option<Heading>,
    theorem: Option<Span>,
    /// The lines of the paragraph so far that are no declarations.
    lines: Vec<Span>,
    errors: Vec<Diagnostic>,
}

impl Document {
    pub fn of(source: Rc<Source>) -> (Self, Vec<Diagnostic>) {
        let (text, sections) = (source.text(), vec![Section::default()]);
        let document = Self { source: Rc::clone(&source), name: Span::default(), parent: None, sections };
        let mut cutter = Cutter {
            text,
            document,
            section: 0,
            heading: None,
            theorem: None,
            lines: vec![],
            errors: vec![],
        };
        let mut lines = lines(text).skip_while(|line| line.start == line.end);
        let first = lines.next().unwrap_or_default();
        match cutter.first_word(first) {
            ("sheet", rest) if rest.start < rest.end => cutter.title(rest),
            _ => {
                let error = Diagnostic::error(first, "a sheet starts with `sheet NAME`");
                return (cutter.document, vec![error.note("`l3 sheet l1` prints one to start from")]);
            }
        }
        lines.for_each(|line| cutter.line(line));
        cutter.end_paragraph();
        cutter
            .errors
            .extend(cutter.theorem.map(|name| Diagnostic::error(name, "this theorem states nothing")));
        (cutter.document, cutter.errors)
    }
}

impl<'a> Cutter<'a> {
    fn first_word(&self, line: Span) -> (&'a str, Span) {
        let word = self.text[line.range()].split(char::is_whitespace).next().unwrap_or_default();
        (word, trimmed(self.text, Span { start: line.start + word.len() as u32, ..line }))
    }

    fn title(&mut self, rest: Span) {
        let name = self.text[rest.range()].split(" extends").next().unwrap_or_default();
        self.document.name = trimmed(self.text, Span { end: rest.start + name.len() as u32, ..rest });
        self.line(trimmed(self.text, Span { start: self.document.name.end, ..rest }));
    }

    /// What follows the bar, if the line is one.
    fn bar(&self, line: Span) -> Option<Span> {
        let text = &self.text[line.range()];
        let rest = text.trim_start_matches(['-', '─', '—', '–', '━', '=', '_']);
        let is_bar = text[..text.len() - rest.len()].chars().count() >= 3 && !rest.starts_with('>');
        is_bar.then(|| trimmed(self.text, Span { start: line.end - rest.len() as u32, ..line }))
    }

    fn line(&mut self, line: Span) {
        let (word, rest) = self.first_word(line);
        if word.is_empty() {
            return self.end_paragraph();
        } else if self.lines.last().is_some_and(|last| self.bar(*last).is_some()) {
            return self.lines.push(line);
        }
        let heading = match word.trim_end_matches(':') {
            "syntax" | "grammar" => Heading::Syntax,
            "binding" | "bindings" => Heading::Binding,
            "precedence" => Heading::Precedence,
            "sugar" => Heading::Sugar,
            "judgement" | "judgment" | "judgements" | "judgments" => Heading::Judgement,
            "remove" => Heading::Remove,
            "theorem" | "lemma" | "variant" | "extends" => return self.open(word, line, rest),
            "end" if rest.start == rest.end && self.section > 0 => return self.open(word, line, rest),
            _ if self.lines.is_empty() && self.declare(word, line) => return,
            _ => return self.lines.push(line),
        };
        self.end_paragraph();
        self.heading = Some(heading);
        if rest.start < rest.end {
            self.document.sections[self.section].declarations.push((heading, rest));
        }
    }

    fn open(&mut self, word: &str, line: Span, name: Span) {
        self.end_paragraph();
        self.heading = None;
        match word.trim_end_matches(':') {
            "end" => self.section = 0,
            _ if name.start == name.end => {
                self.errors.push(Diagnostic::error(line, format!("`{word}` needs a name")))
            }
            "extends" => self.document.parent = Some(name),
            "variant" => {
                self.section = self.document.sections.len();
                self.document.sections.push(Section { variant: Some(name), ..Section::default() });
            }
            _ => self.theorem = Some(name),
        }
    }

    /// Takes a line that belongs under the current heading.
    fn declare(&mut self, word: &str, line: Span) -> bool {
        let (text, declarations) =
            (&self.text[line.range()], &mut self.document.sections[self.section].declarations);
        let has = |wanted: &str| text.split_whitespace().any(|word| word == wanted);
        let Some(heading) = self.heading else { return false };
        let last = declarations.last_mut().filter(|(own, _)| *own == heading).map(|(_, last)| last);
        let continues = |last: &&mut Span| match heading {
            Heading::Syntax => {
                word == "|"
                    || self.text[last.range()].ends_with(" |")
                    || self.text[last.range()].ends_with("::=")
            }
            _ => matches!(word, "binds" | "means" | "given"),
        };
        if let Some(last) = last.filter(continues) {
            *last = last.to(line);
            return true;
        }
        let belongs = match heading {
            Heading::Syntax => text.contains("::=") || text.contains('⩴'),
            Heading::Binding => {
                has("binds") || self.text[line.end as usize..].trim_start().starts_with("binds ")
            }
            Heading::Precedence => ASSOCIATIVITIES.contains(&word),
            Heading::Sugar => {
                has("means") || self.text[line.end as usize..].trim_start().starts_with("means ")
            }
            Heading::Judgement => has("given"),
            Heading::Remove => false,
        };
        declarations.extend(belongs.then_some((heading, line)));
        belongs
    }

    /// Rules that touch are told apart by their bars, and then each has one line of conclusion.
    fn end_paragraph(&mut self) {
        let mut lines = &std::mem::take(&mut self.lines)[..];
        while !lines.is_empty() {
            let mut bars = (0..lines.len()).filter(|at| self.bar(lines[*at]).is_some());
            let Some(bar) = bars.next() else { return self.without_bar(lines) };
            let end = bars.next().map_or(lines.len(), |next| next.min(bar + 2));
            self.figure(&lines[..bar], lines[bar], &lines[bar + 1..end]);
            lines = &lines[end..];
        }
    }

    fn without_bar(&mut self, lines: &[Span]) {
        if let Some(name) = self.theorem.take() {
            let figure = Figure { is_theorem: true, name, premises: Vec::new(), conclusion: lines.to_vec() };
            return self.document.sections[self.section].figures.push(figure);
        }
        let advice = match (nearest(self.first_word(lines[0]).0, KEYWORDS), self.heading) {
            (Some(keyword), _) => format!("did you mean `{keyword}`?"),
            _ if self.text[lines[0].range()].contains("::=") => {
                "productions go under the heading `syntax`".into()
            }
            (_, Some(Heading::Syntax)) => "a production is written `e ::= n | e + e`".into(),
            (_, Some(Heading::Binding)) => "a binder is declared as `fn x ⇒ e   binds x in e`".into(),
            (_, Some(Heading::Precedence)) => {
                "a line of precedence starts with `left`, `right` or `none`".into()
            }
            _ => "a rule has a bar with its name, such as `------ SKIP`, even if it has no premises".into(),
        };
        self.errors
            .push(Diagnostic::error(lines[0], "this is neither a declaration nor a rule").note(advice));
    }

    fn figure(&mut self, above: &[Span], bar: Span, below: &[Span]) {
        let label = self.bar(bar).unwrap_or(bar);
        let text = &self.text[label.range()];
        let end = text.find(" where ").unwrap_or(text.len());
        let name = unbracketed(text[..end].trim());
        let start = label.start + text.find(name).unwrap_or(0) as u32;
        let theorem = self.theorem.take();
        let name = theorem.unwrap_or(Span { start, end: start + name.len() as u32 });
        let (conditions, conclusion): (Vec<_>, Vec<_>) =
            below.iter().partition(|line| theorem.is_none() && self.first_word(**line).0 == "where");
        let beside = trimmed(self.text, Span { start: label.start + end as u32, ..label });
        let lines = above.iter().chain(&conditions).chain([&beside]);
        let premises = lines.flat_map(|line| columns(self.text, *line, 3)).collect();
        self.heading = None;
        if name.start == name.end {
            self.errors
                .push(Diagnostic::error(bar, "this rule has no name").label("write one after the bar"));
        } else if conclusion.is_empty() {
            self.errors.push(Diagnostic::error(bar, "there is no conclusion under this bar"));
        } else {
            let figure = Figure { is_theorem: theorem.is_some(), name, premises, conclusion };
            self.document.sections[self.section].figures.push(figure);
        }
    }
}

/// The pieces of a line that are a tab, or so many spaces, apart.
pub fn columns(text: &str, line: Span, gap: usize) -> Vec<Span> {
    let (mut pieces, mut start, mut spaces) = (Vec::new(), line.start, 0);
    for (offset, letter) in text[line.range()].char_indices() {
        let offset = line.start + offset as u32;
        if letter.is_whitespace() {
            spaces += if letter == '\t' { gap } else { 1 };
        } else if std::mem::take(&mut spaces) >= gap
            && text[start as usize..offset as usize].trim() != "where"
        {
            pieces.push(trimmed(text, Span { start, end: offset }));
            start = offset;
        }
    }
    pieces.extend((start < line.end).then_some(Span { start, ..line }));
    pieces
}
