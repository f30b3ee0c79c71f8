//! Checking the `since` lines of a node. They are optional, but each must be a side condition of
//! the node's rule, or another true statement about the terms of the node.

use super::mistake::{Fault, MistakeKind};
use super::tutor::Tutor;
use crate::engine::Inferrer;
use crate::model::{
    AboveBar, Binders, Derivation, Name, Op, Purpose, Term, variables, with_underscored_indices,
};
use crate::practice::read::claims::Claim;
use crate::practice::read::legend::{FIRST_UNWRITTEN, Legend};
use crate::practice::read::trees::WrittenCondition;
use crate::rules::negated;
use crate::syntax::{Charset, TermAbbreviations, clean};
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

/// Checks each `since` line of `claim`. `node` is the claim as an instance of its rule, and `names`
/// are the names that `legend` defines.
pub fn verify_conditions(
    claim: &Claim,
    node: &Derivation,
    legend: &Legend,
    names: &TermAbbreviations,
    tutor: Tutor,
) -> Result<(), Fault> {
    if claim.conditions.is_empty() {
        return Ok(());
    }
    let mut holding = Vec::new();
    let mut failing = Vec::new();
    for above in node.above() {
        match above {
            AboveBar::Condition(condition) => holding.push(condition),
            AboveBar::Failing(condition) => failing.push(condition),
            AboveBar::Premise => {}
        }
    }
    for entry in &claim.conditions {
        let WrittenCondition { at, is_failing } = WrittenCondition::of(entry);
        let conditions = if is_failing { &failing } else { &holding };
        if conditions.iter().any(|condition| is_printed(condition, at.text(), node, names, tutor)) {
            continue;
        }
        // A note on a renaming is no mathematics, and stands only as it is printed.
        // Nor is a negated premise, which may speak of every term.
        let is_denial = at.text().starts_with("not ")
            && conditions.iter().any(|condition| negated(condition).is_some());
        if !at.text().contains(" renamed to ") && !is_denial {
            let written = with_name_of_rule(legend.side_condition(at, Some(node))?, node, tutor);
            if conditions
                .iter()
                .any(|condition| says(&written, &node.instantiate(condition), tutor))
            {
                continue;
            }
            if !is_failing && is_about(&written, node, &tutor.rules.signature.binders) {
                let inferrer =
                    Inferrer::about_all_values(tutor.rules, vec![written.clone()], FIRST_UNWRITTEN);
                let undecided = || {
                    Fault::undecided(entry.line, "too little is known to tell whether this holds")
                };
                if inferrer.is_true(&written).ok_or_else(undecided)? {
                    continue;
                }
            }
        }
        let name = tutor.printer.rule_name(node.name());
        let line = |condition| format!("since {}", tutor.printer.formula(condition));
        let marked = |condition| line(condition) + tutor.printer.charset.pick(" ✗", " (fails)");
        let right = Vec::from_iter(holding.iter().map(line).chain(failing.iter().map(marked)));
        if right.is_empty() {
            return Err(MistakeKind::SideCondition
                .at(entry.line, format!("{name} has no such side condition"))
                .into());
        }
        let reason =
            format!("this is not a side condition of {name} as it is used on line {}", claim.line);
        return Err(MistakeKind::SideCondition
            .at(entry.line, reason)
            .corrected(right.join("; "))
            .into());
    }
    Ok(())
}

/// Whether `text` is `condition` as premise prints it for `node`.
fn is_printed(
    condition: &Term,
    text: &str,
    node: &Derivation,
    names: &TermAbbreviations,
    tutor: Tutor,
) -> bool {
    let in_context = node.in_context(condition, &|term| names.contains_key(term));
    let text = unspaced(text);
    let is_text = |printed: &str| {
        unspaced(printed) == text || unspaced(&with_underscored_indices(printed)) == text
    };
    [Charset::Unicode, Charset::Ascii].into_iter().any(|charset| {
        let printer = tutor.rules.printer(charset).naming(names);
        [condition, &in_context]
            .into_iter()
            .any(|condition| is_text(&clean(printer.formula(condition).as_str())))
    })
}

