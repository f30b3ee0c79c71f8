//! Writes the menus of examples and of rule sets.

use super::buttons::quoted;
use super::loading::{Loading, TYPED_RULES_NAME, is_rule_file};
use super::screen::{PageElement, ScreenUpdate};
use super::work::{Patch, Work, WorkField};
use crate::files::examples::{Example, TOPICS};
use crate::render::html::escaped;
use crate::rules::builtin;

/// Adds the entries of both menus to `screen`. They never change, so they are sent once.
pub fn fill(screen: &mut ScreenUpdate) {
    let example_option = |example: Example| {
        option(example.name(), &example.summary(), &Patch::example(example.name()))
    };
    let topics = TOPICS.iter().map(|topic| {
        let options = String::from_iter(topic.programs().map(example_option));
        format!("<optgroup label=\"{}\">{options}</optgroup>", escaped(topic.title))
    });
    let places = [
        WorkField::Step,
        WorkField::Choices,
        WorkField::Stage,
        WorkField::Of,
        WorkField::Judgement,
        WorkField::Property,
    ];
    let from_start = places.into_iter().fold(Patch::default(), Patch::without);
    let rule_set = |name| option(name, "", &from_start.clone().with(WorkField::Rules, name));
    let placeholder = "<option value=\"\" disabled>your own</option>".to_string();
    screen.parts.insert(PageElement::Examples, placeholder.clone() + &String::from_iter(topics));
    screen.parts.insert(
        PageElement::Rulesets,
        placeholder + &String::from_iter(builtin::names().map(rule_set)),
    );
}

fn option(name: &str, title: &str, patch: &Patch) -> String {
    let title = escaped(title);
    let patch = quoted(patch);
    format!("<option value=\"{name}\" title=\"{title}\" data-set={patch}>{name}</option>")
}

/// Selects the example and the rule set of `work` in the menus.
pub fn select(screen: &mut ScreenUpdate, work: &Work, loading: &Loading) {
    let has_typed_rules = work.get(WorkField::Rules).is_some_and(is_rule_file);
    let name = if has_typed_rules {
        None
    } else {
        loading.rules.as_ref().map(|source| source.name.as_str())
    };
    let built_in = name.filter(|name| builtin::names().any(|known| known == *name));
    screen.menus.insert(WorkField::Example, loading.example.map_or("", Example::name).into());
    screen.menus.insert(WorkField::Rules, built_in.unwrap_or_default().into());
    screen.parts.insert(
        PageElement::Whose,
        if has_typed_rules {
            format!("your own, {TYPED_RULES_NAME}")
        } else {
            escaped(name.unwrap_or("none"))
        },
    );
}
