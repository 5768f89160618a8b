//! Tests of the engine on the built-in sheets. Those of the commands are in `tests/e2e/sheets/`.

mod citations;

use super::{Report, Sheet, built_in, load};
use crate::source::Source;

/// A built-in sheet's name, or a sheet's text. It must load without a warning.
fn sheet(text: &str, variants: &[&str]) -> Sheet {
    let source = built_in::source(text).unwrap_or_else(|| Source::new("test.sheet", text));
    let (variants, mut report) =
        (Vec::from_iter(variants.iter().map(|it| it.to_string())), Report::default());
    let sheet = load(source, &variants, &mut |_, name| Err(name.into()), &mut report);
    let messages: String = report.diagnostics.iter().map(|(source, it)| it.render(source, false)).collect();
    assert!(messages.is_empty(), "{messages}");
    sheet.ok().expect("the variants exist")
}
