//! `l3 repl`: the prompt.

mod completion;
mod console;
mod lines;

use std::io;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;

use super::dialect::DialectArgs;
use super::program::require_closed;
use super::showing::Course;
use super::{Error, Outcome, Status, check, derive, files, program, showing, terminal};
use crate::derivation;
use crate::dialect::CellSetting;
use crate::execution::Stop;
use crate::render::text::TextStyle;
use crate::render::{Room, TypesetDerivation, TypesetTrace};
use crate::repl::input::{HELP, Request};
use crate::repl::{Checked, Repl, Surroundings};
use crate::semantics::rule::RuleSet;
use crate::semantics::{Ending, Unfinished};
use crate::source::Source;
use console::PromptConsole;
use lines::{Gap, Lines};

/// Evaluate expressions and declarations one at a time
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 repl                      Type :help at the prompt for its commands
  l3 repl --store l=0
  echo '6 * 7' | l3 repl")]
pub struct Args {
    #[command(flatten)]
    language: DialectArgs,

    /// Whose rules `:step`, `:derive` and `:eval` follow
    #[arg(long, value_enum, default_value = "l3")]
    rules: Course,
}

struct Prompt {
    repl: Repl,
    rule_set: RuleSet,
    lines: Lines,
    interrupt: Arc<AtomicBool>,
    inputs_read: usize,
}

/// Why an input was not carried through.
enum Setback {
    /// It is reported, and the session goes on.
    Mistake(Error),
    /// Standard output is gone, so the session ends.
    Fatal(Error),
}

pub fn run(args: Args) -> Outcome {
    let interrupt = Arc::default();
    signal_hook::flag::register(SIGINT, Arc::clone(&interrupt)).map_err(Error::internal)?;
    let repl = Repl::new(args.language.dialect());
    let mut prompt =
        Prompt { repl, rule_set: args.rules.into(), lines: Lines::open(), interrupt, inputs_read: 0 };
    if prompt.lines.is_terminal() {
        terminal::print(concat!(
            "l3 ",
            env!("CARGO_PKG_VERSION"),
            ". Type :help for help, and Ctrl-D to leave.\n"
        ))?;
    }
    if let Err(Setback::Mistake(error) | Setback::Fatal(error)) =
        prompt.evaluate(Source::new("--store", ""), &args.language.cells())
    {
        return Err(error);
    }
    prompt.converse()
}

impl Prompt {
    fn converse(&mut self) -> Outcome {
        loop {
            self.lines.offer_names(|| self.repl.names());
            let text = match self.lines.input() {
                Ok(text) if !text.trim().is_empty() => text,
                Ok(_) | Err(Gap::Cancelled) => continue,
                Err(Gap::End) => return Ok(()),
            };
            self.inputs_read += 1;
            match self.serve(&text) {
                Ok(ControlFlow::Continue(())) => {}
                Ok(ControlFlow::Break(())) => return Ok(()),
                Err(Setback::Mistake(error)) => error.report(),
                Err(Setback::Fatal(error)) => return Err(error),
            }
        }
    }

