//! This module makes an inference: it walks through the instructions of one rule, and branches at
//! each that has alternatives.

use super::Cause;
use super::application::Application;
use super::inference::{
    Deferred, DeferredTask, Inference, InferenceRequest, Inferrer, Misfit, Refusal,
};
use super::matching::{instance, may_match};
use super::renaming::Renamer;
use crate::engine::unknowns::{LineAlternative, SplitFilter, Substitution, SuspendedConstraint};
use crate::model::{Concrete, Configuration, Judgement, Name, Relation, Side, Term, deep};
use crate::rules::{Alternatives, Expression, Instruction, Operation, Pattern, Renaming, Rule};
use std::rc::Rc;

impl Inferrer<'_> {
    /// Returns the ways to apply `rule` to `goal` under the substitution `known`, or else the
    /// attempt that came closest. An `Ok` list is never empty.
    pub fn ways(
        &self,
        rule: &Rule,
        goal: &Judgement,
        known: &Substitution,
        wanted: InferenceRequest,
    ) -> Result<Vec<Inference>, Refusal> {
        let from = self.rules().given(&goal.map(|part| known.resolved(part)));
        let earlier = known.waiting();
        let inference = Inference {
            rule: rule.schema.clone(),
            conclusion: goal.clone(),
            premises: Vec::new(),
            bindings: Box::default(),
            deferred: Vec::new(),
            waits: Vec::new(),
            known: known.clone(),
        };
        let mut walk = RuleWalk {
            inferrer: self,
            rule,
            from,
            wanted,
            earlier,
            ways: Vec::new(),
            closest: None,
        };
        let mut partial = PartialInference { inference, slots: Vec::new(), line: 0, renamed: 0 };
        match walk.application(&mut partial).start() {
            Ok(true) => walk.follow(partial),
            _ => walk.refuse(partial, Misfit::Form),
        }
        match walk.closest {
            Some(refusal) if walk.ways.is_empty() => Err(refusal),
            _ => Ok(walk.ways),
        }
    }
}

/// A rule under way.
#[derive(Clone)]
struct PartialInference {
    inference: Inference,
    slots: Vec<Term>,
    line: usize,
    /// How many of the rule's renamings are done.
    renamed: usize,
}

/// The search for the ways to apply one rule to one goal.
struct RuleWalk<'a, 'r> {
    inferrer: &'a Inferrer<'r>,
    rule: &'a Rule,
    from: Configuration,
    wanted: InferenceRequest<'a>,
    /// The constraints that were suspended before the rule was started.
    earlier: &'a [Rc<SuspendedConstraint>],
    ways: Vec<Inference>,
    closest: Option<Refusal>,
}

