//! Questions about what the program is run from, and by which rules.

use super::{Expects, Question};
use crate::denotation::Range;
use crate::model::Diagnostic;
use crate::tui::overlays::Transition;
use crate::tui::state::Workspace;

pub fn store(workspace: &Workspace) -> Transition {
    let help = "such as x = 1, y = -2";
    let question = Question::new("First store", help, Expects::List, |text, workspace| {
        workspace.set_store(text).map(|()| Transition::Close)
    });
    let (entries, printer) =
        (workspace.session().loaded.start.entries(), workspace.session().printer);
    let entries: Vec<_> =
        entries.iter().map(|[x, n]| format!("{} = {}", printer.term(x), printer.term(n))).collect();
    question.ask(&entries.join(", "))
}

pub fn rules() -> Transition {
    let help = "imp, imp-cornell, imp-nielson, arith, cbv, cbn, stlc, ml, logic, or a file";
    let question = Question::new("Rules", help, Expects::FileName, |text, workspace| {
        workspace.set_rules(text).map(|()| Transition::Close)
    });
    question.ask("")
}

pub fn beside(workspace: &Workspace) -> Transition {
    let help = "a rule set or a rule file";
    let question =
        Question::new("Side by side with", help, Expects::FileName, |text, workspace| {
            workspace.set_beside(text).map(|()| Transition::Close)
        });
    question.ask(match workspace.session().loaded.rules.name.as_str() {
        "cbv" => "cbn",
        "cbn" => "cbv",
        _ => "",
    })
}

pub fn iterates(workspace: &Workspace) -> Transition {
    let help = "the stores of the table, such as x=0..5 or x=0..3, y=1..2";
    let question = Question::new("Iterates over", help, Expects::List, |text, workspace| {
        let parts = text.split(',').filter(|part| !part.is_empty());
        let ranges: Result<Vec<Range>, _> = parts.map(str::parse).collect();
        workspace.navigator.show_iterates(&ranges.map_err(Diagnostic::new)?)?;
        Ok(Transition::Close)
    });
    // A program with no loop has nothing to suggest, and any answer is told why.
    let usual = Range::checked(&[], &workspace.session().loaded.program.term).into_iter().flatten();
    let spelled =
        |Range { variable, values }| format!("{variable}={}..{}", values.start(), values.end());
    question.ask(&usual.map(spelled).collect::<String>())
}
