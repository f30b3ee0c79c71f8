//! Commands, second half: clauses nest into a term.
//!
//! Whether a body is bare or closed is decided first, by matching each closer to its opener in one
//! pass. The descent that follows never has to guess, so it never backtracks.

use super::annotations::{annotated, concluded};
use super::clauses::{Clause, Closer, Heading, Kind, Opener};
use super::reader::{Phrase, Reader, Result, nest_right};
use crate::model::{Op, Span, Term};
use rustc_hash::FxHashMap;

/// The indices of the clauses that belong to an opener.
#[derive(Clone, Copy, Default)]
struct Partners {
    otherwise: Option<usize>,
    closer: Option<usize>,
}

pub struct Blocks {
    pub clauses: Vec<Clause>,
    /// By the index of the opener.
    partners: FxHashMap<usize, Partners>,
    pub next: usize,
}

impl Blocks {
    pub fn peek(&self) -> Option<&Kind> {
        self.clauses.get(self.next).map(|clause| &clause.kind)
    }

    pub fn at_command(&self) -> bool {
        self.is_command(self.next)
    }

    pub fn is_command(&self, index: usize) -> bool {
        use Kind::*;
        matches!(
            self.clauses.get(index).map(|clause| &clause.kind),
            Some(Simple(_) | Braced(_) | Formula(_) | Declared(_) | Several(_) | Head(..))
        )
    }

    pub fn skip_semicolons(&mut self) {
        while matches!(self.peek(), Some(Kind::Semicolon)) {
            self.next += 1;
        }
    }

    /// The clauses of a long sequence take as much room as its term, which is about to be built.
    pub fn free_if_read(&mut self) {
        if self.next == self.clauses.len() {
            self.clauses = Vec::new();
        }
    }

    pub fn previous(&self) -> &Clause {
        &self.clauses[self.next - 1]
    }

    /// Whether the last command ended in `}` or a closer.
    pub fn just_closed(&self) -> bool {
        use Kind::*;
        matches!(self.previous().kind, Braced(_) | Formula(_) | Closer(_))
    }

    /// Whether one formula in braces is all that comes before the clause `end`.
    fn is_lone_formula(&self, end: usize) -> bool {
        let mut rest = self.clauses[..end].iter().skip(self.next + 1);
        matches!(self.peek(), Some(Kind::Formula(_)))
            && rest.all(|clause| matches!(clause.kind, Kind::Semicolon))
    }
}

