//! This module sets up the readers of a file's terms: the built-in grammar, a declared grammar, or
//! both.

use super::built_in::BuiltInSyntax;
use super::outline::{Outline, OutlinedSection};
use super::{Result, slips};
use crate::model::{Diagnostic, Errors, Name, Sort, Source, Span, Term};
use crate::rules::compile::written::SectionKind;
use crate::syntax::declared::{Declarations, DeclaredForm, Mixfix, Passage, SortLine};
use crate::syntax::{Piece, Production, ProductionAlternative, sort_of, tokens};
use std::sync::Arc;

/// The sort of configurations, where the file writes them out in the form of a small step.
const CONFIGURATION: &str = "Config";

/// The lines that declare a sort of configurations, if the form of a small step writes them out.
/// They are the sort's name, its two forms, and the form of a step with that name:
///
/// ```text
/// form ⟨e, σ⟩ → ⟨e', σ'⟩      Config
///                             ⟨e, σ⟩
///                             ⟨e', σ'⟩
///                             Config → Config'
/// ```
pub fn implied_configuration(outline: &Outline) -> Option<Arc<Source>> {
    let form =
        outline.sections.iter().find(|section| section.kind == SectionKind::SmallStep)?.form?;
    let [left, between, right] = form.mirrored(|word| outline.is_metavariable(word))?;
    let text = format!(
        "{CONFIGURATION}\n{left}\n{right}\n{CONFIGURATION} {} {CONFIGURATION}'",
        between.trim()
    );
    Some(Source::excerpt(&form.source.name, text, form.source.line(form.piece.start)))
}

/// Takes in the lines of [`implied_configuration`]. The small-step section is the first.
pub fn declare_configuration<'a>(outline: &mut Outline<'a>, implied: &'a Arc<Source>) {
    let whole = Passage::whole(implied);
    let lines: Vec<_> = Piece::lines(whole.text()).map(|line| whole.with(line)).collect();
    outline.sorts.push(SortLine { names: vec![lines[0]], alternatives: lines[1..3].to_vec() });
    outline.sections[0].form = Some(lines[3]);
}

/// The readers of one file's terms.
pub struct LoadedGrammar {
    /// The syntax in the built-in grammar. A file with `grammar own` has none.
    pub built_in: Option<BuiltInSyntax>,
    /// The declared grammar, which is empty if the built-in grammar can read all of the file.
    pub mixfix: Mixfix,
    /// The lines that had an error before any rule was read.
    rejected_lines: Vec<String>,
}

impl LoadedGrammar {
    /// Sets up the readers for `outline`. Its sections must be in the order of their kinds, which
    /// is that of their forms.
    pub fn of(outline: &mut Outline, errors: &Errors) -> Result<LoadedGrammar> {
        let built_in = if outline.has_own_grammar() {
            None
        } else {
            Some(BuiltInSyntax::read(outline, errors)?)
        };
        let mixfix = match &built_in {
            Some(syntax) if !syntax.has_new_forms() && !needs_declared_grammar(outline) => {
                Mixfix::default()
            }
            _ => mixfix(outline, built_in.as_ref(), errors)?,
        };
        let mut rejected_lines = errors.lines();
        rejected_lines.retain(|line| line.contains("::=") || line.trim_start().starts_with('|'));
        Ok(LoadedGrammar { built_in, mixfix, rejected_lines })
    }

    /// The abstract syntax. The last production is that of the sort of all terms.
    pub fn abstract_productions(&self) -> Vec<Production> {
        match &self.built_in {
            Some(syntax) if self.mixfix.is_empty() => with_sort_of_all_terms(&syntax.productions),
            _ => self.mixfix.abstract_productions(),
        }
    }

    /// The `syntax` section, to be shown.
    pub fn written_productions(&self) -> Vec<Production> {
        match &self.built_in {
            Some(syntax) if self.mixfix.is_empty() => syntax.productions.clone(),
            _ => self.mixfix.written_productions(),
        }
    }

    /// The sort that `word` ranges over, if it is a metavariable.
    pub fn sort_of(&self, word: &str) -> Option<Sort> {
        self.built_in.as_ref().map_or_else(
            || self.mixfix.syntax.sort_of(word),
            |syntax| sort_of(&syntax.productions, word),
        )
    }

