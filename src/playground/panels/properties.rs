//! This panel lists the properties of the rule file, and tests or proves them.

use super::panel::{Panel, PanelContext};
use crate::engine::test_property;
use crate::induction::{Theorem, prove};
use crate::model::Diagnostic;
use crate::playground::buttons::{action_button, group, note, paragraph, toggle};
use crate::playground::work::{OneOffAction, Patch, Work, WorkField};
use crate::render::html::{escaped, fragment};
use crate::render::{properties, sheet, theorems};
use crate::rules::{Property, Rules};
use crate::syntax::Charset;

/// How many goals the Test button may open for each property.
const GOALS: u64 = 20_000;

pub fn properties(context: &mut PanelContext) -> Panel {
    let shown =
        context.session.loaded.rules.with_all_claims().and_then(|rules| panel(context, &rules));
    shown.unwrap_or_else(|error| Panel { verdict: note(&error, "", ""), ..Panel::default() })
}

fn panel(context: &PanelContext, rules: &Rules) -> Result<Panel, Diagnostic> {
    if rules.properties.is_empty() {
        let lead = paragraph(
            "These rules claim nothing yet. State a claim in the rule file, under `properties`.",
        );
        return Ok(Panel { lead, ..Panel::default() });
    }
    let chosen = chosen(context.work, rules)?;
    let claims = chosen.map_or(&rules.properties[..], |index| &rules.properties[index..=index]);
    let buttons = [("Prove", OneOffAction::Prove), ("Test", OneOffAction::Test)];
    let buttons = buttons
        .map(|(label, action)| format!("<div class=main>{}</div>", action_button(label, &action)));
    let mut panel = Panel {
        lead: choices(rules, chosen, Some("all")),
        actions: format!("<div class=switch>{}</div>", buttons.concat()),
        ..Panel::default()
    };
    match context.action {
        Some(OneOffAction::Prove) => {
            let theorems = prove(rules, chosen, Charset::Unicode);
            panel.verdict = paragraph(&theorems::tally(&theorems));
            panel.figure = fragment(context.style, |document| {
                theorems::in_sentences(document, rules, &theorems, None)
            });
        }
        Some(OneOffAction::Test) => {
            let trials =
                Vec::from_iter(claims.iter().map(|claim| test_property(rules, claim, 1, GOALS)));
            panel.figure = fragment(context.style, |document| {
                trials.iter().try_for_each(|trial| properties::trial(document, rules, trial, None))
            });
        }
        _ => panel.figure = statements(context, claims),
    }
    Ok(panel)
}

/// The index of the property that `work` names, if it names one.
pub fn chosen(work: &Work, rules: &Rules) -> Result<Option<usize>, Diagnostic> {
    work.get(WorkField::Property).map(|name| rules.property_named(name)).transpose()
}

/// The verdicts of the property that `work` names, or else of all.
pub fn verdicts<'r>(work: &Work, rules: &'r Rules) -> Result<Vec<Theorem<'r>>, Diagnostic> {
    Ok(prove(rules, chosen(work, rules)?, Charset::Unicode))
}

/// A button for each property, and one that chooses none of them if it has the label `none`.
pub fn choices(rules: &Rules, chosen: Option<usize>, none: Option<&str>) -> String {
    let choice = |label: &str, index: Option<usize>| {
        let name = index.map(|index| rules.properties[index].name.clone());
        toggle(&escaped(label), &Patch::default().set(WorkField::Property, name), index == chosen)
    };
    let properties = rules.properties.iter().enumerate();
    let each = properties.map(|(index, property)| choice(&property.name, Some(index)));
    group("chips", "Property", none.map(|label| choice(label, None)).into_iter().chain(each))
}

/// Each of `claims`, drawn as a rule.
pub fn statements(context: &PanelContext, claims: &[Property]) -> String {
    fragment(context.style, |document| sheet::claims(document, claims))
}
