//! This module reads the metalanguage where a user writes it about one program: a call that is
//! given in the place of a program, and a line of an unfolding.

use super::language::Rules;
use super::semantics::{Authorship, Evaluation, SemanticFunction};
use crate::model::Store;
use crate::model::{Diagnostic, Judgement, Name, Sort, Term};
use crate::syntax::declared::{Glossary, Passage};
use crate::syntax::metalanguage::{Cursor, FreeNames, MetalanguageReader};

impl Rules {
    /// Reads a term of the language, which has this `sort` if one is given.
    pub fn read_phrase(
        &self,
        at: Passage,
        sort: Option<Sort>,
        glossary: &dyn Glossary,
    ) -> Result<Term, Diagnostic> {
        let sorts =
            sort.map_or_else(|| self.syntax.mixfix.syntax.all().collect(), |sort| vec![sort]);
        let mut readings = self.reader().terms(at, &sorts, glossary)?;
        let fits = |term: &Term| sort.is_none_or(|sort| self.signature.sorts.is(term, sort));
        Ok(readings.swap_remove(readings.iter().position(fits).unwrap_or(0)))
    }

    /// Reads an expression of the metalanguage. `abbreviations` are the names of a legend.
    pub fn read_expression(
        &self,
        at: Passage,
        glossary: &dyn Glossary,
        abbreviations: &[(Name, Term)],
    ) -> Result<Term, Diagnostic> {
        let phrases = |at: Passage, sort| self.read_phrase(at, sort, glossary);
        let mut reader =
            MetalanguageReader::new(&self.semantics.vocabulary, &phrases, at, FreeNames::OfProgram);
        reader.abbreviations = abbreviations;
        reader.rest()
    }

    /// The sorts of the programs that the `start` lines of the file's own functions take.
    pub(super) fn denoted_sorts(&self) -> impl Iterator<Item = Sort> {
        let is_stated =
            self.semantics.authorship == Authorship::User || !self.has_built_in_constructs();
        let starts = if is_stated { &self.semantics.starts[..] } else { &[] };
        starts.iter().filter_map(|start| self.program_sort(start))
    }

    /// The sort of the program in the `start` line of a function.
    pub fn program_sort(&self, start: &Term) -> Option<Sort> {
        self.signature.sort_of(&Term::meta(start.free_metavariables().first()?.as_str()))
    }

    /// The call whose value `goal` asks for, if it is about a function and has all its arguments.
    pub fn call_of(&self, goal: &Judgement) -> Option<Term> {
        let evaluations = [Evaluation::Either(goal.relation), Evaluation::Search(goal.relation)];
        let is_its = |function: &&SemanticFunction| evaluations.contains(&function.evaluation);
        let function = self.semantics.functions.iter().find(is_its)?;
        let places = &self.notation.layout(goal.relation)?.places[..function.arity()];
        let arguments: Vec<_> =
            places.iter().map(|place| goal.at(*place).cloned()).collect::<Option<_>>()?;
        (!arguments.iter().any(Term::is_open)).then(|| function.form.head.call(arguments))
    }

    /// `call` with an empty store, if that is all that it lacks.
    pub fn with_store_if_missing(&self, call: Term) -> Term {
        let empty = self.semantics.called(&call).and_then(|(function, arguments)| {
            let &[Some(sort)] = function.form.parameters.get(arguments.len()..)? else {
                return None;
            };
            let store = Term::Store(Store::default());
            if self.signature.sorts.is(&store, sort) {
                Some(store)
            } else {
                self.syntax.mixfix.empty(sort)
            }
        });
        call.applied_to(empty)
    }

    /// Whether `text` starts with the name of a function and a bracket, or with `fix`.
    pub fn starts_like_call(&self, text: Passage) -> bool {
        let mut cursor = Cursor(text);
        let word = cursor.take(cursor.word().len()).text();
        let is_named = |function: &SemanticFunction| function.form.name() == word;
        let has_functions = !self.semantics.functions.is_empty();
        word == "fix" && has_functions
            || cursor.is_at(&["⟦", "[[", "("]) && self.semantics.functions.iter().any(is_named)
    }
}
