//! This module shows a Hoare proof of a While program: its tree, the decorated program, the
//! obligations and the verdict.

use super::decorated::decorated;
use crate::hoare::{Obligation, Proof, ProofVerdict, Termination, Verification};
use crate::model::{Span, Term};
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::render::layout::naming::LegendEntry;
use crate::render::layout::style::Blank;
use crate::syntax::{Mark, Printer, Role, Text};
use crate::validity::Validity;
use std::io;

/// A proof, and the result of verifying its obligations.
pub struct ProofReport<'a> {
    pub proof: &'a Proof,
    pub verification: &'a Verification,
    /// What the user can do next.
    pub advice: Option<ProofAdvice>,
}

pub enum ProofAdvice {
    Words(&'static str),
    /// The command that opens the refuting run.
    Command(String),
}

pub fn proof(document: &mut Document, proved: &ProofReport) -> io::Result<()> {
    let ProofReport { proof, verification, advice } = proved;
    let printer = document.style.printer;
    document.derivation(&proof.tree)?;
    document.write(Block::Gap)?;
    document.legend(definitions(proof, printer))?;
    explain_variants(document, proof)?;
    document.heading("The program, decorated")?;
    decorated(document, proof)?;
    if document.style.blank == Blank::Results {
        return Ok(());
    }
    document.heading("Obligations")?;
    obligations(document, proof, &verification.statuses)?;
    if let Some((index, values)) = verification.first_failure() {
        let number = index + 1;
        let line = proof.obligations[index].line;
        let mut text = Text::prose(&format!(
            "The first step that does not follow is {number}, on line {line}"
        ));
        if !values.is_empty() {
            text.say(", at ").append(&printer.store(values));
        }
        document.write(Block::Paragraph(text.say(".")))?;
    }
    document.write(Block::Paragraph(&verdict(verification, printer)))?;
    match advice {
        Some(ProofAdvice::Words(words)) => document.say(words),
        Some(ProofAdvice::Command(command)) => {
            document.say("This opens the run in the stepper:")?;
            document.write(Block::Verbatim(command))
        }
        None => Ok(()),
    }
}

/// The verdict, and the first obligation that does not hold.
pub fn summary(
    ProofReport { proof, verification, .. }: &ProofReport,
    printer: Printer,
) -> Vec<Text> {
    let mut lines = vec![verdict(verification, printer)];
    let mut all = proof.obligations.iter().zip(&verification.statuses);
    if let Some((obligation, found)) = all.find(|(_, found)| !matches!(found, Validity::Holds)) {
        lines.push(title(obligation));
        lines.push(printer.formula(&obligation.formula()));
        lines.push(status(found, printer));
    }
    lines
}

fn title(obligation: &Obligation) -> Text {
    Text::prose(&format!("line {}: {}", obligation.line, obligation.purpose.name()))
}

/// Explains the name that the rule for a loop with a variant brings in, which the program does not
/// have.
fn explain_variants(document: &mut Document, proof: &Proof) -> io::Result<()> {
    let printer = document.style.printer;
    proof.tree.nodes().filter_map(|node| node.binding("V").zip(node.binding("e"))).try_for_each(
        |(name, variant)| {
            let mut line = Text::prose("Here ");
            line.append(&printer.formula(name)).say(" is the value of the variant ");
            line.append(&printer.formula(variant)).say(" before a turn of its loop.");
            document.write(Block::Paragraph(&line))
        },
    )
}

/// The definitions of the assertions that `proof` names.
pub fn definitions(proof: &Proof, printer: Printer) -> impl Iterator<Item = LegendEntry> {
    proof.definitions.iter().map(move |(name, body)| {
        let mut name = printer.term(&Term::Meta(*name, Span::NONE));
        name.space().put(printer.charset.pick("≡", "="), Role::Symbol);
        LegendEntry { name, body: printer.formula(body) }
    })
}

fn obligations(document: &mut Document, proof: &Proof, statuses: &[Validity]) -> io::Result<()> {
    let printer = document.style.printer;
    let number = |index: usize| Text::prose(&format!("{}.", index + 1));
    let gutter = document.gutter(&number(proof.obligations.len()));
    for (index, obligation) in proof.obligations.iter().enumerate() {
        document.row(gutter, &number(index), &title(obligation), &Text::default())?;
        document.indented(gutter, &printer.formula(&obligation.formula()))?;
        document.indented(gutter, &status(&statuses[index], printer))?;
    }
    Ok(())
}

pub fn status(status: &Validity, printer: Printer) -> Text {
    match status {
        Validity::Holds => Text::prose("holds"),
        Validity::Fails(values) if values.is_empty() => Text::prose("fails").marked(Mark::Failure),
        Validity::Fails(values) => Text::prose("fails")
            .marked(Mark::Failure)
            .say(" at ")
            .append(&printer.store(values))
            .clone(),
        Validity::Unknown(why) => Text::prose(&format!("unknown: {why}")),
    }
}

pub fn verdict(verification: &Verification, printer: Printer) -> Text {
    verdict_with_separator(verification, ": ", printer)
}

/// The verdict and its reason, with `separator` between them.
pub fn verdict_with_separator(
    verification: &Verification,
    separator: &str,
    printer: Printer,
) -> Text {
    let mut text = Text::prose(verification.verdict.name());
    text.say(separator);
    match &verification.verdict {
        ProofVerdict::Proved => {
            text.say("every obligation holds").say(&match verification.termination {
                Termination::Unclaimed => String::new(),
                Termination::Claimed => ", and the program ends".into(),
                Termination::OpenAt(line) => {
                    format!(", but the loop on line {line} has no variant, and may not end")
                }
            })
        }
        ProofVerdict::Unproved if verification.termination != Termination::Unclaimed => text.say(
            "an obligation fails, but no run was found that ends outside the postcondition; \
             a variant may be wrong, or an invariant or the precondition too weak",
        ),
        ProofVerdict::Refuted { start, end } => text
            .say("the precondition holds in ")
            .append(&printer.store(start))
            .say(", but from there the program ends in ")
            .append(&printer.store(end))
            .say(", where the postcondition is false"),
        ProofVerdict::Unproved => text.say(
            "an obligation fails, but no run was found that ends outside the postcondition; \
             an invariant or the precondition may be too weak",
        ),
        ProofVerdict::Unknown => text.say("an obligation was neither proved nor broken"),
    };
    text
}
