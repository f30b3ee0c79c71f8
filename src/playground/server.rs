//! Answering the page, with the last program kept at hand.

use super::editors::Editors;
use super::loading::{Loading, normalising};
use super::menus;
use super::panels::{Context, Path, Tab};
use super::screen::{Layout, Part, Pending, Screen, Stance};
use super::work::{Attempt, Field, Question, Work};
use crate::model::Diagnostic;
use crate::render::{Style, html};
use crate::session::Session;
use crate::syntax::Charset;
use std::ops::RangeInclusive;

/// In ems.
const WIDTHS: RangeInclusive<usize> = 16..=120;
/// The ruler errs on the wide side, and where it does not the style sheet wraps.
const UNITS_PER_EM: usize = 108;

#[derive(Default)]
pub struct Server {
    has_sent_menus: bool,
    opened: Option<Opened>,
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
        let question = serde_json::from_str(question).expect("the page sends only these fields");
        serde_json::to_string(&self.screen(question, has_time)).expect("its keys are words")
    }

    fn screen(&mut self, mut question: Question, has_time: &dyn Fn() -> bool) -> Screen {
        let mut screen = Screen { pending: Some(Pending::Panel), ..Screen::default() };
        if !std::mem::replace(&mut self.has_sent_menus, true) {
            menus::fill(&mut screen);
            return screen;
        }
        screen.settled = normalising(&question.work);
        question.work.apply(&screen.settled);
        let (work, texts) = (&question.work, question.work.texts());
        self.opened.take_if(|own| own.texts != texts);
        let is_new = self.opened.is_none();
        let Opened { loading, session, path, .. } = self.opened.get_or_insert_with(|| open(texts));
        let mut editors = Editors::new(work, loading);
        menus::select(&mut screen, work, loading);
        let Some(session) = session else {
            screen.parts.insert(Part::Link, String::new());
            let stance = Some(Stance { layout: Layout::Broken, place: None, rule: None });
            return Screen { editors: editors.all, stance, pending: None, ..screen };
        };
        let tab = Tab::asked(work, session);
        screen.parts.insert(Part::Tabs, tab.bar(session));
        if !is_new {
            let width = question.width.clamp(*WIDTHS.start(), *WIDTHS.end()) * UNITS_PER_EM;
            let style = Style { width, ..html::style(session.printer) };
            let attempt = question.attempt.as_ref();
            let context = Context { session, path, work, attempt, style, has_time };
            show(tab, context, &mut editors, &mut screen);
        }
        Screen { editors: editors.all, ..screen }
    }
}

fn open(texts: Work) -> Opened {
    let loading = Loading::of(&texts);
    let loaded = loading.loaded.clone().ok();
    let session = loaded.map(|own| Session::new(own, Charset::Unicode));
    Opened { texts, loading, session, path: Path::default() }
}

/// Adds the tab's panel to the screen, and its file if one is asked for.
fn show(tab: Tab, mut context: Context, editors: &mut Editors, screen: &mut Screen) {
    let mut panel = tab.panel(&mut context);
    panel.warnings.extend(context.work.misreadings());
    if let Some(name) = context.work.get(Field::Judgement) {
        let unknown = context.session.loaded.rules.relation_named(name).err();
        panel.warnings.extend(unknown.map(Diagnostic::warning));
    }
    if let Some(Attempt::Download(download)) = context.attempt
        && panel.pending != Some(Pending::Seek)
    {
        panel.pending = None;
        match tab.file(&mut context, *download) {
            Ok(file) => screen.file = Some(file),
            Err(error) => panel.warnings.push(error),
        }
    }
    editors.mark(panel.origin.take(), panel.mistake);
    screen.parts.insert(Part::Formats, tab.formats(context.session));
    panel.show(screen, context.style);
}
