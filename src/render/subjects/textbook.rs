//! This module sets a theorem and its proof as a textbook does: in sentences, with each case beside
//! its rule.
//!
//! ```text
//! Case PLUS-S.  Here n₁ = S(n₄), n₃ = S(n₅) and            n₁ plus n₂ is n₃
//! n₄ plus n₂ is n₅. By the induction hypothesis,        ────────────────────── PLUS-S
//! n₂ plus n₄ is n₅. By RightSuccessor, …                S(n₁) plus n₂ is S(n₃)
//! ```

use super::family::Family;
use super::sheet;
use crate::induction::{
    ShownArgument, ShownBlock, ShownCase, ShownClaim, ShownHeading, ShownLine, ShownProof,
    ShownReason, ShownSubject,
};
use crate::model::Schema;
use crate::render::layout::block::{Block, Group};
use crate::render::layout::document::Document;
use crate::render::{Blank, Style};
use crate::syntax::{Role, Text};
use std::io;
use std::rc::Rc;

/// A case with more lines is set under its rule, where a page may break in it.
const LONGEST_BESIDE: usize = 14;
/// The lines that a worksheet leaves for a case, beside one for each line of its proof.
const SPARE_LINES: usize = 2;

pub fn theorem(document: &mut Document, proof: &ShownProof) -> io::Result<()> {
    for (claim, argument) in &proof.lemmas {
        claim_and_proof(document, "Lemma", claim, argument)?;
    }
    claim_and_proof(document, "Theorem", &proof.claim, &proof.main)
}

fn claim_and_proof(
    document: &mut Document,
    kind: &str,
    claim: &ShownClaim,
    argument: &ShownArgument,
) -> io::Result<()> {
    document.heading(&format!("{kind} ({})", claim.name))?;
    document.write(Block::Sentences(&statement(claim)))?;
    let mut opening = Text::of("Proof.", Role::Keyword);
    match &argument.induction {
        Some(ShownSubject::Derivation(judgement)) => {
            opening.say(" By induction on the derivation of ").append(judgement).say(".")
        }
        Some(ShownSubject::Structure(variable)) => {
            opening.say(" By induction on the structure of ").append(variable).say(".")
        }
        None => &mut opening,
    };
    let ShownBlock { lines, cases, .. } = &argument.body;
    let is_worksheet = document.style.blank != Blank::Nothing;
    if is_worksheet && cases.is_empty() {
        document.write(Block::Sentences(&opening))?;
        return document.write(Block::Room(lines.len() + SPARE_LINES));
    }
    document.write(Block::Sentences(&with_sentences(opening, &argument.body, Opening::Plain)))?;
    // A worksheet keeps one case as a model, unless that is all there is to do.
    let is_real = |case: &&ShownCase| length(&case.block) > 1;
    let model =
        if cases.iter().filter(is_real).count() > 1 { cases.iter().find(is_real) } else { None };
    for case in cases {
        let is_left_out = is_worksheet && model.is_none_or(|model| !std::ptr::eq(model, case));
        main_case(document, case, is_left_out)?;
    }
    document.write(Block::End)
}

/// `If A and B, then C.`
fn statement(claim: &ShownClaim) -> Text {
    let mut words = Text::default();
    let premises = all_of(&claim.premises);
    if !claim.quantified.is_empty() {
        words.say("For all ").append(&all_of(&claim.quantified)).say(", ");
    }
    let is_first = words.is_empty();
    if claim.alternatives.is_empty() {
        words
            .say(if is_first { "It" } else { "it" })
            .say(" is never the case that ")
            .append(&premises)
            .say(".");
        return words;
    } else if !premises.is_empty() {
        words.say(if is_first { "If " } else { "if " }).append(&premises).say(", then ");
    }
    words.append(&one_of(&claim.alternatives));
    if !claim.existentials.is_empty() {
        words.say(", for some ").append(&all_of(&claim.existentials));
    }
    words.say(".");
    words
}

