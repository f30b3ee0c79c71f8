//! A proof's obligations, each with what became of it.

use crate::hoare::Purpose;
use crate::render::{Ruler, wrap};
use crate::syntax::{Mark, Text};
use crate::tui::canvas::Canvas;
use crate::tui::screen::inset;
use crate::tui::session::Session;
use ratatui::layout::Rect;

/// From this width on there is room for the formulas.
const WIDE: u16 = 60;

pub fn obligations(canvas: &mut Canvas, area: Rect, session: &Session) {
    let inner = inset(canvas.frame(area, "Obligations"));
    let Some((logic, proof)) = session.logic.as_ref().zip(session.proof()) else { return };
    let status =
        |index: usize| logic.findings.as_ref().and_then(|findings| findings.statuses.get(index));
    let mut order: Vec<_> = proof.obligations.iter().enumerate().collect();
    order.sort_by_key(|(index, _)| status(*index).is_none_or(|(holds, _)| *holds == Some(true)));
    let mut lines = Vec::new();
    for (index, obligation) in order.into_iter().take(inner.height.into()) {
        let holds = status(index).and_then(|(holds, _)| *holds);
        let sign = holds.map_or("?", |holds| {
            if holds {
                canvas.look.charset.pick("✓", "+")
            } else {
                canvas.look.charset.pick("✗", "x")
            }
        });
        let name = match obligation.purpose {
            Purpose::Entry => "on entry",
            Purpose::Preserved => "preserved",
            Purpose::Postcondition => "gives Q",
            Purpose::Assertion => "assertion",
            Purpose::Divisor => "divisor",
        };
        let name = if inner.width >= WIDE { obligation.purpose.name() } else { name };
        let mark = if holds == Some(false) { Mark::Failure } else { Mark::None };
        lines.push(Text::prose(&format!("{sign} line {}: {name}", obligation.line)).marked(mark));
        let formula = (inner.width >= WIDE).then(|| session.printer.formula(&obligation.formula()));
        let details = formula
            .into_iter()
            .chain(status(index).filter(|_| holds != Some(true)).map(|(_, words)| words.clone()));
        let wrapped = details
            .flat_map(|text| wrap(&text, usize::from(inner.width).saturating_sub(2), Ruler::Cells));
        lines.extend(wrapped.map(|line| Text::default().pad(2).append(&line).clone()));
    }
    canvas.lines(inner, &lines);
}
