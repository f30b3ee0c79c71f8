//! Reading a tree that may have open goals, in either form that `check` reads.

use super::construction::{Construction, Sketch};
use super::plan::LARGEST;
use crate::model::{Configuration, Diagnostic, Relation, Source, Store};
use crate::practice::check::tutor::Tutor;
use crate::practice::read::answer::Answer;
use crate::practice::read::declared::{self, Body, Citation};
use crate::practice::read::form::Form;
use crate::practice::read::legend::Legend;
use crate::practice::read::outline::Outline;
use crate::practice::read::vocabulary::Vocabulary;
use crate::rules::Rules;
use crate::syntax::{Charset, Piece};
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

impl Construction {
    /// Each of its rules is applied again, so what is read is as sound as what was built.
    pub fn read(rules: &Rules, source: &Arc<Source>) -> Result<Construction> {
        let code = crate::syntax::Comments::AfterSpace.blanked(&source.text);
        crate::syntax::require_decoded(source, crate::syntax::Piece::whole(&code))?;
        let nodes = if rules.declared.is_some() {
            declared(rules, source)?
        } else {
            classic(rules, source)?
        };
        let (lines, sketches): (Vec<_>, Vec<_>) = nodes.into_iter().unzip();
        if sketches.len() > LARGEST {
            let message = format!("{} has more nodes than the limit of {LARGEST}", source.name);
            return Err(Diagnostic::new(message).usage("`premise check` reads a tree of any size"));
        }
        let tutor = Tutor { rules, printer: rules.printer(Charset::Unicode) };
        let empty = Construction::new(sketches[0].judgement.clone());
        empty.grafted(tutor, 0, &sketches).map(Construction::lettered).map_err(
            |(index, objection)| {
                let line = Piece::whole(&source.text).cut(source.nth_line_range(lines[index]));
                let error = source.error(line.span(), empty.explain(tutor, &objection));
                error.hint("the file or the rules may have changed; `by ? {}` leaves a goal open")
            },
        )
    }
}

fn no_tree(source: &Source) -> Diagnostic {
    Diagnostic::new(format!("{} is not one derivation", source.name))
        .hint("write `JUDGEMENT by RULE { PREMISE; PREMISE }`, with `by ? {}` after an open goal")
}

/// The indices of a tree's nodes in pre-order, with their depths.
fn pre_order<'a>(premises: impl Fn(usize) -> &'a [usize]) -> Vec<(usize, usize)> {
    let (mut all, mut pending) = (Vec::new(), vec![(0, 0)]);
    while let Some((index, depth)) = pending.pop() {
        all.push((index, depth));
        pending.extend(premises(index).iter().rev().map(|own| (*own, depth + 1)));
    }
    all
}

/// Each node with its line.
fn declared(rules: &Rules, source: &Arc<Source>) -> Result<Vec<(usize, Sketch)>> {
    let taken = Default::default();
    let answer = declared::Answer::read(rules, source, &taken)?;
    let ([section], None) = (&answer.sections[..], answer.sections[0].heading) else {
        return Err(no_tree(source));
    };
    let Body::Tree(declared::Tree { claims }) = &section.body else { return Err(no_tree(source)) };
    let holder =
        |index: usize| claims[index].part.as_ref().and_then(|(_, root)| *root).unwrap_or(index);
    let sketch = |(index, depth): (usize, usize)| {
        let claim = &claims[index];
        let rule = match &claim.citation {
            Citation::Rule(name) => Some(name.clone()),
            _ if claim.premises.is_empty() => None,
            _ => Some("?".into()),
        };
        (claim.line, Sketch { rule, judgement: claim.judgement.clone(), depth })
    };
    Ok(pre_order(|index| &claims[holder(index)].premises).into_iter().map(sketch).collect())
}

/// The root and the rules say it all, so each node has the goal of the root.
fn classic(rules: &Rules, source: &Arc<Source>) -> Result<Vec<(usize, Sketch)>> {
    let words = Vocabulary::new(rules, &Configuration::bare(None));
    let answer = Answer::read(source, &words)?;
    let section =
        Some(&answer.sections[0]).filter(|own| own.form == Form::Outline && own.heading.is_none());
    let section = section.filter(|own| !own.entries.is_empty()).ok_or_else(|| no_tree(source))?;
    let legend = Legend::new(&words, Store::default(), &section.definitions)?;
    let outline = Outline::read(&section.entries, &legend)?;
    let root = outline.root();
    let suits = |relation: &Relation| {
        let is_named = root.names().all(|name| rules.named(*relation, name).is_some());
        (rules.system(*relation).is_some(), rules.notation.arrow(*relation) == root.arrow, is_named)
    };
    let relation = Relation::CLASSIC.into_iter().max_by_key(suits).expect("there are two");
    let goal = rules.goal(relation, &root.from.configuration(&Store::default()));
    let sketch = |(index, depth): (usize, usize)| {
        let claim = &outline.claims[index];
        let rule = claim.names().next().map(String::from);
        (claim.line, Sketch { rule, judgement: goal.clone(), depth })
    };
    let premises = |index: usize| &outline.holder(&outline.claims[index]).premises[..];
    Ok(pre_order(premises).into_iter().map(sketch).collect())
}
