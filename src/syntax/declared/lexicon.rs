//! Lists the terminals of a language, and every way to spell each.

use super::collections::SET_SIGNS;
use super::form::FormClass;
use super::productions::{DeclaredAlternative, Syntax};
use super::sort_analysis::SortAnalysis;
use super::words::{ELLIPSES, HOLES, continues_word, tail_length, word_length};
use crate::model::{LiteralSort, Name, NameKind, Sort, Term};
use crate::syntax::symbols::{ascii_name, ascii_spellings};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// What a text may hold beyond the language's own terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextKind {
    Program,
    /// A store, which may be written `x = 1, y = 2` in any language.
    Store,
    /// A rule, which may have metavariables and mathematics.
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
pub enum SpellingUsage {
    Always,
    /// As `Always`, but the word can be a name as well.
    Unreserved,
    /// The spelling counts in a rule, a side condition or a store, but not in a program.
    Mathematics,
    /// The file gives it another meaning, so it is tried only if a text has no reading without it.
    Shadowed,
}

/// Another way to type a token, from the `spellings` section.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub token: Name,
    pub typed: Name,
    pub usage: SpellingUsage,
}

impl Spelling {
    pub fn new(token: Name, typed: &str) -> Spelling {
        Spelling { token, typed: Name::new(typed), usage: SpellingUsage::Always }
    }
}

/// The tokens of side conditions, each with its other spellings.
#[rustfmt::skip]
const MATHEMATICS: &[&[&str]] = &[
    &["=", "=="], &["≠", "!=", "/="], &["<"], &["≤", "<="], &[">"], &["≥", ">="],
    &["+"], &["-", "−"], &["*", "×"], &["/", "÷"], &["%", "mod"],
    &["∈", "in"], &["∉", "notin"], &["↦", "|->", "->", "→"], &[":="],
    &[","], &["["], &["]"], &["{"], &["}"], &["dom"], &["fv", "FV"], &["fresh"],
    &["any"], &["⊨", "|=", "⊧"], &["keeps"],
    &["generalise", "generalize"], &["instance"], &["output"], &["|"],
];

/// A file that declares the first of a pair may be given the second.
#[rustfmt::skip]
const AS_SYMBOLS: [(&str, &str); 11] = [
    ("->", "→"), ("|-", "⊢"), ("\\", "λ"), ("|->", "↦"), ("=>", "⇒"), ("<=", "≤"), (">=", "≥"),
    ("!=", "≠"), ("-->", "⟶"), ("forall", "∀"), ("-", "−"),
];

#[derive(Debug, Default)]
pub struct Lexicon {
    /// The spellings by their first character, the longest first.
    spellings: FxHashMap<char, Vec<LexiconEntry>>,
    /// How each token that is not ASCII is printed in ASCII, if it can be.
    ascii: FxHashMap<Name, Name>,
    /// For each kind of name, how its names begin.
    pub kinds: Vec<NamePrefix>,
    pub has_integers: bool,
    /// Whether a minus sign after a space starts a number, as in `(+ 1 -2)`.
    pub has_s_expressions: bool,
}

/// How the names of one kind begin.
#[derive(Debug)]
pub struct NamePrefix {
    pub prefix: Name,
    /// The longer prefixes of the kinds that share a sort with this one.
    longer_prefixes: Vec<Name>,
    pub literal_sort: Option<LiteralSort>,
}

/// One spelling, with the tokens that it can stand for.
#[derive(Debug)]
pub struct LexiconEntry {
    pub typed: &'static str,
    pub tokens: SmallVec<[(Name, SpellingUsage); 2]>,
}

