//! The kernel checks a written proof. It is all that has to be right for `proved` and `correct` to
//! be true, and it imports nothing of the search.
//!
//! | Files | Job |
//! | --- | --- |
//! | `schematic`, `formula`, `proof`, `theory` | Terms, facts, proofs and rules |
//! | `construction`, `translation`, `statements`, `functions`, `sorts` | The theory of a file |
//! | `convention`, `environments` | When bound names may be taken fresh, and entries exchanged |
//! | `sequent`, `conditions`, `simplification`, `maps`, `arithmetic` | What follows by equalities |
//! | `cases`, `lines`, `checking` | The steps of a proof |
//! | `matching` | Which instance of a rule a line means. What it proposes is checked again |

mod arithmetic;
mod cases;
mod checking;
mod conditions;
mod construction;
mod convention;
mod environments;
mod formula;
mod functions;
mod lines;
mod maps;
mod matching;
mod proof;
mod schematic;
mod sequent;
mod simplification;
mod sorts;
mod statements;
mod theory;
mod translation;

pub use cases::Branch;
pub use checking::{Assistant, Flaw, Rejection, Unassisted, entered};
pub use formula::{Fact, Lemma, Predicate, Statement, variables_of};
pub use lines::{Checker, Citable, Knowledge, Measure};
pub use proof::{
    Argument, CaseAnalysis, CaseHeading, CaseSubject, Justification, ProofBlock, ProofCase,
    ProofLine, WrittenProof,
};
pub use schematic::{Assignment, Function, Metavariable, Schematic, SpelledFunction, Symbol};
pub use sequent::{Height, Sequent, Standing};
pub use simplification::Fit;
pub use theory::{InferenceRule, Obstacle, Theory};
