//! This module has one file for each subject that can be shown. A subject writes blocks to a
//! `Document`, and knows no output format.

pub mod ast;
pub mod audit;
mod decorated;
pub mod denotation;
pub mod equivalence;
pub mod exercises;
mod family;
pub mod graph;
mod laws;
pub mod opening;
pub mod proof;
pub mod properties;
pub mod results;
pub mod sheet;
pub mod slides;
pub mod steps;
mod textbook;
pub mod theorems;
pub mod trace;
