//! Commands, second half: clauses nest into a term.
//!
//! Whether a body is bare or closed is decided first, by matching each closer to its opener in one
//! pass. The descent that follows never has to guess, so it never backtracks.

use super::clauses::{Clause, Closer, Kind, Opener};
use super::reader::{Phrase, Reader, Result};
use crate::model::{Op, Span, Term};

/// The indices of the clauses that belong to an opener.
#[derive(Clone, Copy, Default)]
struct Partners {
    otherwise: Option<usize>,
    closer: Option<usize>,
}

struct Blocks {
    clauses: Vec<Clause>,
    partners: Vec<Partners>,
    next: usize,
}

impl Blocks {
    fn peek(&self) -> Option<&Kind> {
        self.clauses.get(self.next).map(|clause| &clause.kind)
    }

    fn at_command(&self) -> bool {
        use Kind::*;
        matches!(self.peek(), Some(Simple(_) | Braced(_) | Declared(_) | Head(..)))
    }

    fn skip_semicolons(&mut self) {
        while matches!(self.peek(), Some(Kind::Semicolon)) {
            self.next += 1;
        }
    }

    fn previous(&self) -> &Clause {
        &self.clauses[self.next - 1]
    }

    /// Whether the last command ended in `}` or a closer.
    fn just_closed(&self) -> bool {
        matches!(self.previous().kind, Kind::Braced(_) | Kind::Closer(_))
    }
}

