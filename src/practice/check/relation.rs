//! Which relation an outline is meant in. Its arrow says so, unless its rules say otherwise.

use super::trees::{TreeChecker, usual_relation};
use crate::model::{Configuration, Relation};
use crate::practice::read::outline::Claim;
use crate::rules::Line;

impl TreeChecker<'_> {
    pub fn relation(&self, goal: &Configuration) -> Relation {
        let (rules, arrow) = (self.tutor.rules, self.outline.root().arrow);
        let defined = Relation::CLASSIC.into_iter().filter(|own| rules.system(*own).is_some());
        let (exact, others): (Vec<_>, Vec<_>) =
            defined.partition(|own| rules.notation.arrow(*own) == arrow);
        match exact[..] {
            [only] if only == Relation::BIG_STEP => only,
            [_] if !others.is_empty() && self.has_misplaced_big_step() => Relation::BIG_STEP,
            [only] if self.outline.claims.len() == 1 || self.names_rules_of(only) => only,
            [only] => others.into_iter().find(|own| self.names_rules_of(*own)).unwrap_or(only),
            // The two relations share their arrow.
            [small, _] if self.verify_root(small, goal).is_ok() => small,
            [_, big] => big,
            _ => {
                let rank =
                    |own: &Relation| (!self.names_rules_of(*own), *own != usual_relation(arrow));
                others.into_iter().min_by_key(rank).expect("a rule file has some rules")
            }
        }
    }

    /// Whether the rules that the first lines name are all of this relation.
    fn names_rules_of(&self, relation: Relation) -> bool {
        let mut names = self.outline.claims.iter().take(50).flat_map(Claim::names);
        names.all(|name| self.tutor.rules.named(relation, name).is_some())
    }

    /// Whether all but the root have the big arrow, where no small-step rule has such a premise.
    fn has_misplaced_big_step(&self) -> bool {
        let rules = self.tutor.rules;
        let small = rules.system(Relation::SMALL_STEP).into_iter().flat_map(|own| &own.rules);
        let is_big = |line: &Line| match line {
            Line::Premise { relation, .. } => *relation == Relation::BIG_STEP,
            _ => false,
        };
        self.outline.claims.len() > 1
            && self.outline.claims[1..].iter().all(|claim| claim.arrow == rules.notation.big_step)
            && !small.flat_map(|rule| &rule.lines).any(is_big)
            && self
                .outline
                .root()
                .names()
                .all(|name| rules.named(Relation::BIG_STEP, name).is_some())
    }
}