impl Reader<'_> {
    pub fn nest(&mut self, clauses: Vec<Clause>, whole: Span) -> Result<Phrase> {
        let partners = self.partners(&clauses)?;
        let mut blocks = Blocks { clauses, partners, next: 0 };
        let end = blocks.clauses.len();
        self.body(&mut blocks, end, whole)
    }

    fn partners(&self, clauses: &[Clause]) -> Result<FxHashMap<usize, Partners>> {
        let count =
            |is: fn(&Kind) -> bool| clauses.iter().filter(|clause| is(&clause.kind)).count();
        // An `end` closes an `if` or a loop only if the `begin`s can spare it.
        let mut spare_ends = count(|kind| matches!(kind, Kind::Closer(Closer::Any)))
            .saturating_sub(count(|kind| matches!(kind, Kind::Head(Opener::Begin, _))));
        let mut partners = FxHashMap::<usize, Partners>::default();
        let mut open: Vec<(usize, Opener)> = Vec::new();
        for (index, clause) in clauses.iter().enumerate() {
            let fits = |&(at, opener): &(usize, Opener)| match (&clause.kind, opener) {
                (Kind::Else, Opener::Worded(Op::IF) | Opener::Bare(Op::IF)) => {
                    partners.get(&at).is_none_or(|own| own.otherwise.is_none())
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
                        partners.entry(at).or_default().otherwise = Some(index);
                        open.truncate(depth + 1);
                        continue;
                    }
                    partners.entry(at).or_default().closer = Some(index);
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
        let text = self.text(clause.span);
        let word = text.split_once(char::is_whitespace).map_or(text, |(first, _)| first);
        let opener = match clause.kind {
            Kind::Else | Kind::Closer(Closer::Of(Op::IF)) => "`if … then`",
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
            return Ok(Phrase::node(Op::SKIP, [], empty));
        }
        let body = self.chain(blocks, Op::CHOICE)?;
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
                Op::CHOICE => self.chain(blocks, Op::PAR)?,
                _ => self.sequence(blocks)?,
            });
            if !matches!(blocks.peek(), Some(Kind::Operator(next)) if *next == op) {
                return Ok(nest_right(op, parts));
            }
            blocks.next += 1;
        }
    }

    pub fn command(&mut self, blocks: &mut Blocks) -> Result<Phrase> {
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
            Kind::Head(opener, heading) => {
                let (opener, heading) = (*opener, std::mem::take(&mut **heading));
                self.nested(span, |reader| reader.construct(blocks, opener, heading))
            }
            Kind::Declared(commands) | Kind::Several(commands) => {
                Ok(nest_right(Op::SEQ, commands.iter().cloned().map(Phrase::leaf).collect()))
            }
            Kind::Simple(term) | Kind::Braced(term) | Kind::Formula(term) => {
                Ok(Phrase { term: term.clone(), span })
            }
            _ => Err(self.stray(span)),
        }
    }

    /// The rest of the construct whose head was just taken.
    fn construct(
        &mut self,
        blocks: &mut Blocks,
        opener: Opener,
        Heading { mut args, mut annotations }: Heading,
    ) -> Result<Phrase> {
        let head = blocks.previous().span;
        let Partners { otherwise, closer } =
            blocks.partners.remove(&(blocks.next - 1)).unwrap_or_default();
        let is_under_let = blocks.next > 1
            && matches!(blocks.clauses[blocks.next - 2].kind, Kind::Head(Opener::Bare(Op::LET), _));
        let closed = |end: Option<usize>| end.filter(|_| closer.is_some());
        args.push(self.branch(blocks, opener, head, closed(otherwise.or(closer)))?);
        if let Some(otherwise) = otherwise {
            args[1] = self.concluded_before(blocks, Phrase::leaf(args[1].clone()), otherwise)?.term;
            let at = blocks.clauses[otherwise].span;
            if blocks.next != otherwise {
                let hint = "a bare branch is one command: write `if b then { c1; c2 } else c3`";
                return self.error(at, "this `else` comes after its `if` has ended", hint);
            }
            self.warn_if_dangling(head, at);
            blocks.next += 1;
            args.push(self.branch(blocks, opener, head, closer)?);
        }
        if let Some(closer) = closer {
            self.warn_if_outer_closer(head, blocks.clauses[closer].span);
            if is_under_let && args.last().is_some_and(|body| body.op() == Some(Op::SEQ)) {
                self.warn_if_end_of_let(head, blocks.clauses[closer].span);
            }
            blocks.next += 1;
        }
        let span = head.to(blocks.previous().span);
        let op = match opener {
            Opener::Begin => return Ok(Phrase { term: args.remove(0), span }),
            Opener::Repeat => Op::REPEAT,
            Opener::Worded(op) | Opener::Bare(op) => op,
        };
        match (&blocks.previous().kind, op) {
            (Kind::Until(tail), Op::REPEAT) => {
                // An invariant holds where it is written, and this one is at the test.
                for own in tail.annotations.iter().cloned() {
                    match own.op {
                        Op::VARIANT => annotations.push(own),
                        _ => args[0] = concluded(Phrase::leaf(args[0].clone()), own).term,
                    }
                }
                args.extend_from_slice(&tail.args)
            }
            (_, Op::IF) if otherwise.is_none() => args.push(Phrase::node(Op::SKIP, [], span).term),
            _ => {}
        }
        Ok(annotated(annotations, Phrase::node(op, args, span)))
    }

    /// One body of the construct at `head`. It is bare, or else runs up to the clause `end`.
    fn branch(
        &mut self,
        blocks: &mut Blocks,
        opener: Opener,
        head: Span,
        end: Option<usize>,
    ) -> Result<Term> {
        let body = match end {
            None if opener == Opener::Bare(Op::LET) => self.asserted_command(blocks)?,
            None if self.opens_with_assertion(blocks) => self.decorated_body(blocks, head)?,
            None => {
                let body = self.command(blocks)?;
                self.check_bare_formula(blocks, opener, head)?;
                body
            }
            Some(end)
                if opener != Opener::Begin
                    && blocks.is_lone_formula(end)
                    && !self.is_plainly_asserted(blocks.clauses[blocks.next].span) =>
            {
                let body = self.command(blocks)?;
                blocks.next = end;
                body
            }
            Some(end) => {
                let body = self.body(blocks, end, head)?;
                self.warn_if_outdented(head, &body.term);
                body
            }
        };
        Ok(body.term)
    }
}

fn must_close(opener: Opener) -> bool {
    matches!(opener, Opener::Begin | Opener::Repeat)
}
