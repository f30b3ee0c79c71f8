//! This module reads the programs of a language, whichever grammar it has.
//!
//! A language has the built-in grammar, a declared grammar, or the built-in one with further
//! forms. This is where that is decided, so no caller has to know.

use super::classic::{Grammar, Naming, Program, each_line, parse_store};
use super::comments::Comments;
use super::declared;
use super::declared::{DeclaredForm, HeadMeaning, Mixfix, Nonterminal, Passage};
use super::decode::require_decoded;
use super::header::Header;
use super::piece::Piece;
use super::signature::Signature;
use super::swallowed::CommentedText;
use super::words::store_names;
use crate::model::{
    Diagnostic, Judgement, Name, NameKind, Notation, Op, ProgramStyle, Purpose, Relation, Sort,
    SortSet, Source, Term,
};
use crate::syntax::Production;
use std::ops::Range;
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

/// What a rule file says of its concrete syntax.
#[derive(Debug, Default)]
pub struct DeclaredSyntax {
    /// The grammar of its forms. It is empty if they are all built in.
    pub mixfix: Mixfix,
    /// Each relation that has a `form` line, with the index of that form.
    pub relations: Vec<(usize, Relation)>,
    /// The `syntax`, `precedence` and `sugar` sections, to be shown.
    pub productions: Vec<Production>,
    pub precedence: Vec<(&'static str, Vec<Term>)>,
    pub sugar: Vec<[Term; 2]>,
}

/// What is needed to read the terms of one language.
#[derive(Clone, Copy)]
pub struct TermReader<'a> {
    /// The name of the language, for messages.
    pub language: &'a str,
    pub grammar: Grammar,
    pub naming: Naming,
    pub notation: Notation,
    pub signature: &'a Signature,
    pub syntax: &'a DeclaredSyntax,
}

/// The sorts that a program may have.
pub struct ProgramSorts {
    /// The sorts that a transition can start from.
    pub of_transitions: SortSet,
    /// The sort of each other `start` line.
    pub of_starts: Vec<Sort>,
}

/// Every way to take the text of a program.
pub struct ProgramReadings {
    /// The reading to show as the program.
    pub program: Program,
    /// The goal that the text is, if it is a whole judgement.
    pub goal: Option<Judgement>,
    /// The term that the text is, in each sort of which it is one.
    pub terms: Vec<(Sort, Term)>,
    /// The value for the `given` metavariable that stands in front of the program.
    pub given: Option<Term>,
}

impl DeclaredSyntax {
    pub fn form(&self, relation: Relation) -> Option<&DeclaredForm> {
        let (form, _) = self.relations.iter().find(|(_, other)| *other == relation)?;
        Some(&self.mixfix.syntax.forms[*form])
    }

    /// The relation that has the form with this index.
    pub fn relation(&self, form: usize) -> Option<Relation> {
        self.relations.iter().find(|(other, _)| *other == form).map(|(_, relation)| *relation)
    }

    /// The judgement that `term` writes, if it is one.
    pub fn judgement(&self, term: &Term, notation: Notation) -> Option<Judgement> {
        let Some(HeadMeaning::Judgement(form)) = self.mixfix.meaning(term) else { return None };
        let relation = self.relation(*form)?;
        let [from, to] = notation.layout(relation)?.sides(term.args());
        Some(Judgement { relation, from, to: Some(to) })
    }
}

/// Reads a text that may be in the built-in grammar or in the one that extends it. The second has
/// the first try if the text has one of its new keywords, which the first would take for a name.
pub fn in_either_grammar<T>(
    mixfix: &Mixfix,
    text: &str,
    built_in: impl FnOnce() -> Result<T>,
    extended: impl FnOnce() -> Result<T>,
) -> Result<T> {
    if mixfix.is_empty() {
        built_in()
    } else if mixfix.has_redefined_sign(text) {
        extended()
    } else if mixfix.has_new_keyword(text) {
        extended().or_else(|error| built_in().or(Err(error)))
    } else {
        // Of two errors, the one that lies further on is about what was meant, unless that is only
        // the built-in grammar's refusal of a new form.
        built_in().or_else(|first| {
            let is_at_new_form = first.place.as_ref().is_some_and(|(source, span)| {
                span.range().is_some_and(|range| mixfix.starts_new_form(&source.text[range]))
            });
            extended().map_err(|second| {
                if is_at_new_form || second.offset() > first.offset() { second } else { first }
            })
        })
    }
}

