//! Temporary folders that are removed even when a signal ends `l3`.

use std::fs::{self, DirBuilder};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};

use crate::runtime::allocator;

/// The folders that exist now.
static FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The signal that has arrived, or 0. The watch starts with the first folder.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let caught = Arc::default();
    // Without the watch, only the tidying after a signal is lost.
    if watch_signals(&caught).is_err() {
        allocator::end_if_exhausted();
    }
    caught
});

pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new_in(parent: &Path) -> io::Result<Self> {
        LazyLock::force(&CAUGHT);
        let mut folders = folders();
        let create = |path: &Path| DirBuilder::new().mode(0o700).create(path);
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

/// Makes a write past `ulimit -f` fail like a write to a full disk, where it would end the process.
pub fn survive_file_size_limit() {
    let _ = flag::register(SIGXFSZ, Arc::default());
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

fn watch_signals(caught: &Arc<AtomicUsize>) -> io::Result<()> {
    let fatal: Vec<_> =
        [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)).collect();
    let mut signals = Signals::new(&fatal)?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(tidy_and_end))?;
    fatal
        .iter()
        .try_for_each(|&signal| flag::register_usize(signal, caught.clone(), signal as usize).map(drop))
}

/// Whether `l3` was started with this signal turned off, as `nohup` does.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

fn tidy_and_end(signal: i32) {
    // The lock is held to the end, so that no new folder appears.
    let folders = folders();
    folders.iter().for_each(|folder| remove(folder));
    let _ = low_level::emulate_default_handler(signal);
}

/// A linker that is still running can add a file while the folder is being emptied, so this tries again.
fn remove(folder: &Path) {
    for _ in 0..3 {
        if fs::remove_dir_all(folder).is_ok() {
            return;
        }
    }
}
