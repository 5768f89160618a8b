//! What must hold of the front end, and of the readers of sheets and derivations, for any input at all. The targets in `.fuzz/` and the property tests
//! call these, and each panics if its property fails.

use crate::diagnostic::Diagnostic;
use crate::dialect::{Dialect, Variants};
use crate::fmt::{Refusal, format};
use crate::render::sheet::page;
use crate::semantics::typing::verify;
use crate::sheet::text::Printer;
use crate::sheet::theorems::Hunt;
use crate::sheet::{self, Report, Sheet, built_in};
use crate::source::{Source, decode};
use crate::syntax::{Mode, Verdict, parse};
use crate::types::analyse;

/// Bytes are refused, or become text that survives being encoded again.
pub fn decoder(bytes: &[u8]) {
    let Ok(source) = decode("fuzz.l3", bytes) else { return };
    assert!(!source.text().contains('\r'));
    let end = source.position(source.text().len() as u32);
    assert_eq!(end.column as usize, source[source.line(end.line)].chars().count() + 1);
    if !source.text().contains('\n') {
        assert_eq!(source.encode(source.text()), bytes);
    }
}

/// Text has a syntax error exactly when its tree is unsound, and errors can be shown.
pub fn parser(text: &str) {
    let source = Source::new("fuzz.l3", text);
    for mode in [Mode::Program, Mode::Interactive] {
        let parse = parse(&source, mode);
        assert_eq!(parse.verdict != Verdict::Sound, parse.diagnostics.iter().any(Diagnostic::is_error));
        show(&parse.diagnostics, &source);
    }
}

/// An accepted program has a valid typing derivation, and errors can be shown.
pub fn checker(text: &str) {
    let source = Source::new("fuzz.l3", text);
    let other_rules = Variants { assign_value: true, implicit_deref: true, ..Variants::default() };
    for variants in [Variants::default(), other_rules] {
        let analysis = analyse(&source, Dialect { variants, ..Dialect::default() }, &[]);
        show(&analysis.diagnostics, &source);
        if !analysis.is_rejected() {
            assert_eq!(verify(&analysis.program, &source), Ok(()), "{text}");
        }
        // The variants have one syntax.
        if !analysis.parsed {
            return;
        }
    }
}

/// Text that parses keeps its tree and its comments, and formatting it twice changes nothing.
pub fn formatter(text: &str) {
    let once = match format(&Source::new("fuzz.l3", text)) {
        Ok(formatted) => formatted.text,
        Err(Refusal::Syntax | Refusal::TooLarge) => return,
        Err(Refusal::MeaningChanged) => panic!("formatting changes the meaning of:\n{text}"),
    };
    let twice = format(&Source::new("fuzz.l3", once.as_str())).expect("formatted text parses").text;
    assert!(once == twice, "formatting\n{text}\ngives\n{once}\nand then\n{twice}");
}

/// A sheet loads unless it has an error, errors can be shown, and a sheet that loads can be typeset and searched.
pub fn sheet(text: &str) {
    let mut report = Report::default();
    let sheet = sheet::load(Source::new("fuzz.l3", text), &[], &mut |_, name| Err(name.into()), &mut report);
    assert_eq!(sheet.is_err(), report.diagnostics.iter().any(|(_, diagnostic)| diagnostic.is_error()));
    for (source, diagnostic) in report.diagnostics.iter().take(3) {
        assert!(!diagnostic.render(source, false).is_empty());
    }
    let Ok(sheet) = sheet else { return };
    page::latex(&sheet, &mut std::io::sink()).expect("a sink takes anything");
    let mut hunt = Hunt::new(&sheet, 0);
    (0..3).for_each(|_| hunt.advance());
}

/// Any text can be checked as a derivation, errors can be shown, and what is read is written so that it reads the same.
pub fn derivation(text: &str) {
    thread_local!(static SHEETS: Vec<Sheet> = built_in::names().map(|name| Sheet::of(name, &[])).collect());
    SHEETS.with(|sheets| {
        let source = Source::new("fuzz.l3", text);
        for sheet in sheets {
            let verdict = sheet.verify(&source);
            show(&verdict.diagnostics, &source);
            for conclusion in verdict.conclusions.iter().filter(|_| verdict.diagnostics.is_empty()) {
                let written = Printer::new(&sheet.grammar).text(conclusion);
                let again = sheet.verify(&Source::new("", format!("{written}   by ?"))).conclusions;
                assert!(matches!(&*again, [only] if sheet.grammar.equivalent(only, conclusion)), "{written}");
            }
        }
    })
}

fn show(diagnostics: &[Diagnostic], source: &Source) {
    for diagnostic in diagnostics.iter().take(3) {
        let at = source.position(diagnostic.primary.span.start);
        let shown = diagnostic.render(source, false);
        assert!(shown.contains(&format!("fuzz.l3:{}:{}", at.line, at.column)), "{at:?} is not in\n{shown}");
    }
}
