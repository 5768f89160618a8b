//! What is typed at the prompt: where one input ends, and what it asks for.

use crate::source::Source;
use crate::syntax::{self, Mode, Verdict};

pub const HELP: &str = "\
Type an expression to see its value and type, or a declaration to keep it:
  let x = 1     let rec f n = …     func f(n) = …     datatype t = A | B     store {l = 0}
An unfinished input goes on over more lines. An empty line ends it.

  :type EXPR     its type, without running it
  :step EXPR     its small-step trace, on a copy of the store
  :derive EXPR   its typing derivation
  :load FILE     run a file, and keep its declarations
  :help          this text
  :quit          leave (or Ctrl-D)

Ctrl-C stops a running program and keeps the session. Tab completes a name.";

pub const COMMANDS: [&str; 6] = ["type", "step", "derive", "load", "help", "quit"];

#[derive(Debug, PartialEq, Eq)]
pub enum Request<'a> {
    Evaluate(&'a str),
    Type(&'a str),
    Step(&'a str),
    Derive(&'a str),
    Load(&'a str),
    Help,
    Quit,
}

impl<'a> Request<'a> {
    /// Any start of a command's name will do. The error says what is wrong with the command.
    pub fn parse(text: &'a str) -> Result<Self, String> {
        let Some(command) = command_in(text) else { return Ok(Self::Evaluate(text)) };
        let (word, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        match (COMMANDS.into_iter().find(|name| name.starts_with(word)), argument.trim()) {
            (None, _) => Err(format!("there is no command `:{word}`")),
            (Some("help"), _) => Ok(Self::Help),
            (Some("quit"), _) => Ok(Self::Quit),
            (Some("load"), "") => Err("`:load` needs a file".into()),
            (Some("load"), path) => Ok(Self::Load(path.trim_matches(['"', '\'']))),
            (Some(name), "") => Err(format!("`:{name}` needs an expression")),
            (Some("type"), text) => Ok(Self::Type(text)),
            (Some("step"), text) => Ok(Self::Step(text)),
            (Some(_), text) => Ok(Self::Derive(text)),
        }
    }
}

/// What follows the colon, if this is a command and not the `::` or `: type` of an expression.
pub fn command_in(text: &str) -> Option<&str> {
    text.trim_start().strip_prefix(':').filter(|rest| rest.starts_with(char::is_alphabetic))
}

/// Whether the input stops in the middle of something.
pub fn is_unfinished(text: &str) -> bool {
    match Request::parse(text) {
        Ok(Request::Evaluate(code) | Request::Type(code) | Request::Step(code) | Request::Derive(code)) => {
            syntax::parse(&Source::new("", code), Mode::Interactive).verdict == Verdict::Unfinished
        }
        _ => false,
    }
}

/// Whether a finished input has its arms or constructors on lines of their own, so that more may follow.
pub fn invites_more(text: &str) -> bool {
    let mut lines = text.lines().rev();
    let (last, before) = (lines.next().unwrap_or_default(), lines.next());
    before.is_some_and(|before| {
        last.trim_start().starts_with('|') || matches!(before.split_whitespace().last(), Some("of" | "with"))
    })
}

/// Whether `line` belongs to the finished input `text`: it is indented further, could start no input,
/// or is needed there.
pub fn continues(text: &str, line: &str) -> bool {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let start = line.trim_start();
    let first_word = start.split(separates_words).next();
    let is_infix = matches!(first_word, Some("in" | "else" | "end" | "and" | "or"))
        || ["|", "+", "*", "^", "::", "(+)", "∥", "⊕"].iter().any(|operator| start.starts_with(operator));
    command_in(line).is_none()
        && !start.is_empty()
        && (is_infix
            || indent(line) > indent(text)
            || is_inside_let(text)
            || declares_what_is_used(text, line))
}

/// Whether the text stops at a `;` in the body of a `let … in` that has a line to itself.
fn is_inside_let(text: &str) -> bool {
    let opens_body = |line: &str| !line.starts_with(char::is_whitespace) && words(line).last() == Some("in");
    text.trim_end().ends_with(';') && text.lines().any(opens_body)
}

/// Adjacent functions are mutually recursive, and so are adjacent datatypes.
fn declares_what_is_used(text: &str, line: &str) -> bool {
    let mut declaration = words(line);
    let (Some(keyword @ ("func" | "datatype")), Some(name)) = (declaration.next(), declaration.next()) else {
        return false;
    };
    let is_declared = words(text).zip(words(text).skip(1)).any(|pair| pair == (keyword, name));
    words(text).next() == Some(keyword) && !is_declared && words(text).any(|word| word == name)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(separates_words).filter(|word| !word.is_empty())
}

fn separates_words(letter: char) -> bool {
    !letter.is_alphanumeric() && !"_'".contains(letter)
}
