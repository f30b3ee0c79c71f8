//! This module reads the `properties` section. A property is written as a rule is, but several
//! lines may stand below its bar, with `or` between them.

use super::Result;
use super::governing::with_governed_lines;
use super::outline::OutlinedRule;
use super::paragraph::side_by_side;
use super::reading::{PremiseContext, RuleReader};
use crate::rules::compile::written::WrittenProperty;
use crate::syntax::Piece;
use crate::syntax::declared::Passage;
use crate::syntax::symbols::{is_closing, is_opening};

impl<'a> RuleReader<'_, 'a> {
    pub fn properties(&mut self) -> Vec<WrittenProperty<'a>> {
        self.read_each(&self.outline.properties, RuleReader::property)
    }

    fn property(&self, property: &OutlinedRule<'a>) -> Result<WrittenProperty<'a>> {
        let read = |lines: &[Passage<'a>]| {
            let context = PremiseContext { section: None, operator: property.operator };
            let lines = lines.iter().map(|at| self.premise_lines(*at, context));
            let mut lines = with_governed_lines(self.all_or_last_error(property, lines)?.concat())?;
            lines.iter_mut().try_for_each(|line| self.expand(line)).map(|()| lines)
        };
        let claim = property.conclusion;
        let lines = Piece::lines(claim.text())
            .map(|line| claim.piece.cut(line.range()))
            .flat_map(side_by_side);
        let lines: Vec<_> = lines.flat_map(|line| self.around_or(claim.with(line))).collect();
        let alternatives = lines.split(|line| line.text() == "or").map(|lines| match lines {
            [] => {
                claim.refuse("an alternative is missing here", "write a claim on each side of `or`")
            }
            _ => read(lines),
        });
        Ok(WrittenProperty {
            name: property.name,
            premises: read(&property.premises)?,
            alternatives: alternatives.collect::<Result<_>>()?,
        })
    }

    /// `line` cut round each `or`. That word needs no wide spaces, unless it may be a part of a
    /// term.
    fn around_or(&self, line: Passage<'a>) -> Vec<Passage<'a>> {
        let Some((before, after)) = line.at_word("or") else { return vec![line] };
        let is_in_term = if self.outline.has_own_grammar() {
            self.grammar.mixfix.has_token("or")
        } else {
            before.text().matches(is_opening).count() > before.text().matches(is_closing).count()
        };
        if is_in_term {
            return vec![line];
        }
        let word = line.piece.after(before.text().len()).before("or".len());
        let parts = self.around_or(before).into_iter().chain([line.with(word), after]);
        parts.filter(|part| !part.text().is_empty()).collect()
    }
}
