//! The second half of reading commands, in which a flat list of clauses is nested into a term.
//!
//! Whether a body is bare or closed is decided first, by matching each closer to its opener in one
//! pass. The recursive descent that follows never has to guess, so it never backtracks.
//!
//! ```text
//! [while b do] [x := 1] [;] [y := 2] [od]      while b do (x := 1; y := 2)
//! [while b do] [x := 1] [;] [y := 2]           (while b do x := 1); y := 2
//! ```

use super::annotations::{annotated, concluded};
use super::clauses::{Clause, ClauseKind, Closer, HeadParts, Opener};
use super::layout::EnclosingConstruct;
use super::reader::{Declaration, Phrase, Reader, Result, nest_right};
use super::reading::Dialect;
use crate::model::{Op, Span, Term, limits};
use crate::syntax::indentation::{Delimiters, OpenConstruct};
use rustc_hash::FxHashMap;

/// The indices of the clauses that belong to an opener.
#[derive(Clone, Copy, Default)]
struct Partners {
    otherwise: Option<usize>,
    closer: Option<usize>,
}

/// Which opener a closer belongs to, of those that it fits.
#[derive(Clone, Copy, PartialEq, Eq)]
enum CloserMatching {
    /// The nearest one that it is lined up with, if it starts a line left of the nearest.
    LinedUp,
    Nearest,
}

/// The clauses of one pair of brackets, and how far they have been read.
pub struct Blocks {
    pub clauses: Vec<Clause>,
    /// The `else` and the closer of each opener, by the opener's index.
    partners: FxHashMap<usize, Partners>,
    /// The index of the first clause that has not been read.
    pub next: usize,
    /// The constructs round the next clause, from the outermost.
    enclosing: Vec<EnclosingConstruct>,
    /// The construct that was read last, unless it has a closer.
    pub last_open: Option<OpenConstruct>,
    /// The head of the last loop with `do` that has neither a closer nor brackets round its body.
    last_bare_loop: Option<Span>,
}

impl Blocks {
    pub fn peek(&self) -> Option<&ClauseKind> {
        self.clauses.get(self.next).map(|clause| &clause.kind)
    }

    pub fn at_command(&self) -> bool {
        self.is_command(self.next)
    }

    pub fn is_command(&self, index: usize) -> bool {
        use ClauseKind::*;
        matches!(
            self.clauses.get(index).map(|clause| &clause.kind),
            Some(Simple(_) | Braced(_) | Formula(_) | Declared(_) | Several(_) | Head(..))
        )
    }

    pub fn skip_semicolons(&mut self) {
        while matches!(self.peek(), Some(ClauseKind::Semicolon)) {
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
        use ClauseKind::*;
        matches!(self.previous().kind, Braced(_) | Formula(_) | Closer(_))
    }

    /// Whether one formula in braces is all that comes before the clause `end`.
    fn is_lone_formula(&self, end: usize) -> bool {
        let mut rest = self.clauses[..end].iter().skip(self.next + 1);
        matches!(self.peek(), Some(ClauseKind::Formula(_)))
            && rest.all(|clause| matches!(clause.kind, ClauseKind::Semicolon))
    }
}

impl Reader<'_> {
    /// The command that `clauses` spell. `whole` is the place of an empty one.
    pub fn nest(&mut self, clauses: Vec<Clause>, whole: Span) -> Result<Phrase> {
        let partners = self.partners(&clauses, CloserMatching::Nearest)?;
        // Only a program's lines are laid out, and only an opener with no closer leaves a choice.
        let is_unclosed = |(index, clause): (usize, &Clause)| {
            matches!(clause.kind, ClauseKind::Head(Opener::Worded(_), _))
                && partners.get(&index).is_none_or(|found| found.closer.is_none())
        };
        let has_choice = self.reading.dialect == Dialect::Program
            && partners.values().any(|found| found.closer.is_some())
            && clauses.iter().enumerate().any(is_unclosed);
        let partners = if has_choice {
            self.partners(&clauses, CloserMatching::LinedUp).unwrap_or(partners)
        } else {
            partners
        };
        let mut blocks = Blocks {
            clauses,
            partners,
            next: 0,
            enclosing: Vec::new(),
            last_open: None,
            last_bare_loop: None,
        };
        let end = blocks.clauses.len();
        self.body(&mut blocks, end, whole)
    }