impl TermReader<'_> {
    /// Reads `source` as a program of one of the `wanted` sorts. `store` is the text of the first
    /// store, whose names the program may use.
    pub fn program(
        &self,
        source: &Arc<Source>,
        store: &str,
        wanted: &ProgramSorts,
    ) -> Result<ProgramReadings> {
        let sorts = &self.signature.sorts;
        let is_wanted = |sort: &Sort| sorts.contains(wanted.of_transitions, *sort);
        let mut roots = Vec::new();
        for sort in self
            .signature
            .declared_sorts()
            .filter(is_wanted)
            .chain(wanted.of_starts.iter().copied())
        {
            if !roots.contains(&sort) {
                roots.push(sort);
            }
        }
        if self.grammar == Grammar::Own {
            return self.declared_program(source, store, &roots);
        }
        let built_in = || {
            let others = wanted.of_starts.iter().map(|sort| sorts.only(*sort));
            let program = self.built_in_program(
                source,
                store,
                sorts.union(others.chain([wanted.of_transitions])),
            )?;
            let fitting = roots.iter().filter(|sort| sorts.is(&program.term, **sort));
            let terms = fitting.map(|sort| (*sort, program.term.clone())).collect();
            Ok(ProgramReadings { program, goal: None, terms, given: None })
        };
        // What the built-in grammar says of a program with no new form is the last word on it.
        let extended = || {
            let readings = self.declared_program(source, store, &roots)?;

            let has_new_form =
                readings.program.term.subterms().filter_map(Term::op).any(Op::is_mixfix);
            if has_new_form || self.syntax.mixfix.has_sugar() { Ok(readings) } else { built_in() }
        };
        let mixfix = &self.syntax.mixfix;
        if mixfix.is_empty() {
            return built_in();
        }
        in_either_grammar(mixfix, &self.uncommented(&source.text), built_in, extended)
    }

    /// Reads `source` by the declared grammar, as a term of each of `sorts` and as a goal.
    fn declared_program(
        &self,
        source: &Arc<Source>,
        store: &str,
        sorts: &[Sort],
    ) -> Result<ProgramReadings> {
        // The settings may be in comments of a style that the language does not have.
        let start = Header::of(source).end;
        let code = " ".repeat(start) + &self.uncommented(&source.text[start..]);
        require_decoded(source, Piece::whole(&code))?;
        if code.trim().is_empty() {
            let error = Diagnostic::new(format!("{} is empty: it has no program", source.name));
            return Err(error.usage("see `premise examples`"));
        }
        // A comment that is never closed is left for the parser to refuse.
        let text = if self.grammar == Grammar::Own { &source.text } else { &code };
        let passage = Passage { source, piece: Piece::whole(text).after(start) };
        let has_given = self.syntax.mixfix.syntax.given.is_some();
        let root = |sort: Option<Sort>| match sort {
            _ if has_given => Nonterminal::AfterGiven(sort),
            Some(sort) => Nonterminal::Term(sort),
            None => Nonterminal::Goal,
        };
        let roots = sorts.iter().copied().map(Some).chain([None]).map(root);
        let mut readings =
            self.read_unambiguously(passage, &code, store, &Vec::from_iter(roots))?;
        let mut given = None;
        for reading in readings.iter_mut().flatten() {
            if let Some((Op::PAIR, [value, program])) = reading.view() {
                given = given.or(Some(value.clone()));
                *reading = program.clone();
            }
        }
        let term =
            readings.iter().flatten().next().expect("a text that parses has a reading").clone();
        let goal =
            readings.pop().flatten().and_then(|goal| self.syntax.judgement(&goal, self.notation));
        let terms = sorts.iter().zip(readings).filter_map(|(sort, term)| Some((*sort, term?)));
        let program = Program {
            source: source.clone(),
            annotated: term.clone(),
            term,
            contract: None,
            style: ProgramStyle::default(),
            ambiguity: None,
        };
        Ok(ProgramReadings { program, goal, terms: terms.collect(), given })
    }

    /// The program as each of `roots`. It is refused if a comment or its indentation gives it a
    /// second meaning. `code` is its source with spaces for the comments.
    fn read_unambiguously(
        &self,
        passage: Passage,
        code: &str,
        store: &str,
        roots: &[Nonterminal],
    ) -> Result<Vec<Option<Term>>> {
        let mixfix = &self.syntax.mixfix;
        let readings = mixfix.parse(passage, declared::TextKind::Program, roots, None);
        let given = store_names(store);
        let is_token = |token: &str| mixfix.has_token(token);
        let is_given = |name: &str| given.contains(name);
        let text = CommentedText::new(passage.source, code, &is_token, &is_given);
        // Where there are no numbers, nobody takes `//` for a division.
        if mixfix.has_integers()
            && let Some(error) = text.comments_like_code().next()
        {
            return Err(error);
        }
        let readings = readings?;
        if mixfix.has_token("-")
            && let Some(error) = text.minus_signs_like_comment("--")
        {
            return Err(error);
        }
        if let Some(term) = readings.iter().flatten().next() {
            declared::IndentationCheck::new(mixfix, passage.source, code).check(term)?;
        }
        let expand = |term: Term| mixfix.expand(&term, passage, declared::TextKind::Program);
        readings.into_iter().map(|reading| reading.map(expand).transpose()).collect()
    }

    /// The text of a program, with spaces for each comment that its language has.
    pub fn uncommented(&self, text: &str) -> String {
        let mixfix = &self.syntax.mixfix;
        if self.grammar != Grammar::Own && !mixfix.has_token_like_comment() {
            return Comments::Dashed.blanked_if_closed(text);
        }
        let code = mixfix.blanked(Passage::whole(&Source::new("", text)));
        code.unwrap_or_else(|_| Comments::Slashed.blanked(text))
    }

    /// The comments that an answer may have.
    pub fn answer_comments(&self) -> Comments {
        if self.syntax.mixfix.has_token_like_comment() {
            Comments::Slashed
        } else {
            Comments::AfterSpace
        }
    }

    /// For each term of a file that has several, its line and the file without the others.
    pub fn each_line<'s>(
        &self,
        source: &'s Source,
    ) -> Result<impl Iterator<Item = (usize, String)> + use<'s>> {
        self.reading(|reading| {
            let built_in = if self.grammar == Grammar::Own { None } else { Some(reading) };
            each_line(source, built_in)
        })
    }

    /// `old`, a store or else a list or a map of this sort, with the entries that are written in
    /// these bytes of `source`.
    pub fn with_store(
        &self,
        old: &Term,
        sort: Sort,
        source: &Arc<Source>,
        range: Range<usize>,
    ) -> Result<Term> {
        if old.as_store().is_some() {
            return parse_store(source, range).map(Term::Store);
        }
        let at = Passage { source, piece: Piece::whole(&source.text).cut(range) };
        let readings =
            self.syntax.mixfix.read(at, declared::TextKind::Store, &[Nonterminal::Store(sort)])?;
        let new = readings.into_iter().flatten().next().expect("a text that parses has a reading");
        let entries = old.entries().extended(new.entries());
        if old.purpose() != Purpose::Map {
            return Ok(entries);
        }
        if old.replaced(&[0], new.entries().clone()).sorted_map().cells().count()
            < new.cells().count()
        {
            return at.refuse("this store has a key twice", "keep one of the two entries");
        }
        Ok(old.replaced(&[0], entries).sorted_map())
    }

    /// The names that random terms use, beside the variables of the store. There are three of each
    /// kind, so that they often meet.
    pub fn usual_names(&self) -> Vec<Name> {
        let mixfix = &self.syntax.mixfix;
        let kinds = (0..mixfix.syntax.prefixes.len()).map(|kind| NameKind(kind as u8));
        let first = usize::from(self.grammar != Grammar::Own);
        kinds.skip(first).flat_map(|kind| mixfix.usual_names(kind)).collect()
    }

    /// Whether the names of the first kind are variables of a store, whose spelling is free.
    pub fn has_store_variables(&self) -> bool {
        self.grammar != Grammar::Own
    }
}
