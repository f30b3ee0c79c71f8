//! The terminals of a language, and every way to spell each.

use super::families::Families;
use super::form::Class;
use super::productions::{Alternative, Syntax};
use super::words::{HOLES, continues_word, tail_length, word_length};
use crate::model::{Name, NameKind, Sort, Term};
use crate::syntax::symbols::{ascii_name, ascii_spellings};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// What a text may hold beyond the language's own terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Program,
    /// A store, which may be written `x = 1, y = 2` in any language.
    Store,
    /// Metavariables and mathematics.
    Rule,
    /// Mathematics about a program's terms: a side condition in an answer.
    Condition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    Token(Name),
    Integer,
    Name(NameKind),
    Metavariable(Sort),
    Unknown,
    End,
}

/// When a spelling counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Always,
    /// As `Always`, but the word can be a name as well.
    Unreserved,
    /// In a rule or a store.
    Mathematics,
    /// The file gives it another meaning, so it is tried only if a text has no reading without it.
    Shadowed,
}

/// Another way to type a token, from the `spellings` section.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub token: Name,
    pub typed: Name,
}

/// The tokens of side conditions, each with its other spellings.
#[rustfmt::skip]
const MATHEMATICS: &[&[&str]] = &[
    &["=", "=="], &["≠", "!=", "/="], &["<"], &["≤", "<="], &[">"], &["≥", ">="],
    &["+"], &["-", "−"], &["*", "×"], &["/", "÷"], &["%", "mod"],
    &["∈", "in"], &["∉", "notin"], &["↦", "|->", "->", "→"], &[":="],
    &[","], &["["], &["]"], &["{"], &["}"], &["dom"], &["fv", "FV"], &["fresh"],
    &["any"], &["generalise", "generalize"], &["instance"],
];

/// A file that declares the first of a pair may be given the second.
#[rustfmt::skip]
const AS_SYMBOLS: [(&str, &str); 11] = [
    ("->", "→"), ("|-", "⊢"), ("\\", "λ"), ("|->", "↦"), ("=>", "⇒"), ("<=", "≤"), (">=", "≥"),
    ("!=", "≠"), ("-->", "⟶"), ("forall", "∀"), ("-", "−"),
];

#[derive(Debug, Default)]
pub struct Lexicon {
    /// By their first character, the longest first.
    spellings: FxHashMap<char, Vec<Entry>>,
    /// How each token that is not ASCII is printed in ASCII, if it can be.
    ascii: FxHashMap<Name, Name>,
    /// For each kind of name: its prefix, and the longer ones that another kind in its sorts has.
    pub kinds: Vec<(Name, Vec<Name>)>,
    pub has_integers: bool,
}

#[derive(Debug)]
pub struct Entry {
    pub typed: &'static str,
    pub tokens: SmallVec<[(Name, Usage); 2]>,
}

impl Lexicon {
    pub fn new(syntax: &Syntax, families: &Families, spellings: &[Spelling]) -> Lexicon {
        let mut lexicon = Lexicon {
            kinds: (0..syntax.prefixes.len()).map(|kind| rivals(syntax, families, kind)).collect(),
            has_integers: syntax.all().any(|sort| families.has_integers(sort)),
            ..Lexicon::default()
        };
        let mut tokens = Vec::new();
        for form in syntax.forms.iter().chain(syntax.sorts.iter().flat_map(|sort| &sort.empties)) {
            let is_call = matches!(form.class, Class::Function(_) | Class::Equation);
            for token in form.skeleton().flatten() {
                lexicon.add(
                    token.as_str(),
                    token,
                    if is_call { Usage::Unreserved } else { Usage::Always },
                );
                tokens.extend(Some(token).filter(|own| !tokens.contains(own)));
            }
        }
        for Spelling { token, typed } in spellings {
            lexicon.add(typed.as_str(), *token, Usage::Always);
            if typed.as_str().is_ascii() && !token.as_str().is_ascii() {
                lexicon.ascii.entry(*token).or_insert(*typed);
            }
        }
        lexicon.add_usual(&tokens, syntax);
        lexicon
    }

