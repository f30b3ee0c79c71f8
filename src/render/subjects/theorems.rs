//! This module reports what `rules --prove` has found. On a screen a proof is the text that `check`
//! takes, and on paper it is set as a book would set it.

use super::{properties, textbook};
use crate::induction::{OpenGoal, ShownProof, Theorem, TheoremVerdict};
use crate::model::plural;
use crate::render::Blank;
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::rules::Rules;
use crate::syntax::Text;
use std::io;

const VERDICTS: [&str; 3] = ["proved", "refuted", "unknown"];

/// How many open cases of one property are shown.
const MOST_OPEN_CASES: usize = 5;

/// Writes each theorem with its verdict. `address` is what names these rules on a command line.
pub fn blocks(
    document: &mut Document,
    rules: &Rules,
    theorems: &[Theorem],
    address: Option<&str>,
) -> io::Result<()> {
    if document.is_paper() {
        return in_sentences(document, rules, theorems, address);
    }
    let as_text = |document: &mut Document, proof: &ShownProof| {
        document.say(&format!("{}: proved.", proof.claim.name))?;
        let is_worksheet = document.style.blank != Blank::Nothing;
        verbatim(document, &if is_worksheet { headings(&proof.text) } else { proof.text.clone() })
    };
    verdicts(document, rules, theorems, address, as_text)?;
    if theorems.len() > 1 { summary(document, theorems) } else { Ok(()) }
}

/// As [`blocks`], with each proof in the sentences of a textbook.
pub fn in_sentences(
    document: &mut Document,
    rules: &Rules,
    theorems: &[Theorem],
    address: Option<&str>,
) -> io::Result<()> {
    verdicts(document, rules, theorems, address, textbook::theorem)
}

/// How many theorems have each verdict, as a sentence.
pub fn tally(theorems: &[Theorem]) -> String {
    let count = |verdict: &str| {
        let count = theorems.iter().filter(|theorem| theorem.verdict.name() == verdict).count();
        (count > 0).then(|| format!("{count} {verdict}"))
    };
    Vec::from_iter(VERDICTS.into_iter().filter_map(count)).join(", ") + "."
}

fn verdicts(
    document: &mut Document,
    rules: &Rules,
    theorems: &[Theorem],
    address: Option<&str>,
    write_proof: impl Fn(&mut Document, &ShownProof) -> io::Result<()>,
) -> io::Result<()> {
    for Theorem { property, verdict } in theorems {
        let name = &property.name;
        match verdict {
            TheoremVerdict::Proved(proof) => write_proof(document, proof)?,
            TheoremVerdict::Refuted(trial) => {
                let found = trial.counterexample.as_ref().expect("it is refuted");
                document.say(&format!("{name}: refuted."))?;
                properties::counterexample(document, rules, found, address)?;
            }
            TheoremVerdict::Open(goals) => open_goals(document, name, goals)?,
            TheoremVerdict::Obstructed(why) => {
                document
                    .say(&format!("{name}: unknown, as {why}. No counterexample was found."))?;
                document.write(Block::Gap)?;
            }
        }
    }
    Ok(())
}

/// The text of a proof without what stands in its cases, for a worksheet.
fn headings(proof: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut case = None;
    let is_kept = |line: &&str| {
        if line.is_empty() || case.is_none_or(|case| indent(line) <= case) {
            case = line.trim_start().starts_with("Case ").then(|| indent(line));
            return true;
        }
        false
    };
    Vec::from_iter(proof.lines().filter(is_kept)).join("\n")
}

fn verbatim(document: &mut Document, text: &str) -> io::Result<()> {
    let indented =
        text.lines().map(|line| if line.is_empty() { String::new() } else { format!("  {line}") });
    document.write(Block::Gap)?;
    document.write(Block::Verbatim(&Vec::from_iter(indented).join("\n")))?;
    document.write(Block::Gap)
}

fn open_goals(document: &mut Document, name: &str, goals: &[OpenGoal]) -> io::Result<()> {
    let stay = if goals.len() == 1 { "stays" } else { "stay" };
    document.say(&format!(
        "{name}: unknown. No counterexample was found, and {} {stay} open. What is known is above \
         each bar, and what is wanted is below it. A lemma that gives this, stated before {name}, \
         may close the gap.",
        plural(goals.len(), "case")
    ))?;
    let shown = goals.iter().take(MOST_OPEN_CASES).map(OpenGoal::text);
    let more = goals.len().checked_sub(MOST_OPEN_CASES).filter(|more| *more > 0);
    let more = more.map(|more| format!("// and {more} more"));
    verbatim(document, &Vec::from_iter(shown.chain(more)).join("\n\n"))
}

fn summary(document: &mut Document, theorems: &[Theorem]) -> io::Result<()> {
    let row = |verdict: &'static str| {
        let names = theorems.iter().filter(|theorem| theorem.verdict.name() == verdict);
        let names = Vec::from_iter(names.map(|theorem| theorem.property.name.as_str()));
        (!names.is_empty()).then(|| (verdict, Text::prose(&names.join(", "))))
    };
    document.fields(&Vec::from_iter(VERDICTS.into_iter().filter_map(row)))
}
