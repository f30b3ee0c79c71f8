//! This module reads the `binders` section, whose lines are such as `λx. e binds x in e`.

use super::Result;
use super::grammar::LoadedGrammar;
use super::outline::Outline;
use crate::model::{Errors, Family, Purpose, Span, Term};
use crate::rules::compile::written::WrittenBinding;
use crate::syntax::declared::{Passage, plain_metavariable};
use crate::syntax::{Binding, in_either_grammar, plain_name};

const HINT: &str =
    "write the construct, then `binds x in e`; rules go under a heading such as `small-step`";

/// What each line says, once for each head that it is about. An inherited line goes with its
/// construct, if that is gone.
pub fn bindings<'a>(
    outline: &Outline<'a>,
    grammar: &LoadedGrammar,
    errors: &Errors,
) -> Vec<WrittenBinding<'a>> {
    let mut all = Vec::new();
    for &at in &outline.binders {
        let is_inherited = outline.is_inherited(at);
        match read(at, outline, grammar) {
            Ok(bindings) => all.extend(bindings.into_iter().map(|binding| WrittenBinding {
                binding,
                at,
                is_inherited,
            })),
            Err(error) if is_inherited || grammar.explains(&error) => {}
            Err(error) => errors.add(error),
        }
    }
    all
}

fn read(line: Passage, outline: &Outline, grammar: &LoadedGrammar) -> Result<Vec<Binding>> {
    let Some((form, clause)) = line.at_word("binds") else {
        return line.refuse("expected `binds` in this line of the binders", HINT);
    };
    let Some((names, scopes)) = clause.at_word("in") else {
        return line.refuse("expected `in` after the bound names", HINT);
    };
    if names.at_word("in").is_some() {
        let hint = "write the construct again on another line, for its other scope";
        return line.refuse("a line of the binders has one `in`", hint);
    }
    let declared = || grammar.mixfix.constructs(form);
    let constructs = match &grammar.built_in {
        Some(syntax) => {
            let built_in =
                || Ok(vec![syntax.term(form, outline.files[outline.file_of(line)].1, None)?]);
            in_either_grammar(&grammar.mixfix, form.text(), built_in, declared)?
        }
        None => declared()?,
    };
    let binding = |construct: Term| {
        if construct.op().is_none() {
            return form.refuse("only a construct can bind", HINT);
        }
        let names = places(&construct, names, grammar)?;
        let scopes = places(&construct, scopes, grammar)?;
        let field = names.iter().find_map(|(_, field)| *field);
        if field.is_some() && names.len() > 1 {
            return line.refuse(
                "the names of a list bind on a line of their own",
                "write the construct again, for its other names",
            );
        }
        let [names, scopes] =
            [names, scopes].map(|all| all.into_iter().map(|(place, _)| place).collect());
        Ok(Binding { names, scopes, field, form: construct })
    };
    constructs.into_iter().map(binding).collect()
}

/// The arguments of `construct` that a list such as `x1, x2` or `e1 and e2` names.
fn places(
    construct: &Term,
    list: Passage,
    grammar: &LoadedGrammar,
) -> Result<Vec<(usize, Option<usize>)>> {
    let words = list.list();
    if words.is_empty() {
        return list.refuse("a metavariable is missing here", HINT);
    }
    let mut places = Vec::new();
    let mut last_end = None;
    for (index, word) in words.iter().enumerate() {
        // The last item of `x1, …, xn` says no more than the first. `αn` is two words.
        if word.is_ellipsis()
            || index > 0 && words[index - 1].is_ellipsis()
            || last_end == Some(word.piece.start)
        {
            last_end = Some(word.piece.range().end).filter(|_| !word.is_ellipsis());
            continue;
        }
        let name = Term::Meta(grammar.mixfix.syntax.metavariable(word.text()), Span::NONE);
        places.push(
            listed_place(construct, &name)
                .map_or_else(|| Ok((place(construct, *word)?, None)), Ok)?,
        );
    }
    places.dedup_by_key(|(place, _)| *place);
    Ok(places)
}

/// Finds the list of `construct` whose items have the family of `name`, and its place in an item.
fn listed_place(construct: &Term, name: &Term) -> Option<(usize, Option<usize>)> {
    let family =
        |term: &Term| if let Term::Meta(name, _) = term { Family::of(*name) } else { None };
    let is_named = |term: &Term| family(term).is_some() && family(term) == family(name);
    let within = |(place, list): (usize, &Term)| {
        let item = list.args().iter().find(|item| item.metavariables().any(is_named))?;
        let is_list = matches!(list.purpose(), Purpose::Range | Purpose::Cell(_));
        is_list.then(|| (place, item.args().iter().position(is_named)))
    };
    let is_argument = construct.args().contains(name);
    construct.args().iter().enumerate().find_map(within).filter(|_| !is_argument)
}

/// The index of the argument of `construct` that `word` names.
fn place(construct: &Term, word: Passage) -> Result<usize> {
    let spellings =
        [plain_metavariable(word.text()), plain_name(word.text())].map(|text| Term::meta(&text));
    let is_named = |part: &Term| spellings.contains(part);
    let times = construct.subterms().filter(|part| is_named(part)).count();
    let (fault, hint) = match (times, construct.args().iter().position(is_named)) {
        (1, Some(place)) => return Ok(place),
        (0, _) => ("is not in this construct", "name one of its own metavariables"),
        (1, None) => (
            "is not an argument of this construct itself",
            "give the construct one metavariable for each argument, or declare the inner one",
        ),
        _ => ("stands twice in this construct", "number them: `e1`, `e2`"),
    };
    word.refuse(format!("`{}` {fault}", word.text()), hint)
}