impl<'r> RuleWalk<'_, 'r> {
    fn application<'p>(&'p self, partial: &'p mut PartialInference) -> Application<'p, Concrete> {
        let PartialInference { inference, slots: stack, line, .. } = partial;
        let context = &self.inferrer.search.context;
        let known = &mut inference.known;
        Application {
            context,
            rule: self.rule,
            goal: &self.from,
            stack,
            base: 0,
            line: *line,
            known,
        }
    }

    /// Carries out the remaining instructions of `partial`, and notes each way or refusal that they
    /// end in.
    fn follow(&mut self, mut partial: PartialInference) {
        loop {
            let due = self.rule.renamings.get(partial.renamed);
            if let Some(renaming) = due.filter(|renaming| renaming.line == partial.line) {
                partial.renamed += 1;
                return self.rename(partial, renaming);
            }
            let Some(line) = self.rule.instructions.get(partial.line) else { break };
            let passed = match line {
                Instruction::Choose(alternatives, operands, patterns) => {
                    match self.choose(&mut partial, *alternatives, operands, patterns) {
                        Ok(Some(all)) => return self.branch(partial, all),
                        other => other.map(drop),
                    }
                }
                Instruction::Premise { relation, from, to } => {
                    self.pose(&mut partial, *relation, from, to)
                }
                Instruction::Compute(Operation::Generalise(scheme), operands, pattern) => {
                    self.values(&mut partial, operands).map(|operands| {
                        self.defer(
                            &mut partial,
                            DeferredTask::Generalise(*scheme),
                            operands,
                            pattern,
                        )
                    })
                }
                _ => self.carry_out(&mut partial, line),
            };
            if let Err(misfit) = passed {
                return self.refuse(partial, misfit);
            }
            self.next_line(&mut partial);
        }
        match self.conclude(&mut partial) {
            Ok(()) => self.ways.push(self.finished(partial)),
            Err(misfit) => self.refuse(partial, misfit),
        }
    }

    fn carry_out(
        &self,
        partial: &mut PartialInference,
        instruction: &Instruction,
    ) -> Result<(), Misfit> {
        let mut application = self.application(partial);
        let outcome = application.carry_out(instruction);
        let reached = application.line;
        if reached != partial.line {
            // A loop has begun again, or has been skipped.
            partial.line = reached;
            partial.renamed = self.rule.renamings.partition_point(|due| due.line <= reached);
        }
        match outcome {
            Ok(true) => Ok(()),
            failure => Err(self.failed(partial, failure.err().unwrap_or(Cause::False))),
        }
    }

    fn renamer<'p>(
        &'p self,
        partial: &'p mut PartialInference,
        renaming: &'p Renaming,
    ) -> Renamer<'p> {
        let binders = &self.inferrer.rules().signature.binders;
        let slots = &mut partial.slots[..self.rule.bound[partial.line]];
        Renamer { binders, known: &partial.inference.known, renaming, slots }
    }

    /// Carries out `renaming`, and follows the rule on from there. If premises are given, the bound
    /// name is taken from them.
    fn rename(&mut self, mut partial: PartialInference, renaming: &Renaming) {
        let later = self
            .wanted
            .premises
            .and_then(|all| all.get(partial.inference.premises.len()..))
            .unwrap_or_default();
        let mut renamer = self.renamer(&mut partial, renaming);
        if renamer.is_false_match() {
            return self.refuse(partial, Misfit::Form);
        }
        let ([old], [_, ..]) = (&renamer.names()[..], later) else {
            renamer.rename_clashes();
            return self.follow(partial);
        };
        let old = *old;
        let is_captor = renamer.breaks_assumption(old);
        let free = later
            .iter()
            .flat_map(Judgement::parts)
            .flat_map(|part| renamer.binders.free_variables(part));
        let mut others: Vec<Name> = free.filter(|new| new.kind() == old.kind()).collect();
        others.sort();
        others.dedup();
        others.retain(|new| !renamer.is_free(*new));
        others.push(renamer.unused(old));
        if is_captor {
            self.refuse(partial.clone(), Misfit::Capture(old));
        } else {
            self.follow(partial.clone());
        }
        // Unless another name fits, the fault is told of the name as it stands.
        let closest = self.closest.take();
        for new in others {
            if self.ways.is_empty() {
                let mut renamed = partial.clone();
                self.renamer(&mut renamed, renaming).rename(old, new);
                self.follow(renamed);
            }
        }
        self.closest = self.closest.take().filter(Refusal::is_undecided).or(closest);
    }

    /// Notes the constraints that the current instruction has suspended, and moves on to the next.
    fn next_line(&self, partial: &mut PartialInference) {
        let line = self.written(partial);
        let inference = &mut partial.inference;
        let is_earlier = |constraint: &Rc<SuspendedConstraint>| {
            self.earlier.iter().any(|old| Rc::ptr_eq(old, constraint))
        };
        for constraint in inference.known.waiting().iter().rev() {
            if is_earlier(constraint) || inference.line_of(constraint).is_some() {
                break;
            }
            inference.waits.push((constraint.clone(), line));
        }
        partial.line += 1;
    }

    /// The index of the written line that `partial` has reached.
    fn written(&self, partial: &PartialInference) -> usize {
        self.line_at(partial, partial.line).unwrap_or_else(|| self.lines(partial))
    }

    fn line_at(&self, partial: &PartialInference, instruction: usize) -> Option<usize> {
        self.rule.written_line(self.bound_slots(partial), instruction)
    }

    /// Returns how many lines stand above the bar.
    fn lines(&self, partial: &PartialInference) -> usize {
        self.rule.schema_at(self.bound_slots(partial)).premises.len()
    }

    fn bound_slots<'p>(&self, partial: &'p PartialInference) -> &'p [Term] {
        match self.rule.families {
            Some(_) => partial.slots.get(..self.rule.bound[partial.line]).unwrap_or(&partial.slots),
            None => &partial.slots,
        }
    }

    fn failed(&self, partial: &PartialInference, cause: Cause) -> Misfit {
        match self.line_at(partial, partial.line) {
            Some(line) => self.inferrer.misfit(line, cause),
            None => Misfit::Form,
        }
    }

    fn values<'e>(
        &self,
        partial: &mut PartialInference,
        expressions: impl IntoIterator<Item = &'e Expression>,
    ) -> Result<Vec<Term>, Misfit> {
        let application = self.application(partial);
        let values: Result<_, _> =
            expressions.into_iter().map(|expression| application.value(expression)).collect();
        values.map_err(|why| self.failed(partial, why.into()))
    }

    /// The terms that `patterns` stand for, with a new unknown in each slot that they bind.
    fn instances<'p>(
        &self,
        partial: &mut PartialInference,
        patterns: impl IntoIterator<Item = &'p Pattern>,
    ) -> Vec<Term> {
        partial.slots.truncate(self.rule.bound[partial.line]);
        let inference_context = self.inferrer.inference_context();
        patterns
            .into_iter()
            .map(|pattern| instance(pattern, inference_context, &mut partial.slots, 0))
            .collect()
    }

    /// Adds a premise with unknowns for its results, and unifies it with the given premise if there
    /// is one.
    fn pose(
        &self,
        partial: &mut PartialInference,
        relation: Relation,
        from: &Side<Expression>,
        to: &Side<Pattern>,
    ) -> Result<(), Misfit> {
        let from = self.inferrer.rules().goal(relation, &self.configuration(partial, from)?).from;
        let mut results = self
            .instances(partial, to.parts().filter(|pattern| **pattern != Pattern::Any))
            .into_iter();
        let to = Side::new(to.term.as_ref().and_then(|_| results.next()), results);
        let Inference { premises, known, .. } = &mut partial.inference;
        let index = premises.len();
        premises.push(Judgement { relation, from: from.clone(), to: Some(to.clone()) });
        let Some(given) = self.wanted.premises.and_then(|all| all.get(index)) else {
            return Ok(());
        };
        if given.relation != relation {
            return Err(Misfit::Subject);
        }
        *known = self.inferrer.unified_sides(known, &from, &given.from).ok_or(Misfit::Subject)?;
        if let Some(results) = &given.to {
            *known = self.inferrer.unified_sides(known, &to, results).ok_or(Misfit::Result)?;
        }
        self.inferrer.wake(known)
    }

    fn configuration(
        &self,
        partial: &mut PartialInference,
        side: &Side<Expression>,
    ) -> Result<Configuration, Misfit> {
        let mut values = self.values(partial, side.parts())?.into_iter();
        Ok(Configuration {
            term: side.term.as_ref().and_then(|_| values.next()),
            state: values.collect(),
        })
    }

    fn defer<'p>(
        &self,
        partial: &mut PartialInference,
        task: DeferredTask,
        operands: Vec<Term>,
        patterns: impl IntoIterator<Item = &'p Pattern>,
    ) {
        let results = self.instances(partial, patterns);
        let line = self.written(partial);
        let Inference { premises, deferred, .. } = &mut partial.inference;
        deferred.push(Deferred { line, after: premises.len(), task, operands, results });
    }

    /// Returns the alternatives of a line, or defers the line and returns `None`.
    fn choose(
        &self,
        partial: &mut PartialInference,
        alternatives: Alternatives,
        operands: &[Expression],
        patterns: &Side<Pattern>,
    ) -> Result<Option<Vec<LineAlternative>>, Misfit> {
        let operands = self.values(partial, operands)?;
        if let Alternatives::Fresh(_) | Alternatives::FreshIfUnknown(_) = alternatives {
            let next = self.rule.instructions.get(partial.line + 1);
            let is_tested = matches!(next, Some(Instruction::Compute(Operation::Has(..), ..)))
                && self.rule.serves[partial.line + 1] == self.rule.serves[partial.line];
            self.defer(
                partial,
                DeferredTask::Fresh { alternatives, is_tested },
                operands,
                patterns.parts(),
            );
            return Ok(None);
        }
        match alternatives {
            Alternatives::Length => return Ok(Some(self.lengths(partial, &operands))),
            Alternatives::Enumerated(_) => {
                let offered = self.inferrer.offered(
                    alternatives,
                    &operands,
                    &|_| true,
                    &partial.inference.known,
                );
                return offered.map(Some).ok_or_else(|| Misfit::Undecided(self.written(partial)));
            }
            _ => {}
        }
        let is_context = matches!(alternatives, Alternatives::Contexts(_));
        let pattern = if is_context { patterns.state.first() } else { patterns.term.as_ref() };
        let sorts = &self.inferrer.rules().signature.sorts;
        let admits = |part: &Term| {
            part.is_open() || pattern.is_none_or(|pattern| may_match(pattern, part, sorts))
        };
        let offered =
            self.inferrer.offered(alternatives, &operands, &admits, &partial.inference.known);
        if let Some(mut all) = offered {
            let is_idle = is_context && self.rule.is_passing && self.wanted.premises.is_none();
            all.retain(|(split, _)| !is_idle || split.term != Some(Term::Hole));
            return Ok(Some(all));
        }
        self.defer(partial, DeferredTask::Choose(alternatives), operands, patterns.parts());
        let Inference { deferred, known, .. } = &mut partial.inference;
        let joined = self.inferrer.join(&deferred[deferred.len() - 1], known);
        joined.map(|()| None).map_err(|cause| self.failed(partial, cause))
    }

    /// Returns the lengths that `lists` may have. A length cannot be left for later, as it decides
    /// what the rest of the rule is. So if it is the result of a premise that is not derived yet,
    /// the search looks ahead for that result.
    fn lengths(&self, partial: &PartialInference, lists: &[Term]) -> Vec<LineAlternative> {
        let Inference { premises, known, .. } = &partial.inference;
        let mut known = known.clone();
        if self.inferrer.unifier(&mut known).known_length(lists).is_none() {
            self.inferrer.has_guessed.set(true);
        }
        for premise in premises.iter().rev().filter(|_| self.wanted.premises.is_none()) {
            if self.inferrer.unifier(&mut known).known_length(lists).is_none() {
                known = self.looked_ahead(premise, &known).unwrap_or(known);
            }
        }
        let filter = SplitFilter { admits: &|_| true, is_stuck: None };
        let all =
            self.inferrer.unifier(&mut known).alternatives(Alternatives::Length, lists, &filter);
        self.inferrer.inference_context().undecided.take();
        all
    }

    fn looked_ahead(&self, premise: &Judgement, known: &Substitution) -> Option<Substitution> {
        let premise = premise.map(|part| known.resolved(part));
        premise.subject().filter(|subject| !subject.is_open())?;
        let goal = self.inferrer.rules().given(&premise);
        let (result, known) =
            self.inferrer.unifier(&mut known.clone()).call(premise.relation, &goal).ok()??;
        self.inferrer.unified(&known, result.iter().zip(premise.to.iter().flat_map(|to| &to.term)))
    }

    /// Follows the rule on with each of the alternatives in `all` that matches.
    fn branch(&mut self, partial: PartialInference, all: Vec<LineAlternative>) {
        let mut has_fitted = false;
        for (parts, known) in all {
            let mut branch = partial.clone();
            branch.inference.known = known;
            if self.ways.len() < self.wanted.most
                && self.application(&mut branch).supply(&parts).is_ok()
            {
                branch.line += 1;
                has_fitted = true;
                deep(|| self.follow(branch));
            }
        }
        if !has_fitted {
            let misfit = self.failed(&partial, Cause::False);
            self.refuse(partial, misfit);
        }
    }

    fn conclude(&self, partial: &mut PartialInference) -> Result<(), Misfit> {
        // How many premises a rule with families has is known only now.
        let is_miscounted = self
            .wanted
            .premises
            .is_some_and(|given| given.len() != partial.inference.premises.len());
        if is_miscounted && self.wanted.is_final && self.rule.families.is_some() {
            return Err(Misfit::Form);
        }
        let found = self.configuration(partial, &self.rule.to)?;
        let Inference { conclusion, known, deferred, .. } = &mut partial.inference;
        // A transition is shown with a store only if its rule has one, but it always has one.
        let shown = match &self.rule.schema.conclusion.to {
            Some(written) if self.inferrer.rules().notation.is_transition(conclusion.relation) => {
                Some(written.filled(&found))
            }
            _ => None,
        };
        let found = Side::from(found);
        if let Some(wanted) = &conclusion.to {
            let misfit = || Misfit::Results(shown.clone().unwrap_or_else(|| found.clone()));
            *known = self.inferrer.unified_sides(known, &found, wanted).ok_or_else(misfit)?;
        }
        if shown.is_some() {
            conclusion.to = shown;
        }
        self.inferrer.wake(known)?;
        let is_due = |line: &mut Deferred| {
            self.wanted.is_final || matches!(line.task, DeferredTask::Fresh { .. })
        };
        let due: Vec<_> = deferred.extract_if(.., is_due).collect();
        *known = self.inferrer.settle_all(&due, known)?;
        match known.waiting().first().cloned() {
            Some(constraint) if self.wanted.is_final => {
                let line = partial.inference.line_of(&constraint);
                Err(Misfit::Undecided(line.unwrap_or_else(|| self.lines(partial))))
            }
            _ => Ok(()),
        }
    }

    fn finished(&self, partial: PartialInference) -> Inference {
        let slots = self.bound_slots(&partial);
        let (rule, bindings) = (self.rule.schema_at(slots), self.rule.bindings(slots));
        Inference { rule, bindings, ..partial.inference }
    }

    fn refuse(&mut self, partial: PartialInference, misfit: Misfit) {
        let misfit = match &misfit {
            Misfit::Elsewhere(constraint) => match partial.inference.line_of(constraint) {
                Some(line) => Misfit::Line(line, Cause::SuspendedConstraint(constraint.rule)),
                None => misfit,
            },
            _ => misfit,
        };
        let progress = match misfit {
            Misfit::Form => 0,
            Misfit::Capture(_) => 1,
            Misfit::Result => 2 * self.written(&partial) + 2,
            _ => 2 * self.written(&partial) + 1,
        };
        let refusal = Refusal { attempt: Box::new(self.finished(partial)), misfit, progress };
        self.closest = self.closest.take().into_iter().chain([refusal]).reduce(Refusal::closer);
    }
}
