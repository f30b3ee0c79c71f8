//! A program logic is a judgement whose form is a Hoare triple.
//!
//! The logic of While needs a declared grammar, which a run does not. So a file of the built-in
//! grammar is loaded without its `assertions` and its Hoare rules, and a second time with them when
//! something asks for a triple.

use super::builtin;
use super::language::{LogicSource, Rules};
use super::load_request::{FileParts, LoadRequest};
use crate::model::{Diagnostic, Judgement, Name, Relation, Schema, Term};
use crate::syntax::{Correctness, Grammar};
use std::rc::Rc;

impl Rules {
    /// The same file with its `assertions` and its Hoare rules, if it was loaded without them.
    pub fn with_logic(&self) -> Result<Option<Rc<Rules>>, Diagnostic> {
        if self.logic_source == LogicSource::Itself {
            return Ok(None);
        }
        let request = || LoadRequest { parts: FileParts::All, ..self.request.clone() };
        let load = || self.reloaded(request()).map(Rc::new);
        self.logic.get_or_init(load).clone().map(Some)
    }

    /// The rules that a Hoare derivation follows, unless they are these very rules. A file that
    /// states none has the usual ones.
    pub fn program_logic(&self) -> Result<Option<Rc<Rules>>, Diagnostic> {
        if self.triples().next().is_some() || !self.has_built_in_constructs() {
            return Ok(None);
        } else if self.logic_source == LogicSource::Stated
            || builtin::has(self) && self.logic_source == LogicSource::Bundled
        {
            return self.with_logic();
        }
        // The file may have taken a name that the inherited rules have for an assertion.
        let usual = builtin::usual(Grammar::Shared);
        let logic = usual.with_logic()?;
        let declares = |rules: &Rules, name: &Name| {
            rules.signature.sort_of(&Term::meta(name.as_str())).is_some()
        };
        let mut names =
            logic.iter().flat_map(|logic| &logic.syntax.productions).flat_map(|sort| &sort.names);
        let has_clash = names.any(|name| declares(self, name) && !declares(&usual, name));
        let inherited = if has_clash { None } else { self.with_logic().ok().flatten() };
        Ok(inherited.or(logic))
    }

    /// Each judgement that is written `{P} c {Q}` or `[P] c [Q]`, with or without `⊢` before it.
    pub fn triples(&self) -> impl Iterator<Item = (Relation, Correctness)> {
        self.judgements().filter_map(|system| {
            let skeleton = self.syntax.form(system.relation)?.skeleton();
            let written = String::from_iter(skeleton.map(|token| token.map_or("_", Name::as_str)));
            let (before, correctness) =
                match (written.strip_suffix("{_}_{_}"), written.strip_suffix("[_]_[_]")) {
                    (Some(before), _) => (before, Correctness::Partial),
                    (_, before) => (before?, Correctness::Total),
                };
            (!before.contains('_')).then_some((system.relation, correctness))
        })
    }

    /// The Hoare rule of this name. One of the judgement for this `correctness` comes first.
    pub fn hoare_rule(&self, name: &str, correctness: Correctness) -> Option<&Schema> {
        let mut relations = Vec::from_iter(self.triples());
        relations.sort_by_key(|(_, other)| *other != correctness);
        let rule = relations.into_iter().find_map(|(relation, _)| self.named(relation, name))?;
        Some(&rule.schema)
    }

    /// The precondition, the command and the postcondition of a `judgement` that is a triple.
    pub fn parts_of_triple<'j>(&self, judgement: &'j Judgement) -> Option<[&'j Term; 3]> {
        self.triples().find(|(relation, _)| *relation == judgement.relation)?;
        let places = &self.notation.layout(judgement.relation)?.places;
        let [pre, command, post] = [0, 1, 2].map(|index| judgement.at(places[index]));
        Some([pre?, command?, post?])
    }

    /// The triple of `relation` that has these parts.
    pub fn triple(&self, relation: Relation, parts: [Term; 3]) -> Option<Judgement> {
        let [from, to] = self.notation.layout(relation)?.sides(&parts);
        Some(Judgement { relation, from, to: Some(to) })
    }
}
