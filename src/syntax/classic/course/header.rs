//! `program Demo(k); … .` and `program demo is … end`, which say nothing that a run needs.

use super::script::{Lexeme, Mark, SEMICOLONS, Script};

const DECLARERS: &[&str] = &["var", "int", "integer"];

impl Script<'_> {
    pub fn drop_header(&mut self) {
        let count = self.lexemes.len();
        if count > 1 && self.before(count).is(&["."]) {
            self.blank(count - 1..count);
            self.tidy();
        }
        let name = self.at(1);
        if !self.at(0).spells(&["program"]) || !name.is_word() && name.indent.is_none() {
            return;
        }
        let has_name = name.indent.is_none() && !name.spells(&["is", "begin"]);
        let mut end = 1 + usize::from(has_name);
        if self.at(end).is(&["("]) && self.at(end).indent.is_none() {
            let close = self.skip(end + 1, |own| own.is_word() || own.is(&[",", ":", ";"]));
            end = if self.at(close).is(&[")"]) { close + 1 } else { end };
        }
        end += usize::from(self.at(end).is(&[";", ":", "::"]));
        // The two conditions of a triple may come before the `is`.
        let is = self.skip(end, |own| !own.spells(&["is", ":=", ";", "begin"]));
        if self.at(is).spells(&["is"]) {
            self.drop_is(is, name);
        }
        self.blank(0..end);
        self.tidy();
    }

    /// `is` has an `end` of its own, unless a `begin` follows the declarations.
    fn drop_is(&mut self, is: usize, name: Lexeme) {
        let mut end =
            self.skip(is, |own| !own.spells(&["post", "ensures"]) || own.indent.is_none());
        end -= usize::from(self.before(end).is(SEMICOLONS));
        if self.before(end).text == name.text && self.before(end - 1).is(&["end"]) {
            self.blank(end - 1..end);
            end -= 1;
        }
        let begin = self.skip(is + 1, |own| !own.is(&["begin"]));
        let mut lines = self.lexemes[is + 1..begin.max(is + 1)].split(|own| own.is(SEMICOLONS));
        let has_block = self.at(begin).is(&["begin"])
            && lines.all(|line| line.first().is_none_or(|word| word.spells(DECLARERS)));
        if !has_block && self.before(end).is(&["end"]) {
            self.blank(end - 1..end);
        }
        self.respell(is, Mark::LINE_BREAK);
    }
}
