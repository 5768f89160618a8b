//! The sheets that come with `l3`, which are the files in `sheets/`.

use crate::source::Source;

/// Each sheet's name, what it is about, and its text.
pub const SHEETS: [(&str, &str, &str); 5] = [
    (
        "l1",
        "L1: small steps and types for integers, a store and loops",
        include_str!("../../sheets/l1.sheet"),
    ),
    ("l3", "L3: big steps and types for functions and references", include_str!("../../sheets/l3.sheet")),
    ("func", "func: big steps and types for closures", include_str!("../../sheets/func.sheet")),
    (
        "verona",
        "Verona: functions, references, records, subtyping and threads",
        include_str!("../../sheets/verona.sheet"),
    ),
    ("while", "While: big and small steps, without types", include_str!("../../sheets/while.sheet")),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    SHEETS.iter().map(|(name, ..)| *name)
}

pub fn source(name: &str) -> Option<Source> {
    let (name, _, text) = SHEETS.iter().find(|(own, ..)| own.eq_ignore_ascii_case(name))?;
    Some(Source::new(format!("<sheet {name}>"), *text))
}
