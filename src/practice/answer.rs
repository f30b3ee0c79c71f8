//! Cutting an answer into its entries, before any term is read: joining wrapped lines, and telling
//! steps, rule applications, side conditions and definitions apart.

use super::labels::unbracketed;
use super::marks::{
    definition, depth, find_word, is_capitals, leading_arrow, leading_name, part_heading,
    unnumbered,
};
use crate::model::{Arrow, Diagnostic, Relation, Source};
use crate::rules::Rules;
use crate::syntax::{Comments, Piece};
use std::sync::Arc;

/// One step of `trace --format outline`, or else the whole answer.
#[derive(Default)]
pub struct Section {
    pub entries: Vec<Entry>,
    pub definitions: Vec<Entry>,
}

pub struct Answer {
    pub sections: Vec<Section>,
    pub form: Form,
    /// The line on how the run ends, which `trace` prints last.
    pub verdict: Option<Entry>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Trace,
    Outline,
    /// An outline for each step.
    Outlines,
}

/// A line, with the lines that continue it.
pub struct Entry {
    /// Named as the answer, and numbered from this line, so that errors are placed in the answer.
    pub source: Arc<Source>,
    pub line: usize,
    pub indent: usize,
}

#[derive(Clone)]
struct Line {
    text: String,
    number: usize,
    indent: usize,
}

impl Entry {
    pub fn piece(&self) -> Piece<'_> {
        Piece::whole(&self.source.text)
    }
}

/// An entry being put together.
struct Open {
    line: Line,
    depth: isize,
    has_arrow: bool,
}

impl Open {
    fn new(line: Line) -> Open {
        Open {
            depth: depth(&line.text),
            has_arrow: Piece::whole(&line.text).at_arrow().is_some(),
            line,
        }
    }

    fn join(&mut self, text: &str) {
        match self.line.text.ends_with('\\') {
            true => _ = self.line.text.pop(),
            false => self.line.text.push('\n'),
        }
        self.has_arrow |= !self.has_arrow
            && (self.depth + depth(text) <= 0)
            && Piece::whole(&(self.line.text.clone() + text)).at_arrow().is_some();
        self.line.text += text;
        self.depth += depth(text);
    }

    /// Whether its last line cannot be the last.
    fn is_cut(&self) -> bool {
        let mut words = self.line.text.rsplit(char::is_whitespace);
        let [last, second, third] = [(); 3].map(|()| words.next().unwrap_or_default());
        let is_fun = |word: &str| word.trim_start_matches(['(', '<', '⟨', '!', '-', '[']) == "fun";
        self.depth > 0
            || last.ends_with(['\\', ','])
            || is_fun(last)
            || is_fun(second) && !last.ends_with('>')
            || is_fun(third) && last == "->"
            || last == "by"
    }
}

impl Answer {
    pub fn read(source: &Arc<Source>, rules: &Rules) -> Result<Answer, Diagnostic> {
        let text = Comments::AfterSpace.blanked(&source.text);
        let indent = |line: &str| {
            line.chars()
                .take_while(|c| c.is_whitespace())
                .fold(0, |column, c| if c == '\t' { column / 4 * 4 + 4 } else { column + 1 })
        };
        let numbered = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let mut lines: Vec<_> = numbered
            .map(|(line, number)| Line {
                text: unbracketed(line.trim(), rules),
                number,
                indent: indent(line),
            })
            .collect();
        without_flourishes(&mut lines);
        let entry = |line: Line| Entry {
            source: Source::excerpt(&source.name, line.text, line.number),
            line: line.number,
            indent: line.indent,
        };
        if let Some(bar) =
            lines.iter().find(|line| line.text.contains("───") || line.text.contains("----"))
        {
            let Entry { source, .. } = entry(bar.clone());
            return Err(source
                .error(0..source.text.len(), "a tree with bars cannot be checked")
                .hint("write it as an outline, as `--format outline` prints it"));
        }
        let last = lines
            .last()
            .filter(|line| line.indent <= lines[0].indent)
            .map_or(0, |line| line.number);
        let is_verdict = |line: &Line| {
            let rest = ["final", "stuck", "diverges", "limit"]
                .into_iter()
                .find_map(|word| line.text.strip_prefix(word));
            rest.is_some_and(|rest| {
                rest.is_empty() && line.number == last
                    || rest.starts_with(" after ")
                    || rest.starts_with(": ")
            })
        };
        let ending = lines.split_off(lines.iter().position(is_verdict).unwrap_or(lines.len()));
        let verdict = ending.into_iter().map(Open::new).reduce(|mut all, next| {
            all.join(&next.line.text);
            all
        });
        // The failed derivation of a stuck run is no step.
        lines.truncate(
            lines.iter().position(|line| line.text.starts_with("No step ")).unwrap_or(lines.len()),
        );
        if lines.is_empty() {
            return Err(Diagnostic::new(format!("{} is empty: it has no answer", source.name))
                .hint("write one configuration a line, as `premise trace` prints them"));
        }
        let is_heading = |line: &Line| {
            line.text
                .strip_prefix("Step ")
                .is_some_and(|number| number.trim_end_matches(':').parse::<u64>().is_ok())
        };
        let (mut sections, mut form) = (Vec::new(), Form::Outlines);
        for section in lines.split(is_heading).filter(|section| !section.is_empty()) {
            let (body, definitions) = separate(section, rules);
            let own = if is_outline(&body, rules) { Form::Outline } else { Form::Trace };
            form = if is_heading(&lines[0]) { form } else { own };
            let entries =
                if own == Form::Trace { trace_entries(body) } else { outline_entries(body, rules) };
            let entries_of =
                |all: Vec<Open>| all.into_iter().map(|open| entry(open.line)).collect();
            sections.push(Section {
                entries: entries_of(entries),
                definitions: entries_of(definitions),
            });
        }
        Ok(Answer { sections, form, verdict: verdict.map(|open| entry(open.line)) })
    }
}

