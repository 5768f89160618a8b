//! The measurements, one function for each part of the suite.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::contestant::Contestant;
use crate::job::{Duel, Job, L3, Track};
use crate::program::{Group, Program, Size};
use crate::results::{Results, Row};
use crate::{Outcome, generated};

pub struct Bench<'a> {
    pub track: Track,
    pub size: Size,
    /// For sources and executables.
    pub folder: &'a Path,
}

impl Bench<'_> {
    pub fn program(&self, program: &Program, contestants: &[Contestant]) -> Outcome<Row> {
        let entrants = || contestants.iter().copied().filter(|contestant| contestant.takes_part(program));
        let mut jobs: Vec<_> =
            entrants().map(|contestant| contestant.prepare(program, self.folder)).collect::<Outcome<_>>()?;
        let samples = entrants().zip(self.track.race(&program.name, &mut jobs)?).collect();
        Ok(Row { name: program.name.clone(), group: program.group, samples })
    }

    pub fn builds(&self, programs: &[Program], results: &mut Results) -> Outcome {
        for program in
            programs.iter().filter(|program| program.group == Group::Large || program.name == "fib")
        {
            let [l3, ocaml] = ["l3", "ml"].map(|extension| fs::read_to_string(program.source(extension)));
            let duel = self.against_ocamlopt(&program.name, [l3?, ocaml?])?;
            if program.group == Group::Large {
                results.large_builds.push(duel);
            } else {
                results.fib_build.push(duel);
                results.fib_bytes = Some(fs::metadata(self.folder.join("ours"))?.len());
            }
        }
        let count = self.scaled(2000);
        results
            .functions_build
            .push(self.against_ocamlopt(&format!("{count} functions"), generated::functions(count))?);
        Ok(())
    }

    pub fn growth(&self) -> Outcome<Vec<Duel>> {
        let duel = |what: &str, size: usize, text: fn(usize) -> String| {
            let size = self.scaled(size);
            let jobs = [self.l3_build("whole", &text(size))?, self.l3_build("tenth", &text(size / 10))?];
            self.track.duel(&format!("{size} {what}"), jobs)
        };
        Ok(vec![
            duel("nested closures", 2000, generated::nested_closures)?,
            duel("computed items in a list", 900, generated::computed_list)?,
        ])
    }

    pub fn repl(&self) -> Outcome<Vec<Duel>> {
        let (n, result) = if self.size == Size::Full { (30, 832_040) } else { (15, 610) };
        let fib = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)";
        let jobs = [
            Job::answering(command(L3, &["repl"]), format!("{fib}\nfib {n}"), format!("{result} : int")),
            Job::answering(
                command("ocaml", &["-noinit", "-noprompt"]),
                format!("{fib};;\nfib {n};;"),
                format!("- : int = {result}"),
            ),
        ];
        Ok(vec![self.track.duel(&format!("fib {n}"), jobs)?])
    }

    /// Both rings make the same number of hand-overs.
    pub fn ring(&self) -> Outcome<Vec<Duel>> {
        let hand_overs = if self.size == Size::Full { 2_000_000 } else { 2_000 };
        self.l3_build("ring", include_str!("ring.l3"))?.run()?;
        let duel = |engine: &str, start: &dyn Fn() -> Command| {
            let job = |size| Job::answering(start(), format!("{size} {}", hand_overs / size), hand_overs);
            self.track.duel(engine, [1000, 100].map(job))
        };
        Ok(vec![
            duel("native", &|| Command::new(self.folder.join("ring")))?,
            duel("VM", &|| self.in_folder(L3, &["run", "--engine", "vm", "ring.l3"]))?,
        ])
    }

    /// `ocamlopt` has no flags here, which is when it is quickest.
    fn against_ocamlopt(&self, name: &str, [l3, ocaml]: [String; 2]) -> Outcome<Duel> {
        fs::write(self.folder.join("theirs.ml"), ocaml)?;
        let theirs = Job::silent(self.in_folder("ocamlopt", &["theirs.ml", "-o", "theirs"]));
        self.track.duel(name, [self.l3_build("ours", &l3)?, theirs])
    }

    fn l3_build(&self, name: &str, text: &str) -> Outcome<Job> {
        let source = format!("{name}.l3");
        fs::write(self.folder.join(&source), text)?;
        Ok(Job::silent(self.in_folder(L3, &["build", &source, "-o", name])))
    }

    fn in_folder(&self, tool: &str, arguments: &[&str]) -> Command {
        let mut command = command(tool, arguments);
        command.current_dir(self.folder);
        command
    }

    fn scaled(&self, size: usize) -> usize {
        if self.size == Size::Full { size } else { size / 20 }
    }
}

fn command(tool: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(tool);
    command.args(arguments);
    command
}
