//! Checking a derivation written as an outline.
//!
//! Each node is checked against its rule with the student's own premises, in the order of
//! evaluation. So any legal derivation is right, and a slip is reported where it was made rather
//! than at the root that it flows down to.

use super::mistake::{Fault, Kind, Mistake};
use crate::engine::{Attempt, Need};
use crate::model::{Arrow, Configuration, Relation, deep, plural};
use crate::practice::read::outline::{Node, Outline};
use crate::practice::read::vocabulary::{Label, same_name};
use crate::rules::{Line, Rule};

impl Outline<'_> {
    /// The relation that the root is meant in. Its arrow says so, unless its rules say otherwise.
    pub fn relation(&self, goal: &Configuration) -> Relation {
        let (rules, arrow) = (self.tutor.rules, self.root().arrow);
        let defined = Relation::BOTH.into_iter().filter(|own| rules.system(*own).is_some());
        let (exact, others): (Vec<_>, Vec<_>) =
            defined.partition(|own| rules.notation.arrow(*own) == arrow);
        let knows = |relation: &Relation| {
            self.nodes
                .iter()
                .take(50)
                .flat_map(Node::names)
                .all(|name| rules.named(*relation, name).is_some())
        };
        match exact[..] {
            [Relation::BigStep] => Relation::BigStep,
            [_] if !others.is_empty() && self.has_misplaced_big_step() => Relation::BigStep,
            [only] if self.nodes.len() == 1 || knows(&only) => only,
            [only] => others.into_iter().find(knows).unwrap_or(only),
            // The two relations share their arrow.
            [small, big] => {
                if self.verify_root(small, goal).is_ok() {
                    small
                } else {
                    big
                }
            }
            _ => {
                let rank = |own: &Relation| (!knows(own), *own != usual_relation(arrow));
                others.into_iter().min_by_key(rank).expect("a rule file has some rules")
            }
        }
    }

    /// Whether all but the root have the big arrow, where no small-step rule has such a premise.
    fn has_misplaced_big_step(&self) -> bool {
        let rules = self.tutor.rules;
        let small = rules.system(Relation::SmallStep).into_iter().flat_map(|own| &own.rules);
        let is_big = |line: &Line| matches!(line, Line::Solve { relation: Relation::BigStep, .. });
        self.nodes.len() > 1
            && self.nodes[1..].iter().all(|node| node.arrow == rules.notation.big_step)
            && !small.flat_map(|rule| &rule.lines).any(is_big)
            && self.root().names().all(|name| rules.named(Relation::BigStep, name).is_some())
    }

    pub fn verify_root(
        &self,
        relation: Relation,
        goal: &Configuration,
    ) -> Result<Configuration, Fault> {
        self.root_relation.set(relation);
        self.verify(0, relation, goal)
    }

    /// Students type `=>` for `⇓`, so an arrow that the rules do not use may stand for either.
    pub fn check_arrow(&self, node: &Node, relation: Relation) -> Result<(), Mistake> {
        let (rules, arrow) = (self.tutor.rules, node.arrow);
        let is_of =
            |own: Relation| rules.system(own).is_some() && rules.notation.arrow(own) == arrow;
        let is_like_root = arrow == self.root().arrow
            && relation == self.root_relation.get()
            && arrow != Arrow::Down;
        let is_free = !Relation::BOTH.into_iter().any(is_of);
        match is_of(relation) || is_free && (is_like_root || usual_relation(arrow) == relation) {
            true => Ok(()),
            false => Err(self.tutor.wrong_arrow(relation, node.line)),
        }
    }

    /// The result of the node with this index, which is about `goal`.
    fn verify(
        &self,
        index: usize,
        relation: Relation,
        goal: &Configuration,
    ) -> Result<Configuration, Fault> {
        let (node, rules) = (&self.nodes[index], self.tutor.rules);
        if let Some(result) = node.results[relation as usize].get() {
            return Ok(result.clone());
        }
        self.check_arrow(node, relation)?;
        let unknown = |name| {
            Kind::WrongRule.at(
                node.line,
                format!("{} has no {} rule called {name}", rules.name, relation.name()),
            )
        };
        let named = node
            .names()
            .next()
            .map(|name| rules.named(relation, name).ok_or_else(|| unknown(name)))
            .transpose();
        let mut candidates = rules.for_goal(relation, goal);
        candidates.retain(|rule| Attempt::new(rules, rule, goal).is_some());
        let is_named = |rule: &Rule| matches!(named, Ok(Some(own)) if std::ptr::eq(own, rule));
        candidates.sort_by_key(|rule| !is_named(rule));
        let mut best: Option<(usize, Mistake)> = None;
        for rule in candidates {
            let mut progress = 0;
            match deep(|| self.follow(node, rule, goal, &mut progress))? {
                Ok(result) if matches!(named, Ok(None)) || is_named(rule) => {
                    if let Some(mistake) = node.misnames(&rule.schema.name) {
                        return Err(mistake
                            .corrected(self.judgement(rule, relation, goal, Some(&result)))
                            .into());
                    }
                    return self.settle(node, relation, goal, result);
                }
                Ok(result) => {
                    let why = |own: &Rule| {
                        self.tutor.why_not(own, goal).unwrap_or_else(|| {
                            format!("{} has other premises or another result", own.schema.name)
                        })
                    };
                    let mistake = match named {
                        Ok(own) => {
                            let kind = best
                                .filter(|(_, mistake)| mistake.kind == Kind::SideCondition)
                                .map_or(Kind::WrongRule, |(_, mistake)| mistake.kind);
                            kind.at(node.line, own.map(why).unwrap_or_default())
                        }
                        Err(unknown) => unknown,
                    };
                    return Err(mistake
                        .corrected(self.judgement(rule, relation, goal, Some(&result)))
                        .into());
                }
                Err(mistake) => {
                    let progress = if is_named(rule) { usize::MAX } else { progress };
                    best = best.filter(|(most, _)| *most >= progress).or(Some((progress, mistake)));
                }
            }
        }
        Err(Fault::Wrong(match (named, best) {
            (_, Some((usize::MAX, mistake))) | (Ok(None), Some((_, mistake))) => mistake,
            (Ok(Some(rule)), _) => Kind::WrongRule.at(node.line, self.tutor.misfit(rule, goal)),
            (Ok(None), None) => {
                Kind::WrongRule.at(node.line, "no rule has a conclusion of this form")
            }
            (Err(unknown), _) => unknown,
        }))
    }

    /// A part's first line must say what the line that refers to it says.
    fn settle(
        &self,
        node: &Node,
        relation: Relation,
        goal: &Configuration,
        result: Configuration,
    ) -> Result<Configuration, Fault> {
        if let Some(part) = node.part {
            if !self.nodes[part].from.is(goal, &goal.store) {
                return Err(Kind::WrongPremise
                    .at(
                        self.nodes[part].line,
                        format!(
                            "line {} refers to this part, and is about something else",
                            node.line
                        ),
                    )
                    .into());
            }
            self.verify(part, relation, goal)?;
        }
        Ok(node.results[relation as usize].get_or_init(|| result).clone())
    }

    /// Whether the node is an instance of `rule`. The outer error is in a premise, whatever the rule.
    fn follow(
        &self,
        node: &Node,
        rule: &Rule,
        goal: &Configuration,
        progress: &mut usize,
    ) -> Result<Result<Configuration, Mistake>, Fault> {
        let (tutor, name) = (self.tutor, &rule.schema.name);
        let Some(mut attempt) = Attempt::new(tutor.rules, rule, goal) else {
            return Ok(Err(Kind::WrongRule.at(node.line, tutor.misfit(rule, goal))));
        };
        let holder = self.holder(node);
        let wanted = rule.lines.iter().filter(|line| matches!(line, Line::Solve { .. })).count();
        let has = format!("{name} has {}", plural(wanted, "premise"));
        let mut premises = &holder.premises[..];
        let result = loop {
            let (relation, subgoal) = match attempt.advance() {
                Need::Nothing(result) => break result,
                Need::Fails(why) => {
                    return Ok(
                        Err(Kind::SideCondition.at(node.line, tutor.failing(&attempt, why))),
                    );
                }
                Need::Premise(relation, subgoal) => (relation, subgoal),
            };
            let subject = subgoal.term.as_ref().map(|term| tutor.quoted(term)).unwrap_or_default();
            let is_it = |index: &usize| self.nodes[*index].from.is(&subgoal, &goal.store);
            let Some((&next, rest)) = premises.split_first().filter(|(next, _)| is_it(next)) else {
                let line = premises.first().map_or(holder.line, |&next| self.nodes[next].line);
                let is_same_term = premises
                    .first()
                    .is_some_and(|&next| self.nodes[next].from.has_term(subgoal.term.as_ref()));
                let mistake = match holder.premises.len().cmp(&wanted) {
                    std::cmp::Ordering::Less => Kind::MissingPremise.at(
                        holder.line,
                        format!("{has}, and the one about {subject} is not there"),
                    ),
                    std::cmp::Ordering::Greater => Kind::ExtraPremise
                        .at(line, format!("{has}, and the next is about {subject}")),
                    _ if premises.iter().any(is_it) => Kind::PremiseOrder
                        .at(line, format!("{name} needs the premise about {subject} first")),
                    _ if is_same_term => Kind::Store.at(
                        line,
                        format!("{name} on line {} runs {subject} in another store", holder.line),
                    ),
                    _ => Kind::WrongPremise.at(
                        line,
                        format!(
                            "{name} on line {} needs a premise about {subject} here",
                            holder.line
                        ),
                    ),
                };
                return Ok(Err(mistake.corrected(
                    tutor.printer.judgement(&tutor.rules.goal(relation, &subgoal), [None; 2]),
                )));
            };
            let result = self.verify(next, relation, &subgoal)?;
            if !attempt.supply(&result) {
                return Ok(Err(
                    Kind::WrongRule.at(node.line, tutor.unwanted(&attempt, &subject, &result))
                ));
            }
            (premises, *progress) = (rest, *progress + 1);
        };
        *progress += 1;
        if let Some(&extra) = premises.first() {
            return Ok(Err(Kind::ExtraPremise
                .at(self.nodes[extra].line, format!("{has}, and this is one more"))));
        }
        let (instance, relation) =
            (attempt.node(), rule.schema.conclusion.relation().unwrap_or(Relation::SmallStep));
        let (kind, reason) = match &node.to {
            Some(to) if to.is(&result, &goal.store) => {
                return Ok(self.false_condition(node, &instance)?.map_or(Ok(result), Err));
            }
            Some(to) => tutor.difference(&instance, goal, &result, to),
            None => (Kind::StoppedEarly, "this goal has a result".into()),
        };
        Ok(Err(kind.at(node.line, reason).corrected(self.judgement(
            rule,
            relation,
            goal,
            Some(&result),
        ))))
    }

    fn judgement(
        &self,
        rule: &Rule,
        relation: Relation,
        goal: &Configuration,
        result: Option<&Configuration>,
    ) -> String {
        let to =
            rule.schema.conclusion.to().zip(result).map(|(shape, result)| shape.filled(result));
        let judgement = crate::model::Judgement::Transition {
            relation,
            from: self.tutor.rules.notation.side(goal),
            to,
        };
        format!("{} {}", rule.schema.name, self.tutor.printer.judgement(&judgement, [None; 2]))
    }
}

impl Node<'_> {
    /// Whatever else its line says of its rule must be true too.
    fn misnames(&self, rule: &str) -> Option<Mistake> {
        let reason = match self.names().find(|name| !same_name(name, rule)) {
            Some(other) => format!("a line is by one rule, and this is not by {other}"),
            None if self.label == Label::NoRule => "a rule does apply here".into(),
            None => return None,
        };
        Some(Kind::WrongRule.at(self.line, reason))
    }
}

fn usual_relation(arrow: Arrow) -> Relation {
    match arrow {
        Arrow::Single | Arrow::Long => Relation::SmallStep,
        _ => Relation::BigStep,
    }
}
