//! Where the prompt's lines come from: a line editor on a terminal, or else plain standard input.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, IsTerminal};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Names;
use crate::cli::terminal;
use crate::repl::input::continuation::Draft;
use crate::repl::input::{code_in, command_in};

/// How long a pipe gets to show that a finished input has another line after all.
const MOMENT: Duration = Duration::from_millis(50);

pub struct Lines {
    origin: Origin,
    /// Lines that have arrived, as pasted ones do all at once, and not been used.
    waiting: VecDeque<String>,
    /// The last input, which the next line may turn out to go on with.
    previous: Option<Draft>,
}

enum Origin {
    Terminal(Box<Editor<Names, FileHistory>>),
    Pipe(Receiver<String>),
}

/// Why there is no line.
#[derive(PartialEq, Eq)]
pub enum Gap {
    /// Ctrl-C.
    Cancelled,
    End,
}

impl Lines {
    pub fn open() -> Self {
        let editor = io::stdin().is_terminal().then(editor).flatten();
        let origin =
            editor.map_or_else(|| Origin::Pipe(read_ahead()), |editor| Origin::Terminal(Box::new(editor)));
        Self { origin, waiting: VecDeque::new(), previous: None }
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.origin, Origin::Terminal(_))
    }

    pub fn offer_names(&mut self, names: impl FnOnce() -> Vec<String>) {
        if let Origin::Terminal(editor) = &mut self.origin {
            editor.set_helper(Some(Names(names())));
        }
    }

    pub fn line(&mut self, prompt: &str) -> Result<String, Gap> {
        if self.waiting.is_empty() {
            let text = match &mut self.origin {
                Origin::Pipe(lines) => lines.recv().map_err(|_| Gap::End)?,
                Origin::Terminal(editor) => editor.readline(prompt).map_err(|error| match error {
                    ReadlineError::Interrupted => Gap::Cancelled,
                    _ => Gap::End,
                })?,
            };
            self.waiting.extend(text.split('\n').map(str::to_owned));
        }
        self.waiting.pop_front().ok_or(Gap::End)
    }

    /// One whole input, of as many lines as it needs.
    pub fn input(&mut self) -> Result<String, Gap> {
        let line = self.line("l3> ")?;
        let mut text = self.resume(line);
        if text.trim().is_empty() {
            return Ok(text);
        }
        self.previous = None;
        let mut draft = Draft::new(code_in(&text));
        while let Some(line) = self.continuation(&draft)? {
            text = format!("{text}\n{line}");
            draft = Draft::new(code_in(&text));
        }
        self.remember(&text);
        self.previous = command_in(&text).is_none().then_some(draft);
        Ok(text)
    }

    /// The start of the input that has `line` in it. A person cannot be asked whether each line is the
    /// last, so one that goes on with the input before takes that up again.
    fn resume(&self, line: String) -> String {
        let (Origin::Terminal(editor), Some(previous), None) =
            (&self.origin, &self.previous, command_in(&line))
        else {
            return line;
        };
        let draft = Draft::new(&line);
        let is_declared =
            |name: &str| editor.helper().is_some_and(|names| names.0.iter().any(|it| it == name));
        match previous.resumption(&draft, is_declared) {
            Some(start) => format!("{start}\n{line}"),
            None if previous.is_closed_by(&draft) => String::new(),
            None => line,
        }
    }

    /// The next line, if it is part of the same input.
    fn continuation(&mut self, draft: &Draft) -> Result<Option<String>, Gap> {
        let is_awaited = draft.is_unfinished() || (self.is_terminal() && draft.invites_more());
        if !is_awaited && !self.has_line() {
            return Ok(None);
        }
        let is_typed = self.is_terminal() && self.waiting.is_empty();
        let line = match self.line("... ") {
            Ok(line) if is_typed && line.trim().is_empty() => return Ok(None),
            Ok(line) => line,
            Err(Gap::End) => return Ok(None),
            Err(Gap::Cancelled) => return Err(Gap::Cancelled),
        };
        let takes_any_line = draft.is_unfinished() || (is_typed && draft.invites_statement());
        if command_in(&line).is_none() && (takes_any_line || draft.is_continued_by(&Draft::new(&line))) {
            return Ok(Some(line));
        }
        self.waiting.push_front(line);
        Ok(None)
    }

    fn has_line(&mut self) -> bool {
        if let (Origin::Pipe(lines), true) = (&self.origin, self.waiting.is_empty()) {
            self.waiting.extend(lines.recv_timeout(MOMENT));
        }
        !self.waiting.is_empty()
    }

    /// The history is a convenience: a session goes on without it.
    fn remember(&mut self, text: &str) {
        if let Origin::Terminal(editor) = &mut self.origin {
            let _ = editor.add_history_entry(text);
            let _ = history_file().map(|path| editor.append_history(&path));
        }
    }
}

fn editor() -> Option<Editor<Names, FileHistory>> {
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(1000).ok()?.build();
    let mut editor = Editor::with_config(config).ok()?;
    let _ = history_file().map(|path| editor.load_history(&path));
    Some(editor)
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("l3");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

/// Reads on another thread, so that the prompt can ask whether a line is ready without waiting for one.
fn read_ahead() -> Receiver<String> {
    let (sender, receiver) = mpsc::sync_channel(1);
    std::thread::spawn(move || {
        BufReader::new(terminal::stdin()).split(b'\n').map_while(Result::ok).try_for_each(|bytes| {
            let line = String::from_utf8_lossy(&bytes);
            sender.send(line.trim_start_matches('\u{feff}').trim_end_matches('\r').to_owned())
        })
    });
    receiver
}
