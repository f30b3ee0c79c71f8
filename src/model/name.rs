//! Interned names.

use std::cmp::Ordering;
use std::fmt;

/// The name of a variable, a metavariable or a constructor. Copying and comparing cost one word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(ustr::Ustr);

/// A kind of name, such as term variables or type variables. Names of two kinds differ even where
/// they are spelled alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NameKind(pub u8);

impl NameKind {
    pub const MOST: usize = 100;

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// No text has this byte. A name of any kind but the first is interned after it and the kind.
const KIND_MARK: u8 = 1;

impl Name {
    pub fn new(text: &str) -> Name {
        Name(ustr::ustr(text))
    }

    pub fn of_kind(text: &str, kind: NameKind) -> Name {
        match kind.0 {
            0 => Name::new(text),
            kind => Name::new(&format!("{}{}{text}", char::from(KIND_MARK), char::from(kind))),
        }
    }

    #[inline]
    pub fn kind(self) -> NameKind {
        match self.0.as_bytes() {
            [KIND_MARK, kind, ..] => NameKind(*kind),
            _ => NameKind(0),
        }
    }

    /// The name of the first kind that is spelled as this one is.
    #[inline]
    pub fn spelled(self) -> Name {
        if self.kind().0 == 0 { self } else { Name::new(self.as_str()) }
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        let text = self.0.as_str();
        if self.kind().0 == 0 { text } else { &text[2..] }
    }

    #[inline]
    pub(super) fn digest(self) -> u64 {
        self.0.precomputed_hash()
    }

    /// This name with as many primes as it takes to be `unused`.
    pub fn primed(self, unused: impl Fn(Name) -> bool) -> Name {
        let mut name = self;
        while !unused(name) {
            name = Name::of_kind(&format!("{name}'"), self.kind());
        }
        name
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        self.0.as_str().cmp(other.0.as_str())
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
