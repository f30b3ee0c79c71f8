//! This module prints the forms of a declared grammar, with the rule file's tokens and spacing.

use super::place::SubtermPlace;
use super::symbols::{is_closing, is_greek};
use super::{Charset, Focus, Position, Printer, Role, Text, is_letter};
use crate::model::{
    DeclaredTokens, FormIdentity, Half, Judgement, JudgementLayout, ListSpelling, Purpose,
    Relation, SidePart, TemplateSymbol, Term, TermNode,
};

impl Printer<'_> {
    /// The arrow of a small step, with its label if the language has labels.
    pub fn transition(&self, label: Option<&Term>) -> Text {
        let Some(layout) = self.notation.layout(Relation::SMALL_STEP) else {
            return Text::of(self.arrow(Relation::SMALL_STEP), Role::Arrow);
        };
        let template = layout.op.operator().template;
        let is_place = |symbol: &TemplateSymbol| matches!(symbol, TemplateSymbol::Place(_));
        let between = template.iter().position(is_place).zip(template.iter().rposition(is_place));
        let (first, last) = between.expect("a step has two configurations");
        let mut out = Text::default();
        for symbol in &template[first + 1..last] {
            match (symbol, label) {
                (TemplateSymbol::Place(_), Some(label)) => _ = out.append(&self.term(label)),
                (TemplateSymbol::Place(_), None) => {}
                (TemplateSymbol::Space, _) if out.is_empty() => {}
                _ => self.put_fixed(&mut out, *symbol),
            }
        }
        out.trimmed()
    }

    /// A judgement without the context that stands before its subject: `false : int`.
    pub fn claim(&self, judgement: &Judgement) -> Text {
        let Some(layout) = self.notation.layout(judgement.relation) else {
            return self.judgement(judgement, [None; 2]);
        };
        let template = layout.op.operator().template;
        let places =
            (0..template.len()).filter(|at| matches!(template[*at], TemplateSymbol::Place(_)));
        let mut places = places.zip(&layout.places);
        let subject = places.find(|(_, place)| **place == (Half::From, SidePart::Term));
        let follows_turnstile = |at: &usize| {
            let before =
                template[..*at].iter().rfind(|symbol| !matches!(symbol, TemplateSymbol::Space));
            matches!(before, Some(TemplateSymbol::Sign("⊢" | "|-", _)))
        };
        let start = subject.map(|(at, _)| at).filter(follows_turnstile);
        self.declared_judgement(layout, judgement, [None; 2], start.unwrap_or(0))
    }

    /// A judgement with a `form`. Only the symbols of its template from index `start` on are
    /// printed.
    pub(super) fn declared_judgement(
        &self,
        layout: &JudgementLayout,
        judgement: &Judgement,
        focus: [Option<Focus>; 2],
        start: usize,
    ) -> Text {
        let template = layout.op.operator().template;
        let mut out = Text::preallocated();
        let terms: Vec<_> = layout.places.iter().map(|place| judgement.at(*place)).collect();
        for (symbol, index) in written_symbols(template, |index| terms[index], start) {
            let TemplateSymbol::Place(opening) = symbol else {
                self.put_fixed(&mut out, symbol);
                continue;
            };
            let Some(term) = terms[index] else {
                out.put("??", Role::Symbol);
                continue;
            };
            let focus = match layout.places[index] {
                (half, SidePart::Term) => focus[usize::from(half == Half::To)],
                _ => None,
            };
            let place = SubtermPlace::whole(Position::Expression, focus);
            self.put_at(&mut out, term, place.within(&place.openings(opening)));
        }
        out
    }

    /// Prints a node of a declared form. Returns `None` once the budget is spent.
    pub(super) fn put_form(
        &self,
        out: &mut Text,
        node: &TermNode,
        place: SubtermPlace,
    ) -> Option<()> {
        let operator = node.op.operator();
        if let Some(index) = only_part(operator.purpose, &node.args) {
            let is_tuple =
                place.opening().is_some_and(|opening| opening.filling == ListSpelling::Tuple);
            self.put(out, &node.args[index], place.argument(index))?;
            if is_tuple && is_one_item(operator.purpose, &node.args[index]) {
                self.put_fixed(out, operator.template[1]);
            }
            return Some(());
        } else if operator.purpose == Purpose::Set
            && node.args[0].purpose() == Purpose::EmptyList
            && matches!(operator.template[0], TemplateSymbol::Sign("{", _))
            && self.charset == Charset::Unicode
        {
            out.put("∅", Role::Symbol);
            return Some(());
        }
        match place.opening().map_or(ListSpelling::Argument, |opening| opening.filling) {
            _ if !operator.template.is_empty() => {}
            ListSpelling::Argument => self.symbol(out, "∅", "()"),
            ListSpelling::Field if self.charset == Charset::Unicode => {
                _ = out.put("∅", Role::Symbol)
            }
            _ => {}
        }
        for (symbol, index) in written_symbols(operator.template, |index| node.args.get(index), 0) {
            match symbol {
                TemplateSymbol::Place(opening) => {
                    let openings = place.openings(opening);
                    self.put(out, &node.args[index], place.argument(index).within(&openings))?
                }
                _ => self.put_fixed(out, symbol),
            }
        }
        Some(())
    }

    /// Prints a symbol of a template that is not a place.
    fn put_fixed(&self, out: &mut Text, symbol: TemplateSymbol) {
        match symbol {
            TemplateSymbol::Keyword(word) => self.token(out, word, Role::Keyword),
            TemplateSymbol::Sign(unicode, ascii) => self.symbol(out, unicode, ascii),
            TemplateSymbol::Arrow(unicode, ascii) => {
                self.token(out, self.charset.pick(unicode, ascii), Role::Arrow)
            }
            TemplateSymbol::Space => _ = out.space(),
            _ => unreachable!("a declared form has only tokens and places"),
        }
    }

    /// Whether `term`, a declared form, needs brackets at `place`. A list of one item is written as
    /// that item, which decides for itself.
    pub(super) fn is_bracketed(
        &self,
        term: &Term,
        rank: FormIdentity,
        place: SubtermPlace,
    ) -> bool {
        let purpose = term.purpose();
        let is_list = matches!(purpose, Purpose::Cell(_) | Purpose::Join | Purpose::Range);
        place.brackets(rank, is_list) && only_part(purpose, term.args()).is_none()
    }

    /// Whether `term` is a negative number whose sign would be read as an operator here.
    pub(super) fn would_subtract(&self, out: &Text, term: &Term) -> bool {
        let ends_operand = |(text, role): (&str, Role)| {
            let may_be_angle = self.charset == Charset::Ascii && text == ">";
            matches!(role, Role::Variable | Role::Number | Role::Meta)
                || text.ends_with(is_closing)
                || may_be_angle
        };
        term.as_int().is_some_and(|n| n.is_negative())
            && out.last_word().is_some_and(ends_operand)
            && !self.notation.tokens.is_some_and(|tokens| tokens.has_s_expressions)
    }

    /// Puts a space between two tokens that would otherwise be read as one.
    pub(super) fn keep_apart(&self, out: &mut Text, next: &str, declared: &DeclaredTokens) {
        let Some((last, first)) = out.as_str().chars().next_back().zip(next.chars().next()) else {
            return;
        };
        let is_greek_sign =
            is_greek(last) && out.last_word().is_some_and(|(_, role)| role != Role::Variable);
        let is_one_word = is_letter(last) && is_letter(first) && !is_greek_sign;
        let is_negative = last == '-' && first.is_ascii_digit();
        if is_one_word || is_negative || declared.joins.binary_search(&[last, first]).is_ok() {
            out.space();
        }
    }
}

