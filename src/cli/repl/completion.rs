//! What Tab offers at the prompt: commands, files after `:load`, and names in scope.

use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use crate::repl::input::{COMMANDS, Request};

pub struct Names(pub Vec<String>);

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        if let Ok(Request::Load(_)) = Request::parse(line) {
            let (start, files) = FilenameCompleter::new().complete_path(line, cursor)?;
            return Ok((start, files.into_iter().map(|file| file.replacement).collect()));
        }
        let before =
            line[..cursor].trim_end_matches(|letter: char| letter.is_alphanumeric() || "_'".contains(letter));
        let word = &line[before.len()..cursor];
        let mut names = if before == ":" { COMMANDS.map(String::from).into() } else { self.0.clone() };
        names.retain(|name| name.starts_with(word));
        names.sort();
        names.dedup();
        Ok((before.len(), names))
    }
}

impl Hinter for Names {
    type Hint = String;
}
impl Highlighter for Names {}
impl Validator for Names {}
impl Helper for Names {}
