//! Standard input and output: closed pipes, failed writes, prompts and colour.

use crate::support::{ENGINES, Folder, l3};

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    for engine in ENGINES {
        let script =
            format!("set -o pipefail; $L3 run --engine {engine} -e 'while true do print 1' | head -1");
        assert_eq!(Folder::new().shell(&script).prints("1\n").stderr, "", "{engine}");
    }
}

/// Commands that print, each on the file `p.l3`.
const PRINTERS: [&str; 9] = [
    "check p.l3",
    "check p.l3 --format json",
    "build p.l3 --emit llvm",
    "step p.l3",
    "derive p.l3",
    "fmt - < p.l3",
    "repl < p.l3",
    "completions bash",
    "--help",
];

#[test]
fn a_closed_pipe_ends_any_command_quietly() {
    for command in PRINTERS {
        // Descriptor 3 is a pipe whose reader has already gone.
        let script = format!("exec 3> >(true); wait $!; $L3 {command} >&3");
        assert_eq!(Folder::with("p.l3", "1 + 2").shell(&script).exits(0).stderr, "", "{command}");
    }
}

#[test]
fn a_failed_write_is_an_error() {
    let folder = Folder::with("p.l3", "1 + 2");
    for command in PRINTERS {
        folder.shell(&format!("$L3 {command} > /dev/full")).exits(2).says("cannot write");
    }
    for engine in ENGINES {
        folder.shell(&format!("$L3 run p.l3 --engine {engine} > /dev/full")).exits(3).says("cannot write");
    }
}

#[test]
fn a_full_standard_error_does_not_change_the_status() {
    Folder::new().shell("$L3 check -e '1 + true' 2> /dev/full").exits(1);
}

#[test]
fn input_may_have_a_bom_and_crlf() {
    for engine in ENGINES {
        let arguments = ["run", "--engine", engine, "-e", "[read (), read (), try read () with 0, read ()]"];
        Folder::new().l3_with_input(&arguments, "\u{feff}1\r\n-2\r\nx\r\n+4").prints("[1, -2, 0, 4]\n");
    }
}

#[test]
fn every_engine_divides_and_repairs_lines_alike() {
    let program = "func all() = (case readline () of just line => line :: all() | nothing => []); all()";
    let inputs: [(&[u8], &str); 4] = [
        (b"\xef\xbb\xbfa\r\nb\rc\n\r\r\n\nd", r#"["a", "b", "c", "", "", "", "d"]"#),
        (b"\xef\xbb\xbf", "[]"),
        (b"\xef\xbb\n\xed\xa0\x80a\xff\r", "[\"\u{fffd}\", \"\u{fffd}\u{fffd}\u{fffd}a\u{fffd}\"]"),
        (b"\n\xef\xbb\xbf\n", "[\"\", \"\u{feff}\"]"),
    ];
    for engine in ENGINES {
        for (input, lines) in inputs {
            let ran = Folder::new().l3_with_input(&["run", "--engine", engine, "-e", program], input);
            ran.prints(&format!("{lines}\n"));
        }
    }
}

#[test]
fn output_is_flushed_before_a_wait_for_input() {
    for engine in ENGINES {
        let script = format!(
            "mkfifo answers
             $L3 run --engine {engine} -e 'print 20; read () + 1' < answers |
                 {{ exec 3> answers; read -r question; echo $((question * 2)) >&3; cat; }}"
        );
        Folder::new().shell(&script).prints("41\n");
    }
}

#[test]
fn every_engine_reports_an_error_alike_and_after_the_output() {
    for engine in ENGINES {
        let folder = Folder::with("p.l3", "print 1;\n  print (9223372036854775807 + 1)");
        let ran = folder.shell(&format!("$L3 run p.l3 --engine {engine} 2>&1")).exits(3);
        let lines: Vec<_> = ran.stdout.lines().collect();
        assert_eq!(lines[..2], ["1", "p.l3:2:10: error: integer overflow"], "{engine}");
        assert!(lines[2].contains("--int big") && lines.len() == 3, "{ran:?}");
    }
}

#[test]
fn colour_is_only_for_a_terminal_that_wants_it() {
    let has_colour = |setting: &str, command: &str| {
        let script = format!("env -u NO_COLOR TERM=xterm {setting} script -qc \"$L3 {command}\" /dev/null");
        Folder::new().shell(&script).stdout.contains('\x1b')
    };
    for command in ["check -e 1+true", "check nowhere.l3", "--help"] {
        assert!(has_colour("", command), "{command}");
        assert!(!has_colour("NO_COLOR=1", command), "{command}");
    }
    assert!(!l3(&["check", "-e", "1+true"]).stderr.contains('\x1b'));
}

/// The linker of both builds waits until the later one has drawn its spinner.
#[test]
fn a_long_build_shows_a_spinner_only_on_a_terminal() {
    let wait = "for _ in $(seq 600); do grep -q compiling screen && break; sleep 0.05; done; exec cc \"$@\"";
    let folder = Folder::with("slow-cc", wait);
    let script = "export TERM=xterm CC='sh slow-cc'; : > screen
        $L3 build -e 1 -o quiet 2> errors &
        sleep 0.5; script -qefc \"$L3 build -e 2 -o loud\" /dev/null > screen; wait; ./quiet; ./loud";
    folder.shell(script).prints("1\n2\n");
    assert!(folder.read("screen").contains("compiling"));
    assert_eq!(folder.read("errors"), "");
}
