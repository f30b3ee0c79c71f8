//! The words of an answer: the names of rules, and the names that its terms may use.
//!
//! A program may call a variable `where`, `final` or `BETA`, and a language may have such a
//! keyword. That word then marks a part of the answer only where the layout leaves no doubt.

use crate::model::{Premise, Purpose, Term, program_and_store, starts_like_loop};
use crate::rules::Rules;
use crate::syntax::symbols::in_ascii;
use crate::syntax::{Piece, is_letter};
use rustc_hash::FxHashSet;

pub struct Vocabulary<'a> {
    pub rules: &'a Rules,
    /// Whether a configuration or a goal has a store.
    pub has_store: bool,
    /// Variables and constructors, without the primes that renaming adds.
    names: FxHashSet<&'static str>,
    /// The loops of the program, each once, from the outside in.
    loops: Vec<Term>,
    /// The ways to write each rule's name, the longest first.
    labels: Vec<String>,
}

impl<'a> Vocabulary<'a> {
    /// `given` are the terms of the question.
    pub fn new<'t>(rules: &'a Rules, given: impl IntoIterator<Item = &'t Term>) -> Vocabulary<'a> {
        let given = Vec::from_iter(given);
        let in_rules = rules.all().flat_map(|rule| {
            let premises = rule.schema.premises.iter().flat_map(Premise::parts);
            premises.chain(rule.schema.conclusion.parts())
        });
        let name = |part: &Term| match part {
            Term::Var(name, _) | Term::Label(name) => Some(name.as_str()),
            _ => part.op().filter(|op| !op.is_mixfix())?.declared_name(),
        };
        let of_question = given
            .iter()
            .copied()
            .chain(&rules.given_value)
            .flat_map(Term::subterms)
            .filter_map(name);
        let names = of_question.chain(in_rules.flat_map(Term::subterms).filter_map(name));
        let is_loop = |term: &Term| {
            term.is_loop() || term.op().is_some_and(|op| starts_like_loop(op.operator().template))
        };
        let mut seen = FxHashSet::default();
        let loops = given
            .iter()
            .flat_map(|term| term.subterms())
            .filter(|part| is_loop(part) && seen.insert(*part));

        let rule_names = rules.all().map(|rule| &rule.schema.name);
        let mut labels: Vec<_> =
            rule_names.flat_map(|name| [name.clone(), in_ascii(name)]).collect();
        labels.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        labels.dedup();
        Vocabulary {
            rules,
            has_store: rules.notation.has_store()
                || program_and_store(given.iter().copied())[1]
                    .is_some_and(|store| store.purpose() == Purpose::Map),
            names: names.map(|name| name.trim_end_matches('\'')).collect(),
            loops: loops.cloned().collect(),
            labels,
        }
    }

    /// What the stepper calls `w`, or `w1` and `w2`, unless the program has that name.
    pub fn named_loop(&self, name: &str) -> Option<&Term> {
        let number = name.strip_prefix(['w', 'W'])?;
        let index =
            if number.is_empty() { 0 } else { number.parse::<usize>().ok()?.checked_sub(1)? };
        if self.may_be_in_term(name) { None } else { self.loops.get(index) }
    }

    /// Whether a term of this question may have this variable or constructor.
    pub fn is_name(&self, word: &str) -> bool {
        self.names.contains(word.trim_end_matches('\''))
    }

    /// Whether the language has this keyword or sign.
    pub fn is_token(&self, word: &str) -> bool {
        self.rules.reader().is_token(word)
    }

    /// Whether a term may have this word, as a name or as a keyword.
    pub fn may_be_in_term(&self, word: &str) -> bool {
        self.is_name(word) || self.is_token(word)
    }

    /// Whether a rule is spelled just so, in this case.
    pub fn is_rule(&self, word: &str) -> bool {
        self.labels.iter().any(|label| label == word)
    }

    /// Whether `word` is a rule's name in any case.
    pub fn is_rule_in_any_case(&self, word: &str) -> bool {
        self.labels.iter().any(|label| same_name(label, word))
    }

    /// The rule's name that `piece` starts with, in any case, and the rest. A name may hold any
    /// character.
    pub fn leading_rule<'p>(&self, piece: Piece<'p>) -> Option<(&'p str, Piece<'p>)> {
        self.labels.iter().find_map(|label| {
            let (name, rest) = piece.text.split_at_checked(label.len())?;
            let is_whole = !rest.starts_with(|c| is_letter(c) || c == '-');
            (is_whole && same_name(name, label)).then(|| (name, piece.after(label.len())))
        })
    }
}

/// Whether two names of rules are the same but for case.
pub fn same_name(name: &str, other: &str) -> bool {
    name.eq_ignore_ascii_case(other)
        || !name.is_ascii() && !other.is_ascii() && name.to_lowercase() == other.to_lowercase()
}

/// In capitals a rule's name is no keyword: `LET`, but not `let`.
pub fn is_capitals(name: &str) -> bool {
    name == name.to_uppercase()
}
