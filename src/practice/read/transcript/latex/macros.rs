//! The macros that an answer defines, with TeX's rules for their parameters and their scope.

use super::tokens::{Input, Kind, Token, mentions, spelled};
use crate::model::deep;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The tokens that macros may give in all, and how deep their groups may nest.
const MOST_EXPANDED: usize = 2_000_000;
const DEEPEST: usize = 1_000;

/// What a command means once the answer has defined it.
#[derive(Clone)]
pub enum Meaning {
    Macro(Rc<Macro>),
    /// After `\let`, the command of this name as LaTeX or a package defines it.
    Builtin(String),
    /// A definition that cannot be followed, with the reason. Only using it is an error.
    Unsupported(&'static str),
}

pub struct Macro {
    parameters: Vec<Parameter>,
    pub body: Vec<Token>,
}

enum Parameter {
    Mandatory,
    /// In square brackets, with its default.
    Optional(Vec<Token>),
    /// It runs up to these tokens, as `#1` does in `\def\pair#1,#2;{…}`.
    Delimited(Vec<Token>),
    /// Tokens that must follow the macro's name. They give no argument.
    Prefix(Vec<Token>),
    /// A star that may follow the macro's name. It gives no argument.
    Star,
}

/// Why a macro gives no tokens.
pub enum Failure {
    PastLimit,
    Mismatch,
}

/// What becomes of a definition when its name is taken.
#[derive(Clone, Copy, PartialEq)]
pub enum Precedence {
    Replaces,
    /// LaTeX refuses a second `\newcommand`, and goes on with the first.
    YieldsToAnswer,
    /// `\providecommand` also leaves alone what LaTeX and its packages define.
    YieldsToAll,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Local,
    Global,
}

pub struct Definition {
    pub name: String,
    pub meaning: Meaning,
    pub precedence: Precedence,
    pub scope: Scope,
}

#[derive(Default)]
pub struct Macros {
    /// For each name, its meanings with the depth of the group that gave each. The last one holds.
    meanings: FxHashMap<String, Vec<(usize, Meaning)>>,
    /// For each open group, the names that were defined in it.
    groups: Vec<Vec<String>>,
    expanded: usize,
}

/// How many more tokens and levels an expansion may give.
struct Room {
    tokens: usize,
    levels: usize,
}

pub fn is_defining(command: &str) -> bool {
    const COMMANDS: &str = "newcommand renewcommand providecommand DeclareRobustCommand def gdef \
                            edef xdef let NewDocumentCommand RenewDocumentCommand \
                            ProvideDocumentCommand DeclareDocumentCommand DeclareMathOperator \
                            DeclarePairedDelimiter";
    COMMANDS.split_whitespace().any(|name| name == command)
}

impl Macro {
    /// Reads what follows the name in `\newcommand`: `[count][default]{body}`.
    pub fn in_latex_form(input: &mut Input) -> Macro {
        let count = input.option().and_then(|count| spelled(&count).trim().parse().ok());
        let first = input.option().map_or(Parameter::Mandatory, Parameter::Optional);
        let parameters = [first].into_iter().chain(std::iter::repeat_with(|| Parameter::Mandatory));
        Macro {
            parameters: parameters.take(count.unwrap_or(0).min(9)).collect(),
            body: input.argument(),
        }
    }

    pub fn constant(body: Vec<Token>) -> Macro {
        Macro { parameters: Vec::new(), body }
    }

    /// Reads what follows the name in `\def`: `#1,#2{body}`.
    fn in_tex_form(input: &mut Input) -> Macro {
        let mut text = Vec::new();
        while let Some(token) = input.next_if(|token| !matches!(token.kind, Kind::Group(_))) {
            text.push(token);
        }
        let mut pieces = text.split(|token| token.is('#'));
        let prefix = pieces.next().unwrap_or_default();
        let mut parameters = vec![Parameter::Prefix(prefix.to_vec())];
        parameters.extend(pieces.map(|piece| match piece {
            [] | [_] => Parameter::Mandatory,
            [_number, delimiter @ ..] => Parameter::Delimited(delimiter.to_vec()),
        }));
        Macro { parameters, body: input.argument() }
    }

