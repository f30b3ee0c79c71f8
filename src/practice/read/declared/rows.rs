//! Reading a trace: configurations, with arrows before them and rules after them.

use super::Result;
use super::gathering::gather;
use super::terms::Terms;
use super::trees::Labels;
use crate::model::{Arrow, Name, Relation, Source, Term};
use crate::practice::read::entries::{Entry, Line};
use crate::practice::read::marks::{Link, Number, leading_arrow, numbered, occurrences};
use crate::practice::read::rows::{Row, Stage};
use crate::practice::read::written::{Sides, Written};
use crate::syntax::{Charset, Piece};

/// The bytes of an arrow with its label, and the arrows in a line at which it may be cut.
const LONGEST_ARROW: usize = 200;
const MOST_CUTS: usize = 50;

pub type Rows = Vec<(usize, Row<'static, Written>)>;

/// An arrow, its label, and what follows it.
type Linked<'p> = (Link, Option<Term>, Piece<'p>);

pub(super) struct RowReader<'a> {
    terms: &'a Terms<'a>,
    labels: Labels,
    /// What the language's own arrow may start with, and what it may end with.
    ends: [Vec<char>; 2],
}

impl<'a> RowReader<'a> {
    pub fn new(terms: &'a Terms<'a>) -> RowReader<'a> {
        let arrows = [Charset::Unicode, Charset::Ascii]
            .map(|charset| terms.rules.printer(charset).transition(None).to_string());
        let firsts = arrows.iter().filter_map(|own| own.chars().next()).chain(['→', '⟶']);
        let lasts = arrows.iter().filter_map(|own| own.chars().next_back()).chain(['→', '⟶']);
        RowReader {
            terms,
            labels: Labels::of(terms.rules),
            ends: [firsts.collect(), lasts.collect()],
        }
    }

    pub fn rows(&self, lines: &[Line], answer: &Source) -> Result<Rows> {
        let starts_step = |line: &Line| self.link(self.numbered(line.piece()).1).is_some();
        let has_arrows = lines.iter().skip(1).any(starts_step);
        let opens = |line: &Line, first: &Line| match has_arrows {
            true => starts_step(line),
            false => line.indent <= first.indent,
        };
        let read = |own: &[Line]| {
            let entry = Line::joined(own).entry(answer);
            Ok((entry.line, self.row(&entry, own[0].number == lines[0].number)?))
        };
        gather(lines, opens, read, |_, _| true)
    }

    /// In the first row, a number before an arrow is a term.
    fn row(&self, entry: &Entry, is_first: bool) -> Result<Row<'static, Written>> {
        let (number, piece) = match self.numbered(entry.piece()) {
            (Some(number), _) if is_first && !number.is_listed => (None, entry.piece()),
            numbered => numbered,
        };
        let (mut link, mut label, mut rest) = match self.link(piece) {
            Some((link, label, rest)) => (Some(link), label, rest),
            None => (None, None, piece),
        };
        let mut stages = Vec::new();
        while stages.is_empty() || !rest.text.is_empty() {
            let (stage, next) = match self.stage(entry, rest) {
                Ok(stage) => (stage, None),
                Err(error) => {
                    self.cut(entry, rest).map(|(own, next)| (own, Some(next))).ok_or(error)?
                }
            };
            let configuration = Written { label, ..stage.configuration };
            stages.push(Stage { link, configuration, rules: stage.rules });
            (link, label, rest) = match next {
                Some((link, label, rest)) => (Some(link), label, rest),
                None => (None, None, rest.before(0)),
            };
        }
        match label {
            Some(_) => {
                Err(entry.error("this line ends in a label", "start the next line with its arrow"))
            }
            None => Ok(Row { number, stages, onward: link }),
        }
    }

    /// The first stage of several in a line, and the arrow after it.
    fn cut<'p>(
        &self,
        entry: &Entry,
        piece: Piece<'p>,
    ) -> Option<(Stage<'static, Written>, Linked<'p>)> {
        let starts = piece.text.match_indices(char::is_whitespace).map(|(at, _)| at);
        let links = starts.filter_map(|at| Some((at, self.link(piece.after(at))?)));
        links
            .take(MOST_CUTS)
            .find_map(|(at, next)| Some((self.stage(entry, piece.before(at)).ok()?, next)))
    }

    /// A configuration, and the rules after its `by`.
    fn stage(&self, entry: &Entry, piece: Piece) -> Result<Stage<'static, Written>> {
        let stage = |piece, rules| {
            Ok(Stage { link: None, configuration: self.terms.side(&entry.source, piece)?, rules })
        };
        let Some((own, _, names)) = occurrences(piece, "by").next_back() else {
            return stage(piece, Vec::new());
        };
        let names = self.names(names.text);
        // `by` and the words after it may be variables.
        match names
            .iter()
            .any(|name| self.labels.has(name) || !name.starts_with(char::is_lowercase))
        {
            true if !names.iter().any(|name| {
                self.link(Piece::whole(name)).is_some_and(|own| own.2.text.is_empty())
            }) =>
            {
                stage(own, names).or_else(|error| stage(piece, Vec::new()).or(Err(error)))
            }
            _ => stage(piece, Vec::new()).or_else(|error| stage(own, names).or(Err(error))),
        }
    }

    /// Each word of a list, as the file spells it if it is a rule.
    fn names(&self, list: &str) -> Vec<&'static str> {
        let words = list.split(',').map(str::trim).flat_map(|part| match self.labels.has(part) {
            true => vec![part],
            false => part.split(|c: char| c.is_whitespace() || c == '/').collect(),
        });
        let spelled = |word| {
            let rule = self.terms.rules.step_rule(word);
            Name::new(rule.map_or(word, |rule| &rule.schema.name)).as_str()
        };
        words.filter(|word| !["", "and", "then", "+"].contains(word)).map(spelled).collect()
    }

    fn numbered<'p>(&self, piece: Piece<'p>) -> (Option<Number>, Piece<'p>) {
        let (first, rest) = piece.word();
        match (numbered(piece), first.text.parse()) {
            (listed @ (Some(Number { is_listed: true, .. }), _), _) => listed,
            (_, Ok(value)) if self.link(rest).is_some() => {
                (Some(Number { value, is_listed: false }), rest)
            }
            _ => (None, piece),
        }
    }

    /// The language's own arrow, or any usual one but that of big steps.
    fn link<'p>(&self, piece: Piece<'p>) -> Option<Linked<'p>> {
        let plain = |(link, rest): (Link, Piece<'p>)| (Link { arrow: None, ..link }, rest);
        let usual = leading_arrow(piece).filter(|(link, _)| link.arrow != Some(Arrow::Down));
        if let Some((link, rest)) = usual.map(plain) {
            return Some((link, None, rest));
        }
        self.terms
            .rules
            .system(Relation::SMALL_STEP)
            .filter(|_| piece.text.starts_with(&self.ends[0][..]))?;
        let ends = piece.text.match_indices(&self.ends[1][..]).map(|(at, last)| at + last.len());
        ends.take_while(|end| *end <= LONGEST_ARROW).find_map(|end| {
            let label = self.terms.arrow(&piece.text[..end])?;
            let (link, rest) = plain(Link::of(Arrow::Single, piece, piece.after(end)));
            Some((link, label, rest))
        })
    }
}
