//! The real binary, as a user meets it. Properties of the layers inside are in `src/tests`.
//!
//! The tests lean on `sh` and on ptys, so they are for Unix.
#![cfg(unix)]

mod binders;
mod courses;
mod desk;
mod docs;
mod encodings;
mod errors;
mod exports;
mod extending;
mod files;
mod handouts;
mod interruptions;
mod latex_answers;
mod library;
mod limits;
mod marks;
mod notation;
mod one_product;
mod other_semantics;
mod own_rules;
mod planted;
mod playground;
mod practice;
mod proof_marking;
mod pty;
mod refuting;
mod released;
mod stepper;
mod structure;
mod theorems;
mod usual_rules;
mod verdicts;
mod warnings;
mod worked;