    /// Reads what follows the name in `\NewDocumentCommand`: `{O{default} m}{body}`. The other
    /// kinds of argument need tests in the body, which are not read.
    fn in_xparse_form(input: &mut Input) -> Option<Macro> {
        let mut specification = Input::new(input.argument());
        let body = input.argument();
        let mut parameters = Vec::new();
        while let Some(token) = specification.next_if(|_| true) {
            match token.kind {
                Kind::Character('m') => parameters.push(Parameter::Mandatory),
                Kind::Character('O') => {
                    parameters.push(Parameter::Optional(specification.argument()))
                }
                Kind::Character('+') => {}
                _ => return None,
            }
        }
        Some(Macro { parameters, body })
    }

    /// Reads what follows the name in `\DeclarePairedDelimiter`. The optional argument is a size.
    fn between_delimiters(at: usize, input: &mut Input) -> Macro {
        let argument = ['#', '2'].map(|c| Token { at, kind: Kind::Character(c) });
        let body = [input.argument(), argument.to_vec(), input.argument()].concat();
        let parameters =
            vec![Parameter::Star, Parameter::Optional(Vec::new()), Parameter::Mandatory];
        Macro { parameters, body }
    }

    /// `None` if the input does not have the delimiters that the definition asks for.
    fn arguments(&self, input: &mut Input) -> Option<Vec<Vec<Token>>> {
        let mut arguments = Vec::new();
        for parameter in &self.parameters {
            match parameter {
                Parameter::Mandatory => arguments.push(input.argument()),
                Parameter::Optional(default) => {
                    arguments.push(input.option().unwrap_or_else(|| default.clone()))
                }
                Parameter::Delimited(delimiter) => arguments.push(input.until(delimiter)?),
                Parameter::Prefix(tokens) => {
                    for token in tokens {
                        input.next_if(|next| next.matches(token))?;
                    }
                }
                Parameter::Star => _ = input.take('*'),
            }
        }
        Some(arguments)
    }
}

impl Macros {
    pub fn get(&self, name: &str) -> Option<&Meaning> {
        self.meanings.get(name)?.last().map(|(_, meaning)| meaning)
    }

    /// How many groups are open.
    pub fn depth(&self) -> usize {
        self.groups.len()
    }

    pub fn open_group(&mut self) {
        self.groups.push(Vec::new());
    }

    /// Closes groups until `depth` are left, and forgets what was defined in them.
    pub fn close_groups(&mut self, depth: usize) {
        for name in self.groups.split_off(depth.min(self.depth())).into_iter().flatten() {
            if let Some(meanings) = self.meanings.get_mut(&name) {
                meanings.retain(|(level, _)| *level <= depth);
            }
        }
    }

    pub fn insert(&mut self, name: String, meaning: Meaning, scope: Scope) {
        let depth = if scope == Scope::Global { 0 } else { self.depth() };
        let meanings = self.meanings.entry(name.clone()).or_default();
        meanings.retain(|(level, _)| *level < depth);
        meanings.push((depth, meaning));
        if let Some(defined) = self.groups.last_mut() {
            defined.push(name);
        }
    }

    /// Reads the definition that `command` starts. It is `None` if what it defines is no command.
    pub fn definition(
        &mut self,
        command: &str,
        at: usize,
        input: &mut Input,
    ) -> Option<Definition> {
        input.take('*');
        let name = input.argument().iter().find_map(|token| token.command().map(String::from));
        let defined = |definition| Meaning::Macro(Rc::new(definition));
        let meaning = match command {
            "let" => self.meaning_of_next(input),
            "def" | "gdef" => defined(Macro::in_tex_form(input)),
            "edef" | "xdef" => {
                let Macro { parameters, body } = Macro::in_tex_form(input);
                match self.fully_expanded(body) {
                    Ok(body) => defined(Macro { parameters, body }),
                    Err(_) => Meaning::Unsupported("its `\\edef` cannot be expanded"),
                }
            }
            "DeclarePairedDelimiter" => defined(Macro::between_delimiters(at, input)),
            _ if command.ends_with("DocumentCommand") => Macro::in_xparse_form(input)
                .map_or(Meaning::Unsupported("it has arguments other than `m` and `O`"), defined),
            _ => defined(Macro::in_latex_form(input)),
        };
        let precedence = match command {
            "providecommand" | "ProvideDocumentCommand" => Precedence::YieldsToAll,
            "newcommand" | "NewDocumentCommand" => Precedence::YieldsToAnswer,
            _ => Precedence::Replaces,
        };
        let scope = if ["gdef", "xdef"].contains(&command) { Scope::Global } else { Scope::Local };
        Some(Definition { name: name?, meaning, precedence, scope })
    }

