//! Small steps without going back to the root.
//!
//! A congruence rule only passes on a step of a subterm, and the next step usually goes through it
//! again. So the machine keeps those rules on a stack, and works on the subterm in focus. After a
//! step it climbs only as far as the choice of a rule could have changed. That is worked out for
//! each frame from the rules that were tried there, so a rule costs nothing where it cannot match.
//! Whatever else a rule does goes to the search, for that subterm and that step alone.

use crate::engine::search::{Application, Cause, Record, Search, Want, may_match};
use crate::engine::unknowns::Known;
use crate::model::{Configuration, Limit, Relation, SortSet, Store, Term, Undefined, limits};
use crate::rules::{Congruence, ContextRule, Head, Rule, Rules, Shape, Sorts, System};
use std::sync::LazyLock;

/// The depth that a choice looks to, if it compared subterms or computed with them.
const UNBOUNDED: usize = usize::MAX;

/// Every path of one step.
static PLACES: LazyLock<Vec<u8>> = LazyLock::new(|| (0..=u8::MAX).collect());

pub struct Machine<'r> {
    rules: &'r Rules,
    sorts: &'r Sorts,
    system: Option<&'r System>,
    context_rule: Option<&'r ContextRule>,
    search: Search<'r>,
    frames: Vec<Frame<'r>>,
    /// How many frames insist that the state stays as it is.
    guards: usize,
    focus: Configuration,
    slots: Vec<Term>,
    /// The holes climbed out of since the last step, innermost first.
    climbed: Vec<&'r [u8]>,
}

/// A congruence rule in use. What `term` has at the hole is out of date.
struct Frame<'r> {
    term: Term,
    descent: Descent<'r>,
    /// Those of the subterm that was in the hole when the rule was chosen.
    head: Head,
    sorts: SortSet,
    /// To choose their rules, this frame and those outside it looked only at the heads and sorts
    /// of the holes of the first so many frames.
    horizon: usize,
}

#[derive(Clone, Copy)]
struct Descent<'r> {
    path: &'r [u8],
    congruence: &'r Congruence,
    /// The rules after this one that might match.
    later: &'r [u16],
}

/// The result for the term in focus, and the rules that might give another.
struct Found<'r> {
    to: Configuration,
    others: Option<&'r [u16]>,
}

