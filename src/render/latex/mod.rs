//! Traces and derivations for pdflatex: a document that is cropped to its content, or a fragment for a slide.
//!
//! A fragment needs only amssymb, proof and adjustbox. It has no `#`, so it can be pasted into a frame of beamer.

mod math;

use std::io::{self, Write};

use math::can_show;
pub(super) use math::math;

use super::derivation::TypesetDerivation;
use super::layout::{Layout, Page, Tree};
use super::notation::{Phrase, Style};
use super::trace::{Row, TypesetTrace, introduced};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Document,
    Fragment,
}

/// TeX limits how deep its groups nest, and so how deep a tree is.
const PAGE: Page =
    Page { width: 170, height: 60, depth: 17, spelled_width: 150, longest_line: 110, can_show };
const SLIDE: Page = Page { width: 130, spelled_width: 120, ..PAGE };
const TERM_WIDTH: usize = 90;
const RULES_WIDTH: usize = 36;
const KEPT_TOGETHER: usize = 40;

pub fn derivation(derivation: &TypesetDerivation, extent: Extent, output: &mut dyn Write) -> io::Result<()> {
    let layout = Layout::of(derivation, if extent == Extent::Fragment { SLIDE } else { PAGE });
    let mut table = Table::begin("@{}l@{}", extent, output)?;
    for figure in &layout.figures {
        let name = figure.name.as_ref().map(|name| math::line(&Phrase::of(name, Style::Name)) + "{:}\\quad");
        let mut tex = format!("\\hfill{}\n", name.unwrap_or_default());
        tree(&figure.tree, 1, &mut tex);
        table.make_room(figure.tree.shape.height)?;
        table.row(&format!("{tex}\\hfill\\mbox{{}}"), "2ex")?;
    }
    if !layout.equations.is_empty() {
        table.row("\\mbox{where}", "")?;
    }
    for (before, notes) in
        [("\\quad", &layout.equations), ("\\failurecolour", &layout.failures), ("", &layout.footnotes)]
    {
        for line in notes.iter().flatten() {
            table.make_room(1)?;
            table.row(&format!("{{{before}\\relax {}}}", math::line(line)), "")?;
        }
    }
    table.end()
}

fn tree(node: &Tree, depth: usize, tex: &mut String) {
    let (indent, lines) = (" ".repeat(depth), Vec::from_iter(node.lines.iter().map(math::line)));
    let conclusion = match &*lines {
        [only] => only.clone(),
        _ => format!("\\begin{{array}}[b]{{@{{}}l@{{}}}}{}\\end{{array}}", lines.join("\\\\\n")),
    };
    let Some(inference) = node.inference else { return *tex += &format!("{indent}{{{conclusion}}}\n") };
    let colour = if inference.failure.is_some() { "\\failurecolour" } else { "" };
    let label = format!("{colour}{}", rule_names(&Phrase::of(&inference.label(), Style::Code)));
    *tex += &format!("{indent}\\infer[{{{label}}}]{{{{{colour}\\strut {conclusion}}}}}{{%\n");
    for (position, premise) in node.premises.iter().enumerate() {
        if position > 0 {
            *tex += &format!("{indent} &\n");
        }
        tree(premise, depth + 1, tex);
    }
    *tex += &format!("{indent}}}\n");
}

/// A hyphen in a name is no minus sign, unless it ends the name, as in `OP-`.
fn rule_names(names: &Phrase) -> String {
    let tex = math::in_font("mathsf", names.clone().showing_only(can_show).text());
    let tex = tex.replace("{-}\\mathsf", "\\mbox{-}\\mathsf").replace("{\\dagger}", "{}^{\\dagger}");
    format!("\\mbox{{\\scriptsize${tex}$}}")
}

