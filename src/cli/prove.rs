//! `premise prove`

use super::args::{Prove, Solving};
use super::progress::Progress;
use super::{Console, Status};
use crate::files::{Loaded, Origin, Request};
use crate::hoare::{Proof, Solver, Triple, Verdict, verify};
use crate::model::Store;
use crate::render::proof::{Advice, Proved};
use crate::render::{Report, Subject};
use anyhow::{Context, Result};
use signal_hook::consts::TERM_SIGNALS;
use std::sync::atomic::Ordering;
use std::time::Duration;

pub fn prove(args: &Prove, console: &mut Console) -> Result<Status> {
    let target = console.target(Subject::Derivations, "prove")?;
    let request = Request { is_triple: true, ..console.required(&args.input)? };
    let loaded = console.open(&request)?;
    console.warn_if_own_rules(&loaded.rules, "prove");
    let triple = Triple::of(&loaded.program).context("the program has no assertions")??;
    let proof = Proof::of(&triple)?;
    if args.smt {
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
    }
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

/// Runs `work` with the solver. Ctrl-C ends the solver first, as it does not hear the terminal.
pub fn solving<T>(args: &Solving, work: impl FnOnce(Option<&Solver>) -> T) -> Result<T> {
    let solver = Solver::find(args.solver.as_deref(), Duration::from_secs(args.timeout.into()))?;
    let _progress = Progress::start("solving", "");
    let Some(solver) = solver else { return Ok(work(None)) };
    for &signal in TERM_SIGNALS {
        signal_hook::flag::register_conditional_default(signal, solver.is_cancelled.clone())?;
        signal_hook::flag::register(signal, solver.is_cancelled.clone())?;
    }
    let result = work(Some(&solver));
    // From here on a signal does what it usually does.
    if solver.is_cancelled.swap(true, Ordering::SeqCst) {
        std::process::exit(130);
    }
    Ok(result)
}

/// The command that steps this program from `start`.
fn stepping(request: &Request, loaded: &Loaded, start: &Store) -> String {
    let text = loaded.program.source.text.trim();
    let mut words = vec!["premise".to_string(), "step".into()];
    words.extend(match &request.origin {
        Origin::File(path) if path.extension().is_some_and(|extension| extension == "hoare") => {
            vec![path.display().to_string()]
        }
        Origin::File(path) => vec!["--hoare".into(), path.display().to_string()],
        Origin::Example(example) => vec![example.name().into()],
        Origin::Stdin | Origin::Text(_) => vec!["--hoare".into(), "-e".into(), text.into()],
    });
    let entries: Vec<_> = start.entries().iter().map(|(x, n)| format!("{x}={n}")).collect();
    words.extend(
        (!entries.is_empty()).then(|| ["--store".into(), entries.join(",")]).into_iter().flatten(),
    );
    shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default()
}
