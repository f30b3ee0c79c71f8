//! Fitting a derivation to a width, as textbooks do and only as far as needed: name the stores,
//! then long terms; split off subderivations; stack premises and wrap lines. Nothing is dropped.

pub mod fitter;
pub mod names;
mod trials;
pub mod view;
pub mod wording;