/// Drops a closing `QED` or `→ …`, and writes opening definitions and a closing `(stuck)` as
/// `trace` would.
fn without_flourishes(lines: &mut Vec<Line>) {
    let word = |line: &Line| line.text.trim_matches(['(', ')', '.', '!']).to_lowercase();
    if lines.len() > 1 {
        lines.pop_if(|last| {
            let rest =
                leading_arrow(Piece::whole(&last.text)).map_or(&*last.text, |(_, rest)| rest.text);
            ["...", "…", "∎", "□"].contains(&rest) || word(last) == "qed"
        });
    }
    if let [first, .., last] = &mut lines[..]
        && ["final", "stuck", "diverges"].contains(&&*word(last))
    {
        (last.text, last.indent) = (word(last), first.indent);
    }
    for line in lines {
        let text = line.text.strip_prefix("let ").unwrap_or(&line.text);
        match definition(Piece::whole(text)) {
            Some((_, body)) if body.text.starts_with('{') && body.text.ends_with('}') => {
                line.text = format!("where {text}")
            }
            _ => break,
        }
    }
}

/// The lines of the answer proper, and the definitions in its `where` lines.
fn separate(lines: &[Line], rules: &Rules) -> (Vec<Line>, Vec<Open>) {
    let (mut body, mut definitions) = (Vec::new(), Vec::<Open>::new());
    // While in a legend: the column of its `where`, and of its first name once there is one.
    let mut legend: Option<(usize, Option<usize>)> = None;
    for line in lines {
        let (mut line, piece) = (line.clone(), Piece::whole(&line.text));
        let at = find_word(piece, "where").filter(|&at| {
            piece.after(at + 5).text.is_empty() || definition(piece.after(at + 5)).is_some()
        });
        if let Some(at) = at {
            body.extend(
                (at > 0).then(|| Line { text: piece.before(at).text.into(), ..line.clone() }),
            );
            legend = Some((line.indent, None));
            line = Line {
                text: piece.after(at + 5).text.into(),
                indent: line.indent + piece.text[..piece.after(at + 5).start].chars().count(),
                ..line
            };
        }
        let piece = Piece::whole(&line.text);
        match (&mut legend, definitions.last_mut()) {
            _ if line.text.is_empty() => {}
            (Some((_, Some(column))), Some(open))
                if open.is_cut()
                    || line.indent > *column
                        && !open.line.text.ends_with(['}', ','])
                        && (line.indent == *column + 2 || definition(piece).is_none())
                        && !starts_step(piece) =>
            {
                open.join(&line.text)
            }
            (Some((_, column)), _) if definition(piece).is_some() => {
                column.get_or_insert(line.indent);
                definitions.push(Open::new(line));
            }
            (Some((margin, _)), Some(open))
                if line.indent > *margin
                    && !starts_step(piece)
                    && piece.at_arrow().is_none()
                    && leading_name(piece, rules).is_none_or(|(name, _)| !is_capitals(name))
                    && !piece.text.starts_with(['⟨', '<']) =>
            {
                open.join(&line.text)
            }
            _ => {
                legend = None;
                body.push(line);
            }
        }
    }
    (body, definitions)
}

fn starts_step(piece: Piece) -> bool {
    leading_arrow(unnumbered(piece)).is_some()
}

