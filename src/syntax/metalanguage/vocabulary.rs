//! This module holds what the reader of the metalanguage must know of a language.

use crate::model::{CallHead, Diagnostic, Name, Op, Sort, Term};
use crate::syntax::declared::Passage;
use crate::syntax::words::tokens;

/// Reads a term of the language itself, which has this sort if one is given.
pub type PhraseReader<'r, 'a> = &'r dyn Fn(Passage<'a>, Option<Sort>) -> Result<Term, Diagnostic>;

#[derive(Debug)]
pub struct MetalanguageVocabulary {
    /// The functions that only the metalanguage can call.
    pub functions: Vec<FunctionForm>,
    pub forms: Vec<PrefixForm>,
    /// The language's words for truth and for falsehood.
    pub truths: [Term; 2],
    /// The sorts whose terms are only numbers, names or stores. A `+` or a `(` in one of their
    /// places is mathematics, and not syntax.
    pub plain_sorts: Vec<Sort>,
    /// Whether braces hold a store of the built-in grammar.
    pub has_stores: bool,
    /// The empty map of the language, with the heads of an entry and of a cell, if it has maps.
    pub map: Option<(Term, [Op; 2])>,
}

/// How a function is called.
#[derive(Clone, Debug)]
pub struct FunctionForm {
    pub head: CallHead,
    /// How many arguments stand inside the head's brackets. The others follow it.
    pub enclosed: usize,
    /// The sort of each argument that it takes before an equation applies, where that is declared.
    pub parameters: Vec<Option<Sort>>,
}

/// A declared form that starts with a token, such as `inl v` or `max(n, m)`.
#[derive(Debug)]
pub struct PrefixForm {
    pub op: Op,
    /// Each token, and `None` for each place.
    pub skeleton: Vec<Option<Name>>,
    pub places: Vec<Sort>,
}

impl Default for MetalanguageVocabulary {
    fn default() -> MetalanguageVocabulary {
        MetalanguageVocabulary {
            functions: Vec::new(),
            forms: Vec::new(),
            truths: [true, false].map(Term::truth),
            plain_sorts: Vec::new(),
            has_stores: true,
            map: None,
        }
    }
}

impl MetalanguageVocabulary {
    pub fn function(&self, head: CallHead) -> Option<&FunctionForm> {
        self.functions.iter().find(|function| function.head == head)
    }
}

impl FunctionForm {
    /// The word that a call starts with.
    pub fn name(&self) -> &'static str {
        match self.head {
            CallHead::Bracketed(name) | CallHead::Listed(name) => name.as_str(),
            CallHead::Form(op) => tokens(op.description()).next().unwrap_or_default(),
        }
    }

    pub fn is_called_in(&self, text: &str) -> bool {
        let has_brackets = text.contains('⟦') || text.contains("[[");
        let is_named = self.name().is_empty() || tokens(text).any(|word| word == self.name());
        is_named && (has_brackets || !matches!(self.head, CallHead::Bracketed(_)))
    }
}
