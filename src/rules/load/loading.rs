//! This module loads one rule file, by running each stage of the loader and then the compiler.

use super::function_forms;
use super::grammar::LoadedGrammar;
use super::inheritance::{ExtendsResolver, base_grammar, lineage};
use super::outline::{Outline, OutlinedSection};
use super::reading::RuleReader;
use super::{Result, binders, closures, grammar};
use crate::model::Notation;
use crate::model::{Diagnostic, Errors, Source, file_name};
use crate::rules::builtin;
use crate::rules::compile::compile;
use crate::rules::compile::written::SectionKind;
use crate::rules::compile::written::{WrittenBinding, WrittenLanguage, WrittenSection};
use crate::rules::language::LogicSource;
use crate::rules::language::Rules;
use crate::rules::load_request::{ClaimKind, FileParts, LoadRequest};
use crate::rules::semantics::{Authorship, Semantics, first_order_functions};
use crate::syntax::declared::Passage;
use crate::syntax::metalanguage::{FunctionForm, MetalanguageVocabulary};
use crate::syntax::{CommentedText, Comments, DeclaredSyntax, Grammar, Piece, require_decoded};
use std::rc::Rc;
use std::sync::Arc;

impl Rules {
    /// Loads a rule file. The error is the first of the file's errors, followed by the others.
    pub fn load(source: &Arc<Source>, resolver: ExtendsResolver) -> Result<Rules> {
        let rules = Rules::of_lineage(&lineage(source, resolver)?, LoadRequest::default())?;
        // The mistakes in a file's own Hoare rules are reported with all the others.
        if rules.logic_source == LogicSource::Stated {
            rules.with_logic()?;
        }
        Ok(rules)
    }

    /// The same file with its `theorems`, and with any closure that the text of a `proof` uses.
    pub fn with_theorems(&self, proof: &str) -> Result<Rules> {
        let claims = ClaimKind::Theorem;
        self.reloaded(LoadRequest { claims, mentioned: proof.into(), ..self.request.clone() })
    }

    /// The same file with its `theorems`. It is loaded once.
    pub fn with_all_claims(&self) -> Result<Rc<Rules>> {
        self.all_claims.get_or_init(|| self.with_theorems("").map(Rc::new)).clone()
    }

    /// The same file with the closures that `goal` uses, if it uses one that is not loaded.
    pub fn with_closures_of(&self, goal: &str) -> Option<Rules> {
        let has_arrow = |sign| {
            goal.match_indices(sign).any(|(at, _)| {
                goal[..at].ends_with(|c: char| {
                    !c.is_alphanumeric() && !c.is_whitespace() && !"()/*+".contains(c)
                })
            })
        };
        if !["* ", "+ "].into_iter().any(has_arrow) {
            return None;
        }
        let rules = self.reloaded(LoadRequest { mentioned: goal.into(), ..self.request.clone() });
        rules.ok().filter(|rules| rules.sections().count() > self.sections().count())
    }

    /// The same file with one more on top of it, which has this `text`.
    pub fn extended(&self, text: String) -> Result<Rules> {
        let files = [vec![Source::new(&self.source.name, text)], self.lineage.clone()].concat();
        Rules::of_lineage(&files, self.request.clone())
            .map(|rules| Rules { unset: self.unset, ..rules })
    }

    pub(in crate::rules) fn reloaded(&self, request: LoadRequest) -> Result<Rules> {
        Rules::of_lineage(&self.lineage, request).map(|rules| Rules { unset: self.unset, ..rules })
    }

    /// Loads the first of `files`, which extends the others.
    fn of_lineage(files: &[Arc<Source>], request: LoadRequest) -> Result<Rules> {
        let errors = Errors::default();
        let rules = errors.recover(read(files, &request, &errors, |file| {
            compiled(file, files, &request, &errors)
        }));
        match errors.into_one(files) {
            Some(error) => Err(error),
            None => Ok(rules.expect("a file that did not load has an error")),
        }
    }

    /// Whether the language has the constructs of the built-in grammar, and so their usual
    /// meanings.
    pub fn has_built_in_constructs(&self) -> bool {
        self.grammar != Grammar::Own
    }

    /// Refuses `command` for a language that has none of the constructs of While.
    pub fn require_built_in_constructs(&self, command: &str) -> Result<()> {
        if self.has_built_in_constructs() {
            return Ok(());
        }
        let message = format!("`{command}` does not take {}, which has `grammar own`", self.name);
        Err(Diagnostic::new(message).hint(
            "it is built in for the constructs of While; `check` and `build` follow any \
             Hoare rules",
        ))
    }
}

/// A rule file once the rules of its sections are read.
struct ReadFile<'a> {
    outline: Outline<'a>,
    grammar: LoadedGrammar,
    vocabulary: MetalanguageVocabulary,
    bindings: Vec<WrittenBinding<'a>>,
    sections: Vec<WrittenSection<'a>>,
    /// The functions whose equations are in the metalanguage.
    semantic: Vec<OutlinedSection<'a>>,
    /// The `start` lines of all the functions.
    starts: Vec<Passage<'a>>,
    has_equations: bool,
    warnings: Vec<Diagnostic>,
}

/// Runs `work` with the reader that has read the lines of `rules`.
pub(super) fn with_reader<T>(rules: &Rules, work: impl FnOnce(&RuleReader) -> T) -> T {
    let errors = Errors::default();
    let result = read(&rules.lineage, &rules.request, &errors, |file| {
        Ok(work(&RuleReader::new(&file.outline, &file.grammar, &file.vocabulary, &errors)))
    });
    result.expect("a file that has loaded loads again")
}

