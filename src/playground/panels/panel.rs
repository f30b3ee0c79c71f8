//! What a panel is made from, and of.

use super::path::Path;
use crate::model::{Diagnostic, Schema, thousands};
use crate::playground::buttons::note;
use crate::playground::screen::{Highlight, Layout, Part, Pending, Place, Screen, Stance};
use crate::playground::work::{Attempt, Field, Patch, Work, word};
use crate::render::{Style, html};
use crate::session::Session;
use std::ops::Range;
use std::rc::Rc;

pub struct Context<'a> {
    pub session: &'a mut Session,
    pub path: &'a mut Path,
    pub work: &'a Work,
    pub attempt: Option<&'a Attempt>,
    pub style: Style,
    pub has_time: &'a dyn Fn() -> bool,
    pub lookahead: Lookahead,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookahead {
    Off,
    Starting,
    /// The page shows this panel already.
    Continuing,
}

/// Its markup is in the order of the page.
#[derive(Default)]
pub struct Panel {
    /// Whether only its place is news. Drawing each slice of a long run would slow it down.
    pub is_progress: bool,
    pub layout: Layout,
    pub lead: String,
    pub place: Option<Place>,
    pub actions: String,
    /// A screen reader says it when it changes.
    pub verdict: String,
    pub figure: String,
    pub list: String,
    /// For a screen reader alone: what a glance at the figure would tell.
    pub spoken: String,
    /// The rules that may be pointed at, and the one to show until then.
    pub schemas: Vec<Rc<Schema>>,
    pub rule: Option<String>,
    /// The bytes of the program that the figure is about.
    pub origin: Option<Range<usize>>,
    /// In the answer.
    pub mistake: Option<Highlight>,
    pub warnings: Vec<Diagnostic>,
    pub settled: Patch,
    pub pending: Option<Pending>,
}

impl Panel {
    pub fn show(self, screen: &mut Screen, style: Style) {
        screen.stance = Some(Stance { layout: self.layout, place: self.place, rule: self.rule });
        screen.settled.0.extend(self.settled.0);
        screen.pending = self.pending;
        if self.is_progress {
            return;
        }
        screen.parts.extend([
            (Part::Link, self.warnings.iter().map(|own| note(own, "", "")).collect()),
            (Part::Lead, self.lead),
            (Part::Actions, self.actions),
            (Part::Verdict, self.verdict),
            (Part::Derivation, self.figure),
            (Part::Trace, self.list),
            (Part::Spoken, html::escaped(&self.spoken)),
            (Part::Templates, html::templates(&self.schemas, style)),
        ]);
    }
}

impl Place {
    /// "step 3 of 1,220"
    pub fn new(field: Field, at: u64, last: u64) -> Place {
        let words = format!("{} {} of {}", word(field), thousands(at), thousands(last));
        Place { field, at, last, open: false, words }
    }

    pub fn or_more(self) -> Place {
        Place { open: true, words: self.words + " or more", ..self }
    }

    /// Puts it in the place of what the work asked for, if that asked for any.
    pub fn settling(&self, work: &Work) -> Patch {
        work.place(self.field).map_or_else(Patch::default, |_| Patch::of(self.field, self.at))
    }
}
