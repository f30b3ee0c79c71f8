//! Choosing the reader of a rule file.

use super::compile::compile;
use super::inheritance::{Resolver, parent};
use super::{Rules, classic, declared};
use crate::model::{Diagnostic, Source};
use crate::syntax::{Comments, Piece};
use std::sync::Arc;

/// The words that start a line only in a declared notation.
const DECLARED: [&str; 9] = [
    "judgement",
    "judgment",
    "form",
    "gives",
    "precedence",
    "sugar",
    "function",
    "properties",
    "spellings",
];

impl Rules {
    /// A file that extends another is of its kind.
    pub fn load(source: &Arc<Source>, resolver: Resolver) -> Result<Rules, Diagnostic> {
        let (lineage, broken) = lineage(source, resolver);
        let Some(last) = lineage
            .iter()
            .rposition(|file| setting(file, "grammar", |own| own.text == "own") == Some(true))
        else {
            let rules =
                classic::read(source, resolver, &[]).and_then(|draft| compile(draft, source));
            return rules.map_err(with_grammar_own);
        };
        if let Some(parent) = lineage.get(last + 1) {
            let (child, hint) = (
                &lineage[last],
                "a file is of the kind that it extends; drop one of the two lines",
            );
            let at = setting(child, "extends", |name| name.span()).expect("it has a parent");
            return Err(child
                .error(
                    at,
                    format!(
                        "{} is a classic rule set, and this file says `grammar own`",
                        parent.name
                    ),
                )
                .hint(hint));
        }
        broken.map_or_else(|| declared::load(&lineage), Err)
    }
}

/// The file and those that it extends, the nearest first, and why the last has no parent if it
/// names one.
fn lineage(source: &Arc<Source>, resolver: Resolver) -> (Vec<Arc<Source>>, Option<Diagnostic>) {
    let mut files = vec![source.clone()];
    loop {
        let (chain, child) =
            (Vec::from_iter(files.iter().map(|file| file.name.as_str())), &files[files.len() - 1]);
        match setting(child, "extends", |name| parent(child, name, resolver, &chain)) {
            Some(Ok(parent)) => files.push(parent),
            last => return (files, last.and_then(Result::err)),
        }
    }
}

/// What follows `keyword` on the first line that starts with it.
fn setting<T>(source: &Source, keyword: &str, read: impl FnOnce(Piece) -> T) -> Option<T> {
    let text = Comments::AfterSpace.blanked(&source.text);
    let mut lines = Piece::lines(&text).filter(|line| !line.text.contains("::=")).map(Piece::word);
    lines.find(|(word, _)| word.text == keyword).map(|(_, argument)| read(argument))
}

/// Tells a classic file that fails at a turnstile, a new form or a new section what it needs.
fn with_grammar_own(error: Diagnostic) -> Diagnostic {
    let Some((source, span)) = &error.place else { return error };
    let (text, line) =
        (Comments::AfterSpace.blanked(&source.text), source.line_range(span.start()));
    let is_declared = |line: Piece| {
        DECLARED.contains(&line.word().0.text)
            || line.text.contains('⊢')
            || line.text.contains("|- ")
    };
    let is_form =
        text[line.start..span.start()].contains("::=") || text[line].trim_start().starts_with('|');
    if !is_form && !Piece::lines(&text).any(is_declared) {
        return error;
    }
    let own = "to declare forms and judgements of your own, write `grammar own` at the top";
    let hint = error.advice().map_or(own.to_string(), |old| format!("{old}; or, {own}"));
    error.hint(hint)
}