    /// Whether `error` is at a token of a line of `syntax` that has an error, and so only follows
    /// from that one.
    pub fn explains(&self, error: &Diagnostic) -> bool {
        let Some((source, span)) = &error.place else { return false };
        let mut words = tokens(span.range().map_or("", |range| &source.text[range]));
        let is_rejected = |word: &str| {
            let bodies = self.rejected_lines.iter().filter_map(|line| line.split("::=").last());
            bodies.flat_map(tokens).any(|other| other == word)
        };
        words.any(|word| self.sort_of(word).is_none() && is_rejected(word))
    }
}

/// Whether the file has a section that only a declared grammar can read.
fn needs_declared_grammar(outline: &Outline) -> bool {
    let sections =
        [&outline.distinct, &outline.precedence, &outline.sugar, &outline.spellings.tokens];
    outline.sections_with_forms().next().is_some()
        || !outline.properties.is_empty()
        || sections.iter().any(|lines| !lines.is_empty())
}

fn with_sort_of_all_terms(productions: &[Production]) -> Vec<Production> {
    let names = productions.iter().filter_map(|production| production.names.first());
    let parts = names.map(|name| ProductionAlternative::Form(Term::Meta(*name, Span::NONE)));
    let alternatives = parts.chain([ProductionAlternative::Unsorted]).collect();
    [productions, &[Production { names: vec![Name::new("#any#")], alternatives }]].concat()
}

/// Builds the declared grammar of `outline`, and checks its contexts and forms.
fn mixfix(outline: &Outline, built_in: Option<&BuiltInSyntax>, errors: &Errors) -> Result<Mixfix> {
    let forms_of = |is_wanted: fn(SectionKind) -> bool| {
        let sections = outline.sections_with_forms().filter(|section| is_wanted(section.kind));
        sections
            .map(|section| form_line(section).inspect_err(|error| errors.add(error.clone())))
            .collect::<Vec<_>>()
    };
    let judgements = forms_of(|kind| kind != SectionKind::Function);
    let functions = forms_of(|kind| kind == SectionKind::Function);
    let built_in_form = |at: Passage| built_in?.form(at, outline);
    let literal_sort = |at: Passage| slips::literal_sort(outline, at);
    let declarations = Declarations {
        sorts: outline.sorts.clone(),
        judgements: judgements.into_iter().collect::<Result<_>>()?,
        functions: functions.into_iter().collect::<Result<_>>()?,
        sugar: outline.sugar.clone(),
        precedence: outline.precedence.clone(),
        distinct: outline.distinct.clone(),
        spellings: outline.spellings.typed.clone(),
        has_families: outline.has_families(),
        literal_sort: &literal_sort,
        names: outline.names.clone(),
        laws: outline.laws.clone(),
        given: outline.given.map(|(name, _)| name),
        built_in: if built_in.is_some() { Some(&built_in_form) } else { None },
    };
    let mixfix = Mixfix::new(&declarations, &|at| outline.is_inherited(at), errors)?;
    for token in &outline.spellings.tokens {
        if !mixfix.has_token(token.unquoted()) && !outline.is_inherited(*token) {
            errors.add(
                token.error("no form has this token").hint("write it as it stands under `syntax`"),
            );
        }
    }
    errors.recover(slips::check_contexts(outline, &mixfix));
    errors.recover(slips::check_base_sorts(outline));
    for (section, form) in outline.sections_with_forms().zip(mixfix.statements()) {
        check_form(section, &mixfix.syntax.forms[form])?;
    }
    Ok(mixfix)
}

fn form_line<'a>(section: &OutlinedSection<'a>) -> Result<Passage<'a>> {
    let missing = || section.name.refuse("this section has no `form` line", example(section));
    section.form.map_or_else(missing, Ok)
}

fn check_form(section: &OutlinedSection, form: &DeclaredForm) -> Result<()> {
    let places = match section.kind {
        SectionKind::SmallStep => 2..=3,
        SectionKind::Judgement => 1..=usize::MAX,
        SectionKind::Function => 2..=usize::MAX,
    };
    if places.contains(&form.places().count()) && form.skeleton().flatten().next().is_some() {
        return Ok(());
    }
    form_line(section)?
        .refuse("this form has the wrong number of places, or no token", example(section))
}

/// The hint that shows how to write the `form` line of `section`.
fn example(section: &OutlinedSection) -> &'static str {
    match section.kind {
        SectionKind::SmallStep => {
            "write `form e → e'`, or `form C -α-> C'` with a label; \
             declare `C ::= ⟨e, σ⟩` under `syntax`"
        }
        SectionKind::Judgement => {
            "say how it is written, with metavariables of `syntax`: `form Γ ⊢ e : τ`"
        }
        SectionKind::Function => {
            "say how it is written, with metavariables of `syntax`: `form size(e) = n`"
        }
    }
}
