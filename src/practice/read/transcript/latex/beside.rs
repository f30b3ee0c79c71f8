//! The text that stands beside a bar, and labels it. A fraction has no other kind of label.
//!
//! In `\frac{}{…} (INT) \quad \frac{}{…} (INT) \quad 3 = 1 + 2`, each name labels the fraction
//! before it, and the condition belongs to the bar under all three.

use super::super::figure::{Above, Figures};
use super::super::labels::{Label, Statement, is_capitalised_name, statements, unbracketed};
use super::super::lines::{end_sentence, is_beside_trees};
use super::super::names::Names;
use super::flow::{Distance, Flow, Level, Part};
use crate::practice::read::marks::definition;
use crate::syntax::Piece;

/// What a row of text could be to a bar beside it.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// It names a rule, and may have conditions too.
    Name,
    /// A word that is no rule's name, and has no brackets to show that it is meant as one.
    Word,
    BracketedCondition,
    Condition,
    /// A tag such as `(1)`.
    Tag,
    Other,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

/// What `flow` has side by side over a bar.
pub fn premises(flow: Flow, figures: &mut Figures, names: &Names) -> Vec<Above> {
    let mut parts = flow.parts(Level::Premises);
    parts.retain(|part| !is_punctuation(part));
    let trimmed = |above| match above {
        Above::Row(line, text) => Above::Row(line, text.trim().into()),
        tree => tree,
    };
    without_labels(parts, Level::Premises, figures, names).into_iter().map(trimmed).collect()
}

/// The lines and trees of a whole answer, without the punctuation of the sentence around them.
pub fn lines(flow: Flow, figures: &mut Figures, names: &Names) -> Vec<Above> {
    let mut parts = flow.parts(Level::Document);
    if let Some(Part { above: Above::Row(_, last), .. }) = parts.last_mut() {
        end_sentence(last);
    }
    parts.retain(|part| !is_punctuation(part) && text_of(part) != Some(""));
    without_labels(parts, Level::Document, figures, names)
}

fn text_of(part: &Part) -> Option<&str> {
    if let Above::Row(_, text) = &part.above { Some(text.trim()) } else { None }
}

fn is_punctuation(part: &Part) -> bool {
    matches!(text_of(part), Some("." | ","))
}

/// Gives each label to its bar, and returns the other parts.
fn without_labels(
    parts: Vec<Part>,
    level: Level,
    figures: &mut Figures,
    names: &Names,
) -> Vec<Above> {
    if parts.iter().all(|part| text_of(part).is_some()) {
        return parts.into_iter().map(|part| part.above).collect();
    }
    let role = |part| text_of(part).map_or(Role::Other, |text| role_of(text, names));
    let row = Row { roles: parts.iter().map(role).collect(), parts: &parts, level };
    let usual_side = row.side_of_all_names();
    let mut owners: Vec<Option<usize>> = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let previous = owners.last().copied().flatten();
        let owner = row.owner(index, usual_side, previous, figures);
        if let (Some(owner), Above::Row(line, text)) = (owner, &part.above) {
            figures.inferences[owner].labels.push(Label { line: *line, text: text.trim().into() });
        }
        owners.push(owner);
    }
    let others = parts.into_iter().zip(owners).filter(|(_, owner)| owner.is_none());
    others.map(|(part, _)| part.above).collect()
}

fn role_of(text: &str, names: &Names) -> Role {
    if is_beside_trees(text) || text.eq_ignore_ascii_case("qed") {
        return Role::Other;
    }
    let text = text.trim_end_matches([',', '.']);
    let is_bracketed = unbracketed(text) != text;
    let said = statements(text, names);
    match &said[..] {
        [] if is_bracketed => Role::Tag,
        [] => Role::Other,
        [Statement::UnknownRule(_)] if is_bracketed => Role::Name,
        [Statement::UnknownRule(word)] if is_capitalised_name(word, names) && word == text => {
            Role::Word
        }
        [Statement::UnknownRule(_) | Statement::Remark(_)] => Role::Other,
        _ if said.iter().any(|statement| matches!(statement, Statement::Rule(_))) => Role::Name,
        [Statement::UnknownRule(_), Statement::Condition(_), ..] => Role::Word,
        [Statement::Condition(_), ..] if is_bracketed || text.starts_with("if ") => {
            Role::BracketedCondition
        }
        [Statement::Condition(_), ..] => Role::Condition,
        _ => Role::Other,
    }
}

