//! This module finds the files that a rule file extends, and the grammar that they all build on.

use super::Result;
use crate::model::{Diagnostic, Source};
use crate::syntax::{Comments, Grammar, Piece};
use std::sync::Arc;

/// Finds the file that `extends NAME` means, given the file that says so.
pub type ExtendsResolver<'a> = &'a dyn Fn(&str, &Source) -> Result<Arc<Source>>;

const LONGEST_CHAIN: usize = 32;

/// The file and those that it extends, the nearest first.
pub fn lineage(source: &Arc<Source>, resolver: ExtendsResolver) -> Result<Vec<Arc<Source>>> {
    let mut files = vec![source.clone()];
    while let Some(parent) =
        setting(&files[files.len() - 1], "extends", |name| parent(&files, name, resolver))
    {
        files.push(parent?);
    }
    Ok(files)
}

/// The file that the last of `files` extends, where `name` is what follows its `extends`.
fn parent(files: &[Arc<Source>], name: Piece, resolver: ExtendsResolver) -> Result<Arc<Source>> {
    let child = &files[files.len() - 1];
    let placed = |error: Diagnostic| {
        if error.place.is_some() { error } else { error.at(child, name.span()) }
    };
    let parent = resolver(name.text.trim_matches('"'), child).map_err(placed)?;
    let chain = Vec::from_iter(files.iter().map(|file| file.name.as_str()));
    if chain.contains(&parent.name.as_str()) {
        let cycle = format!("{} extends {}", chain.join(" extends "), parent.name);
        return Err(child.error(name.span(), "`extends` goes round in a cycle").hint(cycle));
    }
    if chain.len() > LONGEST_CHAIN {
        let message = format!("`extends` is deeper than the limit of {LONGEST_CHAIN}");
        return Err(child.error(name.span(), message).hint("merge some of the files"));
    }
    Ok(parent)
}

/// `grammar own` if the file that extends no other says so, and otherwise the built-in grammar.
pub fn base_grammar(files: &[Arc<Source>]) -> Result<Grammar> {
    let grammar_own_span =
        |file| setting(file, "grammar", |word| (word.text == "own").then(|| word.span())).flatten();
    let Some((index, at)) = files
        .iter()
        .enumerate()
        .rev()
        .find_map(|(index, file)| Some((index, grammar_own_span(file)?)))
    else {
        return Ok(Grammar::Shared);
    };
    let Some(parent) = files.get(index + 1) else { return Ok(Grammar::Own) };
    let message =
        format!("{} has the built-in grammar, and this file says `grammar own`", parent.name);
    let hint = "remove this line: without it, a file can still add forms, judgements and functions";
    Err(files[index].error(at, message).hint(hint))
}

/// Applies `read` to what follows `keyword` on the first line that starts with it. Once a file has
/// come to its judgements, such a line is one of them, as `extends A B` may be.
fn setting<T>(source: &Source, keyword: &str, read: impl FnOnce(Piece) -> T) -> Option<T> {
    let text = Comments::AfterSpace.blanked(&source.text);
    let lines = Piece::lines(&text).filter(|line| !line.text.contains("::=")).map(Piece::word);
    lines
        .take_while(|(word, _)| {
            !["judgement", "judgment", "form", "properties", "theorems"].contains(&word.text)
        })
        .find(|(word, _)| word.text == keyword)
        .map(|(_, argument)| read(argument))
}
