//! Standard streams that are non-blocking, and not ready when they are first used.

use std::io::Write;
use std::os::unix::net::UnixStream;
use std::path::Path;

use crate::runtime::built;
use crate::support::{Folder, L3, Ran};
use crate::watched::{FullStream, wait_until_idle};

/// Checks that a command ends as it does on ordinary streams, and gives how that is.
fn waits(folder: &Folder, program: impl AsRef<Path>, arguments: &[&str], input: &str) -> Ran {
    let (mut feed, stdin) = UnixStream::pair().unwrap();
    stdin.set_nonblocking(true).unwrap();
    let [(stdout, their_stdout), (stderr, their_stderr)] = [FullStream::new(), FullStream::new()];
    let mut child = std::process::Command::new(program.as_ref())
        .args(arguments)
        .current_dir(folder.path(""))
        .stdin(std::os::fd::OwnedFd::from(stdin))
        .stdout(their_stdout)
        .stderr(their_stderr)
        .spawn()
        .unwrap();
    // The pause in the middle falls inside a word or a message.
    for half in <[&str; 2]>::from(input.split_at(input.len() / 2)) {
        wait_until_idle(&child);
        // `l3` handles this signal and goes on, so all that it does is interrupt the wait.
        folder.shell(&format!("kill -XFSZ {}", child.id())).exits(0);
        wait_until_idle(&child);
        // A command that has ended too early refuses this, and fails the comparison below.
        let _ = feed.write_all(half.as_bytes());
    }
    drop(feed);
    wait_until_idle(&child);
    let stderr = std::thread::spawn(|| stderr.drain());
    let (stdout, stderr) = (stdout.drain(), stderr.join().unwrap());
    let ran = Ran { status: child.wait().unwrap().code(), stdout, stderr };
    let usual = Ran::of(folder.command(program.as_ref()).args(arguments).write_stdin(input));
    assert_eq!(ran, usual, "{arguments:?}");
    ran
}

#[test]
fn every_engine_waits_for_input_and_loses_no_output() {
    let line = "x".repeat(999);
    let program = format!("let n = try read () with 0 in for i = 1 to n do print \"{line}\"; raise");
    let folder = built(&program, &[]);
    let engines =
        ["vm", "big", "small"].map(|name| waits(&folder, L3, &["run", "p.l3", "--engine", name], "1000"));
    for ran in engines.into_iter().chain([waits(&folder, folder.path("p"), &[], "1000")]) {
        assert_eq!(ran.exits(3).says("uncaught raise").stdout.len(), 1_000_000);
    }
}

#[test]
fn every_command_waits() {
    let shutdown = r#"{"jsonrpc":"2.0","id":1,"method":"shutdown"}"#;
    let message = format!("Content-Length: {}\r\n\r\n{shutdown}", shutdown.len());
    for (arguments, input, expected) in [
        ("check -", "1 < 23", "bool"),
        ("check -", "1 + true", "error"),
        ("fmt -", "1+23", "1 + 23"),
        ("step -e read()", "1234", "1234"),
        ("derive --eval -e read()", "1234", "1234"),
        ("explore -e read()", "1234", "1234"),
        ("build - --emit bytecode -o -", "1234", "1234"),
        ("repl", "print 1234\n", "1234"),
        ("lsp", &message, "\"id\":1"),
        ("--help", "", "Usage"),
        ("check --wrong", "", "unexpected argument"),
    ] {
        let ran = waits(&Folder::new(), L3, &arguments.split(' ').collect::<Vec<_>>(), input);
        assert!(ran.stdout.contains(expected) || ran.stderr.contains(expected), "{arguments}: {ran:?}");
    }
}