/// Trees and rows of text, in the order in which they are set.
struct Row<'a> {
    parts: &'a [Part],
    roles: Vec<Role>,
    level: Level,
}

impl Row<'_> {
    /// The index of the part on this side of another, which may be past either end.
    fn beside(index: usize, side: Side) -> usize {
        if side == Side::Left { index.wrapping_sub(1) } else { index + 1 }
    }

    /// The inference on this side of a part, and how far away it is.
    fn tree_beside(&self, index: usize, side: Side) -> Option<(usize, Distance)> {
        let other = Row::beside(index, side);
        let Above::Inference(tree) = self.parts.get(other)?.above else { return None };
        Some((tree, self.parts[index.max(other)].distance))
    }

    fn has_name(&self, tree: usize, side: Side) -> bool {
        matches!(self.roles.get(Row::beside(tree, side)), Some(Role::Name | Role::Word))
    }

    /// The side on which every tree has a name, if there is just one such side.
    fn side_of_all_names(&self) -> Option<Side> {
        let trees = (0..self.parts.len()).filter(|index| text_of(&self.parts[*index]).is_none());
        let is_complete = |side| trees.clone().all(|tree| self.has_name(tree, side));
        match (is_complete(Side::Left), is_complete(Side::Right)) {
            (true, false) => Some(Side::Left),
            (false, true) => Some(Side::Right),
            _ => None,
        }
    }

    /// The inference that a part labels. `previous` is the one that the part before it labels.
    fn owner(
        &self,
        index: usize,
        usual_side: Option<Side>,
        previous: Option<usize>,
        figures: &Figures,
    ) -> Option<usize> {
        // A root has no bar under it, to which the rest of its line could belong.
        let chained = if self.level == Level::Document { previous } else { None };
        let before = self.tree_beside(index, Side::Left);
        let before = before.or(chained.map(|tree| (tree, self.parts[index].distance)));
        let after = self.tree_beside(index, Side::Right);
        let is_bare = |tree: usize| figures.inferences[tree].labels.is_empty();
        let within = |side, (tree, distance): (usize, Distance)| {
            let is_near =
                self.reach(index, side, is_bare(tree)).is_some_and(|most| distance <= most);
            is_near.then_some((tree, distance))
        };
        let before = before.and_then(|tree| within(Side::Right, tree));
        let after = after.and_then(|tree| within(Side::Left, tree));
        let (Some(before), Some(after)) = (before, after) else {
            return before.or(after).map(|(tree, _)| tree);
        };
        let is_name = matches!(self.roles[index], Role::Name | Role::Word);
        let is_after = match usual_side {
            Some(side) if is_name => side == Side::Left,
            _ if before.1 != after.1 => after.1 < before.1,
            _ => is_name && !is_bare(before.0),
        };
        Some(if is_after { after.0 } else { before.0 })
    }

    /// How far from a bar this part may stand, on that side of it, and still be its label.
    /// `is_bare` says that the bar has no label yet.
    fn reach(&self, index: usize, side: Side, is_bare: bool) -> Option<Distance> {
        let text = text_of(&self.parts[index])?;
        let is_root = self.level == Level::Document;
        match (self.roles[index], side) {
            (Role::Other, _) => None,
            (Role::Name, _) if is_bare => Some(Distance::Break),
            (Role::Name | Role::Tag, _) => Some(Distance::Line),
            // A word such as `Solution` may well stand near a tree.
            (Role::Word, _) if text.contains('-') || !text.contains(char::is_lowercase) => {
                Some(if is_root && side == Side::Left { Distance::Gap } else { Distance::Line })
            }
            (Role::Word, Side::Left) if is_root => None,
            (Role::Word, _) => Some(Distance::Gap),
            (Role::Condition, _) if is_root && defines_store(text) => None,
            (Role::BracketedCondition | Role::Condition, Side::Right) if is_root => {
                Some(Distance::Line)
            }
            (Role::BracketedCondition, _) if is_root => Some(Distance::Gap),
            (Role::BracketedCondition, _) => Some(Distance::Touching),
            // Where the name is on the left, the right is kept for the condition.
            (Role::Condition, Side::Right)
                if self.has_name(index.wrapping_sub(1), Side::Left) && !is_bare =>
            {
                Some(Distance::Touching)
            }
            (Role::Condition, Side::Left) if is_root => Some(Distance::Touching),
            (Role::Condition, _) => None,
        }
    }
}

fn defines_store(text: &str) -> bool {
    definition(Piece::whole(text)).is_some_and(|(_, value)| value.text.contains(['{', '[']))
}
