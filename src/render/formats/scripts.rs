//! The parts of a name that a typesetter raises or lowers.

/// `e₁′` or `Γ³`, taken apart.
pub struct Scripts<'a> {
    pub stem: &'a str,
    pub lower: String,
    pub upper: String,
    pub primes: usize,
}

impl Scripts<'_> {
    pub fn of(name: &str) -> Scripts<'_> {
        let digit = |digits: &str, c: char| {
            char::from_digit(digits.chars().position(|own| own == c)? as u32, 10)
        };
        let (lower, upper) = (|c| digit("₀₁₂₃₄₅₆₇₈₉", c), |c| digit("⁰¹²³⁴⁵⁶⁷⁸⁹", c));
        let unprimed = name.trim_end_matches(['\'', '′']);
        let stem = unprimed.trim_end_matches(|c| lower(c).or(upper(c)).is_some());
        let digits = || unprimed[stem.len()..].chars();
        Scripts {
            stem,
            lower: digits().filter_map(lower).collect(),
            upper: digits().filter_map(upper).collect(),
            primes: name[unprimed.len()..].chars().count(),
        }
    }
}
