//! `premise step`, which is also plain `premise`.

use super::args::{Step, Trace};
use super::{Console, Status, derive::derived, trace::traced};
use crate::files::{Origin, Request, RuleSet, examples};
use crate::model::Relation;
use crate::render::Subject;
use crate::tui::{App, Look, interact};

pub fn step(args: Step, console: &mut Console) -> anyhow::Result<Status> {
    let request = console.request(&args.input);
    if !console.is_interactive(request.as_ref()) {
        let (target, loaded) =
            (console.target(Subject::Derivations, "trace")?, console.load(&args.input)?);
        return match loaded.rules.declared.is_some()
            && loaded.posed.relations().all(|own| own != Relation::SMALL_STEP)
        {
            true => derived(&loaded, None, &target, console),
            false => traced(
                &Trace { input: args.input, trees: false, steps: None },
                &loaded,
                &target,
                console,
            ),
        };
    }
    let mut app = open(request, console)?;
    if let Some(rules) = args.beside {
        app.set_beside(&rules)?;
    }
    interact(app)?;
    Ok(Status::Good)
}

/// The stepper on this program, or on the picker.
pub fn open(request: Option<Request>, console: &mut Console) -> anyhow::Result<App> {
    let look = Look { charset: console.charset(), colour: console.colour(true) };
    let is_picking = request.is_none();
    let request = request.unwrap_or_else(|| Request::new(Origin::Example(examples::FIRST)));
    let mut app = App::new(request.clone(), console.open(&request)?, look);
    if is_picking {
        app.open_picker(console.options.rules.clone().map(RuleSet::Named));
    }
    Ok(app)
}
