//! This module applies one rule to one goal, and poses the premises without solving them.
//!
//! Checking an answer, building a tree by hand and generating derivable goals all work in this way.
//! Each result of a premise is an unknown, and a line that cannot work with unknowns is deferred.

use super::{Cause, DerivationSearch, Record};
use crate::engine::unknowns::{
    InferenceContext, LineAlternative, Misbinding, SplitFilter, Substitution, SuspendedConstraint,
    Unifier,
};
use crate::model::{
    Configuration, Derivation, Judgement, Limit, Name, ProofStatus, Schema, Side, Term, Undefined,
    Unknown,
};
use crate::rules::{Alternatives, Rule, Rules, Scheme};
use std::cell::Cell;
use std::rc::Rc;

/// Makes inferences that share one supply of unknowns and fresh names.
pub struct Inferrer<'r> {
    pub(super) search: DerivationSearch<'r>,
    /// Whether an inference has tried only some of the lengths that a list may have.
    pub(super) has_guessed: Cell<bool>,
}

/// One way to apply a rule. Its terms are to be read with the substitution `known`.
#[derive(Clone)]
pub struct Inference {
    pub rule: Rc<Schema>,
    pub conclusion: Judgement,
    pub premises: Vec<Judgement>,
    pub bindings: Box<[Option<Term>]>,
    pub deferred: Vec<Deferred>,
    /// The constraints that the rule has suspended, each with the index of its written line.
    pub waits: Vec<(Rc<SuspendedConstraint>, usize)>,
    pub known: Substitution,
}

/// A line that is put off until more is known. Unknowns stand for its results meanwhile.
#[derive(Clone)]
pub struct Deferred {
    /// The index of the written line.
    pub line: usize,
    /// How many premises come before the line.
    pub after: usize,
    pub task: DeferredTask,
    pub operands: Vec<Term>,
    pub(super) results: Vec<Term>,
}

/// What a deferred line has to do.
#[derive(Clone, Copy)]
pub enum DeferredTask {
    /// Choose among alternatives that cannot be listed yet.
    Choose(Alternatives),
    /// Generalise a type. This must come after the premises before it, as they may still solve the
    /// unknowns that it would bind.
    Generalise(Scheme),
    /// Choose a fresh name, unless a premise or the conclusion gives one first.
    Fresh {
        alternatives: Alternatives,
        /// Whether the next instruction tests that the name is fresh.
        is_tested: bool,
    },
}

/// A rule as far as it got, and why it got no further.
#[derive(Clone)]
pub struct Refusal {
    pub attempt: Box<Inference>,
    pub misfit: Misfit,
    /// Greater for an attempt that came closer.
    pub progress: usize,
}

/// Why an inference is not an instance of its rule.
#[derive(Clone)]
pub enum Misfit {
    /// The goal does not have the form of the conclusion.
    Form,
    /// What is given for the attempt's last premise is about something else.
    Subject,
    /// What is given for the attempt's last premise has other results than the rule asks for.
    Result,
    /// The written line with this index does not hold. Past the last, the results have no value.
    Line(usize, Cause),
    /// The written line with this index generalises a type, and the scheme that is given differs.
    Scheme(usize, Misbinding),
    /// Too little is known to tell whether the written line with this index holds.
    Undecided(usize),
    /// The rule takes this bound name to be new, and the premises keep it though it is not.
    Capture(Name),
    /// The rule gives these results, and the goal has others.
    Results(Side),
    /// This suspended constraint of some other node now fails.
    Elsewhere(Rc<SuspendedConstraint>),
}

/// What is asked of [`Inferrer::ways`].
#[derive(Clone, Copy)]
pub struct InferenceRequest<'a> {
    /// The most ways to look for.
    pub most: usize,
    /// The premises that the inference must have, which may be only the first few. With them, a
    /// bound name is renamed only to what they call it.
    pub premises: Option<&'a [Judgement]>,
    /// Whether no more will become known, so that no line may be put off.
    pub is_final: bool,
}

impl InferenceRequest<'_> {
    /// Asks for up to `most` ways, with any premises, and lets lines be deferred.
    pub const fn open(most: usize) -> InferenceRequest<'static> {
        InferenceRequest { most, premises: None, is_final: false }
    }
}

impl Inference {
    /// The rule with what its metavariables stand for, to instantiate its lines.
    pub fn node(&self) -> Rc<Derivation> {
        let rule = Some(self.rule.clone());
        let conclusion = self.conclusion.clone();
        Derivation::new(rule, conclusion, self.bindings.clone(), Vec::new(), ProofStatus::Proved)
    }

    /// The written line that suspended `constraint`, if this inference did so.
    pub fn line_of(&self, constraint: &Rc<SuspendedConstraint>) -> Option<usize> {
        self.waits
            .iter()
            .find(|(suspended, _)| Rc::ptr_eq(suspended, constraint))
            .map(|(_, line)| *line)
    }
}

impl Refusal {
    /// Returns the refusal that came closer. An undecided one wins, as its rule may apply after
    /// all.
    pub fn closer(self, other: Refusal) -> Refusal {
        let rank = |refusal: &Refusal| (refusal.is_undecided(), refusal.progress);
        if rank(&other) > rank(&self) { other } else { self }
    }

