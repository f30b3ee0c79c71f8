//! The side conditions of an outline. They may be left out, but those written must be true.

use super::classic::mathematics::{Normaliser, is_true, renaming, ways_to_say};
use super::mistake::{Kind, Mistake};
use crate::model::{
    Above, Binders, Derivation, Diagnostic, Name, Purpose, Source, Span, Store, Term,
};
use crate::practice::read::entries::Entry;
use crate::practice::read::legend::Legend;
use crate::practice::read::outline::Claim;
use crate::syntax::{
    Charset, Dialect, Grammar, Piece, Position, Printer, Reading, clean, metavariable, parse_store,
};
use rustc_hash::FxHashMap;

type Result<T> = std::result::Result<T, Diagnostic>;

const OPENERS: [&str; 5] = ["since", "if", "where", "because", "as"];
const FAILS: [&str; 2] = ["✗", " (fails)"];

/// The first side condition under `claim` that is not one of `instance`.
pub fn false_condition(
    claim: &Claim,
    instance: &Derivation,
    legend: &Legend,
    printer: Printer,
) -> Result<Option<Mistake>> {
    if claim.conditions.is_empty() {
        return Ok(None);
    }
    let (mut holding, mut failing) = (Vec::new(), Vec::new());
    for above in instance.above() {
        match above {
            Above::Condition(condition) => holding.push(condition),
            Above::Failing(condition) => failing.push(condition),
            Above::Premise => {}
        }
    }
    for entry in &claim.conditions {
        let whole = without_opener(entry.piece());
        let (piece, own) = match FAILS.iter().find_map(|mark| whole.text.strip_suffix(mark)) {
            Some(condition) => (whole.before(condition.len()), &failing),
            None => (whole, &holding),
        };
        let subject = (piece.text.len() == whole.text.len()).then_some(instance);
        if !states(entry, piece, own, subject, legend)? {
            let (name, line) = (instance.name(), claim.line);
            let reason =
                format!("this is not a side condition of {name} as it is used on line {line}");
            let correction = since(&holding, &failing, printer);
            return Ok(Some(Mistake { correction, ..Kind::SideCondition.at(entry.line, reason) }));
        }
    }
    Ok(None)
}

fn without_opener(piece: Piece) -> Piece {
    let (word, rest) = piece.word();
    let is_opener = OPENERS.contains(&&*word.text.to_lowercase()) && !rest.text.starts_with('=');
    if is_opener { rest } else { piece }
}

fn since(holding: &[Term], failing: &[Term], printer: Printer) -> Option<String> {
    let line = |condition| format!("since {}", printer.formula(condition));
    let marked = |condition| line(condition) + printer.charset.pick(" ✗", " (fails)");
    let lines = holding.iter().map(line).chain(failing.iter().map(marked));
    lines.reduce(|all, next| all + "; " + &next)
}

/// Whether `condition` is made of the terms of this node, 0, and the arithmetic of its rule.
pub fn is_about(condition: &Term, node: &Derivation, binders: &Binders) -> bool {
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

/// Whether `piece` states one of these side conditions, or something else true of `subject`.
fn states(
    entry: &Entry,
    piece: Piece,
    conditions: &[Term],
    subject: Option<&Derivation>,
    legend: &Legend,
) -> Result<bool> {
    if let Some(renaming) = renaming(piece.text) {
        return Ok(conditions.contains(&renaming));
    }
    let (text, literals) = name_stores(entry, piece)?;
    let source = Source::excerpt(&entry.source.name, text, entry.line);
    let written = legend.words.rules.reading(|reading| {
        let (dialect, is_known) = (Dialect::Rule(None), &|word: &str| legend.is_known(word));
        let reading = Reading { grammar: Grammar::Shared, dialect, is_known, ..reading };
        reading.term(&source, 0..source.text.len(), Position::Expression)
    })?;
    // The grammar of rules has one spelling of `e₁` and `e1`, which here may be two things.
    let written = respelled(&written, &|_, at| source.text[at.start()..at.end()].into());
    let normaliser = Normaliser { legend, literals };
    let written = normaliser.condition(&written)?;
    if subject.is_some_and(|node| is_about(&written, node, legend.binders()))
        && is_true(&written, legend.words.rules.unset)
    {
        return Ok(true);
    }
    // A condition that fails still has the metavariables that it would have bound.
    let printed = |condition| {
        [Charset::Unicode, Charset::Ascii].map(|charset| {
            respelled(condition, &|name, _| clean(&metavariable(name.as_str(), charset)))
        })
    };
    Ok(conditions.iter().flat_map(printed).any(|condition| {
        normaliser.condition(&condition).is_ok_and(|own| ways_to_say(own).contains(&written))
    }))
}

/// Gives each store that is written out a name, so that a rule's grammar can read the rest.
fn name_stores(entry: &Entry, mut rest: Piece) -> Result<(String, FxHashMap<String, Store>)> {
    let (mut text, mut literals) = (String::new(), FxHashMap::default());
    while let Some(open) = rest.text.find('{')
        && let Some(length) = rest.text[open..].find('}')
    {
        let (name, end) = (format!("store_{}_", literals.len()), open + length + 1);
        text += &format!("{} {name}", &rest.text[..open]);
        literals.insert(name, parse_store(&entry.source, rest.cut(open..end).range())?);
        rest = Piece { text: &rest.text[end..], start: rest.start + end };
    }
    Ok((text + rest.text, literals))
}

fn respelled(term: &Term, spelling: &dyn Fn(Name, Span) -> String) -> Term {
    match term {
        Term::Meta(name, at) => Term::Meta(Name::new(&spelling(*name, *at)), *at),
        _ => term.map_args(|_, arg| respelled(arg, spelling)),
    }
}
