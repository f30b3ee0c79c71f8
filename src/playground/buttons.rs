//! Controls that carry what they do, and other small pieces of markup.

use super::work::{Attempt, Patch};
use crate::model::Diagnostic;
use crate::render::html::{escaped, line, with_code};
use crate::syntax::Text;
use serde::Serialize;

/// A value for the script to read from an attribute.
pub fn quoted(value: &impl Serialize) -> String {
    format!("\"{}\"", escaped(&serde_json::to_string(value).expect("its keys are words")))
}

/// `label` is markup, here and below.
pub fn button(label: &str, patch: &Patch) -> String {
    format!("<button data-set={}>{label}</button>", quoted(patch))
}

/// One of several, or one that is on or off.
pub fn toggle(label: &str, patch: &Patch, is_on: bool) -> String {
    format!("<button data-set={} aria-pressed={is_on}>{label}</button>", quoted(patch))
}

pub fn attempt(label: &str, attempt: &Attempt) -> String {
    format!("<button data-try={}>{label}</button>", quoted(attempt))
}

/// Buttons that belong together, under a name that says what they choose.
pub fn group(class: &str, name: &str, buttons: impl IntoIterator<Item = String>) -> String {
    let buttons = String::from_iter(buttons);
    let name = escaped(name);
    format!(
        "<div class={class} role=group aria-label=\"{name}\">\
         <span aria-hidden=true>{name}</span>{buttons}</div>"
    )
}

/// Words in which `this` is code.
pub fn prose(sentence: &str) -> String {
    line(&with_code(&Text::prose(sentence)))
}

pub fn paragraph(words: &str) -> String {
    sentence(&Text::prose(words))
}

pub fn sentence(text: &Text) -> String {
    format!("<p>{}</p>", line(&with_code(text)))
}

/// As markup that may stand inside a button: its rules' names do not take the focus.
pub fn inert(markup: &str) -> String {
    markup.replace("<abbr tabindex=0>", "<abbr>")
}

/// `lead` is markup that says where, and `remedy` markup that mends it.
pub fn note(diagnostic: &Diagnostic, lead: &str, remedy: &str) -> String {
    let class = format!("{:?}", diagnostic.severity).to_lowercase();
    let hint = diagnostic.clone().without_usage().advice().map(prose);
    let hint = hint.map_or_else(String::new, |hint| format!("<br>Hint: {hint}"));
    format!("<p class=\"remark {class}\">{lead}{}{hint} {remedy}</p>", prose(&diagnostic.message))
}
