//! An SMT solver in a process of its own, which never outlives its question.

use super::smt::{Query, symbol};
use crate::model::{Diagnostic, Int, Store, printable};
use crate::system::Process;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const LONGEST_ANSWER: u64 = 4 << 20;

#[derive(Clone, Debug)]
pub struct Solver {
    program: PathBuf,
    pub patience: Duration,
    /// Once set, the question under way and all later ones are given up.
    pub is_cancelled: Arc<AtomicBool>,
}

pub enum Answer {
    Never,
    Example(Store),
    /// With the reason.
    Unknown(String),
}

impl Solver {
    pub const PATIENCE: Duration = Duration::from_secs(5);
    pub const ADVICE: &str = "no SMT solver was found, so nothing can be proved: install z3 \
        (`apt install z3`, `brew install z3` or `pip install z3-solver`) or cvc5, \
        or name one with --solver";

    /// The solver that is named, or else z3 or cvc5 if either is on the PATH.
    pub fn find(name: Option<&Path>, patience: Duration) -> Result<Option<Solver>, Diagnostic> {
        let missing = |name: &Path| {
            Diagnostic::new(format!("there is no solver called {}", name.display()))
                .hint("name z3, cvc5, or the path of either")
        };
        let program = match name {
            Some(name) => Some(which::which(name).map_err(|_| missing(name))?),
            None => ["z3", "cvc5"].into_iter().find_map(|name| which::which(name).ok()),
        };
        Ok(program.map(|program| Solver { program, patience, is_cancelled: Arc::default() }))
    }

    pub fn name(&self) -> String {
        printable(self.program.file_stem().expect("a program is a file").to_string_lossy())
    }

    /// For a search that only adds to a verdict.
    pub fn hasty(&self) -> Solver {
        Solver { patience: self.patience.min(Duration::from_secs(1)), ..self.clone() }
    }

    pub(super) fn ask(&self, query: &Query) -> Answer {
        let symbols: Vec<_> = query.variables.iter().map(|&x| symbol(x)).collect();
        let values = if symbols.is_empty() {
            String::new()
        } else {
            format!("(get-value ({}))\n", symbols.join(" "))
        };
        let answer = match self
            .run(format!("(set-option :produce-models true)\n{}{values}", query.script()))
        {
            Ok(output) => read(&output, query),
            Err(error) => Err(error.to_string()),
        };
        answer.unwrap_or_else(|why| Answer::Unknown(format!("{} {why}", self.name())))
    }

    fn run(&self, script: String) -> io::Result<String> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(io::Error::other("was stopped"));
        }
        let mut command = Command::new(&self.program);
        // Its own limit ends it even if this process is killed first.
        let seconds = self.patience.as_secs() + 2;
        match self.name().contains("cvc") {
            true => command.args(["--lang=smt2", &format!("--tlimit={}", seconds * 1_000)]),
            false => command.args(["-in", "-smt2", &format!("-T:{seconds}")]),
        };
        let process = Process::start(&mut command, script.into_bytes(), LONGEST_ANSWER)
            .map_err(|error| io::Error::other(format!("cannot be started: {}", error.kind())))?;
        let start = Instant::now();
        while start.elapsed() < self.patience && !self.is_cancelled.load(Ordering::Relaxed) {
            if let Ok(output) = process.output.recv_timeout(Duration::from_millis(10)) {
                return Ok(String::from_utf8_lossy(&output).into_owned());
            }
        }
        Err(io::Error::other(format!(
            "gave no answer within {} s; --timeout allows more",
            self.patience.as_secs_f32()
        )))
    }
}

/// Anything but a whole, well-formed answer counts for nothing.
fn read(output: &str, query: &Query) -> Result<Answer, String> {
    let (first, rest) = output.trim().split_once('\n').unwrap_or((output.trim(), ""));
    match first.trim() {
        // With no example, the request for its values is an error.
        "unsat" if rest.is_empty() || rest.starts_with("(error") => Ok(Answer::Never),
        "sat" => {
            let values = rest.replace(['(', ')'], " ").replace("- ", "-");
            let mut words = values.split_whitespace();
            let mut value = |x| {
                words
                    .next()
                    .filter(|word| *word == symbol(x))
                    .and(words.next())
                    .and_then(Int::parse)
            };
            let store: Option<Store> =
                query.variables.iter().map(|&x| Some((x, value(x)?))).collect();
            store.map(Answer::Example).ok_or("gave values that cannot be read".into())
        }
        "unknown" | "timeout" => Err("could not decide it".into()),
        "" => Err("ended with no answer".into()),
        _ => Err("gave an answer that cannot be read".into()),
    }
}
