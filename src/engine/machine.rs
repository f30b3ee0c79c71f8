//! Small steps without going back to the root.
//!
//! A congruence rule only passes on a step of a subterm, and the next step usually goes through it
//! again. So the machine keeps those rules on a stack, and works on the subterm in focus. After a
//! step it climbs only until the subterm in a hole has the head and the sorts that it had before:
//! the rules above cannot tell the difference, so they would be chosen again. Whatever else a rule
//! does goes to the general solver, and the steps are always the ones that the solver would take.

use super::matching::{Context, admits, matches_side};
use super::solver::{Record, Solver, Want};
use crate::model::{Configuration, Limit, Relation, Store, Term, Undefined, limits};
use crate::rules::{Congruence, Head, Line, Mask, Rule, Rules, Shape, System};

pub struct Machine<'r> {
    rules: &'r Rules,
    /// `None` if every step must go to the solver.
    system: Option<&'r System>,
    solver: Solver<'r>,
    /// How many levels a pattern sees beyond the heads of its arguments.
    foresight: usize,
    frames: Vec<Frame<'r>>,
    /// How many frames insist that the store stays as it is.
    guards: usize,
    focus: Configuration,
    slots: Vec<Term>,
    /// The holes climbed out of since the last step, innermost first.
    climbed: Vec<&'r [u8]>,
}

/// A congruence rule in use. What `term` has at `path` is out of date.
struct Frame<'r> {
    term: Term,
    path: &'r [u8],
    congruence: Congruence,
    /// The rules after this one that might match `term`.
    later: &'r [u16],
    head: Head,
    sorts: Mask,
}

/// The result for the term in focus, and the rules that might give another.
struct Found<'r> {
    to: Configuration,
    others: Option<&'r [u16]>,
}

enum Search<'r> {
    Found(Found<'r>),
    Descend(&'r [u8], Congruence, &'r [u16]),
    NeedsSolver,
    Nothing,
}

impl<'r> Machine<'r> {
    pub fn new(rules: &'r Rules, start: Configuration) -> Machine<'r> {
        let all = rules.system(Relation::SmallStep).map_or(&[][..], |system| &system.rules);
        let patterns = || all.iter().filter_map(|rule| rule.from.term.as_ref());
        Machine {
            rules,
            system: rules.system(Relation::SmallStep).filter(|_| patterns().all(|p| p.is_linear())),
            solver: Solver::new(rules, Record::Nothing),
            foresight: patterns()
                .map(|pattern| pattern.depth().saturating_sub(1))
                .max()
                .unwrap_or(0),
            frames: Vec::new(),
            guards: 0,
            focus: start,
            slots: vec![Term::GAP; all.iter().map(Rule::slots).max().unwrap_or(0)],
            climbed: Vec::new(),
        }
    }

    pub fn configuration(&self) -> Configuration {
        let plugged = |inner| {
            self.frames.iter().rfold(inner, |inner, frame| frame.term.replaced(frame.path, inner))
        };
        Configuration {
            term: self.focus.term.clone().map(plugged),
            store: self.focus.store.clone(),
        }
    }

    #[inline]
    pub fn store(&self) -> &Store {
        &self.focus.store
    }

    /// The part in focus, and how deep it is. Both depend only on the configuration before.
    #[inline]
    pub fn focus(&self) -> (&Configuration, usize) {
        (&self.focus, self.frames.len())
    }

    /// The work so far that was not constant for each step.
    #[inline]
    pub fn effort(&self) -> u64 {
        self.solver.goals + self.solver.work.get()
    }

    /// Takes the first step in file order. `false` if there is none.
    pub fn step(&mut self) -> Result<bool, Limit> {
        let mut found = loop {
            let Some((system, term)) = self.system.zip(self.focus.term.as_ref()) else {
                break self.solve()?;
            };
            match self.search(system, system.candidates(Head::of(term)), None)? {
                Search::Found(found) => break Some(found),
                Search::Descend(path, congruence, later) => {
                    self.descend(path, congruence, later)?
                }
                Search::NeedsSolver => break self.solve()?,
                Search::Nothing => break None,
            }
        };
        let mut refusals = 0;
        while let Some(frame) = self.frames.last() {
            let fits = |to: &Configuration| {
                to.term
                    .as_ref()
                    .is_some_and(|t| self.rules.sorts.of(t).meets(frame.congruence.result))
            };
            if found.as_ref().is_some_and(|found| fits(&found.to)) {
                break;
            }
            // Solving each level anew would take quadratic time.
            refusals += 1;
            if refusals > 2 {
                return self.step_from_root();
            }
            found = self.refused(found)?;
        }
        let Some(Found { to, .. }) = found else { return Ok(false) };
        if self.guards > 0 && to.store != self.focus.store {
            return self.step_from_root();
        }
        self.commit(to)
    }

    /// Tries `candidates` on the focus. `known` is the only step of the subterm at its path.
    #[inline]
    fn search(
        &mut self,
        system: &'r System,
        candidates: &'r [u16],
        known: Option<(&[u8], &Configuration)>,
    ) -> Result<Search<'r>, Limit> {
        let Some(term) = &self.focus.term else { return Ok(Search::Nothing) };
        let sorts = &self.rules.sorts;
        // A rule that failed on a side condition may succeed in another store.
        let mut is_lasting = known.is_none();
        for (place, &index) in candidates.iter().enumerate() {
            let (rule, later) = (&system.rules[usize::from(index)], &candidates[place + 1..]);
            if !rule.from.term.as_ref().is_some_and(|pattern| admits(pattern, term, sorts)) {
                continue;
            }
            let premise = match &rule.shape {
                Shape::Axiom => None,
                Shape::General => return Ok(Search::NeedsSolver),
                Shape::Delegating { path, congruence } => {
                    match (term.at(path), known, congruence) {
                        (Some(part), ..) if system.candidates(Head::of(part)).is_empty() => {
                            continue;
                        }
                        (_, Some((own, result)), _) if own == path => Some(result),
                        (Some(part), _, Some(congruence))
                            if is_lasting && sorts.of(part).meets(congruence.result) =>
                        {
                            return Ok(Search::Descend(path, *congruence, later));
                        }
                        _ => return Ok(Search::NeedsSolver),
                    }
                }
            };
            let context = Context {
                rules: self.rules,
                goal: &self.focus,
                work: &self.solver.work,
                recorder: None,
            };
            let slots = &mut self.slots[..rule.slots()];
            let result = fire(rule, &context, premise, slots);
            // A term left in a slot would count as shared, and be copied instead of changed.
            slots.fill(Term::GAP);
            match result {
                Ok(Some(to)) => return Ok(Search::Found(Found { to, others: Some(later) })),
                Err(Undefined::Limit(limit)) => return Err(limit),
                _ => is_lasting = false,
            }
        }
        Ok(Search::Nothing)
    }