impl Reader<'_> {
    pub fn nest(&mut self, clauses: Vec<Clause>, whole: Span) -> Result<Phrase> {
        let partners = self.partners(&clauses)?;
        let mut blocks = Blocks { clauses, partners, next: 0 };
        let end = blocks.clauses.len();
        self.body(&mut blocks, end, whole)
    }

    fn partners(&self, clauses: &[Clause]) -> Result<Vec<Partners>> {
        let count =
            |is: fn(&Kind) -> bool| clauses.iter().filter(|clause| is(&clause.kind)).count();
        // An `end` closes an `if` or a loop only if the `begin`s can spare it.
        let mut spare_ends = count(|kind| matches!(kind, Kind::Closer(Closer::Any)))
            .saturating_sub(count(|kind| matches!(kind, Kind::Head(Opener::Begin, _))));
        let mut partners = vec![Partners::default(); clauses.len()];
        let mut open: Vec<(usize, Opener)> = Vec::new();
        for (index, clause) in clauses.iter().enumerate() {
            let fits = |&(at, opener): &(usize, Opener)| match (&clause.kind, opener) {
                (Kind::Else, Opener::Worded(Op::If) | Opener::Bare(Op::If)) => {
                    partners[at].otherwise.is_none()
                }
                (Kind::Closer(Closer::Any), Opener::Worded(_)) => spare_ends > 0,
                (Kind::Closer(Closer::Loop), Opener::Worded(op)) => op.is_loop(),
                (Kind::Closer(Closer::Of(own)), Opener::Worded(op)) => *own == op,
                (Kind::Closer(Closer::Any), Opener::Begin) => true,
                (Kind::Until(_), Opener::Repeat) => true,
                _ => false,
            };
            match clause.kind {
                Kind::Head(opener, _) => open.push((index, opener)),
                Kind::Else | Kind::Closer(_) | Kind::Until(_) => {
                    let found = open.iter().rposition(|entry| fits(entry) || must_close(entry.1));
                    let Some(depth) = found.filter(|&depth| fits(&open[depth])) else {
                        return self.unopened(clause, found.map(|depth| &clauses[open[depth].0]));
                    };
                    let (at, opener) = open[depth];
                    if matches!(clause.kind, Kind::Else) {
                        partners[at].otherwise = Some(index);
                        open.truncate(depth + 1);
                        continue;
                    }
                    partners[at].closer = Some(index);
                    open.truncate(depth);
                    if matches!(clause.kind, Kind::Closer(Closer::Any)) && opener != Opener::Begin {
                        spare_ends -= 1;
                    }
                }
                _ => {}
            }
        }
        match open.iter().rfind(|(_, opener)| must_close(*opener)) {
            Some(&(at, Opener::Begin)) => self.error(
                clauses[at].span,
                "this `begin` has no `end`",
                "add `end` after the block",
            ),
            Some(&(at, _)) => self.error(
                clauses[at].span,
                "this `repeat` has no `until`",
                "write `repeat c until b`",
            ),
            None => Ok(partners),
        }
    }

    fn unopened<T>(&self, clause: &Clause, blocked_by: Option<&Clause>) -> Result<T> {
        let word = self.text(clause.span).split_whitespace().next().unwrap_or_default();
        let opener = match clause.kind {
            Kind::Else | Kind::Closer(Closer::Of(Op::If)) => "`if … then`",
            Kind::Until(_) => "`repeat`",
            Kind::Closer(Closer::Any) => "`begin`, `if` or loop",
            _ => "loop with `do`",
        };
        let hint = match blocked_by {
            Some(open) => {
                let line = self.source.line(open.span.start());
                format!("first close the `{}` on line {line}", self.text(open.span))
            }
            None => "remove it, or check the brackets before it".to_string(),
        };
        self.error(clause.span, format!("this `{word}` has no {opener} to belong to"), &hint)
    }

    /// Everything up to the clause `end`. Nothing at all is `skip`.
    fn body(&mut self, blocks: &mut Blocks, end: usize, empty: Span) -> Result<Phrase> {
        blocks.skip_semicolons();
        if blocks.next == end {
            return Ok(Phrase::node(Op::Skip, [], empty));
        }
        let body = self.chain(blocks, Op::Choice)?;
        match blocks.clauses.get(blocks.next) {
            Some(clause) if blocks.next != end => Err(self.stray(clause.span)),
            _ => Ok(body),
        }
    }

    /// `c [] c [] …` or `c par c par …`
    fn chain(&mut self, blocks: &mut Blocks, op: Op) -> Result<Phrase> {
        let mut parts = Vec::new();
        loop {
            parts.push(match op {
                Op::Choice => self.chain(blocks, Op::Par)?,
                _ => self.sequence(blocks)?,
            });
            if !matches!(blocks.peek(), Some(Kind::Operator(next)) if *next == op) {
                return Ok(nest_right(op, parts));
            }
            blocks.next += 1;
        }
    }

    fn sequence(&mut self, blocks: &mut Blocks) -> Result<Phrase> {
        let mut parts = Vec::new();
        loop {
            let first = blocks.next;
            match blocks.peek() {
                Some(Kind::Declared(assignments)) => {
                    parts.extend(assignments.iter().cloned().map(Phrase::leaf));
                    blocks.next += 1;
                }
                _ => parts.push(self.command(blocks)?),
            }
            if blocks.at_command() && !blocks.just_closed() {
                return Err(self.missing_semicolon(blocks.previous().span));
            }
            let ends_bare = !blocks.just_closed() && blocks.next > first + 1;
            blocks.skip_semicolons();
            if !blocks.at_command() {
                return Ok(nest_right(Op::Seq, parts));
            }
            if ends_bare {
                self.warn_if_indented(blocks.clauses[first].span, blocks.clauses[blocks.next].span);
            }
        }
    }

    fn command(&mut self, blocks: &mut Blocks) -> Result<Phrase> {
        if !blocks.at_command() {
            return Err(match blocks.next {
                0 => self.stray(blocks.clauses[0].span),
                _ => self.missing_command(blocks.previous().span),
            });
        }
        let index = blocks.next;
        let span = blocks.clauses[index].span;
        blocks.next += 1;
        match &mut blocks.clauses[index].kind {
            Kind::Head(opener, args) => {
                let (opener, args) = (*opener, std::mem::take(args));
                self.nested(span, |reader| reader.construct(blocks, opener, args))
            }
            Kind::Declared(assignments) => {
                Ok(nest_right(Op::Seq, assignments.drain(..).map(Phrase::leaf).collect()))
            }
            Kind::Simple(term) | Kind::Braced(term) => Ok(Phrase { term: term.clone(), span }),
            _ => Err(self.stray(span)),
        }
    }

    /// The rest of the construct whose head was just taken.
    fn construct(
        &mut self,
        blocks: &mut Blocks,
        opener: Opener,
        mut args: Vec<Term>,
    ) -> Result<Phrase> {
        let head = blocks.previous().span;
        let Partners { otherwise, closer } = blocks.partners[blocks.next - 1];
        let branch = |reader: &mut Self, blocks: &mut Blocks, end: Option<usize>| match end {
            Some(end) if closer.is_some() => {
                let body = reader.body(blocks, end, head)?;
                reader.warn_if_outdented(head, &body.term);
                Ok(body.term)
            }
            _ => reader.command(blocks).map(|body| body.term),
        };
        args.push(branch(self, blocks, otherwise.or(closer))?);
        if let Some(otherwise) = otherwise {
            blocks.skip_semicolons();
            let at = blocks.clauses[otherwise].span;
            if blocks.next != otherwise {
                let hint = "a bare branch is one command: write `if b then { c1; c2 } else c3`";
                return self.error(at, "this `else` comes after its `if` has ended", hint);
            }
            self.warn_if_dangling(head, at);
            blocks.next += 1;
            args.push(branch(self, blocks, closer)?);
        }
        if let Some(closer) = closer {
            self.warn_if_outer_closer(head, blocks.clauses[closer].span);
            blocks.next += 1;
        }
        let span = head.to(blocks.previous().span);
        let op = match opener {
            Opener::Begin => return Ok(Phrase { term: args.remove(0), span }),
            Opener::Repeat => Op::Repeat,
            Opener::Worded(Op::While) | Opener::Bare(Op::While) if args.len() == 3 => Op::Annotated,
            Opener::Worded(op) | Opener::Bare(op) => op,
        };
        match (&blocks.previous().kind, op) {
            (Kind::Until(test), Op::Repeat) => args.push(test.clone()),
            (_, Op::If) if otherwise.is_none() => args.push(Phrase::node(Op::Skip, [], span).term),
            _ => {}
        }
        Ok(Phrase::node(op, args, span))
    }
}

fn must_close(opener: Opener) -> bool {
    matches!(opener, Opener::Begin | Opener::Repeat)
}

fn nest_right(op: Op, parts: Vec<Phrase>) -> Phrase {
    let join = |rest: Phrase, first: Phrase| {
        Phrase::node(op, [first.term, rest.term], first.span.to(rest.span))
    };
    parts.into_iter().rev().reduce(join).unwrap_or_else(|| Phrase::node(Op::Skip, [], Span::NONE))
}
