//! A command that is timed, and the race that times several.

use std::io::{self, Write};
use std::process::{Command, Stdio};

use indicatif::ProgressBar;
use wait4::Wait4;

use crate::Outcome;

pub const L3: &str = env!("CARGO_BIN_EXE_l3");

pub struct Job {
    pub command: Command,
    pub input: String,
    /// A line that it must print.
    pub answer: Option<String>,
    /// It sits out any later rounds.
    pub most_rounds: usize,
}

/// What a run took.
#[derive(Clone, Copy)]
pub struct Sample {
    /// Of CPU time, in the user's code and the system's, with that of its children.
    pub seconds: f64,
    /// Resident, at the peak.
    pub megabytes: f64,
}

impl Job {
    pub fn silent(command: Command) -> Self {
        Self { command, input: String::new(), answer: None, most_rounds: usize::MAX }
    }

    pub fn answering(command: Command, input: impl ToString, answer: impl ToString) -> Self {
        Self { input: input.to_string(), answer: Some(answer.to_string()), ..Self::silent(command) }
    }

    pub fn run(&mut self) -> Outcome<Sample> {
        let stdin = if self.input.is_empty() { Stdio::null() } else { Stdio::piped() };
        let mut child = self.command.stdin(stdin).stdout(Stdio::piped()).spawn()?;
        if let Some(mut pipe) = child.stdin.take() {
            writeln!(pipe, "{}", self.input)?;
        }
        let output = io::read_to_string(child.stdout.take().ok_or("no output pipe")?)?;
        let ended = child.wait4()?;
        if !ended.status.success() {
            return Err(format!("{:?} failed ({})", self.command, ended.status).into());
        }
        if let Some(answer) = &self.answer
            && !output.lines().any(|line| line == answer)
        {
            return Err(format!("{:?} printed {output:?}, and not `{answer}`", self.command).into());
        }
        let usage = ended.rusage;
        Ok(Sample {
            seconds: (usage.utime + usage.stime).as_secs_f64(),
            megabytes: usage.maxrss as f64 / f64::from(1 << 20),
        })
    }
}

pub struct Track {
    pub rounds: usize,
    pub progress: ProgressBar,
}

impl Track {
    /// The quickest run of each job. They take turns, so that a change in the machine's load hits them alike.
    pub fn race(&self, name: &str, jobs: &mut [Job]) -> Outcome<Vec<Sample>> {
        self.progress.set_message(name.to_owned());
        if self.progress.is_hidden() {
            eprintln!("{name}");
        }
        let mut quickest = jobs.iter_mut().map(Job::run).collect::<Outcome<Vec<_>>>()?;
        for round in 1..self.rounds {
            for (job, best) in jobs.iter_mut().zip(&mut quickest).filter(|(job, _)| round < job.most_rounds) {
                let sample = job.run()?;
                if sample.seconds < best.seconds {
                    *best = sample;
                }
            }
        }
        Ok(quickest)
    }

    pub fn duel(&self, name: &str, mut jobs: [Job; 2]) -> Outcome<Duel> {
        let samples = self.race(name, &mut jobs)?;
        Ok(Duel { name: name.to_owned(), seconds: samples[0].seconds, against: samples[1].seconds })
    }
}

/// The time of one job, and of the one that it is measured against.
pub struct Duel {
    pub name: String,
    pub seconds: f64,
    pub against: f64,
}

impl Duel {
    pub fn ratio(&self) -> f64 {
        self.seconds / self.against
    }
}
