//! From the files of a declared notation to a language.

use super::assembly::{Assembly, invents, reaching};
use super::entries::entries;
use super::language::Declared;
use super::modes::Modes;
use super::operations::Vocabulary;
use super::outline::{Kind, Outline};
use super::reading::{Claim, Reader, System};
use super::{Result, notation, signature, slips};
use crate::model::{self, Diagnostic, Layout, Name, Notation, Order, Relation, Source, file_name};
use crate::rules::draft::Draft;
use crate::rules::implied::Evidence;
use crate::rules::{Rule, Rules, compile};
use crate::syntax::declared::{Mixfix, Passage};
use crate::syntax::{CommentedText, Comments, Header};
use std::sync::Arc;

/// `lineage` is the file, and then those that it extends.
pub fn load(lineage: &[Arc<Source>]) -> Result<Rules> {
    let texts = Vec::from_iter(lineage.iter().map(|file| Comments::Slashed.blanked(&file.text)));
    let (source, mut outline) = (&lineage[0], Outline::default());
    for (file, text) in lineage.iter().zip(&texts).rev() {
        CommentedText::check_rule_file(file, text, Comments::Slashed)?;
        crate::syntax::require_decoded(file, crate::syntax::Piece::whole(text))?;
        outline.add(file, text)?;
    }
    outline.sections.sort_by_key(|section| section.kind);
    let implied = notation::implied_configuration(&outline);
    implied.iter().for_each(|own| notation::declare_configuration(&mut outline, own));
    require(!outline.sorts.is_empty(), "`syntax`", source)?;

    let is_inherited = |at: Passage| lineage[1..].iter().any(|file| Arc::ptr_eq(file, at.source));
    let mut mixfix = notation::mixfix(&outline, Name::new(&texts.concat()), &is_inherited)?;
    slips::check_contexts(&outline, &mixfix)?;
    slips::check_base_sorts(&outline)?;
    let mut draft = Draft::default();
    for line in &outline.binders {
        match signature::bindings(&mixfix, *line) {
            Err(_) if is_inherited(*line) => {}
            bindings => draft.bindings.extend(bindings?),
        }
    }
    require(!outline.sections.is_empty(), "judgements", source)?;
    let read = read(&outline, &mut mixfix, &is_inherited)?;
    language(source, outline, mixfix, draft, read)
}

fn require(is_there: bool, part: &str, source: &Source) -> Result<()> {
    let usage = "start from a copy: `premise rules stlc --source > mine.rules`";
    let error = || Diagnostic::new(format!("{} has no {part}", source.name)).usage(usage);
    is_there.then_some(()).ok_or_else(error)
}

/// All that is written in the notation.
struct Read<'a> {
    systems: Vec<System<'a>>,
    properties: Vec<Claim<'a>>,
    warnings: Vec<Diagnostic>,
}

/// How the rules use each list decides where it grows, so they are expanded only once all are read.
fn read<'a>(
    outline: &Outline<'a>,
    mixfix: &mut Mixfix,
    is_inherited: &dyn Fn(Passage) -> bool,
) -> Result<Read<'a>> {
    let mut reader = Reader { mixfix, is_inherited, warnings: Vec::new() };
    let sections = outline.sections.iter().zip(reader.mixfix.statements());
    let systems = sections.map(|(section, form)| reader.system(section, form));
    let (mut systems, warnings) = (systems.collect::<Result<Vec<_>>>()?, reader.warnings);
    mixfix.orient(systems.iter_mut().flat_map(System::phrases).map(|phrase| &phrase.term));
    systems.iter_mut().try_for_each(|system| system.expand(mixfix))?;
    let mut reader = Reader { mixfix, is_inherited, warnings };
    let properties = reader.properties(&outline.properties)?;
    Ok(Read { systems, properties, warnings: reader.warnings })
}

/// The layout of each section's form, and its relation with the index of that form.
fn relations(
    modes: &Modes,
    mixfix: &Mixfix,
    systems: &[System],
) -> (Vec<&'static Layout>, Vec<(usize, Relation)>) {
    let declared = |(index, system): (usize, &System)| {
        let op = mixfix.op(&mixfix.syntax.forms[system.form]);
        let layout = &*Box::leak(Box::new(modes.layout(index, op)));
        let relation = match system.kind {
            Kind::SmallStep => Relation::SMALL_STEP,
            _ => Relation::declare(Name::new(system.name.text()).as_str(), layout),
        };
        (layout, (system.form, relation))
    };
    systems.iter().enumerate().map(declared).unzip()
}

fn language(
    source: &Arc<Source>,
    outline: Outline,
    mixfix: Mixfix,
    mut draft: Draft,
    read: Read,
) -> Result<Rules> {
    let modes = Modes::of(&mixfix, &read.systems)?;
    let (layouts, relations) = relations(&modes, &mixfix, &read.systems);
    let small_step = Some(layouts[0]).filter(|_| read.systems[0].kind == Kind::SmallStep);
    let (joins, typesetting) = (mixfix.joins(), outline.spellings.typesetting);
    let labels = read.systems.iter().flat_map(|system| &system.rules).map(|rule| &rule.name);
    let labels_like_tokens =
        labels.filter(|label| mixfix.has_token(label)).map(|label| Name::new(label)).collect();
    let declared = Some(&*Box::leak(Box::new(model::Declared {
        small_step,
        joins,
        typesetting,
        labels_like_tokens,
    })));
    draft.notation = Notation { order: Order::TermOnly, declared, ..Notation::default() };
    draft.productions = signature::productions(&mixfix);
    let evidence = Evidence { rules: modes.rule_terms(), mathematics: &mixfix };
    let signature = compile::signature(&draft, source, &evidence)?;
    let entries = entries(&mixfix, &evidence.rules);
    let evaluating = (0..relations.len()).filter(|index| modes.evaluates(*index));
    let evaluations = evaluating.map(|index| relations[index].1).collect();

    let vocabulary = Vocabulary { mixfix: &mixfix, signature: &signature, relations: &relations };
    let (systems, starts, finals) = Default::default();
    let mut assembly = Assembly {
        vocabulary,
        modes: &modes,
        layouts: &layouts,
        evaluations,
        systems,
        starts,
        finals,
    };
    read.systems.iter().enumerate().try_for_each(|(index, system)| assembly.add(index, system))?;
    let properties = read.properties.iter().map(|claim| assembly.add_property(claim));
    let properties = properties.collect::<Result<_>>()?;
    let context_rule = assembly.context_rule();
    let Assembly { systems, starts, finals, .. } = assembly;
    let declared = Declared {
        productions: signature::shown(&mixfix),
        precedence: mixfix.precedence(&outline.precedence),
        sugar: mixfix.sugar(),
        any: signature::any_sort(&mixfix),
        contexts: mixfix.contexts(),
        entries,
        guessing: reaching(&systems, Rule::is_guess),
        has_global_steps: small_step.is_some_and(|layout| layout.places.len() > 2)
            || reaching(&systems, invents).contains(&Relation::SMALL_STEP),
        context_rule,
        mixfix,
        relations,
        starts,
        finals,
        properties,
    };
    Ok(Rules {
        name: outline.name.unwrap_or(file_name(&source.name).trim_end_matches(".rules")).into(),
        summary: Header::of(source).summary,
        source: source.clone(),
        notation: draft.notation,
        grammar: draft.grammar,
        naming: crate::syntax::Naming::default(),
        unset: draft.unset,
        value: draft.value,
        signature,
        systems,
        declared: Some(Box::new(declared)),
        warnings: read.warnings,
    })
}
