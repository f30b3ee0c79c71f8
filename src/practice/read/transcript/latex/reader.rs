//! Carrying out the commands of an answer, its own macros among them.

use super::super::figure::{Above, Figures};
use super::super::names::Names;
use super::beside::lines;
use super::commands::{Effect, effect, is_spacing, symbols};
use super::flow::{Flow, Piece};
use super::macros::{Failure, Macros, Meaning};
use super::packages::{Infer, Packages};
use super::tokens::{Input, Kind, Token, is_boundary};
use crate::model::{Diagnostic, Source, deep};
use crate::syntax::symbols::is_opening;
use std::sync::Arc;

pub type Result<T> = std::result::Result<T, Diagnostic>;

/// The branch of a conditional that is being read.
#[derive(PartialEq)]
pub enum Branch {
    Taken,
    /// TeX may or may not take it.
    Unknown,
}

pub struct Reader<'a> {
    pub answer: &'a Arc<Source>,
    pub names: &'a Names<'a>,
    pub figures: Figures,
    /// The trees that bussproofs or ebproof has so far, each with its place.
    pub stack: Vec<(usize, Vec<Above>)>,
    pub packages: Packages,
    /// Whose `\infer` is meant if no package says, and whether the answer has proved that wrong.
    pub guess: Infer,
    pub is_guess_refuted: bool,
    pub macros: Macros,
    pub conditionals: Vec<Branch>,
    /// How many groups are open up to the innermost brace. No `\end` closes one of those.
    pub brace_depth: usize,
    /// How many arrays are open.
    pub arrays: usize,
}