/// Each configuration has its arrow on the left, and the rules that led to it on the right.
pub fn trace(trace: TypesetTrace, extent: Extent, output: &mut dyn Write) -> io::Result<()> {
    let fitted = |phrase: Phrase| {
        let lines = phrase.showing_only(can_show).lay_out(TERM_WIDTH);
        Vec::from_iter(lines.iter().filter(|line| line.width() > 0).map(math::line))
    };
    let mut table = Table::begin("@{}r@{\\ }l@{\\qquad}l@{}", extent, output)?;
    let arrow = math(&trace.arrow);
    for line in fitted(trace.declarations.clone()) {
        table.make_room(1)?;
        table.row(&format!("& {line}"), "")?;
    }
    for stage in trace {
        let (mut rules, mut lines, mut remarks) = (Vec::new(), Vec::new(), Vec::new());
        for row in stage.rows() {
            match row {
                Row::Step(_, names) => rules.extend(names.wrap(RULES_WIDTH).iter().map(rule_names)),
                Row::Configuration(phrase) => lines.extend(fitted(phrase)),
                Row::Definition(phrase) => remarks.extend(fitted(introduced(&phrase))),
                Row::Remark(phrase) => remarks.extend(fitted(phrase)),
            }
        }
        lines.extend(remarks.iter().map(|remark| format!("\\quad{{\\remarkcolour {remark}}}")));
        let height = lines.len().max(rules.len());
        for position in 0..height {
            let cell = |cells: &[String]| cells.get(position).cloned().unwrap_or_default();
            let (arrow, is_last) =
                (if position == 0 && stage.number > 0 { &*arrow } else { "" }, position + 1 == height);
            // A stage stays in one box, unless it is very tall.
            if position % KEPT_TOGETHER == 0 {
                table.make_room(KEPT_TOGETHER.min(height - position))?;
            }
            table.row(
                &format!("{arrow} & {} & {}", cell(&lines), cell(&rules)),
                if is_last { ".5ex" } else { "" },
            )?;
        }
    }
    table.end()
}

/// Rows of mathematics. TeX limits the height of a box, so a long table is cut into several: a page for each.
struct Table<'a> {
    columns: &'static str,
    extent: Extent,
    output: &'a mut dyn Write,
    /// The lines in the box that is open.
    height: usize,
    /// The space that the last row wants under it, if another follows.
    gap: Option<&'static str>,
}

impl<'a> Table<'a> {
    fn begin(columns: &'static str, extent: Extent, output: &'a mut dyn Write) -> io::Result<Self> {
        let start = match extent {
            Extent::Document => include_str!("../page/document.tex"),
            Extent::Fragment => "% Needs \\usepackage{amssymb,proof,adjustbox}.\n\\begingroup\n",
        };
        write!(output, "{start}{}", include_str!("../page/colours.tex"))?;
        let mut table = Self { columns, extent, output, height: 0, gap: None };
        table.open().map(|()| table)
    }

    /// Starts another box if this one cannot take so many more lines.
    fn make_room(&mut self, lines: usize) -> io::Result<()> {
        let tallest = if self.extent == Extent::Fragment { 64 } else { 160 };
        if self.height > 0 && self.height + lines > tallest {
            self.close()?;
            self.open()?;
        }
        self.height += lines;
        Ok(())
    }

    fn row(&mut self, tex: &str, gap: &'static str) -> io::Result<()> {
        match self.gap.replace(gap) {
            None => write!(self.output, "{tex}"),
            Some("") => write!(self.output, " \\\\\n{tex}"),
            Some(gap) => write!(self.output, " \\\\[{gap}]\n{tex}"),
        }
    }

    fn open(&mut self) -> io::Result<()> {
        (self.height, self.gap) = (0, None);
        let start = match self.extent {
            Extent::Document => "\\begin{cropped}",
            Extent::Fragment => {
                "\\par\\noindent\\adjustbox{max width=\\linewidth,max totalheight=.8\\textheight,center}{"
            }
        };
        writeln!(self.output, "{start}$\\begin{{array}}{{{}}}", self.columns)
    }

    fn close(&mut self) -> io::Result<()> {
        let end = if self.extent == Extent::Document { "\\end{cropped}" } else { "}\\par" };
        writeln!(self.output, "\n\\end{{array}}${end}")
    }

    fn end(mut self) -> io::Result<()> {
        self.close()?;
        writeln!(
            self.output,
            "{}",
            if self.extent == Extent::Document { "\\end{document}" } else { "\\endgroup" }
        )
    }
}
