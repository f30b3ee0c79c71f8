//! In this panel the user types a trace, a derivation or a proof, and has it marked.

use super::panel::{Panel, PanelContext};
use super::properties;
use crate::files::Marking;
use crate::induction::{Sketches, mark_proofs};
use crate::model::{Diagnostic, Judgement, Relation, limits};
use crate::playground::buttons::{action_button, button, group, prose, toggle};
use crate::playground::editors::{linked_note, whole_line};
use crate::playground::screen::PanelLayout;
use crate::playground::work::{OneOffAction, Patch, WorkField};
use crate::practice::{Checked, Rigour};
use crate::render::html::{escaped, grouped};
use crate::session::Session;
use crate::syntax::{Charset, decode};

/// Makes the panel. If `relation` is given, only an answer for that relation is taken.
pub fn check(context: &mut PanelContext, relation: Option<Relation>) -> Panel {
    let session = &*context.session;
    let work = context.work;
    let answer = work.get(WorkField::Answer).unwrap_or_default();
    let is_strict = work.has(WorkField::Strict);
    let strict =
        Patch::default().set(WorkField::Strict, if is_strict { None } else { Some("1".into()) });
    let posed = &session.loaded.posed;
    let goal = relation
        .or(posed.relations().next())
        .and_then(|relation| posed.goal(&session.loaded.rules, relation).ok());
    let start = goal.map(|goal| Patch::of(WorkField::Answer, first_line(session, goal)));
    let buttons = [
        format!("<div class=main>{}</div>", action_button("Check", &OneOffAction::Check)),
        toggle("Strict: every step and rule", &strict, is_strict),
        start.map_or_else(String::new, |patch| {
            format!("<div class=opener>{}</div>", button("Write the first line", &patch))
        }),
    ];
    let mut panel = Panel {
        layout: PanelLayout::Check,
        lead: question(session, relation),
        actions: format!("<div class=switch>{}</div>", buttons.concat()),
        ..Panel::default()
    };
    let claims =
        session.loaded.rules.with_all_claims().ok().filter(|rules| !rules.properties.is_empty());
    let mut property = None;
    if let Some(rules) = &claims {
        let chosen = properties::chosen(work, rules).unwrap_or_else(|error| {
            panel.warnings.push(error.warning());
            None
        });
        property = chosen.map(|index| &rules.properties[index]);
        let menu = format!(
            "<details class=proofs{}><summary>Check a proof</summary>{}</details>",
            if chosen.is_some() { " open" } else { "" },
            properties::choices(rules, chosen, chosen.map(|_| "no proof"))
        );
        if let Some(property) = property {
            panel.lead = properties::statements(context, std::slice::from_ref(property));
            panel.actions = format!("<div class=switch>{}</div>", buttons[0]);
        }
        panel.lead.insert_str(0, &menu);
    }
    let reveals = match context.action {
        Some(OneOffAction::Check) => false,
        Some(OneOffAction::Reveal) => true,
        _ => return panel,
    };
    let rigour = if is_strict { Rigour::Strict } else { Rigour::Lenient };
    let judgement = relation.map(Relation::name);
    let marking =
        Marking { judgement, rigour, most: Some(limits::TRACE_STEPS), charset: Charset::Unicode };
    match mark(session, marking, property.map(|property| property.name.as_str()), answer) {
        Err(error) => {
            (panel.verdict, panel.mistake) = linked_note(WorkField::Answer, answer, &error)
        }
        Ok(checked) => {
            let words =
                Vec::from_iter(checked.words(reveals).iter().map(|line| prose(line))).join("<br>");
            let (class, line) = match &checked {
                Checked::Correct(..) => (" right", None),
                Checked::Wrong(mistake) => (" error", Some(mistake.line)),
                Checked::Undecided(doubt) => ("", Some(doubt.line)),
            };
            panel.verdict = format!("<p class=\"remark{class}\">{words}</p>");
            if matches!(&checked, Checked::Wrong(mistake) if mistake.correction.is_some())
                && !reveals
            {
                panel.verdict += &action_button("Show the right line", &OneOffAction::Reveal);
            }
            panel.mistake = line.map(|line| whole_line(answer, line));
        }
    }
    panel
}

/// Marks `answer`, which is a proof of `property` if one is given.
fn mark(
    session: &Session,
    marking: Marking,
    property: Option<&str>,
    answer: &str,
) -> Result<Checked, Diagnostic> {
    if answer.trim().is_empty() {
        let error = Diagnostic::new("there is no answer yet");
        let wanted = if property.is_some() { "a proof" } else { "a trace or a derivation" };
        return Err(error.hint(format!("type {wanted} in the box")));
    }
    let source = decode("your answer", answer.as_bytes())?;
    let Some(property) = property else { return session.loaded.mark(&source, marking) };
    mark_proofs(
        &session.loaded.rules,
        property,
        vec![Ok(source)],
        Sketches::Refused,
        marking.charset,
    )?
    .remove(0)
}

/// A button for each judgement that may be answered, and its goal.
fn question(session: &Session, asked: Option<Relation>) -> String {
    let rules = &session.loaded.rules;
    let posed = &session.loaded.posed;
    let choice = |relation: Option<Relation>| {
        let name = relation.map(|relation| relation.name().to_string());
        let label = escaped(name.as_deref().unwrap_or("any"));
        toggle(&label, &Patch::default().set(WorkField::Judgement, name), relation == asked)
    };
    let goals = posed.relations().filter(|relation| asked.is_none_or(|asked| asked == *relation));
    let goals = goals.filter_map(|relation| posed.goal(rules, relation).ok()).map(|goal| {
        let (what, text) = if goal.relation == Relation::SMALL_STEP {
            ("Trace", session.printer.configuration(&session.loaded.start, None))
        } else {
            ("Derive", session.printer.judgement(goal, [None; 2]))
        };
        format!("<p class=goal><span>{what}</span> {}</p>", grouped(&text))
    });
    let all = [None].into_iter().chain(posed.relations().map(Some));
    let choices = if posed.relations().count() > 1 {
        group("chips", "Judgement", all.map(choice))
    } else {
        String::new()
    };
    choices + &String::from_iter(goals)
}

/// The first line of an answer for `goal`, in ASCII. It saves copying the line out on a phone.
fn first_line(session: &Session, goal: &Judgement) -> String {
    let printer = session.loaded.rules.printer(Charset::Ascii);
    if goal.relation == Relation::SMALL_STEP {
        format!("{}\n-> ", printer.configuration(&session.loaded.start, None))
    } else {
        format!("{} by ? {{\n}}", printer.judgement(goal, [None; 2]))
    }
}
