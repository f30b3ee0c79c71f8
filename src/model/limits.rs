//! This module holds the main bounds on input and work. docs/cli.md lists the limits for users.

use super::Op;
use super::{Advice, Name, Reason, plural};
use std::fmt;

/// In a file whose terms are each run, the number of terms times the file's size in bytes.
pub const LINES_BY_BYTES: usize = 100_000_000;
pub const SOURCE_BYTES: usize = 8 << 20;
/// The depth to which a program may nest.
pub const NESTING: usize = 2_500;
/// The operators in one command.
pub const CHAIN: usize = 200_000;
pub const INTEGER_BITS: usize = 1 << 20;
pub const TERM_NODES: u32 = 10_000_000;

/// The most ways in which one pattern may split a set, or a term with laws.
pub const SPLITS: u64 = 1 << 16;

/// The most results of one goal that are listed.
pub const RESULTS: usize = 100;

/// The longest string or decimal that a rule may compute, in bytes.
pub const LITERAL_BYTES: usize = 10_000;

/// A list whose length is unknown is tried with up to this many more items than it is known to
/// have.
pub const GUESSED_ITEMS: i64 = 3;
/// The numbers that a program may print.
pub const PRINTED: usize = 1_000_000;
pub const PRINTED_BITS: u64 = 1 << 27;
pub const DERIVATION_DEPTH: usize = 250_000;
/// The rule applications in the search for one step.
pub const STEP_GOALS: u64 = 2_000_000;
/// The work of finding all the successors of a term, which can take room quadratic in its size.
pub const STEP_WORK: u64 = STEP_GOALS / 2;
/// The other work of finding one step in a search with unknowns, with the functions that it calls.
pub const FIRST_STEP_WORK: u64 = 200_000_000;
pub const GRAPH_NODES: usize = 200_000;

pub const OBLIGATIONS: usize = 500;
pub const ASSERTIONS: usize = 5_000;
pub const ITERATES: usize = 1_000;
pub const ITERATE_ROWS: usize = 1_000;
pub const EXERCISES: u64 = 500;
pub const EXERCISE_STEPS: u64 = 200;
pub const EQUATIONS: usize = 20_000;
/// How deep the brackets and binders of an equation, or of a line of an unfolding, may go.
pub const EQUATION_NESTING: usize = 1_000;

pub const LOOP_TESTS: u64 = 5_000_000;
/// The loop tests of one denotation that a rule or a side condition asks for.
pub const LOOP_TESTS_IN_RULE: u64 = 100_000;
/// How many calls of semantic functions may wait for another.
pub const DENOTATION_DEPTH: u64 = 250_000;
/// How many side conditions may wait for an unknown when one more `⊨` has to.
pub const OPEN_IMPLICATIONS: usize = 200;
/// How often a rule and an equation may call each other in turn.
pub const DENOTATIONS_IN_RULES: usize = 200;
pub const RUN_STEPS: u64 = 20_000_000;
pub const TRACE_STEPS: u64 = 100_000;
/// Writing a configuration of up to this many nodes is free. The excess counts as work.
pub const ORDINARY_NODES: u64 = 2_000;
/// A machine word of a big integer takes about as long to write as this many nodes.
pub const NODES_PER_WORD: u64 = 5;
/// The work of writing a run that ends.
pub const TRACE_NODES: u64 = 350_000_000;
/// The work of writing a run that only meets a limit.
pub const ENDLESS_TRACE_NODES: u64 = 10_000_000;
/// The total size of the conclusions of a tree in JSON, past which long terms are cut short.
pub const JSON_NODES: usize = 120_000_000;
pub const DERIVATION_NODES: u64 = 10_000_000;
/// What replaces `DERIVATION_NODES` where the search has to guess.
pub const GUESSING_NODES: u64 = 1_000_000;
pub const CALLS: u64 = 2_000_000;
pub const CALL_DEPTH: u64 = 50_000;