/// Reads the first of `files`, which extends the others, and hands it to `finish`. An error that is
/// returned is one after which nothing more can be read. The others are added to `errors`.
fn read<T>(
    files: &[Arc<Source>],
    request: &LoadRequest,
    errors: &Errors,
    finish: impl FnOnce(ReadFile) -> Result<T>,
) -> Result<T> {
    let source = &files[0];
    let mut outline = Outline::new(source, base_grammar(files)?, request.parts);
    let comments = if outline.has_own_grammar() { Comments::Slashed } else { Comments::AfterSpace };
    let texts = Vec::from_iter(files.iter().map(|file| comments.blanked(&file.text)));
    for (file, text) in files.iter().zip(&texts).rev() {
        require_decoded(file, Piece::whole(text))?;
        errors.recover(CommentedText::check_rule_file(file, text, comments));
        outline.add(file, text, errors);
    }
    outline.properties.retain(|property| property.kind <= request.claims);
    outline.separate_quantifiers();
    let closures = closures::definitions(&outline, &request.mentioned);
    if let Some(definitions) = &closures {
        closures::add(&mut outline, definitions, errors);
    }
    outline.sections.sort_by_key(|section| section.kind);
    let implied = grammar::implied_configuration(&outline);
    if let Some(configuration) = &implied {
        grammar::declare_configuration(&mut outline, configuration);
    }
    if outline.has_own_grammar() && outline.sorts.is_empty() {
        return Err(lacks(&outline, "`syntax`"));
    }

    let functions =
        outline.sections.iter_mut().filter(|section| section.kind == SectionKind::Function);
    let mut starts =
        Vec::from_iter(functions.flat_map(|section| std::mem::take(&mut section.starts)));
    starts.sort_by_key(|line| std::cmp::Reverse(outline.file_of(*line)));
    let semantic = function_forms::take_semantic(&mut outline);
    let mut grammar = LoadedGrammar::of(&mut outline, errors)?;
    let forms = semantic.iter().map(|section| function_forms::function_form(section, &grammar));
    let vocabulary = grammar.vocabulary(forms.collect::<Result<_>>()?);
    let bindings = binders::bindings(&outline, &grammar, errors);
    let mut equations =
        semantic.iter().flat_map(|section| &section.rules).map(|rule| rule.conclusion);
    let has_equations = equations.any(|at| !builtin::is_bundled(at.source));
    if outline.sections.is_empty() && !has_equations && errors.is_empty() {
        return Err(lacks(
            &outline,
            if outline.has_own_grammar() { "judgements" } else { "rules" },
        ));
    }
    let mut reader = RuleReader::new(&outline, &grammar, &vocabulary, errors);
    let mut sections = reader.sections();
    let warnings = reader.warnings;

    // How the rules use a list decides at which end it grows, so all are read before any is
    // expanded.
    grammar
        .mixfix
        .orient(sections.iter_mut().flat_map(WrittenSection::lines).map(|line| &line.term));
    finish(ReadFile {
        outline,
        grammar,
        vocabulary,
        bindings,
        sections,
        semantic,
        starts,
        has_equations,
        warnings,
    })
}

/// Reads the rest of `file`, and compiles it.
fn compiled(
    file: ReadFile,
    files: &[Arc<Source>],
    request: &LoadRequest,
    errors: &Errors,
) -> Result<Rules> {
    let ReadFile { outline, grammar, bindings, semantic, starts, has_equations, .. } = file;
    let ReadFile { mut vocabulary, mut sections, mut warnings, .. } = file;
    let source = &files[0];
    let logic_source = outline.logic_source;
    let mut reader = RuleReader::new(&outline, &grammar, &vocabulary, errors);
    for section in &mut sections {
        reader.expand_section(section);
    }
    let properties = reader.properties();
    let read =
        |(section, form): (_, &FunctionForm)| reader.semantic_function(section, form.clone());
    let functions = Vec::from_iter(semantic.iter().zip(&vocabulary.functions).map(read));
    let has_start = starts.iter().any(|at| !builtin::is_bundled(at.source));
    let starts = starts.into_iter().filter_map(|at| reader.function_start(at)).collect();
    let given_value = reader.given_value();
    let notation =
        Notation { has_assertions: !outline.assertions.is_empty(), ..reader.notation(&sections) };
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
    let mut rules = compile(language, errors)?;
    rules.lineage = files.to_vec();
    rules.request = request.clone();
    rules.logic_source =
        if request.parts == FileParts::All { LogicSource::Itself } else { logic_source };
    vocabulary.functions = functions.iter().map(|function| function.form.clone()).collect();
    let authorship = if builtin::is_bundled(source) {
        Authorship::Bundled
    } else if has_equations || has_start {
        Authorship::User
    } else {
        Authorship::Inherited
    };
    let functions = functions.into_iter().chain(first_order_functions(&rules)).collect();
    rules.semantics =
        Semantics { vocabulary, functions, starts, authorship, ..Semantics::default() };
    Ok(rules)
}

/// The error for a file that has no `part`.
fn lacks(outline: &Outline, part: &str) -> Diagnostic {
    let source = outline.source;
    let model = if outline.has_own_grammar() { "stlc" } else { "arith" };
    let empty = if source.text.trim().is_empty() { "is empty: it " } else { "" };
    Diagnostic::new(format!("{} {empty}has no {part}", source.name))
        .usage(format!("start from a copy: `premise rules {model} --source > mine.rules`"))
}
