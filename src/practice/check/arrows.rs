//! Which relation each transition of a tree is meant in. Its arrow says so, unless its rule says
//! otherwise, and then the arrow is the mistake.

use super::mistake::Mistake;
use super::tutor::Tutor;
use crate::model::{Arrow, Configuration, Judgement, Relation};
use crate::practice::read::claims::Claim;
use crate::practice::read::judgements::usual_relation;
use crate::practice::read::trees::WrittenTree;
use crate::rules::{Rule, Rules};

/// The relations that the root may be meant in, the likeliest first. There are two only where small
/// steps and big steps share their arrow.
pub fn root_relations(tree: &WrittenTree, rules: &Rules) -> Vec<Relation> {
    let root = tree.root();
    let arrow = match root.arrow {
        Some(arrow) if rules.notation.is_transition(root.judgement.relation) => arrow,
        _ => return vec![root.judgement.relation],
    };
    let names_rules_of = |relation: Relation| {
        let claims = tree
            .claims
            .iter()
            .take(50)
            .filter(|claim| rules.notation.is_transition(claim.judgement.relation));
        claims.flat_map(Claim::names).all(|name| rules.named(relation, name).is_some())
    };
    let (exact, others): (Vec<_>, Vec<_>) =
        rules.transitions().partition(|relation| rules.notation.arrow(*relation) == arrow);
    let relation = match exact[..] {
        [only] if only == Relation::BIG_STEP => only,
        [_] if !others.is_empty() && has_misplaced_big_step(tree, rules) => Relation::BIG_STEP,
        [only] if tree.claims.len() == 1 || names_rules_of(only) => only,
        [only] => others.into_iter().find(|other| names_rules_of(*other)).unwrap_or(only),
        [_, _] => return exact,
        _ => {
            let rank = |relation: &Relation| {
                (!names_rules_of(*relation), *relation != usual_relation(arrow))
            };
            others.into_iter().min_by_key(rank).expect("the language has a transition")
        }
    };
    vec![relation]
}

/// Whether all but the root have the big arrow, where no small-step rule has such a premise.
fn has_misplaced_big_step(tree: &WrittenTree, rules: &Rules) -> bool {
    tree.claims.len() > 1
        && tree.claims[1..].iter().all(|claim| claim.arrow == Some(rules.notation.big_step))
        && rules.reachable(Relation::SMALL_STEP).all(|system| system.relation != Relation::BIG_STEP)
        && tree.root().names().all(|name| rules.named(Relation::BIG_STEP, name).is_some())
}

/// Puts the root in `relation` if it is a transition, and each other transition in the relation
/// that the rule below it asks for.
pub fn set_relations(tree: &mut WrittenTree, relation: Relation, rules: &Rules) {
    let is_transition = |relation: Relation| rules.notation.is_transition(relation);
    let mut wanted = vec![relation; tree.claims.len()];
    for (index, claim) in tree.claims.iter_mut().enumerate() {
        if is_transition(claim.judgement.relation) && is_transition(wanted[index]) {
            for judgement in claim.readings_mut() {
                judgement.relation = wanted[index];
            }
        }
        let Judgement { relation, from, .. } = &claim.judgement;
        let named = claim.names().next().and_then(|name| rules.named(*relation, name));
        let has_as_many = |rule: &&Rule| rule.may_have_premises(claim.premises.len());
        let rule = named.or_else(|| {
            rules
                .for_goal(*relation, &Configuration::bare(from.term.clone()))
                .into_iter()
                .find(has_as_many)
        });
        let mut asked = rule.into_iter().flat_map(|rule| rule.schema.judgements());
        for premise in &claim.premises {
            wanted[*premise] = asked.next().map_or(*relation, |judgement| judgement.relation);
        }
        if let Some(root) = claim.part.as_ref().and_then(|part| part.root) {
            wanted[root] = *relation;
        }
    }
}

impl Tutor<'_> {
    /// Refuses the arrow of `claim`, which is meant in `relation`, if that is another relation's.
    /// Students type `=>` for `⇓`, so an arrow that the rules do not use may stand for either.
    pub fn check_arrow(
        &self,
        claim: &Claim,
        relation: Relation,
        root: &Claim,
    ) -> Result<(), Mistake> {
        let rules = self.rules;
        let Some(arrow) = claim.arrow else { return Ok(()) };
        if !rules.notation.is_transition(relation) {
            return Ok(());
        }
        let has_arrow = |relation: Relation| {
            rules.system(relation).is_some() && rules.notation.arrow(relation) == arrow
        };
        let is_like_root = claim.arrow == root.arrow
            && relation == root.judgement.relation
            && arrow != Arrow::Down;
        let is_right = if rules.transitions().any(has_arrow) {
            has_arrow(relation)
        } else {
            is_like_root || usual_relation(arrow) == relation
        };
        if is_right { Ok(()) } else { Err(self.wrong_arrow(relation, claim.line)) }
    }
}