impl Lexicon {
    pub fn new(syntax: &Syntax, analysis: &SortAnalysis, spellings: &[Spelling]) -> Lexicon {
        let mut lexicon = Lexicon {
            kinds: (0..syntax.prefixes.len())
                .map(|kind| name_prefix(syntax, analysis, kind))
                .collect(),
            has_integers: syntax.all().any(|sort| analysis.has_integers(sort)),
            has_s_expressions: syntax.has_s_expressions(),
            ..Lexicon::default()
        };
        let mut tokens = Vec::new();
        for form in syntax.forms.iter().chain(syntax.sorts.iter().flat_map(|sort| &sort.empties)) {
            let is_call = matches!(form.class, FormClass::Function(_) | FormClass::Equation);
            for token in form.skeleton().flatten() {
                lexicon.add(
                    token.as_str(),
                    token,
                    if is_call || syntax.constants.contains(&token) {
                        SpellingUsage::Unreserved
                    } else {
                        SpellingUsage::Always
                    },
                );
                if !tokens.contains(&token) {
                    tokens.push(token);
                }
            }
        }
        for Spelling { token, typed, usage } in spellings {
            lexicon.add(typed.as_str(), *token, *usage);
            if *usage == SpellingUsage::Always
                && typed.as_str().is_ascii()
                && !token.as_str().is_ascii()
            {
                lexicon.ascii.entry(*token).or_insert(*typed);
            }
        }
        lexicon.add_usual(&tokens, syntax);
        lexicon
    }

    /// Adds the spellings that no file has to declare: ASCII for the symbols among `tokens` and the
    /// other way round, brackets, holes and mathematics.
    fn add_usual(&mut self, tokens: &[Name], syntax: &Syntax) {
        let is_declared = |text: &str| tokens.contains(&Name::new(text));
        // `<` and `>` come as a pair.
        let has_angles = ["<", ">"].into_iter().any(is_declared);
        let symbols = || tokens.iter().copied().filter(|token| !token.as_str().is_ascii());
        let ranked = |token: Name| {
            (0..).zip(in_ascii(token.as_str())).map(move |(rank, typed)| (rank, typed, token))
        };
        // Each symbol has its usual spelling before another has its second: `->` is `→`, not `↦`.
        let mut spellings: Vec<_> = symbols().flat_map(ranked).collect();
        spellings.sort_by_key(|(rank, ..)| *rank);
        for (_, typed, token) in spellings {
            let is_taken = self.is_spelled(&typed)
                || syntax.sort_of(&typed).is_some()
                || has_angles && ["<", ">"].contains(&&*typed)
                || typed == "{}" && is_declared("{")
                || typed == "(+)" && is_declared("+")
                || syntax.prefixes.iter().any(|prefix| prefix.as_str() == typed);
            self.add(
                &typed,
                token,
                if is_taken { SpellingUsage::Shadowed } else { SpellingUsage::Always },
            );
            if !is_taken {
                self.ascii.entry(token).or_insert(Name::new(&typed));
            }
        }
        for token in symbols() {
            self.add_last_resort(token, &is_declared);
        }
        for (ascii, symbol) in AS_SYMBOLS {
            if is_declared(ascii) && !self.is_spelled(symbol) && syntax.sort_of(symbol).is_none() {
                self.add(symbol, Name::new(ascii), SpellingUsage::Always);
            }
        }
        for token in ["(", ")", "∅"] {
            self.add(token, Name::new(token), SpellingUsage::Always);
        }
        let has_holes = syntax
            .sorts
            .iter()
            .flat_map(|sort| &sort.alternatives)
            .any(|alternative| *alternative == DeclaredAlternative::Leaf(Term::Hole));
        if has_holes {
            for hole in HOLES {
                self.add(hole, Name::new(HOLES[0]), SpellingUsage::Always);
            }
        }
        if syntax.has_laws {
            for typed in ["≡", "==="] {
                self.add(typed, Name::new("≡"), SpellingUsage::Mathematics);
            }
        }
        for typed in ELLIPSES.iter().filter(|_| syntax.has_families) {
            self.add(typed, Name::new(ELLIPSES[0]), SpellingUsage::Mathematics);
        }
        for spellings in MATHEMATICS.iter().chain(SET_SIGNS) {
            for typed in *spellings {
                self.add(typed, Name::new(spellings[0]), SpellingUsage::Mathematics);
            }
        }
    }

