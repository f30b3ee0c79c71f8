//! Adds the productions for an ellipsis in a rule, and for the several pairs of a simultaneous
//! substitution or update.
//!
//! ```text
//! e[v1/x, v2/y]     e[v1/x1, …, vn/xn]     [v1, v2/x, y]e
//! ```

use super::heads::{HeadMeaning, PAIRS};
use super::lexicon::TextKind;
use super::mathematics::{REPLACEMENTS, call};
use super::table::{
    Nonterminal, PartKind, SemanticAction, TableBuilder, UnnumberedSymbol, term, token,
};
use super::words::ELLIPSES;
use crate::model::{Op, Sort};

/// A language may have commas of its own, and any reading by those is preferred.
const SEVERAL_COST: u32 = 20_000;

impl TableBuilder<'_> {
    /// Adds `item, …, item`. The separators beside the ellipsis may be left out.
    pub fn add_ellipsis(
        &mut self,
        head: Nonterminal,
        item: UnnumberedSymbol,
        separator: &[UnnumberedSymbol],
        op: Op,
        cost: u32,
    ) {
        if self.dialect != TextKind::Rule || !self.syntax.has_families {
            return;
        }
        let mut spellings = vec![[separator, separator], [separator, &[]], [&[], &[]]];
        spellings.truncate(if separator.is_empty() { 1 } else { 3 });
        for (rank, [before, after]) in (0..).zip(spellings) {
            let symbols = [&[item], before, &[token(ELLIPSES[0])], after, &[item]].concat();
            self.add(head, symbols, SemanticAction::Node(op), cost + rank);
        }
    }

    /// Adds one way to write a name and its value, alone or among several.
    pub fn add_pair(&mut self, head: Nonterminal, sign: usize, name: Sort, value: Sort) {
        let sorts = if sign == 0 { [value, name] } else { [name, value] };
        let meaning = HeadMeaning::Pair { is_name_first: sign > 0 };
        let single = Nonterminal::Part(PartKind::Pair, self.number(head));
        let is_first = !self.has_productions(single);
        self.add_pattern(single, REPLACEMENTS[sign], meaning.clone(), &sorts.map(term), 0);
        let lists = sorts.map(|sort| self.several(Nonterminal::Term(sort)));
        self.add_pattern(head, REPLACEMENTS[sign], meaning, &lists, SEVERAL_COST);
        if is_first {
            let several = self.several(single);
            self.add(head, vec![call(single)], SemanticAction::Same, 0);
            self.add(head, vec![several], SemanticAction::Same, SEVERAL_COST);
        }
    }

    /// Returns the symbol for several of `item`, with commas between them.
    pub fn several(&mut self, item: Nonterminal) -> UnnumberedSymbol {
        let number = self.number(item);
        let [segment, segments, several] =
            [PartKind::Segment, PartKind::Segments, PartKind::Several]
                .map(|kind| Nonterminal::Part(kind, number));
        if !self.has_productions(several) {
            let list = self.heads.lists[&PAIRS];
            self.add(segment, vec![call(item)], SemanticAction::Node(list.item), 0);
            self.add(segments, vec![call(segment)], SemanticAction::Same, 0);
            for head in [segments, several] {
                let joined = vec![call(segments), token(","), call(segment)];
                self.add(head, joined, SemanticAction::Node(list.join), 0);
            }
            for head in [segment, several] {
                self.add_ellipsis(head, call(item), &[token(",")], list.range, 0);
            }
        }
        call(several)
    }
}
