//! Holding a running command at a chosen moment, with no guessing at how long it takes to get there.

use std::fs;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Child;
use std::time::Duration;

/// The reading end of a non-blocking stream that is too full to take anything more.
pub struct FullStream {
    reader: UnixStream,
    filler: usize,
}

impl FullStream {
    /// Also gives the end for the command.
    pub fn new() -> (Self, OwnedFd) {
        let (reader, mut writer) = UnixStream::pair().unwrap();
        writer.set_nonblocking(true).unwrap();
        let filler = std::iter::from_fn(|| writer.write(&[b' '; 4096]).ok()).sum();
        (Self { reader, filler }, writer.into())
    }

    /// All that the command writes.
    pub fn drain(mut self) -> String {
        let mut text = String::new();
        self.reader.read_to_string(&mut text).unwrap();
        text.split_off(self.filler)
    }
}

/// Returns when every thread of the child is waiting for something, or has ended.
pub fn wait_until_idle(child: &Child) {
    let is_busy = |thread: fs::DirEntry| {
        let stat = fs::read_to_string(thread.path().join("stat")).unwrap_or_default();
        stat.rsplit_once(") ").is_some_and(|(_, state)| !state.starts_with(['S', 'Z']))
    };
    while fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().flatten().any(is_busy) {
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// The most memory that a child has had resident. It must not have ended.
pub fn peak_megabytes(child: &Child) -> usize {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).expect("the child is alive");
    line.trim_end_matches("kB").trim().parse::<usize>().unwrap() / 1024
}
