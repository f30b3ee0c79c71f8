//! This module shows a semantic function on the rule sheet.

use super::equations::listed_equations;
use crate::model::Term;
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::rules::Rules;
use crate::rules::semantics::SemanticFunction;
use crate::syntax::symbols::in_ascii;
use crate::syntax::{Position, Printer, Role, Text};
use std::io;

/// Writes the equations of a function of the metalanguage, which has this `form` line.
pub fn semantic_function(
    document: &mut Document,
    rules: &Rules,
    function: &SemanticFunction,
    form: &str,
) -> io::Result<()> {
    let printer = document.style.printer.at(Position::Expression);
    document.heading(&format!("The function {}", function.name))?;
    let is_its = |start: &&Term| {
        rules.semantics.called(start).is_some_and(|(other, _)| other.name == function.name)
    };
    let mut note = Text::default();
    if let Some(start) = rules.semantics.starts.iter().find(is_its) {
        note.say("A program means ").append(&printer.formula(start)).say(".");
    }
    document.write(Block::Form(&form_text(form, printer), &note))?;
    listed_equations(
        document,
        &Vec::from_iter(function.equations.iter().map(|equation| &**equation)),
    )
}

/// A `form` line of the metalanguage, whose words are the function's name and then metavariables.
fn form_text(form: &str, printer: Printer) -> Text {
    let form = form.replace("[[", "⟦").replace("]]", "⟧").replace("->", "→");
    let mut text = Text::default();
    for (index, word) in form.split(' ').filter(|word| !word.is_empty()).enumerate() {
        if index > 0 {
            text.space();
        }
        let mut cursor = word;
        while let Some(first) = cursor.chars().next() {
            let rest = cursor[first.len_utf8()..].trim_start_matches(|c: char| {
                first.is_alphabetic() && (c.is_ascii_alphanumeric() || c == '\'')
            });
            let token = &cursor[..cursor.len() - rest.len()];
            match (first.is_alphabetic(), text.as_str().is_empty()) {
                (true, true) => text.put(token, Role::Function),
                (true, false) => text.put(&printer.metavariable(token), Role::Meta),
                _ => text.put(&printer.charset.pick(token.into(), in_ascii(token)), Role::Symbol),
            };
            cursor = rest;
        }
    }
    text
}
