//! Interned names.

use std::cmp::Ordering;
use std::fmt;

/// The name of a variable, a metavariable or a constructor. Copying and comparing cost one word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(ustr::Ustr);

impl Name {
    pub fn new(text: &str) -> Name {
        Name(ustr::ustr(text))
    }

    pub fn as_str(self) -> &'static str {
        self.0.as_str()
    }

    #[inline]
    pub(super) fn digest(self) -> u64 {
        self.0.precomputed_hash()
    }

    /// This name with as many primes as it takes to be `unused`.
    pub fn primed(self, unused: impl Fn(Name) -> bool) -> Name {
        let mut name = self;
        while !unused(name) {
            name = Name::new(&format!("{name}'"));
        }
        name
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        self.as_str().cmp(other.as_str())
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
