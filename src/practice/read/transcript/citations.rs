//! The names of rules on arrows and beside steps, moved to after a `by`.

use super::lines::{Lines, opens_legend};
use super::names::Names;
use crate::model::Arrow;
use crate::practice::read::marks::{depth, occurrences, starts_step};
use crate::syntax::{Piece, is_keyword, is_letter};
use std::ops::Range;

/// The bytes that a list of names may take.
const LONGEST: usize = 200;
const SHAFTS: &[char] = &['-', '—', '─', '='];

/// An arrow that has names, and the plain arrow to put in its place.
struct Named {
    bytes: Range<usize>,
    arrow: String,
    rules: Option<String>,
}

pub fn move_names(lines: &mut Lines, names: &Names) {
    // Those on the last arrow, which go after its configuration.
    let mut pending: Option<String> = None;
    for index in 0..lines.len() {
        let continues_list = index > 0 && lines[index - 1].1.ends_with(',');
        let mut rest = &*without_remark(&lines[index].1, names);
        let mut line = String::new();
        while let Some(named) = named_arrow(rest, names) {
            line += &closed(&rest[..named.bytes.start], &mut pending, names);
            line += &named.arrow;
            (rest, pending) = (&rest[named.bytes.end..], named.rules);
        }
        let next = lines.get(index + 1).map_or("", |(_, next)| next.trim_start());
        let is_last = next.is_empty()
            || opens_legend(next)
            || starts_step(Piece::whole(next))
            || named_arrow(next, names).is_some();
        let rest = if continues_list { rest.into() } else { with_by(rest, names) };
        line += &match is_last && !rest.trim().is_empty() {
            true => closed(&rest, &mut pending, names),
            false => rest,
        };
        lines[index].1 = line.trim_end().into();
    }
}

/// `text` with the pending names after its first configuration.
fn closed(text: &str, pending: &mut Option<String>, names: &Names) -> String {
    let Some(rules) = pending.take_if(|_| !text.trim().is_empty()) else { return text.into() };
    let first = Piece::whole(text).at_arrow().filter(|_| names.rules.declared.is_none());
    let (own, rest) = text.split_at(first.map_or(text.len(), |(own, ..)| own.range().end));
    format!("{own} by {rules} {rest}")
}

/// `-- ADD` names a rule, and any other words after `--` are a remark.
fn without_remark(line: &str, names: &Names) -> String {
    let dashes = occurrences(Piece::whole(line), "--").next().filter(|_| !names.is_term("--"));
    match dashes.filter(|(.., rest)| !rest.text.contains("->")) {
        Some((own, _, rest)) => {
            let rules = names.meant(rest.text).filter(|_| !own.text.is_empty());
            line[..own.range().end].to_string()
                + &rules.map_or(String::new(), |own| format!(" by {own}"))
        }
        None => line.into(),
    }
}

fn named_arrow(text: &str, names: &Names) -> Option<Named> {
    let starts = text
        .char_indices()
        .filter(|&(at, c)| "-—─=→⟶⇒⟹⇓⇝~".contains(c) && !text[..at].ends_with(SHAFTS));
    starts
        .map(|(at, _)| at)
        .find_map(|at| on_shaft(text, at, names).or_else(|| after_head(text, at, names)))
}

/// `--ADD-->`, `-[ADD]->` or `=ADD=>`
fn on_shaft(text: &str, start: usize, names: &Names) -> Option<Named> {
    let inside = text[start..].trim_start_matches(SHAFTS);
    let (shaft, first) = (&text[start..text.len() - inside.len()], text.len() - inside.len());
    let mut heads = inside.char_indices().take(LONGEST).filter(|&(at, c)| match c {
        '>' => inside[..at].ends_with(SHAFTS),
        _ => "→⟶⇒".contains(c),
    });
    let (at, head) = heads.next().filter(|_| !shaft.is_empty())?;
    let (label, is_long) = (inside[..at].trim_end_matches(SHAFTS), shaft.chars().count() > 1);
    let (bytes, is_double) = (start..first + at + head.len_utf8(), shaft.starts_with('='));
    if is_double != inside[..at].ends_with('=') && head == '>' || !is_long && label.starts_with(' ')
    {
        return None;
    }
    let is_sure = is_long || label.starts_with('[');
    let rules = if is_sure {
        names.meant(label)
    } else {
        names.cited(label).filter(|_| !names.is_term(label))
    };
    if names.rules.has_labels() && rules.as_ref().is_none_or(|_| names.cited(label).is_none()) {
        // The label of a transition has one dash on each side.
        let arrow = format!("-{}->", label.trim());
        return (is_long && !is_double && !label.is_empty()).then_some(Named {
            bytes,
            arrow,
            rules: None,
        });
    }
    let arrow = if is_double { "=>" } else { names.rules.notation.small_step.spellings()[0] };
    Some(Named { bytes, arrow: format!(" {arrow} "), rules: Some(rules?) })
}

