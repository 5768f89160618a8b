//! Temporary folders that are removed even when a signal ends `l3`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use crate::runtime::allocator;
use crate::system::{permissions, signals};

/// The folders that exist now.
static FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The signal that has arrived, or 0. The watch starts with the first folder.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let caught = Arc::default();
    // Without the watch, only the tidying after a signal is lost.
    if signals::watch(&caught, tidy_and_end).is_err() {
        allocator::end_if_exhausted();
    }
    caught
});

pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new_in(parent: &Path) -> io::Result<Self> {
        LazyLock::force(&CAUGHT);
        let mut folders = folders();
        let create = permissions::create_private_folder;
        let made = tempfile::Builder::new().prefix(".l3-").disable_cleanup(true).make_in(parent, create)?;
        folders.push(made.path().to_owned());
        Ok(Self(made.path().to_owned()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // Ctrl-C ends the linker too, and that must not be reported as the linker's failure.
        match CAUGHT.load(Ordering::SeqCst) {
            0 => remove(&self.0),
            signal => tidy_and_end(signal as i32),
        }
        folders().retain(|folder| *folder != self.0);
    }
}

/// For when the process is about to end in the middle of something, perhaps of making a folder.
pub fn remove_all_before_exit() {
    if let Ok(folders) = FOLDERS.try_lock() {
        folders.iter().for_each(|folder| remove(folder));
    }
}

fn folders() -> MutexGuard<'static, Vec<PathBuf>> {
    FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn tidy_and_end(signal: i32) {
    // The lock is held to the end, so that no new folder appears.
    let folders = folders();
    folders.iter().for_each(|folder| remove(folder));
    signals::obey(signal);
}

/// A linker that is still running can add a file while the folder is being emptied, so this tries again.
fn remove(folder: &Path) {
    for _ in 0..3 {
        if fs::remove_dir_all(folder).is_ok() {
            return;
        }
    }
}
