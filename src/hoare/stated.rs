//! `prove` and `equiv` are built for the usual equations and Hoare rules. This module refuses them
//! where a file states others, as `usual_rules` does for its steps.

use super::proof::Proof;
use super::schemas::usual_logic;
use crate::denotation::matches;
use crate::model::{Diagnostic, Schema, Valuation};
use crate::rules::semantics::Authorship;
use crate::rules::{LogicSource, Rules, builtin};
use crate::syntax::{Charset, Correctness, Program};

/// Refuses `command` if a part of `program` has another equation than its usual one.
pub fn require_usual_equations(
    rules: &Rules,
    program: &Program,
    command: &str,
) -> Result<(), Diagnostic> {
    if rules.semantics.authorship != Authorship::User {
        return Ok(());
    }
    let usual = builtin::usual(rules.grammar);
    for (function, _) in rules.semantics.of_metalanguage() {
        if usual.semantics.index(function.form.head).is_none() {
            continue;
        }
        for equation in function.equations.iter().filter(|equation| !usual.semantics.has(equation))
        {
            let known = function.form.parameters[0];
            let is_about = |part: &&_| {
                matches(
                    rules,
                    equation.parameters()[0],
                    part,
                    known.as_slice(),
                    &mut Valuation::new(),
                )
            };
            if let Some(part) = program.term.subterms().find(is_about) {
                let message = format!(
                    "`{command}` assumes the usual equations, but {} of {} is not among them",
                    equation.name, rules.source.name
                );
                return Err(program
                    .source
                    .error(part.span(), message)
                    .hint("`denote` follows your equations"));
            }
        }
    }
    Ok(())
}

/// Refuses `proof` unless the file has each rule that it uses, as the bundled files state it.
pub fn require_usual_logic(
    rules: &Rules,
    proof: &Proof,
    correctness: Correctness,
) -> Result<(), Diagnostic> {
    let (LogicSource::Stated, Some(logic)) = (rules.logic_source, rules.with_logic()?) else {
        return Ok(());
    };
    let usual = usual_logic();
    let stated =
        |logic: &Rules, name: &str| Some(lines(logic, logic.hoare_rule(name, correctness)?));
    let mut names = Vec::from_iter(proof.tree.nodes().map(|node| node.name()));
    names.sort_unstable();
    names.dedup();
    match names.into_iter().find(|name| stated(&logic, name) != stated(&usual, name)) {
        None => Ok(()),
        Some(name) => {
            let message = format!(
                "this proof needs the usual Hoare rule {name}, which {} does not have",
                rules.source.name
            );
            Err(Diagnostic::new(message).hint("`check` and `build` follow your Hoare rules"))
        }
    }
}

fn lines(logic: &Rules, rule: &Schema) -> Vec<String> {
    let printer = logic.printer(Charset::Ascii);
    let premises = rule.premises.iter().map(|premise| printer.premise(premise));
    premises
        .chain([printer.judgement(&rule.conclusion, [None; 2])])
        .map(|line| line.to_string())
        .collect()
}
