//! One entry of a trace: its number, and its configurations with the arrows between them.

use super::entries::Entry;
use super::marks::{Link, Number, leading_arrow, numbered};
use super::vocabulary::Vocabulary;
use crate::syntax::Piece;

/// `T` is a configuration, or its text.
pub struct Row<'a, T = Piece<'a>> {
    pub number: Option<Number>,
    pub stages: Vec<Stage<'a, T>>,
    /// An arrow at its end, which leads to the next row.
    pub onward: Option<Link>,
}

pub struct Stage<'a, T> {
    /// The arrow before it.
    pub link: Option<Link>,
    pub configuration: T,
    pub rules: Vec<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowPlace {
    First,
    Later,
}

impl<'a> Row<'a> {
    /// In the first row, a number before an arrow is a term.
    pub fn read(entry: &'a Entry, place: RowPlace, words: &Vocabulary) -> Row<'a> {
        let (number, piece) = match numbered(entry.piece()) {
            (_, rest) if place == RowPlace::First && leading_arrow(rest).is_some() => {
                (None, entry.piece())
            }
            numbered => numbered,
        };
        let (mut link, piece) =
            leading_arrow(piece).map_or((None, piece), |(link, rest)| (Some(link), rest));
        let closing = words.by_rules(piece).filter(|_| link.is_some());
        let (mut rest, mut closing) =
            closing.map_or((piece, None), |(own, names)| (own, Some(names)));
        let mut stages = Vec::new();
        while !rest.text.is_empty() {
            let (own, next) = match rest.at_arrow() {
                Some((own, arrow, after)) => (own, Some(Link::of(arrow, rest, after))),
                None => (rest, None),
            };
            let (configuration, rules) = match closing.take_if(|_| next.is_none()) {
                Some(names) => (own, names),
                None => words.labelled(own),
            };
            stages.push(Stage { link, configuration, rules });
            (link, rest) = next.map_or((None, rest.before(0)), |(link, after)| (Some(link), after));
        }
        // Rules with no configuration before them are no less unreadable for that.
        stages.extend(closing.map(|rules| Stage { link: link.take(), configuration: rest, rules }));
        Row { number, stages, onward: link }
    }
}
