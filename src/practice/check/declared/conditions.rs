//! The `since` lines of a node. They are optional, but each must be a side condition of its rule.

use crate::model::{Above, Derivation, Op, Term};
use crate::practice::check::mistake::{Fault, Kind};
use crate::practice::check::tutor::Tutor;
use crate::practice::read::declared::{Claim, Terms};
use crate::syntax::declared::Passage;
use crate::syntax::{Charset, Names, clean};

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
        if !own.iter().any(|own| says(&written, &node.instantiate(own), tutor)) {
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

/// LaTeX has one arrow for both spellings.
fn unspaced(text: &str) -> String {
    text.split_whitespace().collect::<String>().replace('→', "->")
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
