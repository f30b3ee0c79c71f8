//! Programs, proofs and answers as courses write them.

mod ambiguity;
mod answers;
mod functions;
mod hints;
mod programs;
mod proofs;

use crate::desk::{Output, premise};

/// `⏎` is a new line.
fn with(command: &str, program: &str, flags: &str) -> Output {
    let program = program.replace('⏎', "\n");
    premise(&Vec::from_iter([command, "-e", &program].into_iter().chain(flags.split_whitespace())))
}

/// The result of a run that ends well, on one line, and what was said beside it.
#[track_caller]
fn result(program: &str, flags: &str) -> (String, String) {
    let output = with("run", program, flags);
    assert_eq!(output.code, Some(0), "{program}\n{}{}", output.out, output.err);
    let fields = output.out.split("\n\n").next().unwrap().split_whitespace();
    (Vec::from_iter(fields).join(" ").replace(" ↦ ", "="), output.err)
}
