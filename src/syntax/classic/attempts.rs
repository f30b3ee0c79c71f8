//! The order in which the readings of a text are tried.
//!
//! The signs `<-` and `--`, and the words that could be applied as functions, are decided first,
//! from their neighbours. Unless one of them is a course's, the text as it stands is tried next, so
//! no other spelling can take a program's meaning away. A file of definitions is read otherwise
//! from the start.

use super::course::{Items, Parting, Script, is_course_word, with_arrows_assigning};
use super::position::Position;
use super::program::{Correctness, Program};
use super::reader::{Code, Reader, Result, Spelling, is_keyword};
use super::reading::{Dialect, Grammar, Naming, Reading};
use crate::model::{Diagnostic, Name, Op, Source, Term, limits};
use crate::syntax::comments::blanked;
use crate::syntax::{CommentedText, Comments, Header, Piece, require_decoded, tokens};
use std::cell::LazyCell;
use std::ops::Range;
use std::sync::Arc;

/// Checks that a program is one of its language.
type Accept<'a> = &'a dyn Fn(Program) -> Result<Program>;

/// What a whole file is read as.
#[derive(Clone, Copy)]
enum Content {
    Program,
    Triple,
}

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
        let mut text = Comments::Anywhere.blanked(code.text);
        if self.dialect == Dialect::Excerpt && at == Position::Command {
            text = with_arrows_assigning(&text, &|before| before != ";").into_owned();
        }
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
        let is_known = &|word: &str| (self.is_given)(word) && !is_keyword(word);
        let reading = Reading { is_known, ..self };
        reading.uncommented(source, Content::Program, |text, spelling| {
            reading.commands_or_definitions(source, text, spelling, at, accept)
        })
    }

    /// `spelling` says whether the text may be read as it is written.
    fn commands_or_definitions(
        self,
        source: &Arc<Source>,
        text: &str,
        spelling: Spelling,
        at: Position,
        accept: Accept,
    ) -> Result<Program> {
        let read = |code: Code| {
            let mut reader = Reader::new(self, source, code);
            let term = reader.whole(at)?;
            accept(reader.into_program(term, None, &Default::default()))
        };
        if self.grammar == Grammar::Calculator {
            return read(Code::written(text, 0));
        }
        let script = LazyCell::new(|| Script::new(text));
        let all_items = (self.has)(Op::FUN).then(|| script.items());
        let items = all_items.as_ref().filter(|items| items.parting.is_some());
        let respelled = LazyCell::new(|| {
            let mut script = script.clone();
            self.respell(&mut script, items);
            script
        });
        // Without application, the grammar takes a course's word for a name only where it is alone.
        let may_mistake_word = ((self.has)(Op::APP) || tokens(text).nth(1).is_none())
            && tokens(text).any(is_course_word);
        let is_plain = self.naming == Naming::Words
            && items.is_none_or(|items| items.parting == Some(Parting::Semicolons))
            && spelling == Spelling::Written
            && !(may_mistake_word && respelled.has_course_word(self.has))
            && !text.trim().eq_ignore_ascii_case("abort");
        if is_plain && let Ok(plain) = read(Code::written(text, 0)) {
            return Ok(plain);
        }
        // Where there are commands, lines that define no function assign if they can.
        if items.is_some_and(|items| !items.has_function) && (self.has)(Op::ASSIGN) {
            let mut script = script.clone();
            Reading { has: &|op| op != Op::APP && (self.has)(op), ..self }
                .respell(&mut script, None);
            if let Ok(commands) = self.respelled(&script, source, read) {
                return Ok(commands);
            }
        }
        let read_items = |items: &Items, script: &Script| {
            self.respelled(script, source, |code| {
                accept(Reader::new(self, source, code).definitions(items, at)?)
            })
        };
        if let Some(items) = items {
            return read_items(items, &respelled);
        }
        self.respelled(&respelled, source, read).or_else(|error| {
            // Where there are no commands, several terms are the likely cause.
            let Some(items) = all_items.as_ref().filter(|_| !(self.has)(Op::SEQ)) else {
                return Err(error);
            };
            let mut script = script.clone();
            self.respell(&mut script, Some(items));
            read_items(items, &script).ok().filter(|it| it.ambiguity.is_some()).ok_or(error)
        })
    }

    /// Whether an expression can stand where a command can, after this lexeme.
    fn may_compare_after(self, content: Content, lexeme: &str) -> bool {
        let is_one_of = |all: &[&str]| all.iter().any(|other| other.eq_ignore_ascii_case(lexeme));
        match content {
            Content::Triple => is_one_of(&["{", "invariant"]),
            Content::Program if !(self.has)(Op::ASSIGN) => true,
            Content::Program => (self.has)(Op::FUN) && is_one_of(&["in", "then", "else", ")"]),
        }
    }

    /// `{P} c {Q}`
    pub fn triple(self, source: &Arc<Source>, accept: Accept) -> Result<Program> {
        self.uncommented(source, Content::Triple, |text, spelling| {
            let read = |code: Code, correctness| {
                let program = Reader::new(self, source, code).triple(correctness)?;
                // As it stands, `abort` is a variable.
                if program.term.as_var().is_some() {
                    let message = "expected a command, but this is a variable";
                    let hint = "assign it to a variable: `x := …`";
                    return Err(source.error(program.term.span(), message).hint(hint));
                }
                accept(program)
            };
            // As it stands, `{inv x > 0}` applies a function.
            let applies =
                |own: &Program| own.annotated.subterms().any(|part| part.op() == Some(Op::APP));
            let as_written = || read(Code::written(text, 0), Correctness::Partial);
            let plain = match (spelling == Spelling::Written).then(as_written) {
                Some(Ok(plain)) if !applies(&plain) => return Ok(plain),
                plain => plain.and_then(Result::ok),
            };
            let mut script = Script::new(text);
            let correctness = script.respell_total();
            self.respell(&mut script, None);
            script.respell_triple();
            let respelled = self.respelled(&script, source, |code| read(code, correctness));
            respelled.or_else(|error| plain.ok_or(error))
        })
    }

    /// Gives `read` the text without its comments. A text with a `--` that decrements must be
    /// respelled, as the grammar alone would read two minus signs.
    fn uncommented(
        self,
        source: &Arc<Source>,
        content: Content,
        read: impl FnOnce(&str, Spelling) -> Result<Program>,
    ) -> Result<Program> {
        let code = Comments::Dashed.blanked(&source.text);
        require_decoded(source, Piece::whole(&code))?;
        if let Some(error) = Comments::Dashed.unclosed(source) {
            return Err(error);
        } else if code.trim().is_empty() {
            let error = Diagnostic::new(format!("{} is empty: it has no program", source.name));
            let usage = "try `x := 1 + 2`, or see `premise examples`";
            return Err(error.hint("try `x := 1 + 2`").usage(usage));
        }
        let code = match content {
            Content::Program => code,
            Content::Triple => decorated_part(&code),
        };
        let text = with_arrows_assigning(&code, &|lexeme| self.may_compare_after(content, lexeme));
        let with_dashes = text.contains("--").then(|| {
            let mut script = Script::new(&text);
            if let Content::Triple = content {
                script.respell_total();
            }
            self.respell(&mut script, None);
            script
        });
        let is_token = |token: &str| self.is_token(token);
        let commented = |is_given| CommentedText::new(source, &code, &is_token, is_given);
        let as_given = commented(self.is_given);
        let ambiguity = as_given
            .comments_like_code()
            .next()
            .or_else(|| with_dashes.as_ref()?.ambiguous_dashes(source, self.is_given))
            .or_else(|| as_given.minus_signs_like_comment("−−"));
        let has_decrement = with_dashes.is_some_and(|script| script.has_decrement());
        let spelling = if has_decrement { Spelling::Respelled } else { Spelling::Written };
        match (read(&text, spelling), ambiguity) {
            (Ok(program), None) => Ok(program),
            (Ok(program), ambiguity) => Ok(Program { ambiguity, ..program }),
            // Such a place also explains a syntax error that comes after it.
            (Err(error), Some(ambiguity)) if ambiguity.line() <= error.line() => Err(ambiguity),
            (Err(error), _) => {
                // So may a comment on the same line, whatever its names are.
                let any_names = commented(&|_| true);
                let cause = any_names.comments_like_code().find(|it| it.line() == error.line());
                Err(error.after(Vec::from_iter(cause.map(Diagnostic::warning))))
            }
        }
    }

    /// Whether this is a keyword in the grammar or in some course, or the sign of division.
    fn is_token(self, token: &str) -> bool {
        let is_one_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(token));
        match self.grammar {
            _ if token == "/" => (self.has)(Op::DIV),
            Grammar::Calculator => is_one_of(&["on", "total", "off", "if"]),
            _ => is_keyword(token) || is_one_of(&["abort", "endw", "endwh", "wend"]),
        }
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
        script: &Script,
        source: &Arc<Source>,
        read: impl Fn(Code) -> Result<Program>,
    ) -> Result<Program> {
        let read = |script: &Script| {
            read(Code { text: &script.code(), offset: 0, spelling: Spelling::Respelled })
        };
        read(script).or_else(|error| {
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
    let comments = if reading.is_some() { Comments::Dashed } else { Comments::Slashed };
    let text = blanked(&comments.blanked(&source.text), std::iter::once(0..Header::of(source).end));
    let terms: Vec<_> = match reading.is_some_and(|own| (own.has)(Op::FUN)) {
        true => Script::new(&with_arrows_assigning(&text, &|_| true)).items().terms(&text),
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