    /// Matches each `else`, closer and `until` to its opener.
    fn partners(
        &self,
        clauses: &[Clause],
        matching: CloserMatching,
    ) -> Result<FxHashMap<usize, Partners>> {
        let count =
            |is: fn(&ClauseKind) -> bool| clauses.iter().filter(|clause| is(&clause.kind)).count();
        // An `end` closes an `if` or a loop only if the `begin`s can spare it.
        let mut spare_ends = count(|kind| matches!(kind, ClauseKind::Closer(Closer::Any)))
            .saturating_sub(count(|kind| matches!(kind, ClauseKind::Head(Opener::Begin, _))));
        let mut partners = FxHashMap::<usize, Partners>::default();
        let mut open: Vec<(usize, Opener)> = Vec::new();
        for (index, clause) in clauses.iter().enumerate() {
            let fits = |&(at, opener): &(usize, Opener)| match (&clause.kind, opener) {
                (ClauseKind::Else, Opener::Worded(Op::IF) | Opener::Bare(Op::IF)) => {
                    partners.get(&at).is_none_or(|found| found.otherwise.is_none())
                }
                (ClauseKind::Closer(Closer::Any), Opener::Worded(_)) => spare_ends > 0,
                (ClauseKind::Closer(closer), _) => closer.fits(opener),
                (ClauseKind::Until(_), Opener::Repeat) => true,
                _ => false,
            };
            match clause.kind {
                ClauseKind::Head(opener, _) => open.push((index, opener)),
                ClauseKind::Else | ClauseKind::Closer(_) | ClauseKind::Until(_) => {
                    let found = open.iter().rposition(|entry| fits(entry) || entry.1.must_close());
                    let Some(mut depth) = found.filter(|&depth| fits(&open[depth])) else {
                        return self.unopened(clause, found.map(|depth| &clauses[open[depth].0]));
                    };
                    if matching == CloserMatching::LinedUp
                        && matches!(clause.kind, ClauseKind::Closer(_))
                    {
                        let lined_up = self.lined_up(clauses, &open[..=depth], clause.span, fits);
                        depth = lined_up.unwrap_or(depth);
                    }
                    let (at, opener) = open[depth];
                    if matches!(clause.kind, ClauseKind::Else) {
                        partners.entry(at).or_default().otherwise = Some(index);
                        open.truncate(depth + 1);
                        continue;
                    }
                    partners.entry(at).or_default().closer = Some(index);
                    open.truncate(depth);
                    if matches!(clause.kind, ClauseKind::Closer(Closer::Any))
                        && opener != Opener::Begin
                    {
                        spare_ends -= 1;
                    }
                }
                _ => {}
            }
        }
        match open.iter().rfind(|(_, opener)| opener.must_close()) {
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

    /// Of the `open` constructs, the nearest that `closer` fits and is lined up with, if the closer
    /// starts a line left of the last one.
    fn lined_up(
        &self,
        clauses: &[Clause],
        open: &[(usize, Opener)],
        closer: Span,
        fits: impl Fn(&(usize, Opener)) -> bool,
    ) -> Option<usize> {
        let lines = self.lines();
        let at = closer.start();
        let head = |depth: usize| clauses[open[depth].0].span.start();
        if !lines.starts_line(at) || !lines.is_deeper(head(open.len() - 1), at) {
            return None;
        }
        let is_outermost =
            |&depth: &usize| open[depth].1.must_close() || !lines.is_deeper(head(depth), at);
        let depth = (0..open.len()).rev().take(limits::NESTING).find(is_outermost)?;
        (fits(&open[depth]) && lines.is_level(head(depth), at)).then_some(depth)
    }

    /// The error for a `clause` that has no opener. `blocked_by` must be closed before it.
    fn unopened<T>(&self, clause: &Clause, blocked_by: Option<&Clause>) -> Result<T> {
        let text = self.text(clause.span);
        let word = text.split_once(char::is_whitespace).map_or(text, |(first, _)| first);
        let opener = match clause.kind {
            ClauseKind::Else | ClauseKind::Closer(Closer::Of(Op::IF)) => "`if … then`",
            ClauseKind::Until(_) => "`repeat`",
            ClauseKind::Closer(Closer::Any) => "`begin`, `if` or loop",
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
            Some(clause) if blocks.next != end => Err(self.unexpected_token(clause.span)),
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
            if !matches!(blocks.peek(), Some(ClauseKind::Operator(next)) if *next == op) {
                return Ok(nest_right(op, parts));
            }
            blocks.next += 1;
            if let (Some(construct), Some(next)) =
                (blocks.last_open, blocks.clauses.get(blocks.next))
                && !self.lines().is_same_line(construct.body, next.span.start())
                && self.lines().is_lined_up_with_body(construct, next.span.start())
            {
                self.ambiguous(self.lines().outside_body(construct.head, next.span));
            }
        }
    }

    pub fn command(&mut self, blocks: &mut Blocks) -> Result<Phrase> {
        if !blocks.at_command() {
            return Err(match blocks.next {
                0 => self.unexpected_token(blocks.clauses[0].span),
                _ => self.missing_command(blocks.previous().span),
            });
        }
        let index = blocks.next;
        let span = blocks.clauses[index].span;
        blocks.next += 1;
        blocks.last_open = None;
        match &mut blocks.clauses[index].kind {
            ClauseKind::Head(opener, heading) => {
                let opener = *opener;
                let heading = std::mem::take(&mut **heading);
                self.nested(span, |reader| reader.construct(blocks, opener, heading))
            }
            ClauseKind::Declared(commands) => {
                let variables = commands.iter().map(|assignment| assignment.args()[0].clone());
                let declaration = |variable| Declaration { variable, block: span };
                self.declarations.extend(variables.map(declaration));
                Ok(nest_right(Op::SEQ, commands.iter().cloned().map(Phrase::leaf).collect()))
            }
            ClauseKind::Several(commands) => {
                Ok(nest_right(Op::SEQ, commands.iter().cloned().map(Phrase::leaf).collect()))
            }
            ClauseKind::Simple(term) | ClauseKind::Braced(term) | ClauseKind::Formula(term) => {
                Ok(Phrase { term: term.clone(), span })
            }
            _ => Err(self.unexpected_token(span)),
        }
    }

    /// The rest of the construct whose head was just taken.
    fn construct(
        &mut self,
        blocks: &mut Blocks,
        opener: Opener,
        HeadParts { mut args, mut annotations }: HeadParts,
    ) -> Result<Phrase> {
        let head = blocks.previous().span;
        let Partners { otherwise, closer } =
            blocks.partners.remove(&(blocks.next - 1)).unwrap_or_default();
        let span_of = |index: usize| blocks.clauses[index].span;
        let closing_word = closer.and_then(|index| match blocks.clauses[index].kind {
            ClauseKind::Closer(word) => Some((word, span_of(index))),
            _ => None,
        });
        let construct = EnclosingConstruct {
            opener,
            head,
            otherwise: otherwise.map(span_of),
            closer: closing_word,
        };
        let last_body = otherwise.map_or(blocks.next, |index| index + 1);
        self.check_else(construct, &blocks.enclosing);
        blocks.enclosing.push(construct);
        // Books write `if b then c; w else skip`, as `then` and `else` enclose the first branch. A
        // program may not, as its writer would expect a sequence after `else` to be a branch too.
        let is_enclosed = closer.is_some()
            || self.reading.dialect == Dialect::Excerpt && opener == Opener::Worded(Op::IF);
        let first_body_end = if is_enclosed { otherwise.or(closer) } else { None };
        args.push(self.branch(blocks, opener, head, first_body_end)?);
        if let Some(otherwise) = otherwise {
            args[1] = self.concluded_before(blocks, Phrase::leaf(args[1].clone()), otherwise)?.term;
            let at = blocks.clauses[otherwise].span;
            if blocks.next != otherwise {
                let hint = "a bare branch is one command: write `if b then { c1; c2 } else c3`";
                return self.error(at, "this `else` comes after its `if` has ended", hint);
            }
            blocks.next += 1;
            args.push(self.branch(blocks, opener, head, closer)?);
        }
        blocks.enclosing.pop();
        match closer {
            Some(closer) => {
                if closer > last_body + 1 {
                    self.check_closer(construct, &args[args.len() - 1], &blocks.enclosing);
                }
                self.check_end_after_bare_loop(construct, blocks);
                blocks.last_open = None;
                blocks.next += 1;
            }
            None => self.leave_open(construct, last_body, blocks),
        }
        let span = head.to(blocks.previous().span);
        let op = match opener {
            Opener::Begin => return Ok(Phrase { term: args.remove(0), span }),
            Opener::Repeat => Op::REPEAT,
            Opener::Worded(op) | Opener::Bare(op) => op,
        };
        match (&blocks.previous().kind, op) {
            (ClauseKind::Until(tail), Op::REPEAT) => {
                // An invariant holds where it is written, and this one is at the test.
                for annotation in tail.annotations.iter().cloned() {
                    match annotation.op {
                        Op::VARIANT => annotations.push(annotation),
                        _ => args[0] = concluded(Phrase::leaf(args[0].clone()), annotation).term,
                    }
                }
                args.extend_from_slice(&tail.args)
            }
            (_, Op::IF) if otherwise.is_none() => args.push(Phrase::node(Op::SKIP, [], span).term),
            _ => {}
        }
        Ok(annotated(annotations, Phrase::node(op, args, span)))
    }

    /// Records a construct that has ended with no closer. `last_body` is the index of the clause
    /// that starts its last body.
    fn leave_open(&self, construct: EnclosingConstruct, last_body: usize, blocks: &mut Blocks) {
        let Clause { kind, span } = &blocks.clauses[last_body];
        let head = construct.head.start();
        let body = span.start();
        let is_else_if = construct
            .otherwise
            .is_some_and(|at| self.lines().is_same_line(at.start(), body))
            && matches!(kind, ClauseKind::Head(Opener::Worded(Op::IF) | Opener::Bare(Op::IF), _));
        if is_else_if {
            // The chain ends as its last `if` does.
            blocks.last_open = blocks.last_open.map(|last| OpenConstruct { head, ..last });
            return;
        }
        let text = self.text(*span);
        let is_bracketed = matches!(kind, ClauseKind::Head(Opener::Begin, _))
            || text.starts_with(['(', '{']) && text.ends_with([')', '}']);
        let delimiters = if is_bracketed { Delimiters::Brackets } else { Delimiters::None };
        // In `while a do if b then⏎ c`, the body that has a line of its own is the inner one.
        let inner = if self.lines().starts_line(body) { None } else { blocks.last_open };
        let body = inner.map_or(body, |inner| inner.body);
        blocks.last_open = Some(OpenConstruct { head, body, delimiters });
        if !is_bracketed && matches!(construct.opener, Opener::Worded(op) if op.is_loop()) {
            blocks.last_bare_loop = Some(construct.head);
        }
    }

    /// On one line, `while a do c1; if b then c2 end` has nothing to show what its `end` closes.
    fn check_end_after_bare_loop(&mut self, construct: EnclosingConstruct, blocks: &Blocks) {
        if let (Opener::Worded(Op::IF), Some((Closer::Any, end))) =
            (construct.opener, construct.closer)
            && let Some(head) = blocks.last_bare_loop
            && head.start() < construct.head.start()
            && blocks.enclosing.last().is_none_or(|outer| outer.head.start() < head.start())
            && self.lines().is_same_line(head.start(), construct.head.start())
        {
            self.ambiguous_closer(end, construct.head, head);
        }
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
            Some(end) => self.body(blocks, end, head)?,
        };
        Ok(body.term)
    }
}
