//! This pane lists a proof's obligations, each with its status. Obligations that do not hold come
//! first.

use super::{PaneScene, listing};
use crate::hoare::{Obligation, ObligationPurpose};
use crate::session::{ObligationMark, SessionView};
use crate::syntax::{Mark, Printer, Text};
use crate::tui::widgets::{Canvas, wrapped};
use ratatui::layout::Rect;

/// From this width on there is room for the formulas.
const WIDE: usize = 30;
/// No screen has room for more obligations than this.
const MOST_LISTED: usize = 300;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &PaneScene) {
    listing::draw(canvas, area, scene, "Obligations", lines(scene, listing::width(area)));
}

pub fn lines(scene: &PaneScene, width: usize) -> Vec<Text> {
    let session = scene.session;
    let printer = scene.session.printer_for(SessionView::Proof);
    let (Some(view), Some(proof)) = (&session.hoare, session.proof()) else { return Vec::new() };
    let status = |index: usize| view.prover.findings()?.statuses.get(index);
    let mut listed: Vec<_> = proof
        .obligations
        .iter()
        .enumerate()
        .map(|(index, obligation)| (obligation, status(index)))
        .collect();
    listed.sort_by_key(|(_, status)| matches!(status, None | Some((ObligationMark::Holds, _))));
    let listed = listed.into_iter().take(MOST_LISTED);
    listed.flat_map(|(obligation, status)| entry(obligation, status, printer, width)).collect()
}

/// The lines for one `obligation`. `status` is `None` while the solver is at work.
fn entry(
    obligation: &Obligation,
    status: Option<&(ObligationMark, Text)>,
    printer: Printer,
    width: usize,
) -> Vec<Text> {
    let (sign, mark, remark) = match status {
        None => ("?", Mark::None, None),
        Some((ObligationMark::Unknown, words)) => ("?", Mark::None, Some(words)),
        Some((ObligationMark::Holds, _)) => (printer.charset.pick("✓", "+"), Mark::None, None),
        Some((ObligationMark::Fails, words)) => {
            (printer.charset.pick("✗", "x"), Mark::Failure, Some(words))
        }
    };
    let formula = (width >= WIDE).then(|| printer.formula(&obligation.formula()));
    let heading =
        |name| Text::prose(&format!("{sign} line {}: {name}", obligation.line)).marked(mark);
    let long = heading(obligation.purpose.name());
    let heading =
        if long.width() <= width { long } else { heading(short_name(obligation.purpose)) };
    let details =
        formula.iter().chain(remark).flat_map(|text| wrapped(text, width.saturating_sub(2)));
    let indented = details.map(|line| Text::default().pad(2).append(&line).clone());
    std::iter::once(heading).chain(indented).collect()
}

fn short_name(purpose: ObligationPurpose) -> &'static str {
    match purpose {
        ObligationPurpose::Entry => "on entry",
        ObligationPurpose::Preserved => "preserved",
        ObligationPurpose::Postcondition => "gives Q",
        ObligationPurpose::Assertion => "assertion",
        ObligationPurpose::Bounded => "bounded",
        ObligationPurpose::Decreases => "decreases",
        ObligationPurpose::Unreached => "no abort",
        ObligationPurpose::Divisor => "divisor",
    }
}
