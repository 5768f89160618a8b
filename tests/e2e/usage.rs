//! The command line itself: help, completions and wrong usage.

use crate::support::{ENGINES, Folder, l3};

fn commands() -> Vec<String> {
    let help = l3(&["--help"]).exits(0).stdout;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect()
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let commands = commands();
    assert!(commands.iter().any(|command| command == "check"), "{commands:?}");
    for command in commands {
        let help = l3(&[&command, "--help"]).exits(0).stdout;
        let (_, examples) = help.split_once("Example").unwrap_or_else(|| panic!("no example in {help}"));
        assert!(examples.contains(&format!("l3 {command}")), "{help}");
    }
}

#[test]
fn the_version_names_llvm() {
    let version = l3(&["--version"]).exits(0).stdout;
    let llvm = version.strip_prefix(concat!("l3 ", env!("CARGO_PKG_VERSION"), " (LLVM ")).unwrap();
    assert!((18..=22).contains(&llvm[..2].parse().unwrap()), "{version}");
}

#[test]
fn bash_completes_commands_and_values() {
    let complete = |words: &str| {
        let call = "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _l3 l3 ${COMP_WORDS[-1]} ${COMP_WORDS[-2]}";
        Folder::new()
            .shell(&format!("source <($L3 completions bash); COMP_WORDS=({words}); {call}; echo $COMPREPLY"))
    };
    complete("l3 bui").prints("build\n");
    complete("l3 run --engine sm").prints("small\n");
}

#[test]
fn each_command_has_a_man_page() {
    let folder = Folder::new();
    folder.l3(&["manual", "."]).exits(0);
    for command in commands() {
        assert!(folder.read(&format!("l3-{command}.1")).contains(".SH SYNOPSIS"));
    }
}

#[test]
fn wrong_usage_exits_2() {
    l3(&[]).exits(2).says("Usage");
    l3(&["biuld"]).exits(2).says("build");
    l3(&["run"]).exits(2).says("FILE");
    l3(&["check", "p.l3", "-e", "1"]).exits(2).says("not both");
    l3(&["build", "-e", "1", "-O4"]).exits(2).says("0, 1, 2 and 3");
    l3(&["run", "-e", "1", "--variant", "call-by-nam"]).exits(2).says("call-by-name");
    l3(&["run", "-e", "1", "--store", "l"]).exits(2).says("NAME=VALUE");
    l3(&["run", "-e", "1", "--store", "l=one"]).exits(2).says("must be an integer");
    l3(&["run", "-e", "1", "--store", "1l=1"]).exits(2).says("name of a cell");
}

#[test]
fn an_engine_refuses_what_it_has_no_rules_for() {
    for engine in ["native", "vm", "big"] {
        l3(&["run", "-e", "1", "--variant", "any-order", "--engine", engine]).exits(2).says("--engine small");
    }
    l3(&["build", "-e", "1", "--variant", "any-order"]).exits(2).says("--engine small");
    l3(&["run", "-e", "skip || skip", "--engine", "big"]).exits(2).says("||");
}

#[test]
fn a_program_comes_from_a_file_standard_input_or_an_argument() {
    Folder::with("p.l3", "-1").l3(&["run", "p.l3"]).prints("-1\n");
    Folder::new().l3_with_input(&["run", "-"], "-2").prints("-2\n");
    l3(&["run", "-e", "-3"]).prints("-3\n");
    Folder::new().l3_with_input(&["check", "-"], "\n x").exits(1).says("<stdin>:2:2");
}

#[test]
fn run_can_be_left_out() {
    let folder = Folder::with("script", "#!/usr/bin/env l3\nstore {n = 1}\n!n * 2");
    folder.shell("chmod +x script; PATH=${L3%/*}:$PATH ./script n=21").prints("42\n{n = 21}\n");
    folder.l3(&["script", "--engine", "vm"]).prints("2\n{n = 1}\n");
    l3(&["-e", "!a + !b", "a=1", "b=-2"]).prints("-1\n{a = 1, b = -2}\n");
    l3(&["missing.l3"]).exits(2).says("cannot read `missing.l3`");
}

#[test]
fn a_printed_store_can_start_the_next_run() {
    for engine in ENGINES {
        let arguments = ["run", "-e", "n := !n + 1", "--store", "{n = -5, up = true}", "--engine", engine];
        l3(&arguments).prints("{n = -4, up = true}\n");
    }
}

#[test]
fn a_failed_concurrent_run_names_a_seed_that_replays_it() {
    let program = "(for i = 1 to 9 do print i || for i = 1 to 9 do print (-i)); raise";
    for engine in ["native", "vm", "small"] {
        let first = l3(&["run", "-e", program, "--engine", engine]).exits(3);
        let seed = first.stderr.split("--seed ").nth(1).unwrap().trim();
        assert_eq!(l3(&["run", "-e", program, "--engine", engine, "--seed", seed]), first);
    }
}

#[test]
fn each_stage_can_be_printed() {
    let program = ["build", "-e", "read () + 4242", "--emit"];
    for kind in ["core", "flat", "bytecode", "llvm", "asm"] {
        let folder = Folder::new();
        let printed = folder.l3(&[&program[..], &[kind]].concat()).exits(0).stdout;
        assert!(printed.contains("4242"), "{printed}");
        folder.l3(&[&program[..], &[kind, "-o", "stage"]].concat()).prints("");
        assert_eq!(folder.read("stage"), printed);
    }
    assert!(l3(&[&program[..], &["obj", "-o", "-"]].concat()).exits(0).stdout.starts_with("\x7fELF"));
}

#[test]
fn check_reports_in_json() {
    let report = |program, status| {
        let ran = Folder::with("p.l3", program).l3(&["check", "p.l3", "--format", "json"]).exits(status);
        assert_eq!(ran.stderr, "");
        serde_json::from_str::<serde_json::Value>(&ran.stdout).unwrap()
    };
    let accepted = serde_json::json!({"file": "p.l3", "ok": true, "type": "int list", "diagnostics": []});
    assert_eq!(report(&b"[1]"[..], 0), accepted);
    for program in [&b"1 +\n true"[..], b"let x =", b"\x7fELF\0\0\0\0"] {
        let rejected = report(program, 1);
        assert!(rejected["ok"] == false && rejected["type"].is_null(), "{rejected}");
        assert_eq!(rejected["diagnostics"][0]["severity"], "error");
    }
}

#[test]
fn an_open_term_has_a_type_but_cannot_be_run() {
    let term = "x : int |- x + 1";
    l3(&["check", "-e", term]).prints("int\n");
    l3(&["derive", "-e", term]).exits(0);
    for command in
        ["run", "build", "step", "step --unchecked", "explore", "bench", "derive --eval", "derive --step 1"]
    {
        l3(&Vec::from_iter(command.split(' ').chain(["-e", term])))
            .exits(1)
            .says("gives `x` a type, but no value");
    }
}

#[test]
fn the_library_is_printed_as_source() {
    let library = l3(&["library"]).exits(0).stdout;
    assert!(library.contains("func foldl"));
    l3(&["fmt", "-e", &library]).exits(0);
}