    #[inline]
    fn descend(
        &mut self,
        path: &'r [u8],
        congruence: Congruence,
        later: &'r [u16],
    ) -> Result<(), Limit> {
        if self.frames.len() >= limits::DERIVATION_DEPTH {
            return Err(Limit::Depth);
        }
        if let Some(mut term) = self.focus.term.take()
            && let Some(part) = term.unplug(path)
        {
            let (head, sorts) = (Head::of(&part), self.rules.sorts.of(&part));
            self.frames.push(Frame { term, path, congruence, later, head, sorts });
            self.guards += usize::from(congruence.keeps_store);
            self.focus.term = Some(part);
        }
        Ok(())
    }

    /// Puts the focus back into its hole, and gives the frame's path and later rules.
    #[inline]
    fn climb(&mut self) -> Option<(&'r [u8], &'r [u16])> {
        let Frame { mut term, path, congruence, later, .. } = self.frames.pop()?;
        term.plug(path, self.focus.term.take()?);
        self.focus.term = Some(term);
        self.guards -= usize::from(congruence.keeps_store);
        Some((path, later))
    }

    /// The innermost frame's rule cannot use what was found, so another rule must step its term.
    fn refused(&mut self, found: Option<Found<'r>>) -> Result<Option<Found<'r>>, Limit> {
        let Some(system) = self.system else { return self.solve() };
        let applies = |&index: &u16| {
            let pair =
                system.rules[usize::from(index)].from.term.as_ref().zip(self.focus.term.as_ref());
            pair.is_some_and(|(pattern, term)| admits(pattern, term, &self.rules.sorts))
        };
        let only =
            found.filter(|found| found.others.is_some_and(|others| !others.iter().any(applies)));
        if let (Some((path, later)), Some(only)) = (self.climb(), only)
            && let Search::Found(found) = self.search(system, later, Some((path, &only.to)))?
        {
            return Ok(Some(found));
        }
        self.solve()
    }

    fn solve(&mut self) -> Result<Option<Found<'r>>, Limit> {
        let answer = self
            .solver
            .solve(Relation::SmallStep, &self.focus, Want::First)
            .map_err(|halt| halt.in_step())?;
        let others = (!answer.more).then_some(&[][..]);
        Ok(answer.solutions.into_iter().next().map(|solution| Found { to: solution.to, others }))
    }

    fn step_from_root(&mut self) -> Result<bool, Limit> {
        while self.climb().is_some() {}
        Ok(self.solve()?.map(|found| self.focus = found.to).is_some())
    }

    /// Makes `to` the focus, and climbs as far as the rules above might choose differently.
    #[inline]
    fn commit(&mut self, to: Configuration) -> Result<bool, Limit> {
        let before = std::mem::replace(&mut self.focus, to);
        let mut foresight = self.foresight;
        self.climbed.clear();
        while let (Some(frame), Some(term)) = (self.frames.last(), &self.focus.term) {
            let sorts = self.rules.sorts.of(term);
            if !sorts.meets(frame.congruence.result) {
                return self.undo(before);
            }
            if term.op().is_some() && Head::of(term) == frame.head && sorts == frame.sorts {
                let Some(less) = foresight.checked_sub(1) else { break };
                foresight = less;
            }
            self.climbed.push(frame.path);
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
        self.focus = Configuration { term, store: before.store };
        self.step_from_root()
    }
}

/// Applies a rule that has no premise, or one whose result is given.
#[inline]
fn fire(
    rule: &Rule,
    context: &Context,
    premise: Option<&Configuration>,
    slots: &mut [Term],
) -> Result<Option<Configuration>, Undefined> {
    let sorts = &context.rules.sorts;
    if !matches_side(&rule.from, context.goal, slots, sorts) {
        return Ok(None);
    }
    for line in &rule.lines {
        let holds = match (line, premise) {
            (Line::Solve { to, .. }, Some(result)) => matches_side(to, result, slots, sorts),
            _ => context.holds(line, slots)?,
        };
        if !holds {
            return Ok(None);
        }
    }
    context.configuration(&rule.to, slots).map(Some)
}
