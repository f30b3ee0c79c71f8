//! From the texts of the work to a program under its rules.

use super::work::{Field, Patch, Work};
use crate::files::examples::{self, Example};
use crate::files::{Loaded, Origin, Request, RuleSet};
use crate::model::{Diagnostic, Source};
use crate::rules::{Rules, builtin};
use crate::syntax::{Comments, Header, decode};
use std::sync::Arc;

/// What the rules that a user has typed are called.
pub const OWN_RULES: &str = "mine.rules";

/// A name has no space in it, and a rule file has.
pub fn is_rule_file(rules: &str) -> bool {
    rules.contains(char::is_whitespace)
}

/// Makes the work name either an example or a program, and built-in rules by their name.
pub fn normalising(work: &Work) -> Patch {
    match work.get(Field::Rules).and_then(builtin::name_of) {
        Some(name) => one_program(work).with(Field::Rules, name),
        None => one_program(work),
    }
}

fn one_program(work: &Work) -> Patch {
    let (example, rules) = (work.get(Field::Example), work.get(Field::Rules));
    let Some(program) = work.get(Field::Program) else {
        let suits = |own: &Example| Some(own.rules()) == rules;
        return match (example, rules, examples::programs().find(suits)) {
            (Some(_), ..) => Patch::default(),
            (None, None, _) => Patch::of(Field::Example, examples::FIRST.name()),
            (None, _, Some(example)) => Patch::of(Field::Example, example.name()),
            (None, _, None) => Patch::of(Field::Program, ""),
        };
    };
    // An example that is edited loses its file's extension, and must keep the rules that it gave.
    let has_header = Header::of(&Source::new("", program)).rules.is_some();
    let kept = example.and_then(examples::find).map(Example::rules).filter(|own| *own != "imp");
    match kept.filter(|_| rules.is_none() && !has_header) {
        Some(rules) => Patch::of(Field::Rules, rules),
        None => Patch::default(),
    }
    .without(Field::Example)
}

/// As much as could be read.
pub struct Loading {
    pub example: Option<Example>,
    pub program: Option<Arc<Source>>,
    pub rules: Option<Arc<Source>>,
    /// An error comes with the field to blame, if it names no place of its own.
    pub loaded: Result<Loaded, (Field, Diagnostic)>,
    /// The rules, if they load and the program does not.
    pub language: Option<Rules>,
}

impl Loading {
    /// The work must be [normal](normalising).
    pub fn of(work: &Work) -> Loading {
        let origin = origin(work);
        let example = if let Ok(Origin::Example(own)) = origin { Some(own) } else { None };
        let failed = |program, field, error| Loading {
            example,
            program,
            rules: None,
            loaded: Err((field, error)),
            language: None,
        };
        let (source, origin) = match origin.and_then(|own| Ok((text(&own)?, own))) {
            Ok(both) => both,
            Err(error) => return failed(None, Field::Program, error),
        };
        let request = request(work, origin, &source);
        let (rules, request) = match request.and_then(|own| Ok((own.rule_text(&source)?, own))) {
            Ok(both) => both,
            Err(error) => return failed(Some(source), Field::Rules, error),
        };
        let loaded = load(&request, &source);
        let language = loaded.is_err().then(|| request.rules_of(&source).map(|(rules, _)| rules));
        let (language, loaded) = match language.transpose() {
            Ok(language) => (language, loaded.map_err(|error| (Field::Program, error))),
            Err(error) => (None, Err((Field::Rules, error))),
        };
        // A program may have needed more than the usual rules.
        let rules = loaded.as_ref().map_or(rules, |own| own.rules.source.clone());
        Loading { example, program: Some(source), rules: Some(rules), loaded, language }
    }
}

fn text(origin: &Origin) -> Result<Arc<Source>, Diagnostic> {
    match origin {
        Origin::Text(text) => decode("this text", text.as_bytes()),
        _ => origin.read(),
    }
}

/// The usual rules, if they would read a program that those which were chosen do not.
pub fn usual_rules(loading: &Loading) -> Option<String> {
    let (source, chosen) = loading.program.as_ref().zip(loading.language.as_ref())?;
    let is_other =
        builtin::has(chosen) && chosen.name != "imp" && Header::of(source).rules.is_none();
    let request = is_other.then(|| Request::new(Origin::Text(String::new())))?;
    let usual = load(&request, source).ok()?.rules.name.clone();
    (usual != chosen.name).then_some(usual)
}

fn request(work: &Work, origin: Origin, program: &Source) -> Result<Request, Diagnostic> {
    Ok(Request {
        rules: rule_set(work, program)?,
        store: work.get(Field::Store).map(String::from),
        input: work.get(Field::Input).map(String::from),
        ..Request::new(origin)
    })
}

fn origin(work: &Work) -> Result<Origin, Diagnostic> {
    let Some(name) = work.get(Field::Example) else {
        return Ok(Origin::Text(work.get(Field::Program).unwrap_or_default().into()));
    };
    let found = examples::programs().find(|own| [own.name(), own.file].contains(&name));
    found.map(Origin::Example).ok_or_else(|| {
        Diagnostic::new(format!("there is no example called `{name}`"))
            .hint("pick one from the menu, or type a program")
    })
}

/// A browser has no files, so the only name of one that it knows is that of a bundled example's.
fn rule_set(work: &Work, program: &Source) -> Result<Option<RuleSet>, Diagnostic> {
    let (given, header) = (work.get(Field::Rules), Header::of(program).rules);
    if let Some(text) = given.filter(|own| is_rule_file(own)) {
        return Ok(Some(RuleSet::Text(decode(OWN_RULES, text.as_bytes())?)));
    }
    let name = given.or(header.map(|range| &program.text[range]));
    let bundled = name.filter(|name| name.ends_with(".rules")).and_then(examples::find);
    let bundled = bundled.map(|own| RuleSet::Text(own.source()));
    Ok(bundled.or(given.map(|name| RuleSet::Named(name.into()))))
}

/// No extension says whether it is a triple, so a text that opens as one is tried as one first.
fn load(request: &Request, source: &Arc<Source>) -> Result<Loaded, Diagnostic> {
    if !Comments::Anywhere.blanked(&source.text).trim_start().starts_with(['{', '[']) {
        return request.load_text(source);
    }
    Request { is_triple: true, ..request.clone() }.load_text(source).or_else(|as_triple| {
        let furthest =
            |plain: Diagnostic| if as_triple.offset() > plain.offset() { as_triple } else { plain };
        request.load_text(source).map_err(furthest)
    })
}