fn all_of(facts: &[Text]) -> Text {
    Text::in_words(facts.to_vec(), " and ")
}

fn one_of(alternatives: &[Vec<Text>]) -> Text {
    let mut words = Text::prose(if alternatives.len() > 1 { "either " } else { "" });
    let separator = if alternatives.iter().any(|facts| facts.len() > 1) { ", or " } else { " or " };
    words.append(&Text::in_words(
        alternatives.iter().map(|facts| all_of(facts)).collect(),
        separator,
    ));
    words
}

/// How many lines `block` has, with those of its cases.
fn length(block: &ShownBlock) -> usize {
    block.lines.len() + block.cases.iter().map(|case| 1 + length(&case.block)).sum::<usize>()
}

fn names(rules: &[Rc<Schema>], style: Style) -> Text {
    let mut names = Vec::from_iter(rules.iter().map(|rule| style.printer.rule_name(&rule.name)));
    names.dedup();
    Text::in_words(names, " and ")
}

/// `Case T-APP.` or `Case n = Z.`, where `word` is `Case` or `Subcase`.
fn heading(word: &str, heading: &ShownHeading, style: Style) -> Text {
    let (subject, is_plural) = match heading {
        ShownHeading::Rules(rules) => (names(rules, style), rules.len() > 1),
        ShownHeading::Facts(facts) => (all_of(facts), false),
    };
    let mut words = Text::of(&format!("{word}{}", if is_plural { "s" } else { "" }), Role::Keyword);
    words.say(" ").append(&subject).say(".");
    words
}

/// Writes one case of the induction, beside its rule if both have room.
fn main_case(document: &mut Document, case: &ShownCase, is_left_out: bool) -> io::Result<()> {
    let style = Style { blank: Blank::Nothing, ..document.style };
    let heading = heading("Case", &case.heading, style);
    let words = |document: &mut Document| {
        if is_left_out {
            document.write(Block::Sentences(&heading))?;
            return document
                .write(Block::Room(length(&case.block).min(LONGEST_BESIDE) + SPARE_LINES));
        }
        case_in_words(document, heading.clone(), case)
    };
    let ShownHeading::Rules(rules) = &case.heading else {
        words(document)?;
        return document.write(Block::Gap);
    };
    let narrow = Style { width: style.width * Group::RULE_SHARE / 100, ..style };
    let drawn = |style| match Family::of(rules.iter().map(|rule| &**rule), style) {
        Some(family) if rules.len() > 1 => {
            vec![sheet::inference(&family.premises, Text::default(), &family.conclusion, style)]
        }
        _ => rules.iter().take(1).map(|rule| sheet::rule(rule, Text::default(), style)).collect(),
    };
    let trees = drawn(narrow);
    if trees.iter().all(|tree| tree.width <= narrow.width)
        && (is_left_out || length(&case.block) <= LONGEST_BESIDE)
    {
        return document.group(Group::Case, |document| {
            document
                .group(Group::CaseRule, |document| document.write(Block::Trees(None, &trees)))?;
            document.group(Group::CaseWords, words)
        });
    }
    document.write(Block::Trees(None, &drawn(style)))?;
    words(document)?;
    document.write(Block::Gap)
}

fn case_in_words(document: &mut Document, heading: Text, case: &ShownCase) -> io::Result<()> {
    let opening = if matches!(case.heading, ShownHeading::Rules(_)) {
        Opening::Parts
    } else {
        Opening::Plain
    };
    document.write(Block::Sentences(&with_sentences(heading, &case.block, opening)))?;
    if case.block.cases.is_empty() {
        return Ok(());
    }
    document.group(Group::Subcases, |document| {
        case.block.cases.iter().try_for_each(|inner| {
            case_in_words(document, self::heading("Subcase", &inner.heading, document.style), inner)
        })
    })
}

/// What the first line of a block may be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    Plain,
    /// It names the parts of a rule.
    Parts,
}