/// A bound that was met while running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps(u64),
    Goals(u64),
    Configurations(usize),
    /// This many tests of a loop.
    Turns(u64),
    StepGoals,
    StepWork,
    Depth,
    Work,
    IntegerBits,
    TermNodes,
    Printed,
    PrintedBits,
    /// A goal needs itself, and no other way to it was found.
    Circle,
    Calls,
    CallDepth,
    DenotationDepth,
    /// A formula was not refuted by small values, and there is no solver to prove it.
    NoSolver,
    OpenImplications,
    /// The solver did not decide a formula.
    Solver,
    /// What follows `⊨` has this head, or a leaf, where it has no usual meaning.
    NoFormula(Option<Op>),
    /// A pattern can split a set, or a term with laws, in too many ways.
    Splits,
    /// A goal has more results than are listed.
    Results,
    /// A computed string or decimal is too long.
    LiteralLength,
    /// A side condition of this rule waits for an unknown that nothing solves.
    Undecided(Name),
    /// A step that is being recorded needs more than registers can hold.
    Registers,
}

impl Limit {
    pub fn reason(self) -> Reason {
        let reached = |limit: String| {
            Reason::advising(format!("the limit of {limit} was reached"), Advice::RaiseLimit)
        };
        let outgrew = |what: &str, limit: u64, unit: &str| {
            Reason::new(format!("{what} outgrew the limit of {limit} {unit}"))
        };
        match self {
            Limit::Steps(n) => reached(plural(n, "step")),
            Limit::Goals(n) => reached(format!("{n} rule applications")),
            Limit::Configurations(n) => reached(format!("{n} configurations")),
            Limit::Turns(n) => reached(format!("{n} loop tests")),
            Limit::NoSolver => {
                Reason::new("small values do not refute it, and there is no SMT solver to prove it")
            }
            Limit::Solver => Reason::new("the SMT solver did not decide it"),
            Limit::OpenImplications => Reason::new(format!(
                "{OPEN_IMPLICATIONS} implications wait for assertions that the search cannot guess"
            )),
            Limit::NoFormula(op) => {
                let part = op.map_or("a name or a number as a formula".into(), |op| {
                    format!("`{}`", op.description().trim_matches('`'))
                });
                Reason::new(format!("`⊨` knows logic and arithmetic, and cannot read {part}"))
            }
            Limit::DenotationDepth => {
                Reason::new(format!("calls are nested deeper than the limit of {DENOTATION_DEPTH}"))
            }

            Limit::StepGoals => Reason::new(format!(
                "one step needed more than the limit of {STEP_GOALS} rule applications"
            )),
            Limit::StepWork => Reason::new("one step needed more than the limit on work")
                .remarking("; a term may be growing without end"),
            Limit::Depth => Reason::new(format!(
                "a derivation grew deeper than the limit of {DERIVATION_DEPTH} rules"
            ))
            .remarking("; a loop may be endless, or a rule may call itself for ever"),
            Limit::Work => Reason::advising(
                "the term or its numbers are so large that the limit on work was reached",
                Advice::LiftLimit,
            ),
            Limit::IntegerBits => outgrew("an integer", INTEGER_BITS as u64, "bits"),
            Limit::TermNodes => outgrew("the term", TERM_NODES.into(), "nodes"),
            Limit::Printed => outgrew("the output", PRINTED as u64, "numbers"),
            Limit::PrintedBits => outgrew("the output", PRINTED_BITS, "bits"),
            Limit::Circle => {
                Reason::new("a goal needs itself as a premise").remarking("; a loop may be endless")
            }
            Limit::Results => Reason::new(format!("only the first {RESULTS} results are listed")),
            Limit::LiteralLength => Reason::new(format!(
                "a string or a decimal grew past the limit of {LITERAL_BYTES} bytes"
            )),
            Limit::Splits => {
                let message =
                    format!("a pattern splits a term in more ways than the limit of {SPLITS}");
                Reason::new(message).remarking("; write one item beside the rest, as in `x, s`")
            }
            Limit::Calls => {
                Reason::new(format!("functions were called more than the limit of {CALLS} times"))
            }
            Limit::CallDepth => {
                Reason::new(format!("calls were nested deeper than the limit of {CALL_DEPTH}"))
                    .remarking("; a function may call itself for ever")
            }
            Limit::Undecided(rule) => {
                Reason::new(format!("{rule} waits for an unknown that nothing solves"))
                    .remarking(", so it can be neither used nor ruled out")
            }
            Limit::Registers => Reason::new("a step does not fit the machine's registers"),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.reason().fmt(f)
    }
}