/// An outline starts with a rule's name, or has a judgement on a line that is further in.
fn is_outline(lines: &[Line], rules: &Rules) -> bool {
    let Some(first) = lines.first() else { return false };
    let (piece, opening) = (
        Piece::whole(&first.text),
        lines.iter().take(200).map(|line| line.text.as_str()).collect::<Vec<_>>().join(" "),
    );
    let big = rules.system(Relation::BigStep).map(|_| rules.notation.big_step);
    let is_big = Piece::whole(&opening).at_arrow().is_some_and(|(_, arrow, _)| {
        Some(arrow) == big && (big == Some(Arrow::Down) || piece.at_arrow().is_some())
    });
    let has_judgement = |line: &Line| {
        !starts_step(Piece::whole(&line.text))
            && Piece::whole(&line.text).at_arrow().is_some_and(|(.., to)| !to.text.is_empty())
    };
    let is_keyword = |name: &str| {
        ["if", "let", "fun", "while", "repeat", "print", "skip", "true", "false", "for", "on"]
            .contains(&name.to_lowercase().as_str())
    };
    // `let x = 1 in x` is a term, and `LET let x = 1 in x → 1` is not.
    let is_named = leading_name(piece, rules).is_some_and(|(name, rest)| {
        !rest.text.is_empty()
            && (!is_keyword(name)
                || rest.text.starts_with(['⟨', '<', ':'])
                || is_capitals(name)
                    && rules.named(Relation::SmallStep, name).is_some()
                    && rules.notation.order == crate::model::Order::TermOnly)
    });
    let is_misnamed = piece.text.starts_with(char::is_alphabetic)
        && piece.word().1.text.starts_with(['⟨', '<'])
        && has_judgement(first);
    is_big
        || is_named
        || is_misnamed
        || piece.text.starts_with("no rule ")
        || has_judgement(first)
            && lines.get(1).is_some_and(|next| next.indent > first.indent && has_judgement(next))
}

fn trace_entries(lines: Vec<Line>) -> Vec<Open> {
    let has_arrows = lines.iter().skip(1).any(|line| starts_step(Piece::whole(&line.text)));
    let mut entries: Vec<Open> = Vec::new();
    for line in lines {
        let piece = Piece::whole(&line.text);
        let continues = |open: &Open| match starts_step(piece) {
            true => open.is_cut() && unnumbered(piece).start == 0,
            false => {
                has_arrows
                    || open.is_cut()
                    || find_word(piece, "by") == Some(0)
                    || line.indent > open.line.indent
                        && !piece.text.starts_with(['⟨', '<', '{'])
                        && !ends_in_arrow(&open.line.text)
            }
        };
        match entries.last_mut().filter(|open| continues(open)) {
            Some(open) => open.join(&line.text),
            None => entries.push(Open::new(line)),
        }
    }
    entries
}

fn ends_in_arrow(text: &str) -> bool {
    Arrow::ALL.into_iter().flat_map(Arrow::spellings).any(|arrow| text.ends_with(arrow))
}

fn outline_entries(lines: Vec<Line>, rules: &Rules) -> Vec<Open> {
    let mut entries: Vec<Open> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let piece = Piece::whole(&line.text);
        let is_condition = |text: &str| find_word(Piece::whole(text), "since") == Some(0);
        let is_exact = |name: &str| {
            Relation::BOTH.into_iter().any(|relation| {
                rules.named(relation, name).is_some_and(|rule| rule.schema.name == name)
            })
        };
        let starts = is_condition(piece.text)
            || part_heading(piece.text).is_some()
            || piece.text.starts_with("no rule")
            || piece.text.starts_with("? ")
            || leading_name(piece, rules).is_some_and(|(name, _)| is_exact(name))
            || leading_arrow(piece).is_none()
                && (piece.at_arrow().is_some()
                    || lines
                        .get(index + 1)
                        .is_some_and(|next| leading_arrow(Piece::whole(&next.text)).is_some()));
        let is_whole = |open: &Open| {
            let text = &open.line.text;
            let is_closed = || {
                Piece::whole(text).at_arrow().is_some_and(|(.., to)| {
                    !to.text.is_empty()
                        && (!to.text.starts_with('<')
                            || text.ends_with('>')
                            || find_word(to, "see").is_some())
                })
            };
            part_heading(text).is_some()
                || !open.is_cut() && (is_condition(text) || open.has_arrow && is_closed())
        };
        // A line that is no further in continues nothing, so one slip does not swallow the rest.
        // A side condition needs no `since` where it cannot be the rest of the line above.
        let stands_alone = |open: &Open| {
            let result = Piece::whole(&open.line.text).at_arrow().map_or("", |(.., to)| to.text);
            let is_ended = result.ends_with(['⟩', '>', '}'])
                && !result.ends_with("->")
                && !result.ends_with(" >")
                || result.parse::<i64>().is_ok();
            is_whole(open)
                && !is_condition(&open.line.text)
                && (is_ended || line.indent == open.line.indent)
                && piece.text.starts_with(|c: char| c.is_alphanumeric())
                && piece.text.contains(['=', '<', '>', '≠', '≤', '≥'])
                && (line.indent == open.line.indent || open.line.text.contains(['⟨', '<']))
        };
        let continues = |open: &Open| {
            line.indent >= open.line.indent
                && !stands_alone(open)
                && !(starts
                    && (is_whole(open)
                        || line.indent == open.line.indent && !open.is_cut()
                        || piece.text.starts_with("since ")))
        };
        match entries
            .last_mut()
            .filter(|open| continues(open) && part_heading(&open.line.text).is_none())
        {
            Some(open) => open.join(&line.text),
            None => entries.push(Open::new(line.clone())),
        }
    }
    entries
}