    /// The present meaning of the token after the name in a `\let`.
    fn meaning_of_next(&self, input: &mut Input) -> Meaning {
        input.take('=');
        let token = input.next_if(|_| true);
        match token.as_ref().and_then(Token::command) {
            Some(name) => self.get(name).cloned().unwrap_or_else(|| Meaning::Builtin(name.into())),
            None => Meaning::Macro(Rc::new(Macro::constant(Vec::from_iter(token)))),
        }
    }

    /// Whether using this macro may carry out one of these commands directly.
    pub fn uses(&self, name: &str, is_wanted: &dyn Fn(&str) -> bool) -> bool {
        matches!(self.get(name), Some(Meaning::Macro(found)) if mentions(&found.body, is_wanted))
    }

    /// Replaces the arguments at the start of `input` by the macro's body, which then stands `at`
    /// the macro's use.
    pub fn expand(&mut self, used: &Macro, at: usize, input: &mut Input) -> Result<(), Failure> {
        let arguments = used.arguments(input).ok_or(Failure::Mismatch)?;
        let mut room = Room {
            tokens: MOST_EXPANDED - self.expanded,
            levels: DEEPEST.saturating_sub(self.depth()),
        };
        let tokens = filled(&used.body, &arguments, Some(at), &mut room);
        self.expanded = MOST_EXPANDED - room.tokens;
        input.unread(tokens.ok_or(Failure::PastLimit)?);
        Ok(())
    }

    /// These tokens with every macro of the answer expanded, as in the body of an `\edef`.
    pub fn fully_expanded(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>, Failure> {
        self.expanded_within(tokens, DEEPEST)
    }

    fn expanded_within(
        &mut self,
        tokens: Vec<Token>,
        levels: usize,
    ) -> Result<Vec<Token>, Failure> {
        let levels = levels.checked_sub(1).ok_or(Failure::PastLimit)?;
        let mut input = Input::new(tokens);
        let mut expanded = Vec::new();
        while let Some(token) = input.next() {
            if let Some(Meaning::Macro(used)) = token.command().and_then(|name| self.get(name)) {
                self.expand(&used.clone(), token.at, &mut input)?;
            } else if let Kind::Group(inside) = token.kind {
                let inside = deep(|| self.expanded_within(inside, levels))?;
                expanded.push(Token { at: token.at, kind: Kind::Group(inside) });
            } else {
                expanded.push(token);
            }
        }
        Ok(expanded)
    }
}

/// A copy of `body` with each `#n` filled in, which stands `at` the macro's use. An argument is
/// copied with no such place, and keeps its own places and its `#`s.
fn filled(
    body: &[Token],
    arguments: &[Vec<Token>],
    at: Option<usize>,
    room: &mut Room,
) -> Option<Vec<Token>> {
    room.tokens = room.tokens.checked_sub(1 + body.len())?;
    room.levels = room.levels.checked_sub(1)?;
    let mut tokens = Vec::new();
    let mut rest = body.iter().peekable();
    while let Some(token) = rest.next() {
        let kind = match &token.kind {
            Kind::Character('#') if at.is_some() => {
                if let Some(argument) = rest.peek().and_then(|next| numbered(arguments, next)) {
                    rest.next();
                    tokens.extend(filled(argument, &[], None, room)?);
                    continue;
                }
                // `##` stands for the `#` of a definition inside this one.
                rest.next_if(|next| next.is('#'));
                Kind::Character('#')
            }
            Kind::Group(inside) => Kind::Group(deep(|| filled(inside, arguments, at, room))?),
            // The lines of a definition are not those of its use.
            Kind::Character('\n') if at.is_some() => Kind::Character(' '),
            other => other.clone(),
        };
        tokens.push(Token { at: at.unwrap_or(token.at), kind });
    }
    room.levels += 1;
    Some(tokens)
}

/// The argument whose number is `digit`.
fn numbered<'a>(arguments: &'a [Vec<Token>], digit: &Token) -> Option<&'a Vec<Token>> {
    let Kind::Character(digit) = digit.kind else { return None };
    arguments.get((digit.to_digit(10)? as usize).checked_sub(1)?)
}
