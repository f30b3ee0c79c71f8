//! Commands one after another, with the declarations and assertions among them.

use super::blocks::{Blocks, nest_right};
use super::clauses::{Clause, Kind, Opener};
use super::reader::{Braces, Declaration, Phrase, Reader, Result};
use crate::model::{Op, Span};

impl Reader<'_> {
    pub fn sequence(&mut self, blocks: &mut Blocks) -> Result<Phrase> {
        let (mut parts, mut declared) = (Vec::<Phrase>::new(), Vec::new());
        let start = blocks.next;
        loop {
            let assertions = self.assertions(blocks);
            if let Some(last) = parts.pop_if(|_| !blocks.at_command()) {
                parts.push(assertions.into_iter().fold(last, concluded));
                break;
            }
            let (first, place) = (blocks.next, parts.len());
            match blocks.peek() {
                Some(Kind::Declared(assignments)) => {
                    declared.extend(assignments.iter().map(|each| each.args()[0].clone()));
                    parts.extend(assignments.iter().cloned().map(Phrase::leaf));
                    blocks.next += 1;
                }
                _ => parts.push(self.command_after(&assertions, blocks)?),
            }
            let own = parts.remove(place);
            parts.insert(place, asserted(assertions, own));
            if blocks.at_command() && !blocks.just_closed() && !self.at_assertion(blocks) {
                return Err(self.missing_semicolon(blocks.previous().span));
            }
            let ends_bare = !blocks.just_closed() && blocks.next > first + 1;
            blocks.skip_semicolons();
            if ends_bare && blocks.at_command() {
                self.warn_if_indented(blocks.clauses[first].span, blocks.clauses[blocks.next].span);
            }
            if first > start || blocks.at_command() {
                self.warn_if_assertion(&blocks.clauses[first]);
            }
        }
        let whole = nest_right(Op::SEQ, parts);
        if self.depth > 0 {
            let block = blocks.clauses[start].span.to(blocks.previous().span);
            let declaration = |variable| Declaration { variable, block };
            self.declarations.extend(declared.into_iter().map(declaration));
        }
        Ok(whole)
    }

    /// One command, with any assertions before it.
    pub fn asserted_command(&mut self, blocks: &mut Blocks) -> Result<Phrase> {
        let assertions = self.assertions(blocks);
        let command = self.command_after(&assertions, blocks)?;
        Ok(asserted(assertions, command))
    }

    fn at_assertion(&self, blocks: &Blocks) -> bool {
        self.braces == Braces::Assertion && matches!(blocks.peek(), Some(Kind::Formula(_)))
    }

    /// The assertions that come next.
    fn assertions(&self, blocks: &mut Blocks) -> Vec<Phrase> {
        let mut all = Vec::new();
        while self.at_assertion(blocks)
            && let Clause { kind: Kind::Formula(term), span } = &blocks.clauses[blocks.next]
        {
            all.push(Phrase { term: term.clone(), span: *span });
            blocks.next += 1;
            blocks.skip_semicolons();
        }
        all
    }

    fn command_after(&mut self, assertions: &[Phrase], blocks: &mut Blocks) -> Result<Phrase> {
        match assertions.last().filter(|_| !blocks.at_command()) {
            Some(last) => {
                let message = "this is an assertion, and no command stands beside it";
                self.error(last.span, message, "to assign, write `x := a`; to do nothing, `skip`")
            }
            None => self.command(blocks),
        }
    }

    /// In a triple, `{x = 5}` has just been taken as the bare body of the construct at `head`. With
    /// a command right behind it, it may have been meant as an assertion before that command.
    pub fn check_bare_formula(
        &mut self,
        blocks: &Blocks,
        opener: Opener,
        head: Span,
    ) -> Result<()> {
        let Clause { kind: Kind::Formula(_), span } = *blocks.previous() else { return Ok(()) };
        let is_own_body = blocks.clauses[blocks.next - 2].span == head
            || matches!(blocks.clauses[blocks.next - 2].kind, Kind::Else);
        if self.braces != Braces::Assertion
            || !is_own_body
            || !blocks.at_command()
            || self.at_assertion(blocks)
        {
            return Ok(());
        }
        let next = blocks.clauses[blocks.next].span;
        let message =
            "this is read as a whole body that assigns, and the next command is outside it";
        let hint =
            "for an assertion, put the body in brackets: `({x = 5} c)`; to assign, write `:=`";
        if self.is_indented_under(head, next) {
            return self.error(span, message, hint);
        }
        if matches!(opener, Opener::Worded(_)) && !self.starts_line(next) {
            self.warn(span, message.into(), hint);
        }
        Ok(())
    }

    /// Outside a triple, a formula in braces among other commands is run.
    fn warn_if_assertion(&mut self, clause: &Clause) {
        if matches!(clause.kind, Kind::Formula(_)) {
            let message = "this is run as a block, though it looks like an assertion";
            let usage = "for a triple, add --hoare or call the file .hoare; to assign, write `:=`";
            let warning = self.source.error(clause.span, message).hint("to assign, write `:=`");
            self.note(warning.usage(usage));
        }
    }
}

fn asserted(assertions: Vec<Phrase>, command: Phrase) -> Phrase {
    assertions.into_iter().rfold(command, |command, assertion| {
        Phrase::node(Op::ASSERTED, [assertion.term, command.term], assertion.span.to(command.span))
    })
}

fn concluded(command: Phrase, assertion: Phrase) -> Phrase {
    Phrase::node(Op::CONCLUDED, [command.term, assertion.term], command.span.to(assertion.span))
}
