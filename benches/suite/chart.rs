//! The results as a bar chart.

use crate::contestant::Contestant::{self, Native, Ocaml};
use crate::program::Group;
use crate::results::{C, PEERS, Results, Row};

/// A name, a colour, and those whose fastest it stands for.
const SERIES: [(&str, &str, &[Contestant]); 3] =
    [("L3", "#0b6bcb", &[Native]), ("faster C", "#8c959f", C), ("OCaml", "#e69f4b", &[Ocaml])];
const LEFT: f64 = 110.0;
const TOP: f64 = 70.0;
/// The length of a bar for a ratio of one.
const UNIT: f64 = 180.0;
/// Longer bars are cut off here. Their labels still give the ratio.
const LARGEST_RATIO: f64 = 3.0;
const BAR: f64 = 11.0;
const GROUP: f64 = 4.0 * BAR;

pub fn svg(results: &Results) -> String {
    let ratios = |row: &Row| SERIES.map(|(.., who)| Some(row.least(who)? / row.least(PEERS)?));
    let groups: Vec<_> = results
        .rows_of(&[Group::Kernels, Group::Large])
        .map(|row| (row.name.as_str(), ratios(row)))
        .collect();
    let (width, height) = (LEFT + UNIT * LARGEST_RATIO + 50.0, TOP + GROUP * groups.len() as f64);

    let mut elements = vec![
        format!(r#"<rect width="{width}" height="{height}" fill="white"/>"#),
        text(
            LEFT,
            22.0,
            r#"font-size="14""#,
            "Time relative to the fastest of clang, gcc and OCaml (shorter is better)",
        ),
        format!(r##"<path d="M{} {}V{height}" stroke="#ccc"/>"##, LEFT + UNIT, TOP - BAR),
    ];
    for (index, (name, colour, _)) in SERIES.into_iter().enumerate() {
        elements.push(bar(LEFT + 80.0 * index as f64, 36.0, BAR, colour, name));
    }
    for (index, (name, ratios)) in groups.into_iter().enumerate() {
        elements.extend(group(TOP + GROUP * index as f64, name, ratios));
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         font-family=\"sans-serif\" font-size=\"10\">\n{}\n</svg>\n",
        elements.join("\n")
    )
}

fn group(top: f64, name: &str, ratios: [Option<f64>; 3]) -> impl Iterator<Item = String> {
    let bars =
        ratios.into_iter().zip(SERIES).enumerate().filter_map(move |(index, (ratio, (_, colour, _)))| {
            let length = (UNIT * ratio?.min(LARGEST_RATIO)).round();
            Some(bar(LEFT, top + BAR * index as f64, length, colour, &format!("{:.2}", ratio?)))
        });
    bars.chain([text(LEFT - 8.0, top + 2.0 * BAR - 2.0, r#"text-anchor="end" font-size="12""#, name)])
}

fn bar(x: f64, y: f64, length: f64, colour: &str, label: &str) -> String {
    let label = text(x + length + 4.0, y + BAR - 2.0, "", label);
    format!(r#"<rect x="{x}" y="{y}" width="{length}" height="{}" fill="{colour}"/>{label}"#, BAR - 1.0)
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!(r#"<text x="{x}" y="{y}" {attributes}>{content}</text>"#)
}
