//! The menus of examples and of rule sets.

use super::buttons::quoted;
use super::loading::{Loading, OWN_RULES, is_rule_file};
use super::screen::{Part, Screen};
use super::work::{Field, Patch, Work};
use crate::files::examples::{Example, TOPICS};
use crate::render::html::escaped;
use crate::rules::builtin;

/// They never change.
pub fn fill(screen: &mut Screen) {
    let example = |own: Example| option(own.name(), &own.summary(), &Patch::example(own.name()));
    let topics = TOPICS.iter().map(|topic| {
        let options = String::from_iter(topic.programs().map(example));
        format!("<optgroup label=\"{}\">{options}</optgroup>", escaped(topic.title))
    });
    let places = [Field::Step, Field::Choices, Field::Stage, Field::Of, Field::Judgement];
    let from_start = places.into_iter().fold(Patch::default(), Patch::without);
    let rule_set = |name| option(name, "", &from_start.clone().with(Field::Rules, name));
    let own = "<option value=\"\" disabled>your own</option>".to_string();
    screen.parts.insert(Part::Examples, own.clone() + &String::from_iter(topics));
    screen.parts.insert(Part::Rulesets, own + &String::from_iter(builtin::names().map(rule_set)));
}

fn option(name: &str, title: &str, patch: &Patch) -> String {
    let (title, patch) = (escaped(title), quoted(patch));
    format!("<option value=\"{name}\" title=\"{title}\" data-set={patch}>{name}</option>")
}

/// Shows what the work is of.
pub fn select(screen: &mut Screen, work: &Work, loading: &Loading) {
    let is_own = work.get(Field::Rules).is_some_and(is_rule_file);
    let name = loading.rules.as_ref().filter(|_| !is_own).map(|own| own.name.as_str());
    let built_in = name.filter(|name| builtin::names().any(|own| own == *name));
    screen.menus.insert(Field::Example, loading.example.map_or("", Example::name).into());
    screen.menus.insert(Field::Rules, built_in.unwrap_or_default().into());
    screen.parts.insert(
        Part::Whose,
        if is_own { format!("your own, {OWN_RULES}") } else { escaped(name.unwrap_or("none")) },
    );
}
