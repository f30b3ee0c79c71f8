//! The program as it was typed, with the origin of the redex marked.

use super::Scene;
use crate::model::{Derivation, Term};
use crate::syntax::{Mark, Role, Text};
use crate::tui::state::View;
use crate::tui::widgets::Canvas;
use crate::tui::widgets::area::{columns, row, size};
use ratatui::layout::Rect;
use std::ops::Range;

/// More of one line than this is never on screen.
const LONGEST: usize = 2_000;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let (inner, source) = (canvas.title(area, "Source"), scene.session.source());
    let origin = origin(scene).filter(|range| source.text.get(range.clone()).is_some());
    let current = origin.as_ref().map(|origin| source.line(origin.start));
    let ((width, height), count) = (size(inner), source.text.lines().count());
    let centred = current.map_or(0, |line| line.saturating_sub(height / 2 + 1));
    let top = centred.min(count.saturating_sub(height));
    let digits = count.to_string().len();
    for (index, (start, line)) in lines(&source.text).skip(top).take(height).enumerate() {
        let (number, area) = (top + index + 1, row(inner, index));
        let sign = if current == Some(number) {
            canvas.pointer()
        } else if scene.workspace.breakpoints.has_line(number) {
            canvas.charset().pick("●", "o")
        } else {
            " "
        };
        let mut margin = Text::of(sign, Role::Keyword);
        canvas.line(area, margin.show(format_args!("{number:>digits$}"), Role::Label));
        let marked = origin.as_ref().map_or(0..0, |origin| within(line, start, origin));
        draw_line(canvas, columns(area, digits + 2..width), line, marked);
    }
}

/// Where the nearest term that was typed stands: around the cursor, or in the newest lines.
fn origin(scene: &Scene) -> Option<Range<usize>> {
    let typed_at = |term: &Term| term.span().range();
    if scene.view == View::Denotation {
        let mut newest_first = scene.session.denotation.lines_so_far().iter().rev();
        return typed_at(newest_first.find_map(|line| line.phrase())?.0);
    }
    // A declared rule may do its work deep inside its subject.
    let own_place = |node: &Derivation| match node.rule.as_ref().and_then(|rule| rule.hole.as_ref())
    {
        Some(hole) if hole.premise.is_none() => node.origin().range(),
        _ => typed_at(node.conclusion.subject()?),
    };
    match &scene.tree.ancestry()[..] {
        [(_, goal)] if goal.rule.is_none() => None,
        ancestry => ancestry.iter().rev().find_map(|(_, node)| own_place(node)),
    }
}

/// Each line with its offset.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_inclusive('\n').scan(0, |end, line| {
        let start = std::mem::replace(end, *end + line.len());
        Some((start, line.trim_end()))
    })
}

/// The part of `origin` in the line at offset `start`, without the line's indentation.
fn within(line: &str, start: usize, origin: &Range<usize>) -> Range<usize> {
    let local = |offset: usize| offset.saturating_sub(start).min(line.len());
    let (indentation, end) = (line.len() - line.trim_start().len(), local(origin.end));
    local(origin.start).max(indentation).min(end)..end
}

/// Scrolled sideways if the marked part would be out of sight.
fn draw_line(canvas: &mut Canvas, area: Rect, line: &str, marked: Range<usize>) {
    let shown = |part: &str| part.chars().take(LONGEST).collect::<String>().replace('\t', "  ");
    let before = &line[..marked.start];
    let cut = before.char_indices().nth_back(LONGEST - 1).map_or(0, |(offset, _)| offset);
    let mut text = Text::default();
    text.push((&shown(&before[cut..]), Role::Prose, Mark::None));
    let (lead, room) = (text.width(), usize::from(area.width));
    text.push((&shown(&line[marked.clone()]), Role::Prose, Mark::Redex));
    text.push((&shown(&line[marked.end..]), Role::Prose, Mark::None));
    if !marked.is_empty() && lead + marked.len().min(room / 2) > room {
        canvas.scrolled(area, &text, lead.saturating_sub(room / 3));
    } else {
        canvas.line(area, &text);
    }
}
