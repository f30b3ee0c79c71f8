//! This module defines the base sorts `string` and `decimal`, and computes with their literals.
//!
//! A literal has no parts and is equal only to itself, so it is kept as a [`Name`] that nothing
//! binds. A string's name has its quotes. A decimal's has no zeros to spare, so `2.50` is `2.5`.

use std::cmp::Ordering;

use super::{Arithmetic, Int, Limit, Name, Term, Undefined, limits};

/// A quotient that needs more digits after the point than this is taken not to end.
const MOST_PLACES: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LiteralSort {
    String,
    Decimal,
}

impl LiteralSort {
    pub const ALL: [LiteralSort; 2] = [LiteralSort::String, LiteralSort::Decimal];

    /// Returns the word that declares this sort.
    pub fn word(self) -> &'static str {
        match self {
            LiteralSort::String => "string",
            LiteralSort::Decimal => "decimal",
        }
    }

    /// Returns the prefix under which this sort is listed among the kinds of name. No declared
    /// kind can have it.
    pub fn prefix(self) -> Name {
        Name::new(match self {
            LiteralSort::String => "\"",
            LiteralSort::Decimal => "0.",
        })
    }

    pub fn with_prefix(prefix: Name) -> Option<LiteralSort> {
        LiteralSort::ALL.into_iter().find(|sort| sort.prefix() == prefix)
    }

    /// Returns the length of the literal that `text` starts with.
    pub fn length(self, text: &str) -> Option<usize> {
        match self {
            LiteralSort::String => {
                let mut characters = text.strip_prefix('"')?.char_indices();
                loop {
                    match characters.next()? {
                        (at, '"') => return Some(at + 2),
                        (_, '\\') => _ = characters.next().filter(|(_, c)| !c.is_control())?,
                        (_, c) if c.is_control() => return None,
                        _ => {}
                    }
                }
            }
            LiteralSort::Decimal => {
                fn after_digits(text: &str) -> Option<&str> {
                    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
                    (rest.len() < text.len()).then_some(rest)
                }
                let whole = after_digits(text.strip_prefix('-').unwrap_or(text))?;
                Some(text.len() - after_digits(whole.strip_prefix('.')?)?.len())
            }
        }
    }

    /// Returns the one spelling of the literal `text`.
    pub fn normalised(self, text: &str) -> String {
        match Decimal::parse(text) {
            Some(decimal) if self == LiteralSort::Decimal => decimal.text(),
            _ => text.into(),
        }
    }

    /// Returns the literal with this number, of an endless series of different ones.
    pub fn numbered(self, number: u32, letters: &str) -> String {
        match self {
            LiteralSort::String => format!("\"{letters}\""),
            LiteralSort::Decimal => format!("{number}.5"),
        }
    }
}

impl Name {
    /// Returns the sort of this name, if it is a literal.
    #[inline]
    pub fn literal_sort(self) -> Option<LiteralSort> {
        let text = self.as_str();
        if text.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        LiteralSort::ALL.into_iter().find(|sort| sort.length(text) == Some(text.len()))
    }
}

/// The number `digits / 10 ^ places`.
struct Decimal {
    digits: Int,
    places: usize,
}

impl Decimal {
    fn parse(text: &str) -> Option<Decimal> {
        let (whole, fraction) = text.split_once('.')?;
        Some(Decimal { digits: Int::parse(&format!("{whole}{fraction}"))?, places: fraction.len() })
    }

    fn of(term: &Term) -> Result<Decimal, Undefined> {
        let whole = term.as_int().map(|digits| Decimal { digits, places: 0 });
        let name = term.as_var().filter(|name| name.literal_sort() == Some(LiteralSort::Decimal));
        whole.or_else(|| Decimal::parse(name?.as_str())).ok_or(Undefined::WrongKind)
    }

