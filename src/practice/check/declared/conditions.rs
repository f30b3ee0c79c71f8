//! The `since` lines of a node. They are optional, but each must be a side condition of its rule,
//! or another true statement about the terms of the node.

use crate::engine::Inferrer;
use crate::model::{Above, Derivation, Name, Op, Term, variables};
use crate::practice::check::conditions::is_about;
use crate::practice::check::mistake::{Fault, Kind};
use crate::practice::check::tutor::Tutor;
use crate::practice::read::declared::{Claim, FIRST_UNWRITTEN, Terms};
use crate::syntax::declared::Passage;
use crate::syntax::{Charset, Names, clean};
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

const FAILING: [&str; 2] = ["✗", "(fails)"];

/// `node` is the claim as an instance of its rule, and `names` are those of `terms`.
pub fn verify_conditions(
    claim: &Claim,
    node: &Derivation,
    (terms, names): (&Terms, &Names),
    tutor: Tutor,
) -> Result<(), Fault> {
    for entry in &claim.conditions {
        let line = entry.piece().word().1;
        let unmarked = FAILING.iter().find_map(|mark| line.text.strip_suffix(mark));
        let piece = line.before(unmarked.unwrap_or(line.text).len());
        let own = node.above().into_iter().filter_map(|above| match above {
            Above::Condition(condition) if unmarked.is_none() => Some(condition),
            Above::Failing(condition) if unmarked.is_some() => Some(condition),
            _ => None,
        });
        let own: Vec<_> = own.collect();
        // Some notes, as on a renaming, are no mathematics, and stand only as they are printed.
        let is_printed = |condition: &Term| {
            let condition = node.in_context(condition, &|own| names.contains_key(own));
            [Charset::Unicode, Charset::Ascii].into_iter().any(|charset| {
                let printed = tutor.rules.printer(charset).naming(names).formula(&condition);
                unspaced(&clean(printed.as_str())) == unspaced(piece.text)
            })
        };
        if own.iter().any(is_printed) {
            continue;
        }
        let written = terms.condition(Passage { source: &entry.source, piece }, node)?;
        let written = with_name_of_rule(written, node, tutor);
        if own.iter().any(|condition| says(&written, &node.instantiate(condition), tutor)) {
            continue;
        }
        let is_true = || {
            let inferrer =
                Inferrer::about_all_values(tutor.rules, vec![written.clone()], FIRST_UNWRITTEN);
            let reason = "too little is known to tell whether this holds";
            inferrer.is_true(&written).ok_or_else(|| Fault::undecided(entry.line, reason))
        };
        if unmarked.is_some()
            || !is_about(&written, node, &tutor.rules.signature.binders)
            || !is_true()?
        {
            let name = tutor.printer.rule_name(node.name());
            let mistake = Kind::SideCondition.at(
                entry.line,
                match own.is_empty() {
                    true => format!("{name} has no such side condition"),
                    false => format!("this is not a side condition of {name} as it is used here"),
                },
            );
            let right: Vec<_> =
                own.iter().map(|own| format!("since {}", tutor.printer.formula(own))).collect();
            return Err(if right.is_empty() {
                mistake
            } else {
                mistake.corrected(right.join(", "))
            }
            .into());
        }
    }
    Ok(())
}

/// A name that stands in no judgement of the node, such as the eigenvariable of a quantifier that
/// binds nothing, may be any. This puts in the one that the rule was tried with.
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

/// LaTeX has one arrow for both spellings, and its subscripts are read as plain digits.
fn unspaced(text: &str) -> String {
    text.split_whitespace()
        .flat_map(UnicodeNormalization::nfkc)
        .collect::<String>()
        .replace('→', "->")
}

/// A sign such as `+` may be mathematics or a form of the language, so the two are compared as they
/// are printed. An equation may be either way round.
fn says(written: &Term, condition: &Term, tutor: Tutor) -> bool {
    let printed = |term: &Term| {
        let canonical = tutor.rules.signature.binders.canonical(term);
        let text = tutor.rules.printer(Charset::Ascii).formula(&canonical);
        unspaced(text.as_str())
    };
    let is_symmetric = [Some(Op::EQ), Some(Op::NE)].contains(&written.op());
    let turned = || written.map_args(|index, _| written.args()[1 - index].clone());
    printed(written) == printed(condition)
        || is_symmetric && printed(&turned()) == printed(condition)
}
