//! What the end-to-end tests share: a folder to work in, and a record of how a command ended.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Output;
use std::time::Duration;

use assert_cmd::Command;
use tempfile::TempDir;

pub const L3: &str = env!("CARGO_BIN_EXE_l3");
pub const ENGINES: [&str; 4] = ["native", "vm", "big", "small"];

/// What the cases run: `L3_UNDER_TEST` if that is set, such as a script that starts an `l3` for another system.
pub fn under_test() -> PathBuf {
    std::env::var_os("L3_UNDER_TEST").map_or(L3.into(), PathBuf::from)
}

/// Only there to turn a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(240);

/// A path in this repository.
pub fn repository(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files with this extension in a folder of this repository and below it, in order.
pub fn files_in(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.flat_map(|path| if path.is_dir() { files_in(path, extension) } else { vec![path] }).collect();
    files.retain(|path| path.extension().is_some_and(|own| own == extension));
    files.sort();
    files
}

/// Runs `l3` in an empty folder.
pub fn l3(arguments: &[&str]) -> Ran {
    Folder::new().l3(arguments)
}

/// A temporary folder in which commands run.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder that holds one file.
    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A command that will run in this folder. Finish it with [`Ran::of`].
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).timeout(PATIENCE);
        command
    }

    pub fn l3(&self, arguments: &[&str]) -> Ran {
        self.l3_with_input(arguments, "")
    }

    pub fn l3_with_input(&self, arguments: &[&str], input: impl Into<Vec<u8>>) -> Ran {
        Ran::of(self.command(L3).args(arguments).write_stdin(input))
    }

    /// Runs a shell script, in which `$L3` is the executable under test.
    pub fn shell(&self, script: &str) -> Ran {
        Ran::of(self.command("bash").args(["-c", script]).env("L3", L3))
    }
}

/// How a command ended.
#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let Output { status, stdout, stderr } = command.output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { status: status.code(), stdout: text(&stdout), stderr: text(&stderr) }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Asserts success, and all of standard output.
    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        assert_eq!((self.status, self.stdout.as_str()), (Some(0), expected), "{self:#?}");
        self
    }

    /// Asserts that standard error contains `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "standard error lacks {text:?}: {self:#?}");
        self
    }
}
