//! The moves that build a tree. A rule poses all its premises, with unknowns where it must.

use super::construction::{Construction, ConstructionNode, Objection, Sketch};
use crate::engine::{
    Cause, Deferred, DeferredTask, Inference, InferenceRequest, Inferrer, Misfit, Refusal,
    Substitution,
};
use crate::model::{Judgement, Term, Unknown, variables};
use crate::rules::{Rule, Rules};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

impl Construction {
    fn inferrer<'r>(&self, rules: &'r Rules) -> Inferrer<'r> {
        Inferrer::new(rules, self.goal(0).parts().into_iter().cloned().collect(), self.next_unknown)
    }

    /// The tree after each of the first `most` ways to apply `rule` to an open goal.
    pub(super) fn ways(
        &self,
        rules: &Rules,
        at: usize,
        rule: &Rule,
        most: usize,
    ) -> Result<Vec<Construction>, Objection> {
        let inferrer = self.inferrer(rules);
        let mut trees = Vec::new();
        let mut first_objection = None;
        let ways =
            inferrer.ways(rule, &self.nodes[at].goal, &self.known, InferenceRequest::open(most));
        for inference in ways.map_err(|refusal| self.objection(refusal))? {
            let mut next = self.clone();
            next.extend(at, inference.premises.clone(), inference);
            match next.settle(&inferrer) {
                Ok(()) => trees.push(next),
                Err(objection) => _ = first_objection.get_or_insert(objection),
            }
        }
        match first_objection {
            Some(objection) if trees.is_empty() => Err(objection),
            _ => Ok(trees),
        }
    }

    /// Closes the open goal `at` by `inference`, and opens a goal for each of `premises`.
    fn extend(&mut self, at: usize, premises: Vec<Judgement>, inference: Inference) {
        let node = &mut self.nodes[at];
        let depth = node.depth + 1;
        node.deferred = inference.deferred.clone();
        self.known = inference.known.clone();
        node.goal.to = inference.conclusion.to.clone();
        node.inference = Some(Rc::new(inference));
        self.nodes.splice(
            at + 1..at + 1,
            premises.into_iter().map(|goal| ConstructionNode::open(depth, goal)),
        );
    }

    /// Copies a tree onto an open goal. On a failure, gives the index of the sketch at fault.
    pub(super) fn grafted(
        &self,
        rules: &Rules,
        at: usize,
        sketches: &[Sketch],
    ) -> Result<Construction, (usize, Objection)> {
        let inferrer = self.inferrer(rules);
        let readings = sketches
            .iter()
            .flat_map(|sketch| [&sketch.judgement].into_iter().chain(&sketch.alternatives));
        let mut freshened = inferrer.freshened(&Vec::from_iter(readings.cloned())).into_iter();
        let readings =
            Vec::from_iter(sketches.iter().map(|sketch| {
                Vec::from_iter(freshened.by_ref().take(1 + sketch.alternatives.len()))
            }));
        let mut next = self.clone();
        let names = readings.iter().flatten().flat_map(Judgement::parts).flat_map(variables);
        next.known.reserve(names.collect::<FxHashSet<_>>());

        // The nodes that the coming sketches are for. The last is the next one's.
        let mut targets = vec![at];
        for (index, Sketch { rule, depth, .. }) in sketches.iter().enumerate() {
            let target = targets.pop().expect("each sketch has been posed by the one below it");
            let objection = |words: &str| (index, Objection::Said(words.into()));
            readings[index]
                .iter()
                .find_map(|reading| next.adopt(&inferrer, target, reading))
                .ok_or_else(|| objection("this is not the goal"))?;
            let Some(name) = rule else { continue };
            let above =
                (index + 1..sketches.len()).take_while(|other| sketches[*other].depth > *depth);
            let premises: Vec<_> = above
                .filter(|other| sketches[*other].depth == depth + 1)
                .map(|other| &readings[other])
                .collect();
            let inference = next
                .fit(&inferrer, name, &next.nodes[target].goal, &premises)
                .map_err(|objection| (index, objection))?;
            let posed = inference.premises.len();
            next.extend(target, inference.premises.clone(), inference);
            for later in &mut targets {
                *later += posed;
            }
            targets.extend((target + 1..=target + premises.len()).rev());
        }
        next.settle(&inferrer).map_err(|objection| (0, objection))?;
        Ok(next)
    }

    /// Makes the goal of a node be `judgement`, unless it cannot. The names of bound variables
    /// become those of `judgement`, as its premises use them.
    fn adopt(&mut self, inferrer: &Inferrer, at: usize, judgement: &Judgement) -> Option<()> {
        let goal = &mut self.nodes[at].goal;
        let mut known = inferrer.unified_sides(&self.known, &goal.from, &judgement.from)?;
        if let Some((wanted, written)) = goal.to.as_ref().zip(judgement.to.as_ref()) {
            known = inferrer.unified_sides(&known, wanted, written)?;
        }
        self.known = known;
        goal.from.term = judgement.from.term.clone();
        if !inferrer.rules().notation.is_transition(goal.relation) {
            *goal = judgement.clone();
        }
        goal.to = goal.to.take().or_else(|| judgement.to.clone());
        Some(())
    }

    /// The rule of this name as it concludes `goal`. Each of `premises` has the readings of one
    /// premise. A transition that was saved may have only the first of its premises.
    fn fit(
        &self,
        inferrer: &Inferrer,
        name: &str,
        goal: &Judgement,
        premises: &[&Vec<Judgement>],
    ) -> Result<Inference, Objection> {
        // A premise that can be read in several ways is told apart once the rule has posed it.
        let sure = Vec::from_iter(
            premises
                .iter()
                .take_while(|readings| readings.len() == 1)
                .map(|readings| readings[0].clone()),
        );
        let wanted = InferenceRequest { most: 1, premises: Some(&sure), is_final: false };
        let mut rules = inferrer.rules().all_named(goal.relation, name).into_iter();
        let has_as_many = |rule: &&Rule| {
            let count = rule.fixed_premises().unwrap_or(premises.len());
            count == premises.len()
                || count > premises.len() && inferrer.rules().notation.is_transition(goal.relation)
        };
        let fitting = rules
            .by_ref()
            .filter(has_as_many)
            .filter_map(|rule| inferrer.fit(rule, goal, &self.known, wanted).ok())
            .find(|inference| {
                inference.rule.general.is_none() || inference.premises.len() == premises.len()
            });
        fitting.ok_or_else(|| {
            Objection::Said(format!("this does not follow from its premises by {name}"))
        })
    }

    /// Makes `unknown` equal to `term`. In both, an unknown is numbered by its letter.
    pub(super) fn fill(
        &self,
        rules: &Rules,
        unknown: Unknown,
        term: &Term,
    ) -> Result<Construction, Objection> {
        let inferrer = self.inferrer(rules);
        let mut next = self.clone();
        let mut new = FxHashMap::default();
        let mut meant = |lettered: Unknown| match self.letters.get(lettered.number as usize) {
            Some(Some(known)) => Term::Unknown(*known),
            _ => new
                .entry(lettered.number)
                .or_insert_with(|| inferrer.inference_context().unknown(lettered.sort))
                .clone(),
        };
        let unknown = meant(unknown);
        let term = term.map_unknowns(&mut meant);
        let known = inferrer.unified(&self.known, [(&unknown, &term)]);
        next.known = known.ok_or(Objection::Said(
            "it would have to contain itself, or be of another sort".into(),
        ))?;
        next.known.reserve(variables(&term));
        next.settle(&inferrer).map(|()| next)
    }

    /// Carries out the suspended constraints and the deferred lines, as far as that takes no
    /// choice. Once no goal is open, any choice will do.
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
            for node in &mut self.nodes {
                node.deferred.clear();
            }
        }
        self.next_unknown = inferrer.inference_context().next_unknown.get();
        Ok(())
    }

    /// A deferred line that can now be carried out in at most one way: the index of its node, its
    /// index among that node's deferred lines, and that way.
    fn next_settled(
        &self,
        inferrer: &Inferrer,
    ) -> Option<(usize, usize, Result<Vec<Substitution>, Misfit>)> {
        let lines = self.nodes.iter().enumerate().flat_map(|(at, node)| {
            node.deferred.iter().enumerate().map(move |(index, line)| (at, index, line))
        });
        let is_generalisation =
            |(.., line): &(_, _, &Deferred)| matches!(line.task, DeferredTask::Generalise(_));
        let (generalisations, others): (Vec<_>, Vec<_>) = lines.partition(is_generalisation);
        // Types are generalised from left to right, as a later one may rest on an earlier scheme.
        let before = |(at, _, line): &(usize, usize, &Deferred)| {
            *at..self.premises(*at).get(line.after).copied().unwrap_or(self.branch(*at).end)
        };
        let first = generalisations
            .into_iter()
            .min_by_key(|entry| (before(entry).end, std::cmp::Reverse(entry.0)));
        let due = first.filter(|entry| before(entry).all(|at| !self.nodes[at].is_open()));
        others.into_iter().chain(due).find_map(|(at, index, line)| {
            let ways = inferrer.settle(line, &self.known)?;
            ways.as_ref().map_or(true, |all| all.len() == 1).then_some((at, index, ways))
        })
    }

    /// The objection where a line of the node `at` fails, or else a suspended constraint of any
    /// node.
    fn failing(&self, at: usize, misfit: Misfit, known: &Substitution) -> Objection {
        match &self.nodes[at].inference {
            Some(inference) => {
                let attempt = Box::new(Inference { known: known.clone(), ..(**inference).clone() });
                self.objection(Refusal { attempt, misfit, progress: 0 })
            }
            _ => Objection::Said("a side condition would fail".into()),
        }
    }

    /// `refusal` as an objection. A suspended constraint that fails is blamed on the node that it
    /// came from.
    fn objection(&self, refusal: Refusal) -> Objection {
        let Misfit::Elsewhere(waiting) = &refusal.misfit else {
            return Objection::Refused(refusal);
        };
        let owner = self.nodes.iter().find_map(|node| {
            let inference = node.inference.as_ref()?;
            Some((inference, inference.line_of(waiting)?))
        });
        Objection::Refused(match owner {
            Some((inference, line)) => Refusal {
                attempt: Box::new(Inference {
                    known: refusal.attempt.known.clone(),
                    ..(**inference).clone()
                }),
                misfit: Misfit::Line(line, Cause::SuspendedConstraint(waiting.rule)),
                progress: refusal.progress,
            },
            None => refusal,
        })
    }
}
