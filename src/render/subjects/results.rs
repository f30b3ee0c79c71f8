//! This module lists the different results of a goal, and says what an unknown in one may be.

use std::io;

use itertools::Itertools;

use crate::engine::AllResults;
use crate::model::{Judgement, Side, Span, Term, Unknown, plural};
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::rules::{ProductionAlternative, Rules};
use crate::syntax::{Printer, Text};

pub fn results(document: &mut Document, rules: &Rules, all: &AllResults) -> io::Result<()> {
    let printer = document.style.printer;
    for conclusion in &all.conclusions {
        let mut line = printer.judgement(conclusion, [None; 2]);
        if let Some(freedom) = freedom(rules, conclusion, printer) {
            line.say(", where ").append(&freedom);
        }
        document.indented(0, &line)?;
    }
    document.write(Block::Gap)?;
    let count = plural(all.conclusions.len(), "result");
    document.say(&match all.limit {
        None => count,
        Some(limit) => format!("{count}, and there may be more: {}", limit.reason()),
    })
}

/// Says what each unknown that is left in the results of `conclusion` may be, if any is left.
pub fn freedom(rules: &Rules, conclusion: &Judgement, printer: Printer) -> Option<Text> {
    let results = conclusion.to.iter().flat_map(Side::parts);
    let unknowns: Vec<_> =
        results.flat_map(Term::unknowns).unique_by(|unknown| unknown.number).collect();
    let mut sentence = Text::default();
    for alike in unknowns
        .iter()
        .sorted_by_key(|unknown| unknown.sort.index())
        .chunk_by(|unknown| unknown.sort)
        .into_iter()
        .map(|(_, alike)| Vec::from_iter(alike))
    {
        sentence.say(if sentence.is_empty() { "" } else { ", and " });
        for (place, unknown) in alike.iter().enumerate() {
            let joint = if place == 0 {
                ""
            } else if place + 1 == alike.len() {
                " and "
            } else {
                ", "
            };
            sentence.say(joint).append(&printer.term(&Term::Unknown(**unknown)));
        }
        sentence.say(if alike.len() == 1 { " may be any " } else { " may each be any " });
        sentence.append(&range_of(rules, *alike[0], printer));
    }
    (!sentence.is_empty()).then_some(sentence)
}

/// Names the sort of `unknown`.
fn range_of(rules: &Rules, unknown: Unknown, printer: Printer) -> Text {
    let Some(sort) = rules.signature.productions.get(unknown.sort.index()) else {
        return Text::prose("term");
    };
    match (&sort.alternatives[..], sort.names[0]) {
        ([ProductionAlternative::Integer], _) => Text::prose("integer"),
        ([ProductionAlternative::Variable(_)], _) => Text::prose("name"),
        (_, name) if name.as_str().starts_with('#') => Text::prose("term"),
        (_, name) => printer.term(&Term::Meta(name, Span::NONE)),
    }
}
