//! Derivations and traces as plain outlines, which `l3 verify` reads.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::derivation::TypesetDerivation;
use super::trace::{TypesetTrace, joined};

/// The rules' names are in one column, after all the lines that are no wider than this.
const WIDEST_ALIGNED: usize = 90;
/// If a judgement's contexts and stores add more bytes than this, they all get names.
const MOST_SPELLED: usize = 1_000;

pub fn derivation(derivation: &TypesetDerivation, output: &mut dyn Write) -> io::Result<()> {
    let (legend, names) = (&derivation.legend, derivation.legend.names());
    let spelled = derivation.inferences.iter().map(|inference| {
        let spelled = legend.spell_out(&inference.judgement, 10 * MOST_SPELLED);
        (spelled.text().len() <= inference.judgement.text().len() + MOST_SPELLED).then_some(spelled)
    });
    let spelled = spelled.collect::<Option<Vec<_>>>();
    if spelled.is_none() {
        names.equations().iter().try_for_each(|equation| writeln!(output, "{}", equation.text()))?;
    }
    let named = || derivation.inferences.iter().map(|inference| names.apply(&inference.judgement)).collect();
    let (judgements, mut rows, mut pending) =
        (spelled.unwrap_or_else(named), Vec::new(), vec![(0, derivation.root())]);
    while let Some((depth, id)) = pending.pop() {
        let inference = &derivation.inferences[id];
        let rule = inference
            .failure
            .as_ref()
            .map_or_else(|| inference.rule.to_string(), |reason| format!("?   // {reason}"));
        rows.push((2 * depth, judgements[id.index()].text(), rule));
        pending.extend(inference.premises.iter().rev().map(|premise| (depth + 1, *premise)));
    }
    let widths = rows.iter().map(|(indentation, judgement, _)| indentation + judgement.width());
    let column = widths.clone().filter(|width| *width <= WIDEST_ALIGNED).max().unwrap_or(0);
    for ((indentation, judgement, rule), width) in rows.iter().zip(widths) {
        let (indentation, gap) = (" ".repeat(*indentation), column.saturating_sub(width));
        writeln!(output, "{indentation}{judgement}{:gap$}   by {rule}", "")?;
    }
    Ok(())
}

pub fn trace(trace: TypesetTrace, output: &mut dyn Write) -> io::Result<()> {
    let arrow = trace.arrow.clone();
    for stage in trace.unabridged() {
        match stage.number {
            0 => writeln!(output, "{}", stage.configuration.text()),
            _ => writeln!(output, "{arrow} {}   by {}", stage.configuration.text(), joined(&stage.rules)),
        }?;
    }
    Ok(())
}
