//! Answering the page, with the last program kept at hand.

use super::buttons::note;
use super::editors::Editors;
use super::loading::{Loading, normalising};
use super::menus;
use super::panels::{Context, Path, Tab};
use super::screen::{Layout, Part, Pending, Screen, Stance};
use super::work::{Attempt, Field, Question, Work};
use crate::render::{Style, html};
use crate::session::Session;
use crate::syntax::Charset;
use std::ops::RangeInclusive;

/// In ems. A browser's fonts are wider than those that the ruler knows.
const WIDTHS: RangeInclusive<usize> = 16..=120;
const UNITS_PER_EM: usize = 96;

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
        let mut screen = Screen::default();
        if !std::mem::replace(&mut self.has_sent_menus, true) {
            menus::fill(&mut screen);
            return Screen { pending: Some(Pending::Panel), ..screen };
        }
        screen.settled = normalising(&question.work);
        question.work.apply(&screen.settled);
        let (work, texts) = (&question.work, question.work.texts());
        let is_new =
            self.opened.take_if(|own| own.texts != texts).is_some() || self.opened.is_none();
        let Opened { loading, session, path, .. } = self.opened.get_or_insert_with(|| open(texts));
        let mut editors = Editors::new(work, loading);
        menus::select(&mut screen, work, loading);
        let Some(session) = session else {
            screen.stance = Some(Stance { layout: Layout::Broken, place: None, rule: None });
            screen.parts.insert(Part::Link, String::new());
            return Screen { editors: editors.all, ..screen };
        };
        let (tab, mut warnings) = (Tab::asked(work, session), work.misreadings());
        screen.parts.insert(Part::Tabs, tab.bar(session));
        if is_new {
            return Screen { editors: editors.all, pending: Some(Pending::Panel), ..screen };
        }
        let width = question.width.clamp(*WIDTHS.start(), *WIDTHS.end()) * UNITS_PER_EM;
        let style = Style { width, ..html::style(session.printer) };
        let attempt = question.attempt.as_ref();
        let mut context = Context { session, path, work, attempt, style, has_time };
        let mut panel = tab.panel(&mut context);
        if let (Some(Attempt::Download(download)), None | Some(Pending::Lookahead)) =
            (attempt, panel.pending)
        {
            panel.pending = None;
            match tab.file(&mut context, *download) {
                Ok(file) => screen.file = Some(file),
                Err(error) => warnings.push(error),
            }
        }
        warnings.append(&mut panel.warnings);
        screen.parts.insert(Part::Link, warnings.iter().map(|own| note(own, "", "")).collect());
        screen.parts.insert(Part::Formats, tab.formats(context.session));
        panel.origin.take().into_iter().for_each(|range| editors.mark_origin(range));
        screen.editors = editors.all;
        screen.editors.entry(Field::Answer).or_default().mark = panel.mistake;
        panel.show(&mut screen, style);
        screen
    }
}

fn open(texts: Work) -> Opened {
    let loading = Loading::of(&texts);
    let session =
        loading.loaded.as_ref().ok().map(|own| Session::new(own.clone(), Charset::Unicode));
    Opened { texts, loading, session, path: Path::default() }
}