impl<'a> Reader<'a> {
    pub fn new(answer: &'a Arc<Source>, names: &'a Names<'a>, guess: Infer) -> Reader<'a> {
        Reader {
            answer,
            names,
            figures: Figures::default(),
            stack: Vec::new(),
            packages: Packages::default(),
            guess,
            is_guess_refuted: false,
            macros: Macros::default(),
            conditionals: Vec::new(),
            brace_depth: 0,
            arrays: 0,
        }
    }

    /// As in LaTeX, nothing after `\end{document}` is read.
    pub fn document(&mut self, mut tokens: Vec<Token>) -> Result<Figures> {
        let boundary = |tokens: &[Token], command| {
            (0..tokens.len()).find(|at| is_boundary(&tokens[*at..], command, "document"))
        };
        tokens.truncate(boundary(&tokens, "end").unwrap_or(tokens.len()));
        let body = tokens.split_off(boundary(&tokens, "begin").unwrap_or(0));
        self.preamble(tokens)?;
        let mut flow = self.flow(body)?;
        self.display(&mut flow)?;
        self.figures.parts = lines(flow, &mut self.figures, self.names);
        Ok(std::mem::take(&mut self.figures))
    }

    /// An error at the command or the word that starts at this byte.
    pub fn error<T>(&self, at: usize, message: String, hint: &str) -> Result<T> {
        let mut rest = self.answer.text[at..].char_indices().skip(1);
        let end = rest.find(|(_, c)| !c.is_ascii_alphabetic());
        let end = end.map_or(self.answer.text.len(), |(length, _)| at + length);
        Err(self.answer.error(at..end, message).hint(hint))
    }

    pub fn flow(&mut self, tokens: Vec<Token>) -> Result<Flow> {
        let mut flow = Flow::default();
        self.set(tokens, &mut flow).map(|()| flow)
    }

    /// What a label or a subscript sets.
    pub fn flow_without_trees(&mut self, tokens: Vec<Token>) -> Result<Flow> {
        let at = tokens.first().map_or(0, |first| first.at);
        let flow = self.flow(tokens)?;
        if flow.has_tree() {
            let hint = "write a division with `/`, and put a premise over the bar";
            return self.error(at, "a fraction or a tree cannot be read here".into(), hint);
        }
        Ok(flow)
    }

    pub fn text(&mut self, tokens: Vec<Token>) -> Result<String> {
        Ok(self.flow_without_trees(tokens)?.text())
    }

    /// Sets a group. What it defines is forgotten at its end.
    fn set(&mut self, tokens: Vec<Token>, flow: &mut Flow) -> Result<()> {
        let mut input = Input::new(tokens);
        let depth = self.macros.depth();
        self.macros.open_group();
        let outer_brace_depth = std::mem::replace(&mut self.brace_depth, depth + 1);
        while let Some(token) = input.next() {
            if flow.is_near_tree() && is_wide_space(&token, &input) {
                flow.0.push(Piece::Gap);
            }
            let Token { at, kind } = token;
            let line = self.answer.line(at);
            match kind {
                Kind::Group(inside) => deep(|| self.set(inside, flow))?,
                Kind::Command(name) => deep(|| self.command(&name, at, &mut input, flow))?,
                Kind::Literal(token) => flow.put(line, token),
                Kind::Character(sign @ ('_' | '^')) => {
                    let script = deep(|| self.text(input.argument()))?;
                    if flow.ends_in_tree() {
                        // A script on a fraction is its label.
                        flow.put(line, &format!("({script})"));
                    } else {
                        flow.attach(line, &scripted(sign, &script));
                    }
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
        self.macros.close_groups(depth);
        self.brace_depth = outer_brace_depth;
        Ok(())
    }

    fn command(&mut self, name: &str, at: usize, input: &mut Input, flow: &mut Flow) -> Result<()> {
        match self.macros.get(name) {
            None => self.builtin(name, at, input, flow),
            Some(Meaning::Builtin(original)) => self.builtin(&original.clone(), at, input, flow),
            Some(_) => self.expand(name, at, input),
        }
    }

    /// Expands the answer's macro of this name, if there is one.
    pub fn expand(&mut self, name: &str, at: usize, input: &mut Input) -> Result<()> {
        let (problem, hint) = match self.macros.get(name).cloned() {
            None | Some(Meaning::Builtin(_)) => return Ok(()),
            Some(Meaning::Unsupported(reason)) => {
                (format!("cannot be read, as {reason}"), "define it once, with `\\newcommand`")
            }
            Some(Meaning::Macro(used)) => match self.macros.expand(&used, at, input) {
                Ok(()) => return Ok(()),
                Err(Failure::PastLimit) => {
                    ("expands past the limit".into(), "does it call itself?")
                }
                Err(Failure::Mismatch) => (
                    "is not used as it is defined".into(),
                    "write the signs that its `\\def` has between the arguments",
                ),
            },
        };
        self.error(at, format!("the macro `\\{name}` {problem}"), hint)
    }

    /// Carries out a command of LaTeX or of a package.
    fn builtin(&mut self, name: &str, at: usize, input: &mut Input, flow: &mut Flow) -> Result<()> {
        if self.declaration(name, at, input)?
            || self.conditional(name, input)
            || self.tree(name, at, input, flow)?
            || self.layout(name, at, input, flow)?
        {
            return Ok(());
        }
        let line = self.answer.line(at);
        let rules = &self.names.rules.source.text;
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
}

/// Whether this token starts a run of small spaces, such as `\;\;`. After a tree, that is a gap.
fn is_wide_space(token: &Token, rest: &Input) -> bool {
    let is_small_space = |token: &Token| token.is('~') || token.command().is_some_and(is_spacing);
    is_small_space(token) && rest.peek().is_some_and(is_small_space)
}

/// `σ_1` is the name `σ1`, and `→^*` is `→*`.
pub fn scripted(sign: char, script: &str) -> String {
    match sign {
        '_' if script.chars().all(|c| c.is_ascii_digit()) => script.into(),
        '_' => format!("_{script}"),
        _ if script.chars().all(|c| "'*∗".contains(c)) => script.into(),
        _ => format!("^{{{script}}}"),
    }
}
