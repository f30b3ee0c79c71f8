//! What the editors hold, and what there is to say under each.

use super::buttons::{button, note, quoted};
use super::files::{program_file, rule_file};
use super::loading::{Loading, OWN_RULES, is_rule_file, usual_rules};
use super::screen::{Editor, Emphasis, Highlight};
use super::work::{Field, Patch, Work};
use crate::files::examples::{self, Example};
use crate::files::{INPUT_NAME, Loaded, STORE_NAME};
use crate::model::{Diagnostic, Judgement, Purpose, Severity, Source, Term};
use crate::render::html::{self, escaped, fragment};
use crate::render::sheet;
use crate::syntax::{Charset, Header, clean};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// A file of many mistakes shows its first few.
const MOST_NOTES: usize = 5;

pub struct Editors<'a> {
    work: &'a Work,
    loading: &'a Loading,
    pub all: BTreeMap<Field, Editor>,
}

impl<'a> Editors<'a> {
    pub fn new(work: &'a Work, loading: &'a Loading) -> Editors<'a> {
        let program = loading.program.as_deref();
        let header = program.map(Header::of).unwrap_or_default();
        let line = |range: Option<Range<usize>>| Some(program?.text[range?].to_string());
        let loaded = loading.loaded.as_ref().ok();
        let editor = |field, text: Option<String>, is_wanted: fn(&Loaded) -> bool| {
            let wanted = work.get(field).map(|_| true).or(loaded.map(is_wanted));
            (field, Editor { text: text.unwrap_or_default(), wanted, ..Editor::default() })
        };
        let all = [
            editor(Field::Program, loading.example.map(|own| own.text.trim_end().into()), |_| true),
            editor(Field::Rules, loading.rules.as_ref().map(|own| own.text.clone()), |_| true),
            editor(Field::Store, line(header.store.clone()), takes_store),
            editor(Field::Input, line(header.input.clone()), takes_input),
            editor(Field::Answer, None, |_| true),
        ];
        let mut editors = Editors { work, loading, all: all.into() };
        editors.editor(Field::Program).file = Some(program_file(loading));
        editors.editor(Field::Rules).file = Some(rule_file(loading));
        match &loading.loaded {
            Ok(loaded) => loaded
                .warnings
                .iter()
                .take(MOST_NOTES)
                .for_each(|own| editors.say(Field::Program, own)),
            Err((field, error)) => editors.say(*field, error),
        }
        editors.overridden(Field::Rules, line(header.rules));
        editors.overridden(Field::Store, line(header.store));
        editors.overridden(Field::Input, line(header.input));
        editors.offer_help();
        editors
    }

    fn editor(&mut self, field: Field) -> &mut Editor {
        self.all.get_mut(&field).expect("each text has an editor")
    }

    /// As the user sees it, before it is cleaned.
    fn typed(&self, field: Field) -> &str {
        let own = self.work.get(field).filter(|own| field != Field::Rules || is_rule_file(own));
        own.unwrap_or(&self.all[&field].text)
    }

    /// The editor that holds this text, if any does.
    fn holder(&self, source: &Source) -> Option<Field> {
        let is =
            |own: &Option<Arc<Source>>| own.as_ref().is_some_and(|own| own.name == source.name);
        match source.name.as_str() {
            STORE_NAME => Some(Field::Store),
            INPUT_NAME => Some(Field::Input),
            OWN_RULES => Some(Field::Rules),
            _ if is(&self.loading.program) => Some(Field::Program),
            _ => is(&self.loading.rules).then_some(Field::Rules),
        }
    }

    /// Under the editor that it points into, or else under that of `blamed`.
    fn say(&mut self, blamed: Field, diagnostic: &Diagnostic) {
        diagnostic.causes.iter().take(MOST_NOTES).for_each(|own| self.say(blamed, own));
        let holder = diagnostic.place.as_ref().and_then(|(source, _)| self.holder(source));
        let field = holder.unwrap_or(blamed);
        let (markup, mark) = match (holder, &diagnostic.place) {
            (None, Some((source, span))) => {
                let lead =
                    format!("In {}, line {}: ", escaped(&source.name), source.line(span.start()));
                (note(diagnostic, &lead, ""), None)
            }
            _ => pointing(field, self.typed(field), diagnostic),
        };
        let editor = self.editor(field);
        editor.notes += &markup;
        editor.mark = mark.filter(|_| diagnostic.severity == Severity::Error).or(editor.mark);
    }

    /// A line of the program's header that is not obeyed would otherwise mislead.
    fn overridden(&mut self, field: Field, in_header: Option<String>) {
        let Some((given, line)) = self.work.get(field).zip(in_header) else { return };
        if given.trim() != line && !(field == Field::Rules && is_rule_file(given)) {
            let message = format!("this takes the place of the program's own `{line}`");
            let remedy = button("Use the program's", &Patch::default().without(field));
            self.editor(field).notes += &note(&Diagnostic::new(message).note(), "", &remedy);
        }
    }

    /// A program that its rules cannot read may have been meant for others, or the rules for
    /// another program. Failing that, here is their syntax.
    fn offer_help(&mut self) {
        let is_program = !self.all[&Field::Program].notes.is_empty();
        let Some(rules) = self.loading.language.as_ref().filter(|_| is_program) else { return };
        let usual = usual_rules(self.loading).map(|name| {
            button(&format!("It is a program of {name}: use that"), &Patch::of(Field::Rules, name))
        });
        let suits = |own: &Example| own.rules() == rules.name && self.loading.example.is_some();
        let example = examples::programs().find(suits).map(|own| {
            button(&format!("Open an example of {}", own.rules()), &Patch::example(own.name()))
        });
        let syntax = fragment(html::style(rules.printer(Charset::Unicode)), |document| {
            document.row_width = None;
            sheet::syntax(document, rules)
        });
        self.editor(Field::Program).notes += &format!(
            "<div class=switch>{}</div>\
             <details><summary>The syntax of {}</summary>{syntax}</details>",
            String::from_iter(usual.into_iter().chain(example)),
            escaped(&rules.name)
        );
    }

    /// Marks the bytes of the program where the work is being done, and a mistake in the answer.
    pub fn mark(&mut self, origin: Option<Range<usize>>, mistake: Option<Highlight>) {
        self.editor(Field::Answer).mark = mistake;
        if let Some((source, range)) = self.loading.program.as_ref().zip(origin)
            && source.text.get(range.clone()).is_some()
        {
            let mark = highlight(self.typed(Field::Program), source, range, Emphasis::Redex);
            self.editor(Field::Program).mark = Some(mark);
        }
    }
}

