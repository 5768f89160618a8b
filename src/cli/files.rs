//! Reading a source, and writing a file so that it is either whole or as it was.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::scratch::Scratch;
use super::{Error, Outcome, terminal};
use crate::source::limits;
use crate::system::{self, permissions};

/// Enough to see that a file is too large, even one that never ends.
const READ_LIMIT: u64 = limits::FILE_SIZE as u64 + 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Keeps the permissions of the file that it replaces.
    Data,
    Executable,
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the source at `path`.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Reads a source file, or standard input for `-`.
pub fn read(path: &Path) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut read_from = |input: &mut dyn Read| input.take(READ_LIMIT).read_to_end(&mut bytes);
    let result = if is_standard_stream(path) {
        read_from(&mut terminal::stdin())
    } else {
        system::open(path).and_then(|mut file| read_from(&mut file))
    };
    result.map_err(|cause| unreadable(path, &cause))?;
    Ok(bytes)
}

/// What FILE or `-e TEXT` gives: its name in messages, and its bytes.
pub fn read_file_or_text(file: Option<&Path>, text: Option<&str>) -> Outcome<(String, Vec<u8>)> {
    match (file, text) {
        (Some(path), None) => Ok((name(path), read(path)?)),
        (None, Some(text)) => Ok(("<text>".to_owned(), text.into())),
        _ => Err(Error::usage("give either FILE or `-e TEXT`, not both")),
    }
}

fn unreadable(path: &Path, cause: &io::Error) -> Error {
    if path.is_dir() {
        return Error::usage(format!("`{}` is a folder (a directory), not a source file", path.display()));
    }
    let error = Error::file("read", Path::new(&name(path)), cause);
    match path.with_extension("l3") {
        meant if meant != path && meant.is_file() => {
            error.help(format!("did you mean `{}`?", meant.display()))
        }
        _ => error,
    }
}

/// Refuses an `output` that is the file `source` (`-` for standard input) under any name, or another program.
pub fn protect_source(source: Option<&Path>, output: &Path) -> Outcome {
    // Opening anything else, such as a named pipe, could block.
    if !output.is_file() {
        return Ok(());
    }
    let source = source.and_then(|path| match path {
        _ if is_standard_stream(path) => Handle::stdin().ok(),
        _ if path.is_file() => Handle::from_path(path).ok(),
        _ => None,
    });
    let is_source = source.is_some() && source == Handle::from_path(output).ok();
    if is_source || output.extension().is_some_and(|extension| extension == "l3") {
        let message = format!("the output would replace the source file `{}`", output.display());
        return Err(Error::usage(message).help("name another output with `-o`"));
    }
    Ok(())
}

/// Writes `bytes` to `path`, or to standard output for `-`. A file is replaced in one step, or not at all.
pub fn write(path: &Path, bytes: &[u8], mode: Mode) -> Outcome {
    // `/dev/stdout` is a link, and the file behind it may be one that the shell is appending to.
    if is_standard_stream(path) || path == Path::new("/dev/stdout") {
        return terminal::stream(|output| output.write_all(bytes));
    }
    let written = match fs::metadata(path) {
        // A device or a pipe, such as `/dev/null`, must stay what it is.
        Ok(existing) if !existing.is_file() => fs::write(path, bytes),
        Ok(existing) if mode == Mode::Data && existing.permissions().readonly() => {
            Err(io::Error::other("the file is read-only"))
        }
        existing => {
            let kept = existing.ok().filter(|_| mode == Mode::Data).map(|existing| existing.permissions());
            replace(&behind_links(path), bytes, mode, kept)
        }
    };
    written.map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Error::output(cause),
        _ => Error::file("write", path, &cause),
    })
}

fn behind_links(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn replace(path: &Path, bytes: &[u8], mode: Mode, kept: Option<Permissions>) -> io::Result<()> {
    // A rename is atomic only within one file system, so the draft is written beside its destination.
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let scratch = Scratch::new_in(folder)?;
    let draft = scratch.path().join("draft");
    let mut file = File::create(&draft)?;
    file.write_all(bytes)?;
    if let Some(permissions) = kept {
        file.set_permissions(permissions)?;
    } else if mode == Mode::Executable {
        permissions::make_executable(&file)?;
    }
    drop(file);
    fs::rename(&draft, path)
}
