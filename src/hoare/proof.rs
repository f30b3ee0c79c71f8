//! The Hoare derivation of a triple, and what is left to show.

use super::Triple;
use super::builder::{Builder, Command};
use super::goals::{Goal, substituted};
use super::obligation::{Obligation, Purpose, has_name};
use crate::model::{Derivation, Diagnostic, Name, Op, Term};
use std::rc::Rc;

/// The largest assertion that is worth writing out.
const READABLE: u32 = 600;

pub struct Proof {
    pub tree: Rc<Derivation>,
    /// In the order of their lines.
    pub obligations: Vec<Obligation>,
    /// What `A1`, `A2`, … stand for. Each uses only those before it.
    pub definitions: Vec<(Name, Term)>,
    /// The triple's variables, and one for each local.
    pub variables: Vec<Name>,
}

impl Proof {
    pub fn of(triple: &Triple) -> Result<Proof, Diagnostic> {
        let mut builder = Builder::new(triple);
        let post = Goal::new(Purpose::Postcondition, triple.post.span(), triple.post.clone());
        let command = Command { annotated: &triple.annotated, plain: &triple.command };
        let tree = builder.establish(&triple.pre, command, &[post])?;
        let Builder { mut obligations, definitions, variables, .. } = builder;
        obligations.sort_by_key(|obligation| {
            (obligation.purpose == Purpose::Postcondition, obligation.line, obligation.purpose)
        });
        Ok(Proof { tree, obligations, definitions, variables })
    }

    /// Gives an assertion without its names, unless it is then too large to read.
    pub fn speller(&self) -> impl Fn(&Term) -> Option<Term> {
        let mut known = Vec::new();
        for (name, body) in &self.definitions {
            known.push((*name, spelled(body, &known)));
        }
        move |assertion| spelled(assertion, &known)
    }
}

fn spelled(term: &Term, known: &[(Name, Option<Term>)]) -> Option<Term> {
    let whole = match (term, term.view()) {
        _ if !has_name(term) => return Some(term.clone()),
        (Term::Meta(name, _), _) => return known.iter().find(|(own, _)| own == name)?.1.clone(),
        (_, Some((Op::SUBST, [inner, a, x]))) => substituted(&spelled(inner, known)?, a, x),
        _ => term.try_map_args(|_, arg| spelled(arg, known).ok_or(())).ok()?,
    };
    Some(whole).filter(|own| own.size() <= READABLE)
}
