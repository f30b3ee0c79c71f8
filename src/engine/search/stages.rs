//! This module shows a derivation growing as a lecturer builds it: first a goal, then its premises,
//! and then the results flowing down.

use crate::engine::unknowns::{Substitution, UnknownResolver};
use crate::model::{Derivation, Premise, ProofStatus, Side, Term};
use std::rc::Rc;

/// The unknowns of this many nodes get their letters in advance. In a larger tree, the letters of
/// later unknowns may change from stage to stage.
const LETTERED: usize = 400;

/// The tree so far. Its nodes have the indices that they have in the whole.
pub struct Stage {
    pub tree: Rc<Derivation>,
    /// The node that has just been posed or settled.
    pub current: usize,
}

/// The number of stages of `tree`. Each node is posed at one stage and settled at another.
pub fn stages(tree: &Derivation) -> usize {
    2 * tree.size()
}

/// The nodes in pre-order, each with the stage at which it is posed.
pub fn posed_at(whole: &Derivation) -> impl Iterator<Item = (usize, &Derivation)> {
    let mut pending = vec![(0, whole)];
    std::iter::from_fn(move || {
        let (posed, node) = pending.pop()?;
        let mut end = posed + stages(node) - 1;
        for premise in node.premises.iter().rev() {
            end -= stages(premise);
            pending.push((end, premise));
        }
        Some((posed, node))
    })
}

/// The part of `whole` that is built at the stage with this number.
pub fn stage(whole: &Rc<Derivation>, number: usize) -> Stage {
    let mut node = whole;
    let mut current = 0;
    let mut left = number.min(stages(whole) - 1);
    let mut below = Vec::new();
    while left != 0 && left != stages(node) - 1 {
        left -= 1;
        for (place, (index, premise)) in node.numbered(current).enumerate() {
            if left < stages(premise) {
                below.push((node, place));
                node = premise;
                current = index;
                break;
            }
            left -= stages(premise);
        }
    }
    let is_settled = left != 0;
    let top = if is_settled {
        node.clone()
    } else {
        Derivation::at(
            node.moments,
            None,
            node.goal(),
            Box::default(),
            Vec::new(),
            ProofStatus::Reached(0),
        )
    };
    let tree = below.into_iter().rfold(top, |top, (node, place)| unfinished(node, place, top));
    Stage { tree, current }
}

/// `node` with its premises only as far as `top`, which stands at `place`.
fn unfinished(node: &Derivation, place: usize, top: Rc<Derivation>) -> Rc<Derivation> {
    let Some(rule) = &node.rule else { return top };
    let mut judgements =
        (0..).zip(&rule.premises).filter(|(_, line)| matches!(line, Premise::Judgement(_)));
    let line = judgements.nth(place).map_or(0, |(line, _)| line);
    let done = line + usize::from(top.standing == ProofStatus::Proved);
    let mut reached: Vec<_> = rule.conclusion.from.parts().collect();
    reached.extend(rule.premises[..done].iter().flat_map(Premise::parts));
    let is_reached = |name| {
        reached
            .iter()
            .flat_map(|part| part.subterms())
            .any(|part| matches!(part, Term::Meta(other, _) if other == name))
    };
    let bindings = rule.metavariables.iter().zip(&node.bindings);
    let bindings =
        bindings.map(|(name, term)| if is_reached(name) { term.clone() } else { None }).collect();
    let premises = node.premises[..place].iter().cloned().chain([top]).collect();
    Derivation::at(
        node.moments,
        node.rule.clone(),
        node.goal(),
        bindings,
        premises,
        ProofStatus::Reached(line as u32 + 1),
    )
}

/// A tree as the search made it, with the unknowns that it solved on the way.
pub struct UnresolvedTree {
    tree: Rc<Derivation>,
    known: Substitution,
}

impl UnresolvedTree {
    pub fn new(tree: Rc<Derivation>, known: Substitution) -> UnresolvedTree {
        UnresolvedTree { tree, known }
    }

    /// The tree at the stage with this number, with the unknowns that are solved by then.
    ///
    /// Each unknown has the same letter at every stage. The unknowns of the result come first, as
    /// they do in the finished tree, and the others follow as the goals are posed.
    pub fn stage(&self, number: usize) -> Stage {
        let Stage { tree, current } = stage(&self.tree, number);
        let (_, node) = *tree.ancestry(current).last().expect("an ancestry has the root");
        let moment = match node.standing {
            _ if number + 1 >= stages(&self.tree) => u32::MAX,
            ProofStatus::Reached(0) => node.moments.posed,
            _ => node.moments.settled,
        };
        let mut resolver = UnknownResolver::renumbering(&self.known);
        for result in self.tree.conclusion.to.iter().flat_map(Side::parts) {
            resolver.term(result);
        }
        self.letter(&self.tree, &mut resolver, &mut { LETTERED });
        resolver.move_to(moment);
        Stage { tree: tree.map(&mut |term| resolver.term(term)), current }
    }

    /// Has `resolver` number the unknowns in the order in which they come into sight, in at most
    /// `left` nodes.
    fn letter(&self, node: &Derivation, resolver: &mut UnknownResolver, left: &mut usize) {
        let Some(fewer) = left.checked_sub(1) else { return };
        *left = fewer;
        resolver.move_to(node.moments.posed);
        for part in node.goal().parts() {
            resolver.term(part);
        }
        for premise in &node.premises {
            self.letter(premise, resolver, left);
        }
        resolver.move_to(node.moments.settled);
        for part in node.conclusion.parts() {
            resolver.term(part);
        }
    }
}
