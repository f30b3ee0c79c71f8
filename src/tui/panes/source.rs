//! The program as it was typed, with the origin of the redex marked.

use crate::engine::Stop;
use crate::model::{Span, Term};
use crate::syntax::{Mark, Role, Text};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, cells, row};
use crate::tui::views::View;
use ratatui::layout::Rect;

/// More of one line than this is never on screen.
const LONGEST: usize = 2_000;

pub fn source(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let inner = canvas.frame(area, "Source");
    let (source, shown) = (app.source(), app.shown());
    let line = shown.tree.ancestry(app.cursor(&shown));
    let spans = line
        .iter()
        .rev()
        .filter(|(_, node)| node.rule.is_some() || line.len() > 1)
        .filter_map(|(_, node)| node.conclusion.subject());
    let phrase = (app.view == View::Denotation).then(|| {
        let lines = &app.session.calculation()?.lines[..app.session.stage(View::Denotation)];
        lines.iter().rev().find_map(|line| Some(line.phrase()?.0))
    });
    let origin = phrase
        .flatten()
        .into_iter()
        .chain(spans.filter(|_| phrase.is_none()))
        .map(Term::span)
        .find_map(Span::range)
        .filter(|range| source.text.get(range.clone()).is_some());
    let (height, count) = (usize::from(inner.height), source.text.lines().count());
    let current = origin.as_ref().map_or(1, |origin| source.line(origin.start));
    let top = current.saturating_sub(height / 2 + 1).min(count.saturating_sub(height));
    let digits = count.to_string().len();
    let lines = source
        .text
        .split_inclusive('\n')
        .scan(0, |end, line| Some((std::mem::replace(end, *end + line.len()), line.trim_end())));
    for (index, (start, line)) in lines.skip(top).take(height).enumerate() {
        let number = top + index + 1;
        let has_breakpoint = app
            .breakpoints
            .iter()
            .any(|(_, stop)| matches!(stop, Stop::Line(own, _) if *own == number));
        let sign = match origin.is_some() && number == current {
            true => canvas.pointer(),
            false if has_breakpoint => canvas.look.charset.pick("●", "o"),
            false => " ",
        };
        canvas.line(
            row(inner, index),
            Text::of(sign, Role::Keyword).show(format_args!("{number:>digits$}"), Role::Label),
        );
        let within = |offset: usize| offset.saturating_sub(start).min(line.len());
        let (from, to) =
            origin.as_ref().map_or((0, 0), |origin| (within(origin.start), within(origin.end)));
        let from = to.min(from.max(line.len() - line.trim_start().len()));
        let mut text = Text::default();
        let before: String = line[..from].chars().rev().take(LONGEST).collect();
        text.push((
            &before.chars().rev().collect::<String>().replace('\t', "  "),
            Role::Prose,
            Mark::None,
        ));
        let lead = text.width();
        for (part, mark) in [(&line[from..to], Mark::Redex), (&line[to..], Mark::None)] {
            text.push((
                &part.chars().take(LONGEST).collect::<String>().replace('\t', "  "),
                Role::Prose,
                mark,
            ));
        }
        let body = cells(inner, index..index + 1, digits + 2..inner.width.into());
        let room = usize::from(body.width);
        match from < to && lead + (to - from).min(room / 2) > room {
            true => canvas.scrolled(body, &text, lead.saturating_sub(room / 3)),
            false => canvas.line(body, &text),
        }
    }
}