    fn add_usual(&mut self, tokens: &[Name], syntax: &Syntax) {
        let is_declared = |text: &str| tokens.contains(&Name::new(text));
        // `<` and `>` come as a pair.
        let has_angles = ["<", ">"].into_iter().any(is_declared);
        let symbols = || tokens.iter().copied().filter(|token| !token.as_str().is_ascii());
        let ranked = |token: Name| (0..).zip(in_ascii(token.as_str())).map(move |own| (own, token));
        // Each symbol has its usual spelling before another has its second: `->` is `→`, not `↦`.
        let mut spellings: Vec<_> = symbols().flat_map(ranked).collect();
        spellings.sort_by_key(|((rank, _), _)| *rank);
        for ((_, typed), token) in spellings {
            let is_taken = self.is_spelled(&typed)
                || syntax.sort_of(&typed).is_some()
                || has_angles && ["<", ">"].contains(&&*typed)
                || typed == "{}" && is_declared("{")
                || typed == "(+)" && is_declared("+")
                || syntax.prefixes.iter().any(|prefix| prefix.as_str() == typed);
            self.add(&typed, token, if is_taken { Usage::Shadowed } else { Usage::Always });
            if !is_taken {
                self.ascii.entry(token).or_insert(Name::new(&typed));
            }
        }
        symbols().for_each(|token| self.add_last_resort(token, &is_declared));
        for (ascii, symbol) in AS_SYMBOLS {
            if is_declared(ascii) && !self.is_spelled(symbol) && syntax.sort_of(symbol).is_none() {
                self.add(symbol, Name::new(ascii), Usage::Always);
            }
        }
        ["(", ")", "∅"].iter().for_each(|token| self.add(token, Name::new(token), Usage::Always));
        let has_holes = syntax
            .sorts
            .iter()
            .flat_map(|sort| &sort.alternatives)
            .any(|own| *own == Alternative::Leaf(Term::Hole));
        HOLES
            .iter()
            .filter(|_| has_holes)
            .for_each(|hole| self.add(hole, Name::new(HOLES[0]), Usage::Always));
        for spellings in MATHEMATICS {
            spellings
                .iter()
                .for_each(|typed| self.add(typed, Name::new(spellings[0]), Usage::Mathematics));
        }
    }

    /// A symbol whose usual spellings are all taken goes by its name. Brackets are better as they
    /// are.
    fn add_last_resort(&mut self, token: Name, is_declared: &dyn Fn(&str) -> bool) {
        let mut characters = token.as_str().chars();
        let (Some(symbol), None) = (characters.next(), characters.next()) else { return };
        match symbol {
            '⟦' | '⟧' if is_declared("[") || is_declared("]") => {}
            '⟦' => _ = self.ascii.entry(token).or_insert(Name::new("[[")),
            '⟧' => _ = self.ascii.entry(token).or_insert(Name::new("]]")),
            '⟨' | '⟩' => {}
            _ if self.ascii.contains_key(&token) || self.is_spelled(&ascii_name(symbol)) => {}
            _ => {
                self.add(&ascii_name(symbol), token, Usage::Always);
                self.ascii.insert(token, Name::new(&ascii_name(symbol)));
            }
        }
    }

    fn add(&mut self, typed: &str, token: Name, usage: Usage) {
        let first = typed.chars().next().expect("a token has a character");
        let entries = self.spellings.entry(first).or_default();
        let place = entries.iter().position(|entry| entry.typed == typed).unwrap_or_else(|| {
            let place = entries.partition_point(|entry| entry.typed.len() >= typed.len());
            entries
                .insert(place, Entry { typed: Name::new(typed).as_str(), tokens: SmallVec::new() });
            place
        });
        if !entries[place].tokens.contains(&(token, usage)) {
            entries[place].tokens.push((token, usage));
        }
    }

