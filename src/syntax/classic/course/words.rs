//! The words and signs that are keywords in some courses, and names or nothing in others.

use super::names::MODIFIERS;
use super::script::{ASSIGNS, Class, Mark, SEMICOLONS, Script};
use crate::model::Op;

/// Where a word has its other meaning.
#[derive(Clone, Copy)]
enum Place {
    Anywhere,
    /// At the start of a command, with something after it.
    Command,
    /// As a whole command.
    Alone,
    AfterOperand,
    /// Before some parameters and their dot or arrow.
    Binder,
}

const WORDS: &[(&[&str], Place, &str)] = &[
    (&["write", "writeln", "output", "println"], Place::Command, "print"),
    (&["var", "integer"], Place::Command, "int"),
    (&["read", "readln", "input"], Place::Command, Mark::READ),
    (&["abort"], Place::Alone, Mark::ABORT),
    (&["ifb", "test"], Place::Command, "if"),
    (&["endw", "endwh", "wend"], Place::Anywhere, "done"),
    (&["upto"], Place::AfterOperand, "to"),
    (&["div", "quot"], Place::AfterOperand, "/"),
    (&["rem"], Place::AfterOperand, "mod"),
    (&["andalso"], Place::AfterOperand, "and"),
    (&["orelse"], Place::AfterOperand, "or"),
    (&["tt"], Place::Anywhere, Mark::TRUE),
    (&["ff"], Place::Anywhere, Mark::FALSE),
    (&["lambda", "fn"], Place::Binder, "\\"),
];

/// The commands that a rule file or an answer may have, if it has no such name.
const COMMANDS: [(&str, Op, &str); 2] =
    [("read", Op::READ, Mark::READ), ("abort", Op::ABORT, Mark::ABORT)];

const INTEGER_TYPES: &[&str] = &["int", "integer", "nat"];

/// What the words of [`WORDS`] are respelled as, where the grammar alone could take the word for a
/// function or its argument. Each comes with the construct that a language must have for it.
const LIKE_NAMES: [(&str, Op); 11] = [
    ("/", Op::DIV),
    ("mod", Op::MOD),
    ("and", Op::AND),
    ("or", Op::OR),
    ("print", Op::PRINT),
    ("done", Op::WHILE),
    ("to", Op::FOR),
    (Mark::TRUE, Op::IF),
    (Mark::FALSE, Op::IF),
    (Mark::READ, Op::READ),
    (Mark::ABORT, Op::ASSIGN),
];

/// Whether some course has this word as a keyword that grammar.pest does not.
pub fn is_course_word(word: &str) -> bool {
    WORDS.iter().flat_map(|(words, ..)| *words).any(|known| known.eq_ignore_ascii_case(word))
}

