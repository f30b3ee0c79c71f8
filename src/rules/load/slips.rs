//! This module refuses lines of a `syntax` section that can be read, but cannot mean what their
//! writer meant.

use super::Result;
use super::outline::Outline;
use crate::model::{LiteralSort, Sort, Term};
use crate::syntax::declared::{DeclaredAlternative, Mixfix, Passage, SortLine};

/// Words that other tools have for a built-in sort. Here they would only be keywords.
const SORT_WORDS: &str = "string decimal strings str text char character real reals float double \
    int ints integers nat natural naturals number numbers num numeral numerals digit \
    bool boolean booleans var vars variables identifier identifiers ident id name names \
    symbol atom label location store";
const BASE_SORTS: [&str; 2] = ["integer", "variable"];

/// Checks that each form of a context has the hole in exactly one place.
pub fn check_contexts(outline: &Outline, mixfix: &Mixfix) -> Result<()> {
    let syntax = &mixfix.syntax;
    let has_hole =
        |sort: Sort| syntax.alternatives(sort).contains(&DeclaredAlternative::Leaf(Term::Hole));
    let is_context = mixfix.contexts();
    let may_hold_hole = |sort: Sort| has_hole(sort) || is_context[sort.index()];
    for (sort, line) in syntax.all().zip(&outline.sorts).filter(|(sort, _)| has_hole(*sort)) {
        let name = line.names[0].text();
        // The hole itself counts as a frame.
        let mut frames = 1;
        let mut holeless = Vec::new();
        let mut doubled = Vec::new();
        for alternative in syntax.alternatives(sort) {
            let (written, places) = match alternative {
                DeclaredAlternative::Form(form) => {
                    let form = &syntax.forms[*form];
                    (form.written.as_str(), form.places().collect())
                }
                DeclaredAlternative::Sort(part) => {
                    (syntax.name(*part).map_or("", |name| name.as_str()), vec![*part])
                }
                DeclaredAlternative::Leaf(Term::Hole) => continue,
                _ => ("", Vec::new()),
            };
            let is_written = |at: &&Passage| at.text().split_whitespace().eq(written.split(' '));
            let at = *line.alternatives.iter().find(is_written).unwrap_or(&line.names[0]);
            if places.iter().filter(|place| **place == sort).count() > 1 {
                doubled.push(at);
            } else if places.into_iter().any(may_hold_hole) {
                frames += 1;
            } else {
                holeless.push(at);
            }
        }
        // A sort of terms may have `□` among them, so only one that is mostly frames is a context.
        if frames <= holeless.len() {
            continue;
        }
        if let Some(at) = doubled.first() {
            let hint = format!(
                "keep `{name}` in one place, and write a term or a value in the other: \
                 `{name} + e | v + {name}`"
            );
            return at.refuse("this form would give a context two holes", &hint);
        } else if let Some(at) = holeless.first() {
            let hint = format!("write `{name}` at the place that is evaluated next");
            return at.refuse("this form of a context has no place for the hole", &hint);
        }
    }
    Ok(())
}

/// Refuses a keyword that was meant as a built-in sort, as in `s ::= text`.
pub fn check_base_sorts(outline: &Outline) -> Result<()> {
    let is_sort_word = |at: &&Passage| {
        let is_listed = |word: &str| word.eq_ignore_ascii_case(at.text());
        SORT_WORDS.split(' ').chain(BASE_SORTS).any(is_listed) && !is_base(outline, **at)
    };
    let mut words = outline.sorts.iter().flat_map(|line| &line.alternatives).filter(is_sort_word);
    let Some(at) =
        words.find(|at| means_sort(outline, **at) && literal_sort(outline, **at).is_none())
    else {
        return Ok(());
    };
    let word = at.text();
    let hint = format!(
        "the built-in sorts are `integer`, `variable`, `string` and `decimal`; \
         for the keyword `{word}`, quote it: `\"{word}\"`"
    );
    at.refuse(format!("there is no built-in sort called `{word}`"), &hint)
}

/// Returns the sort of literals that the alternative `at` declares, if it does.
pub fn literal_sort(outline: &Outline, at: Passage) -> Option<LiteralSort> {
    LiteralSort::ALL.into_iter().find(|sort| sort.word() == at.text() && means_sort(outline, at))
}

fn is_base(outline: &Outline, at: Passage) -> bool {
    BASE_SORTS.contains(&at.text()) || at.text() == "store" && !outline.has_own_grammar()
}

/// Tells whether the word `at` is meant as a built-in sort, and not as a keyword like the `int` of
/// `τ ::= int`. It is if it stands alone or beside a built-in sort, and if either no rule has that
/// keyword or another sort has it too.
fn means_sort(outline: &Outline, at: Passage) -> bool {
    let word = at.text();
    let is_here = |other: &Passage| std::ptr::eq(other.text(), word);
    let is_its_line = |line: &SortLine| {
        line.alternatives.iter().any(is_here)
            && (line.alternatives.len() == 1
                || line.alternatives.iter().any(|other| is_base(outline, *other)))
    };
    let alternatives = outline.sorts.iter().flat_map(|line| &line.alternatives);
    let is_shared = alternatives.filter(|other| other.text().trim_matches('"') == word).count() > 1;
    outline.sorts.iter().any(is_its_line)
        && outline.sorts.iter().flat_map(|line| &line.names).all(|name| name.text() != word)
        && (is_shared || !is_used(outline, word))
}

/// Whether any rule, property, setting or sugar has this word.
fn is_used(outline: &Outline, word: &str) -> bool {
    let sections = outline.sections.iter();
    let settings = sections.flat_map(|section| section.starts.iter().chain(&section.finals));
    let mut lines = outline.lines_of_rules().chain(settings.chain(&outline.sugar).copied());
    lines.any(|line| line.text().split(|c: char| !c.is_alphanumeric()).any(|other| other == word))
}