    /// Spells the symbol `token` by its name, if its usual spellings are all taken. Brackets are
    /// better as they are.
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
                self.add(&ascii_name(symbol), token, SpellingUsage::Always);
                self.ascii.insert(token, Name::new(&ascii_name(symbol)));
            }
        }
    }

    fn add(&mut self, typed: &str, token: Name, usage: SpellingUsage) {
        let first = typed.chars().next().expect("a token has a character");
        let entries = self.spellings.entry(first).or_default();
        let place = entries.iter().position(|entry| entry.typed == typed).unwrap_or_else(|| {
            let place = entries.partition_point(|entry| entry.typed.len() >= typed.len());
            entries.insert(
                place,
                LexiconEntry { typed: Name::new(typed).as_str(), tokens: SmallVec::new() },
            );
            place
        });
        if !entries[place].tokens.contains(&(token, usage)) {
            entries[place].tokens.push((token, usage));
        }
    }

    /// The spellings that `text` starts with, the longest first.
    pub fn starting<'a>(&'a self, text: &'a str) -> impl Iterator<Item = &'a LexiconEntry> {
        let entries = text.chars().next().and_then(|first| self.spellings.get(&first));
        entries.into_iter().flatten().filter(move |entry| text.starts_with(entry.typed))
    }

    fn has(&self, text: &str, usages: &[SpellingUsage]) -> bool {
        let entry = self.starting(text).find(|entry| entry.typed == text);
        entry.is_some_and(|entry| entry.tokens.iter().any(|(_, usage)| usages.contains(usage)))
    }

    /// Whether `text` is a token of the language's programs.
    pub fn is_spelled(&self, text: &str) -> bool {
        self.has(text, &[SpellingUsage::Always, SpellingUsage::Unreserved])
    }

    /// Whether `text` is a token that cannot be a name as well.
    pub fn is_reserved(&self, text: &str) -> bool {
        self.has(text, &[SpellingUsage::Always])
    }

    /// How `token` is printed in ASCII, or `token` itself if it has no such spelling.
    pub fn in_ascii(&self, token: Name) -> Name {
        self.ascii.get(&token).copied().unwrap_or(token)
    }

    /// The length in bytes of the name of this `kind` that `text` starts with. It may be a keyword.
    pub fn name_length(&self, text: &str, kind: NameKind) -> Option<usize> {
        let NamePrefix { prefix, longer_prefixes, literal_sort } = &self.kinds[kind.index()];
        if let Some(sort) = literal_sort {
            return sort.length(text);
        }
        let rest = text.strip_prefix(prefix.as_str())?;
        let length = match prefix.as_str().chars().next_back() {
            None if text.starts_with('_') => tail_length(text),
            None => word_length(text),
            Some(last) if last.is_alphabetic() || word_length(rest) == 0 => {
                prefix.as_str().len() + tail_length(rest)
            }
            Some(_) => prefix.as_str().len() + word_length(rest),
        };
        let is_other_kind =
            || longer_prefixes.iter().any(|longer| text.starts_with(longer.as_str()));
        if length == 0 || is_other_kind() { None } else { Some(length) }
    }

    /// Whether `text` would be read as a name of this kind.
    pub fn is_name(&self, text: &str, kind: NameKind) -> bool {
        !self.is_spelled(text) && self.name_length(text, kind) == Some(text.len())
    }

    /// The pairs of characters that stand side by side in some token, prefix or comment sign.
    pub fn joins(&self) -> Vec<[char; 2]> {
        let is_used = |entry: &&LexiconEntry| self.is_spelled(entry.typed);
        let spellings = self.spellings.values().flatten().filter(is_used).map(|entry| entry.typed);
        let all =
            spellings.chain(self.kinds.iter().map(|kind| kind.prefix.as_str())).chain(["//", "/*"]);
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

/// The usual ASCII spellings of `token`. A token of several characters has just one, or none if it
/// is a word.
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
    if super::form::is_word(token) {
        Vec::new()
    } else {
        vec![token.chars().map(spelled).collect()]
    }
}

fn name_prefix(syntax: &Syntax, analysis: &SortAnalysis, kind: usize) -> NamePrefix {
    let prefix = syntax.prefixes[kind];
    let shared =
        syntax.all().filter(|sort| analysis.kinds(*sort).any(|other| other.index() == kind));
    let others =
        shared.flat_map(|sort| analysis.kinds(sort)).map(|other| syntax.prefixes[other.index()]);
    let longer = others.filter(|other| other.as_str().len() > prefix.as_str().len());
    NamePrefix {
        prefix,
        longer_prefixes: longer.collect(),
        literal_sort: LiteralSort::with_prefix(prefix),
    }
}
