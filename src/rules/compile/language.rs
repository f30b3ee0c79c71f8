//! This module compiles a whole language: first its relations, then its signature, and then each
//! section.

use super::Result;
use super::assembly::Assembly;
use super::binding::signature;
use super::entries::entries;
use super::implied::BinderEvidence;
use super::modes::Modes;
use super::vocabulary::{Mathematics, OperationTable};
use super::written::{SectionKind, WrittenLanguage, WrittenSection};
use crate::model::{DeclaredTokens, Errors, Name, Relation};
use crate::rules::language::LogicSource;
use crate::rules::language::Rules;
use crate::syntax::{Header, Naming};

/// Compiles a language. A rule that has an error is left out, and the error is added to `errors`.
pub fn compile(language: WrittenLanguage, errors: &Errors) -> Result<Rules> {
    let WrittenLanguage { source, mut syntax, mut notation, productions, sections, .. } = language;
    let mathematics = Mathematics { mixfix: &syntax.mixfix, productions: &productions };
    let blurred = syntax
        .mixfix
        .syntax
        .has_families
        .then(|| Vec::from_iter(sections.iter().map(WrittenSection::blurred)));
    let modes = Modes::of(mathematics, blurred.as_ref().unwrap_or(&sections), errors);

    let mut relations = Vec::new();
    for (index, section) in sections.iter().enumerate() {
        let layout = section.form.map(|form| {
            modes.layout(index, syntax.mixfix.op(&syntax.mixfix.syntax.forms[form])).interned()
        });
        let relation = match (section.kind, layout) {
            (SectionKind::SmallStep, _) => {
                notation.step_form = layout;
                Relation::SMALL_STEP
            }
            (_, Some(layout)) => Relation::declare(Name::new(section.name.text()), index, layout),
            (_, None) => Relation::BIG_STEP,
        };
        if let Some(form) = section.form {
            syntax.relations.push((form, relation));
        }
        relations.push(relation);
    }
    if !syntax.mixfix.is_empty() {
        let labels = sections.iter().flat_map(|section| &section.rules).map(|rule| rule.name);
        let labels_like_tokens =
            labels.filter(|label| syntax.mixfix.has_token(label)).map(Name::new).collect();
        let tokens = DeclaredTokens {
            joins: syntax.mixfix.joins(),
            typesetting: language.typesetting,
            labels_like_tokens,
            has_s_expressions: syntax.mixfix.syntax.has_s_expressions(),
        };
        notation.tokens = Some(tokens.interned());
    }

    let evidence = BinderEvidence { rules: modes.rule_terms(), mathematics };
    let signature = signature(source, productions.clone(), &language.bindings, &evidence, errors)?;
    let entries = entries(&syntax.mixfix, &signature, &evidence.rules);
    let vocabulary = OperationTable { syntax: &syntax, signature: &signature };
    let mut assembly = Assembly::new(vocabulary, notation, &modes, &relations, errors);
    for (index, section) in sections.iter().enumerate() {
        assembly.add(index, section);
    }
    let properties = language
        .properties
        .iter()
        .filter_map(|property| errors.recover(assembly.add_property(property)))
        .collect();
    for (relation, section) in relations.iter().zip(&sections) {
        assembly.check_stratified(*relation, section);
    }
    assembly.choose_strategies();

    let has_labels = notation.step_form.is_some_and(|layout| layout.places.len() > 2);
    Ok(Rules {
        name: language.name.into(),
        summary: Header::of(source).summary,
        source: source.clone(),
        grammar: language.grammar,
        notation,
        naming: Naming::default(),
        unset: language.unset,
        value: language.value,
        given_value: language.given_value,
        answer_counts: Default::default(),
        semantics: Default::default(),
        lineage: Vec::new(),
        request: Default::default(),
        logic_source: LogicSource::Itself,
        logic: Default::default(),
        all_claims: Default::default(),
        properties,
        entries,
        contexts: assembly.contexts(),
        has_global_steps: has_labels || assembly.steps_invent(),
        context_rule: assembly.context_rule(),
        systems: assembly.systems,
        starts: assembly.starts,
        finals: assembly.finals,
        warnings: language.warnings,
        syntax: Box::new(syntax),
        signature,
    })
}
