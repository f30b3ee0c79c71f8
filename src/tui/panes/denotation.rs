//! The denotation line by line, and the iterates column by column.

use super::viewport::{self, Rest};
use crate::denotation::Justification;
use crate::model::Term;
use crate::render::{Document, Drawing, Lines, Region, Ruler, Style, denotation, wrap};
use crate::syntax::{Mark, Position, Printer, Role, Text};
use crate::tui::app::App;
use crate::tui::canvas::Canvas;
use crate::tui::screen::inset;
use crate::tui::session::Session;
use crate::tui::views::View;
use ratatui::layout::Rect;

/// What `write` puts in a document of this width. Lines in memory cannot fail to be written.
pub fn drawn(
    session: &Session,
    width: u16,
    write: impl FnOnce(&mut Document) -> std::io::Result<()>,
) -> Drawing {
    let style = Style::cells(session.printer, usize::from(width).max(30));
    let mut lines = Lines::new(style.width, session.printer.charset);
    _ = write(&mut Document::new(&mut lines, style));
    lines.drawing
}

pub fn calculation(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let (inner, session) = (inset(canvas.frame(area, "Denotation")), &app.session);
    let (Some(calculation), line) = (session.calculation(), session.stage(View::Denotation)) else {
        return;
    };
    let range = line.saturating_sub(inner.height.into())..line + 1;
    let mut drawing = drawn(session, inner.width, |document| {
        denotation::lines(document, calculation, range).map(drop)
    });
    // Only the newest line has its change marked.
    let newest = drawing.lines.iter().rposition(|line| line.as_str().starts_with('=')).unwrap_or(0);
    drawing.lines[..newest].iter_mut().for_each(|line| *line = line.clone().marked(Mark::None));
    let cursor = Region { node: 0, rows: newest..drawing.lines.len(), columns: 0..1, label: None };
    viewport::show(canvas, inner, &drawing, Some(&cursor), Rest::Top, &mut app.tree);
}

/// The names in the newest line.
pub fn names(canvas: &mut Canvas, area: Rect, session: &Session) {
    let (inner, line) = (inset(canvas.frame(area, "Where")), session.stage(View::Denotation));
    let Some(calculation) = session.calculation() else { return };
    let mut legend = Vec::new();
    // As wide as the pane above, which decides whether there are names at all.
    drawn(session, canvas.buffer.area.width.saturating_sub(4), |document| {
        legend.extend(
            denotation::lines(document, calculation, line.saturating_sub(1)..line + 1)?
                .legend(session.printer),
        );
        Ok(())
    });
    let lines = legend.into_iter().flat_map(|mut definition| {
        wrap(definition.name.space().append(&definition.body), inner.width.into(), Ruler::Cells)
    });
    canvas.lines(inner, &lines.collect::<Vec<_>>());
}

pub fn equation(canvas: &mut Canvas, area: Rect, session: &Session) {
    let printer = session.printer.naming(&session.loops).at(Position::Expression);
    let line = session
        .stage(View::Denotation)
        .checked_sub(1)
        .zip(session.calculation())
        .map(|(index, calculation)| &calculation.lines[index]);
    let (title, text) = match line.map(|line| (&line.by, &line.replaced)) {
        None => ("Equation".into(), Text::prose("Press Right to use the first equation.")),
        Some((Justification::Equation(equation), _)) => {
            (format!("Equation {}", equation.name), printer.formula(&equation.general))
        }
        Some((Justification::Mathematics(name), replaced)) => {
            let result =
                line.and_then(|line| line.expression.at(&line.place)).unwrap_or(&Term::GAP);
            let short = Printer { budget: 100, ..printer };
            (
                format!("By {name}"),
                short.term(replaced).say(" is ").append(&short.term(result)).clone(),
            )
        }
    };
    let inner = inset(canvas.frame(area, &title));
    canvas.lines(inner, &wrap(&text, inner.width.into(), Ruler::Cells));
}

/// The table has as many of the latest columns as fit.
pub fn iterates(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let (inner, session) = (inset(canvas.frame(area, "Iterates")), &app.session);
    let (Some(iterates), last) = (&session.iterates, session.stage(View::Iterates)) else { return };
    let table = |first| {
        drawn(session, inner.width, |document| {
            denotation::table(document, iterates, first..last + 1)
        })
    };
    let pieces = |drawing: &Drawing| {
        drawing.lines.iter().filter(|line| line.tokens().any(|token| token.1 == Role::Bar)).count()
    };
    let narrowest = table(last);
    let drawing = (last.saturating_sub(24)..last)
        .map(table)
        .find(|drawing| pieces(drawing) == pieces(&narrowest));
    viewport::show(canvas, inner, &drawing.unwrap_or(narrowest), None, Rest::Top, &mut app.tree);
}

pub fn functional(canvas: &mut Canvas, area: Rect, session: &Session) {
    let inner =
        inset(canvas.frame(area, "The loop, and the functional whose least fixed point it means"));
    let Some(iterates) = &session.iterates else { return };
    let lines = [
        session.printer.term(&iterates.the_loop),
        denotation::functional(&iterates.the_loop, session.printer),
    ];
    canvas.lines(
        inner,
        &lines
            .iter()
            .flat_map(|line| wrap(line, inner.width.into(), Ruler::Cells))
            .collect::<Vec<_>>(),
    );
}
