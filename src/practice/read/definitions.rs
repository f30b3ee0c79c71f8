//! Taking the `where` lines out of an answer.

use super::entries::{Line, PartialEntry};
use super::marks::{definition, depth, occurrences, opens_pair, starts_step};
use super::vocabulary::{Vocabulary, is_capitals};
use crate::syntax::Piece;

/// The text before the `where` that opens a legend on this line, and the text after it.
fn legend_in<'l>(
    line: &'l Line,
    first: &Line,
    words: &Vocabulary,
) -> Option<(Piece<'l>, Piece<'l>)> {
    let is_at_margin = line.indent <= first.indent && line.row > first.row;
    occurrences(line.piece(), "where").take(8).find_map(|(before, word, rest)| {
        let opens = match definition(rest) {
            Some((_, body)) if words.is_name(word) => {
                body.text.starts_with('{')
                    || rest.text.contains('≡')
                    || is_at_margin && before.text.is_empty()
            }
            Some(_) => true,
            None => rest.text.is_empty() && !words.is_name(word) && !words.is_rule(word),
        };
        (opens && depth(before.text) <= 0).then_some((before, rest))
    })
}

/// While in a legend: the column of its `where`, and of its first name once there is one.
struct Margins {
    word: usize,
    names: Option<usize>,
}

/// The lines of the answer proper, and the definitions in its `where` lines.
pub fn separate(lines: &[Line], words: &Vocabulary) -> (Vec<Line>, Vec<PartialEntry>) {
    let (mut body, mut definitions) = (Vec::new(), Vec::<PartialEntry>::new());
    let mut legend: Option<Margins> = None;
    for whole in lines {
        let mut line = whole.clone();
        if let Some((before, rest)) = legend_in(whole, &lines[0], words) {
            if !before.text.is_empty() {
                body.push(Line { text: before.text.into(), ..line.clone() });
            }
            legend = Some(Margins { word: line.indent, names: None });
            line.indent += whole.text[..rest.start].chars().count();
            line.text = rest.text.into();
        }
        let is_definition = definition(line.piece()).is_some();
        match (&mut legend, definitions.last_mut()) {
            _ if line.text.is_empty() => {}
            (Some(margins), Some(open)) if margins.continues(open, &line, words) => {
                open.join(&line.text)
            }
            (Some(margins), _) if is_definition => {
                margins.names.get_or_insert(line.indent);
                definitions.push(PartialEntry::new(line));
            }
            _ => {
                legend = None;
                body.push(line);
            }
        }
    }
    (body, definitions)
}

impl Margins {
    /// Whether `line` goes on with the definition `open`.
    fn continues(&self, open: &PartialEntry, line: &Line, words: &Vocabulary) -> bool {
        let (Some(column), piece) = (self.names, line.piece()) else { return false };
        let is_definition = definition(piece).is_some();
        if open.is_cut(words) {
            return true;
        }
        let is_wrapped = line.indent > column
            && !open.line.text.ends_with('}')
            && (line.indent == column + 2 || !is_definition);
        let is_loose_rest = line.indent > self.word
            && !is_definition
            && piece.at_arrow().is_none()
            && words.leading_rule(piece).is_none_or(|(name, _)| !is_capitals(name))
            && !opens_pair(&line.text);
        !starts_step(piece) && (is_wrapped || is_loose_rest)
    }
}