    fn text(&self) -> String {
        let digits = self.digits.to_string().replace('-', "");
        let digits = "0".repeat((self.places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - self.places);
        let sign = if self.digits.is_negative() { "-" } else { "" };
        format!("{sign}{whole}.{:0<1}", fraction.trim_end_matches('0'))
    }

    /// Returns the digits of this number, written with at least as many `places` as it has.
    fn with_places(&self, places: usize) -> Result<Int, Undefined> {
        let power = Int::parse(&format!("1{}", "0".repeat(places - self.places)));
        let power = power.ok_or(Undefined::Limit(Limit::IntegerBits))?;
        self.digits.arithmetic(Arithmetic::Multiply, &power)
    }

    fn arithmetic(&self, operation: Arithmetic, other: &Decimal) -> Result<Decimal, Undefined> {
        let (digits, places) = match operation {
            Arithmetic::Multiply => {
                (self.digits.arithmetic(operation, &other.digits)?, self.places + other.places)
            }
            Arithmetic::Divide => {
                let dividend = self.with_places(self.places + other.places + MOST_PLACES)?;
                if dividend.arithmetic(Arithmetic::Remainder, &other.digits)? != Int::ZERO {
                    return Err(Undefined::EndlessDecimal);
                }
                (dividend.arithmetic(operation, &other.digits)?, self.places + MOST_PLACES)
            }
            _ => {
                let places = self.places.max(other.places);
                (
                    self.with_places(places)?.arithmetic(operation, &other.with_places(places)?)?,
                    places,
                )
            }
        };
        Ok(Decimal { digits, places })
    }
}

/// Returns what stands between the quotes of a string.
fn contents(term: &Term) -> Option<&'static str> {
    let text =
        term.as_var().filter(|name| name.literal_sort() == Some(LiteralSort::String))?.as_str();
    Some(&text[1..text.len() - 1])
}

/// Returns the characters of a string. A backslash only protects the one after it.
fn characters(term: &Term) -> Option<impl Iterator<Item = char>> {
    let mut written = contents(term)?.chars();
    Some(std::iter::from_fn(move || {
        written.next().and_then(|c| if c == '\\' { written.next() } else { Some(c) })
    }))
}

impl Term {
    pub fn is_literal(&self) -> bool {
        self.as_var().is_some_and(|name| name.literal_sort().is_some())
    }

    /// Returns how many characters this has, if it is a string.
    pub fn string_length(&self) -> Option<usize> {
        characters(self).map(Iterator::count)
    }

    /// Computes with two operands, of which at least one is a literal. Strings can only be added.
    pub fn literal_arithmetic(
        &self,
        operation: Arithmetic,
        other: &Term,
    ) -> Result<Term, Undefined> {
        let text = match (contents(self), contents(other)) {
            (Some(left), Some(right)) if operation == Arithmetic::Add => {
                format!("\"{left}{right}\"")
            }
            _ => Decimal::of(self)?.arithmetic(operation, &Decimal::of(other)?)?.text(),
        };
        if text.len() > limits::LITERAL_BYTES {
            return Err(Undefined::Limit(Limit::LiteralLength));
        }
        let literal = self.as_var().or(other.as_var()).ok_or(Undefined::WrongKind)?;
        Ok(Term::var(Name::of_kind(&text, literal.kind())))
    }

    /// Orders two operands, of which at least one is a literal.
    pub fn literal_order(&self, other: &Term) -> Result<Ordering, Undefined> {
        if let Some((left, right)) = characters(self).zip(characters(other)) {
            return Ok(left.cmp(right));
        }
        let difference =
            Decimal::of(self)?.arithmetic(Arithmetic::Subtract, &Decimal::of(other)?)?;
        Ok(difference.digits.cmp(&Int::ZERO))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::NameKind;

    fn literal(text: &str) -> Term {
        Term::var(Name::of_kind(text, NameKind(1)))
    }

    #[test]
    fn decimals_are_computed_exactly() {
        use Arithmetic::{Add, Divide, Multiply, Subtract};
        for (left, operation, right, result) in [
            ("0.1", Add, "0.2", "0.3"),
            ("0.1", Subtract, "0.25", "-0.15"),
            ("2.0", Multiply, "3.14159", "6.28318"),
            ("-1.5", Multiply, "0.0", "0.0"),
            ("1.0", Divide, "0.008", "125.0"),
        ] {
            assert_eq!(
                literal(left).literal_arithmetic(operation, &literal(right)),
                Ok(literal(result))
            );
        }
        let third = literal("1.0").literal_arithmetic(Divide, &literal("3.0"));
        assert_eq!(third, Err(Undefined::EndlessDecimal));
        assert_eq!(literal("9.5").literal_order(&literal("10.0")), Ok(Ordering::Less));
        assert_eq!(LiteralSort::Decimal.normalised("002.500"), "2.5");
    }

    #[test]
    fn a_string_ends_at_the_first_quote_without_a_backslash() {
        assert_eq!(LiteralSort::String.length(r#""a\"b" c""#), Some(6));
        assert_eq!(LiteralSort::String.length("\"a\nb\""), None);
        assert_eq!(literal(r#""a\"λ""#).string_length(), Some(3));
    }
}
