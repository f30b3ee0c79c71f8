//! Which packages for trees are loaded, and what each has been told so far.

use super::super::labels::Label;
use super::keys::Setting;
use super::tokens::Token;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Two packages have an `\infer` that takes no number of premises.
#[derive(Clone, Copy, PartialEq)]
pub enum Infer {
    /// `\infer{premises}{conclusion}`
    Mathpartir,
    /// `\infer{conclusion}{premises}`
    ProofSty,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Bar {
    #[default]
    Drawn,
    /// The conclusion is only one more row under what stands above it.
    Absent,
}

#[derive(Default)]
pub struct Packages {
    loaded: Vec<String>,
    pub bussproofs: Bussproofs,
    pub ebproof: Ebproof,
    /// The settings of ebproof outside each `prooftree` that is open.
    pub outer_ebproof: Vec<Ebproof>,
    /// The keys that `\ebproofnewstyle` has made, with the settings that each stands for.
    pub ebproof_styles: FxHashMap<String, Vec<Setting>>,
}

/// What bussproofs holds for its next inference. A second label on one side replaces the first.
#[derive(Default)]
pub struct Bussproofs {
    pub left: Option<Vec<Label>>,
    pub right: Option<Vec<Label>>,
    /// The place of the last command that gave a label.
    pub labelled_at: usize,
    pub next_bar: Option<Bar>,
    pub usual_bar: Bar,
}

#[derive(Clone, Default)]
pub struct Ebproof {
    pub bar: Bar,
    /// The labels and the templates, by their keys.
    pub texts: FxHashMap<String, Rc<[Token]>>,
}

impl Packages {
    /// Takes in the argument of `\usepackage`.
    pub fn load(&mut self, list: &str) {
        self.loaded.extend(list.split(',').map(|name| name.trim().to_string()));
    }

    pub fn has(&self, name: &str) -> bool {
        self.loaded.iter().any(|loaded| loaded == name)
    }

    /// proof.sty always defines `\infer`, and mathpartir only if nothing else has. So proof.sty's
    /// holds in whichever order they are loaded.
    pub fn infer(&self) -> Option<Infer> {
        if self.has("proof") || self.has("proof-dashed") {
            Some(Infer::ProofSty)
        } else {
            self.has("mathpartir").then_some(Infer::Mathpartir)
        }
    }

    /// Whether a package that is loaded has this command, of those that an answer might provide.
    pub fn define(&self, command: &str) -> bool {
        match command {
            "infer" => self.infer().is_some(),
            "inferrule" => self.has("mathpartir"),
            "inference" => self.has("semantic"),
            "deduce" => self.infer() == Some(Infer::ProofSty),
            "fCenter" | "AxiomC" | "LeftLabel" | "RightLabel" => self.has("bussproofs"),
            _ => command.ends_with("InfC") && self.has("bussproofs"),
        }
    }
}
