//! This module defines `→*` and `→+`, the reflexive-transitive and the transitive closure of a
//! judgement. A file that uses one of them gets its rules, as if it had written them itself:
//!
//! ```text
//!                  e → e'   e' →* e''          e → e'   e' →* e''
//! ------ REFL      ------------------ STEP     ------------------ STEP
//! e →* e           e →* e''                    e →+ e''
//! ```

use super::outline::{Outline, OutlinedSection};
use crate::model::{Arrow, Closure, Errors, Relation, Source};
use crate::rules::compile::written::SectionKind;
use crate::syntax::declared::{Passage, continues_word, stem};
use crate::syntax::is_letter;
use std::fmt::Write;
use std::sync::Arc;

/// A judgement from a sort to itself, as text.
struct Steps {
    name: String,
    /// What stands before the first configuration and stays the same, such as `Γ ⊢ `.
    prefix: String,
    arrow: String,
    /// The shapes of configuration that can take a step.
    sources: Vec<String>,
    /// The other shapes that a step can lead to, such as a bare store.
    ends: Vec<String>,
}

/// The rules of each closure that the file or the `mentioned` text uses, and that the file does not
/// define for itself.
pub fn definitions(outline: &Outline, mentioned: &str) -> Option<Arc<Source>> {
    let lines = || outline.lines_of_rules().map(Passage::text).chain([mentioned]);
    let has_sign = |line: &str| line.contains("* ") || line.contains("+ ");
    let mut text = String::new();
    for steps in outline.sections.iter().filter_map(|section| Steps::of(outline, section)) {
        let is_used = |closure: Closure| {
            let spellings = steps.spellings(closure);
            let has = |line: &str| spellings.iter().any(|arrow| line.contains(arrow.as_str()));
            let sorts = outline.sorts.iter().flat_map(|sort| &sort.alternatives);
            let forms = outline.sections.iter().flat_map(|section| &section.form);
            lines().any(|line| has_sign(line) && has(line))
                && !sorts.chain(forms).chain(&outline.sugar).any(|line| has(line.text()))
        };
        if is_used(Closure::Transitive) {
            steps.define(outline, Closure::Reflexive, &mut text);
            steps.define(outline, Closure::Transitive, &mut text);
        } else if is_used(Closure::Reflexive) {
            steps.define(outline, Closure::Reflexive, &mut text);
        }
    }
    (!text.is_empty()).then(|| Source::new(&outline.source.name, text))
}

/// Adds the sections of [`definitions`] to `outline`, as a part of its last file.
pub fn add<'a>(outline: &mut Outline<'a>, definitions: &'a Arc<Source>, errors: &Errors) {
    let name = outline.name;
    let first = outline.sections.len();
    outline.add(definitions, &definitions.text, errors);
    outline.files.pop();
    outline.name = name;
    // The rules for the several shapes of a step share one name, which a file could not give them.
    for rule in outline.sections[first..].iter_mut().flat_map(|section| &mut section.rules) {
        let length = rule.name.text().trim_end_matches(|c: char| c.is_ascii_digit()).len();
        rule.name = rule.name.with(rule.name.piece.before(length));
    }
}