    /// Whether a limit or an unknown stood in the way, and no fault was found.
    pub fn is_undecided(&self) -> bool {
        matches!(self.misfit, Misfit::Undecided(_)) || self.limit().is_some()
    }

    pub fn limit(&self) -> Option<Limit> {
        match self.misfit {
            Misfit::Line(_, Cause::Undefined(Undefined::Limit(limit))) => Some(limit),
            _ => None,
        }
    }
}

impl<'r> Inferrer<'r> {
    /// New unknowns are numbered from `next`. No fresh name is one that `terms` have.
    pub fn new(rules: &'r Rules, terms: Vec<Term>, next: u32) -> Inferrer<'r> {
        let search = DerivationSearch::with_unknowns(rules, Record::Nothing);
        search.inference_context().begin(terms, Vec::new());
        search.begin_step();
        search.inference_context().next_unknown.update(|number| number.max(next));
        Inferrer { search, has_guessed: Cell::new(false) }
    }

    /// Does what [`Inferrer::new`] does, and makes each unknown of `terms` rigid: it stands for any
    /// term, so nothing may solve it.
    pub fn about_all_values(rules: &'r Rules, terms: Vec<Term>, next: u32) -> Inferrer<'r> {
        let rigid = terms.iter().flat_map(Term::unknowns).map(|unknown| unknown.number).collect();
        let inferrer = Inferrer::new(rules, terms, next);
        inferrer.inference_context().rigid.replace(rigid);
        inferrer
    }

    /// Gives the next inference as much work as one step may take.
    pub fn renew_allowance(&self) {
        self.inference_context().exceeded.take();
        self.search.begin_step();
    }

    pub fn rules(&self) -> &'r Rules {
        self.search.rules
    }

    pub fn inference_context(&self) -> &Rc<InferenceContext<'r>> {
        self.search.inference_context()
    }

    pub fn unifier<'a>(&'a self, known: &'a mut Substitution) -> Unifier<'a, 'r> {
        Unifier { inference_context: self.inference_context(), known, rule: "the goal" }
    }

    /// The rules for the head of the goal's subject.
    pub fn candidates(&self, goal: &Judgement, known: &Substitution) -> Vec<&'r Rule> {
        let subject = goal.subject().map(|term| known.head(term).clone());
        self.rules().for_goal(goal.relation, &Configuration::bare(subject))
    }

    /// Returns `judgements` with a new unknown in place of each old one.
    pub fn freshened(&self, judgements: &[Judgement]) -> Vec<Judgement> {
        let mut new = rustc_hash::FxHashMap::default();
        let mut fresh = |old: Unknown| {
            new.entry(old.number)
                .or_insert_with(|| self.inference_context().unknown(old.sort))
                .clone()
        };
        judgements
            .iter()
            .map(|judgement| judgement.map(|part| part.map_unknowns(&mut fresh)))
            .collect()
    }

    /// Extends `known` so that the terms of each pair are equal, if that is possible.
    pub fn unified<'t>(
        &self,
        known: &Substitution,
        pairs: impl IntoIterator<Item = (&'t Term, &'t Term)>,
    ) -> Option<Substitution> {
        let mut known = known.clone();
        pairs.into_iter().all(|(a, b)| self.unifier(&mut known).unify(a, b)).then_some(known)
    }

    /// Extends `known` so that the sides `a` and `b` are equal, if that is possible. A store that
    /// one of them leaves out may be any.
    pub fn unified_sides(&self, known: &Substitution, a: &Side, b: &Side) -> Option<Substitution> {
        if a.parts().next().is_none() || b.parts().next().is_none() {
            return Some(known.clone());
        }
        self.unified(known, a.pairs(b)?)
    }

    /// Tries the suspended constraints of `known` again, if unknowns have been solved.
    pub fn wake(&self, known: &mut Substitution) -> Result<(), Misfit> {
        self.unifier(known).wake().map_err(|cause| self.misfit(0, cause))
    }

    pub(super) fn misfit(&self, line: usize, cause: Cause) -> Misfit {
        match (self.inference_context().failed_constraint.take(), cause) {
            (Some(constraint), Cause::SuspendedConstraint(_)) => Misfit::Elsewhere(constraint),
            _ => Misfit::Line(line, cause),
        }
    }

    /// Lists the `alternatives` for `operands`, or returns `None` while too little is known of
    /// them.
    pub(super) fn offered(
        &self,
        alternatives: Alternatives,
        operands: &[Term],
        admits: &dyn Fn(&Term) -> bool,
        known: &Substitution,
    ) -> Option<Vec<LineAlternative>> {
        self.inference_context().undecided.take();
        let filter = SplitFilter { admits, is_stuck: None };
        let all = self.unifier(&mut known.clone()).alternatives(alternatives, operands, &filter);
        let waits =
            all.iter().any(|(_, extended)| extended.waiting().len() > known.waiting().len());
        (self.inference_context().undecided.take().is_none() && !waits).then_some(all)
    }
}
