//! Runs an SMT solver, z3 or cvc5, as a child process. Each query gets a new process, which is
//! ended when the answer comes or the time is up.

use super::smt::{Query, symbol};
use crate::model::{Diagnostic, Int, Store, printable};
use crate::system::Process;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How many bytes of the solver's output are read.
const LONGEST_ANSWER: u64 = 4 << 20;

#[derive(Clone, Debug)]
pub struct Solver {
    program: PathBuf,
    /// How long the solver may take for each query.
    pub patience: Duration,
    /// Once this is set, the query under way and all later queries are given up.
    pub is_cancelled: Arc<AtomicBool>,
}

pub enum SolverAnswer {
    Unsatisfiable,
    /// The query is satisfied by this store.
    Satisfiable(Store),
    /// The solver gave no usable answer, for this reason.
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

    /// This solver with at most a second for each query, for a search that only adds to a verdict.
    pub fn hasty(&self) -> Solver {
        Solver { patience: self.patience.min(Duration::from_secs(1)), ..self.clone() }
    }

    pub fn ask(&self, query: &Query) -> SolverAnswer {
        let symbols: Vec<_> = query.variables.iter().map(|&x| symbol(x)).collect();
        let values = if symbols.is_empty() {
            String::new()
        } else {
            format!("(get-value ({}))\n", symbols.join(" "))
        };
        let answer = match self
            .run(format!("(set-option :produce-models true)\n{}{values}", query.script()))
        {
            Ok(output) => parse_answer(&output, query),
            Err(error) => Err(error.to_string()),
        };
        answer.unwrap_or_else(|why| SolverAnswer::Unknown(format!("{} {why}", self.name())))
    }

    /// What the solver prints for `script`.
    fn run(&self, script: String) -> io::Result<String> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(io::Error::other("was stopped"));
        }
        let mut command = Command::new(&self.program);
        // The solver's time limit ends it even if this process is killed first.
        let seconds = self.patience.as_secs() + 2;
        if self.name().contains("cvc") {
            command.args(["--lang=smt2", &format!("--tlimit={}", seconds * 1_000)]);
        } else {
            command.args(["-in", "-smt2", &format!("-T:{seconds}")]);
        }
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

/// Parses the solver's `output` for `query`. Anything but a whole, well-formed answer is an error.
fn parse_answer(output: &str, query: &Query) -> Result<SolverAnswer, String> {
    let (first, rest) = output.trim().split_once('\n').unwrap_or((output.trim(), ""));
    match first.trim() {
        // With no model, the request for its values is an error.
        "unsat" if rest.is_empty() || rest.starts_with("(error") => Ok(SolverAnswer::Unsatisfiable),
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
            store.map(SolverAnswer::Satisfiable).ok_or("gave values that cannot be read".into())
        }
        "unknown" | "timeout" => Err("could not decide it".into()),
        "" => Err("ended with no answer".into()),
        _ => Err("gave an answer that cannot be read".into()),
    }
}
