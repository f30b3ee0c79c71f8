//! The order in which the readings of a text are tried.
//!
//! The text as it stands comes first, so no spelling of a course can take a program's meaning
//! away. Only a file of definitions is read otherwise from the start.

use super::course::{Items, Parting, Script};
use super::layout::foreign_signs;
use super::position::Position;
use super::program::{Correctness, Program};
use super::reader::{Code, Reader, Result, Spelling, is_keyword};
use super::reading::{Dialect, Grammar, Naming, Reading};
use super::swallowed::{comments_of, like_code};
use crate::model::{Diagnostic, Name, Op, Source, Term, limits};
use crate::syntax::comments::blanked;
use crate::syntax::{Comments, Piece, require_decoded, tokens};
use std::cell::LazyCell;
use std::ops::Range;
use std::sync::Arc;

/// Checks that a program is one of its language.
type Accept<'a> = &'a dyn Fn(Program) -> Result<Program>;

impl<'a> Reading<'a> {
    /// The term written in these bytes of `source`.
    pub fn term(self, source: &Arc<Source>, range: Range<usize>, at: Position) -> Result<Term> {
        let code = Code::written(&source.text, 0).cut(range);
        let is_command = |word: &str| ["read", "abort"].contains(&word);
        let is_name = |word: &str| (self.is_known)(word) && (is_keyword(word) || is_command(word));
        let is_plain = || !tokens(code.text).any(|word| is_command(word) || is_name(word));
        if self.grammar == Grammar::Calculator || self.dialect != Dialect::Excerpt && is_plain() {
            let text = Comments::Anywhere.blanked_if_closed(code.text);
            return Reader::new(self, source, Code { text: &text, ..code }).term(at);
        }
        let text = Comments::Anywhere.blanked(code.text);
        let mut script = Script::new(&text);
        match self.dialect {
            // Its program says which words are names, so there is nothing to guess.
            Dialect::Excerpt => self.respell(&mut script, None),
            _ => script.mark_known(&is_name),
        }
        script.respell_commands(self.has);
        let text = script.code();
        Reader::new(self, source, Code { text: &text, ..code }).term(at)
    }

    pub fn program(self, source: &Arc<Source>, at: Position, accept: Accept) -> Result<Program> {
        self.uncommented(source, |text| {
            let read = |code: Code| {
                let mut reader = Reader::new(self, source, code);
                let term = reader.whole(at)?;
                accept(reader.into_program(term, None))
            };
            let script = LazyCell::new(|| Script::new(text));
            let items = (self.has)(Op::FUN).then(|| script.items());
            let items = items.filter(|items| items.parting.is_some());
            let is_plain = self.naming == Naming::Words
                && items.as_ref().is_none_or(|own| own.parting == Some(Parting::Semicolons))
                && !text.trim().eq_ignore_ascii_case("abort");
            match is_plain.then(|| read(Code::written(text, 0))) {
                Some(plain) if plain.is_ok() || self.grammar == Grammar::Calculator => {
                    return plain;
                }
                _ => {}
            }
            // Where there are commands, lines that define no function assign if they can.
            if items.as_ref().is_some_and(|own| !own.has_function) && (self.has)(Op::ASSIGN) {
                let mut script = script.clone();
                Reading { has: &|op| op != Op::APP && (self.has)(op), ..self }
                    .respell(&mut script, None);
                if let Ok(commands) = self.respelled(script, source, read) {
                    return Ok(commands);
                }
            }
            let mut script = script.clone();
            self.respell(&mut script, items.as_ref());
            self.respelled(script, source, |code| match &items {
                Some(items) => accept(Reader::new(self, source, code).definitions(items, at)?),
                None => read(code),
            })
        })
    }

    /// `{P} c {Q}`
    pub fn triple(self, source: &Arc<Source>, accept: Accept) -> Result<Program> {
        self.uncommented(source, |text| {
            let text = &decorated_part(text);
            let read = |code: Code, correctness| {
                accept(Reader::new(self, source, code).triple(correctness)?)
            };
            // As it stands, `{inv x > 0}` applies a function.
            let applies =
                |own: &Program| own.annotated.subterms().any(|part| part.op() == Some(Op::APP));
            let plain = match read(Code::written(text, 0), Correctness::Partial) {
                Ok(plain) if !applies(&plain) => return Ok(plain),
                plain => plain,
            };
            let mut script = Script::new(text);
            let correctness = script.respell_total();
            self.respell(&mut script, None);
            script.respell_triple();
            let respelled = self.respelled(script, source, |code| read(code, correctness));
            respelled.or_else(|error| plain.or(Err(error)))
        })
    }

