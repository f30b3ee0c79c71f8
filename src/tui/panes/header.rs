//! The top line: the program, its rules, the tabs, and the user's place.

use super::Scene;
use crate::model::file_name;
use crate::syntax::{Role, Text, width};
use crate::tui::widgets::area::columns;
use crate::tui::widgets::{Canvas, Click};
use indicatif::HumanCount;
use ratatui::layout::Rect;

/// The tabs say more than the name of these rules.
const USUAL_RULES: &str = "imp";

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let (session, place) = (scene.session, Text::prose(&place(scene)));
    let room = usize::from(area.width).saturating_sub(place.width() + 1);
    let mut line = Text::of(file_name(&session.source().name), Role::Keyword);
    if scene.workspace.file.is_edited() {
        line.say(" (edited)");
    }
    let rules_name = &session.loaded.rules.name;
    let rules = format!("{}{rules_name}", canvas.charset().pick(" · ", " - "));
    let mut tabs = session.tabs();
    let needed = line.width() + 1 + tabs.iter().map(|tab| tab.name().len() + 2).sum::<usize>();
    if needed + width(&rules) <= room {
        line.say(&rules);
    } else if needed > room || rules_name != USUAL_RULES {
        line.say(&rules);
        tabs = vec![scene.view.tab()];
    }
    line.space();
    let mut placed = Vec::new();
    for tab in tabs {
        let start = line.width();
        line.say(&format!(" {} ", tab.name()));
        placed.push((tab, columns(area, start..room.min(line.width()))));
    }
    canvas.line(columns(area, 0..room), &line);
    for (tab, area) in placed {
        canvas.on_click(area, Click::Tab(tab));
        if tab == scene.view.tab() {
            canvas.highlight(area);
        }
    }
    canvas.right(area, &place);
}

fn place(scene: &Scene) -> String {
    if let Some(staged) = scene.session.staged(scene.view) {
        let [stage, last] = [staged.stage(), staged.last()].map(|stage| HumanCount(stage as u64));
        return format!("{} {stage} of {last}", staged.unit());
    }
    let timeline = &scene.session.timeline;
    let step = HumanCount(timeline.position());
    match timeline.length() {
        Some(length) => format!("step {step} of {}", HumanCount(length)),
        None => format!("step {step}"),
    }
}
