//! These prompts ask for the store that the program starts from, and for the rules that run it.

use super::{AnswerKind, PromptQuestion};
use crate::denotation::VariableRange;
use crate::model::Diagnostic;
use crate::tui::overlays::OverlayChange;
use crate::tui::state::Workspace;

pub fn store(workspace: &Workspace) -> OverlayChange {
    let help = "such as x = 1, y = -2";
    let question = PromptQuestion::new("First store", help, AnswerKind::List, |text, workspace| {
        workspace.set_store(text).map(|()| OverlayChange::Close)
    });
    let entries = workspace.session().loaded.start.entries();
    let printer = workspace.session().printer;
    let entries: Vec<_> =
        entries.iter().map(|[x, n]| format!("{} = {}", printer.term(x), printer.term(n))).collect();
    question.ask(&entries.join(", "))
}

pub fn rules() -> OverlayChange {
    let help = "imp, imp-cornell, imp-nielson, arith, cbv, cbn, stlc, ml, logic, or a file";
    let question = PromptQuestion::new("Rules", help, AnswerKind::FileName, |text, workspace| {
        workspace.set_rules(text).map(|()| OverlayChange::Close)
    });
    question.ask("")
}

/// Asks for the rules of a second run, to be shown side by side with the first.
pub fn beside(workspace: &Workspace) -> OverlayChange {
    let help = "a rule set or a rule file";
    let question =
        PromptQuestion::new("Side by side with", help, AnswerKind::FileName, |text, workspace| {
            workspace.set_beside(text).map(|()| OverlayChange::Close)
        });
    question.ask(match workspace.session().loaded.rules.name.as_str() {
        "cbv" => "cbn",
        "cbn" => "cbv",
        _ => "",
    })
}

/// Asks for the ranges of stores that the table of iterates covers.
pub fn iterates(workspace: &Workspace) -> OverlayChange {
    let help = "the stores of the table, such as x=0..5 or x=0..3, y=1..2";
    let question =
        PromptQuestion::new("Iterates over", help, AnswerKind::List, |text, workspace| {
            let parts = text.split(',').filter(|part| !part.is_empty());
            let ranges: Result<Vec<VariableRange>, _> = parts.map(str::parse).collect();
            workspace.navigator.show_iterates(&ranges.map_err(Diagnostic::new)?)?;
            Ok(OverlayChange::Close)
        });
    // A program with no loop has nothing to suggest, and any answer is told why.
    let loaded = &workspace.session().loaded;
    let ranges = |(meaning, store)| VariableRange::checked(&[], &meaning, &store);
    let usual = loaded.denotation().and_then(ranges).into_iter().flatten();
    let spelled = |VariableRange { variable, values }| {
        format!("{variable}={}..{}", values.start(), values.end())
    };
    question.ask(&usual.map(spelled).collect::<String>())
}