impl Steps {
    fn of(outline: &Outline, section: &OutlinedSection) -> Option<Steps> {
        let name = section.name.text().to_string();
        if section.transition == Some(Relation::SMALL_STEP) {
            let shapes = |lines: &[Passage]| {
                let all = lines.iter().flat_map(|line| outline.alternatives(*line));
                Vec::from_iter(all.map(|shape| shape.text().to_string()))
            };
            let is_pair = |shape: &String| shape.starts_with(['⟨', '<']);
            let sources = shapes(&section.starts);
            let mut ends = shapes(&section.finals);
            ends.retain(|end| {
                end != "irreducible" && sources.iter().all(|shape| is_pair(shape) != is_pair(end))
            });
            let last = section.rules.iter().max_by_key(|rule| outline.file_of(rule.conclusion))?;
            let arrow = last.conclusion.piece.at_arrow()?.1.spellings()[0].into();
            return (!sources.is_empty()).then(|| Steps {
                name,
                prefix: String::new(),
                arrow,
                sources,
                ends,
            });
        } else if section.kind == SectionKind::Function {
            return None;
        }
        let form = section.form?.text();
        let (prefix, form) = form.split_at(form.find("⊢ ").map_or(0, |at| at + "⊢ ".len()));
        let words = Vec::from_iter(form.split_whitespace());
        let (left, rest) = words.split_at(words.len() / 2);
        let (arrow, right) = rest.split_first()?;
        let sorts = |side: &[&str]| {
            renamed(outline, &side.join(" "), |word| {
                let declares = |name: &Passage| name.text() == stem(word);
                let sort = outline.sorts.iter().position(|sort| sort.names.iter().any(declares));
                format!("{sort:?}")
            })
        };
        (!left.is_empty() && sorts(left) == sorts(right)).then(|| Steps {
            name,
            prefix: prefix.into(),
            arrow: arrow.to_string(),
            sources: vec![left.join(" ")],
            ends: Vec::new(),
        })
    }

    /// The ways to write the arrow of `closure`.
    fn spellings(&self, closure: Closure) -> Vec<String> {
        let mut arrows = Arrow::ALL.into_iter().map(Arrow::spellings);
        let known = arrows.find(|spellings| spellings.contains(&self.arrow.as_str()));
        let arrows = known.into_iter().flatten().copied().chain([self.arrow.as_str()]);
        arrows.map(|arrow| format!("{arrow}{} ", closure.sign())).collect()
    }

    /// Writes the section of `closure` at the end of `text`.
    fn define(&self, outline: &Outline, closure: Closure, text: &mut String) {
        let Steps { prefix, arrow, .. } = self;
        let primed =
            |shape: &str, primes: &str| renamed(outline, shape, |word| format!("{word}{primes}"));
        let shapes = Vec::from_iter(self.sources.iter().chain(&self.ends).map(String::as_str));
        let [any, first_prime] = match shapes[..] {
            [shape] => [primed(shape, ""), primed(shape, "'")],
            _ => {
                let sort = if outline.is_metavariable("γ") { "Configuration" } else { "γ" };
                if closure == Closure::Reflexive {
                    _ = writeln!(text, "syntax\n{sort} ::= {}\n", shapes.join(" | "));
                }
                [sort.to_string(), format!("{sort}'")]
            }
        };
        let last = match shapes[..] {
            [shape] => primed(shape, "''"),
            _ => any.clone(),
        };
        let sign = closure.sign();
        _ = writeln!(text, "judgement {}", closure.name_for(&self.name));
        _ = writeln!(text, "form {prefix}{any} {arrow}{sign} {first_prime}\n");
        if closure == Closure::Reflexive {
            _ = writeln!(text, "--- REFL\n{prefix}{any} {arrow}* {any}\n");
        }
        let pairs = self.sources.iter().flat_map(|from| shapes.iter().map(move |to| (from, to)));
        for (number, (from, to)) in pairs.enumerate() {
            let to = primed(to, "'");
            _ = writeln!(text, "{prefix}{from} {arrow} {to}   {prefix}{to} {arrow}* {last}");
            _ = writeln!(text, "--- STEP{number}\n{prefix}{from} {arrow}{sign} {last}\n");
        }
    }
}

/// `text` with `change` applied to each of its metavariables.
fn renamed(outline: &Outline, text: &str, change: impl Fn(&str) -> String) -> String {
    let mut result = String::new();
    let mut rest = text;
    while let Some(start) = rest.find(is_letter) {
        let is_end = |(_, c): &(usize, char)| !continues_word(*c) && *c != '\'' && !c.is_numeric();
        let end = rest[start..].char_indices().skip(1).find(is_end);
        let length = end.map_or(rest.len() - start, |(length, _)| length);
        let word = &rest[start..start + length];
        result.push_str(&rest[..start]);
        if outline.is_metavariable(stem(word)) {
            result.push_str(&change(word));
        } else {
            result.push_str(word);
        }
        rest = &rest[start + length..];
    }
    result + rest
}
