//! Traces and derivations as JSON, written as they go, since both can be too deep or too long to hold.

use std::io::{self, Write};

use serde_json::Value;

use super::derivation::TypesetDerivation;
use super::trace::{TypesetStage, TypesetTrace};
use crate::derivation::{InferenceId, room_among};
use crate::stack::with_room;

pub fn derivation(derivation: &TypesetDerivation, output: &mut dyn Write) -> io::Result<()> {
    inference(derivation, derivation.root(), output)?;
    writeln!(output)
}

fn inference(derivation: &TypesetDerivation, id: InferenceId, output: &mut dyn Write) -> io::Result<()> {
    let node = &derivation.inferences[id];
    let judgement = derivation.legend.spell_out(&node.judgement, room_among(derivation.inferences.len()));
    write!(output, "{{\"rule\": {}, \"judgement\": {}, ", string(&node.rule.text), string(judgement.text()))?;
    if !node.rule.is_on_a_sheet {
        write!(output, "\"on_no_sheet\": true, ")?;
    }
    if !node.conditions.is_empty() {
        let spelled = |condition| {
            string(derivation.legend.spell_out(condition, room_among(derivation.inferences.len())).text())
        };
        write!(output, "\"conditions\": {}, ", node.conditions.iter().map(spelled).collect::<Value>())?;
    }
    if let Some(reason) = &node.failure {
        write!(output, "\"error\": {}, ", string(reason))?;
    }
    write!(output, "\"premises\": [")?;
    for (position, premise) in node.premises.iter().enumerate() {
        write!(output, "{}", if position == 0 { "\n" } else { ",\n" })?;
        with_room(|| inference(derivation, *premise, output))?;
    }
    write!(output, "]}}")
}

pub fn trace(trace: TypesetTrace, output: &mut dyn Write) -> io::Result<()> {
    for stage in trace.unabridged() {
        let (term, typing) = (string(&stage.term), typing(&stage));
        if stage.number == 0 {
            write!(output, "{{\"start\": {term}{typing}, \"steps\": [")?;
            continue;
        }
        let separator = if stage.number == 1 { "" } else { "," };
        let rules: Value = stage.rules.iter().map(|rule| string(&rule.text)).collect();
        write!(
            output,
            "{separator}\n{{\"rules\": {rules}, \"term\": {term}, \"store\": {}{typing}",
            object(&stage.contents)
        )?;
        let marked: Vec<_> = stage.rules.iter().filter(|it| !it.is_on_a_sheet).map(|it| &*it.text).collect();
        if !marked.is_empty() {
            write!(output, ", \"on_no_sheet\": {}", Value::from(marked))?;
        }
        if !stage.output.is_empty() {
            write!(output, ", \"output\": {}", string(&stage.output))?;
        }
        write!(output, "}}")?;
    }
    writeln!(output, "]}}")
}

/// The members that `--types` adds.
fn typing(stage: &TypesetStage) -> String {
    let Some(typing) = &stage.typing else { return String::new() };
    format!(
        ", \"type\": {}, \"store_typing\": {}",
        Value::from(typing.ty.as_deref()),
        object(&typing.locations)
    )
}

/// Keeps the members in their order.
fn object(members: &[(String, String)]) -> String {
    let members: Vec<_> =
        members.iter().map(|(name, value)| format!("{}: {}", string(name), string(value))).collect();
    format!("{{{}}}", members.join(", "))
}

fn string(text: &str) -> Value {
    text.into()
}
