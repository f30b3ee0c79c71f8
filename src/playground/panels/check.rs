//! Marking a typed answer.

use super::panel::{Context, Panel};
use crate::model::{Diagnostic, Judgement, Relation, limits};
use crate::playground::buttons::{attempt, button, group, prose, toggle};
use crate::playground::editors::{pointing, whole_line};
use crate::playground::screen::Layout;
use crate::playground::work::{Attempt, Field, Patch};
use crate::practice::{self, Checked, Rigour, Task};
use crate::render::html::{escaped, grouped};
use crate::session::Session;
use crate::syntax::{Charset, decode};

/// With a relation, only an answer for that one is taken.
pub fn check(context: &mut Context, relation: Option<Relation>) -> Panel {
    let (session, work) = (&*context.session, context.work);
    let answer = work.get(Field::Answer).unwrap_or_default();
    let is_strict = work.has(Field::Strict);
    let strict = Patch::default().set(Field::Strict, (!is_strict).then(|| "1".into()));
    let goal = relation.or(session.loaded.posed.relations().next());
    let goal = goal.and_then(|own| session.loaded.posed.goal(&session.loaded.rules, own).ok());
    let start = goal.map(|own| Patch::of(Field::Answer, first_line(session, own)));
    let buttons = [
        format!("<div class=main>{}</div>", attempt("Check", &Attempt::Check)),
        toggle("Strict: every step and rule", &strict, is_strict),
        start.map_or_else(String::new, |own| {
            format!("<div class=opener>{}</div>", button("Write the first line", &own))
        }),
    ];
    let mut panel = Panel {
        layout: Layout::Check,
        lead: question(session, relation),
        actions: format!("<div class=switch>{}</div>", buttons.concat()),
        ..Panel::default()
    };
    let reveals = match context.attempt {
        Some(Attempt::Check) => false,
        Some(Attempt::Reveal) => true,
        _ => return panel,
    };
    let rigour = if is_strict { Rigour::Strict } else { Rigour::Lenient };
    let task =
        Task { posed: &session.loaded.posed, relation, rigour, most: Some(limits::TRACE_STEPS) };
    match mark(session, task, answer) {
        Err(error) => (panel.verdict, panel.mistake) = pointing(Field::Answer, answer, &error),
        Ok(checked) => {
            let words =
                Vec::from_iter(checked.words(reveals).iter().map(|own| prose(own))).join("<br>");
            let (class, line) = match &checked {
                Checked::Correct(..) => (" right", None),
                Checked::Wrong(mistake) => (" error", Some(mistake.line)),
                Checked::Undecided(doubt) => ("", Some(doubt.line)),
            };
            panel.verdict = format!("<p class=\"remark{class}\">{words}</p>");
            if matches!(&checked, Checked::Wrong(mistake) if mistake.correction.is_some())
                && !reveals
            {
                panel.verdict += &attempt("Show the right line", &Attempt::Reveal);
            }
            panel.mistake = line.map(|line| whole_line(answer, line));
        }
    }
    panel
}

fn mark(session: &Session, task: Task, answer: &str) -> Result<Checked, Diagnostic> {
    if answer.trim().is_empty() {
        let error = Diagnostic::new("there is no answer yet");
        return Err(error.hint("type a trace or a derivation in the box"));
    }
    let source = decode("your answer", answer.as_bytes())?;
    practice::check(&session.loaded.rules, task, &source, Charset::Unicode)
}

/// A button for each judgement that may be answered, and its goal.
fn question(session: &Session, asked: Option<Relation>) -> String {
    let (rules, posed) = (&session.loaded.rules, &session.loaded.posed);
    let choice = |relation: Option<Relation>| {
        let name = relation.map(|own| own.name().to_string());
        let label = escaped(name.as_deref().unwrap_or("any"));
        toggle(&label, &Patch::default().set(Field::Judgement, name), relation == asked)
    };
    let goals = posed.relations().filter(|own| asked.is_none_or(|asked| asked == *own));
    let goals = goals.filter_map(|own| posed.goal(rules, own).ok()).map(|goal| {
        let (what, text) = match goal.relation == Relation::SMALL_STEP {
            true => ("Trace", session.printer.configuration(&session.loaded.start, None)),
            false => ("Derive", session.printer.judgement(goal, [None; 2])),
        };
        format!("<p class=goal><span>{what}</span> {}</p>", grouped(&text))
    });
    let all = [None].into_iter().chain(posed.relations().map(Some));
    let choices =
        (posed.relations().count() > 1).then(|| group("chips", "Judgement", all.map(choice)));
    choices.into_iter().chain(goals).collect()
}

/// In ASCII, for someone who would otherwise copy it out on a phone.
fn first_line(session: &Session, goal: &Judgement) -> String {
    let printer = session.loaded.rules.printer(Charset::Ascii);
    match goal.relation == Relation::SMALL_STEP {
        true => {
            format!("{}\n-> ", printer.configuration(&session.loaded.start, None))
        }
        false => format!("{} by ? {{\n}}", printer.judgement(goal, [None; 2])),
    }
}
