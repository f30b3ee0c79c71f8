//! A [`Proof`] is the Hoare derivation of a triple, with the obligations that are left to show.

use super::Triple;
use super::builder::{AnnotatedCommand, ProofBuilder};
use super::goals::Goal;
use super::obligation::{Obligation, ObligationPurpose, has_named_assertion};
use crate::model::substituted;
use crate::model::{Derivation, Diagnostic, Name, Op, Term};
use std::rc::Rc;

/// The size of the largest assertion that is worth writing out.
const LARGEST_READABLE: u32 = 600;

pub struct Proof {
    pub tree: Rc<Derivation>,
    /// In the order of their source lines, with those for the postcondition last.
    pub obligations: Vec<Obligation>,
    /// What the named assertions `A1`, `A2`, … stand for. Each uses only the names before it.
    pub definitions: Vec<(Name, Term)>,
    /// The triple's variables, and a fresh variable for each `let` and for the value of a variant.
    pub variables: Vec<Name>,
}

impl Proof {
    pub fn of(triple: &Triple) -> Result<Proof, Diagnostic> {
        let mut builder = ProofBuilder::new(triple);
        let post =
            Goal::new(ObligationPurpose::Postcondition, triple.post.span(), triple.post.clone());
        let command = AnnotatedCommand { annotated: &triple.annotated, plain: &triple.command };
        let tree = builder.establish(&triple.pre, command, &[post])?;
        let ProofBuilder { mut obligations, definitions, variables, .. } = builder;
        obligations.sort_by_key(|obligation| {
            (
                obligation.purpose == ObligationPurpose::Postcondition,
                obligation.line,
                obligation.purpose,
            )
        });
        Ok(Proof { tree, obligations, definitions, variables })
    }

    /// A function that expands the named assertions in an assertion. It gives `None` if the result
    /// is too large to read.
    pub fn assertion_expander(&self) -> impl Fn(&Term) -> Option<Term> {
        let mut expansions = Vec::new();
        for (name, body) in &self.definitions {
            expansions.push((*name, expanded(body, &expansions)));
        }
        move |assertion| expanded(assertion, &expansions)
    }
}

/// `term` with each named assertion replaced from `expansions`, and its substitutions carried out.
fn expanded(term: &Term, expansions: &[(Name, Option<Term>)]) -> Option<Term> {
    let whole = match (term, term.view()) {
        _ if !has_named_assertion(term) => return Some(term.clone()),
        (Term::Meta(name, _), _) => {
            return expansions.iter().find(|(defined, _)| defined == name)?.1.clone();
        }
        (_, Some((Op::SUBST, [inner, a, x]))) => substituted(&expanded(inner, expansions)?, a, x),
        _ => term.try_map_args(|_, arg| expanded(arg, expansions).ok_or(())).ok()?,
    };
    (whole.size() <= LARGEST_READABLE).then_some(whole)
}