    /// A comment that ate code explains an error as well as a wrong result, so it goes with both.
    fn uncommented(
        self,
        source: &Arc<Source>,
        read: impl FnOnce(&str) -> Result<Program>,
    ) -> Result<Program> {
        let comments = comments_of(&source.text);
        let (text, mut warnings) = (comments.blanked(&source.text), like_code(comments, source));
        require_decoded(source, Piece::whole(&text))?;
        if let Some(error) = comments.unclosed(source) {
            return Err(error);
        } else if text.trim().is_empty() {
            let error = Diagnostic::new(format!("{} is empty: it has no program", source.name));
            let usage = "try `x := 1 + 2`, or see `premise examples`";
            return Err(error.hint("try `x := 1 + 2`").usage(usage));
        }
        let mut program = read(&text).map_err(|error| error.after(warnings.clone()))?;
        warnings.append(&mut program.warnings);
        warnings.extend(foreign_signs(source, &text));
        warnings.truncate(super::MOST_WARNINGS);
        Ok(Program { warnings, ..program })
    }

    fn respell(self, script: &mut Script, items: Option<&Items>) {
        let starts = Vec::from_iter(items.iter().flat_map(|own| &own.all).map(|item| item.first));
        let is_defined = |word: &str| items.is_some_and(|own| own.defined.contains(word));
        // Where a name may be applied, no place is a keyword's alone.
        script.mark_known(&|word| is_defined(word) || (self.has)(Op::APP) && (self.is_known)(word));
        script.mark_variables(self.is_known);
        script.mark_bound(&starts);
        if self.dialect == Dialect::Program {
            script.drop_header();
            script.respell_annotations();
        }
        script.respell_words(&|word| (self.is_constructor)(Name::new(word)));
        if self.naming == Naming::Letters {
            script.split_letters(&|word| is_defined(word) || (self.is_known)(word));
        }
        if self.dialect == Dialect::Program && items.is_none() {
            script.break_lines((self.has)(Op::APP));
        }
    }

    /// An `end` closes a `let` only if the text cannot be read otherwise.
    fn respelled(
        self,
        script: Script,
        source: &Arc<Source>,
        read: impl Fn(Code) -> Result<Program>,
    ) -> Result<Program> {
        let read = |script: &Script| {
            read(Code { text: &script.code(), offset: 0, spelling: Spelling::Respelled })
        };
        read(&script).or_else(|error| {
            let closed = script.clone().close_lets().and_then(|closed| read(&closed).ok());
            let is_constructor = |word: &str| (self.is_constructor)(Name::new(word));
            closed.ok_or_else(|| script.foreign(source, &is_constructor, &error).unwrap_or(error))
        })
    }
}

/// Of all that `prove` prints, only the decorated program. Any other text stays whole.
fn decorated_part(text: &str) -> String {
    const HEADINGS: [&str; 2] = ["\nThe program, decorated\n", "\nObligations\n"];
    let Some(start) = text.find(HEADINGS[0]).map(|at| at + HEADINGS[0].len()) else {
        return text.into();
    };
    let end = text[start..].find(HEADINGS[1]).map_or(text.len(), |at| start + at);
    blanked(text, [0..start, end..text.len()])
}

/// For each term of a file, its line and the file without the other terms. Where a language has
/// functions a term may go on over indented lines, and otherwise each line is one.
pub fn each_line<'s>(
    source: &'s Source,
    reading: Option<Reading>,
) -> Result<impl Iterator<Item = (usize, String)> + use<'s>> {
    let comments = reading.map_or(Comments::Slashed, |_| comments_of(&source.text));
    let text = comments.blanked(&source.text);
    let terms: Vec<_> = match reading.is_some_and(|own| (own.has)(Op::FUN)) {
        true => Script::new(&text).items().terms(&text),
        false => {
            let lines = Piece::lines(&text).filter(|line| !line.text.is_empty());
            lines.map(|line| line.range()).collect()
        }
    };
    if terms.len() * source.text.len() > limits::LINES_BY_BYTES {
        let message =
            format!("{} has too many terms for its size to run each: {}", source.name, terms.len());
        return Err(Diagnostic::new(message).hint(format!(
            "split the file: its terms times its bytes may be {} at most",
            limits::LINES_BY_BYTES
        )));
    }
    Ok((0..terms.len()).map(move |own| {
        let others = terms.iter().enumerate().filter(|(index, _)| *index != own);
        let semicolon = source.text[terms[own].clone()].trim_end_matches(';').len();
        let others = others.map(|(_, range)| range.clone());
        let tail = std::iter::once(terms[own].start + semicolon..terms[own].end);
        (source.line(terms[own].start), blanked(&source.text, others.chain(tail)))
    }))
}
