//! `l3 theorems`: looks for counterexamples to a sheet's theorems.

use std::io::{self, Write};
use std::time::Duration;

use super::progress::Bar;
use super::sheets::{self, VariantArgs};
use super::{Error, Outcome, Status, showing, terminal};
use crate::render::{self, Room};
use crate::sheet::Sheet;
use crate::sheet::grammar::{Meaning, Predicate};
use crate::sheet::text::Printer;
use crate::sheet::theorems::{Counterexample, Finding, Hunt};
use crate::source::limits::{counted, figure};
use crate::system::Instant;

/// Look for a counterexample to each theorem of a sheet
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 theorems l1
  l3 theorems mine.sheet --seconds 60 --seed 2")]
pub struct Args {
    /// A built-in sheet's name, or a sheet's file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    sheet: String,

    /// Search for this long [default: 8, or less once a theorem has failed]
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,

    /// Try other instances
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    variants: VariantArgs,
}

const USUAL_TIME: Duration = Duration::from_secs(8);
/// How long the other theorems are still tried after one has failed, unless a time was asked for.
const GRACE: Duration = Duration::from_secs(2);

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("it must be a number of seconds, above zero")
}

pub fn run(args: Args) -> Outcome {
    let sheet = sheets::load(&args.sheet, &args.variants.variant)?;
    if sheet.theorems.is_empty() {
        return terminal::print("the sheet states no theorems\n");
    }
    let hunt = search(&sheet, &args);
    terminal::stream(|output| report(&sheet, &hunt, output))?;
    if hunt.has_counterexample() { Err(Error::already_reported(Status::Rejected)) } else { Ok(()) }
}

fn search<'a>(sheet: &'a Sheet, args: &Args) -> Hunt<'a> {
    let (mut hunt, mut time) = (Hunt::new(sheet, args.seed), args.seconds.unwrap_or(USUAL_TIME));
    let (bar, start) = (Bar::new("{bar:30} {msg}", Some(100)), Instant::now());
    while !hunt.is_done() && start.elapsed() < time {
        hunt.advance();
        if args.seconds.is_none() && hunt.has_counterexample() {
            time = time.min(start.elapsed() + GRACE);
        }
        let percent = (100.0 * start.elapsed().div_duration_f64(time)) as u64;
        bar.advance(percent, 1, || counted(hunt.findings.iter().map(|it| it.instances).sum(), "instance"));
    }
    hunt
}

fn report(sheet: &Sheet, hunt: &Hunt, output: &mut dyn Write) -> io::Result<()> {
    for Finding { name, instances, unknown, .. } in
        hunt.findings.iter().filter(|it| it.counterexample.is_none())
    {
        let unknown = if *unknown == 0 {
            String::new()
        } else {
            format!(" ({} unknown, at a bound)", figure(*unknown))
        };
        writeln!(output, "{name}: no counterexample in {}{unknown}", counted(*instances, "instance"))?;
    }
    for finding in &hunt.findings {
        if let Some(found) = &finding.counterexample {
            writeln!(output, "\n{} fails, for", finding.name)?;
            counterexample(sheet, found, output)?;
        }
    }
    match &hunt.unused_rules()[..] {
        _ if hunt.has_counterexample() => Ok(()),
        [] => writeln!(output, "every rule was used by some instance"),
        unused => writeln!(output, "no instance used {}", unused.join(", ")),
    }
}

fn counterexample(sheet: &Sheet, found: &Counterexample, output: &mut dyn Write) -> io::Result<()> {
    let (grammar, screen) = (&sheet.grammar, showing::screen());
    found.terms.iter().try_for_each(|(name, term)| writeln!(output, "  {name} = {}", grammar.show(term)))?;
    for premise in &found.premises {
        writeln!(output)?;
        screen.derivation(&render::sheet::derivation(sheet, premise, Room::Page), output)?;
    }
    let printer = Printer::new(grammar).naming(&found.names).within(1_000);
    let mut alternatives = vec![&found.conclusion];
    while grammar.meaning(alternatives[0]) == Some(Meaning::Predicate(Predicate::Or)) {
        let either = alternatives.remove(0);
        alternatives.splice(0..0, &either.parts);
    }
    let alternatives: Vec<_> = alternatives.into_iter().map(|it| printer.text(it)).collect();
    writeln!(output, "\nbut not  {}", alternatives.join("\nand not  "))?;
    match found.attempt.as_ref().and_then(|attempt| attempt.failure()) {
        Some((judgement, reason)) => {
            writeln!(output, "since nothing derives  {}\n  {reason}", grammar.show(judgement))
        }
        None => Ok(()),
    }
}
