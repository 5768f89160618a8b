//! Tables, and the sections of pages that hold them.

use std::fs;

use crate::{Outcome, repository};

const BEGIN: &str = "<!-- `make bench` writes from here… -->";
const END: &str = "<!-- …to here. -->";

/// Columns of numbers are set to the right. There is no table without rows.
pub fn table(head: &[&str], rows: &[Vec<String>]) -> Option<String> {
    let cells = |column: usize| rows.iter().map(move |row| row[column].as_str());
    let layout = |column: usize| {
        let width =
            cells(column).chain([head[column], "---"]).map(|cell| cell.chars().count()).max().unwrap_or(0);
        (width, cells(column).all(|cell| cell.is_empty() || cell.parse::<f64>().is_ok()))
    };
    let columns: Vec<_> = (0..head.len()).map(layout).collect();
    let line = |cells: Vec<&str>| {
        let padded = cells.iter().zip(&columns).map(|(cell, &(width, is_numbers))| {
            if is_numbers { format!(" {cell:>width$} |") } else { format!(" {cell:<width$} |") }
        });
        format!("|{}", padded.collect::<String>())
    };
    let rule = columns.iter().map(|&(_, is_numbers)| if is_numbers { "--:" } else { "---" }).collect();
    let body = rows.iter().map(|row| row.iter().map(String::as_str).collect());
    let lines: Vec<_> = [head.to_vec(), rule].into_iter().chain(body).map(line).collect();
    (!rows.is_empty()).then(|| lines.join("\n"))
}

pub fn replace_section(page: &str, section: &str) -> Outcome {
    let text = fs::read_to_string(repository(page))?;
    let parts = text.split_once(BEGIN).and_then(|(before, rest)| Some((before, rest.split_once(END)?.1)));
    let (before, after) = parts.ok_or(format!("{page} lacks the lines `{BEGIN}` and `{END}`"))?;
    Ok(fs::write(repository(page), format!("{before}{BEGIN}\n\n{section}\n\n{END}{after}"))?)
}
