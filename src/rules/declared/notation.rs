//! Setting up the notation that a file declares.

use super::Result;
use super::outline::{Kind, Outline, Section};
use crate::model::{Name, Source};
use crate::syntax::Piece;
use crate::syntax::declared::{Declarations, Form, Mixfix, Passage, SortLine, stem};
use std::sync::Arc;

/// The sort of configurations, where the file writes them out in the form of a small step.
const CONFIGURATION: &str = "Config";

/// If the form of a small step writes out its configurations: their sort's name, its two forms, and
/// the form of a step with that name, a line each.
pub fn implied_configuration(outline: &Outline) -> Option<Arc<Source>> {
    let form = outline.sections.iter().find(|section| section.kind == Kind::SmallStep)?.form?;
    let is_place = |word: &str| {
        outline.sorts.iter().flat_map(|line| &line.names).any(|own| stem(own.text()) == word)
    };
    let [left, between, right] = form.mirrored(is_place)?;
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

/// The outline's sections are in the order of their kinds, which is that of their forms.
pub fn mixfix(
    outline: &Outline,
    identity: Name,
    is_inherited: &dyn Fn(Passage) -> bool,
) -> Result<Mixfix> {
    let (functions, judgements): (Vec<_>, Vec<_>) =
        outline.sections.iter().partition(|own| own.kind == Kind::Function);
    let declarations = Declarations {
        sorts: outline.sorts.clone(),
        judgements: judgements.into_iter().map(form_line).collect::<Result<_>>()?,
        functions: functions.into_iter().map(form_line).collect::<Result<_>>()?,
        sugar: outline.sugar.clone(),
        precedence: outline.precedence.clone(),
        distinct: outline.distinct.clone(),
        spellings: outline.spellings.typed.clone(),
    };
    let mixfix = Mixfix::new(identity, &declarations, is_inherited)?;
    for (section, form) in outline.sections.iter().zip(mixfix.statements()) {
        check_form(section, &mixfix.syntax.forms[form])?;
    }
    let is_stray = |own: &&Passage| !mixfix.has_token(own.unquoted()) && !is_inherited(**own);
    match outline.spellings.tokens.iter().find(is_stray) {
        Some(token) => {
            token.refuse("no form has this token", "write it as it stands under `syntax`")
        }
        None => Ok(mixfix),
    }
}

fn form_line<'a>(section: &Section<'a>) -> Result<Passage<'a>> {
    let missing = || section.name.refuse("this section has no `form` line", example(section));
    section.form.map_or_else(missing, Ok)
}

fn check_form(section: &Section, form: &Form) -> Result<()> {
    let places = match section.kind {
        Kind::SmallStep => 2..=3,
        Kind::Judgement => 1..=usize::MAX,
        Kind::Function => 2..=usize::MAX,
    };
    if places.contains(&form.places().count()) && form.skeleton().flatten().next().is_some() {
        return Ok(());
    }
    form_line(section)?
        .refuse("this form has the wrong number of places, or no token", example(section))
}

fn example(section: &Section) -> &'static str {
    match section.kind {
        Kind::SmallStep => {
            "write `form e → e'`, or `form C -α-> C'` with a label; \
             declare `C ::= ⟨e, σ⟩` under `syntax`"
        }
        Kind::Judgement => {
            "say how it is written, with metavariables of `syntax`: `form Γ ⊢ e : τ`"
        }
        Kind::Function => {
            "say how it is written, with metavariables of `syntax`: `form size(e) = n`"
        }
    }
}
