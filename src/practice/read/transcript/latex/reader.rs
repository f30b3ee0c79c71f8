//! Carrying out the commands of an answer, its own macros among them.

use super::super::figure::{Above, Figures};
use super::super::names::Names;
use super::commands::{Effect, effect, symbols};
use super::flow::{Flow, Piece};
use super::tokens::{Input, Kind, Token, spelled};
use crate::model::{Diagnostic, Source, deep};
use crate::practice::read::answer::Heading;
use crate::syntax::symbols::is_opening;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The tokens that macros may give in all, and how deep their groups may nest.
const MOST_EXPANDED: usize = 2_000_000;
const DEEPEST: usize = 1_000;
/// About the width of a character, in a box and in a space.
const POINTS: (f64, f64) = (5.0, 3.0);

pub type Result<T> = std::result::Result<T, Diagnostic>;

pub struct Reader<'a> {
    pub answer: &'a Arc<Source>,
    pub names: &'a Names<'a>,
    pub figures: Figures,
    /// What bussproofs or ebproof has so far, each with its place; and the name for its next bar.
    pub stack: Vec<(usize, Vec<Above>)>,
    pub label: Option<String>,
    /// Each with its number of arguments.
    macros: FxHashMap<String, (usize, Vec<Token>)>,
    expanded: usize,
    depth: usize,
    /// How many are open.
    arrays: usize,
}

