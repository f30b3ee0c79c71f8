//! This module writes what a report has round its subject: its opening, and on slides its close.

use super::kinds::Report;
use crate::model::Derivation;
use crate::render::formats::front::Medium;
use crate::render::formats::target::Target;
use crate::render::layout::document::Document;
use crate::render::layout::style::Blank;
use crate::render::subjects::opening::{self, DocumentOpening, Listing};
use crate::render::subjects::trace::{self, Detail};
use crate::render::subjects::{denotation, proof, slides};
use crate::rules::Rules;
use crate::syntax::{Printer, Text};
use std::io;

impl Report<'_> {
    /// The opening of this report. Returns `None` for an exercise sheet, which opens in its own
    /// way.
    pub(super) fn opening<'l>(
        &self,
        rules: &'l Rules,
        listing: Option<Listing<'l>>,
        target: &Target,
        printer: Printer,
    ) -> Option<DocumentOpening<'l>> {
        let store_of = |tree: &Derivation| tree.conclusion.from.store().cloned();
        let (store, result) = match self {
            Report::Exercises(..) => return None,
            Report::Trace(excerpt, _) => (
                (excerpt.first == 0).then(|| excerpt.start.store().clone()),
                Some(opening::of_run(rules, excerpt.run, printer)),
            ),
            Report::Derivation(derived) => {
                (store_of(&derived.tree), Some(opening::of_derivation(rules, derived, printer)))
            }
            Report::Tree(tree) => (store_of(tree), None),
            Report::Graph(graph) => (
                Some(graph.nodes[0].configuration.store().clone()),
                opening::of_graph(rules, graph, printer),
            ),
            Report::Denotation(start, calculation, _) => (
                Some(start.store().clone()),
                Some(match &calculation.meaning {
                    Ok(end) => opening::of_end(rules, end, printer),
                    Err(lack) => denotation::undefined_text(*lack, printer.charset),
                }),
            ),
            Report::Proof(proved) => {
                (None, Some(proof::verdict_with_separator(proved.verification, ", as ", printer)))
            }
            _ => (None, None),
        };
        // Slides lead up to their result.
        let result = if target.medium == Medium::Paper { result } else { None };
        Some(DocumentOpening {
            rules,
            listing,
            store: store.unwrap_or_default(),
            result,
            task: self.task(target.blank),
        })
    }

    /// What a worksheet asks for.
    fn task(&self, blank: Blank) -> &'static str {
        match (self, blank) {
            (Report::Trace(_, Detail::Lines), Blank::Rules) => "Name the rules of each step.",
            (Report::Trace(_, Detail::Lines), _) => "Write the configuration after each step.",
            (Report::Graph(_), Blank::Rules) => "Name the rule that makes each step.",
            (Report::Graph(_), _) => "Write the configuration at each node.",
            (Report::Denotation(.., None), Blank::Rules) => "Say why each line equals the last.",
            (Report::Denotation(.., None), _) => "Write each line of the calculation.",
            (Report::Denotation(..), _) => "Fill in the table of iterates.",
            (Report::Theorems(..), _) => "Complete the proofs.",
            (_, Blank::Rules) => "Write the name of the rule beside each bar.",
            (Report::Proof(_), _) => "Fill in the assertions and the side conditions.",
            (Report::Sheet, _) => "Complete the conclusion of each rule.",
            _ => "Fill in the results and the side conditions.",
        }
    }

    /// Writes the subject as slides, and then its result.
    pub(super) fn slides(self, document: &mut Document, rules: &Rules) -> io::Result<()> {
        let printer = document.style.printer;
        match self {
            Report::Trace(excerpt, detail) => slides::trace(document, rules, excerpt, detail),
            Report::Derivation(derived) => {
                slides::tree(document, &derived.tree)?;
                let ending = match trace::failure(derived, printer) {
                    Some(why) => Text::prose(&why),
                    None => Printer { budget: 400, ..printer }
                        .judgement(&derived.tree.conclusion, [None; 2]),
                };
                slides::closing(document, &[ending])
            }
            Report::Tree(tree) => slides::tree(document, tree),
            Report::Proof(proved) => {
                slides::tree(document, &proved.proof.tree)?;
                slides::closing(document, &proof::summary(&proved, printer))?;
                document.legend(proof::definitions(proved.proof, printer))
            }
            _ => unreachable!("only derivations are made into slides"),
        }
    }
}