/// A context could be given as a store too, but is clearer in a goal that is written out.
fn takes_store(Loaded { rules, posed, program, .. }: &Loaded) -> bool {
    let goals = posed.relations().filter_map(|own| posed.goal(rules, own).ok());
    let mut terms = goals.flat_map(Judgement::parts).flat_map(Term::subterms);
    match &rules.declared {
        _ if Header::of(&program.source).store.is_some() => true,
        Some(_) => terms.any(|own| own.purpose() == Purpose::Map),
        None => rules.notation.has_store(),
    }
}

fn takes_input(loaded: &Loaded) -> bool {
    loaded.rules.declared.is_none() && loaded.rules.signature.reads(&loaded.program.term) > 0
}

/// A note that leads to its place in the editor of `field`, which holds `typed`, and that place.
pub fn pointing(field: Field, typed: &str, diagnostic: &Diagnostic) -> (String, Option<Highlight>) {
    let Some((source, span)) = &diagnostic.place else { return (note(diagnostic, "", ""), None) };
    let mark = highlight(typed, source, span.start()..span.end(), Emphasis::Failure);
    let line = source.origin(source.line(span.start()));
    let lead = format!(
        "<button class=link data-show={}>Line {line}</button>: ",
        quoted(&(field, mark.start, mark.end))
    );
    let has_lines = !matches!(field, Field::Store | Field::Input);
    (note(diagnostic, if has_lines { &lead } else { "" }, ""), Some(mark))
}

/// All of the line with this number.
pub fn whole_line(typed: &str, line: usize) -> Highlight {
    let [start, end] = [0, usize::MAX].map(|column| offset(typed, line, column));
    Highlight { start, end, kind: Emphasis::Failure }
}

/// `source` was made from `typed`, and `range` is in its bytes.
fn highlight(typed: &str, source: &Source, range: Range<usize>, kind: Emphasis) -> Highlight {
    let [first, last] = [range.start, range.end].map(|at| {
        let (line, bytes) = (source.origin(source.line(at)), source.line_range(at));
        (line, at - bytes.start, &source.text[bytes])
    });
    // An answer that was drawn or typeset is read from a transcript, which keeps only its lines.
    let own = lines(typed).nth(first.0 - 1).map(clean);
    if own.is_none_or(|own| own.trim_end() != first.2.trim_end()) {
        return Highlight { kind, ..whole_line(typed, first.0) };
    }
    Highlight { start: offset(typed, first.0, first.1), end: offset(typed, last.0, last.1), kind }
}

/// Each with its line break. An editor has none that is two characters.
fn lines(typed: &str) -> impl Iterator<Item = &str> {
    typed.split_inclusive(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'])
}

/// In UTF-16, the place in `typed` that is so many bytes into this line once it is cleaned.
fn offset(typed: &str, line: usize, column: usize) -> usize {
    let units = |text: &str| text.encode_utf16().count();
    let before: usize = lines(typed).take(line - 1).map(units).sum();
    let own = lines(typed).nth(line - 1).unwrap_or_default().trim_end_matches('\n');
    let ends = Vec::from_iter(own.char_indices().map(|(at, _)| at));
    let shorter = ends.partition_point(|&end| clean(&own[..end]).len() < column);
    before + units(&own[..ends.get(shorter).copied().unwrap_or(own.len())])
}
