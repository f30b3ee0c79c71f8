//! A While program with the assertions of its proof between its commands.

use crate::model::{Derivation, Op, Term, deep};
use crate::render::layout::document::Document;
use crate::render::layout::fit::wording::braced;
use crate::render::layout::style::{Blank, Style};
use crate::syntax::{Printer, Role, Text};
use std::io;
use std::rc::Rc;

/// Past this depth a program is not indented further.
const DEEPEST: usize = 8;

enum Line {
    Assertion(Term, Link),
    Code(Text),
}

/// How an assertion follows from the line before.
enum Link {
    Rule,
    Implication,
}

/// A worksheet gives only the first assertion and the last.
pub fn decorated(document: &mut Document, proof: &Derivation) -> io::Result<()> {
    let Style { printer, ruler, blank, .. } = document.style;
    let mut decorator = Decorator { printer, lines: Vec::new() };
    decorator.triple(proof, 0);
    let count = decorator.lines.len();
    for (index, (depth, line)) in decorator.lines.into_iter().enumerate() {
        let is_blank = blank == Blank::Results && index != 0 && index + 1 != count;
        let text = match line {
            Line::Code(text) => text,
            Line::Assertion(..) if is_blank => braced(&Blank::gap(30)),
            Line::Assertion(assertion, Link::Rule) => braced(&printer.formula(&assertion)),
            Line::Assertion(assertion, Link::Implication) => {
                let mut text = Text::of(printer.charset.pick("⇒", "==>"), Role::Symbol);
                text.space().append(&braced(&printer.formula(&assertion)));
                text
            }
        };
        document.indented(ruler.ems(4 * depth.min(DEEPEST)), &text)?;
    }
    Ok(())
}

struct Decorator {
    printer: Printer<'static>,
    /// Each with its depth.
    lines: Vec<(usize, Line)>,
}

impl Decorator {
    /// The command of `node`, between its two assertions.
    fn triple(&mut self, node: &Derivation, depth: usize) {
        let [pre, command, post] = node.conclusion.parts()[..] else { return };
        self.assertion(pre, depth);
        deep(|| self.command(command, &node.premises, depth));
        self.assertion(post, depth);
    }

    fn command(&mut self, command: &Term, premises: &[Rc<Derivation>], depth: usize) {
        let Some(first) = premises.first() else {
            return self.code(self.printer.term(command), depth);
        };
        match command.view() {
            // The rule of consequence.
            _ if first.conclusion.subject() == Some(command) => self.triple(first, depth),
            Some((Op::SEQ, _)) => {
                self.triple(first, depth);
                self.end_with_semicolon();
                self.triple(&premises[1], depth);
            }
            Some((Op::IF, [test, ..])) => {
                self.code(self.opening("if", test, "then"), depth);
                self.triple(first, depth + 1);
                let mut between = Text::of(")", Role::Symbol);
                between.space().put("else", Role::Keyword).space().put("(", Role::Symbol);
                self.code(between, depth);
                self.triple(&premises[1], depth + 1);
                self.code(Text::of(")", Role::Symbol), depth);
            }
            Some((Op::WHILE, [test, ..])) => {
                self.code(self.opening("while", test, "do"), depth);
                self.triple(first, depth + 1);
                self.code(Text::of(")", Role::Symbol), depth);
            }
            // A local variable has been renamed apart, and is then an ordinary one.
            _ => self.triple(first, depth),
        }
    }

    /// `if b then (`
    fn opening(&self, before: &str, test: &Term, after: &str) -> Text {
        let mut text = Text::of(before, Role::Keyword);
        text.space().append(&self.printer.formula(test)).space();
        text.put(after, Role::Keyword).space().put("(", Role::Symbol);
        text
    }

    fn code(&mut self, text: Text, depth: usize) {
        self.lines.push((depth, Line::Code(text)));
    }

    fn end_with_semicolon(&mut self) {
        let last = self.lines.iter_mut().rfind(|(_, line)| matches!(line, Line::Code(_)));
        if let Some((_, Line::Code(last))) = last {
            last.put(";", Role::Symbol);
        }
    }

    fn assertion(&mut self, assertion: &Term, depth: usize) {
        let link = match self.lines.last() {
            Some((_, Line::Assertion(last, _))) if last == assertion => return,
            Some((_, Line::Assertion(..))) => Link::Implication,
            _ => Link::Rule,
        };
        self.lines.push((depth, Line::Assertion(assertion.clone(), link)));
    }
}
