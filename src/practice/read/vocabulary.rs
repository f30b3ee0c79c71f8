//! The words of an answer: the names of rules, and the names that its terms may use.
//!
//! A program may call a variable `where`, `final` or `BETA`. Such a word marks a part of the answer
//! only where the layout leaves no doubt.

use super::classic;
use super::marks::opens_pair;
use crate::model::{Configuration, Premise, Term};
use crate::rules::Rules;
use crate::syntax::{Grammar, Piece, is_keyword, is_letter};
use rustc_hash::FxHashSet;

pub struct Vocabulary<'a> {
    pub rules: &'a Rules,
    /// Variables and constructors, without the primes that renaming adds.
    names: FxHashSet<&'static str>,
    /// Those of the program, each once, from the outside in.
    loops: Vec<Term>,
}

/// What a judgement of an outline starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label<'a> {
    Rule(&'a str),
    /// `no rule`
    NoRule,
    /// `?`, or nothing.
    Unsaid,
}

impl<'a> Vocabulary<'a> {
    pub fn new(rules: &'a Rules, start: &Configuration) -> Vocabulary<'a> {
        let in_rules = rules.all().flat_map(|rule| {
            let premises = rule.schema.premises.iter().flat_map(Premise::parts);
            premises.chain(rule.schema.conclusion.parts())
        });
        let parts = start.term.iter().chain(in_rules).flat_map(Term::subterms);
        let names = parts.filter_map(|part| match part {
            Term::Var(name, _) | Term::Label(name) => Some(name.as_str()),
            _ => part.op()?.declared_name(),
        });
        let names = names.map(|name| name.trim_end_matches('\''));
        let mut seen = FxHashSet::default();
        let loops = start
            .term
            .iter()
            .flat_map(Term::subterms)
            .filter(|own| own.is_loop() && seen.insert(*own));
        Vocabulary { rules, names: names.collect(), loops: loops.cloned().collect() }
    }

    /// What the stepper calls `w`, or `w1` and `w2`, unless the program has that name.
    pub fn named_loop(&self, name: &str) -> Option<&Term> {
        match (name.strip_prefix(['w', 'W']).filter(|_| !self.is_name(name))?, &self.loops[..]) {
            ("", [outermost, ..]) => Some(outermost),
            (number, all) => all.get(number.parse::<usize>().ok()?.checked_sub(1)?),
        }
    }

    /// Whether a term of this run may have this variable or constructor.
    pub fn is_name(&self, word: &str) -> bool {
        self.names.contains(word.trim_end_matches('\''))
    }

    /// Whether a term could start with this text, be it a rule's name or not.
    pub fn may_start_term(&self, text: &str) -> bool {
        let word = text.split(' ').next().unwrap_or(text);
        self.is_name(word)
            || is_keyword(word)
            || self.rules.grammar == Grammar::Calculator && classic::is_calculator_key(word)
            || !word.starts_with(char::is_alphabetic)
    }

    /// Whether a rule is spelled just so, in this case.
    pub fn is_rule(&self, name: &str) -> bool {
        self.rules.all().any(|rule| rule.schema.name == name)
    }

    /// The rule's name that `piece` starts with, and the rest. A name may hold any character.
    pub fn leading_rule<'p>(&self, piece: Piece<'p>) -> Option<(&'p str, Piece<'p>)> {
        let starts = |name: &&str| {
            let is_there = piece.text.get(..name.len()).is_some_and(|own| same_name(own, name));
            is_there && !piece.text[name.len()..].starts_with(|c| is_letter(c) || c == '-')
        };
        let names = self.rules.all().map(|rule| rule.schema.name.as_str());
        let length = names.filter(starts).map(str::len).max()?;
        Some((&piece.text[..length], piece.after(length)))
    }

    /// The label that a line of an outline starts with, and the rest.
    pub fn label<'p>(&self, line: Piece<'p>) -> (Label<'p>, Piece<'p>) {
        if let Some(rest) =
            line.text.strip_prefix("no rule").filter(|rest| !rest.starts_with(is_letter))
        {
            return (Label::NoRule, line.after(line.text.len() - rest.len()));
        }
        match self.leading_rule(line).filter(|&(name, rest)| self.is_label(name, rest, line)) {
            Some((name, rest)) => {
                (Label::Rule(name), rest.after(usize::from(rest.text.starts_with(':'))))
            }
            None => (Label::Unsaid, line.after(usize::from(line.text.starts_with('?')))),
        }
    }

    /// Whether the rule's name that starts `line` is a label: `let x = 1 in x` is a term, and
    /// `LET let x = 1 in x` is not.
    fn is_label(&self, name: &str, rest: Piece, line: Piece) -> bool {
        let has_colon = rest.text.starts_with(':') && !rest.text.starts_with(":=");
        if !self.may_start_term(name) || opens_pair(rest.text) || has_colon {
            return true;
        }
        match self.is_name(name) {
            true => self.is_rule(name) && !line.text[name.len()..].starts_with('('),
            false => self.is_rule(name) || is_capitals(name),
        }
    }
}

pub fn same_name(own: &str, other: &str) -> bool {
    own.eq_ignore_ascii_case(other) || !own.is_ascii() && own.to_lowercase() == other.to_lowercase()
}

/// In capitals a rule's name is no keyword: `LET`, but not `let`.
pub fn is_capitals(name: &str) -> bool {
    name == name.to_uppercase()
}
