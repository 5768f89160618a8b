//! A program with what is expected of it, and the ways to hold `l3` to that.

use assert_cmd::Command;

use crate::suggestions::{errors, fixed};
use crate::support::{Folder, Ran, under_test};

const MOST_SUGGESTIONS: usize = 6;
/// It takes minutes on a VM that is built without optimisation, and more memory than a page has.
/// So it is left to `cargo test --release`.
const HEAVY: &str = "library/ten-million-items";

#[derive(Default)]
pub struct Case {
    pub name: String,
    pub source: String,
    pub flags: Vec<String>,
    pub input: String,
    pub ty: Option<String>,
    pub rejected_at: Option<u32>,
    pub says: Vec<String>,
    pub output: String,
    pub fails: Option<String>,
    pub outcomes: Vec<String>,
    /// What it prints once the suggestions have been followed.
    pub meaning: Option<String>,
    pub engines: Option<Vec<String>>,
}

#[derive(Clone, Copy)]
pub enum Way {
    Check,
    Suggestions,
    Explore,
    /// Builds once, and runs the executable both as it is and collecting at every allocation.
    Native {
        flags: &'static [&'static str],
    },
    Interpreted {
        engine: &'static str,
    },
}

type Verdict = Result<(), String>;

fn expect(holds: bool, expected: impl std::fmt::Debug, ran: &Ran) -> Verdict {
    if holds { Ok(()) } else { Err(format!("expected {expected:?}, but got {ran:?}")) }
}

impl Case {
    pub fn verify(&self, way: Way) -> Verdict {
        let folder = Folder::with("case.l3", &self.source);
        let l3 = |name: &str, more: &[&str]| {
            let mut command = folder.command(under_test());
            command.args([name, "case.l3"]).args(&self.flags).args(more);
            command
        };
        match way {
            Way::Suggestions if let Some(meaning) = &self.meaning => {
                self.verify_meaning(meaning, &folder, || l3("run", &["--engine", "vm"]))
            }
            _ if self.meaning.is_some() => Ok(()),
            Way::Check => self.verify_check(&Ran::of(&mut l3("check", &[]))),
            _ if self.rejected_at.is_some() => Ok(()),
            Way::Explore if !self.outcomes.is_empty() => {
                let ran = Ran::of(l3("explore", &[]).write_stdin(&*self.input));
                let mut outcomes = self.outcomes.clone();
                outcomes.sort();
                expect(ran.stdout.lines().eq(&outcomes), outcomes, &ran)
            }
            Way::Native { flags } if self.suits("native") => {
                let built = Ran::of(&mut l3("build", flags));
                expect(built.status == Some(0), "an executable", &built)?;
                self.verify_runs(true, || folder.command(folder.path("case")))
            }
            Way::Interpreted { .. } if self.is_too_heavy() => Ok(()),
            Way::Interpreted { engine } if self.suits(engine) => {
                self.verify_runs(engine == "vm", || l3("run", &["--engine", engine]))
            }
            _ => Ok(()),
        }
    }

    /// Applies the first error's first suggestion until the program is accepted.
    fn verify_meaning(&self, meaning: &str, folder: &Folder, run: impl Fn() -> Command) -> Verdict {
        let mut source = self.source.clone();
        for _ in 0..MOST_SUGGESTIONS {
            if let Some(suggestion) = errors(&source, &self.flags).first().and_then(|it| it["mends"].get(0)) {
                source = fixed(&source, suggestion);
                folder.write("case.l3", &source);
            }
            let ran = Ran::of(run().write_stdin(&*self.input));
            if ran.status != Some(1) {
                return expect(ran.status == Some(0) && ran.stdout == meaning, (meaning, source), &ran);
            }
        }
        Err(format!("suggestions only lead to {source:?}"))
    }

    fn is_too_heavy(&self) -> bool {
        self.name == HEAVY && (cfg!(debug_assertions) || std::env::var_os("L3_UNDER_TEST").is_some())
    }

    fn suits(&self, engine: &str) -> bool {
        let is_listed = self.engines.as_ref().is_none_or(|engines| engines.iter().any(|name| name == engine));
        is_listed && (engine != "big" || self.outcomes.is_empty())
    }

    fn verify_check(&self, ran: &Ran) -> Verdict {
        expect(self.says.iter().all(|text| ran.stderr.contains(text)), &self.says, ran)?;
        if let Some(line) = self.rejected_at {
            let place = format!("case.l3:{line}:");
            return expect(ran.status == Some(1) && ran.stderr.contains(&place), ("rejection", place), ran);
        }
        let has_type = self.ty.as_ref().is_none_or(|ty| ran.stdout == format!("{ty}\n"));
        expect(ran.status == Some(0) && has_type, ("type", &self.ty), ran)
    }

    fn verify_runs(&self, has_collector: bool, command: impl Fn() -> Command) -> Verdict {
        let seeds = if self.outcomes.is_empty() { 1 } else { 4 };
        for seed in 1..=seeds {
            let run = |command: &mut Command| {
                if self.fails.as_deref() == Some("stack overflow") {
                    // A smaller stack fills sooner.
                    command.env("L3_MEMORY_MB", "256");
                }
                self.verify_run(&Ran::of(
                    command.args(["--seed", &seed.to_string()]).write_stdin(&*self.input),
                ))
            };
            run(&mut command()).map_err(|fault| format!("with seed {seed}, {fault}"))?;
            if has_collector && self.suits("small") {
                run(command().env("L3_GC_STRESS", "1"))
                    .map_err(|fault| format!("with seed {seed} and L3_GC_STRESS=1, {fault}"))?;
            }
        }
        Ok(())
    }

    fn verify_run(&self, ran: &Ran) -> Verdict {
        if !self.outcomes.is_empty() {
            return expect(self.outcomes.iter().any(|outcome| is_outcome(ran, outcome)), &self.outcomes, ran);
        }
        let ends_rightly = match &self.fails {
            Some(cause) => {
                ran.status == Some(3) && ran.stderr.contains(cause) && ran.stderr.contains("case.l3:")
            }
            None => ran.status == Some(0),
        };
        expect(ends_rightly && ran.stdout == self.output, (&self.output, &self.fails), ran)
    }
}

/// Whether `explore` would describe this run as `outcome`. A run that fails does not print its store.
fn is_outcome(ran: &Ran, outcome: &str) -> bool {
    let mut parts: Vec<_> = ran.stdout.lines().collect();
    match (ran.status, ran.stderr.lines().find_map(|line| Some(&line[line.find(": error: ")? + 2..]))) {
        (Some(0), _) if parts.is_empty() => outcome == "skip",
        (Some(0), _) => outcome == parts.join(" / "),
        (Some(3), Some(error)) => {
            parts.push(if error == "error: deadlock" { "deadlock" } else { error });
            outcome.starts_with(&parts.join(" / "))
        }
        _ => false,
    }
}
