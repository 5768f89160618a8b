use super::{Report, built_in, load};

#[test]
fn the_built_in_sheets_load_without_a_warning() {
    for name in built_in::names() {
        let mut report = Report::default();
        let sheet = load(built_in::source(name).unwrap(), &[], &mut |_, name| Err(name.into()), &mut report);
        assert!(sheet.is_ok() && report.diagnostics.is_empty(), "{name}");
    }
}