/// `->[ADD]`, `-> (ADD)`, `→_ADD` or `→^{ADD}`. Another subscript says nothing.
fn after_head(text: &str, start: usize, names: &Names) -> Option<Named> {
    let mut spellings = Arrow::ALL.into_iter().flat_map(Arrow::spellings);
    let head = spellings.find(|own| text[start..].starts_with(**own))?;
    let arrow = head.len() + usize::from(text[start + head.len()..].starts_with('*'));
    let after = &text[start + arrow..];
    let (is_script, touches) = (after.starts_with(['_', '^']), !after.starts_with(' '));
    let rest = if is_script { &after[1..] } else { after.trim_start() };
    let length = match rest.chars().next()? {
        '[' | '(' | '{' => {
            1 + rest.bytes().take(LONGEST).position(|byte| b"])}".contains(&byte))?
        }
        _ if is_script => rest.find(|c| !is_letter(c) && c != '-').unwrap_or(rest.len()),
        _ => return None,
    };
    let label = if is_script { rest[..length].trim_matches(['{', '}']) } else { &rest[..length] };
    let rules = match is_script || touches && rest.starts_with('[') {
        true => names.meant(label),
        false => names.cited(label).filter(|own| !names.is_term(own)),
    };
    let bytes = start..text.len() - rest.len() + length;
    let arrow = format!("{} ", &text[start..start + arrow]);
    (rules.is_some() || after.starts_with('_') && label != "β").then_some(Named {
        bytes,
        arrow,
        rules,
    })
}

/// With `by` before a closing `VAR`, `[VAR]` or `(by VAR)`.
fn with_by(line: &str, names: &Names) -> String {
    let whole = Piece::whole(line);
    let is_start = |&(at, c): &(usize, char)| {
        line.len() - at <= LONGEST
            && c != ' '
            && ("[(".contains(c) || line[..at].ends_with([' ', '\t']))
    };
    let cited = whole.outermost().filter(is_start).find_map(|(at, c)| {
        let (own, rest) = (line[..at].trim_end(), &line[at..]);
        let last = own.rsplit(|c| !is_letter(c)).next().unwrap_or(own);
        let is_operator = names.rules.declared.is_none()
            && is_keyword(last)
            && !["true", "false", "skip"].contains(&&*last.to_lowercase());
        let is_arrow = own.ends_with("->") || own.ends_with("=>");
        let is_ended =
            own.ends_with(|c| is_letter(c) || ")]}>⟩⌝∅⊥".contains(c)) && !is_operator && !is_arrow;
        let is_term = c != '[' && names.listed(rest).iter().any(|word| names.is_term(word));
        let rules = match rest.starts_with("(by ") || rest.starts_with("[by ") {
            true => names.meant(rest),
            false => names.cited(rest).filter(|_| !is_term),
        };
        Some((own, rules.filter(|_| is_ended && depth(own) <= 0)?))
    });
    match cited.filter(|(own, _)| occurrences(Piece::whole(own), "by").next().is_none()) {
        Some((own, _)) if line[own.len()..].trim_start().starts_with("by ") => line.into(),
        Some((own, rules))
            if own.split_whitespace().next() != Some("since") && !opens_legend(own) =>
        {
            format!("{own} by {rules}")
        }
        _ => line.into(),
    }
}
