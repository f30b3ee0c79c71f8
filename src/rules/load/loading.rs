//! This module loads one rule file, by running each stage of the loader and then the compiler.

use super::grammar::LoadedGrammar;
use super::inheritance::{ExtendsResolver, base_grammar, lineage};
use super::outline::Outline;
use super::reading::RuleReader;
use super::{Result, binders, grammar};
use crate::model::{Diagnostic, Errors, Source, file_name};
use crate::rules::compile::compile;
use crate::rules::compile::written::{WrittenLanguage, WrittenSection};
use crate::rules::language::Rules;
use crate::syntax::{CommentedText, Comments, DeclaredSyntax, Grammar, Piece, require_decoded};
use std::sync::Arc;

impl Rules {
    /// Loads a rule file. The error is the first of the file's errors, followed by the others.
    pub fn load(source: &Arc<Source>, resolver: ExtendsResolver) -> Result<Rules> {
        let files = lineage(source, resolver)?;
        let errors = Errors::default();
        let rules = errors.recover(load(&files, &errors));
        match errors.into_one(&files) {
            Some(error) => Err(error),
            None => Ok(rules.expect("a file that did not load has an error")),
        }
    }

    /// Refuses `command` for a language that has none of the constructs of While.
    pub fn require_built_in_constructs(&self, command: &str) -> Result<()> {
        if self.grammar != Grammar::Own {
            return Ok(());
        }
        let message = format!("`{command}` does not take {}, which has `grammar own`", self.name);
        Err(Diagnostic::new(message).hint(
            "denotations and Hoare logic are built in for the constructs of While, and do not \
             follow rules; a `function` or a `judgement` can define them for yours",
        ))
    }
}

/// `files` are the file to load, and then those that it extends. An error that is returned is one
/// after which nothing more can be read. The others are added to `errors`.
fn load(files: &[Arc<Source>], errors: &Errors) -> Result<Rules> {
    let source = &files[0];
    let mut outline = Outline::new(source, base_grammar(files)?);
    let comments = if outline.has_own_grammar() { Comments::Slashed } else { Comments::AfterSpace };
    let texts = Vec::from_iter(files.iter().map(|file| comments.blanked(&file.text)));
    for (file, text) in files.iter().zip(&texts).rev() {
        require_decoded(file, Piece::whole(text))?;
        errors.recover(CommentedText::check_rule_file(file, text, comments));
        outline.add(file, text, errors);
    }
    outline.sections.sort_by_key(|section| section.kind);
    let implied = grammar::implied_configuration(&outline);
    if let Some(configuration) = &implied {
        grammar::declare_configuration(&mut outline, configuration);
    }
    if outline.has_own_grammar() && outline.sorts.is_empty() {
        return Err(lacks(&outline, "`syntax`"));
    }

    let mut grammar = LoadedGrammar::of(&mut outline, errors)?;
    let bindings = binders::bindings(&outline, &grammar, errors);
    if outline.sections.is_empty() && errors.is_empty() {
        return Err(lacks(
            &outline,
            if outline.has_own_grammar() { "judgements" } else { "rules" },
        ));
    }
    let mut reader = RuleReader::new(&outline, &grammar, errors);
    let mut sections = reader.sections();
    let mut warnings = reader.warnings;

    // How the rules use a list decides at which end it grows, so all are read before any is
    // expanded.
    grammar
        .mixfix
        .orient(sections.iter_mut().flat_map(WrittenSection::lines).map(|line| &line.term));
    let mut reader = RuleReader::new(&outline, &grammar, errors);
    for section in &mut sections {
        reader.expand_section(section);
    }
    let properties = reader.properties();
    let given_value = reader.given_value();
    let notation = reader.notation(&sections);
    reader.check_shapes(&mut sections, notation);
    warnings.append(&mut reader.warnings);

    let file_stem = file_name(&source.name).trim_end_matches(".rules");
    let productions = grammar.abstract_productions();
    let written_productions = grammar.written_productions();
    let mixfix = grammar.mixfix;
    let syntax = DeclaredSyntax {
        productions: written_productions,
        precedence: mixfix.precedence(&outline.precedence),
        sugar: mixfix.sugar(),
        relations: Vec::new(),
        mixfix,
    };
    let language = WrittenLanguage {
        given_value,
        name: outline.name.unwrap_or(file_stem),
        source,
        grammar: outline.grammar,
        unset: outline.unset,
        value: outline.value,
        notation,
        typesetting: outline.spellings.typesetting,
        syntax,
        productions,
        bindings,
        sections,
        properties,
        warnings,
    };
    compile(language, errors)
}

/// The error for a file that has no `part`.
fn lacks(outline: &Outline, part: &str) -> Diagnostic {
    let source = outline.source;
    let model = if outline.has_own_grammar() { "stlc" } else { "arith" };
    let empty = if source.text.trim().is_empty() { "is empty: it " } else { "" };
    Diagnostic::new(format!("{} {empty}has no {part}", source.name))
        .usage(format!("start from a copy: `premise rules {model} --source > mine.rules`"))
}