impl Script<'_> {
    /// Whether such a word has been respelled as a construct that the language `has`.
    pub fn has_course_word(&self, has: &dyn Fn(Op) -> bool) -> bool {
        self.indices().any(|index| {
            let lexeme = self.at(index);
            LIKE_NAMES.iter().any(|(new, op)| lexeme.is(&[new]) && has(*op))
                && is_course_word(lexeme.text)
                && !self.is_argument_of_free_name(index)
        })
    }

    /// Whether this is the `div` of `map div xs`, where nothing shows that a number is meant.
    fn is_argument_of_free_name(&self, index: usize) -> bool {
        self.at(index).is(&["/", "mod", "and", "or"])
            && self.before(index).class == Class::Free
            && self.at(index + 1).class != Class::Number
    }

    /// `is_constructor` says which words a rule file has taken.
    pub fn respell_words(&mut self, is_constructor: &dyn Fn(&str) -> bool) {
        let has_then = self.lexemes.iter().any(|own| own.is(&["then"]));
        for index in self.indices() {
            let own = self.at(index);
            if own.class == Class::Free && !is_constructor(own.text) {
                let fits = |&&(words, place, new): &&(_, _, &str)| {
                    own.spells(words) && self.is_at(place, index) && (has_then || new != "if")
                };
                WORDS.iter().find(fits).into_iter().for_each(|word| self.respell(index, word.2));
            }
            self.respell_update(index);
            self.respell_let(index);
            if self.at(index).is(&["int"]) {
                self.respell_declaration(index);
            }
        }
        self.tidy();
    }

    /// In a rule, `read` and `abort` are commands unless they are called, as `abort()`.
    pub fn respell_commands(&mut self, has: &dyn Fn(Op) -> bool) {
        for index in self.indices() {
            let is_free = self.at(index).class == Class::Free && !self.at(index + 1).is(&["("]);
            let own =
                COMMANDS.iter().find(|(word, op, _)| *word == self.at(index).text && has(*op));
            own.filter(|_| is_free).into_iter().for_each(|(.., mark)| self.respell(index, mark));
        }
    }

    fn is_at(&self, place: Place, index: usize) -> bool {
        let next = self.at(index + 1);
        match place {
            Place::Anywhere => true,
            Place::Command => {
                let leads_on = next.starts_operand() || next.is(&["-", "int"]);
                self.starts_command(index) && leads_on && next.indent.is_none()
            }
            Place::Alone => self.starts_command(index) && self.ends_command(index + 1),
            Place::AfterOperand => self.before(index).ends_operand() && !next.is(&["++", "--"]),
            Place::Binder => next.class == Class::Bound,
        }
    }

    /// `k++`, `--k` and `k := input()`, each as a whole command. Elsewhere `/=` compares.
    fn respell_update(&mut self, index: usize) {
        let (own, next) = (self.at(index), self.at(index + 1));
        let has_target = self.before(index).is_name()
            && (self.starts_command(index - 1) || self.before(index - 1).is(&["int"]));
        if own.is(&["++", "--"]) {
            let is_prefix = self.starts_command(index) && next.is_name() && next.indent.is_none();
            if has_target && self.ends_command(index + 1)
                || is_prefix && self.ends_command(index + 2)
            {
                self.respell(index, Mark::STEP);
            }
        } else if own.is(&["/="]) && !has_target {
            self.respell(index, "!=");
        } else if has_target && own.is(&[":=", "::=", "←", "="]) && next.spells(&["input", "read"])
        {
            let is_call = self.at(index + 2).is(&["("]) && self.at(index + 3).is(&[")"]);
            let end = index + if is_call { 4 } else { 2 };
            if self.ends_command(end) && next.indent.is_none() {
                self.blank(index..end);
                self.respell(index, Mark::FROM_INPUT);
                self.write(own.start..self.before(end).range().end, Mark::FROM_INPUT);
            }
        }
    }

    /// `let rec`, `letrec`, and ML's `let val` and `let fun`.
    fn respell_let(&mut self, index: usize) {
        let (own, next) = (self.at(index), self.at(index + 1));
        if own.spells(&["letrec"]) && next.class == Class::Bound {
            self.respell(index, "let");
            self.write(own.start + "let".len()..own.range().end, Mark::REC);
        } else if own.is(&["let"]) && next.spells(MODIFIERS) {
            match next.spells(&["rec", "fun"]) {
                true => self.respell(index + 1, Mark::REC),
                false => self.blank(index + 1..index + 2),
            }
        }
    }

    /// `var int k`, `var k, m : integer`, and `var k := 1 in`, which is a `let`.
    fn respell_declaration(&mut self, index: usize) {
        if self.at(index + 1).spells(INTEGER_TYPES) && self.at(index + 2).is_word() {
            self.blank(index + 1..index + 2);
        }
        let end =
            self.skip(index + 1, |own| own.is_name() && own.indent.is_none() || own.is(&[","]));
        if self.at(end).is(&[":"]) && self.at(end + 1).spells(INTEGER_TYPES) {
            self.blank(end..end + 2);
        } else if self.at(end).is(ASSIGNS) || self.at(end).is(&["="]) {
            let ends = |own: super::script::Lexeme| own.is(SEMICOLONS) || own.is(&["in", "let"]);
            let stop = self.skip(end, |own| !ends(own) && own.indent.is_none());
            if self.at(stop).is(&["in"]) && self.at(index).spells(&["var"]) {
                self.respell(index, "let");
            }
        }
    }
}
