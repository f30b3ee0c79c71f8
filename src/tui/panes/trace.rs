//! The steps around the current one, and the successors to choose from.

use crate::engine::{Step, Stop};
use crate::model::Configuration;
use crate::render::result_focus;
use crate::syntax::{Focus, Mark, Position, Printer, Role, Text};
use crate::tui::canvas::{Canvas, Click, cells, row};
use crate::tui::session::Session;
use ratatui::layout::Rect;

/// How far to look for a step that is not hidden.
const REACH: u64 = 400;
const MOST_NODES: usize = 20_000;

pub fn trace(canvas: &mut Canvas, area: Rect, session: &mut Session, dull: &[String]) {
    let fork = session.fork();
    let title = match (fork.len(), dull) {
        (0, []) => "Trace".to_string(),
        (0, _) => format!("Trace, without {}", dull.join(", ")),
        (count, _) => format!("Trace: 1-{} picks the next step", count.min(9)),
    };
    let inner = canvas.frame(area, &title);
    let height = usize::from(inner.height);
    let listed = fork.len().min(height.saturating_sub(1));
    // Each row needs its step's tree, so enormous steps get fewer rows.
    let unknown = if session.position == 0 { 1 } else { MOST_NODES };
    let affordable = MOST_NODES / session.step().map_or(unknown, |step| step.derivation.size());
    let numbers = rows(session, dull, (height - listed).min(affordable.max(1)), fork.is_empty());
    let digits = numbers.last().map_or(1, |last| last.to_string().len());
    let arrow = session.printer.notation.small_step.spellings()[canvas.look.charset.pick(0, 1)];
    for (index, &number) in numbers.iter().enumerate() {
        let step = session.history.step(number);
        let mut line = Text::of(
            if number == session.position { canvas.pointer() } else { " " },
            Role::Keyword,
        );
        line.show(format_args!("{number:>digits$}"), Role::Number).space();
        match step {
            Some(_) => line.put(arrow, Role::Arrow).space(),
            None => line.pad(crate::syntax::width(arrow) + 1),
        };
        let label = step
            .as_ref()
            .map_or(Text::default(), |step| Text::of(step.redex().name(), Role::Label));
        let room = usize::from(inner.width).saturating_sub(line.width() + label.width() + 1);
        let to = step.as_ref().map_or(&session.loaded.start, |step| &step.to);
        line.append(&brief(session, to, step.as_ref(), room, number == session.position));
        entry(canvas, row(inner, index), &line, &label, Click::Step(number));
    }
    let chosen = session.history.choice(session.position + 1);
    let skipped = (chosen + 1).saturating_sub(listed);
    for (index, step) in fork.iter().enumerate().skip(skipped).take(listed) {
        let mut line = Text::of(
            &format!(
                " {}{}{} ",
                if index == chosen { '[' } else { ' ' },
                index + 1,
                if index == chosen { ']' } else { ' ' }
            ),
            Role::Keyword,
        );
        let (redex, printer) =
            (step.redex(), session.printer.naming(&session.loops).at(Position::Expression));
        line.append(
            &redex
                .conclusion
                .subject()
                .map(|term| printer.term(term))
                .unwrap_or_default()
                .marked(Mark::Redex),
        );
        let rules = crate::render::trace::rule_list(
            step.derivation.spine().take(50).map(|node| node.name()),
        );
        let label = if line.width() + rules.width() < inner.width.into() {
            rules
        } else {
            Text::of(redex.name(), Role::Label)
        };
        entry(
            canvas,
            row(inner, numbers.len() + index - skipped),
            &line,
            &label,
            Click::Successor(index),
        );
    }
}

fn entry(canvas: &mut Canvas, area: Rect, line: &Text, label: &Text, click: Click) {
    canvas.line(
        cells(area, 0..1, 0..usize::from(area.width).saturating_sub(label.width() + 1)),
        line,
    );
    canvas.right(area, label);
    canvas.clicks.push((area, click));
}

/// The steps to list: those before the current one, and a few that were seen after it.
fn rows(session: &mut Session, dull: &[String], count: usize, shows_later: bool) -> Vec<u64> {
    let (position, furthest) = (session.position, session.furthest);
    let shown = Stop::Except(dull.to_vec());
    let mut is_listed = |&number: &u64| {
        dull.is_empty()
            || session
                .history
                .step(number)
                .is_none_or(|step| shown.by_step(None, &step, session.printer))
    };
    let mut earlier: Vec<_> = (position.saturating_sub(REACH)..position)
        .rev()
        .filter(&mut is_listed)
        .take(count.saturating_sub(1))
        .collect();
    let room = count.saturating_sub(1 + earlier.len().min(count * 2 / 3));
    let later = (position + 1..=furthest.min(position + REACH))
        .filter(is_listed)
        .take(if shows_later { room } else { 0 });
    let later: Vec<_> = later.collect();
    earlier.truncate(count.saturating_sub(1 + later.len()));
    earlier.into_iter().rev().chain([position]).chain(later).take(count).collect()
}

/// The term alone, as the store has its own pane. If it is long, only what is around the result.
fn brief(
    session: &Session,
    to: &Configuration,
    step: Option<&Step>,
    room: usize,
    is_current: bool,
) -> Text {
    let printer = Printer { budget: room + 1, ..session.printer };
    let Some(term) = &to.term else { return printer.store(&to.store) };
    let result = step
        .filter(|step| step.derivation.size() <= 100)
        .and_then(|step| step.derivation.focus().1);
    let focus = match result_focus(&result) {
        Focus::Term(path, mark) => {
            Some(Focus::Term(path, if is_current { mark } else { Mark::None }))
        }
        Focus::Store(_) => None,
    };
    let whole = printer.focused(term, focus);
    let named = printer.naming(&session.loops);
    let shorter = [u32::MAX, 3, 1]
        .into_iter()
        .map(|context| Printer { context, ..named }.focused(term, focus));
    std::iter::once(whole)
        .chain(shorter)
        .find(|text| text.width() <= room)
        .unwrap_or_else(|| named.focused(term, focus))
}
