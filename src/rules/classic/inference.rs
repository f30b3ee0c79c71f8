//! Reading one inference rule: premises, a bar with a name, and a conclusion.

use super::file::{File, Result};
use crate::model::{Arrow, Judgement, Name, Op, Order, Premise, Relation, Side, Span, Term};
use crate::rules::Alternative;
use crate::rules::draft::Written;
use crate::rules::paragraph::{MOST_RULES, Paragraph};
use crate::rules::production::{is_store, ranges_over, sort_of};
use crate::syntax::{Dialect, Grammar, Piece, Position, Reading};
use std::sync::Arc;

impl File<'_> {
    pub fn inference(&mut self, relation: Relation, whole: Piece, lines: &[Piece]) -> Result<()> {
        let Paragraph { label, premises, conclusion } = Paragraph::read(self.source, whole, lines)?;
        for (name, op) in self.family(label)? {
            let rule = self.written(relation, name, op, &premises, conclusion)?;
            self.add(relation, rule, name)?;
        }
        Ok(())
    }

    /// `NAME`, or `NAME for +, NAME for -`.
    fn family<'a>(&self, label: Piece<'a>) -> Result<Vec<(Piece<'a>, Option<Op>)>> {
        let members = label.split_at(label.text.match_indices(',').map(|(at, _)| at));
        let operator = |spelling: Piece| {
            let sample = crate::model::Source::new("", format!("0 {} 0", spelling.text));
            let term =
                Reading::PLAIN.term(&sample, 0..sample.text.len(), Position::Expression).ok()?;
            term.op().filter(|op| *op != Op::APP && term.size() == 3)
        };
        let member = |member: &Piece<'a>| {
            let (name, spelling) = member.split_once(" for ")?;
            Some((name, Some(operator(spelling)?)))
        };
        match members.iter().position(|each| member(each).is_none()) {
            None => Ok(members.iter().filter_map(member).collect()),
            Some(odd) if members.iter().any(|each| member(each).is_some()) => self.error(
                members[odd],
                "expected a name and an operator",
                "write `LADD for +, LSUB for -`",
            ),
            Some(_) => Ok(vec![(label, None)]),
        }
    }

    fn written(
        &mut self,
        relation: Relation,
        name: Piece,
        op: Option<Op>,
        lines: &[Piece],
        below: Piece,
    ) -> Result<Written> {
        let Some((from, arrow, to)) = below.at_arrow() else {
            return self.error(
                below,
                "a conclusion needs an arrow",
                "write it like `⟨σ, e⟩ → ⟨σ', e'⟩`",
            );
        };
        let own = self.arrows.get(&relation).copied().unwrap_or(arrow);
        if arrow != own {
            let hint = format!("the other {} rules use `{}`", relation.name(), own.spellings()[0]);
            return self.error(below, "this conclusion has the wrong arrow", &hint);
        }
        self.choose_arrow(relation, own);
        let conclusion = (self.transition(relation, from, to, op)?, below.span());
        let (mut premises, mut foreign_arrows) = (Vec::new(), Vec::new());
        for line in lines {
            let premise = match line.at_arrow() {
                None => Premise::Condition(self.term(*line, Grammar::Shared, op)?),
                Some((from, arrow, to)) if arrow == own => {
                    Premise::Judgement(self.transition(relation, from, to, op)?)
                }
                Some((from, arrow, to)) => {
                    foreign_arrows.push((arrow, line.span()));
                    Premise::Judgement(self.transition(other(relation), from, to, op)?)
                }
            };
            premises.push((premise, line.span()));
        }
        Ok(Written {
            name: name.text.to_string(),
            origin: self.origin(name),
            is_of_family: op.is_some(),
            premises,
            conclusion,
            foreign_arrows,
        })
    }

    /// A rule replaces an inherited one of its name, in the same place in the order.
    fn add(&mut self, relation: Relation, rule: Written, name: Piece) -> Result<()> {
        let source = self.source;
        let rules = &mut self.section(relation, name).rules;
        let is_full = rules.len() >= MOST_RULES;
        match rules.iter_mut().find(|old| old.name == rule.name) {
            Some(old) if Arc::ptr_eq(&old.origin.source, source) => {
                let hint = format!(
                    "the first is on line {}; rename one",
                    source.line(old.origin.span.start())
                );
                return self.error(
                    name,
                    format!("there are two rules called {}", name.text),
                    &hint,
                );
            }
            Some(old) => *old = rule,
            None if is_full => {
                return self.error(
                    name,
                    format!("more rules than the limit of {MOST_RULES}"),
                    "remove some",
                );
            }
            None => rules.push(rule),
        }
        Ok(())
    }

    pub fn check_foreign_arrows(&mut self) -> Result<()> {
        for relation in Relation::CLASSIC {
            let exists = self.draft.section(other(relation)).is_some();
            let expected = self.draft.notation.arrow(other(relation));
            let own = self.draft.notation.arrow(relation).spellings()[0];
            let sections = self.draft.sections.iter_mut().filter(|own| own.relation == relation);
            let rules = sections.flat_map(|section| &mut section.rules);
            let mut arrows = rules.flat_map(|rule| std::mem::take(&mut rule.foreign_arrows));
            if let Some((_, at)) =
                arrows.find(|(arrow, _): &(Arrow, Span)| !exists || *arrow != expected)
            {
                let error = self.source.error(at, "no rules define this arrow");
                return Err(error.hint(format!("the {} rules use `{own}`", relation.name())));
            }
        }
        Ok(())
    }

    fn transition(
        &mut self,
        relation: Relation,
        from: Piece,
        to: Piece,
        op: Option<Op>,
    ) -> Result<Judgement> {
        if to.at_arrow().is_some() {
            let hint = "give each premise a line, or put three spaces between them";
            return self.error(to, "this line has two arrows", hint);
        }
        Ok(Judgement { relation, from: self.side(from, op)?, to: Some(self.side(to, op)?) })
    }

    /// A pair, a bare term or a bare store. The first pair fixes the order for the file.
    pub fn side(&mut self, piece: Piece, op: Option<Op>) -> Result<Side> {
        let Some([first, second]) = piece.pair(|half| self.looks_like_store(half)) else {
            if piece.text.starts_with(['⟨', '<']) {
                let hint = "a configuration is `⟨term, store⟩`, `⟨store, term⟩`, a term or a store";
                return self.error(piece, "this configuration has the wrong shape", hint);
            }
            let (only, is_store) = self.part(piece, op)?;
            return Ok(if is_store { Side::new(None, [only]) } else { Side::new(Some(only), []) });
        };
        let (order, term, store) = match (self.part(first, op)?, self.part(second, op)?) {
            ((store, true), (term, false)) => (Order::StoreFirst, term, store),
            ((term, false), (store, true)) => (Order::TermFirst, term, store),
            _ => {
                let hint = "a pair has one term and one store; a store is declared `σ ::= store`";
                return self.error(piece, "this configuration has the wrong shape", hint);
            }
        };
        let first = if order == Order::TermFirst { "store" } else { "term" };
        if self.order.is_none() && self.inherited_order.is_some_and(|theirs| theirs != order) {
            let hint =
                format!("the inherited rules have the {first} first; a `start` line changes that");
            return self.error(piece, "this configuration has the wrong shape", &hint);
        }
        if *self.order.get_or_insert(order) != order {
            let hint = format!("the configurations above have the {first} first");
            return self.error(piece, "this configuration has the wrong shape", &hint);
        }
        self.draft.notation.order = order;
        Ok(Side::new(Some(term), [store]))
    }

    fn looks_like_store(&self, piece: Piece) -> bool {
        let name = piece.text.split_once(['[', '(', ' ']).map_or(piece.text, |(name, _)| name);
        name == "output" || ranges_over(&self.draft.productions, name, Alternative::Store)
    }

    fn part(&self, piece: Piece, op: Option<Op>) -> Result<(Term, bool)> {
        let grammar =
            if self.looks_like_store(piece) { Grammar::Shared } else { self.draft.grammar };
        let term = self.term(piece, grammar, op)?;
        let is_store = is_store(&self.draft.productions, &term);
        Ok((term, is_store))
    }

    /// One alternative of a production.
    pub fn form(&self, piece: Piece) -> Result<Term> {
        self.term(piece, self.draft.grammar, None)
    }

    pub fn metavariable(&self, piece: Piece) -> Result<Term> {
        match self.term(piece, Grammar::Shared, None)? {
            name @ Term::Meta(..) => Ok(name),
            _ => self.error(piece, "expected a metavariable", "write one such as `x` or `e1`"),
        }
    }

    fn term(&self, piece: Piece, grammar: Grammar, op: Option<Op>) -> Result<Term> {
        if piece.text.is_empty() {
            return self.error(
                piece,
                "a term is missing here",
                "write a metavariable or a construct",
            );
        }
        let is_unknown = |name: Name| sort_of(&self.draft.productions, name.as_str()).is_none();
        let is_known = &|word: &str| sort_of(&self.draft.productions, word).is_some();
        let (dialect, is_constructor) = (Dialect::Rule(op), &is_unknown);
        let reading = Reading { grammar, dialect, is_constructor, is_known, ..Reading::PLAIN };
        let term = reading.term(self.source, piece.range(), Position::Expression)?;
        let unknown =
            term.subterms().find(|term| matches!(term, Term::Meta(name, _) if is_unknown(*name)));
        match unknown {
            Some(Term::Meta(name, at)) => {
                let known = self.draft.productions.iter().flat_map(|sort| &sort.names);
                let known = known.map(|name| name.as_str()).collect::<Vec<_>>().join(", ");
                let hint = format!(
                    "`syntax` declares only: {known}. Write `\"{name}\"` \
                     for the variable of that name, or `{name}()` for a new construct"
                );
                Err(self
                    .source
                    .error(*at, format!("the metavariable `{name}` is not declared"))
                    .hint(hint))
            }
            _ => Ok(term),
        }
    }
}

fn other(relation: Relation) -> Relation {
    if relation == Relation::SMALL_STEP { Relation::BIG_STEP } else { Relation::SMALL_STEP }
}
