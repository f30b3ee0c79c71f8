//! A [`Ruler`] measures text, in terminal cells or in tenths of a point of 10 pt Computer Modern.

use crate::model::{OVERBAR, raised};
use crate::syntax::{Role, Text, width};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ruler {
    Cells,
    Points,
    /// Points, where a bar spans its premises' whole trees and their labels, as in mathpartir.
    Boxes,
}

impl Ruler {
    #[inline]
    pub fn measure(self, text: &Text) -> usize {
        match self {
            Ruler::Cells => text.width(),
            _ => text.tokens().map(|(token, role, _)| self.token(token, role)).sum(),
        }
    }

    /// The width of one token. In points this errs on the wide side, so that a line that fits here
    /// fits on the page.
    pub fn token(self, token: &str, role: Role) -> usize {
        if self == Ruler::Cells {
            return width(token);
        }
        let glyph = |c: char| match c {
            _ if role == Role::Code && c.is_ascii() => 53,
            '₀'..='₉' => 43,
            '₊' | '₋' | 'ₘ' => 65,
            _ if raised(c).is_some() => 48,
            OVERBAR => 0,
            '…' => 135,
            '′' | '\'' | ',' | ';' | '.' | ':' | '!' | '[' | ']' | '|' => 29,
            ' ' => 33,
            '(' | ')' | '⟨' | '⟩' | '⟦' | '⟧' => 41,
            '0'..='9' | '{' | '}' | '*' | '/' | '⌜' | '⌝' => 50,
            '-' if role == Role::Label => 36,
            'i' | 'j' | 'l' | 't' | 'f' if role != Role::Label => 42,
            'm' | 'w' if role != Role::Label => 90,
            'a'..='z' if role == Role::Keyword => 60,
            'a'..='z' => 56,
            'M' | 'W' if role == Role::Label => 92,
            'A'..='Z' if role == Role::Label => 68,
            'A'..='Z' if role == Role::Keyword => 90,
            'M' | 'W' => 110,
            'A'..='Z' | '+' | '-' | '=' | '<' | '>' | '≤' | '≥' | '≠' | '≡' | '×' | '&' | '%' => {
                82
            }
            'σ' | '_' | '⇓' => 62,
            '∧' | '∨' | '¬' => 70,
            '⟶' => 165,
            // pdflatex has no font for these, and shows their numbers.
            _ if c > 'ž' && c.is_alphabetic() && !('Γ'..='ω').contains(&c) => 400,
            _ => 102,
        };
        token.chars().map(glyph).sum()
    }

    /// The width of about `count` characters.
    pub fn ems(self, count: usize) -> usize {
        if self == Ruler::Cells { count } else { count.saturating_mul(55) }
    }

    /// The width of the gap between two premises.
    pub fn gap(self) -> usize {
        if self == Ruler::Cells { 3 } else { 200 }
    }

    /// The width of the gap between a bar and its label.
    pub fn label_gap(self) -> usize {
        if self == Ruler::Cells { 1 } else { 80 }
    }

    /// An upper bound on the number of characters that fit in `width`.
    pub fn most_characters(self, width: usize) -> usize {
        if self == Ruler::Cells { width } else { width / 25 }
    }
}