/// Whether `written` is one of the ways to say `condition`. A sign such as `+` may be mathematics
/// or a form of the language, so the two are compared as they are printed.
fn says(written: &Term, condition: &Term, tutor: Tutor) -> bool {
    let printed = |term: &Term| {
        let canonical = tutor.rules.signature.binders.canonical(term);
        unspaced(tutor.rules.printer(Charset::Ascii).formula(&canonical).as_str())
    };
    let written = printed(written);
    ways_to_say(condition).iter().any(|way| printed(way) == written)
}

/// The forms in which `condition` may be written. An equation may be turned round, and
/// `true = (1 < 2)` is `1 < 2`.
fn ways_to_say(condition: &Term) -> Vec<Term> {
    let mut ways = vec![condition.clone()];
    if let Some((op @ (Op::EQ | Op::NE), [left, right])) = condition.view() {
        ways.push(Term::node(op, [right.clone(), left.clone()]));
        if let (Op::EQ, Term::Bool(truth, _), test) | (Op::EQ, test, Term::Bool(truth, _)) =
            (op, left, right)
        {
            let test = if test.op() == Some(Op::TRUTH) { &test.args()[0] } else { test };
            ways.push(if *truth { test.clone() } else { Term::node(Op::NOT, [test.clone()]) });
        }
    }
    ways
}

/// Whether `condition` is made of the terms of this node, 0, and the arithmetic of its rule.
fn is_about(condition: &Term, node: &Derivation, binders: &Binders) -> bool {
    let conclusions = [node].into_iter().chain(node.premises.iter().map(|premise| &**premise));
    let instances: Vec<_> = node.conditions().iter().map(|line| node.instantiate(line)).collect();
    let terms = conclusions.flat_map(|node| node.conclusion.parts()).chain(&instances);
    let known: Vec<_> = terms.flat_map(whole_parts).chain([Term::int(0)]).collect();
    let operations: Vec<_> = instances
        .iter()
        .flat_map(Term::subterms)
        .filter_map(|part| part.op()?.arithmetic())
        .collect();
    let mut pending = vec![condition];
    while let Some(part) = pending.pop() {
        let is_known = match part.op() {
            Some(op) if !op.is_declared() || part.purpose() == Purpose::Computed => {
                pending.extend(part.args());
                op.arithmetic().is_none_or(|operation| operations.contains(&operation))
            }
            _ => {
                matches!(part, Term::Bool(..))
                    || known.iter().any(|term| binders.are_alike(term, part))
            }
        };
        if !is_known {
            return false;
        }
    }
    true
}

/// The subterms of a term and what its stores hold, without the shorter lists inside a list.
fn whole_parts(term: &Term) -> Vec<Term> {
    let mut all = vec![term.clone()];
    for part in term.subterms() {
        match (part, part.as_cell()) {
            (Term::Store(store), _) => all.extend(
                store.entries().into_iter().flat_map(|(x, n)| [Term::var(x), Term::int(n.clone())]),
            ),
            (_, Some((_, item))) => all.push(item.clone()),
            _ => all.extend_from_slice(part.args()),
        }
    }
    all
}

/// A name that stands in no judgement of the node, such as the eigenvariable of a quantifier that
/// binds nothing, may be chosen freely. This replaces such a name in `written` by the name that the
/// rule was tried with.
fn with_name_of_rule(written: Term, node: &Derivation, tutor: Tutor) -> Term {
    let nodes = [node].into_iter().chain(node.premises.iter().map(|premise| &**premise));
    let shown = nodes.flat_map(|node| node.conclusion.parts()).flat_map(variables);
    let shown: FxHashSet<_> = shown.map(|name| name.as_str()).collect();
    let is_hidden = |name: &Name| !shown.contains(name.as_str());
    let binders = &tutor.rules.signature.binders;
    let chosen: Vec<_> = binders.free_variables(&written).into_iter().filter(is_hidden).collect();
    let tried: Vec<_> =
        node.bound().filter_map(|(_, term)| term.as_var()).filter(is_hidden).collect();
    match (&chosen[..], &tried[..]) {
        ([old], [new]) => binders.rename(&written, *old, *new),
        _ => written,
    }
}

/// `text` without spaces, in a form in which spellings can be compared. LaTeX has one arrow for `→`
/// and `->`, and its subscripts are read as plain digits.
fn unspaced(text: &str) -> String {
    text.split_whitespace()
        .flat_map(UnicodeNormalization::nfkc)
        .collect::<String>()
        .replace('→', "->")
}
