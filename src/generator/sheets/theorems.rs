//! `theorems` finds a small counterexample for each well-known fault, and none in a sheet that is right.

use std::fs;
use std::path::Path;

use crate::generator::campaign::{on_every_core, seeds};
use crate::sheet::theorems::Hunt;
use crate::sheet::{Sheet, built_in};

fn in_file(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

#[test]
fn a_fault_has_a_small_counterexample() {
    const MOST_ROUNDS: usize = 20_000;
    const FEW_NODES: u32 = 20;
    let faults = [
        ("no-op2", "Progress"),
        ("either-operand", "Determinism"),
        ("assignment-gives-n", "Preservation"),
        ("while-has-its-bodys-type", "Preservation"),
        ("unrelated-branches", "Preservation"),
        ("ref2-drops-its-store", "Preservation"),
        ("covariant-arguments", "Preservation"),
        ("covariant-refs", "Preservation"),
        ("any-integer", "Determinism"),
        ("any-larger-context", "Preservation"),
        ("stuck-normal-forms", "NormalFormsAreValues"),
        ("assignment-of-any-type", "StorePreservation"),
        ("recursion-only-in-types", "Progress"),
    ];
    on_every_core(faults.into_iter(), |(fault, theorem)| {
        let mut sheet = Sheet::of(&in_file(format!("tests/sheets/faults/{fault}.sheet")), &[]);
        sheet.theorems.retain(|own| *own.name == *theorem);
        let mut hunt = Hunt::new(&sheet, 0);
        let size = (0..MOST_ROUNDS).find_map(|_| {
            hunt.advance();
            hunt.findings[0].counterexample.as_ref().map(|found| found.size)
        });
        assert!(size.is_some_and(|size| size <= FEW_NODES), "{fault}: {size:?}");
    });
}

#[test]
fn a_right_sheet_has_none() {
    let mut sheets: Vec<_> = built_in::names().map(|name| (name.to_owned(), None)).collect();
    sheets.extend(["lambda", "exceptions"].map(|name| (in_file(format!("examples/{name}.sheet")), None)));
    sheets.push((in_file("tests/sheets/system-f.sheet"), None));
    for variant in ["right-to-left", "any-order", "assign-value"] {
        sheets.extend(["verona", "while"].map(|name| (name.to_owned(), Some(variant))));
    }
    sheets.extend(
        ["call-by-name", "choose-skip", "proofs"].map(|variant| ("verona".to_owned(), Some(variant))),
    );
    on_every_core(sheets.into_iter(), |(text, variant)| {
        let (sheet, rounds) = (Sheet::of(&text, variant.as_slice()), seeds(40));
        let mut hunt = Hunt::new(&sheet, rounds.start);
        rounds.for_each(|_| hunt.advance());
        for finding in &hunt.findings {
            let terms = finding.counterexample.iter().flat_map(|found| &found.terms);
            let terms: Vec<_> =
                terms.map(|(name, term)| format!("{name} = {}", sheet.grammar.show(term))).collect();
            assert!(terms.is_empty(), "{} of {} {variant:?} fails for {terms:?}", finding.name, sheet.name());
        }
        assert!(hunt.findings.iter().any(|finding| finding.instances > 0), "{}", sheet.name());
    });
}
