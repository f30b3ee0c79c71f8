//! A Hoare proof: its tree, the program decorated with assertions, the obligations and the verdict.

use crate::denotation::Lack;
use crate::hoare::{Equivalence, Proof, Status, Verdict, Verification};
use crate::model::{Derivation, Op, Span, Store, Term, deep};
use crate::render::layout::document::{Blank, Block, Document};
use crate::render::layout::naming::Definition;
use crate::syntax::{Mark, Printer, Role, Text};
use std::io;

/// Past this depth a program is not indented further.
const DEEPEST: usize = 8;

/// A proof, and what became of it.
pub struct Proved<'a> {
    pub proof: &'a Proof,
    pub verification: &'a Verification,
    /// What the user can do next.
    pub advice: Option<Advice>,
}

pub enum Advice {
    Words(&'static str),
    /// The command that opens the refuting run.
    Command(String),
}

pub fn proof(document: &mut Document, proved: &Proved) -> io::Result<()> {
    let Proved { proof, verification, advice } = proved;
    let (printer, nothing) = (document.style.printer, Text::default());
    document.derivation(&proof.tree)?;
    document.write(Block::Gap)?;
    document.legend(definitions(proof, printer))?;
    document.heading("The program, decorated")?;
    let mut lines = Vec::new();
    decorate(&proof.tree, 0, printer, &mut lines);
    let count = lines.len();
    for (index, (depth, line)) in lines.into_iter().enumerate() {
        let is_blank = document.style.blank == Blank::Results && index != 0 && index + 1 != count;
        let text = match line {
            Line::Code(text) => text,
            Line::Assertion(..) if is_blank => braced(&Blank::gap(30)),
            Line::Assertion(assertion, Link::Rule) => braced(&printer.formula(&assertion)),
            Line::Assertion(assertion, Link::Implication) => {
                Text::of(printer.charset.pick("⇒", "==>"), Role::Symbol)
                    .space()
                    .append(&braced(&printer.formula(&assertion)))
                    .clone()
            }
        };
        document.row(
            document.style.ruler.ems(4 * depth.min(DEEPEST)),
            &nothing,
            &text,
            &nothing,
        )?;
    }
    if document.style.blank == Blank::Results {
        return Ok(());
    }
    document.heading("Obligations")?;
    obligations(document, proof, &verification.statuses)?;

    document.write(Block::Paragraph(&verdict(verification, printer)))?;
    match advice {
        Some(Advice::Words(words)) => document.say(words),
        Some(Advice::Command(command)) => {
            document.say("This opens the run in the stepper:")?;
            document.write(Block::Verbatim(command))
        }
        None => Ok(()),
    }
}

pub fn definitions(proof: &Proof, printer: Printer) -> impl Iterator<Item = Definition> {
    proof.definitions.iter().map(move |(name, body)| {
        let mut name = printer.term(&Term::Meta(*name, Span::NONE));
        name.space().put(printer.charset.pick("≡", "="), Role::Symbol);
        Definition { name, body: printer.formula(body) }
    })
}

fn obligations(document: &mut Document, proof: &Proof, statuses: &[Status]) -> io::Result<()> {
    let (printer, nothing) = (document.style.printer, Text::default());
    let number = |index: usize| Text::prose(&format!("{}.", index + 1));
    let gutter = document.gutter(&number(proof.obligations.len()));
    for (index, obligation) in proof.obligations.iter().enumerate() {
        let name = Text::prose(&format!("line {}: {}", obligation.line, obligation.purpose.name()));
        document.row(gutter, &number(index), &name, &nothing)?;
        document.row(gutter, &nothing, &printer.formula(&obligation.formula()), &nothing)?;
        document.row(gutter, &nothing, &status(&statuses[index], printer), &nothing)?;
    }
    Ok(())
}

pub fn status(status: &Status, printer: Printer) -> Text {
    match status {
        Status::Holds => Text::prose("holds"),
        Status::Fails(values) if values.is_empty() => Text::prose("fails").marked(Mark::Failure),
        Status::Fails(values) => Text::prose("fails")
            .marked(Mark::Failure)
            .say(" at ")
            .append(&printer.store(values))
            .clone(),
        Status::Unknown(why) => Text::prose(&format!("unknown: {why}")),
    }
}

pub fn verdict(verification: &Verification, printer: Printer) -> Text {
    let mut text = Text::prose(verification.verdict.name());
    match &verification.verdict {
        Verdict::Proved => text.say(": every obligation holds"),
        Verdict::Refuted { start, end } => text
            .say(": the precondition holds in ")
            .append(&printer.store(start))
            .say(", but from there the program ends in ")
            .append(&printer.store(end))
            .say(", where the postcondition is false"),
        Verdict::Unproved => text.say(
            ": an obligation fails, but no run was found that ends outside the postcondition; \
             an invariant or the precondition may be too weak",
        ),
        Verdict::Unknown => text.say(": an obligation was neither proved nor broken"),
    };
    text
}

fn braced(assertion: &Text) -> Text {
    Text::of("{", Role::Symbol).append(assertion).put("}", Role::Symbol).clone()
}

enum Line {
    Assertion(Term, Link),
    Code(Text),
}

/// How an assertion follows from the line before.
enum Link {
    Rule,
    Implication,
}

/// Each command between its two assertions, with the depth of each line.
fn decorate(node: &Derivation, depth: usize, printer: Printer, lines: &mut Vec<(usize, Line)>) {
    let [pre, command, post] = node.conclusion.parts()[..] else { return };
    let assert = |assertion: &Term, lines: &mut Vec<(usize, Line)>| match lines.last() {
        Some((_, Line::Assertion(last, _))) if last == assertion => {}
        Some((_, Line::Assertion(..))) => {
            lines.push((depth, Line::Assertion(assertion.clone(), Link::Implication)))
        }
        _ => lines.push((depth, Line::Assertion(assertion.clone(), Link::Rule))),
    };
    let inner = |index: usize, depth, lines: &mut _| {
        deep(|| decorate(&node.premises[index], depth, printer, lines))
    };
    let code = |before: &str, keywords: &[&str], term: Option<&Term>, after: &str| {
        let mut text = Text::default();
        if !before.is_empty() {
            text.put(before, Role::Symbol).space();
        }
        for (keyword, term) in keywords.iter().zip([term, None]) {
            text.put(keyword, Role::Keyword).space();
            term.map(|term| text.append(&printer.formula(term)).space());
        }
        (depth, Line::Code(text.put(after, Role::Symbol).clone()))
    };
    assert(pre, lines);
    match (command.view(), node.premises.first()) {
        (_, None) => lines.push((depth, Line::Code(printer.term(command)))),
        (_, Some(only)) if only.conclusion.subject() == Some(command) => inner(0, depth, lines),
        (Some((Op::Seq, _)), _) => {
            inner(0, depth, lines);
            if let Some((_, Line::Code(last))) =
                lines.iter_mut().rfind(|(_, line)| matches!(line, Line::Code(_)))
            {
                last.put(";", Role::Symbol);
            }
            inner(1, depth, lines);
        }
        (Some((op @ (Op::If | Op::While), [b, ..])), _) => {
            lines.push(code(
                "",
                if op == Op::If { &["if", "then"] } else { &["while", "do"] },
                Some(b),
                "(",
            ));
            inner(0, depth + 1, lines);
            if op == Op::If {
                lines.push(code(")", &["else"], None, "("));
                inner(1, depth + 1, lines);
            }
            lines.push(code("", &[], None, ")"));
        }
        // A local variable has been renamed apart, and is then an ordinary one.
        _ => inner(0, depth, lines),
    }
    assert(post, lines);
}

pub fn reason(equivalence: &Equivalence, printer: Printer) -> String {
    let outcome = |outcome: &Result<Store, Lack>| match outcome {
        Ok(store) => format!("ends in {}", printer.store(store)),
        Err(Lack::Bottom) => "never ends".into(),
        Err(lack) => format!("is stuck on a {}", lack.reason()),
    };
    match equivalence {
        Equivalence::Equivalent(reason) | Equivalence::Unknown(reason) => reason.clone(),
        Equivalence::Different { start, outcomes: [first, second] } => {
            format!(
                "from {}, the first {}, and the second {}",
                printer.store(start),
                outcome(first),
                outcome(second)
            )
        }
    }
}