/// The argument that is all there is to write of a list, as the other is empty.
fn only_part(purpose: Purpose, args: &[Term]) -> Option<usize> {
    let is_empty = |index: usize| args[index].purpose() == Purpose::EmptyList;
    match purpose {
        Purpose::Cell(growth) if is_empty(growth.rest()) => Some(1 - growth.rest()),
        Purpose::Join if is_empty(0) => Some(1),
        Purpose::Join if is_empty(1) => Some(0),
        _ => None,
    }
}

/// The symbols of a template from `start` on, each with the number of places before it. A list
/// that is left out takes a space with it.
fn written_symbols<'t>(
    template: &'static [TemplateSymbol],
    term: impl Fn(usize) -> Option<&'t Term>,
    start: usize,
) -> impl Iterator<Item = (TemplateSymbol, usize)> {
    let mut places = 0;
    template.iter().enumerate().filter_map(move |(at, symbol)| {
        let is_left_out = |symbol: Option<&TemplateSymbol>, index: usize| {
            let Some(TemplateSymbol::Place(opening)) = symbol else { return false };
            matches!(opening.filling, ListSpelling::Operand | ListSpelling::Tuple)
                && term(index)
                    .and_then(Term::op)
                    .is_some_and(|op| op.operator().template.is_empty())
        };
        let is_dropped = matches!(symbol, TemplateSymbol::Space)
            && (places > 0 && is_left_out(template.get(at - 1), places - 1)
                || at + 2 == template.len() && is_left_out(template.last(), places));
        let before = places;
        places += usize::from(matches!(symbol, TemplateSymbol::Place(_)));
        if at < start || is_dropped { None } else { Some((*symbol, before)) }
    })
}

/// Tells whether `part`, which is all that a list has, is one item of it. `t̄` is any number.
fn is_one_item(list: Purpose, part: &Term) -> bool {
    matches!(list, Purpose::Cell(_)) && !part.is_barred()
}
