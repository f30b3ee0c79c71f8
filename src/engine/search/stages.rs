//! A derivation as a lecturer builds it: a goal, then its premises, then the results flowing down.

use crate::model::{Derivation, Premise, Standing, Term};
use std::rc::Rc;

/// The tree so far. Its nodes have the indices that they have in the whole.
pub struct Stage {
    pub tree: Rc<Derivation>,
    /// The node that has just been posed or settled.
    pub current: usize,
}

/// Each node is posed at one stage and settled at another.
pub fn stages(tree: &Derivation) -> usize {
    2 * tree.size()
}

/// The nodes in pre-order, each with the stage at which it is posed.
pub fn posed_at(whole: &Derivation) -> impl Iterator<Item = (usize, &Derivation)> {
    let mut pending = vec![(0, whole)];
    std::iter::from_fn(move || {
        let (own, node) = pending.pop()?;
        let mut end = own + stages(node) - 1;
        for premise in node.premises.iter().rev() {
            end -= stages(premise);
            pending.push((end, premise));
        }
        Some((own, node))
    })
}

pub fn stage(whole: &Rc<Derivation>, number: usize) -> Stage {
    let (mut node, mut current, mut left) = (whole, 0, number.min(stages(whole) - 1));
    let mut below = Vec::new();
    while left != 0 && left != stages(node) - 1 {
        left -= 1;
        for (place, (index, premise)) in node.numbered(current).enumerate() {
            if left < stages(premise) {
                below.push((node, place));
                (node, current) = (premise, index);
                break;
            }
            left -= stages(premise);
        }
    }
    let is_settled = left != 0;
    let top = if is_settled {
        node.clone()
    } else {
        Derivation::open(node.conclusion.goal(), Standing::Reached(0))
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
    let done = line + usize::from(top.standing == Standing::Proved);
    let mut known: Vec<_> = rule.conclusion.from.parts().collect();
    known.extend(rule.premises[..done].iter().flat_map(Premise::parts));
    let is_known = |name| {
        known
            .iter()
            .flat_map(|part| part.subterms())
            .any(|part| matches!(part, Term::Meta(own, _) if own == name))
    };
    let bindings = rule.metavariables.iter().zip(&node.bindings);
    let bindings = bindings.map(|(name, term)| term.clone().filter(|_| is_known(name))).collect();
    let premises = node.premises[..place].iter().cloned().chain([top]).collect();
    Derivation::new(
        node.rule.clone(),
        node.conclusion.goal(),
        bindings,
        premises,
        Standing::Reached(line as u8 + 1),
    )
}