impl<'a> Reader<'a> {
    pub fn new(answer: &'a Arc<Source>, names: &'a Names<'a>) -> Reader<'a> {
        let (figures, stack, label, macros) = Default::default();
        Reader { answer, names, figures, stack, label, macros, expanded: 0, depth: 0, arrays: 0 }
    }

    /// Of a preamble, only the macros count.
    pub fn document(mut self, mut tokens: Vec<Token>) -> Result<Figures> {
        let start = self.answer.text.find("\\begin{document}");
        let preamble = tokens.iter().position(|own| Some(own.at) == start).unwrap_or(0);
        let mut input = Input::new(tokens.drain(..preamble).collect());
        while let Some(token) = input.next() {
            if let Kind::Command(name) = &token.kind {
                self.define(name, &mut input);
            }
        }
        let mut flow = self.flow(tokens)?;
        self.display(&mut flow)?;
        self.figures.parts = flow.lines(&mut self.figures, self.names);
        Ok(self.figures)
    }

    pub fn error<T>(&self, at: usize, message: String, hint: &str) -> Result<T> {
        let length =
            self.answer.text[at + 1..].find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(0);
        Err(self.answer.error(at..at + 1 + length, message).hint(hint))
    }

    pub fn flow(&mut self, tokens: Vec<Token>) -> Result<Flow> {
        let mut flow = Flow::default();
        self.set(tokens, &mut flow).map(|()| flow)
    }

    pub fn text(&mut self, tokens: Vec<Token>) -> Result<String> {
        Ok(self.flow(tokens)?.text())
    }

    fn set(&mut self, tokens: Vec<Token>, flow: &mut Flow) -> Result<()> {
        let mut input = Input::new(tokens);
        self.depth += 1;
        while let Some(Token { at, kind }) = input.next() {
            let line = self.answer.line(at);
            match kind {
                Kind::Group(inside) => deep(|| self.set(inside, flow))?,
                Kind::Command(name) => deep(|| self.command(&name, at, &mut input, flow))?,
                Kind::Literal(token) => flow.put(line, token),
                Kind::Character(sign @ ('_' | '^')) => {
                    let script = self.text(input.argument())?;
                    flow.attach(line, &scripted(sign, &script));
                }
                Kind::Character('\n') => flow.0.push(Piece::Newline),
                Kind::Character('&') => flow.0.push(Piece::Gap),
                Kind::Character('$') => {}
                // The choice `[]` is set with a thin space in it.
                Kind::Character(']') => flow.attach(line, "]"),
                Kind::Character('~' | '\t') => flow.put(line, " "),
                Kind::Character(c) => flow.put(line, c.encode_utf8(&mut [0; 4])),
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn command(&mut self, name: &str, at: usize, input: &mut Input, flow: &mut Flow) -> Result<()> {
        let (line, rules) = (self.answer.line(at), &self.names.rules.source.text);
        if self.macros.contains_key(name) {
            return self.expand(name, at, input);
        } else if self.define(name, input)
            || self.tree(name, at, input, flow)?
            || self.layout(name, line, input, flow)?
        {
            return Ok(());
        }
        let symbol = symbols(name).find(|own| rules.contains(*own));
        match (effect(name), symbol.or_else(|| symbols(name).next())) {
            (Some(Effect::Nothing(0)), _) => {}
            (Some(Effect::Nothing(count)), _) => {
                _ = (input.take('*'), input.option());
                (0..count).for_each(|_| _ = input.argument());
            }
            (Some(Effect::Keyword), _) => {
                let word = self.text(input.argument())?;
                let gap = if flow.ends_in_letter() { " " } else { "" };
                let is_apart = word.chars().all(|c| c.is_ascii_lowercase()) && !input.touches('(');
                let after = if is_apart { " " } else { "" };
                flow.put(line, &format!("{gap}{word}{after}"));
            }
            (Some(Effect::Gap), _) => flow.0.push(Piece::Gap),
            (Some(Effect::Break), _) => flow.0.push(Piece::Break),
            (Some(Effect::Text(text)), _) if symbol.is_none() => flow.put(line, text),
            (_, Some(symbol)) => {
                // TeX drops the space after a command, but it parts two names, and sets off a sign.
                let is_letter = symbol.is_alphabetic() && symbol != 'λ';
                let is_kept = |next: &Token| match is_letter {
                    true => !"'([".chars().any(|c| next.is(c)),
                    false => flow.ends_in_space() && !is_opening(symbol) && symbol != 'λ',
                };
                input.skip_spaces(|next| !is_kept(next));
                flow.put(line, symbol.encode_utf8(&mut [0; 4]))
            }
            _ if !name.starts_with(char::is_alphabetic) => {
                flow.put(line, if name == "\n" { " " } else { name })
            }
            _ => {
                let hint = "put its `\\newcommand` at the top of the answer, or write it out";
                return self.error(at, format!("the macro `\\{name}` is not known"), hint);
            }
        }
        Ok(())
    }

    /// Carries out a command that places text, if this is one.
    fn layout(
        &mut self,
        name: &str,
        line: usize,
        input: &mut Input,
        flow: &mut Flow,
    ) -> Result<bool> {
        let columns = |length: Option<Vec<Token>>, each: f64| {
            let points =
                length.and_then(|own| spelled(&own).strip_suffix("pt")?.parse::<f64>().ok());
            points.map(|own| (own / each).round().clamp(0.0, 200.0) as usize)
        };
        match name {
            "begin" | "end" => {
                let environment = spelled(&input.argument());
                if environment == "array" {
                    self.arrays =
                        self.arrays.saturating_add_signed(if name == "begin" { 1 } else { -1 });
                }
                if name == "begin" && environment != "document" && input.touches('[') {
                    input.option();
                }
                if name == "begin"
                    && ["array", "tabular", "alignat", "alignat*", "minipage"]
                        .contains(&&*environment)
                {
                    input.argument();
                }
                (name == "end" && environment == "prooftree")
                    .then(|| self.display(flow))
                    .transpose()?;
                flow.0.push(Piece::Break);
            }
            "\\" => {
                input.touches('[').then(|| input.option());
                flow.0.push(if self.arrays > 0 { Piece::NextRow } else { Piece::Break });
            }
            "hspace" => {
                input.take('*');
                flow.0.push(
                    columns(Some(input.argument()), POINTS.1).map_or(Piece::Gap, Piece::Margin),
                );
            }
            "makebox" => {
                let (width, _) = (columns(input.option(), POINTS.0), input.option());
                let lead = self.text(input.argument())? + " ";
                flow.0.push(Piece::Margin(
                    width.unwrap_or(0).saturating_sub(lead.trim_start().chars().count()),
                ));
                flow.put(line, &lead);
            }
            "section" | "subsection" | "subsubsection" | "paragraph" => {
                input.take('*');
                let heading = self.text(input.argument())?;
                let heading = if Heading::is_in(&heading) { heading } else { String::new() };
                flow.0.extend([Piece::Break, Piece::Text(line, heading), Piece::Break]);
            }
            "tag" => {
                input.take('*');
                flow.put(line, &format!("   ({})", self.text(input.argument())?));
            }
            "textsubscript" => flow.attach(line, &scripted('_', &self.text(input.argument())?)),
            "char" => _ = input.take('`'),
            "xrightarrow" | "xRightarrow" | "overset" | "stackrel" => {
                let (_, label) = (input.option(), self.text(input.argument())?);
                let arrow = match name {
                    "xrightarrow" => "→".into(),
                    "xRightarrow" => "⇒".into(),
                    _ => self.text(input.argument())?,
                };
                flow.put(
                    line,
                    &match (&*label, &*arrow) {
                        ("" | "*" | "∗" | "β", _) => format!(" {arrow}{label} "),
                        (_, "→" | "⟶") => format!(" --{label}--> "),
                        (_, "⇒" | "⟹") => format!(" ={label}=> "),
                        _ => format!(" {arrow}[{label}] "),
                    },
                );
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Takes in the definition of a macro, if this command starts one.
    fn define(&mut self, command: &str, input: &mut Input) -> bool {
        if !["newcommand", "renewcommand", "providecommand", "def", "DeclareMathOperator"]
            .contains(&command)
        {
            return false;
        }
        input.take('*');
        let name = input
            .argument()
            .into_iter()
            .find_map(|own| if let Kind::Command(name) = own.kind { Some(name) } else { None });
        let mut count =
            input.option().and_then(|own| spelled(&own).trim().parse().ok()).unwrap_or(0);
        while input.take('#') {
            (count, _) = (count + 1, input.next());
        }
        let body = input.argument();
        self.macros.extend(name.map(|name| (name, (count.min(9), body))));
        true
    }

    fn expand(&mut self, name: &str, at: usize, input: &mut Input) -> Result<()> {
        let (count, body) = &self.macros[name];
        let arguments = Vec::from_iter((0..*count).map(|_| input.argument()));
        let mut room = (MOST_EXPANDED - self.expanded, DEEPEST.saturating_sub(self.depth));
        let Some(tokens) = filled(body, &arguments, Some(at), &mut room) else {
            return self.error(
                at,
                format!("the macro `\\{name}` expands past the limit"),
                "does it call itself?",
            );
        };
        self.expanded = MOST_EXPANDED - room.0;
        input.unread(tokens);
        Ok(())
    }
}

/// A copy of `body` with each `#n` filled in, which stands `at` the macro's use. `room` is how many
/// more tokens and levels there may be.
fn filled(
    body: &[Token],
    arguments: &[Vec<Token>],
    at: Option<usize>,
    room: &mut (usize, usize),
) -> Option<Vec<Token>> {
    let (mut tokens, mut rest) = (Vec::new(), body.iter());
    *room = (room.0.checked_sub(1 + body.len())?, room.1.checked_sub(1)?);
    while let Some(token) = rest.next() {
        let kind = match &token.kind {
            Kind::Character('#') if at.is_some() => {
                let index = spelled(std::slice::from_ref(rest.next()?)).parse::<usize>().ok()?;
                tokens.extend(filled(arguments.get(index.checked_sub(1)?)?, &[], None, room)?);
                continue;
            }
            Kind::Group(inside) => Kind::Group(deep(|| filled(inside, arguments, at, room))?),
            // The lines of a definition are not those of its use.
            Kind::Character('\n') if at.is_some() => Kind::Character(' '),
            other => other.clone(),
        };
        tokens.push(Token { at: at.unwrap_or(token.at), kind });
    }
    room.1 += 1;
    Some(tokens)
}

/// `σ_1` is the name `σ1`, and `→^*` is `→*`.
fn scripted(sign: char, script: &str) -> String {
    match sign {
        '_' if script.chars().all(|c| c.is_ascii_digit()) => script.into(),
        '_' => format!("_{script}"),
        _ if script.chars().all(|c| "'*∗".contains(c)) => script.into(),
        _ => format!("^{{{script}}}"),
    }
}
