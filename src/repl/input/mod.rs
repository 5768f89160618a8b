//! What is typed at the prompt, and what it asks for.

pub mod continuation;

pub const HELP: &str = "\
Type an expression to see its value and type, or a declaration to keep it:
  let x = 1     let rec f n = …     func f(n) = …     datatype t = A | B     store {l = 0}
  exception E of int
At the `...` prompt an input goes on, as it may with `else` or another arm. An empty line ends it.

  :type EXPR     its type, without running it
  :step EXPR     its small-step trace, on a copy of the store
  :derive EXPR   its typing derivation
  :eval EXPR     its big-step derivation, on a copy of the store
  :load FILE     run a file, and keep its declarations
  :help          this text
  :quit          leave (or Ctrl-D)

Ctrl-C stops a running program and keeps the session. Tab completes a name.";

pub const COMMANDS: [&str; 7] = ["type", "step", "derive", "eval", "load", "help", "quit"];

#[derive(Debug, PartialEq, Eq)]
pub enum Request<'a> {
    Evaluate(&'a str),
    Type(&'a str),
    Step(&'a str),
    Derive(&'a str),
    BigSteps(&'a str),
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
            (Some("eval"), text) => Ok(Self::BigSteps(text)),
            (Some(_), text) => Ok(Self::Derive(text)),
        }
    }
}

/// The program text in an input: all of it, or a command's expression.
pub fn code_in(text: &str) -> &str {
    match Request::parse(text) {
        Ok(
            Request::Evaluate(code)
            | Request::Type(code)
            | Request::Step(code)
            | Request::Derive(code)
            | Request::BigSteps(code),
        ) => code,
        _ => "",
    }
}

/// What follows the colon, if this is a command and not the `::` or `: type` of an expression.
pub fn command_in(text: &str) -> Option<&str> {
    text.trim_start().strip_prefix(':').filter(|rest| rest.starts_with(char::is_alphabetic))
}
