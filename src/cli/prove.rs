//! `premise prove` proves a Hoare triple, or prints its obligations in SMT-LIB.

use super::args::{ProveArgs, SolvingArgs};
use super::progress::Spinner;
use super::shell::quoted;
use super::{Console, ExitReason};
use crate::files::{LoadedProgram, ProgramOrigin, Request};
use crate::hoare::{ProofVerdict, Triple, verify};
use crate::model::Diagnostic;
use crate::model::Store;
use crate::render::proof::{ProofAdvice, ProofReport};
use crate::render::{Report, ReportKind};
use crate::system::signals;
use crate::validity::Solver;
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::time::Duration;

pub fn prove(args: &ProveArgs, console: &mut Console) -> Result<ExitReason> {
    let target = if args.smt {
        console.require_verbatim("prove --smt", &["smt2", "smt"])?;
        None
    } else {
        Some(console.target(ReportKind::Derivations, "prove")?)
    };
    let request = Request { is_triple: true, ..console.required(&args.input)? };
    let loaded = console.open(&request)?;
    loaded.require_meaning("prove")?;
    let triple = Triple::of(&loaded.program).context("the program has no assertions")??;
    let proof = loaded.proof(&triple)?;
    let Some(target) = target else {
        console.emit(|out| {
            proof.obligations.iter().try_for_each(|obligation| {
                let name = obligation.purpose.name();
                write!(
                    out,
                    "; line {}: {name}, if this is unsat\n{}(reset)\n\n",
                    obligation.line,
                    proof.script(obligation)
                )
            })
        })?;
        return Ok(ExitReason::Good);
    };
    let (verification, has_solver) =
        with_solver(&args.solving, |solver| (verify(&triple, &proof, solver), solver.is_some()))?;
    let advice = match &verification.verdict {
        ProofVerdict::Refuted { start, .. } => {
            Some(ProofAdvice::Command(step_command(&request, &loaded, start)))
        }
        ProofVerdict::Proved => None,
        _ => (!has_solver).then_some(ProofAdvice::Words(Solver::ADVICE)),
    };
    console.show(
        Report::Proof(ProofReport { proof: &proof, verification: &verification, advice }),
        &target,
        &loaded,
    )?;
    Ok(match verification.verdict {
        ProofVerdict::Proved => ExitReason::Good,
        ProofVerdict::Unknown => ExitReason::Unknown,
        _ => ExitReason::Bad,
    })
}

/// Runs `work` with the solver, if there is one. The solver is in another process group, which the
/// terminal's signals do not reach, so they are watched for here.
pub fn with_solver<T>(args: &SolvingArgs, work: impl FnOnce(Option<&Solver>) -> T) -> Result<T> {
    let solver = args.solver()?;
    let _progress = Spinner::start("solving", "");
    signals::watch()?;
    Ok(work(solver.as_ref()))
}

/// The shell command that steps the `loaded` program from the store `start`.
fn step_command(request: &Request, loaded: &LoadedProgram, start: &Store) -> String {
    let hoare_flag = "--hoare".into();
    let text = loaded.program.source.text.trim();
    let mut words: Vec<OsString> = vec!["premise".into(), "step".into()];
    words.extend(match &request.origin {
        ProgramOrigin::File(path)
            if path.extension().is_some_and(|extension| extension == "hoare") =>
        {
            vec![path.into()]
        }
        ProgramOrigin::File(path) => vec![hoare_flag, path.into()],
        ProgramOrigin::Example(example) => vec![example.name().into()],
        ProgramOrigin::Stdin | ProgramOrigin::Text(_) => vec![hoare_flag, "-e".into(), text.into()],
    });
    let entries: Vec<_> = start.entries().iter().map(|(x, n)| format!("{x}={n}")).collect();
    if !entries.is_empty() {
        words.extend(["--store".into(), entries.join(",").into()]);
    }
    let input: Vec<_> = start.input().map(ToString::to_string).collect();
    if !input.is_empty() {
        words.push(format!("--input={}", input.join(",")).into());
    }
    words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
}

impl SolvingArgs {
    pub fn solver(&self) -> Result<Option<Solver>, Diagnostic> {
        Solver::find(self.solver.as_deref(), Duration::from_secs(self.timeout.into()))
    }
}
