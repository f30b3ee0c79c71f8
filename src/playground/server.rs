//! Answering the page, with the last program kept at hand.

use super::editors::Editors;
use super::files::opening;
use super::loading::{Loading, normalising};
use super::menus;
use super::panels::{Context, Lookahead, Path, Tab};
use super::screen::{Layout, Part, Pending, Screen, Stance};
use super::work::{Attempt, Field, Question, Work};
use crate::model::Diagnostic;
use crate::render::{Stacking, Style, html};
use crate::session::Session;
use crate::syntax::Charset;
use std::ops::RangeInclusive;

/// In ems.
const WIDTHS: RangeInclusive<usize> = 16..=120;
/// The ruler errs on the wide side, and where it does not the style sheet wraps.
const UNITS_PER_EM: usize = 108;
const NARROW: usize = 36 * UNITS_PER_EM;

#[derive(Default)]
pub struct Server {
    has_sent_menus: bool,
    opened: Option<Opened>,
    /// The last question, if all that is pending of it is to look ahead.
    shown: Option<String>,
}

struct Opened {
    texts: Work,
    loading: Loading,
    session: Option<Session>,
    path: Path,
}

impl Server {
    /// JSON for JSON. What can be done in slices is done while there is time.
    pub fn answer(&mut self, question: &str, has_time: &dyn Fn() -> bool) -> String {
        let read: Question =
            serde_json::from_str(question).expect("the page sends only these fields");
        let lookahead = match self.shown.take() {
            _ if read.cautious => Lookahead::Off,
            Some(last) if last == question => Lookahead::Continuing,
            _ => Lookahead::Starting,
        };
        let screen = self.screen(read, lookahead, has_time);
        self.shown = (screen.pending == Some(Pending::Lookahead)).then(|| question.into());
        serde_json::to_string(&screen).expect("its keys are words")
    }

    fn screen(
        &mut self,
        mut question: Question,
        lookahead: Lookahead,
        has_time: &dyn Fn() -> bool,
    ) -> Screen {
        let mut screen = Screen { pending: Some(Pending::Panel), ..Screen::default() };
        if !std::mem::replace(&mut self.has_sent_menus, true) {
            menus::fill(&mut screen);
            return screen;
        }
        screen.settled = normalising(&question.work);
        question.work.apply(&screen.settled);
        if let Some(Attempt::Open(file)) = &question.attempt {
            let rules = opening(file, &question.work);
            question.work.apply(&rules);
            screen.settled.0.extend(rules.0);
        }
        let (work, texts) = (&question.work, question.work.texts());
        self.opened.take_if(|own| own.texts != texts);
        let is_new = self.opened.is_none();
        let Opened { loading, session, path, .. } = self.opened.get_or_insert_with(|| open(texts));
        let editors = || Editors::new(work, loading).all;
        menus::select(&mut screen, work, loading);
        let Some(session) = session else {
            screen.parts.insert(Part::Link, String::new());
            let stance = Some(Stance { layout: Layout::Broken, place: None, rule: None });
            return Screen { editors: editors(), stance, pending: None, ..screen };
        };
        let tab = Tab::asked(work, session);
        screen.parts.insert(Part::Tabs, tab.bar(session));
        if is_new {
            return Screen { editors: editors(), ..screen };
        }
        let width = question.width.clamp(*WIDTHS.start(), *WIDTHS.end()) * UNITS_PER_EM;
        let stacking = if width <= NARROW { Stacking::Boxed } else { Stacking::Cited };
        let style = Style { width, stacking, ..html::style(session.printer) };
        let attempt = question.attempt.as_ref();
        let context = Context { session, path, work, attempt, style, has_time, lookahead };
        show(tab, context, loading, &mut screen);
        screen
    }
}

fn open(texts: Work) -> Opened {
    let loading = Loading::of(&texts);
    let loaded = loading.loaded.clone().ok();
    let session = loaded.map(|own| Session::new(own, Charset::Unicode));
    Opened { texts, loading, session, path: Path::default() }
}

/// Adds the tab's panel to the screen, and its file if one is asked for.
fn show(tab: Tab, mut context: Context, loading: &Loading, screen: &mut Screen) {
    let mut panel = tab.panel(&mut context);
    panel.warnings.extend(context.work.misreadings());
    for name in [Field::Of, Field::Judgement].into_iter().filter_map(|own| context.work.get(own)) {
        let unknown = context.session.loaded.rules.relation_named(name).err();
        panel.warnings.extend(unknown.map(Diagnostic::warning));
    }
    if let Some(Attempt::Download(download)) = context.attempt
        && !panel.is_progress
    {
        panel.pending = None;
        match tab.file(&mut context, *download) {
            Ok(file) => screen.file = Some(file),
            Err(error) => panel.warnings.push(error),
        }
    }
    if !panel.is_progress {
        let mut editors = Editors::new(context.work, loading);
        editors.mark(panel.origin.take(), panel.mistake);
        screen.editors = editors.all;
    }
    screen.parts.insert(Part::Formats, tab.formats(context.session));
    panel.show(screen, context.style);
}