    /// The spellings that `text` starts with, the longest first.
    pub fn starting<'a>(&'a self, text: &'a str) -> impl Iterator<Item = &'a Entry> {
        let entries = text.chars().next().and_then(|first| self.spellings.get(&first));
        entries.into_iter().flatten().filter(move |entry| text.starts_with(entry.typed))
    }

    fn has(&self, text: &str, usages: &[Usage]) -> bool {
        let entry = self.starting(text).find(|entry| entry.typed == text);
        entry.is_some_and(|entry| entry.tokens.iter().any(|(_, usage)| usages.contains(usage)))
    }

    /// Whether `text` is a token of the language's programs.
    pub fn is_spelled(&self, text: &str) -> bool {
        self.has(text, &[Usage::Always, Usage::Unreserved])
    }

    pub fn is_reserved(&self, text: &str) -> bool {
        self.has(text, &[Usage::Always])
    }

    pub fn in_ascii(&self, token: Name) -> Name {
        self.ascii.get(&token).copied().unwrap_or(token)
    }

    /// The bytes of the name of this kind that `text` starts with, keywords aside.
    pub fn name_length(&self, text: &str, kind: NameKind) -> Option<usize> {
        let (prefix, rivals) = &self.kinds[kind.index()];
        let rest = text.strip_prefix(prefix.as_str())?;
        let length = match prefix.as_str().chars().next_back() {
            None if text.starts_with('_') => tail_length(text),
            None => word_length(text),
            Some(last) if last.is_alphabetic() || word_length(rest) == 0 => {
                prefix.as_str().len() + tail_length(rest)
            }
            Some(_) => prefix.as_str().len() + word_length(rest),
        };
        Some(length).filter(|length| {
            *length > 0 && !rivals.iter().any(|own| text.starts_with(own.as_str()))
        })
    }

    /// Whether `text` would be read as a name of this kind.
    pub fn is_name(&self, text: &str, kind: NameKind) -> bool {
        !self.is_spelled(text) && self.name_length(text, kind) == Some(text.len())
    }

    /// The pairs of characters that stand side by side in some token, prefix or comment sign.
    pub fn joins(&self) -> Vec<[char; 2]> {
        let is_used = |entry: &&Entry| self.is_spelled(entry.typed);
        let spellings = self.spellings.values().flatten().filter(is_used).map(|entry| entry.typed);
        let all = spellings
            .chain(self.kinds.iter().map(|(prefix, _)| prefix.as_str()))
            .chain(["//", "/*"]);
        let pairs = all.flat_map(|text| text.chars().zip(text.chars().skip(1)));
        let mut joins: Vec<_> = pairs
            .map(|(a, b)| [a, b])
            .filter(|pair| !pair.iter().all(|c| continues_word(*c)))
            .collect();
        // A hole is one token only when it is whole.
        joins.retain(|pair| !["[.", ".]", "[·", "·]"].contains(&&*String::from_iter(pair)));
        joins.sort_unstable();
        joins.dedup();
        joins
    }
}

/// The usual ASCII spellings of a token. One of several characters has just one.
fn in_ascii(token: &str) -> Vec<String> {
    let mut characters = token.chars();
    if let (Some(symbol), None) = (characters.next(), characters.next()) {
        return ascii_spellings(symbol).iter().map(ToString::to_string).collect();
    }
    let spelled = |c: char| match ascii_spellings(c).first() {
        _ if c.is_ascii() => c.to_string(),
        Some(usual) => usual.to_string(),
        None => ascii_name(c),
    };
    Vec::from_iter((!super::form::is_word(token)).then(|| token.chars().map(spelled).collect()))
}

fn rivals(syntax: &Syntax, families: &Families, kind: usize) -> (Name, Vec<Name>) {
    let prefix = syntax.prefixes[kind];
    let shared = syntax.all().filter(|sort| families.kinds(*sort).any(|own| own.index() == kind));
    let others =
        shared.flat_map(|sort| families.kinds(sort)).map(|own| syntax.prefixes[own.index()]);
    (prefix, others.filter(|other| other.as_str().len() > prefix.as_str().len()).collect())
}
