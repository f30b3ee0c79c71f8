//! The ways in which courses write invariants, variants and the two conditions of a triple.

use super::script::{Class, Mark, Script};
use crate::syntax::classic::program::Correctness;

const WORDS: &[(&[&str], &str)] = &[
    (&["invariant", "inv"], Mark::INVARIANT),
    (&["variant", "decreases", "decreasing", "measure"], Mark::VARIANT),
    (&["pre", "precondition", "requires", "require"], Mark::REQUIRES),
    (&["post", "postcondition", "ensures", "ensure"], Mark::ENSURES),
    (&["assert"], Mark::ASSERT),
];

/// Between two assertions, each says that the first implies the second.
const IMPLICATIONS: &[&str] = &["⇒", "⟹", "=>", "==>", "->>", "->", "→", "↠"];

impl Script<'_> {
    pub fn respell_annotations(&mut self) {
        for index in self.indices() {
            let own = self.at(index);
            let is_first = index == 0 && own.spells(&["assume"]);
            let mark = WORDS.iter().find(|(words, _)| own.spells(words)).map(|(_, mark)| *mark);
            if let Some(mark) = mark.or(is_first.then_some(Mark::REQUIRES)) {
                self.respell_annotation(index, mark);
            }
        }
        self.tidy();
    }

    /// `inv I`, `@inv: I`, `{inv: I}` or `inv {I}`.
    fn respell_annotation(&mut self, index: usize, mark: &'static str) {
        let first = index + 1 + usize::from(self.at(index + 1).is(&[":"]));
        let (before, body) = (self.before(index), self.at(first));
        let leads_on = body.starts_operand() || body.is(&["-", "forall", "exists", "∀", "∃"]);
        if !leads_on || before.wants_operand() && !before.is(&["@", "(", "!"]) {
            return;
        }
        self.blank(index - usize::from(before.is(&["@"]))..first);
        self.respell(index, mark);
        let open = [index.wrapping_sub(1), first].into_iter().rfind(|&at| self.at(at).is(&["{"]));
        // Braces round a whole body are no part of the annotation that it starts with.
        let holds_one =
            |&(open, close): &(usize, usize)| (open..close).all(|at| !self.at(at).is(&[";", ":="]));
        let braces = open.and_then(|open| Some((open, self.closer(open)?)));
        if let Some((open, close)) = braces.filter(holds_one) {
            self.blank(open..open + 1);
            self.respell(close, Mark::LINE_BREAK);
        }
    }

    /// What only a triple has.
    pub fn respell_triple(&mut self) {
        let mut open = Vec::new();
        for index in self.indices() {
            let (before, own, next) = (self.before(index), self.at(index), self.at(index + 1));
            let is_numbered = own.indent.is_some()
                && own.is(&["("])
                && next.class == Class::Number
                && self.at(index + 2).is(&[")"])
                && self.at(index + 3).is(&["{"]);
            if is_numbered {
                self.blank(index..index + 3);
            } else if own.is(IMPLICATIONS) && before.is(&["}", ";", ";;"]) {
                self.blank(index..index + 1);
            } else if own.is(&["->", "→"]) {
                self.respell(index, if own.text == "->" { "=>" } else { "⇒" });
            } else if own.is(&["{"]) {
                open.push(index);
            } else if own.is(&["}"]) {
                // `while b {I} do`
                let is_invariant = next.is(&["do", Mark::VARIANT]) && self.is_in_head(open.last());
                if let Some(first) = open.pop().filter(|_| is_invariant) {
                    self.respell(first, Mark::INVARIANT);
                    self.respell(index, Mark::LINE_BREAK);
                }
            }
        }
        self.tidy();
    }

    /// Whether these braces follow the test or the bounds of a loop.
    fn is_in_head(&self, open: Option<&usize>) -> bool {
        let earlier = (0..open.copied().unwrap_or(0)).rev().take(500).map(|at| self.at(at));
        let mut marks = earlier.filter(|own| own.is(&["while", "for", "do", ";", "{", "}"]));
        marks.next().is_some_and(|own| own.is(&["while", "for"]))
    }

    /// Makes `[P] c [Q]` read as `{P} c {Q}`, and says which of them is claimed.
    pub fn respell_total(&mut self) -> Correctness {
        let last = self.lexemes.len().saturating_sub(1);
        let is_total = self.at(0).is(&["["]) && self.at(last).is(&["]"]);
        for index in self.indices().filter(|_| is_total) {
            match self.at(index).text {
                "[" => self.respell(index, "{"),
                "]" => self.respell(index, "}"),
                _ => {}
            }
        }
        if is_total { Correctness::Total } else { Correctness::Partial }
    }
}
