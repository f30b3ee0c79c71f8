//! Moves in a declared notation: a rule poses all its premises, with unknowns where it must.

use super::construction::{Construction, Node, Objection, Progress, Sketch};
use crate::engine::{Cause, Deferred, Inference, Inferrer, Known, Misfit, Refusal, Task, Wanted};
use crate::model::{Judgement, Term, Unknown, variables};
use crate::rules::{Rule, Rules};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A rule that applies in more ways than this offers only the first.
const MOST_WAYS: usize = 50;

impl Construction {
    fn inferrer<'r>(&self, rules: &'r Rules) -> Inferrer<'r> {
        Inferrer::new(rules, self.goal(0).parts().into_iter().cloned().collect(), self.next_unknown)
    }

    /// The tree after each way to apply `rule` to an open goal.
    pub(super) fn infer(
        &self,
        rules: &Rules,
        at: usize,
        rule: &Rule,
    ) -> Result<Vec<Construction>, Objection> {
        let (inferrer, mut all, mut objection) = (self.inferrer(rules), Vec::new(), None);
        let ways = inferrer.ways(rule, &self.nodes[at].goal, &self.known, Wanted::open(MOST_WAYS));
        for inference in ways.map_err(|refusal| self.objection(refusal))? {
            let mut next = self.clone();
            next.extend(at, inference.premises.clone(), inference);
            match next.settle(&inferrer) {
                Ok(()) => all.push(next),
                Err(own) => _ = objection.get_or_insert(own),
            }
        }
        objection.filter(|_| all.is_empty()).map_or(Ok(all), Err)
    }

    fn extend(&mut self, at: usize, premises: Vec<Judgement>, inference: Inference) {
        let node = &mut self.nodes[at];
        let depth = node.depth + 1;
        (node.deferred, self.known) = (inference.deferred.clone(), inference.known.clone());
        node.progress = Progress::Inferred(Rc::new(inference));
        self.nodes.splice(at + 1..at + 1, premises.into_iter().map(|goal| Node::open(depth, goal)));
    }

    /// Copies a tree onto an open goal. On a failure, gives the index of the sketch at fault.
    pub(super) fn copy(
        &mut self,
        rules: &Rules,
        at: usize,
        sketches: &[Sketch],
    ) -> Result<(), (usize, Objection)> {
        let inferrer = self.inferrer(rules);
        let judgements =
            inferrer.freshened(&Vec::from_iter(sketches.iter().map(|own| own.judgement.clone())));
        let names = judgements.iter().flat_map(Judgement::parts).flat_map(variables);
        self.known.reserve(names.collect::<FxHashSet<_>>());
        let goal = std::mem::replace(&mut self.nodes[at].goal, judgements[0].clone());
        let known =
            inferrer.unified(&self.known, goal.parts().into_iter().zip(judgements[0].parts()));
        self.known = known.ok_or((0, Objection::Said("this is not the goal".into())))?;
        for (index, Sketch { rule, depth, .. }) in sketches.iter().enumerate() {
            let Some(name) = rule else { continue };
            let above = (index + 1..sketches.len()).take_while(|own| sketches[*own].depth > *depth);
            let premises = above.filter(|own| sketches[*own].depth == depth + 1);
            let premises: Vec<_> = premises.map(|own| judgements[own].clone()).collect();
            let inference = self
                .fit(&inferrer, name, &judgements[index], &premises)
                .map_err(|own| (index, own))?;
            self.extend(at + index, premises, inference);
        }
        self.settle(&inferrer).map_err(|own| (0, own))
    }

    fn fit(
        &self,
        inferrer: &Inferrer,
        name: &str,
        goal: &Judgement,
        premises: &[Judgement],
    ) -> Result<Inference, Objection> {
        let wanted = Wanted { most: 1, premises: Some(premises), is_final: false };
        let mut rules = inferrer.rules().all_named(goal.relation, name).into_iter();
        let has_as_many = |rule: &&Rule| rule.schema.judgements().count() == premises.len();
        let fitting = rules
            .by_ref()
            .filter(has_as_many)
            .find_map(|rule| inferrer.fit(rule, goal, &self.known, wanted).ok());
        fitting.ok_or_else(|| {
            Objection::Said(format!("this does not follow from its premises by {name}"))
        })
    }

    /// Makes an unknown equal to a term. Both know the unknowns by their letters.
    pub(super) fn fill(
        &self,
        rules: &Rules,
        unknown: Unknown,
        term: &Term,
    ) -> Result<Construction, Objection> {
        let (inferrer, mut next, mut new) =
            (self.inferrer(rules), self.clone(), FxHashMap::default());
        let mut meant = |own: Unknown| match self.letters.get(own.number as usize) {
            Some(Some(known)) => Term::Unknown(*known),
            _ => new
                .entry(own.number)
                .or_insert_with(|| inferrer.inquiry().unknown(own.sort))
                .clone(),
        };
        let (unknown, term) = (meant(unknown), term.map_unknowns(&mut meant));
        let known = inferrer.unified(&self.known, [(&unknown, &term)]);
        next.known = known.ok_or(Objection::Said(
            "it would have to contain itself, or be of another sort".into(),
        ))?;
        next.known.reserve(variables(&term));
        next.settle(&inferrer).map(|()| next)
    }

    /// Carries out what has been waiting or put off, as far as that takes no choice. Once no goal
    /// is open, any choice will do.
    fn settle(&mut self, inferrer: &Inferrer) -> Result<(), Objection> {
        let mut known = self.known.clone();
        inferrer.wake(&mut known).map_err(|misfit| self.failing(0, misfit, &known))?;
        self.known = known;
        while let Some((at, index, ways)) = self.next_settled(inferrer) {
            self.known =
                ways.map_err(|misfit| self.failing(at, misfit, &self.known))?.swap_remove(0);
            self.nodes[at].deferred.remove(index);
        }
        let left: Vec<_> = self.nodes.iter().flat_map(|node| node.deferred.clone()).collect();
        if self.open_goals().next().is_none()
            && let Ok(known) = inferrer.settle_all(&left, &self.known)
        {
            self.known = known;
            self.nodes.iter_mut().for_each(|node| node.deferred.clear());
        }
        self.next_unknown = inferrer.inquiry().next_unknown.get();
        Ok(())
    }

    /// A line that has at most one way now: its node, its index there, and that way.
    fn next_settled(
        &self,
        inferrer: &Inferrer,
    ) -> Option<(usize, usize, Result<Vec<Known>, Misfit>)> {
        let lines = self.nodes.iter().enumerate().flat_map(|(at, node)| {
            node.deferred.iter().enumerate().map(move |(index, line)| (at, index, line))
        });
        let is_general = |(.., line): &(_, _, &Deferred)| matches!(line.task, Task::Generalise(_));
        let (general, others): (Vec<_>, Vec<_>) = lines.partition(is_general);
        // Types are generalised from left to right, as a later one may rest on an earlier scheme.
        let before = |(at, _, line): &(usize, usize, &Deferred)| {
            *at..self.premises(*at).get(line.after).copied().unwrap_or(self.branch(*at).end)
        };
        let first =
            general.into_iter().min_by_key(|own| (before(own).end, std::cmp::Reverse(own.0)));
        let due = first.filter(|own| before(own).all(|at| !self.nodes[at].is_open()));
        others.into_iter().chain(due).find_map(|(at, index, line)| {
            let ways = inferrer.settle(line, &self.known)?;
            ways.as_ref().map_or(true, |all| all.len() == 1).then_some((at, index, ways))
        })
    }

    /// A line of the node `at` fails, or else one that has been waiting anywhere.
    fn failing(&self, at: usize, misfit: Misfit, known: &Known) -> Objection {
        match &self.nodes[at].progress {
            Progress::Inferred(own) => {
                let attempt = Box::new(Inference { known: known.clone(), ..(**own).clone() });
                self.objection(Refusal { attempt, misfit, progress: 0 })
            }
            _ => Objection::Said("a side condition would fail".into()),
        }
    }

    /// A side condition that has been waiting is that of its own node.
    fn objection(&self, refusal: Refusal) -> Objection {
        let Misfit::Elsewhere(waiting) = &refusal.misfit else {
            return Objection::Refused(refusal);
        };
        let owner = self.nodes.iter().find_map(|node| match &node.progress {
            Progress::Inferred(own) => Some((own, own.line_of(waiting)?)),
            _ => None,
        });
        Objection::Refused(match owner {
            Some((own, line)) => Refusal {
                attempt: Box::new(Inference {
                    known: refusal.attempt.known.clone(),
                    ..(**own).clone()
                }),
                misfit: Misfit::Line(line, Cause::Waited(waiting.rule)),
                progress: refusal.progress,
            },
            None => refusal,
        })
    }
}