    fn serve(&mut self, text: &str) -> Result<ControlFlow<()>, Setback> {
        let request = Request::parse(text)
            .map_err(|fault| Setback::Mistake(Error::usage(fault).help("`:help` lists the commands")))?;
        let name = format!("<input {}>", self.inputs_read);
        let typed = |code| Source::new(&name, code);
        let style = TextStyle { has_colour: false, ..showing::screen() };
        match request {
            Request::Quit => return Ok(ControlFlow::Break(())),
            Request::Help => say(HELP)?,
            Request::Evaluate(code) => self.evaluate(typed(code), &[])?,
            Request::Load(path) => self.evaluate(read(Path::new(path)).map_err(Setback::Mistake)?, &[])?,
            Request::Type(code) => say(&check::type_of(self.accept(typed(code), &[])?.program()))?,
            Request::Derive(code) => {
                let checked = self.check(typed(code), &[]);
                let derivation = derivation::typing(checked.program(), checked.diagnostics());
                let typeset = TypesetDerivation::new(&derivation, self.rule_set, Room::Page);
                say_all(|text| style.derivation(&typeset, text))?;
            }
            Request::BigSteps(code) => self.big_steps(typed(code), style)?,
            Request::Step(code) => {
                let checked = self.accept_closed(typed(code), &[])?;
                let mut console = PromptConsole::new(&mut self.lines, &self.interrupt);
                let mut trace = self.repl.trace(&checked, &mut console);
                say_all(|text| style.trace(TypesetTrace::new(&mut trace, self.rule_set), text))?;
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn big_steps(&mut self, source: Source, style: TextStyle) -> Result<(), Setback> {
        let checked = self.accept_closed(source, &[])?;
        derive::require_big_steps(checked.program(), &checked.source).map_err(Setback::Mistake)?;
        self.interrupt.store(false, Ordering::Relaxed);
        let mut console = PromptConsole::new(&mut self.lines, &self.interrupt);
        let (derivation, ending) = self.repl.evaluation(&checked, self.rule_set, &mut console);
        let refusal = match (derivation, ending) {
            (_, Ending::Stuck(_)) => Error::usage("this reaches a `||`, which has no big-step rule")
                .help("`:step` shows its small steps"),
            (None, _) => Error::new(Status::Failed, "the derivation is too large to show here")
                .help("`l3 derive --eval` shows larger ones"),
            (Some(derivation), ending) => {
                let typeset = TypesetDerivation::new(&derivation, self.rule_set, Room::Page);
                say_all(|text| style.derivation(&typeset, text))?;
                let Ending::Failed(failure) = ending else { return Ok(()) };
                Error::new(Status::Failed, failure.message())
            }
        };
        Err(Setback::Mistake(refusal))
    }

    fn check(&self, source: Source, cells: &[CellSetting]) -> Checked {
        let checked = self.repl.check(source, cells);
        terminal::report(checked.diagnostics(), &checked.source);
        checked
    }

    fn accept(&self, source: Source, cells: &[CellSetting]) -> Result<Checked, Setback> {
        let checked = self.check(source, cells);
        if checked.is_rejected() {
            Err(Setback::Mistake(Error::already_reported(Status::Rejected)))
        } else {
            Ok(checked)
        }
    }

    /// Accepts an input that is to be run, which an open term cannot be.
    fn accept_closed(&self, source: Source, cells: &[CellSetting]) -> Result<Checked, Setback> {
        let checked = self.accept(source, cells)?;
        require_closed(checked.program(), &checked.source).map_err(Setback::Mistake)?;
        Ok(checked)
    }

    fn evaluate(&mut self, source: Source, cells: &[CellSetting]) -> Result<(), Setback> {
        let checked = self.accept_closed(source, cells)?;
        self.interrupt.store(false, Ordering::Relaxed);
        let console = &mut PromptConsole::new(&mut self.lines, &self.interrupt);
        let reply = self
            .repl
            .run(checked, Surroundings { console, interrupt: &self.interrupt, seed: fastrand::u64(..) });
        reply.lines.iter().try_for_each(|line| say(line))?;
        match reply.unfinished {
            None => {}
            Some(Unfinished::Stopped(Stop::Output(cause))) => {
                return Err(Setback::Fatal(Error::output(cause)));
            }
            Some(Unfinished::Stopped(Stop::Failed(failure))) if !self.interrupt.load(Ordering::Relaxed) => {
                terminal::note(self.repl.inputs.render(&failure));
            }
            Some(_) => terminal::note("interrupted"),
        }
        Ok(())
    }
}

fn read(path: &Path) -> Outcome<Source> {
    if files::is_standard_stream(path) {
        return Err(Error::usage("`:load` needs a file, since standard input is the prompt's"));
    }
    program::decode(&files::name(path), &files::read(path)?)
}

fn say(text: &str) -> Result<(), Setback> {
    terminal::print(format_args!("{}\n", text.trim_end())).map_err(Setback::Fatal)
}

/// Says it in one piece, so that the prompt of a `read` does not land in the middle.
fn say_all(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<(), Setback> {
    let mut text = Vec::new();
    write(&mut text).expect("memory takes any write");
    say(&String::from_utf8_lossy(&text))
}