/// `words`, and then the lines of `block` as sentences.
fn with_sentences(mut words: Text, block: &ShownBlock, opening: Opening) -> Text {
    let is_contradiction = |line: &ShownLine| line.alternatives.is_empty();
    let mut lines = &block.lines[..];
    if let [parts, rest @ ..] = lines
        && opening == Opening::Parts
        && parts.reason == ShownReason::None
        && parts.alternatives.len() == 1
    {
        words.say(" Here ").append(&one_of(&parts.alternatives));
        lines = rest;
        if lines.is_empty() && block.cases.is_empty() {
            words.say(", and the claim holds as it stands.");
            return words;
        }
        words.say(".");
    }
    // Facts that have one reason make one sentence, unless that is a rule.
    let go_together = |a: &ShownLine, b: &ShownLine| {
        a.reason == ShownReason::Hypothesis
            && a.reason == b.reason
            && a.alternatives.len() == 1
            && b.alternatives.len() == 1
    };
    let groups = Vec::from_iter(lines.chunk_by(go_together));
    for (index, group) in groups.iter().enumerate() {
        let is_last = index + 1 == groups.len() && block.cases.is_empty();
        let facts = match group {
            [line] => one_of(&line.alternatives),
            _ => all_of(&Vec::from_iter(group.iter().flat_map(|line| line.alternatives.concat()))),
        };
        words.say(" ");
        if is_contradiction(&group[0]) {
            contradiction(&mut words, &group[0].reason);
        } else {
            step(&mut words, &facts, &group[0], is_last);
        }
    }
    match &block.subject {
        Some(ShownSubject::Derivation(judgement)) => {
            words.say(" Consider the last rule in the derivation of ").append(judgement).say(".")
        }
        Some(ShownSubject::Structure(variable)) => {
            words.say(" Consider the form of ").append(variable).say(".")
        }
        None if block.lines.is_empty() && block.cases.is_empty() => {
            words.say(" The claim holds as it stands.")
        }
        None => &mut words,
    };
    words
}

fn cited(names: &[String]) -> Text {
    let name = |name: &String| {
        Text::of(name, if *name == name.to_uppercase() { Role::Label } else { Role::Prose })
    };
    Text::in_words(names.iter().map(name).collect(), " or ")
}

fn step(words: &mut Text, facts: &Text, line: &ShownLine, is_last: bool) {
    match &line.reason {
        ShownReason::None if line.alternatives.len() > 1 => words.say("Now ").append(facts),
        ShownReason::None if is_last => {
            words.say("The claim is then ").append(facts).say(", which we have.");
            return;
        }
        ShownReason::None => words.say("Take ").append(facts),
        ShownReason::Arithmetic | ShownReason::Definition if line.is_naming => {
            words.say("Let ").append(facts)
        }
        ShownReason::Arithmetic => words.say("By arithmetic, ").append(facts),
        ShownReason::Definition => words.say("By definition, ").append(facts),
        ShownReason::Hypothesis => words.say("By the induction hypothesis, ").append(facts),
        ShownReason::Citations(names) if is_last => {
            words.say("So ").append(facts).say(" by ").append(&cited(names))
        }
        ShownReason::Citations(names) => {
            words.say("By ").append(&cited(names)).say(", ").append(facts)
        }
        ShownReason::Inversion(judgement) => {
            words.say("Inversion of ").append(judgement).say(" gives ").append(facts)
        }
    };
    let is_conclusion = is_last && !matches!(line.reason, ShownReason::Citations(_));
    words.say(if is_conclusion { ", and the claim follows." } else { "." });
}

fn contradiction(words: &mut Text, reason: &ShownReason) {
    match reason {
        ShownReason::Inversion(judgement) => words.say("No rule derives ").append(judgement),
        ShownReason::Hypothesis => words.say("That contradicts the induction hypothesis"),
        ShownReason::Citations(names) => words.say("That contradicts ").append(&cited(names)),
        ShownReason::Arithmetic => words.say("No integers are like that"),
        ShownReason::None | ShownReason::Definition => words.say("That is impossible"),
    };
    words.say(", so this case does not arise.");
}
