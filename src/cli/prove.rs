//! `premise prove`

use super::args::{Prove, Solving};
use super::progress::Progress;
use super::shell::quoted;
use super::{Console, Status};
use crate::files::{Loaded, Origin, Request};
use crate::hoare::{Proof, Solver, Triple, Verdict, verify};
use crate::model::Store;
use crate::render::proof::{Advice, Proved};
use crate::render::{Report, Subject};
use crate::system::signals;
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::time::Duration;

pub fn prove(args: &Prove, console: &mut Console) -> Result<Status> {
    let target = match args.smt {
        true => console.require_verbatim("prove --smt", &["smt2", "smt"]).map(|()| None)?,
        false => Some(console.target(Subject::Derivations, "prove")?),
    };
    let request = Request { is_triple: true, ..console.required(&args.input)? };
    let loaded = console.open(&request)?;
    loaded.require_meaning("prove")?;
    let triple = Triple::of(&loaded.program).context("the program has no assertions")??;
    let proof = Proof::of(&triple)?;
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
        return Ok(Status::Good);
    };
    let (verification, has_solver) =
        solving(&args.solving, |solver| (verify(&triple, &proof, solver), solver.is_some()))?;
    let advice = match &verification.verdict {
        Verdict::Refuted { start, .. } => Some(Advice::Command(stepping(&request, &loaded, start))),
        Verdict::Proved => None,
        _ => (!has_solver).then_some(Advice::Words(Solver::ADVICE)),
    };
    console.show(
        Report::Proof(Proved { proof: &proof, verification: &verification, advice }),
        &target,
        &loaded,
    )?;
    Ok(match verification.verdict {
        Verdict::Proved => Status::Good,
        Verdict::Unknown => Status::Unknown,
        _ => Status::Bad,
    })
}

/// Runs `work` with the solver. A signal ends the solver first, as it does not hear the terminal.
pub fn solving<T>(args: &Solving, work: impl FnOnce(Option<&Solver>) -> T) -> Result<T> {
    let solver = Solver::find(args.solver.as_deref(), Duration::from_secs(args.timeout.into()))?;
    let _progress = Progress::start("solving", "");
    signals::watch()?;
    Ok(work(solver.as_ref()))
}

/// The command that steps this program from `start`.
fn stepping(request: &Request, loaded: &Loaded, start: &Store) -> String {
    let (triple, text) = ("--hoare".into(), loaded.program.source.text.trim());
    let mut words: Vec<OsString> = vec!["premise".into(), "step".into()];
    words.extend(match &request.origin {
        Origin::File(path) if path.extension().is_some_and(|extension| extension == "hoare") => {
            vec![path.into()]
        }
        Origin::File(path) => vec![triple, path.into()],
        Origin::Example(example) => vec![example.name().into()],
        Origin::Stdin | Origin::Text(_) => vec![triple, "-e".into(), text.into()],
    });
    let entries: Vec<_> = start.entries().iter().map(|(x, n)| format!("{x}={n}")).collect();
    if !entries.is_empty() {
        words.extend(["--store".into(), entries.join(",").into()]);
    }
    let input: Vec<_> = start.input().map(ToString::to_string).collect();
    words.extend((!input.is_empty()).then(|| format!("--input={}", input.join(",")).into()));
    words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
}
