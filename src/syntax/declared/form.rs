//! A form is one way to write a term or a judgement, as a row of tokens and places. The form `if e1
//! then e2` has the tokens `if` and `then`, and two places for terms of the sort `e`.

use super::template::Template;
use crate::model::{Name, Sort, Term};

#[derive(Clone, Debug)]
pub struct DeclaredForm {
    pub class: FormClass,
    pub(super) parts: Vec<FormPart>,
    /// Whether a space stands before each part.
    pub(super) spaces: Vec<bool>,
    /// What the file has at each place: usually a metavariable.
    pub shown: Vec<Term>,
    /// The text of the form, for messages.
    pub written: String,
    /// Forms that are the same constructor have the same number.
    pub constructor: usize,
    /// The built-in term that it stands for, unless it is a new form.
    pub(super) built_in: Option<Template>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FormPart {
    Token(Name),
    Place(Sort),
}

/// What a form is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormClass {
    /// An ordinary alternative of a sort.
    Construct,
    /// A list of this sort, then any separator, then one more item.
    List,
    /// Brackets round a list.
    Map,
    Judgement,
    /// A call, which gives this sort.
    Function(Sort),
    /// A call with its result.
    Equation,
    /// The left side of a line of `sugar`.
    Sugar,
}

/// One end of a form: its first part or its last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edge {
    First,
    Last,
}

impl FormClass {
    /// Whether such a form states something, and so is no part of a term.
    pub fn is_statement(self) -> bool {
        matches!(self, FormClass::Judgement | FormClass::Equation)
    }
}

impl FormPart {
    pub fn sort(self) -> Option<Sort> {
        if let FormPart::Place(sort) = self { Some(sort) } else { None }
    }

    pub fn token(self) -> Option<Name> {
        if let FormPart::Token(token) = self { Some(token) } else { None }
    }
}

impl DeclaredForm {
    pub fn is_built_in(&self) -> bool {
        self.built_in.is_some()
    }

    pub fn places(&self) -> impl Iterator<Item = Sort> + '_ {
        self.parts.iter().filter_map(|part| part.sort())
    }

    /// The places whose sorts tell this form from others with the same tokens. The first place of a
    /// list is left out, as its sort follows from that of the item.
    pub(super) fn distinguishing_places(&self) -> impl Iterator<Item = Sort> + '_ {
        self.places().skip(usize::from(self.class == FormClass::List))
    }

    /// The sort of the place at that edge, if a place is there.
    pub(super) fn edge(&self, edge: Edge) -> Option<Sort> {
        match edge {
            Edge::First => self.parts.first()?.sort(),
            Edge::Last => self.parts.last()?.sort(),
        }
    }

    /// Whether the form has a place at `edge`.
    pub(super) fn is_open(&self, edge: Edge) -> bool {
        self.edge(edge).is_some()
    }

    /// Whether the form has a token at both ends.
    pub(super) fn is_closed(&self) -> bool {
        !self.is_open(Edge::First) && !self.is_open(Edge::Last)
    }

    /// Its tokens, with `None` for each place.
    pub fn skeleton(&self) -> impl Iterator<Item = Option<Name>> + '_ {
        self.parts.iter().map(|part| part.token())
    }

    /// Whether its first token after any round brackets starts with `*`, so that `(*` is no
    /// comment.
    pub(super) fn starts_with_star(&self) -> bool {
        let mut tokens = self.skeleton().skip_while(|token| *token == Some(Name::new("(")));
        tokens.next().flatten().is_some_and(|token| token.as_str().starts_with('*'))
    }

    /// Whether the form is a word and then only places, as `succ e` is.
    pub(super) fn is_application(&self) -> bool {
        let [FormPart::Token(word), rest @ ..] = &self.parts[..] else { return false };
        is_word(word.as_str()) && !rest.is_empty() && rest.iter().all(|part| part.sort().is_some())
    }

    /// The index of the place that has this metavariable.
    pub fn place_of(&self, metavariable: &str) -> Option<usize> {
        let wanted = Term::meta(&super::words::plain_metavariable(metavariable));
        self.shown.iter().position(|shown| *shown == wanted)
    }
}

/// Whether a token is set as a keyword, and not as a sign.
pub(super) fn is_word(token: &str) -> bool {
    let is_sign = |c: char| crate::syntax::symbols::latex_command(c).is_some();
    token.starts_with(char::is_alphabetic) && !token.contains(is_sign)
}