/// What the first rule that applies to the focus calls for.
enum Move<'r> {
    Found(Found<'r>),
    /// With the depth that the choice looked to.
    Descend(Descent<'r>, usize),
    Search,
    NoRule,
}

impl<'r> Machine<'r> {
    pub fn new(rules: &'r Rules, start: Configuration) -> Machine<'r> {
        Machine {
            rules,
            sorts: &rules.signature.sorts,
            system: rules.system(Relation::SMALL_STEP),
            context_rule: rules.declared.as_ref().and_then(|own| own.context_rule.as_ref()),
            search: Search::new(rules, Record::Nothing),
            frames: Vec::new(),
            guards: 0,
            focus: start,
            slots: Vec::new(),
            climbed: Vec::new(),
        }
    }

    pub fn configuration(&self) -> Configuration {
        let plug = |inner, frame: &Frame| frame.term.replaced(frame.descent.path, inner);
        let term = self.focus.term.clone().map(|inner| self.frames.iter().rfold(inner, plug));
        self.focus.with_term(term)
    }

    #[inline]
    pub fn store(&self) -> &Store {
        self.focus.store()
    }

    /// The part in focus, and how deep it is. Both depend only on the configuration before.
    #[inline]
    pub fn focus(&self) -> (&Configuration, usize) {
        (&self.focus, self.frames.len())
    }

    /// The work so far that was not constant for each step.
    #[inline]
    pub fn effort(&self) -> u64 {
        self.search.effort()
    }

    /// Takes so many steps, all of which have been taken before.
    pub fn retrace(&mut self, steps: u64) {
        for _ in 0..steps {
            let stepped = self.step();
            debug_assert_eq!(stepped, Ok(true), "a step comes out the same each time");
        }
    }

    /// Takes the first step in file order. `false` if there is none.
    pub fn step(&mut self) -> Result<bool, Limit> {
        let Some(system) = self.system else { return Ok(false) };
        self.search.begin_step();
        if let Some(declared) = &self.rules.declared
            && (declared.has_global_steps || self.focus.parts().any(Term::is_open))
        {
            return self.step_from_root();
        }
        let context_rule = self.context_rule;
        let mut found = match context_rule {
            None => self.step_focus(system)?,
            Some(context_rule) if self.enter_context(system, context_rule)? => {
                self.contract(system)?
            }
            Some(_) => return self.step_from_root(),
        };
        let mut refusals = 0;
        while let Some(frame) = self.frames.last() {
            let result = found.as_ref().and_then(|found| found.to.term.as_ref());
            if result.is_some_and(|term| self.sorts.is(term, frame.descent.congruence.result)) {
                break;
            }
            // Solving each level anew would take quadratic time.
            refusals += 1;
            if refusals > 2 {
                return self.step_from_root();
            }
            found = self.refused(system, found)?;
        }
        match found {
            None => Ok(false),
            Some(found) if self.frames_accept(&found.to.state) => self.commit(found.to),
            Some(_) => self.step_from_root(),
        }
    }

    /// Descends through congruence rules, and finds the step of the subterm that they lead to.
    #[inline]
    fn step_focus(&mut self, system: &'r System) -> Result<Option<Found<'r>>, Limit> {
        while let Some(term) = &self.focus.term {
            match self.choose(system, system.candidates(term), None)? {
                Move::Found(found) => return Ok(Some(found)),
                Move::Descend(descent, depth) => self.descend(descent, depth)?,
                Move::Search => break,
                Move::NoRule => return Ok(None),
            }
        }
        self.solve()
    }

    /// The step of a focus that no frame leads any further into.
    #[inline(never)]
    fn contract(&mut self, system: &'r System) -> Result<Option<Found<'r>>, Limit> {
        let candidates = self.focus.term.as_ref().map_or(&[][..], |own| system.candidates(own));
        match self.choose(system, candidates, None)? {
            Move::Found(found) => Ok(Some(found)),
            _ => self.solve(),
        }
    }

    /// Descends through the frames of an evaluation context while no other rule can apply. `false`
    /// if it ends where a rule and a frame compete, as only the search knows their order.
    #[inline(never)]
    fn enter_context(
        &mut self,
        system: &'r System,
        context_rule: &'r ContextRule,
    ) -> Result<bool, Limit> {
        while let Some(term) = &self.focus.term {
            let is_redex = |term| system.reductions(term).any(|rule| self.may_apply(rule, term));
            let may_step = |hole: &usize| {
                let part = &term.args()[*hole];
                is_redex(part) || context_rule.holes(part, self.sorts).next().is_some()
            };
            let Some(hole) = context_rule.holes(term, self.sorts).find(may_step) else { break };
            let congruence = &context_rule.congruence;
            if is_redex(term) || !self.may_pass(congruence, &term.args()[hole]) {
                return Ok(false);
            }
            let depth = system.reductions(term).map(|rule| rule.depth).fold(1, usize::max);
            self.descend(Descent { path: &PLACES[hole..=hole], congruence, later: &[] }, depth)?;
        }
        Ok(true)
    }

    /// Tries `candidates` on the focus. `known` is the only step of the subterm at its path.
    #[inline(always)]
    fn choose(
        &mut self,
        system: &'r System,
        candidates: &'r [u16],
        known: Option<(&[u8], &Configuration)>,
    ) -> Result<Move<'r>, Limit> {
        let Some(term) = &self.focus.term else { return Ok(Move::NoRule) };
        let mut depth = 0;
        for (place, &index) in candidates.iter().enumerate() {
            let (rule, later) = (&system.rules[usize::from(index)], &candidates[place + 1..]);
            depth = depth.max(rule.depth);
            let premise = match &rule.shape {
                Shape::Axiom => None,
                // The frames of its context have been entered.
                Shape::General if rule.is_passing() && self.context_rule.is_some() => continue,
                Shape::General if self.may_apply(rule, term) => return Ok(Move::Search),
                Shape::General => continue,
                Shape::Delegating { path, congruence } => {
                    let part = term.at(path).filter(|part| !system.candidates(part).is_empty());
                    let Some(part) = part.filter(|_| self.may_apply(rule, term)) else { continue };
                    match (known, congruence) {
                        (Some((own, result)), _) if own == path => Some(result),
                        (None, Some(congruence)) if self.may_pass(congruence, part) => {
                            return Ok(Move::Descend(Descent { path, congruence, later }, depth));
                        }
                        _ => return Ok(Move::Search),
                    }
                }
            };
            let (context, goal, stack) = (&self.search.context, &self.focus, &mut self.slots);
            let known = &mut Known::default();
            let mut application =
                Application { context, rule, goal, stack, base: 0, line: 0, known };
            let result = match application.start() {
                Ok(true) => application.finish(premise),
                _ => Err(Cause::NoRule),
            };
            // A term left in a slot would count as shared, and be copied instead of changed.
            self.slots.clear();
            match result {
                Ok(to) => return Ok(Move::Found(Found { to, others: Some(later) })),
                Err(Cause::Undefined(Undefined::Limit(limit))) => return Err(limit),
                Err(Cause::NoRule) if !self.may_apply(rule, term) => {}
                // After any step at all, it may succeed.
                Err(_) => depth = UNBOUNDED,
            }
        }
        Ok(Move::NoRule)
    }

    #[inline]
    fn may_apply(&self, rule: &Rule, term: &Term) -> bool {
        rule.from.term.as_ref().is_some_and(|pattern| may_match(pattern, term, self.sorts))
    }

    /// Whether the rule passes on every step of `part` that keeps all sorts as they are.
    #[inline(always)]
    fn may_pass(&self, congruence: &Congruence, part: &Term) -> bool {
        let state = &*self.focus.state;
        let fits = |&(place, sort): &(usize, _)| {
            state.get(place).is_some_and(|own| self.sorts.is(own, sort))
        };
        self.sorts.is(part, congruence.result) && congruence.state.iter().all(fits)
    }

    /// Whether every frame's rule takes `state` as the state after the step.
    #[inline]
    fn frames_accept(&self, state: &[Term]) -> bool {
        let before = &*self.focus.state;
        let is_alike = |(old, new): (&Term, &Term)| match (old, new) {
            _ if self.guards > 0 => old == new,
            (Term::Store(_), Term::Store(_)) => true,
            _ => self.sorts.of(old) == self.sorts.of(new),
        };
        self.frames.is_empty()
            || before.len() == state.len() && before.iter().zip(state).all(is_alike)
    }

    #[inline]
    fn descend(&mut self, descent: Descent<'r>, depth: usize) -> Result<(), Limit> {
        if self.frames.len() >= limits::DERIVATION_DEPTH {
            return Err(Limit::Depth);
        }
        let mut term = self.focus.term.take().expect("a rule has matched the focus");
        let part = term.unplug(descent.path).expect("a term that matches has its pattern's places");
        let outer = self.frames.last().map_or(0, |frame| frame.horizon);
        let horizon = outer.max(self.frames.len().saturating_add(depth));
        let (head, sorts) = (Head::of(&part), self.sorts.of(&part));
        self.frames.push(Frame { term, descent, head, sorts, horizon });
        self.guards += usize::from(descent.congruence.keeps_state);
        self.focus.term = Some(part);
        Ok(())
    }

    /// Puts the focus back into its hole, if it is in one.
    #[inline]
    fn climb(&mut self) -> Option<Descent<'r>> {
        let Frame { mut term, descent, .. } = self.frames.pop()?;
        term.plug(descent.path, self.focus.term.take().expect("a hole holds a term"));
        self.focus.term = Some(term);
        self.guards -= usize::from(descent.congruence.keeps_state);
        Some(descent)
    }

    /// The innermost frame's rule cannot use what was found, so another rule must step its term.
    #[inline(never)]
    fn refused(
        &mut self,
        system: &'r System,
        found: Option<Found<'r>>,
    ) -> Result<Option<Found<'r>>, Limit> {
        let only = found
            .filter(|found| found.others.is_some_and(|others| !self.any_matches(system, others)));
        if let (Some(Descent { path, later, .. }), Some(only)) = (self.climb(), only)
            && let Move::Found(found) = self.choose(system, later, Some((path, &only.to)))?
        {
            return Ok(Some(found));
        }
        self.solve()
    }

    /// Whether the focus has the form of one of these rules' conclusions.
    fn any_matches(&self, system: &System, candidates: &[u16]) -> bool {
        candidates.iter().map(|&index| &system.rules[usize::from(index)]).any(|rule| {
            let (context, goal, stack) = (&self.search.context, &self.focus, &mut Vec::new());
            goal.term.as_ref().is_some_and(|term| self.may_apply(rule, term))
                && Application {
                    context,
                    rule,
                    goal,
                    stack,
                    base: 0,
                    line: 0,
                    known: &mut Known::default(),
                }
                .start()
                    == Ok(true)
        })
    }

    fn solve(&mut self) -> Result<Option<Found<'r>>, Limit> {
        let answer = self.search.solve(Relation::SMALL_STEP, &self.focus, Want::First);
        let answer = answer.map_err(|halt| halt.in_step())?;
        let others = (!answer.more).then_some(&[][..]);
        Ok(answer
            .solutions
            .into_iter()
            .next()
            .map(|solution| Found { to: self.rules.labelled(solution.to).0, others }))
    }

    fn step_from_root(&mut self) -> Result<bool, Limit> {
        while self.climb().is_some() {}
        Ok(self.solve()?.map(|found| self.focus = found.to).is_some())
    }

    /// Makes `to` the focus, and climbs as far as the rules above might choose differently.
    #[inline]
    fn commit(&mut self, to: Configuration) -> Result<bool, Limit> {
        let before = std::mem::replace(&mut self.focus, to);
        self.climbed.clear();
        while let (Some(frame), Some(term)) = (self.frames.last(), &self.focus.term) {
            let sorts = self.sorts.of(term);
            if !self.sorts.contains(sorts, frame.descent.congruence.result) {
                return self.undo(before);
            }
            if term.op().is_some() && Head::of(term) == frame.head && sorts == frame.sorts {
                break;
            }
            self.climbed.push(frame.descent.path);
            self.climb();
        }
        // The holes that are left have the heads and sorts that they had.
        let unchanged = self.frames.len();
        while let Some(frame) = self.frames.last().filter(|frame| frame.horizon > unchanged) {
            self.search.context.calculator.charge(u64::from(frame.horizon == UNBOUNDED));
            self.climb();
        }
        Ok(true)
    }

    /// The step took a term out of its sort, which a rule further up does not accept.
    #[cold]
    fn undo(&mut self, before: Configuration) -> Result<bool, Limit> {
        let path: Vec<u8> =
            self.climbed.iter().rev().flat_map(|path| path.iter().copied()).collect();
        let term =
            self.focus.term.take().zip(before.term).map(|(whole, old)| whole.replaced(&path, old));
        self.focus = Configuration { term, state: before.state };
        self.step_from_root()
    }
}
