//! Outputs, paths and tools that are not as they should be: nothing is lost, and the cause is named.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};

use crate::support::{Folder, Ran};

const PROGRAM: &str = "6 * 7\n";

/// A folder with `prog.l3`, an earlier `prog`, and an empty `tmp` for `l3`'s temporary files.
struct Project(Folder);

impl Project {
    fn new() -> Self {
        let folder = Folder::with("prog.l3", PROGRAM);
        folder.write("prog", "old");
        fs::create_dir(folder.path("tmp")).unwrap();
        Self(folder)
    }

    /// Runs a script, and checks that it left no temporary files.
    fn shell(&self, script: &str) -> Ran {
        let ran = self.0.shell(&format!("export TMPDIR=$PWD/tmp; {script}"));
        self.0.shell("find . -name '.l3-*' -o -path './tmp/*'").prints("");
        ran
    }

    /// Runs a script that must also leave the source and the earlier executable as they were.
    fn harmless(&self, script: &str) -> Ran {
        let ran = self.shell(script);
        assert_eq!([self.0.read("prog.l3"), self.0.read("prog")], [PROGRAM, "old"], "{script}");
        ran
    }

    fn script(&self, name: &str, text: &str) -> &Self {
        self.0.write(name, format!("#!/bin/sh\n{text}\n"));
        fs::set_permissions(self.0.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        self
    }
}

#[test]
fn the_default_output_is_the_stem_in_the_current_folder() {
    let folder = Folder::with("deep/v1.2.l3", PROGRAM);
    folder
        .shell("$L3 build deep/v1.2.l3 && $L3 build deep/v1.2.l3 --emit obj && ./v1.2 && ls")
        .prints("42\ndeep\nv1.2\nv1.2.o\n");
    folder.shell("$L3 build -e 1 && ./a.out && echo 2 | $L3 build - && ./a.out").prints("1\n2\n");
}

#[test]
fn no_output_replaces_the_source() {
    let project = Project::new();
    project.shell("ln -s prog.l3 soft; ln prog.l3 hard; ln -s . here").exits(0);
    for output in ["prog.l3", "./prog.l3", "tmp/../prog.l3", "$PWD/prog.l3", "here/prog.l3", "soft", "hard"] {
        for kind in ["exe", "obj", "asm", "llvm", "core", "flat", "bytecode"] {
            project
                .harmless(&format!("$L3 build prog.l3 --emit {kind} -o {output}"))
                .exits(2)
                .says("replace the source");
        }
    }
    project.harmless("$L3 build soft -o hard").exits(2).says("replace the source");
    project.harmless("$L3 build - -o hard < prog.l3").exits(2).says("replace the source");
    project.harmless("$L3 build -e 1 -o prog.l3").exits(2).says("replace the source");
}

#[test]
fn a_source_with_no_extension_is_not_replaced() {
    let folder = Folder::with("prog", PROGRAM);
    folder.l3(&["build", "prog"]).exits(2).says("`-o`");
    assert_eq!(folder.read("prog"), PROGRAM);
    folder.shell("$L3 build prog -o out && ./out").prints("42\n");
}

#[test]
fn a_failed_build_leaves_the_old_executable() {
    let project = Project::new();
    project.harmless("$L3 build -e '1 + true' -o prog").exits(1);
    project.script(
        "broken",
        r#"while [ "$1" != -o ]; do shift; done; echo half > "$2"; echo sorry >&2; exit 1"#,
    );
    project.harmless("CC=./broken $L3 build prog.l3").exits(2).says("could not link").says("sorry");
    project.harmless("CC=true $L3 build prog.l3").exits(2).says("could not link");
}

#[test]
fn an_interrupted_build_leaves_the_old_executable() {
    for (signal, status) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        let project = Project::new();
        project.script("slow", &format!("touch \"$TMPDIR/cc1.s\"; kill -{signal} $PPID; sleep 1"));
        for command in ["build", "run"] {
            let script = format!("CC=./slow env --default-signal $L3 {command} prog.l3 & wait $!");
            project.harmless(&script).exits(status);
        }
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    Project::new()
        .script("hangup", "kill -HUP $PPID; exec cc \"$@\"")
        .shell("CC=./hangup nohup $L3 run prog.l3")
        .prints("42\n");
}

#[test]
fn run_leaves_no_files() {
    Project::new().harmless("$L3 run prog.l3 && ls").prints("42\nprog\nprog.l3\ntmp\n");
}

#[test]
fn a_device_or_a_pipe_is_written_and_not_replaced() {
    let project = Project::new();
    project
        .harmless("mkfifo pipe; timeout 60 cat pipe > copy & $L3 build prog.l3 -o pipe; wait; chmod +x copy; ./copy")
        .prints("42\n");
    assert!(fs::metadata(project.0.path("pipe")).unwrap().file_type().is_fifo());
    // The system's own devices are tried only now that a pipe has come through unharmed.
    project.harmless("$L3 build prog.l3 -o /dev/null && test -c /dev/null").exits(0);
    project.harmless("$L3 build prog.l3 -o /dev/full").exits(2).says("No space left");
}

#[test]
fn output_to_dev_stdout_can_be_appended() {
    let script =
        "echo kept > log; $L3 build prog.l3 --emit core -o /dev/stdout >> log; head -1 log; grep -c 42 log";
    Project::new().harmless(script).prints("kept\n1\n");
}

#[test]
fn a_link_to_the_output_is_followed() {
    Project::new()
        .shell("ln -s prog link; $L3 build prog.l3 -o link && test -L link && ./prog")
        .prints("42\n");
}

#[test]
fn a_running_executable_can_be_rebuilt() {
    let script = "$L3 build -e 'print 0; read ()' -o prog
        coproc ./prog; read -r started <&${COPROC[0]}
        $L3 build prog.l3 && ./prog";
    Project::new().shell(script).prints("42\n");
}

#[test]
fn odd_paths_work() {
    for stem in ["with space", "aula-ação", "-dash", "-", "@at", "it's $HOME"] {
        let folder = Folder::with(&format!("{stem}.l3"), PROGRAM);
        folder.l3(&["build", "--", &format!("{stem}.l3")]).exits(0);
        Ran::of(&mut folder.command(folder.path(stem))).prints("42\n");
    }
    let project = Project::new();
    project.shell("$L3 build prog.l3 -o -out && ./-out").prints("42\n");
    project.shell("cp prog.l3 $'\\xe9.l3'; $L3 build -g $'\\xe9.l3' && ./$'\\xe9'").prints("42\n");
    project
        .shell("mkdir -- '-t p' @t; TMPDIR='-t p' $L3 run prog.l3 && TMPDIR=@t $L3 run prog.l3")
        .prints("42\n42\n");
}

#[test]
fn a_missing_source_or_a_folder_is_named() {
    let project = Project::new();
    project.harmless("$L3 check nowhere.l3").exits(2).says("`nowhere.l3`").says("No such file");
    project.harmless("$L3 check tmp").exits(2).says("is a folder");
    project.shell("rm prog; $L3 check prog").exits(2).says("did you mean `prog.l3`?");
}

#[test]
fn an_output_that_cannot_be_made_is_named() {
    let project = Project::new();
    project.harmless("$L3 build prog.l3 -o nowhere/prog").exits(2).says("cannot write `nowhere/prog`");
    project.harmless("$L3 build prog.l3 -o tmp").exits(2).says("cannot write `tmp`").says("directory");
    project.harmless("TMPDIR=nowhere $L3 build prog.l3").exits(2).says("nowhere").says("TMPDIR");
}

#[test]
fn a_read_only_folder_can_be_run_from_but_not_built_in() {
    let project = Project::new();
    // Root may write anywhere, until it gives up that right.
    let is_root = fs::metadata(project.0.path("tmp")).unwrap().uid() == 0;
    let user = if is_root { "setpriv --bounding-set=-dac_override --inh-caps=-dac_override" } else { "" };
    let in_read_only =
        |command| format!("chmod a-w .; {user} $L3 {command}; status=$?; chmod u+w .; exit $status");
    project.harmless(&in_read_only("run prog.l3")).prints("42\n");
    project.harmless(&in_read_only("build prog.l3")).exits(2).says("cannot write").says("Permission denied");
}

#[test]
fn a_full_disk_is_named() {
    let project = Project::new();
    project.harmless("ulimit -f 1; $L3 build prog.l3").exits(2).says("File too large");
    project.harmless("ulimit -f 0; $L3 build prog.l3 --emit llvm -o prog").exits(2).says("File too large");
}

#[test]
fn cc_is_honoured_with_its_arguments() {
    let project = Project::new();
    project.script("my cc", r#"echo "$1" >> log; exec cc "$@""#);
    project.shell(r#"CC="'./my cc' -O1" $L3 run prog.l3 && cat log"#).prints("42\n-O1\n");
    project.shell("CC='./my cc' $L3 run prog.l3 && wc -l < log").prints("42\n2\n");
    project.shell("CC= $L3 run prog.l3").prints("42\n");
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let project = Project::new();
    project.harmless("CC=no-such-cc $L3 build prog.l3").exits(2).says("`no-such-cc`").says("`gcc`");
    project.harmless("env -u CC PATH=/nowhere $L3 run prog.l3").exits(2).says("`cc`").says("--engine vm");
    project.harmless("env -u CC PATH=/nowhere $L3 run prog.l3 --engine vm").prints("42\n");
    project.script(
        "no-gmp",
        r#"case "$*" in *-lgmp*) echo 'ld: cannot find -lgmp' >&2; exit 1;; esac; exec cc "$@""#,
    );
    project.harmless("CC=./no-gmp $L3 build prog.l3 --int big").exits(2).says("libgmp-dev");
    project.harmless("CC=./no-gmp $L3 run prog.l3").prints("42\n");
}

#[test]
fn builds_at_the_same_time_do_not_mix() {
    let script = "for n in 1 2 3; do $L3 build -e $n -o own$n & $L3 build -e $n -o prog & done; wait
        ./own1; ./own2; ./own3; ./prog | grep -c '^[123]$'";
    assert_eq!(Project::new().shell(script).prints("1\n2\n3\n1\n").stderr, "");
}
