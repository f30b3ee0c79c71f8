//! `premise build` opens the stepper for building a derivation by hand.

use super::{Console, ExitReason, args::BuildArgs, step::open_stepper};
use crate::files::Asked;
use crate::files::{LoadedProgram, ProgramOrigin, Request, RuleSet, read};
use crate::model::{Diagnostic, Source};
use crate::practice::Construction;
use crate::practice::UnfoldingByHand;
use crate::tui::interact;
use crate::validity::choose_solver;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

pub fn build(args: &BuildArgs, console: &mut Console) -> anyhow::Result<ExitReason> {
    let (request, saved) = match &args.resume {
        Some(path) => resumed(path, console).map(|(request, saved)| (request, Some(saved)))?,
        None => (console.required(&args.input)?, None),
    };
    let has_screen = console.is_interactive(Some(&request));
    choose_solver(args.solving.solver()?);
    let mut app = open_stepper(Some(Request { asked: Asked::Tree, ..request }), console)?;
    if !has_screen {
        let error = Diagnostic::new("building a tree needs a terminal with a full screen");
        return Err(error.hint("to have a tree in a file checked, use `premise check`").into());
    }
    if saved.is_none() && app.loaded().asks_for_unfolding(args.judgement.as_deref()) {
        let (meaning, store) = app.loaded().denotation()?;
        app.open_unfolder(UnfoldingByHand::new(meaning, &store));
        interact(app)?;
        return Ok(ExitReason::Good);
    }
    let LoadedProgram { rules, posed, .. } = app.loaded();
    let tree = match (saved, args.judgement.as_deref()) {
        (Some(saved), _) => Construction::read(rules, &saved)?,
        (None, None) => Construction::new(posed.main_goal(rules)?.clone()),
        (None, name) => Construction::new(posed.goal_named(rules, name)?.clone()),
    };
    app.open_standalone_builder(tree, args.resume.clone());
    interact(app)?;
    Ok(ExitReason::Good)
}

/// The root of a saved tree, as a program, and the text of the tree.
fn resumed(path: &Path, console: &mut Console) -> anyhow::Result<(Request, Arc<Source>)> {
    let source = read(path)?;
    let (rules, name) = console.request_for(ProgramOrigin::File(path.into())).rules_of(&source)?;
    // The root of a Hoare derivation is a goal of the file's logic.
    let (rules, root) = match (Construction::read(&rules, &source), rules.program_logic()) {
        (Err(error), Ok(Some(logic))) => {
            Construction::read(&logic, &source).map(|tree| (logic, tree.tree())).or(Err(error))?
        }
        (tree, _) => (Rc::new(rules), tree?.tree()),
    };
    Ok((
        Request {
            rules: Some(RuleSet::Named(name)),
            ..console.request_of(&rules, &root.conclusion)
        },
        source,
    ))
}
