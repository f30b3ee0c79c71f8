//! This module reports what testing the properties of a rule file found.

use crate::engine::{Audit, AuditVerdict, Counterexample, PropertyTrial};
use crate::model::{Premise, Term, plural};
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::rules::Rules;
use crate::syntax::{Printer, Text};
use std::io;

/// Writes the result for each property. `address` is what names
/// these rules on a command line.
pub fn blocks(
    document: &mut Document,
    rules: &Rules,
    audit: &Audit,
    address: &str,
) -> io::Result<()> {
    let mut trials: Vec<_> = audit.properties.iter().collect();
    if audit.verdict() == AuditVerdict::Undecided {
        trials.sort_by_key(|trial| !trial.is_undecided());
    }
    trials.into_iter().try_for_each(|found| trial(document, rules, found, Some(address)))?;
    if audit.properties.is_empty() { Ok(()) } else { document.write(Block::Gap) }
}

/// Writes the result for one property. With an `address` for the rules, a counterexample comes with
/// the command that shows it.
pub fn trial(
    document: &mut Document,
    rules: &Rules,
    trial: &PropertyTrial,
    address: Option<&str>,
) -> io::Result<()> {
    let Some(found) = &trial.counterexample else {
        return document.say(&summary(trial, document.style.printer));
    };
    let cases = plural(trial.tried, "case");
    document.say(&format!("{}: a counterexample, after {cases}.", trial.name))?;
    counterexample(document, rules, found, address)
}

fn summary(trial: &PropertyTrial, printer: Printer) -> String {
    let PropertyTrial { name, tried, undecided, .. } = trial;
    let cases = plural(*tried, "case");
    if let Some(free) = &trial.unquantified {
        let free = printer.term(free);
        format!(
            "{name}: undecided, as nothing says which `{free}` is meant. For every one, write \
             `any {free}` above the bar; for some, write `?` in its place."
        )
    } else if *tried == 0 {
        format!("{name}: undecided, as no case was found that meets its premises.")
    } else if undecided == tried {
        format!("{name}: undecided, as every one of its {cases} met a limit.")
    } else if *undecided > 0 {
        format!(
            "{name}: undecided, as {undecided} of its {cases} met a limit. It held in the others."
        )
    } else {
        format!("{name}: no counterexample in {cases}.")
    }
}

pub fn counterexample(
    document: &mut Document,
    rules: &Rules,
    found: &Counterexample,
    address: Option<&str>,
) -> io::Result<()> {
    let printer = document.style.printer;
    let all = |lines: &[Premise]| {
        let mut text = Text::default();
        for line in lines {
            text.say(if text.is_empty() { "" } else { "  and  " }).append(&printer.premise(line));
        }
        text
    };
    // A premise such as `n = n` only says that the claim is about every `n`.
    let value = |line: &Premise| {
        let [Premise::Condition(equation)] = [line] else { return None };
        let is_trivial = equation.is_equation() && equation.args()[0] == equation.args()[1];
        let [name, term] =
            found.inputs.iter().find(|[_, term]| is_trivial && *term == equation.args()[0])?;
        Some(Text::in_words(vec![printer.formula(name), printer.formula(term)], " = "))
    };
    let premises = found.premises.iter().enumerate().map(|(index, line)| {
        (
            if index == 0 { "  given" } else { "  and" },
            value(line).unwrap_or_else(|| printer.premise(line)),
        )
    });
    let claims = found
        .alternatives
        .iter()
        .enumerate()
        .map(|(index, lines)| (if index == 0 { "  but not" } else { "  nor" }, all(lines)));
    document.fields(&premises.chain(claims).collect::<Vec<_>>())?;
    found.derivations.iter().try_for_each(|tree| document.derivation(tree))?;
    if found.failure.path().len() > 1
        && let Some(attempt) = found.failure.tree.premises.last()
    {
        document.derivation(attempt)?;
    }
    if found.alternatives.is_empty() {
        document.say("The claim fails: its premises hold, and so are no contradiction.")?;
    } else {
        document
            .say(&format!("The claim fails: {}.", found.failure.explain_line(printer).fact()))?;
    }
    let Some((address, arguments)) = address.zip(stepper_arguments(rules, found, printer)) else {
        return Ok(());
    };
    let command = shlex::try_join(
        ["premise", "step", "--rules", address]
            .into_iter()
            .chain(arguments.iter().map(String::as_str)),
    );
    document.say("To see it in the stepper:")?;
    // A command must not be wrapped.
    let width = document.row_width.take();
    document.indented(2, &Text::prose(&command.unwrap_or_default()))?;
    document.row_width = width;
    document.write(Block::Gap)
}

/// What to open in the stepper: the counterexample itself if it is a program, or else its first
/// premise as a goal.
fn stepper_arguments(
    rules: &Rules,
    found: &Counterexample,
    printer: Printer,
) -> Option<Vec<String>> {
    let is_program = |term| {
        rules.is_program(term)
            || rules.starts.iter().any(|start| rules.signature.sorts.is(term, start.sort))
    };
    if let [[_, term]] = &found.inputs[..]
        && is_program(term)
    {
        return Some(vec!["-e".into(), printer.term(term).to_string()]);
    }
    let premise = &found.derivations.first()?.conclusion;
    if !rules.notation.is_transition(premise.relation) {
        return Some(vec!["-e".into(), printer.judgement(premise, [None; 2]).to_string()]);
    }
    let mut arguments = vec!["-e".into(), printer.term(premise.subject()?).to_string()];
    if let Some(store) = premise.from.store().filter(|store| !store.is_empty()) {
        arguments.extend(["--store".into(), printer.term(&Term::Store(store.clone())).to_string()]);
    }
    Some(arguments)
}

/// The input of a counterexample, or each input with its name if there are several.
pub fn case(found: &Counterexample, printer: Printer) -> String {
    let named =
        |[name, term]: &[Term; 2]| format!("{} = {}", printer.term(name), printer.term(term));
    match &found.inputs[..] {
        [[_, term]] => printer.term(term).to_string(),
        all => all.iter().map(named).collect::<Vec<_>>().join("; "),
    }
}
